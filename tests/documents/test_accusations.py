"""What fails as read is refuted only where the text asserts it."""

import pytest

OPENING = r"The Fibonacci numbers are defined by $F_0 = 0$, $F_1 = 1$ and $F_n = F_{n-1} + F_{n-2}$." + "\n\n"


@pytest.mark.parametrize(
    "source",
    [
        r"$x^2 = x + 1$",
        r"Solve the following: $F_{2n} = F_n^2$.",
        r"Find all $n$ with $F_{n+1} = 2F_n$.",
        r"$F_n = 144$",
        r"Suppose that $F_{n+1} = 2F_n$.",
        r"Let $n$ be such that $F_{n+1} = 2F_n$. Then $F_{n+2} = 3F_n$.",
        r"$F_{n+1} = 2F_n$ if and only if $n$ is two.",
        r"$F_n = A\varphi^n + B\psi^n$",
        r"It is tempting to think so. But $F_{2n} = 2F_n$ is false.",
        r"There is a $j$ with $k^3 - k = 3j$. \[ (k+1)^3 - (k+1) = k^3 - k + 3k^2 + 3k = 3j + 3k^2 + 3k \]",
        r"Let $p$ be a prime. Then $F_p^2 \equiv 1 \pmod p$.",
        r"Let $n$ be a multiple of $3$. Then $L_n \equiv 0 \pmod 2$.",
        r"We treat the odd case. Here $F_{n+1}F_{n-1} = F_n^2 - 1$.",
        "Case $n = 1$.\n\nHere $F_{2n} = F_n^2$.",
        r"All of this is modulo a small number. We have $F_{n+5} = 3F_n$.",
        r"Let $F_n$ be the number of forests. Then $F_{n+1} = 3F_n$.",
        r"$F(x) = x + xF(x) + x^2F(x)$, $F^{(n)}(0) = n!$, $\mathcal{F}_3 = 7$, $P(n) = 1$.",
        r"$\binom{4}{2}_F = 7$, $[x^n] x = F_n$, $F_n \equiv \left(\frac{n}{5}\right) \pmod n$",
        r"$F_{10} = \varphi^{10}/\sqrt5 = 55.004$",
        r"In binary, $F_7 = 1101$.",
        r"$1 + 1 = 0$",
        r"$F_k \le n < F_{k+1}$",
        r"$F_n > n^2$ for large $n$.",
        r"Let $a_0 = 1$, $a_n = 2a_{n-1}$. Next, $a_n = a_{n-1} + 3$.",
        "Let $a_0 = 1$, $a_n = 2a_{n-1}$.\n\nLet $a_0 = 5$, $a_n = 3a_{n-1}$.\n\nThe odd numbers: $a_n = 2n + 1$.",
        r"\section{A} \section{B} \section{Forces} We have $F_{n+1} = 2F_n$.",
        r"Throughout, $r$ denotes a multiple of $4$. \section{Fibonacci} $F_{n+r} + F_{n-r} = F_nL_r$.",
        r"In $\mathbb{Z}/5\mathbb{Z}$ we have $F_{n+20} = F_n$.",
        r"So $F_n = \varphi^n/\sqrt5$.",
        r"The partial sums $F_n = \sum_{k=1}^n k^2$ give $F_n - F_{n-1} = n^2$.",
        r"Euler found $F_5 = 641 \cdot 6700417$ and $\phi(2^k) = 2^{k-1}$.",
        r"$F_{n+2} = F_{n+1}$ + $F_n$",
        r"$F_n = F_{n/2+1}^2 + F_{n/2}^2$, $\sum_{k=n}^{0} F_k = F_{n+2} - 1$",
        r"We update $F_i = F_i + F_{i-1}$.",
        r"The Pell-Lucas numbers $Q_n$ and Pell numbers $P_n$ have $Q_n^2 - 2P_n^2 = (-1)^n$.",
        r"\begin{tabular}{c} $n$ & 2&3&4&5&6 \\ $F_n$ & 1&2&3&5&1 \end{tabular} \caption{Values modulo 7}",
        r"Which of the following hold? $F_{2n} = F_n^2$",
        r"Now let $n \to 1$. We have $F_{2n} = F_n^2$.",
        r"We have $F_{n+3} \wedge F_{n+4} = 1$ and $F_{12} \wedge F_8 = 3$.",
        r"Let $F_0(x) = 0$, $F_1(x) = 1$, $F_n(x) = xF_{n-1}(x) + F_{n-2}(x)$. So $F_{n}(n)^2 = F_n(n)F_n(n)$.",
        r"Now take a new start, $F_0 = 1$ and $F_1 = 2$. Then $\sum_{i=0}^n F_i = F_{n+2} - 2$.",
        "In this section $k$ is a multiple of four.\n\nA.\n\nB.\n\nC.\n\nWe have $F_{k+1}F_{k-1} = F_k^2 + 1$.",
        r"\section{Remark} Some authors use $F_0 = F_1 = 1$.",
        r"In Fibonomial notation, $\binom{5}{2} = 15$.",
        r"\[ F_3 = 2 \; F_4 = 3 \]",
        r"\[ F_1 + \cdots + F_{2n-1} = F_{2n} \]",
    ],
)
def test_no_false_accusation(read, source):
    found = read(OPENING + source)
    assert not found.refuted
    assert len(found) > 3 and all(found.reasons)


@pytest.mark.parametrize(
    "source",
    [
        r"We have $F_{2n} = F_n^2$.",
        r"The Fibonacci numbers satisfy \[ F_{n+1}F_{n-1} - F_n^2 = (-1)^{n+1}. \]",
        r"If $n \ge 1$, then $\sum_{k=1}^n F_k = F_{n+2}$.",
        r"For all $n$ such that $n > 1$, the following holds: $F_1 + F_2 + \dots + F_n = F_{n+1} - 1$.",
        r"By definition, $F_{n+3} = 2F_{n+1} + 2F_n$.",
        r"We find these equations: \begin{align} F_{2k+1} &= F_{k+1}^2 - F_k^2 \end{align}",
        r"Hence \[ L_n^2 - 5F_n^2 = 4. \] This is for the Lucas numbers.",
        r"Thus $F_{12} = 145$.",
        r"It is true of all indices which are smaller. Then \[ F_{n+2} = F_{n+1} + F_n = 2F_n + F_{n-2}. \]",
        r"Substituting $n + 1 \to n$, we have $F_{2n} = F_n^2$.",
        r"They also satisfy $F_{2n} = F_n^2$.",
        r"Also $F_{n+5} \equiv 2F_n \pmod 5$.",
        r"Let $a_0 = 1$ and $a_n = 2a_{n-1} + 1$. Then $a_n = 2^n - 1$.",
        r"""\begin{proof} We use induction. For $n = 1$ it is clear. Assume that $F_{2n} = F_nL_n$.
        Then \[ F_{2n+2} = F_{2n+1} + F_{2n} = F_{2n+1} + F_n^2. \] \end{proof}""",
    ],
)
def test_an_asserted_error_is_found(read, source):
    assert len(read(OPENING + source).refuted) == 1


def test_a_power_after_an_argument_raises_the_whole_term(read):
    polynomials = r"Let $F_0(x) = 0$, $F_1(x) = 1$ and $F_n(x) = xF_{n-1}(x) + F_{n-2}(x)$."
    assert len(read(polynomials + r" Then $F_{2n+1}(x) = F_n(x)^2 + F_{n+1}(x)^2$.").confirmed) == 1


def test_letters_that_may_not_be_integers_confirm_nothing(read):
    assert not read(r"$AB = BA$, $\lfloor x \rfloor = x$, $|x| = x$, $x^2 \ge x + 0$").confirmed
