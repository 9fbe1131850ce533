"""The exact value of a term at a point. Only this module can refute a claim.

A term is compiled once into nested closures, since it is then evaluated at many points.
"""

import operator
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from flint import fmpq

from hfcheck.errors import InputError
from hfcheck.exact import asymptotics, numbers, splitting
from hfcheck.exact.budget import SMALL_BITS, Budget, exact
from hfcheck.exact.closures import Compiled as Compiled
from hfcheck.exact.closures import added, deciding, folded, linear, remembered
from hfcheck.exact.functions import with_shortcut
from hfcheck.exact.generations import generation_value, tabled_value
from hfcheck.exact.matrices import ExactMatrix, check_dimension
from hfcheck.exact.numbers import ONE, ZERO, Number
from hfcheck.exact.sequences import STEPPED_RANGE, LinearSequence, builtin_value, near_values
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS, SEQUENCES
from hfcheck.language.shapes import shape
from hfcheck.language.terms import (
    Add,
    And,
    Apply,
    Big,
    Call,
    Condition,
    Const,
    Div,
    Entry,
    Formula,
    If,
    Limit,
    Matrix,
    Mul,
    Neg,
    Not,
    Num,
    Or,
    Pow,
    Recurrence,
    Relation,
    Tabulated,
    Term,
    Var,
)
from hfcheck.language.text import show
from hfcheck.language.traverse import children, free_variables, fresh_name, substitute, unfold
from hfcheck.limits import FULL, Limits

Value = Number | ExactMatrix
Point = dict[str, int]

STEPS_PER_JUMP = 20  # what a far value of a sequence costs, in terms of a sum
STEPS_PER_SAMPLE = 40  # what one value costs in the fitting of a limit, in terms of a sum
_ORDER = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def evaluate(term: Term, point: Mapping[str, int] | None = None, limits: Limits = FULL, fast: bool = False) -> Value:
    """Raises UndefinedError where there is no value, and LimitError where it would cost too much."""
    missing = free_variables(term) - (point or {}).keys()
    if missing:
        raise InputError(f"no value is given for {', '.join(sorted(missing))}")
    value: Value = Evaluator(limits, fast).compile(term)(dict(point or {}))
    return value


def value_term(value: Value) -> Term:
    return value.term() if isinstance(value, ExactMatrix) else numbers.to_term(value)


def show_value(value: Value) -> str:
    return str(value) if isinstance(value, fmpq) else show(value_term(value))


def relation_holds(op: str, left: Any, right: Any, modulus: Any = None) -> bool:
    if op in _ORDER:
        return bool(_ORDER[op](numbers.sign(left - right), 0))
    if modulus is None or modulus == ZERO:
        return bool(left == right) == (op == "=")
    size = numbers.integer(modulus, "a modulus")

    def residues(value: Value) -> list[list[int]]:
        rows = value.rows() if isinstance(value, ExactMatrix) else [[value]]
        return [[numbers.integer(entry, "a side of a congruence") % size for entry in row] for row in rows]

    return (residues(left) == residues(right)) == (op == "=")


class Evaluator(Budget):
    """With `fast`, large generations come from a closed form, which is fine for a value but not for a verdict."""

    def __init__(self, limits: Limits = FULL, fast: bool = False) -> None:
        super().__init__(limits)
        self.fast = fast
        self._compiled: dict[Term, Compiled] = {}
        self._sequences: dict[tuple[Any, ...], Compiled] = {}

    def compile(self, term: Term) -> Compiled:
        raw = self._raw(term)
        return lambda point: fmpq(value) if type(value := raw(point)) is int else value

    def condition(self, condition: Condition) -> Callable[[Point], bool]:
        """`and`, `or` and chains stop at the first part that decides them."""
        match condition:
            case Not(operand):
                inner = self.condition(operand)
                return lambda point: not inner(point)
            case And(parts) | Or(parts):
                return deciding(isinstance(condition, Or), [*map(self.condition, parts)])
            case Relation((left, right), (op,), None) if (a := linear(left)) and (b := linear(right)):
                holds = {**_ORDER, "=": operator.eq, "!=": operator.ne}[op]
                return lambda point: holds(a(point), b(point))
            case Relation((left, right), (op,), modulus):
                x, y, m = self.compile(left), self.compile(right), self.compile(modulus or build.ZERO)
                return lambda point: relation_holds(op, x(point), y(point), m(point))
        assert isinstance(condition, Relation)
        return self.condition(And(tuple(condition.links())))

    def index(self, term: Term, role: str = "an index") -> Compiled:
        """A term that must be an integer, as a Python int."""
        if whole := linear(term):
            return whole
        raw = self._raw(term)
        return lambda point: value if type(value := raw(point)) is int else numbers.integer(value, role)

    def _raw(self, term: Term) -> Compiled:
        """Like `compile`, but a small integer may come as a Python int."""
        if term not in self._compiled:
            function, variables = linear(term), free_variables(term)
            if function is None:
                function = self._build(term)
                if shape(term) or not variables or (isinstance(term, Apply) and isinstance(term.definition, Formula)):
                    function = remembered(function, variables)
            self._compiled[term] = function
        return self._compiled[term]

    def _build(self, term: Term) -> Compiled:
        match term:
            case Num(value):
                return lambda _: fmpq(value)
            case Const(name):
                return lambda _: numbers.PHI if name == "phi" else numbers.PSI
            case Neg(operand):
                inner = self._raw(operand)
                return lambda point: -inner(point)
            case Add(terms):
                return added([*map(self._raw, terms)])
            case Mul(factors):
                return folded(self.times, [*map(self._raw, factors)])
            case Div(numerator, denominator):
                return folded(self._quotient, [self._raw(numerator), self._raw(denominator)])
            case Pow(base, exponent) if shape(base):
                return folded(self.matrix_power, [self._raw(base), self.index(exponent, "the exponent of a matrix")])
            case Pow(base, exponent):
                return folded(self._power, [self._raw(base), self._raw(exponent)])
            case If(condition, then, otherwise):
                test, a, b = self.condition(condition), self._raw(then), self._raw(otherwise)
                return lambda point: a(point) if test(point) else b(point)
            case Call(name, args):
                return self._call(name, args)
            case Apply(Formula() as formula, args):
                return self._raw(unfold(formula, args))
            case Apply(Recurrence() as recurrence, args):
                return self._recurrence(recurrence, args[0], args[1:])
            case Big():
                return self._big(term)
            case Limit(body, var):
                return lambda point: asymptotics.limit(body, var, lambda part: self._sample(part, point))
        return self._matrix(term)

    def _quotient(self, top: Any, bottom: Any) -> Any:
        if type(top) is int is type(bottom) and bottom:
            return fmpq(top, bottom) if top % bottom else top // bottom
        return self.times(top, numbers.reciprocal(exact(bottom)))

    def _power(self, base: Any, exponent: Any) -> Any:
        if type(base) is int is type(exponent):
            if base == -1:
                return -1 if exponent & 1 else 1
            if exponent >= 0 and exponent * base.bit_length() < SMALL_BITS:
                return base**exponent
        return numbers.power(exact(base), exact(exponent), self.limits)

    def _call(self, name: str, args: tuple[Term, ...]) -> Compiled:
        if name in SEQUENCES:
            index, near, far = self.index(args[0]), near_values(name), partial(self._far_value, name)
            return lambda point: near(n) if -STEPPED_RANGE <= (n := index(point)) <= STEPPED_RANGE else far(n)
        if name in GENERATIONS:
            indices = [self.index(args[0]), self.index(args[1], "a generation")]
            return folded(partial(self._generation, GENERATIONS[name]), indices)
        if name == "recurrence":
            coefficients, initial = args[:2]
            assert isinstance(coefficients, Matrix) and isinstance(initial, Matrix)
            return self._recurrence(Recurrence("", "", coefficients.rows[0], build.ZERO, 0, initial.rows[0]), args[2])
        if name == "identity":
            size = self.index(args[0], "a size")
            return lambda point: ExactMatrix.identity(check_dimension(size(point), self.limits))
        values = [*map(self._raw, args)]
        if name in ("det", "trace", "transpose"):
            operation = self.det if name == "det" else getattr(ExactMatrix, name)
            return lambda point: operation(values[0](point))
        function = with_shortcut(name, self.limits)
        if len(values) == 2:
            return folded(function, values)
        return lambda point: function(*[value(point) for value in values])

    def _far_value(self, name: str, index: int) -> Number:
        self.spend(1 if name == "F" else STEPS_PER_JUMP)
        return builtin_value(name, index, self.limits)

    def _generation(self, base: str, n: int, r: int) -> Any:
        if (value := tabled_value(base, n, r)) is not None:
            return value
        if self.fast:
            closed = (splitting.hyperfibonacci if base == "F" else splitting.hyperlucas)(n, r, self.limits)
            self.spend(min(abs(n), r) // 2)
            return fmpq(closed)
        return generation_value(base, n, r, self.limits, self.spend)

    def _recurrence(self, recurrence: Recurrence, at: Term, parameters: tuple[Term, ...] = ()) -> Compiled:
        if (recurrence, parameters) not in self._sequences:
            self._sequences[recurrence, parameters] = self._sequence(recurrence, parameters)
        sequence, index = self._sequences[recurrence, parameters], self.index(at)
        return lambda point: sequence(point).at(index(point), self.limits)

    def _sequence(self, recurrence: Recurrence, parameters: tuple[Term, ...]) -> Compiled:
        outer = frozenset().union(*map(free_variables, parameters))
        var = fresh_name(recurrence.var, outer)
        values = {**dict(zip(recurrence.parameters, parameters, strict=True)), recurrence.var: Var(var)}
        given = [substitute(term, values) for term in (*recurrence.coefficients, *recurrence.initial)]
        constants, order = [*map(self.compile, given)], len(recurrence.coefficients)
        driving = substitute(recurrence.forcing, values)
        forcing, degree = None if driving == build.ZERO else self.compile(driving), _degree(driving, var)

        def make(point: Point) -> LinearSequence:
            fixed, known = dict(point), [constant(point) for constant in constants]
            drive = None if forcing is None else lambda n: forcing({**fixed, var: n})
            return LinearSequence(known[:order], known[order:], recurrence.start, drive, degree)

        return remembered(make, outer.union(*map(free_variables, given)))

    def _sample(self, term: Term, point: Point) -> Any:
        self.spend(STEPS_PER_SAMPLE)
        return self.compile(term)(point)

    def _big(self, term: Big) -> Compiled:
        body, var, is_sum = self._raw(term.body), term.var, term.op == "sum"
        low, high = self.index(term.low, "a limit"), self.index(term.high, "a limit")

        def run(point: Point) -> Any:
            first, last = low(point), high(point)
            if last < first:
                return self._empty(term, body, {**point, var: first})
            return self.series(is_sum, body, dict(point), var, first, last)

        return run

    @staticmethod
    def _empty(term: Big, body: Compiled, point: Point) -> Value:
        if not shape(term):
            return ZERO if term.op == "sum" else ONE
        sample: ExactMatrix = body(point)  # only for its size
        return sample * ZERO if term.op == "sum" else sample**0

    def _matrix(self, term: Term) -> Compiled:
        if isinstance(term, Entry):
            matrix, row, column = self.compile(term.matrix), self.index(term.row), self.index(term.column)
            return lambda point: matrix(point)[row(point), column(point)]
        if isinstance(term, Matrix):
            rows = [[*map(self.compile, row)] for row in term.rows]
            return lambda point: ExactMatrix.of([[entry(point) for entry in row] for row in rows])
        assert isinstance(term, Tabulated)
        entry, height, width = self.compile(term.entry), *(self.index(n, "a size") for n in (term.height, term.width))
        return lambda point: self.table(
            lambda i, j: entry({**point, term.row: i, term.column: j}), height(point), width(point)
        )


def _degree(term: Term, var: str) -> int | None:
    """A bound on the degree of a term that is written as a polynomial in one variable, and None for any other."""
    if var not in free_variables(term):
        return 0
    degrees = [_degree(part, var) for part in children(term) if isinstance(part, Term)]
    known = [degree for degree in degrees if degree is not None]
    match term:
        case _ if len(known) < len(degrees):
            return None
        case Var():
            return 1
        case Neg() | Add():
            return max(known)
        case Mul():
            return sum(known)
        case Div() if known[1] == 0:
            return known[0]
        case Pow(_, Num(exponent)):
            return known[0] * exponent
    return None
