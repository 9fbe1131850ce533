"""A statement in, a verdict out: sweep, prove, fuzz."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from hfcheck.exact.domains import norm
from hfcheck.exact.evaluator import Point, show_value
from hfcheck.exact.matrices import ExactMatrix
from hfcheck.fuzzer import search
from hfcheck.fuzzer.tester import Failure, Tester
from hfcheck.language.names import GENERATIONS
from hfcheck.language.terms import Call, Statement, Tabulated
from hfcheck.language.text import show
from hfcheck.language.traverse import free_variables, walk
from hfcheck.limits import FULL, PER_POINT
from hfcheck.prover import explanation
from hfcheck.prover.definitions import written_out
from hfcheck.prover.kernel import Theorem
from hfcheck.prover.search import OutOfWork, Unproved, prove
from hfcheck.results import Result, Verdict, show_point

# Budgets are counts of work, not seconds, so that a verdict is the same on every machine.
SHORT_SWEEP = (20, 1_500)  # points, and terms of sums
LONG_SWEEP = (1_500, 150_000)
QUICK_PROOF = 25_000
FULL_PROOF = 300_000  # about ten seconds
FALLBACK_BOUND = 8  # for a bounded proof that is too costly up to --max-r
LEAD_RADIUS = 8  # a failed induction step lies up to its order before the counterexample
FAR_LEADS = 4  # leads that are tested under the limits of `eval`


@dataclass(frozen=True)
class Options:
    seed: int = 0
    max_r: int = 24  # below 0, no bounded proof is tried
    timeout: float | None = 60.0  # for each claim; a hard stop only in a worker process
    jobs: int = 1
    repairs: bool = True
    certificates: bool = False
    quick: bool = False  # a small proof budget, no fuzzing and no explanation, for sifting many candidates


def check_statement(statement: Statement, options: Options | None = None, lemmas: tuple[Statement, ...] = ()) -> Result:
    *_, result = verdicts(statement, options or Options(), lemmas)
    return result


def verdicts(statement: Statement, options: Options, lemmas: tuple[Statement, ...] = ()) -> Iterator[Result]:
    """Ever better verdicts, in case time runs out; the last one is final."""
    is_constant = not free_variables(statement)
    tester = Tester(statement, FULL if is_constant else PER_POINT)
    failure = search.sweep(tester, *SHORT_SWEEP)
    if not failure and not tester.has_evidence:
        failure = search.sweep(tester, *LONG_SWEEP)
    if failure:
        yield _refuted(tester, failure, search.is_least(tester, failure), "small cases")
        return
    yield _tested(tester, "the search for a proof did not finish")
    if is_constant and not tester.has_evidence:
        return
    work = QUICK_PROOF if options.quick else FULL_PROOF
    try:
        theorem = prove(statement, work, lemmas)
    except Unproved as obstacle:
        yield from _unproved(tester, obstacle, options, lemmas)
        return
    if failure := search.spot_check(tester, options.seed):
        clash = "hfcheck had also found a proof: this is a bug in hfcheck, please report it"
        yield replace(_refuted(tester, *search.minimise(tester, failure), "spot check"), notes=[clash])
    else:
        yield _proved(tester, theorem, options)


def _unproved(tester: Tester, obstacle: Unproved, options: Options, lemmas: tuple[Statement, ...]) -> Iterator[Result]:
    yield _tested(tester, str(obstacle))
    for method, failure in _attempts(tester, obstacle.leads, options):
        if failure:
            yield _refuted(tester, failure, False, method)
            if not options.quick:
                yield _refuted(tester, *search.minimise(tester, failure), method)
            return
    result = _tested(tester, str(obstacle))
    if far := _too_far(tester, obstacle.leads):
        patient = Tester(tester.statement, FULL)
        if not options.quick and (failure := search.first_failure(patient, far[:FAR_LEADS])):
            yield _refuted(tester, failure, False, "a failed proof")
            yield _refuted(tester, search.descend(patient, failure), False, "a failed proof")
            return
        result = replace(result, notes=[f"the proof failed near {show_point(far[0])}, which is too large to test"])
    yield result
    yield from _bounded(tester, str(obstacle), options, lemmas)


def _bounded(tester: Tester, obstacle: str, options: Options, lemmas: tuple[Statement, ...]) -> Iterator[Result]:
    name = _generation_variable(tester.statement)
    for bound in dict.fromkeys((options.max_r, min(options.max_r, FALLBACK_BOUND))):
        lowest = tester.domain.bounds[name][0] if name else None
        if name is None or lowest is None or bound < max(lowest, 0) or not tester.has_evidence:
            return
        try:
            theorem = prove(tester.statement, QUICK_PROOF if options.quick else FULL_PROOF, lemmas, (name, bound))
        except OutOfWork:
            continue
        except Unproved as failed:
            if failure := search.first_failure(tester, _around(_completed(tester, failed.leads))):
                yield _refuted(tester, *search.minimise(tester, failure), "a failed proof")
            return
        proved = _proved(tester, theorem, options)
        yield replace(proved, verdict=Verdict.BOUNDED, bound=bound, bounded_variable=name, reason=obstacle)
        return


def _attempts(tester: Tester, leads: list[Point], options: Options) -> Iterator[tuple[str, Failure | None]]:
    leads = _completed(tester, leads)
    yield "a failed proof", search.first_failure(tester, _around(leads))
    if options.quick:
        yield "spot check", search.spot_check(tester, options.seed)
        return
    yield "small cases", search.sweep(tester, *LONG_SWEEP)
    yield "the statement's constants", search.first_failure(tester, search.around_constants(tester))
    yield "fuzzing", search.fuzz(tester, options.seed)


def _too_far(tester: Tester, leads: list[Point]) -> list[Point]:
    return sorted((lead for lead in _completed(tester, leads) if lead in tester.too_costly), key=norm)


def _completed(tester: Tester, leads: list[Point]) -> list[Point]:
    return [{name: lead.get(name, tester.domain.nearest(name)) for name in tester.domain.variables} for lead in leads]


def _around(leads: list[Point]) -> Iterator[Point]:
    yield from leads
    for step in range(1, LEAD_RADIUS + 1):
        for lead in leads[:FAR_LEADS]:
            yield from ({**lead, name: value + way * step} for name, value in lead.items() for way in (1, -1))


def _generation_variable(statement: Statement) -> str | None:
    """r, or else the one variable that sets a generation or the size of a matrix, if others are left to prove."""
    names = free_variables(statement)
    if "r" in names:
        return "r"
    found: set[str] = set()
    for node in walk(written_out(statement)):
        if isinstance(node, Tabulated) or (isinstance(node, Call) and node.name in GENERATIONS):
            found |= names & free_variables(node.height if isinstance(node, Tabulated) else node.args[1])
    return found.pop() if len(found) == 1 and len(names) > 1 else None


def _base(tester: Tester, verdict: Verdict, method: str) -> Result:
    statement = tester.statement
    return Result(
        show(statement), verdict, method, points=tester.passed, undefined=tester.undefined[:], parsed=statement
    )


def _tested(tester: Tester, obstacle: str) -> Result:
    if tester.has_evidence:
        limited = [f"some points were not tested: {tester.why_too_costly}"] if tester.too_costly else []
        return replace(_base(tester, Verdict.SURVIVED, "testing"), reason=obstacle, notes=limited)
    if tester.why_too_costly:
        return replace(_base(tester, Verdict.UNKNOWN, "none"), reason=tester.why_too_costly, over_limit=True)
    reason = f"undefined wherever it was tried: {tester.why_undefined}"
    return replace(
        _base(tester, Verdict.UNKNOWN, "none"),
        reason=reason if tester.admissible else "no point was found that meets its conditions",
    )


def _proved(tester: Tester, theorem: Theorem, options: Options) -> Result:
    """A claim about no point at all has a proof, but calling it proved would mislead."""
    if not tester.has_evidence and not tester.too_costly:
        return _tested(tester, "")
    result = _base(tester, Verdict.PROVED, explanation.method(theorem))
    if not options.quick:
        result = replace(result, proof=explanation.explain(theorem))
    if not options.certificates:
        return result
    from hfcheck.prover import certificates

    try:
        return replace(result, certificate=certificates.write(theorem))
    except certificates.BadCertificate as error:
        return replace(result, notes=[f"no certificate could be written: {error}"])


def _refuted(tester: Tester, failure: Failure, least: bool, method: str) -> Result:
    left, right, links = failure.left, failure.right, tester.statement.relation.links()
    result = replace(
        _base(tester, Verdict.REFUTED, method),
        counterexample=failure.point,
        lhs=show_value(left),
        rhs=show_value(right),
        least=least,
        link=show(links[failure.link]) if len(links) > 1 else None,
    )
    if isinstance(left, ExactMatrix) and isinstance(right, ExactMatrix) and (entry := left.first_difference(right)):
        return replace(result, entry=entry, entry_values=(show_value(left[entry]), show_value(right[entry])))
    return result
