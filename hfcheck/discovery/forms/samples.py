"""The values of terms at a list of points, and the choice of those points for a target."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import islice
from random import Random

from hfcheck.discovery.forms.residues import PRIME, Vector, residue, times
from hfcheck.errors import InputError, LimitError, UndefinedError
from hfcheck.exact.domains import Domain
from hfcheck.exact.evaluator import Compiled, Evaluator, Point
from hfcheck.exact.numbers import Number, parts_of
from hfcheck.language import build
from hfcheck.language.polynomials import Monomial, polynomial
from hfcheck.language.terms import Big, Call, Condition, Node, Statement, Term, Var
from hfcheck.language.traverse import free_variables, walk
from hfcheck.limits import PER_POINT

NO_VALUE = (UndefinedError, LimitError)
MARGIN = 3  # sample points keep this far from the edge of the domain, where closed forms often fail
MAX_FAILURES = 60  # points without a value that one sample may pass over


class Values(Evaluator):
    """An evaluator that remembers sums, so that a nested one costs no more than a plain one."""

    def __init__(self) -> None:
        super().__init__(PER_POINT)
        self._sums: dict[Term, dict[tuple[int, ...], Number]] = {}

    def compile(self, term: Term) -> Compiled:
        function = super().compile(term)
        if not isinstance(term, Big):
            return function
        memory, names = self._sums.setdefault(term, {}), free_variables(term)

        def remembered(point: Point) -> Number:
            key = tuple([point[name] for name in names])
            if key not in memory:
                memory[key] = function(point)
            return memory[key]

        return remembered

    def at(self, term: Term, point: Point) -> Number:
        self.steps = 0
        value: Number = self.compile(term)(point)
        return value

    def attempt(self, term: Term, point: Point) -> Number | None:
        try:
            return self.at(term, point)
        except NO_VALUE:
            return None


class Sample:
    """Points, at which each term has a vector of residues, or None if it lacks a value at one of them."""

    def __init__(self, points: Sequence[Point], values: Values | None = None) -> None:
        self.points = list(points)
        self.values = values or Values()
        self._vectors: dict[Term, Vector | None] = {}

    def __len__(self) -> int:
        return len(self.points)

    def vector(self, term: Term) -> Vector | None:
        if term not in self._vectors:
            try:
                self._vectors[term] = self._evaluate(term)
            except NO_VALUE:
                self._vectors[term] = None
        return self._vectors[term]

    def _evaluate(self, term: Term) -> Vector:
        if isinstance(term, Call) and term.name in _INTEGER_VALUED:
            with suppress(UndefinedError):  # binomial(1/2,n) takes the slow road
                arguments = [map(self.values.index(argument), self.points) for argument in term.args]
                return [_call_residue(term.name, args) for args in zip(*arguments, strict=True)]
        return [residue(self.values.at(term, point), place) for place, point in enumerate(self.points)]

    def column(self, monomial: Monomial) -> Vector | None:
        product = None
        for atom in monomial:
            vector = self.vector(atom)
            if vector is None:
                return None
            product = vector if product is None else times(product, vector)
        return [1] * len(self) if product is None else product

    def columns(self, monomials: Iterable[Monomial]) -> dict[Monomial, Vector]:
        """The columns that exist and are not zero."""
        pairs = ((monomial, self.column(monomial)) for monomial in dict.fromkeys(monomials))
        return {monomial: column for monomial, column in pairs if column and any(column)}

    def combined(self, combination: dict[Monomial, int]) -> Vector | None:
        total = [0] * len(self)
        for monomial, weight in combination.items():
            column = self.column(monomial)
            if column is None:
                return None
            total = [(a + weight * b) % PRIME for a, b in zip(total, column, strict=True)]
        return total


_INTEGER_VALUED = frozenset({"F", "L", "HF", "HL", "pell", "pell_lucas", "tribonacci", "perrin", "binomial"})


@lru_cache(maxsize=200_000)
def _call_residue(name: str, args: tuple[int, ...]) -> int:
    names = "xy"[: len(args)]
    return residue(_compiled_call(name, names)(dict(zip(names, args, strict=True))))


@lru_cache
def _compiled_call(name: str, variables: str) -> Callable[[Point], Number]:
    return Evaluator(PER_POINT).compile(Call(name, tuple(map(Var, variables))))


@lru_cache(maxsize=32)
def _shared_sample(variables: tuple[str, ...], points: tuple[tuple[int, ...], ...]) -> Sample:
    """Targets with the same domain get the same points, and so share the vectors of their candidate terms."""
    return Sample([dict(zip(variables, point, strict=True)) for point in points])


class Target:
    """A term whose closed form is wanted, on a domain."""

    def __init__(self, term: Term, conditions: Sequence[Condition] = (), integers: frozenset[str] = frozenset()):
        self.term, self.conditions, self.integers = term, tuple(conditions), integers
        self.domain = Domain(self.equation(term))
        self.variables = sorted(free_variables(term))
        self.values = Values()
        self._found: list[tuple[Point, Number]] = []
        self._source = self._valued_points()

    def equation(self, form: Term, extra: Sequence[Condition] = ()) -> Statement:
        return Statement(build.compare(self.term, "=", form), (*self.conditions, *extra), self.integers)

    def changed(self, term: Term) -> "Target":
        """Another term on the same domain."""
        return Target(term, self.conditions, self.integers)

    def require_values(self) -> None:
        """Raise the reason, if the term has a value nowhere that was tried."""
        if next(self._valued_points(), None) is None:
            point = next(inner_points(self.interior), None)
            if point is None:
                raise InputError("no point satisfies the conditions", hint="variables are >= 0 unless `in Z`")
            self.values.at(self.term, point)

    def value(self, point: Point) -> Number | None:
        return self.values.attempt(self.term, point)

    @cached_property
    def interior(self) -> Domain:
        return Domain(self.equation(self.term, nonempty_ranges(self.term)))

    @cached_property
    def radicals(self) -> list[Monomial]:
        """1, and the square roots in the target's values, which its coefficients may then have."""
        roots = {root for _, value in islice(self._valued_points(), 3) for root in parts_of(value)}
        return [(), *((build.call("sqrt", root),) for root in sorted(roots - {1}))]

    def sample(self, count: int) -> tuple[Sample, Vector]:
        """Up to `count` points and the target's residues there. A larger sample begins with the smaller ones."""
        self._found += islice(self._source, max(0, count - len(self._found)))
        chosen = self._found[:count]
        sample = _shared_sample(tuple(self.domain.variables), tuple(tuple(point.values()) for point, _ in chosen))
        return sample, [residue(value, place) for place, (_, value) in enumerate(chosen)]

    def _valued_points(self) -> Iterator[tuple[Point, Number]]:
        failures = 0
        for point in inner_points(self.interior):
            value = self.value(point)
            failures += value is None
            if failures > MAX_FAILURES + len(self._found):
                return
            if value is not None:
                yield point, value


def nonempty_ranges(node: Node) -> list[Condition]:
    """That the sums between two variable limits are not empty, which their closed forms tend to need."""
    sums = [part for part in walk(node) if isinstance(part, Big) and free_variables(part.low)]
    spans = [(part, polynomial(part.high) - polynomial(part.low)) for part in sums]
    return [
        build.compare(part.high, ">=", part.low)
        for part, span in spans
        if span.variables <= free_variables(node) and min(map(span.slope, span.variables), default=0) < 0
    ]


def inner_points(domain: Domain) -> Iterator[Point]:
    """Distinct admissible points, small at first, scattered so that no accidental relation holds among them."""
    corner = {name: _first_inner(domain, name) for name in domain.variables}
    random, seen = Random(0), set()
    for attempt in range(3000 if corner else 1):
        if len(corner) == 1:
            steps = [attempt]
        else:
            reach = 8 + int(2 * attempt ** (1 / max(len(corner), 1)))
            steps = [int(random.random() * reach) for _ in corner]
        point = {
            name: _within(domain, name, low, step) for (name, low), step in zip(corner.items(), steps, strict=True)
        }
        if (key := tuple(point.values())) not in seen and domain.surely_admits(point):
            yield point
        seen.add(key)


def _first_inner(domain: Domain, name: str) -> int:
    low, high = domain.bounds[name]
    return domain.nearest(name) + (MARGIN if high is None else 0) if low is None or high is None else low


def _within(domain: Domain, name: str, start: int, step: int) -> int:
    low, high = domain.bounds[name]
    if high is None:
        return start + step
    return high - step if low is None else start + step % max(high - low + 1, 1)
