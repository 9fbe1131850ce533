"""The sequences and other atoms from which closed forms are built."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement, product
from typing import TypeGuard, cast

from hfcheck.language import build
from hfcheck.language.names import GENERATIONS, SEQUENCES
from hfcheck.language.polynomials import Monomial, Polynomial, Rational, polynomial
from hfcheck.language.terms import Apply, Call, Formula, Node, Pow, Recurrence, Term, Var
from hfcheck.language.traverse import N, map_children, substitute, unfold, walk

INDEX = Var("<index>")  # no user can write this name


@dataclass(frozen=True)
class Series:
    """A sequence, as a term in `INDEX`."""

    pattern: Term

    @property
    def name(self) -> str:
        return self.pattern.definition.name if isinstance(self.pattern, Apply) else getattr(self.pattern, "name", "")

    def at(self, index: Polynomial, shift: Rational = 0) -> Term:
        return _applied(self.pattern, index, shift)


@lru_cache(maxsize=100_000)
def _applied(pattern: Term, index: Polynomial, shift: Rational) -> Term:
    return substitute(pattern, {INDEX.name: (index + shift).term()})


def named(name: str, *rest: Term | int) -> Series:
    return Series(build.call(name, INDEX, *rest))


BUILT_IN = tuple(map(named, SEQUENCES))
FIBONACCI_AND_LUCAS = BUILT_IN[:2]


def as_series(atom: Node) -> tuple[Series, Term] | None:
    """The sequence and the index, if the atom is a value of a sequence."""
    match atom:
        case Call("recurrence", (coefficients, initial, index)):
            return Series(Call("recurrence", (coefficients, initial, INDEX))), index
        case Call(name, (index, *rest)) if name in SEQUENCES or name in GENERATIONS:
            return named(name, *rest), index
        case Apply(Recurrence() as definition, (index, *rest)):
            return Series(Apply(definition, (INDEX, *rest))), index
    return None


def is_generation(atom: Node) -> TypeGuard[Call]:
    return isinstance(atom, Call) and atom.name in GENERATIONS


def companions(series: Series) -> list[Series]:
    """A sequence, and the built-in ones that obey the same recurrence."""
    name = series.name
    if name not in SEQUENCES or isinstance(series.pattern, Apply):
        return [series]
    return [
        series,
        *(named(other) for other, (rule, _) in SEQUENCES.items() if rule == SEQUENCES[name][0] and other != name),
    ]


def own_series(term: Term) -> list[Series]:
    """The sequences that a term mentions, with F and L standing for their generations."""
    found = []
    for part in walk(term):
        if isinstance(part, Call) and is_generation(part):
            found.append(named(GENERATIONS[part.name]))
        elif seen := as_series(part):
            found.append(seen[0])
    return list(dict.fromkeys(found))


def unfolded(node: N) -> N:
    """With every plain definition replaced by its body."""
    return cast(N, _unfolded(node))


def _unfolded(node: Node) -> Node:
    if isinstance(node, Apply) and isinstance(node.definition, Formula):
        return _unfolded(unfold(node.definition, node.args))
    return map_children(node, _unfolded)


@lru_cache(maxsize=1000)
def variable(name: str) -> Polynomial:
    return polynomial(Var(name))


def exponential(base: Fraction, name: str) -> Monomial:
    return () if base == 1 else (Pow(build.num(base), Var(name)),)


def powers(atoms: Sequence[Term], degree: int) -> list[Monomial]:
    """The products of at most `degree` atoms, lowest degree first."""
    return [chosen for count in range(degree + 1) for chosen in combinations_with_replacement(atoms, count)]


def linear_forms(names: Sequence[str], slopes: Iterable[int]) -> Iterator[Polynomial]:
    """The nonzero forms with these coefficients and no constant."""
    for chosen in product(tuple(slopes), repeat=len(names)):
        if any(chosen):
            yield Polynomial({(Var(name),): slope for name, slope in zip(names, chosen, strict=True)})


def outwards(low: int, high: int) -> list[int]:
    """The integers from low to high, those nearest to 0 first."""
    return sorted(range(low, high + 1), key=lambda value: (abs(value), -value))
