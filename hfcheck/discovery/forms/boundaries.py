"""Candidate terms from the ends of a sum: its closed form tends to look like its last summand plus its first."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product as choices

from hfcheck.discovery.forms.strides import strides
from hfcheck.discovery.forms.vocabulary import as_series, companions, is_generation, named, outwards, powers
from hfcheck.discovery.writing import product, reciprocal, with_tidy_indices
from hfcheck.language import build
from hfcheck.language.polynomials import Monomial, polynomial, tidy
from hfcheck.language.shapes import shape as is_matrix
from hfcheck.language.terms import Apply, Big, Call, Const, Div, Mul, Neg, Num, Pow, Recurrence, Term, Var
from hfcheck.language.traverse import free_variables, map_children, substitute, walk

MAX_SHAPES = 60
PRODUCTS_PER_SHAPE = 250


@dataclass(frozen=True)
class Slot:
    """One factor of a summand, at the end of the sum and one step past it."""

    atoms: tuple[Term, ...]
    power: int = 1  # negative in a denominator


@dataclass(frozen=True)
class Shape:
    """A polynomial of some degree times one atom from each slot."""

    degree: int
    slots: tuple[Slot, ...] = ()


@lru_cache(maxsize=256)
def shapes(term: Term) -> list[Shape]:
    found: list[Shape] = []
    for monomial in polynomial(term).coefficients:
        for parts in choices(*map(_atom_shapes, monomial)):
            found.append(Shape(sum(part.degree for part in parts), tuple(s for part in parts for s in part.slots)))
            if len(found) > MAX_SHAPES:
                break
    return list(dict.fromkeys(found))[:MAX_SHAPES]


def _atom_shapes(atom: Term) -> list[Shape]:
    match atom:
        case Var():
            return [Shape(1)]
        case Big(_, body, var, low, high):
            ends = [(high, build.add(high, 1)), (low, build.sub(low, 1))]
            return [_at_end(shape, var, end) for end in ends for shape in shapes(body)]
        case Div(numerator, denominator):
            below = tuple(Slot((factor,), -power) for factor, power in denominator_factors(denominator))
            return [Shape(shape.degree, shape.slots + below) for shape in shapes(numerator)]
        case Call("binomial", (_, Num(count))):
            return [Shape(count)]
    return [Shape(0, (Slot((atom,)),) if free_variables(atom) else ())]


def denominator_factors(term: Term, power: int = 1) -> list[tuple[Term, int]]:
    match term:
        case Neg(operand):
            return denominator_factors(operand, power)
        case Mul(factors):
            return [item for factor in factors for item in denominator_factors(factor, power)]
        case Pow(base, Num(exponent)) if exponent <= 4:
            return denominator_factors(base, power * exponent)
    return [(term, power)] if free_variables(term) else []


def _at_end(shape: Shape, var: str, end: Sequence[Term]) -> Shape:
    slots = []
    for slot in shape.slots:
        atoms = [tidied(substitute(atom, {var: place})) for atom in slot.atoms for place in end]
        if kept := tuple(dict.fromkeys(atom for atom in atoms if not _is_polynomial_at_end(atom))):
            slots.append(Slot(kept, slot.power))
    return Shape(shape.degree, tuple(slots))


def _is_polynomial_at_end(atom: Term) -> bool:
    match atom:
        case Call("binomial", (top, bottom)):
            return polynomial(bottom).is_constant or (polynomial(top) - polynomial(bottom)).is_constant
        case Pow(_, index) | Call("HF" | "HL", (index, _)) | Apply(_, (index, *_)) if not free_variables(index):
            return True
    return not free_variables(atom)


def tidied(term: Term) -> Term:
    """With like terms collected at every level."""
    inner = map_children(term, lambda part: tidied(part) if isinstance(part, Term) else part)
    return with_tidy_indices(inner) if isinstance(inner, Call) and inner.name == "floor" else tidy(inner)


def boundary_terms(term: Term, weights: Sequence[Term], extra: int) -> list[Monomial]:
    """Shifts of each shape's atoms, times polynomials in `weights` of `extra` degrees more than the shape has."""
    found = [*shapes(term), *filter(None, map(_partial_fractions, shapes(term)))]
    drift = max((_polynomial_part(part) for part in walk(term)), default=0)
    degree = max((shape.degree for shape in found), default=0)
    monomials = powers(weights, degree + extra + drift)
    for shape in found:
        alternatives = [_alternatives(slot, shape) for slot in shape.slots]
        width = max(3, round(PRODUCTS_PER_SHAPE ** (1 / max(len(alternatives), 1))))
        for chosen in choices(*(options[:width] for options in alternatives[:5])):
            core = [atom for part in chosen for atom in part]
            monomials += [product(*weight, *core) for weight in powers(weights, shape.degree + extra)]
    return list(dict.fromkeys(monomials))


def _partial_fractions(shape: Shape) -> Shape | None:
    """The shape without the sequences in its numerator, which leaves room to try more of its denominators."""
    slots = tuple(slot for slot in shape.slots if slot.power < 0 or isinstance(slot.atoms[0], Pow))
    return Shape(shape.degree, slots) if any(slot.power < 0 for slot in slots) else None


def _polynomial_part(node: object) -> int:
    """The degree of the polynomial that a generation, or a recurrence with a forcing term, brings along."""
    if isinstance(node, Call) and is_generation(node):
        return min(build.integer_literal(node.args[1]) or 0, 12)
    if isinstance(node, Apply) and isinstance(node.definition, Recurrence):
        return max(map(len, polynomial(node.definition.forcing).coefficients), default=-1) + 1
    return 0


def _alternatives(slot: Slot, shape: Shape) -> list[Monomial]:
    """What may stand for a factor, likeliest first."""
    rational = any(other.power < 0 and not isinstance(other.atoms[0], Pow) for other in shape.slots)
    shifted = [_shifts(atom, rational) for atom in slot.atoms]
    atoms = list(dict.fromkeys(row[place] for place in range(max(map(len, shifted))) for row in shifted if row[place:]))
    if slot.power > 0:
        return [*([()] if rational else []), *((atom,) for atom in atoms)]
    if isinstance(atoms[0], Pow):
        return [(reciprocal(atom),) * -slot.power for atom in atoms]
    found: list[Monomial] = [()]
    for atom in atoms:
        found += [(reciprocal(atom),) * count for count in range(-slot.power, 0, -1)]
        if seen := as_series(atom):
            found += [(seen[0].at(polynomial(seen[1]), -1), reciprocal(atom)) * n for n in range(1, 1 - slot.power)]
    return found


def _shifts(atom: Term, narrow: bool) -> list[Term]:
    if isinstance(atom, Call) and is_generation(atom):
        index, generation = map(polynomial, atom.args)
        levels = [named(atom.name, (generation + level).term()) for level in (1, 2, 3, 4, 0)]
        return [series.at(index, shift) for shift in outwards(-3, 3) for series in levels]
    if seen := as_series(atom):
        index = polynomial(seen[1])
        kin, window = ([seen[0]], outwards(-4, 1)) if narrow else (companions(seen[0]), outwards(-3, 5))
        return [series.at(index, shift) for shift in window for series in kin]
    match atom:
        case Call("binomial", (top, bottom)):
            steps = ((0, 0), (1, 0), (1, 1), (0, 1), (-1, 0), (2, 1), (-1, -1))
            return [build.call("binomial", tidy(build.add(top, i)), tidy(build.add(bottom, j))) for i, j in steps]
        case Pow(base, exponent) if polynomial(exponent).is_linear:
            shifts = (0, 1, 2, -1) if isinstance(base, Const) else (0,)
            return [Pow(base, (polynomial(exponent).varying + shift).term()) for shift in shifts]
    form = polynomial(atom)
    return [(form - shift).term() for shift in range(4)] if form.is_linear else [atom]


def parameters(term: Term) -> list[Term]:
    """What a closed form's coefficients and denominator may be polynomials in: x for x^k, and L(m) for F(m*k)."""
    found: list[Term] = []
    for part in walk(term):
        if isinstance(part, Pow) and free_variables(part.exponent):
            found += [atom for atom in polynomial(part.base).atoms if free_variables(atom)]
        elif isinstance(part, Apply) and isinstance(part.definition, Recurrence):
            found += map(Var, sorted(frozenset().union(*map(free_variables, part.definition.coefficients))))
        elif isinstance(part, Big):
            for series, step, norm in strides(part):
                found += [Pow(norm, step.term()), *(one.at(step) for one in companions(series))]
    return [
        atom for atom in dict.fromkeys(found) if free_variables(atom) <= free_variables(term) and not is_matrix(atom)
    ]
