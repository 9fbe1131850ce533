"""The paper's matrices, and HF(n,r) by each of its routes. `hfcheck.routes` is this module."""

from flint import fmpq

from hfcheck.errors import UndefinedError
from hfcheck.exact import numbers
from hfcheck.exact.evaluator import evaluate
from hfcheck.exact.generations import generation_value
from hfcheck.exact.matrices import ExactMatrix
from hfcheck.exact.sequences import fibonacci
from hfcheck.language.parser import parse_expression
from hfcheck.limits import FULL

__all__ = [
    "by_definition",
    "by_jordan_form",
    "by_matrix_power",
    "by_recurrence",
    "by_theorem",
    "matrix_a",
    "matrix_j",
    "matrix_p",
    "matrix_p_inverse",
]


def _matrix(name: str, r: int) -> ExactMatrix:
    if r < 0:
        raise UndefinedError("a generation is negative")
    value = evaluate(parse_expression(f"{name}(r)"), {"r": r})
    assert isinstance(value, ExactMatrix)
    return value


def matrix_a(r: int) -> ExactMatrix:
    """A_r, which advances the state vector of generation r."""
    return _matrix("hyper_A", r)


def matrix_p(r: int) -> ExactMatrix:
    """P_r, whose columns are the generalised eigenvectors of A_r."""
    return _matrix("hyper_P", r)


def matrix_j(r: int) -> ExactMatrix:
    """J_r, the Jordan form of A_r."""
    return _matrix("hyper_J", r)


def matrix_p_inverse(r: int) -> ExactMatrix:
    return _matrix("hyper_Pinv", r)


def by_definition(n: int, r: int) -> int:
    """Partial sums of partial sums, for n >= 0."""
    if min(n, r) < 0:
        raise UndefinedError("the definition needs n >= 0 and r >= 0")
    row = [int(fibonacci(k, FULL)) for k in range(n + 1)]
    for _ in range(r):
        row = [sum(row[: k + 1]) for k in range(n + 1)]
    return row[n]


def by_recurrence(n: int, r: int) -> int:
    return numbers.integer(generation_value("F", n, r, FULL), "HF")


def by_matrix_power(n: int, r: int) -> int:
    """Entry (1, r+1) of A_r^(n+r-1)."""
    return numbers.integer((matrix_a(r) ** (n + r - 1))[1, r + 1], "HF")


def by_jordan_form(n: int, r: int) -> int:
    """The same entry of P_r J_r^(n+r-1) P_r^-1, over Q(sqrt 5)."""
    entry = (matrix_p(r) * matrix_j(r) ** (n + r - 1) * matrix_p_inverse(r))[1, r + 1]
    return numbers.integer(entry, "HF")


def by_theorem(n: int, r: int) -> int:
    """Theorem 1, term by term."""
    if r < 0:
        raise UndefinedError("a generation is negative")
    formula = parse_expression("F(n+2*r) - sum(binomial(n+r-1,k)*F(r-k+1), k=0..r-1)")
    value = evaluate(formula, {"n": n, "r": r})
    assert isinstance(value, fmpq)
    return int(value.p)
