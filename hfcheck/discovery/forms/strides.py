"""Candidate terms for a sum that strides through a sequence by a symbolic step, as in F(m*k)^2.

Products of such values are sums of values at multiples of m*n and m, and so are the denominators.
"""

from collections.abc import Iterator
from itertools import product as choices

from hfcheck.discovery.forms.vocabulary import Series, companions, named, outwards
from hfcheck.discovery.writing import product
from hfcheck.language import build
from hfcheck.language.names import SEQUENCES
from hfcheck.language.polynomials import Monomial, Polynomial, polynomial
from hfcheck.language.terms import Big, Call, Pow, Term, Var
from hfcheck.language.traverse import substitute, walk


def strides(big: Big) -> Iterator[tuple[Series, Polynomial, Term]]:
    """Each second-order sequence in a sum whose index has a symbolic step, that step, and the norm of its roots."""
    for part in walk(big.body):
        if isinstance(part, Call) and part.name in SEQUENCES and len(rule := SEQUENCES[part.name][0]) == 2:
            index = part.args[0]
            step = polynomial(substitute(index, {big.var: build.add(Var(big.var), 1)})) - polynomial(index)
            if not step.is_constant and big.var not in step.variables:
                yield named(part.name), step if max(step.coefficients.values()) > 0 else -step, build.num(-rule[1])


def stride_terms(term: Term) -> tuple[list[Monomial], list[Monomial]]:
    """Candidates for the numerator and for the denominator."""
    found = [(big, stride) for big in walk(term) if isinstance(big, Big) for stride in strides(big)]
    if not found:
        return [], []
    big, (series, step, norm) = found[0]
    kin, count = companions(series), polynomial(big.high)
    signs: list[Monomial] = [(), (Pow(norm, step.term()),)]

    def values(index: Polynomial) -> list[Monomial]:
        return [(one.at(index),) for one in kin] if index.coefficients else [()]

    below = [product(*sign, *value) for j in range(4) for value in values(step * j) for sign in signs]
    cores = [value for a in range(3) for j in outwards(-2 if a else 0, 3) for value in values(step * (count * a + j))]
    plain = [(), (count.term(),)]
    above = [product(*a, *b, *c) for a, b, c in choices(cores, signs, plain)]
    growths = [Pow(norm, (step * count).term()), *(Pow(one.at(step), count.term()) for one in kin)]
    above += [product(growth, *monomial) for growth in growths for monomial in below[:10]]
    above += [product(Pow(build.num(2), count.term()), *core) for core in cores]
    return above, below
