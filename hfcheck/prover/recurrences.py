"""Every kind of sequence as one homogeneous recurrence with constant coefficients."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from flint import fmpq, fmpq_mat, fmpq_poly

from hfcheck.exact.numbers import to_term
from hfcheck.exact.sequences import shift_weights
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS, SEQUENCES
from hfcheck.language.terms import Call, Matrix, Term
from hfcheck.limits import PER_POINT
from hfcheck.prover.context import constant

MAX_GENERATION = 120  # a larger constant generation is treated like a symbolic one

Factor = tuple[fmpq, ...]  # a monic irreducible polynomial, lowest coefficient first


@dataclass(frozen=True)
class Sequence:
    """a(n) = coefficients[0]*a(n-1) + ... for every integer n at which it is defined, from a(0), a(1), ..."""

    coefficients: tuple[Term, ...]
    initial: tuple[Term, ...]

    def at(self, index: Term) -> Call:
        return Call("recurrence", (Matrix((self.coefficients,)), Matrix((self.initial,)), index))

    @cached_property
    def characteristic(self) -> fmpq_poly | None:
        """The characteristic polynomial, if its coefficients are rational."""
        values = [value for term in reversed(self.coefficients) if isinstance(value := constant(term), fmpq)]
        return fmpq_poly([*(-value for value in values), 1]) if len(values) == len(self.coefficients) else None

    @cached_property
    def integers(self) -> tuple[list[int], list[int]] | None:
        """The coefficients and the initial values, if they are all integers."""
        values = [*map(constant, self.coefficients + self.initial)]
        whole = [int(value.p) for value in values if isinstance(value, fmpq) and value.q == 1]
        return (whole[: len(self.initial)], whole[len(self.initial) :]) if len(whole) == len(values) else None


def coefficients_of(characteristic: fmpq_poly) -> tuple[Term, ...]:
    return tuple(to_term(-value) for value in reversed(characteristic.coeffs()[:-1]))


def sequence_of(term: Term) -> tuple[Sequence, Term] | None:
    """The sequence and the index, if the term is a value of one."""
    match term:
        case Call("recurrence", (Matrix((coefficients,)), Matrix((initial,)), index)):
            return Sequence(coefficients, initial), index
        case Call(name, (index,)) if name in SEQUENCES:
            return builtin(name), index
        case Call(name, (index, generation)) if name in GENERATIONS:
            depth = build.integer_literal(generation)
            if depth is not None and 0 <= depth <= MAX_GENERATION:
                return _generation(name, depth), index
    return None


@lru_cache
def builtin(name: str) -> Sequence:
    coefficients, initial = SEQUENCES[name]
    return Sequence(tuple(map(build.num, coefficients)), tuple(map(build.num, initial)))


@lru_cache(maxsize=2 * MAX_GENERATION)
def _generation(name: str, depth: int) -> Sequence:
    """The difference of a generation is the one before it, so each adds the root 1."""
    base = builtin(GENERATIONS[name]).characteristic
    assert base is not None
    characteristic = base * fmpq_poly([-1, 1]) ** depth
    values = [constant(build.call(name, n, depth)) for n in range(characteristic.degree())]
    return Sequence(coefficients_of(characteristic), tuple(to_term(value) for value in values if value is not None))


def factors_of(characteristic: fmpq_poly) -> list[tuple[Factor, int]]:
    """The irreducible factors with their multiplicities."""
    found = characteristic.factor()[1]
    return sorted((tuple((factor / factor.leading_coefficient()).coeffs()), count) for factor, count in found)


@lru_cache(maxsize=4096)
def power_of_root(factor: Factor, exponent: int) -> list[fmpq]:
    """The coordinates of t^exponent modulo the factor."""
    weights = shift_weights(exponent, fmpq_poly(list(factor)), PER_POINT)
    return weights + [fmpq(0)] * (len(factor) - 1 - len(weights))


def root_product(factor: Factor) -> fmpq:
    return factor[0] if len(factor) % 2 else -factor[0]


@lru_cache(maxsize=512)
def solution_basis(coefficients: tuple[Term, ...]) -> list[tuple[Factor, int, int, list[fmpq]]] | None:
    """For each solution n^degree * (a coordinate of t^n modulo a factor), its share of each initial value.

    The items are (factor, degree, coordinate, shares). None unless the recurrence is rational and reversible.
    """
    characteristic = Sequence(coefficients, ()).characteristic
    if characteristic is None or not characteristic[0]:
        return None
    basis = [
        (factor, degree, coordinate)
        for factor, count in factors_of(characteristic)
        for degree in range(count)
        for coordinate in range(len(factor) - 1)
    ]
    powers = {factor: [power_of_root(factor, n) for n in range(len(basis))] for factor in {f for f, _, _ in basis}}
    values = [[powers[factor][n][place] * n**degree for factor, degree, place in basis] for n in range(len(basis))]
    return [(*solution, shares) for solution, shares in zip(basis, fmpq_mat(values).inv().tolist(), strict=True)]
