"""What stands under and over the sign of a sum or a product."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from hfcheck.documents.chains import RELATIONS
from hfcheck.documents.cursor import comma_separated
from hfcheck.documents.symbols import DOTS, GAP, GROUP, ROW, SPACE, words_of
from hfcheck.documents.tex import Token, spell, split
from hfcheck.errors import InputError
from hfcheck.language import build
from hfcheck.language.terms import Add, Big, Call, If, Num, Term, Var
from hfcheck.language.traverse import substitute

UNBOUNDED = Call("<infinity>", ())  # `reaches.bounded` settles it

_UNREADABLE = "cannot read the range of its sum"
_UNCLEAR = ("the range of its sum is not clear",)
_PARITIES = {"even": 0, "odd": 1, "is even": 0, "is odd": 1}

Bound = Callable[[Sequence[Token]], Term]


@dataclass(frozen=True)
class Reach:
    indices: list[tuple[str, Term, Term]]  # each with its limits, the outermost first
    fixed: dict[str, Term] = field(default_factory=dict)  # a second index that the first one determines
    doubts: tuple[str, ...] = ()
    parity: int | None = None  # of the only index

    def around(self, op: Literal["sum", "prod"], body: Term) -> Term:
        body = substitute(body, self.fixed)
        if self.parity is not None:
            is_taken = build.compare(build.call("mod", Var(self.indices[0][0]), 2), "=", self.parity)
            body = If(is_taken, body, build.ZERO if op == "sum" else build.ONE)
        for var, low, high in reversed(self.indices):
            body = Big(op, body, var, low, high)
        return body


def read(lower: Sequence[Token], upper: Sequence[Token], bound: Bound) -> Reach:
    if len(lower) == 2 and (lower[0].text, lower[1].text) == ("\\substack", GROUP):
        lower = [token.renamed(",") if token.text == ROW else token for token in lower[1].inner]
    lower = [token for token in lower if token.text not in (SPACE, GAP)]
    parity = _PARITIES.get((words_of(lower[-1]) or "").strip()) if len(lower) > 1 else None
    if parity is None:
        return _plain(lower, upper, bound)
    if len(lower) > 2 and lower[-3].text != ",":
        raise InputError(_UNREADABLE)
    reach = _plain(lower[:-3] or lower[:1], upper, bound)
    if [var for var, _, _ in reach.indices] != [lower[-2].text]:
        raise InputError(_UNREADABLE)
    return replace(reach, parity=parity)


def _plain(lower: Sequence[Token], upper: Sequence[Token], bound: Bound) -> Reach:
    ops = [token.text for token in lower if token.text in RELATIONS]
    parts = split((token.renamed("=") if token.text in RELATIONS else token for token in lower), "=")
    repeats_index = lower and [token.text for token in upper[:2]] == [lower[0].text, "="]
    high = bound(upper[2:] if repeats_index else upper) if upper else UNBOUNDED
    if ops == ["\\in"] and [t.text for t in parts[1][:1] + parts[1][-1:]] == ["\\{", "\\}"]:
        ends = comma_separated(parts[1][1:-1])
        if len(ends) == 3 and spell(ends[1]) == DOTS:
            first, last = sorted(map(bound, ends[::2]), key=lambda end: not isinstance(end, Num))
            return Reach([(spell(parts[0]), first, last)])
    if not lower or any(token.text in (",", "\\substack", "|") or words_of(token) for token in lower):
        raise InputError(_UNREADABLE)
    is_rising = not upper and set(ops) <= {"\\le", "<"}
    match [bound(part) for part in parts], ops:
        case [Var(var)], []:
            return Reach([(var, UNBOUNDED, high)])
        case [Var(var), low], ["=" | "\\ge" | ">"]:
            return Reach([(var, _inside(low, ops[0], 1), high)])
        case [low, Var(var), top], _ if is_rising:
            return Reach([(var, _inside(low, ops[0], 1), _inside(top, ops[1], -1))])
        case [low, Var(var), Var(other), top], _ if is_rising and UNBOUNDED not in (low, top):
            low = _inside(low, ops[0], 1)
            indices = [(other, low, _inside(top, ops[2], -1)), (var, low, _inside(Var(other), ops[1], -1))]
            return Reach(indices, doubts=_UNCLEAR)
        case [Add((Var(var), Var(other))), total], ["="] if not upper:
            return Reach([(var, build.ZERO, total)], {other: build.sub(total, Var(var))}, _UNCLEAR)
    raise InputError(_UNREADABLE)


def _inside(limit: Term, op: str, step: int) -> Term:
    """The nearest value that the comparison admits."""
    return build.add(limit, step) if op in ("<", ">") and limit != UNBOUNDED else limit
