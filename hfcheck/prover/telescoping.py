"""Creative telescoping: polynomials p and a term G with p0*f0 + p1*f1 + ... = G(k+1) - G(k).

This is Zeilberger's method, widened to summands with recurrent and hyperfibonacci factors by undetermined
coefficients. It only proposes; the rules check.
"""

from collections import defaultdict
from dataclasses import dataclass
from math import lcm

from flint import fmpq_mpoly

from hfcheck.exact.numbers import to_term
from hfcheck.language import build
from hfcheck.language.polynomials import tidy
from hfcheck.language.terms import Call, Term, Var
from hfcheck.language.traverse import free_variables, substitute
from hfcheck.prover.algebra import Kind, Ratio
from hfcheck.prover.linear_systems import dependence
from hfcheck.prover.normal_form import NormalForm

MAX_MONOMIALS = 48  # in an antidifference, for each product of factorials
MAX_DEGREE = 40  # of an antidifference; beyond it the coefficients grow faster than the work that is counted
MAX_FACTORED = 400  # terms of a polynomial; FLINT may not finish factoring a longer one
MAX_DISTANCE = 24  # between factors that are shifts of each other

Monomial = tuple[tuple[int, int], ...]  # places of generators with their powers, which may be negative
Family = tuple[int, Monomial]  # the degree in hyperfibonacci numbers, and the factorials


@dataclass(frozen=True)
class Telescoper:
    coefficients: tuple[Term, ...]
    antidifference: Term


class _NoAntidifference(Exception):
    """The summand is not of a shape for which one is sought."""


class Telescoping:
    def __init__(self, normal: NormalForm, var: str) -> None:
        self.normal, self.ring, self.var = normal, normal.ring, var
        self.k = normal(Var(var))
        self.place = self.k.top.degrees().index(1)

    def find(self, summands: list[Term], with_antidifference: bool) -> Telescoper | None:
        """The last summand has a coefficient that is not zero."""
        self.normal.by_steps = with_antidifference
        ring, values = self.ring, [*map(self.normal, summands)]
        try:
            basis = self._basis(values) if with_antidifference else []
        except _NoAntidifference:
            return None
        scalars = [place for place in self._places(Kind.VARIABLE) if place != self.place]
        solution = dependence(ring, [*(-difference for _, difference in basis), *values], scalars)
        if solution is None:
            return None
        scale = ring.common_multiple(value.bottom for value in solution[len(basis) :])
        tops = [(value * ring.whole(scale)).top for value in solution[len(basis) :]]
        whole = ring.whole(scale) * _common_denominator(tops)
        weights = [value * whole for value in solution]
        total = ring.total(weight * element for weight, (element, _) in zip(weights, basis, strict=False) if weight)
        return Telescoper(tuple(self._factored(weight.top) for weight in weights[len(basis) :]), self._term(total))

    def _places(self, kind: Kind) -> list[int]:
        return [place for place, generator in self.ring.generators.items() if generator.kind is kind]

    def _pieces(self, value: Ratio) -> dict[Monomial, Ratio]:
        """The value as monomials in the generators other than variables, with their coefficients."""
        variables = self._places(Kind.VARIABLE)
        (below, bottom), *others = self.ring.collect(value.bottom, variables).items()
        if others:
            raise _NoAntidifference
        pieces = {}
        for powers, top in self.ring.collect(value.top, variables).items():
            monomial = tuple((i, int(a - b)) for i, (a, b) in enumerate(zip(powers, below, strict=True)) if a != b)
            pieces[monomial] = self.ring.quotient(top, bottom)
        return pieces

    def _part(self, monomial: Monomial, kind: Kind) -> Monomial:
        return tuple(item for item in monomial if self.ring.generators[item[0]].kind is kind)

    def _family(self, monomial: Monomial) -> Family:
        return sum(power for _, power in self._part(monomial, Kind.GENERATION)), self._part(monomial, Kind.GAMMA)

    def _value(self, monomial: Monomial, step: int = 0) -> Ratio:
        """A monomial's value at k + step."""
        shift = {self.var: build.add(Var(self.var), step)}
        terms = [(self.ring.generators[place].term, power) for place, power in monomial]
        return self.ring.product(self.normal(substitute(term, shift)) ** power for term, power in terms)

    def _shift(self, polynomial: fmpq_mpoly, step: int) -> fmpq_mpoly:
        """For a polynomial in the variables."""
        generators = list(self.ring.polynomials.gens())
        generators[self.place] += step
        return polynomial.compose(*generators)

    def _degree(self, polynomial: fmpq_mpoly) -> int:
        return int(polynomial.degrees()[self.place])

    def _basis(self, values: list[Ratio]) -> list[tuple[Ratio, Ratio]]:
        """Terms of which an antidifference would be a combination, each with its difference."""
        waiting: dict[Family, list[tuple[Monomial, Ratio]]] = defaultdict(list)

        def note(value: Ratio, below: int | None = None) -> None:
            for monomial, coefficient in self._pieces(value).items():
                if below is None or self._family(monomial)[0] < below:
                    waiting[self._family(monomial)].append((monomial, coefficient))

        for value in values:
            note(value)
        basis = []
        while waiting:  # the difference of a hyperfibonacci number has binomials in it, which come later
            family = max(waiting)
            found = self._family_basis(family, waiting.pop(family))
            for _, difference in found if family[0] else ():
                note(difference, family[0])
            basis += found
        return basis

    def _family_basis(self, family: Family, pieces: list[tuple[Monomial, Ratio]]) -> list[tuple[Ratio, Ratio]]:
        ring, gammas = self.ring, family[1]
        bottom = ring.common_multiple(coefficient.bottom for _, coefficient in pieces)
        degree = max(self._degree(c.top) + self._degree(bottom) - self._degree(c.bottom) for _, c in pieces)
        # Gosper's form: the ratio of neighbouring terms is a/b * c(k+1)/c(k), with no factor of a ahead of one of b.
        ratio = self._value(gammas, 1) / self._value(gammas) * ring.quotient(bottom, self._shift(bottom, 1))
        a, b, c = ratio.top, ratio.bottom, ring.unit
        for distance in range(1, MAX_DISTANCE if self._degree(a) and self._degree(b) else 0):
            if self._degree(common := a.gcd(self._shift(b, distance))):
                a, b = a / common, b / self._shift(common, -distance)
                for step in range(1, distance + 1):
                    c *= self._shift(common, -step)
        degree += self._degree(c) - max(self._degree(a), self._degree(b)) + 1
        degree = max(degree, self._resonant_degree(a, self._shift(b, -1)))
        if degree > MAX_DEGREE:
            raise _NoAntidifference
        now, then = (ring.quotient(self._shift(b, i - 1), self._shift(bottom * c, i)) for i in (0, 1))
        basis = []
        for monomial in self._closure(family, [monomial for monomial, _ in pieces]):
            element, following = now * self._value(monomial), then * self._value(monomial, 1)
            for _ in range(degree + 1):
                self.normal.context.spend(5)
                basis.append((element, following - element))
                element, following = element * self.k, following * (self.k + ring.one)
        return basis

    def _resonant_degree(self, a: fmpq_mpoly, b: fmpq_mpoly) -> int:
        """The degree of x, if there is one, at which the two leading terms of a*x(k+1) - b*x(k) may cancel."""
        degree = self._degree(a)
        if not degree or degree != self._degree(b):
            return 0
        for _ in range(degree - 1):
            a, b = a.derivative(self.place), b.derivative(self.place)
        gap = (
            self.ring.quotient(b, b.derivative(self.place)) - self.ring.quotient(a, a.derivative(self.place))
        ) * degree
        is_number = gap and gap.top.is_constant() and gap.bottom.is_one()
        return min(max(int(gap.top.leading_coefficient().floor()), 0), MAX_DISTANCE) if is_number else 0

    def _closure(self, family: Family, monomials: list[Monomial]) -> list[Monomial]:
        """The monomials with those of the same family that shifting brings in."""
        found = list(dict.fromkeys(monomials))
        if any(self.var in free_variables(term) for term in self.normal.opaque):
            return found
        for monomial in found:
            found += [m for m in self._pieces(self._value(monomial, 1)) if self._family(m) == family and m not in found]
            if len(found) > MAX_MONOMIALS:
                raise _NoAntidifference
        return found

    def _term(self, value: Ratio) -> Term:
        ring, families = self.ring, defaultdict[Monomial, Ratio](lambda: self.ring.zero)
        for monomial, coefficient in self._pieces(value).items() if value else ():
            gammas = self._part(monomial, Kind.GAMMA)
            families[gammas] += coefficient * self._value(tuple(item for item in monomial if item not in gammas))
        parts = []
        for gammas, rest in families.items():
            factorials = []
            for place, power in sorted(gammas, key=lambda item: item[1]):
                for _ in range(abs(power)):
                    factorial, rest = self._absorb(ring.generators[place].term, power > 0, rest)
                    factorials.append(factorial)
            parts.append(build.div(build.mul(self._factored(rest.top), *factorials), self._factored(rest.bottom)))
        return build.add(*parts)

    def _absorb(self, factorial: Term, is_above: bool, rest: Ratio) -> tuple[Term, Ratio]:
        """Moves linear factors into a factorial, so that what looks like a pole is none."""
        assert isinstance(factorial, Call)
        argument = factorial.args[0]

        def factor(step: int) -> Ratio:
            return self.normal(build.add(argument, step))

        def divides(step: int, polynomial: fmpq_mpoly) -> bool:
            return bool((polynomial % factor(step).top).is_zero())

        shift = 0
        if not is_above:
            shift = max((step for step in range(1, MAX_DISTANCE) if divides(step, rest.bottom)), default=0)
            rest *= self.ring.product(map(factor, range(1, shift + 1)))
            return build.call("inverse_factorial", tidy(build.add(argument, shift))), rest
        while divides(shift + 1, rest.top):
            rest, shift = rest / factor(shift + 1), shift + 1
        while shift <= 0 and divides(shift, rest.bottom):
            rest, shift = rest * factor(shift), shift - 1
        return build.call("factorial", tidy(build.add(argument, shift))), rest

    def _factored(self, polynomial: fmpq_mpoly) -> Term:
        if polynomial.is_zero():
            return build.ZERO
        if len(polynomial) > MAX_FACTORED:
            return self.ring.term(polynomial)
        content, factors = polynomial.factor()
        parts = [build.power(self.ring.term(factor), int(count)) for factor, count in factors]
        return build.mul(to_term(content), *parts)


def _common_denominator(polynomials: list[fmpq_mpoly]) -> int:
    return lcm(*(int(value.q) for polynomial in polynomials for value in polynomial.coeffs()))
