"""The rules of proof. Each turns a goal into goals that imply it, or raises Stuck.

A rule checks its own side conditions and never searches. docs/trust.md says why each one is sound.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from hfcheck.errors import LimitError, UndefinedError
from hfcheck.exact import numbers
from hfcheck.exact.evaluator import Evaluator, Point
from hfcheck.language import build
from hfcheck.language.build import ONE, ZERO
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Add, Big, Call, Div, If, Mul, Neg, Pow, Relation, Term, Var
from hfcheck.language.traverse import free_variables, map_children, substitute
from hfcheck.limits import FULL
from hfcheck.prover import obligations, regions, sums
from hfcheck.prover.context import IN_PROOFS, Context, Nowhere, Stuck
from hfcheck.prover.estimates import interval, is_integer
from hfcheck.prover.goals import Goal
from hfcheck.prover.normal_form import NormalForm, with_normal_form
from hfcheck.prover.regions import Linear, Region, linear, variable
from hfcheck.prover.simplifier import simplify, truth
from hfcheck.prover.totality import always_evaluated, require_total

MAX_CASES = 2000
MAX_POINTS = 40_000
POINTS_PER_UNIT_OF_WORK = 4
STEPS_PER_UNIT_OF_WORK = 40


class Disproved(Stuck):
    """The goal is false at `point`."""

    def __init__(self, point: Point) -> None:
        super().__init__("a case of the proof is false")
        self.point = point


@dataclass(frozen=True)
class Rule:
    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        raise NotImplementedError


@dataclass(frozen=True)
class Simplify(Rule):
    """Also forgets variables that only the region mentions."""

    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        outcomes = [truth(condition, context) for condition in goal.conditions]
        if False in outcomes:
            return []
        try:
            term, modulus = simplify(goal.term, context), goal.modulus and simplify(goal.modulus, context)
        except Nowhere:
            return []
        conditions = tuple(c for c, outcome in zip(goal.conditions, outcomes, strict=True) if outcome is None)
        simpler = Goal(term, goal.region, conditions, modulus)
        return [] if term == ZERO else [replace(simpler, region=shadow(context, simpler.used)).narrowed()]


def shadow(context: Context, kept: frozenset[str]) -> Region:
    """A region that contains the context's, without those other variables that can be eliminated exactly."""
    region = context.region
    for name in sorted(context.names - kept):
        if all(abs(form.slope(name)) <= 1 for form in region):
            region = regions.eliminate(region, name)
    return tuple(filter(context.knows, region))


@dataclass(frozen=True)
class Split(Rule):
    form: Term

    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        form = _linear(self.form, context)
        return [goal.narrowed(form), goal.narrowed(form.opposite)]


@dataclass(frozen=True)
class Cases(Rule):
    """One goal for each value of a bounded form, in which `var` has been solved for."""

    form: Term
    var: str
    low: int
    high: int

    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        form = _linear(self.form, context)
        bounded = context.knows(form - self.low) and context.knows(-form + self.high)
        if not bounded or abs(slope := form.slope(self.var)) != 1 or self.high - self.low >= MAX_CASES:
            raise Stuck("there are too many cases")
        solutions = [variable(self.var) - (form - value) * slope for value in range(self.low, self.high + 1)]
        return [goal.substituted(self.var, solution) for solution in solutions]


@dataclass(frozen=True)
class Residues(Rule):
    var: str
    modulus: int

    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        if not 1 <= self.modulus <= MAX_CASES:
            raise Stuck("there are too many residue classes")
        return [goal.substituted(self.var, variable(self.var) * self.modulus + rest) for rest in range(self.modulus)]


@dataclass(frozen=True)
class Divide(Rule):
    """As `Residues`, with the residue as a new variable."""

    var: str
    modulus: int

    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        if self.modulus < 1:
            raise Stuck("the modulus must be positive")
        rest = variable(context.fresh("s", Var(self.var)))
        divided = goal.substituted(self.var, variable(self.var) * self.modulus + rest)
        return [replace(divided.narrowed(rest, -rest + (self.modulus - 1)), origin=divided.origin)]


@dataclass(frozen=True)
class Evaluate(Rule):
    """Exact values at every point of a finite region."""

    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        names = sorted(context.names)
        points = list(islice(_points(names, context, {}), MAX_POINTS + 1))
        if len(points) > MAX_POINTS:
            raise Stuck("there are too many cases")
        for point in failures(goal, points, Evaluator(IN_PROOFS if names else FULL), context):
            raise Disproved(point)
        if not names and not goal.conditions:
            obligations.record_arithmetic(goal.term, goal.modulus, context)
        return []


def failures(goal: Goal, points: list[Point], evaluator: Evaluator, context: Context) -> Iterator[Point]:
    term, modulus = evaluator.compile(goal.term), evaluator.compile(goal.modulus or ZERO)
    conditions = [*map(evaluator.condition, goal.conditions)]
    for point in points:
        evaluator.steps = 0
        try:
            if not all(condition(point) for condition in conditions):
                continue
            value, size = term(point), modulus(point)
        except UndefinedError:
            continue
        except LimitError as error:
            raise Stuck(str(error)) from None
        context.spend(evaluator.steps // STEPS_PER_UNIT_OF_WORK if point else 1)
        quotient = value if size == numbers.ZERO else value * numbers.reciprocal(size)
        if value != numbers.ZERO and (size == numbers.ZERO or isinstance(quotient, numbers.Surd) or quotient.q != 1):
            yield point


def _points(names: list[str], context: Context, point: Point) -> Iterator[Point]:
    """A box around the region, less the points that are seen to lie outside it."""
    if not names:
        yield from [point] if regions.contains(context.region, point) else []
        return
    low, high = context.lowest(variable(names[0])), context.highest(variable(names[0]))
    if low is None or high is None:
        raise Stuck("the region is not finite")
    context.spend(1 + (high - low) // POINTS_PER_UNIT_OF_WORK)
    for value in range(low, high + 1):
        yield from _points(names[1:], context, {**point, names[0]: value})


@dataclass(frozen=True)
class Normalise(Rule):
    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        def settle(normal: NormalForm) -> None:
            if normal(goal.term):
                raise NotZero(normal.opaque)
            obligations.record_identity(goal.term, normal)

        with_normal_form(context, settle)
        return []


class NotZero(Stuck):
    def __init__(self, opaque: list[Term]) -> None:
        super().__init__("the two sides have different normal forms")
        self.opaque = opaque


@dataclass(frozen=True)
class ClearDenominators(Rule):
    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        require_equation(goal)
        return [goal.about(_as_fraction(goal.term)[0])]


def _as_fraction(term: Term) -> tuple[Term, Term]:
    match term:
        case Neg(operand):
            top, bottom = _as_fraction(operand)
            return build.neg(top), bottom
        case Div(numerator, denominator) if free_variables(denominator):
            (a, b), (c, d) = _as_fraction(numerator), _as_fraction(denominator)
            return build.mul(a, d), build.mul(b, c)
        case Div(numerator, denominator):
            top, bottom = _as_fraction(numerator)
            return Div(top, denominator), bottom
        case Pow(base, exponent) if free_variables(base) and (count := build.integer_literal(exponent)):
            top, bottom = _as_fraction(base)[:: 1 if count > 0 else -1]
            return build.power(top, abs(count)), build.power(bottom, abs(count))
        case Mul(factors):
            tops, bottoms = zip(*map(_as_fraction, factors), strict=True)
            return build.mul(*tops), build.mul(*bottoms)
        case Add(parts):
            pairs = [*map(_as_fraction, parts)]
            distinct = list(dict.fromkeys(bottom for _, bottom in pairs))
            scaled = [build.mul(top, *(other for other in distinct if other != bottom)) for top, bottom in pairs]
            return build.add(*scaled), build.mul(*distinct)
    return term, ONE


@dataclass(frozen=True)
class Multiple(Rule):
    """A congruence follows from an equation."""

    quotient: Term

    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        require_total(self.quotient, context)
        if goal.modulus is None or not is_integer(self.quotient, context):
            raise Stuck("the quotient is not an integer")
        return [replace(goal.about(build.sub(goal.term, build.mul(goal.modulus, self.quotient))), modulus=None)]


@dataclass(frozen=True)
class Remainder(Rule):
    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        if goal.modulus is None or not build.integer_literal(goal.modulus) or not interval(goal.term, context):
            raise Stuck("no rule finds the quotient by the modulus")
        ratio = Div(goal.term, goal.modulus)
        return [replace(goal.about(build.sub(build.call("floor", ratio), ratio)), modulus=None)]


@dataclass(frozen=True)
class Rewrite(Rule):
    """Equals for equals, outside sums and branches."""

    old: Term
    new: Term

    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        if shape(self.old) or self.old not in always_evaluated(goal.term):
            raise Stuck("the term to rewrite is not there")
        require_total(self.new, context, [*always_evaluated(goal.term)])
        equal = replace(goal.about(build.sub(self.old, self.new)), modulus=None)
        return [equal, goal.about(self.rewritten(goal.term))]

    def rewritten(self, term: Term) -> Term:
        if term == self.old:
            return self.new
        if isinstance(term, If) and isinstance(term.condition, Relation):
            return If(map_children(term.condition, self.rewritten), term.then, term.otherwise)
        return map_children(term, self.rewritten) if isinstance(term, Add | Mul | Neg | Div | Pow | Call) else term


@dataclass(frozen=True)
class Align(Rule):
    op: sums.Operation
    low: Term
    high: Term

    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        _require_limits(self.low, self.high, context)
        return [goal.about(sums.aligned(goal.term, self.op, self.low, self.high))]


@dataclass(frozen=True)
class Telescope(Rule):
    """The sums from about low to high are gathered into one, whose summand is the difference of `antidifference`."""

    var: str
    low: Term
    high: Term
    antidifference: Term

    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        var, low, high, after = self.var, self.low, self.high, build.add(self.high, 1)
        _require_limits(low, high, context)
        require_total(self.antidifference, context.binding(var, low, after))
        summand, rest = sums.gathered(sums.aligned(goal.term, "sum", low, high), var, low, high)
        if summand is None:
            raise Stuck("there is no sum over this range")

        def at(place: Term) -> Term:
            return substitute(self.antidifference, {var: place})

        difference = build.add(summand, build.neg(at(build.add(Var(var), 1))), at(Var(var)))
        termwise = Goal(difference, context.binding(var, low, high).region, goal.conditions)
        return [termwise.narrowed(), goal.about(build.add(rest, at(after), build.neg(at(low))))]


def _require_limits(low: Term, high: Term, context: Context) -> None:
    for limit in (low, high):
        require_total(limit, context)
    sums.require_range(low, high, context)


@dataclass(frozen=True)
class Reflect(Rule):
    """The sum runs the other way."""

    target: Term

    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        if not isinstance(self.target, Big):
            raise Stuck("there is no sum to reverse")
        low, high = self.target.low, self.target.high
        body, var, _ = context.entering(self.target.body, self.target.var, low, high)
        mirrored = substitute(body, {var: build.add(low, high, build.neg(Var(var)))})
        return [goal.about(sums.replaced(goal.term, self.target, Big(self.target.op, mirrored, var, low, high)))]


@dataclass(frozen=True)
class Swap(Rule):
    """A double sum is taken in the other order. Its inner variable stays between low and high."""

    target: Term
    low: Term
    high: Term

    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        outer = self.target
        if not isinstance(outer, Big) or outer.op != "sum":
            raise Stuck("there is no double sum")
        body, k, inside = context.entering(outer.body, outer.var, outer.low, outer.high)
        j, ranges = inside.fresh("j", body), sums.common_ranges(body, "sum")
        summand, rest = sums.gathered(body, j, *ranges[0]) if ranges else (None, body)
        if summand is None:
            raise Stuck("there is no double sum")
        low, high = _linear(self.low, context), _linear(self.high, context)
        room = (variable(j) - low, high - variable(j))
        if not all(map(inside.binding(j, *ranges[0]).knows, room)):
            raise Stuck("the new range is too short")
        guarded = If(Relation((ranges[0][0], Var(j), ranges[0][1]), ("<=", "<=")), summand, ZERO)
        swapped = Big("sum", Big("sum", guarded, k, outer.low, outer.high), j, low.term(), high.term())
        return [goal.about(sums.replaced(goal.term, outer, Add((swapped, Big("sum", rest, k, outer.low, outer.high)))))]


def _linear(term: Term, context: Context) -> Linear:
    form = linear(term)
    if form is None or not context.names.issuperset(form.names):
        raise Stuck("the case distinction is not linear")
    return form


def require_equation(goal: Goal) -> None:
    if goal.modulus is not None:
        raise Stuck("this rule is not for congruences")
