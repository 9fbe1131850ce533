"""Text into tokens. Whether a word is a function, a variable or a product of letters is settled here."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise

from hfcheck.errors import InputError
from hfcheck.language import complaints
from hfcheck.language.declarations import SETS, declared_names, plain_letters
from hfcheck.language.lexemes import Lexeme, inserted, scan
from hfcheck.language.names import ALIASES, ARITY, BUILTIN, CONSTANTS, GENERATIONS
from hfcheck.language.phrases import rephrase
from hfcheck.language.token_kinds import KEYWORDS, RESERVED, SYMBOLS

_AFTER_SET = ("", ",", ":", ")", "}", "and", "with", "->")
_INDEX_LETTERS = set("ijkmnpqrst")  # two of these side by side are a product even if neither occurs alone
_OPERAND_ENDS = {"NUMBER", "VAR", "CONST", "NULLARY", "_CLOSE", "BANG"}


def tokenize(text: str, functions: Collection[str], nullary: Collection[str], known: Collection[str]) -> list[Lexeme]:
    """`functions` and `nullary` are the defined names with and without arguments; `known` are variables."""
    return _Reader(rephrase(scan(text)), functions, nullary, known).read()


class _Reader:
    def __init__(
        self, raw: list[Lexeme], functions: Collection[str], nullary: Collection[str], known: Collection[str]
    ) -> None:
        self.pending = raw[::-1]
        self.out: list[Lexeme] = []
        self.functions = functions
        self.nullary = nullary
        self.declared = {*known, *declared_names(raw, RESERVED)}
        self.variables = self.declared | plain_letters(raw)
        self.open_bars = 0
        self.unread = Counter(lexeme.text for lexeme in raw)
        self.expects_first_relation = True
        self.braces_indices = any(a.text.endswith("_") and b.step > 0 for a, b in pairwise(raw))

    def read(self) -> list[Lexeme]:
        while self.pending:
            lexeme = self.pending.pop()
            self.unread[lexeme.text] -= 1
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
        self.expects_first_relation &= kind not in ("REL", "IF")

    def push(self, start: int, *texts: str) -> None:
        """Put text back, to be read next."""
        self.pending += reversed(inserted(start, *texts))

    @property
    def after_operand(self) -> bool:
        return bool(self.out) and self.out[-1].kind in _OPERAND_ENDS

    def symbol(self, text: str, start: int) -> None:
        if text not in SYMBOLS:
            raise InputError(f"unexpected character {text!r}", start, complaints.CHARACTER_HINTS.get(text))
        written, (kind, text) = text, SYMBOLS[text]
        if kind == "BAR":
            self.bar(start)
        elif kind == "LIST" and self.after_operand and self.peek() != "[":
            self.emit("INDEX", text, start)
        elif written == "!=" and self.after_operand and self.expects_first_relation:
            self.not_equal_or_factorial(start)
        else:
            self.emit(kind, text, start)

    def not_equal_or_factorial(self, start: int) -> None:
        if self.out[-1].end == start and self.peek() != "0":
            raise InputError("`!=` is ambiguous here", start, "write `n! = m` or `n != m`")
        self.emit("REL", "!=", start)

    def bar(self, start: int) -> None:
        if not self.after_operand:
            self.open_bars += 1
            self.out += [Lexeme("FUNC", "abs", start), Lexeme("OPEN", "|", start)]
        elif self.open_bars:
            self.open_bars -= 1
            self.emit("_CLOSE", "|", start)
        elif self.unread["|"] > 0:
            raise InputError("`|` is ambiguous here", start, "write abs(x), or `b = 0 (mod a)` for divisibility")
        else:
            self.emit("_DIVIDES", "|", start)

    def function_named(self, word: str) -> str | None:
        if word in self.functions:
            return word
        if word in self.declared or word in self.nullary:
            return None
        name = word if word in ARITY else ALIASES.get(word.lower())
        return BUILTIN + name if name and name in self.functions else name

    def word(self, word: str, start: int) -> None:
        previous = self.out[-1].kind if self.out else ""
        if word == "if" and self.after_operand and self.unread["then"] <= 0:
            self.emit("_FOR", word, start)
        elif word == "in" and self.peek() not in SETS:
            self.membership_of_range(start)
        elif word in KEYWORDS:
            if KEYWORDS[word] == "_FOR" and previous == "_COMMA":
                self.out.pop()
            self.emit("_FORALL" if word == "for" and not self.out else KEYWORDS[word], word, start)
        elif word in SETS and previous in ("_IN", "_COLON") and self.peek() in _AFTER_SET:
            if previous == "_COLON":
                self.mark_declared()
            self.emit("SET", SETS[word], start)
        elif word == "mod" and self.after_operand and not self.is_call_with_two_arguments():
            self.emit("TIMES", word, start)
        elif word in self.nullary and word not in self.declared:
            self.emit("NULLARY", word, start)
        elif name := self.function_named(word):
            self.function(name, start)
        elif word == "C" and self.peek() == "(" and word not in self.declared:
            self.function(BUILTIN + "binomial" if "binomial" in self.functions else "binomial", start)
        elif word in self.declared:
            self.emit("VAR", word, start)
        elif word.lower() in CONSTANTS and word not in ("Phi", "Psi"):
            self.emit("CONST", CONSTANTS[word.lower()], start)
        elif not self.compound(word, start):
            self.variable(word, start)

    def membership_of_range(self, start: int) -> None:
        if all(lexeme.text != ".." for lexeme in self.pending[-30:]):
            raise InputError("`in` takes N, Z or a range such as 1..n", start, "write other domains as conditions")
        self.emit("REL", "=", start)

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
            depth += lexeme.step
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
        elif self.peek() == "[" and self.peek(2) != "[":  # Mathematica's `Fibonacci[n]`
            self.call(name, self.take_group(), start)
        elif self.peek() == "^":
            self.superscript_first(name, start)
        elif self.peek().isalnum() and self.peek() not in KEYWORDS and self.peek(2) != "(":
            self.call(name, [self.pending.pop()], start)  # Lean's `fib n`
        else:
            raise InputError(f"`{name}` needs its arguments in brackets", start, f"write {name}(...)")

    def call(self, name: str, arguments: list[Lexeme], start: int) -> None:
        self.emit("FUNC", name, start)
        self.pending += reversed([*inserted(start, "("), *arguments, *inserted(start, ")")])

    def superscript_first(self, name: str, start: int) -> None:
        """F^{(r)}_n and F^2_n, read as if the subscript came first."""
        script = [self.pending.pop(), *self.take_script()]
        if not self.peek().startswith("_"):
            raise InputError(f"a power of `{name}` follows its arguments", start, f"write {name}(n)^2")
        self.pending.pop()
        self.pending += reversed([*self.take_script(), *script])
        self.subscript(name, start)

    def take_script(self) -> list[Lexeme]:
        """Remove the next lexeme or bracketed group, brackets and all."""
        if not self.pending or self.pending[-1].step < 1:
            return [self.pending.pop()] if self.pending else []
        opener = self.pending[-1]
        return [opener, *self.take_group(), *inserted(opener.start, "}" if opener.text == "{" else ")")]

    def take_group(self) -> list[Lexeme]:
        """Remove the next bracketed group, and return what is inside it."""
        group, depth = [], 0
        while True:
            group.append(self.pending.pop())
            depth += group[-1].step
            if depth == 0:
                return group[1:-1]

    def subscript(self, name: str, start: int) -> None:
        """F_n, F_{n+1}, and F_n^{(r)} for a generation."""
        if self.peek() in ("{", "("):
            inside = self.take_group()
        elif self.peek().isalnum():
            inside = [self.pending.pop()]
            self.check_end_of_index(name, inside[0], start)
        else:
            raise InputError(f"`{name}_` needs an index", start, f"write {name}(...)")
        generation = next((hyper for hyper, base in GENERATIONS.items() if base == name.removeprefix(BUILTIN)), None)
        if generation and self.peek() == "^":
            if (self.peek(2), self.peek(3)) == ("{", "("):
                self.pending.pop()
                name, inside = generation, [*inside, Lexeme("SYMBOL", ",", start), *self.take_group()]
            elif self.peek(2) == "(":
                hint = f"write {generation}(n,r) for a generation or {name}(n)^r for a power"
                raise InputError(f"`{name}_n^(r)` is ambiguous", start, hint)
        self.call(name, inside, start)

    def check_end_of_index(self, name: str, index: Lexeme, start: int) -> None:
        """Where no index has braces, F_n+1 may well stand for F(n+1)."""
        if (
            self.braces_indices
            or not index.text.isalpha()
            or self.peek() not in ("+", "-")
            or not self.peek(2).isdigit()
        ):
            return
        sign, number = self.pending[-1], self.pending[-2]
        if sign.end == number.start:
            offset = sign.text + number.text
            hint = f"write {name}({index.text}{offset}) or {name}({index.text}) {sign.text} {number.text}"
            raise InputError("the end of this index is ambiguous", start, hint)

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
        letters = len(word) <= 3 and word.isalpha() and word.islower() and word not in complaints.INEXACT
        known = [letter in self.variables for letter in word]
        indices = len(word) == 2 and set(word) <= _INDEX_LETTERS
        if letters and (all(known) if self.peek() == "(" else any(known) or indices):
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
        if word in complaints.INEXACT:
            raise InputError(f"`{word}` is not among the exact numbers and functions", start)
        if word in ("Phi", "Psi"):
            raise InputError(f"`{word}` is ambiguous", start, "write phi for (1+sqrt(5))/2 and psi for (1-sqrt(5))/2")
        if foreign := re.search(r"[^\0-\x7fΑ-ω]", word):  # most often a symbol from another code page
            hint = "variables are Latin or Greek letters; if this was a symbol, save the file as UTF-8"
            raise InputError(f"unexpected letter {foreign.group()!r}", start, hint)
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
        if self.function_named(word[0]) and len(word) <= 3:
            hint = f"did you mean {word[0]}({word[1:]})?"
        elif word[1] == "_":
            hint = f"define the sequence with `def {word[0]}(n) := ...`"
        else:
            hint = self.suggestion(word) or f"write products with `*`, or declare a variable with `for {word} in N`"
        raise InputError(f"unknown name `{word}`", start, hint)

    def suggestion(self, word: str) -> str | None:
        return complaints.suggestion(word, (*self.functions, *self.nullary))
