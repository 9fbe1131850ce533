"""Sums and products that are written with dots."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import Literal

from hfcheck.documents.expressions import ELLIPSIS
from hfcheck.documents.reaches import bounded, rounded
from hfcheck.documents.sum_ranges import UNBOUNDED
from hfcheck.errors import InputError, LimitError, UndefinedError
from hfcheck.exact.evaluator import evaluate
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS, SEQUENCES
from hfcheck.language.polynomials import polynomial, tidy
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Add, Apply, Big, Call, Div, Mul, Neg, Num, Pow, Term, Var
from hfcheck.language.text import show
from hfcheck.language.traverse import children, free_variables, map_children, substitute, walk, with_children
from hfcheck.limits import Limits

SMALL = Limits(digits=3_000, terms=3_000, matrix_size=40)  # for evaluations that only choose a reading
SHOWN_TERMS = 4  # on each side of the dots; terms further away are kept as they stand
MAX_RUNS = 12
STEPS = (1, 2, 3, 4)

Op = Literal["sum", "prod"]
Guess = tuple[Term, Term | None]  # a general term in the index, and the index of the last term if it is known


def without_dots(op: Op, terms: Sequence[Term], doubts: list[str]) -> Term:
    """Terms among which dots stand, with each run that they abbreviate as a sum or product."""
    done: list[Term] = []
    rest = list(terms)
    if rest.count(ELLIPSIS) > MAX_RUNS:
        raise InputError(f"over the limit of {MAX_RUNS} sets of dots in one sum")
    while ELLIPSIS in rest:
        gap = rest.index(ELLIPSIS)
        after = rest[gap + 1 :]
        head, tail = rest[:gap][-SHOWN_TERMS:], after[: [*after, ELLIPSIS].index(ELLIPSIS)][:SHOWN_TERMS]
        try:
            big, used_head, used_tail = _fit(op, head, tail)
        except InputError:
            if ELLIPSIS not in after:
                raise
            big, used_head, used_tail = _fit(op, head, tail := [])  # the terms after the dots begin the next run
        if used_head + used_tail < 3 or (used_head < len(head) and used_head + used_tail < 4 and tail):
            doubts.append("its dots show too few terms to be sure of the pattern")
        done += [*rest[: gap - used_head], _reindexed(big)]
        rest = after[used_tail:]
    parts = (*done, *rest)
    return parts[0] if len(parts) == 1 else Add(parts) if op == "sum" else Mul(parts)


def _reindexed(big: Big) -> Big:
    """The shortest way to write a run, among the shifts of its index."""

    def moved(limit: Term, by: int) -> Term:
        if isinstance(limit, Call) and limit.name == "floor":
            return rounded(polynomial(limit.args[0]) + by, "floor")
        return tidy(build.add(limit, by))

    shifts = [
        Big(big.op, _tidied(substitute(big.body, {big.var: build.sub(Var(big.var), by)})), big.var, *limits)
        for by in (0, 1, -1, 2, -2, 3, -3)
        for limits in [(moved(big.low, by), moved(big.high, by))]
    ]
    return min(shifts, key=lambda shifted: len(show(shifted)))


def _fit(op: Op, head: list[Term], tail: list[Term]) -> tuple[Big, int, int]:
    """The run that explains most of the terms shown, and how many of them on each side."""
    taken = {part.name for term in (*head, *tail) for part in walk(term) if isinstance(part, Var)}
    var = next(name for name in (*"kjilhgs", "k1") if name not in taken)
    best: tuple[int, Big, int, int] | None = None
    # F_1 and F_2 are equal in value, so terms are first compared as they are written.
    for view in (_as_written, _as_valued) if head and not any(map(shape, head + tail)) else ():
        for general, end in _guesses(head, tail[:1], var):
            for body in _signed(general, var) if op == "sum" else [general]:
                found = _aligned(op, body, var, end, head, tail, view)
                if found and (best is None or found[0] > best[0]):
                    best = found
                if best and best[0] >= len(head) + len(tail):
                    return best[1:]
        if best and best[2] >= min(2, len(head)):
            return best[1:]
    if best is None or best[2] < min(2, len(head)):
        raise InputError("its dots follow no pattern that was recognised" if tail else "it has an infinite series")
    return best[1:]


def _guesses(head: list[Term], last: list[Term], var: str) -> Iterator[Guess]:
    shown = [_unsigned(term) for term in head]
    for final in map(_unsigned, last):
        for name, scale in product(sorted(free_variables(final)), STEPS):  # the last term is the general one
            general = _tidied(substitute(final, {name: build.mul(Fraction(1, scale), Var(var))}))
            if scale == 1 or all(polynomial(slot).denominator == 1 for slot in _slots(general)):
                yield general, build.mul(scale, Var(name))
        for first, step in product(shown[::-1], STEPS):
            yield from _between(first, final, step, var)
    for first, second in list(combinations(shown, 2))[::-1]:
        yield from ((general, None) for general, _ in _between(first, second, 1, var))
    for first, second in zip(shown[-2:-1], shown[-1:], strict=False):
        if isinstance(first, Num) and isinstance(second, Num) and first.value and second.value % first.value == 0:
            yield build.mul(shown[0], Pow(Num(second.value // first.value), Var(var))), None


def _between(first: Term, last: Term, step: int, var: str) -> Iterator[Guess]:
    """The general term of two that differ only in their indices, of which the slowest moves by `step`."""
    pairs = list(zip(_slots(first), _slots(last), strict=False))
    gaps = [gap for a, b in pairs if (gap := polynomial(b) - polynomial(a)).coefficients]
    if not gaps or _with_slots(first, iter(_slots(last) + _slots(first))) != last:
        return
    lead = next(iter(gaps[0].varying.coefficients), ())
    sizes = [Fraction(gap.coefficients.get(lead, 0)) for gap in gaps]
    unit = min(map(abs, sizes)) / step
    if not unit:
        return
    count = gaps[0] * (unit / sizes[0])
    if count.slope("n") < 0:  # from m up to n, and from n down to m
        count = -count
    slopes = [
        Fraction((polynomial(b) - polynomial(a)).coefficients.get(lead, 0)) / count.coefficients[lead] for a, b in pairs
    ]
    if count.denominator == 1 and all(slope.denominator == 1 for slope in slopes):
        moved = (tidy(build.add(a, build.mul(slope, Var(var)))) for (a, _), slope in zip(pairs, slopes, strict=True))
        yield _with_slots(first, moved), count.term()


def _is_slot(term: Term) -> bool:
    return all(isinstance(part, Num | Var | Add | Neg | Mul) for part in walk(term)) and polynomial(term).is_linear


def _slots(term: Term) -> list[Term]:
    """The largest parts of a term that are linear in its variables."""
    if _is_slot(term) and not (isinstance(term, Mul) and not free_variables(term)):
        return [term]
    return [slot for part in children(term) if isinstance(part, Term) for slot in _slots(part)]


def _with_slots(term: Term, values: Iterator[Term]) -> Term:
    if _slots(term) == [term]:
        return next(values)
    return with_children(term, [_with_slots(p, values) if isinstance(p, Term) else p for p in children(term)])


def _tidied(term: Term) -> Term:
    if isinstance(term, Mul | Div | Add | Neg) and (form := polynomial(term)).is_linear:
        return form.term()
    return map_children(term, _tidied)


def _unsigned(term: Term) -> Term:
    return term.operand if isinstance(term, Neg) else term


def _signed(general: Term, var: str) -> list[Term]:
    alternating = [Pow(build.MINUS_ONE, build.add(Var(var), parity)) for parity in (0, 1)]
    return [general, Neg(general), *(build.mul(sign, general) for sign in alternating)]


def _as_written(term: Term) -> Term:
    """The term with each sequence and binomial replaced by a polynomial that tells all arguments apart."""
    term = map_children(term, _as_written)
    if isinstance(term, Apply) or (isinstance(term, Call) and term.name in (*SEQUENCES, *GENERATIONS, "binomial")):
        name = term.name if isinstance(term, Call) else term.definition.name
        cubes = [build.mul(1009**place, Pow(build.add(arg, 101), Num(3))) for place, arg in enumerate(term.args)]
        return build.add(*cubes, sum(name.encode()))
    return term


def _as_valued(term: Term) -> Term:
    return term


def _aligned(
    op: Op, body: Term, var: str, end: Term | None, head: list[Term], tail: list[Term], view: Callable[[Term], Term]
) -> tuple[int, Big, int, int] | None:
    """Where the terms shown lie in the run of `body`, if they do: their number, the run, and the two counts."""
    names = sorted(frozenset().union(*map(free_variables, (body, *head, *tail, end or body))) - {var})
    points = [{name: size + 3 * place for place, name in enumerate(names[::-1])} for size in (14, 19)]
    viewed = view(body)

    def matches(term: Term, index: Term) -> bool:
        try:
            return all(
                evaluate(view(term), point, SMALL) == evaluate(substitute(viewed, {var: index}), point, SMALL)
                for point in points
            )
        except (LimitError, UndefinedError):
            return False

    def run(terms: Sequence[Term], start: Term, step: int) -> int:
        fits = (matches(term, build.add(start, step * place)) for place, term in enumerate(terms))
        return next((place for place, fit in enumerate(fits) if not fit), len(terms))

    if tail and end is None:
        ends = (
            [*map(build.num, range(3, 60))]
            if not names
            else [build.add(Var(v), c) for v in names for c in range(-4, 2)]
        )
        end = next((index for index in ends if matches(tail[0], index)), None)
    if tail and (end is None or not matches(tail[0], end)):
        return None
    used_head, edge = max((run(head[::-1], build.num(index), -1), -index) for index in range(-1, 8))
    if not used_head or (not tail and used_head < 2):
        return None
    low = build.num(-edge - used_head + 1)
    if end is None or not tail:
        try:
            return used_head, bounded(Big(op, body, var, low, UNBOUNDED)), used_head, 0
        except InputError:
            return None
    used_tail = run(tail, end, 1)
    return used_head + used_tail, Big(op, body, var, low, tidy(build.add(end, used_tail - 1))), used_head, used_tail
