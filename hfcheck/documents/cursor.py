"""A place in the tokens of a formula, and the ways in which TeX takes the next piece from there."""

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpz

from hfcheck.documents.chains import CLOSERS, OPENERS, RELATIONS
from hfcheck.documents.symbols import GAP, GROUP, MAX_DEPTH, SPACE, words_of
from hfcheck.documents.tex import Token, spell
from hfcheck.errors import InputError
from hfcheck.language import build
from hfcheck.language.terms import Term

ENDS = {"", "+", "-", ",", "|", "\\bmod", "\\mod", "\\pmod", *CLOSERS, *RELATIONS}
_INEXACT = ("log", "ln", "lg", "exp", "sin", "cos", "tan", "int")
_COMPLAINTS = {
    "\\infty": "it is infinite",
    "\\pi": "`\\pi` is not among the exact numbers",
    **dict.fromkeys(("\\pm", "\\mp"), "it leaves a sign open"),
    **dict.fromkeys(("\\vdots", "\\ddots"), "it has dots with no pattern"),
    **{f"\\{name}": f"`\\{name}` is not among the exact functions" for name in _INEXACT},
}


class Cursor:
    """`doubts` collects the places where another reader might have understood something else."""

    def __init__(self) -> None:
        self.doubts: list[str] = []
        self._pending: list[Token] = []  # last first
        self._depth = 0

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise InputError(f"over the nesting limit of {MAX_DEPTH} levels")

    def _peek(self, ahead: int = 1) -> str:
        return self._pending[-ahead].text if len(self._pending) >= ahead else ""

    def _accept(self, *texts: str) -> str | None:
        return self._pending.pop().text if self._pending and self._peek() in texts else None

    def _complaint(self) -> InputError:
        text = self._peek()
        if not text:
            return InputError("it is incomplete")
        if words_of(self._pending[-1]):
            return InputError("it has words among its terms")
        is_macro = text[1:].isalpha() and text[0] == "\\" and text not in ENDS
        return InputError(_COMPLAINTS.get(text) or f"{'unknown macro' if is_macro else 'cannot read'} `{text}`")

    def _script(self) -> Sequence[Token]:
        """A group, or the one token that TeX takes for it."""
        if self._peek() in ENDS:
            raise self._complaint()
        token = self._pending.pop()
        if token.text in ("\\frac", "\\binom"):
            self._descend()
            fraction = [token, token.renamed(GROUP, self._script()), token.renamed(GROUP, self._script())]
            self._depth -= 1
            return fraction
        return token.inner if token.text == GROUP else [token]

    def _enclosed(self) -> list[Token]:
        """Take a bracket, and return what is inside it."""
        closer = OPENERS.get(self._pending.pop().text, "|")
        inside: list[Token] = []
        depth = 0
        while self._pending and (depth or self._peek() != closer):
            inside.append(self._pending.pop())
            depth += (inside[-1].text in OPENERS) - (inside[-1].text in CLOSERS)
        if not self._accept(closer):
            raise InputError("its brackets do not match")
        return inside

    def _number(self) -> Term:
        text = ""
        while self._peek().isdigit() and self._peek().isascii() and not (text and self._pending[-1].spaced):
            text += self._pending.pop().text
            is_comma = self._peek() == "," or (self._peek() == GROUP and spell(self._pending[-1].inner) == ",")
            if is_comma and all(self._peek(ahead).isdigit() for ahead in (2, 3, 4)):
                self.doubts.append("its comma may be a decimal point")
                self._pending.pop()
            elif self._peek() == "." and self._peek(2).isdigit() and "." not in text:
                self.doubts.append("a decimal may be rounded")
                text += self._pending.pop().text
        whole, _, decimals = text.partition(".")
        return build.num(Fraction(int(fmpz(whole + decimals)), 10 ** len(decimals)))

    def _scripts(self) -> tuple[Sequence[Token], Sequence[Token]]:
        scripts: dict[str, Sequence[Token]] = {}
        while mark := self._accept(*({"_", "^"} - scripts.keys())):
            scripts[mark] = [token for token in self._script() if token.text != SPACE]
        return scripts.get("_", ()), scripts.get("^", ())


def comma_separated(tokens: Sequence[Token]) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.text in OPENERS) - (token.text in CLOSERS)
        if token.text == "," and not depth:
            parts.append([])
        elif token.text not in (SPACE, GAP):
            parts[-1].append(token)
    return parts
