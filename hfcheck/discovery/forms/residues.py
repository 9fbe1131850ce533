"""Arithmetic modulo a prime, in which all guessing is done. No verdict rests on it."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate

from flint import nmod, nmod_mat

from hfcheck.errors import LimitError
from hfcheck.exact.numbers import Number, Surd, primes_of

PRIME = 4611686014652196481  # fits a machine word, and -1 and the primes up to 23 have square roots modulo it

Vector = list[int]


def residue(number: Number, embedding: int = 0) -> int:
    """Each `embedding` gives the square roots its own signs, so that a relation in all of them is a rational one."""
    if not isinstance(number, Surd):
        top, bottom = int(number.p % PRIME), int(number.q % PRIME)
        if bottom == 0:
            raise LimitError("a denominator is a multiple of the working prime")
        return top if bottom == 1 else top * pow(bottom, -1, PRIME) % PRIME
    total = 0
    for root, value in number.parts.items():
        part = residue(value)
        for prime in primes_of(root):
            part *= _square_root(prime) * (-1) ** (hash((embedding, prime)) >> 7 & 1)
        total += part
    return total % PRIME


@cache
def _square_root(prime: int) -> int:
    if pow(prime, PRIME // 2, PRIME) != 1:
        raise LimitError(f"sqrt({prime}) does not exist modulo the working prime")
    return int(nmod(prime, PRIME).sqrt())


def reconstruct(value: int, modulus: int = PRIME) -> Fraction | None:
    """The fraction with this residue, if one is much smaller than chance allows (Monagan's maximal quotient)."""
    best, largest = None, 1 << 16
    (r0, r1), (t0, t1) = (modulus, value % modulus), (0, 1)
    if r1 == 0:
        return Fraction(0)
    while r1 and r0 > largest:
        quotient = r0 // r1
        if quotient > largest:
            best, largest = (r1, t1), quotient
        r0, r1, t0, t1 = r1, r0 - quotient * r1, t1, t0 - quotient * t1
    return None if best is None else Fraction(*best)


def times(left: Vector, right: Vector) -> Vector:
    return [a * b % PRIME for a, b in zip(left, right, strict=True)]


def ratios(tops: Sequence[int], bottoms: Sequence[int]) -> Vector:
    """The quotients, for the price of one inversion. A bottom of 0 counts as 1."""
    prefixes = list(accumulate((b or 1 for b in bottoms), lambda a, b: a * b % PRIME, initial=1))
    inverse, result = pow(prefixes.pop(), -1, PRIME), []
    for top, bottom in zip(reversed(tops), reversed(bottoms), strict=True):
        result.append(top * inverse * prefixes.pop() % PRIME)
        inverse = inverse * (bottom or 1) % PRIME
    return result[::-1]


def matrix(rows: Sequence[Vector]) -> nmod_mat:
    return nmod_mat(len(rows), len(rows[0]), [entry for row in rows for entry in row], PRIME)


class Echelon:
    """Which of some vectors are independent of those before them, and how the others depend on these."""

    def __init__(self, vectors: Sequence[Vector]) -> None:
        self._reduced, rank = matrix(vectors).transpose().rref()
        self.pivots: list[int] = []
        for column in range(len(vectors)):
            if len(self.pivots) < rank and self._reduced[len(self.pivots), column]:
                self.pivots.append(column)

    def dependence(self, column: int) -> dict[int, int]:
        """The nonzero coefficients of the pivots that add up to one vector."""
        values = ((pivot, int(self._reduced[row, column])) for row, pivot in enumerate(self.pivots))
        return {pivot: value for pivot, value in values if value}
