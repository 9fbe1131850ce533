"""What a document's symbols stand for, and terms with those meanings put in."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum

from hfcheck.documents import patterns
from hfcheck.documents.expressions import BRACKETS, ELLIPSIS, PAIR
from hfcheck.errors import InputError
from hfcheck.language import build
from hfcheck.language.shapes import ShapeError, shape
from hfcheck.language.terms import Add, Big, Call, Entry, Limit, Mul, Node, Term, Var
from hfcheck.language.traverse import N, children, map_children, substitute, walk

REAL_VARIABLES = frozenset("xyz")


class Basis(IntEnum):
    """How firmly the document gives a meaning, weakest first."""

    TENTATIVE = -1  # enough to confirm a formula, never to refute one
    GUESSED = 0
    CUSTOMARY = 1  # the usual letter for a sequence that the document names
    NAMED = 2  # the prose says which sequence it is, but not how it starts
    DEFINED = 3
    TOLD = 4  # by the user


@dataclass(frozen=True)
class Meaning:
    """`key` stands for `body` in `variables`. With no body, it is known not to have its usual meaning."""

    key: str
    variables: tuple[str, ...]
    body: Term | None
    basis: Basis
    origin: str  # such as `defined on line 12`
    start: int = 0  # the least index that the document gives it
    section: int | None = None  # where the document gives it

    @property
    def symbol(self) -> str:
        return written(self.key, self.variables)


def written(key: str, indices: tuple[str, ...] = ()) -> str:
    """A key with letters for its indices."""
    letters = iter((*indices, *"nkmijrs" * key.count("#")))
    return re.sub(r"_\{(\w)\}", r"_\1", re.sub("#", lambda _: next(letters), key))


def letter_of(key: str) -> str:
    return re.split(r"_\{|\^\{\(|[(\[]", key)[0]


def plain_name(symbol: str) -> str:
    """A name in hfcheck's notation for a symbol in LaTeX."""
    words = re.findall(r"[A-Za-z0-9]+", symbol.replace("^*", " star"))
    name = "".join(word.removeprefix("math") for word in sorted(words[::-1], key=str.isdigit) if word != "mathrm")
    return {"phi": "Phi1", "varphi": "Phi2", "psi": "Psi1"}.get(name.lower(), name) + "'" * symbol.count("'")


def instance_key(term: Call) -> str | None:
    """The key of a symbol with one constant index, such as `A_{0}`, which may have a meaning of its own."""
    is_single = term.name.endswith("_{#}") and len(term.args) == 1
    index = build.integer_literal(term.args[0]) if is_single else None
    return None if index is None or not 0 <= index < 1000 else term.name.replace("#", str(index))


def keys_in(node: Node) -> Iterator[str]:
    for part in walk(node):
        if isinstance(part, Var):
            yield part.name
        elif isinstance(part, Call) and "#" in part.name:
            yield from filter(None, (part.name, instance_key(part)))


Lookup = Callable[[str], Meaning | None]


@dataclass
class Resolver:
    """Puts meanings into terms, and notes which it used and how each variable was written."""

    lookup: Lookup
    brackets: str | None = None  # the function that square brackets stand for, if they do not group
    pairs_are_gcds: bool = False
    used: dict[str, Meaning] = field(default_factory=dict)
    symbols: dict[str, str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    has_dots: bool = False

    def resolve(self, node: N) -> N:
        """Raises InputError where a symbol has no meaning."""
        variables = {part.var for part in walk(node) if isinstance(part, Big | Limit)}
        for part in walk(node):
            if isinstance(part, Call) and "#" in part.name:
                variables.update(inner.name for arg in part.args for inner in walk(arg) if isinstance(inner, Var))
        families = {part.name for part in walk(node) if isinstance(part, Call) and not instance_key(part)}
        try:
            result: N = self._resolve(node, variables, families)
            shape(result)
        except ShapeError as error:
            raise InputError(str(error)) from None
        if result == ELLIPSIS:
            raise InputError("it has dots with no pattern")
        return result

    def _resolve(self, node: N, indices: set[str], families: set[str]) -> N:
        made: Node = map_children(node, lambda child: self._resolve(child, indices, families))
        if not isinstance(made, Add | Mul) and ELLIPSIS in children(made):
            raise InputError("it has dots with no pattern")
        match made:
            case Var(name):
                made = self._meaning(name, ()) if name not in indices and self.lookup(name) else self._variable(name)
            case Call(name, args) if "#" in name:
                made = self._indexed(made, name in families)
            case Call(name, args) if name == BRACKETS:
                made = Call(self.brackets, args) if self.brackets else args[0]
            case Call(name, args) if name == PAIR:
                if not self.pairs_are_gcds:
                    raise InputError("it holds a tuple")
                self.doubts.append("a pair in brackets may not be a greatest common divisor")
                made = Call("gcd", args)
            case Call("abs", args) if shape(args[0]):
                made = Call("det", args)
            case Add(parts) | Mul(parts) if ELLIPSIS in parts:
                self.has_dots = True
                made = patterns.without_dots("sum" if isinstance(made, Add) else "prod", parts, self.doubts)
            case Big(op, body, var, low, high):
                made = patterns.bounded(Big(op, body, self._variable(var).name, low, high))
        return made  # type: ignore[return-value]

    def _variable(self, symbol: str) -> Var:
        name = symbol if len(symbol) == 1 else plain_name(symbol)
        if self.symbols.setdefault(name, symbol) != symbol:
            raise InputError(f"cannot tell `{symbol}` from `{self.symbols[name]}`")
        return Var(name)

    def _indexed(self, term: Call, is_family: bool) -> Term:
        instance = instance_key(term)
        if instance and self.lookup(instance):
            return self._meaning(instance, ())
        if self.lookup(term.name):
            return self._meaning(term.name, term.args)
        letter = letter_of(term.name)
        if term.name.endswith("_{#,#}") and (matrix := self.lookup(letter)) and matrix.body and shape(matrix.body):
            return Entry(self._meaning(letter, ()), *term.args)
        if instance and not is_family and len(letter) == 1 and letter.islower():
            self.symbols[name := instance.replace("_{", "").rstrip("}")] = instance
            return Var(name)
        raise InputError(f"unknown notation `{written(term.name)}`")

    def _meaning(self, key: str, args: tuple[Term, ...]) -> Term:
        meaning = self.lookup(key)
        assert meaning is not None
        if meaning.body is None:
            raise InputError(f"unknown notation `{meaning.symbol}`, {meaning.origin}")
        is_real = any(isinstance(part, Var) and part.name in REAL_VARIABLES for arg in args for part in walk(arg))
        if is_real and "_" not in key and meaning.basis < Basis.DEFINED:
            raise InputError(f"unknown notation `{written(key, ('x',))}`")
        self.used[key] = meaning
        return substitute(meaning.body, dict(zip(meaning.variables, args, strict=True)))
