"""What a document's symbols stand for, and terms with those meanings put in."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from typing import cast

from hfcheck.documents import patterns, reaches
from hfcheck.documents.expressions import BRACKETS, ELLIPSIS, PAIR
from hfcheck.documents.flow import Part
from hfcheck.errors import InputError
from hfcheck.language import build
from hfcheck.language.shapes import ShapeError, shape
from hfcheck.language.terms import Add, Big, Call, Entry, Limit, Matrix, Mul, Node, Pow, Term, Var
from hfcheck.language.traverse import N, children, free_variables, map_children, substitute, walk

REAL_VARIABLES = frozenset("xyz")
IDENTITIES = ("I", "E", "\\mathbb{I}")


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
    place: Part | None = None  # where the document gives it

    @property
    def section(self) -> int | None:
        return self.place.section if self.place else None

    def is_stated_in(self, section: int | None) -> bool:
        return self.basis >= Basis.DEFINED and self.section == section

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
    spelled = symbol.replace("^*", " star").replace("_+", " plus").replace("_-", " minus")
    words = [word.removeprefix("math") for word in re.findall(r"[A-Za-z]+", spelled)[::-1] if word != "mathrm"]
    name = "".join(words + re.findall(r"[0-9]+", symbol))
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
    _variables: set[str] = field(default_factory=set)  # letters that are indices here, whatever they mean elsewhere
    _families: set[str] = field(default_factory=set)  # keys that have an index that varies
    _size: int | None = None  # of an identity matrix

    def resolve(self, node: N) -> N:
        """Raises InputError where a symbol has no meaning."""
        parts = list(walk(node))
        terms = [part for part in parts if isinstance(part, Call) and "#" in part.name]
        self._variables = {part.var for part in parts if isinstance(part, Big | Limit)}
        self._variables |= {name for term in terms for name in free_variables(term.args[0])}
        self._variables |= {name for part in parts if isinstance(part, Pow) for name in free_variables(part.exponent)}
        self._families = {term.name for term in terms if not instance_key(term)}
        named = {key: found.body for key in keys_in(node) if (found := self.lookup(key)) and found.body}
        matrices = {key: size for key, body in named.items() if (size := shape(body))}
        try:
            sizes = [
                *matrices.values(),
                *((len(part.rows), len(part.rows[0])) for part in parts if isinstance(part, Matrix)),
            ]
            self._size = next((height for height, width in sizes if height == width), None)
            return self._checked(node)
        except ShapeError as error:
            problem = InputError(str(error))
        self._variables, self._size, self.used = self._variables | matrices.keys(), None, {}
        try:  # a letter that was a matrix earlier may be a number here
            return self._checked(node)
        except ShapeError:
            raise problem from None

    def _checked(self, node: N) -> N:
        result = cast(N, self._resolve(node))
        if result == ELLIPSIS:
            raise InputError("it has dots with no pattern")
        shape(result)
        return result

    def _resolve(self, node: Node) -> Node:
        match node:
            case Pow(Call("C_{#}", (top,)), bottom) if not self.lookup("C_{#}"):
                self.doubts.append("`C` may not be a binomial")
                node = Call("binomial", (top, bottom))
        made = map_children(node, self._resolve)
        if not isinstance(made, Add | Mul) and ELLIPSIS in children(made):
            raise InputError("it has dots with no pattern")
        match made:
            case Var(name) if name not in self._variables and self.lookup(name):
                return self._meaning(name, ())
            case Var(name):
                return build.call("identity", self._size) if self._size and name in IDENTITIES else self._variable(name)
            case Call(name) if "#" in name:
                return self._indexed(made)
            case Call(name, args) if name == BRACKETS:
                return Call(self.brackets, args) if self.brackets else args[0]
            case Call(name, args) if name == PAIR:
                if not self.pairs_are_gcds:
                    raise InputError("it holds a tuple")
                self.doubts.append("a pair in brackets may not be a greatest common divisor")
                return Call("gcd", args)
            case Call("abs", args) if shape(args[0]):
                return Call("det", args)
            case Add(parts) | Mul(parts) if ELLIPSIS in parts:
                self.has_dots = True
                return patterns.without_dots("sum" if isinstance(made, Add) else "prod", parts, self.doubts)
            case Big(op, body, var, low, high):
                return reaches.bounded(Big(op, body, self._variable(var).name, low, high))
        return made

    def _variable(self, symbol: str) -> Var:
        name = symbol if len(symbol) == 1 else plain_name(symbol)
        if self.symbols.setdefault(name, symbol) != symbol:
            raise InputError(f"cannot tell `{symbol}` from `{self.symbols[name]}`")
        return Var(name)

    def _indexed(self, term: Call) -> Term:
        key, args, instance, letter = term.name, term.args, instance_key(term), letter_of(term.name)
        if instance and self.lookup(instance):
            return self._meaning(instance, ())
        if self.lookup(key):
            return self._meaning(key, args)
        if key == f"{letter}_{{#,#}}" and (matrix := self.lookup(letter)) and matrix.body and shape(matrix.body):
            return Entry(self._meaning(letter, ()), *args)
        if key == f"{letter}_{{#}}(#)" and not free_variables(args[1]) & {*REAL_VARIABLES, "q", "t"}:
            self.doubts += ["a bracket may hold an argument or a factor"] * (not isinstance(args[1], Add))
            return Mul((self._indexed(Call(key.removesuffix("(#)"), args[:1])), args[1]))
        if key == "C(#,#)":
            self.doubts.append("`C` may not be a binomial")
            return Call("binomial", args)
        if instance and letter in IDENTITIES and self._size:
            return Call("identity", args)
        if instance and key not in self._families and letter.islower() and "{" not in letter:
            self.symbols[name := plain_name(instance)] = instance
            return Var(name)
        raise InputError(f"unknown notation `{written(key)}`")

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
