"""The rules of proof that go from point to point, and so need a term to be defined at all of them."""

from __future__ import annotations

from dataclasses import dataclass, replace

from hfcheck.language import build
from hfcheck.language.build import ZERO
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Add, Call, Div, Entry, Mul, Neg, Pow, Term, Var
from hfcheck.language.traverse import free_variables, map_children, substitute
from hfcheck.prover.context import Context, Stuck
from hfcheck.prover.entries import dimensions
from hfcheck.prover.estimates import is_integer, is_nonnegative, is_nonzero
from hfcheck.prover.goals import Goal, matrix_equation
from hfcheck.prover.orders import order_along
from hfcheck.prover.regions import Linear, linear, variable
from hfcheck.prover.rules import Rule, require_equation, shadow
from hfcheck.prover.totality import always_evaluated, require_total


@dataclass(frozen=True)
class Recurrent(Rule):
    """A term that obeys a recurrence of this order along `var` is settled by that many first values."""

    var: str
    direction: int
    order: int

    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        if self.order < recurrence_order(goal, self.var, self.direction, context):
            raise Stuck("the order of the recurrence is too low")
        return _first_values(goal, self.var, self.direction, self.order)


def recurrence_order(goal: Goal, var: str, direction: int, context: Context) -> int:
    """The recurrence must hold without end, so the region's limits ahead are dropped."""
    ray = context.elsewhere(tuple(form for form in goal.region if form.slope(var) * direction >= 0))
    order = order_along(goal.term, var, ray)
    _require_defined_along(goal, var, ray)
    if goal.modulus is not None and not is_integer(goal.term, ray):
        raise Stuck("a side of the congruence may not be an integer")
    return order


@dataclass(frozen=True)
class Induction(Rule):
    """The step says that coefficients[0]*term + coefficients[1]*(the next term) + ... is zero."""

    var: str
    direction: int
    coefficients: tuple[Term, ...]

    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        var, order = self.var, len(self.coefficients) - 1
        require_equation(goal)
        if order < 1:
            raise Stuck("an induction needs a step")
        defined = _require_defined_along(goal, var, context)
        ahead = [form + form.slope(var) * self.direction * order for form in goal.region]
        inside = context.assuming(*ahead)
        for coefficient in self.coefficients:
            require_total(coefficient, inside, defined)
        shifts = [substitute(goal.term, {var: build.add(Var(var), self.direction * i)}) for i in range(order + 1)]
        step = Goal(build.add(*map(build.mul, self.coefficients, shifts)), goal.region).narrowed(*ahead)
        # Where the last coefficient vanishes the step says nothing, so those points are base cases too.
        gaps = [form - form.slope(var) * self.direction * order for form in _zeros(self.coefficients[-1], inside)]
        bases = _first_values(goal, var, self.direction, order)
        return [*bases, *(replace(goal, conditions=()).narrowed(form, -form) for form in gaps), step]


def _zeros(term: Term, context: Context) -> list[Linear]:
    """Linear forms, one of which vanishes wherever the term does."""
    if is_nonzero(term, context):
        return []
    match term:
        case Mul(parts):
            return [form for part in parts for form in _zeros(part, context)]
        case Neg(part) | Pow(part, _) | Div(part, _):
            return _zeros(part, context)
    if (form := linear(term)) is None or not form.slopes:
        raise Stuck("the leading coefficient of the recurrence may vanish")
    return [form]


def _require_defined_along(goal: Goal, var: str, context: Context) -> list[Term]:
    """If the goal says something about a point, it does about every point on its line. Returns what is defined."""
    if goal.modulus is not None and var in free_variables(goal.modulus):
        raise Stuck("the modulus is not constant")
    defined = [part for part in always_evaluated(goal.term) if var not in free_variables(part)]
    require_total(goal.term, context, defined)
    return defined


def _first_values(goal: Goal, var: str, direction: int, count: int) -> list[Goal]:
    """The points of the region from which `count` steps back leave it."""
    walls = [form for form in goal.region if form.slope(var) * direction > 0]
    if not walls or direction not in (1, -1):
        raise Stuck("the induction has no beginning")
    beyond = [wall - wall.slope(var) * direction * count for wall in walls]
    return [replace(goal, conditions=()).narrowed(*beyond[:i], form.opposite) for i, form in enumerate(beyond)]


@dataclass(frozen=True)
class MatrixPower(Rule):
    """base^var * start = formula for var >= 0, by induction. Without a start, it is the power alone."""

    base: Term
    start: tuple[Term, ...]
    var: str
    formula: Term

    def subgoals(self, goal: Goal, context: Context) -> list[Goal]:
        t = self.var
        if t in context.names or not all(map(shape, (self.base, self.formula))):
            raise Stuck("this is no formula for a power")
        if any(t in free_variables(part) for part in (self.base, *self.start)):
            raise Stuck("the base of the power varies")
        first = (
            Mul(self.start) if len(self.start) > 1 else (*self.start, Call("identity", dimensions(self.base)[:1]))[0]
        )
        inside = replace(context, names=context.names | {t}).assuming(variable(t))
        advanced = Mul((self.base, self.formula))
        for part in (first, advanced):
            require_total(part, inside)
        if not shape(first):
            raise Stuck("this is no formula for a power")
        kept = frozenset().union(*map(free_variables, (self.base, self.formula, *self.start)))
        domain = Goal(ZERO, shadow(inside, kept)).narrowed()
        return [
            *matrix_equation(first, substitute(self.formula, {t: ZERO}), domain),
            *matrix_equation(*self._step(), domain),
            goal.about(self._applied(goal.term, context)),
        ]

    def _step(self) -> tuple[Term, Term]:
        """Two matrices whose equality carries the formula from t to t + 1."""
        t = Var(self.var)
        match self.formula:
            case Mul((left, Pow(middle, exponent), *right)) if exponent == t and shape(left) and shape(middle):
                if not any(self.var in free_variables(part) for part in (left, middle, *right)):
                    return Mul((self.base, left)), Mul((left, middle))
        return Mul((self.base, self.formula)), substitute(self.formula, {self.var: build.add(t, 1)})

    def _applied(self, term: Term, context: Context) -> Term:
        factors = term.factors if isinstance(term, Mul) else (term,)
        for place, factor in enumerate(factors):
            end = place + 1 + len(self.start)
            if isinstance(factor, Pow) and factor.base == self.base and factors[place + 1 : end] == self.start:
                form = linear(factor.exponent)
                if context.decide(form) if form else is_nonnegative(factor.exponent, context):
                    parts = (*factors[:place], substitute(self.formula, {self.var: factor.exponent}), *factors[end:])
                    return self._applied(Mul(parts), context) if len(parts) > 1 else parts[0]
        if isinstance(term, Add | Mul | Neg | Div | Entry | Call):
            return map_children(term, lambda child: self._applied(child, context))
        return term
