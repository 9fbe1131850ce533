"""Removing from a term whatever is piecewise: conditions, floors, empty sums, matrices.

The result has the same value wherever the term has one in its context. It may be defined at more points.
Where the context does not settle a case, `Undecided` or `NeedsResidue` asks for it to be split.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from math import floor, gcd
from typing import TypeVar

from flint import fmpq

from hfcheck.exact import numbers
from hfcheck.language import build
from hfcheck.language.build import ONE, ZERO, call
from hfcheck.language.names import GENERATIONS, SEQUENCES
from hfcheck.language.polynomials import polynomial, tidy
from hfcheck.language.shapes import shape
from hfcheck.language.terms import (
    Add,
    And,
    Big,
    Call,
    Condition,
    Const,
    Div,
    Entry,
    If,
    Matrix,
    Mul,
    Neg,
    Not,
    Num,
    Or,
    Pow,
    Relation,
    Term,
    Var,
)
from hfcheck.language.traverse import free_variables, substitute
from hfcheck.prover import entries
from hfcheck.prover.context import IN_PROOFS, Context, NeedsResidue, Nowhere, Undecided, constant, is_undefined_constant
from hfcheck.prover.estimates import interval, is_integer, is_nonnegative, is_nonzero
from hfcheck.prover.recurrences import Sequence, sequence_of
from hfcheck.prover.regions import Linear, linear, scaled_linear, variable
from hfcheck.prover.residues import euclid, fractional_part

T = TypeVar("T")
R = TypeVar("R")

MAX_UNROLLED = 150  # terms of a sum of constant length
MAX_INTERLEAVED = 12  # residue classes into which a sum is split
MAX_DETERMINANT = 8  # a larger one is not expanded by minors
_SIGNS = {"=": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}


def simplify(term: Term, context: Context) -> Term:
    if isinstance(term, Num | Var | Const):
        return term
    context.spend()
    if (value := constant(term)) is not None:
        return numbers.to_term(value) if isinstance(value, fmpq | numbers.Surd) and _folds(term, value) else term
    if is_undefined_constant(term):
        raise Nowhere
    if (result := _step(term, context)) == term:
        return term  # the same object, which every cache compares at once
    return result if free_variables(result) else simplify(result, context)


def _folds(term: Term, value: numbers.Number) -> bool:
    """Irrational constants such as phi^2 read better as they were written."""
    return isinstance(value, fmpq) or not isinstance(term, Add | Mul | Neg | Div | Pow)


def _step(term: Term, context: Context) -> Term:
    match term:
        case Neg(operand):
            return build.neg(simplify(operand, context))
        case Add(parts):
            return build.add(*[simplify(part, context) for part in parts])
        case Mul(parts):
            # Factors that may be undefined go first, so that a zero does not hide them.
            risky = sorted(parts, key=lambda part: not isinstance(part, Call | Div))
            factors = dict(zip(risky, _until(risky, lambda part: simplify(part, context), ZERO), strict=False))
            return ZERO if ZERO in factors.values() else build.mul(*map(factors.__getitem__, parts))
        case Div(numerator, denominator):
            if (bottom := simplify(denominator, context)) == ZERO:
                raise Nowhere
            return ZERO if (top := simplify(numerator, context)) == ZERO else build.div(top, bottom)
        case Pow(base, exponent):
            return _power(simplify(base, context), _tidy_index(simplify(exponent, context), context), context)
        case If(condition, then, otherwise):
            outcome = truth(condition, context)
            return _open_choice(term, context) if outcome is None else simplify(then if outcome else otherwise, context)
        case Big():
            return _big(term, context)
        case Entry(matrix, row, column):
            i, j = _index(row, context), _index(column, context)
            simpler = entries.entry(matrix, i, j, context)
            return Entry(matrix, i, j) if simpler is None else simplify(simpler, context)
        case Call(name, args):
            return _call(name, args, context)
    return term


def _until(parts: Iterable[T], outcome: Callable[[T], R], decisive: R) -> list[R]:
    """The outcomes up to a decisive one, which spares the case distinctions that the others would need."""
    found, wanted = [], None
    for part in parts:
        try:
            found.append(outcome(part))
        except (Undecided, NeedsResidue) as request:
            wanted = wanted or request
        else:
            if found[-1] == decisive:
                return found
    if wanted:
        raise wanted
    return found


def truth(condition: Condition, context: Context) -> bool | None:
    """Its value wherever it is defined, if that can be told."""
    match condition:
        case Not(operand):
            return None if (inner := truth(operand, context)) is None else not inner
        case And(parts) | Or(parts):
            decisive = isinstance(condition, Or)
            outcomes = _until(parts, lambda part: truth(part, context), decisive)
            return decisive if decisive in outcomes else None if None in outcomes else not decisive
        case Relation(_, ops) if len(ops) > 1:
            return truth(And(tuple(condition.links())), context)
    assert isinstance(condition, Relation)
    try:
        return _comparison(condition, context)
    except Nowhere:
        return False  # it has no value, so any answer is right wherever it has one


def _comparison(relation: Relation, context: Context) -> bool | None:
    if (value := constant(If(relation, ONE, ZERO))) is not None:
        return value == numbers.ONE
    if shape(relation.sides[0]):
        return None
    gap, allowed = simplify(build.sub(*relation.sides), context), _SIGNS[relation.ops[0]]
    if relation.modulus is not None:
        modulus = build.integer_literal(simplify(relation.modulus, context))
        share = fractional_part(build.div(gap, modulus), context) if modulus else None
        return None if share is None or relation.ops[0] not in ("=", "!=") else (share == 0) == (0 in allowed)
    if (form := scaled_linear(gap)) is not None:
        if relation.ops[0] in ("=", "!="):
            return (not is_nonzero(gap, context) and context.sign(form) == 0) == (0 in allowed)
        return context.decide((form if 1 in allowed else -form) - (0 not in allowed))
    low, high = interval(gap, context) or (-1, 1)
    possible = {sign for sign, met in ((-1, low < 0), (0, low <= 0 <= high), (1, high > 0)) if met}
    possible -= {0} if is_nonzero(gap, context) else set()
    return True if possible <= allowed else False if possible.isdisjoint(allowed) else None


def _open_choice(term: If, context: Context) -> Term:
    """A comparison that cannot be settled is put as one with 0, for later rules to work on."""
    match term.condition:
        case Relation((left, right), ops, None) if not shape(left):
            gap = simplify(build.sub(left, right), context)
            return If(Relation((gap, ZERO), ops), term.then, term.otherwise)
    return term


def _tidy_index(term: Term, context: Context) -> Term:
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


def _index(term: Term, context: Context) -> Term:
    """A term that must be an integer."""
    index = _tidy_index(simplify(term, context), context)
    if polynomial(index).denominator != 1 and fractional_part(index, context):
        raise Nowhere
    return index


def _power(base: Term, exponent: Term, context: Context) -> Term:
    if base == ONE or exponent == ZERO:
        return ONE
    if base == ZERO and (form := linear(exponent)) is not None:
        if (sign := context.sign(form)) < 0:
            raise Nowhere
        return ZERO if sign else ONE
    if polynomial(exponent).denominator == 2 and fractional_part(exponent, context) and is_nonzero(base, context):
        return build.mul(call("sqrt", base), _power(base, tidy(build.add(exponent, Fraction(-1, 2))), context))
    if isinstance(base, Pow) and is_integer(base.exponent, context) and is_integer(exponent, context):
        return _power(base.base, tidy(build.mul(base.exponent, exponent)), context)
    return build.power(base, exponent)


def _big(term: Big, context: Context) -> Term:
    low, high = _index(term.low, context), _index(term.high, context)
    combine = build.add if term.op == "sum" else build.mul
    count = tidy(build.add(high, build.neg(low), 1))
    length = linear(count)
    if length and not length.slopes and length.constant <= MAX_UNROLLED:
        parts = [substitute(term.body, {term.var: build.add(low, step)}) for step in range(length.constant)]
        return simplify((Add if term.op == "sum" else Mul)(tuple(parts)), context) if parts else combine()
    if length and context.knows(-length):
        return combine()
    body, var, inside = context.entering(term.body, term.var, low, high)
    whole = Big(term.op, body, var, low, high)
    try:
        body = simplify(body, inside)
    except Nowhere:
        if length and context.decide(length - 1):
            raise
        return combine() if length else whole
    except Undecided as request:
        if not request.form.slope(var):
            raise
        return _cut(whole, request.form, context)
    except NeedsResidue as request:
        if request.name != var:
            raise
        return _interleave(whole, request.modulus, context)
    if body == combine() or (length and not context.decide(length)):
        return combine()
    if length and var not in free_variables(body):
        if not context.decide(length - 1):
            return combine()
        return build.mul(count, body) if term.op == "sum" else _power(body, count, context)
    factor = linear(body) if term.op == "prod" and free_variables(body) != {var} else None
    if factor and length and abs(factor.slope(var)) == 1:
        least, most = (substitute(body, {var: end}) for end in (low, high)[:: factor.slope(var)])
        if is_nonnegative(below := tidy(build.add(least, -1)), context):
            return Div(call("factorial", tidy(most)), call("factorial", below))
    return Big(term.op, body, var, low, high)


def _cut(term: Big, form: Linear, context: Context) -> Term:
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
    return simplify((Add if term.op == "sum" else Mul)(parts), context)


def _interleave(term: Big, modulus: int, context: Context) -> Term:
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
    return simplify((Add if term.op == "sum" else Mul)(parts), context)


def _call(name: str, args: tuple[Term, ...], context: Context) -> Term:
    if name in ("det", "trace"):
        return _of_matrix(name, args[0], context)
    if name == "recurrence":
        found = sequence_of(Call(name, args))
        assert found is not None
        parts = (tuple(simplify(part, context) for part in row) for row in (found[0].coefficients, found[0].initial))
        return _recurrence(Sequence(*parts), _index(found[1], context), context)
    if name in GENERATIONS:
        return _generation(name, _index(args[0], context), _index(args[1], context), context)
    if name in SEQUENCES:
        return Call(name, (_index(args[0], context),))
    if name == "binomial":
        return _binomial(tidy(simplify(args[0], context)), _index(args[1], context), context)
    if name in ("factorial", "inverse_factorial"):
        argument = _index(args[0], context)
        form = linear(argument)
        if form and name == "factorial" and not context.decide(form):
            raise Nowhere
        return ZERO if form and context.knows(form.opposite) else Call(name, (argument,))
    return _piecewise(name, tuple(simplify(arg, context) for arg in args), context)


def _of_matrix(name: str, matrix: Term, context: Context) -> Term:
    if name == "trace":
        k = context.fresh("k", matrix)
        return simplify(Big("sum", Entry(matrix, Var(k), Var(k)), k, ONE, entries.dimensions(matrix)[0]), context)
    if isinstance(matrix, Pow):
        return simplify(Pow(call("det", matrix.base), matrix.exponent), context)
    rows = rows_of(matrix, context) if (entries.fixed_size(matrix) or 0) <= MAX_DETERMINANT else None
    return call("det", Matrix(rows) if rows else matrix)


def rows_of(matrix: Term, context: Context) -> tuple[tuple[Term, ...], ...] | None:
    """The simplified entries of a matrix of constant size."""
    height, width = (build.integer_literal(tidy(size)) or 0 for size in entries.dimensions(matrix))
    if not 0 < min(height, width) <= max(height, width) <= IN_PROOFS.matrix_size:
        return None
    rows, columns = ([*map(build.num, range(1, size + 1))] for size in (height, width))
    return tuple(tuple(simplify(Entry(matrix, i, j), context) for j in columns) for i in rows)


def _recurrence(sequence: Sequence, index: Term, context: Context) -> Term:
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
        return simplify(values[0], context)
    if form and sequence.coefficients[-1] == ZERO:  # the first value has no part in the later ones
        if (sign := context.sign(form)) < 0:
            raise Nowhere
        if sign == 0 or order == 1:
            return ZERO if sign else sequence.initial[0]
        return _recurrence(Sequence(sequence.coefficients[:-1], sequence.initial[1:]), (form - 1).term(), context)
    return sequence.at(index)


def _generation(name: str, index: Term, generation: Term, context: Context) -> Term:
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
            return simplify(value, context)
    if name == "HL":
        following = call("HF", build.add(index, 1), generation)
        return simplify(build.sub(build.mul(2, following), call("HF", index, generation)), context)
    if n and not n.slopes and 0 <= n.constant <= MAX_UNROLLED:
        weights = [call("binomial", build.add(generation, lag - 1), lag) for lag in range(n.constant + 1)]
        parts = [build.mul(weight, call(GENERATIONS[name], n.constant - lag)) for lag, weight in enumerate(weights)]
        return simplify(build.add(*parts), context)
    return call(name, index, generation)


def _binomial(top: Term, bottom: Term, context: Context) -> Term:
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
        return build.mul(Pow(build.MINUS_ONE, bottom), _binomial((lower - upper - 1).term(), bottom, context))
    rest = upper - lower
    if context.knows(rest.opposite) or (not upper.slopes and not (context.decide(rest) and context.decide(lower))):
        return ZERO
    return call("binomial", top, bottom) if rest.slopes else _binomial(top, rest.term(), context)


def _piecewise(name: str, args: tuple[Term, ...], context: Context) -> Term:
    match name, args:
        case "floor", (x,):
            return _floor(x, context)
        case "ceil", (x,):
            return build.neg(_floor(build.neg(x), context))
        case "round", (x,):
            return _floor(build.add(x, Fraction(1, 2)), context)
        case "mod", (a, b):
            return _mod(a, b, context)
        case "abs", (x,):
            return _absolute(x, context)
        case "min" | "max", (a, b, *rest):
            first = truth(build.compare(a, "<=" if name == "min" else ">=", b), context)
            if first is None and not rest:
                return _open_choice(If(build.compare(a, "<=" if name == "min" else ">=", b), a, b), context)
            if first is not None:
                return _piecewise(name, (a if first else b, *rest), context) if rest else a if first else b
        case "sqrt", (Pow(root, Num(2)),) if interval(root, context):
            return _absolute(root, context)
        case "gcd", (a, b) if is_integer(a, context) and is_integer(b, context):
            return _gcd(a, b, context)
    return Call(name, tuple(map(tidy, args)))


def _floor(term: Term, context: Context) -> Term:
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


def _mod(a: Term, b: Term, context: Context) -> Term:
    if b == ZERO:
        raise Nowhere
    if is_nonnegative(a, context) and is_nonnegative(gap := build.sub(b, a), context) and is_nonzero(gap, context):
        return a
    return tidy(build.sub(a, build.mul(b, _floor(build.div(a, b), context))))


def _gcd(a: Term, b: Term, context: Context) -> Term:
    match a, b:
        case Call("F" | "pell" as name, (i,)), Call(other, (j,)) if name == other:
            return simplify(call(name, call("gcd", i, j)), context)  # Lucas's law of strong divisibility
    first, second = euclid(polynomial(a), polynomial(b))
    if not second.is_constant:
        return call("gcd", first.term(), second.term())
    if not second.constant:
        return _absolute(first.term(), context)
    share = fractional_part(build.div(first.term(), second.constant), context)
    return (
        call("gcd", first.term(), second.term()) if share is None else build.num(second.constant // share.denominator)
    )


def _absolute(term: Term, context: Context) -> Term:
    if (value := constant(term)) is not None:
        return simplify(call("abs", numbers.to_term(value)), context)
    if interval(term, context) and (positive := truth(build.compare(term, ">=", 0), context)) is not None:
        return term if positive else build.neg(term)
    match term:
        case Neg(operand):
            return _absolute(operand, context)
        case Mul(factors):
            return build.mul(*(_absolute(factor, context) for factor in factors))
        case Div(numerator, denominator):
            return build.div(_absolute(numerator, context), _absolute(denominator, context))
        case Pow(base, exponent) if is_integer(exponent, context):
            return _power(_absolute(base, context), exponent, context)
        case Call("F" | "L" | "pell" | "pell_lucas" as name, (index,)) if linear(index):
            return call(name, tidy(_absolute(index, context)))  # these only change sign when the index does
    return call("abs", tidy(term))
