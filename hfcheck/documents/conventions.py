"""The sequences and constants that a document may use without defining them."""

import re
from dataclasses import dataclass
from functools import cache

from hfcheck.language import build
from hfcheck.language.names import SEQUENCES
from hfcheck.language.parser import parse_expression
from hfcheck.language.terms import Const, Term


@dataclass(frozen=True)
class Family:
    """`formula` is in n. `letters` are those that mean it in a document that names it, the most usual first."""

    title: str
    pattern: str
    formula: str
    letters: tuple[str, ...]

    @property
    def term(self) -> Term:
        return _parsed(self.formula)


@cache
def _parsed(formula: str) -> Term:
    return parse_expression(formula)


def _letters(text: str) -> tuple[str, ...]:
    return tuple(name if len(name) == 1 else f"\\mathrm{{{name}}}" for name in text.split())


FIBONACCI = Family(
    "Fibonacci numbers",
    "fibonn?acc?i|фибоначчи|斐波那契|斐波纳契|費氏|フィボナッチ|피보나치",
    "F(n)",
    _letters("F f Fib fib Fibonacci fibonacci u"),
)
LUCAS = Family("Lucas numbers", "lucas|люка|卢卡斯|リュカ|루카스", "L(n)", (*_letters("L l Luc Lucas"), "\\ell"))
PELL_LUCAS = Family("Pell-Lucas numbers", r"pell\W{1,3}lucas|companion pell", "pell_lucas(n)", _letters("Q"))
HALVED = Family(
    "modified Pell numbers", r"(modified|associated|half.companion) pell", "pell_lucas(n)/2", _letters("q H Q")
)
# A longer name comes before those that it contains.
FAMILIES = (
    PELL_LUCAS,
    HALVED,
    Family("Jacobsthal-Lucas numbers", r"jacobsthal\W{1,3}lucas", "jacobsthal_lucas(n)", _letters("j")),
    FIBONACCI,
    LUCAS,
    Family("Pell numbers", r"pell(?!\W{0,2}s? equation)", "pell(n)", _letters("P")),
    Family("Jacobsthal numbers", "jacobsthal", "jacobsthal(n)", _letters("J")),
    Family("tribonacci numbers", "tribonacci", "tribonacci(n)", _letters("T")),
    Family("Perrin numbers", "perrin", "perrin(n)", _letters("P R")),
    Family("triangular numbers", r"triang(ular|le)(?= number)", "n*(n+1)/2", _letters("T t")),
    Family(
        "Catalan numbers",
        "catalan(?= number| sequence)|de catalan|卡特兰|каталана",
        "binomial(2*n,n)/(n+1)",
        _letters("C"),
    ),
    Family("harmonic numbers", "harmonic(?= number)", "sum(1/j, j=1..n)", _letters("H")),
    Family("Fermat numbers", "fermat(?= number| prime)", "2^(2^n) + 1", _letters("F")),
    Family("Mersenne numbers", "mersenne(?= number)", "2^n - 1", _letters("M")),
)
_NAMES = re.compile(
    "|".join(f"(?<![a-z])(?P<f{i}>{family.pattern})" for i, family in enumerate(FAMILIES)), re.IGNORECASE
)
# These make another sequence of the one whose name they stand beside.
QUALIFIED = re.compile(
    r"generali[sz]|polynomial|quaternion|octonion|words?\b|strings?\b|gaussian|convol|incomplete|random|hyper|-step"
    r"|\$[kpq(][^$]{0,6}\$ ?-(?! ?th)|\b[kpq]-(?!th)|-like|-type|trees?\b|heaps?\b|matri[xc]|primes\b|reciprocal"
    r"|sums? of|squares? of|\bof order|modulo|generating|\beven\b|\bodd\b|\bratios?\b|lucas sequences|periodic|complex"
    r"|\bdual|cubes?\b",
    re.IGNORECASE,
)
HYPER = re.compile(r"hyper\W?(fibonacci|lucas)", re.IGNORECASE)
GOLDEN = re.compile(r"golden|binet|nombre d.or|[aá]ure[ao]|золот|黄金|\\sqrt\W{0,2}5", re.IGNORECASE)

_PHIS = ("\\phi", "\\varphi", "\\alpha", "\\tau", "\\Phi")
_CONJUGATES = [
    form.replace("#", name)
    for name in _PHIS
    for form in ("\\hat{#}", "\\widehat{#}", "\\bar{#}", "\\overline{#}", "\\tilde{#}", "#'", "#^*")
]
CONSTANTS: dict[str, Term] = {
    **dict.fromkeys(_PHIS, Const("phi")),
    **dict.fromkeys(("\\psi", "\\beta", *_CONJUGATES), Const("psi")),
}
SILVER = {"\\alpha": _parsed("1 + sqrt(2)"), "\\beta": _parsed("1 - sqrt(2)")}
GENERATION_KEYS = {"F_{#}^{(#)}": "HF", "L_{#}^{(#)}": "HL"}


def families_in(text: str) -> list[tuple[Family, int, int]]:
    """The families that a text names, each with where the name starts and ends."""
    return [(FAMILIES[int((match.lastgroup or "f0")[1:])], *match.span()) for match in _NAMES.finditer(text)]


def has_recurrence(family: Family) -> bool:
    return family.formula.partition("(")[0] in SEQUENCES


def order_of(family: Family) -> int | None:
    return len(SEQUENCES[family.formula.partition("(")[0]][0]) if has_recurrence(family) else None


def generation(key: str) -> Term:
    return build.call(GENERATION_KEYS[key], *map(_parsed, "nr"))
