"""What is learnt from a document: its symbols and its ranges, and the user's corrections."""

import pytest

from hfcheck.errors import InputError


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (r"Let $u_n$ be the $n$-th Lucas number. Then $u_4 = 7$.", "L(4) = 7"),
        (r"The Pell numbers $P_n$ have $P_4 = 12$.", "pell(4) = 12"),
        (r"Put $b_1 = b_2 = 1$ and $b_{n+1} - b_n - b_{n-1} = 0$. Then $b_6 = 8$.", "F(6) = 8"),
        (r"$T(n) = \begin{cases} n & n \le 1 \\ 2T(n-1) + T(n-2) & n > 1 \end{cases}$. So $T(3) = 5$.", "pell(3) = 5"),
        (r"Let $(v_n) = (2, 1, 3, 4, 7, 11, \dots)$. Then $v_6 = 18$.", "L(6) = 18"),
        (r"The Fibonacci numbers, with $F_0 = F_1 = 1$, grow. So $F_5 = 8$.", "F1(5) = 8"),
        (r"Let $G_0 = a$, $G_1 = b$, $G_n = G_{n-1} + G_{n-2}$. So $G_3 = a + 2b$.", "G(3) = a + 2*b"),
        (r"Let $G_n = G_{n-1} + G_{n-2}$. So $G_3 = G_0 + 2G_1$.", "G(3) = G(0) + 2*G(1)"),
        (
            r"Define $F_{k,0} = 0$, $F_{k,1} = 1$, $F_{k,n} = kF_{k,n-1} + F_{k,n-2}$. So $F_{2,3} = 5$.",
            "recurrence([[2,1]],[[0,1]],3) = 5",
        ),
        (r"Let $S_n = F_1 + F_2 + \dots + F_n$. Then $S_n = F_{n+2} - 1$.", "S(n) = F(n+2) - 1"),
        (
            r"$L_n = \tau^n + \sigma^n$, where $\tau = \frac{1+\sqrt5}2$, $\sigma = \frac{1-\sqrt5}2$.",
            "L(n) = phi^n + psi^n",
        ),
        (r"Let $\gamma$, $\delta$ be the roots of $x^2 - x = 1$. Then $\gamma\delta = -1$.", "phi*psi = -1"),
        (r"For the Fibonacci numbers, $x^n = F_nx + F_{n-1}$.", "phi^n = F(n)*phi + F(n-1)"),
        (r"$F_n = \left[\varphi^n/\sqrt5\right]$, the nearest integer.", "F(n) = round(phi^n/sqrt(5))"),
        (r"The Fermat numbers $F_n = 2^{2^n} + 1$ grow. Indeed $F_2 = 17$.", "2^(2^2) + 1 = 17"),
    ],
)
def test_meanings(read, source, expected):
    found = read(source)
    assert found.confirmed[-1] == expected
    assert not found.refuted


def test_a_letter_changes_its_meaning(read):
    found = read(r"""\section{One} The Fibonacci numbers have $F_4 = 3$.
        \section{Two} Define $F_n = 2^{2^n} + 1$. Then $F_1 = 5$ and $F_3 = 258$.""")
    assert (found.confirmed, found.refuted) == (["F(4) = 3", "F1(1) = 5"], ["F1(3) = 258"])
    assert found[-1].assumed == ["F_n is F1(n) := 2^(2^n) + 1; defined on line 2"]


SHIFTED = r"$F_{m+n} = F_mF_n + F_{m-1}F_{n-1}$. $F_n^2 = F_{n+1}F_{n-1} + (-1)^n$. "
DIAGONAL = r"$F_n = \sum_k \binom{n-k}{k}$."


def test_another_start_is_inferred_from_several_formulas(read):
    found = read("Fibonacci. " + SHIFTED + DIAGONAL)
    assert len(found.confirmed) == 3
    assert "F1(0) = 1, F1(1) = 1" in found[0].assumed[0]


def test_one_formula_alone_does_not_move_the_start(read):
    assert read("Fibonacci. " + DIAGONAL).reasons == ["it holds if `F_n` is the Fibonacci numbers with another start"]
    assert len(read("Fibonacci. $F_{2n} = F_nL_n$. " + DIAGONAL).refuted) == 1


def test_a_stated_start_stands(read):
    assert len(read("The Fibonacci numbers have $F_1 = F_2 = 1$ and $F_0 = 0$. " + SHIFTED).refuted) == 2


@pytest.mark.parametrize(
    ("source", "ending"),
    [
        ("For positive integers $m$ and $n$, #.", " for n >= 1"),
        (r"# for $n = 2, 3, \ldots$", " for n >= 2"),
        (r"# for all $n \in \mathbb{Z}$.", " for n in Z"),
        ("If $n$ is odd, then #.", " for mod(n,2) = 1"),
        (r"\begin{lemma} Let $n > 3$. Then #. \end{lemma}", " for n > 3"),
        (r"# and $L_n > 0$ for $n \ge 4$.", " for n >= 4"),
        ("Let $n > 3$. We digress.\n\nNow #.", "L(n)"),
    ],
)
def test_ranges(read, source, ending):
    assert read(source.replace("#", "$F_{2n} = F_nL_n$")).confirmed[0].endswith(ending)


def test_an_unsaid_range_is_mentioned_and_a_wrong_one_refuted(read):
    formula = r"Fibonacci. $F_n = 1 + \sum_{k=1}^{n-2} F_k$"
    (finding,) = read(formula)
    assert (finding.statement[-10:], finding.notes) == ("for n >= 1", ["the range was narrowed: it fails at n = 0"])
    start = "The Fibonacci numbers have $F_0 = 0$ and $F_1 = 1$. "
    assert len(read(start + r"$\sum_{k=0}^{n} F_k 0^k = F_n 0^{n-1}$ for $n \ge 1$.").refuted) == 1


def test_values_set_in_the_text(read):
    assert read("For $n = 3$ we get $F_n = n - 1$.").confirmed == ["F(3) = 3 - 1"]
    assert read("Let $n = 2k$. Then $F_n = F_kL_k$.").confirmed == ["F(2*k) = F(k)*L(k)"]
    assert read(r"\begin{align} r = 1: && F_{n+r} &= F_n + F_{n-1} \end{align}").confirmed == ["F(n+1) = F(n) + F(n-1)"]


def test_hints(read):
    source = r"""Let $w_n$ count them.
    % hfcheck: w_n means F(n+1)
    $w_4 = 5$ and $w_5 = 9$.
    % hfcheck: for n >= 3
    \[ F_{n+1} > F_n \]
    Suppose $F_6 = 9$. % hfcheck: claim
    $F_7 = 14$. % hfcheck: skip
    % hfcheck: F_n means nothing
    $F_8 = 22$"""
    found = read(source)
    assert (found.confirmed, found.refuted) == (["w(4) = 5", "F(n+1) > F(n) for n >= 3"], ["w(5) = 9", "F(6) = 9"])
    assert found.reasons == ["a hint says so", "unknown notation `F_n`, as told on line 8"]


def test_assumptions_overrule_the_document(read):
    assume = ["def t(n) := 3*t(n-1) with t(0) = 1", "F_n means t(n)"]
    assert read("The Fibonacci numbers have $F_2 = 9$.", assume=assume).confirmed == ["t(2) = 9"]


@pytest.mark.parametrize("hint", ["skipp", "F_n + 1 means 3", "F_n means G(n)", "for n >", r"\foo means 1"])
def test_a_bad_hint_is_an_error_at_its_line(read, hint):
    with pytest.raises(InputError, match=r"^note\.tex:2:"):
        read(f"Text.\n% hfcheck: {hint}\n$F_1 = 1$")


def test_conventions_for_sums_are_tried_and_mentioned(read):
    found = read(r"$F_n = \sum_{k=0}^{n} \binom{n-1-k}{k}$ and $\sum_{k=1}^n 2k - 1 = n^2$")
    assert found.confirmed[1] == "sum(2*k - 1, k=1..n) = n^2"
    assert "negative top" in found[0].notes[0]
