"""Large hyperfibonacci numbers by binary splitting. Used for values, never for verdicts.

Two sums give HF(n,r), and the shorter is taken:

    F(n+2*r) - sum(binomial(n+r-1,k)*F(r-k+1), k=0..r-1)     (De Micheli Vitturi and Jakovčević Stor, Theorem 1)
    sum(binomial(r+k-1,k)*F(n-k), k=0..n)                    (the r-fold partial sum as a convolution)

F(j) is the coefficient of phi in phi^j, so both are hypergeometric sums in Z[phi].
"""

from flint import fmpz

from hfcheck.errors import LimitError, UndefinedError
from hfcheck.exact.numbers import check_size
from hfcheck.exact.sequences import fibonacci
from hfcheck.limits import FULL, Limits

Golden = tuple[fmpz, fmpz]  # a + b*phi

LEAF_TERMS = 16  # below this many terms a plain loop beats splitting


def hyperfibonacci(n: int, r: int, limits: Limits = FULL) -> fmpz:
    if r < 0:
        raise UndefinedError("a generation is negative")
    if -r <= n <= 0:
        return fmpz(0)
    count = min(n, r) if n >= 0 else r
    if count > limits.terms:
        raise LimitError(f"over the sum length limit of {limits.terms:,} terms")
    check_size(count * (abs(n) + r).bit_length(), limits)
    if 0 <= n <= r:
        a, b = _sum(r, 1, n)
        return a + b  # the coefficient of phi, after one more factor phi
    lead = fibonacci(n + 2 * r, limits)
    a, b = _sum(n + r - 1, -1, r)
    return lead - (a + 2 * b)  # after two more


def hyperlucas(n: int, r: int, limits: Limits = FULL) -> fmpz:
    return 2 * hyperfibonacci(n + 1, r, limits) - hyperfibonacci(n, r, limits)


def _sum(first: int, step: int, count: int) -> Golden:
    """The sum of c(k)*phi^(count-1-k) over 0 <= k < count, where c(0) = 1, c(k+1) = c(k)*(first + step*k)/(k+1)."""
    powers: dict[int, Golden] = {}

    def split(low: int, high: int) -> tuple[fmpz, fmpz, Golden]:
        """The products of the ratios' tops and bottoms, and the partial sum times the latter."""
        if high - low <= LEAF_TERMS:
            top, bottom, a, b = 1, 1, 0, 0
            for k in range(low, high):
                a, b = (b + top) * (k + 1), (a + b) * (k + 1)
                top, bottom = top * (first + step * k), bottom * (k + 1)
            return fmpz(top), fmpz(bottom), (fmpz(a), fmpz(b))
        middle = (low + high) // 2
        top_left, bottom_left, left = split(low, middle)
        top_right, bottom_right, (c, d) = split(middle, high)
        length = high - middle
        if length not in powers:
            powers[length] = fmpz.fib_ui(fmpz(length - 1)), fmpz.fib_ui(fmpz(length))
        e, f = _times(left, powers[length])
        total = e * bottom_right + top_left * c, f * bottom_right + top_left * d
        return top_left * top_right, bottom_left * bottom_right, total

    _, denominator, (a, b) = split(0, count)
    return a // denominator, b // denominator


def _times(x: Golden, y: Golden) -> Golden:
    plain = x[0] * y[0]
    return plain + x[1] * y[1], (x[0] + x[1]) * (y[0] + y[1]) - plain
