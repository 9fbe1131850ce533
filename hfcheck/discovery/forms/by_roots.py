"""Closed forms of a target that obeys a linear recurrence with constant coefficients in each variable."""

from collections.abc import Sequence

from hfcheck.discovery.forms import spectrum
from hfcheck.discovery.forms.effort import Effort
from hfcheck.discovery.forms.fitting import fit, shortest_forms
from hfcheck.discovery.forms.samples import Target
from hfcheck.discovery.forms.vocabulary import (
    BUILT_IN,
    INDEX,
    Series,
    companions,
    named,
    outwards,
    own_series,
    variable,
)
from hfcheck.discovery.writing import size, split
from hfcheck.language.names import GENERATIONS
from hfcheck.language.polynomials import Monomial
from hfcheck.language.terms import Apply, Big, Const, Num, Pow, Term
from hfcheck.language.traverse import walk

MAX_ABSORBED_SIZE = 22  # two generations with small coefficients; a longer form hides more than it shows
FEW_BLOCKS = 12  # with no more than these, the blocks that the first fit did not use may help to shorten it
FAR_SHIFTS = range(5, 2000)  # a constant of this size in the term suggests where its form's shifts lie


def forms_by_roots(target: Target, effort: Effort, known: Sequence[Series] | None = None) -> list[Term]:
    """With `known` given, whatever those sequences cannot express is written in Binet form or as a recurrence."""
    blocks = _blocks(target, effort, known)
    homes = {monomial: block for member in (0, 1, 2) for block in blocks for monomial in block.basis(member)}
    found = fit(target, list(homes), effort.max_points) if 0 < len(homes) <= effort.max_terms else None
    if found is None or len(found.numerator) > effort.max_fit:
        return []
    used = list(dict.fromkeys(homes[monomial] for monomial in found.numerator))
    used += [block for block in blocks if block not in used and (not block.factors or len(blocks) < FEW_BLOCKS)]
    singles = [monomial for block in used for monomial in spectrum.single_terms(block, _anchors(target.term))]
    products = [monomial for block in used for monomial in spectrum.product_terms(block)][: 2 * effort.max_terms]
    everything = singles + products + (_golden_powers(used) if len(target.radicals) > 1 else [])
    forms = list(shortest_forms(target, found, [singles, everything] if effort.last_resorts else [everything]))
    if effort.last_resorts and len(target.variables) > 1:  # from products of one sequence in each variable
        start = fit(target, list(reversed(homes)), effort.max_points)
        forms += shortest_forms(target, start, [everything]) if start else ()
    if known is None and (absorbing := _absorbing_generations(target, used)):
        limit = min([MAX_ABSORBED_SIZE, *(size(form) + 1 for form in forms)])
        forms += (form for form in shortest_forms(target, found, [absorbing]) if size(form) < limit)
    return forms


def _blocks(target: Target, effort: Effort, known: Sequence[Series] | None) -> list[spectrum.Block]:
    polynomials = spectrum.characteristics(target, effort.max_order)
    own = [other for series in own_series(target.term) for other in companions(series)]
    if isinstance(target.term, Apply):
        own = []  # a sequence is no closed form of itself
    pool = list(dict.fromkeys([*own, *BUILT_IN, *spectrum.PERIODIC] if known is None else known))
    modes = {name: spectrum.modes(found, pool, known is not None) for name, found in (polynomials or {}).items()}
    if polynomials is None or None in modes.values():
        return []
    blocks = spectrum.blocks({name: found or [] for name, found in modes.items()}) or []
    return [spectrum.Block((*root, *block.weight), block.factors) for block in blocks for root in target.radicals]


def _anchors(term: Term) -> list[int]:
    constants = sorted({part.value for part in walk(term) if isinstance(part, Num) and part.value in FAR_SHIFTS})
    return [multiple * constant for constant in constants[:4] for multiple in (1, 2, -1)]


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
