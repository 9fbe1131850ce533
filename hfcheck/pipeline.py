"""Claims in, results out: each checked and, if refuted, repaired, in worker processes under a hard timeout."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from hfcheck.checker import Options, verdicts
from hfcheck.discovery.repairs import repairs
from hfcheck.language.claims import Claim
from hfcheck.language.text import show
from hfcheck.results import Result, Verdict
from hfcheck.workers import Outcome, run_tasks


def check_claim(claim: Claim, options: Options) -> Result:
    """In this process, and so without a hard timeout."""
    *_, result = _results(options, claim)
    return result


def check_claims(claims: Iterable[Claim], options: Options) -> Iterator[Result]:
    """A result for each claim, in order."""
    return map(_settle, run_tasks(partial(_results, options), claims, options.jobs, options.timeout))


def _results(options: Options, claim: Claim) -> Iterator[Result]:
    start = time.perf_counter()
    if claim.statement is None:
        yield _placed(Result(claim.source, Verdict.ERROR, "reading", reason=claim.error), claim, 0.0)
        return
    for result in verdicts(claim.statement, options, claim.lemmas):
        yield _placed(result, claim, time.perf_counter() - start)
    if result.verdict is Verdict.REFUTED and options.repairs:
        found = tuple(repairs(claim.statement, options, result.counterexample, claim.lemmas))
        result = replace(result, repairs=[*map(show, found)], parsed_repairs=found)
        yield _placed(result, claim, time.perf_counter() - start)


def _placed(result: Result, claim: Claim, seconds: float) -> Result:
    return replace(result, name=claim.name, file=claim.file, line=claim.line, end_line=claim.end_line, seconds=seconds)


def _settle(outcome: Outcome[Claim, Result]) -> Result:
    """What is known of a claim whose worker may have been stopped."""
    claim, result = outcome.item, outcome.answer
    if result is None:
        text = claim.source if claim.statement is None else show(claim.statement)
        result = Result(text, Verdict.UNKNOWN, "none", parsed=claim.statement)
    if outcome.problem is None:
        return result
    if result.verdict is Verdict.REFUTED:
        result = replace(result, notes=[*result.notes, f"the search was cut short: {outcome.problem}"])
    else:
        result = replace(result, reason=outcome.problem)
    return _placed(result, claim, outcome.seconds)
