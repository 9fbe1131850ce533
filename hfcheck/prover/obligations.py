"""Obligations as portable SMT-LIB scripts, each of which must be unsatisfiable."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from flint import fmpq, fmpq_mpoly, fmpz

from hfcheck.exact.numbers import ZERO, reciprocal, to_term
from hfcheck.language import build
from hfcheck.language.build import call
from hfcheck.language.names import GENERATIONS
from hfcheck.language.polynomials import Polynomial, polynomial
from hfcheck.language.terms import Add, Call, Div, Matrix, Mul, Neg, Num, Pow, Term, Var
from hfcheck.language.text import show
from hfcheck.language.traverse import children, free_variables, substitute
from hfcheck.prover.algebra import Ratio
from hfcheck.prover.context import Context, Stuck, constant
from hfcheck.prover.entries import determinant
from hfcheck.prover.estimates import is_integer
from hfcheck.prover.exponentials import MAX_NORM_DEGREE, multiplication_matrix, shifted
from hfcheck.prover.normal_form import NormalForm, with_normal_form
from hfcheck.prover.recurrences import Factor, Sequence, root_product, sequence_of, solution_basis
from hfcheck.prover.regions import Linear, names_in

MAX_CHAIN = 40  # values of a sequence that are derived one from another
MAX_SPELLED_POWER = 12
MAX_SPELLED_DETERMINANT = 4
MAX_LABEL = 60
MAX_ARITHMETIC_CHARACTERS = 20_000


def _number(value: int | fmpq) -> str:
    value = fmpq(value)
    size = f"{abs(value.p)}.0" if value.q == 1 else f"(/ {abs(value.p)}.0 {value.q}.0)"
    return f"(- {size})" if value < 0 else size


def _apply(op: str, parts: list[str], empty: str) -> str:
    """Some solvers refuse an operator with fewer than two operands."""
    return f"({op} {' '.join(parts)})" if len(parts) > 1 else parts[0] if parts else empty


def _plain(text: str) -> str:
    """Users' names stay text: nothing is left that could end a symbol or a comment."""
    return "".join(char if " " <= char <= "~" and char not in "|\\" else "?" for char in text)


def empty_regions(found: Iterable[tuple[Linear, ...]]) -> str:
    ordered = sorted(found)
    names = sorted({name for region in ordered for name in names_in(region)})
    symbols = {name: f"|{_plain(name)}:{i}|" for i, name in enumerate(names)}

    def whole(value: int) -> str:
        return str(fmpz(value)) if value >= 0 else f"(- {fmpz(-value)})"

    def inequality(form: Linear) -> str:
        parts = [symbols[name] if slope == 1 else f"(* {whole(slope)} {symbols[name]})" for name, slope in form.slopes]
        return f"(>= {_apply('+', parts, '0')} {whole(-form.constant)})"

    cases = ["\n  " + _apply("and", [*map(inequality, region)], "true") for region in ordered]
    lines = ["; The side conditions: no integer point satisfies any line.", "(set-logic QF_LIA)"]
    lines += [f"(declare-const {symbol} Int)" for symbol in symbols.values()]
    return "\n".join([*lines, f"(assert {_apply('or', cases, 'false')})", "(check-sat)", ""])


@dataclass(frozen=True)
class _Spelled:
    """`text` is an expression that multiplies out to `top`; the value is top/bottom."""

    text: str
    top: fmpq_mpoly
    bottom: fmpq_mpoly


class _Script:
    """Follows the shape of a term with its denominators cleared, so that the solver does the algebra again."""

    def __init__(self, normal: NormalForm, point: dict[str, Term] | None = None) -> None:
        self.normal, self.ring, self.point = normal, normal.ring, point or {}
        self.definitions: list[str] = []
        self._labels: dict[object, str] = {}
        self._spelled: dict[Term, _Spelled] = {}
        self._first_index: dict[tuple[Sequence, Polynomial], int] = {}

    @property
    def unknowns(self) -> dict[int, str]:
        return {key: label for key, label in self._labels.items() if isinstance(key, int)}

    def _label(self, key: object, text: str) -> str:
        if key not in self._labels:
            label = f"|[{_plain(text)[:MAX_LABEL]}]|"
            self._labels[key] = label if label not in self._labels.values() else f"{label[:-1]}{len(self._labels)}|"
        return self._labels[key]

    def _generator(self, place: int) -> str:
        return self._labels.get(place) or self._label(place, show(self.ring.generators[place].term))

    def polynomial(self, value: fmpq_mpoly) -> str:
        monomials = []
        for powers, coefficient in value.terms():
            factors = [self._generator(place) for place, power in enumerate(powers) if power for _ in range(power)]
            monomials.append(_apply("*", factors if coefficient == 1 else [_number(coefficient), *factors], "1.0"))
        self.normal.context.spend(len(monomials) // 10)
        return _apply("+", monomials, "0.0")

    def of(self, value: Ratio) -> _Spelled:
        return _Spelled(self.polynomial(value.top), value.top, value.bottom)

    def named(self, name: str, value: _Spelled) -> _Spelled:
        if not value.text.startswith("("):
            return value
        label = self._label((len(self.definitions),), name)
        self.definitions.append(f"(define-fun {label} () Real {value.text})")
        return _Spelled(label, value.top, value.bottom)

    def product(self, *parts: _Spelled) -> _Spelled:
        top = bottom = self.ring.unit
        for part in parts:
            top, bottom = self.ring.times(top, part.top), self.ring.times(bottom, part.bottom)
        return _Spelled(_apply("*", [part.text for part in parts if part.text != "1.0"], "1.0"), top, bottom)

    def total(self, parts: list[_Spelled]) -> _Spelled:
        bottom = self.ring.common_multiple(part.bottom for part in parts)
        scaled = [self.product(part, self.of(self.ring.whole(bottom / part.bottom))) for part in parts]
        top = sum((part.top for part in scaled), self.ring.zero.top)
        return _Spelled(_apply("+", [part.text for part in scaled], "0.0"), top, bottom)

    @staticmethod
    def negative(part: _Spelled) -> _Spelled:
        return _Spelled(f"(- {part.text})", -part.top, part.bottom)

    def determinant(self, rows: list[list[_Spelled]]) -> _Spelled:
        def alternate(parts: list[_Spelled]) -> _Spelled:
            return self.named("minor", self.total([self.negative(p) if i % 2 else p for i, p in enumerate(parts)]))

        return determinant(rows, self.product, alternate)

    def __call__(self, term: Term) -> _Spelled:
        if term not in self._spelled:
            self._spelled[term] = self._spell(term)
        return self._spelled[term]

    def _spell(self, term: Term) -> _Spelled:
        match term:
            case Num() | Var():
                return self.of(self.normal(term))
            case Neg(operand):
                return self.negative(self(operand))
            case Add(parts):
                return self.total([*map(self, parts)])
            case Mul(parts):
                return self.product(*map(self, parts))
            case Div(numerator, denominator):
                return self.product(self(numerator), self.of(self.normal.reciprocal(denominator)))
            case Pow(base, Num(count)) if count <= MAX_SPELLED_POWER:
                return self.product(*[self.named(show(base), self(base))] * count)
            case Call("det", (Matrix(rows),)) if len(rows) == len(rows[0]) <= MAX_SPELLED_DETERMINANT:
                return self.determinant([[self.named(show(part), self(part)) for part in row] for row in rows])
        return self.named(show(term), self._from_recurrence(term) or self.of(self.normal(term)))

    def note_indices(self, term: Term) -> None:
        if isinstance(term, Add | Mul | Neg | Div | Pow | Matrix) or (isinstance(term, Call) and term.name == "det"):
            for child in children(term):
                assert isinstance(child, Term)
                self.note_indices(child)
        elif found := self._chained(term):
            key, offset = (found[0], found[1].varying), int(found[1].constant)
            self._first_index[key] = min(offset, self._first_index.get(key, offset))

    def _chained(self, term: Term) -> tuple[Sequence, Polynomial] | None:
        found = sequence_of(term) if free_variables(term) else None
        if not found or not isinstance(term, Call) or term.name in GENERATIONS or not found[0].integers:
            return None
        usable = solution_basis(found[0].coefficients) and is_integer(found[1], self.normal.context)
        return (found[0], polynomial(found[1])) if usable else None

    def _from_recurrence(self, term: Term) -> _Spelled | None:
        """Later values of a sequence are left to the solver to derive from the first ones."""
        if (found := self._chained(term)) is None or not isinstance(term, Call):
            return None
        (sequence, index), first = found, self._first_index.get((found[0], found[1].varying))
        if first is None or not len(sequence.initial) <= index.constant - first <= MAX_CHAIN:
            return None
        earlier = [
            Call(term.name, (*term.args[:-1], (index - lag).term())) for lag in range(1, len(sequence.initial) + 1)
        ]
        return self(build.add(*(build.mul(c, a) for c, a in zip(sequence.coefficients, earlier, strict=True))))

    def multiples(self, value: _Spelled) -> list[tuple[fmpq_mpoly, fmpq_mpoly]]:
        """The relations that the value is a combination of, each with its cofactor."""
        rest, found = value.top, []
        for relation in reversed(self.ring.relations):
            cofactor, rest = divmod(rest, relation)
            found += [] if cofactor.is_zero() else [(relation, cofactor)]
        return found

    def claim(self, title: str, value: _Spelled) -> str:
        """That the value is a combination of the relations, each of which is zero."""
        multiples = [
            self.product(
                self.named("zero by a relation", self.of(self.ring.whole(relation))), self.of(self.ring.whole(cofactor))
            ).text
            for relation, cofactor in self.multiples(value)
        ]
        goal = f"(assert (not (= {value.text} {_apply('+', multiples, '0.0')})))"
        unknowns = [self._declaration(key, label) for key, label in self.unknowns.items()]
        header = [f"; {_plain(title)[:2000]}", "(set-logic QF_NRA)"]
        return "\n".join([*header, *unknowns, *self.definitions, goal, "(check-sat)", ""])

    def _declaration(self, place: int, label: str) -> str:
        value = constant(substitute(self.ring.generators[place].term, self.point))
        if isinstance(value, fmpq) and self.point:
            return f"(define-fun {label} () Real {_number(value)})"
        return f"(declare-const {label} Real)"


def _spelled(term: Term, normal: NormalForm) -> tuple[_Script, _Spelled]:
    normal(term)  # the generators are made in the order in which the rule made them
    script = _Script(normal)
    script.note_indices(term)
    return script, script(term)


def _identity(term: Term, normal: NormalForm) -> str:
    script, value = _spelled(term, normal)
    return script.claim(f"{show(term)} = 0", value)


def record_identity(term: Term, normal: NormalForm) -> None:
    """That the term is zero, after the lemmas about sequences that its normal form uses."""
    script, value = _spelled(term, normal)
    ledger, ring = normal.context.ledger, normal.ring
    places = {*script.unknowns, *(place for place, degree in enumerate(value.bottom.degrees()) if degree > 0)}
    ledger.unknowns = [ring.generators[place].term for place in sorted(places)]
    ledger.relations = [ring.term(relation) for relation, _ in script.multiples(value)]
    factors = sorted({factor for factor, _, _ in normal.exponentials.states if len(factor) - 1 <= MAX_NORM_DEGREE})
    deepest = dict(sorted(normal.generations))
    steps = [lemma for name, top in deepest.items() for r in range(1, top + 1) for lemma in _generation_lemmas(name, r)]
    ledger.scripts += [*map(_norm_lemma, factors), *steps, script.claim(f"{show(term)} = 0", value)]


def record_arithmetic(term: Term, modulus: Term | None, context: Context) -> None:
    """For a term without variables: the arithmetic on the values of its parts, unless they are very long."""
    value, size = constant(term), constant(modulus or build.ZERO)
    if value is None or size is None or not (modulus or isinstance(term, Add)):
        return
    if modulus and size != ZERO:
        term = build.sub(term, build.mul(modulus, to_term(value * reciprocal(size))))
    with suppress(Stuck):
        script = with_normal_form(context, lambda normal: _identity(term, normal))
        context.ledger.scripts += [script] if len(script) <= MAX_ARITHMETIC_CHARACTERS else []


@lru_cache(maxsize=256)
def _norm_lemma(factor: Factor) -> str:
    """The step of the induction behind the relation of a state. At index 0 its matrix is the identity."""

    def write(normal: NormalForm) -> str:
        script, state = _Script(normal), [normal(Var(f"x{i}")) for i in range(len(factor) - 1)]
        now, then = (
            script.determinant([[*map(script.of, row)] for row in multiplication_matrix(factor, element)])
            for element in (state, shifted(factor, state))
        )
        scaled = script.product(script.of(normal.ring.number(-root_product(factor))), now)
        title = "One step of the recurrence multiplies the norm of a state by the product of the roots."
        return script.claim(title, script.total([then, scaled]))

    return with_normal_form(Context((), frozenset()), write)


@lru_cache(maxsize=512)
def _generation_lemmas(name: str, r: int) -> tuple[str, str]:
    """The closed form of a generation has the right value at n = 0, and obeys the defining recurrence."""
    n = Var("n")

    def base(normal: NormalForm) -> str:
        gap = normal(call(name, n, r)) - normal(call(GENERATIONS[name], 0))
        script = _Script(normal, {"n": build.ZERO})
        return script.claim(f"The closed form of {name}(n,{r}) at n = 0", script.of(gap))

    step = build.add(call(name, n, r), build.neg(call(name, build.add(n, -1), r)), build.neg(call(name, n, r - 1)))
    context = Context((), frozenset({"n"}))
    return with_normal_form(context, base), with_normal_form(context, lambda normal: _identity(step, normal))
