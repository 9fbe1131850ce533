"""Walking and rebuilding terms, with bound variables respected."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import count
from typing import Any, TypeVar, cast

from hfcheck.language.terms import (
    Add,
    And,
    Apply,
    Big,
    Call,
    Definition,
    Div,
    Entry,
    Formula,
    If,
    Limit,
    Matrix,
    Mul,
    Neg,
    Node,
    Not,
    Or,
    Pow,
    Relation,
    Statement,
    Tabulated,
    Term,
    Var,
)

N = TypeVar("N", bound=Node)
Path = tuple[int, ...]

# For each kind of node: its children, and the same node around new ones. A binder's body comes first.
_Layout = tuple[Callable[[Any], tuple[Node, ...]], Callable[[Any, Any], Node]]
_LAYOUTS: dict[type, _Layout] = {
    Neg: (lambda t: (t.operand,), lambda t, c: Neg(*c)),
    Not: (lambda t: (t.operand,), lambda t, c: Not(*c)),
    Add: (lambda t: t.terms, lambda t, c: Add(c)),
    Mul: (lambda t: t.factors, lambda t, c: Mul(c)),
    And: (lambda t: t.parts, lambda t, c: And(c)),
    Or: (lambda t: t.parts, lambda t, c: Or(c)),
    Div: (lambda t: (t.numerator, t.denominator), lambda t, c: Div(*c)),
    Pow: (lambda t: (t.base, t.exponent), lambda t, c: Pow(*c)),
    Call: (lambda t: t.args, lambda t, c: Call(t.name, c)),
    Apply: (lambda t: t.args, lambda t, c: Apply(t.definition, c)),
    Big: (lambda t: (t.body, t.low, t.high), lambda t, c: Big(t.op, c[0], t.var, c[1], c[2])),
    Limit: (lambda t: (t.body,), lambda t, c: Limit(c[0], t.var)),
    If: (lambda t: (t.condition, t.then, t.otherwise), lambda t, c: If(*c)),
    Entry: (lambda t: (t.matrix, t.row, t.column), lambda t, c: Entry(*c)),
    Tabulated: (lambda t: (t.entry, t.height, t.width), lambda t, c: Tabulated(c[0], t.row, t.column, c[1], c[2])),
    Matrix: (
        lambda t: tuple(entry for row in t.rows for entry in row),
        lambda t, c: Matrix(tuple(c[i : i + len(t.rows[0])] for i in range(0, len(c), len(t.rows[0])))),
    ),
    Relation: (
        lambda t: t.sides if t.modulus is None else (*t.sides, t.modulus),
        lambda t, c: Relation(c[: len(t.sides)], t.ops, *c[len(t.sides) :]),
    ),
    Statement: (lambda t: (t.relation, *t.conditions), lambda t, c: Statement(c[0], c[1:], t.integers)),
}


def children(node: Node) -> tuple[Node, ...]:
    layout = _LAYOUTS.get(type(node))
    return layout[0](node) if layout else ()


def with_children(node: N, parts: Sequence[Node]) -> N:
    return cast(N, _LAYOUTS[type(node)][1](node, tuple(parts))) if parts else node


def map_children(node: N, change: Callable[[Any], Node]) -> N:
    old = children(node)
    new = tuple([change(child) for child in old])
    return node if new == old else with_children(node, new)


def walk(node: Node) -> Iterator[Node]:
    """A node and everything below it, parents first. Definitions are not entered."""
    stack = [node]
    while stack:
        current = stack.pop()
        yield current
        stack.extend(reversed(children(current)))


def positions(node: Node, path: Path = ()) -> Iterator[tuple[Path, Node]]:
    yield path, node
    for index, child in enumerate(children(node)):
        yield from positions(child, (*path, index))


def replace_at(node: N, path: Path, new: Node) -> N:
    if not path:
        return cast(N, new)
    parts = list(children(node))
    parts[path[0]] = replace_at(parts[path[0]], path[1:], new)
    return with_children(node, parts)


def binds(node: Node) -> tuple[str, ...]:
    """The variables that a node binds in its first child."""
    if isinstance(node, Big | Limit):
        return (node.var,)
    return (node.row, node.column) if isinstance(node, Tabulated) else ()


def free_variables(node: Node) -> frozenset[str]:
    cached: frozenset[str] | None = node.__dict__.get("_free")
    if cached is None:
        if isinstance(node, Var):
            cached = frozenset((node.name,))
        else:
            parts = [free_variables(child) for child in children(node)]
            if bound := binds(node):
                parts[0] = parts[0].difference(bound)
            cached = frozenset().union(*parts)
        node.__dict__["_free"] = cached
    return cached


def fresh_name(stem: str, taken: Collection[str]) -> str:
    if stem not in taken:
        return stem
    stem = stem.rstrip("0123456789")
    return next(name for i in count(1) if (name := f"{stem}{i}") not in taken)


def substitute(node: N, values: Mapping[str, Term]) -> N:
    """Replace free variables all at once, renaming bound ones that would capture."""
    if free_variables(node).isdisjoint(values):
        return node
    if isinstance(node, Var):
        return cast(N, values[node.name])
    bound = binds(node)
    if not bound:
        return map_children(node, lambda child: substitute(child, values))
    body, *limits = children(node)
    inner = {name: value for name, value in values.items() if name not in bound and name in free_variables(body)}
    incoming = set().union(*map(free_variables, inner.values()))
    taken = incoming | free_variables(body) | set(bound)
    names = []
    for name in bound:
        if name in incoming:
            renamed = fresh_name(name, taken)
            taken.add(renamed)
            inner[name], name = Var(renamed), renamed
        names.append(name)
    parts = [substitute(body, inner), *(substitute(limit, values) for limit in limits)]
    return cast(N, with_children(_rebind(node, names), parts))


def _rebind(node: Node, names: list[str]) -> Node:
    if isinstance(node, Big):
        return Big(node.op, node.body, names[0], node.low, node.high)
    if isinstance(node, Limit):
        return Limit(node.body, names[0])
    assert isinstance(node, Tabulated)
    return Tabulated(node.entry, names[0], names[1], node.height, node.width)


def unfold(definition: Formula, args: Sequence[Term]) -> Term:
    return substitute(definition.body, dict(zip(definition.variables + definition.parameters, args, strict=True)))


def definition_terms(definition: Definition) -> tuple[Term, ...]:
    if isinstance(definition, Formula):
        return (definition.body,)
    return (*definition.coefficients, definition.forcing, *definition.initial)


def definitions_used(*nodes: Node) -> list[Definition]:
    """Every definition that the nodes need, each after those that it needs itself."""
    found: dict[Definition, None] = {}

    def visit(root: Node) -> None:
        for part in walk(root):
            if isinstance(part, Apply) and part.definition not in found:
                for term in definition_terms(part.definition):
                    visit(term)
                found[part.definition] = None

    for node in nodes:
        visit(node)
    return list(found)
