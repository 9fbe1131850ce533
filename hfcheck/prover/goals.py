"""What is left to prove."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from hfcheck.exact.domains import linear_forms
from hfcheck.language import build
from hfcheck.language.shapes import shape
from hfcheck.language.terms import And, Call, Condition, Entry, If, Relation, Statement, Term, Var
from hfcheck.language.text import show
from hfcheck.language.traverse import free_variables, fresh_name, substitute
from hfcheck.prover.context import Context
from hfcheck.prover.definitions import written_out
from hfcheck.prover.entries import dimensions, merged_powers
from hfcheck.prover.regions import Linear, Region, form_of, irredundant, linear, names_in, region_of, variable


@dataclass(frozen=True)
class Goal:
    """At each integer point of `region` at which the `conditions` hold and `term` is defined, it is zero.

    With a `modulus` it is an integer multiple of that, wherever both are defined.
    """

    term: Term
    region: Region
    conditions: tuple[Condition, ...] = ()
    modulus: Term | None = None
    # The variables of the goal that this one came from, for tracing a counterexample back.
    origin: tuple[tuple[str, Linear], ...] = field(default=(), compare=False)

    @property
    def used(self) -> frozenset[str]:
        """The variables that matter to more than the region."""
        return frozenset().union(*map(free_variables, (self.term, self.modulus or build.ZERO, *self.conditions)))

    def context(self) -> Context:
        return Context(self.region, self.used.union(names_in(self.region)))

    def about(self, term: Term) -> Goal:
        return replace(self, term=term, origin=())

    def narrowed(self, *forms: Linear) -> Goal:
        return replace(self, region=irredundant(region_of([*self.region, *forms])), origin=())

    def substituted(self, name: str, value: Linear) -> Goal:
        values = {name: value.term()}
        return Goal(
            substitute(self.term, values),
            region_of(form.replace(name, value) for form in self.region),
            tuple(substitute(condition, values) for condition in self.conditions),
            self.modulus and substitute(self.modulus, values),
            ((name, value),),
        )

    def __str__(self) -> str:
        claim = show(Relation((self.term, build.ZERO), ("=",), self.modulus))
        conditions = [*map(show_inequality, self.region), *map(show, self.conditions)]
        return f"{claim} for {', '.join(conditions)}" if conditions else claim


def show_inequality(form: Linear) -> str:
    left = Linear(tuple(item for item in form.slopes if item[1] > 0))
    if left.slopes:
        return show(build.compare(left.term(), ">=", (left - form).term()))
    return show(build.compare((-Linear(form.slopes)).term(), "<=", form.constant))


def goals_of(statement: Statement, bounds: Mapping[str, int]) -> list[Goal]:
    """Goals that together give the statement, with each variable in `bounds` at most its bound."""
    names = free_variables(statement)
    forms = [variable(name) for name in names - statement.integers]
    forms += [-variable(name) + bound for name, bound in bounds.items()]
    conditions = []
    pending = [*map(written_out, statement.conditions)]
    for condition in pending:
        if isinstance(condition, And):
            pending += condition.parts
        elif (found := linear_forms(condition)) is None:
            conditions.append(condition)
        else:
            forms += [form for part in found if (form := form_of(part))]
    domain = Goal(build.ZERO, region_of(forms), tuple(conditions))
    return [goal for link in written_out(statement.relation).links() for goal in _comparison(link, domain)]


def _comparison(link: Relation, domain: Goal) -> list[Goal]:
    left, right = link.sides
    if link.ops != ("=",) or (shape(left) and (link.modulus or not free_variables(link))):
        return [domain.about(If(link, build.ZERO, build.ONE))]
    if shape(left):
        return [] if merged_powers(left) == merged_powers(right) else matrix_equation(left, right, domain)
    match left, right:
        case Call("mod", (a, m)), Call("mod", (b, other)) if m == other and not link.modulus:
            return [replace(domain, term=build.sub(a, b), modulus=m)]
        case (Call("mod", (a, m)), b) | (b, Call("mod", (a, m))) if not link.modulus and _is_remainder(b, m):
            return [replace(domain, term=build.sub(a, b), modulus=m)]
    return [replace(domain, term=left if right == build.ZERO else build.sub(left, right), modulus=link.modulus)]


def _is_remainder(value: Term, modulus: Term) -> bool:
    return value == build.ZERO or 0 < (build.integer_literal(value) or 0) < (build.integer_literal(modulus) or 0)


def matrix_equation(left: Term, right: Term, domain: Goal) -> list[Goal]:
    """The sizes agree, and so does the entry at any row and column."""
    sizes = list(zip(dimensions(left), dimensions(right), strict=True))
    goals = [domain.about(build.sub(a, b)) for a, b in sizes if linear(build.sub(a, b)) != Linear(())]
    taken = domain.context().names | free_variables(left) | free_variables(right)
    i, j = fresh_name("i", taken), fresh_name("j", taken)
    inside = domain.context().binding(i, build.ONE, sizes[0][0]).binding(j, build.ONE, sizes[1][0])
    difference = build.sub(Entry(left, Var(i), Var(j)), Entry(right, Var(i), Var(j)))
    return [*goals, replace(domain.about(difference), region=inside.region)]
