"""Definitions from their two sides: a plain formula, or a linear recurrence with constant coefficients."""

from collections.abc import Mapping, Sequence

from hfcheck.errors import InputError
from hfcheck.language import build
from hfcheck.language.polynomials import polynomial
from hfcheck.language.reader import SELF
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Add, Apply, Call, Definition, Div, Formula, Mul, Neg, Recurrence, Term, Var
from hfcheck.language.traverse import definition_terms, free_variables, substitute, walk
from hfcheck.limits import MAX_EXPANDED_NODES, MAX_NESTING, MAX_RECURRENCE_ORDER

_NOT_LINEAR = "a recurrence must be linear, with coefficients that do not depend on the index"


def define(name: str, args: Sequence[Term], body: Term, initial: Mapping[int, Term]) -> Definition:
    """The definition `name(args) := body`, in which the name itself stands as a call of `SELF`."""
    definition = _recurrence(name, args, body, initial) if _recurs(body) else _formula(name, args, body, initial)
    size, depth = _unfolded(definition)
    if depth > MAX_NESTING:
        raise InputError(f"`{name}` unfolds past the nesting limit of {MAX_NESTING} levels")
    if size > MAX_EXPANDED_NODES:
        raise InputError(f"`{name}` unfolds past the size limit of {MAX_EXPANDED_NODES:,} symbols")
    return definition


def _unfolded(definition: Definition) -> tuple[int, int]:
    """The number of symbols, and of levels of definitions, once every definition in it is unfolded."""
    if "_unfolded" not in definition.__dict__:
        parts = [part for term in definition_terms(definition) for part in walk(term)]
        inner = [_unfolded(part.definition) for part in parts if isinstance(part, Apply)]
        size, depth = len(parts) + sum(size for size, _ in inner), 1 + max((depth for _, depth in inner), default=0)
        definition.__dict__["_unfolded"] = size, depth
    result: tuple[int, int] = definition.__dict__["_unfolded"]
    return result


def _recurs(term: Term) -> bool:
    return any(isinstance(part, Call) and part.name == SELF for part in walk(term))


def _formula(name: str, args: Sequence[Term], body: Term, initial: Mapping[int, Term]) -> Formula:
    variables = tuple(arg.name for arg in args if isinstance(arg, Var))
    if len(set(variables)) != len(args):
        raise InputError(f"the arguments of `{name}` must be distinct variables")
    if initial:
        raise InputError(f"`{name}` has initial values but no recurrence")
    return Formula(name, variables, body, tuple(sorted(free_variables(body) - set(variables))))


def _recurrence(name: str, args: Sequence[Term], body: Term, initial: Mapping[int, Term]) -> Recurrence:
    if len(args) != 1 or len(free_variables(args[0])) != 1 or shape(body):
        raise InputError("a recurrence defines numbers with one index", hint="leave other variables as parameters")
    (var,) = free_variables(args[0])
    top = _offset(args[0], var)
    parts = _linear_parts(body, var)
    forcing = parts.pop(None, build.ZERO)
    by_lag = {top - offset: c for offset, c in parts.items() if offset is not None and build.literal(c) != 0}
    if not by_lag or min(by_lag) < 1:
        raise InputError(f"the right side must use only earlier values of `{name}`")
    order = max(by_lag)
    if order > MAX_RECURRENCE_ORDER:
        raise InputError(f"over the recurrence order limit of {MAX_RECURRENCE_ORDER}")
    indices = sorted(initial)
    if len(indices) < order or indices[-1] - indices[0] >= len(indices):
        example = ", ".join(f"{name}({i}) = ..." for i in range(min(order, 3)))
        raise InputError(f"`{name}` needs {order} consecutive initial values", hint=f"add `with {example}`")
    values = tuple(initial[index] for index in indices)
    if any(var in free_variables(value) or _recurs(value) or shape(value) for value in values):
        raise InputError(f"an initial value must be a number that depends on neither {var} nor `{name}`")
    coefficients = tuple(by_lag.get(lag, build.ZERO) for lag in range(1, order + 1))
    if top:
        forcing = substitute(forcing, {var: build.sub(Var(var), top)})
    others = frozenset().union(*map(free_variables, (*coefficients, forcing, *values))) - {var}
    return Recurrence(name, var, coefficients, forcing, indices[0], values, tuple(sorted(others)))


def _offset(index: Term, var: str) -> int:
    difference = polynomial(index) - polynomial(Var(var))
    if not difference.is_constant or difference.denominator != 1:
        raise InputError(f"each index in a recurrence must be {var} plus or minus a constant")
    return int(difference.constant)


def _linear_parts(term: Term, var: str) -> dict[int | None, Term]:
    """The coefficient of a(var + offset) for each offset, and the rest under None."""
    if not _recurs(term):
        return {None: term}
    match term:
        case Call(name, (index,)) if name == SELF:
            return {_offset(index, var): build.ONE}
        case Neg(operand):
            return {key: build.neg(part) for key, part in _linear_parts(operand, var).items()}
        case Add(terms):
            merged: dict[int | None, Term] = {}
            for summand in terms:
                for key, part in _linear_parts(summand, var).items():
                    merged[key] = build.add(merged[key], part) if key in merged else part
            return merged
        case Mul(factors):
            recurring = [factor for factor in factors if _recurs(factor)]
            scale = [factor for factor in factors if not _recurs(factor)]
            if len(recurring) == 1 and all(var not in free_variables(factor) for factor in scale):
                return {key: build.mul(*scale, part) for key, part in _linear_parts(recurring[0], var).items()}
        case Div(numerator, denominator) if not _recurs(denominator) and var not in free_variables(denominator):
            return {key: Div(part, denominator) for key, part in _linear_parts(numerator, var).items()}
    raise InputError(_NOT_LINEAR)
