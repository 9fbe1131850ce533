"""The places in a statement where an edit can be made, and how one is made so that the result reads naturally."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from hfcheck.language import build
from hfcheck.language.shapes import shape
from hfcheck.language.terms import (
    Add,
    Apply,
    Big,
    Call,
    Condition,
    Div,
    Entry,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Relation,
    Statement,
    Tabulated,
    Term,
)
from hfcheck.language.text import visible_args
from hfcheck.language.traverse import Path, binds, children, free_variables, with_children

ASIDE = 0.25  # extra cost of a factor on the whole left side: authors keep that side plain

# Functions whose arguments are values like any other, and not indices.
_OF_VALUES = frozenset(
    {"floor", "ceil", "round", "abs", "sqrt", "mod", "min", "max", "gcd", "lcm", "det", "trace", "transpose"}
)


@dataclass(frozen=True)
class Site:
    """A term at `path` in a statement's relation."""

    path: Path
    term: Term
    parent: Node
    variables: tuple[str, ...]  # all that may be used here
    bound: tuple[str, ...] = ()
    in_index: bool = False  # anywhere inside an index, an exponent or a limit
    in_choice: bool = False  # inside the condition of a case, or the row or column of an entry

    @property
    def is_index(self) -> bool:
        """Whether it is the whole of an index, an exponent or a limit."""
        return holds_index(self.parent, self.path[-1])

    @property
    def is_limit(self) -> bool:
        return isinstance(self.parent, Big) and self.is_index

    @property
    def is_summand(self) -> bool:
        """Whether it is a whole product with its sign: a term of a sum, or all of a side, an entry or an argument."""
        return self.is_index or not isinstance(self.parent, Mul | Div | Neg | Pow)


def holds_index(parent: Node, position: int) -> bool:
    if isinstance(parent, Call):
        return parent.name not in _OF_VALUES
    return isinstance(parent, Apply) or (isinstance(parent, Pow | Big | Entry) and position > 0)


def sites(statement: Statement) -> list[Site]:
    """Parents first. The sizes of matrices and the hidden parameters of definitions are left alone."""

    def below(node: Node, outer: Site) -> Iterator[Site]:
        parts = visible_args(node) if isinstance(node, Apply) else children(node)
        for position, child in enumerate(parts[:1] if isinstance(node, Tabulated) else parts):
            names = binds(node) if position == 0 else ()
            site = replace(
                outer,
                path=(*outer.path, position),
                parent=node,
                variables=tuple(dict.fromkeys(outer.variables + names)),
                bound=outer.bound + names,
                in_index=outer.in_index or holds_index(node, position),
                in_choice=outer.in_choice or isinstance(child, Condition) or (isinstance(node, Entry) and position > 0),
            )
            if isinstance(child, Term):
                yield replace(site, term=child)
            yield from below(child, site)

    relation = statement.relation
    return list(below(relation, Site((), build.ZERO, relation, tuple(sorted(free_variables(statement))))))


@dataclass(frozen=True)
class Edit:
    """New terms for some sites. `cost` is about 1 for one slip of the pen, and grows as a slip gets less likely."""

    cost: float
    kind: str
    changes: Mapping[Path, Term]

    def applied(self, statement: Statement) -> Statement:
        """Raises ShapeError if the edit mixes matrices and numbers."""
        relation = _rebuilt(statement.relation, self.changes)
        assert isinstance(relation, Relation)
        shape(relation)
        edited = Statement(relation, statement.conditions)
        return replace(edited, integers=statement.integers & free_variables(edited)) if statement.integers else edited


def _rebuilt(node: Node, changes: Mapping[Path, Term]) -> Node:
    if () in changes:
        return changes[()]
    old = children(node)
    parts = list(old)
    for position in {path[0] for path in changes}:
        inner = {path[1:]: term for path, term in changes.items() if path[0] == position}
        parts[position] = _rebuilt(parts[position], inner)
    if isinstance(node, Add | Mul):  # a new sum inside a sum, or product inside a product, needs no brackets
        spliced = [
            children(new) if type(new) is type(node) is not type(was) else (new,)
            for was, new in zip(old, parts, strict=True)
        ]
        parts = [part for group in spliced for part in group]
    return _smoothed(with_children(node, parts))


def _smoothed(node: Node) -> Node:
    match node:
        case Neg(operand):
            return build.neg(operand)
        case Add(terms):
            return sum_of([term for term in terms if term != build.ZERO])
        case Mul(factors):
            return product_of([factor for factor in factors if factor != build.ONE])
        case Pow(base, Num(1)) | Div(base, Num(1)):
            return base
    return node


def sum_of(terms: list[Term]) -> Term:
    """Unlike `build.add`, it leaves the author's order alone."""
    return Add(tuple(terms)) if len(terms) > 1 else terms[0] if terms else build.ZERO


def product_of(factors: list[Term]) -> Term:
    return Mul(tuple(factors)) if len(factors) > 1 else factors[0] if factors else build.ONE


def summands(term: Term) -> list[Term]:
    return list(term.terms) if isinstance(term, Add) else [term]


def factors_of(term: Term) -> list[Term]:
    return list(term.factors) if isinstance(term, Mul) else [term]


def shifted(term: Term, amount: int) -> Term:
    """The term plus a constant, which joins the constant that is already there."""
    terms = summands(term)
    constants = [position for position, part in enumerate(terms) if build.integer_literal(part) is not None]
    if len(constants) != 1:
        return build.add(term, amount)
    terms[constants[0]] = build.add(terms[constants[0]], amount)
    return sum_of([part for part in terms if part != build.ZERO])


def negated(term: Term) -> Term:
    """Minus a term: a - b becomes b - a, and -a*b loses its sign."""
    match term:
        case Add((Neg(first), *rest)):
            return Add((first, *map(build.neg, rest)))
        case Add((first, Neg(second))):
            return Add((second, Neg(first)))
        case Mul((Neg(first), *rest)):
            return product_of([factor for factor in (first, *rest) if factor != build.ONE])
        case Div(Neg(top), bottom):
            return Div(top, bottom)
    return build.neg(term)


def scaled(term: Term, by: Fraction) -> Term:
    """A multiple of a term, through the coefficient or denominator that it already has."""
    if by < 0:
        return negated(scaled(term, -by))
    if by == 1:
        return term
    if (value := build.literal(term)) is not None:
        return build.num(value * by)
    match term:
        case Neg(operand):
            return Neg(scaled(operand, by))
        case Div(top, Num(bottom)) if (bottom / by).denominator == 1:
            return build.div(top, bottom / by)
        case Div(top, bottom) if by.numerator == 1:
            return Div(top, scaled(bottom, 1 / by))
        case Div(top, bottom):
            return Div(scaled(top, by), bottom)
    factors = factors_of(term)
    for position, factor in enumerate(factors):
        if (value := build.literal(factor)) is not None:
            factors[position] = build.num(value * by)
            return product_of([part for part in factors if part != build.ONE])
    return build.mul(by, term)


def times(term: Term, factor: Term) -> Term:
    """A term with one more factor: signs and polynomials go in front, after the coefficient, and the rest behind."""
    match term:
        case Neg(operand):
            return Neg(times(operand, factor))
        case Div(top, bottom):
            return Div(times(top, factor), bottom)
    factors = [part for part in factors_of(term) if part != build.ONE]
    trails = isinstance(factor.base if isinstance(factor, Pow) else factor, Call | Apply)
    leads = not trails or (isinstance(factor, Call) and factor.name == "binomial")
    factors.insert(int(bool(factors) and isinstance(factors[0], Num)) if leads else len(factors), factor)
    return product_of(factors)


def over(term: Term, divisor: Term) -> Term:
    if isinstance(term, Neg):
        return Neg(over(term.operand, divisor))
    return Div(term.numerator, times(term.denominator, divisor)) if isinstance(term, Div) else Div(term, divisor)
