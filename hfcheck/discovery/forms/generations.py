"""Candidate terms for a target with a symbolic generation.

All shifts of HF(N,R) reduce to two of them and binomials near binomial(N+R,R), so each such frame (N, R) brings a
small space, which Fibonacci numbers at N and N+2R complete.
"""

from collections.abc import Sequence
from itertools import combinations

from hfcheck.discovery.forms.boundaries import Shape, shapes
from hfcheck.discovery.forms.vocabulary import FIBONACCI_AND_LUCAS, is_generation, named, outwards, powers
from hfcheck.discovery.writing import product
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS
from hfcheck.language.polynomials import Monomial, Polynomial, polynomial
from hfcheck.language.terms import Big, Call, Pow, Term, Var
from hfcheck.language.traverse import free_variables, walk

Frame = tuple[Polynomial, Polynomial]

MAX_FRAMES = 5


def frames(term: Term) -> list[Frame]:
    """The frames at the ends of the term's sums, and those in which a convolution adds two generations."""
    found = list(dict.fromkeys(frame for shape in shapes(term) for frame in _frames(shape)))
    if any(isinstance(part, Big) for part in walk(term)):
        levels = [
            polynomial(part.args[1]).varying for part in walk(term) if isinstance(part, Call) and is_generation(part)
        ]
        levels = [level for level in levels if level.variables <= free_variables(term)]
        found += [(index, a + b) for index, _ in found[:1] for a, b in combinations(levels, 2)]
        found += [(index, a + b) for (index, a), (other, b) in combinations(found, 2) if index == other]
    return [frame for frame in dict.fromkeys(found) if not frame[1].is_constant][:MAX_FRAMES]


def _frames(shape: Shape) -> list[Frame]:
    found = []
    for atom in (atom for slot in shape.slots for atom in slot.atoms[:1] if isinstance(atom, Call)):
        first, last = polynomial(atom.args[0]).varying, polynomial(atom.args[-1]).varying
        if is_generation(atom):
            found.append((first, last))
        elif atom.name == "binomial":
            found += [(first - last, last), (last, first - last)]
    return found


def generation_terms(term: Term, chosen: Sequence[Frame], degree: int) -> list[Monomial]:
    """Generations first, and among them the unshifted ones, which is how summation by parts leaves them."""
    mentioned = [part.name for part in walk(term) if isinstance(part, Call)]
    names = sorted(GENERATIONS, key=lambda name: (name not in mentioned, GENERATIONS[name] not in mentioned))
    cores: list[Monomial] = []
    for name in names:
        for shift in outwards(-2, 3) if name == names[0] else outwards(-1, 1):
            for index, level in chosen:
                cores += [(named(name, (level + step).term()).at(index, shift),) for step in (1, 2, 3, 0, 4, -1)]
        if name == names[0]:
            cores += _other_cores(term, chosen)
    weights = powers([*map(Var, sorted(free_variables(term)))], degree)
    signs = dict.fromkeys(atom for atom in _ends(term) if isinstance(atom, Pow) and atom.base == build.MINUS_ONE)
    weights += [(sign, *weight) for sign in signs for weight in weights]
    return [product(*weight, *core) for core in cores for weight in weights]


def mixed_terms(term: Term, chosen: Sequence[Frame]) -> list[Monomial]:
    """Generations times the term's own Fibonacci numbers, as summation by parts may leave them."""
    own = [atom for atom in _ends(term) if isinstance(atom, Call) and atom.name in GENERATIONS.values()]
    near = [named(atom.name).at(polynomial(atom.args[0]).varying, shift) for atom in own for shift in outwards(-1, 2)]
    places = [(index, shift, level + step) for index, level in chosen for shift in (0, 1) for step in (0, 1)]
    values = [named("HF", level.term()).at(index, shift) for index, shift, level in places]
    signs = [(), *((atom,) for atom in _ends(term) if isinstance(atom, Pow))]
    return [product(*sign, a, b) for sign in signs for a in near for b in values]


def _ends(term: Term) -> list[Term]:
    return [slot.atoms[0] for shape in shapes(term) for slot in shape.slots]


def _other_cores(term: Term, chosen: Sequence[Frame]) -> list[Monomial]:
    ends = _ends(term)
    indices = [
        polynomial(atom.args[0]).varying
        for atom in ends
        if isinstance(atom, Call) and atom.name in ("F", "L", "HF", "HL")
    ]
    indices += [form for index, level in chosen for form in (index, index + level * 2)]
    cores: list[Monomial] = [()]
    for index in dict.fromkeys(index for index in indices if not index.is_constant):
        cores += [(series.at(index, shift),) for shift in outwards(-3, 5) for series in FIBONACCI_AND_LUCAS]
    for index, level in chosen:
        for up in outwards(-1, 3):
            cores += [
                (build.call("binomial", (index + level + up).term(), (level + step).term()),)
                for step in outwards(-1, 2)
            ]
    cores += [(atom,) for atom in ends if not isinstance(atom, Call) or atom.name != "binomial"]
    return cores
