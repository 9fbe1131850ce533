"""The paper's verdicts, as regression checks."""

import pytest

from hfcheck import catalogue
from hfcheck.checker import Options
from hfcheck.exact.evaluator import evaluate, show_value
from hfcheck.language.traverse import free_variables
from hfcheck.pipeline import check_claim

ENTRIES = catalogue.entries("paper")
CLAIMS = {entry.claim.name: entry.claim for entry in ENTRIES}
FEW_GENERATIONS = Options(max_r=3, repairs=False)


@pytest.mark.parametrize("claim", CLAIMS.values(), ids=CLAIMS)
def test_each_claim_gets_its_expected_verdict(claim):
    result = check_claim(claim, FEW_GENERATIONS)
    assert claim.is_met_by(result.verdict), result.reason


def test_the_main_results_are_expected_to_be_proved_for_every_r():
    for name in ("theorem_1", "corollary_1", "proposition_1", "proposition_2"):
        assert CLAIMS[name].expect == "proved"
        assert "r" in free_variables(CLAIMS[name].statement)


def test_every_claim_is_named_described_and_at_least_bounded():
    assert len(CLAIMS) == len(ENTRIES)
    for entry in ENTRIES:
        assert entry.title and entry.section
        assert entry.claim.expect in ("proved", "bounded", "refuted")


def test_a_refuted_claim_is_a_finding_and_is_followed_by_its_correction():
    refuted = [position for position, entry in enumerate(ENTRIES) if entry.claim.expect == "refuted"]
    assert {ENTRIES[position].label for position in refuted} == {*(f"Misprint {i}" for i in (1, 2, 3, 4)), "Note"}
    for position in refuted:
        assert ENTRIES[position].lines
        assert ENTRIES[position + 1].claim.name == ENTRIES[position].claim.name.removesuffix("_as_printed")


@pytest.mark.parametrize(
    ("name", "point", "entry"),
    [
        ("proposition_1_as_printed", {"n": 1, "r": 4}, (3, 1)),
        ("column_r1_as_printed", {"i": 1, "n": 1, "r": 1}, None),
        ("diagonalization_1_as_printed", {}, (1, 2)),
        ("jordan_power_as_printed", {"n": 1, "r": 4}, (2, 4)),
        ("jordan_product_as_printed", {"n": 1, "r": 4}, (2, 4)),
        ("eigenvector_1_as_printed", {"r": 0}, (2, 1)),
    ],
)
def test_where_the_misprints_first_fail(name, point, entry):
    result = check_claim(CLAIMS[name], FEW_GENERATIONS)
    assert (result.counterexample, result.entry) == (point, entry)


def test_the_printed_state_vector_is_the_papers():
    left, right = CLAIMS["proposition_1_as_printed"].statement.relation.sides
    assert show_value(evaluate(left, {"n": 1, "r": 4})) == "[[1],[4],[10],[12],[8],[5]]"
    assert show_value(evaluate(right, {"n": 1, "r": 4})) == "[[1],[4],[7],[12],[8],[5]]"


@pytest.mark.parametrize("name", ["column_r1", "column_r2", "diagonalization_1", "eigenvector_1"])
def test_the_first_repair_is_the_correction(name):
    result = check_claim(CLAIMS[f"{name}_as_printed"], Options())
    assert result.parsed_repairs[0] == CLAIMS[name].statement


@pytest.mark.parametrize("name", ["jordan_power_as_printed", "jordan_product_as_printed"])
def test_the_first_repair_mends_the_one_binomial(name):
    result = check_claim(CLAIMS[name], Options())
    assert result.repairs[0] == result.statement.replace("binomial(n,1)", "binomial(n,2)")
