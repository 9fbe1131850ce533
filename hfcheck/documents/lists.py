"""Lists of numbers in a sentence, and the general terms that they may belong to."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hfcheck.documents import trials
from hfcheck.documents.flow import Part
from hfcheck.language import build
from hfcheck.language.terms import Call, Term, Var
from hfcheck.language.traverse import substitute

MIN_LISTED = 5  # fewer numbers fit too many sequences
MAX_LISTED = 200
LATEST_START = 3
_LIST = re.compile(rf"(?<![\w.])-?[0-9]{{1,60}}(?:\s*[,，、]\s*-?[0-9]{{1,60}}\b){{{MIN_LISTED - 1},{MAX_LISTED}}}")


class Listed(NamedTuple):
    numbers: list[int]
    part: Part  # in which it starts
    line: int
    end_line: int


def find(parts: Sequence[Part]) -> Iterator[Listed]:
    """A list may stand in prose, in one formula, or in a formula for each number."""
    texts = [part.text.replace("$", " ").replace("\\ ", "  ") for part in parts]
    index = offset = 0

    def locate(position: int) -> tuple[Part, int]:
        nonlocal index, offset
        while offset + len(texts[index]) <= position:
            index, offset = index + 1, offset + len(texts[index])
        return parts[index], parts[index].line + texts[index].count("\n", 0, position - offset)

    for match in _LIST.finditer("".join(texts)):
        numbers = [int(number) for number in re.findall(r"-?\d+", match.group())]
        yield Listed(numbers, *locate(match.start()), locate(match.end() - 1)[1])


def general_term(part: Part) -> Call | None:
    """The term in `F_n`, `\\{F_n\\}` or `(F_n)_{n \\ge 0}`, if a chain starts with one."""
    tokens = part.chain.sides[0] if part.chain else []
    if tokens and tokens[0].text in ("(", "\\{", "\\langle"):
        ends = (index for index, token in enumerate(tokens) if token.text in (")", "\\}", "\\rangle", ":", "|"))
        tokens = tokens[1 : next(ends, 0)]
    term = part.read(tokens).term if 1 < len(tokens) < 12 else None
    if isinstance(term, Call) and "#" in term.name and all(isinstance(arg, Var) for arg in term.args):
        return term
    return None


def alignment(general: Term, numbers: list[int]) -> tuple[int, list[int]]:
    """The value of n from which a term agrees best with a list, and the numbers that then differ.

    A number that is a term at another place counts twice: the list may be of some of the terms only.
    """
    indices = range(len(numbers) + LATEST_START)
    values = [build.integer_literal(trials.value_of(substitute(general, {"n": build.num(n)}))) for n in indices]

    def differences(start: int) -> list[int]:
        wrong = [number for number, value in zip(numbers, values[start:], strict=False) if number != value]
        return wrong + [number for number in wrong if number in values]

    start = min(range(LATEST_START + 1), key=lambda start: len(differences(start)))
    return start, differences(start)
