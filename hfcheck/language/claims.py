"""Claims: statements with their name and place, read from claim files."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from hfcheck.errors import InputError
from hfcheck.language import parser
from hfcheck.language.blocks import Block, blocks
from hfcheck.language.parser import Scope
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Definition, Pow, Statement, Term

CONFIRMING = ("proved", "bounded", "survived")  # strongest first
EXPECTABLE = (*CONFIRMING, "refuted", "unknown")


@dataclass(frozen=True)
class Claim:
    """A statement to check, or the `error` that kept its `source` from being one."""

    statement: Statement | None
    source: str = ""
    error: str | None = None
    name: str | None = None
    file: str | None = None
    line: int | None = None
    end_line: int | None = None
    doc: str | None = None
    expect: str | None = None
    lemmas: tuple[Statement, ...] = ()  # earlier formulas for matrix powers, which a proof may prove again and use

    def is_met_by(self, verdict: str) -> bool:
        """Whether a verdict is the expected one, or a stronger confirmation. By default a claim must survive."""
        expected = self.expect or "survived"
        return verdict in (CONFIRMING[: CONFIRMING.index(expected) + 1] if expected in CONFIRMING else (expected,))


def read_claims(
    source: str,
    file: str | None = None,
    scope: dict[str, Definition] | None = None,
    read_statement: Callable[[str, Scope], Statement] = parser.parse_statement,
) -> Iterator[Claim]:
    """The claims of a file in order, errors among them. Its definitions are added to `scope`."""
    names = {} if scope is None else scope
    broken: dict[str, int] = {}
    lemmas: tuple[Statement, ...] = ()
    for block in blocks(source):
        statement = error = None
        try:
            statement = _read(block, names, broken, read_statement)
        except InputError as problem:
            problem.text, problem.file, problem.line = block.text, file, block.line
            error = str(problem)
        if statement is None and error is None:
            continue
        name = parser.theorem_name(block.text) if block.keyword else None
        text = " ".join(block.text.split())
        yield Claim(statement, text, error, name, file, block.line, block.end_line, block.doc, block.expect, lemmas)
        if statement and block.expect != "refuted" and _gives_matrix_power(statement):
            lemmas = (*lemmas[-7:], statement)


def _gives_matrix_power(statement: Statement) -> bool:
    return any(isinstance(side, Pow) and shape(side) for side in statement.relation.sides)


def _read(
    block: Block,
    scope: dict[str, Definition],
    broken: dict[str, int],
    read_statement: Callable[[str, Scope], Statement],
) -> Statement | None:
    if block.error:
        raise block.error
    if block.expect not in (None, *EXPECTABLE):
        raise InputError(f"cannot expect `{block.expect}`", 0, f"choose one of {', '.join(EXPECTABLE)}")
    defined = parser.definition_name(block.text) if block.keyword == "def" else None
    # A name whose definition failed must not fall back to a built-in or an older meaning.
    for name, line in broken.items():
        if name != defined and (use := re.search(rf"(?<![^\W\d]){re.escape(name)}(?![^\W_])", block.text)):
            raise InputError(f"the definition of `{name}` on line {line} has an error", use.start())
    if block.keyword != "def":
        return (parser.parse_theorem if block.keyword else read_statement)(block.text, scope)
    if defined:
        broken[defined] = block.line
    definition = parser.parse_definition(block.text, scope)
    scope[definition.name] = definition
    del broken[definition.name]
    return None


def read_expression(source: str, variables: tuple[str, ...] = ()) -> Term:
    """An expression, which may follow lines of definitions."""
    scope: dict[str, Definition] = {}
    *definitions, last = list(blocks(source)) or [Block(None, source, 1, 1)]
    try:
        for block in definitions:
            if block.keyword != "def":
                raise InputError("only definitions may come before the expression", 0, "give it on one line")
            definition = parser.parse_definition(block.text, scope)
            scope[definition.name] = definition
        block = last
        return parser.parse_expression(block.text, scope, variables)
    except InputError as error:
        error.text, error.line = block.text, block.line
        raise
