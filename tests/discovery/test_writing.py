"""A written combination has the combination's value, and looks as an author would write it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hfcheck.discovery.writing import quotient, size, with_tidy_indices, written
from hfcheck.exact.evaluator import evaluate
from hfcheck.language import build
from hfcheck.language.parser import parse_expression
from hfcheck.language.polynomials import polynomial
from hfcheck.language.text import show

TEXTS = (
    "n m (-1)^n (-1)^(n+m) 2^n 2^m (1/2)^m (-2)^n m^n F(n) F(m+n+1) L(2*n) 1/F(n+1) binomial(n+m,m) F(floor(n/2+1/2))"
)
monomials = st.lists(st.sampled_from([*map(parse_expression, TEXTS.split())]), max_size=4).map(tuple)
coefficients = st.sampled_from([1, -1, 2, 4, -8, 3]) | st.fractions(-9, 9, max_denominator=8).filter(bool)
combinations = st.dictionaries(monomials, coefficients, min_size=1, max_size=5)
POINTS = [{"n": 5, "m": 2}, {"n": 2, "m": 7}, {"n": 3, "m": 3}]


def plain(combination):
    return build.add(*(build.mul(value, *monomial) for monomial, value in combination.items()))


@settings(max_examples=150)
@given(combinations)
def test_writing_keeps_the_value_and_reads_back(combination):
    term = parse_expression(show(written(combination)))
    assert [evaluate(term, point) for point in POINTS] == [evaluate(plain(combination), point) for point in POINTS]


@settings(max_examples=40)
@given(combinations, coefficients, coefficients)
def test_a_quotient_keeps_the_value(numerator, slope, constant):
    denominator = {(parse_expression("L(2*n)"),): 1000 * slope, (): constant}
    expected = build.div(plain(numerator), plain(denominator))
    assert evaluate(quotient(numerator, denominator), POINTS[0]) == evaluate(expected, POINTS[0])


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("-1 + F(n+2)", "F(n+2) - 1"),
        ("n*L(n)/5 - F(n)/5", "(n*L(n) - F(n))/5"),
        ("n^3/3 + n^2/2 + n/6", "n*(n + 1)*(2*n + 1)/6"),
        ("2*2^n*F(n+1)", "2^(n+1)*F(n+1)"),
        ("(-1)^n*2^n", "(-2)^n"),
        ("x*x*x^n", "x^(n+2)"),
        ("-F(n)/3 - L(n)/3", "-(L(n) + F(n))/3"),
    ],
)
def test_layouts(source, expected):
    assert show(written(polynomial(parse_expression(source)).coefficients)) == expected


def test_indices_are_put_in_the_usual_order():
    assert show(with_tidy_indices(parse_expression("binomial(1-k+r+n-2,k)*F(m+n)"))) == "binomial(n+r-k-1,k)*F(n+m)"


def test_a_long_name_costs_no_more_than_a_short_one():
    assert size(parse_expression("jacobsthal_lucas(n) + 10")) == size(parse_expression("F(n) + 10")) == 7
