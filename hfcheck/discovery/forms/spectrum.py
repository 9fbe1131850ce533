"""Candidate terms from the roots of a target's recurrence in each variable.

Each irreducible factor of a characteristic polynomial is recognised as that of c^n*S(a*n) for a known sequence S.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement, islice
from itertools import product as choices
from math import lcm, prod

from flint import fmpq, fmpq_mat, fmpq_poly

from hfcheck.discovery.forms import recurrences
from hfcheck.discovery.forms.samples import Target, Values, inner_points
from hfcheck.discovery.forms.vocabulary import INDEX, Series, companions, exponential, named, outwards, variable
from hfcheck.discovery.writing import product
from hfcheck.exact import numbers
from hfcheck.exact.evaluator import Point
from hfcheck.exact.numbers import Number
from hfcheck.language import build
from hfcheck.language.polynomials import Monomial, Polynomial, total
from hfcheck.language.terms import Add, Const, Div, Matrix, Pow, Term, Var
from hfcheck.language.traverse import free_variables

MAX_RATE = 16  # the largest a in S(a*n)
MAX_BLOCKS = 400

PERIODIC = (
    Series(Pow(build.MINUS_ONE, build.call("floor", Div(INDEX, build.num(2))))),
    *(named("mod", period) for period in (3, 5, 7)),
)


@dataclass(frozen=True)
class Mode:
    """base^v * S(rate*v) for each S in `kin`, times powers of v below `count`. Without kin it is base^v alone."""

    base: Fraction
    count: int
    kin: tuple[Series, ...] = ()
    rate: int = 0
    order: int = 1
    norm: Fraction = Fraction(1)  # the product of the roots of S, if there are two


@dataclass(frozen=True)
class Block:
    """A weight times one sequence from each factor's kin, at any shifts of the factor's index."""

    weight: Monomial
    factors: tuple[tuple[tuple[Series, ...], Polynomial, int], ...]  # kin, index, order

    def basis(self, member: int) -> list[Monomial]:
        slots = [[kin[member % len(kin)].at(index, s) for s in range(order)] for kin, index, order in self.factors]
        return [product(*self.weight, *atoms) for atoms in choices(*slots)]


@lru_cache(maxsize=4)
def characteristics(target: Target, max_order: int) -> dict[str, fmpq_poly] | None:
    """A recurrence in each variable that holds along two lines through the domain."""
    found = {}
    for name in target.variables:
        starts = _line_starts(target, name)

        def value(step: int, name: str = name, starts: list[Point] = starts) -> Number | None:
            mixed: Number = numbers.ZERO
            for weight, start in enumerate(starts):
                part = target.value({**start, name: start[name] + step})
                if part is None:
                    return None
                mixed += part * 1009**weight
            return mixed

        polynomial = recurrences.characteristic_of(value, max_order) if starts else None
        if polynomial is None:
            return None
        found[name] = polynomial
    return found


def _line_starts(target: Target, name: str) -> list[Point]:
    """Points from which one variable can grow for long: the others are moved out if they bound it."""
    points = list(islice(inner_points(target.interior), 1 if len(target.variables) == 1 else 2))
    bounds = [form for form in target.interior.forms if form.slope(name) < 0]
    room = {other for form in bounds for other in form.variables if form.slope(other) > 0}
    return [{other: value + 60 * (other in room) for other, value in point.items()} for point in points]


def modes(polynomial: fmpq_poly, known: Sequence[Series], invent: bool = False) -> list[Mode] | None:
    """The factors as known sequences. With `invent`, an unknown one gets a Binet form or its own recurrence."""
    found = []
    for factor, count in recurrences.factors(polynomial):
        fits = [(series, fit) for series in known if (fit := _fit(series, factor, polynomial))]
        if factor.degree() == 1:
            found.append(Mode(numbers.fraction(-factor[0]), count))
        elif invent and not fits:
            found.append(Mode(Fraction(1), count, _invented(factor), 1, factor.degree()))
        elif not fits:
            return None
        for rate, base in dict.fromkeys(fit for _, fit in fits):
            kin = tuple(series for series, fit in fits if fit == (rate, base))
            whole, leading = _roots(kin[0])
            core = whole if leading.degree() == 1 else leading
            found.append(Mode(base, count, kin, rate, whole.degree(), numbers.fraction(core[0])))
    return found


@lru_cache(maxsize=1000)
def _roots(series: Series) -> tuple[fmpq_poly, fmpq_poly]:
    """A sequence's characteristic polynomial and its leading factor, or 1 twice."""
    point, values = {name: 7 + 4 * place for place, name in enumerate(sorted(free_variables(series.pattern)))}, Values()
    whole = recurrences.characteristic_of(lambda n: values.attempt(series.pattern, {**point, INDEX.name: n + 4}), 24)
    parts = recurrences.factors(whole) if whole is not None else []
    return (whole, parts[0][0]) if whole is not None and parts else (fmpq_poly([1]), fmpq_poly([1]))


def has_rational_roots(series: Series) -> bool:
    return _roots(series)[1].degree() == 1


def _fit(series: Series, factor: fmpq_poly, polynomial: fmpq_poly) -> tuple[int, Fraction] | None:
    """The (a, c) for which c^n*S(a*n) has this factor as its leading one."""
    whole, leading = _roots(series)
    degree = factor.degree()
    if leading.degree() != degree or whole.degree() < 2:
        return None
    rates = [1] if series in PERIODIC else [*range(1, MAX_RATE + 1), *([-1, -2, -3] if degree > 2 else [])]
    for rate in rates[:3] if degree == 1 else rates:
        raised, raised_whole = _raised(series, rate)
        ratio = factor[0] / raised[0]
        size = fmpq(abs(ratio.p).root(degree), ratio.q.root(degree))
        for base in (size, -size) if size**degree == abs(ratio) else ():
            # With rational roots any sequence would fit one of them, so there it must account for all of its own.
            fits_rest = degree > 1 or (abs(base) == 1 and not polynomial % recurrences.scaled(raised_whole, base))
            if recurrences.scaled(raised, base) == factor and fits_rest:
                return rate, numbers.fraction(base)
    return None


@lru_cache(maxsize=5000)
def _raised(series: Series, rate: int) -> tuple[fmpq_poly, ...]:
    """The leading factor and the whole polynomial of S(rate*n)."""
    result = []
    for polynomial in reversed(_roots(series)):
        degree = polynomial.degree()
        rows = [[fmpq(j == i + 1) for j in range(degree)] for i in range(degree - 1)]
        companion = fmpq_mat([*rows, [-c for c in polynomial.coeffs()[:-1]]])
        result.append(((companion if rate > 0 else companion.inv()) ** abs(rate)).charpoly())
    return tuple(result)


def _invented(factor: fmpq_poly) -> tuple[Series, ...]:
    degree = factor.degree()
    if degree > 2:
        rule = [numbers.to_term(-c) for c in reversed(factor.coeffs()[:-1])]
        initial = [build.ZERO] * (degree - 1) + [build.ONE]
        return (Series(build.call("recurrence", Matrix((tuple(rule),)), Matrix((tuple(initial),)), INDEX)),)
    return (_binet(factor, -1), _binet(factor, 1))


def _binet(factor: fmpq_poly, sign: int) -> Series:
    """alpha^n + beta^n, or alpha^n - beta^n over a square root, for the roots of a quadratic."""
    gap = numbers.sqrt(factor[1] ** 2 - 4 * factor[0])
    roots = [(side * gap - factor[1]) * numbers.HALF for side in (1, -1)]
    alpha, beta = (Pow(_written_root(root), INDEX) for root in roots)
    radical = build.call("sqrt", next(iter(numbers.parts_of(gap))))
    return Series(Add((alpha, beta)) if sign > 0 else Div(Add((alpha, build.neg(beta))), radical))


def _written_root(root: Number) -> Term:
    if root in (numbers.PHI, numbers.PSI):
        return Const("phi" if root == numbers.PHI else "psi")
    denominator = lcm(*(int(part.q) for part in numbers.parts_of(root).values()))
    parts = sorted(numbers.parts_of(root * denominator).items(), key=lambda item: item[0] != 1)
    terms = [numbers.to_term(numbers.from_parts({radicand: value})) for radicand, value in parts]
    return build.div(Add(tuple(terms)) if len(terms) > 1 else terms[0], denominator)


def blocks(spectrum: dict[str, list[Mode]]) -> list[Block] | None:
    """A block for each choice of a mode in each variable: with one sequence at a joint index, or with several."""
    if prod(sum(mode.count for mode in found) for found in spectrum.values()) > MAX_BLOCKS:
        return None
    joint: list[Block] = []
    separate: list[Block] = []
    for chosen in choices(*spectrum.values()):
        named_modes = dict(zip(spectrum, chosen, strict=True))
        moving = {name: mode for name, mode in named_modes.items() if mode.kin}
        bases = {name: mode.base for name, mode in named_modes.items()}
        for degrees in choices(*(range(mode.count) for mode in chosen)):
            plain = [Var(name) for name, degree in zip(spectrum, degrees, strict=True) for _ in range(degree)]
            factors = tuple((mode.kin, variable(name) * mode.rate, mode.order) for name, mode in moving.items())
            (separate if len(moving) > 1 else joint).append(Block(_weight(plain, bases), factors))
            if len(moving) > 1 and len({mode.kin for mode in moving.values()}) == 1:
                joint += _joint_blocks(plain, bases, moving)
    return [Block((), ()), *sorted(joint, key=lambda block: len(block.factors)), *separate]


def _weight(plain: Sequence[Term], bases: dict[str, Fraction]) -> Monomial:
    signs = [variable(name) for name, base in bases.items() if base == -1]
    others = [atom for name, base in bases.items() if base != -1 for atom in exponential(base, name)]
    return product(*plain, *others, *([Pow(build.MINUS_ONE, total(signs).term())] if signs else []))


def _joint_blocks(plain: Sequence[Term], bases: dict[str, Fraction], moving: dict[str, Mode]) -> Iterator[Block]:
    """S(n+m), and for two roots S(n-m) too: the conjugate of a root is the norm over it."""
    first = next(iter(moving.values()))
    for signs in choices(*[(1, -1) if first.order == 2 else (1,)] * len(moving)):
        if 2 * signs.count(-1) <= len(signs):
            parts = list(zip(moving.items(), signs, strict=True))
            turned = {name: mode.base * mode.norm**mode.rate for (name, mode), sign in parts if sign < 0}
            index = total(variable(name) * (sign * mode.rate) for (name, mode), sign in parts)
            yield Block(_weight(plain, bases | turned), ((first.kin, index, first.order),))


def single_terms(block: Block, anchors: Sequence[int]) -> Iterator[Monomial]:
    """The block's products at many shifts. `anchors` are far shifts worth looking around."""
    if len(block.factors) == 1:
        ((kin, index, _),) = block.factors
        reach = max(abs(int(slope)) for slope in index.coefficients.values())
        shifts = dict.fromkeys([*outwards(-5 - reach, 9 + 2 * reach), *(a + s for a in anchors for s in range(-3, 9))])
        yield from (product(*block.weight, series.at(index, shift)) for series in kin for shift in shifts)
        return
    window = outwards(-2, 3) if len(block.factors) <= 2 else (0, 1)
    slots = [[series.at(index, shift) for series in kin for shift in window] for kin, index, _ in block.factors]
    yield from (product(*block.weight, *atoms) for atoms in choices(*slots))


def product_terms(block: Block) -> Iterator[Monomial]:
    """Products of the block's sequences whose indices add up to its index."""
    if len(block.factors) != 1 or block.factors[0][0][0] in PERIODIC:
        return
    ((kin, index, _),) = block.factors

    def atoms(part: Polynomial, low: int, high: int) -> list[Term]:
        return [series.at(part, shift) for series in companions(kin[0]) for shift in outwards(low, high)]

    for count, (low, high) in {2: (-2, 4), 3: (-1, 2), 4: (-1, 2)}.items():
        part = index * Fraction(1, count)
        if part.denominator == 1:
            chosen = atoms(part, low, high)[: 4 if count == 4 else None]
            yield from (product(*block.weight, *some) for some in combinations_with_replacement(chosen, count))
    for name in sorted(index.variables) if len(index.variables) > 1 else ():
        for part in dict.fromkeys((variable(name), variable(name) * index.slope(name))):
            if index.slope(name) > 0 and index not in (part, part * 2):
                pairs = choices(atoms(part, -1, 2), atoms(index - part, -1, 2))
                yield from (product(*block.weight, *pair) for pair in pairs)
