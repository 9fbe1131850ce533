"""Repairs that leave a formula alone and narrow its domain."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice, permutations

from hfcheck.discovery.repairs_screen import Screen
from hfcheck.exact.domains import linear_forms
from hfcheck.exact.evaluator import Point
from hfcheck.language import build
from hfcheck.language.terms import Condition, Relation, Statement, Var

POINTS = 250  # of the domain, smallest first, from which the shape of the failures is read
MAX_WORK = 60_000
MAX_THRESHOLD = 12  # a claim that starts later than this, counted from its domain's edge, is hardly the one meant
LEAST_SHARE = 0.75  # of the points where the claim holds, which a condition must keep
LEAST_RANGE = 8  # an upper bound must leave at least this many values, or it says next to nothing

Narrowing = tuple[float, tuple[Condition, ...]]


def narrowed(screen: Screen) -> Iterator[tuple[float, Statement]]:
    """The claim under each simple condition that leaves out the failures and little else, with a cost as for edits."""
    statement = screen.statement
    holding, failing = _outcomes(screen)
    if not failing or len(holding) < LEAST_RANGE:
        return
    for count in range(1, min(3, len(statement.integers)) + 1):
        for names in combinations(sorted(statement.integers), count):
            if all(min(point[name] for name in names) < 0 for point in failing):
                yield 0.75 + 0.1 * count, replace(statement, integers=statement.integers - set(names))
                return
    best_share = 0.0
    for cost, added in sorted(_proposals(screen, failing), key=lambda proposal: proposal[0]):
        tests = [*map(screen.evaluator.condition, added)]
        if any(all(test(point) for test in tests) for point in failing):
            continue
        share = sum(all(test(point) for test in tests) for point in holding) / len(holding)
        if share >= LEAST_SHARE and share > best_share:
            best_share = share
            kept = [old for old in statement.conditions if not any(_implies(new, old) for new in added)]
            yield cost + (1 - share) / 2, _without_needless_integers(statement, (*kept, *added))


def _outcomes(screen: Screen) -> tuple[list[Point], list[Point]]:
    """Where the claim holds, and where it fails."""
    domain, relation, stop = screen.domain, screen.statement.relation, screen.work + MAX_WORK
    known = range(len(screen.points))
    holding = [screen.points[at] for at in known if screen.holds(relation, at)]
    failing = [screen.points[at] for at in screen.failing]
    if not holding:
        return [], failing
    most = 40 if len(domain.variables) == 1 else POINTS
    for point in islice(filter(domain.surely_admits, islice(domain.box(), 20 * POINTS)), most):
        outcome = screen.holds_at(relation, point)
        if outcome is not None and point not in screen.points:
            (holding if outcome else failing).append(point)
        if screen.work > stop:
            break
    return holding, failing


def _proposals(screen: Screen, failing: list[Point]) -> Iterator[Narrowing]:
    domain = screen.domain
    names = domain.variables

    def at_least(name: str, bound: int) -> Relation:
        return build.compare(Var(name), ">=", bound)

    for name in names:
        edge, values = domain.nearest(name), [point[name] for point in failing]
        if max(values) < edge + MAX_THRESHOLD and max(values) != -1:
            yield 1.6 if max(values) + 1 == domain.bounds[name][1] else 0.85, (at_least(name, max(values) + 1),)
        if min(values) >= edge + LEAST_RANGE:
            yield 1.9, (build.compare(Var(name), "<=", min(values) - 1),)
        if len(set(values)) == 1 and values[0] != domain.bounds[name][0]:
            yield 1.0, (build.compare(Var(name), "!=", values[0]),)
        for modulus, cost in ((2, 1.5), (3, 1.9), (4, 2.0)):
            residue = build.call("mod", Var(name), modulus)
            failed = {value % modulus for value in values}
            if len(failed) == modulus - 1:
                yield cost, (build.compare(residue, "=", min(set(range(modulus)) - failed)),)
            elif len(failed) == 1:
                yield cost, (build.compare(residue, "!=", min(failed)),)
    for name, other in permutations(names, 2):
        for slope in (1, 2):
            excess = max(point[name] - slope * point[other] for point in failing) + 1
            if abs(excess) <= 3:
                bound = build.add(build.mul(slope, Var(other)), excess)
                yield 0.85 + 0.1 * slope + 0.03 * abs(excess), (build.compare(Var(name), ">=", bound),)
        for step in (1, 2):
            first = at_least(name, domain.nearest(name) + step)
            rest = [point for point in failing if point[name] >= domain.nearest(name) + step]
            if not rest or len(rest) == len(failing):
                continue
            if (bound_value := max(point[other] for point in rest) + 1) <= domain.nearest(other) + 3 and name < other:
                yield 1.25, (first, at_least(other, bound_value))
            if abs(excess := max(point[other] - point[name] for point in rest) + 1) <= 2:
                yield 1.28, (first, build.compare(Var(other), ">=", build.add(Var(name), excess)))


def _implies(new: Condition, old: Condition) -> bool:
    """Whether each bound of the old condition is a weaker form of one of the new."""
    ours, theirs = linear_forms(new), linear_forms(old)
    if not ours or not theirs:
        return False
    return all(any((gap := form - own).is_constant and gap.constant >= 0 for own in ours) for form in theirs)


def _without_needless_integers(statement: Statement, conditions: tuple[Condition, ...]) -> Statement:
    candidate = replace(statement, conditions=conditions)
    forms = [form for condition in conditions for form in linear_forms(condition) or ()]
    natural = {
        name
        for name in statement.integers
        if any(form.variables == {name} and form.slope(name) > 0 >= form.constant for form in forms)
    }
    return replace(candidate, integers=statement.integers - natural)
