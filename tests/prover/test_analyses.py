"""What the prover concludes about random terms and regions, against their values."""

import random
from contextlib import suppress
from itertools import product

import pytest
from flint import fmpq, fmpq_mat
from random_claims import Claims

from hfcheck.errors import LimitError, UndefinedError
from hfcheck.exact import numbers
from hfcheck.exact.evaluator import Evaluator
from hfcheck.language.claims import read_claims
from hfcheck.language.shapes import shape
from hfcheck.limits import PER_POINT
from hfcheck.prover import estimates, regions
from hfcheck.prover.context import Nowhere, Stuck
from hfcheck.prover.goals import goals_of
from hfcheck.prover.induction import recurrence_order
from hfcheck.prover.normal_form import with_normal_form
from hfcheck.prover.regions import Linear
from hfcheck.prover.simplifier import simplify
from hfcheck.prover.totality import require_total


def values(term, points):
    """Pairs of a point and the value there, which is None where it is undefined."""
    evaluator = Evaluator(PER_POINT)
    function = evaluator.compile(term)
    for point in points:
        evaluator.steps = 0
        try:
            yield point, function(point)
        except UndefinedError:
            yield point, None
        except LimitError:
            continue


@pytest.fixture(scope="module")
def samples():
    """The left sides of random claims as goals, each with its values on a box."""
    found = []
    for seed in range(10**6, 10**6 + 350):
        statement = list(read_claims(Claims(seed).text()))[-1].statement
        for goal in [] if shape(statement.relation.sides[0]) else goals_of(statement, {})[:1]:
            goal = goal.about(getattr(goal.term, "terms", (goal.term,))[0])
            names = sorted(goal.context().names)
            box = (dict(zip(names, point, strict=True)) for point in product(range(-3, 6), repeat=len(names)))
            found.append((goal, list(values(goal.term, (p for p in box if regions.contains(goal.region, p))))))
    return found


def test_simplifying_keeps_every_value(samples):
    changed = 0
    for goal, known in samples:
        defined = [(point, value) for point, value in known if value is not None]
        try:
            simpler = simplify(goal.term, goal.context())
        except Nowhere:
            assert not defined, goal
        except Stuck:
            continue
        else:
            changed += simpler != goal.term
            assert list(values(simpler, [point for point, _ in defined])) == defined, goal
    assert changed > 50


def test_normal_form_has_the_value_of_its_term(samples):
    def as_term(goal, normal):
        value = normal(goal.term)
        return normal.ring.term(value.top), normal.ring.term(value.bottom)

    compared = 0
    for goal, known in samples:
        with suppress(Stuck):
            top, bottom = with_normal_form(goal.context(), lambda normal, goal=goal: as_term(goal, normal))
            for point, value in known[-4:]:
                parts = [part for side in (top, bottom) for _, part in values(side, [point]) if part is not None]
                if value is not None and len(parts) == 2:
                    compared += 1
                    assert value * parts[1] == parts[0], goal
    assert compared > 500


def test_estimates_hold_at_every_point(samples):
    bounded = 0
    for goal, known in samples:
        context, defined = goal.context(), [value for _, value in known if value is not None]
        if bounds := estimates.interval(goal.term, context):
            bounded += bounds != estimates.REAL
            for end, way in zip(bounds, (1, -1), strict=True):
                if not isinstance(end, float):
                    assert all(numbers.sign(value - numbers.rational(end)) * way >= 0 for value in defined), goal
        if estimates.is_nonzero(goal.term, context):
            assert numbers.ZERO not in defined, goal
        if estimates.is_integer(goal.term, context):
            assert all(isinstance(value, fmpq) and value.q == 1 for value in defined), goal
    assert bounded > 80


def test_total_terms_have_a_value_everywhere(samples):
    outcomes = set()
    for goal, known in samples:
        is_total = all(value is not None for _, value in known)
        try:
            require_total(goal.term, goal.context())
        except Stuck:
            outcomes.add(("refused", is_total))
        else:
            outcomes.add(("accepted", is_total))
    assert {("accepted", True), ("refused", False)} <= outcomes
    assert ("accepted", False) not in outcomes


def test_order_bound_is_at_least_the_rank_of_the_hankel_matrix(samples):
    sharp = 0
    for goal, known in samples:
        if not known or "n" not in known[0][0] or goal.modulus:
            continue
        with suppress(Stuck):
            size = recurrence_order(goal, "n", 1, goal.context()) + 1
            start = known[len(known) // 2][0]
            line = [value for _, value in values(goal.term, ({**start, "n": start["n"] + i} for i in range(2 * size)))]
            if size < 14 and len(line) == 2 * size and all(isinstance(value, fmpq) for value in line):
                rank = fmpq_mat([line[i : i + size] for i in range(size)]).rank()
                assert rank < size, goal
                sharp += 1 < rank == size - 1
    assert sharp > 15


def test_elimination_agrees_with_enumeration():
    generator, empty = random.Random(0), 0
    box = [dict(zip("xyz", point, strict=True)) for point in product(range(-3, 4), repeat=3)]
    walls = [Linear(((name, way),), 3) for name in "xyz" for way in (1, -1)]

    def form():
        slopes = [(name, generator.randint(-3, 3)) for name in "xyz"]
        return Linear(tuple(item for item in slopes if item[1]), generator.randint(-6, 4))

    for _ in range(150):
        forms, objective = [*walls, *(form() for _ in range(4))], form()
        region, inside = regions.region_of(forms), [point for point in box if regions.contains(forms, point)]
        assert [point for point in box if regions.contains(regions.irredundant(region), point)] == inside
        empty += regions.is_empty(region)
        if inside:
            assert not regions.is_empty(region)
            assert regions.lowest(region, objective) <= min(map(objective.at, inside))
    assert empty > 20
