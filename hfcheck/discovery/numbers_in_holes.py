"""The numbers that make a template hold at sample points.

Coefficients are solved for by linear algebra. The other holes, such as shifts, are tried from small to large.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import count, islice
from itertools import product as choices
from math import lcm

from hfcheck.discovery import holes
from hfcheck.discovery.forms.combinations import SPARE_POINTS
from hfcheck.discovery.forms.residues import PRIME, Echelon, Vector, reconstruct, residue, times
from hfcheck.discovery.forms.samples import Sample, Values, inner_points, nonempty_ranges
from hfcheck.discovery.forms.vocabulary import outwards, powers
from hfcheck.discovery.writing import reciprocal, with_tidy_indices, written
from hfcheck.exact import numbers
from hfcheck.exact.domains import Domain
from hfcheck.language import build
from hfcheck.language.polynomials import Polynomial, polynomial, total
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Add, Big, Call, Div, Mul, Neg, Node, Pow, Relation, Statement, Term, Var
from hfcheck.language.traverse import free_variables, substitute, walk

MAX_ASSIGNMENTS = 16_000  # three shifts from -12 to 12, or four from -5 to 5
MAX_SHIFT = 60
POLYNOMIAL_DEGREES = {1: 8, 2: 3}  # by the number of arguments; 2 for more

Solution = dict[str, Fraction]


def assignments(names: Sequence[str], limit: int, reach: int = MAX_SHIFT) -> Iterator[dict[str, int]]:
    """Up to `limit` choices of integers, by their largest absolute value and then by the sum."""

    def shell(radius: int) -> list[tuple[int, ...]]:
        inside = islice(choices(outwards(-radius, radius), repeat=len(names)), 20 * limit)
        return sorted((v for v in inside if max(map(abs, v), default=0) == radius), key=lambda v: sum(map(abs, v)))

    values = (chosen for radius in range(reach + 1 if names else 1) for chosen in shell(radius))
    return (dict(zip(names, chosen, strict=True)) for chosen in islice(values, limit))


def with_polynomials(template: Statement) -> Statement:
    """With each ?poly written out, with a hole for each coefficient."""
    serial = count()

    def expand(node: Node) -> Node:
        if not (isinstance(node, Call) and node.name == holes.POLYNOMIAL):
            return node
        monomials = powers(node.args, POLYNOMIAL_DEGREES.get(len(node.args), 2))
        return Add(tuple(build.mul(Var(f"?{next(serial)}"), *monomial) for monomial in monomials))

    return holes.rewritten(template, expand)


def solutions(template: Statement, limit: int = MAX_ASSIGNMENTS) -> Iterator[Solution]:
    """Values for all number holes, those with small shifts first. A coefficient that is free to be 0 is 0."""
    left, right = template.relation.sides
    unknowns = [holes.name_of(hole) for hole in holes.holes(template, holes.is_number)]
    columns = _columns(_expanded(left) - _expanded(right), unknowns)
    tried = [name for name in unknowns if name not in columns]
    table = _Table(template, 2 * len(columns) + 2 * SPARE_POINTS)
    for assignment in assignments(tried, limit):
        few = len(columns) + SPARE_POINTS
        if (
            table.solved(columns, assignment, few) is not None
            and (found := table.solved(columns, assignment)) is not None
        ):
            yield {name: Fraction(value) for name, value in assignment.items()} | found


def _expanded(term: Term) -> Polynomial:
    """Multiplied out, with each numerator apart from its denominator."""

    def apart(node: Node) -> Node:
        if isinstance(node, Div) and free_variables(node.denominator) and any(map(holes.is_hole, walk(node.numerator))):
            return Mul((node.numerator, reciprocal(node.denominator)))
        return node

    return polynomial(holes.rewritten(Neg(term), apart).operand)


def _columns(difference: Polynomial, unknowns: Sequence[str]) -> dict[str, Polynomial]:
    """What each coefficient hole multiplies, and last, under "", the rest."""
    inside = {name for atom in difference.atoms if not isinstance(atom, Var) for name in free_variables(atom)}
    linear = [Var(name) for name in unknowns if name not in inside]
    for monomial in difference.coefficients:
        # Of two holes that multiply each other, only one can be solved for.
        for extra in [atom for atom in monomial if atom in linear][:-1]:
            linear = [hole for hole in linear if hole != extra]
    parts: dict[str, list[Polynomial]] = {hole.name: [] for hole in linear} | {"": []}
    for monomial, value in difference.coefficients.items():
        name = next((holes.name_of(atom) for atom in monomial if atom in linear), "")
        parts[name].append(Polynomial({tuple(atom for atom in monomial if atom != Var(name)): value}))
    return {name: total(summands) for name, summands in parts.items()}


class _Table:
    """The values of a template's parts at its sample points, for any integers in their holes."""

    def __init__(self, template: Statement, size: int) -> None:
        variables = [Var(name) for name in sorted(free_variables(template)) if not name.startswith("?")]
        ranges = [part for part in nonempty_ranges(template) if not any(map(holes.is_hole, walk(part)))]
        bare = build.compare(build.add(*variables), "=", 0)
        self._points = list(
            islice(inner_points(Domain(Statement(bare, (*template.conditions, *ranges), template.integers))), size)
        )
        self._values = Values()
        self._samples: dict[tuple[object, ...], Sample] = {}
        self._vectors: dict[tuple[object, ...], Vector | None] = {}
        self._holes: dict[int, list[str]] = {}

    def solved(
        self, columns: Mapping[str, Polynomial], assignment: Mapping[str, int], size: int | None = None
    ) -> Solution | None:
        vectors = [self._column(name, column, assignment, size) for name, column in columns.items()]
        known = [vector for vector in vectors if vector]
        if len(known) < len(vectors):
            return None
        names, echelon = list(columns)[:-1], Echelon(known)
        if len(names) in echelon.pivots or (len(echelon.pivots) >= len(known[0]) > 1):
            return None
        # Without a fixed part, the first coefficient that depends on the others is made positive, and all whole.
        spare = [place for place in range(len(names)) if place not in echelon.pivots and any(known[place])]
        chosen = len(names) if columns[""].coefficients or not spare else spare[0]
        weights = {place: reconstruct(-value) for place, value in echelon.dependence(chosen).items()}
        weights[chosen] = Fraction(1)
        found = {
            name: weight for place, name in enumerate(names) if (weight := weights.get(place, Fraction(0))) is not None
        }
        scale = 1 if chosen == len(names) else lcm(*(weight.denominator for weight in found.values()))
        return {name: weight * scale for name, weight in found.items()} if len(found) == len(names) else None

    def _column(self, name: str, column: Polynomial, assignment: Mapping[str, int], size: int | None) -> Vector | None:
        if id(column) not in self._holes:
            self._holes[id(column)] = [hole for hole in assignment if hole in column.variables]
        key = (name, size, *(assignment[hole] for hole in self._holes[id(column)]))
        if key not in self._vectors:
            self._vectors[key] = self._evaluate(column, assignment, size)
        return self._vectors[key]

    def _evaluate(self, column: Polynomial, assignment: Mapping[str, int], size: int | None) -> Vector | None:
        result = [0] * len(self._points[:size])
        for monomial, value in column.coefficients.items():
            product = [residue(numbers.rational(value))] * len(result)
            for atom in monomial:
                own = {name: assignment[name] for name in assignment if name in free_variables(atom)}
                key = (size, *own.items())
                if key not in self._samples:
                    self._samples[key] = Sample([point | own for point in self._points[:size]], self._values)
                if (vector := self._samples[key].vector(atom)) is None:
                    return None
                product = times(product, vector)
            result = [(a + b) % PRIME for a, b in zip(result, product, strict=True)]
        return result


def filled(template: Statement, values: Mapping[str, Term]) -> Statement:
    """The statement, tidied. A side in which something was filled in outside all calls is written anew."""
    sides = []
    for side in template.relation.sides:
        whole = holes.rewritten(Neg(with_tidy_indices(substitute(side, values))), _folded).operand
        open_holes = any(name in values for atom in _expanded(side).atoms if (name := holes.name_of(atom)))
        sides.append(written(_expanded(whole).coefficients) if open_holes else whole)
    return Statement(Relation(tuple(sides), ("=",)), template.conditions, template.integers)


def _folded(node: Node) -> Node:
    match node:
        case Mul(factors):
            return build.ZERO if build.ZERO in factors else build.mul(*factors)
        case Neg(operand):
            return build.neg(operand)
        case Add(terms) if build.ZERO in terms:
            return build.add(*terms)
        case Pow(base, exponent):
            return build.ONE if base == build.ONE or exponent == build.ZERO else build.power(base, exponent)
        case Big("sum", Neg(body), var, low, high):
            return Neg(Big("sum", body, var, low, high))
        case Call() if not free_variables(node) and not holes.is_hole(node) and not shape(node):
            value = Values().attempt(node, {})
            return node if value is None or numbers.bits(value) > 32 else numbers.to_term(value)
    return node
