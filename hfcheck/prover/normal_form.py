"""A term as a quotient of polynomials in generators. If the numerator is zero, so is the term.

docs/trust.md gives the rewriting rules and why they are sound.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from hfcheck.errors import LimitError
from hfcheck.exact import numbers
from hfcheck.language import build
from hfcheck.language.build import call
from hfcheck.language.names import GENERATIONS
from hfcheck.language.polynomials import Polynomial, tidy
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Add, Big, Call, Div, Matrix, Mul, Neg, Node, Pow, Term, Var
from hfcheck.language.traverse import map_children, substitute
from hfcheck.prover.algebra import Kind, Ratio, Ring, RingFull
from hfcheck.prover.context import Context, Stuck, constant
from hfcheck.prover.estimates import integer_form, is_integer, is_nonnegative, is_nonzero
from hfcheck.prover.exponentials import Exponentials, ordered
from hfcheck.prover.recurrences import Sequence, sequence_of, solution_basis
from hfcheck.prover.regions import Linear, linear, scaled_linear
from hfcheck.prover.simplifier import MAX_DETERMINANT, simplify

T = TypeVar("T")
FirstIndices = dict[tuple[Sequence, Polynomial], int]

RING_SIZES = (16, 48, 200)  # a small ring is faster, and most terms fit the first
MAX_POWER = 2000
MAX_OFFSET = 300  # between the arguments of related factorials or generations
RESTART_WORK = 20


class _EarlierValue(Exception):
    """A value of a sequence lies before those that were made generators, so the work has to start again."""


def with_normal_form(context: Context, work: Callable[["NormalForm"], T], generic: bool = False) -> T:
    sizes, first_indices = list(RING_SIZES), FirstIndices()
    while True:
        try:
            return work(NormalForm(Ring(sizes[0], context), first_indices, generic))
        except _EarlierValue:
            context.spend(RESTART_WORK)
        except RingFull:
            sizes.pop(0)
            if not sizes:
                raise
        except LimitError as error:
            raise Stuck(str(error)) from None


class NormalForm:
    """With `generic`, side conditions are taken for granted. That guides the search and never proves."""

    def __init__(self, ring: Ring, first_indices: FirstIndices, generic: bool) -> None:
        self.ring, self.context, self.generic = ring, ring.context, generic
        self.exponentials = Exponentials(ring)
        self.by_steps = False  # each index has generators of its own, which reads better and knows fewer relations
        self.opaque: list[Term] = []
        self.generations: set[tuple[str, int]] = set()  # the constant generations whose closed forms were used
        self._first_indices = first_indices
        self._values: dict[Term, Ratio] = {}
        self._anchors: dict[tuple[Linear, Linear], tuple[Linear, Linear]] = {}

    def __call__(self, term: Term) -> Ratio:
        if (value := self._values.get(term)) is None:
            self.context.spend()
            value = self._values[term] = self._compute(term)
        return value

    def _compute(self, term: Term) -> Ratio:
        ring = self.ring
        if (number := constant(term)) is not None:
            return self.exponentials.number(number)
        found = None
        match term:
            case Var():
                return ring.generator(term, term, Kind.VARIABLE)
            case Neg(operand):
                return -self(operand)
            case Add(terms):
                return ring.total(map(self, terms))
            case Mul(factors):
                return ring.product(map(self, factors))
            case Div(numerator, denominator):
                return self(numerator) * self.reciprocal(denominator)
            case Pow(base, exponent):
                found = self._power(base, exponent)
            case Call():
                found = self._call(term)
        if found is None:
            self.opaque.append(term)
            return ring.generator(_anonymous(term)[0], term)
        return found

    def reciprocal(self, term: Term) -> Ratio:
        """Powers are inverted by their exponent, which keeps states out of the denominator."""
        if (number := constant(term)) is not None and number != numbers.ZERO:
            return self.exponentials.number(numbers.reciprocal(number))
        if isinstance(term, Mul):
            return self.ring.product(map(self.reciprocal, term.factors))
        if isinstance(term, Pow) and constant(term.base) not in (None, numbers.ZERO):
            inverse = self._power(term.base, build.neg(term.exponent))
            if inverse is not None:
                return inverse
        return self(term) ** -1

    def _power(self, base: Term, exponent: Term) -> Ratio | None:
        form, number = integer_form(exponent, self.context), constant(base)
        if (
            form is None
            or number == numbers.ZERO
            or any(abs(int(c)) > MAX_POWER for c in form.varying.coefficients.values())
        ):
            return None
        if number is not None:
            return self.exponentials.power(number, form)
        if abs(count := int(form.constant)) > MAX_POWER:
            return None
        if form.is_constant:
            return self(base) ** count if count >= 0 else self.reciprocal(base) ** -count
        match base:
            case Neg(operand):
                return self(Pow(build.MINUS_ONE, exponent)) * self(Pow(operand, exponent))
            case Mul(factors):
                return self.ring.product(self(Pow(factor, exponent)) for factor in factors)
            case Div(numerator, denominator):
                return self(Pow(numerator, exponent)) * self.reciprocal(Pow(denominator, exponent))
            case Pow(inner, first) if is_integer(first, self.context):
                return self(Pow(inner, build.mul(first, exponent)))
        if not self._obeys_exponent_laws(base, form):
            return None
        result = self(base) ** count
        for monomial, slope in ordered(form):
            term = Pow(tidy(base), build.mul(*monomial))
            result *= self.ring.generator(term, term, Kind.POWER) ** slope
        return result

    def _obeys_exponent_laws(self, base: Term, exponent: Polynomial) -> bool:
        """b^(m+n) = b^m*b^n can fail for b = 0 when m or n is negative."""
        context = self.context
        if self.generic or is_nonzero(base, context):
            return True
        if all(c > 0 and is_nonnegative(build.mul(*m), context) for m, c in exponent.coefficients.items()):
            return True
        form = scaled_linear(base)
        return form is not None and context.sign(form) != 0

    def _call(self, term: Call) -> Ratio | None:
        if (found := sequence_of(term)) is not None:
            if term.name in GENERATIONS:
                self.generations.add((term.name, build.integer_literal(term.args[1]) or 0))
            return self._sequence(term, *found)
        forms = [*map(linear, term.args)] if term.name not in ("det", "trace") else []
        match term.name, term.args, forms:
            case "HF", _, [Linear() as n, Linear() as r]:
                return self._generation(n, r)
            case "binomial", (top, _), [_, Linear((), count)] if count <= MAX_OFFSET:
                factors = [self(build.div(build.add(top, -i), i + 1)) for i in range(count)]
                return self.ring.product(factors) if count >= 0 else self.ring.zero
            case "binomial", _, [Linear() as top, Linear() as bottom] if self.generic or self.context.knows(top):
                below = [self(call("inverse_factorial", form.term())) for form in (bottom, top - bottom)]
                return self(call("factorial", top.term())) * self.ring.product(below)
            case "factorial" | "inverse_factorial", _, [Linear(slopes, offset)] if slopes and abs(offset) <= MAX_OFFSET:
                return self._factorial(Linear(slopes), offset) ** (1 if term.name == "factorial" else -1)
            case "det", (Matrix(rows),), _ if len(rows) == len(rows[0]) <= MAX_DETERMINANT:
                return self.exponentials.determinant([[*map(self, row)] for row in rows])
            case "sqrt", (radicand,), _ if (square := self(radicand)).bottom.is_one() and self._is_algebraic(square):
                return self.ring.generator(call("sqrt", tidy(radicand)), term, square=square)
        return None

    def _is_algebraic(self, value: Ratio) -> bool:
        used = [place for place, degree in enumerate(value.top.degrees()) if degree > 0]
        return all(self.ring.generators[place].kind is not Kind.GAMMA for place in used)

    def _sequence(self, term: Call, sequence: Sequence, index: Term) -> Ratio | None:
        basis, form = solution_basis(sequence.coefficients), integer_form(index, self.context)
        if basis is None or form is None or (self.by_steps and term.name not in GENERATIONS and len(basis) > 1):
            return None if form is None else self._stepped(term, sequence, form)
        initial, result = [*map(self, sequence.initial)], self.ring.zero
        for factor, degree, place, shares in basis:
            if weight := self.ring.total(value * share for value, share in zip(initial, shares, strict=True) if share):
                weight *= self.exponentials.root_power(factor, form)[place]
                result += weight * self(index) ** degree if degree else weight
        return result

    def _stepped(self, term: Call, sequence: Sequence, index: Polynomial) -> Ratio | None:
        """The earliest values are generators, and the recurrence runs on from them."""
        key, offset, order = (sequence, index.varying), int(index.constant), len(sequence.initial)
        first = self._first_indices.setdefault(key, offset)
        if offset < first and not self.generic:
            self._first_indices[key] = offset
            raise _EarlierValue

        def at(step: int) -> Term:
            return Call(term.name, (*term.args[:-1], (index + step).term()))

        def combination(top: int, count: int) -> Ratio:
            return self.ring.total(
                self(c) * self(at(top - lag)) for lag, c in enumerate(sequence.coefficients[:count], 1)
            )

        if abs(offset - first) > MAX_OFFSET:
            return None
        if offset < first:
            return (self(at(order)) - combination(order, -1)) / self(sequence.coefficients[-1])
        return self.ring.generator(at(0), at(0)) if offset - first < order else combination(0, order)

    def _factorial(self, varying: Linear, offset: int) -> Ratio:
        term = call("factorial", (varying - 1).term())
        gamma, x = self.ring.generator(("gamma", varying), term, Kind.GAMMA), self(varying.term())
        steps = range(offset + 1) if offset >= 0 else range(offset + 1, 0)
        rising = self.ring.product(x + self.ring.number(step) for step in steps)
        return gamma * rising if offset >= 0 else gamma / rising

    def _generation(self, n: Linear, r: Linear) -> Ratio | None:
        """All shifts of HF(n, r) are two neighbouring values and binomials. They hold for every n, and r >= 0."""
        if not self.generic and not self.context.knows(r):
            return None
        first_n, first_r = self._anchors.setdefault((Linear(n.slopes), Linear(r.slopes)), (n, r))
        across, up = (n - first_n).constant, (r - first_r).constant
        if abs(across) + 2 * abs(up) > MAX_OFFSET:
            return None

        def at(right: int, above: int = 0) -> Ratio:
            return self(call("HF", (n + right).term(), (r + above).term()))

        def binomial(top: Linear, bottom: Linear) -> Ratio:
            term = call("binomial", top.term(), bottom.term())
            return self(term if self.generic else simplify(term, self.context))

        if up > 0:
            return at(2, -1) - binomial(n + r, r - 1)
        if up < 0:
            return at(-2, 1) + binomial(n + r - 1, r)
        if across > 1:
            return at(-1) + at(-2) + binomial(n + r - 2, r - 1)
        if across < 0:
            return at(2) - at(1) - binomial(n + r, r - 1)
        term = call("HF", n.term(), r.term())
        return self.ring.generator(term, term, Kind.GENERATION)


@lru_cache(maxsize=4096)
def _anonymous(node: Node) -> tuple[Node, int]:
    """The node with its summation variables named by depth, and that depth."""
    depths = [0]

    def visit(child: Node) -> Node:
        renamed, depth = _anonymous(child)
        depths.append(depth)
        return renamed

    node = map_children(node, visit)
    if not isinstance(node, Big):
        return node, max(depths)
    name = f"#{max(depths)}"
    body = substitute(node.body, {node.var: Var(name)})
    return Big(node.op, body if shape(body) else _sorted(body), name, node.low, node.high), max(depths) + 1


def _sorted(term: Term) -> Term:
    """The order of terms in an index depends on the names of its variables."""
    if isinstance(term, Call) and term.name not in ("det", "trace", "recurrence"):
        return Call(term.name, tuple(map(tidy, term.args)))
    if isinstance(term, Add | Mul | Neg | Div | Pow):
        return tidy(map_children(term, _sorted))
    return term
