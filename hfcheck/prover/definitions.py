"""Users' definitions, written out in built-in terms that have the same value wherever they have one."""

from flint import fmpq, fmpq_poly

from hfcheck.language import build
from hfcheck.language.polynomials import Monomial, polynomial, tidy
from hfcheck.language.terms import Apply, Big, Formula, If, Pow, Recurrence, Term, Var
from hfcheck.language.traverse import N, free_variables, fresh_name, map_children, substitute, unfold
from hfcheck.prover.context import constant
from hfcheck.prover.recurrences import Sequence, coefficients_of, sequence_of
from hfcheck.prover.regions import linear


def written_out(node: N) -> N:
    node = map_children(node, written_out)
    if isinstance(node, Apply):
        return _use(node)  # type: ignore[return-value]
    return node


def _use(term: Apply) -> Term:
    definition = term.definition
    if isinstance(definition, Formula):
        return written_out(unfold(definition, term.args))
    names = (definition.var, *definition.parameters)
    return substitute(_recurrence(definition), dict(zip(names, term.args, strict=True)))


def _recurrence(definition: Recurrence) -> Term:
    """Surplus initial values interrupt the recurrence, so it has one formula before them and one after."""
    coefficients, initial = (tuple(map(written_out, terms)) for terms in (definition.coefficients, definition.initial))
    forcing, order, start, n = written_out(definition.forcing), len(coefficients), definition.start, definition.var
    surplus = len(initial) - order
    result = _solution(Sequence(coefficients, initial[:order]), start, forcing, n)
    if not surplus:
        return result
    for offset in range(order, surplus):
        result = If(build.compare(Var(n), "=", start + offset), initial[offset], result)
    later = _solution(Sequence(coefficients, initial[surplus:]), start + surplus, forcing, n)
    return If(build.compare(Var(n), ">=", start + surplus), later, result)


def _solution(sequence: Sequence, start: int, forcing: Term, n: str) -> Term:
    index, order = build.add(Var(n), -start), len(sequence.coefficients)
    if forcing == build.ZERO:
        return sequence.at(index)
    if (homogeneous := _homogeneous(sequence, start, forcing, n)) is not None:
        return homogeneous.at(index)
    # Variation of constants: each value of the forcing term sets off a copy of the impulse response.
    k = fresh_name("k", free_variables(sequence.at(forcing)) | {n})
    response = Sequence(sequence.coefficients, (*[build.ZERO] * (order - 1), build.ONE))
    body = build.mul(response.at(build.add(Var(n), build.neg(Var(k)), order - 1)), substitute(forcing, {n: Var(k)}))
    forwards = Big("sum", body, k, build.num(start + order), Var(n))
    backwards = Big("sum", body, k, build.add(Var(n), order), build.num(start + order - 1))
    return build.add(sequence.at(index), forwards, build.neg(backwards))


def _homogeneous(sequence: Sequence, start: int, forcing: Term, n: str) -> Sequence | None:
    """A longer recurrence without a forcing term, when that term obeys a recurrence of its own."""
    characteristic, annihilator = sequence.characteristic, fmpq_poly([1])
    for monomial in polynomial(forcing).coefficients:
        own = _annihilator(monomial, n)
        if own is None or characteristic is None:
            return None
        annihilator *= own // own.gcd(annihilator)
    if characteristic is None:
        return None
    values = list(sequence.initial)
    for _ in range(annihilator.degree()):
        driven = substitute(forcing, {n: build.num(start + len(values))})
        values.append(tidy(build.add(driven, *map(build.mul, sequence.coefficients, reversed(values)))))
    return Sequence(coefficients_of(characteristic * annihilator), tuple(values))


def _annihilator(monomial: Monomial, n: str) -> fmpq_poly | None:
    """For a product of variables, powers of nonzero fractions, and at most one shifted reversible sequence."""
    ratio, characteristic = fmpq(1), None
    for atom in (atom for atom in monomial if not isinstance(atom, Var)):
        found = sequence_of(atom)
        index = linear(atom.exponent) if isinstance(atom, Pow) else linear(found[1]) if found else None
        if index is None or abs(index.slope(n)) > 64:
            return None
        if isinstance(atom, Pow) and isinstance(base := constant(atom.base), fmpq) and base:
            ratio *= base ** index.slope(n)
        elif found and found[0].integers and found[0].integers[0][-1] and index.slope(n) == 1 and not characteristic:
            characteristic = found[0].characteristic
        else:
            return None
    coefficients = (characteristic or fmpq_poly([-1, 1])).coeffs()
    scaled = fmpq_poly([value * ratio ** (len(coefficients) - 1 - i) for i, value in enumerate(coefficients)])
    return scaled ** (monomial.count(Var(n)) + 1)
