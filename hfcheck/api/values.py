"""Exact values as plain Python numbers."""

import operator
from fractions import Fraction

from flint import fmpq

from hfcheck.errors import InputError
from hfcheck.exact import evaluator, numbers, splitting
from hfcheck.exact.matrices import ExactMatrix
from hfcheck.exact.numbers import Number, Surd
from hfcheck.language.claims import read_expression
from hfcheck.limits import FULL

Scalar = int | Fraction | Surd


def hyperfibonacci(n: int, r: int) -> int:
    """The r-fold partial sum of the Fibonacci numbers at n."""
    return int(splitting.hyperfibonacci(_integer("n", n), _integer("r", r), FULL))


def evaluate(expression: str, /, **variables: int) -> Scalar | list[list[Scalar]]:
    """The exact value: an int, a Fraction, a sum of square roots, or a list of rows of those."""
    point = {name: _integer(name, value) for name, value in variables.items()}
    value = evaluator.evaluate(read_expression(expression, tuple(point)), point, fast=True)
    return [[*map(_plain, row)] for row in value.rows()] if isinstance(value, ExactMatrix) else _plain(value)


def _integer(name: str, value: int) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be an integer, not {type(value).__name__}") from None


def _plain(number: Number) -> Scalar:
    if isinstance(number, fmpq):
        return int(number.p) if number.q == 1 else numbers.fraction(number)
    return number
