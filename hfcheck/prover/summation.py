"""Tactics for sums: telescoping them, and inductions whose step telescopes."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from hfcheck.language import build
from hfcheck.language.polynomials import tidy
from hfcheck.language.terms import Term, Var
from hfcheck.language.traverse import free_variables, substitute
from hfcheck.prover import induction, rules, sums
from hfcheck.prover.context import Context, Stuck, Undecided
from hfcheck.prover.goals import Goal
from hfcheck.prover.linear_systems import dependence
from hfcheck.prover.normal_form import NormalForm, with_normal_form
from hfcheck.prover.regions import linear, variable
from hfcheck.prover.rules import Rule
from hfcheck.prover.telescoping import Telescoper, Telescoping
from hfcheck.prover.totality import require_total

MAX_ORDER = 6
PEELS = sorted(product(range(5), repeat=2), key=sum)  # terms taken off at each end, to keep clear of poles


def _summands(goal: Goal, context: Context) -> Iterator[tuple[Term, str, Term, Term]]:
    """For each range of summation: the whole summand, its variable, and the limits."""
    for low, high in sums.common_ranges(goal.term, "sum"):
        var = context.fresh("k", goal.term)
        summand, _ = sums.gathered(sums.aligned(goal.term, "sum", low, high), var, low, high)
        if summand is not None:
            yield summand, var, low, high


def _find(summands: list[Term], var: str, context: Context, with_antidifference: bool) -> Telescoper | None:
    def work(normal: NormalForm) -> Telescoper | None:
        return Telescoping(normal, var).find(summands, with_antidifference)

    return with_normal_form(context, work, generic=True)


def cancelling_sums(goal: Goal, context: Context) -> Iterator[Rule]:
    for summand, var, low, high in _summands(goal, context):
        if _find([summand], var, context.binding(var, low, high), False):
            yield rules.Telescope(var, low, high, build.ZERO)


def closed_sums(goal: Goal, context: Context) -> Iterator[Rule]:
    for summand, var, low, high in _summands(goal, context):
        if (found := _find([summand], var, context.binding(var, low, high), False)) is None:
            found = _find([summand], var, context.binding(var, low, high), True)
        if found is not None:
            yield _clear_of_poles(found.antidifference, var, low, high, context)
            return


def _clear_of_poles(antidifference: Term, var: str, low: Term, high: Term, context: Context) -> Rule:
    for before, after in PEELS:
        first, last = tidy(build.add(low, before)), tidy(build.add(high, -after))
        try:
            require_total(antidifference, context.binding(var, first, build.add(last, 1)))
        except Stuck as obstacle:
            if isinstance(obstacle, Undecided) and not obstacle.form.slope(var):
                raise
        else:
            return rules.Telescope(var, first, last, antidifference)
    raise Stuck("the sum telescopes only by a term with poles in its range")


def _directions(goal: Goal, term: Term) -> list[tuple[str, int]]:
    """The ways in which an induction can run, those that lengthen a sum first."""
    limits = frozenset().union(*(free_variables(big.high) for big in sums.outer_bigs(goal.term)))
    names = sorted(free_variables(term), key=lambda name: (name not in limits, name))
    ways = [(name, way) for way in (1, -1) for name in names if any(f.slope(name) * way > 0 for f in goal.region)]
    return [(name, way) for name, way in ways if way > 0 or (name, 1) not in ways]


def _shifts(term: Term, name: str, direction: int, order: int) -> list[Term]:
    return [substitute(term, {name: build.add(Var(name), direction * step)}) for step in range(order + 1)]


def _inductions(goal: Goal, context: Context, orders: range, with_antidifference: bool) -> Iterator[Rule]:
    for summand, var, low, high in _summands(goal, context):
        moving = build.add(substitute(summand, {var: low}), high)
        ways = _directions(goal, moving)
        for order, (name, direction) in product(orders, list(ways)):
            if (name, direction) not in ways:
                continue
            summands = _shifts(summand, name, direction, order)
            if found := _find(summands, var, context.binding(var, low, high), with_antidifference):
                ways.remove((name, direction))
                yield induction.Induction(name, direction, found.coefficients)
                if any(free_variables(c) for c in found.coefficients):
                    work = partial(_constant_multiple, found.coefficients, name, direction)
                    if plain := with_normal_form(context, work, generic=True):
                        yield induction.Induction(name, direction, plain)
        if with_antidifference and not _directions(goal, moving) and free_variables(moving):
            raise Undecided(variable(min(free_variables(moving))))


def _constant_multiple(operator: tuple[Term, ...], name: str, direction: int, normal: NormalForm) -> tuple[Term, ...]:
    """A longer recurrence with constant coefficients that follows from one whose last coefficient may vanish."""
    ring, order = normal.ring, len(operator) - 1
    values = [normal(Var(f"#{i}")) for i in range(order)]
    for step in range(MAX_ORDER + 2):
        *others, last = (normal(_shifts(c, name, direction, step)[-1]) for c in operator)
        values.append(-ring.total(c * value for c, value in zip(others, values[step:], strict=True)) / last)
        if solution := dependence(ring, values, ()):
            return tuple(ring.term(value.top) for value in solution)
    return ()


def plain_inductions(goal: Goal, context: Context) -> Iterator[Rule]:
    """For a single range, whose summand only changes by a factor from one step to the next."""
    if len(sums.common_ranges(goal.term, "sum")) == 1:
        limits = frozenset().union(*(free_variables(big.high) for big in sums.outer_bigs(goal.term)))
        for rule in _inductions(goal, context, range(1, 2), False):
            if isinstance(rule, induction.Induction) and rule.var in limits:
                yield rule
                return


def creative_inductions(goal: Goal, context: Context) -> Iterator[Rule]:
    yield from _inductions(goal, context, range(1, MAX_ORDER + 1), True)
    yield from _inductions(goal, context, range(1, MAX_ORDER + 1), False)


def swaps(goal: Goal, context: Context) -> Iterator[Rule]:
    """In the other order, the inner sum may run along a whole row or diagonal of Pascal's triangle."""
    for outer in dict.fromkeys(sums.outer_bigs(goal.term)):
        for limits in sums.common_ranges(outer.body, "sum")[:1]:
            (low, high), first, last = map(linear, limits), linear(outer.low), linear(outer.high)
            if low and high and first and last:
                least = low.replace(outer.var, first if low.slope(outer.var) > 0 else last)
                most = high.replace(outer.var, last if high.slope(outer.var) > 0 else first)
                yield rules.Swap(outer, least.term(), most.term())
