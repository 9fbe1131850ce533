"""The public strategies."""

import subprocess
import sys

import pytest
from hypothesis import given, settings

from hfcheck import InputError
from hfcheck.strategies import draw_examples, nr_pairs, points


def test_pairs_stay_in_bounds_and_visit_the_edges_and_the_diagonal():
    pairs = draw_examples(nr_pairs(50, 9, min_n=-5, min_r=1), 150)
    assert all(-5 <= n <= 50 and 1 <= r <= 9 for n, r in pairs)
    assert {-5, 0, 50} <= {n for n, _ in pairs}
    assert {1, 9} <= {r for _, r in pairs}
    assert any(n == r > 2 for n, r in pairs)


@pytest.mark.parametrize(
    ("domain", "holds"),
    [
        ("n >= 1, r >= 1", lambda n, r: n >= 1 and r >= 1),
        ("n in Z, 1 <= i <= r, mod(n,2) = 0", lambda n, i, r: 1 <= i <= r and n % 2 == 0),
        ("i + j = 1000", lambda i, j: i + j == 1000 and min(i, j) >= 0),
        ("F(m) <= F(n) for odd n > m", lambda m, n: n % 2 == 1 and n > m >= 0),
        ("n, k", lambda n, k: min(n, k) >= 0),
    ],
)
def test_points_are_admissible_and_varied(domain, holds):
    drawn = draw_examples(points(domain), 30)
    assert all(holds(**point) for point in drawn)
    assert len({tuple(point.values()) for point in drawn}) > 10


def test_an_empty_domain_has_no_points():
    assert draw_examples(points("n > 5, n < 3"), 3) == []


def test_a_malformed_domain_is_refused_at_once():
    with pytest.raises(InputError, match="ends too early"):
        points("n >=")


def test_the_seed_decides_the_examples():
    strategy = points("n in Z")
    assert draw_examples(strategy, 20, 1) == draw_examples(strategy, 20, 1) != draw_examples(strategy, 20, 2)


@settings(max_examples=2)
@given(nr_pairs())
def test_examples_can_be_drawn_inside_a_users_own_property(pair):
    assert draw_examples(points(f"n = {pair[0]}"), 2)[0] == {"n": pair[0]}


def test_drawing_repeats_across_processes_and_leaves_the_folder_alone(tmp_path):
    program = "from hfcheck.strategies import *; print(draw_examples(points('n, r'), 40, 5))"
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert printed == f"{draw_examples(points('n, r'), 40, 5)}\n"
    assert not list(tmp_path.iterdir())
