"""Matrices of exact numbers."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from flint import fmpq, fmpq_mat

from hfcheck.errors import LimitError, UndefinedError
from hfcheck.exact import numbers
from hfcheck.exact.numbers import ONE, ZERO, Number, Surd
from hfcheck.language.terms import Matrix
from hfcheck.language.text import show
from hfcheck.limits import FULL, Limits


class Rows(list[list[numbers.Plain]]):
    """A list of rows of plain numbers, which Jupyter shows as a matrix."""

    def _repr_latex_(self) -> str:
        rows = [[entry if isinstance(entry, Surd) else numbers.rational(entry) for entry in row] for row in self]
        return ExactMatrix.of(rows)._repr_latex_()


class ExactMatrix:
    """A matrix held as one rational matrix for each square root in its entries, so that FLINT multiplies it.

    `matrix[i, j]` counts from 1, as statements do.
    """

    def __init__(self, parts: dict[int, fmpq_mat]) -> None:
        self.height, self.width = parts[1].nrows(), parts[1].ncols()
        zero = fmpq_mat(self.height, self.width)
        self.parts = {root: part for root, part in parts.items() if root == 1 or part != zero}

    @staticmethod
    def of(rows: Sequence[Sequence[Number]]) -> ExactMatrix:
        parts = {1: fmpq_mat(len(rows), len(rows[0]))}
        for i, row in enumerate(rows):
            for j, entry in enumerate(row):
                for root, value in numbers.parts_of(entry).items() if entry else ():
                    if root not in parts:
                        parts[root] = fmpq_mat(len(rows), len(row))
                    parts[root][i, j] = value
        return ExactMatrix(parts)

    @staticmethod
    def identity(size: int) -> ExactMatrix:
        return ExactMatrix({1: fmpq_mat([[int(i == j) for j in range(size)] for i in range(size)])})

    def __getitem__(self, place: tuple[int, int]) -> Number:
        i, j = place
        if not (1 <= i <= self.height and 1 <= j <= self.width):
            raise UndefinedError("an entry lies outside its matrix")
        return numbers.from_parts({root: part[i - 1, j - 1] for root, part in self.parts.items()})

    def rows(self) -> list[list[Number]]:
        return [[self[i, j] for j in range(1, self.width + 1)] for i in range(1, self.height + 1)]

    def tolist(self) -> Rows:
        return Rows([*map(numbers.plain, row)] for row in self.rows())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ExactMatrix) and self.parts == other.parts

    def __repr__(self) -> str:
        return show(self.term())

    def _repr_latex_(self) -> str:
        return numbers.typeset(self.term())

    def term(self) -> Matrix:
        return Matrix(tuple(tuple(map(numbers.to_term, row)) for row in self.rows()))

    def __reduce__(self) -> tuple[object, ...]:
        return ExactMatrix.of, (self.rows(),)

    def __neg__(self) -> ExactMatrix:
        return self * -ONE

    def __add__(self, other: ExactMatrix) -> ExactMatrix:
        if (self.height, self.width) != (other.height, other.width):
            raise UndefinedError("matrices of different sizes are added")
        parts = dict(self.parts)
        for root, part in other.parts.items():
            parts[root] = parts[root] + part if root in parts else part
        return ExactMatrix(parts)

    def __sub__(self, other: ExactMatrix) -> ExactMatrix:
        return self + -other

    def __mul__(self, other: ExactMatrix | Number | int) -> ExactMatrix:
        if isinstance(other, ExactMatrix) and self.width != other.height:
            raise UndefinedError("the sizes of two matrix factors do not match")
        factors = other.parts if isinstance(other, ExactMatrix) else {1: ZERO, **numbers.parts_of(other)}
        parts: dict[int, fmpq_mat] = {}
        for (left, a), (right, b) in product(self.parts.items(), factors.items()):
            scale, root = numbers.multiply_roots(left, right)
            piece = a * b * scale  # type: ignore[operator]
            parts[root] = parts[root] + piece if root in parts else piece
        return ExactMatrix(parts)

    __rmul__ = __matmul__ = __mul__

    def __pow__(self, exponent: int) -> ExactMatrix:
        return self.power(exponent, FULL)

    def power(self, exponent: int, limits: Limits) -> ExactMatrix:
        self._require_square()
        if exponent == 0:
            return ExactMatrix.identity(self.height)
        base = self if exponent > 0 else self.inverse()
        return numbers.repeated_square(base, abs(exponent), lambda a, b: a * b, ExactMatrix.bits, limits)

    def entry_bits(self) -> int:
        """The size of the largest entry."""
        return max(max(map(fmpq.height_bits, part.entries())) for part in self.parts.values())

    def bits(self) -> int:
        return matrix_bits(self.entry_bits(), self.height, self.width)

    def transpose(self) -> ExactMatrix:
        return ExactMatrix({root: part.transpose() for root, part in self.parts.items()})

    def trace(self) -> Number:
        self._require_square()
        total: Number = ZERO
        for i in range(1, self.height + 1):
            total = total + self[i, i]
        return total

    def det(self) -> Number:
        self._require_square()
        return fmpq(self.parts[1].det()) if len(self.parts) == 1 else _eliminate(self.rows())

    def inverse(self) -> ExactMatrix:
        if self.det() == ZERO:
            raise UndefinedError("a singular matrix is inverted")
        if len(self.parts) == 1:
            return ExactMatrix({1: self.parts[1].inv()})
        rows = [row + unit for row, unit in zip(self.rows(), ExactMatrix.identity(self.height).rows(), strict=True)]
        _eliminate(rows)
        return ExactMatrix.of([row[self.height :] for row in rows])

    def first_difference(self, other: ExactMatrix) -> tuple[int, int] | None:
        if (self.height, self.width) != (other.height, other.width):
            return None
        places = product(range(1, self.height + 1), range(1, self.width + 1))
        return next((place for place in places if self[place] != other[place]), None)

    def _require_square(self) -> None:
        if self.height != self.width:
            raise UndefinedError("the matrix is not square")


def matrix_bits(entry_bits: int, height: int, width: int) -> int:
    """The size that a matrix counts for. Many numbers are cheaper to work with than one of their joint size."""
    return entry_bits * height * max(1, width // 8)


def check_dimension(size: int, limits: Limits) -> int:
    if size < 1:
        raise UndefinedError("a matrix has no rows or no columns")
    if size > limits.matrix_size:
        raise LimitError(f"over the matrix size limit of {limits.matrix_size} rows")
    return size


def _eliminate(rows: list[list[Number]]) -> Number:
    """Gauss-Jordan elimination in place, for entries with square roots. Returns the determinant."""
    determinant: Number = ONE
    for column in range(len(rows)):
        pivot = next((i for i in range(column, len(rows)) if rows[i][column] != ZERO), None)
        if pivot is None:
            return ZERO
        rows[column], rows[pivot] = rows[pivot], rows[column]
        determinant = determinant * rows[column][column] * (1 if pivot == column else -1)
        scale = numbers.reciprocal(rows[column][column])
        rows[column] = [entry * scale for entry in rows[column]]
        for i, row in enumerate(rows):
            if i != column and row[column] != ZERO:
                rows[i] = [entry - row[column] * lead for entry, lead in zip(row, rows[column], strict=True)]
    return determinant
