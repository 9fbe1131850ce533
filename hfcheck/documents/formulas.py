"""Every formula of a document in order, as a statement to check or with the reason why it is not one."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby
from pathlib import Path

from hfcheck.documents import definitions, domains, lists, tables, trials
from hfcheck.documents.doubts import doubts
from hfcheck.documents.evidence import Evidence
from hfcheck.documents.flow import Flow, Part
from hfcheck.documents.glossary import Glossary
from hfcheck.documents.hints import Hints
from hfcheck.documents.macros import Expander
from hfcheck.documents.meanings import Basis, Resolver
from hfcheck.documents.prose import Surroundings
from hfcheck.documents.ranges import Ranges, is_range
from hfcheck.documents.readings import Reading, readings
from hfcheck.documents.spans import Span
from hfcheck.documents.tex import spell
from hfcheck.errors import HfcheckError, InputError
from hfcheck.files import read_text
from hfcheck.language.terms import Call, Statement
from hfcheck.language.traverse import free_variables, walk

RANGE = "it is a range or a value for a variable"
HINTED = "a hint says so"
MARKDOWN_SUFFIXES = (".md", ".markdown", ".mdx", ".rmd", ".qmd", ".mdown", ".mkd")
_NOT_ALGEBRAIC = ("floor", "ceil", "round", "abs", "min", "max", "sqrt")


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
    resolver: Resolver | None = None  # which knows the meanings that it was read with
    doubt: Callable[[], str | None] = lambda: None


class Document:
    def __init__(self, source: str, file: str, assumptions: Iterable[str] = ()) -> None:
        if file.lower().endswith(MARKDOWN_SUFFIXES):
            from hfcheck.documents.markdown import as_latex

            expander = Expander(as_latex(source), file)
        else:
            expander = Expander(source, file, Path(file).parent)
        self._parts = Flow().read(expander)
        self.warnings = expander.warnings
        self._glossary, self._ranges, self._hints = Glossary(self._parts), Ranges(self._parts), Hints()
        self._hints.read(self._parts, self._glossary, assumptions)
        definitions.learn(self._parts, self._glossary, self._ranges)
        self._evidence = Evidence(self._parts, self._glossary)
        self._steps: dict[Part, list[Formula]] = {}
        self._outcomes: dict[Part, set[bool]] = {}

    @classmethod
    def open(cls, file: str, assumptions: Iterable[str] = ()) -> "Document":
        return cls(read_text(file), file, assumptions)

    def formulas(self) -> Iterator[Formula]:
        """A symbol that is only mentioned in passing is no formula. A display always is."""
        sentences = (list(parts) for _, parts in groupby(self._parts, key=lambda part: part.sentence))
        listed: dict[Part, list[lists.Listed]] = {}
        for found in (found for parts in sentences for found in lists.find(parts)):
            listed.setdefault(found.part, []).append(found)
        for span, group in groupby(self._parts, key=lambda part: part.span):
            parts = list(group)
            formulas = [formula for part in parts for formula in self._in_part(part, listed.get(part, []))]
            yield from sorted(formulas, key=lambda formula: formula.line) if span else formulas
            if span and span.is_display and not formulas:
                source = "".join(part.chain.source if part.chain else part.text for part in parts).strip()
                yield Formula(parts[0].file, parts[0].line, parts[-1].line, source, reason="it states no relation")

    def _in_part(self, part: Part, listed: list[lists.Listed]) -> Iterator[Formula]:
        around = Surroundings(self._parts, part)
        if part.chain and part.chain.problem:
            yield Formula(part.file, part.line, part.line, part.chain.source, reason=part.chain.problem)
        elif part.ops:
            yield from self._chain(part)
        rows = tables.table_rows(around, self._glossary) if part.table else []
        for row in (*rows, *(tables.list_row(found, around, self._glossary) for found in listed)):
            formula = Formula(part.file, row.line, row.end_line, row.source, row.statement, resolver=row.resolver)
            formula.reason = HINTED if part.span in self._hints.skipped else None if row.statement else row.reason
            formula.doubt = partial(self._unless_claimed, part.span, filter(None, [row.reason]))
            yield formula

    def _unless_claimed(self, span: Span | None, reasons: Iterator[str]) -> str | None:
        try:
            return None if span in self._hints.claimed else next(reasons, None)
        except HfcheckError as error:
            return f"its other readings could not be ruled out: {error}"

    def _chain(self, part: Part) -> list[Formula]:
        if part not in self._steps:
            self._steps[part] = [self._step(part, last) for last in range(1, len(part.ops) + 1)]
        return self._steps[part]

    def _step(self, part: Part, last: int) -> Formula:
        """The relation before side `last`. It stands at the line of its sign, or where a formula starts."""
        chain = part.chain
        assert chain is not None
        op, left, right = chain.ops[last - 1], chain.sides[last - 1], chain.sides[last]
        starts_chain = last == 1 and left and not (chain.has_own_first_row and len(chain.ops) > 1)
        line = left[0].line if starts_chain else op.line
        source = spell([*left, op, *right]) + chain.suffix
        formula = Formula(op.file, line, max(line, (right or [op])[-1].last_line), source)
        defined = self._glossary.definers.get(part.index)
        if part.span in self._hints.skipped:
            formula.reason = HINTED
        elif defined and last <= defined.steps:
            formula.reason = f"it defines `{defined.symbol}`"
        elif is_range(part) and part.span not in self._hints.claimed:
            formula.reason = RANGE
        else:
            try:
                reading = self._read(part, last)
            except HfcheckError as error:
                formula.reason = str(error)
            else:
                formula.statement, formula.notes, formula.resolver = reading.statement, reading.notes, reading.resolver
                reasons = doubts(reading, self._evidence, self._ranges, self._steps_hold)
                formula.doubt = partial(self._unless_claimed, part.span, reasons)
        return formula

    def _read(self, part: Part, last: int) -> Reading:
        around, told = Surroundings(self._parts, part), self._hints.ranges.get(part.span) if part.span else None
        try:
            reading = domains.choose(readings(around, last - 1, last, self._glossary), self._ranges, told)
        except InputError as error:
            if last < 2 or part.ops[last - 2 : last] != ["=", "="]:
                raise
            try:
                reading = domains.choose(readings(around, last - 2, last, self._glossary), self._ranges, told)
            except InputError:
                raise error from None
            reading.notes.append("compared with the last side that could be read")
        if part.span not in self._hints.claimed:
            _require_claim(reading)
        return reading

    def _steps_hold(self, part: Part) -> set[bool]:
        if part not in self._outcomes:
            defined = self._glossary.definers.get(part.index)
            steps = self._chain(part)[defined.steps if defined else 0 :]
            self._outcomes[part] = {step.statement is not None and trials.holds(step.statement) for step in steps}
        return self._outcomes[part]


def _require_claim(reading: Reading) -> None:
    """Refuse what would hold only because its letters are read as integers, or by the very guess that it led to."""
    relation, resolver = reading.statement.relation, reading.resolver
    loose = free_variables(relation) - trials.counters(relation) - trials.COUNTING_LETTERS
    unknown = loose - trials.parameters(relation)
    functions = (node for node in walk(relation) if isinstance(node, Call) and node.name in _NOT_ALGEBRAIC)
    is_algebra = relation.ops == ("=",) and not any(free_variables(node) & unknown for node in functions)
    if loose and not is_algebra and relation.modulus is None:
        raise InputError(f"{min(loose)} may not be an integer")
    if not resolver.used and (capitals := [name for name in unknown if name[0].isupper()]):
        raise InputError(f"unknown notation `{resolver.symbols.get(min(capitals), min(capitals))}`")
    for meaning in resolver.used.values():
        if meaning.basis is Basis.TENTATIVE and len({trials.unfolded(side) for side in relation.sides}) == 1:
            raise InputError(f"it repeats the definition of `{meaning.symbol}`")
