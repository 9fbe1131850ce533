import pytest

from hfcheck.checker import Options, check_statement
from hfcheck.discovery.edits_content import content, is_tautology
from hfcheck.discovery.repairs import repairs
from hfcheck.language.claims import read_claims
from hfcheck.language.parser import parse_statement
from hfcheck.language.text import show


def repaired(text):
    (claim,) = read_claims(text)
    result = check_statement(claim.statement)
    assert result.verdict == "refuted"
    return [*map(show, repairs(claim.statement, Options(), result.counterexample))]


@pytest.mark.parametrize(
    ("slip", "meant"),
    [
        # Indices, limits and variables.
        ("HF(n,2) = F(n+3) - n - 3", "HF(n,2) = F(n+4) - n - 3"),
        ("sum(F(2*k-1), k=1..n+1) = F(2*n)", "sum(F(2*k-1), k=1..n) = F(2*n)"),
        ("F(2*n) = sum((-1)^n*L(2*n-2*k-1), k=0..n-1)", "F(2*n) = sum((-1)^k*L(2*n-2*k-1), k=0..n-1)"),
        # Signs and operators.
        ("F(n) - L(n) = 2*F(n-1)", "F(n) - L(n) = -2*F(n-1)"),
        ("F(n+1)*F(n-1) = (-1)^n*F(n)^2", "F(n+1)*F(n-1) = (-1)^n + F(n)^2"),
        # Coefficients, however far off.
        ("F(n+12) = 81*F(n+6) - F(n)", "F(n+12) = 18*F(n+6) - F(n)"),
        ("F(n) = (L(n-3) + L(n+3))/25", "F(n) = (L(n-3) + L(n+3))/10"),
        ("F(20) = 6756", "F(20) = 6765"),
        ("limit(F(n+1)/F(n), n) = 2", "limit(F(n+1)/F(n), n) = phi"),
        # Missing factors and terms.
        ("F(2*n) = F(n)^2", "F(2*n) = F(n)*L(n)"),
        ("F(n)^2 - F(n-r)*F(n+r) = F(r)^2", "F(n)^2 - F(n-r)*F(n+r) = (-1)^(n+r)*F(r)^2"),
        ("F(n) = phi^n - psi^n", "F(n) = (phi^n - psi^n)/sqrt(5)"),
        ("F(2*n) = sum(F(k), k=0..n)", "F(2*n) = sum(binomial(n,k)*F(k), k=0..n)"),
        ("sum(F(k), k=0..n) = F(n+2)", "sum(F(k), k=0..n) = F(n+2) - 1"),
        # Missing conditions.
        ("F(n) = 1 + sum(F(k), k=1..n-2)", "F(n) = 1 + sum(F(k), k=1..n-2) for n >= 1"),
        ("sum(F(k), k=5..n) = F(n+2) - 8 for n >= 2", "sum(F(k), k=5..n) = F(n+2) - 8 for n >= 4"),
        ("sum(F(k), k=m..n) = F(n+2) - F(m+1)", "sum(F(k), k=m..n) = F(n+2) - F(m+1) for n >= m - 1"),
        ("abs(F(n)) = F(n) for n in Z", "abs(F(n)) = F(n)"),
        ("F(floor(n/2))*L(floor(n/2)) = F(n)", "F(floor(n/2))*L(floor(n/2)) = F(n) for mod(n,2) = 0"),
        # Matrices.
        ("[[1,1],[1,0]]^n = [[F(n+1),F(n)],[F(n),0]]", "[[1,1],[1,0]]^n = [[F(n+1),F(n)],[F(n),F(n-1)]]"),
        ("[[1,1],[1,0]]^5 = [[8,5],[7,9]]", "[[1,1],[1,0]]^5 = [[8,5],[5,3]]"),
        # Two slips, other relations, and a sequence of one's own.
        ("L(n)^2 + 5*F(n)^2 = 3*(-1)^n", "L(n)^2 - 5*F(n)^2 = 4*(-1)^n"),
        ("F(n+1) < F(n+2) + F(n)", "F(n+1) < F(n+2) + F(n) for n >= 1"),
        ("F(n) = 0 (mod 2)", "F(3*n) = 0 (mod 2)"),
        ("def a(n) := a(n-1) + a(n-2) with a(0) = 1, a(1) = 3\na(n) = L(n)", "a(n) = L(n+1)"),
    ],
)
def test_the_first_repair_is_what_was_meant(slip, meant):
    assert repaired(slip)[0] == meant


def test_failing_an_edit_the_error_is_added_in_closed_form():
    (repair,) = repaired("sum(k*F(k), k=0..n) = n*F(n+2)")
    assert repair.startswith("sum(k*F(k), k=0..n) = n*F(n+2) ")
    assert check_statement(parse_statement(repair)).verdict == "proved"


@pytest.mark.parametrize("claim", ["F(n) = n", "F(n) + binomial(n,200) = F(n)", "F(n^2) = F(n)^n"])
def test_a_claim_that_only_a_tautology_would_mend_gets_none(claim):
    assert not any(is_tautology(parse_statement(repair)) for repair in repaired(claim))
    assert "F(n) = F(n)" not in repaired(claim)


def test_a_late_failure_is_not_mended_by_making_it_later():
    for repair in repaired("F(2*n) = F(n)*L(n) + floor(n/5000)"):
        assert check_statement(parse_statement(repair)).verdict == "proved"


def test_there_are_at_most_three_and_they_do_not_depend_on_the_seed():
    statement = parse_statement("F(n+2) = sum(F(k), k=0..n-1) + 1")
    found = repairs(statement, Options(seed=1))
    assert len(found) == 3
    assert repairs(statement, Options(seed=2)) == found


def test_a_very_long_claim_is_left_alone():
    assert repaired(" + ".join(f"F(n+{k})" for k in range(600)) + " = 0") == []


def test_repairs_can_be_turned_off(cli):
    assert cli("check", "--json", "F(2*n) = F(n)^2").rows[0]["repairs"] == ["F(2*n) = F(n)*L(n)"]
    assert cli("check", "--json", "--no-repairs", "F(2*n) = F(n)^2").rows[0]["repairs"] == []


@pytest.mark.parametrize(
    ("text", "says_nothing"),
    [
        ("F(n+1) - F(n) = -F(n) + F(1+n)", True),
        ("sum(2*F(k), k=0..n) = 2*sum(F(j), j=0..n)", True),
        ("(-1)^(n+2)*F(n) = (-1)^n*F(n)", True),
        ("2*F(n) = 0 (mod 2)", True),
        ("F(n) = F(n) + phi + psi - 1", True),
        ("n + 1 = 1 + n", True),
        ("(n + 1)^2 = n^2 + 2*n + 1", False),
        ("F(n+2) = F(n+1) + F(n)", False),
    ],
)
def test_tautologies(text, says_nothing):
    assert is_tautology(parse_statement(text)) == says_nothing


def test_content_sets_aside_order_and_scale_but_not_the_domain():
    texts = ("2*F(n+1) = F(n) + L(n)", "(L(n) + F(n))/2 = F(1+n)", "2*F(n+1) = F(n) + L(n) for n >= 1")
    first, second, third = (content(parse_statement(text)) for text in texts)
    assert first == second != third
