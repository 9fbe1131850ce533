"""A document as one list of parts in reading order: prose, chains, tables and hints, each with its place."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from hfcheck.documents import spans
from hfcheck.documents.chains import RELATIONS, Chain, pieces
from hfcheck.documents.expressions import Parser, plain_letters
from hfcheck.documents.spans import Span
from hfcheck.documents.symbols import ROW, clean
from hfcheck.documents.tex import HINT, PARAGRAPH, Token, leaves, split
from hfcheck.errors import InputError
from hfcheck.language.terms import Term

MAX_TEXT = 2_000  # of one part, so that looking at its neighbours takes bounded time

_HEADINGS = re.compile(r"\\(part|chapter|(sub)*section|frametitle|pmtitle|title)")
_LAYOUT = re.compile(r"document|itemize|enumerate|description|center|flush.*|quot.*|minipage|subequations|parts|small")
_ROLES = {
    "proof": r"proof|pf|solution|soln?|answer|dem(o|onstra.*|ostra.*)?|beweis|preuve|prova|dimostrazione|док|证|証",
    "definition": r"def.*|dfn|notation|определение|定义|定義",
    "theorem": r"t?h?[eé]or[eèé].*|thm|lem.*|prop.*|cor.*|identit.*|claim|fact|satz|теорема|лемма|定理",
    "code": r"algorithm.*|pseudocode|codebox",
    "exercise": r"ex|exa.*|exe.*|exo|prob.*|question|remark|conjecture|ej.*|aufgabe|задача",
}
_RUN_IN_HEADING = re.compile(
    r"\W*(Proof|Solution|Answer|Definition|Theorem|Lemma|Proposition|Corollary|Identity|Claim|Example|Exercise|Problem)"
    r"\s*([\d.:(*]|$)"
)
_ABBREVIATION = re.compile(r"(\b(i\.e|e\.g|cf|Eqs?|Thm|Fig|Sect?|resp|[A-Z])|\.)$")


@dataclass(eq=False)
class Block:
    """A theorem, a proof or another environment. A proof knows the theorem that it follows."""

    role: str
    start: int
    end: int | None = None
    theorem: "Block | None" = None


class Side(NamedTuple):
    """A side of a chain: its term, or why it has none."""

    term: Term | None
    problem: str | None = None
    doubts: tuple[str, ...] = ()


@dataclass(eq=False)
class Part:
    text: str  # prose as it stands; a chain between dollar signs
    index: int
    file: str
    line: int
    sentence: int
    paragraph: int
    section: int
    block: Block | None
    span: Span | None = None  # the formula that it stands in
    chain: Chain | None = None
    table: list[list[list[Token]]] | None = None
    hint: str | None = None
    plain: frozenset[str] = frozenset()
    has_wide_matrix: bool = False

    @cached_property
    def ops(self) -> list[str]:
        return [op.text for op in self.chain.ops] if self.chain else []

    @property
    def equation(self) -> tuple[Term | None, Term | None]:
        """The first two sides, if they are set equal."""
        return (self.sides[0].term, self.sides[1].term) if self.ops[:1] in (["="], [":="]) else (None, None)

    @cached_property
    def sides(self) -> list[Side]:
        return [*map(self.read, self.chain.sides)] if self.chain else []

    def read(self, tokens: list[Token]) -> Side:
        parser = Parser(self.plain, stacks_are_binomials=not self.has_wide_matrix)
        try:
            return Side(parser.parse(tokens), None, tuple(parser.doubts))
        except InputError as error:
            return Side(None, error.cause)


@dataclass
class Flow:
    parts: list[Part] = field(default_factory=list)
    _words: list[str] = field(default_factory=list)
    _first: Token = field(default_factory=lambda: Token(""))
    _line: int = 0
    _sentence: int = 0
    _paragraph: int = 0
    _section: int = 0
    _blocks: list[Block | None] = field(default_factory=lambda: [None])  # the first is opened by a run-in heading
    _theorem: Block | None = None
    _is_after_display: bool = False
    _has_blank_line: bool = False

    def read(self, tokens: Iterable[Token]) -> list[Part]:
        heading_depth = 0
        for item in spans.separate(tokens):
            if isinstance(item, Span):
                self._formula(item)
            elif _HEADINGS.fullmatch(item.text):
                self._new_paragraph()
                self._section, heading_depth = self._section + 1, 1
                self._enter(None, replacing=True)
            elif heading_depth and item.text in "{}":
                heading_depth += 1 if item.text == "{" else -1
                if heading_depth == 1:
                    self._new_sentence()
                    heading_depth = 0
            else:
                self._prose(item)
        self._new_paragraph()
        return self.parts

    def _add(self, text: str, place: Token, span: Span | None = None) -> Part:
        where = (self._sentence, self._paragraph, self._section, self._blocks[-1])
        self.parts.append(Part(text, len(self.parts), place.file, place.line, *where, span))
        return self.parts[-1]

    @property
    def _has_ended(self) -> bool:
        """Whether the words so far end a sentence."""
        text = "".join(self._words[-7:]).rstrip()
        return text.endswith((".", "?", "!")) and not _ABBREVIATION.search(text[:-1])

    def _flush(self) -> None:
        text, self._words = "".join(self._words), []
        opens = not self.parts or self.parts[-1].paragraph != self._paragraph
        if opens and len(self._blocks) == 1 and (heading := _RUN_IN_HEADING.match(text)):
            self._enter(heading[1], replacing=True)
        if text.strip():
            self._add(text, self._first)

    def _new_sentence(self) -> None:
        self._flush()
        self._sentence += 1
        self._is_after_display = self._has_blank_line = False

    def _new_paragraph(self) -> None:
        self._new_sentence()
        self._paragraph += 1

    def _enter(self, name: str | None, replacing: bool = False) -> None:
        role = next((role for role, names in _ROLES.items() if re.fullmatch(names, (name or "").lower())), "other")
        block = Block(role, len(self.parts), theorem=self._theorem if role == "proof" else None) if name else None
        self._theorem = block if role in ("theorem", "exercise") else self._theorem if name else None
        if not replacing:
            self._blocks.append(self._blocks[-1] if role == "other" and self._blocks[-1] else block)
            return
        if self._blocks[0]:
            self._blocks[0].end = len(self.parts)
        self._blocks[0] = block

    def _prose(self, token: Token) -> None:
        text = token.text
        if text.startswith(HINT):
            if self._has_ended:
                self._new_sentence()
            self._flush()
            self._add("", token).hint = text[1:]
        elif text == PARAGRAPH:
            self._has_blank_line = True
        elif text == "\\item":
            self._new_sentence()
        elif text.startswith(("\\begin{", "\\end{")):
            self._environment(token)
        elif text not in "{}":
            self._word(token)

    def _environment(self, token: Token) -> None:
        name = token.text.partition("{")[2].rstrip("*}")
        if _LAYOUT.fullmatch(name):
            return
        self._new_paragraph()
        if token.environment:
            self._enter(name)
        elif len(self._blocks) > 1 and (block := self._blocks.pop()):
            block.end = len(self.parts)

    def _word(self, token: Token) -> None:
        text = " " if token.text[0] in "\\~" and token.text not in ("\\ldots", "\\dots") else token.text
        if text != " ":
            # Markdown sets displays off with blank lines, in the middle of a sentence too.
            is_caseless = text[0].isalpha() and not text[0].islower() and self._has_blank_line
            runs_on = self._is_after_display and not text[0].isupper() and not is_caseless
            if self._has_blank_line and not runs_on:
                self._new_paragraph()
            elif self._is_after_display and not runs_on:
                self._new_sentence()
            self._is_after_display = self._has_blank_line = False
        if not self._words:
            self._first, self._line = token, token.line
        lead = "\n" * max(0, token.line - self._line) or " " * token.spaced
        self._line = token.line
        if lead and self._has_ended:
            self._new_sentence()
            self._first, lead = token, ""
        self._words += filter(None, (lead, text))
        if len(self._words) > MAX_TEXT:
            self._flush()
        if text in "。？":
            self._new_sentence()

    def _formula(self, span: Span) -> None:
        if self._has_blank_line and (self._has_ended or not span.is_display):
            self._new_paragraph()
        elif self._has_ended:
            self._new_sentence()
        self._flush()
        for hint in span.hints:
            self._add("", hint).hint = hint.text[1:]
        try:
            self._pieces(span, clean(span.tokens))
        except InputError as error:
            self._add("$?$", span.place, span).chain = Chain([span.tokens], problem=error.cause)
        self._is_after_display, self._has_blank_line = span.is_display, False
        span.tokens = []

    def _pieces(self, span: Span, tokens: list[Token]) -> None:
        if span.problem:
            raise InputError(span.problem)
        if cells := _cells(tokens):
            self._add("", span.place, span).table = cells
            return
        plain = frozenset(plain_letters(tokens))
        is_wide = any(t.environment and t.text.endswith(("matrix}", "array}")) and _is_wide(t) for t in leaves(tokens))
        for piece in pieces(tokens):
            if isinstance(piece, Chain):
                self._continue(piece, span)
                part = self._add(f"${piece.source[:MAX_TEXT]}$", (piece.tokens or [span.place])[0], span)
                part.chain, part.plain, part.has_wide_matrix = piece, plain, is_wide
            elif piece:
                self._add(f" {piece} ", span.place, span)
                self._sentence += piece == "."

    def _continue(self, chain: Chain, span: Span) -> None:
        """Give a chain that begins with a relation the last side of the formula before it."""
        chain.unsure = chain.unsure or span.unsure
        if chain.sides[0] and chain.sides[0][0].text == "+":
            chain.unsure = "it may continue an earlier formula"
        if chain.sides[0] or not chain.ops:
            return
        earlier = (part for part in self.parts[:-13:-1] if part.chain and part.span and part.section == self._section)
        found = next((part.chain for part in earlier if part.span and part.span.is_display >= span.is_display), None)
        if found:
            op = chain.ops[0]
            chain.sides[0] = [_moved(token, op) for token in found.sides[-1]]
            chain.unsure = "it may not continue the formula before it"


def _moved(token: Token, place: Token) -> Token:
    return Token(token.text, place.file, place.line, token.spaced, token.inner)


def _is_wide(matrix: Token) -> bool:
    return any(token.text == "&" for token in matrix.inner) and not any(t.text in RELATIONS for t in matrix.inner)


def _cells(tokens: list[Token]) -> list[list[list[Token]]] | None:
    """The cells of a formula that is one array with no relation outside its headings."""
    body = [token for token in tokens if token.text not in (".", ",", ROW)]
    if len(body) != 1 or body[0].environment not in ("array", "matrix"):
        return None
    rows = [split(row, "&") for row in split(body[0].inner, ROW) if row]
    if len(rows) < 2 or max(map(len, rows)) < 2:
        return None
    inside = [*(cell for row in rows[1:] for cell in row[1:]), *(row[0] for row in rows if len(row[0]) > 6)]
    return None if any(token.text in RELATIONS for cell in inside for token in cell) else rows
