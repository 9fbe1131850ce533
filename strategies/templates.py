"""Strategies for identity templates: equations with holes, as `hfcheck discover --template` reads them.

A family is a list of shapes. A shape is a function that makes its choices through a `Picker` and returns text.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from hypothesis import reject
from hypothesis import strategies as st

from hfcheck.errors import InputError
from hfcheck.language.names import GENERATIONS, SEQUENCES

T = TypeVar("T")


class Picker:
    """The choices of one template. Those after the first list are drawn only in a wide search."""

    def __init__(self, draw: st.DrawFn, names: Sequence[str], wide: bool) -> None:
        self._draw, self._wide = draw, wide
        self._plain = [name for name in names if name not in GENERATIONS]
        self._generations = [name for name in names if name in GENERATIONS]

    def __call__(self, usual: Iterable[T], wider: Iterable[T] = ()) -> T:
        options = [*usual, *(wider if self._wide else ())]
        if not options:
            reject()
        return self._draw(st.sampled_from(options))

    def sequence(self, order: int | None = None) -> str:
        """Any sequence, or one whose recurrence may have this order."""
        return self(name for name in self._plain if _may_have_order(name, order))

    def principal(self, order: int | None = None) -> str:
        """The first sequence of a recurrence. In a linear identity, the others give only sums of its shifts."""
        firsts = {_rule(name) or name: name for name in reversed(self._plain)}
        return self(name for name in self._plain if name in firsts.values() and _may_have_order(name, order))

    def kin(self) -> tuple[str, str]:
        """Two sequences of the same recurrence, in a fixed order."""
        pairs = ((a, b) for place, a in enumerate(self._plain) for b in self._plain[place:])
        return self((a, b) for a, b in pairs if a == b or _rule(a) == _rule(b) is not None)

    def strangers(self) -> tuple[str, str]:
        """Two principal sequences, in a fixed order."""
        a, b = self.principal(), self.principal()
        return self([(a, b)] if self._plain.index(a) < self._plain.index(b) else [])

    def generation(self, principal: bool = False) -> str:
        """HF or HL. What holds of any table of partial sums is asked of the `principal` one alone."""
        return self(self._generations[: 1 if principal else None])

    def norm(self, name: str) -> str:
        """The product of the two roots of a sequence's recurrence, as the base of a power."""
        rule = _rule(name)
        return f"({-rule[-1]})" if rule else self(["(-1)", "1"])


def _rule(name: str) -> tuple[int, ...] | None:
    return SEQUENCES[name][0] if name in SEQUENCES else None


def _may_have_order(name: str, order: int | None) -> bool:
    """The order of a user's sequence is not known here."""
    return order is None or name not in SEQUENCES or len(SEQUENCES[name][0]) == order


def _text(*factors: str) -> str:
    return "*".join(factor for factor in factors if factor and not factor.startswith("1^"))


def _sum(*factors: str, low: str = "0", high: str = "n") -> str:
    return f"sum({_text(*factors)}, k={low}..{high}) = ?form"


def _companion(pick: Picker) -> str:
    a, b = pick.kin()
    return f"{b}(n) = ?a*{a}(n+1) + ?b*{a}(n-1)"


def _generation_recurrence(pick: Picker) -> str:
    h = pick.generation(principal=True)
    in_each_other = f"{pick.generation()}(n,r) = ?a*{h}(n+1,r) + ?b*{h}(n,r)"
    return pick([f"{h}(n+2,r) = {h}(n+1,r) + {h}(n,r) + ?a*binomial(n+r+?i,r+?j)", in_each_other])


def _vajda(pick: Picker) -> str:
    a, b = pick.kin()
    return f"{a}(n+i)*{b}(n+j) - {a}(n)*{b}(n+i+j) = ?form"


def _cassini(pick: Picker) -> str:
    s = pick.sequence()
    return pick([f"{s}(n+1)*{s}(n-1) - {s}(n)^2 = ?form", f"{s}(n)^2 - {s}(n+m)*{s}(n-m) = ?form"])


def _generation_cassini(pick: Picker) -> str:
    h, r = pick.generation(), pick([1, 2])
    return f"{h}(n+1,{r})*{h}(n-1,{r}) - {h}(n,{r})^2 = ?form"


def _higher_cassini(pick: Picker) -> str:
    s = pick.sequence(order=2)
    shifts = pick([(-2, -1, 3), (-3, 1, 2), (-2, -1, 1, 2)], [(-3, -1, 1, 3)])
    return "*".join(f"{s}(n{shift:+})" for shift in shifts) + f" - {s}(n)^{len(shifts)} = ?form"


def _power_recurrence(pick: Picker) -> str:
    s, power = pick.principal(order=2), pick([2, 3], [4])
    return f"{s}(n+{power + 1})^{power} = " + " + ".join(f"?c{i}*{s}(n+{i})^{power}" for i in range(power + 1))


def _addition(pick: Picker) -> str:
    return f"{pick.principal()}(n+m) = ?form"


def _sum_and_difference(pick: Picker) -> str:
    s = pick.sequence(order=2)
    return f"{s}(n+m) {pick('+-')} {_text(f'{pick.norm(s)}^m', f'{s}(n-m)')} = ?form"


def _stride(pick: Picker) -> str:
    s = pick.sequence(order=3)
    return f"{s}(n+2*m) = ?a*{s}(m)*{s}(n+m) + ?b*{s}(-m)*{s}(n) + ?c*{s}(n-m)"


def _multiple(pick: Picker) -> str:
    s, m = pick.sequence(order=2), pick([3, 4, 5])
    q = pick.norm(s)
    signs = ["" if i == 0 or (i == 2 and q == "(-1)") else f"{q}^({i}*n)" for i in range(m // 2 + 1)]
    powers = " + ".join(_text(f"?c{i}", sign, f"{s}(n)^{m - 2 * i}") for i, sign in enumerate(signs))
    return f"{s}({m}*n) = " + pick([powers, f"?a*{s}(n+1)^{m} + ?b*{s}(n)^{m} + ?c*{s}(n-1)^{m}"])


def _linear_sum(pick: Picker) -> str:
    s = pick.principal()
    return _sum(pick(["", "(-1)^k", "k", "(-1)^k*k"], ["k^2"]), pick([f"{s}(k)", f"{s}(2*k)"], [f"{s}(3*k)"]))


def _sum_of_products(pick: Picker) -> str:
    weight = pick(["", "(-1)^k", "k"], ["(-1)^k*k"])
    s = pick.principal() if weight else pick.sequence()
    cubes = [] if weight.endswith("k") and weight != "(-1)^k" else [f"{s}(k)^3", f"{s}(k)^2*{s}(k+1)"]
    body = pick([f"{s}(k)^2", f"{s}(k)*{s}(k+1)", *cubes], [f"{s}(k)^4", f"{s}(k)^2*{s}(k+1)^2"])
    return _sum(weight, body)


def _mixed_sum(pick: Picker) -> str:
    a, b = pick.strangers()
    return _sum(pick(["", "(-1)^k"]), f"{a}(k)*{b}(k)")


def _sum_with_parameter(pick: Picker) -> str:
    s = pick.principal(order=2)
    return _sum(pick([f"x^k*{s}(k)", f"{s}(m*k)"]))


def _reciprocal_sum(pick: Picker) -> str:
    s = pick.sequence(order=2)
    top, step = pick([(f"{pick.norm(s)}^k", 1), ("1", 2), (f"{s}(k+1)", 2)])
    return _sum(f"({top})/({s}(k)*{s}(k+{step}))", low="1")


def _generation_sum(pick: Picker) -> str:
    h = pick.generation(principal=True)
    over_index = [_sum(weight, f"{h}(k,r)") for weight in ("k", "k^2")]
    over_level = [_sum(weight, f"{h}(n,k)", high="r") for weight in ("", "k", "k^2")]
    across = [_sum("(-1)^k", f"{h}(n-k,r+k+1)", high="m"), _sum(f"{h}(n-2*k,r+k)"), _sum(f"{h}(k,n-k)")]
    return pick([*over_index, *over_level, *across])


def _generation_squares(pick: Picker) -> str:
    h = pick.generation(principal=True)
    return f"sum({h}(k,r)^2, k=1..n) = ?a*{h}(n,r)*{h}(n+1,r) + ?b*sum(binomial(r+k+?i,r-1)*{h}(k,r), k=1..n)"


def _weighted_by_binomials(pick: Picker) -> str:
    """Summation by parts leaves two generations, each times a Fibonacci or Lucas number."""
    h, s = pick.generation(principal=True), pick("FL")
    level = f"?a*{s}(2*r+?i)*{h}(n+1,r) + ?b*{s}(2*r+?j)*{h}(n,r+1) + ?c*{s}(n) + ?d*{s}(n+1)"
    index = f"(-1)^n*(?a*{s}(n)*{h}(n+?i,r+1) + ?b*{s}(n+1)*{h}(n+?j,r+1))"
    over_level = f"sum(binomial(n+k,k)*{s}(2*k), k=0..r) = {level}"
    return pick([f"sum((-1)^k*binomial(r+k,k)*{s}(k), k=0..n) = {index}", over_level])


def _generation_addition(pick: Picker) -> str:
    h = pick.generation(principal=True)
    return f"{h}(n+m,r) = ?a*F(m)*{h}(n+1,r) + ?b*F(m-1)*{h}(n,r) + ?c*sum(binomial(n+r+k+?i,r-1)*F(m-k), k=1..m)"


def _convolution(pick: Picker) -> str:
    a, b = pick([pick.kin, pick.strangers])()
    return _sum(pick(["", "(-1)^k"], ["k"]), f"{a}(k)", f"{b}(n-k)")


def _uneven_convolution(pick: Picker) -> str:
    b = pick.principal()
    a = (
        pick.principal(order=2) + pick(["(2*k)"], ["(3*k)"])
        if pick([True, False])
        else pick.sequence(order=2) + pick(["(k)^2"], ["(k)^3"])
    )
    return _sum(a, f"{b}(n-k)")


def _generation_convolution(pick: Picker) -> str:
    return _sum(f"{pick.generation()}(k,r)", f"{pick('FL')}(n-k)")


def _convolution_with_binomials(pick: Picker) -> str:
    h = pick.generation(principal=True)
    return pick([_sum(f"{h}(k,r)", "binomial(n+m-k,m)"), _sum("(-1)^k", "binomial(m+k,k)", f"{h}(n-k,r+m+k+1)")])


def _binomial_transform(pick: Picker) -> str:
    s, weight = pick.principal(), pick(["", "(-1)^k", "2^k", "(-2)^k"], ["3^k", "(-3)^k"])
    return _sum(weight, "binomial(n,k)", f"{s}({pick(['k', '2*k', '3*k'], ['4*k'])}+m)")


def _binomial_convolution(pick: Picker) -> str:
    a, b = pick.kin()
    return _sum(pick(["", "k"]), "binomial(n,k)", f"{a}({pick(['k'], ['2*k'])})", f"{b}(n-k)")


def _binomial_power(pick: Picker) -> str:
    s, top = pick.principal(order=2), pick(["n", "2*n", "2*n+1"])
    body = pick([f"{s}(k)^2", f"{s}(k)^3", f"{s}(k)*{s}(k+1)"], [f"{s}(k)^4"])
    return _sum(pick(["", "(-1)^k"]), f"binomial({top},k)", body, high=top)


def _diagonal(pick: Picker) -> str:
    binomial = pick(["n-k,k", "n+k,2*k", "n,2*k", "n,2*k+1", "k,n-2*k"], ["2*n+1,2*k"])
    return _sum(pick(["", "k", "2^k", "4^k", "5^k"], ["9^k", "(-5)^k", "8^k"]), f"binomial({binomial})")


def _expansion(pick: Picker) -> str:
    """A generation as one term of its sequence less a polynomial in n, in some basis of binomials."""
    h, top = pick.generation(), pick(["n+r+?b", "n+k+?b"])
    return f"{h}(n,r) = {GENERATIONS[h]}(n+?a(r)) - sum(binomial({top},k)*?c(r,k), k=0..r-1)"


def _generation_transform(pick: Picker) -> str:
    h = pick.generation(principal=True)
    weight, places = pick([("", "n-k,r+k"), ("(-1)^k", "n,r+k"), ("(-1)^k", "n+k,r+m")])
    return _sum(weight, "binomial(m,k)", f"{h}({places})", high="m")


def _binomials_as_generation(pick: Picker) -> str:
    s, first = GENERATIONS[pick.generation()], GENERATIONS[pick.generation(principal=True)]
    plain = [f"{weight}binomial(n+r-k,r+k)" for weight in ("", "k*")]
    newton = [f"(-1)^k*{weight}binomial(n+r,r+k)*{name}(k)" for weight, name in (("", s), ("k*", first))]
    return _sum(pick([*plain, *newton, f"binomial(r+k,k)*{first}(n-k)", f"k*binomial(n+r-k,r)*{first}(k)"]))


def _hankel(pick: Picker) -> str:
    s = pick.sequence()
    entry, size = pick([("{}", 3), ("{}^2", 3), ("(n+i+j)*{}", 4)], [("{}^3", 4)])
    return f"det(matrix({entry.format(f'{s}(n+i+j)')}, i=1..{size}, j=1..{size})) = ?form"


def _generation_hankel(pick: Picker) -> str:
    return f"det(matrix({pick.generation()}(n+i+j,r), i=1..r+2, j=1..r+2)) = ?c(r)*(-1)^n"


_SHAPES: dict[str, list[Callable[[Picker], str]]] = {
    "linear": [_companion, _generation_recurrence],
    "products": [_cassini, _vajda, _generation_cassini, _higher_cassini, _power_recurrence],
    "addition": [_generation_addition, _addition, _sum_and_difference, _stride, _multiple],
    "sums": [
        _generation_sum,
        _generation_squares,
        _linear_sum,
        _sum_of_products,
        _mixed_sum,
        _sum_with_parameter,
        _reciprocal_sum,
    ],
    "convolutions": [_generation_convolution, _convolution_with_binomials, _convolution, _uneven_convolution],
    "binomial": [
        *(_expansion, _generation_transform, _binomials_as_generation, _weighted_by_binomials),
        *(_binomial_transform, _binomial_convolution, _binomial_power, _diagonal),
    ],
    "hankel": [_generation_hankel, _hankel],
}
FAMILIES = tuple(_SHAPES)


def templates(
    families: Iterable[str] | None = None, sequences: Iterable[str] | None = None, *, wide: bool = False
) -> st.SearchStrategy[str]:
    """Templates of these families about the sequences with these names; by default of all, about the built-in ones.

    With `wide` they have more weights, strides and powers.
    """
    chosen = FAMILIES if families is None else tuple(families)
    for family in chosen:
        if family not in FAMILIES:
            raise InputError(f"there is no family `{family}`", hint=f"choose from {', '.join(FAMILIES)}")
    names = (*SEQUENCES, *GENERATIONS) if sequences is None else tuple(sequences)
    return _templates([shape for family in chosen for shape in _SHAPES[family]], names, wide)


@st.composite
def _templates(draw: st.DrawFn, shapes: list[Callable[[Picker], str]], names: Sequence[str], wide: bool) -> str:
    pick = Picker(draw, names, wide)
    return pick(shapes)(pick)
