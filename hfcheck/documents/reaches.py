"""How far a sum reaches where its author leaves that to convention."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from hfcheck.documents.sum_ranges import UNBOUNDED
from hfcheck.errors import InputError
from hfcheck.language.polynomials import Polynomial, polynomial
from hfcheck.language.terms import Add, Big, Call, Div, If, Mul, Neg, Node, Num, Pow, Term, Var
from hfcheck.language.traverse import N, map_children


def cut_off(node: N) -> N:
    """With each sum ending where the top of a binomial falls below its bottom, as in binomial(n-k,k)."""

    def cut(part: Node) -> Node:
        part = map_children(part, cut)
        if isinstance(part, Big) and any(top.slope(part.var) < 0 for top, _ in _binomial_factors(part.body)):
            with suppress(InputError):
                return replace(part, high=Call("min", (part.high, bounded(replace(part, high=UNBOUNDED)).high)))
        return part

    return map_children(node, cut)


def widened(node: N) -> N:
    """With `sum(a) + b` as `sum(a + b)`."""

    def widen(part: Node) -> Node:
        match part := map_children(part, widen):
            case Add((Big("sum") as first, *rest)) if not any(isinstance(term, Big) for term in rest):
                return replace(first, body=Add((first.body, *rest)))
        return part

    return map_children(node, widen)


def bounded(big: Big) -> Big:
    """A sum with its open limits set where a binomial factor vanishes. One with a negative top counts as zero."""
    if UNBOUNDED not in (big.low, big.high):
        return big
    lows: list[Term] = []
    highs: list[Term] = []
    for top, bottom in _binomial_factors(big.body) if big.op == "sum" else ():
        for form in (bottom, top - bottom):
            slope = form.slope(big.var)
            if slope and form.is_linear:
                edge = (form - polynomial(Var(big.var)) * slope) * Fraction(-1, slope)
                limit = edge.term() if edge.denominator == 1 else rounded(edge, "ceil" if slope > 0 else "floor")
                (lows if slope > 0 else highs).append(limit)
    low, high = (
        (big.low if big.low != UNBOUNDED else _pick(lows)),
        (big.high if big.high != UNBOUNDED else _pick(highs)),
    )
    return Big(big.op, big.body, big.var, low, high)


def rounded(edge: Polynomial, function: str) -> Term:
    return Call(function, (Div((edge * edge.denominator).term(), Num(edge.denominator)),))


def _pick(limits: list[Term]) -> Term:
    if not limits:
        raise InputError("it has an infinite series")
    return limits[0]


def _binomial_factors(term: Term) -> Iterator[tuple[Polynomial, Polynomial]]:
    match term:
        case Call("binomial", (top, bottom)):
            yield polynomial(top), polynomial(bottom)
        case Neg(inner) | Div(inner, _) | If(_, inner, Num(0)) | Pow(inner, Num()):
            yield from _binomial_factors(inner)
        case Mul(factors):
            for factor in factors:
                yield from _binomial_factors(factor)
