"""A target as a single product or quotient of sequence values, binomials and powers.

For three points in arithmetic progression, v(p0)*v(p2)/v(p1)^2 is multiplicative and does not see constants or
exponentials. So the factors are found by looking this signature up, and what remains is read off afterwards.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import combinations, combinations_with_replacement, islice, permutations
from itertools import product as choices

from flint import fmpq

from hfcheck.discovery.forms.boundaries import parameters, shapes, tidied
from hfcheck.discovery.forms.combinations import spanned
from hfcheck.discovery.forms.fitting import SKETCH_POINTS, exact_form
from hfcheck.discovery.forms.residues import PRIME, ratios, residue
from hfcheck.discovery.forms.samples import Target, Values, inner_points
from hfcheck.discovery.forms.vocabulary import (
    FIBONACCI_AND_LUCAS,
    INDEX,
    as_series,
    companions,
    exponential,
    is_generation,
    linear_forms,
    outwards,
    own_series,
    variable,
)
from hfcheck.discovery.writing import monomial_size, product, reciprocal, size
from hfcheck.exact import numbers
from hfcheck.exact.evaluator import Point
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS
from hfcheck.language.polynomials import Monomial, Polynomial, polynomial, total
from hfcheck.language.terms import Big, Call, Div, Pow, Term, Var
from hfcheck.language.traverse import free_variables, substitute, walk

Line = tuple[tuple[tuple[str, int], ...], ...]  # three points, in a form that can be hashed

SECOND = Var("<second>")
STEPS = (2, 6, 18, 54)  # even, so that signs do not show, and unrelated, so that no two small forms agree
MAX_DIVISORS = 30  # the factors from which products of three and four are tried
MAX_TRIALS = 40
SMOOTH = 2**8 * 3**4 * 5**4 * 7 * 11  # a constant coefficient may hide this much of a factor


@dataclass(frozen=True)
class Stock:
    """A pattern in `INDEX` and `SECOND`, with the forms and the shifts that each of them ranges over."""

    pattern: Term
    indices: tuple[Polynomial, ...]
    shifts: tuple[int, ...]
    seconds: tuple[Polynomial, ...] = (Polynomial({}),)
    second_shifts: tuple[int, ...] = (0,)


@dataclass(frozen=True)
class Factor:
    pattern: Term
    arguments: tuple[tuple[Polynomial, int], tuple[Polynomial, int]]
    values: tuple[fmpq, ...]

    def term(self) -> Term:
        index, second = ((form + shift).term() for form, shift in self.arguments)
        return substitute(self.pattern, {INDEX.name: index, SECOND.name: second})


def product_forms(target: Target) -> Iterator[Term]:
    line = _line(target) if 0 < len(target.variables) <= len(STEPS) else None
    if line is None:
        return
    points, values = line
    frozen = tuple(tuple(point.items()) for point in points)
    known: dict[int, list[Factor]] = {}
    for stock in _stocks(target):
        for signature, factor in _factors(stock, frozen):
            known.setdefault(signature, []).append(factor)
    for group in _matches(known, values):
        monomials = sorted(dict.fromkeys(islice(group, 10 * MAX_TRIALS)), key=monomial_size)[:MAX_TRIALS]
        forms = [form for monomial in monomials if (form := _completed(target, monomial, points[1]))]
        if forms:
            yield from sorted(forms, key=size)
            return


def _line(target: Target) -> tuple[list[Point], list[fmpq]] | None:
    """Three points in progression at which the target is rational and not zero."""
    for start in islice(inner_points(target.interior), 12):
        for steps in permutations(STEPS[: len(target.variables)]):
            step = dict(zip(target.variables, steps, strict=True))
            points = [{name: value + count * step.get(name, 0) for name, value in start.items()} for count in range(3)]
            found = (target.value(point) if target.interior.surely_admits(point) else None for point in points)
            values = [value for value in found if isinstance(value, fmpq) and value]
            if len(values) == 3:
                return points, values
    return None


def _stocks(target: Target) -> list[Stock]:
    names, term = target.variables, target.term
    plain = tuple(map(variable, names))
    forms = tuple(
        form for form in linear_forms(names, outwards(*((-2, 3) if len(names) < 4 else (-1, 1)))) if _rises(form)
    )
    ends = [atom for shape in shapes(term) for slot in shape.slots for atom in slot.atoms]
    own = [polynomial(seen[1]).varying for atom in ends if (seen := as_series(atom))]
    own += [a * b for a, b in combinations(plain, 2)] + [polynomial(tidied(index)) for index in _end_indices(term)]
    curved = [form for form in dict.fromkeys(own) if not form.is_linear]
    curved += [form * sign + other for form in curved for sign in (1, -1) for other in plain]
    indices = tuple(form for form in dict.fromkeys([*forms, *own, *curved]) if _rises(form))
    kin = dict.fromkeys(other for series in own_series(term) or FIBONACCI_AND_LUCAS for other in companions(series))
    stocks = [Stock(series.pattern, indices, tuple(outwards(-3, 5))) for series in kin]
    stocks.append(Stock(INDEX, tuple(filter(_rises, linear_forms(names, (0, 1, 2, -1)))), tuple(outwards(-2, 3))))
    parts = list(walk(term))
    small = tuple(linear_forms(names, (0, 1)))
    if parameters(term):
        bases = [INDEX, *(series.pattern for series in kin)]
        stocks += [Stock(Pow(base, SECOND), small, (0, 1, -1, 2), plain, (0, 1, -1)) for base in bases]
    if any(
        (isinstance(part, Big | Call) and getattr(part, "op", None) == "prod") or _is_factorial(part) for part in parts
    ):
        stocks.append(Stock(build.call("factorial", INDEX), (*small, *(form * 2 for form in plain)), (0, 1, -1, 2)))
    if len(names) < 4 and any(_is_factorial(part) or is_generation(part) for part in parts):
        wide = tuple(filter(_rises, linear_forms(names, (0, 1, -1, 2, -2)[: 5 if len(names) < 3 else 3])))
        levels = (*small, *(form * 2 for form in plain))
        patterns = [build.call(name, INDEX, SECOND) for name in ("binomial", *GENERATIONS)]
        stocks += [Stock(pattern, wide, tuple(outwards(-2, 3)), levels, (0, 1, -1, 2)) for pattern in patterns]
    return stocks


def _end_indices(term: Term) -> Iterator[Term]:
    """Indices one step past the end of a sum or product, as 2^(n+1) is for L(2^k)."""
    for big in (part for part in walk(term) if isinstance(part, Big)):
        for seen in filter(None, map(as_series, walk(big.body))):
            index = substitute(seen[1], {big.var: build.add(big.high, 1)})
            if free_variables(index) <= free_variables(term):
                yield index


def _is_factorial(node: object) -> bool:
    return isinstance(node, Call) and node.name in ("binomial", "factorial")


def _rises(form: Polynomial) -> bool:
    return any(value > 0 for value in form.coefficients.values())


@lru_cache(maxsize=64)
def _factors(stock: Stock, frozen: Line) -> list[tuple[int, Factor]]:
    points, evaluator = [*map(dict, frozen)], Values()
    has_parameters = bool(free_variables(stock.pattern) - {INDEX.name, SECOND.name})

    def places(forms: Sequence[Polynomial]) -> list[tuple[Polynomial, list[int]]]:
        return [(form, whole) for form in forms if len(whole := _integers(form, frozen)) == 3]

    @cache
    def value(place: int, index: int, second: int) -> tuple[fmpq, int] | None:
        found = evaluator.attempt(stock.pattern, {**points[place], INDEX.name: index, SECOND.name: second})
        return (found, residue(found)) if isinstance(found, fmpq) and found else None

    factors, tops, bottoms = [], [], []
    for (form, xs), (level, ys) in choices(places(stock.indices), places(stock.seconds)):
        for shift, step in choices(stock.shifts, stock.second_shifts):
            a, b, c = (value(place * has_parameters, xs[place] + shift, ys[place] + step) for place in range(3))
            if a and b and c:
                factors.append(Factor(stock.pattern, ((form, shift), (level, step)), (a[0], b[0], c[0])))
                tops.append(a[1] * c[1])
                bottoms.append(b[1] * b[1] % PRIME)
    return [pair for pair in zip(ratios(tops, bottoms), factors, strict=True) if pair[0] > 1]


@lru_cache(maxsize=5000)
def _integers(form: Polynomial, frozen: Line) -> list[int]:
    term, evaluator = form.term(), Values()
    found = [evaluator.attempt(term, dict(point)) for point in frozen]
    return [int(value.p) for value in found if isinstance(value, fmpq) and value.q == 1]


def _matches(known: dict[int, list[Factor]], values: list[fmpq]) -> Iterator[Iterator[Monomial]]:
    """The products with the target's signature, in groups by their number of factors."""
    wanted = residue(values[0] * values[2] / values[1] ** 2)
    signatures = list(known)
    inverses = dict(zip(signatures, ratios([1] * len(signatures), signatures), strict=True))

    def spelled(chosen: Sequence[tuple[int, bool]]) -> Iterator[Monomial]:
        options = [[reciprocal(f.term()) if below else f.term() for f in known[key][:6]] for key, below in chosen]
        return (product(*atoms) for atoms in choices(*options))

    def completing(heads: Iterator[Sequence[tuple[int, bool]]]) -> Iterator[Monomial]:
        for head in heads:
            rest = wanted
            for key, below in head:
                rest = rest * (key if below else inverses[key]) % PRIME
            if rest in known and (rest, True) not in head:
                yield from spelled([*head, (rest, False)])
            if rest in turned and (turned[rest], False) not in head:
                yield from spelled([*head, (turned[rest], True)])

    turned = {inverse: key for key, inverse in inverses.items()}
    yield iter([()] if wanted == 1 else [])
    yield completing(iter([()]))
    yield completing([(key, below)] for key in signatures for below in (False, True))
    divisors = _divisors(known, values)
    for count in (2, 3):
        yield completing(combinations_with_replacement(divisors, count))


def _divisors(known: dict[int, list[Factor]], values: list[fmpq]) -> list[tuple[int, bool]]:
    """The largest factors that divide the target's numerators, or its denominators."""
    sides = {False: [value.p * SMOOTH for value in values], True: [value.q * SMOOTH for value in values]}
    found = [
        (abs(factor.values[2]), key, below)
        for below in ((False, True) if any(value.q != 1 for value in values) else (False,))
        for key, (factor, *_) in known.items()
        if all(whole % part.p == 0 for whole, part in zip(sides[below], factor.values, strict=True))
    ]
    return [(key, below) for _, key, below in sorted(found, reverse=True)[:MAX_DIVISORS]]


def _completed(target: Target, monomial: Monomial, point: Point) -> Term | None:
    """The form, if the target over the monomial is a constant times exponentials and a sign."""
    rest = Div(target.term, build.mul(*monomial))
    here = target.values.attempt(rest, point)
    growth: list[Term] = []
    for name in target.variables:
        there = target.values.attempt(rest, {**point, name: point[name] + 1})
        if (
            not (isinstance(here, fmpq) and isinstance(there, fmpq) and here and there)
            or (there / here).height_bits() > 16
        ):
            return None
        growth += exponential(numbers.fraction(abs(there / here)), name)
    sample, values = target.sample(SKETCH_POINTS)
    for sign in _signs(tuple(target.variables)):
        columns = sample.columns([product(*sign, *growth, *monomial)])
        if columns and spanned(columns, values):
            return exact_form(target, list(columns))
    return None


@lru_cache
def _signs(names: tuple[str, ...]) -> list[Monomial]:
    parts = [*map(variable, names), *(variable(a) * variable(b) for a, b in combinations(names, 2))]
    parts += [polynomial(build.call("floor", build.div(Var(name), 2))) for name in names]
    exponents = (total(chosen).term() for count in (1, 2, 3) for chosen in combinations(parts, count))
    return [(), *((Pow(build.MINUS_ONE, exponent),) for exponent in exponents)]
