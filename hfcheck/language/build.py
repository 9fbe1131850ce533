"""Constructors that keep generated terms tidy: flat, with constants folded and without factors of 1.

None of them drops a subterm, so a built term is defined exactly where its parts are.
"""

from fractions import Fraction

from hfcheck.language.terms import Add, Call, Div, Mul, Neg, Num, Pow, Relation, Term

ZERO = Num(0)
ONE = Num(1)
MINUS_ONE = Neg(ONE)

TermLike = Term | int | Fraction


def num(value: TermLike) -> Term:
    if isinstance(value, Term):
        return value
    size: Term = Num(abs(value.numerator))
    if value.denominator != 1:
        size = Div(size, Num(value.denominator))
    return Neg(size) if value < 0 else size


def literal(term: Term) -> Fraction | None:
    """The value of a term that is written as an integer or a fraction."""
    value = _literal(term)
    return None if value is None else Fraction(value)


def _literal(term: Term) -> int | Fraction | None:
    """Integers stay integers here, since arithmetic on fractions is far slower."""
    if type(term) is Num:
        return term.value
    if type(term) is Neg:
        inner = _literal(term.operand)
        return None if inner is None else -inner
    if type(term) is Div and type(term.numerator) is Num and type(term.denominator) is Num and term.denominator.value:
        return Fraction(term.numerator.value, term.denominator.value)
    return None


def integer_literal(term: Term) -> int | None:
    value = _literal(term)
    return value.numerator if value is not None and value.denominator == 1 else None


def neg(term: Term) -> Term:
    if isinstance(term, Neg):
        return term.operand
    return term if term == ZERO else Neg(term)


def add(*terms: TermLike) -> Term:
    parts: list[Term] = []
    constant: int | Fraction = 0
    for term in map(num, terms):
        for part in term.terms if isinstance(term, Add) else (term,):
            value = _literal(part)
            if value is None:
                parts.append(part)
            else:
                constant += value
    if constant or not parts:
        parts.append(num(constant))
    return parts[0] if len(parts) == 1 else Add(tuple(parts))


def sub(left: TermLike, right: TermLike) -> Term:
    return add(left, neg(num(right)))


def mul(*factors: TermLike) -> Term:
    """The product in the given order, so that matrices may be among the factors."""
    parts: list[Term] = []
    constant: int | Fraction = 1
    for factor in map(num, factors):
        if isinstance(factor, Neg):
            factor, constant = factor.operand, -constant
        for part in factor.factors if isinstance(factor, Mul) else (factor,):
            value = _literal(part)
            if value is None:
                parts.append(part)
            else:
                constant *= value
    if abs(constant.numerator) != 1 or not parts:
        parts.insert(0, Num(abs(constant.numerator)))
    product = parts[0] if len(parts) == 1 else Mul(tuple(parts))
    if constant.denominator != 1:
        product = Div(product, Num(constant.denominator))
    return Neg(product) if constant < 0 else product


def div(numerator: TermLike, denominator: TermLike) -> Term:
    top, bottom = num(numerator), num(denominator)
    return top if bottom == ONE else Div(top, bottom)


def power(base: TermLike, exponent: TermLike) -> Term:
    return num(base) if num(exponent) == ONE else Pow(num(base), num(exponent))


def call(name: str, *args: TermLike) -> Call:
    return Call(name, tuple(map(num, args)))


def compare(left: TermLike, op: str, right: TermLike) -> Relation:
    return Relation((num(left), num(right)), (op,))
