"""A document's tokens with its own macros expanded and its `\\input` files in place. TeX is never run."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from hfcheck.documents.tex import HINT, PARAGRAPH, Token, spell, tokenize
from hfcheck.errors import HfcheckError, LimitError
from hfcheck.files import read_text

MAX_CHARACTERS = 5_000_000  # of a document with all that it inputs; a long book has 2 million
MAX_INPUTS = 2_000
MAX_USE_TOKENS = 50_000  # from one use of a macro, beyond which the macro is taken to recur without end
MAX_EXPANSION = 1_000_000  # tokens that all uses together may make, besides one for each character of the document

_ROOT = re.compile(r"% *! *TeX +root *= *(\S+)", re.IGNORECASE)
_DECLARATIONS = {"\\newcommand", "\\renewcommand", "\\providecommand", "\\DeclareRobustCommand"}
_DOCUMENT_COMMANDS = {"\\NewDocumentCommand", "\\DeclareDocumentCommand", "\\RenewDocumentCommand"}
_INPUTS = {"\\input", "\\include", "\\subfile"}
# Their meaning for the reader stays whatever a document does to their looks.
_FIXED = re.compile(
    r"\\(begin|end|par|item|label|ref|text|chapter|(sub)*section|left|right|p?mod|bmod|sqrt|[\\()\[\]])"
)
_PROGRAMMING = re.compile(r"\\(if(?!f$).*|csname|expandafter|futurelet|mathpalette|mathchoice|If.*|.*@.*)")
_MATHEMATICAL = re.compile(r"\$|\\\[|equation|align|array|matrix|cases|gather|displaymath|comment")


@dataclass(frozen=True)
class _Macro:
    body: tuple[Token, ...]
    arity: int = 0
    default: tuple[Token, ...] | None = None  # of an optional first argument
    is_primitive: bool = False  # a `\let` copy of a built-in command, which later definitions do not reach
    is_starred: bool = False  # takes a star or a size first, which only changes its looks


class Expander:
    """Iterate for the tokens. `\\begin{name}` and `\\end{name}` each come as one token."""

    def __init__(self, source: str, file: str = "", folder: Path | None = None) -> None:
        self.folder = folder
        self.warnings: list[str] = []
        self._macros: dict[str, _Macro] = {}
        self._files: list[tuple[Path | None, Iterator[Token]]] = []
        self._pending: list[Token] = []
        self._is_in_preamble = False
        self._characters = self._inputs = self._work = self._use_began = 0
        self._open(source, file, Path(file).resolve() if folder else None)
        self._root = _ROOT.search(source[:2000])
        self._handlers: dict[str, Callable[[Token], None]] = {
            **dict.fromkeys(_DECLARATIONS | _DOCUMENT_COMMANDS, self._new_command),
            **dict.fromkeys(("\\def", "\\gdef", "\\edef"), self._def),
            **dict.fromkeys(("\\newenvironment", "\\renewenvironment"), self._new_environment),
            **dict.fromkeys((*_INPUTS, "\\usepackage"), self._input),
            "\\let": self._let,
            "\\DeclareMathOperator": self._operator,
            "\\DeclarePairedDelimiter": self._delimiters,
            "\\iffalse": self._skip_branch,
        }

    def __iter__(self) -> Iterator[Token]:
        if self._root and not self._follow(self._root[1], Token("")):  # a chapter's macros are in its book's preamble
            self._is_in_preamble = True
            next((token for token in self._tokens() if token.text == "\\begin{document}"), None)
            self._pending, self._files, self._is_in_preamble = [], self._files[:1], False
        return self._tokens()

    def _tokens(self) -> Iterator[Token]:
        while token := self._next():
            if token.text in ("\\begin", "\\end"):
                token = token.renamed(f"{token.text}{{{spell(self._argument())}}}")
            if token.text == "\\end{document}" and len(self._files) == 1:
                return
            if token.text in self._macros:
                yield from self._expand(token, self._macros[token.text])
            elif token.text in self._handlers:
                self._handlers[token.text](token)
            else:
                yield token

    def _open(self, source: str, name: str, path: Path | None) -> None:
        self._characters += len(source)
        self._inputs += 1
        if self._characters > MAX_CHARACTERS:
            raise LimitError(f"{name} is over the document size limit of {MAX_CHARACTERS:,} characters")
        if self._inputs > MAX_INPUTS:
            raise LimitError(f"{name} is over the limit of {MAX_INPUTS:,} input files")
        if self._pending:
            self._files.append((None, reversed(self._pending)))
            self._pending = []
        self._files.append((path, tokenize(source, name)))

    def _next(self) -> Token | None:
        if self._pending:
            return self._pending.pop()
        self._use_began = self._work
        while len(self._files) > self._is_in_preamble:
            if token := next(self._files[-1][1], None):
                return token
            self._files.pop()
        return None

    def _push(self, tokens: Sequence[Token]) -> None:
        self._work += len(tokens) + 1
        if self._work > MAX_EXPANSION + self._characters:
            raise LimitError(f"the document's macros are over the expansion limit of {MAX_EXPANSION:,} tokens")
        self._pending += reversed(tokens)

    def _accept(self, text: str) -> bool:
        token = self._next()
        if token and token.text != text:
            self._pending.append(token)
        return token is not None and token.text == text

    def _until(self, closer: str) -> list[Token]:
        """The tokens up to a closer outside braces. If it never comes they are put back, so no text is lost."""
        tokens: list[Token] = []
        depth = 0
        while len(tokens) < MAX_USE_TOKENS and (token := self._next()):
            if token.text == closer and not depth:
                return tokens
            depth += (token.text == "{") - (token.text == "}")
            tokens.append(token)
        self._push(tokens)
        return []

    def _argument(self) -> list[Token]:
        token = self._next()
        if token is None:
            return []
        if token.is_letters and len(token.text) > 1:
            self._pending.append(Token(token.text[1:], token.file, token.line))
            return [token.renamed(token.text[0])]
        return self._until("}") if token.text == "{" else [token]

    def _optional(self) -> tuple[Token, ...] | None:
        return tuple(self._until("]")) if self._accept("[") else None

    def _expand(self, use: Token, macro: _Macro) -> Iterator[Token]:
        if macro.is_primitive:
            yield use.renamed(macro.body[0].text)
            return
        if macro.is_starred and not self._accept("*"):
            self._optional()
        arguments: list[Sequence[Token]] = []
        if macro.default is not None:
            given = self._optional()
            arguments.append(_placed(macro.default, use) if given is None else given)
        arguments += [self._argument() for _ in range(macro.arity - len(arguments))]
        made: list[Token] = []
        body = iter(_placed(macro.body, use))
        for token in body:
            number = next(body, token).text if token.text == "#" else ""
            made += arguments[int(number) - 1] if number in list("123456789"[: macro.arity]) else [token]
            if len(made) > MAX_USE_TOKENS:
                break
        self._push([made[0]._replace(spaced=use.spaced), *made[1:]] if made else [])
        if self._work - self._use_began > MAX_USE_TOKENS:
            self._warn(use, f"`{use.text}` is over the macro expansion limit of {MAX_USE_TOKENS:,} tokens")
            del self._macros[use.text]
            self._pending.clear()
            yield use

    def _warn(self, place: Token, message: str) -> None:
        self.warnings.append(f"{place.file}:{place.line}: {message}")

    def _define(self, name: str, macro: _Macro) -> None:
        """A macro that programs in TeX is left as it was: unknown, or with the plain meaning that it dresses up."""
        texts = [token.text for token in macro.body]
        if name.startswith("\\") and not _FIXED.fullmatch(name) and not any(map(_PROGRAMMING.fullmatch, texts)):
            self._macros[name] = macro

    def _name(self) -> str:
        self._accept("*")
        return spell(self._argument())

    def _signature(self) -> tuple[int, tuple[Token, ...] | None]:
        count = spell(self._optional() or ())
        return int(count) if count in list("123456789") else 0, self._optional()

    def _new_command(self, command: Token) -> None:
        name = self._name()
        if command.text in _DOCUMENT_COMMANDS:
            kinds, body = spell(self._argument()).replace(" ", ""), self._argument()
            if set(kinds) <= {"m"}:
                self._define(name, _Macro(tuple(body), min(len(kinds), 9)))
            return
        arity, default = self._signature()
        macro = _Macro(tuple(self._argument()), arity, default)
        if command.text != "\\providecommand" or name not in self._macros:
            self._define(name, macro)

    def _def(self, _command: Token) -> None:
        name, parameters = self._name(), spell(self._until("{"))
        body = tuple(self._until("}"))
        if "#1#2#3#4#5#6#7#8#9".startswith(parameters.replace(" ", "")):
            self._define(name, _Macro(body, parameters.count("#")))

    def _let(self, _command: Token) -> None:
        name = self._name()
        self._accept("=")
        if target := self._next():
            self._define(name, self._macros.get(target.text, _Macro((target,), is_primitive=True)))

    def _operator(self, command: Token) -> None:
        name, body = self._name(), self._argument()
        self._define(name, _Macro((*tokenize("\\operatorname{"), *body, command.renamed("}"))))

    def _delimiters(self, _command: Token) -> None:
        name, left, right = self._name(), self._argument(), self._argument()
        self._define(name, _Macro((Token("\\left"), *left, *tokenize("#1\\right"), *right), 1, is_starred=True))

    def _new_environment(self, _command: Token) -> None:
        name, (arity, default) = self._name(), self._signature()
        begin, end = self._argument(), self._argument()
        if _MATHEMATICAL.search(spell(begin)) and not _MATHEMATICAL.search(name):
            self._define(f"\\begin{{{name}}}", _Macro(tuple(begin), arity, default))
            self._define(f"\\end{{{name}}}", _Macro(tuple(end)))

    def _skip_branch(self, _command: Token) -> None:
        depth = 1
        while depth and (token := self._next()):
            depth += token.text.startswith("\\if") and token.text not in ("\\iff", "\\ifthenelse")
            depth -= token.text == "\\fi" or (token.text == "\\else" and depth == 1)

    def _input(self, command: Token) -> None:
        if command.text == "\\usepackage":  # the author's own package may hold the macros
            self._optional()
            for name in spell(self._argument()).split(","):
                self._follow(name.strip() + ".sty", command)
        elif (name := self._file_name()) and (problem := self._follow(name, command)):
            self._warn(command, f"`{name}` was not read: {problem}")

    def _file_name(self) -> str:
        if self._accept("{"):
            return spell(self._until("}"))
        tokens: list[Token] = []
        while token := self._next():
            if (tokens and token.spaced) or token.text[0] in "\\}" + HINT:
                self._pending.append(token)
                break
            tokens.append(token)
        return spell(tokens)

    def _follow(self, name: str, command: Token) -> str | None:
        """Start to read a file, or say why not."""
        if self.folder is None:
            return "a statement cannot read files"
        bases = (self.folder, Path(command.file).parent)
        try:
            paths = [base / (name + suffix) for base in bases for suffix in (".tex", "")]
            inside = [path for path in paths if path.resolve().is_relative_to(self.folder.resolve())]
            path = next((path for path in inside if path.is_file()), None)
            if path is None:
                return "there is no such file" if inside == paths else "it is outside the document's folder"
            if any(path.resolve() == opened for opened, _ in self._files):
                return "it inputs itself"
            source = read_text(path)
        except LimitError:
            raise
        except (HfcheckError, OSError, ValueError, RuntimeError) as error:
            return str(error)
        self._open(source, str(path), path.resolve())
        return None


def _placed(tokens: Sequence[Token], use: Token) -> list[Token]:
    """A macro's text at the line of its use."""
    return [Token(token.text, use.file, use.line, token.spaced) for token in tokens if token.text != PARAGRAPH]
