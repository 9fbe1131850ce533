"""HF and HL from the recurrence H(n,r) = H(n-1,r) + H(n,r-1) alone.

Claims are checked against these values, so nothing here may use a closed form: a claim would then be
tested against itself. `splitting` has the fast formulas.
"""

from collections.abc import Callable
from itertools import accumulate
from operator import sub

from flint import fmpq, fmpq_poly

from hfcheck.errors import LimitError, UndefinedError
from hfcheck.exact.numbers import ZERO, Number, integer
from hfcheck.exact.sequences import builtin_value, jump
from hfcheck.limits import FULL, Limits

TABLES = ((32, 32), (128, 128), (512, 512), (4096, 32))  # the reach in n and in r of each table that is kept
MAX_JUMP_ORDER = 64
ADDITIONS_PER_TERM = 20  # one term of a sum costs about as much as this many additions
MAX_ADDITIONS = 20_000_000
MAX_ROW = 50_000

_tables: dict[tuple[str, int], list[list[int]]] = {}


def tabled_value(base: str, n: int, r: int) -> int | None:
    for length, generations in TABLES:
        if -length <= n <= length and 0 <= r <= generations:
            return _row(base, length if n >= 0 else -length, r)[abs(n)]
    return None


def generation_value(
    base: str, n: int, r: int, limits: Limits, spend: Callable[[int], None] = lambda _: None
) -> Number:
    """The r-fold partial sum of the sequence `base` at n. `spend` is told the cost, in terms of a sum."""
    if r < 0:
        raise UndefinedError("a generation is negative")
    if (value := tabled_value(base, n, r)) is not None:
        return fmpq(value)
    if -r <= n < 0:
        return ZERO  # each step back is a difference in r, and column 0 is constant
    if r <= MAX_JUMP_ORDER or (r < 500 and abs(n) > MAX_ROW):
        # Each differencing in n lowers the generation, so (x^2 - x - 1)(x - 1)^r annihilates row r.
        spend(20 * (r + 2))
        characteristic = fmpq_poly([-1, -1, 1]) * fmpq_poly([-1, 1]) ** r
        return jump(characteristic, lambda k: generation_value(base, k, r, limits), n, limits)
    if 0 <= n <= MAX_JUMP_ORDER or (0 <= n < 500 and r > MAX_ROW):
        # Each differencing in r lowers the index, so (x - 1)^(n+1) annihilates column n.
        spend(20 * (n + 1))
        return jump(fmpq_poly([-1, 1]) ** (n + 1), lambda k: generation_value(base, n, k, limits), r, limits)
    additions, most = (abs(n) + 1) * r, min(limits.terms * ADDITIONS_PER_TERM, MAX_ADDITIONS)
    if additions > most or abs(n) > MAX_ROW:
        raise LimitError(f"over the limit of {most:,} values, or {MAX_ROW:,} in a row, in a table of generations")
    spend(additions // ADDITIONS_PER_TERM)
    row = _first_row(base, n)
    for _ in range(r):
        row = _next_row(row, n)
    return fmpq(row[-1])


def _row(base: str, reach: int, r: int) -> list[int]:
    rows = _tables.setdefault((base, reach), [])
    while len(rows) <= r:
        rows.append(_next_row(rows[-1], reach) if rows else _first_row(base, reach))
    return rows[r]


def _first_row(base: str, reach: int) -> list[int]:
    """The values at 0, 1, ..., reach, or at 0, -1, ..., reach."""
    row = [integer(builtin_value(base, k, FULL), base) for k in (0, 1 if reach >= 0 else -1)]
    while len(row) <= abs(reach):
        row.append(row[-2] + row[-1] if reach >= 0 else row[-2] - row[-1])
    return row[: abs(reach) + 1]


def _next_row(row: list[int], reach: int) -> list[int]:
    return list(accumulate(row) if reach >= 0 else accumulate(row[:-1], sub, initial=row[0]))
