"""A verdict for each formula of a document."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from hfcheck.documents import trials
from hfcheck.documents.formulas import RANGE, Document, Formula
from hfcheck.documents.meanings import Meaning, Resolver
from hfcheck.exact.domains import Domain
from hfcheck.language.claims import Claim
from hfcheck.language.latex import latex
from hfcheck.language.terms import Apply, Call, Const, Node, Statement, Var
from hfcheck.language.text import show, visible_args
from hfcheck.language.traverse import N, definitions_used, map_children
from hfcheck.results import Result, Verdict

Checker = Callable[[Iterable[Claim]], Iterable[Result]]


@dataclass(frozen=True, repr=False)
class Finding(Result):
    """The result for one formula. docs/audit.md names the public fields."""

    source: str = ""  # as the document has it, with its macros expanded
    assumed: list[str] = field(default_factory=list)
    definitions: list[str] = field(default_factory=list)  # that `statement` needs
    latex_repairs: list[str] = field(default_factory=list)
    symbols: dict[str, str] = field(default_factory=dict)  # the document's LaTeX for the names in `statement`

    @property
    def is_range(self) -> bool:
        return self.reason == RANGE

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {
            name: getattr(self, name) for name in ("source", "assumed", "definitions", "latex_repairs")
        }


def findings(document: Document, check: Checker) -> Iterator[Finding]:
    """In the document's order. A statement that comes again is checked once."""
    formulas = [*map(_sifted, document.formulas())]
    statements = dict.fromkeys(formula.statement for formula in formulas if formula.statement and not formula.reason)
    pending = iter(check(Claim(statement) for statement in statements))
    results: dict[Statement, Result] = {}
    for formula in formulas:
        statement = formula.statement
        if statement and not formula.reason and statement not in results:
            results[statement] = next(pending)
        yield _finding(formula, results[statement] if statement and not formula.reason else None)


def _sifted(formula: Formula) -> Formula:
    """Skip at once what fails and is in doubt, which saves the search for its repairs."""
    if formula.statement and trials.fails(formula.statement):
        formula.reason = formula.doubt()
    return formula


def _finding(formula: Formula, result: Result | None) -> Finding:
    statement, reason = formula.statement, formula.reason
    if statement and result and result.verdict is Verdict.REFUTED and not trials.fails(statement):
        reason = formula.doubt() or _edge(statement, result)
    if result and result.verdict is Verdict.UNKNOWN and statement and not trials.trial(statement):
        reason = f"as it was read, {result.reason or 'it has no value'}"
    if result is None or reason:
        text = show(statement) if statement else formula.source
        result = Result(text, Verdict.SKIPPED, "reading", reason=reason, parsed=statement)
    own = {item.name: getattr(result, item.name) for item in fields(Result)}
    own.update(file=formula.file, line=formula.line, end_line=formula.end_line, over_limit=False)
    own.update(notes=[*formula.notes, *result.notes])
    symbols = _symbols(formula.resolver) if formula.resolver else {}
    return Finding(
        **own,
        source=formula.source,
        assumed=[*map(assumption, formula.resolver.used.values())] if formula.resolver else [],
        definitions=[*map(show, definitions_used(statement))] if statement else [],
        latex_repairs=[in_notation(_edit(repair, statement), symbols) for repair in result.parsed_repairs],
        symbols=_letters(symbols),
    )


def _edit(repair: Statement, original: Statement | None) -> Node:
    """What an author has to paste: a range that stays as it was is already in the text."""
    return repair.relation if original and replace(original, relation=repair.relation) == repair else repair


def _symbols(resolver: Resolver) -> dict[str, str]:
    """The document's LaTeX for each name in a statement. One that takes its index in brackets keeps them."""
    symbols = dict(resolver.symbols)
    for key, meaning in resolver.used.items():
        match meaning.body:
            case Apply(definition) as use if visible_args(use) == tuple(map(Var, meaning.variables)):
                name = definition.name
            case Const(name):
                pass
            case Call(name, args) if args == tuple(map(Var, meaning.variables)):
                pass
            case _:
                continue
        symbols[name] = key.partition("_{#")[0]
    return symbols


def _edge(statement: Statement, result: Result) -> str | None:
    inner = Domain(trials.narrowed(statement, *trials.natural(statement)))
    return None if inner.surely_admits(result.counterexample or {}) else "it fails only at the edge of its range"


def assumption(meaning: Meaning) -> str:
    body = meaning.body
    assert body is not None
    if isinstance(body, Apply) and visible_args(body) == tuple(map(Var, meaning.variables)):
        return f"{meaning.symbol} is {show(body.definition).removeprefix('def ')}; {meaning.origin}"
    return f"{meaning.symbol} is {show(body)}, {meaning.origin}"


def _letters(symbols: Mapping[str, str]) -> dict[str, str]:
    return {name: symbol.partition("(")[0].partition("[")[0] for name, symbol in symbols.items()}


def in_notation(node: Node, symbols: Mapping[str, str]) -> str:
    """LaTeX in a document's own letters. A symbol that ends in `(#)` takes its index in brackets."""

    def applied(part: N) -> N | Call:
        part = map_children(part, applied)
        name = part.definition.name if isinstance(part, Apply) else part.name if isinstance(part, Call) else ""
        if isinstance(part, Apply | Call) and symbols.get(name, "").endswith(("#)", "#]")):
            return Call(f"<{name}>", visible_args(part) if isinstance(part, Apply) else part.args)
        return part

    names = _letters(symbols)
    return latex(applied(node), names | {f"<{name}>": symbol for name, symbol in names.items()})
