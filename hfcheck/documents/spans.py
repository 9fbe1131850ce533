"""Where the mathematics of a document begins and ends."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from hfcheck.documents.chains import RELATIONS
from hfcheck.documents.symbols import ROW
from hfcheck.documents.tex import HINT, PARAGRAPH, Token

MAX_FORMULA_TOKENS = 200_000

_DISPLAYS = re.compile(
    r"(equation|displaymath|math|(sub|IEEE)?eqnarray|(fl|x|xx)?align(at)?|gather|multline|dmath|empheq"
    r"|aligned|split|array|[pbv]matrix|cases)\*?"
)
_TABLES = re.compile(r"(tabular[xy]?|longtable|tblr)\*?")
_CLOSERS = {"\\(": "\\)", "\\[": "\\]"}
# Their arguments are not text that a reader sees.
_REFERENCES = re.compile(
    r"\\(label|index|(auto|eq|page|c|C)?ref|cite[a-z]*|includegraphics|[vh]space|bibliography(style)?|documentclass"
    r"|newtheorem|setlength|setcounter|usetikzlibrary|color|textcolor)"
)
_OPEN_ENDS = {"+", "-", "\\cdot", "\\times", "\\leq", "\\geq", *RELATIONS}


@dataclass(eq=False)
class Span:
    """One formula, inline or displayed."""

    place: Token
    is_display: bool
    tokens: list[Token] = field(default_factory=list)
    hints: list[Token] = field(default_factory=list)
    problem: str | None = None
    unsure: str | None = None


class _Stream:
    def __init__(self, tokens: Iterable[Token]) -> None:
        self.tokens = iter(tokens)
        self.back: list[Token] = []

    def next(self) -> Token | None:
        return self.back.pop() if self.back else next(self.tokens, None)

    def accept(self, text: str, adjacent: bool = False) -> bool:
        token = self.next()
        if token and (token.text != text or (adjacent and token.spaced)):
            self.back.append(token)
            return False
        return token is not None

    def skip_arguments(self, count: int = 1) -> None:
        self.accept("*")
        for opener, closer in [("[", "]"), *[("{", "}")] * count]:
            depth = int(self.accept(opener))
            while depth and (token := self.next()) and token.text != PARAGRAPH:
                depth += (token.text == opener) - (token.text == closer)


def separate(tokens: Iterable[Token]) -> Iterator[Token | Span]:
    """Prose as tokens and formulas as spans. Formulas that run on into each other become one."""
    held: Span | None = None
    between: list[Token] = []
    for item in _items(_Stream(tokens)):
        if held and isinstance(item, Token) and item.text in (PARAGRAPH, ROW, "\\noindent") and len(between) < 9:
            between.append(item)
            continue
        if held and isinstance(item, Span) and _runs_on(held, item):
            held.tokens += [item.place.renamed(ROW), *item.tokens]
            held.hints += item.hints
        else:
            if held:
                yield held
                yield from between
            held = item if isinstance(item, Span) else None
            yield from [] if held else [item]
        between = []
    yield from [held] if held else []


def _runs_on(first: Span, second: Span) -> bool:
    last = [token.text for token in first.tokens[-3:] if token.text not in ("&", ROW)][-1:]
    following = [token.text for token in second.tokens[:4] if token.text not in ("&", "\\displaystyle", "\\quad")][:1]
    is_tail = first.is_display and second.is_display and RELATIONS.isdisjoint(token.text for token in second.tokens)
    is_open = bool(_OPEN_ENDS.intersection(last + following)) and (following != ["-"] or last == ["="] or is_tail)
    return is_open and not first.problem and not second.problem


def _items(stream: _Stream) -> Iterator[Token | Span]:
    while token := stream.next():
        name = token.environment or ""
        if _REFERENCES.fullmatch(token.text):
            stream.skip_arguments()
        elif _TABLES.fullmatch(name):
            stream.skip_arguments(2 if name.endswith(("x", "y", "*")) else 1)
            yield _table(stream, token)
        elif span := _formula(stream, token):
            while not span.is_display and _continues_in_prose(stream, span):
                span.unsure = "it is written partly outside mathematics"
            yield span
        else:
            yield token


def _formula(stream: _Stream, opener: Token) -> Span | None:
    """The formula that a token opens, if it opens one."""
    name = opener.environment or ""
    if opener.text == "$":
        is_display = stream.accept("$", adjacent=True)
        span = _until(stream, Span(opener, is_display), "$")
        if is_display:
            stream.accept("$", adjacent=True)
    elif opener.text in _CLOSERS:
        span = _until(stream, Span(opener, opener.text == "\\["), _CLOSERS[opener.text])
    elif opener.text == "\\ensuremath" and stream.accept("{"):
        span = _until(stream, Span(opener, False), "}")
    elif _DISPLAYS.fullmatch(name):
        if name == "empheq":
            stream.skip_arguments()
        span = _until(stream, Span(opener, name != "math"), closer := f"\\end{{{name}}}")
        if not re.match("equation|displaymath|math|dmath|empheq", name):
            span.tokens = [opener, *span.tokens, opener.renamed(closer)]
    else:
        return None
    return span


def _until(stream: _Stream, span: Span, closer: str) -> Span:
    """Fill a span. An inline one ends with its paragraph at the latest, so a stray sign costs no more than that."""
    depth = 0
    while token := stream.next():
        if token.text == closer and (depth <= 0 or closer not in "$}"):
            return span
        if (token.text == PARAGRAPH and not span.is_display) or token.text in ("\\section", "\\item", "\\end{proof}"):
            stream.back.append(token)
            break
        depth += (token.text == "{") - (token.text == "}")
        if token.text.startswith(HINT):
            span.hints.append(token)
        elif len(span.tokens) < MAX_FORMULA_TOKENS:
            span.tokens.append(token)
        else:
            span.problem = f"over the formula length limit of {MAX_FORMULA_TOKENS:,} tokens"
    span.problem = "this formula is never closed"
    return span


def _continues_in_prose(stream: _Stream, span: Span) -> bool:
    """Take in the rest of `$F_1$ = $F_2$ = 1`."""
    if not stream.accept("="):
        return False
    span.tokens.append(span.place.renamed("="))
    while (token := stream.next()) and token.text in "0123456789+-/()*^":
        span.tokens.append(token)
    if token and token.text == "$" and span.tokens[-1].text in "=+-":
        _until(stream, span, "$")
    elif token:
        stream.back.append(token)
    return True


def _table(stream: _Stream, opener: Token) -> Span:
    """A text table as the array that it would be in mathematics."""
    span = Span(opener, True, unsure="it stands in a table")
    whole = _until(stream, Span(opener, True), f"\\end{{{opener.environment}}}")
    span.hints, span.problem = whole.hints, whole.problem
    inner, body = _Stream(whole.tokens), list[Token]()
    while token := inner.next():
        if formula := _formula(inner, token):
            body += formula.tokens
        elif token.text in ("\\textbf", "\\textit", "\\emph"):
            continue
        elif token.is_letters and len(token.text) > 1 and token.text not in ("pt", "ex", "em", "mm", "cm"):
            body += [token.renamed("\\text"), token.renamed("{"), token, token.renamed("}")]
        else:
            body.append(token)
    span.tokens = [opener.renamed("\\begin{array}"), opener.renamed("c"), *body, opener.renamed("\\end{array}")]
    return span
