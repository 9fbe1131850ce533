"""Unproved closed forms of a target, from each method in turn until one of them has an answer."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from hfcheck.discovery.forms import boundaries, generations, spectrum
from hfcheck.discovery.forms.factoring import product_forms
from hfcheck.discovery.forms.fitting import fit, shortest_forms, two_term_forms
from hfcheck.discovery.forms.samples import Target
from hfcheck.discovery.forms.strides import stride_terms
from hfcheck.discovery.forms.vocabulary import (
    BUILT_IN,
    INDEX,
    Series,
    as_series,
    companions,
    is_generation,
    named,
    outwards,
    own_series,
    powers,
    unfolded,
    variable,
)
from hfcheck.discovery.writing import product, size, split, with_tidy_indices, written
from hfcheck.exact import numbers
from hfcheck.exact.evaluator import value_term
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS
from hfcheck.language.polynomials import Monomial, polynomial
from hfcheck.language.terms import Apply, Big, Condition, Const, If, Num, Pow, Term, Var
from hfcheck.language.traverse import substitute, walk


@dataclass(frozen=True)
class Effort:
    max_order: int  # of a recurrence in one variable
    max_points: int  # a relation may have a few terms fewer than this
    max_terms: int  # candidates in one linear system
    last_resorts: bool
    max_fit: int = 1000  # a first fit with more terms than this is not worth shortening


CHEAP = Effort(max_order=14, max_points=110, max_terms=700, last_resorts=False)
SHORT_ONLY = Effort(max_order=14, max_points=110, max_terms=700, last_resorts=False, max_fit=9)
THOROUGH = Effort(max_order=40, max_points=500, max_terms=3000, last_resorts=True)

SHORT = 12  # no product would be shorter than a form of this size
MAX_ABSORBED_SIZE = 22  # two generations with small coefficients; a longer form hides more than it shows

SEARCHED = (
    f"linear recurrences of order up to {THOROUGH.max_order} in each variable, written in known sequences",
    "shifts of the first and last summand, with polynomial coefficients and denominators",
    "generations and binomials with polynomial coefficients",
    "products and quotients of up to four sequence values, binomials, factorials and powers",
    "separate forms for even and odd values",
)


def guesses(target: Target, effort: Effort) -> Iterator[list[Term]]:
    """Batches of forms, the likeliest methods first. The caller stops once it is content."""
    if not target.variables:
        value = target.value({})
        yield [] if value is None else [value_term(value)]
        return
    target = target.changed(unfolded(target.term))
    parts = list(walk(target.term))
    recurs = not boundaries.parameters(target.term) and spectrum.characteristics(target, effort.max_order) is not None
    frames = generations.frames(target.term) if len(target.variables) > 1 else []
    forms = list(_from_spectrum(target, effort)) if recurs else []
    # A cheap search gives up on a recurrence that fits no known sequence, unless it may come from two of them.
    persists = effort.last_resorts or not recurs or bool(frames)
    if (len(target.variables) > 1 and min(map(size, forms)) > SHORT) if forms else persists:
        forms += product_forms(target)
    if frames and not forms:
        forms += _first(_from_generations(target, frames, effort))
    has_sums = any(isinstance(part, Big) for part in parts)
    has_own_words = any(is_generation(part) or isinstance(part, Apply | Const) for part in parts)
    if (has_sums and has_own_words and not frames) if forms else persists or len(own_series(target.term)) > 1:
        forms += _first(_from_boundaries(target, effort))
    if effort.last_resorts and as_series(target.term):
        forms += _from_spectrum(target, effort, known=())
    yield forms
    if effort.last_resorts and not (recurs and forms):
        last_resorts: list[Callable[[], Iterator[Term]]] = [
            lambda: _over_denominators(target, effort),
            lambda: _by_parity(target, effort),
            lambda: _by_parity_of_stride(target, effort),
            lambda: _from_spectrum(target, effort, known=[*own_series(target.term), *BUILT_IN]),
        ]
        yield from (list(method()) for method in last_resorts)


def _first(batches: Iterator[list[Term]]) -> list[Term]:
    return next(filter(None, batches), [])


def _radicals(target: Target) -> list[Monomial]:
    """1, and the square roots in the target's values, which its coefficients may then have."""
    sample, _ = target.sample(3)
    roots = {root for point in sample.points for root in numbers.parts_of(target.value(point) or 0)}
    return [(), *((build.call("sqrt", root),) for root in sorted(roots - {1}))]


def _from_spectrum(target: Target, effort: Effort, known: Sequence[Series] | None = None) -> Iterator[Term]:
    """With `known` given, whatever those sequences cannot express is written in Binet form or as a recurrence."""
    polynomials = spectrum.characteristics(target, effort.max_order)
    own = [other for series in own_series(target.term) for other in companions(series)]
    if isinstance(target.term, Apply):
        own = []  # a sequence is no closed form of itself
    pool = list(dict.fromkeys([*own, *BUILT_IN, *spectrum.PERIODIC] if known is None else known))
    modes = {name: spectrum.modes(found, pool, known is not None) for name, found in (polynomials or {}).items()}
    if polynomials is None or None in modes.values():
        return
    blocks = spectrum.blocks({name: found or [] for name, found in modes.items()}) or []
    if len(radicals := _radicals(target)) > 1:
        blocks = [spectrum.Block((*root, *block.weight), block.factors) for block in blocks for root in radicals]
    homes = {monomial: block for member in (0, 1, 2) for block in blocks for monomial in block.basis(member)}
    found = fit(target, list(homes), effort.max_points) if len(homes) <= effort.max_terms else None
    if found is None or len(found.numerator) > effort.max_fit:
        return
    used = list(dict.fromkeys(homes[monomial] for monomial in found.numerator))
    used += [block for block in blocks if block not in used and (not block.factors or len(blocks) < 12)]
    constants = {part.value for part in walk(target.term) if isinstance(part, Num) and 4 < part.value < 2000}
    anchors = [multiple * constant for constant in sorted(constants)[:4] for multiple in (1, 2, -1)]
    singles = [monomial for block in used for monomial in spectrum.single_terms(block, anchors)]
    products = [monomial for block in used for monomial in spectrum.product_terms(block)][: 2 * effort.max_terms]
    everything = singles + products + (_golden_powers(used) if len(radicals) > 1 else [])
    forms = list(shortest_forms(target, found, [singles, everything] if effort.last_resorts else [everything]))
    if effort.last_resorts and len(target.variables) > 1:  # from products of one sequence in each variable
        start = fit(target, list(reversed(homes)), effort.max_points)
        forms += shortest_forms(target, start, [everything]) if start else ()
    if absorbing := _absorbing_generations(target, used):
        limit = min([MAX_ABSORBED_SIZE, *(size(form) + 1 for form in forms)])
        forms += (form for form in shortest_forms(target, found, [absorbing]) if size(form) < limit)
    yield from forms


def _absorbing_generations(target: Target, blocks: Sequence[spectrum.Block]) -> list[Monomial]:
    """The generation that may stand for a Fibonacci number together with the polynomial beside it."""
    plain = [block.weight for block in blocks if not block.factors and not split(block.weight)[1]]
    level = 1 + max(map(len, plain), default=0)
    if len(target.variables) > 1 or (level == 1 and any(isinstance(part, Big) for part in walk(target.term))):
        return []  # a plain sum of Fibonacci numbers is HF(n,1) by definition
    index = variable(target.variables[0])
    return [(named(name, level).at(index, shift),) for name in GENERATIONS for shift in outwards(-level - 3, 4)]


def _golden_powers(blocks: Sequence[spectrum.Block]) -> list[Monomial]:
    kin = (Series(Pow(Const("phi"), INDEX)), Series(Pow(Const("psi"), INDEX)))
    golden = [
        spectrum.Block(block.weight, ((kin, block.factors[0][1], 2),)) for block in blocks if len(block.factors) == 1
    ]
    return [(Const("phi"),), *(monomial for block in golden for monomial in spectrum.single_terms(block, ()))]


def _fitted(target: Target, above: Sequence[Monomial], below: Sequence[Monomial], effort: Effort) -> list[Term]:
    if not above or len(above) > effort.max_terms:
        return []
    # In one variable each further point is larger, and so dearer.
    found = fit(target, above, effort.max_points if len(target.variables) > 1 else CHEAP.max_points, below)
    return list(shortest_forms(target, found, [above]) if found else two_term_forms(target, above))


def _from_generations(target: Target, frames: Sequence[generations.Frame], effort: Effort) -> Iterator[list[Term]]:
    variables = [*map(Var, target.variables)]
    for degree in range(4):
        monomials = generations.generation_terms(target.term, frames, degree)
        yield _fitted(target, monomials, powers(variables, min(degree, 1)), effort)
        if degree == 0 and (mixed := generations.mixed_terms(target.term, frames)):
            yield _fitted(target, monomials + mixed, [()], effort)


def _from_boundaries(target: Target, effort: Effort) -> Iterator[list[Term]]:
    parameters = boundaries.parameters(target.term)
    weights = [Var(name) for name in target.variables if Var(name) not in parameters]
    radicals = _radicals(target)
    if Const("phi") in walk(target.term):
        radicals = [(Const("phi"),) if root == (build.call("sqrt", 5),) else root for root in radicals]
    for extra, degree in (
        ((0, 1), (0, 2), (0, 3), (1, 2), (0, 5), (2, 0), (1, 7)) if parameters else ((0, 0), (1, 0), (2, 0))
    ):
        factors = powers(parameters, degree)
        plain = boundaries.boundary_terms(target.term, weights, extra)
        if len(plain) * len(factors) * len(radicals) > effort.max_terms:
            continue
        monomials = [product(*root, *factor, *core) for core in plain for factor in factors for root in radicals]
        divisors = factors if parameters else powers(weights, extra if len(weights) > 1 else 0)
        yield _fitted(target, monomials, divisors, effort)
        if extra == 0 and degree == 2:
            yield _fitted(target, *stride_terms(target.term), effort)


def _over_denominators(target: Target, effort: Effort) -> Iterator[Term]:
    """A sum that divides by k+1 may become simple when it is multiplied by n+1."""
    slots = [slot for shape in boundaries.shapes(target.term) for slot in shape.slots if slot.power < 0]
    linear = [atom for slot in slots for atom in slot.atoms if polynomial(atom).is_linear]
    linear += [(variable(name) + shift).term() for name in target.variables for shift in (0, 1) if slots]
    for chosen in powers(list(dict.fromkeys(linear))[:4], 2)[1:]:
        divisor = build.mul(*chosen)
        if forms := list(_from_spectrum(target.changed(build.mul(divisor, target.term)), CHEAP)):
            yield from (build.div(form, divisor) for form in forms)
            return


def _by_parity(target: Target, effort: Effort) -> Iterator[Term]:
    for name in target.variables if spectrum.characteristics(target, effort.max_order) else ():
        halves = []
        for parity in (0, 1):
            doubled = substitute(target.equation(build.ZERO), {name: (variable(name) * 2 + parity).term()})
            half = Target(doubled.relation.sides[0], doubled.conditions, doubled.integers)
            if forms := list(_from_spectrum(half, CHEAP)):
                back = build.div((variable(name) - parity).term(), 2)
                halves.append(
                    written(polynomial(with_tidy_indices(substitute(min(forms, key=size), {name: back}))).coefficients)
                )
        if len(halves) == 2:
            yield halves[0] if halves[0] == halves[1] else If(_has_parity(Var(name), 0), *halves)


def _by_parity_of_stride(target: Target, effort: Effort) -> Iterator[Term]:
    """Where 1 - (-1)^m would have to stand in a denominator."""
    signs = [atom for atom in boundaries.parameters(target.term) if isinstance(atom, Pow)]
    for step in [sign.exponent for sign in signs if sign.base == build.MINUS_ONE][:1]:
        parts = (
            Target(target.term, (*target.conditions, _has_parity(step, parity)), target.integers) for parity in (0, 1)
        )
        halves = [min(forms, key=size) for part in parts if (forms := _fitted(part, *stride_terms(part.term), effort))]
        if len(halves) == 2:
            yield If(_has_parity(step, 0), *halves)


def _has_parity(term: Term, parity: int) -> Condition:
    return build.compare(build.call("mod", term, 2), "=", parity)
