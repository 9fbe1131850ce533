"""Results and tables as terminal text. Nothing slow is imported, since a single `check` must start fast."""

import os
import sys
from collections.abc import Iterable, Sequence

from hfcheck.reporter import wording
from hfcheck.reporter.wording import printable
from hfcheck.results import Result, Verdict

MARGIN = 10  # the longest verdict and two spaces

_COLOURS = {
    Verdict.PROVED: "1;32",
    Verdict.BOUNDED: "1;36",
    Verdict.SURVIVED: "1;33",
    Verdict.REFUTED: "1;31",
    Verdict.UNKNOWN: "1;35",
    Verdict.SKIPPED: "2",
    Verdict.ERROR: "1;31",
}


def one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n")


def coloured(verdict: Verdict, width: int = 0) -> str:
    """A verdict's word, padded to `width`, and in its colour where standard output shows colours."""
    shows_colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return (f"\x1b[{_COLOURS[verdict]}m{verdict}\x1b[0m" if shows_colour else verdict) + " " * (width - len(verdict))


def indented(lines: Iterable[str], margin: int = MARGIN) -> list[str]:
    return [" " * margin + row for line in lines for row in printable(line).split("\n")]


def describe(result: Result, explain: bool = False) -> str:
    """The verdict beside the statement, and under them the place, the evidence, the repairs and the proof."""
    if result.verdict is Verdict.ERROR:  # its reason quotes the line and gives the place
        return coloured(result.verdict, MARGIN) + "\n".join(indented([result.reason or ""]))[MARGIN:]
    origin = " ".join(filter(None, (wording.place(result), result.name)))
    lines = [one_line(origin)] if origin else []
    lines += wording.evidence(result)
    lines += [f"repair: {repair}" for repair in result.repairs]
    if explain:
        lines += [f"{number}. {step}" for number, step in enumerate(result.proof, 1)]
    return "\n".join([coloured(result.verdict, MARGIN) + one_line(result.statement), *indented(lines)])


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A cell that is a `Verdict` gets its colour; all others are shown as text."""
    from tabulate import tabulate

    cells = [[coloured(cell) if isinstance(cell, Verdict) else one_line(str(cell)) for cell in row] for row in rows]
    return tabulate(cells, headers, disable_numparse=bool(cells))
