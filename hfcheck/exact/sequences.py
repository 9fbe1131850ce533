"""Values of linear recurrences with constant coefficients, at any integer index."""

from collections.abc import Callable, Sequence
from functools import cache

from flint import fmpq, fmpq_poly, fmpz

from hfcheck.errors import LimitError
from hfcheck.exact import numbers
from hfcheck.exact.numbers import ZERO, Number
from hfcheck.language.names import SEQUENCES
from hfcheck.limits import FULL, Limits

STEPPED_RANGE = 1000  # values this close to the start are found by stepping, and kept
MAX_STEPS = 100_000
MAX_FORCING_DEGREE = 50
KEPT_VALUES = 50  # all values on the way are kept, and may fill the room of this many of the largest size


class LinearSequence:
    """a(n) = coefficients[0]*a(n-1) + ... + forcing(n), with `initial` as a(start), a(start+1), ...

    Forwards the recurrence begins after the last initial value; backwards it begins from the first ones.
    `degree` bounds that of a polynomial forcing, which lets a far value be reached without stepping.
    """

    def __init__(
        self,
        coefficients: Sequence[Number],
        initial: Sequence[Number],
        start: int = 0,
        forcing: Callable[[int], Number] | None = None,
        degree: int | None = None,
    ) -> None:
        self.coefficients = list(coefficients)
        self.forcing = forcing
        self.degree = degree if forcing else -1
        self.values = dict(enumerate(initial, start))
        self.start = self.lowest = start
        self.end = self.highest = start + len(initial) - 1

    def at(self, index: int, limits: Limits) -> Number:
        if index in self.values:
            return self.values[index]
        distance = max(index - self.end, self.start - index)
        rationals = [c for c in self.coefficients if isinstance(c, fmpq)]
        is_c_finite = self.degree is not None and self.degree <= MAX_FORCING_DEGREE
        if distance > STEPPED_RANGE and is_c_finite and len(rationals) == len(self.coefficients):
            return self._jump(index, fmpq_poly([*(-c for c in reversed(rationals)), 1]), limits)
        if distance > min(limits.terms, MAX_STEPS):
            raise LimitError(f"over the limit of {min(limits.terms, MAX_STEPS):,} steps of a recurrence")
        while self.highest < index:
            self._keep(self.highest + 1, self._combination(self.highest + 1, None), distance, limits)
            self.highest += 1
        while self.lowest > index:
            top = self.lowest - 1 + len(self.coefficients)
            gap = self.values[top] - self._combination(top, -1)
            self._keep(self.lowest - 1, gap * numbers.reciprocal(self.coefficients[-1]), distance, limits)
            self.lowest -= 1
        return self.values[index]

    def _keep(self, index: int, value: Number, distance: int, limits: Limits) -> None:
        numbers.check_size(numbers.bits(value) * max(1, distance // KEPT_VALUES), limits)
        self.values[index] = value

    def _combination(self, index: int, stop: int | None) -> Number:
        total = self.forcing(index) if self.forcing else ZERO
        for lag, coefficient in enumerate(self.coefficients[:stop], 1):
            total = total + coefficient * self.values[index - lag]
        return total

    def _jump(self, index: int, characteristic: fmpq_poly, limits: Limits) -> Number:
        extra = (self.degree or 0) + 1  # this many differences remove the forcing
        origin = self.start - extra if index < self.start else self.end + 1 - len(self.coefficients)
        characteristic *= fmpq_poly([-1, 1]) ** extra
        return jump(characteristic, lambda offset: self.at(origin + offset, limits), index - origin, limits)


def jump(characteristic: fmpq_poly, first_values: Callable[[int], Number], index: int, limits: Limits) -> Number:
    """The value at an index of a sequence that `characteristic` annihilates, from its values at 0, 1, ..."""
    total: Number = ZERO
    for offset, weight in enumerate(shift_weights(index, characteristic, limits)):
        total = total + weight * first_values(offset)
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


@cache
def near_values(name: str) -> Callable[[int], Number | int]:
    """The fastest way to the values within `STEPPED_RANGE`, which gives small integers as Python's own."""
    return cache(lambda index: numbers.lightest(builtin(name).at(index, FULL)))


def builtin_value(name: str, index: int, limits: Limits) -> Number:
    if name == "F" and abs(index) > STEPPED_RANGE:
        return fmpq(fibonacci(index, limits))
    return builtin(name).at(index, limits)
