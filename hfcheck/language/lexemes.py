"""Text cut into numbers, words and symbols, with its brackets checked. No word has a meaning yet."""

import re
from typing import NamedTuple

from hfcheck.errors import InputError
from hfcheck.language import characters
from hfcheck.limits import MAX_NESTING, MAX_STATEMENT_CHARACTERS, MAX_STATEMENT_SYMBOLS


class Lexeme(NamedTuple):
    kind: str
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def step(self) -> int:
        """1 for an opening bracket, -1 for a closing one, else 0."""
        return (self.text[0] in _CLOSERS) - (self.text in _CLOSERS.values())


_LEXEME = re.compile(
    r"""(?P<FLOAT>[0-9]++(?:\.[0-9]++)?[eE][0-9])
      | (?P<NUMBER>[0-9]+(?:\.[0-9]+)?)
      | (?P<MODULO>\(\s*+mod(?:ulo)?(?:\s+|(?=[0-9]))|\[\s*+Z?MOD\s)
      | (?P<WORD>(?:Nat\.|Int\.)?[^\W\d_]\w*'*)
      | (?P<SYMBOL>\*\*|===?|[<>:]=|!=(?!=)|<>|->|=>|\.\.\.?|&&|(?<=\s)\|\|(?=\s)|\S)""",
    re.VERBOSE,
)
_CLOSERS = {"(": ")", "{": "}", "[": "]"}


def scan(text: str) -> list[Lexeme]:
    """The lexemes of a text, without its final punctuation."""
    if len(text) > MAX_STATEMENT_CHARACTERS:
        raise InputError(f"over the statement length limit of {MAX_STATEMENT_CHARACTERS:,} characters", 0)
    source, origins = characters.plain(text)
    lexemes: list[Lexeme] = []
    for match in _LEXEME.finditer(source):
        lexemes.append(Lexeme(match.lastgroup or "", match.group(), origins[match.start()]))
        if match.lastgroup == "FLOAT":
            raise InputError("there is no floating-point notation", lexemes[-1].start, "write 1e6 as 10^6")
        if len(lexemes) > MAX_STATEMENT_SYMBOLS:
            _check_brackets(lexemes, whole=False)  # too deep is the better complaint
            raise InputError(f"over the statement length limit of {MAX_STATEMENT_SYMBOLS:,} symbols", 0)
    while lexemes and lexemes[-1].text in (".", ";", ","):
        lexemes.pop()
    _check_brackets(lexemes)
    return lexemes


def inserted(start: int, *texts: str) -> list[Lexeme]:
    """Lexemes that stand for something written differently at `start`."""
    made = []
    for text in texts:
        match = _LEXEME.fullmatch(text)
        if match is None or match.lastgroup == "FLOAT":
            raise InputError(f"cannot read `{text}`", start, "write products with `*` and indices in brackets")
        made.append(Lexeme(match.lastgroup or "", text, start))
    return made


def _check_brackets(lexemes: list[Lexeme], whole: bool = True) -> None:
    opened: list[Lexeme] = []
    for lexeme in lexemes:
        if lexeme.text[0] in _CLOSERS:
            opened.append(lexeme)
            if len(opened) > MAX_NESTING:
                raise InputError(f"over the nesting limit of {MAX_NESTING} levels", lexeme.start)
        elif lexeme.text in _CLOSERS.values():
            if not opened:
                raise InputError(f"`{lexeme.text}` closes nothing", lexeme.start)
            expected = _CLOSERS[opened.pop().text[0]]
            if lexeme.text != expected:
                raise InputError(f"expected `{expected}` here, not `{lexeme.text}`", lexeme.start)
    if opened and whole:
        raise InputError(f"this `{opened[-1].text[0]}` is never closed", opened[-1].start)
