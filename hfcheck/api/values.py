"""Exact values as plain Python numbers."""

import operator

from hfcheck.errors import InputError
from hfcheck.exact import evaluator, splitting
from hfcheck.exact.matrices import ExactMatrix
from hfcheck.exact.numbers import Plain, plain
from hfcheck.limits import FULL


def hyperfibonacci(n: int, r: int) -> int:
    """The r-fold partial sum of the Fibonacci numbers at n."""
    return int(splitting.hyperfibonacci(_integer("n", n), _integer("r", r), FULL))


def evaluate(expression: str, /, **variables: int) -> Plain | list[list[Plain]]:
    """The exact value: an int, a Fraction, a sum of square roots, or a list of rows of those."""
    from hfcheck.language.claims import read_expression  # `hyperfibonacci` does without the parser

    if not isinstance(expression, str):
        raise InputError(f"an expression is text, not {type(expression).__name__}")
    point = {name: _integer(name, value) for name, value in variables.items()}
    value = evaluator.evaluate(read_expression(expression, tuple(point)), point, fast=True)
    return value.tolist() if isinstance(value, ExactMatrix) else plain(value)


def _integer(name: str, value: int) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be an integer, not {type(value).__name__}") from None
