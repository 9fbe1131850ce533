"""The free search: Hypothesis draws templates, and each is an independent unit of work to solve and prove."""

from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import takewhile
from typing import Any

from hfcheck.checker import Options
from hfcheck.discovery import holes
from hfcheck.discovery.closed_forms import sifting
from hfcheck.discovery.finds import Find
from hfcheck.discovery.forms.effort import SHORT_ONLY
from hfcheck.discovery.forms.spectrum import has_rational_roots
from hfcheck.discovery.forms.vocabulary import as_series, is_generation, own_series
from hfcheck.discovery.selection import selected
from hfcheck.discovery.shape_search import Candidate, checked, fillings
from hfcheck.discovery.subject import Subject
from hfcheck.discovery.writing import size, split
from hfcheck.language.build import MINUS_ONE, ZERO
from hfcheck.language.polynomials import polynomial
from hfcheck.language.terms import Num, Pow
from hfcheck.language.traverse import walk
from hfcheck.workers import run_tasks

__all__ = ["Find", "Search", "search_fixed"]

Progress = Callable[[Iterable[Any], str, int | None], Iterable[Any]]
Unit = tuple[str, str]  # a family and a template

MAX_DRAWS = 5000  # for one family: more than the built-in sequences give, so that Hypothesis exhausts them
MAX_TERMS = 3  # on the right side of an identity worth reading
MAX_NUMBER = 30
MAX_SIZE = 50
MAX_GENERATION_SIZE = 70  # each value of a generation has two indices
SHIFT_CHOICES = 343  # three shifts from -3 to 3
UNIT_SECONDS = 15.0  # the most by which one unit may overrun a budget; the slowest take one or two


def search_fixed(options: Options, progress: Progress | None = None) -> list[Find]:
    """The ordinary templates of all families: a fixed amount of work, and so the same list every time."""
    search = Search(Subject())
    for _ in search.run(options, progress=progress):
        pass
    return selected(search.finds)


@dataclass
class Search:
    """The templates that are done and what they gave, before pruning. It can be stored, and run again to go on."""

    subject: Subject
    done: set[str] = field(default_factory=set)
    finds: list[Find] = field(default_factory=list)
    unfinished: dict[str, str] = field(default_factory=dict)  # templates, and what stopped them

    def run(
        self, options: Options, in_time: Callable[[], bool] | None = None, progress: Progress | None = None
    ) -> Generator[None, None, None]:
        """Yields after each unit. Under a clock, the wide templates follow the others for as long as `in_time`."""
        task = partial(_solve, self.subject, sifting(options))
        timeout = options.timeout if in_time is None else min(options.timeout or UNIT_SECONDS, UNIT_SECONDS)
        goes_on = in_time or (lambda: True)
        for wide in (False,) if in_time is None else (False, True):
            units = [
                unit
                for unit in drawn(self.subject, wide, options.seed)
                if unit[1] not in self.done and unit[1] not in self.unfinished
            ]
            outcomes = run_tasks(task, takewhile(lambda _: goes_on(), units), options.jobs, timeout)
            for outcome in progress(outcomes, "discovering", len(units)) if progress else outcomes:
                self.finds += outcome.answer or ()
                if outcome.problem is None:
                    self.done.add(outcome.item[1])
                else:
                    self.unfinished[outcome.item[1]] = outcome.problem
                yield
            if not goes_on():
                return


def drawn(subject: Subject, wide: bool, seed: int) -> list[Unit]:
    """The families take turns, each with generations and Fibonacci numbers first, for searches cut short."""
    from hfcheck.strategies.drawing import draw_examples
    from hfcheck.strategies.templates import FAMILIES, templates

    def urgency(text: str) -> tuple[int, bool, int, str]:
        others = sum(name in text for name in subject.names if name[0].islower())
        return others, "?c(" not in text, len(text), text

    turns: dict[str, tuple[float, str]] = {}
    for family in subject.families or FAMILIES:
        texts = sorted(set(draw_examples(templates([family], subject.names, wide=wide), MAX_DRAWS, seed)), key=urgency)
        for place, text in enumerate(texts):
            turns.setdefault(text, (place / len(texts), family))
    return [(family, text) for text, (_, family) in sorted(turns.items(), key=lambda item: item[1])]


def _solve(subject: Subject, options: Options, unit: Unit) -> Iterator[list[Find]]:
    """The shortest filling of a template that is worth reading and can be proved."""
    family, text = unit
    for batch in fillings(holes.parse_template(text, subject.scope), subject.sequences, SHORT_ONLY, SHIFT_CHOICES):
        worthy = [candidate for candidate in batch if _worth_reading(candidate) and _is_about(subject, candidate)]
        for candidate in worthy[:2]:
            if finds := [find for find in checked(candidate, options, family) if find.verdict == "proved"]:
                yield finds
                return


def _is_about(subject: Subject, candidate: Candidate) -> bool:
    """A sum of binomials may come to any sequence, chosen or not."""
    parts = walk(candidate.statement) if candidate.statement else ()
    return any(seen[0].name in subject.names for seen in map(as_series, parts) if seen)


def _worth_reading(candidate: Candidate) -> bool:
    """A short right side with small numbers, which is neither 0 nor a geometric series in disguise."""
    if candidate.statement is None or candidate.cases:
        return candidate.statement is not None
    left, right = candidate.statement.relation.sides
    products = {split(monomial)[1] for monomial in polynomial(right).coefficients} - {()}
    max_size = MAX_GENERATION_SIZE if any(map(is_generation, walk(candidate.statement))) else MAX_SIZE
    if right == ZERO or len(products) > MAX_TERMS or size(right) > max_size:
        return False
    if any((isinstance(part, Num) and part.value > MAX_NUMBER) or holes.name_of(part) == "mod" for part in walk(right)):
        return False
    sequences = own_series(left) + own_series(right)
    geometric = any(
        len(product) == 1 and isinstance(product[0], Pow) and product[0].base != MINUS_ONE for product in products
    )
    return not any(map(has_rational_roots, sequences)) or (bool(own_series(right)) and not geometric)
