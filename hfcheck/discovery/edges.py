"""The conditions that a guessed equation needs, because it fails near the edge of its domain."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice

from hfcheck.discovery.forms.samples import Values, nonempty_ranges
from hfcheck.errors import LimitError, UndefinedError
from hfcheck.exact.domains import Domain
from hfcheck.exact.evaluator import Point
from hfcheck.language import build
from hfcheck.language.terms import Condition, Div, Statement, Term, Var
from hfcheck.language.traverse import free_variables, walk

EDGE_POINTS = 25  # for each variable
MAX_LOWER_BOUND = 7


def settled(statement: Statement, may_narrow: bool = True, values: Values | None = None) -> Statement | None:
    """The equation under the lightest conditions that give the right side the left side's value at small points."""
    domain, values, (left, right) = Domain(statement), values or Values(), statement.relation.sides
    count = EDGE_POINTS * len(domain.variables) + 1
    points = list(islice(filter(domain.surely_admits, islice(domain.box(), 20 * count)), count))
    failing = [point for point in points if _fails(values, left, right, point)]
    if not failing:
        return statement
    for extra in _narrowings(statement, domain.variables) if may_narrow else ():
        narrower = replace(statement, conditions=(*statement.conditions, *extra))
        admits = Domain(narrower).surely_admits
        if not any(map(admits, failing)) and any(map(admits, points)):
            return narrower
    return None


def _fails(values: Values, left: Term, right: Term, point: Point) -> bool:
    value = values.attempt(left, point)
    try:
        return value is not None and value != values.at(right, point)
    except UndefinedError:
        return True
    except LimitError:
        return False


def _narrowings(statement: Statement, names: Sequence[str]) -> Iterator[Sequence[Condition]]:
    variables, ranges = [*map(Var, names)], nonempty_ranges(statement)
    positive: list[Condition] = [build.compare(var, ">=", 1) for var in variables]
    simple = [*positive, *ranges, *(build.compare(var, "!=", 1) for var in variables)]
    divisors = [part.denominator for part in walk(statement.relation.sides[1]) if isinstance(part, Div)]
    simple += [build.compare(divisor, "!=", 0) for divisor in divisors if len(free_variables(divisor)) > 1]
    simple += [build.compare(a, ">=", b) for a in variables for b in variables if a != b]
    simple += [build.compare(var, ">=", 2) for var in variables]
    yield from (chosen for count in (1, 2) for chosen in combinations(simple, count))
    yield from ([build.compare(var, ">=", low)] for low in range(3, MAX_LOWER_BOUND + 1) for var in variables)
    yield [*ranges, *positive]
