"""TeX source as tokens that remember their line. Comments and verbatim text end here."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

HINT = "%"  # starts the token of a `% hfcheck:` comment
PARAGRAPH = "\\par"

_UNREAD = (
    "verbatim|Verbatim|BVerbatim|lstlisting|minted|comment|alltt|tikzpicture|asy|filecontents|sageblock|sagesilent"
)
_TOKEN = re.compile(
    rf"""%+[ \t]*hfcheck:(?P<hint>[^\n\x1f]*)\x1f?  # Markdown's hints end before their line does
      | (?P<comment>%[^\n]*(?:\n(?![ \t]*\n))?)
      | (?P<unread>\\begin[ ]*\{{(?P<name>(?:{_UNREAD})\*?)\}}.*?(?:\\end[ ]*\{{(?P=name)\}}|\Z)
          | \\(?:verb\*?|lstinline)(?P<mark>[^A-Za-z\s{{\[])[^\n]{{0,500}}?(?P=mark)
          | \\(?:url|href|lstinline)\{{[^{{}}\n]{{0,2000}}\}})
      | (?P<blank>\s+)
      | \\[A-Za-z@]+ | \\. | [A-Za-z]+ | .""",
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    """A command, a run of letters or one other character. In a formula, a group holds its tokens in `inner`."""

    text: str
    file: str = ""
    line: int = 1
    spaced: bool = False  # whether white space comes before it
    inner: tuple["Token", ...] = ()

    def renamed(self, text: str, inner: Iterable["Token"] = ()) -> "Token":
        return Token(text, self.file, self.line, self.spaced, tuple(inner))

    @property
    def is_letters(self) -> bool:
        return self.text.isalpha()

    @property
    def environment(self) -> str | None:
        """The name in a token `\\begin{name}`."""
        return self.text[7:-1] if self.text.startswith("\\begin{") else None

    @property
    def last_line(self) -> int:
        return max(self.line, self.inner[-1].last_line) if self.inner else self.line


def tokenize(source: str, file: str = "") -> Iterator[Token]:
    line, spaced = 1, False
    for match in _TOKEN.finditer(source):
        text, kind = match.group(), match.lastgroup
        if kind is None:
            yield Token("\\ " if text[1:].isspace() else text, file, line, spaced)
        elif kind == "hint":
            yield Token(HINT + match["hint"].strip(), file, line)
        elif kind == "blank" and text.count("\n") > 1:
            yield Token(PARAGRAPH, file, line)
        line += text.count("\n")
        spaced = kind is not None


def spell(tokens: Iterable[Token]) -> str:
    """Tokens as source text again, on one line."""
    pieces: list[str] = []
    for token in tokens:
        joins_command = bool(pieces) and pieces[-1][0] == "\\" and pieces[-1][-1].isalpha() and token.text[0].isalpha()
        if pieces and (token.spaced or joins_command):
            pieces.append(" ")
        pieces.append(token.text)
        if token.environment and token.inner:
            layout = "{" + "c" * (1 + sum(part.text == "&" for part in split(token.inner, "\\\\")[0])) + "}"
            pieces.append(
                f"{layout * (token.environment == 'array')} {spell(token.inner)} \\end{{{token.environment}}}"
            )
        elif token.text == "{}":
            pieces[-1] = f"{{{spell(token.inner)}}}"
    return "".join(pieces)


def split(tokens: Iterable[Token], separator: str) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if token.text == separator:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def leaves(tokens: Iterable[Token]) -> Iterator[Token]:
    """Every token, with each group followed by its contents."""
    for token in tokens:
        yield token
        yield from leaves(token.inner)
