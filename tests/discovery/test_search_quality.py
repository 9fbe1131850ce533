"""What the searches are able to find. A failure here is a weaker search, not a wrong answer."""

from pathlib import Path

import pytest

import hfcheck
from hfcheck.discovery.closed_forms import candidates
from hfcheck.discovery.forms.effort import THOROUGH
from hfcheck.discovery.forms.samples import Target
from hfcheck.discovery.writing import size
from hfcheck.language.claims import read_claims
from hfcheck.language.text import show

FILE = Path(__file__).with_name("closed_forms.hf")
CLAIMS = list(read_claims(FILE.read_text(encoding="utf-8")))


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.source.split(" = ")[0])
def test_the_first_closed_form_is_no_longer_than_the_known_one(claim):
    term, known = claim.statement.relation.sides
    best = candidates(Target(term), THOROUGH)[0]
    assert size(best.relation.sides[1]) <= size(known)
    assert best.conditions == claim.statement.conditions
    point = {"n": 13, "r": 4, "m": 6, "x": 3, "i": 2, "j": 5, "a": 7, "b": 9, "p": 5, "q": 2}
    target = Target(term)
    assert target.values.at(best.relation.sides[1], point) == target.value(point) == target.values.at(known, point)


def test_a_form_without_generations_is_offered_too():
    assert [find.statement.split(" = ")[1] for find in hfcheck.discover("sum(k*HF(k,2), k=0..n)")] == [
        "n*HF(n,3) - HF(n-1,4)",
        "n*F(n+6) - F(n+7) - (n^3 + 6*n^2 + 5*n - 39)/3",
    ]


def test_the_free_search_finds_the_expansions_and_cassini():
    finds = hfcheck.discover(sequences=["HF", "HL"], families=["binomial"], jobs=2)
    finds += hfcheck.discover(sequences=["F"], families=["products"])
    statements = {find.statement for find in finds if find.every_r}
    assert "HF(n,r) = F(n+2*r) - sum(binomial(n+r,k)*F(r-k), k=0..r-1)" in statements
    assert "HL(n,r) = L(n+2*r) - sum(binomial(n+r,k)*L(r-k), k=0..r-1)" in statements
    cases = {show(case) for find in finds for case in find.special_cases}
    assert {"HF(n,1) = F(n+2) - 1", "HF(n,2) = F(n+4) - n - 3", "F(n+1)*F(n-1) - F(n)^2 = (-1)^n"} <= cases
