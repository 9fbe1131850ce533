"""Sets of integer points that are cut out by linear inequalities.

Fourier-Motzkin elimination answers in microseconds where a solver takes a millisecond. Each answer that a proof
uses becomes an obligation for Z3, so nothing here is trusted.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from math import gcd

from hfcheck.language.polynomials import Polynomial, polynomial
from hfcheck.language.terms import Term, Var

MAX_INEQUALITIES = 200  # elimination drops the rest, which only weakens what it can show
_OBJECTIVE = "#"


@dataclass(frozen=True, order=True, slots=True)
class Linear:
    """A linear form with integer coefficients. As an inequality it says that the form is >= 0."""

    slopes: tuple[tuple[str, int], ...]
    constant: int = 0

    def __add__(self, other: Linear | int) -> Linear:
        if isinstance(other, int):
            return Linear(self.slopes, self.constant + other)
        slopes = dict(self.slopes)
        for name, slope in other.slopes:
            slopes[name] = slopes.get(name, 0) + slope
        return Linear(tuple(sorted([item for item in slopes.items() if item[1]])), self.constant + other.constant)

    def __mul__(self, factor: int) -> Linear:
        return Linear(tuple([(name, slope * factor) for name, slope in self.slopes if factor]), self.constant * factor)

    def __neg__(self) -> Linear:
        return self * -1

    def __sub__(self, other: Linear | int) -> Linear:
        return self + -other

    @property
    def opposite(self) -> Linear:
        """The inequality that holds exactly where this one fails."""
        return -self - 1

    @property
    def names(self) -> list[str]:
        return [name for name, _ in self.slopes]

    def slope(self, name: str) -> int:
        for own, slope in self.slopes:
            if own == name:
                return slope
        return 0

    def tight(self) -> Linear:
        """The same inequality over the integers, in lowest terms."""
        common = gcd(*[slope for _, slope in self.slopes])
        if common <= 1:
            return self
        return Linear(tuple([(name, slope // common) for name, slope in self.slopes]), self.constant // common)

    def replace(self, name: str, value: Linear) -> Linear:
        slope = self.slope(name)
        return self + (value - variable(name)) * slope if slope else self

    def at(self, point: Mapping[str, int]) -> int:
        return self.constant + sum(slope * point[name] for name, slope in self.slopes)

    def term(self) -> Term:
        return Polynomial({(): self.constant, **{(Var(name),): slope for name, slope in self.slopes}}).term()


Region = tuple[Linear, ...]
NOWHERE: Region = (Linear((), -1),)


def variable(name: str) -> Linear:
    return Linear(((name, 1),))


def form_of(form: Polynomial) -> Linear | None:
    if not form.is_linear or form.denominator != 1:
        return None
    return Linear(tuple((name, int(form.slope(name))) for name in sorted(form.variables)), int(form.constant))


@lru_cache(maxsize=20_000)
def linear(term: Term) -> Linear | None:
    """The term as a linear form, if it is one with integer coefficients."""
    return form_of(polynomial(term))


def scaled_linear(term: Term) -> Linear | None:
    """A linear form with the sign of the term, if the term is linear."""
    form = polynomial(term)
    return form_of(form * form.denominator)


def region_of(forms: Iterable[Linear]) -> Region:
    strongest: dict[tuple[tuple[str, int], ...], Linear] = {}
    for form in map(Linear.tight, forms):
        if not form.slopes and form.constant < 0:
            return NOWHERE
        if form.slopes and (form.slopes not in strongest or form.constant < strongest[form.slopes].constant):
            strongest[form.slopes] = form
    return tuple([strongest[slopes] for slopes in sorted(strongest)])


def names_in(region: Region) -> list[str]:
    return sorted({name for form in region for name, _ in form.slopes})


@lru_cache(maxsize=50_000)
def eliminate(region: Region, name: str) -> Region:
    """A region in the other variables that contains the shadow of this one."""
    signed = [(form.slope(name), form) for form in region]
    crossed = [low * -b + high * a for a, low in signed if a > 0 for b, high in signed if b < 0]
    return region_of([*(form for slope, form in signed if not slope), *crossed])[:MAX_INEQUALITIES]


def _shadow(region: Region, kept: str | None = None) -> Region:
    while True:
        slopes: dict[str, list[int]] = {}
        for form in region:
            for name, slope in form.slopes:
                slopes.setdefault(name, []).append(slope)
        slopes.pop(kept or "", None)
        if not slopes:
            return region
        if free := {name for name, own in slopes.items() if min(own) > 0 or max(own) < 0}:  # bounded on one side only
            region = tuple([form for form in region if free.isdisjoint(form.names)])
        else:  # eliminating a variable whose coefficients are all 1 or -1 loses nothing over the integers
            region = eliminate(region, min(slopes, key=lambda name: (max(map(abs, slopes[name])), name)))


@lru_cache(maxsize=50_000)
def is_empty(region: Region) -> bool:
    """True only if there is no point; it may miss that a thin region has none."""
    return _shadow(region) == NOWHERE


@lru_cache(maxsize=100_000)
def entails(region: Region, form: Linear) -> bool:
    return is_empty(region_of([*region, form.opposite]))


def lowest(region: Region, form: Linear) -> int | None:
    """A lower bound of the form, if one is found."""
    if not form.slopes:
        return form.constant
    bound = _lowest(region, Linear(form.slopes))
    return None if bound is None else bound + form.constant


@lru_cache(maxsize=50_000)
def _lowest(region: Region, form: Linear) -> int | None:
    shadow = _shadow(region_of([*region, variable(_OBJECTIVE) - form]), _OBJECTIVE)
    return next((-bound.constant for bound in shadow if bound.slope(_OBJECTIVE) > 0), None)


def highest(region: Region, form: Linear) -> int | None:
    bound = lowest(region, -form)
    return None if bound is None else -bound


@lru_cache(maxsize=20_000)
def irredundant(region: Region) -> Region:
    for form in reversed(region):
        others = tuple(other for other in region if other != form)
        if entails(others, form):
            region = others
    return region


def sample(region: Region, names: Iterable[str], offsets: Iterable[int], fixed: Mapping[str, int]) -> dict[str, int]:
    """A point that is in the region if all goes well, each coordinate about its offset away from the nearest to 0."""
    point = dict(fixed)
    for name, value in fixed.items():
        region = region_of(form.replace(name, Linear((), value)) for form in region)
    for name, offset in zip((name for name in names if name not in fixed), offsets, strict=False):
        low, high = lowest(region, variable(name)), highest(region, variable(name))
        if high is not None and (low is None or high < 0):
            point[name] = min(high, 0) - offset if low is None else max(high - offset, low)
        else:
            point[name] = max(low or 0, 0) + offset if high is None else min(max(low or 0, 0) + offset, high)
        region = region_of(form.replace(name, Linear((), point[name])) for form in region)
    return point


def contains(region: Region, point: Mapping[str, int]) -> bool:
    return all(form.at(point) >= 0 for form in region)
