"""The immutable tree that every front end produces and every back end reads.

Sums and products are flat, so a long formula is a wide tree and not a deep one. Subtraction is the
addition of a `Neg`, and a `Num` is never negative; `build` has constructors that keep to this.
"""

from __future__ import annotations

from dataclasses import FrozenInstanceError, dataclass
from typing import Any, ClassVar, Literal, Self, dataclass_transform
from weakref import WeakValueDictionary

_LIVING: WeakValueDictionary[tuple[Any, ...], Any] = WeakValueDictionary()


class Node:
    """Equal nodes are one object. Terms are the keys of every cache, and identity is the fastest hash and equality."""

    __match_args__: ClassVar[tuple[str, ...]] = ()

    def __new__(cls, *fields: Any, **named: Any) -> Self:
        if named or len(fields) != len(cls.__match_args__):
            rest = cls.__match_args__[len(fields) :]
            fields += tuple([named.pop(name) if name in named else getattr(cls, name) for name in rest])
            assert not named
        key = (cls, fields)
        node: Self | None = _LIVING.get(key)
        if node is None:
            node = object.__new__(cls)
            node.__dict__.update(zip(cls.__match_args__, fields, strict=True))
            _LIVING[key] = node
        return node

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(name)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(repr(self.__dict__[name]) for name in self.__match_args__)})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(self.__dict__[name] for name in self.__match_args__)


@dataclass_transform(frozen_default=True)
def _node(cls: type[Any]) -> Any:
    """Only the fields: generating the methods of each class would take a twentieth of a cold start."""
    cls.__doc__ = cls.__doc__ or cls.__name__
    return dataclass(eq=False, init=False, repr=False)(cls)


class Term(Node):
    """A number or a matrix."""


class Condition(Node):
    """Something that is true or false at a point."""


@_node
class Num(Term):
    value: int


@_node
class Var(Term):
    name: str


@_node
class Const(Term):
    name: Literal["phi", "psi"]


@_node
class Neg(Term):
    operand: Term


@_node
class Add(Term):
    terms: tuple[Term, ...]


@_node
class Mul(Term):
    factors: tuple[Term, ...]


@_node
class Div(Term):
    numerator: Term
    denominator: Term


@_node
class Pow(Term):
    base: Term
    exponent: Term


@_node
class Call(Term):
    """A built-in function or sequence; `names.ARITY` lists them."""

    name: str
    args: tuple[Term, ...]


@_node
class Apply(Term):
    """A use of a definition. `args` ends with one term for each of its `parameters`, which is not printed."""

    definition: Definition
    args: tuple[Term, ...]


@_node
class Big(Term):
    """A sum or product over `var` from `low` to `high`, which is empty when high < low."""

    op: Literal["sum", "prod"]
    body: Term
    var: str
    low: Term
    high: Term


@_node
class Limit(Term):
    """The limit of `body` as `var` grows."""

    body: Term
    var: str


@_node
class If(Term):
    condition: Condition
    then: Term
    otherwise: Term


@_node
class Matrix(Term):
    rows: tuple[tuple[Term, ...], ...]


@_node
class Tabulated(Term):
    """A matrix given by a rule for its entries. Rows and columns count from 1."""

    entry: Term
    row: str
    column: str
    height: Term
    width: Term


@_node
class Entry(Term):
    matrix: Term
    row: Term
    column: Term


@_node
class Relation(Condition):
    """A chain of comparisons between neighbours. With a modulus, `=` and `!=` compare residues."""

    sides: tuple[Term, ...]
    ops: tuple[str, ...]  # each one of = != < <= > >=
    modulus: Term | None = None

    def links(self) -> list[Relation]:
        return [Relation(self.sides[i : i + 2], (op,), self.modulus) for i, op in enumerate(self.ops)]


@_node
class And(Condition):
    parts: tuple[Condition, ...]


@_node
class Or(Condition):
    parts: tuple[Condition, ...]


@_node
class Not(Condition):
    operand: Condition


@_node
class Statement(Node):
    """`relation` wherever all `conditions` hold. Variables are integers, and >= 0 unless in `integers`."""

    relation: Relation
    conditions: tuple[Condition, ...] = ()
    integers: frozenset[str] = frozenset()


@_node
class Recurrence(Node):
    """a(var) = coefficients[0]*a(var-1) + coefficients[1]*a(var-2) + ... + forcing, after the initial values.

    `initial` gives a(start), a(start+1), ... `parameters` are the other variables that it mentions.
    """

    name: str
    var: str
    coefficients: tuple[Term, ...]
    forcing: Term
    start: int
    initial: tuple[Term, ...]
    parameters: tuple[str, ...] = ()


@_node
class Formula(Node):
    """A name for an expression in `variables`. `parameters` are the other variables that it mentions."""

    name: str
    variables: tuple[str, ...]
    body: Term
    parameters: tuple[str, ...] = ()


Definition = Recurrence | Formula
