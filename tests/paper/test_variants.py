import pytest

from hfcheck.checker import Options, check_statement
from hfcheck.discovery.variants import KINDS, variants
from hfcheck.language.parser import parse_statement
from hfcheck.language.text import show

THEOREM = "HF(n,r) = F(n+2*r) - sum(binomial(n+r-1,k)*F(r-k+1), k=0..r-1) for r >= 1"


def changes(text):
    return {variant.change: variant for variant in variants(parse_statement(text))}


def test_the_theorem_survives_only_weaker_hypotheses():
    found = changes(THEOREM)
    assert {variant.kind for variant in found.values()} == set(KINDS)
    verdicts = {
        change: check_statement(v.statement, Options(quick=True, max_r=-1)).verdict for change, v in found.items()
    }
    assert [change for change in found if verdicts[change] != "refuted"] == ["without r >= 1", "for negative n too"]


@pytest.mark.parametrize(
    ("change", "statement"),
    [
        ("F(n+2) → F(n+3)", "sum(F(k), k=0..n) = F(n+3) - 1 for n >= 2"),
        ("-1 → 1", "sum(F(k), k=0..n) = F(n+2) + 1 for n >= 2"),
        ("k=0..n → k=0..n+1", "sum(F(k), k=0..n+1) = F(n+2) - 1 for n >= 2"),
        ("L for F throughout", "sum(L(k), k=0..n) = L(n+2) - 1 for n >= 2"),
        ("n >= 2 → n >= 1", "sum(F(k), k=0..n) = F(n+2) - 1 for n >= 1"),
        ("for negative n too", "sum(F(k), k=0..n) = F(n+2) - 1 for n in Z"),
    ],
)
def test_a_variant_is_described_by_its_change(change, statement):
    assert show(changes("sum(F(k), k=0..n) = F(n+2) - 1 for n >= 2")[change].statement) == statement


def test_a_hypothesis_that_only_keeps_out_undefined_points_is_not_dropped():
    assert "without r >= 1" not in changes("HF(n,r) = sum(HF(k,r-1), k=0..n) for r >= 1")


def test_matrices_keep_sizes_that_fit():
    assert not any("hyper_P(r+1)" in change for change in changes("hyper_P(r)*hyper_Pinv(r) = identity(r+2)"))


def test_variants_are_distinct_and_read_back():
    statements = [variant.statement for variant in variants(parse_statement(THEOREM))]
    assert len(set(statements)) == len(statements) > 20
    assert [parse_statement(show(statement)) for statement in statements] == statements
