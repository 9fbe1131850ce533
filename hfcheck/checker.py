"""A statement in, a verdict out: sweep, prove, fuzz."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from hfcheck.exact.evaluator import show_value
from hfcheck.exact.matrices import ExactMatrix
from hfcheck.fuzzer import search
from hfcheck.fuzzer.tester import Failure, Tester
from hfcheck.language.terms import Statement
from hfcheck.language.text import show
from hfcheck.language.traverse import free_variables
from hfcheck.limits import FULL, PER_POINT
from hfcheck.results import Result, Verdict


@dataclass(frozen=True)
class Options:
    seed: int = 0
    max_r: int = 24  # below 0, no bounded proof is tried
    timeout: float | None = 60.0  # for each claim; a hard stop only in a worker process
    jobs: int = 1
    repairs: bool = True
    certificates: bool = False
    quick: bool = False  # a small proof budget and no fuzzing, for sifting many candidates


def check_statement(statement: Statement, options: Options | None = None, lemmas: tuple[Statement, ...] = ()) -> Result:
    *_, result = verdicts(statement, options or Options(), lemmas)
    return result


def verdicts(statement: Statement, options: Options, lemmas: tuple[Statement, ...] = ()) -> Iterator[Result]:
    """Ever better verdicts; the last one is final."""
    tester = Tester(statement, PER_POINT if free_variables(statement) else FULL)
    base = Result(show(statement), Verdict.UNKNOWN, parsed=statement)
    failure = search.sweep(tester, 300, 20_000) or search.spot_check(tester, options.seed)
    if failure:
        failure, least = search.minimise(tester, failure)
        yield _refuted(base, failure, least)
    else:
        yield replace(base, verdict=Verdict.SURVIVED if tester.has_evidence else Verdict.UNKNOWN, points=tester.passed)


def _refuted(base: Result, failure: Failure, least: bool) -> Result:
    left, right = failure.left, failure.right
    entry = left.first_difference(right) if isinstance(left, ExactMatrix) and isinstance(right, ExactMatrix) else None
    return replace(
        base,
        verdict=Verdict.REFUTED,
        counterexample=failure.point,
        lhs=show_value(left),
        rhs=show_value(right),
        least=least,
        entry=entry,
    )
