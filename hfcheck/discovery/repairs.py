"""The nearest statements to a refuted one that the checker accepts.

Candidates come from small edits and are screened at a few points; the cheapest survivors go to the checker. Every stage
is bounded by work and not by a clock, so that the same claim always gets the same repairs.
"""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import islice

from hfcheck.checker import Options, check_statement
from hfcheck.discovery.edits_content import content, is_tautology
from hfcheck.discovery.edits_sites import sum_of, summands
from hfcheck.discovery.repairs_screen import Screen
from hfcheck.discovery.repairs_search import Search
from hfcheck.exact.evaluator import Point
from hfcheck.language import build
from hfcheck.language.polynomials import polynomial
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Statement
from hfcheck.language.text import show
from hfcheck.language.traverse import walk
from hfcheck.results import Verdict

MAX_REPAIRS = 3
MAX_CHECKS = 5
MAX_NODES = 1_500  # listing the edits of a longer statement would alone take the time allowed


def repairs(
    statement: Statement,
    options: Options,
    counterexample: Point | None = None,
    lemmas: tuple[Statement, ...] = (),
) -> list[Statement]:
    """Up to three repairs, smallest edit first. Failing those, the claim with the closed form of its error added."""
    if next(islice(walk(statement), MAX_NODES, None), None):
        return []
    screen = Screen(statement, counterexample)
    if not screen.failing:
        return []
    quick = replace(options, quick=True, max_r=-1, certificates=False)
    # Surviving a test is evidence only if the test could tell the original from a true statement.
    accepted = {Verdict.PROVED, *([Verdict.SURVIVED] if screen.fails_early else [])}

    def best(candidates: Iterator[Statement]) -> list[Statement]:
        checked = (each for each in candidates if check_statement(each, quick, lemmas).verdict in accepted)
        return list(islice(checked, MAX_REPAIRS))

    return best(islice(_distinct(screen), MAX_CHECKS)) or best(_with_error(statement, quick))


def _distinct(screen: Screen) -> Iterator[Statement]:
    seen: set[Hashable] = set()
    for _, candidate in sorted(
        Search(screen).run(), key=lambda found: (round(found.cost, 3), len(show(found.statement)))
    ):
        if (key := content(candidate)) not in seen:
            seen.add(key)
            yield candidate


def _with_error(statement: Statement, options: Options) -> Iterator[Statement]:
    """The claim with the closed form of left minus right added to its right side."""
    from hfcheck.discovery.closed_forms import closed_forms  # slow to import, and seldom needed
    from hfcheck.discovery.writing import written

    relation = statement.relation
    if relation.ops != ("=",) or relation.modulus or shape(relation.sides[0]):
        return
    left, right = relation.sides
    for error in closed_forms(build.sub(left, right), statement.conditions, statement.integers, options, limit=1):
        added = sum_of([*summands(right), *summands(error)])
        collected = polynomial(added).coefficients
        cancels = not polynomial(right).coefficients.keys() <= collected.keys()
        mended = replace(statement, relation=build.compare(left, "=", written(collected) if cancels else added))
        if not is_tautology(mended):
            yield mended
