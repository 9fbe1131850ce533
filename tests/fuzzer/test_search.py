"""The sweep, the fuzzer and the walk down to a least counterexample."""

import random
from itertools import islice, product

import pytest

from hfcheck.exact.domains import Domain, norm
from hfcheck.fuzzer import search
from hfcheck.fuzzer.tester import Tester
from hfcheck.language.parser import parse_statement

CONDITIONS = [
    "m in Z",
    "n in Z",
    "k in Z",
    "m >= 2",
    "1 <= k <= n",
    "2*m + n < 9",
    "mod(n,3) = 1",
    "m*k != 4",
    "n > -3",
]


def new_tester(text):
    return Tester(parse_statement(text))


def random_domains(count):
    generator = random.Random(0)
    return [", ".join(generator.sample(CONDITIONS, generator.randint(1, 4))) for _ in range(count)]


def test_the_box_has_every_admissible_point_once_in_order_of_size():
    cube = [dict(zip("kmn", values, strict=True)) for values in product(range(-6, 7), repeat=3)]
    for conditions in random_domains(25):
        statement = parse_statement(f"k + m = n for {conditions}")
        domain, unbounded = Domain(statement), Domain(statement)
        unbounded.bounds = {name: (None if name in statement.integers else 0, None) for name in "kmn"}
        listed = list(islice(domain.box(), 400))
        assert [*map(norm, listed)] == sorted(map(norm, listed))
        found = sorted([*point.values()] for point in listed if norm(point) <= 6 and domain.admits(point))
        assert found == [[*point.values()] for point in cube if norm(point) <= 6 and unbounded.admits(point)]


@pytest.mark.parametrize(
    ("conditions", "size"), [("n <= 3, k <= n", 16), ("n > 5, n < 3, k = 0", 0), ("n = 7, k = n", 1)]
)
def test_a_finite_box_ends(conditions, size):
    assert len(list(Domain(parse_statement(f"k = n for {conditions}")).box())) == size


@pytest.mark.parametrize(
    ("text", "point", "left", "right"),
    [
        ("F(2*n) = F(n)^2", {"n": 2}, 3, 1),
        ("abs(F(n)) = F(n) for n in Z", {"n": -2}, 1, -1),
        ("F(m+n) = F(m)*F(n) for m >= 3, n > m", {"m": 3, "n": 4}, 13, 6),
        ("mod(n,2) = 0 for n >= 10^30", {"n": 10**30 + 1}, 1, 0),
        ("1/n = 0", {"n": 1}, 1, 0),
        ("n = n = n*n", {"n": 2}, 2, 4),
        ("F(n) = 1 (mod 2) for n >= 1", {"n": 3}, 2, 1),
    ],
)
def test_the_sweep_finds_the_least_failure_with_both_sides(text, point, left, right):
    failure = search.sweep(new_tester(text), 300, 20_000)
    assert (failure.point, failure.left, failure.right) == (point, left, right)


def test_matrices_differ_at_a_named_entry():
    failure = search.sweep(new_tester("[[1,1],[0,1]]^n = [[1,n^2],[0,1]]"), 300, 20_000)
    assert (failure.point, failure.left.first_difference(failure.right)) == ({"n": 2}, (1, 2))


def test_undefined_points_are_listed_and_are_no_evidence():
    somewhere, everywhere = new_tester("F(2*n)/F(n) = L(n)"), new_tester("n = n = 1/(n-n)")
    assert search.sweep(somewhere, 20, 1000) is search.sweep(everywhere, 20, 1000) is None
    assert (somewhere.undefined, somewhere.passed, somewhere.has_evidence) == ([{"n": 0}], 19, True)
    assert not everywhere.has_evidence


def test_a_fast_growing_claim_is_tested_as_far_as_it_can_be():
    tester = new_tester("F(2^(n+1)) = F(2^n)*L(2^n)")
    assert search.sweep(tester, 300, 20_000) is None
    assert tester.passed > 15
    assert "digits" in tester.why_too_costly


def test_a_claim_that_is_costly_everywhere_still_gets_a_few_points():
    assert search.sweep(new_tester("F(n+10^6) = F(n+10^6)*(1+n)"), 300, 20_000).point == {"n": 1}


@pytest.mark.parametrize(
    ("text", "start", "least"),
    [
        ("mod(n,37) != 11", {"n": 11 + 37 * 50}, {"n": 11}),
        ("min(m,20)*min(n,30) < 600", {"m": 1500, "n": 900}, {"m": 20, "n": 30}),
        ("n > -700 for n in Z", {"n": -1999}, {"n": -700}),
    ],
)
def test_a_large_failure_is_walked_down_to_the_least(text, start, least):
    tester = new_tester(text)
    failure, is_least = search.minimise(tester, tester.test(start))
    assert (failure.point, is_least) == (least, True)


def test_a_failure_past_an_untested_point_is_not_called_least():
    tester = new_tester("n + 0*(if n = 1 then F(10^30) else 0) < 2")
    assert not search.is_least(tester, search.sweep(tester, 300, 20_000))


@pytest.mark.parametrize(("constant", "value"), [("7777", 7777), ("2^20", 2**20)])
def test_a_lone_failure_is_met_beside_a_constant_of_the_statement(constant, value):
    tester = new_tester(f"n + 0^abs(n-{constant}) = n")
    assert search.first_failure(tester, search.around_constants(tester)).point == {"n": value}


def test_the_spot_check_and_the_fuzzer_reach_far_and_repeat():
    assert search.spot_check(new_tester("n < 70 for n odd"), 0).point["n"] >= 70
    first, again = (search.fuzz(new_tester("min(m,n) < 200"), 1).point for _ in range(2))
    assert first == again
    assert min(first.values()) >= 200


def test_a_claim_is_never_tested_against_the_closed_form(monkeypatch):
    monkeypatch.setattr("hfcheck.exact.splitting.hyperfibonacci", None)
    tester = new_tester("HF(n,r) = F(n+2*r) - sum(binomial(n+r-1,k)*F(r-k+1), k=0..r-1)")
    assert search.first_failure(tester, [{"n": 5000, "r": 3}, {"n": 600, "r": 70}, {"n": 2, "r": 900}]) is None
    assert tester.passed == 3
