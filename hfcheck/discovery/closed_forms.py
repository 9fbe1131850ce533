"""Closed forms of a term that the checker accepts, shortest first."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from hfcheck.checker import Options, check_statement
from hfcheck.discovery.edges import settled
from hfcheck.discovery.forms.effort import CHEAP, THOROUGH, Effort
from hfcheck.discovery.forms.guesses import guesses
from hfcheck.discovery.forms.samples import Target
from hfcheck.discovery.forms.vocabulary import as_series, is_generation
from hfcheck.discovery.writing import size, split, with_tidy_indices
from hfcheck.errors import LimitError
from hfcheck.language.claims import CONFIRMING
from hfcheck.language.polynomials import polynomial
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Apply, Call, Condition, Const, Div, Mul, Node, Pow, Statement, Term
from hfcheck.language.text import show
from hfcheck.language.traverse import children, free_variables, walk
from hfcheck.results import Result, Verdict

MAX_STRETCH = 3.0  # a further form is shown only if it is at most this many times as long as the best


def closed_forms(
    term: Term,
    conditions: Sequence[Condition] = (),
    integers: frozenset[str] = frozenset(),
    options: Options | None = None,
    limit: int = 3,
) -> list[Term]:
    """Forms that equal the term on exactly this domain. `options.quick` selects a cheap search."""
    lists = list(checked_forms(Target(term, conditions, integers), options or Options(), limit, may_narrow=False))
    results = lists[-1] if lists else []
    return [result.parsed.relation.sides[1] for result in results if result.parsed]


def checked_forms(target: Target, options: Options, limit: int, may_narrow: bool = True) -> Iterator[list[Result]]:
    """Ever better lists of verdicts on `target = form`: the proved ones, or failing those the best unrefuted one."""
    statements = candidates(target, CHEAP if options.quick else THOROUGH, may_narrow)[: limit + 1]
    proved: list[Result] = []
    unproved: list[Result] = []
    for statement in statements:
        result = check_statement(statement, sifting(options))
        if result.verdict in CONFIRMING:
            (proved if result.verdict is Verdict.PROVED else unproved).append(result)
            yield proved or unproved[:1]
        if len(proved) == limit:
            return
    if unproved and not proved and not options.quick and unproved[0].parsed:
        result = check_statement(unproved[0].parsed, replace(options, certificates=False))
        yield [result] if result.verdict in CONFIRMING else []


def sifting(options: Options) -> Options:
    """For checking many candidates: a small proof budget, and neither fuzzing nor a bounded proof."""
    return replace(options, quick=True, max_r=-1, certificates=False)


def candidates(target: Target, effort: Effort, may_narrow: bool = True) -> list[Statement]:
    """Unproved statements `target = form`, shortest first, no two in the same vocabulary."""
    for batch in _batches(target, effort):
        forms = sorted((form for form in dict.fromkeys(batch) if not _restates(target.term, form)), key=size)
        best: dict[object, Statement] = {}
        for form in forms:
            rival = best.get(key := _vocabulary(form))
            if rival is None or size(target.equation(form)) < size(rival):
                statement = settled(target.equation(form), may_narrow, target.values)
                if statement and (rival is None or size(statement) < size(rival)):
                    best[key] = statement
        if best:
            return _worth_showing(sorted(best.values(), key=lambda statement: (size(statement), show(statement))))
    return []


def _batches(target: Target, effort: Effort) -> Iterator[list[Term]]:
    with suppress(LimitError):  # such as a square root that has no residue
        yield from () if shape(target.term) else guesses(target, effort)


def _worth_showing(statements: list[Statement]) -> list[Statement]:
    """A longer form must do without something that the shorter ones use, and above all without generations."""
    forms = [statement.relation.sides[1] for statement in statements]
    plain = next((form for form in forms if not any(map(is_generation, walk(form)))), None)
    ranked = sorted(zip(forms, statements, strict=True), key=lambda pair: pair[0] not in (forms[0], plain))
    kept: dict[Statement, frozenset[str]] = {}
    for form, statement in ranked:
        words = _vocabulary(form)
        if form == plain or (
            size(form) <= MAX_STRETCH * size(forms[0]) and not any(map(words.issuperset, kept.values()))
        ):
            kept[statement] = words
    return sorted(kept, key=size)


def _restates(term: Term, form: Term) -> bool:
    """Whether the form repeats a part of the term to no gain, or gives a sequence's value by its neighbours."""
    if (seen := as_series(term)) is not None:
        index = polynomial(seen[1]).varying
        if is_generation(term) and not free_variables(term.args[1]) and any(map(is_generation, walk(form))):
            return True
        others = filter(None, map(as_series, walk(form)))
        return any(series == seen[0] and polynomial(place).varying == index for series, place in others)
    old, new = polynomial(with_tidy_indices(term)), polynomial(form)
    repeats = old == new or any(
        split(monomial)[1] for monomial, _ in old.coefficients.items() & new.coefficients.items()
    )
    return repeats and size(form) >= size(term)


def _vocabulary(form: Term) -> frozenset[str]:
    """The sequences of a form, with `*` if it multiplies any of them. All forms with square roots count as alike."""
    if any(isinstance(part, Const) or getattr(part, "name", "") == "sqrt" for part in walk(form)):
        return frozenset({"sqrt"})
    names = frozenset(show(part).split("(")[0] for part in walk(form) if isinstance(part, Call | Apply))

    def count(part: Node) -> int:
        if isinstance(part, Call | Apply):
            return 1
        inner = [*map(count, children(part))]
        return sum(inner) if isinstance(part, Mul | Div) else max(inner, default=0) * (1 + isinstance(part, Pow))

    return names | {"*"} if count(form) > 1 else names
