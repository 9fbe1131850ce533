"""Exact numbers: fractions, and sums of fractions times square roots of integers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from math import gcd
from typing import TypeVar

from flint import fmpq, fmpz

from hfcheck.errors import LimitError, UndefinedError
from hfcheck.language import build
from hfcheck.language.terms import Term
from hfcheck.language.text import show
from hfcheck.limits import Limits

MAX_RADICAND_DIGITS = 30  # the square-free part needs a factorisation
MAX_SURD_TERMS = 256
_GOLDEN_ROOTS = {1, 5}
_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29)

T = TypeVar("T")


class Surd:
    """An irrational number: `parts` maps square-free integers d to the coefficient of sqrt(d).

    Such roots are independent over the rationals, so equal numbers have equal parts. For d < 0, sqrt(d) is
    sqrt(-1)*sqrt(-d).
    """

    __slots__ = ("parts",)

    def __init__(self, parts: dict[int, fmpq]) -> None:
        self.parts = parts

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Surd) and self.parts == other.parts

    def __hash__(self) -> int:
        return hash(frozenset(self.parts.items()))

    def __repr__(self) -> str:
        return show(to_term(self))

    def _repr_latex_(self) -> str:
        return typeset(to_term(self))

    def __neg__(self) -> Surd:
        return Surd({root: -value for root, value in self.parts.items()})

    def __add__(self, other: Number | int) -> Number:
        total = dict(self.parts)
        for root, value in parts_of(other).items():
            total[root] = total.get(root, 0) + value
        return from_parts(total)

    def __sub__(self, other: Number | int) -> Number:
        return self + -other

    def __rsub__(self, other: Number | int) -> Number:
        return -self + other

    def __mul__(self, other: Number | int) -> Number:
        if not isinstance(other, (Surd, fmpq, int)):
            return NotImplemented
        if not isinstance(other, Surd):
            return Surd({root: value * other for root, value in self.parts.items()}) if other else ZERO
        if self.parts.keys() == other.parts.keys() == _GOLDEN_ROOTS:  # by far the most common case
            a, b, c, d = self.parts[1], self.parts[5], other.parts[1], other.parts[5]
            return from_parts({1: a * c + 5 * b * d, 5: a * d + b * c})
        product: dict[int, fmpq] = {}
        for left, a in self.parts.items():
            for right, b in other.parts.items():
                factor, root = multiply_roots(left, right)
                piece = a * b if factor == 1 else a * b * factor
                product[root] = product[root] + piece if root in product else piece
        return from_parts(product)

    __radd__ = __add__
    __rmul__ = __mul__

    def conjugate(self, prime: int) -> Surd:
        """The number with the sign of sqrt(prime) changed; -1 counts as a prime."""
        return Surd({root: -value if prime in primes_of(root) else value for root, value in self.parts.items()})

    @property
    def primes(self) -> list[int]:
        return sorted({prime for root in self.parts for prime in primes_of(root)})


Number = fmpq | Surd
Plain = int | Fraction | Surd  # what users get

ZERO, ONE, HALF = fmpq(0), fmpq(1), fmpq(1, 2)
PHI = Surd({1: HALF, 5: HALF})
PSI = Surd({1: HALF, 5: -HALF})


def parts_of(number: Number | int) -> Mapping[int, fmpq]:
    return number.parts if isinstance(number, Surd) else {1: fmpq(number)}


def from_parts(parts: Mapping[int, fmpq]) -> Number:
    nonzero = {root: value for root, value in parts.items() if value}
    if len(nonzero) > MAX_SURD_TERMS:
        raise LimitError(f"over the limit of {MAX_SURD_TERMS} different square roots in one number")
    return Surd(nonzero) if len(nonzero) > (1 in nonzero) else nonzero.get(1, ZERO)


@lru_cache(maxsize=1024)
def multiply_roots(left: int, right: int) -> tuple[int, int]:
    """(c, d) with sqrt(left)*sqrt(right) = c*sqrt(d)."""
    common = gcd(left, right)
    return -common if left < 0 and right < 0 else common, left * right // common**2


@lru_cache(maxsize=1024)
def primes_of(root: int) -> tuple[int, ...]:
    return (*([-1] if root < 0 else []), *(int(prime) for prime, _ in fmpz(root).factor()))


def rational(value: int | Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def plain(number: Number) -> Plain:
    if isinstance(number, fmpq):
        return int(number.p) if number.q == 1 else fraction(number)
    return number


def typeset(term: Term) -> str:
    """A value for Jupyter to show as mathematics."""
    from hfcheck.language.latex import latex

    return f"${latex(term)}$"


def to_term(number: Number) -> Term:
    parts = sorted(parts_of(number).items(), key=lambda item: (abs(item[0]), -item[0]))
    return build.add(
        *(build.mul(fraction(value), *([] if root == 1 else [build.call("sqrt", root)])) for root, value in parts)
    )


def bits(number: Number) -> int:
    if isinstance(number, Surd):
        return max(value.height_bits() + root.bit_length() // 2 for root, value in number.parts.items())
    return int(number.height_bits())


def check_size(estimated_bits: float, limits: Limits) -> None:
    if estimated_bits > limits.bits:
        raise LimitError(f"a value would exceed the limit of {limits.digits:,} digits")


def integer(number: Number, role: str) -> int:
    if isinstance(number, Surd) or number.q != 1:
        raise UndefinedError(f"{role} is not an integer")
    return int(number.p)


def lightest(number: Number) -> Number | int:
    """A small integer as Python's own, and any other number as it is."""
    return int(number.p) if isinstance(number, fmpq) and number.q == 1 and number.height_bits() < 2000 else number


def reciprocal(number: Number) -> Number:
    if isinstance(number, Surd):
        conjugate = number.conjugate(number.primes[0])
        return conjugate * reciprocal(number * conjugate)
    if not number:
        raise UndefinedError("division by zero")
    return 1 / number


def sign(number: Number) -> int:
    if not isinstance(number, Surd):
        return (number > 0) - (number < 0)
    prime = number.primes[0]
    if prime < 0:
        raise UndefinedError("a complex number has no order")
    # With number = a + b, and conjugate = a - b, the sign of a^2 - b^2 tells which of the two dominates.
    conjugate = number.conjugate(prime)
    if sign(number * conjugate) > 0:
        return sign(number + conjugate)
    return sign((number - conjugate) * Surd({prime: ONE}))


def floor(number: Number) -> fmpq:
    if not isinstance(number, Surd):
        return fmpq(number.floor())
    sign(number)  # refuses a complex number
    estimate = ZERO
    for root, value in number.parts.items():
        estimate += sign(value) * (value * value * root).floor().isqrt()
    estimate -= len(number.parts)
    while sign(number - (estimate + 1)) > 0:
        estimate += 1
    return estimate


def absolute(number: Number) -> Number:
    if isinstance(number, Surd) and number.primes[0] < 0:
        return sqrt(number * number.conjugate(-1))
    return -number if sign(number) < 0 else number


def sqrt(number: Number) -> Number:
    """The principal root."""
    if isinstance(number, Surd):
        return _denest(number)
    whole = number.p * number.q
    if whole >= 0 and whole.is_square():
        return fmpq(whole.isqrt(), number.q)
    outside, inside, rest = fmpz(1), -1 if whole < 0 else 1, abs(whole)
    # A large radicand is within reach if small primes are all that keeps it from being a square.
    for prime in _SMALL_PRIMES if 10**MAX_RADICAND_DIGITS < rest < 1 << 10_000 else ():
        while rest % (prime * prime) == 0:
            outside, rest = outside * prime, rest // (prime * prime)
        if rest % prime == 0:
            inside, rest = inside * prime, rest // prime
    if rest.is_square():
        outside, rest = outside * rest.isqrt(), fmpz(1)
    if rest > 10**MAX_RADICAND_DIGITS:
        raise LimitError(f"over the limit of {MAX_RADICAND_DIGITS} digits under a square root that is not exact")
    for factor, count in rest.factor():
        outside *= factor ** (count // 2)
        inside *= int(factor) ** (count % 2)
    return Surd({inside: fmpq(outside, number.q)})


def _denest(number: Surd) -> Number:
    """sqrt(a + b*sqrt(d)) as sqrt(x) +- sqrt(y), which exists when a^2 - d*b^2 is a square."""
    a = number.parts.get(1, ZERO)
    if len(number.parts) == 2 and a > 0 and number.primes[0] > 0:
        norm = number * (2 * a - number)
        gap = sqrt(norm) if sign(norm) > 0 else None
        if isinstance(gap, fmpq):
            return sqrt((a + gap) / 2) + sqrt((a - gap) / 2) * fmpq(sign(number - a))
    raise LimitError("a nested square root is beyond the limit of the exact numbers")


def repeated_square(base: T, exponent: int, times: Callable[[T, T], T], size: Callable[[T], int], limits: Limits) -> T:
    """base^exponent for exponent >= 1, refused as soon as its growth shows that it would be too large."""
    result, length = base, exponent.bit_length()
    if length > limits.terms // 100:
        raise LimitError(f"over the limit of {limits.terms // 100:,} binary digits in an index or an exponent")
    previous = 0
    for remaining in reversed(range(length - 1)):
        current = size(result)
        if current > 4096:  # by now a step either doubles the size, or adds to it as the powers of a polynomial do
            doubles = 2 * current > 3 * previous and (previous > 4096 or remaining == length - 2)
            steady = (current + max(0, current - previous) * remaining) * max(1, remaining // 30)
            check_size(current << min(remaining + 1, 64) if doubles else steady, limits)
        previous = current
        result = times(result, result)
        if exponent >> remaining & 1:
            result = times(result, base)
    return result


def power(base: Number, exponent: Number, limits: Limits) -> Number:
    """0^0 is 1. A half-integer exponent takes the principal square root."""
    if isinstance(exponent, Surd):
        raise LimitError("an irrational exponent is beyond the limit of the exact numbers")
    if exponent.q != 1:
        base = sqrt(base) if exponent.q == 2 else _exact_root(base, int(exponent.q))
    count = int(exponent.p)
    if count < 0:
        base, count = reciprocal(base), -count
    if count == 0:
        return ONE
    if isinstance(base, Surd):
        start: Number = base
        return repeated_square(start, count, lambda a, b: a * b, bits, limits)
    if base.height_bits() <= 1:
        return base if count % 2 else base * base
    if count * base.height_bits() > limits.bits:
        check_size(count * ((base**64).height_bits() - 1) // 64, limits)
    return base**count


def _exact_root(base: Number, degree: int) -> fmpq:
    if isinstance(base, fmpq) and base >= 0 and degree < 1000:
        root = fmpq(base.p.root(degree), base.q.root(degree))
        if root**degree == base:
            return root
    raise LimitError("a root other than a square root is beyond the limit of the exact numbers")
