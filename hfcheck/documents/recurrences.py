"""Sequences that a document defines by a recurrence and first values, which may stand in several formulas."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from hfcheck.documents import conventions, prose, trials
from hfcheck.documents.flow import Part
from hfcheck.documents.glossary import SHIFTS, Glossary
from hfcheck.documents.meanings import Basis, Meaning, keys_in, letter_of, plain_name
from hfcheck.documents.prose import Surroundings
from hfcheck.documents.ranges import Ranges, as_condition
from hfcheck.errors import InputError
from hfcheck.exact.domains import Domain
from hfcheck.language import build
from hfcheck.language.definitions import define
from hfcheck.language.polynomials import polynomial
from hfcheck.language.reader import SELF
from hfcheck.language.terms import Apply, Call, Matrix, Node, Recurrence, Statement, Term, Var
from hfcheck.language.traverse import N, free_variables, map_children, substitute, walk

MAX_FIRST_INDEX = 4
Values = dict[int, tuple[Term, Part]]


class Recurrences:
    def __init__(self, parts: Sequence[Part], glossary: Glossary, ranges: Ranges) -> None:
        self.parts, self.glossary, self.ranges = parts, glossary, ranges

    def learn(self, part: Part) -> None:
        if part.ops[:1] not in (["="], [":="]) or (part.chain and part.chain.modulus):
            return
        left, right = part.sides[0].term, part.sides[1].term
        heads = [node for node in walk(left) if isinstance(node, Call) and "#" in node.name] if left else []
        if not left or not right or not heads:
            return
        uses = [
            node
            for side in (left, right)
            for node in walk(side)
            if isinstance(node, Call) and node.name == heads[0].name
        ]
        running = [place for place in range(len(heads[0].args)) if len({use.args[place] for use in uses}) > 1]
        if len(running) == 1 and free_variables(heads[0].args[running[0]]) and len(uses) < 12:
            self._recurrence(part, left, right, heads[0], running[0])
        elif heads[0] == left and len(left.args) == 1 and len(uses) == 1 and build.literal(left.args[0]) is not None:
            self._start(part, left.name)

    def _values(self, key: str, place: int, parts: Sequence[Part]) -> Values:
        """The first values among some parts. Where an index comes twice, the first part counts."""
        values: Values = {}
        for part in parts:
            if part.ops and set(part.ops) <= {"=", ":="} and part.index not in self.glossary.definers:
                for index, value in self._assignments(key, place, part):
                    if -2 <= index <= MAX_FIRST_INDEX:
                        values.setdefault(index, (value, part))
        return values

    def _assignments(self, key: str, place: int, part: Part) -> Iterator[tuple[int, Term]]:
        terms = [side.term for side in part.sides]
        heads = [term for term in terms if isinstance(term, Call) and term.name == key]
        others = [term for term in terms if term and term not in heads]
        if len(others) != 1 or len(others) + len(heads) != len(terms) or key in keys_in(others[0]):
            return
        for index in (head.args[place] for head in heads):
            if (number := build.integer_literal(index)) is not None:
                yield number, others[0]
            elif isinstance(index, Var):  # a row of cases, such as `1 if n <= 2`
                said = [
                    as_condition(r)
                    for r in self.ranges.stated(Surroundings(self.parts, part))
                    if r.variables == {index.name}
                ]
                domain = Domain(Statement(build.compare(index, "=", index), tuple(said)))
                low, high = domain.bounds[index.name]
                high = high if len(said) < 2 or not all(r.ops == ("=",) for r in said if hasattr(r, "ops")) else None
                for number in range(low or 0, high + 1) if high is not None and high <= MAX_FIRST_INDEX else ():
                    yield number, substitute(others[0], {index.name: build.num(number)})

    def _recurrence(self, part: Part, left: Term, right: Term, head: Call, place: int) -> None:
        key, around = head.name, Surroundings(self.parts, part)
        current = self.glossary.lookup(key, part)
        is_cued = around.role == "definition" or around.cue(prose.DEFINING) is not None or ":=" in part.ops
        is_settled = bool(
            current and current.body and current.basis >= Basis.DEFINED and current.section == part.section
        )
        nearby = (
            around.sentence
            if is_settled and not is_cued
            else around.sentences(*(1, 1) if current and current.body else (3, 3))
        )
        values = self._values(key, place, sorted(nearby, key=lambda other: abs(other.index - part.index)))
        is_true = self._is_true(part, left, right)
        try:
            template = self._solved(part, left, right, head, place, {index: build.ZERO for index in range(12)})
        except InputError:
            is_defining = left == head and (is_cued or any(p.sentence == part.sentence for _, p in values.values()))
            if current and is_defining and not is_true and (is_cued or not is_settled):
                origin = f"as the recurrence on line {part.line} is not linear with constant coefficients"
                self.glossary.add(Meaning(key, (), None, Basis.NAMED, origin), part)
            return
        order = len(template.coefficients)
        first = next((i for i in sorted(values) if all(i + step in values for step in range(order))), None)
        if first is None:
            if not is_true and not (current and current.body and not is_cued):
                symbols = {i: Var(f"{plain_name(letter_of(key))[0]}{i}") for i in range(order)}
                given = {i: values[i][0] if i in values else symbols[i] for i in symbols}
                meaning = self._meaning(self._solved(part, left, right, head, place, given), head, place, part)
                self.glossary.add(replace(meaning, basis=Basis.TENTATIVE), part, [part])
            return
        initial = {index: values[index][0] for index in range(first, first + order)}
        meaning = self._meaning(self._solved(part, left, right, head, place, initial), head, place, part)
        while (index := max(initial) + 1) in values and not self._gives(meaning, head, place, index, values[index]):
            if not self._starts_after(around, index):
                break
            initial[index] = values[index][0]
            meaning = self._meaning(self._solved(part, left, right, head, place, initial), head, place, part)
        sources = [part, *(values[index][1] for index in initial)]
        is_same = current is not None and current.body == meaning.body
        if is_same and (is_settled or current and self._is_usual(current) != order):
            return
        is_apart = any(source.sentence != part.sentence for source in sources)
        if (
            not is_same
            and is_apart
            and not is_cued
            and current
            and current.body
            and current.basis >= Basis.CUSTOMARY
            and not is_true
        ):
            return
        self.glossary.add(meaning, min(sources, key=lambda source: source.index), sources)

    def _is_usual(self, meaning: Meaning) -> int | None:
        """The order of the known recurrence that a meaning has, so that a longer one counts as a claim."""
        family = self.glossary.family_of(meaning)
        return family and conventions.order_of(family)

    def _starts_after(self, around: Surroundings, index: int) -> bool:
        """Whether the range of a recurrence leaves an index to the first values."""
        said = [r.condition for r in self.ranges.stated(around) if r.is_bound and r.condition]
        left = around.part.sides[0].term
        if not said or not isinstance(left, Call) or len(free_variables(left)) != 1:
            return False
        (name,) = free_variables(left)
        low = Domain(Statement(build.compare(Var(name), "=", 0), tuple(said))).nearest(name)
        return low + polynomial(left.args[0]).constant > index

    def _is_true(self, part: Part, left: Term, right: Term) -> bool:
        try:
            return trials.holds_mostly(Statement(self.glossary.resolver(part).resolve(build.compare(left, "=", right))))
        except InputError:
            return False

    def _gives(self, meaning: Meaning, head: Call, place: int, index: int, value: tuple[Term, Part]) -> bool:
        use = Call(head.name, tuple(build.num(index) if i == place else arg for i, arg in enumerate(head.args)))
        relation = self.glossary.resolver(value[1], rival=meaning).resolve(build.compare(use, "=", value[0]))
        return trials.holds(Statement(relation))

    def _solved(
        self, part: Part, left: Term, right: Term, head: Call, place: int, initial: dict[int, Term]
    ) -> Recurrence:
        """An equation as a recurrence for its latest term."""

        def marked(node: N) -> N | Call:
            is_own = isinstance(node, Call) and node.name == head.name
            return Call(SELF, (node.args[place],)) if isinstance(node, Call) and is_own else map_children(node, marked)

        resolver = self.glossary.resolver(part, free_variables(head))
        sides: list[Node] = [resolver.resolve(marked(side)) for side in (left, right)]
        form = polynomial(sides[0]) - polynomial(sides[1])
        terms = [atom for atom in form.atoms if isinstance(atom, Call) and atom.name == SELF]
        top = max(terms, key=lambda term: polynomial(term.args[0]).constant, default=None)
        weight = form.coefficients.get((top,)) if top else None
        if top is None or not weight:
            raise InputError("it is not a linear recurrence")
        body = (polynomial(top) - form * Fraction(1, weight)).term()
        definition = define("", top.args, body, {index: resolver.resolve(value) for index, value in initial.items()})
        if not isinstance(definition, Recurrence):
            raise InputError("it is not a linear recurrence")
        return definition

    def _meaning(self, recurrence: Recurrence, head: Call, place: int, part: Part) -> Meaning:
        var, origin = recurrence.var, f"defined on line {part.line}"
        variables = tuple(var if i == place else getattr(arg, "name", "") for i, arg in enumerate(head.args))
        if len(variables) > 1:  # the other indices are parameters, which each use may set
            if (
                "" in variables
                or recurrence.forcing != build.ZERO
                or len(recurrence.initial) > len(recurrence.coefficients)
            ):
                raise InputError("cannot read a recurrence with these parameters")
            lists = (Matrix((recurrence.coefficients,)), Matrix((recurrence.initial,)))
            body: Term = Call("recurrence", (*lists, build.sub(Var(var), recurrence.start)))
            return self.glossary.named(head.name, variables, body, Basis.DEFINED, origin)
        args = tuple(map(Var, (var, *recurrence.parameters)))
        meaning = Meaning(
            head.name, variables, Apply(recurrence, args), Basis.DEFINED, origin, max(0, recurrence.start)
        )
        if known := self.glossary.identify(meaning):
            standard = self.glossary.shifted(meaning, *known)
            return replace(standard, origin=f"{standard.origin}, {origin}")
        return replace(meaning, body=Apply(self.glossary.register(head.name, recurrence), args))

    def _start(self, part: Part, key: str) -> None:
        """`the Fibonacci numbers, with $F_0 = F_1 = 1$`: first values alone choose among the usual starts."""
        current, around = self.glossary.lookup(key, part), Surroundings(self.parts, part)
        family = self.glossary.family_of(current) if current else None
        values = {i: value for i, value in self._values(key, 0, around.sentence).items() if i <= 2}
        if not current or not family or len(values) < 2 or not conventions.has_recurrence(family):
            return
        is_cued = around.cue(prose.DEFINING) or conventions.families_in(prose.words_of(around.sentence))
        if current.basis >= Basis.DEFINED and current.section == part.section and not is_cued:
            return
        head = Call(key, (Var("n"),))
        for candidate in (current, *(self.glossary.shifted(current, family, shift) for shift in (0, *SHIFTS))):
            if all(self._gives(candidate, head, 0, index, value) for index, value in values.items()):
                if candidate is not current or current.basis < Basis.DEFINED:
                    origin = f"the {family.title}, with the first values on line {part.line}"
                    self.glossary.add(
                        replace(candidate, basis=Basis.DEFINED, origin=origin, start=max(0, min(values))),
                        around.sentence[0],
                    )
                return
