"""A claim file cut into its definitions, theorems and bare statements, with comments set aside."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from hfcheck.errors import InputError

# A line comment needs a space or the start of the line before it, so that `a--b` stays a subtraction.
_COMMENT = re.compile(r"(?<!\S)/-(?=[-!\s])(?P<block>.*?)(?:-/|(?P<unclosed>\Z))|(?<!\S)(?:--|#)[^\n]*", re.DOTALL)
_KEYWORD = re.compile(r"\s*(def|theorem|lemma|example)\b")
_EXPECTATION = re.compile(r"\s*@\[\s*expect\s+(\w+)\s*\]")
_UNFINISHED = re.compile(r"(:=?|[-+*/=,(\[]|\bwith)\s*$")


@dataclass
class Block:
    keyword: str | None
    text: str
    line: int
    end_line: int
    doc: str | None = None  # from a `/-- ... -/` comment before it
    expect: str | None = None  # from `@[expect verdict]` before it
    error: InputError | None = None


def blocks(source: str) -> Iterator[Block]:
    """A theorem or definition continues on indented lines. A bare statement is one line."""
    lines, docs, unclosed = _strip_comments(source)
    current: Block | None = None
    doc = expect = None
    for number, line in enumerate(lines, 1):
        doc = docs.get(number, doc)
        attribute = _EXPECTATION.match(line)
        if attribute:
            expect, line = attribute[1], " " * attribute.end() + line[attribute.end() :]
        if not line.strip():
            continue
        keyword = _KEYWORD.match(line)
        if current and current.keyword and not keyword and not expect and _continues(current, line, number):
            current.text += "\n" * (number - current.end_line) + line
            current.end_line = number
            continue
        if current:
            yield current
        current = Block(keyword[1] if keyword else None, line, number, number, doc, expect)
        doc = expect = None
    if current:
        yield current
    if unclosed:
        yield Block(None, "/-", unclosed, unclosed, error=InputError("this comment is never closed with -/", 0))


def _continues(block: Block, line: str, number: int) -> bool:
    if number == block.end_line + 1 and _UNFINISHED.search(block.text[-200:]):
        return True
    return len(line) - len(line.lstrip()) > len(block.text) - len(block.text.lstrip())


def _strip_comments(source: str) -> tuple[list[str], dict[int, str], int | None]:
    """The lines with comments blanked, the doc comments by their last line, and the line of an unclosed comment."""
    docs: dict[int, str] = {}
    unclosed = None
    pieces, position, line = [], 0, 1
    for match in _COMMENT.finditer(source):
        before = source[position : match.start()]
        line += before.count("\n")
        if match["unclosed"] is not None:
            unclosed = line
        line += match.group().count("\n")
        if (match["block"] or "").startswith("-"):
            docs[line] = " ".join(match["block"][1:].split())
        pieces += [before, re.sub(r"[^\n]", " ", match.group())]
        position = match.end()
    return [row.rstrip() for row in "".join([*pieces, source[position:]]).split("\n")], docs, unclosed
