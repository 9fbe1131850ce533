"""The built-in functions on numbers."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

from flint import fmpq, fmpz

from hfcheck.errors import UndefinedError
from hfcheck.exact import numbers
from hfcheck.exact.budget import exact
from hfcheck.exact.numbers import HALF, ONE, ZERO, Number, Surd, check_size, floor, integer, reciprocal, sign
from hfcheck.limits import Limits

SMALL_FACTORIAL = 300  # up to here Python's own factorials and binomials are the faster


def integer_binomial(top: int, bottom: int, limits: Limits) -> fmpz:
    """0 for a negative bottom, and the falling factorial over bottom! for any top."""
    if bottom < 0 or 0 <= top < bottom:
        return fmpz(0)
    if top < 0:
        return (-1 if bottom % 2 else 1) * integer_binomial(bottom - top - 1, bottom, limits)
    bottom = min(bottom, top - bottom)
    if top > limits.bits:
        check_size(bottom * ((top // max(bottom, 1)).bit_length() + 1), limits)
    if top.bit_length() < 63:
        return fmpz.bin_uiui(top, bottom)
    return fmpz(top - bottom + 1).rising(bottom) // fmpz.fac_ui(fmpz(bottom))


def _binomial(limits: Limits, top: Number, bottom: Number) -> Number:
    count = integer(bottom, "the lower index of a binomial")
    if not isinstance(top, Surd) and top.q == 1:
        return fmpq(integer_binomial(int(top.p), count, limits))
    if count < 0:
        return ZERO
    check_size(count * (numbers.bits(top) + count.bit_length()) * max(1, count // 100), limits)  # one factor at a time
    result: Number = ONE
    for k in range(count):
        result = result * (top - k) * fmpq(1, k + 1)
    return result


def _factorial(limits: Limits, number: Number) -> Number:
    count = integer(number, "the argument of a factorial")
    if count < 0:
        raise UndefinedError("the factorial of a negative number")
    check_size(count * (count.bit_length() - 2), limits)
    return fmpq(fmpz.fac_ui(fmpz(count)))


def _inverse_factorial(limits: Limits, number: Number) -> Number:
    return ZERO if integer(number, "the argument of a factorial") < 0 else reciprocal(_factorial(limits, number))


def _whole(args: tuple[Number, ...]) -> list[fmpz]:
    return [fmpz(integer(arg, "an argument of gcd or lcm")) for arg in args]


FUNCTIONS: dict[str, Callable[..., Number]] = {
    "binomial": _binomial,
    "factorial": _factorial,
    "inverse_factorial": _inverse_factorial,
    "floor": lambda _, x: floor(x),
    "ceil": lambda _, x: -floor(-x),
    "round": lambda _, x: floor(x + HALF),
    "abs": lambda _, x: numbers.absolute(x),
    "sqrt": lambda _, x: numbers.sqrt(x),
    "mod": lambda _, a, b: a - b * floor(a * reciprocal(b)),
    "min": lambda _, *args: reduce(lambda a, b: a if sign(a - b) <= 0 else b, args),
    "max": lambda _, *args: reduce(lambda a, b: a if sign(a - b) >= 0 else b, args),
    "gcd": lambda _, *args: fmpq(reduce(fmpz.gcd, _whole(args))),
    "lcm": lambda _, *args: fmpq(reduce(fmpz.lcm, _whole(args))),
}


# The same functions on Python's integers. None leaves the case to the general function.
_SHORTCUTS: dict[str, Callable[..., int | None]] = {
    "binomial": lambda top, bottom: 0 if bottom < 0 else math.comb(top, bottom) if 0 <= top < SMALL_FACTORIAL else None,
    "factorial": lambda count: math.factorial(count) if 0 <= count < SMALL_FACTORIAL else None,
    "mod": lambda a, b: a % b if b else None,
    **dict.fromkeys(("floor", "ceil", "round"), int),
    "abs": abs,
    "min": min,
    "max": max,
    "gcd": math.gcd,
}


def with_shortcut(name: str, limits: Limits) -> Callable[..., Any]:
    """A function that takes, and may give, small integers as Python's own."""
    general, shortcut = FUNCTIONS[name], _SHORTCUTS.get(name)

    def apply(*args: Any) -> Any:
        for arg in args:
            if type(arg) is not int:
                break
        else:
            if shortcut and (value := shortcut(*args)) is not None:
                return value
        return numbers.lightest(general(limits, *map(exact, args)))

    return apply
