"""Tables of values and lists of first terms, each row as one equation between two rows of numbers."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from hfcheck.documents import conventions, lists, prose, trials
from hfcheck.documents.expressions import Parser, plain_letters
from hfcheck.documents.flow import Part
from hfcheck.documents.glossary import Glossary
from hfcheck.documents.lists import MAX_LISTED, MIN_LISTED, Listed
from hfcheck.documents.meanings import Basis, Resolver
from hfcheck.documents.prose import Surroundings, text_of, words_of
from hfcheck.documents.symbols import DOTS, GAP, SPACE
from hfcheck.documents.tex import Token, spell, split
from hfcheck.errors import HfcheckError, InputError
from hfcheck.language import build
from hfcheck.language.terms import Call, Matrix, Statement, Term, Var
from hfcheck.language.traverse import free_variables, substitute

CAPTION_REACH = 6  # parts on each side of a table
SURE_LENGTH = 7  # of a list in which one wrong number is a misprint
_CORNER = ("\\backslash", "\\setminus", "/", "\\textbackslash")
_OTHER_VALUES = "so many of its values differ that it may list something else"

Cell = list[Token]
Line = Sequence[Cell]


@dataclass
class Row:
    """Printed numbers and the terms that they should equal, or the reason why there is no such claim."""

    line: int
    end_line: int
    source: str
    statement: Statement | None = None
    resolver: Resolver | None = None
    reason: str | None = None  # with a statement, the reason to doubt a refutation

    def claim(self, terms: list[Term], numbers: list[int], resolver: Resolver) -> "Row":
        values = [*map(build.num, numbers)]
        if any(map(free_variables, terms)):
            raise InputError("its heading has a variable with no value")
        self.statement = Statement(build.compare(Matrix((tuple(terms),)), "=", Matrix((tuple(values),))))
        self.resolver = resolver
        wrong = sum(not trials.holds(Statement(build.compare(a, "=", b))) for a, b in zip(terms, values, strict=True))
        is_tentative = any(meaning.basis is Basis.TENTATIVE for meaning in resolver.used.values())
        if wrong > 1 + len(numbers) // 10 or len(numbers) < MIN_LISTED or is_tentative:
            self.reason = _OTHER_VALUES
        return self


def table_rows(around: Surroundings, glossary: Glossary) -> list[Row]:
    part = around.part
    cells = [row[:MAX_LISTED] for row in part.table or [] if any(row)]
    columns = [
        [row[i] if i < len(row) else [] for row in cells[:MAX_LISTED]] for i in range(len(cells[0]) if cells else 0)
    ]
    for lines in (cells, columns) if cells else ():
        if rows := list(_Table(around, glossary).rows(lines)):
            caption = around.parts[max(0, part.index - CAPTION_REACH) : part.index + CAPTION_REACH]
            for row in rows if prose.MODULAR.search(words_of(caption)) else ():
                row.reason = row.reason or "its values may be residues"
            return rows
    return [Row(part.line, part.line, "a table", reason="it is not a table of values whose headings were understood")]


class _Table:
    def __init__(self, around: Surroundings, glossary: Glossary) -> None:
        self.around, self.glossary = around, glossary

    def rows(self, lines: Sequence[Line]) -> Iterator[Row]:
        """The first line gives the values of a variable, or the terms themselves."""
        corner, *heads = lines[0]
        halves = split((token.renamed("/") if token.text in _CORNER else token for token in corner), "/")
        names = [term.name for term in map(_term, halves) if isinstance(term, Var)]
        is_indexed = len(names) == len(halves) <= 2 and sum(_number(head) is not None for head in heads) >= 3
        if not is_indexed and (len(lines) != 2 or sum(isinstance(_term(head), Call) for head in lines[0]) < 3):
            return
        for line in lines[1:]:
            if is_indexed and spell(line[0]) == spell(corner):  # the table goes on in a second band
                heads = list(line[1:])
            elif any(_number(cell) is not None for cell in line[1:]):
                tokens = [token for cell in line for token in cell]
                row = Row(tokens[0].line, tokens[-1].line, " & ".join(map(spell, line)))
                try:
                    yield self._indexed(row, names, heads, line) if is_indexed else self._headed(row, lines[0], line)
                except HfcheckError as error:
                    row.reason = str(error)
                    yield row

    def _indexed(self, row: Row, names: list[str], heads: Line, line: Line) -> Row:
        label, *cells = line
        shown = [(index, cell) for index, cell in zip(map(_number, heads), cells, strict=False) if index is not None]
        shown = [(index, cell) for index, cell in shown if cell and cell[0].text != DOTS]
        term = _term(label)
        if len(names) == 2:
            general, fixed = self._general(set(names)), _number(label)
            term = substitute(general, {names[0]: build.num(fixed)}) if general and fixed is not None else None
        if term is None or names[-1] not in free_variables(term) or not shown:
            raise InputError("its heading was not understood")
        resolver = self.glossary.resolver(self.around.part, frozenset(names))
        term = resolver.resolve(term)
        terms = [substitute(term, {names[-1]: build.num(index)}) for index, _ in shown]
        return row.claim(terms, _numbers([cell for _, cell in shown]), resolver)

    def _headed(self, row: Row, heads: Line, line: Line) -> Row:
        shown = [(term, cell) for term, cell in zip(map(_term, heads), line, strict=False) if isinstance(term, Call)]
        shown = [(term, cell) for term, cell in shown if "#" in term.name and not free_variables(term)]
        if not shown:
            raise InputError("its heading was not understood")
        resolver = self.glossary.resolver(self.around.part)
        return row.claim([resolver.resolve(term) for term, _ in shown], _numbers([cell for _, cell in shown]), resolver)

    def _general(self, names: set[str]) -> Call | None:
        """The nearest symbol whose indices are the two variables of the table."""
        part = self.around.part
        nearby = self.around.parts[max(0, part.index - prose.SENTENCE_REACH) : part.index + 8]
        terms = map(lists.general_term, sorted(nearby, key=lambda other: abs(other.index - part.index)))
        return next((term for term in terms if term and len(term.args) == 2 and free_variables(term) == names), None)


def _number(cell: Cell) -> int | None:
    text = re.sub(r"\\ |[{},\s]|^[a-z]\s*=", "", spell(cell))
    return int(text) if re.fullmatch(r"-?[0-9]{1,1000}", text) else None


def _numbers(cells: Line) -> list[int]:
    numbers = [number for number in map(_number, cells) if number is not None]
    if len(numbers) < len(cells):
        raise InputError("one of its cells is not an integer")
    return numbers


def _term(cell: Cell) -> Term | None:
    tokens = [token for token in cell if token.text not in (":", "=", GAP, SPACE)]
    try:
        return Parser(plain_letters(tokens)).parse(tokens)
    except InputError:
        return None


def list_row(listed: Listed, around: Surroundings, glossary: Glossary) -> Row:
    """A list as the terms of the sequence, among those named nearby, that fits best."""
    row = Row(listed.line, listed.end_line, ", ".join(map(str, listed.numbers)))
    context = around.sentences(1, 0)
    near = _generals(context, around)
    fits = []
    for general in list(dict.fromkeys([*near, *_generals(around.sentences(4, 1), around)]))[:5]:
        with suppress(HfcheckError):
            resolver = glossary.resolver(around.part)
            term = resolver.resolve(general)
            fits.append((*lists.alignment(term, listed.numbers), term, resolver, general))
    fits = [fit for fit in fits if len(fit[1]) <= 1 + len(listed.numbers) // 10]
    if not fits:
        row.reason = "it lists no sequence that is named nearby"
        return row
    start, _, term, resolver, general = min(fits, key=lambda fit: len(fit[1]))
    terms = [substitute(term, {"n": build.num(start + place)}) for place in range(len(listed.numbers))]
    row.claim(terms, listed.numbers, resolver)
    cues = (conventions.QUALIFIED, prose.MODULAR, prose.DENYING)
    if len(listed.numbers) < SURE_LENGTH or general not in near or any(cue.search(words_of(context)) for cue in cues):
        row.reason = "it may list another sequence"
    return row


def _generals(context: list[Part], around: Surroundings) -> list[Term]:
    """General terms in n, from the symbols and then the names among some parts."""
    terms = map(lists.general_term, sorted(context, key=lambda other: abs(other.index - around.part.index)))
    symbols = [Call(term.name, (Var("n"),)) for term in terms if term and len(term.args) == 1]
    return [*symbols, *(family.term for family, _, _ in conventions.families_in(text_of(context)))]
