"""LaTeX as `hfcheck check` reads it."""

import subprocess
import sys

import pytest

import hfcheck
from hfcheck.documents.statements import read_statement
from hfcheck.errors import InputError
from hfcheck.language.latex import latex
from hfcheck.language.parser import parse_statement
from hfcheck.language.text import show

FORMS = {
    r"2F_kF_{k-1} = F^2_k \cdot 1": "2*F(k)*F(k-1) = F(k)^2*1",
    r"$F_n(F_{n+1}+1) = F_{mk+n}$": "F(n)*(F(n+1) + 1) = F(m*k+n)",
    r"$F^{(r)}_n = F_n^{(r-1)}$": "HF(n,r) = HF(n,r-1)",
    r"\frac 1{x} = {a \over b} + {n \choose k} + \tbinom n2": "1/x = a/b + binomial(n,k) + binomial(n,2)",
    r"\left\lfloor t_0/2 \right\rfloor = \left| n \right|": "floor(t0/2) = abs(n)",
    r"F_n = \frac{\alpha^n - \hat\phi^n}{\sqrt5}": "F(n) = (phi^n - psi^n)/sqrt(5)",
    r"\sum\limits_{1 \le k < n} F_k + 1 = 0": "sum(F(k), k=1..n-1) + 1 = 0",
    r"\sum_k \binom{n-k}{k} = 0": "sum(binomial(n-k,k), k=0..floor(n/2)) = 0",
    r"\sum_{i+j=n} F_iL_j = 0": "sum(F(i)*L(n-i), i=0..n) = 0",
    r"\Sigma_{k=1}^{k=n} F_k = 0": "sum(F(k), k=1..n) = 0",
    r"\sum_{1 \le i < j \le n} F_iF_j = 0": "sum(sum(F(i)*F(j), i=1..j-1), j=1..n) = 0",
    r"\sum_{k \text{ odd}} \binom nk = 0": "sum(if mod(k,2) = 1 then binomial(n,k) else 0, k=0..n) = 0",
    r"\prod_{\substack{k=1 \\ k \text{ even}}}^n k = 0": "prod(if mod(k,2) = 0 then k else 1, k=1..n) = 0",
    r"L_n \equiv F_n \pmod 2": "L(n) = F(n) (mod 2)",
    r"F_n \mid F_{2n} \text{ for $n$ odd}": "F(2*n) = 0 (mod F(n)) for mod(n,2) = 1",
    r"F_n = F_n, \quad m, n \ge 1": "F(n) = F(n) for m >= 1, n >= 1",
    r"\boxed{F_{-n} \overset{!}{=} F_n} \quad (n \in \mathbb{Z}) \tag{3}": "F(-n) = F(n) for n in Z",
    r"\begin{vmatrix} 1 & 1 \\ 1 & 0 \end{vmatrix} = -1": "det([[1,1],[1,0]]) = -1",
    r"\lim_{n\to\infty} \frac{F_{n+1}}{F_n} = φ": "limit(F(n+1)/F(n), n) = phi",
}
DOTS = {
    r"F_1 + F_2 + \cdots + F_n": "sum(F(k), k=1..n)",
    r"F_2 + \cdots + F_n": "sum(F(k), k=2..n)",  # F_1 has the same value
    r"F_1 + F_3 + \dots + F_{2n-1}": "sum(F(2*k-1), k=1..n)",
    r"F_1 + F_2 + ... + F_{2n}": "sum(F(k), k=1..2*n)",
    r"F_1 + 2F_2 + \ldots + nF_n + (n+1)F_{n+1}": "sum(k*F(k), k=1..n+1)",
    r"F_1 - F_2 + F_3 - \cdots + (-1)^{n+1}F_n": "sum((-1)^(k+1)*F(k), k=1..n)",
    r"F_n + F_{n-1} + \cdots + F_1": "sum(F(n-k), k=0..n-1)",
    r"1 + F_2 + F_4 + \cdots + F_{2n}": "1 + sum(F(2*k), k=1..n)",
    r"1 + x + x^2 + \cdots + x^n": "sum(x^k, k=0..n)",
    r"\binom n0 F_0 + \binom n1 F_1 + \cdots + \binom nn F_n": "sum(binomial(n,k)*F(k), k=0..n)",
    r"\binom n0 + \binom{n-1}1 + \binom{n-2}2 + \cdots": "sum(binomial(n-k,k), k=0..floor(n/2))",
    r"1 + 2 + \cdots + 100": "sum(k, k=1..100)",
    r"n(n-1)\cdots(n-k+1)": "prod(n - j, j=0..k-1)",
}


@pytest.mark.parametrize(("source", "expected"), [*FORMS.items(), *((f"{a} = 0", f"{b} = 0") for a, b in DOTS.items())])
def test_forms(source, expected):
    assert show(read_statement(source, {})) == expected


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (r"F_n = \foo{n}", r"unknown macro `\\foo`"),
        (r"G_n \le 1", "unknown notation `G_n`"),
        (r"F_1 + F_2 + \cdots = 1", "infinite series"),
        (r"F_1 + F_4 + F_5 + \cdots + L_n = 1", "no pattern"),
        (r"F_n \equiv 1", "needs its modulus"),
        (r"F_n \approx 1", "not an exact relation"),
        (r"$F_{2n}/F_nL_n = 1$", "reach of `/`"),
        (r"$F_10 = 55$", "several digits"),
        (r"F_n = 1 \text{ for prime } n", "the word `prime`"),
        (r"F_n = 1, \quad L_n = 2", "not 2"),
        (r"F_n = \frac{1}{2", "never closed"),
    ],
)
def test_what_is_unclear_gets_a_message(source, cause):
    with pytest.raises(InputError, match=cause):
        read_statement(source, {})


@pytest.mark.parametrize(
    "text",
    [
        "HF(n,r) = F(n+2*r) - sum(binomial(n+r-1,k)*F(r-k+1), k=0..r-1) for r >= 1",
        "[[1,1],[1,0]]^n = [[F(n+1),F(n)],[F(n),F(n-1)]] for n in Z",
        "pell(2*n) = pell(n)*pell_lucas(n) (mod 3)",
    ],
)
def test_printed_latex_reads_back(text):
    assert show(read_statement(latex(parse_statement(text)), {})) == text


def test_check_takes_a_display_of_several_lines_and_definitions():
    source = "def a(n) := F(n+1)\n\\begin{align}\n a_{n+1} &= a_n + a_{n-1} \\\\ % why\n &= F_{n+2}\n\\end{align}"
    assert hfcheck.check(source).verdict == "proved"


def test_plain_statements_do_not_load_the_latex_reader():
    program = (
        "import sys; from hfcheck.documents.statements import read_statement; read_statement('F(1) = 1', {});"
        "sys.exit('hfcheck.documents.flow' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
