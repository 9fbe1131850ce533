"""Text into statements, expressions and definitions. Input is parsed, never executed."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib.util import cache_from_source
from itertools import pairwise
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedToken
from lark.lexer import Lexer

from hfcheck.errors import InputError
from hfcheck.language import build
from hfcheck.language.blocks import blocks
from hfcheck.language.complaints import FOR_CLAIMS, TOKEN_HINTS
from hfcheck.language.definitions import define
from hfcheck.language.lexemes import Lexeme
from hfcheck.language.ranges import may_share_bounds, reaching_below_zero
from hfcheck.language.reader import SELF, Reader, Syntax, is_rule, is_token, start_of
from hfcheck.language.terms import And, Call, Condition, Definition, Formula, Relation, Statement, Term
from hfcheck.language.token_kinds import RESERVED
from hfcheck.language.tokens import tokenize
from hfcheck.language.traverse import definitions_used, free_variables

Scope = Mapping[str, Definition]

_DEFINITION_HEAD = re.compile(r"\s*def\s+([^\W\d_]\w*'*)\s*(?:\(([^()]*)\))?")
_THEOREM_HEAD = re.compile(r"\s*(?:(?:theorem|lemma)\s+([^\s:({\[]+)|example\b)")
_LEAN_TYPE = re.compile(r":\s*(?:Nat|Int|Rat|ℕ|ℤ|ℚ)\b")
_LABEL = re.compile(r"(?<=[({])\s*+[\w']++(?=\s*+:(?!\s*+(?:Nat|Int|NN?|ZZ?|ℕ|ℤ)\s*[)}]))")  # of a hypothesis
_LEAN_PROOF = re.compile(r":=\s*(by\b.*|sorry\s*)?$", re.DOTALL)


class _NoLexer(Lexer):
    """Tokens are fed to the parser directly."""

    def __init__(self, _settings: Any) -> None:
        pass

    def lex(self, *_state: Any) -> Iterator[Token]:
        return iter(())


@cache
def _grammar() -> Lark:
    """Building the tables takes longer than most proofs, so they are kept beside this module's bytecode."""
    tables = Path(cache_from_source(__file__)).with_suffix(".lark")
    source = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    starts = ["statement", "theorem", "definition", "expression"]
    return Lark(source, parser="lalr", lexer=_NoLexer, start=starts, cache=str(tables))


@cache
def prelude() -> Scope:
    """The built-in matrices."""
    source = Path(__file__).with_name("prelude.hf").read_text(encoding="utf-8")
    definitions = [_definition(block.text, {}) for block in blocks(source)]
    return {definition.name: definition for definition in definitions}


@contextmanager
def _reading(text: str, scope: Scope | None) -> Iterator[Scope]:
    """Give errors their text, and yield the names in scope."""
    try:
        try:
            yield {**prelude(), **(scope or {})} if "hyper_" in text else scope or {}
        except RecursionError:  # Python 3.12 has a limit of its own, which cannot be raised
            raise InputError("over the nesting limit of this Python") from None
    except InputError as error:
        error.text = text
        error.position = error.position or 0
        raise


def _blank(match: re.Match[str]) -> str:
    """Spaces, so that what follows keeps its place."""
    return " " * len(match.group())


def _tokens(text: str, scope: Scope, known: tuple[str, ...] = (), defining: tuple[str, ...] = ()) -> list[Lexeme]:
    nullary = {name for name, found in scope.items() if isinstance(found, Formula) and not found.variables}
    return tokenize(text, (scope.keys() - nullary) | set(defining), nullary - set(defining), known)


def _parse(lexemes: list[Lexeme], rule: str, end: int) -> Syntax:
    parser = _grammar().parse_interactive("", start=rule)
    try:
        for lexeme in lexemes:
            parser.feed_token(Token(lexeme.kind, lexeme.text, lexeme.start))
        return parser.feed_token(Token("$END", ""))
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise InputError("the text ends too early" if lexemes else "there is nothing to read", end) from None
        token = error.token
        hint = FOR_CLAIMS if rule == "expression" and token.type in ("REL", "_FOR") else TOKEN_HINTS.get(token.type)
        raise InputError(f"unexpected `{token}`", token.start_pos, hint) from None


def parse_expression(text: str, scope: Scope | None = None, variables: tuple[str, ...] = ()) -> Term:
    """`variables` are names to read as variables whatever else they could mean."""
    with _reading(text, scope) as names:
        tree = _parse(_tokens(text, names, variables), "expression", len(text.rstrip()))
        return Reader(names).term(tree.children[0])


def parse_statement(text: str, scope: Scope | None = None) -> Statement:
    with _reading(text, scope) as names:
        return _statement(Reader(names), [], _parse(_tokens(text, names), "statement", len(text.rstrip())))


def parse_domain(text: str) -> Statement:
    """What follows `for` in a statement, as a statement that says nothing about each of its variables."""
    text = "for " + text
    with _reading(text, None) as names:
        lexemes = _tokens(text, names)[1:]
        variables = [lexeme for lexeme in lexemes if lexeme.kind == "VAR"]
        side = [part for lexeme in variables for part in (lexeme, Lexeme("SIGN", "+", 0))] + [Lexeme("NUMBER", "0", 0)]
        whole = [*side, Lexeme("REL", "=", 0), *side, Lexeme("_FOR", "for", 0), *lexemes]
        return _statement(Reader(names), [], _parse(whole, "statement", len(text.rstrip())))


def theorem_name(text: str) -> str | None:
    head = _THEOREM_HEAD.match(text)
    return head[1] if head else None


def parse_theorem(text: str, scope: Scope | None = None) -> Statement:
    """A Lean-style theorem. A proof after `:=` is ignored."""
    with _reading(text, scope) as names:
        head = _THEOREM_HEAD.match(text)
        if head is None:
            raise InputError("a theorem needs a name", hint="write `theorem name (n : Nat) : statement`")
        rest = " " * head.end() + _LEAN_PROOF.sub("", text[head.end() :])
        rest = _LABEL.sub(_blank, rest)
        declarations, body = _parse(_tokens(rest, names), "theorem", len(rest.rstrip())).children
        statement = _statement(Reader(names), declarations.children, body)
        _check_declared(
            statement, [*declarations.children, *body.children[0].children], Tree("all", [declarations, body])
        )
        return statement


def _check_declared(statement: Statement, binders: list[Syntax], tree: Syntax) -> None:
    declared = {str(name) for binder in binders if is_rule(binder, "typed") for name in binder.children}
    declared |= {name for used in definitions_used(statement) for name in used.parameters} | statement.integers
    missing = free_variables(statement) - declared
    if missing and any(is_rule(binder, "typed") for binder in binders):
        token = next(tree.scan_values(lambda value: is_token(value, "VAR") and value in missing))
        raise InputError(f"`{token}` is not declared", start_of(token), f"add ({token} : Nat) or ({token} : Int)")


def _statement(reader: Reader, declarations: list[Syntax], tree: Syntax) -> Statement:
    binders, claim, domain = tree.children
    *premises, conclusion = claim.children
    sets: dict[str, str] = {}
    hypotheses: list[Syntax] = []
    for binder in (*declarations, *binders.children):
        last = binder.children[-1]
        if is_rule(binder, "labelled") and is_token(last, "VAR"):
            raise InputError("a variable is a Nat or an Int", start_of(last))
        if not is_rule(binder, "typed"):
            hypotheses += [] if is_token(last, "VAR") else [last]
        else:
            sets |= {str(name): last for name in binder.children if is_token(name, "DECLARED")}
    _check_shared_bounds(reader, domain.children if domain else [])
    conditions: list[Condition] = []
    for item in _distribute([*hypotheses, *premises, *(domain.children if domain else ())]):
        if is_rule(item, "membership") and is_token(item.children[0], "VAR"):
            name, chosen = map(str, item.children)
            sets[name] = "Nat" if sets.get(name) == "Nat" else chosen
        else:
            condition = reader.condition(item)
            conditions += condition.parts if isinstance(condition, And) else [condition]
    relation = reader.condition(conclusion)
    if not isinstance(relation, Relation):
        raise InputError("a claim is one relation or chain", start_of(conclusion), "state each part as its own claim")
    variables = free_variables(Statement(relation, tuple(conditions)))
    sets = dict.fromkeys(reaching_below_zero(conditions), "Int") | sets
    return Statement(relation, tuple(conditions), frozenset(name for name in variables if sets.get(name) == "Int"))


def _check_shared_bounds(reader: Reader, items: list[Syntax]) -> None:
    for pair in pairwise(items):
        if all(is_rule(item, "relation") for item in pair) and may_share_bounds(*map(reader.condition, pair)):
            hint = "give each variable both its bounds, or join two separate conditions with `and`"
            raise InputError("this may be one range for two variables", start_of(pair[0]), hint)


def _conjuncts(items: list[Syntax]) -> list[Syntax]:
    return [part for item in items for part in (item.children if is_rule(item, "conjunction") else [item])]


def _distribute(items: list[Syntax]) -> Iterator[Syntax]:
    """The conditions one by one, with `m, n >= 1` read as `m >= 1, n >= 1`."""
    waiting: list[Syntax] = []
    for part in _conjuncts(items):
        if is_token(part, "VAR"):
            waiting.append(part)
            continue
        if waiting and not (isinstance(part, Tree) and is_token(part.children[0], "VAR")):
            raise InputError(f"`{waiting[0]}` has no condition", start_of(waiting[0]), "write each range in full")
        yield from (Tree(part.data, [name, *part.children[1:]]) for name in waiting)
        yield part
        waiting = []
    if waiting and len(items) > len(waiting):
        raise InputError(f"`{waiting[0]}` has no condition", start_of(waiting[0]), "write each range in full")


def definition_name(text: str) -> str | None:
    head = _DEFINITION_HEAD.match(text)
    return head[1] if head else None


def parse_definition(text: str, scope: Scope | None = None) -> Definition:
    """`def a(n) := recurrence with initial values`, `def name(x, y) := expression` or `def name := expression`."""
    with _reading(text, scope) as names:
        return _definition(text, names)


def _definition(text: str, scope: Scope) -> Definition:
    signature, assign, body = text.partition(":=")
    text = _LEAN_TYPE.sub(_blank, signature) + assign + body
    head = _DEFINITION_HEAD.match(text)
    if head is None or head[1] in RESERVED:
        raise InputError("a definition needs a name of its own", hint="write `def a(n) := ...`")
    name, reader = head[1], Reader(scope, head[1])
    if ":=" not in text and "≔" not in text:
        raise InputError("a definition needs `:=`", head.end(), f"write `def {name}(n) := ...`")
    rest = " " * head.start(1) + text[head.start(1) :]
    if head[2] is None:
        rest = " " * (head.end(1) - 1) + "0" + text[head.end(1) :]  # stands in for the name, which takes no arguments
    lexemes = _tokens(rest, scope, tuple(re.findall(r"[^\W\d_]\w*", head[2] or "")), (name,))
    left, right, values = _parse(lexemes, "definition", len(text.rstrip())).children
    declared = reader.term(left)
    if not (isinstance(declared, Call) and declared.name == SELF) and declared != build.ZERO:
        raise InputError(f"only `{name}` and its arguments stand before `:=`", head.end())
    args = declared.args if isinstance(declared, Call) else ()
    initial = _initial_values(reader, name, values.children if values else [])
    try:
        return define(name, args, reader.term(right), initial)
    except InputError as error:
        error.position = error.position or start_of(right)
        raise


def _initial_values(reader: Reader, name: str, items: list[Syntax]) -> dict[int, Term]:
    initial: dict[int, Term] = {}
    for item in _conjuncts(items):
        relation = reader.condition(item)
        problem = InputError(f"expected an initial value such as {name}(0) = 1, each given once", start_of(item))
        if not isinstance(relation, Relation) or set(relation.ops) != {"="} or relation.modulus:
            raise problem
        for side in relation.sides[:-1]:
            is_value = isinstance(side, Call) and side.name == SELF and len(side.args) == 1
            index = build.integer_literal(side.args[0]) if isinstance(side, Call) and is_value else None
            if index is None or index in initial:
                raise problem
            initial[index] = relation.sides[-1]
    return initial
