"""Normal forms of numbers, of their powers, and of linear recurrences.

A recurrence is a combination of the coordinates of t^n modulo the irreducible factors of its characteristic
polynomial. Each monomial m of an index has generators for the coordinates of t^m, its state, and t^(a+b) = t^a*t^b
gives the rest. For Fibonacci numbers the state is F(m-1), F(m).
"""

from contextlib import suppress
from functools import lru_cache, partial, reduce

from flint import fmpq, fmpq_poly, fmpz

from hfcheck.exact import numbers
from hfcheck.exact.numbers import Number, Surd
from hfcheck.language import build
from hfcheck.language.names import SEQUENCES
from hfcheck.language.polynomials import Monomial, Polynomial
from hfcheck.language.terms import Pow, Term, Var
from hfcheck.limits import PER_POINT
from hfcheck.prover.algebra import Kind, Ratio, Ring
from hfcheck.prover.context import Stuck
from hfcheck.prover.entries import determinant
from hfcheck.prover.recurrences import Factor, Sequence, builtin, coefficients_of, power_of_root, root_product
from hfcheck.prover.residues import fractional_part

MAX_NORM_DEGREE = 4  # beyond it, the relation among a state's coordinates is too long to be worth having
MAX_SLOPE = 400  # of an index; a state is raised to this power
MAX_FACTORED_BITS = 64
GOLDEN: Factor = (fmpq(-1), fmpq(-1), fmpq(1))

Element = list[Ratio]  # the coordinates of a polynomial in t modulo a factor


def prime_powers(value: fmpq) -> list[tuple[int, int]]:
    """A nonzero fraction as powers of -1 and of primes, though a very large number is left whole."""

    def parts(whole: fmpz) -> list[tuple[int, int]]:
        small = whole.bit_length() <= MAX_FACTORED_BITS
        return [(int(prime), int(count)) for prime, count in whole.factor()] if small else [(int(whole), 1)]

    return [*([(-1, 1)] if value < 0 else []), *parts(abs(value.p)), *((p, -count) for p, count in parts(value.q))]


@lru_cache(maxsize=256)
def golden_power(value: Surd) -> tuple[fmpq, int] | None:
    """(c, k) with value = c*phi^k, for a small k."""
    if value.primes != [5]:
        return None
    for k in sorted(range(-12, 13), key=abs):
        if isinstance(scale := value * numbers.power(numbers.PHI, fmpq(-k), PER_POINT), fmpq):
            return scale, k
    return None


class Exponentials:
    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.states: dict[tuple[Factor, Monomial, bool], Element] = {}
        self._powers: dict[tuple[Factor, Polynomial], Element] = {}

    def number(self, value: Number) -> Ratio:
        ring = self.ring
        if isinstance(value, fmpq):
            return ring.number(value)
        return ring.total(
            ring.product(map(self._square_root, numbers.primes_of(root))) * share
            for root, share in sorted(value.parts.items())
        )

    def _square_root(self, prime: int) -> Ratio:
        return self.ring.generator(("root", prime), build.call("sqrt", prime), square=self.ring.number(prime))

    def power(self, base: Number, exponent: Polynomial) -> Ratio | None:
        """A power of a nonzero number. None if the number has more than one square root in it."""
        if isinstance(base, fmpq):
            return self._rational_power(base, exponent)
        if (golden := golden_power(base)) is not None:
            low, high = self.root_power(GOLDEN, exponent * golden[1])
            return self._rational_power(golden[0], exponent) * (low + high * self.number(numbers.PHI))
        if len(base.parts.keys() - {1}) > 1:
            return None
        trace = base.parts.get(1, numbers.ZERO) * 2
        norm = base * (trace - base)
        assert isinstance(norm, fmpq)
        low, high = self.root_power((norm, -trace, numbers.ONE), exponent)
        return low + high * self.number(base)

    def _rational_power(self, base: fmpq, exponent: Polynomial) -> Ratio:
        ring = self.ring
        result = self.number(numbers.power(base, numbers.rational(exponent.constant), PER_POINT))
        for monomial, slope in ordered(exponent):
            for prime, count in prime_powers(base):
                if prime > 0:
                    term = Pow(build.num(prime), build.mul(*monomial))
                    result *= ring.generator(term, term, Kind.POWER) ** (count * slope)
                elif slope % 2:
                    result *= self._sign(build.mul(*dict.fromkeys(monomial)))  # m^2 and m have one parity
        return result

    def _sign(self, exponent: Term) -> Ratio:
        with suppress(Stuck):
            if (
                not isinstance(exponent, Var)
                and (half := fractional_part(build.div(exponent, 2), self.ring.context)) is not None
            ):
                return self.ring.number(-1 if half else 1)
        term = Pow(build.MINUS_ONE, exponent)
        return self.ring.generator(term, term, square=self.ring.one)

    def root_power(self, factor: Factor, exponent: Polynomial) -> Element:
        if len(factor) == 2:
            return [self._rational_power(-factor[0], exponent)]
        if (factor, exponent) not in self._powers:
            parts = []
            if exponent.constant or exponent.is_constant:
                parts.append([*map(self.ring.number, power_of_root(factor, int(exponent.constant)))])
                parts += [] if exponent.is_constant else [self.root_power(factor, exponent.varying)]
            else:
                parts += [self._raised(factor, monomial, slope) for monomial, slope in ordered(exponent)]
            self._powers[factor, exponent] = reduce(partial(self._times, factor), parts)
        return self._powers[factor, exponent]

    def _raised(self, factor: Factor, monomial: Monomial, slope: int) -> Element:
        if abs(slope) > MAX_SLOPE:
            raise Stuck("an index grows too fast")
        state = self._state(factor, monomial, slope < 0)
        return numbers.repeated_square(state, abs(slope), partial(self._times, factor), lambda _: 0, PER_POINT)

    def _times(self, factor: Factor, left: Element, right: Element) -> Element:
        result = [self.ring.zero] * len(left)
        for coordinate in reversed(right):
            result = [a + b * coordinate for a, b in zip(shifted(factor, result), left, strict=True)]
        return result

    def _state(self, factor: Factor, monomial: Monomial, inverse: bool) -> Element:
        key, degree = (factor, monomial, inverse), len(factor) - 1
        if key in self.states:
            return self.states[key]
        index = Polynomial({monomial: -1 if inverse else 1})
        has_norm = degree <= MAX_NORM_DEGREE
        # The norm of t^m is the m-th power of the product of the roots. Its generators must be the older ones.
        norm_value = self._rational_power(root_product(factor), index) if has_norm else self.ring.one
        if inverse and has_norm:
            rows = multiplication_matrix(factor, self._state(factor, monomial, False))[1:]
            minors = [self.determinant([row[:i] + row[i + 1 :] for row in rows]) for i in range(degree)]
            state = [minor * norm_value * (-1) ** i for i, minor in enumerate(minors)]
        else:
            terms = {place: _coordinate(factor, place, index) for place in reversed(range(degree))}
            state = [self.ring.generator((key, place), term) for place, term in terms.items()][::-1]
            if has_norm:
                self.ring.relations.append((self.determinant(multiplication_matrix(factor, state)) - norm_value).top)
        self.states[key] = state
        return state

    def determinant(self, rows: list[list[Ratio]]) -> Ratio:
        def alternate(parts: list[Ratio]) -> Ratio:
            return self.ring.total(-part if i % 2 else part for i, part in enumerate(parts))

        return determinant(rows, Ratio.__mul__, alternate)


def ordered(exponent: Polynomial) -> list[tuple[Monomial, int]]:
    """The monomials other than the constant, in an order that does not depend on how the polynomial was built."""
    items = [(monomial, int(slope)) for monomial, slope in exponent.coefficients.items() if monomial]
    atoms = exponent.atoms
    return sorted(items, key=lambda item: [*map(atoms.index, item[0])])


def shifted(factor: Factor, element: Element) -> Element:
    """The element times t."""
    lower = [element[0].ring.zero, *element[:-1]]
    return [coordinate - element[-1] * value for coordinate, value in zip(lower, factor, strict=False)]


def multiplication_matrix(factor: Factor, element: Element) -> list[list[Ratio]]:
    columns = [element]
    while len(columns) < len(element):
        columns.append(shifted(factor, columns[-1]))
    return [list(row) for row in zip(*columns, strict=True)]


@lru_cache(maxsize=1024)
def _coordinate(factor: Factor, place: int, index: Polynomial) -> Term:
    """One coordinate of t^index as a term, by its usual name if it has one."""
    coefficients = coefficients_of(fmpq_poly(list(factor)))
    for name in SEQUENCES:
        if builtin(name) == Sequence(coefficients, (build.ZERO, build.ONE)) and coefficients[1] == build.ONE:
            return build.call(name, (index + (place - 1)).term())
    return Sequence(coefficients, tuple(build.num(int(i == place)) for i in range(len(factor) - 1))).at(index.term())
