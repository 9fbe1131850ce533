"""Large values, against GMP and PARI/GP."""

import shutil
import tempfile
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

import hfcheck
from benchmarks.timing import Row, best_of, run, show, skipped

PRIME = 2**61 - 1  # the two programs' values are compared modulo it

# Theorem 1 with each binomial and Fibonacci number updated from the one before, which is the fastest plain loop.
GP_LOOP = """
default(parisizemax, 2^30);
n = {n}; r = {r}; start = getwalltime();
total = 0; c = 1; f = fibonacci(r + 1); g = fibonacci(r);
for(k = 0, r - 1, total += c*f; c = c*(n + r - 1 - k)/(k + 1); [f, g] = [g, f - g]);
value = fibonacci(n + 2*r) - total;
print(getwalltime() - start, " ", value % {prime}); quit
"""


def rows() -> Iterator[Row]:
    yield _against_gmp()
    yield _against_pari(10**6, 10**5)
    (seconds,) = best_of(5, lambda: hfcheck.hyperfibonacci(1000, 10**18))
    yield Row("`hyperfibonacci(1000, 10**18)`", show(seconds))


def _against_gmp() -> Row:
    what = "`hyperfibonacci(10**7, 100)`"
    if find_spec("gmpy2") is None:
        return skipped(what, "gmpy2 is not installed")
    import gmpy2

    ours, floor = best_of(9, lambda: hfcheck.hyperfibonacci(10**7, 100), lambda: gmpy2.fib(10**7 + 200))
    measured = f"{show(ours)}, {ours / floor:.2f} times"
    return Row(what, measured, f"GMP's F(10^7 + 200): {show(floor)}", "at most 1.5 times", ours <= 1.5 * floor)


def _against_pari(n: int, r: int) -> Row:
    what = f"`hyperfibonacci({n}, {r})`"
    if shutil.which("gp") is None:
        return skipped(what, "gp is not on the PATH; Debian's package is pari-gp")
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "loop.gp")
        script.write_text(GP_LOOP.format(n=n, r=r, prime=PRIME))
        milliseconds, residue = map(int, run(["gp", "-q", "-f", script]).output.split()[-2:])
    if hfcheck.hyperfibonacci(n, r) % PRIME != residue:
        raise SystemExit(f"{what} differs from the value of PARI/GP")
    (ours,), theirs = best_of(3, lambda: hfcheck.hyperfibonacci(n, r)), milliseconds / 1000
    measured = f"{show(ours)}, {theirs / ours:.0f} times faster"
    return Row(
        what, measured, f"Theorem 1 as a loop in PARI/GP: {show(theirs)}", "50 times faster", theirs >= 50 * ours
    )
