"""Terms as polynomials over the rationals in their other parts, for reading indices and conditions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from math import lcm

from hfcheck.language import build
from hfcheck.language.terms import Add, Div, Mul, Neg, Num, Pow, Term, Var
from hfcheck.language.text import show
from hfcheck.language.traverse import free_variables

MAX_DEGREE = 16  # a larger power or product stays an atom rather than being multiplied out
MAX_MONOMIALS = 400

Monomial = tuple[Term, ...]  # atoms in a fixed order, each repeated as often as its power
Rational = int | Fraction


def _order(atom: Term) -> str:
    return atom.name if isinstance(atom, Var) else "~" + show(atom)


class Polynomial:
    """An immutable polynomial whose atoms are variables and terms that are not sums, products or small powers.

    Cancelling atoms can make a polynomial defined where its term was not, never the other way round.
    """

    __slots__ = ("coefficients",)

    def __init__(self, coefficients: Mapping[Monomial, Rational]) -> None:
        self.coefficients = {monomial: value for monomial, value in coefficients.items() if value}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.coefficients == other.coefficients

    def __hash__(self) -> int:
        return hash(frozenset(self.coefficients.items()))

    def __add__(self, other: Polynomial | Rational) -> Polynomial:
        return total((self, other if isinstance(other, Polynomial) else Polynomial({(): other})))

    def __neg__(self) -> Polynomial:
        return self * -1

    def __sub__(self, other: Polynomial | Rational) -> Polynomial:
        return self + -other

    def __mul__(self, other: Polynomial | Rational) -> Polynomial:
        if not isinstance(other, Polynomial):
            return Polynomial({monomial: value * other for monomial, value in self.coefficients.items()})
        product: dict[Monomial, Rational] = {}
        for left, a in self.coefficients.items():
            for right, b in other.coefficients.items():
                monomial = tuple(sorted(left + right, key=_order)) if left and right else left + right
                product[monomial] = product.get(monomial, 0) + a * b
        return Polynomial(product)

    @property
    def constant(self) -> Rational:
        return self.coefficients.get((), 0)

    @property
    def is_constant(self) -> bool:
        return not any(self.coefficients)

    @property
    def varying(self) -> Polynomial:
        """The polynomial without its constant."""
        return Polynomial({monomial: value for monomial, value in self.coefficients.items() if monomial})

    @property
    def is_linear(self) -> bool:
        """Whether it has degree at most 1, with variables as its only atoms."""
        return all(not m or (len(m) == 1 and isinstance(m[0], Var)) for m in self.coefficients)

    @property
    def denominator(self) -> int:
        return lcm(*(value.denominator for value in self.coefficients.values()))

    @property
    def atoms(self) -> list[Term]:
        return sorted({atom for monomial in self.coefficients for atom in monomial}, key=_order)

    @property
    def variables(self) -> frozenset[str]:
        return frozenset().union(*(free_variables(atom) for monomial in self.coefficients for atom in monomial))

    def slope(self, name: str) -> Rational:
        """The coefficient of one variable."""
        return self.coefficients.get((Var(name),), 0)

    def term(self) -> Term:
        """The canonical term: highest degree first, and no leading minus sign if it can be avoided."""
        items = sorted(self.coefficients.items(), key=lambda item: (-len(item[0]), [*map(_order, item[0])]))
        lead = next((item for item in items if item[1] > 0), None)
        if lead is not None:
            items.remove(lead)
            items.insert(0, lead)
        parts = [build.mul(value, *_powers(monomial)) for monomial, value in items]
        return Add(tuple(parts)) if len(parts) > 1 else build.add(*parts)


def _powers(monomial: Monomial) -> list[Term]:
    return [build.power(atom, monomial.count(atom)) for atom in dict.fromkeys(monomial)]


def total(parts: Iterable[Polynomial]) -> Polynomial:
    result: dict[Monomial, Rational] = {}
    for part in parts:
        for monomial, value in part.coefficients.items():
            result[monomial] = result.get(monomial, 0) + value
    return Polynomial(result)


@lru_cache(maxsize=20_000)
def polynomial(term: Term) -> Polynomial:
    """A term that stands for a number, multiplied out."""
    match term:
        case Num(value):
            return Polynomial({(): value})
        case Neg(operand):
            return -polynomial(operand)
        case Add(terms):
            return total(map(polynomial, terms))
        case Mul(factors):
            return _product(term, factors)
        case Pow(base, Num(exponent)) if exponent <= MAX_DEGREE:
            return _product(term, [base] * exponent)
        case Div(numerator, denominator):
            divisor = polynomial(denominator)
            if divisor.is_constant and divisor.constant:
                return polynomial(numerator) * (1 / Fraction(divisor.constant))
    return Polynomial({(term,): 1})


def _product(whole: Term, factors: Iterable[Term]) -> Polynomial:
    result = Polynomial({(): 1})
    for factor in factors:
        result *= polynomial(factor)
        sizes = result.coefficients.items()
        if len(sizes) > MAX_MONOMIALS or any(len(m) > 4 * MAX_DEGREE or _bits(c) > 100_000 for m, c in sizes):
            return Polynomial({(whole,): 1})
    return result


def _bits(value: Rational) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


def tidy(term: Term) -> Term:
    """An index or a limit with like terms collected: (n + 1) - 1 becomes n."""
    return polynomial(term).term()
