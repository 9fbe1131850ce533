"""A target as a quotient of two combinations of candidate terms, and that quotient as short terms."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq_mat

from hfcheck.discovery.forms.combinations import SPARE_POINTS, Combination, Dictionary, length
from hfcheck.discovery.forms.residues import PRIME, Echelon, Vector, times
from hfcheck.discovery.forms.samples import Target
from hfcheck.discovery.writing import quotient, written
from hfcheck.exact import numbers
from hfcheck.language import build
from hfcheck.language.polynomials import Monomial
from hfcheck.language.terms import Term

SKETCH_POINTS = 20  # enough to tell candidate terms apart once a relation is known to exist
SAMPLE_SIZES = (SKETCH_POINTS, 50, 110, 240, 500)
RUNNERS_UP = 6  # two-term forms offered besides the shortest


@dataclass(frozen=True)
class Fit:
    numerator: Combination
    denominator: Combination


def fit(
    target: Target, monomials: Sequence[Monomial], max_points: int, divisors: Sequence[Monomial] = ((),)
) -> Fit | None:
    """Earlier monomials are preferred, and the denominator uses as few of the first `divisors` as it can."""
    for count in (count for count in SAMPLE_SIZES if count <= max_points):
        sample, values = target.sample(count)
        if len(sample) <= SPARE_POINTS:
            return None
        above, below = sample.columns(monomials), _independent(sample.columns(divisors))
        names = [*above, *below]
        echelon = Echelon([*above.values(), *(times(values, column) for column in below.values())])
        first = next((index for index in range(len(above), len(names)) if index not in echelon.pivots), None)
        if first is None:
            return None
        parts = echelon.dependence(first)
        if len(parts) + SPARE_POINTS <= len(sample):
            lower = {names[index]: PRIME - value for index, value in parts.items() if index >= len(above)}
            found = Fit({names[i]: value for i, value in parts.items() if i < len(above)}, {names[first]: 1} | lower)
            if _holds_further(target, found, count + count // 2):
                return found
        if len(sample) < count:
            return None
    return None


def _independent(columns: dict[Monomial, Vector]) -> dict[Monomial, Vector]:
    items = list(columns.items())
    return dict(items[pivot] for pivot in Echelon(list(columns.values())).pivots)


def _holds_further(target: Target, found: Fit, count: int) -> bool:
    """Where many terms vanish together, spare points alone do not rule out an accident."""
    sample, values = target.sample(count)
    above, below = sample.combined(found.numerator), sample.combined(found.denominator)
    return below is not None and above == times(values, below)


def shortest_forms(target: Target, found: Fit, vocabularies: Iterable[Sequence[Monomial]]) -> Iterator[Term]:
    """For each vocabulary, the fit made as short as its terms allow, and the best forms with one or two of them."""
    sample, _ = target.sample(max(SKETCH_POINTS, len(found.numerator) + 2 * SPARE_POINTS))
    values = sample.combined(found.numerator)
    for monomials in vocabularies:
        dictionary = Dictionary(sample, monomials)
        matches = sorted(dictionary.matches(values), key=length)[:RUNNERS_UP] if values else []
        for combination in (dictionary.shortened(found.numerator), *matches):
            if (form := exact_form(target, list(combination), list(found.denominator))) is not None:
                yield form


def two_term_forms(target: Target, monomials: Sequence[Monomial]) -> Iterator[Term]:
    """For a target that grows so fast that it has too few values for a linear system, such as a sum of 1/F(2^k)."""
    sample, values = target.sample(SKETCH_POINTS)
    if 2 * SPARE_POINTS <= len(sample) < SKETCH_POINTS:
        for combination in sorted(Dictionary(sample, monomials).matches(values), key=length)[:RUNNERS_UP]:
            if (form := exact_form(target, list(combination))) is not None:
                yield form


def exact_form(target: Target, above: Sequence[Monomial], below: Sequence[Monomial] = ((),)) -> Term | None:
    """The form with these monomials, whose coefficients are now found exactly, however large."""
    sample, _ = target.sample(len(above) + len(below) + 2 * SPARE_POINTS)
    products = [build.mul(*monomial) for monomial in above] + [build.mul(target.term, *monomial) for monomial in below]
    rows = []
    for point in sample.points:
        values = [target.values.attempt(product, point) for product in products]
        parts = [numbers.parts_of(value) for value in values if value is not None]
        if len(parts) == len(products):
            rows += [[part.get(root, numbers.ZERO) for part in parts] for root in set().union(*parts)]
    reduced, rank = fmpq_mat(rows).rref() if rows else (None, 0)
    if reduced is None or rank != len(products) - 1 or any(reduced[row, row] != 1 for row in range(rank)):
        return None
    weights = [numbers.fraction(reduced[row, rank]) for row in range(rank)]
    numerator = {monomial: weight for monomial, weight in zip(above, weights, strict=False) if weight}
    denominator = dict(zip(below, [*(-weight for weight in weights[len(above) :]), Fraction(1)], strict=True))
    return written(numerator) if list(below) == [()] or not numerator else quotient(numerator, denominator)
