"""The catalogue's identities, against SymPy with Binet's formula."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib.resources import files
from importlib.util import find_spec
from statistics import median
from typing import Any

from benchmarks.timing import Row, seconds_of, show, skipped
from hfcheck.checker import Options, check_statement
from hfcheck.language import terms as t
from hfcheck.language.claims import read_claims
from hfcheck.language.names import GENERATIONS, SEQUENCES
from hfcheck.language.parser import parse_statement
from hfcheck.language.traverse import free_variables
from hfcheck.results import Verdict
from hfcheck.workers import run_tasks

SECONDS_EACH = 2
WARM_UP = "F(n+3) = 2*F(n+1) + F(n)"  # keeps each side's imports out of its times


class Untranslatable(Exception):
    """SymPy has no Binet form for this."""


def rows() -> Iterator[Row]:
    if find_spec("sympy") is None:
        yield skipped("the median catalogue identity", "SymPy is not installed")
        return
    statements = _identities()

    def times(prover: Callable[[t.Statement], Iterator[float]]) -> list[float | None]:
        list(prover(parse_statement(WARM_UP)))
        return [outcome.answer for outcome in run_tasks(prover, statements, timeout=SECONDS_EACH)]

    ours = times(_by_hfcheck)
    peers = {"SymPy": times(partial(_by_sympy, False)), "SymPy, tuned": times(partial(_by_sympy, True))}
    counts = "; ".join(f"{peer}: {sum(map(bool, theirs))}" for peer, theirs in peers.items())
    yield Row(
        f"of {len(statements)} catalogue identities, proved in {SECONDS_EACH} s", f"{sum(map(bool, ours))}", counts
    )
    for peer, theirs in peers.items():
        if both := [(a, b) for a, b in zip(ours, theirs, strict=True) if a and b]:
            gain, (mine, other) = median(b / a for a, b in both), map(median, zip(*both, strict=True))
            row = Row(f"the median of the {len(both)} that both prove", f"{show(mine)}, {gain:.1f} times faster")
            row = row._replace(against=f"{peer}: {show(other)}")
            yield row._replace(target="10 times faster", met=gain >= 10) if peer == "SymPy" else row


def _identities() -> list[t.Statement]:
    """The equations with variables that the catalogue expects to hold."""
    sources = sorted((path for path in files("hfcheck.catalogue").iterdir() if path.name.endswith(".hf")), key=str)
    claims = [claim for path in sources for claim in read_claims(path.read_text(encoding="utf-8"))]
    true = dict.fromkeys(claim.statement for claim in claims if claim.expect != "refuted")
    return [s for s in true if s and free_variables(s) and set(s.relation.ops) == {"="} and not s.relation.modulus]


def _by_hfcheck(statement: t.Statement) -> Iterator[float]:
    """The time of the whole check, the sweep and the spot check included, if it ends in a proof."""
    verdicts = []
    seconds = seconds_of(lambda: verdicts.append(check_statement(statement, Options()).verdict))
    yield from [seconds] if verdicts == [Verdict.PROVED] else []


def _by_sympy(tuned: bool, statement: t.Statement) -> Iterator[float]:
    """With `tuned`, two steps that suit Binet forms come before `simplify`, as an expert would add them."""
    import sympy

    def rationalised(gap: Any) -> Any:
        return sympy.expand(gap.replace(lambda part: part.is_Pow and part.is_number, sympy.radsimp))

    def merged(gap: Any) -> Any:
        return rationalised(sympy.expand(sympy.powsimp(gap, force=True)))

    def vanishes(gap: Any) -> bool:
        """Ever costlier rewriting, for as long as something is left."""
        for rewrite in (sympy.expand, *([rationalised, merged] if tuned else []), sympy.simplify):
            if (gap := rewrite(gap)) == 0:
                return True
        return False

    try:
        first, *others = (_binet(side, statement.integers) for side in statement.relation.sides)
    except Untranslatable:
        return
    answers = []
    seconds = seconds_of(lambda: answers.append(all(vanishes((first - other).doit()) for other in others)))
    yield from [seconds] if answers == [True] else []


def _binet(term: t.Term, integers: frozenset[str]) -> Any:
    """A term in SymPy, with each sequence of order 2 as powers of its roots."""
    import sympy

    def symbol(name: str) -> Any:
        return sympy.Symbol(name, integer=True, nonnegative=None if name in integers else True)

    def sequence(name: str, index: Any) -> Any:
        (p, q), (first, second) = SEQUENCES[name]
        gap = sympy.sqrt(p * p + 4 * q)
        large, small = (p + gap) / 2, (p - gap) / 2
        weight = sympy.expand((second - first * small) / gap)
        return weight * large**index + (first - weight) * small**index

    def generation(name: str, index: Any, r: int) -> Any:
        k = sympy.Dummy(integer=True, nonnegative=True)
        return sympy.Sum(generation(name, k, r - 1), (k, 0, index)) if r else sequence(name, index)

    def convert(part: t.Term) -> Any:
        match part:
            case t.Num(value):
                return sympy.Integer(value)
            case t.Var(name):
                return symbol(name)
            case t.Const(name):
                return (1 + sympy.sqrt(5) * (1 if name == "phi" else -1)) / 2
            case t.Neg(operand):
                return -convert(operand)
            case t.Add(parts) | t.Mul(parts):
                return (sympy.Add if isinstance(part, t.Add) else sympy.Mul)(*map(convert, parts))
            case t.Div(top, bottom):
                return convert(top) / convert(bottom)
            case t.Pow(base, exponent):
                return convert(base) ** convert(exponent)
            case t.Big(op, body, var, low, high):
                limits = symbol(var), convert(low), convert(high)
                return (sympy.Sum if op == "sum" else sympy.Product)(convert(body), limits)
            case t.Call(name, (index,)) if name in SEQUENCES and len(SEQUENCES[name][0]) == 2:
                return sequence(name, convert(index))
            case t.Call(name, (index, t.Num(r))) if name in GENERATIONS:
                return generation(GENERATIONS[name], convert(index), r)
            case t.Call("binomial" | "factorial" | "floor" | "sqrt" as name, args):
                return getattr(sympy, name)(*map(convert, args))
            case t.Call("det", (t.Matrix(rows),)):
                return sympy.Matrix([[*map(convert, row)] for row in rows]).det(method="berkowitz")
        raise Untranslatable

    return convert(term)
