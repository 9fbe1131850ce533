"""One entry of a matrix expression, as a term for a number."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import combinations
from typing import TypeVar

from flint import fmpq

from hfcheck.exact.matrices import ExactMatrix
from hfcheck.exact.numbers import to_term
from hfcheck.language import build
from hfcheck.language.polynomials import tidy
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Add, Big, Call, Div, Entry, If, Matrix, Mul, Neg, Pow, Tabulated, Term, Var
from hfcheck.language.traverse import free_variables, substitute
from hfcheck.prover import recurrences
from hfcheck.prover.context import Context, Nowhere, Stuck, constant_matrix
from hfcheck.prover.regions import linear

T = TypeVar("T")

MAX_MULTIPLIED_OUT = 4  # the largest constant exponent that becomes a product
MAX_SYMBOLIC_SIZE = 5  # of a matrix with variables whose characteristic polynomial is written out


def dimensions(matrix: Term) -> tuple[Term, Term]:
    """The height and the width, wherever the matrix is defined."""
    match matrix:
        case Matrix(rows):
            return build.num(len(rows)), build.num(len(rows[0]))
        case Tabulated(height=height, width=width):
            return height, width
        case Call("identity", (size,)):
            return size, size
        case Call("transpose", (inner,)):
            return dimensions(inner)[::-1]
        case Neg(inner) | Div(inner, _) | Pow(inner, _) | Add((inner, *_)):
            return dimensions(inner)
        case Mul(factors):
            matrices = [factor for factor in factors if shape(factor)]
            return dimensions(matrices[0])[0], dimensions(matrices[-1])[1]
        case If(condition, then, otherwise):
            pairs = zip(dimensions(then), dimensions(otherwise), strict=True)
            height, width = (a if a == b else If(condition, a, b) for a, b in pairs)
            return height, width
        case Big(body=body, var=var) if not any(var in free_variables(size) for size in dimensions(body)):
            return dimensions(body)
    raise Stuck("the size of a matrix varies within a sum or product")


def fixed_size(matrix: Term) -> int | None:
    """The number of rows, if it is a constant."""
    return build.integer_literal(tidy(dimensions(matrix)[0]))


def _as_power(term: Term) -> tuple[Term, Term]:
    if not isinstance(term, Pow) or not shape(term):
        return term, build.ONE
    base, exponent = _as_power(term.base)
    return base, build.mul(exponent, term.exponent)


def merged_powers(matrix: Term) -> Term:
    """M^a*M^b as M^(a+b), so that a law of exponents needs no entries."""
    powers: list[tuple[Term, Term]] = []
    for factor in matrix.factors if isinstance(matrix, Mul) else (matrix,):
        base, exponent = _as_power(factor)
        if powers and shape(base) and powers[-1][0] == base:
            exponent = build.add(powers.pop()[1], exponent)
        powers.append((base, exponent))
    return build.mul(*(build.power(base, tidy(exponent)) for base, exponent in powers))


def entry(matrix: Term, i: Term, j: Term, context: Context) -> Term | None:
    """The entry in terms of simpler ones, or None if it cannot be taken apart."""
    match matrix:
        case Matrix(rows):
            row = _position(i, len(rows), context)
            column = _position(j, len(rows[0]), context)
            return None if row is None or column is None else rows[row][column]
        case Tabulated(rule, row_name, column_name):
            return substitute(rule, {row_name: i, column_name: j})
        case Call("identity"):
            return If(build.compare(i, "=", j), build.ONE, build.ZERO)
        case Call("transpose", (inner,)):
            return Entry(inner, j, i)
        case Neg(inner):
            return Neg(Entry(inner, i, j))
        case Div(inner, divisor):
            return Div(Entry(inner, i, j), divisor)
        case Add(parts):
            return Add(tuple(Entry(part, i, j) for part in parts))
        case If(condition, then, otherwise):
            return If(condition, Entry(then, i, j), Entry(otherwise, i, j))
        case Big("sum", body, var, low, high):
            name = context.fresh(var, body, i, j)
            return Big("sum", Entry(substitute(body, {var: Var(name)}), i, j), name, low, high)
        case Mul(factors):
            scalars, (first, *rest) = [f for f in factors if not shape(f)], [f for f in factors if shape(f)]
            if not rest:
                return Mul((*scalars, Entry(first, i, j)))
            k = context.fresh("k", matrix, i, j)
            pair = Mul((Entry(first, i, Var(k)), Entry(rest[0] if len(rest) == 1 else Mul(tuple(rest)), Var(k), j)))
            return Mul((*scalars, Big("sum", pair, k, build.ONE, dimensions(first)[1])))
        case Pow(base, exponent):
            return _power_entry(base, tidy(exponent), i, j, context)
    return None


def _position(index: Term, count: int, context: Context) -> int | None:
    if (form := linear(index)) is None:
        return None
    if not context.decide(form - 1) or not context.decide(-form + count):
        raise Nowhere
    return next(place for place in range(count) if context.decide(-form + (place + 1)))


def _power_entry(base: Term, exponent: Term, i: Term, j: Term, context: Context) -> Term | None:
    count, size = build.integer_literal(exponent), fixed_size(base)
    if (value := constant_matrix(Pow(base, exponent))) is not None:
        return entry(value.term(), i, j, context)
    if count is not None and 0 <= count <= MAX_MULTIPLIED_OUT:
        return Entry(_product(base, count), i, j)
    if size is None or size < 1 or (constant_matrix(base) is None and size > MAX_SYMBOLIC_SIZE):
        return None
    row, column = _position(i, size, context), _position(j, size, context)
    if row is None or column is None:
        return None
    # Cayley-Hamilton: each entry of the powers obeys the recurrence of the characteristic polynomial.
    if (value := constant_matrix(base)) is not None and value.height == value.width:
        coefficients, powers = characteristic(base)
        initial = [to_term(power[row + 1, column + 1]) for power in powers]
    else:
        coefficients = tuple(_minor_sum(base, size, order) for order in range(1, size + 1))
        initial = [Entry(_product(base, count), i, j) for count in range(size)]
    return recurrences.Sequence(coefficients, tuple(initial)).at(exponent)


def _product(base: Term, count: int) -> Term:
    return Call("identity", dimensions(base)[:1]) if not count else base if count == 1 else Mul((base,) * count)


def _minor_sum(matrix: Term, size: int, order: int) -> Term:
    places = combinations(map(build.num, range(1, size + 1)), order)
    minors = [Matrix(tuple(tuple(Entry(matrix, i, j) for j in chosen) for i in chosen)) for chosen in places]
    return build.mul((-1) ** (order + 1), build.add(*(Call("det", (minor,)) for minor in minors)))


@lru_cache(maxsize=64)
def characteristic(matrix: Term) -> tuple[tuple[Term, ...], list[ExactMatrix]]:
    """The recurrence of a constant matrix's powers by the Faddeev-LeVerrier method, and the first powers."""
    value = constant_matrix(matrix)
    assert value is not None
    unit = ExactMatrix.identity(value.height)
    coefficients, powers, current = [], [unit], unit
    for order in range(1, value.height + 1):
        current = value * current
        coefficients.append(current.trace() * fmpq(1, order))
        current = current + unit * -coefficients[-1]
        powers.append(powers[-1] * value)
    return tuple(map(to_term, coefficients)), powers[:-1]


def determinant(rows: Sequence[Sequence[T]], times: Callable[[T, T], T], alternate: Callable[[list[T]], T]) -> T:
    """Laplace expansion with shared minors, in any ring. `alternate` gives a - b + c - ..."""
    minors: dict[tuple[int, ...], T] = {(column,): value for column, value in enumerate(rows[-1])}
    for size in range(2, len(rows) + 1):
        minors = {
            chosen: alternate(
                [times(rows[-size][c], minors[chosen[:p] + chosen[p + 1 :]]) for p, c in enumerate(chosen)]
            )
            for chosen in combinations(range(len(rows)), size)
        }
    return minors[tuple(range(len(rows)))]
