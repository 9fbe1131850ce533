"""The small changes that turn one statement into another. Repairs undo slips with them, and variants make slips."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations
from typing import cast

from hfcheck.discovery.edits_sites import (
    ASIDE,
    Edit,
    Site,
    negated,
    product_of,
    scaled,
    shifted,
    sum_of,
    summands,
    times,
)
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS, SEQUENCES
from hfcheck.language.polynomials import polynomial
from hfcheck.language.shapes import shape
from hfcheck.language.terms import (
    Add,
    Apply,
    Big,
    Call,
    Const,
    Div,
    Matrix,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Relation,
    Term,
    Var,
)
from hfcheck.language.traverse import N, Path, binds, children, free_variables, map_children, walk, with_children

MAX_SHIFT = 6
IN_CHOICE = 0.4  # extra cost: which case or entry is meant is misprinted less often than its value
ON_THE_LEFT = 0.01  # breaks ties: the left side usually names what the formula is about
EVERYWHERE = 0.45  # extra cost of making one edit at each occurrence of a term

_PAIRS = [
    *(("F", "L"), ("HF", "HL"), ("pell", "pell_lucas"), ("jacobsthal", "jacobsthal_lucas")),
    *(("floor", "ceil"), ("min", "max"), ("gcd", "lcm")),
]
TWINS = dict(_PAIRS) | {second: first for first, second in _PAIRS}

Proposal = tuple[float, str, Term]  # the cost, the kind, and the new term for a site


def edits(places: list[Site]) -> list[Edit]:
    """Every edit of the statement that has these sites, cheapest first."""
    sequences = sorted({site.term.name for site in places if isinstance(site.term, Call)} & SEQUENCES.keys())
    found = [*_whole_sides(places), *_twins_throughout(places)]
    repeated: dict[tuple[Term, Term, str, float], list[Path]] = defaultdict(list)
    for site in places:
        proposals = [proposal for rule in _RULES for proposal in rule(site)]
        extra = IN_CHOICE * site.in_choice + ON_THE_LEFT * (site.path[0] == 0)
        for cost, kind, term in (*proposals, *_other_sequences(site.term, sequences)):
            found.append(Edit(cost + extra, kind, {site.path: term}))
            if cost < 1.3:
                repeated[site.term, term, kind, cost].append(site.path)
    for (_, term, kind, cost), paths in repeated.items():
        groups = {tuple(paths)} | {tuple(path for path in paths if path[0] == side[0]) for side in paths}
        found += [Edit(cost + EVERYWHERE, kind, dict.fromkeys(each, term)) for each in sorted(groups) if len(each) > 1]
    return sorted(found, key=lambda edit: edit.cost)


def _distance(amount: int) -> float:
    return 0.1 * (abs(amount) - 1) + 0.15 * (abs(amount) > 2)


def _shifts(site: Site) -> Iterator[Proposal]:
    term, parent = site.term, site.parent
    rounded = isinstance(parent, Div) and site.in_index and not isinstance(term, Num)
    if shape(term) or not (site.is_index or rounded or _is_loose_variable(site)):
        return
    kind, cost = ("limit", 1.0) if site.is_limit else ("index", 1.0) if site.is_index else ("coefficient", 1.2)
    reach = MAX_SHIFT if site.is_index else 2
    if isinstance(parent, Pow) and site.is_index and build.literal(parent.base) == -1:
        kind, cost, reach = "sign", 1.02, 1  # every odd shift does the same
    for amount in (sign * size for size in range(1, reach + 1) for sign in (1, -1)):
        moved = shifted(term, amount)
        if moved != build.ZERO or not isinstance(parent, Pow):
            below_zero = site.is_limit and (build.literal(moved) or 0) < 0
            yield cost + _distance(amount) + 0.5 * below_zero, kind, moved


def _is_loose_variable(site: Site) -> bool:
    """A variable that no neighbouring constant can shift."""
    return isinstance(site.term, Var) and not isinstance(site.parent, Add | Neg)


def _signs(site: Site) -> Iterator[Proposal]:
    term, parent = site.term, site.parent
    if term == build.ZERO:
        return
    if isinstance(parent, Add):
        yield 1.0 + 0.1 * site.in_index, "sign", negated(term) if isinstance(term, Mul | Div) else build.neg(term)
    elif isinstance(term, Neg):
        yield 1.0, "sign", term.operand
    elif site.is_summand and not site.is_limit:
        yield 1.6 if site.in_index else 1.05 + 0.03 * isinstance(term, Add), "sign", negated(term)
    elif isinstance(parent, Pow):
        yield 1.2, "sign", negated(term)
    if site.is_summand and not site.in_index and not site.in_choice:
        aside = ASIDE * (site.path == (0,))
        for name in site.variables:
            yield 1.3 + aside, "factor", times(term, Pow(build.MINUS_ONE, Var(name)))
            yield 1.35 + aside, "factor", times(term, Pow(build.MINUS_ONE, build.add(Var(name), 1)))


def _coefficients(site: Site) -> Iterator[Proposal]:
    term = site.term
    if isinstance(term, Num) and not site.is_index:
        steps = [(1.0 + _distance(step), term.value + step) for step in (1, -1, 2, -2, 3, -3)]
        steps += [(1.2, term.value * 2), (1.2, 0 if term.value % 2 else term.value // 2), (1.3, 1)]
        steps += [(1.5, digit) for digit in range(2, 10)]
        for cost, value in steps:
            vanishes = value == 0 and cost < 1.2 and isinstance(site.parent, Add | Neg | Matrix | Relation)
            if value != term.value and (value > 0 or vanishes):
                yield cost + 0.02, "coefficient", Num(value)
    elif site.is_summand and build.literal(term) is None and not site.in_choice:
        for cost, multiple in ((1.15, 2), (1.3, 3), (1.5, 4), (1.5, 5)):
            yield cost + 0.1 * (site.in_index or site.path == (0,)), "coefficient", scaled(term, Fraction(multiple))
        if not site.in_index:
            yield 1.3, "coefficient", scaled(term, Fraction(1, 2))
        elif site.is_limit:
            yield 1.5, "limit", build.call("floor", Div(term, Num(2)))


def _variables(site: Site) -> Iterator[Proposal]:
    term = site.term
    if isinstance(term, Var):
        yield from ((1.25, "variable", Var(name)) for name in site.variables if name != term.name)
    if site.in_index and site.is_summand and not site.in_choice and not isinstance(term, Add):
        yield from ((1.45, "factor", times(term, Var(name))) for name in site.variables)
    if site.is_index and not shape(term):
        for name in site.variables:
            if name not in free_variables(term):
                yield from ((1.6, "index", build.add(term, added)) for added in (Var(name), Neg(Var(name))))


def _names(site: Site) -> Iterator[Proposal]:
    match site.term:
        case Call(name, args):
            if name in TWINS:
                yield 1.03, "sequence" if _has_twin(name) else "function", Call(TWINS[name], args)
            if name in ("binomial", *GENERATIONS):
                yield 1.5, "index", Call(name, args[::-1])
        case Const(name):
            yield 1.2, "sequence", Const("psi" if name == "phi" else "phi")
        case Pow(Call(name, (index, *rest)) as base, Num(2)) if name in TWINS:
            yield 1.5, "factor", Mul((base, Call(TWINS[name], base.args)))
            yield from ((1.6, "factor", Mul((base, Call(name, (shifted(index, by), *rest))))) for by in (1, -1))


def _other_sequences(term: Term, sequences: list[str]) -> Iterator[Proposal]:
    if isinstance(term, Call) and term.name in SEQUENCES:
        others = (name for name in sequences if name not in (term.name, TWINS.get(term.name)))
        yield from ((1.4, "sequence", Call(name, term.args)) for name in others)


def _operators(site: Site) -> Iterator[Proposal]:
    """A wrong operator, a stray or missing power, and a stray factor or term."""
    term = site.term
    if isinstance(term, Mul):
        factors = list(term.factors)
        for cut in range(1, len(factors)):
            head, tail = product_of(factors[:cut]), product_of(factors[cut:])
            yield from ((1.45, "operator", Add((head, rest))) for rest in (tail, build.neg(tail)))
            yield 1.6, "operator", Div(head, tail)
        yield from ((1.4, "factor", product_of(factors[:i] + factors[i + 1 :])) for i in range(len(factors)))
    elif isinstance(term, Add):
        terms = summands(term)
        yield from ((1.6, "term", sum_of(terms[:i] + terms[i + 1 :])) for i in range(len(terms)))
        for i in range(1, len(terms) if not site.in_index else 0):
            yield 1.6, "operator", sum_of([*terms[: i - 1], build.mul(*terms[i - 1 : i + 1]), *terms[i + 1 :]])
    elif isinstance(term, Div):
        yield 1.5, "factor", term.numerator
        yield 1.6, "operator", Div(term.denominator, term.numerator)
        yield 1.6, "operator", build.mul(term.numerator, term.denominator)
    elif isinstance(term, Matrix):
        yield from _matrix_orders(term)
    if isinstance(term, Call | Apply | Var | Big) and not site.in_index and not isinstance(site.parent, Pow):
        yield from ((cost, "power", Pow(term, Num(power))) for cost, power in ((1.25, 2), (1.6, 3)))


def _matrix_orders(matrix: Matrix) -> Iterator[Proposal]:
    rows = matrix.rows
    if len(rows) == len(rows[0]):
        yield 1.5, "entry", Matrix(tuple(zip(*rows, strict=True)))
    for i, j in combinations(range(len(rows)), 2):
        yield 1.7, "entry", Matrix(tuple(rows[{i: j, j: i}.get(k, k)] for k in range(len(rows))))


_RULES = (_shifts, _signs, _coefficients, _variables, _names, _operators)


def _whole_sides(places: list[Site]) -> Iterator[Edit]:
    """One side written for another numbering of its sequence: n+1 for n throughout."""
    for side in (site for site in places if len(site.path) == 1):
        for name in sorted(free_variables(side.term)):
            uses = [s for s in places if s.path[0] == side.path[0] and s.term == Var(name) and name not in s.bound]
            for amount in (1, -1, 2, -2) if len(uses) > 1 else ():
                moved = cast(Term, _moved(side.term, name, amount))
                yield Edit(1.4 + _distance(amount), "index", {side.path: moved})


def _moved(node: Node, name: str, amount: int) -> Node:
    """The node at name + amount, with the constants of its linear parts collected."""
    if name not in free_variables(node):
        return node
    if isinstance(node, Term) and not shape(node):
        parts = summands(node)
        slopes = [*map(partial(_slope, name), parts)]
        if any(slopes):
            rest = [p if slope else cast(Term, _moved(p, name, amount)) for p, slope in zip(parts, slopes, strict=True)]
            return shifted(sum_of(rest), sum(slopes) * amount)
    body, *others = children(node)
    body = body if name in binds(node) else _moved(body, name, amount)
    return with_children(node, [body, *(_moved(child, name, amount) for child in others)])


def _slope(name: str, term: Term) -> int:
    """The c of a term that is written c*name, and 0 for any other."""
    form = polynomial(term)
    is_plain = form.is_linear and form.denominator == 1 and not any(isinstance(part, Add) for part in walk(term))
    return int(form.slope(name)) if is_plain else 0


def _twins_throughout(places: list[Site]) -> Iterator[Edit]:
    """Lucas for Fibonacci in the whole statement, and in each side."""
    sides = {site.path: twin for site in places if len(site.path) == 1 and (twin := with_twins(site.term)) != site.term}
    for chosen in ([*sides], *([path] for path in sides)) if sides else ():
        yield Edit(1.7, "sequence", {path: sides[path] for path in chosen})


def with_twins(node: N) -> N:
    node = map_children(node, with_twins)
    return cast(N, Call(TWINS[node.name], node.args)) if isinstance(node, Call) and _has_twin(node.name) else node


def _has_twin(name: str) -> bool:
    return name in TWINS and (name in SEQUENCES or name in GENERATIONS)
