"""That a term has a value throughout a context. A rule that compares different points needs this."""

from collections.abc import Collection, Iterator
from itertools import pairwise

from hfcheck.exact.domains import linear_forms
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS
from hfcheck.language.shapes import shape
from hfcheck.language.terms import (
    Add,
    And,
    Big,
    Call,
    Condition,
    Const,
    Div,
    Entry,
    If,
    Matrix,
    Mul,
    Neg,
    Not,
    Num,
    Or,
    Pow,
    Relation,
    Tabulated,
    Term,
    Var,
)
from hfcheck.language.text import show
from hfcheck.language.traverse import children, free_variables, substitute, walk
from hfcheck.prover.context import Context, Stuck, constant, constant_matrix
from hfcheck.prover.entries import dimensions
from hfcheck.prover.estimates import interval, is_integer, is_nonnegative, is_nonzero
from hfcheck.prover.recurrences import sequence_of
from hfcheck.prover.regions import Linear, form_of, linear, scaled_linear

_NEGATED = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
MAX_BRANCHES = 64


def always_evaluated(term: Term) -> Iterator[Term]:
    """The subterms that have a value wherever the term has one."""
    yield term
    if isinstance(term, If) and isinstance(term.condition, Relation):
        yield from always_evaluated(term.condition.sides[0])
    if isinstance(term, Add | Mul | Neg | Div | Pow | Call | Matrix):
        for child in children(term):
            assert isinstance(child, Term)
            yield from always_evaluated(child)


def require_total(term: Term, context: Context, defined: Collection[Term] = ()) -> None:
    """Raises Stuck unless the term has a value at every point at which all of `defined` have one."""
    _Totality(frozenset(defined)).check(term, context)


class _Totality:
    def __init__(self, defined: frozenset[Term]) -> None:
        self.defined = defined
        self.nonzero = {term.denominator for term in defined if isinstance(term, Div)}

    def check(self, term: Term, context: Context) -> None:
        context.spend()
        if isinstance(term, Num | Var | Const) or term in self.defined:
            return
        if constant(term) is not None or constant_matrix(term) is not None:
            return
        if not self._holds(term, context):
            raise Stuck(f"{show(term)} is not known to be defined throughout")

    def _holds(self, term: Term, context: Context) -> bool:
        match term:
            case If(condition, then, otherwise):
                self._condition(condition, context)
                for branch, outcome in ((then, True), (otherwise, False)):
                    for forms in _cover(condition, outcome):
                        if not (inside := context.assuming(*forms)).is_empty():
                            self.check(branch, inside)
                return True
            case Big(_, body, var, low, high) if not shape(term):
                body, var, inside = context.entering(body, var, low, high)
                with context.asking_at_ends(var, low, high):
                    self.check(body, inside)
                return self._integers(context, low, high)
            case Tabulated(entry, row, column, height, width):
                name = context.fresh(column, entry, height, width, Var(row))
                inside = context.binding(name, build.ONE, width)
                entry, _, inside = inside.entering(substitute(entry, {column: Var(name)}), row, build.ONE, height)
                self.check(entry, inside)
                return self._integers(context, height, width) and _are_sizes(context, height, width)
        if not isinstance(term, Add | Mul | Neg | Div | Pow | Call | Matrix | Entry):
            return False
        for child in children(term):
            assert isinstance(child, Term)
            self.check(child, context)
        match term:
            case Add(parts) if shape(term):
                return all(_are_equal(dimensions(parts[0]), dimensions(part)) for part in parts)
            case Mul(parts):
                sizes = [dimensions(part) for part in parts if shape(part)]
                return all(_are_equal(a[1:], b[:1]) for a, b in pairwise(sizes))
            case Entry(matrix):
                place = term.row, term.column
                room = [build.add(size, build.neg(i), 1) for size, i in zip(dimensions(matrix), place, strict=True)]
                return self._integers(context, *place) and _are_sizes(context, *place, *room)
            case Div(_, denominator):
                return self._is_nonzero(denominator, context)
            case Pow(base, exponent) if shape(base):
                sizes_agree = _are_equal(dimensions(base)[:1], dimensions(base)[1:])
                return sizes_agree and is_integer(exponent, context) and _is_nonnegative(exponent, context)
            case Pow(base, exponent):
                return is_integer(exponent, context) and self._is_reachable(exponent, base, context)
            case Call():
                return self._call(term, context)
        return True

    def _call(self, term: Call, context: Context) -> bool:
        name, args = term.name, term.args
        if name in GENERATIONS or name == "factorial":
            return all(is_integer(arg, context) for arg in args) and _is_nonnegative(args[-1], context)
        if (found := sequence_of(term)) is not None:
            return is_integer(found[1], context) and self._is_reachable(found[1], found[0].coefficients[-1], context)
        match name:
            case "binomial" | "inverse_factorial":
                return is_integer(args[-1], context)
            case "gcd" | "lcm":
                return all(is_integer(arg, context) for arg in args)
            case "identity":
                return is_integer(args[0], context) and _are_sizes(context, args[0])
            case "det" | "trace":
                return _are_equal(dimensions(args[0])[:1], dimensions(args[0])[1:])
            case "transpose":
                return True
        is_real = all(interval(arg, context) for arg in args)
        return is_real and (name != "mod" or self._is_nonzero(args[1], context))

    def _integers(self, context: Context, *terms: Term) -> bool:
        for term in terms:
            self.check(term, context)
        return all(is_integer(term, context) for term in terms)

    def _condition(self, condition: Condition, context: Context) -> None:
        for relation in (node for node in walk(condition) if isinstance(node, Relation)):
            parts = (*relation.sides, relation.modulus or build.ZERO)
            if any(map(shape, parts)) or not free_variables(relation) <= context.names:
                raise Stuck(f"{show(relation)} is not known to be defined throughout")
            if not self._integers(context, *parts):
                raise Stuck(f"{show(relation)} does not compare integers")

    def _is_reachable(self, index: Term, divisor: Term, context: Context) -> bool:
        """A negative power or index divides by something."""
        if is_nonzero(divisor, context) or divisor in self.nonzero or is_nonnegative(index, context):
            return True
        return self._is_nonzero(divisor, context) or _is_nonnegative(index, context)

    def _is_nonzero(self, term: Term, context: Context) -> bool:
        """As `is_nonzero`, but asks for a case distinction that would settle it."""
        if term in self.nonzero or is_nonzero(term, context):
            return True
        match term:
            case Mul(parts):
                return all(self._is_nonzero(part, context) for part in parts)
            case Neg(part) | Pow(part, _) | Call("F" | "pell", (part,)):
                return self._is_nonzero(part, context)
        form = scaled_linear(term)
        return form is not None and context.sign(form) != 0


def _is_nonnegative(term: Term, context: Context) -> bool:
    return context.decide(form) if (form := linear(term)) else is_nonnegative(term, context)


def _are_sizes(context: Context, *sizes: Term) -> bool:
    return all(_is_nonnegative(build.add(size, -1), context) for size in sizes)


def _are_equal(first: tuple[Term, ...], second: tuple[Term, ...]) -> bool:
    return all(linear(build.sub(a, b)) == Linear(()) for a, b in zip(first, second, strict=True))


def _cover(condition: Condition, outcome: bool) -> list[list[Linear]]:
    """Regions that together contain every point at which the condition has this outcome."""
    match condition:
        case Not(operand):
            return _cover(operand, not outcome)
        case Relation((left, right), (op,), None):
            op = op if outcome else _NEGATED[op]
            found = [linear_forms(build.compare(left, each, right)) for each in (("<", ">") if op == "!=" else (op,))]
            return [[form for part in forms or () if (form := form_of(part))] for forms in found]
        case Relation(_, ops, None) if len(ops) > 1:
            return _cover(And(tuple(condition.links())), outcome)
        case And(parts) | Or(parts):
            covers = [_cover(part, outcome) for part in parts]
            if isinstance(condition, And) != outcome:
                return [forms for cover in covers for forms in cover]
            result: list[list[Linear]] = [[]]
            for cover in covers:
                if len(result) * len(cover) <= MAX_BRANCHES:
                    result = [first + second for first in result for second in cover]
            return result
    return [[]]
