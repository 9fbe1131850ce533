"""Bringing sums and products with nearly the same limits to one range."""

from collections.abc import Iterator
from typing import Literal

from hfcheck.language import build
from hfcheck.language.polynomials import polynomial, tidy
from hfcheck.language.terms import Add, Big, Div, Mul, Neg, Pow, Term, Var
from hfcheck.language.traverse import children, map_children, substitute
from hfcheck.prover.context import Context, Stuck
from hfcheck.prover.estimates import is_integer, is_nonnegative
from hfcheck.prover.regions import linear

MAX_PEELED = 100

Operation = Literal["sum", "prod"]
_ARITHMETIC = Add | Mul | Neg | Div | Pow


def outer_bigs(term: Term) -> Iterator[Big]:
    """The sums and products that only arithmetic separates from the root."""
    if isinstance(term, Big):
        yield term
    elif isinstance(term, _ARITHMETIC):
        for child in children(term):
            assert isinstance(child, Term)
            yield from outer_bigs(child)


def replaced(term: Term, old: Term, new: Term) -> Term:
    """For a part that only arithmetic separates from the root."""
    if isinstance(term, _ARITHMETIC):
        return map_children(term, lambda child: replaced(child, old, new))
    return new if term == old else term


def offset(left: Term, right: Term) -> int | None:
    """left - right, if it is a small integer."""
    gap = polynomial(left) - polynomial(right)
    small = gap.is_constant and gap.denominator == 1 and abs(int(gap.constant)) <= MAX_PEELED
    return int(gap.constant) if small else None


def common_ranges(term: Term, op: Operation) -> list[tuple[Term, Term]]:
    """For each group of outer sums or products with nearly the same limits, the range that they share."""
    ranges: list[tuple[Term, Term]] = []
    for big in (big for big in outer_bigs(term) if big.op == op):
        for place, (low, high) in enumerate(ranges):
            later, longer = offset(big.low, low), offset(big.high, high)
            if later is not None and longer is not None:
                ranges[place] = big.low if later > 0 else low, big.high if longer < 0 else high
                break
        else:
            ranges.append((big.low, big.high))
    return ranges


def require_range(low: Term, high: Term, context: Context) -> None:
    """Terms may be added and taken off at the ends only of a range whose length is not negative."""
    count = tidy(build.add(high, build.neg(low), 1))
    length = linear(count)
    if not (context.decide(length) if length else is_nonnegative(count, context)):
        raise Stuck("the length of a sum may be negative")
    if not is_integer(low, context) or not is_integer(high, context):
        raise Stuck("the limits of a sum may not be integers")


def aligned(term: Term, op: Operation, low: Term, high: Term) -> Term:
    """The term with the ends taken off each sum or product that runs a little further than from low to high."""
    if isinstance(term, _ARITHMETIC):
        return map_children(term, lambda child: aligned(child, op, low, high))
    if not isinstance(term, Big) or term.op != op:
        return term
    before, after = offset(low, term.low), offset(term.high, high)
    if before is None or after is None or before < 0 or after < 0:
        return term
    ends = [build.add(term.low, i) for i in range(before)] + [build.add(high, i + 1) for i in range(after)]
    parts = (Big(op, term.body, term.var, low, high), *(substitute(term.body, {term.var: end}) for end in ends))
    return (Add if op == "sum" else Mul)(parts) if ends else parts[0]


def gathered(term: Term, var: str, low: Term, high: Term) -> tuple[Term | None, Term]:
    """(summand, rest) with term = sum(summand, var=low..high) + rest. `var` must be a new name."""
    match term:
        case Big("sum", body, own) if (term.low, term.high) == (low, high):
            return substitute(body, {own: Var(var)}), build.ZERO
        case Neg(operand):
            summand, rest = gathered(operand, var, low, high)
            return summand and build.neg(summand), build.neg(rest)
        case Div(numerator, denominator):
            summand, rest = gathered(numerator, var, low, high)
            return summand and Div(summand, denominator), Div(rest, denominator)
        case Add(parts):
            pairs = [gathered(part, var, low, high) for part in parts]
            summands = [summand for summand, _ in pairs if summand]
            return build.add(*summands) if summands else None, build.add(*(rest for _, rest in pairs))
        case Mul(factors):
            for place, factor in enumerate(factors):
                summand, rest = gathered(factor, var, low, high)
                if summand:
                    others = factors[:place] + factors[place + 1 :]
                    return build.mul(*others, summand), build.mul(*others, rest)
    return None, term
