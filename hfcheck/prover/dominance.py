"""Tactics for floors and comparisons in one variable, which the dominant root settles from some point on."""

from collections.abc import Iterator

from flint import fmpq

from hfcheck.errors import HfcheckError
from hfcheck.exact import asymptotics, numbers
from hfcheck.exact.asymptotics import Expansion
from hfcheck.exact.evaluator import evaluate
from hfcheck.exact.numbers import Number, to_term
from hfcheck.language import build
from hfcheck.language.polynomials import Polynomial, polynomial
from hfcheck.language.terms import Call, If, Pow, Relation, Term, Var
from hfcheck.language.traverse import free_variables, walk
from hfcheck.limits import PER_POINT
from hfcheck.prover import rules
from hfcheck.prover.context import Context, NeedsResidue, Stuck, Undecided
from hfcheck.prover.estimates import is_integer
from hfcheck.prover.goals import Goal
from hfcheck.prover.regions import variable
from hfcheck.prover.rules import Rule
from hfcheck.prover.simplifier import simplify
from hfcheck.prover.totality import always_evaluated, require_total

HEAD_STARTS = (0, 1, 2, 4, 8, 16, 32, 60)  # how many first values may be left to exact evaluation


def solved_for(part: Term, term: Term) -> Term | None:
    """The value of a part at which the term is zero, if it occurs once with a constant coefficient."""
    form = polynomial(term)
    slope = form.coefficients.get((part,))
    rest = form - Polynomial({(part,): slope or 0})
    return build.div(rest.term(), -slope) if slope and part not in walk(rest.term()) else None


def rewrites(goal: Goal, context: Context) -> Iterator[Rule]:
    if len(names := free_variables(goal.term)) != 1:
        return
    (name,) = names
    alternates = False
    for part in dict.fromkeys(always_evaluated(goal.term)):
        match part:
            case Call("floor" | "abs", (argument,)) | If(Relation((argument, _))):
                if (start := context.lowest(variable(name))) is None:
                    context.decide(variable(name))
                    return
                for form in _forms(argument, part, goal.term, name, context):
                    yield from _settling(part, argument, form, name, start, context)
                    alternates |= any(_alternates(node) for node in walk(form))
    if alternates:
        raise NeedsResidue(name, 2)


def _alternates(node: object) -> bool:
    return isinstance(node, Pow) and isinstance(node.exponent, Var) and numbers.sign(_value(node.base)) < 0


def _value(term: Term) -> Number:
    value = evaluate(term, limits=PER_POINT)
    assert isinstance(value, fmpq | numbers.Surd)
    return value


def _forms(argument: Term, part: Term, term: Term, name: str, context: Context) -> Iterator[Term]:
    """The argument in powers of its roots: beside the integer that its floor should be, or over its largest term."""
    try:
        whole = solved_for(part, term) if isinstance(part, Call) and part.name == "floor" else None
        if whole is not None and is_integer(whole, context):
            yield build.add(whole, _quotient(build.sub(argument, whole), name))
        yield _quotient(argument, name)
    except HfcheckError:
        return


def _quotient(term: Term, name: str) -> Term:
    top, bottom = asymptotics.expansion(term, name, _value)
    if len(bottom) == 1 and not (key := next(iter(bottom)))[1]:
        scale = numbers.reciprocal(bottom[key])
        top, bottom = {(b * numbers.reciprocal(key[0]), d): c * scale for (b, d), c in top.items()}, {}
        if all(numbers.sign(numbers.absolute(base) - 1) <= 0 for base, _ in top):
            return _sum(top, numbers.ONE, name)
    above, below = (asymptotics.dominant(side)[0] if side else numbers.ONE for side in (top, bottom))
    growth = _power(above * numbers.reciprocal(below), name)
    return build.div(build.mul(growth, _sum(top, above, name)), _sum(bottom, below, name) if bottom else 1)


def _power(base: Number, name: str) -> Term:
    return build.ONE if base == numbers.ONE else Pow(to_term(base), Var(name))


def _sum(expansion: Expansion, unit: Number, name: str) -> Term:
    return build.add(
        *(
            build.mul(to_term(c), *[build.power(Var(name), d)][:d], _power(base * numbers.reciprocal(unit), name))
            for (base, d), c in expansion.items()
        )
    )


def _settling(part: Term, argument: Term, form: Term, name: str, start: int, context: Context) -> Iterator[Rule]:
    """The rewriting, if it removes the part; or a request to set the first values aside, if it then does."""
    if form == argument:
        return
    rule = rules.Rewrite(argument, form)
    for head in HEAD_STARTS:
        later = context.assuming(variable(name) - (start + head))
        try:
            require_total(form, later)
            settled = _obstacles(simplify(rule.rewritten(part), later)) < _obstacles(part)
        except Stuck:
            continue
        if settled and head:
            raise Undecided(variable(name) - (start + head))
        if settled:
            yield rule
            return


def _obstacles(term: Term) -> int:
    return sum(
        isinstance(node, If) or (isinstance(node, Call) and node.name in ("floor", "abs")) for node in walk(term)
    )
