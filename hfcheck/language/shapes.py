"""Which terms are matrices, and of what size where the size is written out."""

from itertools import pairwise

from hfcheck.errors import HfcheckError
from hfcheck.language.build import integer_literal
from hfcheck.language.terms import (
    Add,
    Apply,
    Big,
    Call,
    Div,
    Entry,
    Formula,
    If,
    Matrix,
    Mul,
    Neg,
    Node,
    Pow,
    Relation,
    Tabulated,
)
from hfcheck.language.traverse import children

# None for a number; for a matrix, its height and width, each None when it depends on a variable.
Shape = tuple[int | None, int | None] | None


class ShapeError(HfcheckError):
    """Matrices and numbers combined in a way that has no meaning."""


def shape(node: Node) -> Shape:
    """The shape of a node; raises ShapeError if its parts do not fit together."""
    if "_shape" not in node.__dict__:
        node.__dict__["_shape"] = _shape(node, [shape(child) for child in children(node)])
    result: Shape = node.__dict__["_shape"]
    return result


def _shape(node: Node, parts: list[Shape]) -> Shape:
    match node:
        case Neg():
            return parts[0]
        case Add():
            return _common(parts, "add")
        case If():
            return _common(parts[1:], "choose between")
        case Mul():
            return _product([part for part in parts if part])
        case Div():
            _numbers(parts[1:], "a denominator; write M^(-1) for an inverse")
            return parts[0]
        case Pow() | Big():
            _numbers(parts[1:], "an exponent or a limit")
            return parts[0] if isinstance(node, Big) and node.op == "sum" else _square(parts[0])
        case Entry() | Call("det" | "trace" | "transpose"):
            return _of_matrix(node, parts)
        case Call("recurrence"):
            if not parts[0] or parts[0] != parts[1] or parts[0][0] != 1 or parts[2] or not _are_lists(node):
                raise ShapeError("recurrence takes a list of coefficients, as many initial values, and an index")
            return None
        case Relation(sides, ops):
            _numbers(parts[len(sides) :], "a modulus")
            if _common(parts[: len(sides)], "compare") and not set(ops) <= {"=", "!="}:
                raise ShapeError("matrices have no order; compare their entries")
            return None
    _numbers(parts, "an argument or an entry")
    match node:
        case Matrix(rows):
            return len(rows), len(rows[0])
        case Tabulated(height=height, width=width):
            return integer_literal(height), integer_literal(width)
        case Call("identity", (size,)):
            return integer_literal(size), integer_literal(size)
        case Apply(Formula(body=body)):
            return shape(body)
    return None


def _are_lists(node: Node) -> bool:
    return all(isinstance(part, Matrix) for part in children(node)[:2])


def _of_matrix(node: Node, parts: list[Shape]) -> Shape:
    _numbers(parts[1:], "an index")
    if parts[0] is None:
        raise ShapeError("expected a matrix here, not a number")
    if isinstance(node, Call):
        if node.name == "transpose":
            return parts[0][1], parts[0][0]
        _square(parts[0])
    return None


def _numbers(parts: list[Shape], role: str) -> None:
    if any(parts):
        raise ShapeError(f"a matrix cannot be {role}")


def _agree(first: int | None, second: int | None, problem: str) -> int | None:
    if first is not None and second is not None and first != second:
        raise ShapeError(f"{problem} ({first} and {second})")
    return second if first is None else first


def _square(part: Shape) -> Shape:
    if part:
        _agree(*part, "the matrix must have as many rows as columns")
    return part


def _common(parts: list[Shape], verb: str) -> Shape:
    result = parts[0]
    for part in parts[1:]:
        if (part is None) != (result is None):
            raise ShapeError(f"cannot {verb} a matrix and a number; identity(size) is the identity matrix")
        if part and result:
            problem = f"cannot {verb} matrices of different sizes"
            result = _agree(result[0], part[0], problem), _agree(result[1], part[1], problem)
    return result


def _product(matrices: list[tuple[int | None, int | None]]) -> Shape:
    for left, right in pairwise(matrices):
        _agree(left[1], right[0], "the columns of one factor must match the rows of the next")
    return (matrices[0][0], matrices[-1][1]) if matrices else None
