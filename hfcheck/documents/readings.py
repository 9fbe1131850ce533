"""One step of a chain as a statement: its meanings put in, under the ranges that the text around it gives."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from hfcheck.documents import trials
from hfcheck.documents.chains import COMPARISONS, CONGRUENCES, DIVISIONS
from hfcheck.documents.expressions import BRACKETS
from hfcheck.documents.flow import Side
from hfcheck.documents.glossary import Glossary
from hfcheck.documents.meanings import Resolver
from hfcheck.documents.prose import Surroundings, text_of, words_of
from hfcheck.documents.ranges import Range, Ranges, relation
from hfcheck.errors import InputError
from hfcheck.exact.domains import Domain
from hfcheck.fuzzer.tester import Failure
from hfcheck.language import build
from hfcheck.language.terms import Apply, Call, Condition, Relation, Statement, Term, Var
from hfcheck.language.text import show
from hfcheck.language.traverse import free_variables, substitute, walk

NEARBY_RANGES = 8
_ROUNDINGS = {
    "round": r"nearest|closest|round",
    "floor": r"floor|(greatest|largest) integer|integer part|integral part",
}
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


def read_step(
    around: Surroundings, first: int, last: int, glossary: Glossary, ranges: Ranges, told: Statement | None
) -> Reading:
    """The relation between two sides of a chain. Raises InputError with the reason if it is not read."""
    part = around.part
    readings = list(_literal_readings(around, first, last, glossary))
    stated = ranges.stated(around)
    for reading in readings:
        if told:
            conditions = _relevant(told.conditions, reading.statement)
            reading.statement = Statement(
                reading.statement.relation, conditions, told.integers & free_variables(reading.statement)
            )
        else:
            reading.statement = _under(reading.statement, stated)
    for reading in readings:
        if not trials.fails(reading.statement) or told:
            return reading
    names = free_variables(readings[0].statement)
    nearby = [item for other in around.scope[::-1] for item in ranges.of(other) if item.variables & names]
    nearby = [item for item in nearby if item not in stated][:NEARBY_RANGES]
    for reading in readings:
        if _adjusted(reading, stated, nearby):
            return reading
    return _within_reason(readings[0], nearby)


def _within_reason(reading: Reading, nearby: list[Range]) -> Reading:
    """Narrow a false statement until its first counterexample is one that the author would accept."""
    start = max((meaning.start for meaning in reading.resolver.used.values()), default=0)
    bounds = _relevant(tuple(item.condition for item in nearby if item.condition and item.is_bound), reading.statement)
    for condition in (*bounds, *trials.natural(reading.statement, start)):
        failure, narrower = trials.trial(reading.statement), trials.narrowed(reading.statement, condition)
        if (
            isinstance(failure, Failure)
            and not Domain(narrower).surely_admits(failure.point)
            and trials.fails(narrower)
        ):
            reading.statement = narrower
    return reading


def _literal_readings(around: Surroundings, first: int, last: int, glossary: Glossary) -> Iterator[Reading]:
    """The readings that differ in what the signs mean, the likeliest first."""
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
    brackets: list[str | None] = [None]
    if any(isinstance(node, Call) and node.name == BRACKETS for side in (left, right) for node in walk(side)):
        words = words_of(around.sentences(2, 1))
        brackets = [*(name for name, cue in _ROUNDINGS.items() if re.search(cue, words)), None]
    for modulus, doubt in _moduli(around, op):
        for function in brackets:
            resolver = replace(glossary.resolver(part), brackets=function)
            written = relation(left, op, right, modulus)
            resolved = resolver.resolve(written)
            notes = [f"square brackets are read as {function}"] if function else []
            yield Reading(around, written, Statement(resolved), resolver, [*doubts, *resolver.doubts, *doubt], notes)


def _moduli(around: Surroundings, op: str) -> list[tuple[Term | None, list[str]]]:
    """A chain's own modulus, or one from its formula or the words around it."""
    part = around.part
    assert part.chain is not None
    if op not in ("=", "\\ne", *CONGRUENCES):
        return [(None, [])]
    if part.chain.modulus:
        own = _modulus(part.read(part.chain.modulus))
        is_mixed = op not in CONGRUENCES and not CONGRUENCES.keys().isdisjoint(part.ops)
        return [(None, []), (own, [])] if is_mixed else [(own, [])]
    found: list[Term] = []
    for other in (*around.after, *around.before[::-1]):
        if other.span is part.span and other.chain and other.chain.modulus and op in CONGRUENCES:
            found.append(_modulus(other.read(other.chain.modulus)))
    words = text_of(around.sentences(1, 0) if op in CONGRUENCES else around.sentence)
    found += [
        build.num(int(m)) if m.isdigit() else Var(m[1])
        for m in _MODULUS_IN_WORDS.findall(re.sub(r"\$(\d+)\$", r"\1", words))
    ]
    guessed: list[tuple[Term | None, list[str]]] = [(modulus, ["its modulus is not certain"]) for modulus in found[:2]]
    if op in CONGRUENCES and not guessed:
        raise InputError("it is a congruence with no modulus")
    return guessed if op in CONGRUENCES else [(None, []), *guessed]


def _modulus(side: Side) -> Term:
    if side.term is None:
        raise InputError(f"cannot read its modulus: {side.problem}")
    return side.term


def _relevant(conditions: tuple[Condition, ...], statement: Statement) -> tuple[Condition, ...]:
    names = free_variables(statement)
    return tuple(dict.fromkeys(c for c in conditions if free_variables(c) and free_variables(c) <= names))


def _under(statement: Statement, ranges: list[Range]) -> Statement:
    """A statement under the ranges that speak only of its variables, unless they contradict each other."""
    names = free_variables(statement)
    conditions = _relevant(tuple(item.condition for item in ranges if item.condition), statement)
    bounded = frozenset().union(*(item.variables for item in ranges if item.is_bound))
    integers = {item.variable for item in ranges if item.variable and not item.value} & (names - bounded)
    vacuous = {build.compare(Var(name), ">=", 0) for name in names}
    narrower = Statement(
        statement.relation, (*statement.conditions, *(c for c in conditions if c not in vacuous)), frozenset(integers)
    )
    return narrower if trials.trial(narrower) else statement


def _substituted(statement: Statement, values: list[Range]) -> Statement | None:
    """With `n = 2k` put in. A parameter of a definition stays a variable, so it gets a condition instead."""
    parameters = {name for node in walk(statement) if isinstance(node, Apply) for name in node.definition.parameters}
    changed = statement
    for item in values:
        if item.variable in free_variables(changed) and item.variable and item.value:
            if item.variable in parameters:
                changed = trials.narrowed(changed, build.compare(Var(item.variable), "=", item.value))
            else:
                changed = substitute(changed, {item.variable: item.value})
    changed = replace(changed, conditions=tuple(filter(free_variables, changed.conditions)))
    return None if changed == statement else replace(changed, integers=changed.integers & free_variables(changed))


def _adjusted(reading: Reading, stated: list[Range], nearby: list[Range]) -> bool:
    """Look for the range under which a failing statement was meant, and tell whether there is one."""
    base, names = reading.statement, free_variables(reading.statement)
    own = [item for item in stated if item.value and item.variable not in free_variables(item.value)]
    if (widest := trials.weakest(base)) is not None:
        if _is_firm(reading, stated):
            reading.is_at_edge = True
            return True
        reading.statement = widest
        failure = trials.trial(base)
        assert isinstance(failure, Failure)
        point = ", ".join(f"{name} = {value}" for name, value in failure.point.items())
        reading.notes.append(f"the range was narrowed: it fails at {point}")
        return True
    general = [item for item in nearby if item.value and free_variables(item.value) - item.variables]
    options = [
        (_substituted(base, values), values)
        for values in (own, *([item] for item in own), general[::-1], *([item] for item in general))
    ]
    options += [(_under(base, [item]), [item]) for item in nearby if item.condition]
    options.append((_under(base, nearby), nearby))
    for option, used in options:
        is_thin = option and free_variables(option) and used not in (own, own[:1]) and _is_finite(option)
        if option and not is_thin and (found := option if trials.holds(option) else trials.weakest(option)):
            reading.statement = found
            reading.notes += [
                f"with {_said(item)}, from line {item.part.line}" for item in used if item.variables & names
            ]
            return True
    if own and _substituted(base, own):
        reading.doubts.append(f"it is meant for {_said(own[0])}")
    for item in nearby:
        if (option := _substituted(base, [item]) or _under(base, [item])) != base and trials.holds_mostly(option):
            reading.doubts.append(f"it holds for {_said(item)}, as on line {item.part.line}")
    return False


def _is_finite(statement: Statement) -> bool:
    return any(high is not None for _, high in Domain(statement).bounds.values())


def _said(item: Range) -> str:
    return (
        show(item.condition)
        if item.condition
        else f"{item.variable} = {show(item.value)}"
        if item.value
        else f"{item.variable} in Z"
    )


def _is_firm(reading: Reading, stated: list[Range]) -> bool:
    """Whether a failure at the edge is the author's: the range is spelled out, and no convention is involved."""
    statement, part = reading.statement, reading.around.part
    bounded = frozenset().union(*(item.variables for item in stated if item.is_bound and "\\in" not in item.part.ops))
    if reading.resolver.has_dots or len(part.ops) > 1 or not free_variables(statement) <= bounded or statement.integers:
        return False
    if reading.around.role == "proof" or any(item.value for item in stated) or len(free_variables(statement)) > 1:
        return False
    start = max((meaning.start for meaning in reading.resolver.used.values()), default=0)
    inner = trials.narrowed(statement, *trials.natural(statement, start))
    has_binomial = any(isinstance(node, Call) and node.name == "binomial" for node in walk(statement))
    return trials.trial(inner) == trials.trial(statement) and not has_binomial
