"""Two readings of a domain on which the parser and the printer must agree."""

from collections.abc import Iterable

from hfcheck.language.build import literal
from hfcheck.language.terms import Condition, Neg, Relation, Var
from hfcheck.language.traverse import free_variables


def reaching_below_zero(conditions: Iterable[Condition]) -> set[str]:
    """The variables with a lower bound such as `n >= -3`, which is idle unless they may be negative."""
    names = set()
    for link in (link for part in conditions if isinstance(part, Relation) for link in part.links()):
        (op,), (left, right) = link.ops, link.sides
        bound, var = (left, right) if op[0] == "<" else (right, left)
        if op[0] in "<>" and isinstance(bound, Neg) and isinstance(var, Var):
            names.add(var.name)
    return names


def may_share_bounds(first: Condition, second: Condition) -> bool:
    """Whether two conditions with a comma between them look like the one range `1 <= i, j <= r`."""
    match first, second:
        case Relation((low, Var(i)), ("<" | "<=",)), Relation((Var(j), high), ("<" | "<=",)):
            return literal(low) is not None and i != j and i not in free_variables(high)
    return False
