"""Near neighbours of a true identity. Most are false; the ones that survive show how much more is true."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from hfcheck.discovery.edits import edits, with_twins
from hfcheck.discovery.edits_content import content, idle_parts, is_tautology
from hfcheck.discovery.edits_sites import holds_index, sites
from hfcheck.discovery.repairs_screen import Screen
from hfcheck.discovery.writing import with_tidy_indices
from hfcheck.exact.domains import Domain, linear_forms
from hfcheck.exact.evaluator import Value
from hfcheck.fuzzer.tester import Tester
from hfcheck.language.parser import prelude
from hfcheck.language.terms import Apply, Condition, Formula, Node, Num, Relation, Statement, Var
from hfcheck.language.text import show
from hfcheck.language.traverse import children, free_variables, map_children, unfold, with_children

# What each kind is called, with the kinds whose survivors say the most first.
KINDS = {
    "hypothesis": "weaker hypothesis",
    "sequence": "Lucas for Fibonacci",
    "limit": "changed limit",
    "index": "shifted index",
    "sign": "changed sign",
}
SLIGHTEST = 1.09  # edits up to this cost move an index by one, turn one sign or swap one sequence
COMPARED_POINTS = 2
WELL_BELOW_ZERO = -3  # a matrix of size r+2 happens to exist at r = -1, which extends nothing
NEW_POINTS = 12  # looked at to see whether a weaker hypothesis adds a point where the claim means something


@dataclass(frozen=True)
class Variant:
    kind: str  # a key of KINDS
    change: str
    statement: Statement


def variants(statement: Statement) -> list[Variant]:
    """Each says something that neither the statement nor an earlier variant says."""
    seen: set[Hashable] = {content(statement)}
    found = []
    for variant in (*_weakened(statement), *_all_twins(statement), *_edited(statement)):
        key = content(variant.statement)
        if key not in seen and not is_tautology(variant.statement):
            seen.add(key)
            found.append(variant)
    return sorted(found, key=lambda variant: list(KINDS).index(variant.kind))


def _edited(statement: Statement) -> Iterator[Variant]:
    screen = Screen(statement, None)

    def values(relation: Relation) -> list[Value | None]:
        return [screen.value(side, at) for at in screen.typical[:COMPARED_POINTS] for side in relation.sides]

    def has_effect(edited: Relation, kind: str) -> bool:
        """Matrices that no longer fit, or the sign of a zero, make no variant. A limit that drops a zero does."""
        defined = any(screen.holds(edited, at) is not None for at in screen.typical[:COMPARED_POINTS])
        return defined and (kind == "limit" or values(edited) != values(statement.relation))

    for edit in edits(sites(statement)):
        if edit.cost <= SLIGHTEST and edit.kind in KINDS:
            edited = edit.applied(statement)
            if idle_parts(edited) <= idle_parts(statement) and has_effect(edited.relation, edit.kind):
                parts = _difference(statement.relation, edited.relation)
                yield Variant(edit.kind, " → ".join(map(_limits if edit.kind == "limit" else show, parts)), edited)


def _limits(node: Node) -> str:
    return show(node).rpartition(", ")[2].removesuffix(")")


def _difference(before: Node, after: Node) -> tuple[Node, Node]:
    """The smallest parts that hold the whole change. An index is shown with what it indexes."""
    olds, news = children(before), children(after)
    if len(olds) != len(news) or with_children(before, news) != after:
        return before, after
    changed = [position for position, (old, new) in enumerate(zip(olds, news, strict=True)) if old != new]
    if len(changed) != 1 or holds_index(before, changed[0]):
        return before, after
    return _difference(olds[changed[0]], news[changed[0]])


def _all_twins(statement: Statement) -> Iterator[Variant]:
    def opened(node: Any) -> Any:
        """With the definitions that mention a sequence unfolded, so that the swap reaches into them."""
        if (
            isinstance(node, Apply)
            and isinstance(node.definition, Formula)
            and node.definition not in prelude().values()
        ):
            body = opened(unfold(node.definition, node.args))
            return with_tidy_indices(body) if with_twins(body) != body else node
        return map_children(node, opened)

    relation = opened(statement.relation)
    if (swapped := with_twins(relation)) != relation:
        yield Variant("sequence", "L for F throughout", replace(statement, relation=swapped))


def _weakened(statement: Statement) -> Iterator[Variant]:
    links = [link for condition in statement.conditions for link in _links(condition)]
    proposals: list[tuple[str, list[Condition], frozenset[str]]] = []
    for link in links:
        rest = [other for other in links if other != link]
        proposals.append((f"without {show(link)}", rest, statement.integers))
        match link:
            case Relation((Var() as variable, Num(bound)), (">=",)) if bound > 1:
                lower = Relation((variable, Num(bound - 1)), (">=",))
                proposals.append((f"{show(link)} → {show(lower)}", [lower, *rest], statement.integers))
    for name in sorted(free_variables(statement) - statement.integers):
        rest = [link for link in links if not any(form.slope(name) > 0 for form in linear_forms(link) or ())]
        proposals.append((f"for negative {name} too", rest, statement.integers | {name}))
    for change, conditions, integers in proposals:
        wider = Statement(statement.relation, tuple(conditions), integers)
        if free_variables(wider) == free_variables(statement) and _says_more(wider, statement):
            yield Variant("hypothesis", change, wider)


def _links(condition: Condition) -> list[Condition]:
    return [*condition.links()] if isinstance(condition, Relation) else [condition]


def _says_more(wider: Statement, statement: Statement) -> bool:
    """Whether both sides are defined at a new point, and at a negative one if a variable was let go negative."""
    tester, old, freed = Tester(wider), Domain(statement), wider.integers - statement.integers
    new = (
        point
        for point in islice(tester.domain.box(), 100 * NEW_POINTS)
        if all(point[name] <= WELL_BELOW_ZERO for name in freed)
        and not old.surely_admits(point)
        and tester.domain.surely_admits(point)
    )
    return any(tester.test(point) or tester.has_evidence for point in islice(new, NEW_POINTS))
