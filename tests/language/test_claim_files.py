"""Claim files: theorems, definitions, comments, and errors that cost one claim."""

import pytest

from hfcheck import evaluate
from hfcheck.language.claims import Claim, read_claims
from hfcheck.language.text import show

FILE = """\
-- A sequence of one's own.
def a(n) := a(n-1) + a(n-2) + n with a(0) = 0, a(1) = 1

theorem a_eq_hyper (n : Nat) : a(n) = HF(n, 2)
/-- The recurrence
    in n and r. -/
theorem hyper_succ (n r : Nat) (hn : n >= 1) (hr : r >= 1) :
    HF(n, r) = HF(n-1, r)  -- one step back
      + HF(n, r-1)

@[expect refuted]
lemma negative {n : ℤ} : F(-n) = F(n) := by
  sorry
F(2*n) = F(n)*L(n)  # doubling
"""


def test_a_file_gives_its_claims_with_their_places():
    claims = [(c.name, c.line, c.end_line, c.expect, c.doc, show(c.statement)) for c in read_claims(FILE)]
    recurrence = "HF(n,r) = HF(n-1,r) + HF(n,r-1) for n >= 1, r >= 1"
    assert claims == [
        ("a_eq_hyper", 4, 4, None, None, "a(n) = HF(n,2)"),
        ("hyper_succ", 7, 9, None, "The recurrence in n and r.", recurrence),
        ("negative", 12, 13, "refuted", None, "F(-n) = F(n) for n in Z"),
        (None, 14, 14, None, None, "F(2*n) = F(n)*L(n)"),
    ]


def test_the_label_of_a_hypothesis_means_nothing():
    (claim,) = read_claims(
        "def h(n) := n\ntheorem t (n : ℕ) (h : n > 0) (F : n > 1) (h₂ : n > 2) (_ : n > 3) : h(n) = F(n)"
    )
    assert show(claim.statement) == "h(n) = F(n) for n > 0, n > 1, n > 2, n > 3"


def test_an_error_costs_one_claim():
    first, second, third = read_claims("F(1) = 1\ntheorem t (n : Nat) :\n    F(m) = 1\nF(2) = 1", "a.hf")
    assert second.error.startswith("a.hf:3:7: `m` is not declared")
    assert first.statement and third.statement


def test_a_broken_definition_does_not_fall_back_to_the_built_in():
    _, use = read_claims("def F(n) := F(n-1) + F(n-2) with F(0) = 1\nF(0) = 0")
    assert "the definition of `F` on line 1 has an error" in use.error


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("def a(n) := n*a(n-1) with a(0) = 1", "must be linear"),
        ("def a(n) := a(n-1)^2 with a(0) = 1", "must be linear"),
        ("def a(n) := a(n+1) with a(0) = 1", "only earlier values"),
        ("def a(n) := a(n/2) with a(0) = 1", "plus or minus a constant"),
        ("def a(n) := a(n-2) with a(0) = 1, a(2) = 1", "2 consecutive initial values"),
        ("def a(n) := a(n-1) with a(0) = 1, a(0) = 2", "each given once"),
        ("def a(n) := a(n-1) with a(0) = n", "depends on neither"),
        ("def a(n) := n with a(0) = 1", "no recurrence"),
        ("def a(n, n) := n", "distinct variables"),
        ("def a(n) = n", "needs `:=`"),
        ("def sum(n) := n", "a name of its own"),
        ("def a(n) := k*n\nsum(a(k), k=0..n) = 1", "rename the index"),
        ("theorem t (x : ℝ) : x^2 >= x", "a Nat or an Int"),
        ("@[expect wonders] F(1) = 1", "cannot expect"),
        ("/- open\nF(1) = 1", "never closed"),
    ],
)
def test_a_malformed_file_says_why(source, words):
    (claim,) = read_claims(source)
    assert words in claim.error


@pytest.mark.parametrize(
    ("definition", "values"),
    [
        ("def a(n+2) := a(n+1) + a(n) + n with a(0) = 0, a(1) = 1", [0, 1, 1, 3, 6]),
        ("def a (n : Nat) : Int := 2*(a(n-1) + 1) with a(1) = 4", [1, 4, 10, 22, 46]),
        ("def a(n) := a(n-1) + a(n-2) with a(0) = a(1) = 1", [1, 1, 2, 3, 5]),
        ("def a(n) := 2*a(n-1) with a(0) = 1, a(1) = 1", [1, 1, 2, 4, 8]),
        ("def a(n) := n^2", [0, 1, 4, 9, 16]),
    ],
)
def test_a_definition_means_what_it_says(definition, values):
    assert [evaluate(f"{definition}\na(n)", n=n) for n in range(5)] == values


@pytest.mark.parametrize(
    ("expect", "met"),
    [(None, "proved bounded survived"), ("bounded", "proved bounded"), ("proved", "proved"), ("refuted", "refuted")],
)
def test_an_expectation_is_met_by_a_stronger_confirmation(expect, met):
    verdicts = ["proved", "bounded", "survived", "refuted", "unknown", "error"]
    assert [*filter(Claim(None, expect=expect).is_met_by, verdicts)] == met.split()
