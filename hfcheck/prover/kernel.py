"""The only maker of theorems: it replays a proof from the statement and has Z3 discharge its obligations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from hfcheck.language.terms import Statement
from hfcheck.prover import obligations
from hfcheck.prover.context import Ledger, Stuck
from hfcheck.prover.goals import Goal, goals_of
from hfcheck.prover.rules import Rule
from hfcheck.prover.solver import is_unsatisfiable

_SEAL = object()


@dataclass(frozen=True)
class Proof:
    """A rule, and a proof of each goal that it leaves. Anyone may build one; it shows nothing until checked."""

    rule: Rule
    parts: tuple[Proof, ...] = ()


@dataclass(frozen=True)
class Derivation:
    goal: Goal
    rule: Rule
    ledger: Ledger
    parts: tuple[Derivation, ...]


@dataclass(frozen=True)
class Theorem:
    """The statement holds wherever it is defined, with each variable in `bounds` at most its bound."""

    statement: Statement
    bounds: Mapping[str, int]
    derivations: tuple[Derivation, ...]
    obligations: tuple[str, ...]
    seal: object

    def __post_init__(self) -> None:
        if self.seal is not _SEAL:
            raise TypeError("only kernel.check makes a theorem")


@lru_cache(maxsize=5_000)
def apply(rule: Rule, goal: Goal) -> tuple[tuple[Goal, ...], Ledger]:
    """The goals that a rule leaves, without those that have no point."""
    context = goal.context()
    subgoals = rule.subgoals(goal, context)
    left = [new for new in subgoals if not context.elsewhere(new.region).is_empty()]
    return tuple(left), context.ledger


def check(statement: Statement, bounds: Mapping[str, int], proofs: Sequence[Proof]) -> Theorem:
    """Raises Stuck unless the proofs, one for each of the statement's goals, are complete and correct."""
    ledger, scripts = Ledger(), dict[str, None]()

    def replay(goals: Sequence[Goal], parts: Sequence[Proof]) -> tuple[Derivation, ...]:
        if len(goals) != len(parts):
            raise Stuck(f"{len(goals)} cases need a proof, and {len(parts)} have one")
        derivations = []
        for goal, proof in zip(goals, parts, strict=True):
            subgoals, used = apply(proof.rule, goal)
            ledger.empty_regions |= used.empty_regions
            scripts.update(dict.fromkeys(used.scripts))
            derivations.append(Derivation(goal, proof.rule, used, replay(subgoals, proof.parts)))
        return tuple(derivations)

    derivations = replay(goals_of(statement, bounds), proofs)
    if ledger.empty_regions:
        scripts[obligations.empty_regions(ledger.empty_regions)] = None
    if not all(map(is_unsatisfiable, scripts)):
        raise Stuck("Z3 did not discharge an obligation")
    return Theorem(statement, dict(bounds), derivations, tuple(scripts), _SEAL)
