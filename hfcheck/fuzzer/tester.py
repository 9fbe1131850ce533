"""One statement at one point, with a record of what has been tried."""

from dataclasses import dataclass

from hfcheck.errors import LimitError, UndefinedError
from hfcheck.exact.domains import Domain
from hfcheck.exact.evaluator import Compiled, Evaluator, Point, Value, relation_holds
from hfcheck.language import build
from hfcheck.language.terms import Statement
from hfcheck.limits import PER_POINT, SECOND_TRY, Limits

LISTED_UNDEFINED = 5
SECOND_TRIES = 3


@dataclass(frozen=True)
class Failure:
    point: Point
    link: int  # which comparison of a chain, from 0
    left: Value
    right: Value


class Tester:
    """`work` counts points and terms of sums, so that a budget gives the same result on every machine."""

    __test__ = False  # not a pytest class

    def __init__(self, statement: Statement, limits: Limits = PER_POINT) -> None:
        self.statement = statement
        self.domain = Domain(statement)
        self.evaluator = Evaluator(limits)
        self._sides, self._modulus = self._compiled(self.evaluator)
        self._second_tries = SECOND_TRIES if limits is PER_POINT else 0
        self._untested_links = set(range(len(statement.relation.ops)))
        self._outcomes: dict[tuple[int, ...], Failure | None] = {}
        self.work = 0
        self.admissible = 0
        self.passed = 0
        self.undefined: list[Point] = []
        self.why_undefined: str | None = None
        self.too_costly: list[Point] = []
        self.why_too_costly: str | None = None

    def _compiled(self, evaluator: Evaluator) -> tuple[list[Compiled], Compiled]:
        relation = self.statement.relation
        return [*map(evaluator.compile, relation.sides)], evaluator.compile(relation.modulus or build.ZERO)

    @property
    def has_evidence(self) -> bool:
        """Whether every comparison has been made at least once."""
        return not self._untested_links

    def test(self, point: Point) -> Failure | None:
        """The failure at a point, if it is admissible and both sides of a comparison are defined there."""
        key = tuple([point[name] for name in self.domain.variables])
        if key not in self._outcomes:
            self.evaluator.steps = 0
            try:
                self._outcomes[key] = self._attempt(point) if self.domain.admits(point) else None
            except LimitError as error:
                self._outcomes[key] = None
                self.too_costly.append(point)
                self.why_too_costly = self.why_too_costly or str(error)
            self.work += 1 + min(self.evaluator.steps, self.evaluator.limits.terms)
        return self._outcomes[key]

    def _attempt(self, point: Point) -> Failure | None:
        self.admissible += 1
        try:
            return self._compare(point, self._sides, self._modulus)
        except LimitError:
            if not self._second_tries or self.passed > SECOND_TRIES - self._second_tries:
                raise
        self._second_tries -= 1
        return self._compare(point, *self._compiled(Evaluator(SECOND_TRY)))

    def _compare(self, point: Point, sides: list[Compiled], modulus: Compiled) -> Failure | None:
        values = [self._value(side, point) for side in sides]
        compared = False
        for link, op in enumerate(self.statement.relation.ops):
            left, right = values[link], values[link + 1]
            if left is None or right is None:
                continue
            try:
                if not relation_holds(op, left, right, modulus(point)):
                    return Failure(point, link, left, right)
                compared = True
                self._untested_links.discard(link)
            except UndefinedError as error:
                self._note_undefined(point, error)
        self.passed += compared
        return None

    def _value(self, side: Compiled, point: Point) -> Value | None:
        try:
            value: Value = side(point)
        except UndefinedError as error:
            self._note_undefined(point, error)
            return None
        return value

    def _note_undefined(self, point: Point, error: UndefinedError) -> None:
        self.why_undefined = self.why_undefined or str(error)
        if len(self.undefined) < LISTED_UNDEFINED and point not in self.undefined:
            self.undefined.append(point)
