"""The range over which a formula is meant: the one stated beside it or, where it then fails, one set earlier."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from hfcheck.documents import prose, trials
from hfcheck.documents.prose import Surroundings
from hfcheck.documents.ranges import Range, Ranges, as_condition, is_range
from hfcheck.documents.readings import Reading
from hfcheck.exact.domains import Domain
from hfcheck.fuzzer.tester import Failure
from hfcheck.language import build
from hfcheck.language.terms import Call, Condition, Statement, Var
from hfcheck.language.text import show
from hfcheck.language.traverse import free_variables, substitute, walk
from hfcheck.results import show_point

NEARBY_RANGES = 8


def choose(candidates: Iterable[Reading], ranges: Ranges, told: Statement | None) -> Reading:
    """The first reading that holds, with its range, or else the first of all. A range that the user tells is final."""
    failing: list[Reading] = []
    for reading in candidates:
        stated = ranges.stated(reading.around)
        base = reading.statement
        if told:
            reading.statement = Statement(
                base.relation, _about(told.conditions, base), told.integers & free_variables(base)
            )
        else:
            reading.statement = _under(base, stated)
        if trials.holds(reading.statement) or not (failing or trials.fails(reading.statement)):
            return reading
        failing.append(reading)
    first = failing[0]
    if told:
        first.is_at_edge = True
        return first
    names = free_variables(first.statement)
    said = [
        item for other in ranges.in_scope(first.around)[::-1] for item in ranges.of(other) if item.variables & names
    ]
    nearby = [item for item in said if item not in stated][:NEARBY_RANGES]
    for reading in failing:
        if _narrow(reading, stated, reading is first) or _borrow(reading, stated, nearby):
            return reading
    for item in (*stated, *nearby):
        option = _substituted(first.statement, [item]) if item.value else _under(first.statement, [item])
        if option != first.statement and (item in stated or (_lasts(item, first) and trials.holds_mostly(option))):
            first.doubts.append(f"it may be meant for {show(as_condition(item))}, as on line {item.part.line}")
    _exclude_edges(first, nearby)
    return first


def _lasts(item: Range, reading: Reading) -> bool:
    """Whether a value or condition may still be in force. A base case ends where the induction goes on."""
    around, origin = reading.around, item.part
    if origin.chain and origin.chain.is_case:
        return False
    between = [part for part in around.scope if origin.sentence < part.sentence <= around.part.sentence]
    if prose.INDUCTION.search(words := prose.words_of(between)) or re.search(
        r"\b(assume|suppose)\b", words, re.IGNORECASE
    ):
        return False
    theirs = Surroundings(around.parts, origin)
    is_heading = theirs.cue(prose.ASSUMING) or not any(part.ops and not is_range(part) for part in theirs.sentence)
    return bool(is_heading) or (origin.paragraph == around.part.paragraph and len(between) < prose.SENTENCE_REACH)


def _about(conditions: Iterable[Condition | None], statement: Statement) -> tuple[Condition, ...]:
    """The conditions that speak only of a statement's variables, and say more than that they are not negative."""
    names = free_variables(statement)
    vacuous = {build.compare(Var(name), ">=", 0) for name in names} | {
        build.compare(0, "<=", Var(name)) for name in names
    }
    return tuple(
        dict.fromkeys(c for c in conditions if c and c not in vacuous and names >= free_variables(c) > frozenset())
    )


def _under(statement: Statement, ranges: list[Range]) -> Statement:
    """A statement under some ranges, unless they contradict each other."""
    bounded = frozenset().union(*(item.variables for item in ranges if item.is_bound))
    integers = {item.variable or "" for item in ranges if not item.condition and not item.value}
    narrower = trials.narrowed(statement, *_about((item.condition for item in ranges), statement))
    narrower = replace(narrower, integers=(free_variables(statement) - bounded) & integers)
    return narrower if trials.trial(narrower) else statement


def _substituted(statement: Statement, values: list[Range]) -> Statement:
    """With `n = 2k` put in. A parameter of a definition stays a variable, so it gets a condition instead."""
    for item in values:
        if item.variable and item.value and item.variable in free_variables(statement) - free_variables(item.value):
            if item.variable in trials.parameters(statement):
                statement = trials.narrowed(statement, as_condition(item))
            else:
                statement = substitute(statement, {item.variable: item.value})
    conditions = tuple(filter(free_variables, statement.conditions))
    return Statement(statement.relation, conditions, statement.integers & free_variables(statement))


def _narrow(reading: Reading, stated: list[Range], may_fail: bool) -> bool:
    """Leave out the edge at which alone a statement fails, unless the author plainly put it in."""
    failure, widest = trials.trial(reading.statement), trials.weakest(reading.statement)
    if widest is None or not isinstance(failure, Failure):
        return False
    if may_fail and _is_firm(reading, stated):
        reading.is_at_edge = True
    else:
        reading.statement = widest
        reading.notes.append(f"the range was narrowed: it fails at {show_point(failure.point)}")
    return True


def _is_firm(reading: Reading, stated: list[Range]) -> bool:
    """Whether the range of a one-step claim is spelled out, and no convention is involved at its edge."""
    statement, names = reading.statement, free_variables(reading.statement)
    is_bounded = any(item.is_bound and item.variables == names and "\\in" not in item.part.ops for item in stated)
    is_plain = len(names) == len(reading.around.part.ops) == 1 and not any(item.value for item in stated)
    has_binomial = any(isinstance(node, Call) and node.name == "binomial" for node in walk(statement))
    if not (is_bounded and is_plain) or has_binomial or reading.resolver.has_dots or reading.around.role == "proof":
        return False
    return trials.trial(trials.narrowed(statement, *_natural(reading))) == trials.trial(statement)


def _natural(reading: Reading) -> list[Condition]:
    start = max((meaning.start for meaning in reading.resolver.used.values()), default=0)
    return trials.natural(reading.statement, start)


def _borrow(reading: Reading, stated: list[Range], nearby: list[Range]) -> bool:
    """Give a statement a value or a condition from the text, if it then holds."""
    names = free_variables(reading.statement)
    for option, used in _options(reading.statement, stated, nearby):
        if option != reading.statement and (found := option if trials.holds(option) else trials.weakest(option)):
            reading.statement = found
            said = [item for item in used if item.variables & names and (item.condition or item.value)]
            reading.notes += [f"with {show(as_condition(item))}, from line {item.part.line}" for item in said]
            return True
    return False


def _options(base: Statement, stated: list[Range], nearby: list[Range]) -> Iterator[tuple[Statement, list[Range]]]:
    """Only its own sentence may pin a statement to a few points: a base case far above says nothing of it."""
    own = [item for item in stated if item.value]
    for values in (own, *([item] for item in own)):
        yield _substituted(base, values), values
    general = [item for item in nearby if item.value and free_variables(item.value)]
    for values in (*([item] for item in general), general[::-1], [*general[::-1], *own]):
        yield _substituted(base, values), values
    conditions = [item for item in nearby if item.condition]
    for chosen in (*([item] for item in conditions), conditions):
        option = _under(base, chosen)
        if all(high is None for _, high in Domain(option).bounds.values()):
            yield option, chosen


def _exclude_edges(reading: Reading, nearby: list[Range]) -> None:
    """Narrow a false statement until its first counterexample is one that the author would accept."""
    bounds = _about((item.condition for item in nearby if item.is_bound), reading.statement)
    for condition in (*bounds, *_natural(reading)):
        failure, narrower = trials.trial(reading.statement), trials.narrowed(reading.statement, condition)
        is_outside = isinstance(failure, Failure) and not Domain(narrower).surely_admits(failure.point)
        if is_outside and trials.fails(narrower):
            reading.statement = narrower
