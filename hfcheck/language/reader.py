"""Lark's parse tree into terms and conditions."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Literal, cast

from flint import fmpz
from lark import Token, Tree

from hfcheck.errors import InputError
from hfcheck.language import build
from hfcheck.language.names import ARITY, BINDERS, BUILTIN
from hfcheck.language.shapes import ShapeError, shape
from hfcheck.language.terms import (
    Add,
    And,
    Apply,
    Big,
    Call,
    Condition,
    Const,
    Definition,
    Div,
    Entry,
    Formula,
    If,
    Limit,
    Matrix,
    Mul,
    Neg,
    Not,
    Or,
    Pow,
    Relation,
    Tabulated,
    Term,
    Var,
)
from hfcheck.language.traverse import N, substitute, walk
from hfcheck.limits import MAX_NESTING

Syntax = Any  # a Tree or a Token, whose children the grammar fixes

_CONDITION_RULES = {"relation", "membership", "parity", "divisibility", "formula", "conjunction", "negation"}
SELF = "<self>"  # the name that a recurrence has inside its own definition


def start_of(node: Syntax) -> int:
    while isinstance(node, Tree):
        node = next(child for child in node.children if child is not None)
    return int(node.start_pos)


def is_rule(node: Syntax, name: str) -> bool:
    return isinstance(node, Tree) and node.data == name


def is_token(node: Syntax, kind: str) -> bool:
    return isinstance(node, Token) and node.type == kind


class Reader:
    def __init__(self, scope: Mapping[str, Definition], defining: str | None = None) -> None:
        self.scope = scope
        self.defining = defining
        self.depth = 0

    def term(self, node: Syntax) -> Term:
        if isinstance(node, Token):
            return self.leaf(node)
        if node.data in _CONDITION_RULES or node.data == "range":
            raise InputError("expected a number or a matrix here, not a condition or a range", start_of(node))
        self.descend(node)
        term: Term = getattr(self, f"read_{node.data}")(*node.children)
        self.depth -= 1
        return self.checked(term, node)

    def descend(self, node: Syntax) -> None:
        self.depth += 1
        if self.depth > 3 * MAX_NESTING:  # a bracket takes up to three levels: itself, a sum and a product
            raise InputError(f"over the nesting limit of {MAX_NESTING} levels", start_of(node))

    @staticmethod
    def checked(made: N, node: Syntax) -> N:
        try:
            shape(made)
        except ShapeError as error:
            raise InputError(str(error), start_of(node)) from None
        return made

    def leaf(self, token: Token) -> Term:
        text = str(token)
        if token.type == "NUMBER":
            whole, _, decimals = text.partition(".")
            return build.num(Fraction(int(fmpz(whole + decimals)), 10 ** len(decimals)))
        if token.type == "CONST":
            return Const(cast(Literal["phi", "psi"], text))
        return self.apply(token, []) if token.type == "NULLARY" else Var(text)

    def read_group(self, _open: Token, inside: Syntax) -> Term:
        return self.term(inside)

    def read_sum(self, first: Syntax, *rest: Syntax) -> Term:
        terms = [self.term(first)]
        for sign, node in zip(rest[::2], rest[1::2], strict=True):
            terms.append(Neg(self.term(node)) if sign == "-" else self.term(node))
        return Add(tuple(terms))

    def read_signed(self, sign: Token, operand: Syntax) -> Term:
        return Neg(self.term(operand)) if sign == "-" else self.term(operand)

    def read_product(self, *parts: Syntax) -> Term:
        factors: list[Term] = []
        op, previous_op, previous, depth = "*", "*", None, self.depth
        for part in parts:
            if is_token(part, "TIMES"):
                op = str(part)
                continue
            if not op:
                _check_juxtaposition(previous_op, previous, part)
            if op in ("", "*"):
                factors.append(self.term(part))
            else:
                self.descend(part)
                left = factors[0] if len(factors) == 1 else Mul(tuple(factors))
                factors = [Div(left, self.term(part)) if op == "/" else Call("mod", (left, self.term(part)))]
            op, previous_op, previous = "", op, part
        self.depth = depth
        return factors[0] if len(factors) == 1 else Mul(tuple(factors))

    def read_power(self, base: Syntax, exponent: Syntax) -> Term:
        return Pow(self.term(base), self.term(exponent))

    def read_root(self, _sign: Token, operand: Syntax) -> Term:
        return Call("sqrt", (self.term(operand),))

    def read_factorial(self, operand: Syntax, bang: Token) -> Term:
        if is_rule(operand, "factorial"):
            raise InputError("`!!` is ambiguous", start_of(bang), "write (n!)! or a prod(...)")
        return Call("factorial", (self.term(operand),))

    def read_entry(self, matrix: Syntax, _open: Token, row: Syntax, column: Syntax) -> Term:
        return Entry(self.term(matrix), self.term(row), self.term(column))

    def read_conditional(self, _if: Token, condition: Syntax, then: Syntax, otherwise: Syntax) -> Term:
        return If(self.condition(condition), self.term(then), self.term(otherwise))

    def read_list(self, opener: Token, *items: Syntax) -> Term:
        if len(items) == 1 and not is_rule(items[0], "list"):
            hint = "write (x), floor(x), round(x) or the matrix [[x]]"
            raise InputError("square brackets around one term are ambiguous", start_of(opener), hint)
        rows = [item.children[1:] for item in items] if all(is_rule(item, "list") for item in items) else [items]
        if len({len(row) for row in rows}) > 1:
            raise InputError("the rows of this matrix differ in length", start_of(opener))
        return Matrix(tuple(tuple(map(self.term, row)) for row in rows))

    def read_big(self, op: Token, _open: Token, limits: Syntax, top: Syntax, _times: Syntax, body: Syntax) -> Term:
        if top is not None:
            limits = Tree("range", [limits, top])
        return self.big(op, body, limits)

    def big(self, op: Token, body: Syntax, limits: Syntax) -> Term:
        var, low, high = self.range(limits)
        return Big(cast(Literal["sum", "prod"], str(op)), self.body(body, limits, var), var, low, high)

    def range(self, node: Syntax) -> tuple[str, Term, Term]:
        if is_rule(node, "range") and is_rule(node.children[0], "relation"):
            var, op, low, *rest = node.children[0].children
            if is_token(var, "VAR") and op == "=" and rest == [None]:
                return str(var), self.term(low), self.term(node.children[1])
        if is_rule(node, "relation") and len(node.children) == 6 and node.children[-1] is None:
            low, above, var, below, high, _ = node.children
            if is_token(var, "VAR") and {above, below} <= {"<", "<="}:
                first, last = self.term(low), self.term(high)
                first = build.add(first, 1) if above == "<" else first
                return str(var), first, build.sub(last, 1) if below == "<" else last
        raise InputError("expected a range such as k=0..n", start_of(node), "a range has both its ends")

    def body(self, node: Syntax, limits: Syntax, *indices: str) -> Term:
        term, bound = self.term(node), set(indices)
        for part in walk(term) if self.scope else ():
            if isinstance(part, Apply) and (clash := bound.intersection(part.definition.parameters)):
                cause = f"`{min(clash)}` is both this index and a parameter of `{part.definition.name}`"
                raise InputError(cause, start_of(limits), "rename the index")
        return term

    def read_call(self, name: Token, _open: Token, *args: Syntax) -> Term:
        if name == self.defining:
            return Call(SELF, tuple(map(self.term, args)))
        if name in self.scope:
            return self.apply(name, list(map(self.term, args)))
        name = name.update(value=name.removeprefix(BUILTIN))
        if name in BINDERS:
            return self.binder(name, args)
        arity = ARITY[name]
        if len(args) != arity and not (arity is None and len(args) > 1):
            hint = {"F": "did you mean HF(n,r)?", "L": "did you mean HL(n,r)?"}.get(name) if len(args) == 2 else None
            raise _arity_error(name, arity or "two or more", len(args), hint)
        return Call(str(name), tuple(map(self.term, args)))

    def apply(self, name: Token, args: list[Term]) -> Term:
        definition = self.scope[name]
        arity = len(definition.variables) if isinstance(definition, Formula) else 1
        if len(args) != arity:
            raise _arity_error(name, arity, len(args))
        return Apply(definition, (*args, *map(Var, definition.parameters)))

    def binder(self, name: Token, args: tuple[Syntax, ...]) -> Term:
        if name == "limit":
            if len(args) != 2 or not is_token(args[1], "VAR"):
                raise InputError("a limit is written limit(expression, n)", start_of(name))
            return Limit(self.term(args[0]), str(args[1]))
        if name == "matrix":
            if len(args) != 3:
                raise InputError("a matrix rule is written matrix(entry, i=1..rows, j=1..columns)", start_of(name))
            return self.tabulated(*args)
        if len(args) == 3 and is_rule(args[0], "relation"):  # PARI's sum(k=0, n, body)
            return self.big(name, args[2], Tree("range", [*args[:2]]))
        if len(args) != 2:
            raise InputError(f"`{name}` is written {name}(expression, k=lo..hi)", start_of(name))
        return self.big(name, *(args[::-1] if is_rule(args[0], "range") else args))

    def tabulated(self, rule: Syntax, rows: Syntax, columns: Syntax) -> Term:
        ranges = self.range(rows), self.range(columns)
        entry, names, sizes = self.body(rule, rows, ranges[0][0], ranges[1][0]), [], []
        for var, low, high in ranges:
            offset = build.integer_literal(low)
            if offset is None or var in names:
                raise InputError("rows and columns need two indices, each starting at a constant", start_of(rows))
            if offset != 1:
                entry, high = substitute(entry, {var: build.add(Var(var), offset - 1)}), build.add(high, 1 - offset)
            names.append(var)
            sizes.append(high)
        return Tabulated(entry, names[0], names[1], sizes[0], sizes[1])

    def condition(self, node: Syntax) -> Condition:
        self.descend(node)
        made = self.read_condition(node)
        self.depth -= 1
        return self.checked(made, node)

    def read_condition(self, node: Syntax) -> Condition:
        parts = node.children if isinstance(node, Tree) else []
        match node.data if isinstance(node, Tree) else None:
            case "group":
                return self.condition(parts[1])
            case "formula":
                return Or(tuple(map(self.condition, parts)))
            case "conjunction":
                return And(tuple(map(self.condition, parts)))
            case "negation":
                return Not(self.condition(parts[1]))
            case "parity":
                return build.compare(build.call("mod", self.term(parts[0]), 2), "=", int(parts[1] == "odd"))
            case "divisibility":
                return Relation((self.term(parts[1]), build.ZERO), ("=",), self.term(parts[0]))
            case "relation":
                return self.relation(parts[:-1:2], parts[1:-1:2], parts[-1])
            case "range":
                var, low, high = self.range(node)
                return Relation((low, Var(var), high), ("<=", "<="))
            case "membership":
                raise InputError("`in` belongs in the domain, after one variable", start_of(node))
        raise InputError("expected a relation here", start_of(node), "compare two sides with =, <, <= or !=")

    def relation(self, nodes: list[Syntax], ops: list[Syntax], modulo: Syntax) -> Relation:
        divisor = None if modulo is None else modulo.children[1]
        if divisor is None and (cut := _cut_trailing_mod(nodes[-1])):
            if ops[-1] in ("≡", "≢"):
                nodes, divisor = [*nodes[:-1], cut[0]], cut[2]
            elif not all(is_rule(node, "product") and _cut_trailing_mod(node) for node in nodes):
                hint = "write `a = b (mod m)` for a congruence or mod(b,m) for a remainder"
                raise InputError("a trailing `mod` is ambiguous", start_of(cut[1]), hint)
        sides = tuple(map(self.term, nodes))
        modulus = None if divisor is None else self.term(divisor)
        for op in ops:
            if modulus is None and op in ("≡", "≢"):
                raise InputError("a congruence needs its modulus", start_of(op), "end it with (mod m)")
            if modulus is not None and op[0] in "<>":
                raise InputError(f"`{op}` has no meaning modulo a number", start_of(op))
        return Relation(sides, tuple({"≡": "=", "≢": "!="}.get(op, str(op)) for op in ops), modulus)


def _cut_trailing_mod(side: Syntax, depth: int = 0) -> tuple[Syntax, Token, Syntax] | None:
    """A side that ends in `mod m`, as what comes before, the word itself and m."""
    if (is_rule(side, "sum") or is_rule(side, "signed")) and depth < MAX_NESTING:
        cut = _cut_trailing_mod(side.children[-1], depth + 1)
        return cut and (Tree(side.data, [*side.children[:-1], cut[0]]), cut[1], cut[2])
    if is_rule(side, "product") and is_token(side.children[-2], "TIMES") and side.children[-2] == "mod":
        return Tree("product", side.children[:-2]), side.children[-2], side.children[-1]
    return None


def _arity_error(name: Token, wanted: int | str, given: int, hint: str | None = None) -> InputError:
    return InputError(
        f"`{name}` takes {wanted} argument{'' if wanted == 1 else 's'}, not {given}", start_of(name), hint
    )


def _check_juxtaposition(previous_op: str, left: Syntax, right: Syntax) -> None:
    """Refuse the unwritten products that readers disagree about."""
    position = start_of(right)
    if previous_op in ("/", "%", "mod"):
        raise InputError(f"a product after `{previous_op}` is ambiguous", position, "write a/(b*c) or a/b*c")
    if is_token(right.children[0] if is_rule(right, "power") else right, "NUMBER"):
        raise InputError("an operator is missing before this number", position)
    if is_rule(left, "power") and is_token(right, "VAR"):
        exponent = left.children[1]
        exponent = exponent.children[1] if is_rule(exponent, "signed") else exponent
        if isinstance(exponent, Token) and position - start_of(exponent) <= len(exponent):
            raise InputError("the end of this exponent is ambiguous", position, "write a^(b*c) or a^b*c")
