"""Limits of quotients of linear-recurrence terms, read from their dominant roots and never from samples."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import pairwise, product

from flint import fmpq, fmpq_poly

from hfcheck.errors import LimitError, UndefinedError
from hfcheck.exact import numbers
from hfcheck.exact.matrices import ExactMatrix
from hfcheck.exact.numbers import ONE, ZERO, Number
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS, SEQUENCES
from hfcheck.language.polynomials import polynomial
from hfcheck.language.terms import Add, Apply, Call, Div, Formula, Matrix, Mul, Neg, Pow, Recurrence, Term, Var
from hfcheck.language.traverse import free_variables, substitute, unfold
from hfcheck.limits import PER_POINT

# The sum of coefficient * n^degree * base^n, keyed by (base, degree).
Expansion = dict[tuple[Number, int], Number]
Quotient = tuple[Expansion, Expansion]

MAX_ORDER = 80
_UNIT: Expansion = {(ONE, 0): ONE}
_BEYOND = "a limit is taken only of quotients of polynomials in recurrences with real roots of degree at most 2"


def expansion(body: Term, var: str, value: Callable[[Term], Number]) -> Quotient:
    """A term as a quotient of sums of powers. `value` evaluates terms that are free of `var`."""
    return _Expander(var, value).quotient(body)


def limit(body: Term, var: str, value: Callable[[Term], Number]) -> Number:
    """The limit as `var` grows."""
    top, bottom = expansion(body, var, value)
    leading = dominant(bottom)
    if not top:
        return ZERO
    rival = max(top, key=_Growth)
    if _Growth(rival) < _Growth(leading):
        return ZERO
    if dominant(top) != leading:
        raise UndefinedError("the limit does not exist")
    return top[leading] * numbers.reciprocal(bottom[leading])


class _Growth:
    def __init__(self, key: tuple[Number, int]) -> None:
        self.size, self.degree = _size(key[0]), key[1]

    def __lt__(self, other: "_Growth") -> bool:
        return (_order(self.size, other.size), self.degree) < (0, other.degree)


# An expansion has many terms but few bases.
_size = lru_cache(maxsize=256)(numbers.absolute)


@lru_cache(maxsize=1024)
def _order(left: Number, right: Number) -> int:
    return numbers.sign(left - right)


def dominant(parts: Expansion) -> tuple[Number, int]:
    """The key of the part that outgrows all others."""
    best = max(parts, key=_Growth)
    if any(key != best and not _Growth(key) < _Growth(best) for key in parts):
        raise LimitError("no single root dominates, which is beyond the limit of this method")
    return best


def _combine(*pairs: tuple[Expansion, Expansion]) -> Expansion:
    """The sum of the products of the pairs."""
    total: Expansion = {}
    for left, right in pairs:
        if len(left) * len(right) > 100 * MAX_ORDER:
            raise LimitError(_BEYOND)
        for ((a, i), x), ((b, j), y) in product(left.items(), right.items()):
            total[a * b, i + j] = total.get((a * b, i + j), ZERO) + x * y
    if len(total) > 10 * MAX_ORDER:
        raise LimitError(_BEYOND)
    return {key: value for key, value in total.items() if value != ZERO}


class _Expander:
    def __init__(self, var: str, value: Callable[[Term], Number]) -> None:
        self.var = var
        self.value = value

    def is_free(self, terms: Iterable[Term]) -> bool:
        return all(self.var not in free_variables(term) for term in terms)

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
                if not c:
                    raise UndefinedError("division by zero")
                return _combine((a, d)), _combine((b, c))
            case Pow(base, exponent) if self.var not in free_variables(exponent):
                count = numbers.integer(self.value(exponent), "an exponent")
                if abs(count) <= MAX_ORDER:
                    repeated = Mul((build.ONE, *[base] * abs(count)))
                    return self.quotient(repeated if count >= 0 else Div(build.ONE, repeated))
            case Pow(base, exponent) if self.var not in free_variables(base):
                return self.fit(term, [self.value(base)], exponent), _UNIT
            case Call(name, (index, *rest)) if name in SEQUENCES or name in GENERATIONS:
                if self.is_free(rest):
                    depth = numbers.integer(self.value(rest[0]), "a generation") if rest else 0
                    return self.fit(
                        term, _roots([*map(fmpq, SEQUENCES[GENERATIONS.get(name, name)][0])]), index, depth
                    ), _UNIT
            case Call("recurrence", (Matrix((coefficients,)), _, index) as args) if self.is_free(args[:2]):
                return self.fit(term, _roots([*map(self.value, coefficients)]), index), _UNIT
            case Apply(Formula() as formula, args):
                return self.quotient(unfold(formula, args))
            case Apply(Recurrence() as rule, (index, *rest)) if self.is_free(rest):
                if rule.forcing == build.ZERO and len(rule.initial) == len(rule.coefficients):
                    given = dict(zip(rule.parameters, rest, strict=True))
                    roots = _roots([self.value(substitute(part, given)) for part in rule.coefficients])
                    return self.fit(term, roots, index), _UNIT
        raise LimitError(_BEYOND)

    def fit(self, term: Term, roots: list[Number], index: Term, depth: int = 0) -> Expansion:
        """The coefficients of a term that is a sum of powers of `roots` and a polynomial of degree below `depth`."""
        form = polynomial(index)
        slope = form.slope(self.var)
        rest = form - polynomial(Var(self.var)) * slope
        if self.var in rest.variables or slope.denominator != 1 or not slope or ZERO in roots or depth > MAX_ORDER:
            raise LimitError(_BEYOND)
        bases = [numbers.power(root, numbers.rational(slope), PER_POINT) for root in roots]
        if len(set(bases)) < len(bases):
            raise LimitError(_BEYOND)
        row = [self.value(substitute(term, {self.var: build.num(n)})) for n in range(len(bases) + abs(depth))]
        # Each differencing lowers the polynomial's degree, and multiplies the weight of base^n by base - 1.
        differences = []
        for _ in range(depth):
            differences.append(row[0])
            row = [after - before for before, after in pairwise(row)]
        gains = [numbers.power(base - ONE, fmpq(depth), PER_POINT) for base in bases]
        system = ExactMatrix.of([gains, [gain * base for gain, base in zip(gains, bases, strict=True)]][: len(bases)])
        weights = [weight for (weight,) in (system.inverse() * ExactMatrix.of([[value] for value in row])).rows()]
        parts = {(base, 0): weight for base, weight in zip(bases, weights, strict=True)}
        # Newton's formula gives the polynomial from what the powers leave of the differences at 0.
        remainder, binomial = fmpq_poly(), fmpq_poly([1])
        for order, difference in enumerate(differences):
            remainder += binomial * fmpq(numbers.parts_of(difference - weights[0] - weights[1])[1])
            binomial *= fmpq_poly([-order, 1]) / (order + 1)
            weights = [weight * (base - ONE) for weight, base in zip(weights, bases, strict=True)]
        parts |= {(ONE, degree): value for degree, value in enumerate(remainder.coeffs())}
        return {key: value for key, value in parts.items() if value != ZERO}


def _roots(coefficients: list[Number]) -> list[Number]:
    """The roots of a recurrence of order 1, or of order 2 if they are real and distinct."""
    if len(coefficients) == 1:
        return coefficients
    p, q, *more = coefficients
    if more or numbers.sign(p * p + 4 * q) <= 0:
        raise LimitError(_BEYOND)
    gap = numbers.sqrt(p * p + 4 * q)
    return [(gap + p) * numbers.HALF, (p - gap) * numbers.HALF]
