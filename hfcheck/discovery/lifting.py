"""From a pattern at r = 1, 2, 3, ... to one statement in r.

With r fixed, a sum over a table hole such as ?c(r,k) has a few terms, each with an unknown number. Those are solved
for, one r at a time, and the table of all of them is then recognised as a short term in r and k.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import product as choices
from math import factorial

from hfcheck.discovery import holes
from hfcheck.discovery.forms.combinations import Dictionary, length, rational_combination
from hfcheck.discovery.forms.residues import residue
from hfcheck.discovery.forms.samples import Sample
from hfcheck.discovery.forms.vocabulary import Series, linear_forms, outwards, powers, variable
from hfcheck.discovery.numbers_in_holes import filled, solutions
from hfcheck.discovery.writing import product, written
from hfcheck.errors import InputError
from hfcheck.exact import numbers
from hfcheck.language import build
from hfcheck.language.polynomials import Monomial, polynomial, tidy
from hfcheck.language.terms import Big, Call, Node, Num, Pow, Statement, Term, Var
from hfcheck.language.text import show
from hfcheck.language.traverse import free_variables, substitute, walk

LEVELS = range(1, 9)
MAX_UNROLLED = 40


@dataclass(frozen=True)
class Lift:
    """The statements at each level, and the one for every level if the pattern was recognised."""

    cases: list[Statement]
    general: Statement | None


def lifted(template: Statement, sequences: Sequence[Series]) -> Lift:
    tables = [table for table in holes.holes(template, holes.is_table) if isinstance(table, Call)]
    level = _level(template, tables)
    entries: dict[str, dict[tuple[int, ...], Fraction]] = {table.name: {} for table in tables}
    cases: list[Statement] = []
    for value in LEVELS:
        case, places = _at_level(template, level, value)
        solution = next(solutions(case, limit=400), None)
        if solution is None:
            return Lift(cases, None)
        for hole, (name, place) in places.items():
            entries[name][place] = solution[hole]
        cases.append(filled(case, {name: build.num(number) for name, number in solution.items()}))
    patterns = {table: _recognised(table, entries[table.name], tuple(sequences)) for table in tables}
    if None in patterns.values():
        return Lift(cases, None)
    general = holes.rewritten(template, lambda node: patterns.get(node) or node if isinstance(node, Call) else node)
    return Lift(cases, filled(general, {}))


def _level(template: Statement, tables: Sequence[Call]) -> str:
    free = {name for table in tables for name in free_variables(table)} & free_variables(template)
    if len(free) != 1 or any(holes.name_of(part) == holes.POLYNOMIAL for part in walk(template)):
        raise InputError(
            "holes such as ?c(r,k) must all depend on one free variable, and cannot be used with ?poly",
            hint="their other arguments are indices of sums",
        )
    return min(free)


def _at_level(template: Statement, level: str, value: int) -> tuple[Statement, dict[str, tuple[str, tuple[int, ...]]]]:
    """The template with the level fixed and a number hole for each entry of a table, and which entry each one is."""
    places = {}

    def unrolled(node: Node) -> Node:
        if not (isinstance(node, Big) and any(map(holes.is_table, walk(node.body)))):
            return node
        low, high = (build.integer_literal(tidy(end)) for end in (node.low, node.high))
        if node.op != "sum" or low is None or high is None or high - low > MAX_UNROLLED:
            raise InputError(
                f"a hole such as ?c({level},k) must stand in a short sum whose limits depend on {level} alone"
            )
        return build.add(*(substitute(node.body, {node.var: build.num(index)}) for index in range(low, high + 1)))

    def numbered(node: Node) -> Node:
        if isinstance(node, Call) and holes.is_table(node):
            places[show(node)] = node.name, tuple(build.integer_literal(argument) or 0 for argument in node.args)
            return Var(show(node))
        return _as_polynomial(node)

    relation = substitute(template.relation, {level: Num(value)})
    conditions = tuple(part for part in template.conditions if level not in free_variables(part))
    relation = holes.rewritten(holes.rewritten(relation, unrolled), numbered)
    return Statement(relation, conditions, template.integers - {level}), places


def _as_polynomial(node: Node) -> Node:
    if isinstance(node, Call) and node.name == "binomial" and (bottom := polynomial(node.args[1])).is_constant:
        count = int(bottom.constant)
        falling = [build.sub(node.args[0], step) for step in range(count)]
        return build.ZERO if count < 0 else build.div(build.mul(*falling), factorial(count))
    return node


def _recognised(table: Call, entries: dict[tuple[int, ...], Fraction], sequences: tuple[Series, ...]) -> Term | None:
    if not entries:
        return None
    dictionary = _dictionary(tuple(map(holes.name_of, table.args)), tuple(entries), sequences)
    matches = dictionary.matches([residue(numbers.rational(value)) for value in entries.values()])
    combination = rational_combination(min(matches, key=length)) if matches else None
    return None if combination is None else written(combination)


@lru_cache(maxsize=16)
def _dictionary(
    names: tuple[str, ...], places: tuple[tuple[int, ...], ...], sequences: tuple[Series, ...]
) -> Dictionary:
    sample = Sample([dict(zip(names, place, strict=True)) for place in places])
    return Dictionary(sample, (product(*sign, *core) for core in _cores(names, sequences) for sign in _signs(names)))


def _signs(names: Sequence[str]) -> list[Monomial]:
    exponents = [form.term() for form in linear_forms(names, (0, 1))]
    if len(names) == 1:
        exponents += [build.call("floor", build.div((variable(names[0]) + shift).term(), 2)) for shift in (0, 1)]
    return [(), *((Pow(build.MINUS_ONE, exponent),) for exponent in exponents)]


def _cores(names: Sequence[str], sequences: Sequence[Series]) -> Iterator[Monomial]:
    yield from powers([*map(Var, names)], 2)
    forms = [form for form in linear_forms(names, outwards(-2, 2)) if max(form.coefficients.values()) > 0]
    for form in forms:
        yield (Pow(Num(2), form.term()),)
        yield from ((series.at(form, shift),) for series in sequences for shift in outwards(-3, 4))
    tops = [form for form in forms if len(names) > 1 and form.slope(names[0]) >= 0]
    for top, bottom, up, step in choices(tops, map(variable, names), (0, 1, -1), (0, 1)):
        yield (build.call("binomial", (top + up).term(), (bottom + step).term()),)
