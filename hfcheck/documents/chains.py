"""A formula cut into chains of relations, and the words and punctuation between them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from hfcheck.documents.symbols import DOTS, GAP, GROUP, ROW, SPACE, words_of
from hfcheck.documents.tex import Token, spell, split

COMPARISONS = {"=": "=", ":=": "=", "\\ne": "!=", "<": "<", ">": ">", "\\le": "<=", "\\ge": ">="}
CONGRUENCES = {"\\equiv": "=", "\\not\\equiv": "!="}
DIVISIONS = {"\\mid": "=", "\\nmid": "!="}
ARROWS = {"\\to", "\\rightarrow", "\\longrightarrow", "\\mapsto", "\\gets", "\\leftarrow", "\\leftrightarrow"}
RELATIONS = {
    *COMPARISONS,
    *CONGRUENCES,
    *DIVISIONS,
    *ARROWS,
    *("\\approx", "\\sim", "\\simeq", "\\doteq", "\\in", "\\notin", "\\subset", "\\subseteq", "\\prec", "\\ll", "\\gg"),
}
OPENERS = {"(": ")", "[": "]", "\\{": "\\}", "\\lfloor": "\\rfloor", "\\lceil": "\\rceil", "\\lvert": "\\rvert"}
CLOSERS = set(OPENERS.values())

_OPERATORS = {"+", "-", "\\cdot", "/", "\\pm", "\\mp"}
_MODULI = {"\\pmod", "\\mod", "\\bmod", "\\pod"}
_CONNECTIVES = {
    **dict.fromkeys(("\\implies", "\\Rightarrow", "\\Longrightarrow", "\\therefore", "\\Leftarrow"), "implies"),
    **dict.fromkeys(("\\iff", "\\Leftrightarrow", "\\Longleftrightarrow"), "iff"),
    **{"\\forall": "for all", "\\exists": "there exists", "\\land": "and", "\\wedge": "and", "\\&": "and"},
    **{"\\lor": "or", "\\vee": "or", "\\because": "since", ",": ",", ";": ";", ":": ":", ".": "."},
}
_LABEL = re.compile(r"(\\dots|\\ )\((\d+(\.\d+)?|\\cdot|\\star|\\dagger)\)")
_LAYOUTS = re.compile(r"(aligned(at)?|align(at)?|split|gather(ed)?|eqnarray|multline(d)?|equation|subequations)\*?")


@dataclass(eq=False)
class Chain:
    """Sides with a relation between each two. One side alone is a term that is only mentioned."""

    sides: list[list[Token]]
    ops: list[Token] = field(default_factory=list)
    modulus: list[Token] | None = None
    row: int = 0  # of its formula; a range belongs to the chains of its row. Negative for a row of cases.
    has_own_first_row: bool = False
    unsure: str | None = None  # why its extent may have been misjudged
    problem: str | None = None  # why it could not be read at all

    @cached_property
    def tokens(self) -> list[Token]:
        return [token for side, op in zip(self.sides, [*self.ops, None], strict=True) for token in (*side, op) if token]

    @property
    def suffix(self) -> str:
        return f" \\pmod{{{spell(self.modulus)}}}" if self.modulus else ""

    @cached_property
    def source(self) -> str:
        return spell(self.tokens) + self.suffix

    @property
    def is_case(self) -> bool:
        return self.row < 0


Piece = Chain | str


def pieces(tokens: Sequence[Token]) -> list[Piece]:
    """A chain whose first side is empty continues a formula before this one."""
    reader = _Reader()
    for row, unsure in _joined(_rows(tokens)):
        reader.read_row(row, unsure)
    return [part for piece in reader.out for part in (_finished(piece) if isinstance(piece, Chain) else [piece])]


def _has_relation(tokens: Sequence[Token]) -> bool:
    return any(token.text in RELATIONS for token in tokens)


def _rows(tokens: Sequence[Token]) -> list[list[Token]]:
    """Rows of tokens, with the environments that only lay out equations opened."""
    flat: list[Token] = []
    for token in tokens:
        is_system = _has_relation(token.inner) and not (flat and flat[-1].text in RELATIONS) and not _cases(flat[-2:])
        is_wrapped = token.text == GROUP and (is_system or (len(token.inner) == 1 and token.inner[0].text in RELATIONS))
        if is_wrapped and not (flat and flat[-1].text in ("_", "^")):
            flat += token.inner
        elif token.environment and (_LAYOUTS.fullmatch(token.environment) or is_system):
            if flat and flat[-1].text == "\\{":
                flat.pop()
            flat += [part for row in _rows(token.inner) for part in (*row, token.renamed(ROW))][:-1]
        else:
            flat.append(token)
    return [row for row in split(flat, ROW) if _visible(row)]


def _cases(tokens: Sequence[Token]) -> bool:
    return len(tokens) == 2 and tokens[0].text in RELATIONS and tokens[1].text == "\\{"


def _visible(tokens: Sequence[Token]) -> list[Token]:
    return [token for token in tokens if token.text not in ("&", GAP, SPACE)]


def _joined(rows: list[list[Token]]) -> Iterator[tuple[list[Token], str | None]]:
    """Rows with each term that was broken across them made whole."""
    current: list[Token] = []
    unsure, above = None, list[Token]()
    for row in rows:
        first, body = _visible(row)[0].text, _without_remark(above)
        last = body[-1].text if body else ""
        starts_anew = _has_relation(row) and _has_relation(above)
        continues = first in _OPERATORS and not (first == "-" and starts_anew and row[0].text != "&")
        follows_dots = last == DOTS and len(body) > 1 and not _has_relation(row)
        if body and first not in RELATIONS and (continues or follows_dots or last in _OPERATORS or last in RELATIONS):
            del current[len(current) - len(above) :]
            is_repeated = first == last and first in _OPERATORS
            current += body[:-1] if is_repeated else body
            current += [body[-1].renamed("+")] if follows_dots and not continues else []
            row = row[row.index(_visible(row)[0]) :]
            unsure = "it is not clear where its rows divide" if starts_anew and last not in RELATIONS else unsure
        elif current:
            yield current, unsure
            current, unsure = [], None
        current += row
        above = row
    if current:
        yield current, unsure


def _without_remark(row: list[Token]) -> list[Token]:
    end = len(row)
    while end and (row[end - 1].text in ("&", GAP, SPACE) or (words_of(row[end - 1]) or "").startswith("(")):
        end -= 1
    return row[:end]


class _Reader:
    def __init__(self) -> None:
        self.out: list[Piece] = []
        self.above: list[Chain] = []  # those that a row beginning with a relation may continue, from the left
        self.row = 0
        self.interruptions = 0  # rows of words, after two of which a chain may go on from either side of an aside

    def read_row(self, tokens: list[Token], unsure: str | None) -> None:
        if len(visible := _visible(tokens)) == 1 and words_of(visible[0]) is not None:
            self.out.append(words_of(visible[0]) or "")
            self.interruptions += 1
            return
        self.row += 1
        row, waiting, self.above = self.row, self.above, []
        before: Token | None = None
        for clause, separator in _clauses(tokens):
            if clause:
                chain = _chain(clause, row, unsure)
                if before and words_of(before) and not chain.sides[0] and not (waiting and "(" in before.text):
                    chain.sides[0].append(before)
                if (
                    separator
                    and words_of(separator)
                    and (not chain.sides[-1] or chain.sides[-1][-1].text in _OPERATORS)
                ):
                    chain.sides[-1].append(separator)
                earlier = waiting.pop(0) if waiting else next(iter(self.above[-1:]), None)
                if not chain.sides[0] and earlier:
                    earlier.has_own_first_row |= not earlier.ops
                    if (
                        self.interruptions > 1
                        and isinstance(self.out[-1], str)
                        and self.out[-1]
                        and earlier is not self.out[0]
                    ):
                        earlier.unsure = "it may continue an earlier chain"
                    _extend(earlier, chain)
                    chain, row = earlier, earlier.row
                else:
                    self.out.append(chain)
                self.above = [part for part in self.above if part.ops and part is not chain] + [chain]
            if separator and separator.text not in ("&", GAP):
                self.out.append(words_of(separator) or _CONNECTIVES[separator.text])
                self.above = [] if self.out[-1] in ("implies", "iff") else self.above
            before = separator
        self.above = self.above or waiting
        self.out.append("")


def _extend(chain: Chain, rest: Chain) -> None:
    """Continue a chain with one that begins with a relation. A relation repeated at the break counts once."""
    if not chain.sides[-1] and chain.ops:
        del chain.sides[-1], chain.ops[-1]
    chain.sides += rest.sides[1:]
    chain.ops += rest.ops
    chain.unsure = chain.unsure or rest.unsure


def _clauses(tokens: list[Token]) -> Iterator[tuple[list[Token], Token | None]]:
    """The parts of a row, each with the token that ends it."""
    tokens = _without_asides(_without_label(tokens))
    clause: list[Token] = []
    depth = 0
    for index, token in enumerate(tokens):
        depth = max(0, depth + (token.text in OPENERS and not _opens_cases(tokens, index)) - (token.text in CLOSERS))
        if depth == 0 and _separates(tokens, index, clause):
            yield clause, token
            clause = []
        elif token.text not in ("&", GAP) and (clause or token.text != SPACE):
            clause.append(token)
    yield clause, None


def _without_label(row: list[Token]) -> list[Token]:
    """A row without the `\\dots (3)` or `\\ (*)` that numbers it."""
    for size in range(4, min(len(row), 9)):
        if _LABEL.fullmatch("".join(token.text for token in row[-size:])) and row[-size - 1].text not in _OPERATORS:
            return row[:-size]
    return row


def _opens_cases(tokens: list[Token], index: int) -> bool:
    return tokens[index].text == "\\{" and any(token.environment for token in tokens[index + 1 : index + 2])


def _without_asides(tokens: list[Token]) -> list[Token]:
    """Turn the brackets of `(n \\ge 1)` and `(by the lemma)` into commas, and `(mod m)` into `\\pmod{m}`."""
    out: list[Token] = []
    opened: list[int] = []
    for token in tokens:
        out.append(token)
        if token.text in OPENERS:
            opened.append(len(out) - 1)
        elif token.text in CLOSERS and opened:
            start = opened.pop()
            inside = [] if opened or out[start].text not in "([" else _visible(out[start + 1 : -1])
            if inside and inside[0].text in _MODULI:
                out[start:] = [out[start].renamed("\\pmod"), token.renamed(GROUP, inside[1:])]
            elif inside and (words_of(inside[0]) or words_of(inside[-1]) or _is_remark(out, start, inside)):
                out[start], out[-1] = out[start].renamed(","), token.renamed(",")
    return out


def _is_remark(tokens: list[Token], start: int, inside: list[Token]) -> bool:
    stands_apart = start == 0 or tokens[start - 1].text in ("&", GAP, SPACE, ",") or tokens[start].spaced
    return stands_apart and tokens[start].text == "(" and _has_relation(inside)


def _separates(tokens: list[Token], index: int, clause: list[Token]) -> bool:
    text = tokens[index].text
    if text in (".", ","):
        ahead = "".join(token.text for token in tokens[index + 1 : index + 5])
        in_number = bool(clause) and clause[-1].text.isdigit() and ahead[:1].isdigit() and not tokens[index + 1].spaced
        if text == ".":
            return bool(re.match(r"$|\\q|\\ |\\text|&", ahead))
        return not (in_number and re.match(r"\d{3}(?!\d)", ahead) and _has_relation(clause))
    if text in ("&", GAP):
        left, right = _visible(clause[-3:]), _visible(tokens[index + 1 : index + 9])
        if not left or not right:
            return False
        binds = {*_OPERATORS, *RELATIONS, *_MODULI}
        between_matrices = any(t.environment for t in left[-2:]) and any(t.environment for t in right[:2])
        starts_column = text == "&" and right[0].text in RELATIONS and tokens[index + 1].text == "&"
        if starts_column and _has_relation(clause) and left[-1].text not in binds:
            return True
        return left[-1].text not in binds and right[0].text not in binds and not between_matrices
    if text in ("\\wedge", "\\vee"):  # between terms, these are the French gcd and lcm
        return _has_relation(clause)
    return text in _CONNECTIVES or words_of(tokens[index]) is not None


def _chain(clause: list[Token], row: int, unsure: str | None) -> Chain:
    chain = Chain([[]], row=row, unsure=unsure)
    is_division = sum(token.text == "|" for token in clause) == 1 and not _has_relation(clause)
    depth = 0
    for index, token in enumerate(clause):
        depth = max(0, depth + (token.text in OPENERS) - (token.text in CLOSERS))
        if not depth and (token.text in RELATIONS or (is_division and token.text == "|")):
            chain.ops.append(token.renamed("\\mid") if token.text == "|" else token)
            chain.sides.append([])
        elif token.text != SPACE:
            chain.sides[-1].append(token)
        elif not depth and chain.ops and chain.sides[-1] and chain.sides[-1][-1].text not in _OPERATORS:
            rest = clause[index + 1 : index + 30]
            if rest and rest[0].text not in {*_OPERATORS, *RELATIONS} and (_has_relation(rest) or rest[0].text == "("):
                chain.unsure = "a space may divide it into two formulas"
    if depth and not chain.ops and _has_relation(clause):
        chain.problem = "its brackets do not match"
    return chain


def _finished(chain: Chain) -> Iterator[Piece]:
    """A chain with its modulus set apart, or one for each row if it ends in cases."""
    _take_modulus(chain)
    last = chain.sides[-1]
    is_braced = len(last) == 2 and last[0].text == "\\{" and last[1].environment
    if not chain.ops or not (is_braced or (len(last) == 1 and "cases" in (last[0].environment or ""))):
        yield chain
        return
    if len(chain.ops) > 1:
        yield replace(chain, sides=chain.sides[:-1], ops=chain.ops[:-1])
    for number, row in enumerate(filter(_visible, split(last[-1].inner, ROW)), 1):
        place = _visible(row)[0]
        head = [token._replace(line=place.line) for token in (*chain.sides[-2], chain.ops[-1])]
        for piece in pieces([*head, *row[row.index(place) :]]):
            if isinstance(piece, Chain):
                piece.row, piece.modulus = -1000 * chain.row - number, piece.modulus or chain.modulus
            yield piece


def _depth(tokens: Sequence[Token]) -> int:
    return sum(token.text in OPENERS for token in tokens) - sum(token.text in CLOSERS for token in tokens)


def _take_modulus(chain: Chain) -> None:
    """One modulus covers the chain. `a = b \\bmod m` is read as a congruence, which the remainder implies."""
    for number, side in enumerate(chain.sides[1:], 1):
        marks = [index for index, token in enumerate(side) if token.text in _MODULI]
        if len(marks) != 1 or _depth(side[: marks[0]]):
            continue
        is_remainder = any(token.text in _MODULI for token in chain.sides[0]) or number < len(chain.ops)
        if side[marks[0]].text == "\\bmod" and is_remainder and chain.ops[number - 1].text not in CONGRUENCES:
            continue
        modulus = side[marks[0] + 1 :]
        modulus = list(modulus[0].inner) if len(modulus) == 1 and modulus[0].text == GROUP else modulus
        if chain.modulus and spell(chain.modulus) != spell(modulus):
            chain.problem = "it has more than one modulus"
        chain.modulus, chain.sides[number] = modulus, side[: marks[0]]
