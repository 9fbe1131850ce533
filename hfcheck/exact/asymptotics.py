"""Limits of quotients of linear-recurrence terms, read from their dominant roots and never from samples."""

from collections.abc import Callable
from itertools import product

from flint import fmpq

from hfcheck.errors import LimitError, UndefinedError
from hfcheck.exact import numbers
from hfcheck.exact.matrices import ExactMatrix
from hfcheck.exact.numbers import ONE, ZERO, Number
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS, SEQUENCES
from hfcheck.language.polynomials import polynomial
from hfcheck.language.terms import Add, Call, Div, Mul, Neg, Pow, Term, Var
from hfcheck.language.traverse import free_variables, substitute
from hfcheck.limits import PER_POINT

# The sum of coefficient * n^degree * base^n, keyed by (base, degree).
Expansion = dict[tuple[Number, int], Number]
Quotient = tuple[Expansion, Expansion]

MAX_ORDER = 80
_UNIT: Expansion = {(ONE, 0): ONE}
_BEYOND = "a limit is taken only of quotients of polynomials in recurrences with real roots of degree at most 2"


def limit(body: Term, var: str, value: Callable[[Term], Number]) -> Number:
    """The limit as `var` grows. `value` evaluates terms that are free of it."""
    top, bottom = _Expander(var, value).quotient(body)
    if not bottom:
        raise UndefinedError("division by zero")
    leading = _dominant(bottom)
    if not top:
        return ZERO
    rival = max(top, key=_Growth)
    if _Growth(rival) < _Growth(leading):
        return ZERO
    if _dominant(top) != leading:
        raise UndefinedError("the limit does not exist")
    return top[leading] * numbers.reciprocal(bottom[leading])


class _Growth:
    def __init__(self, key: tuple[Number, int]) -> None:
        self.size, self.degree = numbers.absolute(key[0]), key[1]

    def __lt__(self, other: "_Growth") -> bool:
        return (numbers.sign(self.size - other.size), self.degree) < (0, other.degree)


def _dominant(expansion: Expansion) -> tuple[Number, int]:
    best = max(expansion, key=_Growth)
    if any(key != best and not _Growth(key) < _Growth(best) for key in expansion):
        raise LimitError("no single root dominates, which is beyond the limit of this method")
    return best


def _combine(*pairs: tuple[Expansion, Expansion]) -> Expansion:
    """The sum of the products of the pairs."""
    total: Expansion = {}
    for left, right in pairs:
        for ((a, i), x), ((b, j), y) in product(left.items(), right.items()):
            total[a * b, i + j] = total.get((a * b, i + j), ZERO) + x * y
    if len(total) > 10 * MAX_ORDER:
        raise LimitError(_BEYOND)
    return {key: value for key, value in total.items() if value != ZERO}


class _Expander:
    def __init__(self, var: str, value: Callable[[Term], Number]) -> None:
        self.var = var
        self.value = value

    def quotient(self, term: Term) -> Quotient:
        if self.var not in free_variables(term):
            return _combine(({(ONE, 0): self.value(term)}, _UNIT)), _UNIT
        match term:
            case Var():
                return {(ONE, 1): ONE}, _UNIT
            case Neg(operand):
                return self.quotient(Mul((build.MINUS_ONE, operand)))
            case Add(parts) | Mul(parts):
                a, b = self.quotient(parts[0])
                for c, d in map(self.quotient, parts[1:]):
                    a, b = _combine((a, d), (b, c)) if isinstance(term, Add) else _combine((a, c)), _combine((b, d))
                return a, b
            case Div(numerator, denominator):
                (a, b), (c, d) = self.quotient(numerator), self.quotient(denominator)
                return _combine((a, d)), _combine((b, c))
            case Pow(base, exponent) if self.var not in free_variables(exponent):
                count = numbers.integer(self.value(exponent), "an exponent")
                if abs(count) <= MAX_ORDER:
                    repeated = Mul((build.ONE, *[base] * abs(count)))
                    return self.quotient(repeated if count >= 0 else Div(build.ONE, repeated))
            case Pow(base, exponent) if self.var not in free_variables(base):
                return self.fit(term, [(self.value(base), 0)], exponent), _UNIT
            case Call(name, (index, *rest)) if name in SEQUENCES or name in GENERATIONS:
                if not any(self.var in free_variables(arg) for arg in rest):
                    depth = numbers.integer(self.value(rest[0]), "a generation") if rest else 0
                    return self.fit(term, _roots(GENERATIONS.get(name, name), depth), index), _UNIT
        raise LimitError(_BEYOND)

    def fit(self, term: Term, roots: list[tuple[Number, int]], index: Term) -> Expansion:
        """The coefficients of a term whose roots are known, from as many values as there are unknowns."""
        form = polynomial(index)
        slope = form.slope(self.var)
        rest = form - polynomial(Var(self.var)) * slope
        if self.var in rest.variables or slope.denominator != 1 or not slope or any(root == ZERO for root, _ in roots):
            raise LimitError(_BEYOND)
        keys = [(numbers.power(root, numbers.rational(slope), PER_POINT), degree) for root, degree in roots]
        points = range(len(keys))
        system = [[numbers.power(base, fmpq(n), PER_POINT) * n**degree for base, degree in keys] for n in points]
        values = [[self.value(substitute(term, {self.var: build.num(n)}))] for n in points]
        solution = (ExactMatrix.of(system).inverse() * ExactMatrix.of(values)).rows()
        return {key: row[0] for key, row in zip(keys, solution, strict=True) if row[0] != ZERO}


def _roots(name: str, depth: int) -> list[tuple[Number, int]]:
    """The roots of a built-in sequence summed `depth` times, each with its power of n."""
    coefficients = SEQUENCES[name][0]
    if len(coefficients) != 2 or depth > MAX_ORDER:
        raise LimitError(_BEYOND)
    p, q = coefficients
    gap = numbers.sqrt(fmpq(p * p + 4 * q))
    return [((gap + p) * numbers.HALF, 0), ((p - gap) * numbers.HALF, 0), *((ONE, j) for j in range(depth))]
