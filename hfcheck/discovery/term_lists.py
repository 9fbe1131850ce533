"""Guesses from the first terms of a sequence: its recurrence, and forms in known sequences."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

from flint import fmpq, fmpq_poly, fmpz

from hfcheck.discovery.closed_forms import candidates
from hfcheck.discovery.finds import GUESS, Find
from hfcheck.discovery.forms import recurrences
from hfcheck.discovery.forms.combinations import Combination, Dictionary, length, rational_combination
from hfcheck.discovery.forms.effort import THOROUGH
from hfcheck.discovery.forms.residues import residue
from hfcheck.discovery.forms.samples import Sample, Target, Values
from hfcheck.discovery.forms.vocabulary import BUILT_IN, FIBONACCI_AND_LUCAS, named, outwards, variable
from hfcheck.discovery.writing import product, size, written
from hfcheck.errors import InputError
from hfcheck.exact import numbers
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS
from hfcheck.language.polynomials import Monomial
from hfcheck.language.terms import Apply, Pow, Recurrence, Statement, Term, Var
from hfcheck.language.text import recurrence_sides
from hfcheck.language.traverse import walk
from hfcheck.limits import MAX_RECURRENCE_ORDER

MIN_TERMS = 4
SPARE_TERMS = 2  # a guess must predict this many terms more than it was fitted to
MAX_COMPARED = 30  # terms that suggest a short form; all the others must then agree with it
EXTENDED = 60  # values that show the recurrence of any short form
MAX_GENERATION = 12
SHAPE_COST = 2  # choosing a sequence and its shift counts as fitting this many terms
N = Var("n")

SEARCHED = (
    f"linear recurrences with constant coefficients that predict {SPARE_TERMS} terms more than they were fitted to",
    "one or two known sequences or products, with a constant or a linear term",
)

_NUMBER = r"[-+−]?\d+(?:/\d+)?"
_LIST = re.compile(
    rf"\s*[\[({{]?\s*({_NUMBER}(?:(?:\s*[,;]\s*|\s+){_NUMBER})+)\s*[,;]?\s*(?:\.\.\.|…|\.)?\s*[\])}}]?\s*", re.ASCII
)


def read_terms(text: str) -> list[fmpq] | None:
    """The numbers of a list such as `0, 1, 3, 7, ...`, or None if the text is something else."""
    match = _LIST.fullmatch(text)
    if match is None:
        return None
    parts = [word.replace("−", "-").lstrip("+").partition("/") for word in re.findall(_NUMBER, match[1])]
    if any(slash and not fmpz(bottom) for _, slash, bottom in parts):
        raise InputError("a term has the denominator 0")
    return [fmpq(fmpz(top), fmpz(bottom or "1")) for top, _, bottom in parts]


def guessed(terms: Sequence[fmpq], start: int, limit: int) -> list[Find]:
    """Forms of a(n), shortest first, and then its recurrence. The first term is a(start)."""
    if len(terms) < MIN_TERMS:
        raise InputError(f"a guess needs at least {MIN_TERMS} terms", hint="a recurrence of order d needs 2d + 2")
    values = Values()

    def agrees(form: Term) -> bool:
        return all(values.attempt(form, {"n": n}) == term for n, term in enumerate(terms, start))

    short = sorted(filter(agrees, _short_forms(terms[:MAX_COMPARED], start)), key=size)[:1]
    known = list(terms[: 2 * MAX_RECURRENCE_ORDER])
    if short:  # the form goes on where the list is too short to show its recurrence
        known = [
            value for n in range(start, start + EXTENDED) if isinstance(value := values.at(short[0], {"n": n}), fmpq)
        ]
    polynomial = recurrences.characteristic(known, SPARE_TERMS)
    if polynomial is None:
        return []
    definition = _recurrence(polynomial, known, start)
    sequence = Apply(definition, (N,))
    if not agrees(sequence):
        return []
    integers = frozenset("n" if start < 0 else "")
    target = Target(sequence, [build.compare(N, ">=", start)] if start else [], integers)
    forms = dict.fromkeys([*map(target.equation, short), *candidates(target, THOROUGH)])
    # A form that is itself a recurrence adds nothing to the rule.
    named_forms = [form for form in forms if all(getattr(part, "name", "") != "recurrence" for part in walk(form))]
    left, right = recurrence_sides(definition)[0]
    onwards = build.compare(N, ">=", start + len(definition.initial))
    rule = Statement(build.compare(left, "=", right), (onwards,), integers)
    method = f"fitted to {len(terms)} terms"
    return [Find(statement, GUESS, method) for statement in [*sorted(named_forms, key=size)[:limit], rule]]


def _recurrence(polynomial: fmpq_poly, values: Sequence[fmpq], start: int) -> Recurrence:
    coefficients = [-c for c in reversed(polynomial.coeffs()[:-1])]
    count = max(len(coefficients), 1)
    while coefficients and not coefficients[-1]:
        coefficients.pop()
    if not coefficients:  # the terms end in zeros, which go on as they are
        coefficients, count = [numbers.ONE], polynomial.degree() + 1
    rule, initial = (tuple(map(numbers.to_term, part)) for part in (coefficients, values[:count]))
    return Recurrence("a", "n", rule, build.ZERO, start, initial)


def _short_forms(terms: Sequence[fmpq], start: int) -> Iterator[Term]:
    """For lists too short to show their recurrence."""
    sample = Sample([{"n": n} for n in range(start, start + len(terms))])
    target = [residue(term) for term in terms]
    for free in ([], [()], [(), (N,)]):
        if len(free) + 1 + SHAPE_COST + SPARE_TERMS > len(terms):
            return
        matches = Dictionary(sample, _known_terms(), free).matches(target)
        for match in sorted((m for m in matches if _unknowns(m) + SPARE_TERMS <= len(terms)), key=length)[:3]:
            if (combination := rational_combination(match)) is not None:
                yield written(combination)


def _unknowns(combination: Combination) -> int:
    return sum(1 if all(atom == N for atom in monomial) else 1 + SHAPE_COST for monomial in combination)


def _known_terms() -> Iterator[Monomial]:
    n = variable("n")
    for series in BUILT_IN:
        for shift in outwards(-4, 14):
            yield from ((series.at(n * rate, shift),) for rate in (1, 2, 3))
            yield from (
                product(weight, series.at(n, shift)) for weight in (N, Pow(build.MINUS_ONE, N), Pow(build.num(2), N))
            )
    for name in GENERATIONS:
        yield from ((named(name, r).at(n, shift),) for r in range(2, MAX_GENERATION + 1) for shift in outwards(-3, 3))
    near = [series.at(n, shift) for series in FIBONACCI_AND_LUCAS for shift in outwards(-1, 4)]
    yield from (product(*pair) for pair in combinations_with_replacement(near, 2))
    yield from ((atom,) * power for atom in near for power in (3, 4))
    yield from ((Pow(build.num(base), N),) for base in (-1, 2, 3))
