"""The meaning of each term, written plainly on Python's fractions. It shares no code with hfcheck.exact."""

import math
import operator
from fractions import Fraction
from functools import cache, reduce

from hfcheck.language import terms as t
from hfcheck.language.names import SEQUENCES


class Undefined(Exception):
    pass


class TooLarge(Exception):
    pass


def whole(value, most=40):
    if value.denominator != 1:
        raise Undefined
    if most and abs(value) > most:
        raise TooLarge
    return int(value)


def quotient(top, bottom):
    if bottom == 0:
        raise Undefined
    return Fraction(top) / bottom


def recurrence(coefficients, initial, index, start=0, forcing=lambda _: 0):
    values, order = dict(enumerate(initial, start)), len(coefficients)
    for k in range(start + len(initial), index + 1):
        values[k] = forcing(k) + sum(c * values[k - lag] for lag, c in enumerate(coefficients, 1))
    for k in range(start - 1, index - 1, -1):
        later = sum(c * values[k + order - lag] for lag, c in enumerate(coefficients[:-1], 1))
        values[k] = quotient(values[k + order] - forcing(k + order) - later, coefficients[-1])
    return values[index]


@cache
def generation(base, n, r):
    if r < 0:
        raise Undefined
    if r == 0:
        return recurrence(*SEQUENCES[base], n)
    if n >= 0:
        return sum(generation(base, k, r - 1) for k in range(n + 1))
    return generation(base, n + 1, r) - generation(base, n + 1, r - 1)


def factorial(x):
    if whole(x) < 0:
        raise Undefined
    return math.factorial(int(x))


def binomial(top, bottom):
    return 0 if whole(bottom) < 0 else Fraction(math.prod(top - k for k in range(int(bottom))), factorial(bottom))


FUNCTIONS = {
    **{name: lambda x, name=name: recurrence(*SEQUENCES[name], whole(x)) for name in SEQUENCES},
    "HF": lambda n, r: generation("F", whole(n), whole(r)),
    "HL": lambda n, r: generation("L", whole(n), whole(r)),
    "factorial": factorial,
    "inverse_factorial": lambda x: 0 if whole(x) < 0 else Fraction(1, factorial(x)),
    "binomial": binomial,
    "floor": math.floor,
    "ceil": math.ceil,
    "round": lambda x: math.floor(x + Fraction(1, 2)),
    "abs": abs,
    "min": min,
    "max": max,
    "mod": lambda a, b: a - b * math.floor(quotient(a, b)),
    "gcd": lambda a, b: math.gcd(whole(a, None), whole(b, None)),
    "lcm": lambda a, b: math.lcm(whole(a, None), whole(b, None)),
    "det": lambda m: m[0][0] * m[1][1] - m[0][1] * m[1][0],
    "trace": lambda m: m[0][0] + m[1][1],
    "transpose": lambda m: table(lambda i, j: m[j][i]),
    "identity": lambda _: table(operator.eq),
}
COMPARISONS = {"=": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}


def table(entry):
    return [[Fraction(entry(i, j)) for j in range(2)] for i in range(2)]


def plus(a, b):
    return table(lambda i, j: a[i][j] + b[i][j]) if isinstance(a, list) else a + b


def times(a, b):
    if isinstance(a, list):
        return table(lambda i, j: a[i][0] * b[0][j] + a[i][1] * b[1][j])
    return table(lambda i, j: a * b[i][j]) if isinstance(b, list) else a * b


def power(base, exponent):
    if exponent.denominator != 1:
        raise TooLarge  # roots have tests of their own
    if not isinstance(base, list):
        return base ** whole(exponent) if exponent >= 0 else quotient(1, base ** -whole(exponent))
    if exponent < 0:
        (a, b), (c, d) = base
        base = times(quotient(1, a * d - b * c), [[d, -b], [-c, a]])
    return reduce(times, [base] * abs(whole(exponent)), table(operator.eq))


def value(term, point):
    """A Fraction, or a 2 by 2 list of them."""
    result = _value(term, point, lambda part, **bound: value(part, point | bound))
    return result if isinstance(result, list) else Fraction(result)


def _value(term, point, of):
    match term:
        case t.Num(number):
            return number
        case t.Var(name):
            return point[name]
        case t.Neg(operand):
            return times(-1, of(operand))
        case t.Add(parts) | t.Mul(parts):
            return reduce(plus if isinstance(term, t.Add) else times, map(of, parts))
        case t.Div(top, bottom):
            return quotient(of(top), of(bottom))
        case t.Pow(base, exponent):
            return power(of(base), of(exponent))
        case t.Call(name, args):
            return FUNCTIONS[name](*map(of, args))
        case t.Big(op, body, var, low, high):
            parts = [of(body, **{var: k}) for k in range(whole(of(low)), whole(of(high)) + 1)]
            return sum(parts) if op == "sum" else math.prod(parts)
        case t.If(condition, then, otherwise):
            return of(then if holds(condition, point) else otherwise)
        case t.Matrix(rows):
            return table(lambda i, j: of(rows[i][j]))
        case t.Tabulated(entry, row, column):
            return table(lambda i, j: of(entry, **{row: i + 1, column: j + 1}))
        case t.Entry(matrix, row, column):
            if not {of(row), of(column)} <= {1, 2}:
                raise Undefined
            return of(matrix)[int(of(row)) - 1][int(of(column)) - 1]
        case t.Apply(t.Formula(variables=variables, body=body), args):
            lazy = {name: (arg, point) for name, arg in zip(variables, args, strict=True)}
            return value(body, _Arguments(lazy))
        case t.Apply(t.Recurrence() as a, (index, *_)):
            constants = [[*map(of, given)] for given in (a.coefficients, a.initial)]
            return recurrence(*constants, whole(of(index)), a.start, lambda k: of(a.forcing, **{a.var: k}))


class _Arguments(dict):
    """A formula stands for its body with the arguments put in, so an argument counts only where it is used."""

    def __getitem__(self, name):
        found = super().__getitem__(name)
        return value(*found) if isinstance(found, tuple) else found

    def __or__(self, other):
        return _Arguments({**dict(self.items()), **other})


def holds(condition, point):
    match condition:
        case t.Not(operand):
            return not holds(operand, point)
        case t.And(parts) | t.Or(parts):
            return (all if isinstance(condition, t.And) else any)(holds(part, point) for part in parts)
        case t.Relation((left, right), (op,), modulus):
            a, b = value(left, point), value(right, point)
            if modulus and (size := whole(value(modulus, point))):
                a, b = whole(a, None) % size, whole(b, None) % size
            return getattr(operator, COMPARISONS[op])(a, b)
    return holds(t.And(tuple(condition.links())), point)
