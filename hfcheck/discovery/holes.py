"""Templates: equations with holes.

    ?a          a number: any fraction where it is a coefficient, and otherwise a small integer
    ?S(n)       a sequence, and ?S(n,r) a generation; the name begins with a capital letter
    ?poly(n)    a polynomial in its arguments
    ?c(r,k)     a number for each value of r and k, whose pattern is then recognised
    ?form       the closed form of everything else

In the tree a hole is a variable or a call whose name begins with `?`.
"""

import re
from collections.abc import Callable, Iterator
from itertools import count
from string import ascii_uppercase

from hfcheck.errors import InputError
from hfcheck.language import build
from hfcheck.language.parser import Scope, parse_statement
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Add, Apply, Call, Formula, Node, Statement, Term, Var
from hfcheck.language.traverse import N, map_children, walk

FORM = Var("?form")
POLYNOMIAL = "?poly"

_HOLE = re.compile(r"\?([A-Za-z][A-Za-z0-9]*)?")


def parse_template(text: str, scope: Scope | None = None) -> Statement:
    """Each hole is read as a definition with a stand-in name of the same length, so that errors keep their place."""
    marker = next(
        (c for c in "QWYX" + ascii_uppercase if c not in text and all(c not in name for name in scope or ())), "Ω"
    )
    names: dict[str, str] = {}
    definitions: dict[str, Formula] = {}
    serial = count()

    def stand_in(match: re.Match[str]) -> str:
        name, arity = match[0], _arity(text, match.end())
        if match[1] is None:
            raise InputError("a hole needs a name", match.start(), "write ?a, ?S(n), ?poly(n), ?c(r,k) or ?form")
        if name == POLYNOMIAL and not arity:
            raise InputError("a polynomial needs its variables", match.start(), "write ?poly(n)")
        if name[1].isupper() and arity > 2:
            raise InputError("a sequence takes an index, and perhaps a generation", match.start())
        word = f"{marker}{next(serial):04}" if name == POLYNOMIAL else marker + name[1:]
        if len(definitions.setdefault(word, _definition(word, arity)).variables) != arity:
            raise InputError(f"`{name}` has a different number of arguments here", match.start())
        names[word] = name
        return word

    try:
        statement = parse_statement(_HOLE.sub(stand_in, text), {**(scope or {}), **definitions})
        statement = _with_holes(statement, names)
        _check(statement)
    except InputError as error:
        error.text, error.position = text, error.position or 0
        for word, name in names.items():
            error.cause = error.cause.replace(word, name)
        raise
    return statement


def _arity(text: str, position: int) -> int:
    if text[position : position + 1] != "(":
        return 0
    depth, arguments = 0, 1
    for character in text[position:]:
        depth += (character in "([") - (character in ")]")
        arguments += character == "," and depth == 1
        if depth == 0:
            break
    return arguments


def _definition(word: str, arity: int) -> Formula:
    return Formula(word, tuple(f"x{place}" for place in range(arity)), build.ZERO)


def _with_holes(node: N, names: dict[str, str]) -> N:
    def convert(part: Node) -> Node:
        part = map_children(part, convert)
        if isinstance(part, Apply) and part.definition.name in names:
            name = names[part.definition.name]
            return Call(name, part.args) if part.args else Var(name)
        return part

    return map_children(node, convert)


def _check(statement: Statement) -> None:
    relation = statement.relation
    if relation.ops != ("=",) or relation.modulus is not None or shape(relation.sides[0]):
        raise InputError("a template is one equation between numbers")
    if not any(map(is_hole, walk(relation))):
        raise InputError("this template has no hole", hint="write one as ?a, or use `hfcheck check`")
    if any(is_hole(part) for condition in statement.conditions for part in walk(condition)):
        raise InputError("a condition cannot have a hole")
    if list(walk(relation)).count(FORM) != (FORM in summands(relation.sides[1])):
        raise InputError("?form stands once, as the right side or as a term added to it")
    for table in holes(statement, is_table):
        if not all(isinstance(argument, Var) and not is_hole(argument) for argument in getattr(table, "args", ())):
            raise InputError(
                f"the arguments of `{name_of(table)}` must be variables", hint="write ?a*(...) for a product"
            )


def summands(term: Term) -> tuple[Term, ...]:
    return term.terms if isinstance(term, Add) else (term,)


def name_of(node: Node) -> str:
    return node.name if isinstance(node, Var | Call) else ""


def is_hole(node: Node) -> bool:
    return name_of(node).startswith("?")


def is_number(node: Node) -> bool:
    return isinstance(node, Var) and is_hole(node) and node != FORM


def is_sequence(node: Node) -> bool:
    return isinstance(node, Call) and is_hole(node) and node.name[1].isupper()


def is_table(node: Node) -> bool:
    return isinstance(node, Call) and is_hole(node) and not is_sequence(node) and node.name != POLYNOMIAL


def holes(node: Node, kind: Callable[[Node], bool]) -> Iterator[Node]:
    return iter(dict.fromkeys(filter(kind, walk(node))))


def rewritten(node: N, change: Callable[[Node], Node]) -> N:
    """With `change` applied to everything below the node, innermost first."""
    return map_children(node, lambda part: change(rewritten(part, change)))
