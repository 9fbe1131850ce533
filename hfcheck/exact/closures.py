"""The small functions of a point from which the evaluator builds a term."""

import operator
from collections.abc import Callable
from typing import Any

from hfcheck.language.terms import Add, Mul, Neg, Num, Term, Var

Compiled = Callable[[dict[str, int]], Any]  # the shape check has already told numbers from matrices

REMEMBERED = 64  # values kept for each place in a term
_WORD = 1 << 62


def linear(term: Term) -> Compiled | None:
    """One function for a whole index such as 2*n - k + 1, or None if the term is not of that kind."""
    slopes: dict[str, int] = {}
    if not _collect(term, 1, slopes):
        return None
    c = slopes.pop("", 0)
    match [*slopes.items()]:
        case []:
            return lambda _: c
        case [(x, 1)]:
            return (lambda point: point[x] + c) if c else operator.itemgetter(x)
        case [(x, a)]:
            return lambda point: a * point[x] + c
        case [(x, a), (y, b)]:
            return lambda point: a * point[x] + b * point[y] + c
        case [(x, a), (y, b), (z, d)]:
            return lambda point: a * point[x] + b * point[y] + d * point[z] + c
    return None


def _collect(term: Term, scale: int, slopes: dict[str, int]) -> bool:
    """Add scale*term to `slopes`, in which the constant has the empty name."""
    match term:
        case Num(value) if value < _WORD:
            slopes[""] = slopes.get("", 0) + scale * value
        case Var(name):
            slopes[name] = slopes.get(name, 0) + scale
        case Neg(operand):
            return _collect(operand, -scale, slopes)
        case Add(parts):
            return all(_collect(part, scale, slopes) for part in parts)
        case Mul((Num(value), other)) if abs(scale * value) < _WORD:
            return _collect(other, scale * value, slopes)
        case _:
            return False
    return True


def added(parts: list[Compiled]) -> Compiled:
    match parts:
        case [a, b]:
            return lambda point: a(point) + b(point)
        case [a, b, c]:
            return lambda point: a(point) + b(point) + c(point)
    return folded(operator.add, parts)


def folded(combine: Callable[[Any, Any], Any], parts: list[Compiled]) -> Compiled:
    first, *rest = parts
    if len(rest) == 1:
        second = rest[0]
        return lambda point: combine(first(point), second(point))

    def run(point: dict[str, int]) -> Any:
        result = first(point)
        for part in rest:
            result = combine(result, part(point))
        return result

    return run


def deciding(outcome: bool, tests: list[Compiled]) -> Compiled:
    """`or` of the tests if the deciding `outcome` is True, and `and` if it is False."""

    def run(point: dict[str, int]) -> bool:
        for test in tests:
            if test(point) == outcome:
                return outcome
        return not outcome

    return run


def remembered(function: Compiled, variables: frozenset[str]) -> Compiled:
    """The function with a memory of its latest values, by the variables that it depends on."""
    memory: dict[Any, Any] = {}
    key_of: Compiled = operator.itemgetter(*variables) if variables else lambda _: None

    def run(point: dict[str, int]) -> Any:
        key = key_of(point)
        if key not in memory:
            value = function(point)
            if len(memory) >= REMEMBERED:
                memory.clear()
            memory[key] = value
        return memory[key]

    return run
