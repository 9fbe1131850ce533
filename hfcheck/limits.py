"""The limits on input and on exact computation. docs/limits.md lists them for users."""

import sys
from dataclasses import dataclass

MAX_FILE_BYTES = 20_000_000  # a long book is 2 MB
MAX_STATEMENT_CHARACTERS = 1_000_000  # room for a pasted value of F(10^6)
MAX_STATEMENT_SYMBOLS = 100_000  # a polynomial of 10,000 terms, or a matrix of 200 rows written out
MAX_NESTING = 200  # Horner's form of degree 90 still fits
MAX_EXPANDED_NODES = 1_000_000  # definitions that use each other can double in size at every line
MAX_RECURRENCE_ORDER = 200
MAX_WORKER_BYTES = 4_000_000_000  # on top of what its parent had

# Walking a term takes a dozen frames for each level of nesting.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 25 * MAX_NESTING))


@dataclass(frozen=True)
class Limits:
    """What one evaluation may cost. Each is compared with an estimate before the work is done."""

    digits: int
    terms: int
    matrix_size: int

    @property
    def bits(self) -> int:
        return self.digits * 10 // 3


# For a value that the user asked for: at most some tens of seconds, and well under 4 GB.
FULL = Limits(digits=50_000_000, terms=5_000_000, matrix_size=500)
# For one of the many points at which a claim is tested.
PER_POINT = Limits(digits=30_000, terms=20_000, matrix_size=40)
# For the first few points of a claim that is beyond those limits everywhere, such as one about F(n + 10^6).
SECOND_TRY = Limits(digits=3_000_000, terms=500_000, matrix_size=120)
