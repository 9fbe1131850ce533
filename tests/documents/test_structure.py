"""Finding the formulas of a document, and the steps of each."""

import pytest

TRUE, SHOWN = "F_{n+2} = F_{n+1} + F_n", "F(n+2) = F(n+1) + F(n)"


@pytest.mark.parametrize(
    "source",
    [
        f"${TRUE}$",
        rf"\({TRUE}\)",
        f"$${TRUE}.$$",
        rf"\[ {TRUE} \quad (4) \]",
        rf"\[ {TRUE} \dots (4) \]",
        rf"\begin{{equation*}} \label{{a=b}} {TRUE}, \end{{equation*}}",
        r"\begin{eqnarray} F_{n+2} &=& F_{n+1} \nonumber \\ && {} + F_n \end{eqnarray}",
        r"\begin{multline} F_{n+2} = F_{n+1} + \\[4pt] + F_n \end{multline}",
        r"\begin{alignat}{2} F_{n+2} &= F_{n+1} + F_n &\quad& \text{(by (2))} \end{alignat}",
        r"$$\eqalign{F_{n+2} &= F_{n+1} + F_n \cr}$$",
        r"\begin{tabular}{rcl} $F_{n+2}$ & = & $F_{n+1} + F_n$ \end{tabular}",
        r"$F_{n+2}$ = $F_{n+1} + F_n$",
        r"\newcommand{\f}[2][n]{F_{#1#2}} $\f{+2} = \f[n+]1 + \f{}$",
        r"\def\f#1{F_{#1}} \let\g\f \def\f#1{?} $\g{n+2} = \g{n+1} + \g n$",
        rf"\newenvironment{{eq}}{{\begin{{equation}}}}{{\end{{equation}}}} \begin{{eq}} {TRUE} \end{{eq}}",
    ],
)
def test_ways_to_write_one_formula(read, source):
    assert [finding.statement for finding in read(source)] == [SHOWN]


def test_paired_delimiters(read):
    source = r"\DeclarePairedDelimiter\floor{\lfloor}{\rfloor} $\floor*{\frac{F_5}{2}} = \floor[\big]{5/2}$"
    assert read(source).confirmed == ["floor(F(5)/2) = floor(5/2)"]


@pytest.mark.parametrize(
    "hidden",
    [
        "% $F_3 = 9$\n",
        r"\verb|$F_3 = 9$|",
        "\\begin{verbatim}\n$F_3 = 9$\n\\end{verbatim}",
        r"\iffalse $F_3 = 9$ \fi",
        r"\index{$F_3 = 9$} 5\% of \$3",
    ],
)
def test_text_that_is_not_in_the_document(read, hidden):
    assert [finding.statement for finding in read(f"{hidden} ${TRUE}$ \\end{{document}} $F_3 = 9$")] == [SHOWN]


def test_the_broken_step_is_the_one_named(read, note):
    found = read(note.read_text(), note)
    steps = [(finding.line, finding.verdict) for finding in found if 17 <= finding.line <= 20]
    assert steps == [(17, "survived"), (19, "refuted"), (20, "survived")]
    assert len(found.refuted) == 1


def test_a_chain_goes_on_across_formulas_and_words(read):
    source = r"""\[ F_{n+3} = F_{n+2} + F_{n+1} \] \[ = 2F_{n+1} + F_n \]
    \begin{align} F_5 &= 2 + 3 \\ \intertext{so} &= 5 < 6 \approx 7 \end{align}"""
    found = read(source)
    assert found.confirmed[1:] == ["F(n+2) + F(n+1) = 2*F(n+1) + F(n)", "F(5) = 2 + 3", "2 + 3 = 5", "5 < 6"]
    assert found.reasons == ["`\\approx` is not an exact relation"]


def test_cases_are_checked_one_by_one(read):
    source = r"\[ F_{n+1}F_{n-1} - F_n^2 = \begin{cases} 1 & n \text{ even} \\ -1 & \text{otherwise} \end{cases} \]"
    assert [text.partition(" = ")[2] for text in read(source).confirmed] == [
        "1 for mod(n,2) = 0",
        "-1 for not (mod(n,2) = 0)",
    ]


def test_moduli(read):
    source = r"$F_{n+5} \equiv 3F_n \equiv 8F_n \pmod{5}$. Modulo $2$ we have $F_{3n} \equiv 0$."
    assert [text[-7:] for text in read(source).confirmed] == ["(mod 5)", "(mod 5)", "(mod 2)"]


def test_matrices(read):
    source = r"""Let $Q = \left(\begin{array}{cc} 1 & 1 \\ 1 & 0 \end{array}\right)$. Then $Q^n = F_nQ + F_{n-1}I$.

    Let $B_r$ be the $r \times r$ matrix with $(B_r)_{i,i+1} = 1$ for $1 \le i < r$ and all other entries zero.
    Then $B_2 = \begin{bmatrix} 0 & 1 \\ 0 & 0 \end{bmatrix}$."""
    assert read(source).confirmed == ["Q^n = F(n)*Q + F(n-1)*identity(2)", "B(2) = [[0,1],[0,0]]"]


@pytest.mark.parametrize(
    "table",
    [
        r"\begin{tabular}{c|c} $n$ & 3 & 4 & 5 & 6 & 7 \\ \hline $F_n$ & 2 & 3 & 5 & # & 13 \end{tabular}",
        r"\[ \begin{array}{cc} n & F_n \\ 3 & 2 \\ 4 & 3 \\ 5 & 5 \\ 6 & # \\ 7 & 13 \end{array} \]",
        r"\begin{tabular}{c} $F_3$ & $F_4$ & $F_5$ & $F_6$ & $F_7$ \\ 2 & 3 & 5 & # & 13 \end{tabular}",
        r"Hyperfibonacci $F_n^{(r)}$: \[ \begin{array}{c} r \backslash n & 3 & 4 & 5 & 6 & 7 \\ 0 & 2 & 3 & 5 & # & 13"
        r" \end{array} \]",
        "The Fibonacci numbers are 1, 1, 2, 3, 5, #, 13, 21.",
        r"The Fibonacci numbers begin $0$, $1$, $1$, $2$, $3$, $5$, $#$, $13$, \dots",
    ],
)
def test_tables_and_lists(read, table):
    assert len(read(table.replace("#", "8")).confirmed) == 1
    assert len(read(table.replace("#", "9")).refuted) == 1


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        (r"$F_n = \foo n$", "unknown macro `\\foo`"),
        (r"$F_n = 2 \cdot \text{area}$", "it has words among its terms"),
        (r"$F_n = (1$", "its brackets do not match"),
        (r"$(F_n = 1$", "its brackets do not match"),
        ("$F_n = 1\n\nText.", "this formula is never closed"),
        (r"\[ F_n + 1 \]", "it states no relation"),
        (r"$A = \begin{pmatrix} 1 & \cdots \\ \vdots & 1 \end{pmatrix}$", "it has a matrix with dots"),
    ],
)
def test_nothing_is_dropped_or_half_read(read, source, reason):
    assert [(finding.verdict, finding.reason) for finding in read(source)] == [("skipped", reason)]


MARKDOWN = r"""---
title: $F_3 = 9$
---
# Fibonacci numbers cost $5 or $6

```python
x = "$F_3 = 9$"
```

    $F_3 = 9$

Inline `$F_3 = 9$` <!-- $F_3 = 9$ --> and 50% of $F_3 = 2$ and \\( F\_4 = 3 \\) and $`F_5 = 5`$.

$$
F_6
=
8
$$

```math
F_7 = 13
```

| n | $F_n$ |
|---|---|
| 1 | 1 |
| 2 | 1 |
| 3 | 2 |

<!-- hfcheck: skip -->
> $F_8 = 22$ but $F_9 = 35$
"""


def test_markdown(read):
    found = read(MARKDOWN, "note.md")
    assert [(finding.line, finding.statement) for finding in found if finding.verdict == "survived"] == [
        *((12, f"F({n}) = {value}") for n, value in ((3, 2), (4, 3), (5, 5))),
        (15, "F(6) = 8"),
        (21, "F(7) = 13"),
        (24, "[[F(1),F(2),F(3)]] = [[1,1,2]]"),
    ]
    assert (found.reasons, found.refuted) == (["a hint says so"], ["F(9) = 35"])
