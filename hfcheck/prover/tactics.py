"""Proposing rules for a goal. Nothing here is trusted."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from math import prod

from hfcheck.language import build
from hfcheck.language.polynomials import polynomial, tidy
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Add, Call, Div, Entry, Mul, Neg, Pow, Statement, Term, Var
from hfcheck.language.traverse import free_variables, substitute, walk
from hfcheck.prover import dominance, induction, regions, rules, summation, sums
from hfcheck.prover.algebra import Kind
from hfcheck.prover.context import Context, Stuck, Undecided
from hfcheck.prover.definitions import written_out
from hfcheck.prover.entries import MAX_SYMBOLIC_SIZE, fixed_size
from hfcheck.prover.goals import Goal
from hfcheck.prover.normal_form import NormalForm, with_normal_form
from hfcheck.prover.regions import Linear, linear, variable
from hfcheck.prover.rules import Rule
from hfcheck.prover.totality import always_evaluated

Tactic = Callable[[Goal, Context], Iterator[Rule]]

FEW_CASES = 30
MANY_CASES = 400
MAX_ENTRYWISE = 3


def for_goal(goal: Goal, is_step: bool, may_induct: bool, may_swap: bool) -> list[Tactic]:
    def cases(most: int) -> Tactic:
        return lambda goal, _: thinnest(goal, most)

    if goal.modulus is not None:
        return [_multiples, cases(FEW_CASES), _recurrent, _remainder, summation.closed_sums]
    if is_step and has_sums(goal):
        return [cases(FEW_CASES), summation.closed_sums]
    inductions = may_induct and not is_step
    return [
        cases(FEW_CASES),
        partial(_align, op="prod"),
        summation.cancelling_sums,
        *([summation.plain_inductions] if inductions else []),
        _recurrent,
        summation.closed_sums,
        _reflections,
        *([summation.swaps] if may_swap else []),
        *([summation.creative_inductions, _product_inductions] if inductions else []),
        _normal_arguments,
        dominance.rewrites,
        _square_roots,
        _clear_denominators,
        partial(_align, op="sum"),
        _supports,
        cases(MANY_CASES),
    ]


def has_sums(goal: Goal) -> bool:
    return any(big.op == "sum" for big in sums.outer_bigs(goal.term))


def whole_matrices(goal: Goal, context: Context) -> Iterator[Rule]:
    """Large matrices of constant size are better not taken apart: their first values are computed whole."""
    sizes = [fixed_size(part.matrix) for part in always_evaluated(goal.term) if isinstance(part, Entry)]
    if sizes and None not in sizes and max(filter(None, sizes), default=0) > MAX_ENTRYWISE:
        yield from _recurrent(goal, context)


def has_entries(goal: Goal) -> bool:
    return any(isinstance(part, Entry) for part in always_evaluated(goal.term))


def is_tautology(goal: Goal) -> bool:
    match goal.term:
        case Add((left, Neg(right))):
            return left == right
    return False


def box_size(goal: Goal, names: Iterable[str]) -> int:
    """The number of points in a box around the region, or 0 if it has no end."""
    forms = [*map(variable, names)]
    ends = [(regions.lowest(goal.region, form), regions.highest(goal.region, form)) for form in forms]
    return prod(0 if low is None or high is None else max(high - low + 1, 0) for low, high in ends)


def cases_of(goal: Goal, form: Linear, most: int) -> Rule | None:
    low, high = regions.lowest(goal.region, form), regions.highest(goal.region, form)
    if low is None or high is None or high - low > most:
        return None
    name, slope = min(form.slopes, key=lambda item: (abs(item[1]), item[0] in "nr"))
    if abs(slope) == 1:
        return rules.Cases(form.term(), name, low, high)
    return next(rules.Residues(other, abs(slope)) for other, own in form.slopes if own % slope)


def thinnest(goal: Goal, most: int) -> Iterator[Rule]:
    """Taking the values of a linear form one by one, if there are at most this many after the first."""
    widths = [(width, form) for form in goal.region if (width := regions.highest(goal.region, form)) is not None]
    if widths and min(widths)[1].slopes and (rule := cases_of(goal, Linear(min(widths)[1].slopes), most)):
        yield rule


def _recurrent(goal: Goal, context: Context) -> Iterator[Rule]:
    found, obstacles = [], []
    for name in sorted(free_variables(goal.term)):
        if 0 < box_size(goal, [name]) <= MANY_CASES:
            continue
        slopes = {form.slope(name) for form in goal.region} - {0}
        try:
            direction = -1 if slopes and max(slopes) < 0 else 1
            order = induction.recurrence_order(goal, name, direction, context)
            if not slopes:
                raise Undecided(variable(name))
            found.append(induction.Recurrent(name, direction, order))
        except Stuck as obstacle:
            obstacles.append(obstacle)
    yield from sorted(found, key=lambda rule: rule.order)[:2]
    if obstacles and not found:
        raise min(obstacles, key=lambda error: not _is_open(error, goal))


def _is_open(error: Stuck, goal: Goal) -> bool:
    """Whether it asks for a case distinction that the goal's region leaves open."""
    forms = (error.form, error.form.opposite) if isinstance(error, Undecided) else ()
    return bool(forms) and not any(regions.entails(goal.region, form) for form in forms)


def _multiples(goal: Goal, context: Context) -> Iterator[Rule]:
    assert goal.modulus is not None
    term, modulus = goal.term, goal.modulus

    def constant_quotient(normal: NormalForm) -> Term | None:
        if not normal(term):
            return build.ZERO
        ratio = normal(term) / normal(modulus)
        whole = ratio.bottom.is_one() and all(value.q == 1 for value in ratio.top.coeffs())
        return normal.ring.term(ratio.top) if whole else None

    if (quotient := with_normal_form(context, constant_quotient)) is not None:
        yield rules.Multiple(quotient)
    if isinstance(term, Mul) and modulus in term.factors:
        place = term.factors.index(modulus)
        yield rules.Multiple(build.mul(*term.factors[:place], *term.factors[place + 1 :]))


def _remainder(goal: Goal, context: Context) -> Iterator[Rule]:
    yield rules.Remainder()


def _align(goal: Goal, context: Context, op: sums.Operation) -> Iterator[Rule]:
    for low, high in sums.common_ranges(goal.term, op):
        if sums.aligned(goal.term, op, low, high) != goal.term:
            yield rules.Align(op, low, high)
            return


def _reflections(goal: Goal, context: Context) -> Iterator[Rule]:
    """Only where the sums then cancel term by term."""
    bigs = list(dict.fromkeys(sums.outer_bigs(goal.term)))
    for big in bigs if 2 <= len(bigs) <= 4 else ():
        (reflected,) = rules.Reflect(big).subgoals(goal, context)
        with suppress(Stuck):
            if any(summation.cancelling_sums(reflected, context)):
                yield rules.Reflect(big)


def _product_inductions(goal: Goal, context: Context) -> Iterator[Rule]:
    """If the term is A*P + B for a product P, then A(n)*term(n+1) - A(n+1)*(the new factors)*term(n) is free of P."""
    for big in dict.fromkeys(big for big in sums.outer_bigs(goal.term) if big.op == "prod"):
        high = linear(big.high)
        for name, slope in high.slopes if high else ():
            if not 0 < slope <= 4 or name in free_variables(big.low) | (free_variables(big.body) - {big.var}):
                continue
            factors = [substitute(big.body, {big.var: build.add(big.high, i + 1)}) for i in range(slope)]
            samples = [sums.replaced(goal.term, big, value) for value in (build.ONE, build.ZERO)]
            weight = tidy(build.sub(*samples))
            if name not in free_variables(weight):
                weight = build.ONE
            if not any(isinstance(node, Div) and big in walk(node.denominator) for node in walk(goal.term)):
                following = substitute(weight, {name: build.add(Var(name), 1)})
                yield induction.Induction(name, 1, (build.mul(-1, following, *factors), weight))


def _normal_arguments(goal: Goal, context: Context) -> Iterator[Rule]:
    """The argument of a function that stands in the way may have a much shorter normal form."""

    def shorter(argument: Term, normal: NormalForm) -> Term | None:
        value = normal(argument)
        if any(generator.kind is Kind.GAMMA for generator in normal.ring.generators.values()):
            return None
        term = build.div(normal.ring.term(value.top), normal.ring.term(value.bottom))
        return term if 2 * len([*walk(term)]) <= len([*walk(argument)]) else None

    for part in dict.fromkeys(always_evaluated(goal.term)):
        for argument in part.args if isinstance(part, Call) else ():
            if not shape(argument) and not polynomial(argument).is_linear:
                with suppress(Stuck):
                    if term := with_normal_form(context, partial(shorter, argument)):
                        yield rules.Rewrite(argument, term)
                        return


def _square_roots(goal: Goal, context: Context) -> Iterator[Rule]:
    """If the goal is linear in a square root, it says what the radicand is the square of."""
    for part in dict.fromkeys(always_evaluated(goal.term)):
        match part:
            case Call("sqrt", _) if free_variables(part) and (root := dominance.solved_for(part, goal.term)):
                yield rules.Rewrite(part.args[0], Pow(root, build.num(2)))


def _clear_denominators(goal: Goal, context: Context) -> Iterator[Rule]:
    def is_denominator(part: Term) -> bool:
        negative = isinstance(part, Pow) and (build.integer_literal(part.exponent) or 0) < 0
        return negative or (isinstance(part, Div) and bool(free_variables(part.denominator)))

    if any(map(is_denominator, always_evaluated(goal.term))):
        (cleared,) = rules.ClearDenominators().subgoals(goal, context)
        if sum(map(is_denominator, always_evaluated(cleared.term))) < sum(
            map(is_denominator, always_evaluated(goal.term))
        ):
            yield rules.ClearDenominators()


def _supports(goal: Goal, context: Context) -> Iterator[Rule]:
    """The normal form does not know where a binomial or a generation is zero."""
    for part in always_evaluated(goal.term):
        match part:
            case Call("binomial", (top, bottom)) if free_variables(bottom):
                arguments = [bottom, build.sub(top, bottom)]
            case Call("inverse_factorial", (argument,)):
                arguments = [argument]
            case Call("HF", (n, r)) if free_variables(r):
                arguments = [build.add(n, r), n]
            case _:
                continue
        for form in filter(None, map(linear, arguments)):
            context.decide(form)
    yield from ()


def matrix_powers(goal: Goal, lemmas: Sequence[Statement]) -> Iterator[Rule]:
    """Formulas for the powers of large matrices: the goal's other side, or an earlier claim."""
    powers = [node for node in walk(goal.term) if isinstance(node, Pow) and shape(node) and _needs_formula(node)]
    if not powers:
        return
    # The goal's own equation comes first, and a formula with another power in it last.
    equations = [lemma.relation.sides[:2] for lemma in map(written_out, reversed(lemmas))]
    equations.sort(key=lambda sides: all(map(_has_power, sides)))
    match goal.term:
        case Add((Entry(left), Neg(Entry(right)))):
            equations.insert(0, (left, right))
    t = goal.context().fresh("t", goal.term, *(side for sides in equations for side in sides))
    found = [rule for a, b in equations for pair in ((a, b), (b, a)) for rule in _power_formulas(*pair, t)]
    yield from (rule for rule in dict.fromkeys(found) if any(rule.base == power.base for power in powers))


def _power_formulas(side: Term, formula: Term, t: str) -> Iterator[induction.MatrixPower]:
    first, *start = side.factors if isinstance(side, Mul) else (side,)
    if isinstance(first, Pow) and (exponent := linear(first.exponent)):
        for name, slope in exponent.slopes:
            if slope == 1 and name not in free_variables(Mul((first.base, *start))):
                at_t = substitute(formula, {name: (variable(name) - exponent + variable(t)).term()})
                yield induction.MatrixPower(first.base, tuple(start), t, at_t)


def _needs_formula(power: Pow) -> bool:
    size = fixed_size(power.base)
    return bool(free_variables(power.exponent)) and (size is None or size > MAX_SYMBOLIC_SIZE)


def _has_power(term: Term) -> bool:
    return any(isinstance(node, Pow) and shape(node) and free_variables(node.exponent) for node in walk(term))
