"""Whether an identity follows from a few others by shifting, scaling, renaming, specialising or adding.

At one point an identity is a linear relation among numbers: the values of its products of sequences, or the summands
of its sums. That relation is the same however the identity is shifted, scaled, renamed or reindexed. So an identity
follows from others if its relation at each of a few points is a sum of theirs at some points of a small box.
"""

from collections.abc import Iterable
from functools import lru_cache
from itertools import islice
from itertools import product as choices
from math import prod

from flint import fmpq

from hfcheck.discovery.forms.residues import PRIME, residue
from hfcheck.discovery.forms.samples import NO_VALUE, Values
from hfcheck.discovery.forms.vocabulary import as_series, unfolded
from hfcheck.errors import LimitError
from hfcheck.exact import numbers
from hfcheck.exact.evaluator import Compiled, Point
from hfcheck.language import build
from hfcheck.language.polynomials import Polynomial, polynomial
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Big, Call, Const, Div, Entry, If, Limit, Matrix, Statement, Tabulated, Term, Var
from hfcheck.language.traverse import free_variables, substitute, walk

Symbol = tuple[int, ...]  # the absolute values of the factors of a product
Relation = dict[Symbol, int]
Key = frozenset[tuple[Symbol, int]]

# For identities in 1, 2, 3 and 4 variables: the values that each variable takes in the box of instances.
# The first variable goes two steps further, to reach shifts.
BOXES = {1: range(-4, 20), 2: range(-4, 12), 3: range(-2, 8), 4: range(0, 6)}
# The points at which an identity is compared: inside the boxes, with n first and largest.
PROBES = {
    1: ((7,), (6,), (5,)),
    2: ((7, 3), (6, 4), (7, 4)),
    3: ((7, 3, 5), (6, 4, 3), (7, 5, 4)),
    4: ((6, 3, 5, 2), (6, 4, 3, 5), (5, 4, 2, 3)),
}
MAX_PIVOTS = 2


class Known:
    """Identities, with their relations at every point of a box. Definitions may be used beyond the depth."""

    def __init__(self, definitions: Iterable[Statement] = ()) -> None:
        self._owners: dict[tuple[bool, Key], list[Statement]] = {}
        self._containing: dict[tuple[bool, Symbol], list[tuple[Relation, Statement]]] = {}
        self._definitions = dict.fromkeys(definitions)
        for definition in self._definitions:
            self.add(definition)

    def add(self, statement: Statement) -> None:
        ground = _ground(statement)
        for relation, key in ground.instances():
            owners = self._owners.setdefault((ground.has_sums, key), [])
            for symbol in () if owners else sorted(relation, key=prod)[-2 * MAX_PIVOTS :]:
                self._containing.setdefault((ground.has_sums, symbol), []).append((relation, statement))
            owners.append(statement)

    def sources(self, statement: Statement, depth: int = 2) -> list[Statement] | None:
        """The identities that it follows from in at most `depth` steps, and one more step by a definition."""
        ground = _ground(statement)
        relations = ground.probes()
        if not relations:
            return None
        first, *others = (self._owners.get((ground.has_sums, _key(relation)), []) for relation in relations)
        for owner in first:
            if all(owner in owners for owners in others):
                return [owner]
        for steps in range(2, depth + 1 + (depth > 1 and not ground.has_sums)):
            found = self._derivation(ground.has_sums, relations[0], steps, depth, None)
            # Small numbers agree by accident, so the same identities must serve at the other probes.
            if found and all(self._derivation(ground.has_sums, other, steps, depth, found) for other in relations[1:]):
                return found
        return None

    def _derivation(
        self, has_sums: bool, relation: Relation, steps: int, allowed: int, among: list[Statement] | None
    ) -> list[Statement] | None:
        """At most `steps` identities with instances that add up to the relation, `allowed` of them not definitions."""
        for owner in self._owners.get((has_sums, _key(relation)), []) if relation else ():
            if (allowed > 0 or owner in self._definitions) and (among is None or owner in among):
                return [owner]
        for pivot in sorted(relation, key=prod)[-MAX_PIVOTS:] if steps > 1 else ():
            for other, source in self._containing.get((has_sums, pivot), ()):
                if among is not None and source not in among:
                    continue
                left = allowed - (source not in self._definitions)
                shared = len(other.keys() & relation.keys())
                if left >= 0 and (steps == 2 or shared > 1) and len(other) <= 2 * shared + 2:
                    found = self._derivation(has_sums, _cancelled(relation, other, pivot), steps - 1, left, among)
                    if found is not None:
                        return [source, *found]
        return None


def _cancelled(relation: Relation, other: Relation, pivot: Symbol) -> Relation:
    scale = relation[pivot] * pow(other[pivot], -1, PRIME)
    rest = {symbol: (relation.get(symbol, 0) - scale * other.get(symbol, 0)) % PRIME for symbol in relation | other}
    return _reduced({symbol: value for symbol, value in rest.items() if value})


def _key(relation: Relation) -> Key:
    inverse = pow(relation[max(relation)], -1, PRIME)
    return frozenset((symbol, value * inverse % PRIME) for symbol, value in relation.items())


def _reduced(relation: Relation) -> Relation:
    """Without the factors that all its products share."""
    for factor in min(relation, key=len) if len(relation) > 1 else ():
        if all(factor in symbol for symbol in relation):
            relation = {s[: s.index(factor)] + s[s.index(factor) + 1 :]: value for s, value in relation.items()}
    return relation


_Product = tuple[int, list[Compiled], list[Compiled]]  # a coefficient, the factors that scale it, and the others


class _Ground:
    """An identity's relation at any point. A sum settles its own closed form, so only its summands count."""

    def __init__(self, statement: Statement) -> None:
        self._values = Values()
        self._names = sorted(free_variables(statement), key=lambda name: (name != "n", name))
        left, right = unfolded(statement).relation.sides[:2]
        difference = polynomial(left) - polynomial(right)
        self._sums = [
            (
                self._products(polynomial(atom.body)),
                atom.var,
                self._values.index(atom.low),
                self._values.index(atom.high),
            )
            for atom in map(_as_sum, difference.atoms)
            if isinstance(atom, Big)
        ]
        self.has_sums = bool(self._sums)
        self._plain = [] if self._sums else self._products(difference)
        # A binomial sum says something else where its variables are negative.
        self._extends_backwards = all(getattr(part, "name", "") != "binomial" for part in walk(statement))
        self._instances: list[tuple[Relation, Key]] | None = None

    def _products(self, terms: Polynomial) -> list[_Product]:
        products = []
        for monomial, value in terms.coefficients.items():
            scales = [self._values.compile(atom) for atom in monomial if not _is_symbol(atom)]
            symbols = [self._values.compile(atom) for atom in monomial if _is_symbol(atom)]
            products.append((residue(numbers.rational(value)), scales, symbols))
        return products

    def probes(self) -> list[Relation]:
        """Nothing, unless the identity has a relation at each probe."""
        found = [self._at(values) for values in PROBES.get(len(self._names), ())]
        return found if all(found) else []

    def instances(self) -> list[tuple[Relation, Key]]:
        if self._instances is None:
            values = [value for value in BOXES.get(len(self._names), ()) if value >= 0 or self._extends_backwards]
            ranges = [values] * len(self._names)
            box = choices([*values, *range(values[-1] + 1, values[-1] + 3)], *ranges[1:]) if values else ()
            self._instances = [(relation, _key(relation)) for relation in map(self._at, box) if len(relation) > 1]
        return self._instances

    def _at(self, values: tuple[int, ...]) -> Relation:
        point = dict(zip(self._names, values, strict=True))
        relation: Relation = {}
        self._values.steps = 0
        try:
            self._collect(self._plain, point, relation)
            for products, var, low, high in self._sums:
                for index in islice(range(low(point), high(point) + 1), 100):
                    self._collect(products, {**point, var: index}, relation)
        except NO_VALUE:
            return {}
        return _reduced({symbol: value for symbol, value in relation.items() if value})

    def _collect(self, products: list[_Product], point: Point, relation: Relation) -> None:
        for weight, scales, symbols in products:
            sizes = []
            for scale in scales:
                weight *= residue(scale(point))
            for factor in symbols:
                value = factor(point)
                whole = int(value.p) if isinstance(value, fmpq) and value.q == 1 else _whole_part(value)
                weight *= residue(value / whole) if whole != value else 1 if whole > 0 else -1 if whole else 0
                if abs(whole) > 1:
                    sizes.append(abs(whole))
            symbol = (prod(sizes),) if self.has_sums else tuple(sorted(sizes))
            relation[symbol] = (relation.get(symbol, 0) + weight) % PRIME


def _whole_part(value: numbers.Number) -> int:
    """What names a fraction: jacobsthal(-n) is a multiple of jacobsthal(n), and 1/F(n) is known by F(n)."""
    if not isinstance(value, fmpq):
        raise LimitError("irrational values are not compared")
    return int(value.q if abs(value.p) == 1 else abs(value.p))


def _is_symbol(atom: Term) -> bool:
    return (
        isinstance(atom, Div | Entry | Big) or bool(as_series(atom)) or getattr(atom, "name", "") in ("binomial", "det")
    )


def _as_sum(atom: Term) -> Term:
    """A Hankel determinant is known by its diagonal, as a sum is by its summands."""
    if isinstance(atom, Call) and atom.name == "det" and isinstance(rule := atom.args[0], Tabulated):
        diagonal = substitute(rule.entry, {rule.column: Var(rule.row)})
        return Big(
            "sum", build.mul(build.call("binomial", 97, Var(rule.row)), diagonal), rule.row, build.ONE, rule.height
        )
    return atom


@lru_cache(maxsize=1000)
def _ground(statement: Statement) -> _Ground:
    return _Ground(statement)


def is_comparable(statement: Statement) -> bool:
    """Whether it is one plain equation between numbers, with no square roots and no matrix but in a determinant."""
    relation = unfolded(statement.relation)
    exotic = any(isinstance(part, Const | Entry | If | Limit | Matrix) for part in walk(relation))
    return relation.ops == ("=",) and relation.modulus is None and not exotic and not shape(relation.sides[0])
