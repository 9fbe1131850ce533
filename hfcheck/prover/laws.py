"""What each function simplifies to in a context, given simplified arguments."""

from fractions import Fraction
from math import floor, lcm

from flint import fmpq

from hfcheck.language import build
from hfcheck.language.build import ONE, ZERO, call
from hfcheck.language.names import GENERATIONS
from hfcheck.language.polynomials import polynomial, tidy
from hfcheck.language.terms import (
    Add,
    Call,
    Div,
    Matrix,
    Num,
    Pow,
    Term,
)
from hfcheck.prover.context import Context, Nowhere, constant
from hfcheck.prover.estimates import interval, is_integer, is_nonnegative, is_nonzero
from hfcheck.prover.recurrences import Sequence, sequence_of
from hfcheck.prover.regions import linear, scaled_linear
from hfcheck.prover.residues import euclid, fractional_part

MAX_UNROLLED = 150  # terms of a sum, or steps of a recurrence, that are written out


def tidy_index(term: Term, context: Context) -> Term:
    """Multiplied out, and with 2^(n+1) as 2*2^n, so that related indices share their atoms."""
    form = polynomial(term)
    if form.is_linear:
        return form.term()
    parts = [[value, *(_split_power(atom, context) for atom in atoms)] for atoms, value in form.coefficients.items()]
    return tidy(build.add(*(build.mul(*factors) for factors in parts)))


def _split_power(atom: Term, context: Context) -> Term:
    if not isinstance(atom, Pow) or not isinstance(atom.base, Num) or not (form := linear(atom.exponent)):
        return atom
    least = context.lowest(form)
    if least is None or not 0 < least <= 16:
        return atom
    return build.mul(atom.base.value**least, Pow(atom.base, (form - least).term()))


def power(base: Term, exponent: Term, context: Context) -> Term:
    if base == ONE or exponent == ZERO:
        return ONE
    if base == ZERO and (form := linear(exponent)) is not None:
        if (sign := context.sign(form)) < 0:
            raise Nowhere
        return ZERO if sign else ONE
    if polynomial(exponent).denominator == 2 and fractional_part(exponent, context) and is_nonzero(base, context):
        return build.mul(call("sqrt", base), power(base, tidy(build.add(exponent, Fraction(-1, 2))), context))
    if isinstance(base, Pow) and is_integer(base.exponent, context) and is_integer(exponent, context):
        return power(base.base, tidy(build.mul(base.exponent, exponent)), context)
    return build.power(base, exponent)


def recurrence(sequence: Sequence, index: Term, context: Context) -> Term:
    form, order = linear(index), len(sequence.initial)
    if form and not form.slopes and 0 <= form.constant <= MAX_UNROLLED:
        values = list(sequence.initial)
        while len(values) <= form.constant:
            values.append(tidy(build.add(*map(build.mul, sequence.coefficients, reversed(values)))))
        return values[form.constant]
    if form and not form.slopes and -MAX_UNROLLED <= form.constant < 0:
        values = list(sequence.initial)
        for _ in range(-form.constant):
            others = build.add(*map(build.mul, sequence.coefficients[:-1], values[order - 2 :: -1]))
            values.insert(0, tidy(Div(tidy(build.sub(values[order - 1], others)), sequence.coefficients[-1])))
        return values[0]
    if form and sequence.coefficients[-1] == ZERO:  # the first value has no part in the later ones
        if (sign := context.sign(form)) < 0:
            raise Nowhere
        if sign == 0 or order == 1:
            return ZERO if sign else sequence.initial[0]
        return recurrence(Sequence(sequence.coefficients[:-1], sequence.initial[1:]), (form - 1).term(), context)
    return sequence.at(index)


def hyper(name: str, index: Term, generation: Term, context: Context) -> Term:
    n, r = linear(index), linear(generation)
    if r and not context.decide(r):
        raise Nowhere
    if r and not r.slopes:
        return call(name, index, generation) if r.constant else call(GENERATIONS[name], index)
    if n and r:
        # Each summation moves the zero at index -1 one place further back.
        ask = context.knows if n.slopes and (n + r).slopes else context.decide
        if ask(n + r) and ask(n.opposite):
            return ZERO
        if not (n + r).slopes and -MAX_UNROLLED <= (n + r).constant < 0 and name == "HF":
            after, value = (build.add(call(name, (-r + top).term(), generation)) for top in (1, 0))
            for top in range(-1, (n + r).constant - 1, -1):
                gap = call("binomial", top, (r - 1).term())
                after, value = value, tidy(build.add(after, build.neg(value), build.neg(gap)))
            return value
    if name == "HL":
        following = call("HF", build.add(index, 1), generation)
        return build.sub(build.mul(2, following), call("HF", index, generation))
    if n and not n.slopes and 0 <= n.constant <= MAX_UNROLLED:
        weights = [call("binomial", build.add(generation, lag - 1), lag) for lag in range(n.constant + 1)]
        parts = [build.mul(weight, call(GENERATIONS[name], n.constant - lag)) for lag, weight in enumerate(weights)]
        return build.add(*parts)
    return call(name, index, generation)


def binomial(top: Term, bottom: Term, context: Context) -> Term:
    """With a top that is >= 0, unless the bottom is a constant."""
    upper, lower = linear(top), linear(bottom)
    if lower and context.knows(lower.opposite):
        return ZERO
    if lower and not lower.slopes:
        return ONE if bottom == ZERO else top if bottom == ONE else call("binomial", top, bottom)
    if not upper or not lower:
        return call("binomial", top, bottom)
    if not context.decide(upper):
        if not context.decide(lower):
            return ZERO
        return build.mul(Pow(build.MINUS_ONE, bottom), binomial((lower - upper - 1).term(), bottom, context))
    rest = upper - lower
    if context.knows(rest.opposite) or (not upper.slopes and not (context.decide(rest) and context.decide(lower))):
        return ZERO
    return call("binomial", top, bottom) if rest.slopes else binomial(top, rest.term(), context)


def floor_of(term: Term, context: Context) -> Term:
    form, parts = polynomial(term), term.terms if isinstance(term, Add) else (term,)
    if form.is_linear:
        parts = tuple(build.mul(value, *monomial) for monomial, value in form.coefficients.items())
    integers = [part for part in parts if is_integer(part, context)]
    whole, rest = polynomial(build.add(*integers)), build.add(*(part for part in parts if part not in integers))
    low, high = interval(rest, context) or (float("-inf"), 0.0)
    if isinstance(low, Fraction) and isinstance(high, Fraction):
        if floor(low) == floor(high) or (high == floor(low) + 1 and is_nonzero(build.add(rest, -high), context)):
            return (whole + floor(low)).term()
        if floor(high) == floor(low) + 1 and (above := scaled_linear(build.add(rest, -floor(high)))):
            return (whole + floor(high if context.decide(above) else low)).term()
    if (share := fractional_part(rest, context)) is not None:
        return (form - share).term()
    return build.add(whole.term(), call("floor", tidy(rest)))


def mod(a: Term, b: Term, context: Context) -> Term:
    if b == ZERO:
        raise Nowhere
    if is_nonnegative(a, context) and is_nonnegative(gap := build.sub(b, a), context) and is_nonzero(gap, context):
        return a
    return tidy(build.sub(a, build.mul(b, floor_of(build.div(a, b), context))))


def gcd(a: Term, b: Term, context: Context) -> Term:
    match a, b:
        case Call("F" | "pell" as name, (i,)), Call(other, (j,)) if name == other:
            return call(name, call("gcd", i, j))  # Lucas's law of strong divisibility
    if casoratian := _casoratian(a, b):
        shares = [fractional_part(build.div(part, casoratian), context) for part in (a, b)]
        if shares[0] is not None and shares[1] is not None:
            return build.num(casoratian // lcm(shares[0].denominator, shares[1].denominator))
    first, second = euclid(polynomial(a), polynomial(b))
    if second.is_constant and not second.constant:
        return call("abs", first.term())
    share = fractional_part(build.div(first.term(), second.constant), context) if second.is_constant else None
    if share is None:
        return call("gcd", first.term(), second.term())
    return build.num(second.constant // share.denominator)


def _casoratian(a: Term, b: Term) -> int:
    """|a(n)*b(n+1) - a(n+1)*b(n)|, which every common divisor divides, if that is constant. Otherwise 0."""
    first, second = sequence_of(a), sequence_of(b)
    if not first or not second or not first[0].integers or not second[0].integers:
        return 0
    coefficients, gap = first[0].integers[0], build.integer_literal(tidy(build.sub(second[1], first[1])))
    if gap is None or coefficients != second[0].integers[0] or len(coefficients) != 2 or abs(coefficients[1]) != 1:
        return 0
    rows = [(first[0].at(build.num(n)), second[0].at(build.num(n + gap))) for n in (0, 1)]
    value = constant(call("det", Matrix(tuple(rows))))
    return abs(int(value.p)) if isinstance(value, fmpq) else 0
