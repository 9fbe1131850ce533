"""Tables of values and lists of first terms, each row as one equation between two rows of numbers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hfcheck.documents import conventions, prose, trials
from hfcheck.documents.definitions import mentioned
from hfcheck.documents.expressions import Parser, plain_letters
from hfcheck.documents.flow import Part
from hfcheck.documents.glossary import Glossary
from hfcheck.documents.meanings import Resolver
from hfcheck.documents.prose import Surroundings, text_of, words_of
from hfcheck.documents.symbols import DOTS, GAP, SPACE
from hfcheck.documents.tex import Token, spell, split
from hfcheck.errors import HfcheckError, InputError
from hfcheck.language import build
from hfcheck.language.terms import Call, Matrix, Statement, Term, Var
from hfcheck.language.traverse import free_variables, substitute

MIN_LISTED = 5  # fewer numbers fit too many sequences
MAX_LISTED = 200
_LIST = re.compile(rf"(?<![\w.])-?\d{{1,60}}(?:\s*[,，、]\s*-?\d{{1,60}}\b){{{MIN_LISTED - 1},{MAX_LISTED}}}")
_CORNER = ("\\backslash", "\\setminus", "/", "\\textbackslash")

Cell = list[Token]


@dataclass
class Row:
    """Printed numbers and the terms that they should equal, or the reason why there is no such claim."""

    line: int
    end_line: int
    source: str
    statement: Statement | None = None
    resolver: Resolver | None = None
    reason: str | None = None  # with a statement, the reason to doubt a refutation


def _row(line: int, end_line: int, source: str, terms: list[Term], numbers: list[int], resolver: Resolver) -> Row:
    try:
        sides = resolver.resolve(Matrix((tuple(terms),))), Matrix((tuple(map(build.num, numbers)),))
    except InputError as error:
        return Row(line, end_line, source, reason=error.cause)
    if free_variables(sides[0]):
        return Row(line, end_line, source, reason="its heading has a variable with no value")
    row = Row(line, end_line, source, Statement(build.compare(sides[0], "=", sides[1])), resolver)
    wrong = sum(
        not trials.holds(Statement(build.compare(a, "=", b)))
        for a, b in zip(sides[0].rows[0], sides[1].rows[0], strict=True)
    )
    if wrong > 1 + len(numbers) // 10 or len(numbers) < MIN_LISTED:
        row.reason = "so many of its values differ that it may list something else"
    return row


def _number(cell: Cell) -> int | None:
    text = re.sub(r"[{},\s]|\\ |^[a-z]\s*=", "", spell(cell))
    return int(text) if re.fullmatch(r"-?[0-9]{1,1000}", text) else None


def _term(cell: Cell) -> Term | None:
    tokens = [token for token in cell if token.text not in (":", "=", GAP, SPACE)]
    try:
        return Parser(plain_letters(tokens)).parse(tokens)
    except InputError:
        return None


def table_rows(around: Surroundings, glossary: Glossary) -> list[Row]:
    part = around.part
    cells = [row for row in part.table or [] if any(row)]
    columns = (
        [[row[i] if i < len(row) else [] for row in cells] for i in range(min(len(cells[0]), MAX_LISTED))]
        if cells
        else []
    )
    for lines in (cells, columns) if cells else ():
        if rows := list(_rows(lines, around, glossary)):
            return rows
    return [
        Row(part.line, part.line, "a table", reason="it is not a table of values with headings that were understood")
    ]


def _rows(lines: Sequence[Sequence[Cell]], around: Surroundings, glossary: Glossary) -> Iterator[Row]:
    """The claims of a table whose first line gives the values of a variable."""
    corner, *heads = lines[0]
    indices = [*map(_number, heads)]
    names = [_term(half) for half in split((t.renamed("/") if t.text in _CORNER else t for t in corner), "/")]
    variables = [name.name for name in names if isinstance(name, Var)]
    if sum(index is not None for index in indices) < 3 or len(variables) != len(names) or len(names) > 2:
        return
    general = _tabulated(around, set(variables)) if len(variables) == 2 else None
    for label, *values in lines[1:]:
        if spell(label) == spell(corner):  # the table goes on in a second band
            indices = [*map(_number, values)]
            continue
        shown = [
            (i, _number(cell))
            for i, cell in zip(indices, values, strict=False)
            if i is not None and cell and cell[0].text != DOTS
        ]
        if not any(number is not None for _, number in shown):
            continue
        tokens = [token for cell in (label, *values) for token in cell]
        place = (tokens[0].line, tokens[-1].line, " & ".join(map(spell, (label, *values))))
        term, fixed = _term(label), _number(label)
        if len(variables) == 2:
            term = substitute(general, {variables[0]: build.num(fixed)}) if general and fixed is not None else None
        numbers = [number for _, number in shown if number is not None]
        if term is None or variables[-1] not in free_variables(term) or len(numbers) < len(shown):
            yield Row(*place, reason="its heading or one of its cells was not understood")
        else:
            terms = [substitute(term, {variables[-1]: build.num(index)}) for index, _ in shown]
            yield _row(*place, terms, numbers, glossary.resolver(around.part))


def _tabulated(around: Surroundings, variables: set[str]) -> Call | None:
    """The nearest symbol whose indices are the two variables of a table."""
    part = around.part
    nearby = around.parts[max(0, part.index - prose.SENTENCE_REACH) : part.index + 8]
    for other in sorted(nearby, key=lambda other: abs(other.index - part.index)):
        term = other.sides[0].term if other.chain else None
        if isinstance(term, Call) and len(term.args) == 2 and set(term.args) == set(map(Var, variables)):
            return term
    return None


def listed_rows(around: Surroundings, text: str, glossary: Glossary) -> Iterator[Row]:
    """Lists of numbers in `text`, which starts at this part, that are terms of a sequence named nearby."""
    part = around.part
    for match in _LIST.finditer(text):
        numbers = [int(number) for number in re.findall(r"-?\d+", match.group())]
        lines = [part.line + text.count("\n", 0, end) for end in match.span()]
        context = around.sentences(1, 0)
        rows = [
            _row(lines[0], lines[1], " ".join(match.group().split()), terms, numbers, glossary.resolver(part))
            for general in _candidates(context, part)
            for terms in _alignment(general, numbers, glossary.resolver(part))
        ]
        row = min(
            rows,
            key=lambda row: row.reason is not None or not (row.statement and trials.holds(row.statement)),
            default=None,
        )
        if row is None:
            yield Row(
                lines[0], lines[1], " ".join(match.group().split()), reason="it lists no sequence that is named nearby"
            )
            continue
        words = words_of(context)
        if (
            conventions.QUALIFIED.search(words)
            or prose.MODULAR.search(words)
            or prose.DENYING.search(words)
            or len(numbers) < 7
        ):
            row.reason = row.reason or "it may list another sequence"
        yield row


def _candidates(context: list[Part], part: Part) -> list[Term]:
    """General terms in n, from the symbols and names near a list."""
    terms: list[Term] = []
    for other in sorted(context, key=lambda other: abs(other.index - part.index)):
        if other.chain and (term := mentioned(other)) and len(term.args) == 1:
            terms.append(Call(term.name, (Var("n"),)))
    terms += [family.term for family, _, _ in conventions.families_in(text_of(context))]
    return list(dict.fromkeys(terms))[:4]


def _alignment(general: Term, numbers: list[int], resolver: Resolver) -> list[list[Term]]:
    """The terms from the start at which most of the numbers agree, if most do."""
    try:
        resolved = resolver.resolve(general)
        values = [
            build.integer_literal(trials.value_of(substitute(resolved, {"n": build.num(n)})))
            for n in range(len(numbers) + 3)
        ]
    except HfcheckError:
        return []
    scores = [sum(a == b for a, b in zip(values[start:], numbers, strict=False)) for start in range(4)]
    start = scores.index(max(scores))
    wrong = [number for number, value in zip(numbers, values[start:], strict=False) if number != value]
    if 3 * len(wrong) > len(numbers) or any(number in values for number in wrong):
        return []
    return [[substitute(general, {"n": build.num(start + place)}) for place in range(len(numbers))]]
