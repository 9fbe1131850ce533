"""Sequences that a document gives only a name or a list of first terms."""

import re

from hfcheck.documents import conventions, lists
from hfcheck.documents.conventions import FAMILIES, Family
from hfcheck.documents.glossary import Glossary
from hfcheck.documents.meanings import Basis, Meaning, letter_of
from hfcheck.documents.prose import Surroundings, text_of
from hfcheck.language.terms import Call

_INTRODUCED = re.compile(
    r"\W*((be|denotes?|counts?|represents?|stands? for) (the|an?|how)\b|is the number|表示)", re.IGNORECASE
)
_GAP_BEFORE = re.compile(r"[^$.;]{0,40}")
_GAP_AFTER = re.compile(r"(?!\W*and\b)[^$.;]{0,45}(\$[^$]{1,16}\$[^$.;]{0,12})?")
_LINK = re.compile(r"\b(be|is|are|denotes?|for|the|de[rn]?|l[ae]|el|est?|ist|sei)\b|[^\x00-\x7f]|^\W*$", re.IGNORECASE)
_QUALIFIER_REACH = 16  # characters after a name, enough for `polynomials` or `numbers modulo`


def learn(around: Surroundings, glossary: Glossary) -> None:
    """`the Lucas numbers $u_n$`; and `let $f_n$ be the number of ...`, which ends any earlier meaning."""
    part = around.part
    term = lists.general_term(part)
    if term is None or (part.ops and not _is_listed(around)):
        return
    before, after = text_of(around.before[-4:]), text_of(around.after[:6])
    current = glossary.lookup(term.name, part)
    family = _named(before, after) if len(term.args) == 1 else None
    if family:
        _name(term, family, around, glossary)
    elif len(term.args) == 1 and not (current and current.basis >= Basis.CUSTOMARY) and _listed(term, around, glossary):
        return
    elif current and _INTRODUCED.match(after) and not conventions.HYPER.search(before + after):
        origin = f"which line {part.line} introduces in words"
        glossary.add(Meaning(term.name, current.variables, None, Basis.NAMED, origin), part)


def _is_listed(around: Surroundings) -> bool:
    return any(lists.find([around.part, *around.after]))


def _named(before: str, after: str) -> Family | None:
    """The sequence whose name stands right after a symbol, or else right before it."""
    for family, start, end in conventions.families_in(after)[:1]:
        if _GAP_AFTER.fullmatch(after[:start]) and _LINK.search(after[:start]):
            return None if conventions.QUALIFIED.search(after[: end + _QUALIFIER_REACH]) else family
    for family, start, end in conventions.families_in(before)[-1:]:
        if _GAP_BEFORE.fullmatch(before[end:]) and not conventions.QUALIFIED.search(before[max(0, start - 25) :]):
            return family
    return None


def _name(term: Call, family: Family, around: Surroundings, glossary: Glossary) -> None:
    part, letter = around.part, letter_of(term.name)
    current = glossary.lookup(term.name, part)
    if current and current.basis >= Basis.NAMED and glossary.family_of(current) == family:
        return
    is_usual = letter in family.letters
    if is_usual or not any(letter == other.letters[0] for other in glossary.families):
        origin = f"the {family.title}, as named on line {part.line}"
        glossary.add(Meaning(term.name, ("n",), family.term, Basis.NAMED if is_usual else Basis.GUESSED, origin), part)


def _listed(term: Call, around: Surroundings, glossary: Glossary) -> bool:
    """A list of the terms of a known sequence, taken to start at index 1 unless the text shows a 0."""
    part = around.part
    first = 0 if re.search(r"(=|\\ge) ?0|_\{?0", text_of(around.sentence)) else 1
    for listed in lists.find(around.sentence):
        for family in filter(conventions.has_recurrence, FAMILIES):
            start, wrong = lists.alignment(family.term, listed.numbers)
            if not wrong:
                meaning = Meaning(term.name, ("n",), family.term, Basis.GUESSED, "")
                shift = 0 if start == 0 else start - first
                shifted = glossary.shifted(meaning, family, shift)
                origin = f"{shifted.origin}, as listed on line {listed.line}"
                glossary.add(Meaning(term.name, ("n",), shifted.body, Basis.GUESSED, origin), part)
                return True
    return False
