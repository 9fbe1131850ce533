"""Each fast path of the guessing engine against a plain version."""

from itertools import combinations

import pytest
from flint import fmpq, fmpq_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from hfcheck.discovery.forms import recurrences
from hfcheck.discovery.forms.combinations import Dictionary, length, spanned
from hfcheck.discovery.forms.residues import PRIME, Echelon, ratios, reconstruct, residue
from hfcheck.discovery.forms.samples import Sample
from hfcheck.exact import numbers
from hfcheck.exact.evaluator import evaluate
from hfcheck.language.parser import parse_expression

SAMPLE = Sample([{"n": n} for n in range(3, 23)])
ATOMS = [(parse_expression(text),) for text in ("F(n)", "F(n+1)", "F(n+2)", "L(n)", "2^n", "n", "F(2*n)", "pell(n)")]


@given(st.fractions(-(10**6), 10**6, max_denominator=10**4).filter(lambda value: abs(value.numerator) < 10**8))
def test_a_small_fraction_is_recovered_from_its_residue(value):
    assert reconstruct(residue(numbers.rational(value))) == value


@given(st.lists(st.tuples(st.integers(0, PRIME - 1), st.integers(0, PRIME - 1)), max_size=8))
def test_batched_quotients_are_the_single_ones(pairs):
    expected = [top * pow(bottom or 1, -1, PRIME) % PRIME for top, bottom in pairs]
    assert ratios([top for top, _ in pairs], [bottom for _, bottom in pairs]) == expected


def test_each_embedding_of_square_roots_is_a_ring_map_and_they_differ():
    a, b = numbers.PHI, evaluate(parse_expression("1 + sqrt(2) - sqrt(10)/3"))
    for place in range(8):
        assert residue(a * b, place) == residue(a, place) * residue(b, place) % PRIME
    assert {residue(a, place) for place in range(8)} == {residue(a), residue(numbers.PSI)}


@pytest.mark.parametrize(
    "text", ["F(2*n-9)", "HL(n-8,3)", "binomial(5-n,n)", "binomial(n/2,2)", "sum(sum(j,j=0..k),k=1..n)"]
)
def test_cached_vectors_are_the_evaluator_s_values(text):
    term = parse_expression(text)
    assert SAMPLE.vector(term) == [residue(evaluate(term, point)) for point in SAMPLE.points]


def test_a_term_without_a_value_has_no_vector():
    assert SAMPLE.vector(parse_expression("HF(n,5-n)")) is None


def test_an_echelon_tells_how_a_vector_depends_on_earlier_ones():
    echelon = Echelon([[1, 0, 1], [2, 0, 2], [0, 1, 0], [3, 5, 3]])
    assert echelon.pivots == [0, 2]
    assert echelon.dependence(3) == {0: 3, 2: 5}


@settings(max_examples=30)
@given(st.dictionaries(st.sampled_from(ATOMS), st.integers(1, 9), min_size=1, max_size=3))
def test_hashing_finds_the_pairs_that_solving_each_pair_finds(combination):
    target = SAMPLE.combined(combination)
    solved = (spanned(SAMPLE.columns(pair), target) for pair in combinations([(), *ATOMS], 2))
    expected = {frozenset(found.items()) for found in solved if found}
    assert {frozenset(found.items()) for found in Dictionary(SAMPLE, ATOMS).matches(target)} == expected


@settings(max_examples=30)
@given(st.dictionaries(st.sampled_from(ATOMS), st.integers(1, 9), min_size=1, max_size=6))
def test_shortening_keeps_the_value(combination):
    shorter = Dictionary(SAMPLE, ATOMS).shortened(combination)
    assert SAMPLE.combined(shorter) == SAMPLE.combined(combination)
    assert len(shorter) < len(combination) or length(shorter) <= length(combination)


def test_a_recurrence_needs_spare_values():
    values = [fmpq(2**n, 3) + n for n in range(8)]
    assert recurrences.characteristic(values, 2) == fmpq_poly([-2, 1]) * fmpq_poly([-1, 1]) ** 2
    assert recurrences.characteristic(values[:7], 2) is None
