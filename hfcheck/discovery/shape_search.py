"""The statements that fill a template's holes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from itertools import product as choices

from hfcheck.checker import Options, check_statement
from hfcheck.discovery import holes
from hfcheck.discovery.closed_forms import candidates
from hfcheck.discovery.edges import settled
from hfcheck.discovery.finds import Find, accepted
from hfcheck.discovery.forms.effort import CHEAP, THOROUGH, Effort
from hfcheck.discovery.forms.guesses import SEARCHED
from hfcheck.discovery.forms.samples import Target
from hfcheck.discovery.forms.vocabulary import FIBONACCI_AND_LUCAS, Series, is_generation
from hfcheck.discovery.lifting import LEVELS, lifted
from hfcheck.discovery.numbers_in_holes import (
    MAX_ASSIGNMENTS,
    MAX_SHIFT,
    POLYNOMIAL_DEGREES,
    assignments,
    filled,
    solutions,
    with_polynomials,
)
from hfcheck.discovery.pruning import Known
from hfcheck.discovery.writing import size, with_tidy_indices
from hfcheck.errors import LimitError
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS
from hfcheck.language.polynomials import polynomial
from hfcheck.language.terms import Add, Call, Node, Statement
from hfcheck.language.traverse import free_variables, substitute, walk

OUTER_REACH = 2  # of a number hole beside ?form or ?c(r,k), since each of its values costs a whole search
MAX_OUTER = 125
MAX_VARIANTS = 4096  # four holes, each with the eight built-in sequences
MAX_SOLUTIONS = 40  # for each choice of sequences
MIN_ASSIGNMENTS = 343  # for each choice of sequences, however many choices share the work
SHOWN_CASES = 3


@dataclass(frozen=True)
class Candidate:
    """An unproved statement, and for a lifted one the first cases from which it came."""

    statement: Statement | None
    cases: tuple[Statement, ...] = ()


def fillings(
    template: Statement, sequences: Sequence[Series], effort: Effort, shift_choices: int = MAX_ASSIGNMENTS
) -> Iterator[list[Candidate]]:
    """For each choice of sequences, what holds at sample points and is not a tautology, shortest first."""
    variants = list(islice(_with_sequences(template, sequences), MAX_VARIANTS + 1))
    if len(variants) > MAX_VARIANTS:
        raise LimitError(f"over the limit of {MAX_VARIANTS:,} choices of sequences; name fewer with --sequences")
    for variant in variants:
        if holes.FORM in walk(variant) or any(map(holes.is_table, walk(variant))):
            found = [candidate for fixed in _with_numbers(variant) for candidate in _searched(fixed, sequences, effort)]
        else:
            expanded = with_polynomials(variant)
            solved = solutions(expanded, max(MIN_ASSIGNMENTS, shift_choices // len(variants)))
            statements = (
                filled(expanded, {name: build.num(value) for name, value in values.items()}) for values in solved
            )
            found = [Candidate(settled(one)) for one in islice(filter(_says_something, statements), MAX_SOLUTIONS)]
        yield sorted(dict.fromkeys(found), key=lambda one: size(one.statement) if one.statement else 1000)


def _with_sequences(template: Statement, sequences: Sequence[Series]) -> Iterator[Statement]:
    arities = {hole.name: len(hole.args) for hole in holes.holes(template, holes.is_sequence) if isinstance(hole, Call)}
    plain = [series for series in sequences if not is_generation(series.pattern)]
    generations = [series for series in sequences if is_generation(series.pattern)]
    for chosen in choices(*(plain if arity == 1 else generations for arity in arities.values())):
        meaning = dict(zip(arities, chosen, strict=True))

        def fill(node: Node, meaning: dict[str, Series] = meaning) -> Node:
            if not (isinstance(node, Call) and node.name in meaning):
                return node
            series = meaning[node.name]
            return Call(series.name, node.args) if len(node.args) > 1 else series.at(polynomial(node.args[0]))

        yield holes.rewritten(template, fill)


def _with_numbers(template: Statement) -> Iterator[Statement]:
    names = [*map(holes.name_of, holes.holes(template, holes.is_number))]
    for assignment in assignments(names, MAX_OUTER, OUTER_REACH):
        yield filled(template, {name: build.num(value) for name, value in assignment.items()}) if names else template


def _searched(template: Statement, sequences: Sequence[Series], effort: Effort) -> Iterator[Candidate]:
    left, right = template.relation.sides
    if holes.FORM not in holes.summands(right):
        plain = [series for series in sequences if not is_generation(series.pattern)]
        lift = lifted(template, list(dict.fromkeys([*FIBONACCI_AND_LUCAS, *plain])))
        cases = tuple(filter(None, map(settled, filter(_says_something, lift.cases[:SHOWN_CASES]))))
        yield Candidate(lift.general and settled(lift.general), cases)
        return
    given = [part for part in holes.summands(right) if part != holes.FORM]
    term = Add((left, *map(build.neg, given))) if given else left
    for statement in candidates(Target(term, template.conditions, template.integers), effort):
        whole = replace(statement, relation=build.compare(left, "=", build.add(*given, statement.relation.sides[1])))
        if not given:
            yield Candidate(statement)
        elif _says_something(whole):
            yield Candidate(whole)


def _says_something(statement: Statement) -> bool:
    left, right = with_tidy_indices(statement).relation.sides
    return polynomial(left) != polynomial(right)


def checked(candidate: Candidate, options: Options, family: str | None = None) -> list[Find]:
    """The statement with its proved cases, or, if only the cases can be proved, those."""

    def check(statement: Statement | None) -> Find | None:
        return accepted(check_statement(statement, options), family) if statement else None

    general = check(candidate.statement)
    cases = [find for find in map(check, candidate.cases) if find and find.verdict == "proved"]
    if general and (general.verdict == "proved" or family is None):
        return [replace(general, special_cases=tuple(case.parsed for case in cases))]
    return cases


def search_by_shape(
    template: Statement, sequences: Sequence[Series], options: Options, limit: int
) -> Iterator[list[Find]]:
    """Ever longer lists of accepted fillings, none a shift or a multiple of an earlier one."""
    finds: list[Find] = []
    known = Known()
    is_single = not any(map(holes.is_hole, walk(template.relation.sides[0])))
    for batch in fillings(template, sequences, THOROUGH if is_single else CHEAP):
        full = len(finds) + limit
        for candidate in batch:
            if len(finds) >= full or (candidate.statement and known.sources(candidate.statement, depth=1)):
                continue
            for find in checked(candidate, options):
                finds.append(find)
                known.add(find.parsed)
                yield sorted(finds, key=lambda one: (one.verdict != "proved", size(one.parsed)))[:limit]


def describe(template: Statement, names: Sequence[str]) -> list[str]:
    """What `search_by_shape` tries."""
    lines = [f"the sequences {', '.join(names)}"] if any(map(holes.is_sequence, walk(template))) else []
    if holes.FORM in walk(template):
        lines += SEARCHED
    elif any(map(holes.is_table, walk(template))):
        lines.append(
            f"numbers at each level from {LEVELS[0]} to {LEVELS[-1]}, and patterns of one or two terms in them"
        )
    else:
        lines.append(
            f"any fractions as coefficients, and up to {MAX_ASSIGNMENTS:,} choices of other integers within {MAX_SHIFT}"
        )
    if holes.POLYNOMIAL in map(holes.name_of, walk(template)):
        lines.append(
            f"polynomials of degree up to {POLYNOMIAL_DEGREES[1]} in one variable and {POLYNOMIAL_DEGREES[2]} in two"
        )
    return lines


def expansions(statement: Statement, options: Options) -> list[Find]:
    """For a generation with a variable level, which has no form free of sums: its forms with one sum of binomials."""
    term = statement.relation.sides[0]
    if not is_generation(term) or not free_variables(term.args[1]):
        return []
    finds = []
    for top in ("n+r+?b", "n+k+?b"):
        base = GENERATIONS[term.name]
        template = holes.parse_template(
            f"{term.name}(n,r) = {base}(n+?a(r)) - sum(binomial({top},k)*?c(r,k), k=0..r-1)"
        )
        for candidate in next(fillings(template, FIBONACCI_AND_LUCAS, CHEAP))[:1]:
            if candidate.statement:
                form = substitute(candidate.statement.relation.sides[1], dict(zip("nr", term.args, strict=True)))
                general = replace(statement, relation=build.compare(term, "=", with_tidy_indices(form)))
                finds += checked(Candidate(general), options)
    return finds
