"""The tokens of a formula without their typography: one spelling for each thing, and groups nested."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache

from hfcheck.documents.tex import PARAGRAPH, Token, spell, tokenize
from hfcheck.errors import InputError

MAX_DEPTH = 60  # of groups and brackets in one formula

GROUP = "{}"
DOTS = "\\dots"
GAP = "\\quad"
SPACE = "\\ "
ROW = "\\\\"
FUNCTIONS = {"gcd", "lcm", "det", "min", "max", "floor", "ceil", "round", "abs", "trace"}


def _commands(names: str) -> list[str]:
    return ["\\" + name for name in names.split()]


_GREEK = _commands(
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi rho varrho sigma tau "
    "upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Phi varPhi Psi Omega ell"
)
_SPELLINGS = {
    **dict.fromkeys(_commands("dfrac tfrac cfrac nicefrac sfrac"), "\\frac"),
    **dict.fromkeys(_commands("dbinom tbinom"), "\\binom"),
    **dict.fromkeys([*_commands("ldots cdots dotsb dotsc dotsm dotso hdots textellipsis"), "…", "⋯"], DOTS),
    **dict.fromkeys([*_commands("leq leqslant leqq"), "≤"], "\\le"),
    **dict.fromkeys([*_commands("geq geqslant geqq"), "≥"], "\\ge"),
    **dict.fromkeys([*_commands("times ast centerdot cdotp"), "*", "·", "×"], "\\cdot"),
    **dict.fromkeys(_commands("coloneqq coloneq defeq triangleq"), ":="),
    **dict.fromkeys(_commands("qquad hfill hspace hskip"), GAP),
    **dict.fromkeys([*_commands("; : enspace space"), "~"], SPACE),
    **dict.fromkeys(_commands("cr newline tabularnewline"), ROW),
    **dict.fromkeys(_commands("vert divides"), "|"),
    **dict.fromkeys("−–", "-"),
    **{"\\neq": "\\ne", "\\lt": "<", "\\gt": ">", "\\div": "/", "\\colon": ":", "\\cong": "\\equiv"},
    **{"\\lbrace": "\\{", "\\rbrace": "\\}", "\\lbrack": "[", "\\rbrack": "]", "\\lparen": "(", "\\rparen": ")"},
    **{"\\N": "\\mathbb{N}", "\\Z": "\\mathbb{Z}", "\\NN": "\\mathbb{N}", "\\ZZ": "\\mathbb{Z}", "\\infin": "\\infty"},
}
_SILENT = {
    PARAGRAPH,
    *_commands(", ! > / displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits nonumber notag hline"),
    *_commands("rm bf it sf tt small large Large footnotesize scriptsize tiny normalsize strut mathstrut relax qed"),
    *_commands("qedhere allowbreak displaybreak thinspace protect middle square blacksquare Box checkmark centering"),
    *_commands("toprule midrule bottomrule smallskip medskip bigskip noindent xspace boldmath"),
    *_commands("IEEEyesnumber IEEEnonumber"),
}
_SIZES = re.compile(r"\\(m?left|m?right|[Bb]igg?[lrm]?)")
# How many arguments each loses. What follows stays: the text of a colour, the relation under \overset.
_DROPPED = {
    **dict.fromkeys(_commands("label slabel tag phantom hphantom vphantom hspace vspace color textcolor cline"), 1),
    **dict.fromkeys(_commands("overset underset stackrel index footnote noalign eqno"), 1),
    **dict.fromkeys(_commands("multicolumn rule setlength"), 2),
}
_UNWRAPPED = {
    *_commands("boxed ensuremath underbrace overbrace cancel bcancel xcancel smash lefteqn mathrel mathbin mathop"),
    *_commands("mathclap mathrlap mathllap shoveleft shoveright Aboxed textcolor overset underset stackrel"),
    *_commands("multicolumn underline"),
}
_TEXTS = set(_commands("text textrm textit textbf textsf texttt textnormal textup mbox hbox emph eqref ref cite"))
_PLAIN_TEX = {"\\pmatrix": "pmatrix", "\\matrix": "matrix", "\\cases": "cases", "\\eqalign": "aligned"}
_PLAIN_TEX |= {"\\eqalignno": "aligned", "\\displaylines": "gathered"}
_UPRIGHT = set(_commands("mathrm operatorname mathit mathsf mathtt"))
_BOLD = set(_commands("mathbf boldsymbol bm pmb"))
_ACCENTS = set(_commands("bar overline hat widehat tilde widetilde vec mathcal mathbb mathfrak mathscr Bbb"))
_NAMES = {**{name: f"\\{name}" for name in FUNCTIONS}, "tr": "\\trace", "mod": "\\mod", "modulo": "\\mod"}
_WORDS = {"for", "and", "if", "odd", "all", "is", "or", "the"}
_TRANSCENDENTAL = {"sin", "cos", "tan", "log", "exp", "ln", "lim"}
_LAID_OUT = re.compile(r"array|alignat|alignedat|tabular|subarray|IEEEeqnarray")
_SYMBOL = re.compile(r"[A-Za-z]|\\(mathrm|bar|overline|(wide)?(hat|tilde)|vec|math(cal|bb|frak|scr))\{.*")


def is_symbol(text: str) -> bool:
    """Whether a token can name a variable or a sequence."""
    return text in _GREEK or bool(_SYMBOL.fullmatch(text))


def words_of(token: Token) -> str | None:
    return token.text[6:-1] if token.text.startswith("\\text{") else None


def clean(tokens: Iterable[Token]) -> list[Token]:
    return _clean(_nest(tokens))


def _nest(tokens: Iterable[Token]) -> list[Token]:
    stack: list[tuple[Token, list[Token]]] = [(Token(""), [])]
    for token in tokens:
        if token.text == "{" or token.environment:
            stack.append((token, []))
            if len(stack) > MAX_DEPTH:
                raise InputError(f"over the nesting limit of {MAX_DEPTH} groups")
        elif token.text == "}" or token.text.startswith("\\end{"):
            opener, inner = stack.pop()
            if opener.text != ("{" if token.text == "}" else token.text.replace("end", "begin", 1)):
                raise InputError(f"`{token.text}` closes nothing")
            stack[-1][1].append(opener.renamed(opener.text if opener.environment else GROUP, inner))
        else:
            stack[-1][1].append(token)
    if len(stack) > 1:
        raise InputError(f"`{stack[-1][0].text}` is never closed")
    return stack[0][1]


def _clean(tokens: Iterable[Token]) -> list[Token]:
    pending, out = list(tokens)[::-1], list[Token]()
    while pending:
        for token in _cleaned(pending.pop(), pending):
            _append(out, token)
    return out


def _cleaned(token: Token, pending: list[Token]) -> Iterator[Token]:
    """What one token becomes. It may take its arguments from `pending`, or put tokens back there."""
    text = token.text
    if text in _DROPPED:
        _skip_options(pending)
        for _ in range(_DROPPED[text]):
            _argument(pending)
        while text == "\\eqno" and pending:
            pending.pop()
    if text in _UNWRAPPED:
        inner = _argument(pending)
        if text.endswith("brace") and pending and pending[-1].text in "_^":
            del pending[-2:]
        pending += [*inner[:0:-1], *(first._replace(spaced=token.spaced) for first in inner[:1])]
    elif text in ("\\intertext", "\\shortintertext"):
        words = re.sub(r"\$[^$]*\$|\\\w+|[{}~]", " ", spell(_argument(pending)))
        yield from (token.renamed(ROW), token.renamed(f"\\text{{{' '.join(words.split())}}}"), token.renamed(ROW))
    elif text in _PLAIN_TEX:
        pending.append(token.renamed(f"\\begin{{{_PLAIN_TEX[text]}}}", _argument(pending)))
    elif text in _TEXTS:
        yield from _text(token, _argument(pending), pending)
    elif text in _UPRIGHT or text in _BOLD or text in _ACCENTS:
        yield from _decorated(token, _argument(pending), pending)
    elif _SIZES.fullmatch(text):
        if pending and pending[-1].text == ".":
            pending.pop()
        elif pending and pending[-1].text in ("|", "\\vert") and text.endswith(("left", "right")):
            yield pending.pop().renamed("\\lvert" if text.endswith("left") else "\\rvert")
    elif text in _SPELLINGS:
        yield token.renamed(_SPELLINGS[text])
    elif text == ROW:
        _skip_options(pending)
        yield token
    elif text == GROUP or token.environment:
        yield from _group(token, pending)
    elif token.is_letters and text.isascii():
        yield from _letters(token, pending)
    elif not text.isascii():
        yield from _unicode(token, pending)
    elif text not in _SILENT and text not in _DROPPED:
        yield token


def _append(out: list[Token], token: Token) -> None:
    """Add a token, merged with those before it where they spell one thing."""
    last = out[-1].text if out else ""
    merged = _PAIRS.get((last, token.text))
    if merged:
        out[-1] = out[-1].renamed(merged)
    elif token.text in (".", "\\cdot") and [part.text for part in out[-2:]] == [token.text] * 2:
        out[-2:] = [out[-2].renamed(DOTS)]
    else:
        out.append(token)


_PAIRS = {
    **{(":", "="): ":=", ("<", "="): "\\le", (">", "="): "\\ge", ("=", "="): "=", ("=", ">"): "\\implies"},
    **{("\\not", "="): "\\ne", ("\\not", "\\equiv"): "\\not\\equiv", ("\\not", "|"): "\\nmid"},
    **{("\\not", "\\mid"): "\\nmid", (DOTS, "."): DOTS, (DOTS, DOTS): DOTS},
    **dict.fromkeys([(SPACE, SPACE), (GAP, SPACE), (SPACE, GAP), (GAP, GAP)], GAP),
}


def _argument(pending: list[Token]) -> list[Token]:
    if not pending:
        return []
    token = pending.pop()
    if token.is_letters and len(token.text) > 1:
        pending.append(Token(token.text[1:], token.file, token.line))
        return [token.renamed(token.text[0])]
    return list(token.inner) if token.text == GROUP else [token]


def _skip_options(pending: list[Token]) -> None:
    """Drop a star, and a bracket such as [4pt] that holds no mathematics."""
    if pending and pending[-1].text == "*":
        pending.pop()
    ahead = "".join(token.text for token in pending[:-12:-1])
    option = re.match(r"\[(?:[-+\d.]*(?:pt|ex|em|mm|cm|in|\\\w+skip\w*|\\jot)|[tbc]|rgb|RGB|HTML)\]", ahead)
    while option and pending.pop().text != "]":
        pass


def _group(token: Token, pending: list[Token]) -> Iterator[Token]:
    inner = list(token.inner)[::-1]
    if _LAID_OUT.match(token.environment or ""):
        _skip_options(inner)
        _argument(inner)
    if token.text == GROUP and len(inner) > 1 and inner[-1].text in ("\\rm", "\\it", "\\cal"):
        font = "\\mathcal" if inner[-1].text == "\\cal" else "\\mathrm"
        yield from _decorated(token.renamed(font), inner[-2::-1], pending)
    elif (cleaned := _clean(inner[::-1])) or (token.text == GROUP and pending and pending[-1].text == "_"):
        yield token.renamed(token.text, cleaned)


def _text(token: Token, inner: list[Token], pending: list[Token]) -> Iterator[Token]:
    """Words, which may hold mathematics of their own."""
    if token.text in ("\\eqref", "\\ref", "\\cite"):
        yield token.renamed("\\text{(ref)}")
        return
    dollar = next((index for index, part in enumerate(inner) if part.text in ("$", "\\(")), None)
    if dollar is not None:
        end = next((i for i in range(dollar + 1, len(inner)) if inner[i].text in ("$", "\\)")), len(inner))
        rest = [token, token.renamed(GROUP, inner[end + 1 :])]
        pending += reversed([*inner[dollar + 1 : end], *rest])
        inner = inner[:dollar] or [token.renamed(",")]
    words = " ".join(re.sub(r"\\[A-Za-z]+|\\.|[{}~$]", " ", spell(inner)).split())
    is_applied = bool(pending) and pending[-1].text in ("(", "_", "\\left") and not (inner and inner[-1].spaced)
    if words.lower() in _NAMES:
        yield token.renamed(_NAMES[words.lower()])
    elif re.fullmatch(r"\( ?mod(ulo)?( \w+ ?\))?", words):
        pending += reversed([token.renamed(part.text) for part in tokenize(words)])
    elif is_applied and words.isalpha() and words.isascii() and words not in _WORDS and dollar is None:
        yield token.renamed(words if len(words) == 1 else f"\\mathrm{{{words}}}")
    elif words in (",", ".", ";"):
        yield token.renamed(words)
    else:
        yield token.renamed(f"\\text{{{words}}}" if words else GAP)


def _decorated(token: Token, inner: list[Token], pending: list[Token]) -> Iterator[Token]:
    if token.text in _UPRIGHT and len(spell(inner)) > 1 and not any(part.text in "_^+-" for part in inner):
        yield from _text(token, inner, pending)
    elif token.text in _UPRIGHT or token.text in _BOLD:
        is_set = spell(inner) in ("N", "Z") and token.text in _BOLD
        pending += [token.renamed(f"\\mathbb{{{spell(inner)}}}")] if is_set else inner[::-1]
    elif len(parts := _clean(inner)) == 1 and is_symbol(parts[0].text):
        yield token.renamed(f"{token.text.replace('Bbb', 'mathbb')}{{{parts[0].text}}}")
    else:
        yield from (token, token.renamed(GROUP, parts))


def _letters(token: Token, pending: list[Token]) -> Iterator[Token]:
    """A run of letters is a product unless it spells a name or a word."""
    text, following = token.text, pending[-1].text if pending else ""
    if text.lower() in _NAMES and (len(text) > 2 or following == "("):
        yield token.renamed(_NAMES[text.lower()])
    elif text in _TRANSCENDENTAL:
        yield token.renamed(f"\\{text}")
    elif following in ("(", "_", "[", "\\left") and re.fullmatch(r"[A-Za-z][a-z]{3,}|[A-Z][a-z]{2}|fib", text):
        yield token.renamed(f"\\mathrm{{{text}}}")
    elif text in _WORDS or re.fullmatch(r"[A-Za-z][a-z]{3,}|[LR]HS", text):
        yield token.renamed(f"\\text{{{text}}}")
    else:
        yield token.renamed(text[0])
        yield from (Token(letter, token.file, token.line) for letter in text[1:])


def _unicode(token: Token, pending: list[Token]) -> Iterator[Token]:
    """A pasted character as the LaTeX for it. One that has none is a word."""
    kind = unicodedata.decomposition(token.text[0]).partition(" ")[0]
    run = token.text
    while kind in _SCRIPTS and pending and unicodedata.decomposition(pending[-1].text[0]).startswith(kind):
        run += pending.pop().text
    plain = unicodedata.normalize("NFKC", run)
    source = f"{_SCRIPTS[kind]}{{{plain}}}" if kind in _SCRIPTS else _latex_for(token.text) or plain
    if source != token.text:
        pending += reversed(_nest(token.renamed(part.text) for part in tokenize(source)))
    elif unicodedata.category(token.text[-1]) != "Cf":
        yield token.renamed(f"\\text{{{token.text}}}") if token.is_letters or token.text in "。、" else token


_SCRIPTS = {"<super>": "^", "<sub>": "_"}


@cache
def _latex_for(character: str) -> str | None:
    from pylatexenc.latexencode import get_builtin_uni2latex_dict

    source: str = get_builtin_uni2latex_dict().get(ord(character[-1]), "")
    return source.replace("\\sqrt{}", "\\sqrt") if source.startswith("\\ensuremath") else None
