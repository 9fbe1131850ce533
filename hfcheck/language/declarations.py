"""Which words of a statement are variables, from how they are used anywhere in it."""

import re
from collections.abc import Collection

from hfcheck.language.lexemes import Lexeme

SETS = {"Z": "Int", "ZZ": "Int", "Int": "Int", "N": "Nat", "NN": "Nat", "Nat": "Nat"}


def plain_letters(lexemes: list[Lexeme]) -> set[str]:
    """The single letters that stand somewhere without an argument."""
    texts = [lexeme.text for lexeme in lexemes]
    letters = {a for a, b in zip(texts, [*texts[1:], ""], strict=False) if len(a) == 1 and a.isalpha() and b != "("}
    return letters | {text[-1] for text in texts if re.fullmatch(r"\w+_[a-z]", text)}


def declared_names(lexemes: list[Lexeme], reserved: Collection[str]) -> set[str]:
    """The names in `(a b : Nat)`, `a in Z` and `a=lo..hi`."""
    names: set[str] = set()
    assigned: list[str | None] = [None]  # for each open bracket, the name before its last `=`
    for index, lexeme in enumerate(lexemes[:-1]):
        if lexeme.text in (":", "in") and lexemes[index + 1].text in SETS:
            first = index
            while first and lexemes[first - 1].kind == "WORD" and lexemes[first - 1].text not in reserved:
                first -= 1
            names.update(item.text for item in lexemes[first:index])
        elif lexeme.text == "=" and index > 1 and lexemes[index - 2].text in (",", "{", "("):
            assigned[-1] = lexemes[index - 1].text if lexemes[index - 1].kind == "WORD" else None
        elif lexeme.text == ".." and assigned[-1]:
            names.add(assigned[-1])
        elif lexeme.text == ",":
            assigned[-1] = None
        elif lexeme.step:
            assigned = [*assigned, None] if lexeme.step > 0 else assigned[:-1]
    return names
