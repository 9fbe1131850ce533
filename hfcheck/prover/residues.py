"""Residues of integer terms, which are periodic in each variable."""

from fractions import Fraction
from functools import lru_cache
from math import gcd

from flint import fmpz_mat

from hfcheck.language import build
from hfcheck.language.polynomials import Polynomial, polynomial
from hfcheck.language.terms import Call, Pow, Term, Var
from hfcheck.language.text import show
from hfcheck.prover.context import Context, NeedsResidue
from hfcheck.prover.estimates import interval, is_integer
from hfcheck.prover.recurrences import Sequence, sequence_of
from hfcheck.prover.regions import linear

MAX_PERIOD = 20_000


def fractional_part(term: Term, context: Context) -> Fraction | None:
    """term - floor(term), if that is the same throughout the context."""
    form = polynomial(term)
    if not all(is_integer(atom, context) for atom in form.atoms):
        return None
    remainder = _residue(form * form.denominator, form.denominator, context)
    return None if remainder is None else Fraction(remainder, form.denominator)


def _residue(form: Polynomial, modulus: int, context: Context) -> int | None:
    """For a polynomial with integer coefficients in integer atoms."""
    total = 0
    for monomial, coefficient in sorted(form.coefficients.items(), key=lambda item: gcd(int(item[1]), modulus)):
        product, needed = int(coefficient), modulus // gcd(int(coefficient), modulus)
        for atom in monomial if needed > 1 else ():
            remainder = _atom_residue(atom, needed, context)
            if remainder is None:
                return None
            product *= remainder
        total += product
    return total % modulus


def _atom_residue(atom: Term, modulus: int, context: Context) -> int | None:
    found = sequence_of(atom)
    match atom:
        case Var(name):
            raise NeedsResidue(name, modulus)
        case Pow(base, exponent):
            remainder = _residue(polynomial(base), modulus, context) if is_integer(base, context) else None
            if remainder is not None:
                found = Sequence((build.num(remainder),), (build.ONE,)), exponent
        case Call("binomial", (top, bottom)) if 0 <= (count := build.integer_literal(bottom) or 0) <= 12 and count:
            falling = build.mul(*(build.div(build.add(top, -i), i + 1) for i in range(count)))
            share = fractional_part(build.div(falling, modulus), context)
            return None if share is None else int(share * modulus)
    cycle = found and is_integer(found[1], context) and _cycle(found[0], modulus)
    if not found or not cycle:
        return None
    (lead, period), index = cycle, found[1]
    if lead:  # the recurrence cannot be run backwards modulo this number
        form, bounds = linear(index), interval(index, context)
        if not (context.decide(form - len(lead)) if form else bounds and bounds[0] >= len(lead)):
            return None
    place = _residue(polynomial(index) - len(lead), len(period), context)
    return None if place is None else period[place]


@lru_cache(maxsize=256)
def _cycle(sequence: Sequence, modulus: int) -> tuple[list[int], list[int]] | None:
    """The residues from index 0: those before the period begins, and one period."""
    if (integers := sequence.integers) is None:
        return None
    coefficients, initial = integers
    state, seen = tuple(value % modulus for value in initial), dict[tuple[int, ...], int]()
    while state not in seen:
        if len(seen) > MAX_PERIOD:
            return None
        seen[state] = len(seen)
        state = (*state[1:], sum(c * value for c, value in zip(coefficients, reversed(state), strict=True)) % modulus)
    values, start = [visited[0] for visited in seen], seen[state]
    return values[:start], values[start:]


def euclid(a: Polynomial, b: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Two polynomials with the same common divisors, in Hermite's normal form. Their atoms must be integers."""
    a = _without_multiples(a, b)
    b = _without_multiples(b, a)
    atoms = sorted({*a.atoms, *b.atoms}, key=show)
    monomials = sorted({*a.coefficients, *b.coefficients}, key=lambda m: (-len(m), [*map(atoms.index, m)]))
    rows = [[int(form.coefficients.get(monomial, 0)) for monomial in monomials] for form in (a, b)]
    reduced = fmpz_mat(rows).hnf().tolist() if monomials else rows
    first, second = (Polynomial(dict(zip(monomials, map(int, row), strict=True))) for row in reduced)
    return first, second


def _without_multiples(form: Polynomial, divisor: Polynomial) -> Polynomial:
    """Less the monomials that the divisor divides, if that is a single atom."""
    if len(divisor.atoms) != 1 or divisor != polynomial(divisor.atoms[0]):
        return form
    return Polynomial({m: value for m, value in form.coefficients.items() if divisor.atoms[0] not in m})
