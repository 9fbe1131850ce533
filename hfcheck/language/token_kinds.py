"""The grammar's token for each symbol and keyword. A symbol also has one spelling that stands for its others."""

from hfcheck.language.phrases import DOMAIN_WORDS, FILLER_WORDS

SYMBOLS = {
    **{op: ("REL", op) for op in ("=", "!=", "<", "<=", ">", ">=", "≡", "≢")},
    "==": ("REL", "="),
    "===": ("REL", "≡"),
    **dict.fromkeys(("<>", "≠"), ("REL", "!=")),
    **{op: ("SIGN", op) for op in "+-"},
    **{op: ("TIMES", op) for op in "*/%"},
    **dict.fromkeys(("^", "**"), ("_POWER", "^")),
    **dict.fromkeys(("..", "..."), ("_DOTS", "..")),
    **dict.fromkeys(("->", "=>"), ("_IMPLIES", "->")),
    **{op: ("OPEN", op) for op in "({"},
    **{op: ("_CLOSE", op) for op in ")}"},
    "[": ("LIST", "["),
    "]": ("_CLOSE", "]"),
    ",": ("_COMMA", ","),
    ":": ("_COLON", ":"),
    ":=": ("_ASSIGN", ":="),
    "!": ("BANG", "!"),
    "&&": ("_AND", "&&"),
    "||": ("_OR", "||"),
    "|": ("BAR", "|"),
    "√": ("ROOT", "√"),
    "_": ("_UNDER", "_"),
}
KEYWORDS = {
    **{word: f"_{word.upper()}" for word in ("and", "or", "in", "then", "else", "with", "forall", "divides")},
    **dict.fromkeys(DOMAIN_WORDS, "_FOR"),
    **dict.fromkeys(("even", "odd"), "PARITY"),
    "if": "IF",
    "not": "NOT",
}
RESERVED = frozenset((*KEYWORDS, *FILLER_WORDS, "sum", "prod", "matrix", "limit", "mod", "Nat", "Int"))
