"""Linear dependence among normal forms, with coefficients that are rational functions of the variables."""

import random
from collections.abc import Collection

from flint import fmpq, nmod_mat

from hfcheck.prover.algebra import Ratio, Ring

PRIME = 2**61 - 1
CELLS_PER_UNIT_OF_WORK = 60


def dependence(ring: Ring, columns: list[Ratio], scalars: Collection[int]) -> list[Ratio] | None:
    """Coefficients in the generators `scalars`, the last of them 1, that combine the columns to zero.

    Earlier columns are preferred. A trial at one random point modulo a prime picks the rows and columns that matter.
    """
    bottom = ring.common_multiple(column.bottom for column in columns)
    tops = [ring.reduced(ring.times(column.top, bottom / column.bottom)) for column in columns]
    generator = random.Random(0)
    point: dict[str | int, int] = {place: generator.randrange(10**4, 10**6) for place in scalars}
    trial = [top.subs(point).to_dict() for top in tops]
    keys = sorted({key for column in trial for key in column})
    ring.context.spend(len(keys) * len(columns) // CELLS_PER_UNIT_OF_WORK + sum(map(len, trial)) // 4)
    if not trial[-1]:
        return [*[ring.zero] * (len(columns) - 1), ring.one]
    cells = [[_residue(column[key]) if key in column else 0 for column in trial] for key in keys]
    echelon = _echelon(cells)
    if len(columns) - 1 in echelon:
        return None
    support = [pivot for pivot, row in echelon.items() if row[-1]]
    rows = [keys[place] for place in _echelon([[row[column] for row in cells] for column in support])]
    exact = [ring.collect(tops[column], scalars) for column in (*support, len(columns) - 1)]
    system = [[ring.whole(column[key]) if key in column else ring.zero for column in exact] for key in rows]
    solution = dict(zip(support, _solve(system), strict=True))
    return [*(-solution.get(column, ring.zero) for column in range(len(columns) - 1)), ring.one]


def _residue(value: fmpq) -> int:
    return int(value.p % PRIME) * pow(int(value.q), -1, PRIME) % PRIME


def _echelon(cells: list[list[int]]) -> dict[int, list[int]]:
    """The rows of the reduced echelon form, by the column of their pivot."""
    reduced, rank = nmod_mat(cells, PRIME).rref()
    rows = [[int(reduced[i, j]) for j in range(reduced.ncols())] for i in range(rank)]
    return {row.index(1): row for row in rows}


def _solve(rows: list[list[Ratio]]) -> list[Ratio]:
    """Gaussian elimination on a regular system whose last column is the right side, taking sparse rows first."""
    order: list[tuple[int, list[Ratio]]] = []
    while rows:
        row = rows.pop(min(range(len(rows)), key=lambda i: (sum(map(bool, rows[i])), _size(rows[i]))))
        pivot = min((place for place, value in enumerate(row[:-1]) if value), key=lambda place: _size([row[place]]))
        row = [value / row[pivot] if value else value for value in row]
        for other in rows:
            if scale := other[pivot]:
                other[:] = [a - b * scale if b else a for a, b in zip(other, row, strict=True)]
                scale.ring.context.spend(_size(other) // 10)
        order.append((pivot, row))
    solution: dict[int, Ratio] = {}
    for pivot, row in reversed(order):
        solution[pivot] = row[-1] - row[-1].ring.total(row[place] * x for place, x in solution.items() if row[place])
    return [solution[place] for place in range(len(order))]


def _size(values: list[Ratio]) -> int:
    return sum(len(value.top) + len(value.bottom) for value in values)
