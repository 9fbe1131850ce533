"""What to tell a user whose text cannot be read."""

import difflib
from collections.abc import Iterable

from hfcheck.language.names import ALIASES, ARITY, CONSTANTS

INEXACT = frozenset(
    {"pi", "Pi", "π", "infinity", "Infinity", "inf", "oo"}
    | {"ln", "log", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "arctan", "atan"}
)

CHARACTER_HINTS = {
    ";": "give one statement a line, and write a matrix as [[1,1],[1,0]]",
    ".": "write a decimal as 0.5, and a product with `*`",
    **dict.fromkeys("~≈∼≃", "only exact relations are checked; try limit(expression, n) or round(...)"),
    **dict.fromkeys("\"'`“”‘’", "leave out the quotation marks"),
    **dict.fromkeys("\\$", "LaTeX is read by `hfcheck check` and `hfcheck audit`, outside theorems and definitions"),
    "±": "state each sign as its own claim",
}

FOR_CLAIMS = "an expression is wanted here; statements go to `hfcheck check`"

# By the kind of token that the grammar did not expect.
TOKEN_HINTS = {
    "_DOTS": "write a sum as sum(expression, k=lo..hi), and a domain as `for n >= 1`",
    "_ASSIGN": "a definition starts with `def`",
    "_COMMA": "write a range as k=lo..hi, a matrix as [[1,1],[1,0]], and `for` before a domain",
    "_WITH": "write `def a(n) := recurrence with a(0) = ...`, with no other condition",
    "_UNDER": "only a sequence takes a subscript",
    "REL": "the relations are =, !=, <, <=, > and >=",
}


def suggestion(word: str, defined: Iterable[str]) -> str | None:
    spellings = {name.lower(): name for name in (*ALIASES, *ARITY, *CONSTANTS, *defined)}
    spellings |= {"fibonacci": "Fibonacci", "lucas": "Lucas"}
    words = [name for name in spellings if not name[1:].isdigit()]  # one OEIS number is no guide to another
    close = difflib.get_close_matches(word[:40].lower(), words, n=1, cutoff=0.7)
    return f"did you mean `{spellings[close[0]]}`?" if close else None
