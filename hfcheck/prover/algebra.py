"""Quotients of polynomials in generators that are bound by a few relations."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass
from enum import Enum, auto

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from hfcheck.exact.numbers import to_term
from hfcheck.language import build
from hfcheck.language.terms import Term
from hfcheck.prover.context import Context, Stuck, TooLarge

MAX_PRODUCT = 20_000_000  # pairs of monomials in one multiplication
PAIRS_PER_UNIT_OF_WORK = 500


class RingFull(Stuck):
    """There are more generators than the ring was made for."""


class Kind(Enum):
    VARIABLE = auto()
    GAMMA = auto()  # the gamma function of a linear form; `term` is the factorial of one less
    GENERATION = auto()
    POWER = auto()  # never zero
    OTHER = auto()


@dataclass(frozen=True)
class Generator:
    term: Term
    kind: Kind


class Ring:
    """A new generator comes first in the order of monomials, so its relation rewrites it in terms of older ones."""

    def __init__(self, size: int, context: Context) -> None:
        self.size, self.context = size, context
        self.polynomials = fmpq_mpoly_ctx.get(("g", size), "lex")
        self.generators: dict[int, Generator] = {}
        self.relations: list[fmpq_mpoly] = []
        self._known: dict[Hashable, Ratio] = {}
        self.unit = self.polynomials.constant(1)
        self.zero, self.one = self.number(0), self.number(1)

    def number(self, value: int | fmpq) -> Ratio:
        return Ratio(self, self.polynomials.constant(value), self.unit)

    def whole(self, polynomial: fmpq_mpoly) -> Ratio:
        return Ratio(self, polynomial, self.unit)

    def generator(self, key: Hashable, term: Term, kind: Kind = Kind.OTHER, square: Ratio | None = None) -> Ratio:
        if key not in self._known:
            place = self.size - 1 - len(self.generators)
            if place < 0:
                raise RingFull("the expression has too many different parts")
            self.generators[place] = Generator(term, kind)
            new = self._known[key] = self.whole(self.polynomials.gen(place))
            if square is not None:
                self.relations.append(new.top**2 * square.bottom - square.top)
        return self._known[key]

    def times(self, left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
        pairs = len(left) * len(right)
        if pairs > MAX_PRODUCT:
            raise TooLarge
        self.context.spend(pairs // PAIRS_PER_UNIT_OF_WORK)
        return left * right

    def reduced(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        for relation in reversed(self.relations):
            polynomial %= relation
        return polynomial

    def quotient(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Ratio:
        if bottom.is_one():
            return Ratio(self, top, bottom)
        if bottom.is_zero():
            raise Stuck("a denominator is zero")
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return Ratio(self, top / common, bottom / common)

    def total(self, parts: Iterable[Ratio]) -> Ratio:
        return sum(parts, self.zero)

    def product(self, parts: Iterable[Ratio]) -> Ratio:
        result = self.one
        for part in parts:
            result *= part
        return result

    def common_multiple(self, polynomials: Iterable[fmpq_mpoly]) -> fmpq_mpoly:
        result = self.unit
        for polynomial in polynomials:
            result = self.times(result, polynomial / polynomial.gcd(result))
        return result

    def collect(self, polynomial: fmpq_mpoly, places: Collection[int]) -> dict[tuple[int, ...], fmpq_mpoly]:
        """The coefficients, polynomials in the generators at `places`, of each monomial in the others."""
        self.context.spend(len(polynomial) // 3)
        found: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
        for powers, value in polynomial.terms():
            key, own = list(powers), [0] * len(powers)
            for place in places:
                key[place], own[place] = 0, powers[place]
            found.setdefault(tuple(key), {})[tuple(own)] = value
        return {key: self.polynomials.from_dict(terms) for key, terms in found.items()}

    def term(self, polynomial: fmpq_mpoly) -> Term:
        monomials = [
            build.mul(
                to_term(value), *(build.power(self.generators[i].term, int(e)) for i, e in enumerate(powers) if e)
            )
            for powers, value in polynomial.terms()
        ]
        return build.add(*monomials)


@dataclass(slots=True)
class Ratio:
    """Wherever the term that it stands for is defined, `bottom` is not zero."""

    ring: Ring
    top: fmpq_mpoly
    bottom: fmpq_mpoly

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __neg__(self) -> Ratio:
        return Ratio(self.ring, -self.top, self.bottom)

    def __add__(self, other: Ratio) -> Ratio:
        ring = self.ring
        if not self or not other:
            return self or other
        if self.bottom == other.bottom:
            return ring.quotient(self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        top = ring.times(self.top, theirs) + ring.times(other.top, mine)
        return ring.quotient(ring.reduced(top), ring.reduced(ring.times(self.bottom, theirs)))

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio | fmpq | int) -> Ratio:
        ring = self.ring
        if not isinstance(other, Ratio):
            return Ratio(ring, self.top * other, self.bottom) if other else ring.zero
        if self.top.is_constant() or other.top.is_constant():
            top = self.top * other.top
        else:
            top = ring.reduced(ring.times(self.top, other.top))
        if self.bottom.is_one() and other.bottom.is_one():
            return Ratio(ring, top, self.bottom)
        return ring.quotient(top, ring.reduced(ring.times(self.bottom, other.bottom)))

    def __truediv__(self, other: Ratio) -> Ratio:
        return self * other**-1

    def __pow__(self, exponent: int) -> Ratio:
        if exponent < 0:
            return self.ring.quotient(self.bottom, self.top) ** -exponent
        if exponent <= 1:
            return self if exponent else self.ring.one
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half
