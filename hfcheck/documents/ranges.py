"""Conditions on variables, from formulas such as `n \\ge 1` and from words such as `a positive integer`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile

from hfcheck.documents.chains import COMPARISONS, CONGRUENCES, DIVISIONS
from hfcheck.documents.conventions import CONSTANTS
from hfcheck.documents.cursor import comma_separated
from hfcheck.documents.expressions import ELLIPSIS
from hfcheck.documents.flow import Part
from hfcheck.documents.meanings import Resolver, instance_key, keys_in
from hfcheck.documents.prose import SENTENCE_REACH, STANDING, Surroundings, text_of
from hfcheck.documents.tex import spell
from hfcheck.documents.trials import COUNTING_LETTERS
from hfcheck.errors import InputError
from hfcheck.language import build
from hfcheck.language.terms import Add, Call, Condition, Div, Mul, Neg, Not, Num, Relation, Term, Var
from hfcheck.language.traverse import free_variables, walk

_NAME = r"\$[a-zA-Z](?:_\{?\d\}?)?\$"
_NAMES = rf"{_NAME}(?: ?(?:,|and|, and) ?{_NAME}){{0,5}}"
_QUALITY = r"(?:non-? ?negative|positive|natural|odd|even|impair|pair|í?mpar|par|(?:un)?gerade|dispari|pari)"
_VERB = r"(?:is|are|be|denotes?|will|always|est|es|é|ist|both|an?|any)"
_KIND = r"(?:integers?|whole numbers?|numbers?|ind(?:ex|ices)|values?(?: of)?)"
_DESCRIPTIONS = (
    re.compile(
        rf"\b(?P<what>(?:{_QUALITY},? )?{_QUALITY} (?:{_KIND} )?|(?:all|any|every) integers? )(?P<who>{_NAMES}|\$\w)",
        re.I,
    ),
    re.compile(
        rf"(?P<who>{_NAMES}|\$\w[^$]{{0,12}}\$) (?:{_VERB} ){{0,3}}"
        rf"(?P<what>{_QUALITY}(?:,? {_QUALITY})?)\b(?! (?:{_KIND} )?{_NAME})",
        re.I,
    ),
    re.compile(rf"(?P<who>{_NAMES}) ?[为是が]? ?(?P<what>[奇偶] ?数|(?:не)?ч[её]тн)"),
)
_ODD = re.compile(r"\b(odd|impair|[ií]mpar|ungerade|dispari)\b|奇|неч", re.IGNORECASE)
_EVEN = re.compile(r"\b(even|pair|par|gerade|pari)\b|偶|\bч", re.IGNORECASE)
_TURN = re.compile(r"\b(and|while|but|whereas) (for|if|when)|;")  # what follows belongs to the next formula
_OTHERWISE = re.compile(r"otherwise|else|sinon|sonst|altrimenti|иначе")
_SETS = (
    (re.compile(r"\\mathbb\{[NZ]\}([\^_]\{?(\+|\\cdot|>0|\\ge1)\}?|\\setminus\\\{0\\\})"), 1),
    (re.compile(r"\\mathbb\{N\}.*|\\mathbb\{Z\}_\{\\ge0\}"), 0),
    (re.compile(r"\\mathbb\{Z\}"), None),
)


@dataclass(frozen=True)
class Range:
    """One thing said of some variables: a condition, a value for one of them, or that one may be negative."""

    part: Part
    condition: Condition | None = None
    variable: str | None = None
    value: Term | None = None

    @property
    def variables(self) -> frozenset[str]:
        return free_variables(self.condition) if self.condition else frozenset([self.variable or ""])

    @property
    def is_bound(self) -> bool:
        return isinstance(self.condition, Relation) and self.condition.ops[0] in ("<", "<=", ">", ">=")


def is_plain(term: Term | None) -> bool:
    """Whether a term is arithmetic on variables, with no sequence, sum or power."""
    return term is not None and all(
        isinstance(part, Num | Var | Add | Neg | Mul | Div)
        or (isinstance(part, Call) and (part.name in ("mod", "gcd", "floor") or _is_subscripted(part)))
        for part in walk(term)
    )


def _is_subscripted(term: Call) -> bool:
    return bool(instance_key(term)) and term.name[0] in "abcdijkmnrst"


@lru_cache(maxsize=1024)
def is_range(part: Part) -> bool:
    """Whether a chain only narrows or sets variables, and claims nothing."""
    terms = [side.term for side in part.sides]
    keys = {key for term in terms if term for key in keys_in(term)}
    if part.ops == ["\\in"]:
        return is_plain(terms[0])
    if not part.ops or not keys or not keys.isdisjoint(CONSTANTS):
        return False
    if part.ops == ["="] and isinstance(terms[0], Var) and terms[0].name in COUNTING_LETTERS and terms[1]:
        return not any("#" in key for key in keys) and "\\sqrt" not in part.text
    is_bound = "=" not in part.ops and set(part.ops) <= COMPARISONS.keys() and not any("#" in key for key in keys)
    if is_bound and None not in terms and any(isinstance(term, Var) for term in terms):
        return True
    if not all(map(is_plain, terms)):
        return False
    if set(part.ops) == {"="} and not (part.chain and part.chain.modulus):
        is_first_value = any(isinstance(term, Call) and term.name[0] in "abcdst" for term in terms)
        return len(terms) == 2 and not is_first_value and any(isinstance(term, Var | Num | Call) for term in terms)
    return "=" not in part.ops or len(terms) == 2


class Ranges:
    """The ranges of a document, each read once."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = parts
        self._read: dict[int, list[Range]] = {}
        sentences = {part.sentence for part in parts if not part.chain and STANDING.search(part.text)}
        self._standing = [part for part in parts if part.chain and part.sentence in sentences][:SENTENCE_REACH]

    def in_scope(self, around: Surroundings) -> list[Part]:
        """The parts that may narrow a formula's variables, with what is said to hold throughout."""
        return [*(part for part in self._standing if part.index < around.part.index), *around.scope]

    def of(self, part: Part) -> list[Range]:
        if part.index not in self._read:
            try:
                self._read[part.index] = [*self._from_formula(part), *self._from_words(part)] if part.chain else []
            except InputError:
                self._read[part.index] = []
        return self._read[part.index]

    def stated(self, around: Surroundings) -> list[Range]:
        """What the formula's own row, sentence and theorem say. On each variable the nearest counts."""
        part = around.part
        assert part.chain is not None
        near = _governing(around)
        found = [item for other in near for item in self.of(other)]
        if part.chain.is_case and _OTHERWISE.search(text_of(around.after[:2])):
            above = (item for other in around.before if other.span is part.span for item in self.of(other))
            found += [Range(part, Not(as_condition(item))) for item in above]
        shared = [item for other in _until_claim(around.after[::-1]) for item in self.of(other) if item.is_bound]
        start = max(part.block.start, part.index - 2 * SENTENCE_REACH) if part.block else part.index
        opening = _until_claim(self.parts[start : part.index]) if around.role == "theorem" else []
        for further in (shared, [item for other in opening for item in self.of(other)]):
            said = frozenset().union(*(item.variables for item in found))
            found += [item for item in further if not item.variables <= said]
        return found

    def _neighbours(self, part: Part, step: int) -> list[Part]:
        """The terms that commas join to a chain, nearest first."""
        found: list[Part] = []
        for index in range(part.index + step, part.index + 24 * step, 2 * step):
            if not 0 <= index + step < len(self.parts) or self.parts[index].text.strip() not in (",", "and"):
                break
            other = self.parts[index + step]
            if not other.chain or other.ops:
                break
            found.append(other)
        return found

    def _from_formula(self, part: Part) -> Iterator[Range]:
        if not is_range(part):
            return
        assert part.chain is not None
        terms = [
            _variables(side.term) if side.term else ELLIPSIS for side in part.sides[: 1 if "\\in" in part.ops else None]
        ]
        leading = [_variables(t) for p in self._neighbours(part, -1) if isinstance(t := p.sides[0].term, Var)]
        trailing = [p.sides[0].term for p in self._neighbours(part, 1)]
        if part.ops == ["\\in"]:
            for term in (*leading, terms[0]):
                yield from self._membership(part, term)
        elif part.ops == ["="] and isinstance(terms[0], Var) and not part.chain.modulus:
            yield from _listed(part, terms[0], [terms[1], *trailing])
        elif all(op in COMPARISONS or op in CONGRUENCES or op in DIVISIONS for op in part.ops):
            modulus = part.read(part.chain.modulus).term if part.chain.modulus else None
            for index, op in enumerate(part.ops):
                for left in (*leading, terms[0]) if index == 0 and isinstance(terms[0], Var) else [terms[index]]:
                    yield Range(part, relation(left, op, terms[index + 1], modulus and _variables(modulus)))

    def _membership(self, part: Part, term: Term) -> Iterator[Range]:
        assert part.chain is not None
        tokens = part.chain.sides[1]
        text = spell(tokens).replace(" ", "")
        for pattern, least in _SETS:
            if pattern.fullmatch(text) and isinstance(term, Var):
                yield (
                    Range(part, variable=term.name) if least is None else Range(part, build.compare(term, ">=", least))
                )
                return
        if text.startswith("\\{") and text.endswith("\\}") and isinstance(term, Var):
            yield from _listed(part, term, [part.read(item).term for item in comma_separated(tokens[1:-1])])

    def _from_words(self, part: Part) -> Iterator[Range]:
        """What the words beside a variable say of it."""
        assert part.chain is not None
        first = part.sides[0].term
        if not isinstance(first, Var | Call) or not is_plain(first) or not isinstance(var := _variables(first), Var):
            return
        near = [p for p in self.parts[max(0, part.index - 9) : part.index + 10] if p.sentence == part.sentence]
        offset = len(text_of(p for p in near if p.index <= part.index)) - len(" ".join(part.text.split()))
        for pattern in _DESCRIPTIONS:
            for match in pattern.finditer(text_of(near)):
                if not match.start("who") <= offset < match.end("who"):
                    continue
                what = match["what"].lower()
                if _ODD.search(what) or _EVEN.search(what):
                    yield Range(part, build.compare(build.call("mod", var, 2), "=", int(bool(_ODD.search(what)))))
                if "positive" in what or "negative" in what:
                    yield Range(part, build.compare(var, ">=", int("positive" in what)))
                if what.startswith(("all", "any", "every")) and not part.ops:
                    yield Range(part, variable=var.name)


def _governing(around: Surroundings) -> list[Part]:
    """The parts of a sentence that speak of one of its claims, and not of another."""
    part = around.part
    opening, before, after = _until_claim(around.before), _until_claim(around.before[::-1]), _until_claim(around.after)
    if len(after) < len(around.after):
        is_prefixed = any(map(is_range, opening)) and not any(map(is_range, _until_claim(around.after[::-1])))
        turn = next((index for index, other in enumerate(after) if _TURN.search(other.text)), None)
        after = after[:turn] if turn is not None else [p for p in after if p.span is part.span or not is_prefixed]
    if len(before) < len(around.before) and not _TURN.search(text_of(before[::-1])):
        is_prefixed = any(map(is_range, opening)) and any(map(is_range, before))
        before = (
            before if is_prefixed else [*opening, *(p for p in before if _shares_row(p, part) and _opens_row(around))]
        )
    return [
        other
        for other in (*before, *after)
        if other.span is not part.span or not other.chain or _shares_row(other, part)
    ]


def _opens_row(around: Surroundings) -> bool:
    return not any(_shares_row(other, around.part) for other in around.before if _is_claim(other))


def _shares_row(first: Part, second: Part) -> bool:
    return first.span is second.span and bool(first.chain and second.chain and first.chain.row == second.chain.row)


def _until_claim(parts: Sequence[Part]) -> list[Part]:
    return list(takewhile(lambda part: not _is_claim(part), parts))


def _is_claim(part: Part) -> bool:
    return bool(part.ops) and not is_range(part) and not isinstance(part.sides[0].term, Var)


def _variables(term: Term) -> Term:
    return Resolver(lambda _: None, pairs_are_gcds=True).resolve(term)


def _listed(part: Part, var: Var, items: list[Term | None]) -> Iterator[Range]:
    """`n = 3`, `n = 2k`, `n = 0, 1` and `i = 1, \\dots, r`."""
    if None in items or items[0] == ELLIPSIS:
        return
    values = [_variables(item) for item in items if item and item != ELLIPSIS]
    numbers = [build.integer_literal(value) for value in values]
    if ELLIPSIS not in items and (len(items) == 1 or None in numbers):
        yield Range(part, variable=var.name, value=values[0])
        return
    step = numbers[1] - numbers[0] if len(numbers) > 1 and numbers[0] is not None and numbers[1] is not None else 1
    yield Range(part, build.compare(var, ">=", values[0]))
    if items[-1] != ELLIPSIS:
        yield Range(part, build.compare(var, "<=", values[-1]))
    if step > 1 and items[1] != ELLIPSIS:
        yield Range(part, build.compare(build.call("mod", var, step), "=", (numbers[0] or 0) % step))


def as_condition(item: Range) -> Condition:
    return item.condition or build.compare(Var(item.variable or ""), "=", item.value or Var(item.variable or ""))


def relation(left: Term, op: str, right: Term, modulus: Term | None) -> Relation:
    """Two sides with a relation in LaTeX between them."""
    if op in DIVISIONS:
        return Relation((right, build.ZERO), (DIVISIONS[op],), left)
    plain = COMPARISONS.get(op) or CONGRUENCES[op]
    return Relation((left, right), (plain,), modulus if plain in ("=", "!=") else None)
