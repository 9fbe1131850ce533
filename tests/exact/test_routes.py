"""The five routes to HF(n,r), and the fast formulas, against each other."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfcheck
from hfcheck import routes
from hfcheck.exact import generations, splitting
from hfcheck.exact.matrices import ExactMatrix
from hfcheck.limits import FULL
from hfcheck.strategies import nr_pairs

FOR_ALL_N = [routes.by_recurrence, routes.by_matrix_power, routes.by_jordan_form, routes.by_theorem]


def plain_generation(first, second, n, r):
    """H(n,r) = H(n-1,r) + H(n,r-1) with H(0,r) = H(0,0), one value at a time."""
    row = {0: first, 1: second}
    for k in range(2, n + 1):
        row[k] = row[k - 1] + row[k - 2]
    for k in range(-1, n - 1, -1):
        row[k] = row[k + 2] - row[k + 1]
    for _ in range(r):
        below, row = row, {0: first}
        for k in range(1, n + 1):
            row[k] = row[k - 1] + below[k]
        for k in range(-1, n - 1, -1):
            row[k] = row[k + 1] - below[k + 1]
    return row[n]


@pytest.mark.parametrize("route", [routes.by_definition, *FOR_ALL_N, hfcheck.hyperfibonacci])
def test_each_route_gives_the_example_of_the_paper_as_an_int(route):
    assert route(8, 3) == 309
    assert type(route(8, 3)) is int


@given(nr_pairs(60, 9))
def test_every_route_agrees_with_the_definition(pair):
    assert {route(*pair) for route in FOR_ALL_N} == {routes.by_definition(*pair)}


@given(nr_pairs(0, 7, min_n=-30))
def test_the_routes_agree_at_negative_indices(pair):
    assert {route(*pair) for route in FOR_ALL_N} == {plain_generation(0, 1, *pair)}


@pytest.mark.parametrize("route", [routes.by_definition, *FOR_ALL_N, hfcheck.hyperfibonacci])
def test_a_negative_generation_is_undefined(route):
    with pytest.raises(hfcheck.UndefinedError):
        route(3, -1)


@pytest.mark.parametrize("r", range(7))
def test_the_jordan_form_is_one_of_a(r):
    p, inverse = routes.matrix_p(r), routes.matrix_p_inverse(r)
    assert p * inverse == ExactMatrix.identity(r + 2)
    assert p * routes.matrix_j(r) * inverse == routes.matrix_a(r)


def test_a_is_the_matrix_of_the_paper():
    assert repr(routes.matrix_a(1)) == "[[1,1,0],[0,1,1],[0,1,0]]"


@given(st.integers(-150, 150), st.integers(0, 150))
def test_binary_splitting_agrees_with_the_recurrence(n, r):
    assert splitting.hyperfibonacci(n, r) == plain_generation(0, 1, n, r)
    assert splitting.hyperlucas(n, r) == plain_generation(2, 1, n, r)


@pytest.mark.parametrize(
    ("n", "r"),
    [
        (32, 32),
        (33, 2),
        (-129, 40),
        (512, 5),
        (513, 5),
        (-700, 9),
        (1500, 64),
        (0, 600),
        (64, 513),
        (520, 70),
        (-3, 600),
    ],
)
def test_each_way_of_running_the_recurrence_agrees_with_the_plain_one(n, r):
    assert generations.generation_value("F", n, r, FULL) == plain_generation(0, 1, n, r)
    assert generations.generation_value("L", n, r, FULL) == plain_generation(2, 1, n, r)


def test_a_small_index_with_a_huge_generation():
    r = 10**30
    assert hfcheck.hyperfibonacci(3, r) == 2 + r + r * (r + 1) // 2 == routes.by_recurrence(3, r)
    assert hfcheck.hyperfibonacci(-3, r) == routes.by_recurrence(-3, r)
