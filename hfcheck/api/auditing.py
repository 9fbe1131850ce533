"""Verdicts on the formulas of a document."""

import os
from collections.abc import Iterable

from hfcheck.checker import Options
from hfcheck.documents.audit import Finding, findings
from hfcheck.documents.formulas import Document
from hfcheck.pipeline import check_claim, check_claims


def audit(
    path: str | os.PathLike[str],
    *,
    assume: Iterable[str] = (),
    seed: int = 0,
    max_r: int = 24,
    timeout: float | None = None,
    repairs: bool = True,
) -> list[Finding]:
    """A result for each formula of a LaTeX or Markdown document, in order.

    `assume` takes hints such as "u_n means F(n+1)". With a `timeout` for each formula, the work is done in a child
    process.
    """
    options = Options(seed, max_r, timeout, repairs=repairs)
    document = Document.open(os.fspath(path), [assume] if isinstance(assume, str) else assume)
    if timeout is None:
        return list(findings(document, lambda claims: (check_claim(claim, options) for claim in claims)))
    return list(findings(document, lambda claims: check_claims(claims, options)))
