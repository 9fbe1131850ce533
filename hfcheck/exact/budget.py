"""What one evaluation has spent, and the operations whose cost is estimated before they are done."""

import operator
from collections.abc import Callable
from typing import Any

from flint import fmpq

from hfcheck.errors import LimitError
from hfcheck.exact import numbers
from hfcheck.exact.matrices import ExactMatrix, check_dimension, matrix_bits
from hfcheck.limits import Limits

SMALL_BITS = 4096  # up to here Python's integers are faster than FLINT's, and no size needs checking
PLAIN_TERMS = 100  # a longer sum is sampled first, and combined in halves so that operands stay of like size
LARGEST_VALUES = 300  # a long sum may handle this many values of the largest size
ENTRIES_PER_STEP = 8
MAX_IRRATIONAL_ROWS = 60  # elimination with square roots runs in Python


def exact(value: Any) -> Any:
    """A value with a small integer, which the evaluator keeps as Python's own, made a fraction again."""
    return fmpq(value) if type(value) is int else value


def bits(value: Any) -> int:
    if type(value) is int:
        return value.bit_length()
    return value.bits() if isinstance(value, ExactMatrix) else numbers.bits(value)


class Budget:
    """`steps` counts terms of sums, and other work in the same unit. The caller resets it for each new point."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.steps = 0

    def spend(self, steps: int, still_to_come: int = 0) -> None:
        self.steps += steps
        if self.steps + still_to_come > self.limits.terms:
            raise LimitError(f"over the sum length limit of {self.limits.terms:,} terms")

    def times(self, left: Any, right: Any) -> Any:
        if type(left) is int is type(right):
            product = left * right
            return product if product.bit_length() < SMALL_BITS else fmpq(product)
        size = bits(left) + bits(right)
        if size > SMALL_BITS:
            numbers.check_size(size, self.limits)
        if isinstance(right, ExactMatrix):
            self.spend(right.height * right.width // ENTRIES_PER_STEP)
        return left * right

    def table(self, entry: Callable[[int, int], numbers.Number], height: int, width: int) -> ExactMatrix:
        """The matrix with a rule for its entries."""
        self.spend(check_dimension(height, self.limits) * check_dimension(width, self.limits))

        def row(i: int) -> list[numbers.Number]:
            last = entry(i, width)
            numbers.check_size(matrix_bits(bits(last), height, width), self.limits)
            return [*(entry(i, j) for j in range(1, width)), last]

        bottom = row(height)  # first, since it tends to have the largest entries
        return ExactMatrix.of([*map(row, range(1, height)), bottom])

    def matrix_power(self, matrix: ExactMatrix, exponent: int) -> ExactMatrix:
        if exponent < 0:
            self._afford_elimination(matrix)
        self.spend(matrix.height**2 * min(exponent.bit_length(), 16) // ENTRIES_PER_STEP)
        return matrix.power(exponent, self.limits)

    def det(self, matrix: ExactMatrix) -> numbers.Number:
        self._afford_elimination(matrix)
        return matrix.det()

    def _afford_elimination(self, matrix: ExactMatrix) -> None:
        rows, irrational = matrix.height, len(matrix.parts) > 1
        if irrational and rows > MAX_IRRATIONAL_ROWS:
            raise LimitError(
                f"over the matrix size limit of {MAX_IRRATIONAL_ROWS} rows for eliminating with square roots"
            )
        # Each word of the result takes rows^3 operations.
        numbers.check_size((matrix.entry_bits() + 4) * rows * max(1, rows**3 // 20_000), self.limits)
        self.spend(rows**3 if irrational else rows**2 // ENTRIES_PER_STEP)

    def series(self, is_sum: bool, body: Callable[[Any], Any], point: Any, var: str, first: int, last: int) -> Any:
        """The sum or the product of `body` over a range that is not empty. It overwrites `point[var]`."""
        count, combine = last - first + 1, operator.add if is_sum else self.times
        self.spend(count)
        if count > PLAIN_TERMS:
            self._forecast(is_sum, lambda index: body({**point, var: index}), first, last)

        def part(low: int, high: int) -> Any:
            if high - low >= PLAIN_TERMS:
                return combine(part(low, (low + high) // 2), part((low + high) // 2 + 1, high))
            point[var] = low
            result = body(point)
            if low == high:
                return result
            # The second term predicts the others; the first also pays for what is then remembered.
            before, point[var] = self.steps, low + 1
            result = combine(result, body(point))
            if self.steps > before:
                self.spend(0, (self.steps - before) * (high - low) // 4)
            for point[var] in range(low + 2, high + 1):
                result = combine(result, body(point))
            return result

        return part(first, last)

    def _forecast(self, is_sum: bool, term: Callable[[int], Any], first: int, last: int) -> None:
        """Refuse a long series at once if its ends or its middle show that it costs too much."""
        count = last - first + 1
        for index in (last - 1, (first + last) // 2, first):
            before, value = self.steps, term(index)
            if index < last - 1:  # the first sample also pays for what is then remembered
                self.spend(0, (self.steps - before) * count // 4)
            numbers.check_size(bits(value) * count // (LARGEST_VALUES if is_sum else 4), self.limits)
            if is_sum and type(value) is fmpq and value.q != 1:  # unlike denominators pile up as in a product
                growth = bits(value + term(index + 1)) - bits(value)
                numbers.check_size(growth * count, self.limits)
