"""Text into tokens. Whether a word is a function, a variable or a product of letters is settled here."""

import difflib
import re
from collections.abc import Collection
from typing import NamedTuple

from hfcheck.errors import InputError
from hfcheck.language import characters
from hfcheck.language.names import ALIASES, ARITY, CONSTANTS, GENERATIONS
from hfcheck.limits import MAX_NESTING, MAX_STATEMENT_CHARACTERS


class Lexeme(NamedTuple):
    kind: str
    text: str
    start: int


_LEXEME = re.compile(
    r"""(?P<NUMBER>[0-9]+(?:\.[0-9]+)?)
      | (?P<MODULO>\(\s*mod(?:ulo)?(?:\s+|(?=[0-9]))|\[\s*Z?MOD\s)
      | (?P<WORD>(?:Nat\.|Int\.)?[^\W\d_]\w*'*)
      | (?P<SYMBOL>\*\*|===?|[<>:]=|!=(?!=)|<>|->|=>|\.\.\.?|&&|\|\||\S)""",
    re.VERBOSE,
)
_SYMBOLS = {
    **{op: ("REL", op) for op in ("=", "!=", "<", "<=", ">", ">=", "≡", "≢")},
    "==": ("REL", "="),
    "===": ("REL", "≡"),
    "<>": ("REL", "!="),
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
_KEYWORDS = {
    **{word: f"_{word.upper()}" for word in ("and", "or", "in", "then", "else", "with", "for", "forall")},
    **dict.fromkeys(("where", "when", "whenever"), "_FOR"),
    **dict.fromkeys(("even", "odd"), "PARITY"),
    "if": "IF",
    "not": "NOT",
}
_NOISE = {"all", "every", "is"}
_SETS = {"Z": "Int", "ZZ": "Int", "Int": "Int", "N": "Nat", "NN": "Nat", "Nat": "Nat"}
_TRANSCENDENTAL = {"pi", "Pi", "π", "infinity", "Infinity", "inf", "oo"}
_CLOSERS = {"(": ")", "{": "}", "[": "]"}
_OPERAND_ENDS = {"NUMBER", "VAR", "CONST", "NULLARY", "_CLOSE", "BANG"}

RESERVED = frozenset((*_KEYWORDS, *_NOISE, "sum", "prod", "matrix", "limit", "mod", "Nat", "Int"))


def tokenize(text: str, functions: Collection[str], nullary: Collection[str], known: Collection[str]) -> list[Lexeme]:
    """`functions` and `nullary` are the defined names with and without arguments; `known` are variables."""
    if len(text) > MAX_STATEMENT_CHARACTERS:
        raise InputError(f"over the statement length limit of {MAX_STATEMENT_CHARACTERS:,} characters", 0)
    source, origins = characters.plain(text)
    raw = [Lexeme(m.lastgroup or "", m.group(), origins[m.start()]) for m in _LEXEME.finditer(source)]
    while raw and raw[-1].text in ".;,":
        raw.pop()
    _check_brackets(raw)
    return _Reader(raw, functions, nullary, known).read()


def _check_brackets(raw: list[Lexeme]) -> None:
    opened: list[Lexeme] = []
    for lexeme in raw:
        if lexeme.text[0] in _CLOSERS:
            opened.append(lexeme)
            if len(opened) > MAX_NESTING:
                raise InputError(f"over the nesting limit of {MAX_NESTING} levels", lexeme.start)
        elif lexeme.text in _CLOSERS.values():
            if not opened:
                raise InputError(f"`{lexeme.text}` closes nothing", lexeme.start)
            expected = _CLOSERS[opened.pop().text[0]]
            if lexeme.text != expected:
                raise InputError(f"expected `{expected}` here, not `{lexeme.text}`", lexeme.start)
    if opened:
        raise InputError(f"this `{opened[-1].text[0]}` is never closed", opened[-1].start)


class _Reader:
    def __init__(
        self, raw: list[Lexeme], functions: Collection[str], nullary: Collection[str], known: Collection[str]
    ) -> None:
        self.pending = raw[::-1]
        self.out: list[Lexeme] = []
        self.functions = functions
        self.nullary = nullary
        self.declared = {*known, *_declared_names(raw)}
        self.variables = self.declared | _plain_letters(raw)
        self.open_bars = 0

    def read(self) -> list[Lexeme]:
        while self.pending:
            lexeme = self.pending.pop()
            if lexeme.kind == "WORD":
                self.word(lexeme.text, lexeme.start)
            elif lexeme.kind == "SYMBOL":
                self.symbol(lexeme.text, lexeme.start)
            else:
                self.out.append(lexeme)
        return self.out

    def peek(self, ahead: int = 1) -> str:
        return self.pending[-ahead].text if len(self.pending) >= ahead else ""

    def emit(self, kind: str, text: str, start: int) -> None:
        self.out.append(Lexeme(kind, text, start))

    def push(self, start: int, *texts: str) -> None:
        """Put text back, to be read next."""
        for text in reversed(texts):
            match = _LEXEME.fullmatch(text)
            if match is None:
                raise InputError(f"cannot read `{text}`", start, "write products with `*` and indices in brackets")
            self.pending.append(Lexeme(match.lastgroup or "", text, start))

    @property
    def after_operand(self) -> bool:
        return bool(self.out) and self.out[-1].kind in _OPERAND_ENDS

    def symbol(self, text: str, start: int) -> None:
        if text not in _SYMBOLS:
            hint = "`;` separates nothing here: give one statement a line" if text == ";" else None
            raise InputError(f"unexpected character {text!r}", start, hint)
        kind, text = _SYMBOLS[text]
        if kind == "BAR":
            self.bar(start)
        elif kind == "LIST" and self.after_operand and self.peek() != "[":
            self.emit("INDEX", text, start)
        elif text == "!=" and self.after_operand and not any(item.kind == "REL" for item in self.out):
            self.not_equal_or_factorial(start)
        else:
            self.emit(kind, text, start)

    def not_equal_or_factorial(self, start: int) -> None:
        last = self.out[-1]
        if last.start + len(last.text) == start and self.pending and self.pending[-1].start > start + 2:
            raise InputError("`!=` is ambiguous here", start, "write `n! = m` or `n != m`")
        self.emit("REL", "!=", start)

    def bar(self, start: int) -> None:
        if not self.after_operand:
            self.open_bars += 1
            self.out += [Lexeme("FUNC", "abs", start), Lexeme("OPEN", "|", start)]
        elif self.open_bars:
            self.open_bars -= 1
            self.emit("_CLOSE", "|", start)
        elif any(lexeme.text == "|" for lexeme in self.pending):
            raise InputError("`|` is ambiguous here", start, "write abs(x), or `b = 0 (mod a)` for divisibility")
        else:
            self.emit("_DIVIDES", "|", start)

    def function_named(self, word: str) -> str | None:
        if word in self.functions:
            return word
        if word in self.declared or word in self.nullary:
            return None
        return word if word in ARITY else ALIASES.get(word.lower())

    def word(self, word: str, start: int) -> None:
        previous = self.out[-1].kind if self.out else ""
        if word in _NOISE:
            return
        if word == "if" and self.after_operand and all(item.text != "then" for item in self.pending):
            self.emit("_FOR", word, start)
        elif word in _KEYWORDS:
            if _KEYWORDS[word] == "_FOR" and previous == "_COMMA":
                self.out.pop()
            self.emit("_FORALL" if word == "for" and not self.out else _KEYWORDS[word], word, start)
        elif word in _SETS and previous in ("_IN", "_COLON") and self.peek() in ("", ",", ")", "}", "and", "with"):
            if previous == "_COLON":
                self.mark_declared()
            self.emit("SET", _SETS[word], start)
        elif word == "mod" and self.after_operand and not self.is_call_with_two_arguments():
            self.emit("TIMES", word, start)
        elif word in self.nullary and word not in self.declared:
            self.emit("NULLARY", word, start)
        elif name := self.function_named(word):
            self.function(name, start)
        elif word == "C" and self.peek() == "(" and word not in self.declared:
            self.function("binomial", start)
        elif word in self.declared:
            self.emit("VAR", word, start)
        elif word.lower() in CONSTANTS and word not in ("Phi", "Psi"):
            self.emit("CONST", CONSTANTS[word.lower()], start)
        elif not self.compound(word, start):
            self.variable(word, start)

    def mark_declared(self) -> None:
        """The names before `: Nat` get a kind of their own, or the grammar would read them as a product."""
        index = len(self.out) - 2
        while index >= 0 and self.out[index].kind == "VAR":
            self.out[index] = self.out[index]._replace(kind="DECLARED")
            index -= 1

    def is_call_with_two_arguments(self) -> bool:
        if self.peek() != "(":
            return False
        depth = 0
        for lexeme in reversed(self.pending):
            depth += (lexeme.text[0] in _CLOSERS) - (lexeme.text in _CLOSERS.values())
            if depth == 0 or (depth == 1 and lexeme.text == ","):
                break
        return depth == 1

    def function(self, name: str, start: int) -> None:
        if self.peek() == "_":
            self.pending.pop()
            if name in ("sum", "prod"):
                self.emit("BIG", name, start)
                return
            self.subscript(name, start)
        elif self.peek() == "(":
            self.emit("FUNC", name, start)
        elif self.peek().isalnum() and self.peek() not in _KEYWORDS and self.peek(2) != "(":
            self.emit("FUNC", name, start)  # Lean's `fib n`
            self.push(start, "(", self.pending.pop().text, ")")
        else:
            raise InputError(f"`{name}` needs its arguments in brackets", start, f"write {name}(...)")

    def take_group(self) -> list[Lexeme]:
        """Remove the next bracketed group, and return what is inside it."""
        group, depth = [], 0
        while True:
            group.append(self.pending.pop())
            depth += (group[-1].text[0] in _CLOSERS) - (group[-1].text in _CLOSERS.values())
            if depth == 0:
                return group[1:-1]

    def subscript(self, name: str, start: int) -> None:
        """F_n, F_{n+1}, and F_n^{(r)} for a generation."""
        if self.peek() in ("{", "("):
            inside = self.take_group()
        elif self.peek().isalnum():
            inside = [self.pending.pop()]
        else:
            raise InputError(f"`{name}_` needs an index", start, f"write {name}(...)")
        generation = next((hyper for hyper, base in GENERATIONS.items() if base == name), None)
        if generation and self.peek() == "^":
            if (self.peek(2), self.peek(3)) == ("{", "("):
                self.pending.pop()
                name, inside = generation, [*inside, Lexeme("SYMBOL", ",", start), *self.take_group()]
            elif self.peek(2) == "(":
                hint = f"write {generation}(n,r) for a generation or {name}(n)^r for a power"
                raise InputError(f"`{name}_n^(r)` is ambiguous", start, hint)
        self.emit("FUNC", name, start)
        self.push(start, ")")
        self.pending += inside[::-1]
        self.push(start, "(")

    def compound(self, word: str, start: int) -> bool:
        """Split F_n, F_nL_n, nF and kn into their parts."""
        for cut in reversed([i for i, char in enumerate(word[:80]) if char == "_"]):
            if self.function_named(word[:cut]):
                self.push(start, word[:cut], "_", *self.split_index(word, cut, start))
                return True
        head, rest = word[0], word[1:]
        if not rest or not head.islower():
            return False
        applied = (self.peek() == "(" or "_" in rest) and self.function_named(rest.partition("_")[0])
        if applied and (head in self.variables or len(rest.partition("_")[0]) == 1) and head != "h":
            self.push(start, head, "*", rest)
            return True
        letters = len(word) <= 3 and word.isalpha() and word.islower() and word not in _TRANSCENDENTAL
        if letters and (all if self.peek() == "(" else any)(letter in self.variables for letter in word):
            self.variables |= set(word)
            self.push(start, *word)
            return True
        return False

    def split_index(self, word: str, cut: int, start: int) -> list[str]:
        rest = word[cut + 1 :]
        match = re.match(r"[0-9]+|.?", rest)
        assert match is not None
        index, after = match.group(), rest[match.end() :]
        if after and not self.function_named(after.partition("_")[0]):
            raise InputError(f"the index of `{word}` is ambiguous", start, f"write {word[:cut]}(...) with brackets")
        return [part for part in (index, after) if part]

    def variable(self, word: str, start: int) -> None:
        if word in _TRANSCENDENTAL:
            raise InputError(f"`{word}` is not among the exact numbers", start)
        if word in ("Phi", "Psi"):
            raise InputError(f"`{word}` is ambiguous", start, "write phi for (1+sqrt(5))/2 and psi for (1-sqrt(5))/2")
        applied = self.peek() in ("(", "_") or word.endswith("_")
        if applied and not (word in self.variables and word.islower() and self.peek() == "("):
            name = word.rstrip("_")
            fallback = f"define it with `def {name}(n) := ...`, or write `{name}*(...)` for a product"
            raise InputError(f"unknown sequence or function `{name}`", start, self.suggestion(name) or fallback)
        if len(word) > 1:
            self.check_long_name(word, start)
        self.emit("VAR", word, start)

    def check_long_name(self, word: str, start: int) -> None:
        """An undeclared name such as `Fn` or `a_n` is more often a slip than a variable."""
        if re.fullmatch(r"[^\W\d_](_?[0-9]+|'+)", word) and not self.function_named(word[0]):
            return
        if self.function_named(word[0]):
            hint = f"did you mean {word[0]}({word[1:]})?"
        else:
            hint = self.suggestion(word) or f"write products with `*`, or declare a variable with `for {word} in N`"
        raise InputError(f"unknown name `{word}`", start, hint)

    def suggestion(self, word: str) -> str | None:
        spellings = {name.lower(): name for name in (*ALIASES, *ARITY, *CONSTANTS, *self.functions, *self.nullary)}
        spellings |= {"fibonacci": "Fibonacci", "lucas": "Lucas"}
        close = difflib.get_close_matches(word[:40].lower(), spellings, n=1, cutoff=0.7)
        return f"did you mean `{spellings[close[0]]}`?" if close else None


def _plain_letters(raw: list[Lexeme]) -> set[str]:
    """The single letters that stand somewhere without an argument, and so are variables."""
    texts = [lexeme.text for lexeme in raw]
    letters = {a for a, b in zip(texts, [*texts[1:], ""], strict=False) if len(a) == 1 and a.isalpha() and b != "("}
    return letters | {text[-1] for text in texts if re.fullmatch(r"\w+_[a-z]", text)}


def _declared_names(raw: list[Lexeme]) -> set[str]:
    """The names in `(a b : Nat)`, `a in Z` and `a=lo..hi`."""
    names: set[str] = set()
    for index, lexeme in enumerate(raw[1:-1], 1):
        before = raw[index - 1]
        if lexeme.text in (":", "in") and raw[index + 1].text in _SETS:
            first = index
            while first and raw[first - 1].kind == "WORD" and raw[first - 1].text not in RESERVED:
                first -= 1
            names.update(item.text for item in raw[first:index])
        elif lexeme.text == "=" and before.kind == "WORD" and index > 1 and raw[index - 2].text in ",{":
            is_range = any(item.text == ".." for item in raw[index : index + 30])
            names.update([before.text] if is_range and before.text.islower() else [])
    return names
