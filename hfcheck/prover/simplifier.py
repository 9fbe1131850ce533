"""Removing from a term whatever is piecewise: conditions, floors, empty sums, matrices.

The result has the same value wherever the term has one in its context. It may be defined at more points.
Where the context does not settle a case, `Undecided` or `NeedsResidue` asks for it to be split.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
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
from hfcheck.prover import entries, laws, ranges
from hfcheck.prover.context import IN_PROOFS, Context, NeedsResidue, Nowhere, Undecided, constant, is_undefined_constant
from hfcheck.prover.estimates import interval, is_integer, is_nonnegative, is_nonzero
from hfcheck.prover.recurrences import Sequence, sequence_of
from hfcheck.prover.regions import linear, scaled_linear
from hfcheck.prover.residues import fractional_part

T = TypeVar("T")
R = TypeVar("R")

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
        return term
    return result if free_variables(result) else simplify(result, context)


def _again(result: Term, before: Term, context: Context) -> Term:
    return result if result == before else simplify(result, context)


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
            return laws.power(simplify(base, context), laws.tidy_index(simplify(exponent, context), context), context)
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


def _until(parts: Iterable[T], outcome: Callable[[T], R], decisive: object) -> list[R]:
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


def _index(term: Term, context: Context) -> Term:
    """A term that must be an integer."""
    index = laws.tidy_index(simplify(term, context), context)
    if polynomial(index).denominator != 1 and fractional_part(index, context):
        raise Nowhere
    return index


def _big(term: Big, context: Context) -> Term:
    low, high = _index(term.low, context), _index(term.high, context)
    combine = build.add if term.op == "sum" else build.mul
    count = tidy(build.add(high, build.neg(low), 1))
    length = linear(count)
    if length and not length.slopes and length.constant <= laws.MAX_UNROLLED:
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
        return _again(ranges.cut(whole, request.form, context), whole, context)
    except NeedsResidue as request:
        if request.name != var:
            raise
        return _again(ranges.interleaved(whole, request.modulus), whole, context)
    if body == combine() or (length and not context.decide(length)):
        return combine()
    if length and var not in free_variables(body):
        if not context.decide(length - 1):
            return combine()
        return build.mul(count, body) if term.op == "sum" else laws.power(body, count, context)
    factor = linear(body) if term.op == "prod" and free_variables(body) != {var} else None
    if factor and length and abs(factor.slope(var)) == 1:
        least, most = (substitute(body, {var: end}) for end in (low, high)[:: factor.slope(var)])
        if is_nonnegative(below := tidy(build.add(least, -1)), context):
            return Div(call("factorial", tidy(most)), call("factorial", below))
    return Big(term.op, body, var, low, high)


def _call(name: str, args: tuple[Term, ...], context: Context) -> Term:
    if name in ("det", "trace"):
        return _of_matrix(name, args[0], context)
    if name == "recurrence":
        found = sequence_of(Call(name, args))
        assert found is not None
        parts = (tuple(simplify(part, context) for part in row) for row in (found[0].coefficients, found[0].initial))
        sequence, index = Sequence(*parts), _index(found[1], context)
        return _again(laws.recurrence(sequence, index, context), sequence.at(index), context)
    if name in GENERATIONS:
        n, r = _index(args[0], context), _index(args[1], context)
        return _again(laws.hyper(name, n, r, context), call(name, n, r), context)
    if name in SEQUENCES:
        return Call(name, (_index(args[0], context),))
    if name == "binomial":
        return laws.binomial(tidy(simplify(args[0], context)), _index(args[1], context), context)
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


def _piecewise(name: str, args: tuple[Term, ...], context: Context) -> Term:
    match name, args:
        case "floor", (x,):
            return laws.floor_of(x, context)
        case "ceil", (x,):
            return build.neg(laws.floor_of(build.neg(x), context))
        case "round", (x,):
            return laws.floor_of(build.add(x, Fraction(1, 2)), context)
        case "mod", (a, b):
            return laws.mod(a, b, context)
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
        case "lcm", (a, b) if is_integer(a, context) and is_integer(b, context):
            if divisor := build.integer_literal(simplify(call("gcd", a, b), context)):
                return build.div(_absolute(build.mul(a, b), context), divisor)
        case "gcd", (a, b) if is_integer(a, context) and is_integer(b, context):
            return _again(laws.gcd(a, b, context), Call(name, args), context)
    return Call(name, tuple(map(tidy, args)))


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
            return laws.power(_absolute(base, context), exponent, context)
        case Call("F" | "L" | "pell" | "pell_lucas" as name, (index,)) if linear(index):
            return call(name, tidy(_absolute(index, context)))  # these only change sign when the index does
    return call("abs", tidy(term))
