"""One step of a chain as a statement, with the meanings of its symbols put in."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import permutations, product

from hfcheck.documents import reaches, trials
from hfcheck.documents.chains import COMPARISONS, CONGRUENCES, DIVISIONS
from hfcheck.documents.expressions import BRACKETS
from hfcheck.documents.flow import Part
from hfcheck.documents.glossary import Glossary
from hfcheck.documents.meanings import Basis, Meaning, Resolver
from hfcheck.documents.prose import Surroundings, text_of, words_of
from hfcheck.documents.ranges import relation
from hfcheck.errors import InputError
from hfcheck.language import build
from hfcheck.language.terms import Call, Const, Relation, Statement, Term, Var
from hfcheck.language.traverse import free_variables, substitute, walk

_CONVENTIONS = (
    (reaches.cut_off, "binomials with a negative top are read as zero"),
    (reaches.widened, "the sum is read as reaching over the terms after it"),
)
_FLOOR = re.compile(r"floor|(greatest|largest) integer|integ(er|ral) part")
_MODULUS_IN_WORDS = re.compile(r"(?:\bmod(?:ulo)?|модулю|模)\W{0,2}(\d{1,9}\b|\$[a-z]\$)", re.IGNORECASE)


@dataclass
class Reading:
    """`written` is the relation before meanings were put in. `doubts` are reasons not to trust a refutation."""

    around: Surroundings
    written: Relation
    statement: Statement
    resolver: Resolver
    doubts: list[str]
    notes: list[str] = field(default_factory=list)
    is_at_edge: bool = False  # it fails only at the edge of a range that is plainly stated


def readings(around: Surroundings, first: int, last: int, glossary: Glossary) -> Iterator[Reading]:
    """What the relation between two sides of a chain may say, the likeliest first, and as yet with no range.

    Raises InputError with the reason if it is not read.
    """
    part = around.part
    assert part.chain is not None
    op, sides = part.ops[last - 1], [part.sides[first], part.sides[last]]
    if op not in {*COMPARISONS, *CONGRUENCES, *DIVISIONS}:
        raise InputError(f"`{op}` is not an exact relation")
    if problem := next((side.problem for side in sides if side.problem), None):
        raise InputError(problem)
    left, right = (side.term for side in sides if side.term)
    doubts = [*sides[0].doubts, *sides[1].doubts, *filter(None, [part.chain.unsure])]
    doubts += ["a step between could not be read"] * (last - first > 1)
    plainest = None
    for (modulus, doubt), function in product(_moduli(around, op), _roundings(around, left, right)):
        resolver = replace(glossary.resolver(part), brackets=function)
        written = relation(left, op, right, modulus)
        statement = Statement(resolver.resolve(written))
        notes = [f"square brackets are read as {function}"] if function else []
        reading = Reading(around, written, statement, resolver, [*doubts, *resolver.doubts, *doubt], notes)
        plainest = plainest or replace(reading)
        yield reading
    assert plainest is not None
    for convention, note in _CONVENTIONS:
        if (changed := convention(plainest.statement)) != plainest.statement:
            yield replace(plainest, statement=changed, notes=[note])
    yield from _with_constants(plainest, glossary)


def _roundings(around: Surroundings, *sides: Term) -> list[str | None]:
    if not any(isinstance(node, Call) and node.name == BRACKETS for side in sides for node in walk(side)):
        return [None]
    return [None, "floor"] if _FLOOR.search(words_of(around.sentences(2, 1))) else [None, "round", "floor"]


def _with_constants(reading: Reading, glossary: Glossary) -> Iterator[Reading]:
    """Letters that are no indices, as the constants that they were earlier or as the golden ratio and its conjugate."""
    claim, resolver = reading.statement.relation, reading.resolver
    names = sorted(free_variables(claim) - trials.counters(claim) - trials.parameters(claim) - set("ijkmn"))
    symbols = [resolver.symbols.get(name, name) for name in names]
    if not 0 < len(names) <= 2 or claim.ops != ("=",):
        return
    earlier = [glossary.latest(symbol, reading.around.part) for symbol in symbols]
    options = [[meaning for meaning in earlier if meaning]] if all(earlier) else []
    # Without a sequence in a variable, this would turn an equation to solve into a claim about its root.
    if any("#" in key for key in resolver.used) and free_variables(claim) - set(names):
        for values in permutations((Const("phi"), Const("psi")), len(names)):
            pairs = zip(symbols, values, strict=True)
            options.append(
                [Meaning(key, (), value, Basis.TENTATIVE, "since formulas then hold") for key, value in pairs]
            )
    for meanings in options:
        bodies = {name: meaning.body for name, meaning in zip(names, meanings, strict=True) if meaning.body}
        used = resolver.used | {meaning.key: meaning for meaning in meanings}
        yield replace(
            reading, statement=substitute(reading.statement, bodies), resolver=replace(resolver, used=used), notes=[]
        )


def _moduli(around: Surroundings, op: str) -> list[tuple[Term | None, list[str]]]:
    """A chain's own modulus, or one from its formula or the words around it, each with its doubts."""
    part = around.part
    if op not in ("=", "\\ne", *CONGRUENCES):
        return [(None, [])]
    if own := _modulus(part):
        is_mixed = op not in CONGRUENCES and not CONGRUENCES.keys().isdisjoint(part.ops)
        return [(None, []), (own, [])] if is_mixed else [(own, [])]
    neighbours = [other for other in (*around.after, *around.before[::-1]) if other.span is part.span]
    found = [*filter(None, map(_modulus, neighbours))] if op in CONGRUENCES else []
    words = re.sub(r"\$(\d+)\$", r"\1", text_of(around.sentences(1, 1) if op in CONGRUENCES else around.sentence))
    found += [build.num(int(text)) if text.isdigit() else Var(text[1]) for text in _MODULUS_IN_WORDS.findall(words)]
    guessed: list[tuple[Term | None, list[str]]] = [(modulus, ["its modulus is not certain"]) for modulus in found[:2]]
    if op in CONGRUENCES and not guessed:
        raise InputError("it is a congruence with no modulus")
    return guessed if op in CONGRUENCES else [(None, []), *guessed]


def _modulus(part: Part) -> Term | None:
    if not (part.chain and part.chain.modulus):
        return None
    side = part.read(part.chain.modulus)
    if side.term is None:
        raise InputError(f"cannot read its modulus: {side.problem}")
    return side.term
