"""The exact value of a term at a point. Only this module can refute a claim.

A term is compiled once into nested closures, since it is then evaluated at many points.
"""

import operator
from collections.abc import Callable, Mapping
from typing import Any

from flint import fmpq

from hfcheck.errors import InputError, LimitError
from hfcheck.exact import asymptotics, numbers, splitting
from hfcheck.exact.functions import FUNCTIONS
from hfcheck.exact.generations import generation_value
from hfcheck.exact.matrices import ExactMatrix, check_dimension
from hfcheck.exact.numbers import ONE, ZERO, Number
from hfcheck.exact.sequences import LinearSequence, builtin, builtin_value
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
from hfcheck.language.traverse import free_variables, fresh_name, substitute, unfold
from hfcheck.limits import FULL, Limits

Value = Number | ExactMatrix
Point = dict[str, int]
Compiled = Callable[[Point], Any]  # the shape check has already told numbers from matrices

REMEMBERED = 64  # matrices and sequences kept for each place in a term
WORK_PER_BIT = 300  # a long sum may handle this many values of the largest size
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


class Evaluator:
    """`steps` counts terms of sums and entries of matrices; the caller resets it for each new point.

    With `fast`, large generations come from a closed form, which is fine for a value but not for a verdict.
    """

    def __init__(self, limits: Limits = FULL, fast: bool = False) -> None:
        self.limits = limits
        self.fast = fast
        self.steps = 0
        self._compiled: dict[Term, Compiled] = {}
        self._sequences: dict[tuple[Any, ...], Compiled] = {}

    def compile(self, term: Term) -> Compiled:
        if term not in self._compiled:
            function = self._compile(term)
            worth_keeping = shape(term) or not free_variables(term)
            self._compiled[term] = _remembered(function, free_variables(term)) if worth_keeping else function
        return self._compiled[term]

    def condition(self, condition: Condition) -> Callable[[Point], bool]:
        """`and`, `or` and chains stop at the first part that decides them."""
        match condition:
            case Not(operand):
                inner = self.condition(operand)
                return lambda point: not inner(point)
            case And(parts) | Or(parts):
                tests, combine = [*map(self.condition, parts)], all if isinstance(condition, And) else any
                return lambda point: combine(test(point) for test in tests)
            case Relation((left, right), (op,), None) if _is_integral(left) and _is_integral(right):
                a, b = self.index(left), self.index(right)
                holds = {**_ORDER, "=": operator.eq, "!=": operator.ne}[op]
                return lambda point: holds(a(point), b(point))
            case Relation((left, right), (op,), modulus):
                a, b, m = self.compile(left), self.compile(right), self.compile(modulus or build.ZERO)
                return lambda point: relation_holds(op, a(point), b(point), m(point))
        assert isinstance(condition, Relation)
        return self.condition(And(tuple(condition.links())))

    def index(self, term: Term, role: str = "an index") -> Compiled:
        """A term that must be an integer, as a Python int."""
        if not _is_integral(term):
            value = self.compile(term)
            return lambda point: numbers.integer(value(point), role)
        match term:
            case Var(name):
                return operator.itemgetter(name)
            case Neg(operand):
                inner = self.index(operand)
                return lambda point: -inner(point)
            case Add(parts) | Mul(parts):
                return _fold(operator.add if isinstance(term, Add) else operator.mul, [*map(self.index, parts)])
        assert isinstance(term, Num)
        constant = term.value
        return lambda _: constant

    def _compile(self, term: Term) -> Compiled:
        limits = self.limits
        if _is_integral(term):
            whole = self.index(term)
            return lambda point: fmpq(whole(point))
        match term:
            case Const(name):
                return lambda _: numbers.PHI if name == "phi" else numbers.PSI
            case Neg(operand):
                inner = self.compile(operand)
                return lambda point: -inner(point)
            case Add(terms):
                return _fold(operator.add, [*map(self.compile, terms)])
            case Mul(factors):
                return _fold(self._times, [*map(self.compile, factors)])
            case Div(numerator, denominator):
                top, bottom = self.compile(numerator), self.compile(denominator)
                return lambda point: top(point) * numbers.reciprocal(bottom(point))
            case Pow(base, exponent) if shape(base):
                matrix, count = self.compile(base), self.index(exponent, "the exponent of a matrix")
                return lambda point: matrix(point).power(count(point), limits)
            case Pow(base, exponent):
                a, b = self.compile(base), self.compile(exponent)
                return lambda point: numbers.power(a(point), b(point), limits)
            case If(condition, then, otherwise):
                test, a, b = self.condition(condition), self.compile(then), self.compile(otherwise)
                return lambda point: a(point) if test(point) else b(point)
            case Call(name, args):
                return self._call(name, args)
            case Apply(Formula() as formula, args):
                return self.compile(unfold(formula, args))
            case Apply(Recurrence() as recurrence, args):
                return self._recurrence(recurrence, args[0], args[1:])
            case Big():
                return self._big(term)
            case Limit(body, var):
                return lambda point: asymptotics.limit(body, var, lambda part: self._sample(part, point))
        return self._matrix(term)

    def _times(self, left: Any, right: Any) -> Any:
        if type(left) is fmpq is type(right):
            size = left.height_bits() + right.height_bits()
        else:
            size = _bits(left) + _bits(right)
        if size > 10_000:
            numbers.check_size(size, self.limits)
        return left * right

    def _call(self, name: str, args: tuple[Term, ...]) -> Compiled:
        limits = self.limits
        if name in SEQUENCES:
            index, known = self.index(args[0]), builtin(name).values
            return lambda point: known[n] if (n := index(point)) in known else builtin_value(name, n, limits)
        if name in GENERATIONS:
            index, generation = self.index(args[0]), self.index(args[1], "a generation")
            if self.fast:
                closed = splitting.hyperfibonacci if name == "HF" else splitting.hyperlucas
                return lambda point: fmpq(closed(index(point), generation(point), limits))
            return lambda point: generation_value(GENERATIONS[name], index(point), generation(point), limits)
        if name == "recurrence":
            coefficients, initial = args[:2]
            assert isinstance(coefficients, Matrix) and isinstance(initial, Matrix)
            return self._recurrence(Recurrence("", "", coefficients.rows[0], build.ZERO, 0, initial.rows[0]), args[2])
        if name == "identity":
            size = self.index(args[0], "a size")
            return lambda point: ExactMatrix.identity(check_dimension(size(point), limits))
        values = [*map(self.compile, args)]
        if name in ("det", "trace", "transpose"):
            return lambda point: getattr(values[0](point), name)()
        function = FUNCTIONS[name]
        return lambda point: function(limits, *[value(point) for value in values])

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
        forcing = None if recurrence.forcing == build.ZERO else self.compile(substitute(recurrence.forcing, values))

        def make(point: Point) -> LinearSequence:
            fixed, known = dict(point), [constant(point) for constant in constants]
            drive = None if forcing is None else lambda n: forcing({**fixed, var: n})
            return LinearSequence(known[:order], known[order:], recurrence.start, drive)

        return _remembered(make, outer.union(*map(free_variables, given)))

    def _spend(self, steps: int, still_to_come: int = 0) -> None:
        self.steps += steps
        if self.steps + still_to_come > self.limits.terms:
            raise LimitError(f"over the sum length limit of {self.limits.terms:,} terms")

    def _sample(self, term: Term, point: Point) -> Any:
        self._spend(STEPS_PER_SAMPLE)
        return self.compile(term)(point)

    def _big(self, term: Big) -> Compiled:
        body, var = self.compile(term.body), term.var
        low, high = self.index(term.low, "a limit"), self.index(term.high, "a limit")
        combine = operator.add if term.op == "sum" else self._times

        def run(point: Point) -> Any:
            first, last, inner = low(point), high(point), dict(point)
            if last < first:
                return self._empty(term, body, {**point, var: first})
            count = last - first + 1
            self._spend(count)
            before, inner[var] = self.steps, last
            final = body(inner)
            if count > 100:  # the last term predicts the cost of the rest
                self._spend(0, (self.steps - before) * count // 4)
                numbers.check_size(_bits(final) * count // (WORK_PER_BIT if term.op == "sum" else 4), self.limits)
            pending: list[Any] = []  # combined in pairs, so that operands stay of like size
            for position, inner[var] in enumerate(range(first, last), 1):
                value = body(inner)
                while not position & 1:
                    value, position = combine(pending.pop(), value), position >> 1
                pending.append(value)
            while pending:
                final = combine(pending.pop(), final)
            return final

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
        entry, sizes = self.compile(term.entry), [self.index(term.height, "a size"), self.index(term.width, "a size")]

        def tabulate(point: Point) -> ExactMatrix:
            height, width = (check_dimension(size(point), self.limits) for size in sizes)
            self._spend(height * width)
            places = [[{**point, term.row: i + 1, term.column: j + 1} for j in range(width)] for i in range(height)]
            return ExactMatrix.of([[*map(entry, row)] for row in places])

        return tabulate


def _bits(value: Value) -> int:
    return value.bits() if isinstance(value, ExactMatrix) else numbers.bits(value)


def _is_integral(term: Term) -> bool:
    """Whether a term is built from integers and variables by adding and multiplying."""
    match term:
        case Neg(operand):
            return _is_integral(operand)
        case Add(parts) | Mul(parts):
            return all(map(_is_integral, parts))
    return isinstance(term, Num | Var)


def _fold(combine: Callable[[Any, Any], Any], parts: list[Compiled]) -> Compiled:
    first, *rest = parts
    if len(rest) == 1:
        second = rest[0]
        return lambda point: combine(first(point), second(point))

    def run(point: Point) -> Any:
        result = first(point)
        for part in rest:
            result = combine(result, part(point))
        return result

    return run


def _remembered(function: Compiled, variables: frozenset[str]) -> Compiled:
    memory: dict[tuple[int, ...], Any] = {}

    def run(point: Point) -> Any:
        key = tuple([point[name] for name in variables])
        if key not in memory:
            value = function(point)
            if len(memory) >= REMEMBERED:
                memory.clear()
            memory[key] = value
        return memory[key]

    return run
