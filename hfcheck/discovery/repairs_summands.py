"""A missing factor that depends on the index of a sum.

It cannot be solved for, so thousands are tried. That is cheap because the gap between the sides is linear in the
factor's values: once the weight of each term of the sum is known at one point, a trial is one short dot product.
"""

from collections.abc import Iterator
from itertools import product

from flint import fmpq

from hfcheck.discovery.edits_sites import Edit, Site, over, times
from hfcheck.discovery.repairs_screen import Screen
from hfcheck.discovery.repairs_terms import HOLE, Form, forms, patterns
from hfcheck.exact.numbers import ZERO, Number
from hfcheck.language import build
from hfcheck.language.terms import Big, Call, Div, If, Mul, Num, Pow, Term, Var
from hfcheck.language.traverse import substitute

SECOND = Var("??")  # the other hole of a binomial or a power
MIN_TERMS, MAX_TERMS = 3, 24  # of the sum, at the point where factors are tried

Choice = tuple[float, Term, Form, Form]  # a cost, a pattern, and what fills its holes


def summand_edits(screen: Screen, places: list[Site], work: int) -> Iterator[Edit]:
    bodies = [
        site
        for site in places
        if isinstance(site.parent, Big) and site.parent.op == "sum" and len(site.bound) == 1 and not site.in_index
    ]
    for site in bodies:
        stop = screen.work + work // len(bodies)
        trial = next(filter(None, (_Trial.at(screen, site, at) for at in screen.failing[:4])), None)
        for cost, pattern, first, second in _choices(site, places) if trial else ():
            if screen.work > stop:
                break
            if trial and trial.fits(pattern, first, second):
                factor = substitute(pattern, {HOLE.name: first.term(), SECOND.name: second.term()})
                mended = over(site.term, factor.denominator) if isinstance(factor, Div) else times(site.term, factor)
                yield Edit(1.4 + cost, "factor", {site.path: mended})


def _choices(site: Site, places: list[Site]) -> list[Choice]:
    """Simplest first."""
    index, unused = site.bound[0], Form((), 0)
    every = forms(site.variables, 4)
    own = [form for form in every if index in dict(form.slopes)]
    # What counts up with the index or down from a variable, as exponents and the lower index of a binomial do.
    counters = [form for form in own if len(form.slopes) == 1 + (dict(form.slopes)[index] < 0) and form.cost < 0.2]
    counters = [form for form in counters if all(slope == 1 or name == index for name, slope in form.slopes)]
    tops = [form for form in every if all(slope > 0 or name == index for name, slope in form.slopes)]
    singles = patterns(places)
    choices = [(cost + form.cost, pattern, form, unused) for (cost, pattern), form in product(singles, own)]
    choices += [
        (top.cost + bottom.cost, Call("binomial", (HOLE, SECOND)), top, bottom)
        for top, bottom in product(tops, counters)
        if top.slopes != bottom.slopes and max(dict(top.slopes).values()) > 0
        if len(bottom.slopes) == 1 or index in dict(top.slopes) or bottom.constant  # not binomial(n,k) mirrored
    ]
    choices += [
        (0.25 + form.cost, Div(build.ONE, pattern), form, unused)
        for (cost, pattern), form in product(singles, own)
        if cost <= 0.05 and not isinstance(pattern, Pow)
    ]
    outer = [form for form in every if index not in dict(form.slopes) and form.cost < 0.13 and form.slopes[0][1] > 0]
    bases = [pattern for cost, pattern in singles if not isinstance(pattern, Pow) and cost < 0.1]
    choices += [
        (0.15 + base.cost + exponent.cost, Pow(pattern, SECOND), base, exponent)
        for pattern, base, exponent in product(bases, outer, counters)
        if not exponent.constant
    ]
    return sorted(choices, key=lambda choice: choice[0])


class _Trial:
    """A factor f mends the claim at one point exactly if the sum of weight(k)*f(k) is `target`."""

    def __init__(self, screen: Screen, at: int, index: str, weights: dict[int, Number], target: Number) -> None:
        self.screen, self.point, self.target = screen, screen.points[at], target
        self.weights = list(weights.values())
        self._points = [{**self.point, index: k} for k in weights]
        self._indices: dict[Form, list[int]] = {}
        self._values: dict[Term, dict[tuple[int, int], Number | None]] = {}

    @staticmethod
    def at(screen: Screen, site: Site, at: int) -> "_Trial | None":
        assert isinstance(site.parent, Big)
        index, statement = site.bound[0], screen.statement
        low, high = (screen.value(limit, at) for limit in (site.parent.low, site.parent.high))
        before = screen.gap(statement.relation, at)
        if not (
            before and isinstance(low, fmpq) and isinstance(high, fmpq) and MIN_TERMS <= high - low + 1 <= MAX_TERMS
        ):
            return None
        place = next((position for position, value in enumerate(before) if value != ZERO), 0)
        weights, target = {}, -before[place]
        for k in range(int(low.floor()), int(high.floor()) + 1):
            doubled = Mul((If(build.compare(Var(index), "=", k), Num(2), build.ONE), site.term))
            after = screen.gap(Edit(0, "probe", {site.path: doubled}).applied(statement).relation, at)
            if after is None:
                return None
            weights[k] = after[place] - before[place]
            target = target + weights[k]
        return _Trial(screen, at, index, weights, target)

    def fits(self, pattern: Term, first: Form, second: Form) -> bool:
        known = self._values.setdefault(pattern, {})
        total: Number = ZERO
        self.screen.work += 5 + 2 * len(self.weights)
        for weight, holes in zip(self.weights, zip(self._run(first), self._run(second), strict=True), strict=True):
            if holes not in known:
                known[holes] = self.screen.number(pattern, {**self.point, HOLE.name: holes[0], SECOND.name: holes[1]})
            if (value := known[holes]) is None:
                return False
            total = total + weight * value
        return bool(total == self.target)

    def _run(self, form: Form) -> list[int]:
        if form not in self._indices:
            self._indices[form] = [*map(form.at, self._points)]
        return self._indices[form]
