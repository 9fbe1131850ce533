"""Looking for a proof: trying rules in turn, splitting cases when they ask, and tracing failures back to points."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import repeat

from hfcheck.exact.evaluator import Evaluator, Point
from hfcheck.language.terms import If, Statement
from hfcheck.language.text import show
from hfcheck.language.traverse import free_variables
from hfcheck.limits import PER_POINT
from hfcheck.prover import induction, kernel, regions, rules, tactics
from hfcheck.prover.context import MAX_STEP_WORK, Context, NeedsResidue, Stuck, TooLarge, Undecided
from hfcheck.prover.goals import Goal, goals_of
from hfcheck.prover.kernel import Proof, Theorem
from hfcheck.prover.regions import variable
from hfcheck.prover.rules import Rule

STEP_WORK = 15  # the overhead of trying one rule, in the units of `Context.spend`
MAX_DEPTH = 120
MAX_INDUCTIONS = 4  # nested ones, on the way to a single case
MAX_RESIDUES = 64  # a larger modulus gets a variable for its residue
MAX_BOX = 3000  # a finite region of up to this many points is evaluated
SAMPLE_OFFSETS = ((0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 2, 3), (5, 3, 2), (11, 17, 7), (38, 33, 45), (1201, 1103, 1009))
CORNERS = 3  # the first samples, which lie where a region begins
MAX_SHOWN = 80


class Unproved(Exception):
    """`leads` are points at or near which the claim may fail. `is_false` says that a case did fail there."""

    def __init__(self, reason: str, leads: list[Point], is_false: bool = False) -> None:
        super().__init__(reason)
        self.leads, self.is_false = leads, is_false


class OutOfWork(Unproved):
    pass


@dataclass(frozen=True)
class Place:
    """What the search knows of how it came to a goal."""

    depth: int = 0
    inductions: int = 0
    is_simple: bool = False
    is_swapped: bool = False
    is_base: bool = False  # the first values of an induction, to be taken one by one
    is_step: bool = False  # the step of an induction, whose sums are due to telescope


def prove(
    statement: Statement, work: int, lemmas: Sequence[Statement] = (), bound: tuple[str, int] | None = None
) -> Theorem:
    """Raises Unproved. `work` is counted, not timed, so the outcome is the same on every machine."""
    search, bounds = _Search(work, lemmas), dict([bound] if bound else [])
    try:
        goals = goals_of(statement, bounds)
        proofs = [search.each_value(goal, bound[0]) if bound else search.solve(goal, Place()) for goal in goals]
        return kernel.check(statement, bounds, proofs)
    except Stuck as error:
        raise Unproved(str(error), []) from None
    except RecursionError:
        raise Unproved("the statement is nested too deeply", []) from None


class _Search:
    def __init__(self, work: int, lemmas: Sequence[Statement]) -> None:
        self.work, self.lemmas = work, lemmas

    def spend(self, work: int) -> None:
        self.work -= work
        if self.work < 0:
            raise OutOfWork("the search for a proof used up its budget", [])

    def each_value(self, goal: Goal, name: str) -> Proof:
        form = variable(name)
        low, high = regions.lowest(goal.region, form), regions.highest(goal.region, form)
        if low is None or high is None:
            raise Stuck(f"{name} has no least value")
        return self.use(rules.Cases(form.term(), name, low, high), goal, Place())

    def solve(self, goal: Goal, place: Place) -> Proof:
        if place.depth > MAX_DEPTH:
            raise Unproved("the case distinctions do not end", [])
        reasons: list[Exception] = []
        for rule in self._candidates(goal, place, reasons):
            try:
                return self._use_or_split(rule, goal, place)
            except rules.Disproved as error:
                raise Unproved(str(error), [error.point], True) from None
            except Stuck as error:
                reasons.append(error)
            except Unproved as error:
                if (
                    isinstance(error, OutOfWork)
                    or isinstance(rule, _FINAL)
                    or (error.is_false and _is_exact(rule, goal))
                ):
                    raise
                reasons.append(error)
        leads = [lead for error in reasons if isinstance(error, Unproved) for lead in error.leads]
        raise Unproved(_obstacle(reasons), [*leads, *_samples(goal)[:CORNERS]])

    def _candidates(self, goal: Goal, place: Place, reasons: list[Exception]) -> Iterator[Rule | Stuck]:
        """The rules worth trying, cheapest first. A tactic may also ask for a case distinction."""
        names = goal.context().names
        if place.is_base and tactics.has_entries(goal) and 0 < tactics.box_size(goal, names) <= rules.MAX_POINTS:
            yield rules.Evaluate()  # all at once, so that the matrices are built once
        yield from tactics.thinnest(goal, rules.MAX_CASES if place.is_base else 0)
        if not names or 0 < tactics.box_size(goal, names) <= (MAX_BOX if goal.used else 1):
            yield rules.Evaluate()
        if not place.is_simple:
            if tactics.is_tautology(goal):
                yield rules.Normalise()
            yield from self._proposals([tactics.whole_matrices], goal, reasons)
            yield from tactics.matrix_powers(goal, self.lemmas)
            yield rules.Simplify()
            return
        if goal.modulus is None and not (place.is_step and tactics.has_sums(goal)):
            yield rules.Normalise()
        self._test(goal)
        chosen = tactics.for_goal(goal, place.is_step, place.inductions < MAX_INDUCTIONS, not place.is_swapped)
        yield from self._proposals(chosen, goal, reasons)

    def _proposals(self, chosen: list[tactics.Tactic], goal: Goal, reasons: list[Exception]) -> Iterator[Rule | Stuck]:
        for tactic in chosen:
            context = goal.context()
            try:
                for rule in tactic(goal, context):
                    self._charge(context)
                    yield rule
            except (Undecided, NeedsResidue) as request:
                yield request
            except Stuck as error:
                reasons.append(error)
            self._charge(context)

    def _charge(self, context: Context) -> None:
        self.spend(context.ledger.work)
        context.ledger.work = 0

    def _test(self, goal: Goal) -> None:
        """A false goal is given up at once, and is a lead."""
        context = goal.context()
        points = _samples(goal)[: 5 if tactics.has_sums(goal) else None]
        with suppress(Stuck):
            for point in rules.failures(goal, points, Evaluator(PER_POINT), context):
                raise Unproved("a case of the proof is false", [point], True)
        self._charge(context)

    def _use_or_split(self, rule: Rule | Stuck, goal: Goal, place: Place) -> Proof:
        try:
            if isinstance(rule, Stuck):
                raise rule
            return self.use(rule, goal, place)
        except Undecided as request:
            if any(regions.entails(goal.region, form) for form in (request.form, request.form.opposite)):
                raise
            return self.use(rules.Split(request.form.term()), goal, place)
        except NeedsResidue as request:
            name, modulus = request.name, request.modulus
            if bounded := tactics.cases_of(goal, variable(name), modulus):
                return self.use(bounded, goal, place)
            return self.use((rules.Residues if modulus <= MAX_RESIDUES else rules.Divide)(name, modulus), goal, place)

    def use(self, rule: Rule, goal: Goal, place: Place) -> Proof:
        self.spend(STEP_WORK)
        try:
            subgoals, ledger = kernel.apply(rule, goal)
        except TooLarge:
            self.spend(MAX_STEP_WORK)
            raise
        self.spend(ledger.work)
        proofs = []
        for position, subgoal in enumerate(subgoals):
            try:
                proofs.append(self.solve(subgoal, _after(place, rule, position == len(subgoals) - 1)))
            except Unproved as error:
                error.leads = [_lift(lead, subgoal, goal) for lead in error.leads[:8]]
                raise
        return Proof(rule, tuple(proofs))


_FINAL = (rules.Simplify, rules.Cases, rules.Residues)  # nothing else is tried once one of these has applied


def _is_exact(rule: Rule | Stuck, goal: Goal) -> bool:
    """Whether a false case means that the goal is false."""
    guesses = rules.ClearDenominators | rules.Multiple | induction.MatrixPower | rules.Telescope | rules.Rewrite
    return not isinstance(rule, guesses) and not goal.conditions


def _after(place: Place, rule: Rule, is_last: bool) -> Place:
    is_step = (isinstance(rule, induction.Induction) and is_last) or (
        place.is_step and isinstance(rule, rules.Simplify | rules.Split)
    )
    return Place(
        depth=place.depth + 1,
        inductions=0 if isinstance(rule, rules.Cases) else place.inductions + isinstance(rule, induction.Induction),
        is_swapped=place.is_swapped or isinstance(rule, rules.Swap),
        is_simple=isinstance(rule, rules.Simplify),
        is_base=isinstance(rule, induction.Recurrent | induction.Induction) and not is_step,
        is_step=is_step,
    )


def _samples(goal: Goal) -> list[Point]:
    names = sorted(goal.context().names)
    points = [regions.sample(goal.region, names, offsets * len(names), {}) for offsets in SAMPLE_OFFSETS]
    return [point for point in points if regions.contains(goal.region, point)]


def _lift(point: Point, subgoal: Goal, goal: Goal) -> Point:
    """The point of a goal that corresponds to one of its subgoal."""
    names = sorted(goal.context().names)
    own = sorted(subgoal.context().names.union(*(form.names for _, form in subgoal.origin)))
    point = regions.sample(subgoal.region, own, repeat(0), point)
    known = point | {name: form.at(point) for name, form in subgoal.origin}
    return regions.sample(goal.region, names, repeat(0), {name: known[name] for name in names if name in known})


def _obstacle(reasons: list[Exception]) -> str:
    """The most telling of the reasons for which the rules failed."""
    for error in reasons:
        if isinstance(error, Unproved) and not error.is_false:
            return str(error)
    for error in reasons:
        if isinstance(error, rules.NotZero) and error.opaque:
            part = min(error.opaque, key=lambda term: not free_variables(term))
            verb, text = ("settles", show(part.condition)) if isinstance(part, If) else ("removes", show(part))
            return f"no rule {verb} {text if len(text) <= MAX_SHOWN else text[:MAX_SHOWN] + '...'}"
    return next((str(error) for error in reversed(reasons) if isinstance(error, Stuck)), "no rule applies")
