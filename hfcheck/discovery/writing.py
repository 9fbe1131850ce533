"""Linear combinations of products, written as an author would write them, and the measure of their length."""

import re
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm
from typing import cast

from flint import fmpz_mpoly_ctx

from hfcheck.language import build
from hfcheck.language.polynomials import Monomial, Polynomial, Rational, polynomial, total
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Add, Apply, Big, Call, Const, Div, Neg, Node, Num, Pow, Tabulated, Term, Var
from hfcheck.language.text import show
from hfcheck.language.traverse import N, children, free_variables, walk, with_children

_NAME = re.compile(r"[^\W\d]\w*")
_INDEX_ORDER = {"n": -2, "r": -1, "k": 1}  # other variables stand between r and k
MAX_ABSORBED_POWER = 6


@lru_cache(maxsize=50_000)
def size(node: Node) -> int:
    """The number of printed symbols, with each name counted as one."""
    return len(_NAME.sub("x", show(node)).replace(" ", ""))


def reciprocal(term: Term) -> Term:
    """The atom that stands for a factor of a denominator."""
    return Div(build.ONE, term)


@lru_cache(maxsize=50_000)
def _place(atom: Term) -> tuple[int, str, str, Rational, str]:
    """Where a factor stands in a product: powers, variables, binomials, and then sequences by index."""
    match atom:
        case Pow(base) if base == build.MINUS_ONE:
            return 0, "", "", 0, show(atom)
        case Var(name) | Const(name):
            return 1, name, "", 0, ""
        case Add() | Pow():
            return 2, "", "", isinstance(atom, Pow), show(atom)
        case Call("binomial" | "factorial" | "sqrt"):
            return 3, "", "", 0, show(atom)
    args = getattr(atom, "args", ())
    index = polynomial(args[0] if args else build.ZERO)
    return 4, show(atom).split("(")[0], show(index.varying.term()), index.constant, show(atom)


def product(*atoms: Term) -> Monomial:
    """A monomial with its factors in writing order."""
    return tuple(sorted(atoms, key=_place))


@lru_cache(maxsize=100_000)
def split(monomial: Monomial) -> tuple[Monomial, Monomial]:
    """The plain variables of a monomial, and its other factors."""
    weight = tuple(atom for atom in monomial if isinstance(atom, Var))
    return weight, tuple(atom for atom in monomial if not isinstance(atom, Var))


@lru_cache(maxsize=100_000)
def monomial_size(monomial: Monomial) -> int:
    return sum(size(atom) + (1 if monomial.count(atom) == 1 else 3) for atom in set(monomial))


def written(combination: Mapping[Monomial, Rational]) -> Term:
    """The shortest of a few ways to write a combination: with or without its common factors pulled out."""
    merged = total(Polynomial({_merged(monomial): Fraction(value)}) for monomial, value in combination.items())
    return _best(_layouts({monomial: Fraction(value) for monomial, value in merged.coefficients.items()}))


def _best(layouts: Iterable[Term]) -> Term:
    """The shortest, but authors would rather have one fraction than several, and no bracket that opens with a minus."""

    def awkwardness(term: Term) -> int:
        sums = [part for part in walk(term) if isinstance(part, Add)]
        fractions = sum(isinstance(part, Div) and isinstance(part.denominator, Num) for part in walk(term))
        return size(term) + 4 * fractions + 2 * sum(isinstance(part.terms[0], Neg) for part in sums)

    return min(layouts, key=awkwardness)


@lru_cache(maxsize=10_000)
def _merged(monomial: Monomial) -> Monomial:
    """With x*x^n as x^(n+1), 2^n/2^m as 2^(n-m), and (-1)^n*2^n as (-2)^n."""
    exponents: dict[Term, Polynomial] = {}
    for atom in monomial:
        if isinstance(atom, Pow) and _is_exponential(atom):
            base, exponent, value = atom.base, polynomial(atom.exponent), build.literal(atom.base)
            if value is not None and value.numerator == 1 and Num(value.denominator) in _bases(monomial):
                base, exponent = Num(value.denominator), -exponent
            exponents[base] = (
                exponents.get(base, Polynomial({})) + exponent + (base not in exponents) * monomial.count(base)
            )
    atoms = [atom for atom in monomial if not _is_exponential(atom) and atom not in exponents]
    for base in [base for base in exponents if isinstance(base, Num)]:
        gap = exponents[base] - exponents.get(build.MINUS_ONE, Polynomial({}))
        if build.MINUS_ONE in exponents and all(value % 2 == 0 for value in gap.coefficients.values()):
            del exponents[build.MINUS_ONE]
            exponents[Neg(base)] = exponents.pop(base) + exponents.get(Neg(base), 0)
    powers = [Pow(base, exponent.term()) for base, exponent in exponents.items()]
    return product(*map(with_tidy_indices, [*atoms, *powers]))


def _bases(monomial: Monomial) -> list[Term]:
    return [atom.base for atom in monomial if isinstance(atom, Pow)]


def index_term(index: Polynomial) -> Term:
    """An index in the usual order: n + r - k + 1, and a fraction over one denominator."""

    def order(item: tuple[Monomial, Rational]) -> tuple[bool, bool, int, list[tuple[int, str]]]:
        names = [*map(show, item[0])]
        return not item[0], item[1] < 0, -len(names), [(_INDEX_ORDER.get(name, 0), name) for name in names]

    items = sorted((index * index.denominator).coefficients.items(), key=order)
    summands = [_scaled(Fraction(value), monomial) for monomial, value in items]
    return build.div(_joined(summands or [build.ZERO]), index.denominator)


def quotient(numerator: Mapping[Monomial, Rational], denominator: Mapping[Monomial, Rational]) -> Term:
    scale = _content(numerator.values()) / _content(denominator.values())
    factor = scale.denominator / _content(denominator.values())

    def with_sign(sign: int) -> Term:
        top, bottom = (
            written({monomial: value * factor * sign for monomial, value in part.items()})
            for part in (numerator, denominator)
        )
        return build.neg(build.div(top.operand, bottom)) if isinstance(top, Neg) else build.div(top, bottom)

    lead = max(denominator, key=lambda monomial: _prominence(split(monomial)[1], [split(monomial)[0]]))
    sign = 1 if denominator[lead] * factor > 0 else -1
    return min(with_sign(sign), with_sign(-sign), key=size)


def with_tidy_indices(node: N) -> N:
    """With like terms collected in indices, exponents and limits, and the layout otherwise kept."""

    def index(term: Term) -> Term:
        inner = with_tidy_indices(term)
        return inner if shape(inner) else index_term(polynomial(inner))

    parts = children(node)
    first = 0 if isinstance(node, Call | Apply) else 1 if isinstance(node, Pow | Big | Tabulated) else len(parts)
    tidied = [*map(with_tidy_indices, parts[:first]), *(index(cast(Term, part)) for part in parts[first:])]
    return with_children(node, tidied)


def _layouts(combination: dict[Monomial, Fraction]) -> Iterator[Term]:
    if not combination:
        yield build.ZERO
        return
    content = _content(combination.values())
    if max(combination.values()) < 0:
        content = -content
    common = _common_factors(list(combination))
    if len({split(monomial)[1] for monomial in combination}) > 1:
        for scale, atoms in dict.fromkeys([(content / abs(content.numerator), ()), (content, common)]):
            if scale != 1 or atoms:
                inner = {_without(monomial, atoms): value / scale for monomial, value in combination.items()}
                yield _scaled(scale, (*atoms, _best(_layouts(inner))))
    yield _grouped(combination)
    for power in dict.fromkeys(atom for monomial in combination for atom in monomial if _is_exponential(atom)):
        inner = {_without(monomial, (power,)): value for monomial, value in combination.items() if power in monomial}
        rest = {monomial: value for monomial, value in combination.items() if power not in monomial}
        if rest and len({split(monomial)[1] for monomial in inner}) > 1 and content.denominator == 1:
            shared = _best(_layouts({(power, *monomial): value for monomial, value in inner.items()}))
            yield _joined([shared, _grouped(rest)])


def _content(values: Iterable[Rational]) -> Fraction:
    numbers = list(values)
    return Fraction(gcd(*(value.numerator for value in numbers)), lcm(*(value.denominator for value in numbers)))


def _common_factors(monomials: list[Monomial]) -> Monomial:
    return tuple(atom for atom in dict.fromkeys(monomials[0]) for _ in range(min(m.count(atom) for m in monomials)))


def _without(monomial: Monomial, atoms: Monomial) -> Monomial:
    rest = list(monomial)
    for atom in atoms:
        rest.remove(atom)
    return tuple(rest)


def _grouped(combination: dict[Monomial, Fraction]) -> Term:
    """One summand for each product of sequences, with a polynomial as its coefficient."""
    groups: dict[Monomial, dict[Monomial, Fraction]] = {}
    for monomial, value in combination.items():
        weight, core = split(monomial)
        groups.setdefault(core, {})[tuple(sorted(weight, key=show))] = value
    cores = sorted(groups, key=lambda core: _prominence(core, groups[core]), reverse=True)
    return _joined([min(_coefficient_layouts(groups[core], core), key=size) for core in cores])


def _joined(summands: list[Term]) -> Term:
    """A flat sum that begins with its first positive summand."""
    parts = [part for summand in summands for part in (summand.terms if isinstance(summand, Add) else (summand,))]
    lead = next((part for part in parts if not isinstance(part, Neg)), parts[0])
    parts.remove(lead)
    return Add((lead, *parts)) if parts else lead


def _prominence(core: Monomial, weights: Iterable[Monomial]) -> tuple[Rational, bool, int, Rational, list[str]]:
    """Fast-growing summands come first."""
    indices = [polynomial(atom.args[0]) for atom in core if _place(atom)[0] == 4 and hasattr(atom, "args")]
    growth = sum(abs(Fraction(value)) for index in indices for value in index.varying.coefficients.values())
    reach = sum(value for index in indices for value in index.coefficients.values())
    return growth, bool(core), max(map(len, weights)), reach, [show(atom) for atom in core]


def _coefficient_layouts(weights: dict[Monomial, Fraction], core: Monomial) -> Iterator[Term]:
    if not core and all(value.denominator == 1 for value in weights.values()):
        ordered = sorted(weights, key=lambda weight: (-len(weight), [*map(show, weight)]))
        terms = [_scaled(weights[weight], weight) for weight in ordered]
        yield Add(tuple(terms)) if len(terms) > 1 else terms[0]
    content = _content(weights.values())
    if weights[min(weights, key=lambda weight: (-len(weight), [*map(show, weight)]))] < 0:
        content = -content
    primitive = Polynomial({weight: value / content for weight, value in weights.items()})
    if len(weights) == 1:
        yield _scaled(content, (*next(iter(weights)), *core))
        return
    sign, factors = _factors(primitive)
    yield _scaled(content * sign, (*factors, *core))
    yield _scaled(content, (primitive.term(), *core))


def _factors(primitive: Polynomial) -> tuple[int, list[Term]]:
    atoms = primitive.atoms
    ring = fmpz_mpoly_ctx.get(("x", len(atoms)), "lex")
    powers = {tuple(map(m.count, atoms)): int(value) for m, value in primitive.coefficients.items()}
    sign, factors = ring.from_dict(powers).factor()
    terms = []
    for factor, count in factors:
        monomials = {
            tuple(atom for atom, power in zip(atoms, exponents, strict=True) for _ in range(power)): int(value)
            for exponents, value in factor.to_dict().items()
        }
        terms += [Polynomial(monomials).term()] * count
    return int(sign), terms


def _scaled(scale: Fraction, atoms: Monomial) -> Term:
    """One product, with its reciprocals below the line and 2*2^n written 2^(n+1)."""
    above, below = [], []
    ordered = sorted(atoms, key=lambda atom: 5 if _is_long_sum(atom) else _place(atom)[0] + isinstance(atom, Pow) / 2)
    for atom in dict.fromkeys(ordered):
        count = ordered.count(atom)
        if isinstance(atom, Div) and atom.numerator == build.ONE:
            below.append(build.power(atom.denominator, count))
            continue
        if count == 1 and isinstance(atom, Pow):
            scale, atom = _absorbed(scale, atom)
            base = build.literal(atom.base)
            if base is not None and base.numerator == 1 and base != 1:
                below.append(Pow(build.num(base.denominator), atom.exponent))
                continue
        above.append(build.power(atom, count))
    whole = build.div(build.mul(abs(scale.numerator), *above), build.mul(scale.denominator, *below))
    return build.neg(whole) if scale < 0 else whole


def _is_long_sum(atom: Term) -> bool:
    return isinstance(atom, Add) and any(hasattr(part, "args") or _is_exponential(part) for part in walk(atom))


def _is_exponential(node: Node) -> bool:
    return isinstance(node, Pow) and bool(free_variables(node.exponent))


def _absorbed(scale: Fraction, power: Pow) -> tuple[Fraction, Pow]:
    base = build.literal(power.base)
    if base is not None and abs(base) not in (0, 1):
        for step in range(-MAX_ABSORBED_POWER, MAX_ABSORBED_POWER + 1):
            if step and abs(base**step) in (abs(scale), abs(scale.numerator), Fraction(1, scale.denominator)):
                return scale / base**step, Pow(power.base, index_term(polynomial(power.exponent) + step))
    return scale, power
