"""HF and HL from the recurrence H(n,r) = H(n-1,r) + H(n,r-1) alone.

Claims are checked against these values, so nothing here may use a closed form: a claim would then be
tested against itself. `splitting` has the fast formulas.
"""

from itertools import accumulate
from operator import sub

from flint import fmpq, fmpq_poly

from hfcheck.errors import LimitError, UndefinedError
from hfcheck.exact.numbers import ZERO, Number, integer
from hfcheck.exact.sequences import LinearSequence, builtin_value
from hfcheck.limits import FULL, Limits

TABLE_LENGTHS = (32, 128, 512)  # rows are kept in these lengths, for as many generations
MAX_JUMP_ORDER = 64
ADDITIONS_PER_TERM = 20  # one term of a sum costs about as much as this many additions

_tables: dict[tuple[str, int], list[list[int]]] = {}


def generation_value(base: str, n: int, r: int, limits: Limits) -> Number:
    """The r-fold partial sum of the sequence `base` at n."""
    if r < 0:
        raise UndefinedError("a generation is negative")
    if r == 0:
        return builtin_value(base, n, limits)
    length = next((length for length in TABLE_LENGTHS if max(abs(n), r) <= length), None)
    if length:
        return fmpq(_row(base, length if n >= 0 else -length, r)[abs(n)])
    if -r <= n < 0:
        return ZERO  # each step back is a difference in r, and column 0 is constant
    if r <= MAX_JUMP_ORDER:
        # Each differencing in n lowers the generation, so (x^2 - x - 1)(x - 1)^r annihilates row r.
        known = [generation_value(base, k, r, limits) for k in range(r + 2)]
        return _extend(fmpq_poly([-1, -1, 1]) * fmpq_poly([-1, 1]) ** r, known, n, limits)
    if 0 <= n <= MAX_JUMP_ORDER:
        # Each differencing in r lowers the index, so (x - 1)^(n+1) annihilates column n.
        known = [generation_value(base, n, k, limits) for k in range(n + 1)]
        return _extend(fmpq_poly([-1, 1]) ** (n + 1), known, r, limits)
    if (abs(n) + 1) * r > min(limits.terms * ADDITIONS_PER_TERM, 20_000_000) or abs(n) > 50_000:
        raise LimitError("over the limit on the size of a table of generations")
    row = _first_row(base, n)
    for _ in range(r):
        row = _next_row(row, n)
    return fmpq(row[-1])


def _extend(characteristic: fmpq_poly, known: list[Number], index: int, limits: Limits) -> Number:
    return LinearSequence([-c for c in reversed(characteristic.coeffs()[:-1])], known).at(index, limits)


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
