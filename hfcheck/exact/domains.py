"""The points that a statement ranges over."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import cast

from flint import fmpq

from hfcheck.errors import LimitError, UndefinedError
from hfcheck.exact.evaluator import Evaluator, Point, evaluate
from hfcheck.exact.numbers import to_term
from hfcheck.language.polynomials import Polynomial, polynomial
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Condition, Relation, Statement, Term
from hfcheck.language.traverse import N, free_variables, map_children
from hfcheck.limits import PER_POINT

Bounds = tuple[int | None, int | None]

PROPAGATION_ROUNDS = 8


def norm(point: Point) -> int:
    """The size by which counterexamples are ordered."""
    return sum(map(abs, point.values()))


def with_constants_folded(node: N) -> N:
    """The node with a number in place of each rational part without variables, such as 10^30 or F(50)."""
    if isinstance(node, Term) and not free_variables(node) and not shape(node):
        with suppress(LimitError, UndefinedError):
            if isinstance(value := evaluate(node, limits=PER_POINT), fmpq):
                return cast(N, to_term(value))
        return node
    folded: N = map_children(node, with_constants_folded)
    return folded


def linear_forms(condition: Condition) -> list[Polynomial] | None:
    """Forms with integer coefficients that are all >= 0 exactly where the condition holds, if there are such."""
    if not isinstance(condition, Relation) or condition.modulus is not None or shape(condition.sides[0]):
        return None
    forms = []
    for link in condition.links():
        gap = polynomial(link.sides[0]) - polynomial(link.sides[1])
        if not gap.is_linear and not all(map(free_variables, gap.atoms)):
            gap = polynomial(with_constants_folded(gap.term()))
        if not gap.is_linear or link.ops == ("!=",):
            return None
        gap *= gap.denominator
        forms += {"=": [gap, -gap], ">=": [gap], ">": [gap - 1], "<=": [-gap], "<": [-gap - 1]}[link.ops[0]]
    return forms


class Domain:
    """`bounds` is a box around the admissible points, and `admits` tells which points of it they are."""

    def __init__(self, statement: Statement) -> None:
        self.variables = sorted(free_variables(statement))
        self._evaluator = Evaluator(PER_POINT)
        self._conditions = [*map(self._evaluator.condition, statement.conditions)]
        self.forms = [form for condition in statement.conditions for form in linear_forms(condition) or ()]
        self.bounds: dict[str, Bounds] = {v: (None if v in statement.integers else 0, None) for v in self.variables}
        for _ in range(PROPAGATION_ROUNDS if self.forms else 0):
            for form in self.forms:
                for name in form.variables:
                    self.bounds[name] = self.narrowed(name, form, self.bounds)

    @staticmethod
    def narrowed(name: str, form: Polynomial, bounds: dict[str, Bounds]) -> Bounds:
        """The bounds of one variable, given form >= 0 and the bounds of the others."""
        low, high = bounds[name]
        most = form.constant
        for other in form.variables - {name}:
            extreme = bounds[other][form.slope(other) > 0]
            if extreme is None:
                return low, high
            most += form.slope(other) * extreme
        slope = form.slope(name)
        if slope > 0:
            least = -int(most // slope)
            return least if low is None else max(low, least), high
        greatest = int(most // -slope)
        return low, greatest if high is None else min(high, greatest)

    def admits(self, point: Point) -> bool:
        """Raises LimitError if a condition is too costly to decide."""
        for name, (low, high) in self.bounds.items():
            if (low is not None and point[name] < low) or (high is not None and point[name] > high):
                return False
        self._evaluator.steps = 0
        try:
            return not self._conditions or all(condition(point) for condition in self._conditions)
        except UndefinedError:
            return False

    def surely_admits(self, point: Point) -> bool:
        try:
            return self.admits(point)
        except LimitError:
            return False

    def nearest(self, name: str) -> int:
        """The value of a variable in the box that is closest to 0."""
        return clamp(0, self.bounds[name])

    def box(self) -> Iterator[Point]:
        """The points of the box by increasing norm; it ends if the box is finite."""
        if any(low is not None and high is not None and low > high for low, high in self.bounds.values()):
            return
        rings: list[list[list[int]]] = [[] for _ in self.variables]
        for excess in count():
            for name, ring in zip(self.variables, rings, strict=True):
                size = abs(self.nearest(name)) + excess
                if values := [value for value in dict.fromkeys((size, -size)) if _within(value, self.bounds[name])]:
                    ring.append(values)
            point = None
            for point in _shell(rings, excess, sum(len(ring) - 1 for ring in rings)):
                yield dict(zip(self.variables, point, strict=True))
            if point is None:
                return


def _shell(rings: list[list[list[int]]], excess: int, most: int) -> Iterator[tuple[int, ...]]:
    """The tuples of a total excess, where rings[i][e] has the values of variable i that have excess e.

    `most` is the largest total that the rings allow.
    """
    if not rings:
        yield from [()] if excess == 0 else []
    elif len(rings) == 1:
        yield from [(value,) for values in rings[0][excess : excess + 1] for value in values]
    else:
        rest, most = rings[1:], most - len(rings[0]) + 1
        for own in range(max(0, excess - most), min(excess + 1, len(rings[0]))):
            for value in rings[0][own]:
                for others in _shell(rest, excess - own, most):
                    yield value, *others


def clamp(value: int, bounds: Bounds) -> int:
    low, high = bounds
    value = value if low is None else max(value, low)
    return value if high is None else min(value, high)


def _within(value: int, bounds: Bounds) -> bool:
    low, high = bounds
    return (low is None or low <= value) and (high is None or value <= high)
