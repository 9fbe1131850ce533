"""Square roots and matrices of them. Decimals of 80 digits stand in for the real numbers."""

import pickle
from decimal import Decimal, localcontext
from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import example, given
from hypothesis import strategies as st

import hfcheck
from hfcheck.exact import numbers
from hfcheck.exact.evaluator import evaluate, show_value
from hfcheck.exact.matrices import ExactMatrix
from hfcheck.language.parser import parse_expression
from hfcheck.limits import FULL

coefficients = st.builds(fmpq, st.integers(-30, 30), st.integers(1, 6))
reals = st.dictionaries(st.sampled_from([1, 2, 3, 5, 6, 10]), coefficients, max_size=3).map(numbers.from_parts)
complexes = st.dictionaries(st.sampled_from([1, -1, 2, -3, 5, -6]), coefficients, max_size=3).map(numbers.from_parts)


def decimal(number):
    return sum(Decimal(int(c.p)) / int(c.q) * Decimal(root).sqrt() for root, c in numbers.parts_of(number).items())


@given(reals, reals)
@example(numbers.PHI * 3, numbers.PSI + 7)
def test_arithmetic_order_and_floor_agree_with_decimals(a, b):
    with localcontext(prec=80):
        assert abs(decimal(a * b + a - b) - (decimal(a) * decimal(b) + decimal(a) - decimal(b))) < Decimal("1e-60")
        assert numbers.sign(a) == decimal(a).compare(0)
        assert numbers.floor(a) == int(decimal(a).to_integral_value("ROUND_FLOOR"))


@given(complexes, st.integers(0, 9))
def test_powers_reciprocals_and_text_of_any_number(a, count):
    product = numbers.ONE
    for _ in range(count):
        product = product * a
    assert numbers.power(a, fmpq(count), FULL) == product
    assert a == numbers.ZERO or numbers.reciprocal(a) * a == numbers.ONE
    assert evaluate(parse_expression(show_value(a))) == a == pickle.loads(pickle.dumps(a))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sqrt(8/9)", "2*sqrt(2)/3"),
        ("sqrt(-2)*sqrt(-3)", "-sqrt(6)"),
        ("sqrt(6 - 2*sqrt(5))", "sqrt(5) - 1"),
        ("sqrt(phi^2) + psi", "1"),
        ("sqrt(10*F(500)^2)/F(500)", "sqrt(10)"),
        ("sqrt(5^301)/5^150", "sqrt(5)"),
        ("5^(3/2) + 27^(-2/3)", "5*sqrt(5) + 1/9"),
        ("abs(3 + sqrt(-16))", "5"),
        ("floor(phi^201) - L(201)", "0"),
        ("floor(phi^200) - L(200)", "-1"),
        ("round(-5/2) + ceil(-phi)", "-3"),
        ("binomial(1/2,2)", "-1/8"),
    ],
)
def test_exact_values(text, expected):
    assert str(hfcheck.evaluate(text)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "1/0",
        "0^(-1)",
        "F(1/2)",
        "(-1)!",
        "mod(1,0)",
        "min(sqrt(-1),0)",
        "[[1,1],[1,1]]^(-1)",
        "[[1]][1,2]",
        "gcd(phi,1)",
    ],
)
def test_undefined_values(text):
    with pytest.raises(hfcheck.UndefinedError):
        hfcheck.evaluate(text)


def test_values_come_as_plain_python_numbers():
    assert [type(hfcheck.evaluate(text)) for text in ("6/3", "1/3", "phi + psi")] == [int, Fraction, int]
    assert hfcheck.evaluate("[[1,1/2]]") == [[1, Fraction(1, 2)]]


def test_values_are_typeset_in_jupyter():
    assert hfcheck.evaluate("1/sqrt(5)")._repr_latex_() == r"$\frac{\sqrt{5}}{5}$"
    assert (
        hfcheck.evaluate("[[1/2,sqrt(2)]]")._repr_latex_() == r"$\begin{bmatrix} \frac{1}{2} & \sqrt{2} \end{bmatrix}$"
    )
    assert hfcheck.routes.matrix_a(0)._repr_latex_() == r"$\begin{bmatrix} 1 & 1 \\ 1 & 0 \end{bmatrix}$"


@given(st.lists(st.lists(reals, min_size=3, max_size=3), min_size=3, max_size=3))
def test_matrices_with_square_roots_agree_with_the_school_formulas(rows):
    matrix, (a, b, c) = ExactMatrix.of(rows), rows
    det = sum(a[i] * (b[i - 2] * c[i - 1] - b[i - 1] * c[i - 2]) for i in range(3))
    assert matrix.det() == det
    assert (matrix * matrix).rows() == [[sum(row[k] * rows[k][j] for k in range(3)) for j in range(3)] for row in rows]
    assert det == numbers.ZERO or matrix**-2 * matrix**2 == ExactMatrix.identity(3)
