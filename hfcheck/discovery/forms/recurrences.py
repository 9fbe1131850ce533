"""The least linear recurrence with constant coefficients that some values obey."""

from collections.abc import Callable, Sequence
from functools import cache

from flint import fmpq, fmpq_poly, fmpz_mod_poly_ctx

from hfcheck.discovery.forms.residues import reconstruct
from hfcheck.exact.numbers import Number, parts_of, rational

LARGE_PRIME = 2**521 - 1  # room for the coefficients of a recurrence of high order


def characteristic(values: Sequence[Number], spare: int) -> fmpq_poly | None:
    """The monic characteristic polynomial, if `spare` more values obey it than were needed to find it.

    It has a factor x for each of the first values that the recurrence does not reach back to.
    """
    found = _ring().minpoly([*map(_large_residue, values)])
    if 2 * found.degree() + spare > len(values):
        return None
    coefficients = [reconstruct(int(coefficient), LARGE_PRIME) for coefficient in found.coeffs()]
    if any(c is None or abs(c.numerator) * c.denominator > 2**400 for c in coefficients):
        return None
    return fmpq_poly([rational(c) for c in coefficients if c is not None])


def characteristic_of(value: Callable[[int], Number | None], max_order: int, spare: int = 4) -> fmpq_poly | None:
    """The same for a function on 0, 1, 2, ..., of which no more values are asked than are needed."""
    values: list[Number] = []
    for order in (order for order in (4, 8, 14, 24, 40) if order <= max_order):
        for index in range(len(values), 2 * order + spare):
            if (found := value(index)) is None:
                return None
            values.append(found)
        if (polynomial := characteristic(values, spare)) is not None:
            return polynomial
    return None


def factors(polynomial: fmpq_poly) -> list[tuple[fmpq_poly, int]]:
    """The monic irreducible factors other than x with their multiplicities, highest degree and largest root first."""
    found = [(factor / factor[factor.degree()], count) for factor, count in polynomial.factor()[1] if factor[0]]
    return sorted(found, key=lambda item: (-item[0].degree(), -abs(item[0][0]), item[0].coeffs()))


def scaled(polynomial: fmpq_poly, scale: fmpq) -> fmpq_poly:
    """The monic polynomial whose roots are `scale` times these."""
    degree = polynomial.degree()
    return fmpq_poly([c * scale ** (degree - power) for power, c in enumerate(polynomial.coeffs())])


@cache
def _ring() -> fmpz_mod_poly_ctx:
    return fmpz_mod_poly_ctx(LARGE_PRIME)


def _large_residue(number: Number) -> int:
    """A map that is linear over the rationals, which is all that a recurrence needs."""
    return sum(
        pow(root, 101, LARGE_PRIME) * int(value.p) * pow(int(value.q), -1, LARGE_PRIME)
        for root, value in parts_of(number).items()
    )
