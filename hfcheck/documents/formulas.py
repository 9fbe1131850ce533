"""Every formula of a document in order, as a statement to check or with the reason why it is not one."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from hfcheck.documents import definitions, tables, trials
from hfcheck.documents.doubts import doubts
from hfcheck.documents.evidence import Evidence
from hfcheck.documents.flow import Flow, Part
from hfcheck.documents.glossary import Glossary
from hfcheck.documents.hints import Hints
from hfcheck.documents.macros import Expander
from hfcheck.documents.meanings import Basis, Meaning, Resolver
from hfcheck.documents.prose import Surroundings
from hfcheck.documents.ranges import Ranges, is_range
from hfcheck.documents.readings import Reading, read_step
from hfcheck.documents.tex import spell
from hfcheck.errors import HfcheckError, InputError
from hfcheck.files import read_text
from hfcheck.language.terms import Apply, Call, Const, Statement, Var
from hfcheck.language.traverse import free_variables, walk

RANGE = "it is a range or a value for a variable"
MARKDOWN_SUFFIXES = (".md", ".markdown", ".mdx", ".rmd", ".qmd", ".mdown", ".mkd")


@dataclass
class Formula:
    """`doubt` is asked only once the statement has failed, and gives a reason not to call that an error."""

    file: str
    line: int
    end_line: int
    source: str
    statement: Statement | None = None
    reason: str | None = None
    notes: list[str] = field(default_factory=list)
    meanings: list[Meaning] = field(default_factory=list)
    symbols: dict[str, str] = field(default_factory=dict)
    doubt: Callable[[], str | None] = lambda: None


class Document:
    def __init__(self, source: str, file: str, assumptions: Iterable[str] = ()) -> None:
        if file.lower().endswith(MARKDOWN_SUFFIXES):
            from hfcheck.documents.markdown import as_latex

            expander = Expander(as_latex(source), file)
        else:
            expander = Expander(source, file, Path(file).parent)
        self.parts = Flow().read(expander)
        self.warnings = expander.warnings
        self._glossary, self._ranges, self._hints = Glossary(self.parts), Ranges(self.parts), Hints()
        self._hints.read(self.parts, self._glossary, assumptions)
        definitions.learn(self.parts, self._glossary, self._ranges)
        self._evidence = Evidence(self.parts, self._glossary)
        self._steps: dict[int, list[Formula]] = {}

    @classmethod
    def open(cls, file: str, assumptions: Iterable[str] = ()) -> "Document":
        return cls(read_text(file), file, assumptions)

    def formulas(self) -> Iterator[Formula]:
        related = {part.span for part in self.parts if part.ops or part.table}
        for part in self.parts:
            around = partial(Surroundings, self.parts, part)
            if part.ops:
                yield from self._chain(part)
            elif part.table:
                yield from (self._tabulated(part, row) for row in tables.table_rows(around(), self._glossary))
            elif part.chain and part.chain.problem:
                yield Formula(part.file, part.line, part.line, spell(part.chain.tokens), reason=part.chain.problem)
            if not part.span and "," in part.text:
                yield from (
                    self._tabulated(part, row) for row in tables.listed_rows(around(), part.text, self._glossary)
                )
            elif part.span and self.parts[part.index - 1].span is not part.span or part.span and not part.index:
                yield from self._lists(part, part.span in related)

    def _lists(self, first: Part, has_relation: bool) -> Iterator[Formula]:
        """The lists of numbers in the formula that starts at a part. A display with nothing to check is named."""
        parts = [first]
        while (index := parts[-1].index + 1) < len(self.parts) and self.parts[index].span is first.span:
            parts.append(self.parts[index])
        text = "".join(part.chain.source if part.chain else part.text for part in parts)
        rows = list(tables.listed_rows(Surroundings(self.parts, first), text.replace("\\ ", " "), self._glossary))
        yield from (self._tabulated(first, row) for row in rows)
        is_broken = first.chain and first.chain.problem
        if not rows and not has_relation and not is_broken and first.span and first.span.is_display:
            yield Formula(first.file, first.line, parts[-1].line, text.strip(), reason="it states no relation")

    def _tabulated(self, part: Part, row: tables.Row) -> Formula:
        formula = Formula(part.file, row.line, row.end_line, row.source, reason=row.reason)
        if part.span in self._hints.skipped:
            formula.reason = "a hint says so"
        elif row.statement and row.resolver:
            formula.statement, formula.reason, formula.doubt = row.statement, None, lambda: row.reason
            self._note_meanings(formula, row.resolver)
        return formula

    def _chain(self, part: Part) -> list[Formula]:
        if part.index not in self._steps:
            self._steps[part.index] = [self._step(part, last) for last in range(1, len(part.ops) + 1)]
        return self._steps[part.index]

    def _step(self, part: Part, last: int) -> Formula:
        chain = part.chain
        assert chain is not None
        op, left, right = chain.ops[last - 1], chain.sides[last - 1], chain.sides[last]
        starts_chain = last == 1 and left and not (chain.has_own_first_row and len(chain.ops) > 1)
        line = left[0].line if starts_chain else op.line
        source = spell([*left, op, *right]) + (f" \\pmod{{{spell(chain.modulus)}}}" if chain.modulus else "")
        formula = Formula(op.file, line, max(line, (right or [op])[-1].last_line), source)
        defined = self._glossary.definers.get(part.index)
        if part.span in self._hints.skipped:
            formula.reason = "a hint says so"
        elif defined and (last == 1 or len(part.ops) == 2 and isinstance(part.sides[1].term, type(part.sides[0].term))):
            formula.reason = f"it defines `{defined}`"
        elif is_range(part):
            formula.reason = RANGE
        else:
            try:
                self._read(formula, part, last)
            except HfcheckError as error:
                formula.reason = error.cause if isinstance(error, InputError) else str(error)
        return formula

    def _read(self, formula: Formula, part: Part, last: int) -> None:
        assert part.chain is not None
        if part.chain.problem:
            raise InputError(part.chain.problem)
        around, told = Surroundings(self.parts, part), self._hints.ranges.get(part.span) if part.span else None
        read = partial(read_step, around, last=last, glossary=self._glossary, ranges=self._ranges, told=told)
        try:
            reading = read(first=last - 1)
        except InputError as error:
            if last < 2 or part.ops[last - 2 : last] != ["=", "="]:
                raise
            try:
                reading = read(first=last - 2)
            except InputError:
                raise error from None
            reading.notes.append("compared with the last side that could be read")
        _require_claim(reading)
        formula.statement, formula.notes = reading.statement, reading.notes
        self._note_meanings(formula, reading.resolver)
        if part.span not in self._hints.claimed:
            formula.doubt = lambda: next(doubts(reading, self._evidence, self._ranges, self._is_confirmed), None)

    def _is_confirmed(self, part: Part) -> bool | None:
        if part.index in self._glossary.definers:
            return True
        outcomes = {step.statement is not None and trials.holds(step.statement) for step in self._chain(part)}
        return outcomes.pop() if len(outcomes) == 1 else None

    def _note_meanings(self, formula: Formula, resolver: Resolver) -> None:
        formula.meanings, formula.symbols = list(resolver.used.values()), dict(resolver.symbols)
        for meaning in formula.meanings:
            body = meaning.body
            name = body.definition.name if isinstance(body, Apply) else getattr(body, "name", None)
            if name and (
                isinstance(body, Apply | Const)
                or isinstance(body, Call)
                and body.args == tuple(map(Var, meaning.variables))
            ):
                formula.symbols[name] = re.sub(r"_\{.*#.*", "", meaning.key) if "_{#" in meaning.key else meaning.key


def _require_claim(reading: Reading) -> None:
    """Refuse what would hold or fail only because its letters are read as integers."""
    relation = reading.statement.relation
    loose = free_variables(relation) - trials.counters(relation) - set("ijkmnr")
    parameters = {name for node in walk(relation) if isinstance(node, Apply) for name in node.definition.parameters}
    is_algebra = relation.ops == ("=",) and not any(
        isinstance(node, Call)
        and node.name in ("floor", "ceil", "round", "abs", "min", "max", "sqrt")
        and free_variables(node) & (loose - parameters)
        for node in walk(relation)
    )
    if loose and not is_algebra and relation.modulus is None:
        raise InputError(f"{min(loose)} may not be an integer")
    capitals = sorted(name for name in loose - parameters if name[0].isupper())
    if capitals and not reading.resolver.used:
        raise InputError(f"unknown notation `{reading.resolver.symbols.get(capitals[0], capitals[0])}`")
    if len(set(relation.sides)) == 1 and len(set(reading.written.sides)) > 1 and not reading.resolver.has_dots:
        if any(meaning.basis is Basis.TENTATIVE for meaning in reading.resolver.used.values()):
            raise InputError("it repeats a definition")
