"""Quick exact tests, by which one reading of a formula is preferred to another. They give no verdict."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from hfcheck.documents.patterns import SMALL
from hfcheck.exact.domains import Domain, clamp
from hfcheck.exact.evaluator import evaluate, value_term
from hfcheck.fuzzer import search
from hfcheck.fuzzer.tester import Failure, Tester
from hfcheck.language import build
from hfcheck.language.names import GENERATIONS, SEQUENCES
from hfcheck.language.polynomials import Polynomial, polynomial
from hfcheck.language.terms import (
    Apply,
    Big,
    Call,
    Condition,
    Formula,
    Limit,
    Node,
    Pow,
    Recurrence,
    Statement,
    Term,
    Var,
)
from hfcheck.language.traverse import children, free_variables, substitute, unfold, walk

COUNTING_LETTERS = frozenset("ijkmnr")  # taken for integers wherever they stand
LATE = 5  # a failure below this may be no more than a range that was left unsaid
POINTS = 12  # for each variable
MAX_NATURAL = 24
WORK = 3_000


@lru_cache(maxsize=4096)
def trial(statement: Statement) -> Failure | bool:
    """A failure, or else whether anything was tested."""
    tester = Tester(statement, SMALL)
    domain = tester.domain
    spread = (
        {v: clamp(domain.nearest(v) + 2 + (size * (place + 1)) % 7, domain.bounds[v]) for place, v in enumerate(order)}
        for size in (1, 3)
        for order in (domain.variables, domain.variables[::-1])
    )
    failure = search.sweep(tester, POINTS * len(domain.variables) or 1, WORK) or search.first_failure(
        tester, spread, WORK
    )
    return failure or tester.has_evidence


def value_of(term: Term) -> Term:
    return value_term(evaluate(term, limits=SMALL))


def holds(statement: Statement) -> bool:
    return trial(statement) is True


def fails(statement: Statement) -> bool:
    return isinstance(trial(statement), Failure)


def narrowed(statement: Statement, *conditions: Condition) -> Statement:
    return replace(statement, conditions=tuple(dict.fromkeys((*statement.conditions, *conditions))))


def late(statement: Statement, least: int = LATE) -> list[Condition]:
    """Conditions that leave out the first few values of each variable that is not held below them anyway."""
    bounds = Domain(statement).bounds
    return [
        build.compare(Var(name), ">=", least) for name, (_, high) in bounds.items() if high is None or high > 2 * least
    ]


def settled(statement: Statement) -> Statement:
    """The statement away from its edges, where no convention and no unsaid range can matter."""
    inner = narrowed(statement, *natural(statement))
    inner = inner if trial(inner) else statement
    far = narrowed(inner, *late(inner))
    return far if trial(far) else inner


def holds_mostly(statement: Statement) -> bool:
    return holds(statement) or holds(settled(statement))


def weakest(statement: Statement) -> Statement | None:
    """The statement with as little added to its range as makes it hold, if it holds away from its edges."""
    if not holds(settled(statement)):
        return None
    base = replace(statement, integers=frozenset())
    added = [condition for condition in settled(statement).conditions if condition not in statement.conditions]
    for condition in list(added):
        others = [other for other in added if other != condition]
        options: list[list[Condition]] = [[]]
        for name in free_variables(condition):
            if condition == build.compare(Var(name), ">=", LATE):
                options += [[build.compare(Var(name), ">=", least)] for least in range(1, LATE)]
        added = next((others + option for option in options if holds(narrowed(base, *others, *option))), added)
    return narrowed(base, *added)


def natural(statement: Statement, start: int = 0) -> list[Condition]:
    """What a reader takes for granted: no index before `start`, no sum backwards, binomials within the triangle."""
    forms = [
        form for form in dict.fromkeys(_forms(statement.relation, start)) if form.is_linear and not form.is_constant
    ]
    slopes = {form.varying for form in forms}
    conditions: list[Condition] = []
    for form in forms[:MAX_NATURAL]:
        negative = Polynomial({monomial: -value for monomial, value in form.coefficients.items() if value < 0})
        # F(-n), or F(n-k) beside F(k-n), shows that negative indices are meant.
        is_meant = all(value < 0 for value in form.varying.coefficients.values()) or -form.varying in slopes
        if negative.coefficients and not is_meant:
            conditions.append(build.compare((form + negative).term(), ">=", negative.term()))
    return conditions


def _forms(node: Node, start: int) -> Iterator[Polynomial]:
    match node:
        case Big(_, body, var, low, high):
            yield polynomial(high) - polynomial(low)
            for end in (low, high):
                yield from (
                    polynomial(substitute(index, {var: end})) for index in _indices(body) if _is_free(index, var, node)
                )
            return
        case Limit():
            return
        case Call("binomial", (top, bottom)):
            yield from (polynomial(bottom), polynomial(top) - polynomial(bottom))
        case Apply(args=args) | Call(args=args) if _is_sequence(node):
            yield polynomial(args[0]) - start
    for child in children(node):
        yield from _forms(child, start)


def _is_free(index: Term, var: str, whole: Big) -> bool:
    return free_variables(index) <= free_variables(whole) | {var}


def _is_sequence(node: Node) -> bool:
    if isinstance(node, Apply):
        return isinstance(node.definition, Recurrence)
    return isinstance(node, Call) and (node.name in SEQUENCES or node.name in GENERATIONS)


def _indices(node: Node) -> Iterator[Term]:
    return (part.args[0] for part in walk(node) if isinstance(part, Apply | Call) and _is_sequence(part))


def parameters(node: Node) -> frozenset[str]:
    """The variables on which the sequences in a node depend, besides their index."""
    found: set[str] = set()
    for part in walk(node):
        if isinstance(part, Apply):
            found.update(part.definition.parameters)
        elif isinstance(part, Call) and part.name == "recurrence":
            found.update(*map(free_variables, part.args[:2]))
    return frozenset(found)


def unfolded(term: Term) -> Term:
    if isinstance(term, Apply) and isinstance(term.definition, Formula):
        return unfold(term.definition, term.args)
    return term


def counters(node: Node) -> frozenset[str]:
    """The variables that stand in an index, an exponent or a limit, and so are plainly integers."""
    found: list[Node] = []
    for part in walk(node):
        match part:
            case Apply(definition, args):
                found += args[: len(args) - len(definition.parameters)]
            case Call(name, args) if name in (*SEQUENCES, *GENERATIONS, "binomial", "factorial", "gcd", "lcm", "mod"):
                found += args
            case Call("recurrence", args):
                found.append(args[2])
            case Pow(_, exponent):
                found.append(exponent)
            case Big(_, _, _, low, high):
                found += (low, high)
    return frozenset().union(*map(free_variables, found))
