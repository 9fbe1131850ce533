"""Edits that are solved for and not tried in turn: a coefficient, a missing factor or term, a matrix entry or row.

The gap between the two sides is taken to be affine in the unknown, and solved at each typical point. Where it is not
affine the answer is wrong, and the screen then throws it out.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product

from flint import fmpq

from hfcheck.discovery.edits_sites import ASIDE, Edit, Site, over, scaled, times
from hfcheck.discovery.repairs_screen import Screen
from hfcheck.discovery.repairs_terms import Match, Recogniser, number_cost
from hfcheck.errors import UndefinedError
from hfcheck.exact import numbers
from hfcheck.exact.matrices import ExactMatrix
from hfcheck.exact.numbers import ONE, ZERO, Number
from hfcheck.language import build
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Add, Big, Const, Div, If, Matrix, Mul, Term
from hfcheck.language.traverse import Path, free_variables

SOLVING = 400  # the work of one linear system, for each unknown


class Solver:
    def __init__(self, screen: Screen, places: list[Site], work: int) -> None:
        self.screen = screen
        self._stop = screen.work + work
        self.places = [site for site in places if not site.in_index and not site.in_choice]
        self.recogniser = Recogniser(screen, places)
        self._gaps = {at: screen.gap(screen.statement.relation, at) for at in screen.typical}

    def edits(self) -> Iterator[Edit]:
        for site in self.places:
            if isinstance(site.term, Matrix):
                yield from self._entries(site.path, site.term)
        for site in self.places:
            if site.is_summand and not isinstance(site.term, If):
                yield from self._factors(site)
        for site in self.places:
            if not shape(site.term) and (isinstance(site.term, Add) or len(site.path) == 1):
                yield from self._terms(site)

    def _steps(self, probes: Sequence[dict[Path, Term]]) -> list[dict[int, Number]]:
        """For each probe, how many times its change must be made to close the gap, at each point that tells."""
        steps: list[dict[int, Number]] = [{} for _ in probes]
        if self.screen.work > self._stop:
            return steps
        relations = [Edit(0, "probe", probe).applied(self.screen.statement).relation for probe in probes]
        for at, before in self._gaps.items():
            afters = [self.screen.gap(relation, at) for relation in relations]
            if before is None or any(after is None or len(after) != len(before) for after in afters):
                continue
            columns = [[a - b for a, b in zip(before, after or (), strict=True)] for after in afters]
            self.screen.work += SOLVING * (len(columns) - 1) * len(columns)
            for found, step in zip(steps, _solved(columns, before), strict=False):
                found[at] = step
        return steps

    def _factors(self, site: Site) -> Iterator[Edit]:
        (steps,) = self._steps([{site.path: Mul((build.num(2), site.term))}])
        factors = {at: step + ONE for at, step in steps.items()}
        aside = ASIDE * (site.path == (0,))
        varies = len(set(factors.values())) > 1
        if varies and isinstance(site.parent, Big):  # such a factor is found again in front of the sum
            return
        for match in self.recogniser.matches(factors):
            if match.coefficient != ZERO:
                kind = "coefficient" if match.term == build.ONE else "factor"
                is_value = kind == "coefficient" and len(site.path) == 1 and build.literal(site.term) is not None
                cost = 1.1 if is_value else _cost(match, 1.15 + aside)  # a stated value may be wrong in any way
                yield Edit(cost, kind, {site.path: _multiple(match, times, site.term)})
        if varies and ZERO not in factors.values() and any(value * value != ONE for value in factors.values()):
            for match in self.recogniser.matches({at: numbers.reciprocal(value) for at, value in factors.items()}):
                inverse = match._replace(coefficient=numbers.reciprocal(match.coefficient))
                yield Edit(
                    _cost(match, (1.15 if isinstance(site.term, Div) else 1.45) + aside),
                    "factor",
                    {site.path: _multiple(inverse, over, site.term)},
                )

    def _terms(self, site: Site) -> Iterator[Edit]:
        (steps,) = self._steps([{site.path: Add((site.term, build.ONE))}])
        for match in self.recogniser.matches(steps):
            added = _multiple(match, times, build.ONE)
            base = 1.15 if match.term == build.ONE and isinstance(match.coefficient, fmpq) else 1.6
            yield Edit(
                _cost(match, base) + 0.03 * (site.path == (0,)), "term", {site.path: build.add(site.term, added)}
            )

    def _entries(self, path: Path, matrix: Matrix) -> Iterator[Edit]:
        height, width = len(matrix.rows), len(matrix.rows[0])
        entries = {(*path, i * width + j): matrix.rows[i][j] for i, j in product(range(height), range(width))}
        paths = list(entries)
        rows = [paths[i * width : (i + 1) * width] for i in range(height)]
        columns = [paths[j::width] for j in range(width)]
        for group in (*([one] for one in paths), *(line for line in rows + columns if len(line) > 1)):
            steps = self._steps([{place: Add((entries[place], build.ONE))} for place in group])
            wrong = {place: step for place, step in zip(group, steps, strict=True) if set(step.values()) - {ZERO}}
            changes = {place: self._entry(entries[place], step) for place, step in wrong.items()}
            known = {place: match for place, match in changes.items() if match is not None}
            if known and len(known) == len(wrong):
                cost = 1.0 + sum(0.1 + match.cost + number_cost(match.coefficient) for match in known.values())
                yield Edit(cost, "entry", {place: _multiple(match, times, build.ONE) for place, match in known.items()})

    def _entry(self, entry: Term, steps: dict[int, Number]) -> Match | None:
        if free_variables(entry) - set(self.screen.domain.variables):
            return None
        olds = {at: self.screen.value(entry, at) for at in steps}
        values = {at: old + steps[at] for at, old in olds.items() if isinstance(old, Number)}
        return next(iter(self.recogniser.matches(values)), None)


def _solved(columns: list[list[Number]], target: list[Number]) -> list[Number]:
    """The one combination of the columns that can be the target, or nothing if the columns are dependent."""
    if len(columns) == 1:
        pairs = ((slope, wanted) for slope, wanted in zip(columns[0], target, strict=True) if slope != ZERO)
        return [wanted * numbers.reciprocal(slope) for slope, wanted in islice(pairs, 1)]
    across = ExactMatrix.of(columns)
    try:
        solution = (across * across.transpose()).inverse() * (across * ExactMatrix.of([target]).transpose())
    except UndefinedError:
        return []
    return [row[0] for row in solution.rows()]


def _cost(match: Match, base: float) -> float:
    is_plain = match.term == build.ONE
    two_changes = not is_plain and match.coefficient != ONE
    return base + match.cost + number_cost(match.coefficient) + 0.15 * (not is_plain) + 0.2 * two_changes


def _multiple(match: Match, join: Callable[[Term, Term], Term], term: Term) -> Term:
    """The term joined with a match, and multiplied by its coefficient."""
    joined = term if match.term == build.ONE else join(term, match.term)
    if isinstance(match.coefficient, fmpq):
        return scaled(joined, numbers.fraction(match.coefficient))
    named = [(numbers.PHI, Const("phi")), (numbers.PSI, Const("psi"))]
    for value, name in named:
        if isinstance(ratio := match.coefficient * numbers.reciprocal(value), fmpq):
            return scaled(times(joined, name), numbers.fraction(ratio))
    ((root, ratio), *others) = numbers.parts_of(match.coefficient).items()
    if others:
        return times(joined, numbers.to_term(match.coefficient))
    if ratio.q % root == 0:
        return scaled(over(joined, build.call("sqrt", root)), numbers.fraction(ratio * root))
    return scaled(times(joined, build.call("sqrt", root)), numbers.fraction(ratio))
