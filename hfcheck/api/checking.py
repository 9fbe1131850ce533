"""Verdicts on statements and claim files."""

import os

from hfcheck.checker import Options
from hfcheck.documents.statements import one_line, read_statement
from hfcheck.errors import InputError
from hfcheck.files import read_text
from hfcheck.language.claims import Claim, read_claims
from hfcheck.pipeline import check_claim, check_claims
from hfcheck.results import Result


def check(
    statement: str, *, seed: int = 0, max_r: int = 24, timeout: float | None = None, repairs: bool = True
) -> Result:
    """The verdict on one statement, which may follow lines of definitions.

    With a `timeout` the work is done in a child process, which is stopped after that many seconds.
    """
    claims = list(read_claims(one_line(statement), read_statement=read_statement))
    errors = [claim for claim in claims if claim.error]
    if not errors and len(claims) != 1:
        raise InputError(f"expected one statement, not {len(claims)}", hint="check_file checks a file of them")
    return _checked((errors or claims)[:1], Options(seed, max_r, timeout, repairs=repairs))[0]


def check_file(
    path: str | os.PathLike[str], *, seed: int = 0, max_r: int = 24, timeout: float | None = None, repairs: bool = True
) -> list[Result]:
    """A verdict for each claim of a claim file."""
    file = os.fspath(path)
    return _checked(
        list(read_claims(read_text(file), file, read_statement=read_statement)),
        Options(seed, max_r, timeout, repairs=repairs),
    )


def _checked(claims: list[Claim], options: Options) -> list[Result]:
    if options.timeout is None:
        return [check_claim(claim, options) for claim in claims]
    return list(check_claims(claims, options))
