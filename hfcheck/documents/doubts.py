"""Why a formula that fails as read may still be no mistake. A false accusation costs more than a miss."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from hfcheck.documents import prose, trials
from hfcheck.documents.evidence import Evidence
from hfcheck.documents.flow import Part
from hfcheck.documents.meanings import keys_in
from hfcheck.documents.prose import Surroundings, text_of, words_of
from hfcheck.documents.ranges import Ranges, is_range
from hfcheck.documents.readings import Reading
from hfcheck.documents.tex import leaves
from hfcheck.language import build
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Big, Call, Var
from hfcheck.language.traverse import free_variables, walk

LARGE = 40  # from where an inequality `for large n` should hold
_COUNTING_LETTERS = frozenset("ijkmnr")

IsConfirmed = Callable[[Part], bool | None]  # whether all steps of a chain hold; None if only some do


def doubts(reading: Reading, evidence: Evidence, ranges: Ranges, is_confirmed: IsConfirmed) -> Iterator[str]:
    """The reasons, the most telling first."""
    around = reading.around
    yield from _from_wording(reading)
    yield from _from_form(reading, is_confirmed)
    yield from reading.doubts
    for meaning in reading.resolver.used.values():
        yield from filter(None, [evidence.doubt(meaning, around.part, reading.written)])
    yield from _from_scope(reading, ranges, is_confirmed)


def _from_wording(reading: Reading) -> Iterator[str]:
    around = reading.around
    if ":=" in around.part.ops or around.role == "definition" or around.cue(prose.DEFINING):
        yield "it may be a definition"
    if cue := around.cue(prose.SUPPOSING, closed_by_range=True):
        yield f"it may be a hypothesis or an equation to solve (`{cue}`)"
    rest = words_of(around.after)
    if match := re.search(
        r"\b(iff|if and only if|only (if|when|for)|for some|has (no|a|only)|solutions?|such that|implies|or)\b|\?", rest
    ):
        yield f"it may be a hypothesis or an equation to solve (`{match.group()}`)"
    if match := prose.DENYING.search(words_of(around.sentences(1, 1))) or prose.NEGATING.search(
        words_of(around.sentence)
    ):
        yield f"the text may not assert it (`{match.group()}`)"
    if match := prose.APPROXIMATE.search(words_of(around.sentence)):
        if not reading.notes and not any(
            isinstance(node, Call) and node.name in ("floor", "round") for node in walk(reading.statement)
        ):
            yield f"it may be meant approximately (`{match.group()}`)"


def _from_form(reading: Reading, is_confirmed: IsConfirmed) -> Iterator[str]:
    statement, part = reading.statement, reading.around.part
    relation = statement.relation
    left, right = relation.sides
    names, counters = free_variables(relation), trials.counters(relation)
    is_step = len(part.ops) > 1 and is_confirmed(part) is None
    terms = sum(isinstance(node, Call) and "#" in node.name for node in walk(reading.written))
    if relation.ops == ("!=",):
        yield "it may be a condition"
    if any(isinstance(side, Var) for side in relation.sides):
        yield "it may give a variable its value"
    if unknowns := sorted(names - counters - (_COUNTING_LETTERS if is_step or counters else frozenset())):
        yield f"it may be an equation for {unknowns[0]}, or hold only for some values of it"
    if lone := sorted(free_variables(left) ^ free_variables(right)) if relation.modulus is None else []:
        is_constant = not (free_variables(left) and free_variables(right))
        if not is_step and not (is_constant and terms > 1 and reading.around.role == "theorem"):
            yield f"it may be an equation to solve, since {lone[0]} stands on one side only"
        elif (
            not is_constant
            and len(names) > 1
            and free_variables(left) - free_variables(right)
            and free_variables(right) - free_variables(left)
        ):
            yield "its two sides are in different variables"
    has_structure = reading.resolver.used or any(isinstance(node, Big | Call) for node in walk(relation))
    has_sequence = any(side.term and any("#" in key for key in keys_in(side.term)) for side in part.sides)
    if not has_structure and not (is_step and (names or has_sequence)) and not (shape(left) and not names):
        yield "plain arithmetic that fails may have another meaning"
    if not names and terms == 1 and len(part.ops) <= 2 and _is_first_value(reading) and not shape(left):
        yield "it may give a first value"
    if relation.ops[0] in ("<", "<=", ">", ">=") and names:
        if reading.around.role != "theorem" or not trials.fails(
            trials.narrowed(statement, *trials.late(statement, LARGE))
        ):
            yield "an inequality may be a condition, or meant for large values"
    if not reading.is_at_edge and not trials.fails(trials.settled(statement)) and trials.fails(statement):
        yield "it fails only at the edge of its range"


def _is_first_value(reading: Reading) -> bool:
    indices = [node.args[0] for node in reading.written.sides if isinstance(node, Call) and "#" in node.name]
    return any((build.integer_literal(index) or 0) <= 2 for index in indices)


def _from_scope(reading: Reading, ranges: Ranges, is_confirmed: IsConfirmed) -> Iterator[str]:
    around, statement = reading.around, reading.statement
    part, scope, names = around.part, around.scope, free_variables(statement)
    letters = {reading.resolver.symbols.get(name, name) for name in names}
    words = words_of([*scope, *around.sentences(1, 1)])
    is_exact = statement.relation.modulus is None
    if is_exact and (
        match := prose.MODULAR.search(words + " ".join(" mod " for p in around.sentence if p.chain and p.chain.modulus))
    ):
        if _is_congruent(reading):
            yield f"it may be meant modulo a number (`{match.group()}`)"
    if not names and (match := prose.NUMERALS.search(words)):
        yield f"its numbers may not be decimal (`{match.group()}`)"
    if ("p" in names or not is_exact) and names and (prose.PRIMES.search(words) or "p" in names):
        yield "it may be meant for primes"
    for other in scope:
        if not other.chain or not letters & other.plain or not letters.intersection(_letters(other)):
            continue
        beside = Surroundings(around.parts, other)
        neighbours = " ".join([*words_of(beside.before[-3:]).split()[-3:], *words_of(beside.after[:3]).split()[:5]])
        is_condition = is_range(other) or (not other.ops and isinstance(other.sides[0].term, Var))
        if is_condition and (match := prose.NARROWING.search(neighbours)):
            yield f"line {other.line} may narrow its variables (`{match.group()}`)"
        elif other.ops and is_range(other) and not ranges.of(other):
            yield f"the condition on line {other.line} was not understood"
        elif other.ops and not is_range(other) and not is_confirmed(other) and _is_supposed(beside, reading):
            yield f"it may depend on the hypothesis on line {other.line}"
    if names and prose.PARITY.search(words) or any(p.chain and p.chain.row < 0 for p in around.sentence):
        for name in sorted(names):
            for residue in (0, 1):
                if trials.holds_mostly(
                    trials.narrowed(statement, build.compare(build.call("mod", Var(name), 2), "=", residue))
                ):
                    yield f"it holds for {'odd' if residue else 'even'} {name}, which the text may mean"
    if part.chain and part.chain.row < 0 and not statement.conditions:
        yield "the condition of its case was not understood"


def _letters(part: Part) -> set[str]:
    return {token.text for token in leaves(part.chain.tokens)} if part.chain else set()


def _is_supposed(other: Surroundings, reading: Reading) -> bool:
    """Whether an earlier formula that is not known to hold may be a premise, or give a variable its value."""
    if other.part.index > reading.around.part.index:
        return other.part.span is reading.around.part.span or other.cue(prose.SUPPOSING) is not None
    is_setting = any(isinstance(side.term, Var) for side in other.part.sides)
    is_premise = other.part.sentence == reading.around.part.sentence and re.search(
        r"implies|iff", text_of(reading.around.before)
    )
    return bool(is_setting or is_premise or other.cue(prose.SUPPOSING) or other.cue(prose.DEFINING))


def _is_congruent(reading: Reading) -> bool:
    """Whether the two sides could agree modulo something."""
    statement = reading.statement
    moduli = [*map(build.num, (2, 3, 5, 7, 11, 13)), *map(Var, sorted(free_variables(statement)))]
    return not free_variables(statement) or any(
        not trials.fails(trials.settled(replace(statement, relation=replace(statement.relation, modulus=m))))
        for m in moduli
    )
