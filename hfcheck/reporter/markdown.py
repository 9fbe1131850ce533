"""Markdown as GitHub reads it, in which users' text stays text."""

import re
from collections.abc import Iterable, Sequence

from tabulate import tabulate

from hfcheck.reporter import wording
from hfcheck.reporter.wording import printable
from hfcheck.results import Result

# Characters that start markup, and the ones without which an address does not turn into a link.
_MARKUP = re.compile(r"[\\`*_\[\]<>&~$#|@]|:(?=//)|(?<=www)\.")


def text(words: str) -> str:
    """Words on one line, with nothing in them read as markup."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(printable(words).split()))


def code(source: str, in_table: bool = True) -> str:
    """A code span. A table needs its bars escaped even there."""
    line = " ".join(printable(source).split())
    fence = "`" * (1 + max(map(len, re.findall("`+", line)), default=0))
    padding = " " if "`" in line else ""
    line = line.replace("|", r"\|") if in_table else line
    return f"{fence}{padding}{line}{padding}{fence}" if line else ""


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are Markdown already. Columns are not padded, so that a changed row is one changed line."""
    cells = list(rows)
    lines = tabulate(cells, headers, tablefmt="github", disable_numparse=bool(cells), stralign=None).split("\n")
    return "\n".join([lines[0], "|" + "---|" * len(headers), *lines[2:]])


def evidence(result: Result) -> str:
    """One cell with what stands behind a verdict, and the repairs."""
    return "<br>".join([*map(text, wording.evidence(result)), *(f"repair: {code(fix)}" for fix in result.repairs)])


def page(title: str, *blocks: str) -> str:
    return "\n\n".join([f"# {text(title)}", *filter(None, blocks)]) + "\n"
