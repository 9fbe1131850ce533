"""What people type, and the canonical text that it is read as."""

import pytest

from hfcheck.language.claims import read_claims
from hfcheck.language.parser import parse_statement
from hfcheck.language.text import show

CASSINI = "F(n+1)*F(n-1) - F(n)^2 = (-1)^n"
PARTIAL_SUM = "sum(F(k), k=0..n) = F(n+2) - 1"
RECURRENCE = "F(n) = F(n-1) + F(n-2)"

SPELLINGS = {
    CASSINI: [
        "F(n+1)F(n-1) - F(n)**2 == (-1)**n.",
        "F_{n+1} F_{n-1} - F_n^2 = (-1)^n;",
        "F_(n+1)*F_(n-1) - F^2_n = (-1)^{n}",
        "Fₙ₊₁Fₙ₋₁ − Fₙ² = (−1)ⁿ",
        "Fibonacci(n+1)·fib(n–1)\u00a0−\u2009fibonacci(n)²\u200b = (-1)^n",
        "Fibonacci[n+1] Fibonacci[n-1] - F[n]^2 == (-1)^n",
        "A000045(n+1)*A000045(n-1) - A000045(n)^2 = (-1)^n.",
        "𝐹（𝑛＋1）×𝐹(𝑛−1) − 𝐹(𝑛)^2 ＝ (−1)^𝑛",
        "∀ n : ℕ, Nat.fib (n+1) * Nat.fib (n-1) - Nat.fib n ^ 2 = (-1)^n",
        CASSINI + " for all n",
        CASSINI + " for n ∈ ℕ",
        CASSINI + " ∀ n ∈ ℕ",
    ],
    PARTIAL_SUM: [
        "Sum_{k=0..n} F(k) = F(n+2) - 1",
        "sum_{k=0}^n F_k = F_{n+2} - 1",
        "Sum_{0<=k<=n} F(k) = F(n+2) - 1",
        "∑ₖ₌₀ⁿ Fₖ = Fₙ₊₂ − 1",
        "sum(k=0, n, fibonacci(k)) == fibonacci(n+2) - 1",
        "add(F(k), k = 0 .. n) = F(n+2) - 1",
        "sum(F(k), k in 0..n) = F(n+2) - 1",
    ],
    RECURRENCE + " for n >= 2": [
        RECURRENCE + ", n >= 2",
        RECURRENCE + " (n ≥ 2).",
        RECURRENCE + ", for all n ⩾ 2.",
        RECURRENCE + " if n >= 2",
        RECURRENCE + " where n >= 2",
        "for all n >= 2, " + RECURRENCE,
        "n >= 2 → " + RECURRENCE,
    ],
    RECURRENCE + " for n in Z": [RECURRENCE + " for all integers n", "for n in ℤ: " + RECURRENCE],
    RECURRENCE + " for mod(n,2) = 1, n >= 3": [RECURRENCE + " for odd n >= 3", RECURRENCE + " if n is odd and n >= 3"],
    RECURRENCE + " for 2 <= n <= 9": [RECURRENCE + " for n = 2..9", RECURRENCE + " for n in 2..9"],
    RECURRENCE + " for n in Z, n >= -5": [RECURRENCE + " for n >= -5"],
    RECURRENCE + " for n in N, n >= -5": [],
    "F(m*n) >= F(m) for m >= 1, n >= 1": ["F(mn) ≥ F(m) for m, n >= 1", "F(mn) >= F(m) for positive integers m and n"],
    "i <= j for 1 <= i and j <= 9": [],
    "F(2*n) = F(n)*L(n)": ["F(2n) = F(n)L(n)", "F_{2n} = F_nL_n", "F(2 n) = Fibonacci(n) Lucas(n)"],
    "F(n) = (phi^n - psi^n)/sqrt(5)": ["Fₙ = (φⁿ − ψⁿ)/√5", "F(n) = (GoldenRatio^n - psi^n)/sqrt 5"],
    "F(n) = floor(phi^n/sqrt(5)+1/2)": ["F(n) = ⌊φⁿ/√5 + ½⌋", "F(n) = floor(phi^n/sqrt(5) + 0.5)"],
    "binomial(n,k)*factorial(k) = n*factorial(n-1)": ["C(n,k) k! = n(n-1)!"],
    "HF(n,r) = HL(n,2)": ["F_n^{(r)} = L^{(2)}_n", "hyperfibonacci(n, r) = HL_{n,2}"],
    "F(n+60) = F(n) (mod 10)": ["F(n+60) ≡ F(n) (mod 10)", "F(n+60) ≡ F(n) mod 10", "F(n+60) ≡ F(n) [ZMOD 10]"],
    "mod(F(n+60),10) = mod(F(n),10)": ["F(n+60) % 10 = F(n) % 10", "F(n+60) mod 10 = F(n) mod 10"],
    "F(2*n) = 0 (mod F(n))": ["F(n) | F(2n)", "F(n) divides F(2n)"],
    "abs(abs(n)-1) != 0": ["||n|-1| ≠ 0", "abs(|n|-1)!=0", "abs(abs(n)-1) <> 0"],
    "2^(-n)*3 = -2^(3^2)": ["2^-n*3 = -2^3^2"],
    "sum(k*F(k)/2, k=1..n) + 1 = prod(k, k=1..n-1)": ["Sum_{k=1..n} kF(k)/2 + 1 = Product_{0<k<n} k"],
    "[[1,1],[1,0]]*[[1],[0]] = [[1],[1]]": ["[[1,1],[1,0]][[1],[0]] = [[1], [1]]"],
    "matrix(i - 1, i=1..r+1, j=1..2)[1,1] = 0": ["matrix(i, i=0..r, j=1..2)[1,1] = 0"],
}


@pytest.mark.parametrize("canonical", SPELLINGS)
def test_every_spelling_reads_as_the_canonical_one(canonical):
    for text in [canonical, *SPELLINGS[canonical]]:
        assert show(parse_statement(text)) == canonical, text


def test_a_built_in_keeps_its_long_name_when_a_definition_takes_the_short_one():
    source = "def F(n) := F(n-1) + F(n-2) with F(0) = 1, F(1) = 1\nF(n) = fib(n+1)"
    (claim,) = read_claims(source)
    assert show(claim.statement) == "F(n) = Fibonacci(n+1)"
