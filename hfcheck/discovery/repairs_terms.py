"""The short terms that a formula may have lost, and which of them takes given values."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

from hfcheck.discovery.edits import TWINS
from hfcheck.discovery.edits_sites import Site, sum_of
from hfcheck.discovery.repairs_screen import Screen
from hfcheck.exact import numbers
from hfcheck.exact.numbers import ZERO, Number
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS, SEQUENCES
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Apply, Call, Neg, Num, Pow, Recurrence, Term, Var
from hfcheck.language.traverse import free_variables, substitute

HOLE = Var("?")  # no statement can have a variable of this name
MAX_VARIABLES = 4
MAX_PATTERNS = 20
MAX_MATCHES = 3


class Form(NamedTuple):
    """A linear index."""

    slopes: tuple[tuple[str, int], ...]
    constant: int

    @property
    def cost(self) -> float:
        return 0.05 * (sum(1 + abs(slope) for _, slope in self.slopes) - 2) + 0.03 * abs(self.constant)

    def at(self, point: Mapping[str, int]) -> int:
        return self.constant + sum([slope * point[name] for name, slope in self.slopes])

    def term(self) -> Term:
        parts = [build.mul(slope, Var(name)) for name, slope in sorted(self.slopes, key=lambda item: item[1] < 0)]
        if self.constant:
            parts.insert(0 if isinstance(parts[0], Neg) and self.constant > 0 else len(parts), build.num(self.constant))
        return sum_of(parts)


@cache
def forms(variables: tuple[str, ...], reach: int) -> list[Form]:
    """Simplest first. The constant is at most `reach` in size, and less with each further variable."""
    choices = {1: (1, 2, -1, 3, 4), 2: (1, -1, 2, -2), 3: (1, -1)}
    found = [
        Form(tuple(zip(names, slopes, strict=True)), constant)
        for count, allowed in choices.items()
        for names in combinations(variables[-MAX_VARIABLES:], count)
        for slopes in product(allowed, repeat=count)
        if count == 1 or max(slopes) > 0
        for constant in range(-max(1, reach // count**3), max(1, reach // count**3) + 1)
    ]
    return sorted(found, key=lambda form: form.cost)


def patterns(places: Sequence[Site]) -> list[tuple[float, Term]]:
    """Terms in HOLE with their costs: the statement's own sequences and bases, their twins, and the usual ones."""
    found: dict[Term, float] = {Pow(build.MINUS_ONE, HOLE): 0.0, HOLE: 0.0}
    for site in places:
        match site.term:
            case Call(name, (_, *rest)) if name in SEQUENCES or name in GENERATIONS:
                if not any(free_variables(arg).intersection(site.bound) for arg in rest):
                    found[Call(name, (HOLE, *rest))] = 0.05
                    found.setdefault(Call(TWINS.get(name, name), (HOLE, *rest)), 0.09)
                found.setdefault(Call(GENERATIONS.get(name, name), (HOLE,)), 0.05)
            case Apply(Recurrence() as definition, (_, *rest)):
                found[Apply(definition, (HOLE, *rest))] = 0.05
            case Pow(base, exponent) if free_variables(exponent) and not free_variables(base) and not shape(base):
                found.setdefault(Pow(base, HOLE), 0.05)
    powers = [
        Pow(term, Num(k)) for k in (2, 3) for term, cost in found.items() if cost < 0.1 and not isinstance(term, Pow)
    ]
    usual = [build.call("F", HOLE), Pow(Num(2), HOLE), Pow(Num(5), HOLE), Pow(build.num(-2), HOLE), Pow(Num(3), HOLE)]
    for term in (*powers, *usual):
        found.setdefault(term, 0.15)
    return [(cost, term) for term, cost in found.items()][:MAX_PATTERNS]


def filled(pattern: Term, form: Form) -> Term:
    return substitute(pattern, {HOLE.name: form.term()})


def _parts(places: Sequence[Site]) -> list[Term]:
    """The statement's own factors, which it may well have lost elsewhere."""
    usable = (site.term for site in places if isinstance(site.term, Call | Apply | Pow) and not site.bound)
    return [term for term in dict.fromkeys(usable) if free_variables(term) and not shape(term)]


class Match(NamedTuple):
    cost: float
    coefficient: Number
    term: Term


class Recogniser:
    """Short terms are filed under the ratio of their values at two points, so that any multiple finds them."""

    def __init__(self, screen: Screen, places: Sequence[Site]) -> None:
        self.screen = screen
        every = forms(tuple(screen.domain.variables), 12)
        self._entries = [(cost, pattern, form) for cost, pattern in patterns(places) for form in every]
        self._entries += [(0.1, part, Form((), 0)) for part in _parts(places)]
        self._values: dict[Term, dict[tuple[int, int], Number | None]] = defaultdict(dict)
        self._files: dict[tuple[int, int], dict[Number, list[tuple[float, Term, Form]]]] = {}

    def matches(self, values: Mapping[int, Number]) -> list[Match]:
        """The simplest multiples of short terms that have these values at these points of the screen."""
        nonzero = [at for at, value in values.items() if value != ZERO]
        if not nonzero:
            return [Match(0.0, ZERO, build.ONE)] if values else []
        first = nonzero[0]
        if all(value == values[first] for value in values.values()):
            return [Match(0.0, values[first], build.ONE)]
        if len(nonzero) < 3:
            return []
        ratio = values[nonzero[1]] * numbers.reciprocal(values[first])
        found = sorted(self._fitting(self._file(first, nonzero[1]).get(ratio, []), values, first), key=_simplicity)
        return found[:MAX_MATCHES]

    def _fitting(
        self, entries: list[tuple[float, Term, Form]], values: Mapping[int, Number], first: int
    ) -> Iterator[Match]:
        for cost, pattern, form in entries:
            self.screen.work += 5
            coefficient = values[first] * numbers.reciprocal(self._value(pattern, form, first) or numbers.ONE)
            own = (self._value(pattern, form, at) for at in values)
            if all(a is not None and a * coefficient == b for a, b in zip(own, values.values(), strict=True)):
                yield Match(cost + max(0.0, form.cost), coefficient, filled(pattern, form))

    def _value(self, pattern: Term, form: Form, at: int) -> Number | None:
        point, known = self.screen.points[at], self._values[pattern]
        key = at if len(free_variables(pattern) - {HOLE.name}) else -1, form.at(point)
        if key not in known:
            known[key] = self.screen.number(pattern, {**point, HOLE.name: key[1]})
        return known[key]

    def _file(self, first: int, second: int) -> dict[Number, list[tuple[float, Term, Form]]]:
        if (first, second) not in self._files:
            file = self._files[first, second] = defaultdict(list)
            self.screen.work += 10 * len(self._entries)
            for entry in self._entries:
                below, above = (self._value(*entry[1:], at) for at in (first, second))
                if below and above:
                    file[above * numbers.reciprocal(below)].append(entry)
        return self._files[first, second]


def number_cost(number: Number) -> float:
    """Nothing for 1, and more as a number takes longer to write."""
    parts = numbers.parts_of(number)
    bits = sum([value.p.bit_length() + 2 * value.q.bit_length() - 3 for value in parts.values() if value != ZERO])
    return float(0.04 * bits + 0.25 * sum(root != 1 for root in parts) + 0.3 * (len(parts) - 1))


def _simplicity(match: Match) -> float:
    return match.cost + number_cost(match.coefficient) + 0.2 * (match.coefficient != numbers.ONE)
