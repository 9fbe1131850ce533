"""The statements near a false one that pass the screen, each with the cost of its edit."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from hfcheck.discovery.edits import edits
from hfcheck.discovery.edits_content import idle_parts, is_tautology
from hfcheck.discovery.edits_sites import Edit, Site, sites
from hfcheck.discovery.repairs_conditions import narrowed
from hfcheck.discovery.repairs_screen import Screen
from hfcheck.discovery.repairs_solving import Solver
from hfcheck.discovery.repairs_summands import summand_edits
from hfcheck.exact.numbers import ZERO, Number
from hfcheck.language.shapes import ShapeError
from hfcheck.language.terms import Relation, Statement, Term
from hfcheck.language.text import show
from hfcheck.language.traverse import free_variables

MARGIN = 0.6  # a repair that costs this much more than the best is a coincidence, and is not offered
MAX_COST = 2.8  # two slips; anything further away is another statement
SIMPLE = 1.35  # edits up to this cost are tried before anything is solved for
# The work allowed for each stage, in the screen's units. Together they come to about half a second.
SIMPLE_WORK, SOLVING_WORK, OTHER_WORK, SUMMAND_WORK, PAIR_WORK = 150_000, 150_000, 80_000, 120_000, 50_000
IDLE = 1.0  # extra cost of an edit that leaves something that nobody would write
UNDEFINED = 0.4  # and of one that leaves the claim undefined where it was not
LENGTH = 0.02  # for each character gained: of two repairs, the shorter statement is the likelier one
LOSING_VARIABLE = 0.7  # and of one after which the claim no longer mentions a variable

_OTHER_OPS = {"<": ("<=", ">"), "<=": (">=",), ">": (">=", "<"), ">=": ("<=",), "!=": ("=",)}


class Candidate(NamedTuple):
    cost: float
    statement: Statement


class Search:
    def __init__(self, screen: Screen) -> None:
        self.screen = screen
        self.statement = screen.statement
        self.found: list[Candidate] = []
        self._tried: dict[Relation, Edit] = {}

    def run(self) -> list[Candidate]:
        self.found += [Candidate(*pair) for pair in narrowed(self.screen)]
        if set(self.statement.relation.ops) == {"="}:
            self._equation(sites(self.statement))
        else:  # almost any change to a side of an inequality would make it true, and say nothing
            self._other_relations()
        return [candidate for candidate in self.found if self._is_near(candidate.cost)]

    def _equation(self, places: list[Site]) -> None:
        every = edits(places)
        self._try((edit for edit in every if edit.cost <= SIMPLE), SIMPLE_WORK)
        if self.statement.relation.modulus is None:
            self._try(Solver(self.screen, places, SOLVING_WORK).edits(), SOLVING_WORK)
        self._try((edit for edit in every if edit.cost > SIMPLE), OTHER_WORK)
        if not self._has_cheaper(1.2) and self.statement.relation.modulus is None:
            self._try(summand_edits(self.screen, places, SUMMAND_WORK), SUMMAND_WORK)
        if not self._has_cheaper(2.0) and self.statement.relation.modulus is None:
            self._try(self._pairs(), PAIR_WORK)

    def _other_relations(self) -> None:
        relation = self.statement.relation
        for position, op in enumerate(relation.ops):
            for cost, other in enumerate(_OTHER_OPS.get(op, ())):
                changed = replace(relation, ops=(*relation.ops[:position], other, *relation.ops[position + 1 :]))
                if self.screen.passes(changed):
                    self._keep(1.0 + cost / 2, replace(self.statement, relation=changed))

    def _has_cheaper(self, cost: float) -> bool:
        return any(candidate.cost < cost for candidate in self.found)

    def _is_near(self, cost: float) -> bool:
        return cost <= MAX_COST and not self._has_cheaper(cost - MARGIN)

    def _try(self, proposed: Iterable[Edit], work: int) -> None:
        stop = self.screen.work + work
        for edit in proposed:
            with suppress(ShapeError):
                edited = edit.applied(self.statement) if self._is_near(edit.cost) else None
                if edited and self._is_new(edited, edit) and self.screen.passes(edited.relation):
                    self._keep(edit.cost, edited)
            if self.screen.work > stop:
                break

    def _is_new(self, edited: Statement, edit: Edit) -> bool:
        if edited.relation in self._tried and self._tried[edited.relation].cost <= edit.cost:
            return False
        self._tried[edited.relation] = edit
        return free_variables(edited) <= free_variables(self.statement)

    def _keep(self, cost: float, edited: Statement) -> None:
        if not is_tautology(edited) and not self._has_vanished(edited.relation):
            cost += IDLE * (idle_parts(edited) > idle_parts(self.statement))
            cost += UNDEFINED * self.screen.loses_points(edited.relation)
            cost += LENGTH * max(-6, min(6, len(show(edited)) - len(show(self.statement))))
            cost += LOSING_VARIABLE * (free_variables(edited.relation) != free_variables(self.statement.relation))
            self.found.append(Candidate(cost, edited))

    def _has_vanished(self, relation: Relation) -> bool:
        """Whether an edit has reduced the claim to 0 = 0, say by emptying a sum."""

        def is_zero(side: Term) -> bool:
            return all(self.screen.value(side, at) in (ZERO, None) for at in self.screen.typical)

        return all(map(is_zero, relation.sides)) and not any(map(is_zero, self.statement.relation.sides))

    def _pairs(self) -> Iterator[Edit]:
        """Two edits in different terms, whose effects on the gap add up. Their values are known by now."""
        at = self.screen.failing[0]
        before = self.screen.gap(self.statement.relation, at)
        if before is None:
            return
        effects: dict[tuple[Number, ...], list[Edit]] = defaultdict(list)
        stop = self.screen.work + PAIR_WORK // 2
        for relation, edit in list(self._tried.items()):
            after = self.screen.gap(relation, at) if edit.cost <= SIMPLE and self.screen.work < stop else None
            if after is not None and len(after) == len(before) and after != before:
                effects[tuple(a - b for a, b in zip(before, after, strict=True))].append(edit)
        pairs = [
            Edit(first.cost + second.cost, "two edits", {**first.changes, **second.changes})
            for effect, firsts in effects.items()
            for second in effects.get(tuple(b - a for a, b in zip(effect, before, strict=True)), ())[:6]
            for first in firsts[:6]
            if min(first.changes) < min(second.changes) and _are_apart(first, second)
        ]
        yield from sorted(pairs, key=lambda edit: edit.cost)


def _are_apart(first: Edit, second: Edit) -> bool:
    return not any(a[: len(b)] == b[: len(a)] for a in first.changes for b in second.changes)
