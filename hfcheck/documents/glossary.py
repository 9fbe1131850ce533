"""Which meaning each symbol has at each place in a document."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from hfcheck.documents import conventions, prose, trials
from hfcheck.documents.conventions import FAMILIES, FIBONACCI, LUCAS, Family
from hfcheck.documents.flow import Part
from hfcheck.documents.meanings import Basis, Meaning, Resolver, letter_of, plain_name
from hfcheck.errors import InputError
from hfcheck.language import build
from hfcheck.language.definitions import define
from hfcheck.language.names import ALIASES, ARITY, CONSTANTS, SEQUENCES
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Apply, Call, Const, Definition, Entry, Recurrence, Statement, Term, Var
from hfcheck.language.token_kinds import RESERVED
from hfcheck.language.traverse import children, free_variables, fresh_name, substitute

SHIFTS = (1, -1, 2)  # F_0 = F_1 = 1, then F_1 = 0, then F_0 = 1 with F_1 = 2
LOOKAHEAD = 12  # parts within which `..., where x = ...` defines a symbol for the formula before it
UNKNOWN_VALUES = [f"s{index}" for index in range(10)]  # the names of first values that a document leaves open
MAX_RIVALS = 3  # of the document's other meanings for a symbol

Stretch = tuple[str, int, int | None]  # a key, how many of its meanings have been given so far, and a section


class Definer(NamedTuple):
    symbol: str
    steps: int  # how many relations of the chain belong to the definition


class Glossary:
    def __init__(self, parts: Sequence[Part]) -> None:
        text = prose.text_of(parts)
        self.named_in: dict[Family, set[int]] = defaultdict(set)
        for part in parts:
            for family, _, _ in conventions.families_in(" ".join(part.text.split())) if not part.chain else ():
                self.named_in[family].add(part.section)
        self.families = [family for family in FAMILIES if family in self.named_in]
        self.has_generations = bool(conventions.HYPER.search(text))
        self.is_golden = bool(conventions.GOLDEN.search(text)) or FIBONACCI in self.families or LUCAS in self.families
        self.has_gcds = bool(prose.GCDS.search(text))
        self.definers: dict[int, Definer] = {}  # the parts that were used up as definitions, by index
        self.chosen: dict[Stretch, Meaning] = {}
        self.symbols: dict[str, str] = {}  # the document's LaTeX for each definition
        self._given: dict[str, list[tuple[int, Meaning]]] = defaultdict(list)
        self._told: dict[str, list[tuple[int, Meaning]]] = defaultdict(list)
        self._taken = {*ARITY, *RESERVED, *"CNZs", *UNKNOWN_VALUES}
        self._taken.update(letter for part in parts if part.ops for letter in part.plain)
        self._definitions: dict[tuple[str, Definition], Definition] = {}

    def add(self, meaning: Meaning, at: Part, sources: Iterable[Part] = ()) -> None:
        insort(self._given[meaning.key], (at.index, replace(meaning, place=at)), key=lambda entry: entry[0])
        for part in sources:  # `F_1 = F_2 = 1` defines twice, and `a_n = x = y` then claims
            terms = [side.term for side in part.sides[:-1]]
            is_list = all(isinstance(term, Entry) or getattr(term, "name", "") == meaning.key for term in terms)
            self.definers[part.index] = Definer(meaning.symbol, len(terms) if is_list else 1)

    def tell(self, meaning: Meaning, position: int) -> None:
        """The user's word, which holds from a position on whatever the document says."""
        self._told[meaning.key].append((position, meaning))

    def stretch(self, key: str, part: Part) -> Stretch:
        return key, bisect_right(self._given.get(key, ()), part.index, key=lambda entry: entry[0]), part.section

    def lookup(self, key: str, part: Part) -> Meaning | None:
        if told := bisect_right(self._told.get(key, ()), part.index, key=lambda entry: entry[0]):
            return self._told[key][told - 1][1]
        stretch = self.stretch(key, part)
        return self.chosen.get(stretch) or self.chosen.get((*stretch[:2], None)) or self._default(key, stretch[1], part)

    def latest(self, key: str, part: Part) -> Meaning | None:
        """The last meaning given before a part, even one that has lapsed."""
        count = self.stretch(key, part)[1]
        return self._given[key][count - 1][1] if count else None

    def is_reused(self, key: str) -> bool:
        given = self._given.get(key, [])
        return len(given) > MAX_RIVALS or len({meaning.body for _, meaning in given}) > 1

    def _default(self, key: str, count: int, part: Part) -> Meaning | None:
        given, latest = self._given.get(key, []), self.latest(key, part)
        position, coming = given[count] if count < len(given) else (0, None)
        is_near = coming is not None and coming.body is not None and coming.section == part.section
        if "#" not in key and not (latest and latest.section == part.section):
            if is_near and position - part.index < LOOKAHEAD:
                return coming
            latest = latest if latest and latest.basis > Basis.TENTATIVE else None
        usual = None if latest else self.customary(key)
        if latest or not (coming and coming.body) or coming.basis < Basis.NAMED or shape(coming.body):
            return latest or usual
        is_other = usual and usual.basis >= Basis.CUSTOMARY and self.family_of(usual) != self.family_of(coming)
        return coming if is_near and not is_other else usual or coming

    def is_true(self, part: Part, left: Term, right: Term, rival: Meaning | None = None) -> bool:
        """Whether an equation holds of what its symbols mean so far."""
        try:
            relation = self.resolver(part, rival=rival).resolve(build.compare(left, "=", right))
        except InputError:
            return False
        return trials.holds_mostly(Statement(relation))

    def resolver(self, part: Part, variables: frozenset[str] = frozenset(), rival: Meaning | None = None) -> Resolver:
        def lookup(key: str) -> Meaning | None:
            return None if key in variables else rival if rival and rival.key == key else self.lookup(key, part)

        return Resolver(lookup, pairs_are_gcds=self.has_gcds)

    def customary(self, key: str) -> Meaning | None:
        return next(iter(self._customs(key)), None)

    def _customs(self, key: str) -> list[Meaning]:
        letter = letter_of(key)
        if key in conventions.GENERATION_KEYS and self.has_generations:
            origin = "the hyper" + ("fibonacci" if letter == "F" else "lucas") + " numbers, which the document names"
            return [Meaning(key, ("n", "r"), conventions.generation(key), Basis.CUSTOMARY, origin)]
        if key in conventions.CONSTANTS:
            is_silver = not self.is_golden and any(family.formula.startswith("pell") for family in self.families)
            body = conventions.CONSTANTS[key] if self.is_golden else conventions.SILVER.get(key) if is_silver else None
            basis = Basis.CUSTOMARY if key in ("\\phi", "\\varphi") else Basis.GUESSED
            return [Meaning(key, (), body, basis, "by custom")] if body else []
        if key.removeprefix(letter) not in ("_{#}", "(#)", "[#]"):
            return []
        found = []
        for family in FAMILIES:
            is_usual = letter == family.letters[0] and "_" in key
            if letter in family.letters and (
                family in self.families or (is_usual and family in (FIBONACCI, LUCAS)) or len(letter) > 8
            ):
                basis = Basis.CUSTOMARY if family in self.families and (is_usual or len(letter) > 8) else Basis.GUESSED
                found.append(Meaning(key, ("n",), family.term, basis, f"the {family.title}, by custom"))
        return sorted(found, key=lambda meaning: -meaning.basis)

    def rivals(self, meaning: Meaning, part: Part) -> list[Meaning]:
        """What else a symbol may mean here: as elsewhere in the document, as is customary, or with another start."""
        count = self.stretch(meaning.key, part)[1]
        nearby = self._given.get(meaning.key, [])[max(0, count - MAX_RIVALS) : count + MAX_RIVALS]
        others = [*(other for _, other in nearby), *self._customs(meaning.key)]
        for other in (meaning, *others):
            if (family := self.family_of(other)) and conventions.has_recurrence(family):
                others += [self.shifted(other, family, shift) for shift in (0, *SHIFTS)]
                break
        if meaning.basis < Basis.DEFINED and meaning.body == conventions.PELL_LUCAS.term:
            others.append(replace(meaning, body=conventions.HALVED.term, origin=f"the {conventions.HALVED.title}"))
        if meaning.body and isinstance(meaning.body, Const) and meaning.basis < Basis.DEFINED:
            bodies = (Const("phi"), Const("psi"), build.neg(Const("psi")))
            others += [replace(meaning, body=body, basis=Basis.GUESSED) for body in bodies]
        unique = {other.body: other for other in others[::-1] if other.body and other.body != meaning.body}
        return list(unique.values())[::-1]

    def shifted(self, meaning: Meaning, family: Family, shift: int) -> Meaning:
        """A sequence that starts `shift` places later than is usual, under a name of its own."""
        if not shift:
            return replace(meaning, variables=("n",), body=family.term, origin=f"the {family.title}")
        coefficients = SEQUENCES[family.formula.partition("(")[0]][0]
        values = tuple(
            trials.value_of(substitute(family.term, {"n": build.num(shift + i)})) for i in range(len(coefficients))
        )
        recurrence = Recurrence("", "n", tuple(map(build.num, coefficients)), build.ZERO, 0, values)
        body = Apply(self.register(meaning.key, recurrence), (Var("n"),))
        return replace(meaning, variables=("n",), body=body, origin=f"the {family.title} with another start")

    def family_of(self, meaning: Meaning) -> Family | None:
        found = self.identify(meaning)
        return found and found[0]

    def identify(self, meaning: Meaning) -> tuple[Family, int] | None:
        """The known sequence that a meaning is, and by how much it is shifted."""
        if meaning.body is None or len(meaning.variables) != 1 or shape(meaning.body):
            return None
        body = substitute(meaning.body, {meaning.variables[0]: Var("n")})
        return _identified(body) if free_variables(body) == {"n"} else None

    def register(self, key: str, definition: Definition) -> Definition:
        """A definition under a name that no variable, built-in or other definition has."""
        if (key, definition) not in self._definitions:
            letter = letter_of(key) if "#" in key else key
            stem = plain_name(letter).replace("'", "p") or "a"
            stem += "0" * (stem.lower() in ALIASES or stem.lower() in CONSTANTS)
            is_free = "#" not in key and stem not in {*ARITY, *"CNZ"}  # the letter is no variable where it is defined
            name = fresh_name(stem, self.symbols.keys() if is_free else self._taken | self.symbols.keys())
            self.symbols[name] = letter
            self._definitions[key, definition] = replace(definition, name=name)
        return self._definitions[key, definition]

    def named(self, key: str, variables: tuple[str, ...], body: Term, basis: Basis, origin: str) -> Meaning:
        """A meaning by formula. It keeps its name in statements, so that a repair is in the document's terms."""
        if not variables and not free_variables(body) and not shape(body):
            constants = (Const("phi"), Const("psi"))
            body = next((c for c in constants if trials.holds(Statement(build.compare(body, "=", c)))), body)
        # Told that F_n means F(n+1), a repair in terms of F(n) would be pasted with the wrong index.
        is_shifted = basis is Basis.TOLD and not all(isinstance(index, Var) for index in children(body))
        if (variables or shape(body)) and (is_shifted or not isinstance(body, Call | Apply)):
            definition = self.register(key, define("", [*map(Var, variables)], body, {}))
            body = Apply(definition, tuple(map(Var, (*variables, *definition.parameters))))
        return Meaning(key, variables, body, basis, origin)


@lru_cache(maxsize=1024)
def _identified(body: Term) -> tuple[Family, int] | None:
    for family in FAMILIES:
        if body == family.term:
            return family, 0
    if not (isinstance(body, Apply) and isinstance(recurrence := body.definition, Recurrence)):
        return None
    coefficients = tuple(map(build.integer_literal, recurrence.coefficients))
    for family in FAMILIES:
        if conventions.has_recurrence(family) and coefficients == SEQUENCES[family.formula.partition("(")[0]][0]:
            for shift in (0, *SHIFTS):
                moved = substitute(family.term, {"n": build.add(Var("n"), shift)})
                if recurrence.forcing == build.ZERO and trials.holds(Statement(build.compare(body, "=", moved))):
                    return family, shift
    return None
