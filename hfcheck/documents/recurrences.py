"""Sequences that a document defines by a recurrence and first values, which may stand in several formulas."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from hfcheck.documents import conventions, prose
from hfcheck.documents.expressions import ELLIPSIS
from hfcheck.documents.flow import Part
from hfcheck.documents.glossary import SHIFTS, UNKNOWN_VALUES, Glossary
from hfcheck.documents.meanings import Basis, Meaning, keys_in
from hfcheck.documents.prose import Surroundings
from hfcheck.documents.ranges import Ranges, as_condition
from hfcheck.errors import InputError
from hfcheck.exact.domains import Domain
from hfcheck.language import build
from hfcheck.language.definitions import define
from hfcheck.language.polynomials import polynomial
from hfcheck.language.reader import SELF
from hfcheck.language.terms import Apply, Call, Matrix, Node, Recurrence, Statement, Term, Var
from hfcheck.language.traverse import free_variables, map_children, substitute, walk

FIRST_INDICES = range(-2, 6)
MAX_ORDER = len(FIRST_INDICES)


class Value(NamedTuple):
    term: Term
    part: Part


@dataclass(frozen=True)
class _Equation:
    """One that relates terms of a sequence. `place` is the index that runs; any others are parameters."""

    part: Part
    left: Term
    right: Term
    head: Call
    place: int

    def at(self, index: int) -> Call:
        args = (build.num(index) if place == self.place else arg for place, arg in enumerate(self.head.args))
        return Call(self.head.name, tuple(args))


def _equation(part: Part) -> _Equation | None:
    left, right = part.equation
    head = next((node for node in walk(left) if isinstance(node, Call) and "#" in node.name), None) if left else None
    if not left or not right or not head or (part.chain and part.chain.modulus):
        return None
    uses = [node for side in (left, right) for node in walk(side) if isinstance(node, Call) and node.name == head.name]
    running = [place for place in range(len(head.args)) if len({use.args[place] for use in uses}) > 1]
    if ELLIPSIS in (*walk(left), *walk(right)):
        return None
    if len(running) == 1 and free_variables(head.args[running[0]]) and len(uses) <= MAX_ORDER + 1:
        return _Equation(part, left, right, head, running[0])
    return None


class Recurrences:
    def __init__(self, glossary: Glossary, ranges: Ranges) -> None:
        self.glossary, self.ranges = glossary, ranges

    def learn(self, around: Surroundings) -> None:
        left = around.part.equation[0]
        if equation := _equation(around.part):
            self._recurrence(equation, around)
        elif isinstance(left, Call) and len(left.args) == 1 and build.literal(left.args[0]) in (0, 1, 2):
            self._start(left.name, around)

    def _recurrence(self, equation: _Equation, around: Surroundings) -> None:
        part, glossary, key = equation.part, self.glossary, equation.head.name
        current = glossary.lookup(key, part)
        is_known = current is not None and current.body is not None
        is_settled = current is not None and is_known and current.is_stated_in(part.section)
        is_true = glossary.is_true(part, equation.left, equation.right)
        reach = 3 if not is_known else 0 if is_settled and not around.is_defining else 1
        nearby = sorted(around.sentences(reach, reach), key=lambda other: abs(other.index - part.index))
        values = self._values(key, equation.place, nearby, around)
        beside = [index for index, value in values.items() if value.part.sentence == part.sentence]
        is_introduced = around.is_defining or min(beside, default=MAX_ORDER) <= 1
        try:
            order = len(self._solved(equation, dict.fromkeys(range(MAX_ORDER), build.ZERO)).coefficients)
        except InputError:
            if current and is_introduced and not is_true and equation.left == equation.head:
                origin = f"as its recurrence on line {part.line} is not linear with constant coefficients"
                glossary.add(Meaning(key, (), None, Basis.NAMED, origin), part)
            return
        initial = self._initial(equation, values, order, around)
        family = glossary.family_of(current) if current else None
        if not initial:
            if not is_true and (not is_known or (around.is_defining and not family)):
                given = {i: values[i].term if i in values else Var(UNKNOWN_VALUES[i]) for i in range(order)}
                sources = [part, *(values[i].part for i in given if i in values)]
                glossary.add(replace(self._meaning(equation, given), basis=Basis.TENTATIVE), part, sources)
            return
        if family and (conventions.order_of(family) != order if is_true else not is_introduced):
            return  # a claim that happens to stand near some values
        meaning = self._meaning(equation, {index: value.term for index, value in initial.items()})
        if not (is_settled and current and current.body == meaning.body):
            sources = [part, *(value.part for value in initial.values())]
            glossary.add(meaning, min(sources, key=lambda source: source.index), sources)

    def _initial(
        self, equation: _Equation, values: dict[int, Value], order: int, around: Surroundings
    ) -> dict[int, Value]:
        """The first run of enough values, with any more that the range of the recurrence leaves to them."""
        first = next((i for i in sorted(values) if all(i + step in values for step in range(order))), None)
        if first is None:
            return {}
        initial = {index: values[index] for index in range(first, first + order)}
        running = equation.head.args[equation.place]
        begins = polynomial(running).constant + self._domain(running, around).nearest(min(free_variables(running)))
        while (index := max(initial) + 1) in values and index < begins:
            meaning = self._meaning(equation, {i: value.term for i, value in initial.items()})
            if self.glossary.is_true(equation.part, equation.at(index), values[index].term, meaning):
                break
            initial[index] = values[index]
        return initial

    def _domain(self, index: Term, around: Surroundings) -> Domain:
        said = [as_condition(item) for item in self.ranges.stated(around) if item.variables == free_variables(index)]
        return Domain(Statement(build.compare(index, "=", index), tuple(said)))

    def _values(self, key: str, place: int, parts: Sequence[Part], around: Surroundings) -> dict[int, Value]:
        """The first values among some parts. Where an index comes twice, the first part counts."""
        values: dict[int, Value] = {}
        for part in parts:
            if part.ops and set(part.ops) <= {"=", ":="} and part.index not in self.glossary.definers:
                for index, term in self._assignments(key, place, Surroundings(around.parts, part)):
                    values.setdefault(index, Value(term, part))
        return values

    def _assignments(self, key: str, place: int, around: Surroundings) -> Iterator[tuple[int, Term]]:
        terms = [side.term for side in around.part.sides]
        heads = [term for term in terms if isinstance(term, Call) and term.name == key]
        others = [term for term in terms if term not in heads]
        if len(others) != 1 or (value := others[0]) is None or key in keys_in(value):
            return
        for index in (head.args[place] for head in heads):
            if (number := build.integer_literal(index)) is not None and number in FIRST_INDICES:
                yield number, value
            elif isinstance(index, Var):  # a row of cases, such as `1 if n <= 2`
                domain = self._domain(index, around)
                low, high = domain.bounds[index.name]
                for number in range(low or 0, high + 1) if high is not None and high in FIRST_INDICES else ():
                    yield number, substitute(value, {index.name: build.num(number)})

    def _solved(self, equation: _Equation, initial: Mapping[int, Term]) -> Recurrence:
        """An equation as a recurrence for its latest term."""

        def marked(node: Node) -> Node:
            if isinstance(node, Call) and node.name == equation.head.name:
                return Call(SELF, (node.args[equation.place],))
            return map_children(node, marked)

        resolver = self.glossary.resolver(equation.part, free_variables(equation.head))
        form = polynomial(resolver.resolve(map_children(build.sub(equation.left, equation.right), marked)))
        terms = [atom for atom in form.atoms if isinstance(atom, Call) and atom.name == SELF]
        top = max(terms, key=lambda term: polynomial(term.args[0]).constant, default=None)
        if top is None or (top,) not in form.coefficients:
            raise InputError("it is not a linear recurrence")
        body = (polynomial(top) - form * Fraction(1, form.coefficients[top,])).term()
        definition = define("", top.args, body, {index: resolver.resolve(value) for index, value in initial.items()})
        if not isinstance(definition, Recurrence):
            raise InputError("it is not a linear recurrence")
        return definition

    def _meaning(self, equation: _Equation, initial: Mapping[int, Term]) -> Meaning:
        recurrence, key = self._solved(equation, initial), equation.head.name
        var, origin = recurrence.var, f"defined on line {equation.part.line}"
        names = [var if i == equation.place else getattr(arg, "name", "") for i, arg in enumerate(equation.head.args)]
        if len(names) > 1:  # each use sets the parameters, which only `recurrence(...)` lets a statement show
            if "" in names or recurrence.forcing != build.ZERO or len(initial) > len(recurrence.coefficients):
                raise InputError("cannot read a recurrence with these parameters")
            lists = (Matrix((recurrence.coefficients,)), Matrix((recurrence.initial,)))
            body = Call("recurrence", (*lists, build.sub(Var(var), recurrence.start)))
            return self.glossary.named(key, tuple(names), body, Basis.DEFINED, origin)
        args = tuple(map(Var, (var, *recurrence.parameters)))
        meaning = Meaning(key, (var,), Apply(recurrence, args), Basis.DEFINED, origin, max(0, recurrence.start))
        if known := self.glossary.identify(meaning):
            standard = self.glossary.shifted(meaning, *known)
            return replace(standard, origin=f"{standard.origin}, {origin}")
        return replace(meaning, body=Apply(self.glossary.register(key, recurrence), args))

    def _start(self, key: str, around: Surroundings) -> None:
        """`the Fibonacci numbers, with $F_0 = F_1 = 1$`: first values alone choose among the usual starts."""
        part, glossary = around.part, self.glossary
        current = glossary.lookup(key, part)
        family = glossary.family_of(current) if current else None
        if not current or not family or not conventions.has_recurrence(family):
            return
        values = {i: value for i, value in self._values(key, 0, around.sentence, around).items() if i <= 2}
        has_recurrence = any((found := _equation(other)) and found.head.name == key for other in around.after)
        is_cued = around.is_defining or conventions.families_in(prose.words_of(around.sentence))
        if len(values) < 2 or has_recurrence or (current.is_stated_in(part.section) and not is_cued):
            return
        for candidate in (current, *(glossary.shifted(current, family, shift) for shift in (0, *SHIFTS))):
            if all(glossary.is_true(part, build.call(key, i), value.term, candidate) for i, value in values.items()):
                if candidate is not current or current.basis < Basis.DEFINED:
                    origin = f"the {family.title}, with the first values on line {part.line}"
                    meaning = replace(candidate, basis=Basis.DEFINED, origin=origin, start=max(0, min(values)))
                    glossary.add(meaning, around.sentence[0])
                return
