"""What an edited statement says once order and spelling are set aside, and whether it says anything at all."""

from collections.abc import Hashable
from fractions import Fraction
from itertools import combinations

from hfcheck.language import build
from hfcheck.language.names import SEQUENCES
from hfcheck.language.polynomials import polynomial
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Add, Apply, Big, Call, Div, Mul, Node, Num, Pow, Relation, Statement, Term, Var
from hfcheck.language.text import show
from hfcheck.language.traverse import children, free_variables, map_children, substitute, walk, with_children


def normal(node: Node, depth: int = 0) -> Node:
    """Multiplied out at every level, with the indices of sums named by their depth and signs taken out of them."""
    if isinstance(node, Big):
        name = f"#{depth}"
        body = normal(substitute(node.body, {node.var: Var(name)}), depth + 1)
        low, high = normal(node.low, depth), normal(node.high, depth)
        assert isinstance(body, Term) and isinstance(low, Term) and isinstance(high, Term)
        if node.op == "prod" or shape(body):
            return Big(node.op, body, name, low, high)
        parts = polynomial(body).coefficients.items()
        return build.add(*(build.mul(value, Big("sum", build.mul(*atoms), name, low, high)) for atoms, value in parts))
    inner = map_children(node, lambda child: normal(child, depth))
    if not isinstance(inner, Term) or shape(inner):
        return inner
    if isinstance(inner, Pow) and build.literal(inner.base) == -1:
        return _sign_power(inner)
    return polynomial(inner).term()


def _sign_power(power: Pow) -> Term:
    exponent = polynomial(power.exponent)
    if not exponent.is_linear or exponent.denominator != 1:
        return power
    odd = [Pow(power.base, Var(name)) for name in sorted(exponent.variables) if exponent.slope(name) % 2]
    return build.mul(-1 if exponent.constant % 2 else 1, *odd)


def content(statement: Statement) -> Hashable:
    """Equal for statements that differ only in order, in spelling, or by a factor on both sides."""
    relation = statement.relation
    sides = [normal(side) for side in relation.sides]
    domain = frozenset(map(normal, statement.conditions)), statement.integers
    if relation.ops != ("=",) or relation.modulus or shape(relation.sides[0]):
        return tuple(sides), relation.ops, relation.modulus, domain
    left, right = sides
    assert isinstance(left, Term) and isinstance(right, Term)
    gap = polynomial(left) - polynomial(right)
    lead = min(gap.coefficients.items(), key=lambda item: [*map(show, item[0])], default=((), 1))[1]
    return gap * (1 / Fraction(lead)), domain


def is_tautology(statement: Statement) -> bool:
    """Whether two sides are the same whatever the sequences are. Plain algebra counts only if it is a reordering."""
    relation = statement.relation
    if relation.modulus is not None and not shape(relation.sides[0]) and (modulus := build.literal(relation.modulus)):
        gap = polynomial(relation.sides[0]) - polynomial(relation.sides[-1])
        if free_variables(relation) and not any(value % modulus for value in gap.coefficients.values()):
            return True
    has_sequences = any(isinstance(node, Call | Apply | Big) and free_variables(node) for node in walk(relation))
    sides = [*map(normal if has_sequences else _sorted, relation.sides)]
    if len(sides) > 2:  # a chain may well rewrite one step, as long as another says something
        return len(set(sides)) == 1 or any(a == b for a, b in combinations(map(_sorted, relation.sides), 2))
    return sides[0] == sides[1] or (has_sequences and (_contains(*sides) or _contains(*reversed(sides))))


def _contains(side: Node, other: Node) -> bool:
    """Whether one side has every term of the other, so that the statement only calls the rest zero."""
    if not isinstance(side, Term) or not isinstance(other, Term) or shape(side) or not free_variables(other):
        return False
    return polynomial(other).varying.coefficients.items() <= polynomial(side).coefficients.items()


def _sorted(node: Node) -> Node:
    inner = map_children(node, _sorted)
    if isinstance(inner, Add) or (isinstance(inner, Mul) and not shape(inner)):
        return with_children(inner, sorted(children(inner), key=show))
    return inner


def idle_parts(statement: Statement) -> int:
    """How many parts nobody would write: a power of 1, a sum of one term, n + n, floor(n), or F(2) for 1."""
    return sum(map(_is_idle, walk(statement.relation)))


def _is_idle(node: Node) -> bool:
    match node:
        case Pow(Num(1), _):
            return True
        case Relation(sides, _, Num(modulus)):
            return any(isinstance(side, Num) and side.value >= modulus for side in sides)
        case Big(_, body, var) if var not in free_variables(body):
            return True
        case Big(low=low, high=high):
            return (length := polynomial(high) - polynomial(low)).is_constant and length.constant <= 0
        case Add(terms) if not shape(node):
            plain = [form for form in map(polynomial, terms) if len(form.coefficients) == 1]
            return len({atoms for form in plain for atoms in form.coefficients}) < len(plain)
        case Mul(factors):
            bases = [factor.base for factor in factors if isinstance(factor, Pow)]
            return len(set(bases)) < len(bases)
        case Div(top, bottom):
            return top == bottom
        case Call("floor" | "ceil", (inside,)):
            return (form := polynomial(inside)).is_linear and form.denominator == 1
        case Call(name, (index, *_)) if name in SEQUENCES:
            return not free_variables(index)
    return False
