"""One statement, in hfcheck's notation or in LaTeX."""

import re

from hfcheck.errors import InputError
from hfcheck.language.parser import Scope, parse_statement
from hfcheck.language.terms import Statement

_LATEX = re.compile(r"\\[A-Za-z(\[\\,;! ]|\$|[\w}] ?[-+] ?(\.\.\.|…|⋯) ?[-+] ?[\w(]+_")  # or F_1 + ... + F_n
_DISPLAY = re.compile(r"(\\begin\{|\\\[(?<!\\\\\[))|(\\end\{|\\\])|(\$\$)")


def one_line(source: str) -> str:
    """Claims with each LaTeX display on its first line, since a bare statement ends with its line."""
    if not _LATEX.search(source):
        return source
    lines: list[str] = []
    held: list[str] = []
    depth, is_in_dollars = 0, False
    for line in source.split("\n"):
        for opener, closer, dollars in _DISPLAY.findall(
            line if held or not line.lstrip().startswith(("--", "#")) else ""
        ):
            depth, is_in_dollars = max(0, depth + bool(opener) - bool(closer)), is_in_dollars != bool(dollars)
        held.append(re.sub(r"(?<!\\)%.*", "", line) if held or depth or is_in_dollars else line)
        if not depth and not is_in_dollars:
            lines += [" ".join(held), *[""] * (len(held) - 1)]
            held = []
    return "\n".join(lines + held)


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
