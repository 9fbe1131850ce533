"""Canonical text: whatever is printed here reads back to the same tree."""

from itertools import pairwise
from typing import cast

from flint import fmpz

from hfcheck.language import build
from hfcheck.language.names import ARITY
from hfcheck.language.ranges import may_share_bounds, reaching_below_zero
from hfcheck.language.terms import (
    Add,
    And,
    Apply,
    Big,
    Call,
    Condition,
    Const,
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
    Num,
    Or,
    Pow,
    Recurrence,
    Relation,
    Statement,
    Tabulated,
    Term,
    Var,
)
from hfcheck.language.traverse import N, definitions_used, free_variables, map_children

# How tightly a term binds: one that binds less tightly than its place needs is put in brackets.
LOOSE, SUM, SIGNED, PRODUCT, POWER, ATOM = range(6)
_BINDING = {If: LOOSE, Add: SUM, Neg: SIGNED, Mul: PRODUCT, Div: PRODUCT, Pow: POWER}
_SPARE_NAMES = {"F": "Fibonacci", "L": "Lucas"}


def binding(term: Term) -> int:
    return _BINDING.get(type(term), ATOM)


def show(node: Node) -> str:
    """The canonical text of a term, condition, statement or definition."""
    if isinstance(node, Term):
        return _term(node, LOOSE, " ")
    if isinstance(node, Condition):
        return _condition(node)
    if isinstance(node, Statement):
        taken = ARITY.keys() & {*free_variables(node), *(used.name for used in definitions_used(node))}
        return _statement(_unshadowed(node, taken) if taken else node)
    assert isinstance(node, Recurrence | Formula)
    return _definition(node)


def show_with_definitions(statement: Statement) -> str:
    """A claim file that holds the statement and the definitions that it needs."""
    return "\n".join([*map(show, definitions_used(statement)), show(statement)])


def visible_args(term: Apply) -> tuple[Term, ...]:
    return term.args[: len(term.args) - len(term.definition.parameters)]


def _term(term: Term, place: int, gap: str) -> str:
    """`gap` surrounds + and -: a space in the main line, nothing inside an index."""
    text = _bare(term, gap)
    return text if binding(term) >= place else f"({text})"


def _tight(*terms: Term) -> str:
    return ",".join(_term(term, SUM, "") for term in terms)


def _bare(term: Term, gap: str) -> str:
    match term:
        case Num(value):
            return str(fmpz(value))
        case Var(name) | Const(name):
            return name
        case Neg(operand):
            return "-" + _term(operand, PRODUCT, gap)
        case Add((first, *rest)):
            return _term(first, SIGNED, gap) + "".join(
                f"{gap}-{gap}{_term(part.operand, PRODUCT, gap)}"
                if isinstance(part, Neg)
                else f"{gap}+{gap}{_term(part, PRODUCT, gap)}"
                for part in rest
            )
        case Mul((first, *rest)):
            lead = _term(first, PRODUCT if isinstance(first, Div) else POWER, gap)
            return "*".join([lead, *(_term(factor, POWER, gap) for factor in rest)])
        case Div(numerator, denominator):
            return f"{_term(numerator, PRODUCT, gap)}/{_term(denominator, POWER, gap)}"
        case Pow(base, exponent):
            return f"{_term(base, ATOM, gap)}^{_term(exponent, ATOM, '')}"
        case Call(name, args):
            return f"{name}({_tight(*args)})"
        case Apply(definition):
            return f"{definition.name}({_tight(*visible_args(term))})" if visible_args(term) else definition.name
        case Big(op, body, var, low, high):
            return f"{op}({show(body)}, {var}={_tight(low)}..{_tight(high)})"
        case Limit(body, var):
            return f"limit({show(body)}, {var})"
        case If(condition, then, otherwise):
            return f"if {_condition(condition)} then {_term(then, SUM, gap)} else {_term(otherwise, LOOSE, gap)}"
        case Matrix(rows):
            return "[" + ",".join(f"[{_tight(*row)}]" for row in rows) + "]"
        case Tabulated(entry, row, column, height, width):
            return f"matrix({show(entry)}, {row}=1..{_tight(height)}, {column}=1..{_tight(width)})"
        case Entry(matrix, row, column):
            return f"{_term(matrix, ATOM, gap)}[{_tight(row, column)}]"
    raise TypeError(term)


def _condition(condition: Condition, nested: bool = False) -> str:
    match condition:
        case Relation(sides, ops, modulus):
            texts = [_term(side, SUM, " ") for side in sides]
            chain = texts[0] + "".join(f" {op} {text}" for op, text in zip(ops, texts[1:], strict=True))
            return chain if modulus is None else f"{chain} (mod {show(modulus)})"
        case Not(operand):
            return f"not ({_condition(operand)})"
        case And(parts) | Or(parts):
            text = (" and " if isinstance(condition, And) else " or ").join(_condition(part, True) for part in parts)
            return f"({text})" if nested else text
    raise TypeError(condition)


def _statement(statement: Statement) -> str:
    declared = statement.integers | reaching_below_zero(statement.conditions)
    domain = [
        f"{name} in {'Z' if name in statement.integers else 'N'}"
        for name in sorted(free_variables(statement))
        if name in declared or _needs_declaring(name)
    ]
    for previous, condition in pairwise((None, *statement.conditions)):
        assert condition is not None
        joined = previous is not None and may_share_bounds(previous, condition)
        domain.append(f"{domain.pop()} and {_condition(condition)}" if joined else _condition(condition))
    return _condition(statement.relation) + (" for " + ", ".join(domain) if domain else "")


def _needs_declaring(name: str) -> bool:
    """Whether a name would otherwise read back as a product or a sequence."""
    return len(name.rstrip("0123456789_'")) > 1 or name[0] in "FL"


def _unshadowed(node: N, taken: set[str]) -> N:
    """The node with another spelling for each built-in whose own name a definition or a variable has taken."""
    node = map_children(node, lambda child: _unshadowed(child, taken))
    if isinstance(node, Call) and node.name in taken:
        return cast(N, Call(_SPARE_NAMES.get(node.name, node.name.capitalize()), node.args))
    return node


def recurrence_sides(definition: Recurrence) -> list[tuple[Term, Term]]:
    """The recurrence and then its initial values, each as a left and a right side."""

    def at(index: Term) -> Term:
        return Apply(definition, (index, *map(Var, definition.parameters)))

    var = Var(definition.var)
    earlier = [
        build.mul(coefficient, at(build.sub(var, lag)))
        for lag, coefficient in enumerate(definition.coefficients, 1)
        if coefficient != build.ZERO
    ]
    values = [(at(build.num(index)), value) for index, value in enumerate(definition.initial, definition.start)]
    return [(at(var), build.add(*earlier, definition.forcing)), *values]


def _definition(definition: Definition) -> str:
    if isinstance(definition, Formula):
        head = f"({','.join(definition.variables)})" if definition.variables else ""
        return f"def {definition.name}{head} := {show(definition.body)}"
    (left, right), *values = recurrence_sides(definition)
    return f"def {show(left)} := {show(right)} with " + ", ".join(f"{show(a)} = {show(b)}" for a, b in values)
