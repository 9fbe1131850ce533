"""Unproved closed forms of a target, from each method in turn until one of them has an answer."""

from collections.abc import Iterator

from hfcheck.discovery.forms import boundaries, generations, spectrum
from hfcheck.discovery.forms.by_ends import forms_by_ends, forms_by_generations, forms_by_strides
from hfcheck.discovery.forms.by_roots import forms_by_roots
from hfcheck.discovery.forms.effort import CHEAP, THOROUGH, Effort
from hfcheck.discovery.forms.factoring import product_forms
from hfcheck.discovery.forms.samples import Target
from hfcheck.discovery.forms.vocabulary import (
    BUILT_IN,
    as_series,
    is_generation,
    own_series,
    powers,
    unfolded,
    variable,
)
from hfcheck.discovery.writing import size, written
from hfcheck.exact.evaluator import value_term
from hfcheck.language import build
from hfcheck.language.polynomials import polynomial
from hfcheck.language.terms import Apply, Big, Condition, Const, If, Pow, Term, Var
from hfcheck.language.traverse import free_variables, substitute, walk

SHORT = 12  # no product would be shorter than a form of this size

SEARCHED = (
    f"linear recurrences of order up to {THOROUGH.max_order} in each variable, written in known sequences",
    "shifts of the first and last summand, with polynomial coefficients and denominators",
    "generations and binomials with polynomial coefficients",
    "products and quotients of up to four sequence values, binomials, factorials and powers",
    "separate forms for even and odd values",
)


def guesses(target: Target, effort: Effort) -> Iterator[list[Term]]:
    """Batches of forms, the likeliest methods first. The caller stops once it is content."""
    if not target.variables:
        value = target.value({})
        yield [] if value is None else [value_term(value)]
        return
    target = target.changed(unfolded(target.term))
    recurs = not boundaries.parameters(target.term) and spectrum.characteristics(target, effort.max_order) is not None
    forms = _likely_forms(target, effort, recurs)
    if effort.last_resorts and as_series(target.term):
        forms += forms_by_roots(target, effort, known=())
    if effort.last_resorts and any(getattr(part, "name", "") == "floor" for form in forms for part in walk(form)):
        forms += _by_parity(target, effort)
    yield forms or list(_power_forms(target, effort))
    if effort.last_resorts and not (recurs and forms):
        yield list(_over_denominators(target))
        yield list(_by_parity(target, effort))
        yield list(_by_parity_of_stride(target, effort))
        yield forms_by_roots(target, effort, known=[*own_series(target.term), *BUILT_IN])


def _likely_forms(target: Target, effort: Effort, recurs: bool) -> list[Term]:
    several = len(target.variables) > 1
    frames = generations.frames(target.term) if several else []
    forms = forms_by_roots(target, effort) if recurs else []
    if forms:
        if several and min(map(size, forms)) > SHORT:
            forms += product_forms(target)
        return forms + (forms_by_ends(target, effort) if not frames and _has_own_words(target.term) else [])
    if recurs and not frames and not effort.last_resorts:
        # A cheap search gives up on roots that fit no known sequence, unless they may come from two of them.
        return forms_by_ends(target, effort) if len(own_series(target.term)) > 1 else []
    if forms := list(product_forms(target)):
        return forms
    return (forms_by_generations(target, frames, effort) if frames else []) or forms_by_ends(target, effort)


def _has_own_words(term: Term) -> bool:
    """Whether it is a sum of things that its roots do not name, and in which its form may be shorter."""
    parts = list(walk(term))
    special = any(is_generation(part) or isinstance(part, Apply | Const) for part in parts)
    return special and any(isinstance(part, Big) for part in parts)


def _power_forms(target: Target, effort: Effort) -> Iterator[Term]:
    """A product of powers of one base is that base to a sum."""
    match target.term:
        case Big("prod", Pow(base, exponent), var, low, high) if var not in free_variables(base):
            sums = next(guesses(target.changed(Big("sum", exponent, var, low, high)), effort))
            yield from (Pow(base, form) for form in sums)


def _over_denominators(target: Target) -> Iterator[Term]:
    """A sum that divides by k+1 may become simple when it is multiplied by n+1."""
    slots = [slot for shape in boundaries.shapes(target.term) for slot in shape.slots if slot.power < 0]
    linear = [atom for slot in slots for atom in slot.atoms if polynomial(atom).is_linear]
    linear += [(variable(name) + shift).term() for name in target.variables for shift in (0, 1) if slots]
    for chosen in powers(list(dict.fromkeys(linear))[:4], 2)[1:]:
        divisor = build.mul(*chosen)
        if forms := forms_by_roots(target.changed(build.mul(divisor, target.term)), CHEAP):
            yield from (build.div(form, divisor) for form in forms)
            return


def _by_parity(target: Target, effort: Effort) -> Iterator[Term]:
    for name in target.variables if spectrum.characteristics(target, effort.max_order) else ():
        halves = []
        for parity in (0, 1):
            doubled = substitute(target.equation(build.ZERO), {name: (variable(name) * 2 + parity).term()})
            half = Target(doubled.relation.sides[0], doubled.conditions, doubled.integers)
            if forms := forms_by_roots(half, CHEAP):
                form = substitute(min(forms, key=size), {name: build.div((variable(name) - parity).term(), 2)})
                halves.append(written(polynomial(form).coefficients))
        if len(halves) == 2:
            yield halves[0] if halves[0] == halves[1] else If(_has_parity(Var(name), 0), *halves)


def _by_parity_of_stride(target: Target, effort: Effort) -> Iterator[Term]:
    """Where 1 - (-1)^m would have to stand in a denominator."""
    signs = [atom for atom in boundaries.parameters(target.term) if isinstance(atom, Pow)]
    for step in [sign.exponent for sign in signs if sign.base == build.MINUS_ONE][:1]:
        parts = (
            Target(target.term, (*target.conditions, _has_parity(step, parity)), target.integers) for parity in (0, 1)
        )
        halves = [min(forms, key=size) for part in parts if (forms := forms_by_strides(part, effort))]
        if len(halves) == 2:
            yield If(_has_parity(step, 0), *halves)


def _has_parity(term: Term, parity: int) -> Condition:
    return build.compare(build.call("mod", term, 2), "=", parity)
