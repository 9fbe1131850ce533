"""Canonical text reads back, and LaTeX is what an author would write."""

import pickle
import random

import pytest
from random_terms import DEFINITIONS, Trees

from hfcheck.language.claims import read_claims
from hfcheck.language.latex import latex
from hfcheck.language.parser import parse_definition, parse_expression, parse_statement
from hfcheck.language.text import show, show_with_definitions


@pytest.mark.parametrize("names", [("n", "m", "k"), ("a1", "x_2", "n'", "α"), ("F", "C", "N", "alpha")])
def test_every_statement_reads_back_as_itself(names):
    for seed in range(120):
        statement = Trees(random.Random(seed), names, rational="alpha" in names).statement(seed % 3)
        (claim,) = read_claims(text := show_with_definitions(statement))
        assert claim.statement == statement, claim.error or text


@pytest.mark.parametrize("definition", DEFINITIONS, ids=show)
def test_a_definition_reads_back_as_itself(definition):
    assert parse_definition(show(definition)) == definition


def test_a_number_of_many_digits_reads_back():
    text = "9" * 5000 + " = n"
    assert show(parse_statement(text)) == text


def test_a_statement_survives_the_trip_to_a_worker():
    statement = Trees(random.Random(3)).statement(3)
    assert pickle.loads(pickle.dumps(statement)) == statement


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("HF(n,r)^2", r"(F_{n}^{(r)})^{2}"),
        ("2*3*F(n)*(1/2)", r"2 \cdot 3 F_{n} \cdot \frac{1}{2}"),
        ("(-1)^(n+1)*(a - (b + c))", r"(-1)^{n + 1} (a - (b + c))"),
        ("sum(k + 1, k=0..n)*2", r"\left(\sum_{k=0}^{n} (k + 1)\right) \cdot 2"),
        ("hyper_Pinv(r)^2*hyper_A(r)", r"(P^{-1}_{r})^{2} A_{r}"),
        ("(1/2)^n", r"\left(\frac{1}{2}\right)^{n}"),
        ("(n+1)!*binomial(n,2)", r"(n + 1)! \binom{n}{2}"),
        ("det([[phi,x_1],[0,1]])", r"\det\begin{bmatrix} \varphi & x_{1} \\ 0 & 1 \end{bmatrix}"),
    ],
)
def test_latex_of_a_term(text, expected):
    assert latex(parse_expression(text)) == expected


def test_latex_of_a_statement_with_a_documents_own_symbols():
    statement = parse_statement("F(n) != 1 (mod 2) for n in Z, n >= 3")
    assert latex(statement, {"F": "f"}) == r"f_{n} \not\equiv 1 \pmod{2} \quad (n \in \mathbb{Z},\ n \ge 3)"


def test_the_latex_of_every_statement_has_balanced_brackets():
    for seed in range(150):
        text = latex(Trees(random.Random(seed), ("n", "a_b", "x_1")).statement(2))
        assert (text.count("{"), text.count(r"\left")) == (text.count("}"), text.count(r"\right"))
