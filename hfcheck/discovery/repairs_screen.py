"""A few points at which thousands of candidate repairs are tried, and the count of the work that this takes."""

import random
from collections.abc import Callable, Iterator
from itertools import chain, islice, pairwise

from hfcheck.errors import LimitError, UndefinedError
from hfcheck.exact.domains import Domain, clamp
from hfcheck.exact.evaluator import Evaluator, Point, Value, relation_holds
from hfcheck.exact.matrices import ExactMatrix
from hfcheck.exact.numbers import ZERO, Number
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Call, Const, Node, Relation, Statement, Term
from hfcheck.language.traverse import children, definition_terms, definitions_used, walk
from hfcheck.limits import Limits

LIMITS = Limits(digits=2_000, terms=3_000, matrix_size=16)  # a value beyond these is left out of the screen
TYPICAL_POINTS = 7
SMALL_POINTS = 16
MAX_REJECTED = 2_000  # points of the box that are looked at to find the small ones
COMPILING = 60  # the work of building and compiling a candidate; a unit is about a microsecond
ROOTS = 8  # arithmetic with square roots is this many times slower


class Screen:
    """Points are named by their position. Typical ones come first, since small ones often agree by luck."""

    def __init__(self, statement: Statement, counterexample: Point | None) -> None:
        self.statement = statement
        self.domain = Domain(statement)
        self.evaluator = Evaluator(LIMITS)
        self.work = 0
        nodes = [statement, *(term for used in definitions_used(statement) for term in definition_terms(used))]
        self._weight = ROOTS if any(_is_root(part) for node in nodes for part in walk(node)) else 1
        self._values: dict[tuple[Term, int], Value | None] = {}
        self._sizes: dict[Node, int] = {}

        small = list(islice(filter(self.domain.surely_admits, islice(self.domain.box(), MAX_REJECTED)), SMALL_POINTS))
        self.points = _distinct([*_typical(self.domain), *reversed(small)])[:TYPICAL_POINTS]
        self.typical = range(len(self.points))
        early = len(_distinct([*self.points, *small]))
        self.points = _distinct([*self.points, *small, *([counterexample] if counterexample else [])])
        self.failing = [at for at in range(len(self.points)) if self.holds(statement.relation, at) is False]
        self.fails_early = any(at < early for at in self.failing)
        self._order = [*self.failing[:2], *(at for at in range(len(self.points)) if at not in self.failing[:2])]

    def value(self, term: Term, at: int) -> Value | None:
        """None where the term is undefined or too costly."""
        if (term, at) not in self._values:
            self._values[term, at] = self.evaluate(term, self.points[at])
        return self._values[term, at]

    def evaluate(self, term: Term, point: Point) -> Value | None:
        self.evaluator.steps = 0
        self.work += COMPILING * (term not in self._sizes)
        try:
            value: Value = self.evaluator.compile(term)(point)
            return value
        except (UndefinedError, LimitError):
            return None
        finally:
            self.work += self._weight * self._size(term) * (2 + min(self.evaluator.steps, LIMITS.terms)) // 2

    def number(self, term: Term, point: Point) -> Number | None:
        value = self.evaluate(term, point)
        return None if isinstance(value, ExactMatrix) else value

    def gap(self, relation: Relation, at: int) -> list[Number] | None:
        """Each side minus the next, with matrices entry by entry."""
        sides: list[list[Number]] = []
        for side in relation.sides:
            value = self.value(side, at)
            if value is None:
                return None
            sides.append([*chain(*value.rows())] if isinstance(value, ExactMatrix) else [value])
            self.work += 5 * len(sides[-1])
        if len({len(side) for side in sides}) > 1:
            return None
        return [a - b for left, right in pairwise(sides) for a, b in zip(left, right, strict=True)]

    def _size(self, node: Node) -> int:
        if node not in self._sizes:
            own = 3 if shape(node) else 1
            self._sizes[node] = own + sum(map(self._size, children(node)))
        return self._sizes[node]

    def holds(self, relation: Relation, at: int) -> bool | None:
        """None where it cannot be told."""
        return _holds(relation, lambda term: self.value(term, at))

    def holds_at(self, relation: Relation, point: Point) -> bool | None:
        return _holds(relation, lambda term: self.evaluate(term, point))

    def loses_points(self, relation: Relation) -> bool:
        """Whether it is undefined at a point where the claim is defined."""
        defined = (at for at in self._order if self.holds(self.statement.relation, at) is not None)
        return any(self.holds(relation, at) is None for at in defined)

    def passes(self, relation: Relation) -> bool:
        """Whether it fails nowhere, and mends the claim by being true and not by being undefined."""
        held: set[int] = set()
        for tried, at in enumerate(self._order):
            outcome = self.holds(relation, at)
            if outcome is False or (tried >= TYPICAL_POINTS and not held):
                return False
            if outcome:
                held.add(at)
        return 2 * len(held.intersection(self.failing)) >= max(1, len(self.failing)) and 2 * len(held) > len(
            self.points
        )


def _holds(relation: Relation, value: Callable[[Term], Value | None]) -> bool | None:
    sides = [*map(value, relation.sides)]
    modulus = value(relation.modulus) if relation.modulus else ZERO
    if modulus is None or any(side is None for side in sides):
        return None
    try:
        return all(relation_holds(op, sides[i], sides[i + 1], modulus) for i, op in enumerate(relation.ops))
    except UndefinedError:
        return None


def _is_root(node: Node) -> bool:
    return isinstance(node, Const) or (isinstance(node, Call) and node.name == "sqrt")


def _distinct(points: list[Point]) -> list[Point]:
    return list({tuple(sorted(point.items())): point for point in points}.values())


def _typical(domain: Domain) -> Iterator[Point]:
    """Points a little way into the domain, with unequal coordinates. They are the same for every seed."""
    generator, names = random.Random(0), domain.variables
    for attempt in range(150):
        offsets = generator.sample(range(2, max(7, len(names) + 2) + attempt // 6), len(names))
        point = {
            name: clamp(domain.nearest(name) + offset, domain.bounds[name])
            for name, offset in zip(names, offsets, strict=True)
        }
        if domain.surely_admits(point):
            yield point
