"""The evaluator, with all its shortcuts, against the plain meaning of each term."""

import math
import random
from collections import Counter
from fractions import Fraction

import plain_evaluator as plain
import pytest
from random_terms import Trees

import hfcheck
from hfcheck.exact.evaluator import Evaluator, show_value
from hfcheck.language.names import SEQUENCES
from hfcheck.language.parser import parse_expression
from hfcheck.language.text import show


def plain_outcome(term, point):
    try:
        result = plain.value(term, point)
    except plain.Undefined:
        return "undefined"
    return str([[*map(str, row)] for row in result] if isinstance(result, list) else result).translate({32: "", 39: ""})


def outcome(compiled, point):
    try:
        return show_value(compiled(point))
    except hfcheck.UndefinedError:
        return "undefined"


def test_random_terms_have_their_plain_values_and_are_undefined_at_the_same_points():
    seen = Counter()
    for seed in range(1200):
        generator = random.Random(seed)
        trees = Trees(generator, rational=True)
        term = (trees.number if seed % 8 else trees.matrix)(seed % 3 + 1)
        compiled = Evaluator(fast=seed % 2 == 0).compile(term)
        for _ in range(3):
            point = {name: generator.randint(-3, 5) for name in "nmkx"}
            try:
                expected = plain_outcome(term, point)
            except plain.TooLarge:
                continue
            assert outcome(compiled, point) == expected, (show(term), point)
            seen[expected == "undefined"] += 1
    assert min(seen[True], seen[False]) > 400


@pytest.mark.parametrize("name", SEQUENCES)
@pytest.mark.parametrize("n", [-1203, -1001, -1000, 1000, 1001, 1204])
def test_a_far_value_of_a_sequence_is_the_one_reached_by_stepping(name, n):
    assert hfcheck.evaluate(f"{name}(n)", n=n) == plain.recurrence(*SEQUENCES[name], n)


@pytest.mark.parametrize(
    ("text", "forcing"),
    [("0", lambda n: 0), ("7", lambda n: 7), ("n*(n-1)^2/3", lambda n: Fraction(n * (n - 1) ** 2, 3)), ("abs(n)", abs)],
)
@pytest.mark.parametrize("n", [-1100, 1100])
def test_a_far_value_of_a_driven_recurrence_is_the_one_reached_by_stepping(text, forcing, n):
    source = f"def a(n) := a(n-1) - 2*a(n-2) + {text} with a(3) = 1, a(4) = 5, a(5) = -9\na(n)"
    assert hfcheck.evaluate(source, n=n) == plain.recurrence([1, -2], [1, 5, -9], n, 3, forcing)


def test_a_polynomially_driven_recurrence_reaches_a_million():
    source = "def a(n) := a(n-1) + a(n-2) + n with a(0) = 0, a(1) = 1\na(10^6) - HF(10^6,2)"
    assert hfcheck.evaluate(source) == 0


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sum(1/k, k=1..777)", sum(Fraction(1, k) for k in range(1, 778))),
        ("prod(k, k=1..1500)", math.factorial(1500)),
        ("factorial(299) + factorial(300)", math.factorial(299) + math.factorial(300)),
        ("binomial(299,150) + binomial(300,150)", math.comb(299, 150) + math.comb(300, 150)),
        ("binomial(10^30,3) + binomial(-10^30,3)", math.comb(10**30, 3) - math.comb(10**30 + 2, 3)),
        ("3^2000*3^2000*(-3)^3001 + (2^70*2^70)/2^71", -(3**7001) + 2**69),
        ("mod(-7^3000, 10^20)", -(7**3000) % 10**20),
        ("(-1)^(10^40 + 1) + 0^0 + 1^(-10^40)", 1),
        ("[[1,1],[0,1]]^(10^1500)", [[1, 10**1500], [0, 1]]),
        ("HF(4,10^1500) - binomial(10^1500+3,3) - 10^1500", 2),
        ("sum(identity(2), k=1..0) + prod([[1,k],[0,1]], k=1..0)", [[1, 0], [0, 1]]),
        ("recurrence([1,1], [2,1], 10)", 123),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_values_beyond_the_shortcuts(text, expected):
    assert hfcheck.evaluate(text) == expected


def test_a_long_product_of_matrices_keeps_its_order():
    factors = [[[k, 1], [1, 0]] for k in range(1, 251)]
    expected = factors[0]
    for factor in factors[1:]:
        expected = plain.times(expected, factor)
    assert hfcheck.evaluate("prod([[k,1],[1,0]], k=1..250)") == expected


def test_an_argument_is_not_captured_by_an_index_of_the_definition():
    assert hfcheck.evaluate("def s(n) := sum(n*k, k=1..2)\nsum(s(k), k=1..3)") == 18


def test_evaluation_leaves_the_callers_point_alone():
    point = {"n": 3, "k": 9}
    assert Evaluator().compile(parse_expression("sum(k, k=0..n) + k"))(point) == 15
    assert point == {"n": 3, "k": 9}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("HF(n+1,r)/HF(n,r)", "phi"),
        ("HL(2*n,r)/phi^(2*n)", "phi^(2*r)"),
        ("(F(n+2*r) - HF(n,r))/n^(r-1)", "1/(r-1)!"),
        ("pell(n+1)/pell(n)", "1 + sqrt(2)"),
        ("jacobsthal(2*n)/4^n", "1/3"),
        ("(n^9 + 1)/F(n)", "0"),
        ("F(n) - phi^n/sqrt(5)", "0"),
        ("recurrence([r,1], [0,1], n+1)/recurrence([r,1], [0,1], n)", "(5 + sqrt(29))/2"),
        ("(-1)^n", None),
        ("1/(1/(F(n) - F(n)))", None),
    ],
)
def test_a_limit_comes_from_the_dominant_root(text, expected):
    if expected is None:
        with pytest.raises(hfcheck.UndefinedError):
            hfcheck.evaluate(f"limit({text}, n)", r=5)
    else:
        assert hfcheck.evaluate(f"limit({text}, n)", r=5) == hfcheck.evaluate(expected, r=5)


def test_a_limit_reaches_a_recurrence_of_ones_own_unless_its_roots_tie():
    definition = "def a(n) := x*a(n-1) + 4*a(n-2) with a(0) = 1, a(1) = 3\n"
    assert hfcheck.evaluate(definition + "limit(a(n)/4^n, n)", x=3) == Fraction(4, 5)
    with pytest.raises(hfcheck.LimitError):
        hfcheck.evaluate(definition + "limit(a(2*n)/4^n, n)", x=0)


def test_the_polynomial_part_of_a_generation_is_fitted_exactly():
    assert hfcheck.evaluate("limit(F(n+10) - HF(n,5) - (n^4 + 18*n^3 + 143*n^2 + 630*n)/24, n)") == 55
