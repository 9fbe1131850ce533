"""A bound on the order of a constant-coefficient recurrence that a term obeys along one variable.

A term is a sum of polynomials times exponentials. Its spectrum lists the exponentials, in formal symbols for
the roots, with the degree of the polynomial beside each. Symbols that happen to be equal only lower the true order.
"""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import combinations, pairwise

from flint import fmpq

from hfcheck.exact import numbers
from hfcheck.language import build
from hfcheck.language.polynomials import polynomial, tidy
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Add, Big, Call, Div, Entry, Matrix, Mul, Neg, Pow, Tabulated, Term, Var
from hfcheck.language.text import show
from hfcheck.language.traverse import free_variables
from hfcheck.prover.context import Context, Stuck, constant, constant_matrix
from hfcheck.prover.entries import characteristic, fixed_size
from hfcheck.prover.exponentials import GOLDEN, golden_power, prime_powers
from hfcheck.prover.recurrences import Factor, Sequence, factors_of, root_product, sequence_of
from hfcheck.prover.regions import Linear, linear
from hfcheck.prover.simplifier import rows_of

MAX_ORDER = 1200
MAX_STRIDE = 12  # of the summation variable in a binomial

Root = dict[Hashable, int]  # a product of powers of symbols; -1 is the one symbol whose value matters
# For each running variable and symbol, the power of that symbol that one step multiplies by.
Exponential = frozenset[tuple[tuple[str, Hashable], int]]
Powers = list[tuple[tuple[str, Hashable], int]]
Spectrum = dict[Exponential, int]
_CONSTANT: Spectrum = {frozenset(): 0}


@dataclass(frozen=True)
class _Weight:
    """Stands for binomial(top, bottom) until the sum over `var` is taken."""

    var: str
    top: Linear
    bottom: Linear

    @property
    def row(self) -> Linear:
        """The top where the bottom is 0."""
        return self.top + self.bottom * abs(self.top.slope(self.var))


def order_along(term: Term, name: str, context: Context) -> int:
    """The term must be defined, and its sums' lengths >= 0, throughout the context."""
    return sum(degree + 1 for degree in _Analysis((name,), context).spectrum(term).values())


def _exponential(powers: Iterable[tuple[tuple[str, Hashable], int]]) -> Exponential:
    total: dict[tuple[str, Hashable], int] = {}
    for key, power in powers:
        total[key] = (total.get(key, 0) + power) % 2 if key[1] == -1 else total.get(key, 0) + power
    return frozenset(item for item in total.items() if item[1])


def _union(parts: Iterable[tuple[Exponential, int]]) -> Spectrum:
    result: Spectrum = {}
    for exponential, degree in parts:
        result[exponential] = max(degree, result.get(exponential, 0))
    if len(result) + sum(result.values()) > MAX_ORDER:
        raise Stuck(f"its recurrence may be of an order above {MAX_ORDER}")
    return result


class _Analysis:
    def __init__(self, running: tuple[str, ...], context: Context) -> None:
        self.running, self.context = running, context

    def varies(self, *terms: Term) -> bool:
        return any(not free_variables(term).isdisjoint(self.running) for term in terms)

    def product(self, left: Spectrum, right: Spectrum) -> Spectrum:
        self.context.spend(len(left) * len(right) // 4)
        return _union((_exponential([*a, *b]), i + j) for a, i in left.items() for b, j in right.items())

    def spectrum(self, term: Term) -> Spectrum:
        if not self.varies(term):
            return _CONSTANT
        self.context.spend()
        match term:
            case Var():
                return {frozenset(): 1}
            case Neg(operand):
                return self.spectrum(operand)
            case Add(parts):
                return _union(item for part in parts for item in self.spectrum(part).items())
            case Mul(parts):
                return reduce(self.product, map(self.spectrum, parts))
            case Div(numerator, denominator):
                (exponential, degree), *others = self.spectrum(denominator).items()
                if not others and not degree and not any(isinstance(key[1], _Weight) for key, _ in exponential):
                    inverse = _exponential((key, -power) for key, power in exponential)
                    return self.product(self.spectrum(numerator), {inverse: 0})
            case Entry(matrix, row, column) if not self.varies(row, column):
                return self.spectrum(matrix)
            case Matrix() | Tabulated() if rows := rows_of(term, self.context):
                return self.spectrum(Add(tuple(part for row in rows for part in row)))
            case Pow(base, exponent) if shape(base) and self.varies(exponent):
                if (value := constant_matrix(base)) and value.height == value.width:
                    roots = _roots(Sequence(characteristic(base)[0], ()))
                    return _union((self._along(root, exponent, term), degree) for root, degree in roots)
            case Pow(base, exponent) if not self.varies(base):
                return {self._along(_base_root(base), exponent, term): 0}
            case Pow(base, exponent) if 0 < (count := build.integer_literal(exponent) or 0) <= MAX_ORDER:
                return reduce(self.product, [self.spectrum(base)] * count)
            case Call("binomial", (top, bottom)) if 0 < (count := build.integer_literal(bottom) or 0) <= MAX_ORDER:
                return reduce(self.product, [self.spectrum(Add((top, build.ONE)))] * count)
            case Call("binomial", (top, bottom)) if (upper := linear(top)) and (lower := linear(bottom)):
                if weights := [w for name in reversed(self.running[1:]) for w in self._weights(upper, lower, name)]:
                    return {frozenset({((weights[0].var, weights[0]), 1)}): 0}
            case Call("det", (Matrix() | Tabulated() as matrix,)) if rows := rows_of(matrix, self.context):
                return self._determinant(rows)
            case Call("det", (matrix,)) if 0 < (size := fixed_size(matrix) or 0) <= MAX_ORDER:
                return reduce(self.product, [self.spectrum(matrix)] * size)
            case Big("sum") if not shape(term):
                return self._sum(term)
            case Call() if (found := sequence_of(term)) and not self.varies(*found[0].coefficients, *found[0].initial):
                return _union((self._along(root, found[1], term), degree) for root, degree in _roots(found[0]))
        raise _beyond(term)

    def _weights(self, top: Linear, bottom: Linear, var: str) -> Iterator[_Weight]:
        """A row of Pascal's triangle, perhaps every so many entries of it, or a diagonal that rises across it."""
        if not top.slope(var) and 0 < abs(bottom.slope(var)) <= MAX_STRIDE:
            yield _Weight(var, top, bottom)
        for side in (bottom, top - bottom):
            is_rising = abs(side.slope(var)) == 1 and -MAX_STRIDE <= top.slope(var) * side.slope(var) < 0
            if is_rising and self.context.knows(top):
                yield _Weight(var, top, side)

    def _along(self, root: Root, index: Term, whole: Term) -> Exponential:
        """root^index. With a slope such as m in F(m*n), root^m is a symbol of its own."""
        powers = []
        for monomial, slope in polynomial(index).coefficients.items():
            moving = [atom for atom in monomial if self.varies(atom)]
            if not moving:
                continue
            if len(moving) > 1 or not isinstance(moving[0], Var) or slope.denominator != 1:
                raise _beyond(whole)
            scale = tuple(atom for atom in monomial if atom != moving[0])
            for symbol, power in root.items():
                powers.append(((moving[0].name, ("scaled", symbol, scale) if scale else symbol), power * int(slope)))
        return _exponential(powers)

    def _determinant(self, rows: tuple[tuple[Term, ...], ...]) -> Spectrum:
        spectra = [self.spectrum(Add(row)) for row in rows]
        if len(self.running) == 1 and any(self._are_shifts(lines) for lines in (rows, tuple(zip(*rows, strict=True)))):
            # A Casoratian is a combination of the Casoratians of distinct basic solutions.
            shared = _union(item for spectrum in spectra for item in spectrum.items())
            solutions = [(exponential, power) for exponential, degree in shared.items() for power in range(degree + 1)]
            if 0 <= len(solutions) - len(rows) <= 2:
                return _union(map(_casoratian, combinations(solutions, len(rows))))
        return reduce(self.product, spectra)

    def _are_shifts(self, lines: tuple[tuple[Term, ...], ...]) -> bool:
        """Whether each line is the one before it at the next value of the variable, for entries that are sequences."""
        for line, following in pairwise(lines):
            for before, after in zip(map(sequence_of, line), map(sequence_of, following), strict=True):
                if not before or not after or before[0] != after[0] or not (index := linear(before[1])):
                    return False
                if linear(after[1]) != index + index.slope(self.running[0]):
                    return False
        return True

    def _sum(self, term: Big) -> Spectrum:
        body, var, inside = self.context.entering(term.body, term.var, term.low, term.high)
        low, high = linear(term.low), linear(term.high)
        if low is None or high is None:
            raise _beyond(term)
        if not self.context.decide(high - low + 1):
            raise _beyond(term)
        with self.context.asking_at_ends(var, term.low, term.high):
            inner = _Analysis((*self.running, var), inside).spectrum(body)
        parts = []
        for exponential, degree in inner.items():
            own = {key[1]: power for key, power in exponential if key[0] == var}
            rest = [item for item in exponential if item[0][0] != var]
            outer = [key[1] for key, _ in rest if isinstance(key[1], _Weight)]
            weights = [symbol for symbol in own if isinstance(symbol, _Weight)]
            if any(weight.top.slope(var) or weight.bottom.slope(var) for weight in outer) or len(weights) > 1:
                raise _beyond(term)
            if not weights:
                parts += [(_exponential(rest + self._at(own, end)), degree + (not own)) for end in (low, high)]
                continue
            if own.pop(weights[0]) != 1 or not self._covers(weights[0], low, high):
                raise _beyond(term)
            label = term, exponential  # the new roots are symbols of this sum's own
            parts += [(_exponential(rest + new), degree) for new in self._transforms(own, weights[0], label)]
        return _union(parts)

    def _at(self, root: Root, index: Linear) -> Powers:
        return [((name, symbol), power * index.slope(name)) for name in self.running for symbol, power in root.items()]

    def _covers(self, weight: _Weight, low: Linear, high: Linear) -> bool:
        """Whether the range has the whole row or diagonal in it."""
        var, bottom = weight.var, weight.bottom
        before, after = (low - 1, high + 1) if bottom.slope(var) > 0 else (high + 1, low - 1)
        outside = (bottom.replace(var, before).opposite, (weight.top - bottom).replace(var, after).opposite)
        return all(map(self.context.decide, (weight.row, *outside)))

    def _transforms(self, root: Root, weight: _Weight, label: Hashable) -> Iterator[Powers]:
        """The exponentials of the sum of the weight times root^var."""
        stride, offset = weight.bottom.slope(weight.var), weight.bottom.replace(weight.var, Linear(()))
        if abs(stride) > 1:  # the binomial theorem at each stride-th root t of `root`: (1 + t)^row / t^offset
            for i in range(abs(stride)):
                yield self._at({(label, "1 + t", i): 1}, weight.row) + self._at({(label, "t", i): -1}, offset)
            return
        # With x = root^stride, the sums of binomial(row - c*j, j)*x^j obey a(row) = a(row-1) + x*a(row-1-c).
        for i in range(abs(weight.top.slope(weight.var)) + 1):
            yield self._at({(label, i): 1}, weight.row) + self._at(root, offset * -stride)


def _beyond(term: Term) -> Stuck:
    return Stuck(f"{show(term)} obeys no known recurrence with constant coefficients")


def _casoratian(solutions: tuple[tuple[Exponential, int], ...]) -> tuple[Exponential, int]:
    """Taking differences lowers the degree by 0, 1, 2, ... for the solutions that share an exponential."""
    exponentials = [exponential for exponential, _ in solutions]
    degree = sum(power - exponentials[:i].count(exponential) for i, (exponential, power) in enumerate(solutions))
    return _exponential(item for exponential in exponentials for item in exponential), degree


def _base_root(base: Term) -> Root:
    value = constant(base)
    if isinstance(value, fmpq) and value:
        return dict(prime_powers(value))
    if isinstance(value, numbers.Surd) and (golden := golden_power(value)):
        return {**dict(prime_powers(golden[0])), (GOLDEN, 0): golden[1]}
    return {("base", tidy(base)): 1}


@lru_cache(maxsize=512)
def _roots(sequence: Sequence) -> list[tuple[Root, int]]:
    """Each root with the degree of its polynomial."""
    rational = sequence.characteristic
    if rational is None or not rational[0]:
        return [({(sequence.coefficients, i): 1}, 0) for i in range(len(sequence.coefficients))]
    return [(root, count - 1) for factor, count in factors_of(rational) for root in _conjugates(factor)]


def _conjugates(factor: Factor) -> list[Root]:
    """The last root is the product of them all, divided by the others."""
    others: list[Hashable] = [(factor, i) for i in range(len(factor) - 2)]
    last: Root = {**dict(prime_powers(root_product(factor))), **dict.fromkeys(others, -1)}
    return [*({symbol: 1} for symbol in others), last]
