"""Values of linear recurrences with constant coefficients, at any integer index."""

from collections.abc import Callable, Sequence
from functools import cache

from flint import fmpq, fmpq_poly, fmpz

from hfcheck.errors import LimitError
from hfcheck.exact import numbers
from hfcheck.exact.numbers import ZERO, Number
from hfcheck.language.names import SEQUENCES
from hfcheck.limits import Limits

STEPPED_RANGE = 1000  # values this close to the start are found by stepping, and kept


class LinearSequence:
    """a(n) = coefficients[0]*a(n-1) + ... + forcing(n), with `initial` as a(start), a(start+1), ...

    Forwards the recurrence begins after the last initial value; backwards it begins from the first ones.
    """

    def __init__(
        self,
        coefficients: Sequence[Number],
        initial: Sequence[Number],
        start: int = 0,
        forcing: Callable[[int], Number] | None = None,
    ) -> None:
        self.coefficients = list(coefficients)
        self.forcing = forcing
        self.values = dict(enumerate(initial, start))
        self.start = self.lowest = start
        self.end = self.highest = start + len(initial) - 1

    def at(self, index: int, limits: Limits) -> Number:
        if index in self.values:
            return self.values[index]
        steps = max(index - self.highest, self.lowest - index)
        rationals = [c for c in self.coefficients if isinstance(c, fmpq)]
        if abs(index - self.start) > STEPPED_RANGE and not self.forcing and len(rationals) == len(self.coefficients):
            return self._jump(index, fmpq_poly([*(-c for c in reversed(rationals)), 1]), limits)
        # Every value on the way is kept, so the memory grows with the square of the distance.
        if steps > 0 and abs(index - self.start) > min(limits.terms, 100_000):
            raise LimitError(f"over the limit of {min(limits.terms, 100_000):,} steps of a recurrence")
        while self.highest < index:
            self.values[self.highest + 1] = self._checked(self._combination(self.highest + 1, None), limits)
            self.highest += 1
        while self.lowest > index:
            top = self.lowest - 1 + len(self.coefficients)
            gap = self.values[top] - self._combination(top, -1)
            self.values[self.lowest - 1] = self._checked(gap * numbers.reciprocal(self.coefficients[-1]), limits)
            self.lowest -= 1
        return self.values[index]

    @staticmethod
    def _checked(value: Number, limits: Limits) -> Number:
        numbers.check_size(numbers.bits(value), limits)
        return value

    def _combination(self, index: int, stop: int | None) -> Number:
        total = self.forcing(index) if self.forcing else ZERO
        for lag, coefficient in enumerate(self.coefficients[:stop], 1):
            total = total + coefficient * self.values[index - lag]
        return total

    def _jump(self, index: int, characteristic: fmpq_poly, limits: Limits) -> Number:
        origin = self.start if index < self.start else self.end + 1 - len(self.coefficients)
        total: Number = ZERO
        for offset, weight in enumerate(shift_weights(index - origin, characteristic, limits)):
            total = total + weight * self.values[origin + offset]
        return total


def shift_weights(distance: int, characteristic: fmpq_poly, limits: Limits) -> list[fmpq]:
    """The w with a(n + distance) = w[0]*a(n) + w[1]*a(n+1) + ...: the coefficients of x^distance modulo it."""
    if distance == 0:
        return [fmpq(1)]
    step = fmpq_poly([0, 1])
    if distance < 0:
        step = characteristic.right_shift(1) * -numbers.reciprocal(characteristic[0])  # type: ignore[operator]

    def size(value: fmpq_poly) -> int:
        return max(value.numer().height_bits(), value.denom().bit_length()) * max(1, characteristic.degree() // 3)

    def times(left: fmpq_poly, right: fmpq_poly) -> fmpq_poly:
        return left * right % characteristic

    return numbers.repeated_square(step % characteristic, abs(distance), times, size, limits).coeffs()


def fibonacci(index: int, limits: Limits) -> fmpz:
    numbers.check_size(abs(index) * 695 // 1000, limits)  # log2(phi) is below 0.695
    value = fmpz.fib_ui(fmpz(abs(index)))
    return -value if index < 0 and index % 2 == 0 else value


@cache
def builtin(name: str) -> LinearSequence:
    coefficients, initial = SEQUENCES[name]
    return LinearSequence([*map(fmpq, coefficients)], [*map(fmpq, initial)])


def builtin_value(name: str, index: int, limits: Limits) -> Number:
    if name == "F" and abs(index) > STEPPED_RANGE:
        return fmpq(fibonacci(index, limits))
    return builtin(name).at(index, limits)
