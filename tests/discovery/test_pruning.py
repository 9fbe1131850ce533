"""What follows from a list is recognised, and what does not is left alone."""

import pytest

from hfcheck import catalogue
from hfcheck.checker import Options, check_statement
from hfcheck.discovery.finds import Find
from hfcheck.discovery.pruning import Known
from hfcheck.discovery.selection import selected
from hfcheck.language.parser import parse_statement
from hfcheck.language.text import show

CASSINI = "F(n+1)*F(n-1) - F(n)^2 = (-1)^n"
CATALAN = "F(n)^2 - F(n+m)*F(n-m) = (-1)^(n+m)*F(m)^2"
PRODUCT = "F(n+m) + (-1)^m*F(n-m) = F(n)*L(m)"
CONVOLUTION = "sum(F(k)*pell(n-k), k=0..n) = pell(n) - F(n)"
BINOMIAL = "sum(binomial(n,k)*F(k)^3, k=0..n) = (2^n*F(2*n) + 3*F(n))/5"
WEIGHTED = "sum(k*HF(k,r), k=0..n) = n*HF(n,r+1) - HF(n-1,r+2)"
EVEN, ODD = "sum(F(2*k), k=0..n) = F(2*n+1) - 1", "sum(F(2*k+1), k=0..n) = F(2*n+2)"


@pytest.fixture(scope="module")
def known():
    result = Known()
    for text in (CASSINI, PRODUCT, CONVOLUTION, BINOMIAL, WEIGHTED, EVEN, ODD):
        result.add(parse_statement(text))
    return result


@pytest.mark.parametrize(
    ("text", "sources"),
    [
        ("F(n+3)*F(n+1) - F(n+2)^2 = (-1)^n", {CASSINI}),
        ("3*(-1)^j*F(j)^2 + 3 = 3*(-1)^j*F(j+1)*F(j-1)", {CASSINI}),
        ("F(n+1)*F(n-1)*L(n) - F(n)^2*L(n) = (-1)^n*L(n)", {CASSINI}),
        ("F(a+b) - (-1)^b*F(a-b) = L(a)*F(b)", {PRODUCT}),
        ("F(2*n+1) - (-1)^n = F(n)*L(n+1)", {PRODUCT}),
        ("2*F(n+m) = F(n)*L(m) + F(m)*L(n)", {PRODUCT}),
        ("sum(pell(j)*F(m-j), j=0..m) = pell(m) - F(m)", {CONVOLUTION}),
        ("sum(binomial(2*n,k)*F(k)^3, k=0..2*n) = (4^n*F(4*n) + 3*F(2*n))/5", {BINOMIAL}),
        ("sum(k*F(k), k=0..n) = n*F(n+2) - F(n+3) + 2", {WEIGHTED}),
        ("sum((-1)^k*F(k), k=0..n) = (-1)^n*F(n-1) - 1", {EVEN, ODD}),
    ],
    ids=["shift", "multiple", "factor", "renaming", "case", "sum", "reversal", "even n", "generation 0", "difference"],
)
def test_a_consequence_is_traced_to_its_sources(known, text, sources):
    assert set(known.sources(parse_statement(text))) == set(map(parse_statement, sources))


@pytest.mark.parametrize(
    "text",
    [
        CATALAN,
        "L(n+1)*L(n-1) - L(n)^2 = -5*(-1)^n",
        "F(3*n) = F(n+1)^3 + F(n)^3 - F(n-1)^3",
        "sum(F(k)^2, k=0..n) = F(n)*F(n+1)",
        "sum((-1)^k*perrin(k), k=0..n) = (-1)^n*perrin(n-2) + 2",
    ],
)
def test_an_independent_identity_has_no_sources(known, text):
    assert known.sources(parse_statement(text)) is None


def test_the_list_folds_special_cases_and_drops_definitions_in_any_order():
    texts = [CASSINI, "F(n+3) = 2*F(n+1) + F(n)", CATALAN, "sum(L(k)*F(k)^2*pell(k), k=0..n) = 0", CONVOLUTION]
    finds = [Find(parse_statement(text), "proved", family="products") for text in texts]
    shown = {find.statement: find for find in selected(finds)}
    assert shown.keys() == {CATALAN, CONVOLUTION, texts[3]}
    assert [*map(show, shown[CATALAN].special_cases)] == [CASSINI]
    assert shown[CATALAN].remark == "follows from Catalan's identity"
    assert shown[texts[3]].remark == "not in the catalogue"
    assert selected(reversed(finds)) == list(shown.values())


def test_every_classic_is_named_and_proved():
    entries = catalogue.entries("classics")
    assert len({entry.title for entry in entries}) == len(entries) > 50
    verdicts = {entry.title: check_statement(entry.claim.statement, Options(quick=True)).verdict for entry in entries}
    assert verdicts == dict.fromkeys(verdicts, "proved")
