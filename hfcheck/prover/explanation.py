"""A checked proof in a few sentences, as an author would give it."""

from collections.abc import Iterator

from hfcheck.language import build
from hfcheck.language.names import GENERATIONS
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Big, Call, Pow, Term, Var
from hfcheck.language.text import show
from hfcheck.language.traverse import walk
from hfcheck.prover import induction, regions, rules
from hfcheck.prover.algebra import Kind
from hfcheck.prover.goals import show_inequality
from hfcheck.prover.kernel import Derivation, Theorem
from hfcheck.prover.normal_form import NormalForm, with_normal_form
from hfcheck.prover.regions import Linear, variable

MAX_SENTENCES = 9
MAX_FORMULA = 200  # characters; the certificate has the longer ones
MAX_LISTED = 4

_METHODS: dict[type, str] = {
    induction.MatrixPower: "induction on the exponent",
    induction.Induction: "induction",
    induction.Recurrent: "a recurrence and its first values",
    rules.Telescope: "telescoping",
    rules.Residues: "residue classes",
    rules.Normalise: "normal form",
    rules.Evaluate: "exact evaluation",
}


def _steps(derivations: tuple[Derivation, ...]) -> Iterator[Derivation]:
    for derivation in derivations:
        yield derivation
        yield from _steps(derivation.parts)


def method(theorem: Theorem) -> str:
    used = {type(step.rule) for step in _steps(theorem.derivations)}
    return " and ".join([name for rule, name in _METHODS.items() if rule in used][:1]) or "case analysis"


def explain(theorem: Theorem) -> list[str]:
    """Cases that go the same way are told once."""
    relation = theorem.statement.relation
    subject = "the two sides" if len(relation.ops) == 1 else "two neighbouring sides"
    opening = f"Let D be the difference of {subject}{' at entry (i, j)' if shape(relation.sides[0]) else ''}."
    told: dict[type, str] = {}
    for derivation in theorem.derivations:
        _tell(derivation, told)
    sentences = [*told.values()][:MAX_SENTENCES] or ["By the definitions, D is 0 term by term."]
    if set(relation.ops) != {"="}:
        opening = "Let D be 0 where the claim holds, and 1 elsewhere."
    count = len(theorem.obligations)
    checked = [f"Z3 discharged {count} obligation{'s' * (count > 1)}."] if count else []
    return [opening, *sentences, *checked]


def _tell(step: Derivation, told: dict[type, str]) -> None:
    rule = step.rule
    if type(rule) not in told and (sentence := _sentence(step)):
        told[type(rule)] = sentence
    # The widest case is the one to describe; the others are its boundary.
    for part in sorted(step.parts, key=lambda part: -_dimension(part)):
        _tell(part, told)


def _dimension(step: Derivation) -> int:
    goal = step.goal
    return len(goal.used) - sum(regions.highest(goal.region, form) is not None for form in goal.region)


def _sentence(step: Derivation) -> str | None:
    goal, rule = step.goal, step.rule
    match rule:
        case rules.Normalise():
            return with_normal_form(goal.context(), lambda normal: _normal_form(goal.term, normal))
        case rules.Evaluate():
            return "Each case without a free variable is computed exactly."
        case rules.Split():
            cuts = [s.rule.form for s in _steps((step,)) if isinstance(s.rule, rules.Split)]
            listed = _listed([show_inequality(form) for cut in cuts if (form := regions.linear(cut))])
            return f"Distinguish cases by whether {listed}, which settles every condition and range in D."
        case rules.Cases(form, _, low, high) if low < high and _is_whole_domain(step):
            return f"Take each value of {show(form)} from {low} to {high} in turn."
        case rules.Residues(var, modulus) | rules.Divide(var, modulus):
            return (
                f"Treat each residue class of {var} modulo {modulus} on its own, writing {modulus}*{var} + c for {var}."
            )
        case rules.ClearDenominators():
            return "Multiply D by its denominators."
        case rules.Rewrite(old, new):
            return f"Use {_formula(old)} = {_formula(new)}."
        case rules.Reflect():
            return "Reverse the order of one sum."
        case rules.Align(op):
            return f"Take the end terms off the {'sums' if op == 'sum' else 'products'}, so that they share a range."
        case rules.Telescope(var, low, high, antidifference):
            gather = f"Gather the sums over {var} = {show(low)}..{show(high)}, setting their other terms aside"
            if antidifference == build.ZERO:
                return f"{gather}: they cancel term by term."
            return f"{gather}: the summand is G({var}+1) - G({var}) with G({var}) = {_formula(antidifference)}."
        case induction.Recurrent(var, _, order):
            return (
                f"As a function of {var}, D obeys a linear recurrence of order at most {order} with constant "
                f"coefficients, since sums and products of such sequences do. So it is enough to check {_first(step, order)}."
            )
        case induction.Induction(var, direction, coefficients):
            values = [Call("D", (build.add(Var(var), direction * i),)) for i in range(len(coefficients))]
            recurrence = build.add(
                *reversed([build.mul(c, v) for c, v in zip(coefficients, values, strict=True) if c != build.ZERO])
            )
            return (
                f"By induction on {var}, it is enough to show {_formula(recurrence)} = 0 "
                f"and to check {_first(step, len(coefficients) - 1)}."
            )
        case induction.MatrixPower(_, start, var):
            power = "power, times the given factor," if start else "power"
            return f"By induction on {var}, the {var}-th {power} is the stated matrix: compare entries at {var} = 0, and after one more factor."
    return None


def _is_whole_domain(step: Derivation) -> bool:
    return len(step.parts) > MAX_LISTED


def _first(step: Derivation, count: int) -> str:
    assert isinstance(step.rule, induction.Recurrent | induction.Induction)
    var, direction = step.rule.var, step.rule.direction
    walls = [form for form in step.goal.region if form.slope(var) * direction > 0]
    if len(walls) != 1 or abs(walls[0].slope(var)) != 1:
        return f"the first {count} values of {var}" if count > 1 else f"the first value of {var}"
    start: Linear = variable(var) - walls[0] * direction
    values = [show((start + direction * i).term()) for i in (range(count) if count <= 3 else (0, count - 1))]
    return f"{var} = {(', ' if count <= 3 else ', ..., ').join(values)}"


def _normal_form(term: Term, normal: NormalForm) -> str:
    normal(term)
    generators = list(normal.ring.generators.values())
    means = []
    if any(isinstance(node, Call) and node.name in GENERATIONS for node in walk(term)):
        means.append("the recurrences of the generations")
    elif normal.exponentials.states:
        means.append("the recurrences and their addition formulas")
    if any(generator.kind is Kind.GAMMA for generator in generators):
        means.append("x! = x*(x-1)!")
    if any(isinstance(generator.term, Pow) for generator in generators) and not means:
        means.append("the laws of exponents")
    names = [show(generator.term) for generator in generators if not isinstance(generator.term, Big)]
    if not means or not names:
        return "The terms that are left cancel when multiplied out."
    norms = [normal.ring.term(relation) for relation in normal.ring.relations if len(relation) > 2]
    given = f", given {_formula(norms[0])} = 0{' and the like' * (len(norms) > 1)} (by induction)" if norms else ""
    return f"By {' and '.join(means)}, every term is a rational function of {_listed(names, 8)}. They cancel{given}."


def _listed(items: list[str], most: int = MAX_LISTED) -> str:
    items = list(dict.fromkeys(items))
    return ", ".join(items[:most]) + (", ..." if len(items) > most else "")


def _formula(term: Term) -> str:
    text = show(term)
    return text if len(text) <= MAX_FORMULA else f"{text[:MAX_FORMULA]}... (in full in the certificate)"
