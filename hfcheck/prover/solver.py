"""Z3, which is imported only when a proof has an obligation."""

import threading
from functools import lru_cache
from typing import Any

RESOURCE_LIMIT = 20_000_000  # Z3's own count of work, so that the answer is the same on every machine
MAX_PASSES = 100

_local = threading.local()  # a Z3 context must not be shared between threads


def _context() -> Any:
    import z3

    if not hasattr(_local, "context"):
        _local.context = z3.Context()
    return _local.context


@lru_cache(maxsize=4096)
def is_unsatisfiable(script: str) -> bool:
    import z3

    context = _context()
    (formula,) = z3.parse_smt2_string(script, ctx=context)
    if "(set-logic QF_LIA)" in script.split("\n"):
        solver = z3.SimpleSolver(ctx=context)
        solver.set("rlimit", RESOURCE_LIMIT)
        solver.add(formula)
        return bool(solver.check() == z3.unsat)
    # A polynomial identity needs no search: multiplied out, its sides are the same. One pass does not expand all.
    for _ in range(MAX_PASSES):
        expanded = z3.simplify(formula, som=True, som_blowup=10**9, arith_lhs=True, sort_sums=True)
        if z3.is_false(expanded) or expanded.eq(formula):
            return bool(z3.is_false(expanded))
        formula = expanded
    return False
