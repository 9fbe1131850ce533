"""One statement in LaTeX, read with the customary letters since there is no document to learn from."""

import re

from hfcheck.documents import conventions
from hfcheck.documents.chains import COMPARISONS, CONGRUENCES, DIVISIONS
from hfcheck.documents.flow import Flow, Part
from hfcheck.documents.macros import Expander
from hfcheck.documents.meanings import Basis, Meaning, Resolver, keys_in, letter_of, plain_name
from hfcheck.documents.prose import words_of
from hfcheck.documents.ranges import Ranges, as_condition, is_range, relation
from hfcheck.errors import InputError
from hfcheck.language import build
from hfcheck.language.parser import Scope
from hfcheck.language.terms import Apply, Formula, Relation, Statement, Term, Var
from hfcheck.language.traverse import free_variables

_SEQUENCES = {"F": "F", "L": "L", "P": "pell", "Q": "pell_lucas", "J": "jacobsthal", "j": "jacobsthal_lucas"}
_SEQUENCES |= {"T": "tribonacci", "\\mathrm{Per}": "perrin", "\\mathrm{Fib}": "F", "\\mathrm{fib}": "F"}
_OPENERS = ("$", "\\(", "\\[", "\\begin{eq", "\\begin{align", "\\begin{gather", "\\begin{multline", "\\begin{display")
_RANGE_WORD = re.compile(
    r"(for|all|every|any|each|if|when(ever)?|where|with|and|is|are|be|an?|(integer|number)s?|odd|even|positive"
    r"|non-?negative|natural)?[.,;:]*"
)
# Doubts that a document's reader can weigh, but that leave a lone statement ambiguous.
_AMBIGUITIES = ("reach of `/`", "its brackets", "mixed number", "several digits", "comma", "outside the sum")


def read_latex(text: str, scope: Scope) -> Statement:
    is_delimited = "$" in re.sub(r"\\(text|mbox)\w*\{[^{}]*\}", "", text) or text.lstrip().startswith(_OPENERS)
    parts = Flow().read(Expander(text if is_delimited else f"\\[{text}\n\\]"))
    chains = [part for part in parts if part.chain]
    if problem := next((part.chain.problem for part in chains if part.chain and part.chain.problem), None):
        raise InputError(problem)
    if stray := [word for word in words_of(parts).lower().split() if not _RANGE_WORD.fullmatch(word)]:
        raise InputError(f"cannot read the word `{stray[0]}`", hint="`hfcheck audit` reads formulas in prose")
    related = [part for part in chains if part.ops]
    claims = [part for part in related if not is_range(part)] or related[:1]
    if len(claims) != 1:
        raise InputError(f"expected one relation or chain, not {len(claims)}", hint="give one statement at a time")
    ranges, claim = Ranges(parts), _relation(claims[0], scope)
    others = [part for part in chains if part is not claims[0]]
    found = [item for part in others for item in ranges.of(part)]
    if unread := [part for part in others if not ranges.of(part) and (part.ops or not found)]:
        raise InputError(f"cannot read {unread[0].text} as a range")
    conditions = tuple(as_condition(item) for item in found if item.condition or item.value)
    integers = {item.variable or "" for item in found if not item.condition and not item.value}
    return Statement(claim, conditions, frozenset(integers) & free_variables(claim))


def _relation(part: Part, scope: Scope) -> Relation:
    assert part.chain is not None
    sides = [*part.sides, *([part.read(part.chain.modulus)] if part.chain.modulus else [])]
    doubts = (doubt for side in sides for doubt in side.doubts if any(kind in doubt for kind in _AMBIGUITIES))
    if problem := next((side.problem for side in sides if side.problem), None) or next(doubts, part.chain.unsure):
        raise InputError(problem)
    if unknown := [op for op in part.ops if op not in {*COMPARISONS, *CONGRUENCES, *DIVISIONS}]:
        raise InputError(f"`{unknown[0]}` is not an exact relation")
    if not part.chain.modulus and any(op in CONGRUENCES for op in part.ops):
        raise InputError("a congruence needs its modulus", hint="end it with \\pmod{m}")
    raw = [side.term for side in sides if side.term]
    is_golden = any(letter_of(key) in "FL" for term in raw for key in keys_in(term)) or conventions.GOLDEN.search(
        part.text
    )
    resolver = Resolver(lambda key: _customary(key, scope, bool(is_golden)))
    whole = resolver.resolve(Relation(tuple(raw[: len(part.sides)]), ("=",) * len(part.ops), *raw[len(part.sides) :]))
    links = [relation(whole.sides[i], op, whole.sides[i + 1], whole.modulus) for i, op in enumerate(part.ops)]
    if len(links) > 1 and (len({link.modulus for link in links}) > 1 or set(part.ops) & set(DIVISIONS)):
        raise InputError("these relations do not form one chain", hint="state each as its own claim")
    return links[0] if len(links) == 1 else Relation(whole.sides, tuple(link.ops[0] for link in links), whole.modulus)


def _customary(key: str, scope: Scope, is_golden: bool) -> Meaning | None:
    variables = tuple(f"#{place}" for place in range(key.count("#")))
    args, letter = tuple(map(Var, variables)), letter_of(key)
    body: Term | None = None
    if definition := scope.get(plain_name(letter)):
        if len(args) == (len(definition.variables) if isinstance(definition, Formula) else 1):
            body = Apply(definition, (*args, *map(Var, definition.parameters)))
    elif key in conventions.GENERATION_KEYS:
        body = build.call(conventions.GENERATION_KEYS[key], *args)
    elif letter in _SEQUENCES and len(args) == 1:
        body = build.call(_SEQUENCES[letter], *args)
    elif is_golden or "phi" in key or "psi" in key:
        body = conventions.CONSTANTS.get(key)
    return Meaning(key, variables, body, Basis.TOLD, "") if body else None
