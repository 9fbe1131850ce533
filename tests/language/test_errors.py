"""What is malformed or ambiguous gets a message with its place, never a guess."""

import random

import pytest

from hfcheck.errors import InputError
from hfcheck.language.claims import read_claims
from hfcheck.language.latex import latex
from hfcheck.language.parser import parse_statement
from hfcheck.language.text import show_with_definitions


def complaint(text):
    with pytest.raises(InputError) as caught:
        parse_statement(text)
    return caught.value


def test_an_error_shows_the_line_a_caret_and_a_suggestion():
    (_, claim) = read_claims("F(1) = 1\nF(n) = Fibonaci(n)\n", "claims.hf")
    assert claim.error.split("\n") == [
        "claims.hf:2:8: unknown sequence or function `Fibonaci`; did you mean `Fibonacci`?",
        "    F(n) = Fibonaci(n)",
        "           ^",
    ]


def test_the_caret_counts_the_characters_that_were_typed():
    assert str(complaint("φⁿ = √5 + ?")).split("\n")[1:] == ["    φⁿ = √5 + ?", "              ^"]


def test_a_long_line_is_shown_only_around_the_caret():
    assert len(str(complaint("1 + " * 5000 + "? = 1"))) < 300
    assert len(str(complaint("n" * 5000 + " = 1"))) < 400


def test_control_characters_do_not_reach_the_terminal():
    assert "\x1b" not in str(complaint("F(n) = \x1b[2J]"))


# The place of each complaint is marked with §.
@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("1/2§n = 3", "ambiguous"),
        ("n!/k!§(n-k)! = 1", "ambiguous"),
        ("2^2§n = 4^n", "ambiguous"),
        ("n§!=n*(n-1)!", "ambiguous"),
        ("n!§! = 1", "ambiguous"),
        ("§F_2n = 1", "ambiguous"),
        ("§F_n+1 = F_n + F_n-1", "write F(n+1) or F(n) + 1"),
        ("§F_n^(2) = 1", "ambiguous"),
        ("2§½ = 5/2", "ambiguous"),
        ("F(n) = §[phi^n]", "ambiguous"),
        ("F(n+60) = F(n) §mod 10", "ambiguous"),
        ("2§|n| = 1", "ambiguous"),
        ("§Phi^2 = 1", "ambiguous"),
        ("i = j for §1 <= i, j <= 5", "one range for two variables"),
        ("§1e3 = 1000", "10^6"),
        ("1 §000 = 1000", "operator is missing"),
        ("F(n)§Â² = 1", "save the file as UTF-8"),
        ("§Fn = 1", "did you mean F(n)?"),
        ("§binomal(n,2) = 1", "did you mean `binomial`?"),
        ("§a(n) = a(n-1)", "def a(n)"),
        ("§F(n,r) = 1", "did you mean HF(n,r)?"),
        ("§F^2(n) = 1", "write F(n)^2"),
        ("§log(n) = pi", "not among the exact"),
        ("F(n) §≈ phi^n", "only exact relations"),
        ("F(1) + §... + F(n) = 1", "sum(expression, k=lo..hi)"),
        ("Sum_{§k>=0} F(k) = 1", "expected a range"),
        ("F(n) = 1 for n §in Q", "N, Z or a range"),
        ("F(n) = 1§, L(n) = 1", "`for` before a domain"),
        ("F(n) §≡ 1", "needs its modulus"),
        ("F§(n = 1", "never closed"),
        ("F(n§] = 1", "expected `)`"),
        ("F(n) =§", "ends too early"),
        ("§F(n)", "expected a relation"),
        ("§[[1,2],[3]] = 1", "differ in length"),
        ("§[[1,2]] = 1", "a matrix and a number"),
        ("§det([[1,2]]) = 1", "as many rows as columns"),
        ("§__import__('os') = 1", ""),
    ],
)
def test_the_complaint_points_at_its_cause(marked, words):
    error = complaint(marked.replace("§", ""))
    assert words in str(error).split("\n")[0]
    assert error.position == marked.index("§") or not words


SEEDS = [
    "HF(n,r) = F(n+2*r) - sum(binomial(n+r-1,k)*F(r-k+1), k=0..r-1) for r >= 1, n in Z",
    "Sum_{k=0}^{n} F_k^{(r)} L^2_{n-k} ≡ ⌊φⁿ/√5⌋ mod 7, n > 2",
    "theorem t (n m : Nat) (h : n >= 1) :\n  |F_n| divides [[1,n],[m,0]][1,2]! := by simp",
    "def a(n : Nat) := 2*a(n-1) + n with a(0) = x\ndef Q := [[1,1],[1,0]]\n@[expect refuted] det(Q^n) != a_n",
    "matrix(if i = j or not (i < 2) then 1 else 0, i=1..r, j=0..2) = hyper_A(r) for all odd integers r > 1",
    "/-- doc -/ limit(F[n+1]/fib n, n) = recurrence([1,1],[0,1],3) (mod 2) -- note",
]
PIECES = [
    *"()[]{}|_^!,:;.+-*/=<>≡√½²ₙ'\\\n\0 ", "..", ":=", "->", "(mod ", "/-", "-/", "0", "12", "n", "kn", "F", "F_", "C",
    *(f" {word} " for word in ("for", "in", "Z", "Nat", "if", "then", "else", "and", "or", "not", "mod", "with")),
    *(f" {word} " for word in ("def", "theorem", "forall", "odd", "integers", "sum", "matrix", "limit", "all")),
]  # fmt: skip


def mutated(generator):
    text = generator.choice(SEEDS)
    for _ in range(generator.randint(1, 3)):
        start = generator.randrange(len(text) + 1)
        end = start + generator.choice([0, 0, 1, 1, 2, 5, 100])
        other = generator.choice(SEEDS)[generator.randrange(60) :][: generator.randrange(12)]
        text = text[:start] + generator.choice(["", other, *generator.choices(PIECES, k=3)]) + text[end:]
    return text


def test_mutated_claims_are_refused_with_our_own_errors_or_read_back():
    generator, read, refused = random.Random(1), 0, 0
    for _ in range(2500):
        for claim in read_claims(text := mutated(generator)):
            if claim.error:
                refused += 1
                assert "^" in claim.error, text
            else:
                read += 1
                assert latex(claim.statement)
                (again,) = read_claims(show_with_definitions(claim.statement))
                assert again.statement == claim.statement, text
    assert min(read, refused) > 100
