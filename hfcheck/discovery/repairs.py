"""The nearest statements to a refuted one that the checker accepts.

Candidates come from small edits and are screened at a few points; the cheapest survivors go to the checker. Every stage
is bounded by work and not by a clock, so that the same claim always gets the same repairs.
"""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from itertools import islice

from hfcheck.checker import Options, check_statement
from hfcheck.discovery.edits_content import content, is_tautology
from hfcheck.discovery.edits_sites import sum_of, summands
from hfcheck.discovery.repairs_screen import Screen
from hfcheck.discovery.repairs_search import Search
from hfcheck.errors import LimitError
from hfcheck.exact.evaluator import Point
from hfcheck.fuzzer import search
from hfcheck.fuzzer.tester import Tester
from hfcheck.language import build
from hfcheck.language.polynomials import polynomial
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Statement
from hfcheck.language.text import show
from hfcheck.language.traverse import walk
from hfcheck.results import Verdict

MAX_REPAIRS = 3
MAX_CHECKS = 5
MAX_UNPROVED = 2  # a failed proof uses up its whole budget
FURTHER_SWEEP = (200, 4_000)  # points and terms of sums, for a repair that has no proof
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

    def best(candidates: Iterable[Statement]) -> list[Statement]:
        return list(islice(_accepted(candidates, quick, lemmas, screen.fails_early), MAX_REPAIRS))

    return best(_distinct(screen)) or best(_with_error(statement, quick))


def _accepted(
    candidates: Iterable[Statement], options: Options, lemmas: tuple[Statement, ...], trusts_tests: bool
) -> Iterator[Statement]:
    """Tests alone are trusted only if they could tell the original claim from a true one."""
    unproved = 0
    for candidate in islice(candidates, MAX_CHECKS):
        verdict = check_statement(candidate, options, lemmas).verdict
        if verdict is Verdict.PROVED:
            yield candidate
        elif verdict is Verdict.SURVIVED:
            if trusts_tests and not search.sweep(Tester(candidate), *FURTHER_SWEEP):
                yield candidate
            if (unproved := unproved + 1) == MAX_UNPROVED:
                return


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
    try:
        errors = closed_forms(build.sub(left, right), statement.conditions, statement.integers, options, limit=1)
    except LimitError:
        return
    for error in errors:
        added = sum_of([*summands(right), *summands(error)])
        collected = polynomial(added).coefficients
        cancels = not polynomial(right).coefficients.keys() <= collected.keys()
        mended = replace(statement, relation=build.compare(left, "=", written(collected) if cancels else added))
        if not is_tautology(mended):
            yield mended
