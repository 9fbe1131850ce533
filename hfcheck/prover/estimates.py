"""What can be seen of a term's values without computing them. Each answer holds wherever the term is defined."""

from fractions import Fraction
from functools import lru_cache, reduce
from math import ceil, floor, inf

from flint import fmpq

from hfcheck.exact import numbers
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS
from hfcheck.language.polynomials import Polynomial, polynomial
from hfcheck.language.terms import Add, Big, Call, Div, If, Mul, Neg, Num, Pow, Term, Var
from hfcheck.language.traverse import substitute
from hfcheck.prover.context import Context, constant
from hfcheck.prover.recurrences import Sequence, sequence_of
from hfcheck.prover.regions import scaled_linear, variable

End = Fraction | float  # a float is always an infinity
Interval = tuple[End, End]
REAL: Interval = (-inf, inf)
ENCLOSURE = 2**40  # an irrational constant is placed between neighbouring multiples of 1/ENCLOSURE
MAX_EXPONENT = 64  # bounds of powers and sequences use no larger exponent or index

_ZERO, _ONE = Fraction(0), Fraction(1)
_INTEGRAL = ("floor", "ceil", "round", "factorial", "gcd", "lcm", *GENERATIONS)


def interval(term: Term, context: Context) -> Interval | None:
    """Closed bounds, or None if the term may not be real."""
    context.spend()
    if (value := constant(term)) is not None:
        return _enclosure(value)
    if (form := scaled_linear(term)) is not None:
        least, most, scale = context.lowest(form), context.highest(form), polynomial(term).denominator
        return -inf if least is None else Fraction(least, scale), inf if most is None else Fraction(most, scale)
    match term:
        case Neg(operand):
            return (inner := interval(operand, context)) and (-inner[1], -inner[0])
        case Add(parts) | Mul(parts):
            bounds = [found for part in parts if (found := interval(part, context))]
            if len(bounds) < len(parts):
                return None
            plain = reduce(_sum if isinstance(term, Add) else _product, bounds)
            shifted = _decaying(parts, context) if isinstance(term, Mul) else None
            shifted = shifted or _from_corner(term, context)
            return max(plain[0], shifted[0]), min(plain[1], shifted[1])
        case Div(numerator, denominator):
            top, bottom = interval(numerator, context), interval(denominator, context)
            return top and bottom and _product(top, _reciprocal(bottom))
        case Pow(base, exponent) if is_integer(exponent, context):
            return (inner := interval(base, context)) and _power(inner, exponent, context)
        case If(_, then, otherwise):
            a, b = interval(then, context), interval(otherwise, context)
            return a and b and (min(a[0], b[0]), max(a[1], b[1]))
        case Big(op, body, var, low, high):
            body, _, inside = context.entering(body, var, low, high)
            inner = interval(body, inside)
            if inner and inner[0] >= 0:
                return _ONE if op == "prod" and inner[0] >= 1 else _ZERO, inf
            return inner and REAL
        case Call():
            return _call(term, context)
    return None


def _enclosure(value: numbers.Number) -> Interval | None:
    if isinstance(value, fmpq):
        return numbers.fraction(value), numbers.fraction(value)
    if value.primes[0] < 0:
        return None
    below = numbers.fraction(numbers.floor(value * ENCLOSURE))
    return below / ENCLOSURE, (below + 1) / ENCLOSURE


def _sum(a: Interval, b: Interval) -> Interval:
    low, high = (x if isinstance(x, float) else y if isinstance(y, float) else x + y for x, y in zip(a, b, strict=True))
    return low, high


def _times(x: End, y: End) -> End:
    if not x or not y:
        return _ZERO
    return (inf if (x > 0) == (y > 0) else -inf) if isinstance(x, float) or isinstance(y, float) else x * y


def _product(a: Interval, b: Interval) -> Interval:
    corners = [_times(x, y) for x in a for y in b]
    return min(corners), max(corners)


def _reciprocal(bounds: Interval) -> Interval:
    low, high = bounds
    if low < 0 < high or low == high == 0:
        return REAL
    below = -inf if not high else _ZERO if isinstance(high, float) else 1 / high
    return below, inf if not low else _ZERO if isinstance(low, float) else 1 / low


def _power(base: Interval, exponent: Term, context: Context) -> Interval:
    low, high = interval(exponent, context) or REAL
    if high <= 0 and low < 0:
        base, low, high = _reciprocal(base), -high, -low
    if low < 0:
        return (_ZERO, inf) if base[0] >= 0 else (-_ONE, _ONE) if base == (-1, -1) else REAL
    least, size = min(ceil(low), MAX_EXPONENT), max(-base[0], base[1])
    most = size**least if size <= 1 or (high == least and size != inf) else inf
    if base[0] >= 1 or (base[0] >= 0 and high == least):
        return base[0] ** least, most
    is_even = (polynomial(exponent) * Fraction(1, 2)).denominator == 1 and integer_form(exponent, context) is not None
    return _ZERO if base[0] >= 0 or is_even else -most, most


def _decaying(factors: tuple[Term, ...], context: Context) -> Interval | None:
    """For c * n^d * b^n, from a point on at which the power falls faster than n^d rises."""
    match [factor for factor in factors if constant(factor) is None]:
        case [Var(name) | Pow(Var(name), Num()) as rising, Pow(base, Var(other))] if name == other:
            degree = (isinstance(rising, Pow) and build.integer_literal(rising.exponent)) or int(
                isinstance(rising, Var)
            )
            first, ratio = context.lowest(variable(name)), interval(base, context)
            scale = interval(build.mul(*(factor for factor in factors if constant(factor) is not None)), context)
            if first and first > 0 and ratio and scale and degree <= MAX_EXPONENT:
                first, size = min(first, MAX_EXPONENT), max(-ratio[0], ratio[1])
                if size < 1 and Fraction(first + 1, first) ** degree * size <= 1:
                    most = first**degree * size**first
                    return _product(scale, (-most, most))
    return None


def _from_corner(term: Term, context: Context) -> Interval:
    """For a polynomial whose coefficients have one sign once each variable is measured from its lower bound."""
    atoms = polynomial(term).atoms
    bounds = {atom.name: context.lowest(variable(atom.name)) for atom in atoms if isinstance(atom, Var)}
    shifts = {name: build.add(Var(name), bound) for name, bound in bounds.items() if bound is not None}
    if len(shifts) < len(atoms):
        return REAL
    moved = polynomial(substitute(polynomial(term).term(), shifts))
    signs, corner = {value > 0 for value in moved.varying.coefficients.values()}, Fraction(moved.constant)
    if not all(isinstance(atom, Var) for atom in moved.atoms):
        return REAL
    return -inf if False in signs else corner, inf if True in signs else corner


def _call(term: Call, context: Context) -> Interval | None:
    if term.name in GENERATIONS:
        term = Call(GENERATIONS[term.name], term.args[:1])  # from index 0 on, no generation is below the first
    if (found := sequence_of(term)) is not None:
        return _sequence(*found, context)
    args = [bounds for arg in term.args if (bounds := interval(arg, context))]
    if term.name in ("abs", "gcd", "lcm"):
        return _ZERO, max(-args[0][0], args[0][1]) if args and term.name == "abs" else inf
    if len(args) < len(term.args):
        return None
    match term.name:
        case "factorial":
            return _ONE, inf
        case "inverse_factorial":
            return _ZERO, _ONE
        case "binomial" if is_integer(term.args[0], context) and args[0][0] >= 0:
            inside = args[1][0] >= 0 and is_nonnegative(build.sub(*term.args), context)
            return _ONE if inside else _ZERO, inf
        case "floor" | "ceil" | "round":
            low, high = args[0]
            return low if low == -inf else Fraction(floor(low)), high if high == inf else Fraction(ceil(high))
        case "min" | "max":
            choose = min if term.name == "min" else max
            return choose(low for low, _ in args), choose(high for _, high in args)
        case "mod":
            return min(args[1][0], _ZERO), max(args[1][1], _ZERO)
        case "sqrt":
            return (min(args[0][0], _ONE), inf) if args[0][0] >= 0 else None
    return REAL


def _sequence(sequence: Sequence, index: Term, context: Context) -> Interval | None:
    parts = [interval(part, context) for part in sequence.coefficients + sequence.initial]
    lows = [bounds[0] for bounds in parts if bounds]
    if len(lows) < len(parts):
        return None
    if min(lows) >= 0:  # then smaller coefficients and initial values give smaller values
        floors, order = tuple(build.num(floor(low)) for low in lows), len(sequence.initial)
        sequence = Sequence(floors[:order], floors[order:])
    first = (interval(index, context) or REAL)[0]
    return REAL if first < 0 else (_least_from(sequence, min(ceil(first), MAX_EXPONENT)), inf)


@lru_cache(maxsize=1024)
def _least_from(sequence: Sequence, first: int) -> End:
    """A lower bound of the values from an index on."""
    if (integers := sequence.integers) is None:
        return -inf
    coefficients, values = integers[0], list(integers[1])
    while len(values) < first + len(coefficients):
        values.append(sum(c * value for c, value in zip(coefficients, reversed(values), strict=False)))
    window = values[first:]
    if min(coefficients) >= 0 and any(coefficients) and min(window) >= 0:
        return Fraction(min(window))
    # With a(n) = p*a(n-1) - q*a(n-2), q >= 0 and p - q >= 1, a rise from a value >= 0 goes on.
    if len(coefficients) == 2 and coefficients[1] <= 0 and sum(coefficients) >= 1 and 0 <= window[0] <= window[1]:
        return Fraction(window[0])
    return -inf


def is_nonnegative(term: Term, context: Context) -> bool:
    bounds = interval(term, context)
    return bounds is not None and bounds[0] >= 0


def is_nonzero(term: Term, context: Context) -> bool:
    if (value := constant(term)) is not None:
        return value != numbers.ZERO
    bounds = interval(term, context)
    if bounds and (bounds[0] > 0 or bounds[1] < 0):
        return True
    if (form := scaled_linear(term)) is not None:
        return bool(form.slopes) and form.tight() * (form.slopes[0][1] // form.tight().slopes[0][1]) != form
    match term:
        case Neg(part) | Div(part, _) | Pow(part, _) | Call("abs" | "sqrt", (part,)) | Call("F" | "pell", (part,)):
            return is_nonzero(part, context)
        case Mul(parts):
            return all(is_nonzero(part, context) for part in parts)
        case Add(parts):
            return all(is_nonnegative(part, context) for part in parts) and any(is_nonzero(p, context) for p in parts)
        case Big("prod", body, var, low, high):
            body, _, inside = context.entering(body, var, low, high)
            return is_nonzero(body, inside)
        case Call("inverse_factorial", (argument,)):
            return is_nonnegative(argument, context)
    return isinstance(term, Call) and term.name in ("L", "pell_lucas")


def integer_form(term: Term, context: Context) -> Polynomial | None:
    """The term as a polynomial with integer coefficients in atoms that are integers, if it is one."""
    form = polynomial(term)
    return form if form.denominator == 1 and all(_is_integer_atom(atom, context) for atom in form.atoms) else None


def is_integer(term: Term, context: Context) -> bool:
    return integer_form(term, context) is not None


def _is_integer_atom(atom: Term, context: Context) -> bool:
    if isinstance(atom, Var):
        return True
    if (value := constant(atom)) is not None:
        return isinstance(value, fmpq) and value.q == 1
    match atom:
        case Call(name) if name in _INTEGRAL:
            return True
        case Call("binomial", (top, _)):
            return is_integer(top, context)
        case Call("abs" | "min" | "max" | "mod", parts) | Mul(parts):
            return all(is_integer(part, context) for part in parts)
        case If(_, then, otherwise):
            return is_integer(then, context) and is_integer(otherwise, context)
        case Pow(base, exponent) if is_integer(base, context) and is_integer(exponent, context):
            return build.integer_literal(base) in (1, -1) or is_nonnegative(exponent, context)
        case Big(_, body, var, low, high):
            body, _, inside = context.entering(body, var, low, high)
            return is_integer(body, inside)
    if (found := sequence_of(atom)) is None:
        return False
    sequence, index = found
    reversible = build.integer_literal(sequence.coefficients[-1]) in (1, -1)
    parts = sequence.coefficients + sequence.initial
    return all(is_integer(part, context) for part in parts) and (reversible or is_nonnegative(index, context))
