"""Where a refuted claim holds and fails, on a small grid around its counterexample."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from hfcheck.exact.evaluator import Point
from hfcheck.fuzzer.tester import Tester
from hfcheck.results import Result

COLUMNS, ROWS = 13, 7
LEAD_IN = 3  # values shown before a counterexample that lies far out
MAX_WORK = 40_000  # points and terms of sums for one map; the cells after that stay blank
MAX_LABEL = 10**6  # larger coordinates do not fit beside a cell

Cell = Literal["holds", "fails", "least", "blank"]


@dataclass(frozen=True)
class FailureMap:
    """`cells[row][column]`. A claim in one variable has one row and no `down`; further variables are `fixed`."""

    across: str
    columns: range
    down: str | None
    rows: range
    fixed: Point
    cells: list[list[Cell]]


def failure_map(result: Result) -> Iterator[FailureMap]:
    """The map of a result that has one, as a task for a worker."""
    origin = result.counterexample
    if not origin or result.parsed is None or max(map(abs, origin.values())) >= MAX_LABEL:
        return
    tester = Tester(result.parsed)
    across, *others = sorted(origin, key=lambda name: (name != "n", name != "r", name))
    down = others[0] if others else None
    columns = _window(tester, across, origin[across], COLUMNS)
    rows = _window(tester, down, origin[down], ROWS) if down else range(1)
    cells = [
        [_cell(tester, origin | {across: column} | ({down: row} if down else {}), origin) for column in columns]
        for row in rows
    ]
    yield FailureMap(across, columns, down, rows, {name: origin[name] for name in others[1:]}, cells)


def _window(tester: Tester, name: str, value: int, size: int) -> range:
    low = tester.domain.bounds[name][0]
    start = -(size // 2) if low is None else low - (low > 0)
    if not start <= value < start + size:
        start = value - LEAD_IN
    return range(start, start + size)


def _cell(tester: Tester, point: Point, origin: Point) -> Cell:
    if point == origin:
        return "least"
    if tester.work > MAX_WORK:
        return "blank"
    passed = tester.passed
    return "fails" if tester.test(point) else "holds" if tester.passed > passed else "blank"
