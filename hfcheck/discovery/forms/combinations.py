"""Short linear combinations of given products that equal a target modulo the prime.

Linear algebra gives some combination. Hashing finds every one with one or two terms, and a descent that trades
terms for fewer or shorter ones does the rest.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from math import lcm
from random import Random

from flint import nmod_mat

from hfcheck.discovery.forms.residues import PRIME, Echelon, Vector, matrix, ratios, reconstruct
from hfcheck.discovery.forms.samples import Sample
from hfcheck.discovery.writing import monomial_size, split
from hfcheck.language.polynomials import Monomial

Combination = dict[Monomial, int]

SPARE_POINTS = 4  # a relation counts only if it holds at this many points more than it has unknowns
PLANE_WIDTH = 14  # of the columns in one plane with the target, only the shortest are paired
MAX_PAIRS = 16
UNKNOWN_COEFFICIENT = 20  # the length of a coefficient too large to recover from its residue

_reconstruct = lru_cache(maxsize=50_000)(reconstruct)


def length(combination: Combination) -> float:
    """About the size of the combination when written, without writing it."""
    values = {monomial: _reconstruct(value) for monomial, value in combination.items()}
    denominator = lcm(*(value.denominator for value in values.values() if value))
    total = 0.0 if denominator == 1 else len(str(denominator)) + 3
    total += sum(map(monomial_size, {split(monomial)[1] for monomial in values}))
    for monomial, value in values.items():
        whole = abs(value.numerator) * denominator // value.denominator if value else 10**UNKNOWN_COEFFICIENT
        total += monomial_size(split(monomial)[0]) + 0.5
        total += 1 + len(str(whole)) + whole.bit_length() / 100 if whole > 1 or not monomial else 0
    return total


def rational_combination(combination: Combination) -> dict[Monomial, Fraction] | None:
    found = {monomial: weight for monomial, value in combination.items() if (weight := _reconstruct(value))}
    return found if len(found) == len(combination) else None


def spanned(columns: dict[Monomial, Vector], target: Vector) -> Combination | None:
    """The target as a combination of the first columns that will do."""
    monomials = list(columns)
    echelon = Echelon([*columns.values(), target])
    if len(monomials) in echelon.pivots:
        return None
    return {monomials[pivot]: value for pivot, value in echelon.dependence(len(monomials)).items()}


class Dictionary:
    """Products with their values on a small sample. The `free` ones may join any combination."""

    def __init__(self, sample: Sample, monomials: Iterable[Monomial], free: Sequence[Monomial] = ()) -> None:
        self.sample = sample
        self.free = sample.columns(free)
        columns = sample.columns([(), *monomials])
        self.monomials = sorted(columns, key=monomial_size)
        self._sizes = [*map(monomial_size, self.monomials)]
        self._columns = [columns[monomial] for monomial in self.monomials]
        self._matrix = matrix(self._columns)
        self._probes = _probes(list(self.free.values()), len(sample), 3)
        sketches = [*map(int, (self._matrix * self._probes).entries())]
        self._sketches = sketches[0::3], sketches[1::3], sketches[2::3]
        self._matched: dict[tuple[int, ...], list[Combination]] = {}

    def matches(self, target: Vector) -> list[Combination]:
        """The combinations of one or two products, besides free ones, that equal the target."""
        key = tuple(target)
        if key not in self._matched:
            self._matched[key] = self._match(target)
        return self._matched[key]

    def _match(self, target: Vector) -> list[Combination]:
        x, y, z = map(int, (matrix([target]) * self._probes).entries())
        if x == 0:
            return list(self._completed({}, target))
        # Modulo the target, a column that matches it alone is zero, and two that match it together are parallel.
        xs, ys, zs = self._sketches
        us = [(b * x - a * y) % PRIME for a, b in zip(xs, ys, strict=True)]
        vs = [(c * x - a * z) % PRIME for a, c in zip(xs, zs, strict=True)]
        planes: dict[int, list[int]] = {}
        found: list[Combination] = []
        for index, slope in enumerate(ratios(vs, us)):
            if us[index]:
                planes.setdefault(slope, []).append(index)
            elif xs[index] and not vs[index]:
                found += self._completed({self.monomials[index]: x * pow(xs[index], -1, PRIME) % PRIME}, target)
        pairs = [pair for plane in planes.values() if len(plane) > 1 for pair in combinations(plane[:PLANE_WIDTH], 2)]
        determinants = [(xs[i] * us[j] - xs[j] * us[i]) % PRIME for i, j in pairs]
        solved = [
            (i, scale * us[j] % PRIME, j, -scale * us[i] % PRIME)
            for (i, j), determinant, scale in zip(
                pairs, determinants, ratios([x] * len(pairs), determinants), strict=True
            )
            if determinant
        ]
        solved.sort(key=lambda pair: self._sizes[pair[0]] + self._sizes[pair[2]] + _digits(pair[1]) + _digits(pair[3]))
        for i, first, j, second in solved[:MAX_PAIRS]:
            found += self._completed({self.monomials[i]: first, self.monomials[j]: second}, target)
        return found

    def _completed(self, combination: Combination, target: Vector) -> Iterator[Combination]:
        if not self.free:
            yield combination
            return
        rest = [(a - b) % PRIME for a, b in zip(target, self.sample.combined(combination) or (), strict=True)]
        completion = spanned(self.free, rest)
        if completion is not None:
            yield _sum(combination, completion)

    def shortened(self, combination: Combination) -> Combination:
        """An equal combination that no single trade makes shorter."""
        fewest = self._descended(combination, lambda trial: 10 * len(trial) + length(trial))
        weighted = any(split(monomial)[0] and split(monomial)[1] for monomial in fewest)
        # With polynomial coefficients, more terms on fewer sequence values may be shorter.
        starts = [fewest, combination] if weighted else [fewest]
        return min((self._descended(start, length) for start in starts), key=length)

    def _descended(self, combination: Combination, cost: Callable[[Combination], float]) -> Combination:
        while combination:
            best = min(self._exchanges(combination), key=cost, default=combination)
            if cost(best) >= cost(combination):
                best = min(self._rewritings(combination), key=cost, default=combination)
            if cost(best) >= cost(combination):
                break
            combination = best
        return combination

    def _exchanges(self, combination: Combination) -> Iterator[Combination]:
        """Each way to bring in one product that those in use span, so that one or more of them drop out."""
        used = self.sample.columns(combination)
        if len(used) + SPARE_POINTS > len(self.sample) or len(used) < len(combination):
            return
        outside = (self._matrix * _probes(list(used.values()), len(self.sample), 1)).entries()
        inside = [index for index, value in enumerate(outside) if not value and self.monomials[index] not in used]
        echelon, names = Echelon([*used.values(), *(self._columns[index] for index in inside)]), list(used)
        for column, index in enumerate(inside, len(used)):
            parts = {names[pivot]: value for pivot, value in echelon.dependence(column).items()}
            steps = ratios([combination[name] for name in parts], list(parts.values()))
            most = max(map(steps.count, steps))
            for step in dict.fromkeys(step for step in steps if steps.count(step) == most):
                if most > 1 or len(parts) <= 3:
                    traded = {name: -step * value for name, value in parts.items()}
                    yield _sum(combination, traded | {self.monomials[index]: step})

    def _rewritings(self, combination: Combination) -> Iterator[Combination]:
        """Each way to write the whole, or a natural part of it, with one or two products."""
        varying = [monomial for monomial in combination if split(monomial)[1]]
        parts = [list(combination), varying, [monomial for monomial in combination if monomial]]
        for weight in dict.fromkeys(map(_weight, varying)):
            parts.append([monomial for monomial in varying if _weight(monomial) == weight])
        for part in parts:
            chosen = {monomial: combination[monomial] for monomial in part}
            target = self.sample.combined(chosen)
            if target and len(chosen) > 1:
                rest = {monomial: value for monomial, value in combination.items() if monomial not in chosen}
                yield from (_sum(rest, match) for match in self.matches(target))


@lru_cache(maxsize=50_000)
def _digits(coefficient: int) -> float:
    value = _reconstruct(coefficient)
    if value is None:
        return UNKNOWN_COEFFICIENT
    return sum(1 + len(str(part)) for part in (abs(value.numerator), value.denominator) if part > 1)


def _weight(monomial: Monomial) -> Monomial:
    return tuple(atom for atom in monomial if not hasattr(atom, "args"))


def _sum(left: Combination, right: Combination) -> Combination:
    totals = left | {monomial: (left.get(monomial, 0) + value) % PRIME for monomial, value in right.items()}
    return {monomial: value for monomial, value in totals.items() if value}


def _probes(ignored: list[Vector], width: int, count: int) -> nmod_mat:
    """Random linear forms, as columns, that are zero on the ignored vectors."""
    mixture = _mixture(width, count)
    return matrix(ignored).nullspace()[0] * mixture if ignored else mixture


@lru_cache
def _mixture(width: int, count: int) -> nmod_mat:
    random = Random(1)
    return matrix([[random.getrandbits(61) for _ in range(count)] for _ in range(width)])
