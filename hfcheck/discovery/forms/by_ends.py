"""Closed forms of a target from candidate terms that resemble the ends of its sums, in ever larger systems."""

from collections.abc import Sequence

from hfcheck.discovery.forms import boundaries, generations
from hfcheck.discovery.forms.effort import CHEAP, Effort
from hfcheck.discovery.forms.fitting import fit, shortest_forms, two_term_forms
from hfcheck.discovery.forms.samples import Target
from hfcheck.discovery.forms.strides import stride_terms
from hfcheck.discovery.forms.vocabulary import (
    powers,
)
from hfcheck.discovery.writing import product
from hfcheck.language import build
from hfcheck.language.polynomials import Monomial
from hfcheck.language.terms import Const, Term, Var
from hfcheck.language.traverse import walk

# Each step gives the degree added to the polynomial coefficients, and the degree in the parameters.
PLAIN_STEPS = ((0, 0), (1, 0), (2, 0))
PARAMETER_STEPS = ((0, 1), (0, 2), (0, 3), (1, 2), (0, 5), (2, 0), (1, 7))
MAX_DEGREE = 3  # of the coefficients of generations


def forms_by_generations(target: Target, frames: Sequence[generations.Frame], effort: Effort) -> list[Term]:
    variables = [*map(Var, target.variables)]
    for degree in range(MAX_DEGREE + 1):
        monomials = generations.generation_terms(target.term, frames, degree)
        forms = _fitted(target, monomials, powers(variables, min(degree, 1)), effort)
        if not forms and degree == 0 and (mixed := generations.mixed_terms(target.term, frames)):
            forms = _fitted(target, monomials + mixed, [()], effort)
        if forms:
            return forms
    return []


def forms_by_ends(target: Target, effort: Effort) -> list[Term]:
    parameters = boundaries.parameters(target.term)
    weights = [Var(name) for name in target.variables if Var(name) not in parameters]
    radicals = target.radicals
    if Const("phi") in walk(target.term):
        radicals = [(Const("phi"),) if root == (build.call("sqrt", 5),) else root for root in radicals]
    for extra, degree in PARAMETER_STEPS if parameters else PLAIN_STEPS:
        factors = powers(parameters, degree)
        plain = boundaries.boundary_terms(target.term, weights, extra)
        forms: list[Term] = []
        if len(plain) * len(factors) * len(radicals) <= effort.max_terms:
            monomials = [product(*root, *factor, *core) for core in plain for factor in factors for root in radicals]
            divisors = factors if parameters else powers(weights, extra if len(weights) > 1 else 0)
            forms = _fitted(target, monomials, divisors, effort)
        if not forms and (extra, degree) == (0, 2):  # cheaper than the higher degrees, and its forms are shorter
            forms = forms_by_strides(target, effort)
        if forms:
            return forms
    return []


def forms_by_strides(target: Target, effort: Effort) -> list[Term]:
    return _fitted(target, *stride_terms(target.term), effort)


def _fitted(target: Target, above: Sequence[Monomial], below: Sequence[Monomial], effort: Effort) -> list[Term]:
    if not above or len(above) > effort.max_terms:
        return []
    # In one variable each further point is larger, and so dearer.
    found = fit(target, above, effort.max_points if len(target.variables) > 1 else CHEAP.max_points, below)
    return list(shortest_forms(target, found, [above]) if found else two_term_forms(target, above))
