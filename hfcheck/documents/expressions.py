"""One side of a formula as a term, before anything is known of what its letters mean.

A letter alone is a `Var` named by its LaTeX. A letter with indices is a `Call` whose name is its LaTeX with `#`
for each of them, such as `F_{#}^{(#)}`. `meanings.resolve` replaces both.
"""

import re
from collections.abc import Collection, Sequence
from typing import Literal

from hfcheck.documents import sum_ranges
from hfcheck.documents.chains import OPENERS
from hfcheck.documents.cursor import ENDS, Cursor, comma_separated
from hfcheck.documents.sum_ranges import UNBOUNDED
from hfcheck.documents.symbols import DOTS, FUNCTIONS, GAP, GROUP, ROW, SPACE, is_symbol
from hfcheck.documents.tex import Token, leaves, spell, split
from hfcheck.errors import InputError
from hfcheck.language.terms import Add, Big, Call, Div, Entry, Limit, Matrix, Mul, Neg, Num, Pow, Term, Var
from hfcheck.language.traverse import free_variables, walk

# Parts that `meanings.resolve` still has to settle.
ELLIPSIS = Call("<dots>", ())
BRACKETS = "<brackets>"  # which may group or round
PAIR = "<pair>"  # which may be a greatest common divisor

_FENCED = {"\\lfloor": "floor", "\\lceil": "ceil", "\\lvert": "abs", "|": "abs"}
_ORNAMENTS = {"'": "'", "^\\prime": "'", "^\\cdot": "^*", "_+": "_+", "_-": "_-"}  # part of a symbol's name
_DOTTED = {DOTS, "\\vdots", "\\ddots", "\\iddots", "\\hdotsfor"}


def plain_letters(tokens: Sequence[Token]) -> set[str]:
    """The letters that stand somewhere without arguments, so that a bracket after one of them is a product."""
    found = set()
    for group in (tokens, *(token.inner for token in leaves(tokens) if token.inner)):
        texts = [token.text for token in group] + [""] * 3
        for index, text in enumerate(texts[:-3]):
            is_raised = texts[index + 1] == "^" and (texts[index + 3] == "_" or text in "FLfg")  # F^2(n), F^2_n
            if texts[index + (3 if is_raised else 1)] not in ("(", "_", "["):
                found.add(text)
    return set(filter(is_symbol, found))


class Parser(Cursor):
    """`plain` are the letters that take no arguments in this formula."""

    def __init__(self, plain: Collection[str], stacks_are_binomials: bool = False) -> None:
        super().__init__()
        self.plain = plain
        self.stacks_are_binomials = stacks_are_binomials

    def parse(self, tokens: Sequence[Token]) -> Term:
        for index, token in enumerate(tokens):
            if token.text in ("\\over", "\\choose"):
                top, bottom = self._inner(tokens[:index]), self._inner(tokens[index + 1 :])
                return Div(top, bottom) if token.text == "\\over" else Call("binomial", (top, bottom))
        outer, self._pending = self._pending, [token for token in tokens[::-1] if token.text not in (SPACE, GAP)]
        try:
            term = self._remainder()
            if self._pending:
                raise self._complaint()
            return term
        finally:
            self._pending = outer

    def _inner(self, tokens: Sequence[Token]) -> Term:
        self._descend()
        term = self.parse(tokens)
        self._depth -= 1
        return term

    def _remainder(self) -> Term:
        term = self._sum()
        if self._accept("\\bmod", "\\mod", "\\pmod"):
            self.doubts.append("the reach of `mod` is not clear")
            return Call("mod", (term, self._product()))
        return term

    def _sum(self) -> Term:
        terms: list[Term] = []
        while not terms or self._peek() in ("+", "-") or (terms[-1] == ELLIPSIS and self._peek() not in ENDS):
            is_negative = False
            while sign := self._accept("+", "-"):
                is_negative ^= sign == "-"
            if self._peek() == DOTS and (self._peek(2) in ENDS or terms):
                self._pending.pop()
                terms.append(ELLIPSIS)
            else:
                terms.append(Neg(self._product()) if is_negative else self._product())
        for index, term in enumerate(terms[:-1]):
            if isinstance(term, Big) and any(term.var in free_variables(later) for later in terms[index + 1 :]):
                self.doubts.append(f"`{term.var}` stands outside the sum over it")
        return terms[0] if len(terms) == 1 else Add(tuple(terms))

    def _product(self) -> Term:
        factors, depth = [self._factor()], self._depth
        while self._peek() not in ENDS or (self._peek() == "|" and self._opens_bars()):
            if self._accept("/"):
                self._descend()
                factors = [Div(_times(factors), self._divisor(factors))]
            elif self._accept("\\cdot", "."):
                factors.append(Neg(self._factor()) if self._accept("-") else self._factor())
            else:
                self._check_unwritten_product(factors[-1])
                factors.append(self._factor())
        self._depth = depth
        return _times(factors)

    def _opens_bars(self) -> bool:
        return sum(token.text == "|" for token in self._pending[-200:]) % 2 == 0

    def _check_unwritten_product(self, last: Term) -> None:
        if self._peek().isdigit() and last != ELLIPSIS:
            if not isinstance(last, Pow | Div | Add | Call | Neg) and self._peek(2) != "^":
                raise InputError("an operator is missing before a number")
            if not self._pending[-1].spaced and "^" not in (self._peek(2), self._peek(3)):
                self.doubts.append("an index or exponent of several digits may lack its braces")
        elif isinstance(last, Num) and self._peek() == "\\frac":
            self.doubts.append("it may hold a mixed number")

    def _divisor(self, dividend: list[Term]) -> Term:
        factors = [self._factor()]
        is_coefficient = isinstance(factors[0], Num) and isinstance(dividend[-1], Num) and self._peek() != "\\sqrt"
        while self._peek() not in (*ENDS, "\\cdot", "/", DOTS):
            self.doubts.append("the reach of `/` is not clear")
            if is_coefficient:
                break
            factors.append(self._factor())
        return _times(factors)

    def _factor(self) -> Term:
        self._descend()
        term, depth = self._atom(), self._depth
        while mark := self._accept("^", "!", "_"):
            self._descend()
            if mark == "!":
                if self._peek() == "!":
                    raise InputError("cannot read `!!`")
                term = Call("factorial", (term,))
            elif mark == "_":
                indices = self._list(self._script())
                if len(indices) != 2:
                    raise InputError("unknown notation: a subscript after a bracket")
                term = Entry(term, *indices)
            else:
                term = self._raised(term, self._script())
        self._depth = depth - 1
        return term

    def _raised(self, base: Term, script: Sequence[Token]) -> Term:
        if spell(script) in ("T", "\\top", "\\intercal") or (spell(script) == "t" and isinstance(base, Matrix)):
            return Call("transpose", (base,))
        if _is_bracketed(script):
            self.doubts.append("an exponent in brackets may not be a power")
        return Pow(base, self._inner(script))

    def _list(self, tokens: Sequence[Token]) -> list[Term]:
        return [self._inner(part) for part in comma_separated(tokens)]

    def _atom(self) -> Term:
        text = self._peek()
        if text.isdigit() and text.isascii():
            return self._number()
        if text in OPENERS or text == "|":
            return self._bracket(text, self._enclosed())
        if text == GROUP and self._peek(2) == "_" and len(self._pending[-1].inner) == 1:
            self._pending[-1] = self._pending[-1].inner[0]
            return self._factor()
        if is_symbol(text):
            return self._symbol()
        if text in ("\\sum", "\\Sigma", "\\prod", "\\lim"):
            self._pending.pop()
            return self._limit() if text == "\\lim" else self._big("prod" if text == "\\prod" else "sum")
        if self._accept(DOTS):
            return ELLIPSIS
        if self._accept("\\frac"):
            return Div(self._inner(self._script()), self._inner(self._script()))
        if self._accept("\\binom"):
            return Call("binomial", (self._inner(self._script()), self._inner(self._script())))
        if self._peek(2) != "[" and self._accept("\\sqrt"):
            return Call("sqrt", (self._inner(self._enclosed() if self._peek() == "(" else self._script()),))
        if text[1:] in FUNCTIONS:
            return self._function(self._pending.pop().text[1:])
        if text == GROUP:
            return self._inner(self._pending.pop().inner)
        if text.startswith("\\begin{"):
            return self._matrix(self._pending.pop())
        raise self._complaint()

    def _bracket(self, opener: str, inside: list[Token]) -> Term:
        if len(inside) == 1 and inside[0].environment:
            matrix = self._matrix(inside[0], opener)
            return Call("det", (matrix,)) if _FENCED.get(opener) == "abs" else matrix
        terms = self._list(inside)
        if len(terms) == 2 and opener == "(":
            return Call(PAIR, tuple(terms))
        if len(terms) > 1:
            raise InputError("it holds a tuple or a set")
        if opener in _FENCED:
            return Call(_FENCED[opener], (terms[0],))
        if opener != "(" and not (isinstance(terms[0], Add) and not any(isinstance(t, Div) for t in terms[0].terms)):
            self.doubts.append("its brackets may do more than group")
            return Call(BRACKETS, (terms[0],)) if opener == "[" else terms[0]
        if isinstance(terms[0], Div) and isinstance(terms[0].denominator, Num | Var) and self._peek() != "^":
            is_symbolic = isinstance(terms[0].numerator, Num | Var | Neg) and free_variables(terms[0])
            self.doubts += ["a fraction in brackets may be a Legendre symbol"] if is_symbolic else []
        return terms[0]

    def _function(self, name: str) -> Term:
        is_bracketed = self._peek() in ("(", "\\{") and not self._peek(2).startswith("\\begin")
        args = self._list(self._enclosed()) if is_bracketed else [self._factor()]
        if (len(args) > 1) != (name in ("gcd", "lcm", "min", "max")):
            raise InputError(f"cannot read the arguments of `{name}`")
        return Call(name, tuple(args))

    def _matrix(self, token: Token, opener: str = "") -> Term:
        kind = (token.environment or "").rstrip("*").replace("small", "")
        if not (re.fullmatch(r"[pbv]matrix", kind) or (kind in ("array", "matrix") and opener not in ("", "\\{"))):
            raise InputError(f"cannot read the `{kind}` environment here")
        if any(part.text in _DOTTED for part in token.inner):
            raise InputError("it has a matrix with dots")
        rows = [split(row, "&") for row in split(token.inner, ROW) if row]
        if len({len(row) for row in rows}) != 1 or not all(cell for row in rows for cell in row):
            raise InputError("it has a matrix with empty entries")
        matrix = Matrix(tuple(tuple(map(self._inner, row)) for row in rows))
        if self.stacks_are_binomials and [*map(len, rows)] == [1, 1] and not any(t.text == "_" for t in token.inner):
            if opener != "(" and kind != "pmatrix":
                raise InputError("unknown notation: two terms stacked in brackets")
            self.doubts.append("a column of two entries may be a binomial or a vector")
            return Call("binomial", (matrix.rows[0][0], matrix.rows[1][0]))
        return Call("det", (matrix,)) if kind == "vmatrix" else matrix

    def _symbol(self) -> Term:
        letter = name = self._pending.pop().text
        lower: list[Term] = []
        upper: Sequence[Token] = ()
        while mark := self._accept("'", *(() if lower else "_"), *(() if upper else "^")):
            script = () if mark == "'" else [self._pending.pop()] if self._peek() in ("+", "-") else self._script()
            if ornament := _ORNAMENTS.get(mark + spell(script)):
                name += ornament
            elif mark == "_":
                lower = self._list(script)
            else:
                upper = script
        args = list(lower)
        name += "_{" + ",".join("#" * len(lower)) + "}" if lower else ""
        is_applied = self._is_applied(letter, bool(lower))
        if _is_bracketed(upper) and (lower or is_applied):
            name, args, upper = name + "^{(#)}", [*args, self._inner(upper)], ()
        if is_applied:
            opener = self._peek()
            arguments = self._list(self._enclosed())
            name, args = name + opener + ",".join("#" * len(arguments)) + OPENERS[opener], args + arguments
            if spell(upper) == "-1":
                raise InputError("it has an inverse function")
        term = Call(name, tuple(args)) if args else Var(name)
        return self._raised(term, upper) if upper else term

    def _is_applied(self, letter: str, has_index: bool) -> bool:
        """Whether the bracket that comes next holds arguments, and not a factor."""
        if self._peek() != "(" and (self._peek() != "[" or has_index or letter in self.plain):
            return False
        saved = self._pending[-60:]
        inside = "".join(token.text for token in saved[-2::-1]).partition(")")
        is_simple = is_symbol(inside[0]) or bool(re.fullmatch(r"-?\d+(/\d+)?|[^(]*,[^(]*", inside[0]))
        if has_index:
            is_short = bool(re.fullmatch(r"[\w+/-]{1,6}", inside[0])) and "_" not in inside[0]
            # F_n(x)^2 is the square of a polynomial, but F_n(-1)^n is a product.
            is_argument = is_symbol(inside[0]) or "," in inside[0]
            return (is_simple or is_short) and not inside[2].startswith(("!", "_", *(() if is_argument else "^")))
        is_greek = letter[0] == "\\" and not letter.startswith("\\math") and re.search(r"[\\_]|^1", inside[0])
        return letter not in self.plain and (is_simple or not (is_greek or letter in "ijkmnxy"))

    def _limit(self) -> Term:
        lower, _ = self._scripts()
        if not re.fullmatch(r"[a-z]\\(to|rightarrow|longrightarrow)\+?\\infty", "".join(t.text for t in lower)):
            raise InputError("it is not the limit of a sequence")
        return Limit(self._product(), lower[0].text)

    def _big(self, op: Literal["sum", "prod"]) -> Term:
        reach = sum_ranges.read(*self._scripts(), self._bound)
        self.doubts += reach.doubts
        body = Neg(self._product()) if self._accept("-") else self._product()
        names = {var for var, _, _ in reach.indices}
        if op == "prod" and isinstance(body, Mul) and names.isdisjoint(free_variables(body.factors[-1])):
            self.doubts.append("the reach of its product is not clear")
        if any(isinstance(part, Big) and part.var in names for part in walk(body)):
            self.doubts.append("the reach of its sum is not clear")
        return reach.around(op, body)

    def _bound(self, tokens: Sequence[Token]) -> Term:
        if spell(tokens).lstrip("+- ") == "\\infty":
            return UNBOUNDED
        match term := self._inner(tokens):
            case Call(name, args) if name == BRACKETS:
                return Call("floor", args)
            case Div():
                self.doubts.append("a limit of its sum is a fraction")
                return Call("floor", (term,))
        return term


def _is_bracketed(tokens: Sequence[Token]) -> bool:
    texts = [token.text for token in tokens]
    return texts[:1] == ["("] and texts[-1] == ")" and ")" not in texts[:-1]


def _times(factors: list[Term]) -> Term:
    return factors[0] if len(factors) == 1 else Mul(tuple(factors))
