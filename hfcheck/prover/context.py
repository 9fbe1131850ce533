"""What is known about the variables at one place in a term, and the record of what a proof step relied on."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache

from hfcheck.errors import LimitError, UndefinedError
from hfcheck.exact.evaluator import Value, evaluate
from hfcheck.exact.matrices import ExactMatrix
from hfcheck.exact.numbers import Number
from hfcheck.language.build import integer_literal
from hfcheck.language.terms import Entry, Term, Var
from hfcheck.language.traverse import free_variables, fresh_name, substitute
from hfcheck.limits import PER_POINT, Limits
from hfcheck.prover import regions
from hfcheck.prover.regions import Linear, Region, linear, region_of, variable

MAX_STEP_WORK = 300_000  # subterms visited by one step: a few seconds
IN_PROOFS = Limits(PER_POINT.digits, terms=300_000, matrix_size=70)  # room for a product of matrices at a large r


class Stuck(Exception):
    """A rule does not apply. The message says why, in words for the user."""


class Undecided(Stuck):
    """A rule would apply if it were known whether `form` >= 0."""

    def __init__(self, form: Linear) -> None:
        super().__init__("a case distinction is missing")
        self.form = form.tight()


class NeedsResidue(Stuck):
    """A rule would apply if the residue of a variable were known."""

    def __init__(self, name: str, modulus: int) -> None:
        super().__init__("there are too many residue classes")
        self.name, self.modulus = name, modulus


class TooLarge(Stuck):
    def __init__(self) -> None:
        super().__init__("the expression grows too large")


class Nowhere(Stuck):
    """The term has no value at any point of its context."""


@dataclass
class Ledger:
    """What a step relied on, and the work that it took."""

    empty_regions: set[tuple[Linear, ...]] = field(default_factory=set)  # each linear fact, as a region with no point
    scripts: list[str] = field(default_factory=list)  # each identity, in SMT-LIB
    unknowns: list[Term] = field(default_factory=list)  # what the last identity is in terms of
    relations: list[Term] = field(default_factory=list)  # what it takes to be zero
    work: int = 0


@dataclass(frozen=True)
class Context:
    region: Region
    names: frozenset[str]  # every variable in scope
    ledger: Ledger = field(default_factory=Ledger)

    def spend(self, work: int = 1) -> None:
        self.ledger.work += work
        if self.ledger.work > MAX_STEP_WORK:
            raise TooLarge

    def knows(self, form: Linear) -> bool:
        """Whether form >= 0 is certain."""
        if not form.slopes:
            return form.constant >= 0
        if form in self.region:
            return True
        if known := regions.entails(self.region, form):
            self.ledger.empty_regions.add((*self.region, form.opposite))
        return known

    def decide(self, form: Linear) -> bool:
        if self.knows(form):
            return True
        if self.knows(form.opposite):
            return False
        raise Undecided(form)

    def sign(self, form: Linear) -> int:
        if self.knows(form.opposite):
            return -1
        return 1 if self.decide(form - 1) else 0 if self.decide(form) else -1

    def is_empty(self) -> bool:
        if (empty := regions.is_empty(self.region)) and self.region != regions.NOWHERE:
            self.ledger.empty_regions.add(self.region)
        return empty

    def lowest(self, form: Linear) -> int | None:
        bound = regions.lowest(self.region, form)
        return bound if bound is not None and self.knows(form - bound) else None

    def highest(self, form: Linear) -> int | None:
        bound = self.lowest(-form)
        return None if bound is None else -bound

    def assuming(self, *forms: Linear) -> Context:
        return Context(region_of([*self.region, *forms]), self.names, self.ledger)

    def elsewhere(self, region: Region) -> Context:
        return Context(region, self.names, self.ledger)

    @contextmanager
    def asking_at_ends(self, var: str, low: Term, high: Term) -> Iterator[None]:
        """A case distinction on a bound variable cannot be made, but one at the ends of its range may do."""
        try:
            yield
        except Undecided as request:
            if not request.form.slope(var):
                raise
            for end in filter(None, map(linear, (low, high))):
                self.decide(request.form.replace(var, end))
            raise Stuck("a sum has terms of different kinds") from None

    def fresh(self, stem: str, *terms: Term) -> str:
        return fresh_name(stem, self.names.union(*map(free_variables, terms)))

    def binding(self, name: str, low: Term, high: Term) -> Context:
        """With a new variable that runs from low to high. Limits that are not linear are forgotten."""
        if name in self.names or name in free_variables(low) | free_variables(high):
            raise Stuck(f"the variable {name} is already in use")
        first, last = linear(low), linear(high)
        forms = [*([variable(name) - first] if first else []), *([last - variable(name)] if last else [])]
        return Context(region_of([*self.region, *forms]), self.names | {name}, self.ledger)

    def entering(self, body: Term, var: str, low: Term, high: Term) -> tuple[Term, str, Context]:
        """The body of a binder and its variable, renamed if it would hide another, with their context."""
        taken = self.names | free_variables(low) | free_variables(high) | (free_variables(body) - {var})
        name = fresh_name(var, taken)
        return substitute(body, {var: Var(name)}) if name != var else body, name, self.binding(name, low, high)


@lru_cache(maxsize=20_000)
def _outcome(term: Term) -> Value | bool:
    """The value, or else whether there is one."""
    try:
        if isinstance(term, Entry) and (matrix := constant_matrix(term.matrix)):  # one matrix has many entries
            row, column = integer_literal(term.row), integer_literal(term.column)
            if row is not None and column is not None:
                return matrix[row, column]
        return evaluate(term, limits=IN_PROOFS)
    except UndefinedError:
        return False
    except LimitError:
        return True


def constant(term: Term) -> Number | None:
    """The value of a term without variables, if it is a number that is cheap to find."""
    value = False if free_variables(term) else _outcome(term)
    return None if isinstance(value, bool | ExactMatrix) else value


def constant_matrix(term: Term) -> ExactMatrix | None:
    value = False if free_variables(term) else _outcome(term)
    return value if isinstance(value, ExactMatrix) else None


def is_undefined_constant(term: Term) -> bool:
    return not free_variables(term) and _outcome(term) is False
