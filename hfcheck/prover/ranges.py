"""Dividing the range of a sum or product, so that its body is simpler on each part."""

from math import gcd

from hfcheck.language import build
from hfcheck.language.build import ONE, ZERO, call
from hfcheck.language.terms import (
    Add,
    Big,
    Mul,
    Term,
    Var,
)
from hfcheck.language.traverse import substitute
from hfcheck.prover.context import Context, NeedsResidue
from hfcheck.prover.regions import Linear, linear, variable

MAX_INTERLEAVED = 12  # residue classes into which a range is divided


def cut(term: Big, form: Linear, context: Context) -> Term:
    """The range in two parts, on each of which the form has one sign."""
    slope, low, high = form.slope(term.var), linear(term.low), linear(term.high)
    if low is None or high is None:
        return term
    for name, other in form.slopes:
        if other % slope:
            raise NeedsResidue(name, abs(slope) // gcd(slope, other))
    second = variable(term.var) - (form if slope > 0 else form.opposite)  # where the second part begins
    if not context.decide(high - low + 1):
        return ZERO if term.op == "sum" else ONE
    if not context.decide(second - low) or not context.decide(high - second + 1):
        return term
    if context.knows(low - second) or context.knows(second - high - 1):
        return term
    ranges = ((term.low, (second - 1).term()), (second.term(), term.high))
    parts = tuple(Big(term.op, term.body, term.var, *limits) for limits in ranges)
    return (Add if term.op == "sum" else Mul)(parts)


def interleaved(term: Big, modulus: int) -> Term:
    if modulus > MAX_INTERLEAVED:
        return term
    parts = tuple(
        Big(
            term.op,
            substitute(term.body, {term.var: build.add(build.mul(modulus, Var(term.var)), rest)}),
            term.var,
            call("ceil", build.div(build.add(term.low, -rest), modulus)),
            call("floor", build.div(build.add(term.high, -rest), modulus)),
        )
        for rest in range(modulus)
    )
    return (Add if term.op == "sum" else Mul)(parts)
