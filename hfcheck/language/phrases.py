"""Domains as people phrase them, rewritten as `for` and a list of conditions."""

from collections.abc import Iterator

from hfcheck.language.lexemes import Lexeme, inserted

DOMAIN_WORDS = ("for", "where", "when", "whenever")
FILLER_WORDS = ("all", "any", "each", "every", "is")
LONGEST_PHRASE = 60  # lexemes; it bounds the looking ahead

_ORDERINGS = ("<", "<=", ">", ">=", "≠")
_RELATIONS = (*_ORDERINGS, "=", "==", "===", "!=", "≡", "≢")
_MODIFIERS = {
    "even": ("even",),
    "odd": ("odd",),
    "positive": (">=", "1"),
    "nonnegative": ("in", "N"),
    **dict.fromkeys(("integer", "integers"), ("in", "Z")),
}


def rephrase(lexemes: list[Lexeme]) -> list[Lexeme]:
    """`, n >= 2`, `(n >= 2)` and `for all odd n >= 3` after a relation become plain domains."""
    return list(_without_modifiers(_with_domain_word([item for item in lexemes if item.text not in FILLER_WORDS])))


def _with_domain_word(lexemes: list[Lexeme]) -> list[Lexeme]:
    depth, related = 0, False
    for index, lexeme in enumerate(lexemes):
        if lexeme.text in (*DOMAIN_WORDS, "with") or (lexeme.text == "forall" and not related):
            break  # the commas that follow have a meaning of their own
        near_end = depth == 0 and related and len(lexemes) - index < LONGEST_PHRASE
        if near_end and (domain := _trailing_domain(lexemes[index:])) is not None:
            return [*lexemes[:index], *inserted(lexeme.start, "for"), *domain]
        if depth == 0 and lexeme.text in (*_RELATIONS, "->", "=>", ":"):
            related = lexeme.text in _RELATIONS
        depth += lexeme.step
    return lexemes


def _trailing_domain(tail: list[Lexeme]) -> list[Lexeme] | None:
    """The conditions in the end of a statement, if it is plainly ranges of variables and not a second claim."""
    opener, *rest = tail
    if opener.text == "forall":
        return rest
    if opener.text == "(" and rest[-1].text == ")":
        rest.pop()
    elif opener.text not in (",", ";"):
        return None
    texts = {lexeme.text for lexeme in rest}
    is_range = not texts.isdisjoint((*_ORDERINGS, "in", "even", "odd"))
    is_plain = texts.isdisjoint(("(", ")", "=", "==", "^", "if", "forall", *DOMAIN_WORDS)) and "_" not in "".join(texts)
    return rest if is_range and is_plain else None


def _without_modifiers(lexemes: list[Lexeme]) -> Iterator[Lexeme]:
    """`for odd integers m, n` as `for m, n odd and m, n in Z`."""
    index = 0
    while index < len(lexemes):
        yield lexemes[index]
        first = index = index + 1
        if lexemes[first - 1].text not in (*DOMAIN_WORDS, "forall", ",", "and"):
            continue
        while index < len(lexemes) and lexemes[index].text in _MODIFIERS:
            index += 1
        names = _listed_names(lexemes[index : index + LONGEST_PHRASE]) if index > first else []
        if not names:
            index = first
            continue
        meanings = dict.fromkeys(_MODIFIERS[lexeme.text] for lexeme in lexemes[first:index])
        if _MODIFIERS["positive"] in meanings or _MODIFIERS["nonnegative"] in meanings:
            meanings.pop(_MODIFIERS["integer"], None)
        listed = [text for name in names for text in ("and", name)]
        phrase = [text for meaning in meanings for text in (*listed, *meaning)]
        index += len(listed) - 1
        if index < len(lexemes) and lexemes[index].text in (*_RELATIONS, "in"):
            phrase += listed
        yield from inserted(lexemes[first].start, *phrase[1:])


def _listed_names(lexemes: list[Lexeme]) -> list[str]:
    """The letters of a leading `m, n` or `m and n`."""
    texts = [lexeme.text for lexeme in lexemes] + ["", ""]
    names: list[str] = []
    for name, following in zip(texts[::2], texts[1::2], strict=False):
        if not (len(name) == 1 and name.isalpha() and following in ("", ",", ":", "and", "in", *_RELATIONS)):
            break
        names += [name] if name not in names else []
        if following not in (",", "and"):
            break
    return names
