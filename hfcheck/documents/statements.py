"""One statement, in hfcheck's notation or in LaTeX."""

import re

from hfcheck.errors import InputError
from hfcheck.language.parser import Scope, parse_statement
from hfcheck.language.terms import Statement

_LATEX = re.compile(r"\\[A-Za-z(\[\\,;! ]|\$")


def read_statement(text: str, scope: Scope) -> Statement:
    """For `language.claims.read_claims`. The LaTeX reader is imported only when it is needed."""
    if not _LATEX.search(text):
        return parse_statement(text, scope)
    from hfcheck.documents.snippets import read_latex

    try:
        return read_latex(text, scope)
    except InputError as error:
        error.text, error.position = text, error.position or 0
        raise
