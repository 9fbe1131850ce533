"""Each kind of claim that the prover covers, beside a near miss that it must not prove."""

from unittest import mock

import pytest

from hfcheck.checker import Options, check_statement
from hfcheck.language.claims import read_claims
from hfcheck.prover import search

HORADAM = "def G(n) := G(n-1) + G(n-2) with G(0) = a, G(1) = b\n"
LUCAS_U = "def U(n) := p*U(n-1) - q*U(n-2) with U(0) = 0, U(1) = 1\n"
LEONARDO = "def Le(n) := Le(n-1) + Le(n-2) + 1 with Le(0) = 1, Le(1) = 1\n"
HARMONIC = "def h(n) := h(n-1) + 1/n with h(0) = 0\n"
JORDAN = "def J(r) := matrix(if j = i or j = i+1 then 1 else 0, i=1..r+1, j=1..r+1)\n"

# A true statement, then what to replace in it, and by what, to make it false.
CASES = [
    ("F(n+1)*F(n-1) - F(n)^2 = (-1)^n for n in Z", "(-1)^n", "(-1)^(n+1)"),
    ("F(n+i)*F(n+j) - F(n)*F(n+i+j) = (-1)^n*F(i)*F(j)", "(-1)^n", "(-1)^(n+i*j)"),
    ("pell(k*n) = pell(k)*pell(k*n-k+1) + pell(k-1)*pell(k*n-k)", "pell(k-1)", "F(k-1)"),
    ("perrin(n)^3 + 2*perrin(3*n) = 3*perrin(n)*perrin(2*n) + 6", "+ 6", "+ 6*(-1)^n"),
    ("L(n) = F(2*n)/F(n)", "L(n)", "F(n+2)"),
    ("F(n) = (phi^n - psi^n)/sqrt(5) for n in Z", "psi^n", "phi^(-n)"),
    ("L(k*n) = (F(k)*phi + F(k-1))^n + (F(k+1) - F(k)*phi)^n", "F(k-1)", "F(abs(k-1))^2"),
    ("det([[HF(n,1),HF(n+1,1)],[HF(n+1,1),HF(n+2,1)]]) = (-1)^(n+1) - F(n)", "- F(n)", "- n"),
    ("x^(m+n) = x^m*x^n for x in Z", "x^(m+n) = x^m*x^n", "x^(m+n) = x^m*abs(x)^n"),
    ("5^(n/2)*5^(m/2) = 5^((m+n)/2)", "5^((m+n)/2)", "5^floor((m+n)/2)"),
    ("F(2^(n+1)) = F(2^n)*L(2^n)", "2^(n+1)", "2*n+2"),
    (HORADAM + "G(n+1)*G(n-1) - G(n)^2 = (-1)^n*(b^2 - a*b - a^2)", "- a^2", "- a"),
    (LUCAS_U + "U(n+1)*U(n-1) - U(n)^2 = -q^(n-1)", "-q^(n-1)", "-q^(2*n-2)"),
    (LEONARDO + "sum(binomial(n,k)*Le(k), k=0..n) = 2*F(2*n+1) - 2^n", "- 2^n", "- n - 1"),
    (HARMONIC + "sum(h(k), k=1..n) = (n+1)*h(n) - n", "h(n) - n", "h(n) - F(n)"),
    ("sum(F(k), k=5..n) = F(n+2) - 8 for n >= 4", "n >= 4", "n >= 3"),
    ("sum(F(k), k=m..n) = F(n+2) - F(m+1) for m <= n+1", "n+1", "n+2"),
    ("sum(F(k), k=0..n^2) = F(n^2+2) - 1", "k=0", "k=2"),
    ("sum(sum(F(k), k=0..n), n=0..m) = HF(m,2)", "HF(m,2)", "HF(m,1)"),
    ("sum(F(k)*F(n-k), k=0..n) = (n*L(n) - F(n))/5", "/5", "/5 + max(0,n-600)"),
    ("sum((-1)^(m*k), k=1..n)^3 = n^3 for mod(m,2) = 0", "= n^3", "= n + 3*n*(n-1)"),
    ("sum(1/(F(k)*F(k+2)), k=1..n) = 1 - 1/(F(n+1)*F(n+2))", "k=1", "k=2"),
    ("sum(1/F(2^k), k=0..n) = 3 - F(2^n-1)/F(2^n) for n >= 1", "n >= 1", "n >= 0"),
    ("sum((-1)^(k+1)/k, k=1..2*n) = sum(1/(n+k), k=1..n)", "1/(n+k)", "1/(2*k)"),
    ("prod(L(2^k), k=0..n) = F(2^(n+1))", "F(2^(n+1))", "F(2*n+2)"),
    ("prod(n+k, k=1..n) = factorial(2*n)/factorial(n)", "n+k", "2*k"),
    ("sum((-1)^k*binomial(n,k), k=0..n) = 0 for n >= 1", "n >= 1", "n >= 0"),
    ("sum(binomial(n,k)*F(k+m), k=0..n) = F(2*n+m)", "k=0..n", "k=0..min(n,9)"),
    ("sum(binomial(n-k,k), k=0..floor(n/2)) = F(n+1)", "n/2", "n/3"),
    ("2^n*L(m*n) = 2*sum(binomial(n,2*k)*5^k*F(m)^(2*k)*L(m)^(n-2*k), k=0..floor(n/2))", "n/2", "n/3"),
    ("F(m*n+m) = F(m)*sum(binomial(n-k,k)*(-1)^(k*m+k)*L(m)^(n-2*k), k=0..n)", "k=0..n", "k=0..n+1"),
    ("L(n) = n*sum(binomial(n-k,k)/(n-k), k=0..floor(n/2))", "L(n)", "F(n+2)"),
    ("sum(binomial(m,k)*binomial(n,p-k), k=0..p) = binomial(m+n,p)", "k=0..p", "k=0..n"),
    ("sum((-1)^k*binomial(n,k)*binomial(n+k,k), k=0..n) = (-1)^n", "n+k,k", "n+k,2*k"),
    ("sum(k*binomial(n+r-k,r)*F(k), k=0..n) = n*HF(n,r+1) - (r+1)*HF(n-1,r+2)", "(r+1)*", "2^r*"),
    ("sum(sum(i*binomial(n-k,k-i), i=0..n), k=0..n) = HF(n,2)", "i=0..n", "i=0..min(n,8)"),
    ("binomial(n,k) = binomial(n,n-k)", "n-k)", "n-k) for n in Z"),
    ("binomial(n,k) = binomial(n-1,k) + binomial(n-1,k-1) for n in Z, k in Z", "k-1", "abs(k)-1"),
    ("HF(n+2,r) = HF(n+1,r) + HF(n,r) + binomial(n+r,r-1) for n in Z", "r-1", "n+1"),
    ("HF(n,r) = F(n+2*r) - sum(binomial(n+r-1,k)*F(r-k+1), k=0..r-1)", "0..r-1", "0..min(r-1,49)"),
    ("sum(HF(k,n-k), k=0..n) = 2^n - F(n+1)", "F(n+1)", "F(n+1) + binomial(n,30)"),
    ("sum(k*HL(k,r), k=0..n) = (n+1)*HL(n,r+1) - HL(n,r+2)", "r+2", "2*r+2"),
    ("sum(min(k,n-k), k=0..n) = floor(n^2/4)", "floor", "ceil"),
    ("(-1)^(n*(n+1)/2) = (-1)^floor((n+1)/2)", "floor((n+1)/2)", "n"),
    ("abs(F(n+1)*F(n-1) - F(n)^2) = 1 for n in Z", "- F(n)^2", "- F(n)*F(abs(n))"),
    ("floor(2^(n+1)/3) - floor(2^n/3) = jacobsthal(n)", "jacobsthal(n)", "jacobsthal(n) for n in Z"),
    ("mod(F(n+60),10) = mod(F(n),10)", "60", "30"),
    ("mod(F(k*n),F(k)) = 0", "k*n", "k+n*k^2+n*(n-1)"),
    ("F(n) = n*3^(n-1) (mod 5) for n >= 1", "mod 5", "mod 10"),
    ("gcd(F(m),F(n-m)) = gcd(F(m),F(n))", "n-m", "n-1"),
    ("gcd(F(n),L(n)) = 2 - mod(n^2,3)", "L(n)", "L(n+3)+2"),
    ("lcm(L(n),L(n+1)) = L(n)*L(n+1)", "= L(n)*L(n+1)", "= L(n)*L(n+1) for n in Z"),
    ("L(n) = round(phi^n) for n >= 2", "n >= 2", "n >= 1"),
    ("floor(phi^(2*n)) = L(2*n) - 1", "L(2*n) - 1", "L(2*n) - 1 + floor(n/70)"),
    ("sqrt(5*F(n)^2 + 4*(-1)^n) = L(n)", "L(n)", "L(n) for n in Z"),
    ("F(n) >= n for n >= 5", "n >= 5", "n >= 4"),
    ("F(n) < 1000*(17/10)^n", "17/10", "16/10"),
    ("[[1,1],[1,0]]^n = [[F(n+1),F(n)],[F(n),F(n-1)]] for n in Z", "F(n-1)", "F(abs(n-1))"),
    ("[[1,1],[1,1]]^n = 2^(n-1)*[[1,1],[1,1]] for n >= 1", "n >= 1", "n >= 0"),
    (JORDAN + "J(r)^n = matrix(binomial(n,j-i), i=1..r+1, j=1..r+1)", "n,j-i", "n,min(j-i,30)"),
    (JORDAN + "J(r)^(m+n) = J(r)^m*J(r)^n", "*J(r)^n", "*transpose(J(r))^n"),
    ("identity(r+1) = matrix(if i = j then 1 else 0, i=1..r+1, j=1..r+1)", "j=1..r+1", "j=1..r+2"),
]
IDS = [text.split("\n")[-1][:50] for text, _, _ in CASES]


def statement(text):
    (claim,) = read_claims(text)
    assert claim.statement, claim.error
    return claim.statement


def near_miss(text, old, new):
    assert old in text
    return statement(new.join(text.rsplit(old, 1)))


@pytest.mark.parametrize(("text", "old", "new"), CASES, ids=IDS)
def test_true_claim_is_proved_and_explained(text, old, new):
    result = check_statement(statement(text))
    assert result.verdict == "proved", result.reason
    assert 2 <= len(result.proof) <= 10


@pytest.mark.parametrize(("text", "old", "new"), CASES, ids=IDS)
def test_near_miss_has_no_proof_even_without_sampling(text, old, new):
    with mock.patch.object(search._Search, "_test"), pytest.raises(search.Unproved):
        search.prove(near_miss(text, old, new), work=6_000)


@pytest.mark.parametrize(("text", "old", "new"), CASES, ids=IDS)
def test_near_miss_is_refuted(text, old, new):
    assert check_statement(near_miss(text, old, new)).verdict == "refuted"


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("F(n) + binomial(n,200) = F(n)", {"n": 200}),
        ("F(2*n) = F(n)*L(n) + floor(n/(70*71))", {"n": 4970}),
        ("F(n) + 0^abs(n - 7*111) = F(n)", {"n": 777}),
        ("L(n) = F(n-1) + F(n+1) + max(0, n - 2*10^5)", {"n": 200_001}),
        ("(n-1000)*binomial(m,30)*binomial(n,30) = 0", {"m": 30, "n": 30}),
        ("HF(n+1,r+1) = HF(n,r+1) + HF(n+1,r) + binomial(r,70)", {"n": 0, "r": 70}),
        ("sum(1, k=3*2^10..n) = 0", {"n": 3072}),
    ],
)
def test_failed_proof_leads_to_a_far_counterexample(text, point):
    assert check_statement(statement(text)).counterexample == point


def test_bounded_is_the_fallback_and_says_what_stopped_the_proof():
    result = check_statement(statement("det(matrix(HF(n+i+j,r), i=1..r+2, j=1..r+2))^2 = 1"), Options(max_r=9))
    assert (result.verdict, result.bound) == ("bounded", 9)
    assert result.reason.startswith("no rule removes det(")


def test_bounded_proof_stops_at_its_bound():
    late = statement("HF(n+2,r) = HF(n+1,r) + HF(n,r) + binomial(n+r,r-1) + n*binomial(r,5)")
    assert search.prove(late, 50_000, bound=("r", 4)).bounds == {"r": 4}
    with pytest.raises(search.Unproved):
        search.prove(late, 50_000, bound=("r", 5))


def test_survived_says_what_stopped_the_proof():
    result = check_statement(statement("gcd(n^2+1,n^4+n^2+1) = 1"))
    assert (result.verdict, result.reason) == ("survived", "no rule removes gcd(n^4,n^2+1)")


@pytest.mark.parametrize("text", ["F(n) = 7 for n >= 3, n <= 2", "1/(F(n) - F(n)) = 2", "HF(n,-1-r) = 0"])
def test_claim_about_no_point_is_not_called_proved(text):
    assert check_statement(statement(text)).verdict == "unknown"


def test_undefined_points_are_listed():
    assert check_statement(statement("L(n) = F(2*n)/F(n)")).undefined == [{"n": 0}]


def test_false_lemma_is_not_believed():
    lemma = statement(JORDAN + "J(r)^n = matrix(binomial(n,min(j-i,30)), i=1..r+1, j=1..r+1)")
    with pytest.raises(search.Unproved):
        search.prove(statement(JORDAN + "(J(r)^n)[1,r+1] = binomial(n,min(r,30))"), 50_000, [lemma])


def test_clash_between_a_proof_and_a_value_is_reported_as_a_bug():
    true, false = statement("F(n) = F(n)"), statement("F(n) = F(n) + floor(n/25)")
    with mock.patch("hfcheck.checker.prove", return_value=search.prove(true, 1000)):
        result = check_statement(false)
    assert result.verdict == "refuted"
    assert "bug in hfcheck" in result.notes[0]
