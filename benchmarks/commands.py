"""Whole commands: the cold start, refusals, growth with the input, and a second job."""

import csv
import json
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice, product
from pathlib import Path

from benchmarks.timing import HFCHECK, Row, Run, best_of, run, show

COSTLY = ["F(10^30)", "9^9^9^9", "HF(10^9,10^9)", "sum(k, k=1..10^15)", "(" * 20_000 + "1" + ")" * 20_000]
CLAIMS, SECTIONS = 100, 20  # in the smaller input of each pair

CLAIM_FORMS = [
    "F(n+{a})*F(n+{b}) - F(n)*F(n+{a}+{b}) = (-1)^n*F({a})*F({b})",
    "sum(F(k+{a}), k=0..n+{b}) = F(n+{a}+{b}+2) - F({a}+1)",
    "{a}*HF(n+{b},2) = {a}*(F(n+{b}+4) - n - {b} - 3)",
    "F(n+m+{a}+{b}) = F(n+{a})*F(m+{b}+1) + F(n+{a}-1)*F(m+{b})",
]
PREAMBLE = r"""\documentclass{article}\begin{document}
The Fibonacci numbers are defined by $F_0 = 0$, $F_1 = 1$ and $F_n = F_{n-1} + F_{n-2}$.
"""
SECTION = r"""\section{Shifts by <a>}
We move the index $n$ along, and nothing else changes. For all $n \ge 0$,
\begin{equation} F_{n+<a>} F_{n+<b>} - F_n F_{n+<a>+<b>} = (-1)^n F_{<a>} F_{<b>}. \end{equation}
Adding up, we find that
\[ \sum_{k=0}^{n+<b>} F_{k+<a>} = F_{n+<a>+<b>+2} - F_{<a>+1}, \]
and in the same way $F_{n+<a>+<b>} = F_{n+<a>} F_{<b>+1} + F_{n+<a>-1} F_{<b>}$.
"""


def _shifts(count: int) -> list[tuple[int, int]]:
    """Different pairs of like size, so that no cache helps the larger input and no claim of it is harder."""
    return [(a, (a + b) % 23 + 1) for b, a in islice(product(range(23), range(1, 24)), count)]


def _claims(count: int) -> str:
    return "".join(form.format(a=a, b=b) + "\n" for a, b in _shifts(count // len(CLAIM_FORMS)) for form in CLAIM_FORMS)


def _document(count: int) -> str:
    sections = (SECTION.replace("<a>", str(a)).replace("<b>", str(b)) for a, b in _shifts(count))
    return PREAMBLE + "".join(sections) + r"\end{document}"


def _on_text(command: str, name: str, text: str, *flags: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(text, encoding="utf-8")
        return run([*HFCHECK, command, "--json", *flags, Path(folder, name)], (0, 1))


def _proved(finished: Run) -> int:
    return Counter(json.loads(line)["verdict"] for line in finished.output.splitlines() if line[0] == "{")["proved"]


def start_rows() -> Iterator[Row]:
    easy, imports, helping, evaluating = best_of(
        9,
        lambda: run([*HFCHECK, "check", "F(n+1)*F(n-1) - F(n)^2 = (-1)^n"]),
        lambda: run([sys.executable, "-c", "import hypothesis, z3"]),
        lambda: run([*HFCHECK, "--help"]),
        lambda: run([*HFCHECK, "eval", "HF(8,3)"]),
    )
    measured, against = f"{show(easy)}, {easy / imports:.2f} times", f"importing Hypothesis and Z3: {show(imports)}"
    yield Row("`check` of Cassini's identity, cold", measured, against, "at most 1.5 times", easy <= 1.5 * imports)
    yield Row('`--help`; `eval "HF(8,3)"`', f"{show(helping)}; {show(evaluating)}")
    requests = [request for text in COSTLY for request in (["eval", text], ["check", f"{text} = 1"])]
    slowest = max(run([*HFCHECK, *request], (2,)).seconds for request in requests)
    yield Row(f"the slowest of {len(requests)} refusals", show(slowest), "", "under 2 s", slowest < 2)


def growth_rows() -> Iterator[Row]:
    def growth(what: str, command: str, name: str, make: Callable[[int], str], count: int) -> Row:
        small, large = (_on_text(command, name, make(size), "--jobs", "1") for size in (count, 10 * count))
        ratio = large.seconds / small.seconds
        measured = f"{show(large.seconds)}, {ratio:.1f} times, {large.megabytes:.0f} MB"
        against, met = f"{_proved(small):,} proved: {show(small.seconds)}", ratio <= 12 and large.megabytes < 500
        return Row(f"{what}, {_proved(large):,} proved", measured, against, "at most 12 times, 500 MB", met)

    yield growth("`check` of ten times the claims", "check", "claims.hf", _claims, CLAIMS)
    long_work = partial(_on_text, "check", "claims.hf", _claims(10 * CLAIMS), "--jobs")
    one, two = best_of(3, partial(long_work, "1"), partial(long_work, "2"))
    gain = one / two
    measured, against = f"{show(two)}, {gain:.2f} times faster", f"one job: {show(one)}"
    yield Row("the same with `--jobs 2`", measured, against, "1.6 times faster", gain >= 1.6)
    yield growth("`audit` of a document ten times as long", "audit", "paper.tex", _document, SECTIONS)


def corpus_rows(path: Path) -> Iterator[Row]:
    with open(path, encoding="utf-8", newline="") as table:
        statements = [row["statement"] for row in csv.DictReader(table, delimiter="\t") if row["truth"] == "true"]
    finished = _on_text("check", "corpus.hf", "\n".join(statements))
    measured = f"{show(finished.seconds)}, {_proved(finished)} proved"
    yield Row(f"`check` of {len(statements)} published identities", measured, "", "under 30 s", finished.seconds < 30)
