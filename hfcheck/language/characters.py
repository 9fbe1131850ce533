"""Pasted Unicode as plain text, with the original position of every character kept for error messages."""

import unicodedata
from collections.abc import Sequence

from hfcheck.errors import InputError

_SPELLINGS = {
    **dict.fromkeys("−–—‐‑‒﹣", "-"),
    **dict.fromkeys("×·⋅∙∗•", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("φϕ", " phi "),
    **dict.fromkeys("∑Σ", " sum"),
    **dict.fromkeys("∏Π", " prod"),
    **dict.fromkeys("→⇒⟹", "->"),
    "ψ": " psi ",
    "∈": " in ",
    "ℕ": " Nat ",
    "ℤ": " Int ",
    "∀": " forall ",
    "∧": " and ",
    "∨": " or ",
    "¬": " not ",
    "∣": "|",
    "≔": ":=",
    "∞": " infinity ",
    "…": "..",
    "ˆ": "^",
    "⌊": " floor(",
    "⌈": " ceil(",
    "⌋": ")",
    "⌉": ")",
}
_SCRIPT_OPENERS = {"<super>": "^{", "<sub>": "_{"}


def plain(text: str) -> tuple[str, Sequence[int]]:
    """The plain text, and for each of its offsets (and its end) the offset in `text`."""
    if text.isascii():
        return text, range(len(text) + 1)
    pieces: list[str] = []
    origins: list[int] = []
    script = ""
    for position, char in enumerate(text + " "):
        opener = _SCRIPT_OPENERS.get(unicodedata.decomposition(char).partition(" ")[0], "")
        piece = ("}" if script else "") + opener if opener != script else ""
        script = opener
        if char.isnumeric() and _is_fraction(char) and text[position - 1 : position].isdigit():
            raise InputError("a mixed number is ambiguous", position, "write 2 + 1/2 or 2*(1/2)")
        piece += _spelling(char)
        pieces.append(piece)
        origins += [position] * len(piece)
    return "".join(pieces), [*origins, len(text)]


def _spelling(char: str) -> str:
    if char in _SPELLINGS:
        return _SPELLINGS[char]
    if unicodedata.category(char) == "Cf":  # zero-width and direction marks
        return ""
    folded = "".join(_SPELLINGS.get(part, part) for part in unicodedata.normalize("NFKC", char))
    return f"({folded})" if _is_fraction(char) else folded


def _is_fraction(char: str) -> bool:
    return unicodedata.decomposition(char).startswith("<fraction>")
