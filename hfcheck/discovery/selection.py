"""From everything that the free search proved to the list that it shows: pruned, marked and ranked."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

from hfcheck import catalogue
from hfcheck.discovery.finds import Find
from hfcheck.discovery.forms.vocabulary import as_series, is_generation, own_series
from hfcheck.discovery.pruning import Known, is_comparable
from hfcheck.discovery.writing import size
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS, SEQUENCES
from hfcheck.language.parser import parse_statement
from hfcheck.language.terms import Big, Recurrence, Statement
from hfcheck.language.text import recurrence_sides, show
from hfcheck.language.traverse import definitions_used, free_variables, walk

MAX_SPECIAL_CASES = 3

# The rank is a length in symbols, less these rewards and plus these penalties.
EVERY_R_REWARD = 10
VARIABLE_REWARD = 6  # for each variable after the first
OTHER_SEQUENCE_PENALTY = 5  # for being about something other than F, L and their generations
FORMAL_PENALTY = 26  # for being about generations alone, and twice that without even a sum
FAMILY_PENALTY = 0.6  # for each find of the same family above it
TWIN_PENALTY = 14  # for each find above it with the same left side in other sequences


def selected(finds: Iterable[Find]) -> list[Find]:
    """The same list for the same finds, in whatever order they come."""
    unique = sorted({find.parsed: find for find in finds}.values(), key=_generality)
    return _ranked(_marked(_pruned(unique)))


def _generality(find: Find) -> tuple[int, bool, int, str]:
    return -_breadth(find.parsed), not find.every_r, size(find.parsed), find.statement


def _definitions(finds: Sequence[Find]) -> list[Statement]:
    """What is true by definition, and so neither worth listing nor counted as a step."""
    texts = ["binomial(n,m) = binomial(n-1,m) + binomial(n-1,m-1)"]
    for name, (rule, _) in SEQUENCES.items():
        texts.append(f"{name}(n) = " + " + ".join(f"{c}*{name}(n-{lag})" for lag, c in enumerate(rule, 1)))
    for name in GENERATIONS:
        texts += [f"{name}(n,r) = {name}(n-1,r) + {name}(n,r-1)", f"sum({name}(k,r), k=0..n) = {name}(n,r+1)"]
    own = [used for used in definitions_used(*(find.parsed for find in finds)) if isinstance(used, Recurrence)]
    rules = [recurrence_sides(definition)[0] for definition in own]
    return [*map(parse_statement, texts), *(Statement(build.compare(left, "=", right)) for left, right in rules)]


def _pruned(finds: Sequence[Find]) -> list[Find]:
    """Each find that does not follow from others, with its special cases under it."""
    cases = {find.parsed: list(find.special_cases) for find in finds}
    lifted = {case for find in finds for case in find.special_cases}
    kept = [find for find in finds if find.parsed not in lifted]
    kept = _independent(kept, Known(_definitions(finds)), cases, depth=2)
    # A special case may have come first by being shorter, so the list is read once more from its end.
    kept = _independent(kept[::-1], Known(), cases, depth=1)[::-1]
    shown = {find.parsed for find in kept}
    result = []
    for find in kept:  # several expansions have the same first cases
        fresh = [case for case in dict.fromkeys(cases[find.parsed]) if case not in shown]
        shown.update(fresh)
        result.append(replace(find, special_cases=_simplest(fresh)))
    return result


def _independent(
    finds: Sequence[Find], known: Known, cases: dict[Statement, list[Statement]], depth: int
) -> list[Find]:
    kept = []
    for find in finds:
        sources = known.sources(find.parsed, depth)
        if sources is None:
            known.add(find.parsed)
            kept.append(find)
        elif len(sources) == 1 and sources[0] in cases and _breadth(sources[0]) > _breadth(find.parsed):
            cases[sources[0]].append(find.parsed)
    return kept


def _breadth(statement: Statement) -> int:
    return len(free_variables(statement))


def _simplest(cases: list[Statement]) -> tuple[Statement, ...]:
    """Those with the shortest right sides, since that is what a special case is remembered for."""
    return tuple(sorted(cases, key=lambda case: (size(case.relation.sides[1]), size(case)))[:MAX_SPECIAL_CASES])


def _marked(finds: Sequence[Find]) -> list[Find]:
    known, titles = _catalogue()

    def name(find: Find) -> str | None:
        names = dict.fromkeys(titles[source] for source in known.sources(find.parsed) or () if source in titles)
        return " and ".join(names) or None

    return [replace(find, catalogue=name(find)) for find in finds]


@cache
def _catalogue() -> tuple[Known, dict[Statement, str]]:
    known = Known(_definitions([]))
    titles: dict[Statement, str] = {}
    for source, suffix in (("classics", ""), ("paper", " of the paper")):
        for entry in catalogue.entries(source):
            statement = entry.claim.statement
            if statement and entry.claim.expect != "refuted" and is_comparable(statement):
                known.add(statement)
                title = (
                    entry.title[0].lower() + entry.title[1:] if entry.title.startswith(("The ", "A ")) else entry.title
                )
                titles.setdefault(statement, title + suffix)
    return known, titles


def _ranked(finds: Sequence[Find]) -> list[Find]:
    """Short and general first, but with the families and the sequences taking turns."""
    waiting = {find: (_score(find), _skeleton(find)) for find in finds}
    above: Counter[object] = Counter()
    ranked = []
    while waiting:
        best = min(
            waiting,
            key=lambda find: (
                waiting[find][0] + FAMILY_PENALTY * above[find.family] + TWIN_PENALTY * above[waiting[find][1]]
            ),
        )
        above.update([best.family, waiting.pop(best)[1]])
        ranked.append(best)
    return ranked


def _score(find: Find) -> float:
    """The right side counts in full and the left in part: a short answer to a long question is the surprise."""
    left, right = sorted(map(size, find.parsed.relation.sides), reverse=True)
    names = {series.name for side in find.parsed.relation.sides for series in own_series(side)}
    score = right + 0.3 * left + sum(map(size, find.parsed.conditions))
    score += OTHER_SEQUENCE_PENALTY * bool(names - set(GENERATIONS.values()))
    score += (
        FORMAL_PENALTY
        * _is_formal(find.parsed)
        * (1 if any(isinstance(part, Big) for part in walk(find.parsed)) else 2)
    )
    return score - EVERY_R_REWARD * find.every_r - VARIABLE_REWARD * (_breadth(find.parsed) - 1)


def _is_formal(statement: Statement) -> bool:
    """Whether it is about generations alone, and so true of any table of partial sums or plain by linearity."""
    sides = [[part for part in walk(side) if as_series(part)] for side in statement.relation.sides]
    return all(side and all(map(is_generation, side)) for side in sides)


def _skeleton(find: Find) -> str:
    """Its sum, or else its left side, without the names of sequences, signs and numbers."""
    main = next((part for part in walk(find.parsed) if isinstance(part, Big)), find.parsed.relation.sides[0])
    return re.sub(r"\(-1\)\^k\*|[-+*\d ]|\w+(?=\()", "", show(main))
