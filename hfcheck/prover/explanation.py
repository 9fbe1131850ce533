"""A checked proof in a few sentences, as an author would give it."""

from collections.abc import Iterator

from hfcheck.language import build
from hfcheck.language.names import GENERATIONS
from hfcheck.language.polynomials import polynomial
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Call, Pow, Term, Var
from hfcheck.language.text import show
from hfcheck.language.traverse import free_variables, walk
from hfcheck.prover import induction, regions, rules
from hfcheck.prover.goals import show_inequality
from hfcheck.prover.kernel import Derivation, Theorem
from hfcheck.prover.recurrences import sequence_of
from hfcheck.prover.regions import variable

MAX_FORMULA = 240  # characters; the certificate has the longer ones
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
_SIMPLIFICATIONS = {
    "gcd": "Reduce each gcd by Euclid's algorithm, Lucas's law gcd(F(a),F(b)) = F(gcd(a,b)), or a constant Casoratian.",
    **dict.fromkeys(("floor", "ceil", "round", "mod"), "Bounds and periodic residues give each floor and remainder."),
}


def _steps(derivations: tuple[Derivation, ...]) -> Iterator[Derivation]:
    """Parents first, and the widest case before those that are its boundary."""
    for derivation in sorted(derivations, key=lambda step: -_dimension(step)):
        yield derivation
        yield from _steps(derivation.parts)


def _dimension(step: Derivation) -> int:
    goal = step.goal
    return len(goal.used) - sum(regions.highest(goal.region, form) is not None for form in goal.region)


def method(theorem: Theorem) -> str:
    used = {type(step.rule) for step in _steps(theorem.derivations)}
    return next((name for rule, name in _METHODS.items() if rule in used), "the definitions")


def explain(theorem: Theorem) -> list[str]:
    """Each kind of step is told once, so cases that go the same way take one sentence."""
    steps, told = list(_steps(theorem.derivations)), dict[type, str]()
    for step in steps:
        last = isinstance(step.rule, rules.Normalise | rules.Evaluate)
        if type(step.rule) not in told and not last and (sentence := _sentence(step)):
            told[type(step.rule)] = sentence
    sentences = list(told.values())
    if identities := [step for step in steps if isinstance(step.rule, rules.Normalise)]:
        sentences.append(_cancellation(max(identities, key=lambda step: len(polynomial(step.goal.term).atoms))))
    if any(isinstance(step.rule, rules.Evaluate) for step in steps):
        sentences.append("The finitely many cases left are computed exactly." if sentences else "Compute it exactly.")
    count = len(theorem.obligations)
    checked = [f"Z3 discharged {count} obligation{'s' * (count > 1)}."] if count else []
    return [_opening(theorem), *(sentences or ["By the definitions, nothing of D is left."]), *checked]


def _opening(theorem: Theorem) -> str:
    relation = theorem.statement.relation
    if set(relation.ops) != {"="}:
        return "Let D be 0 where the claim holds, and 1 elsewhere."
    sides = "the two sides" if len(relation.ops) == 1 else "two neighbouring sides"
    if modulus := next((step.goal.modulus for step in theorem.derivations if step.goal.modulus), None):
        return (
            f"It is to be shown that D = {_formula(theorem.derivations[0].goal.term)} is a multiple of {show(modulus)}."
        )
    return f"Let D be the difference of {sides}{', entry by entry' if shape(relation.sides[0]) else ''}."


def _sentence(step: Derivation) -> str | None:
    match step.rule:
        case rules.Simplify():
            names = [node.name for node in walk(step.goal.term) if isinstance(node, Call)]
            return next((text for name, text in _SIMPLIFICATIONS.items() if name in names), None)
        case rules.Split():
            cuts = [regions.linear(s.rule.form) for s in _steps((step,)) if isinstance(s.rule, rules.Split)]
            return f"Distinguish cases by whether {_listed([show_inequality(cut) for cut in cuts if cut])}."
        case rules.Cases(form, _, low, high) if high - low > MAX_LISTED and len(step.goal.used) > 1:
            return f"Take each value of {show(form)} from {low} to {high} in turn."
        case rules.Residues(var, modulus) | rules.Divide(var, modulus):
            return f"Take each residue c of {var} modulo {modulus} on its own, and write {modulus}*{var} + c for {var}."
        case rules.ClearDenominators():
            return "Multiply D by its denominators."
        case rules.Multiple(quotient):
            return f"The quotient is the integer {_formula(quotient)}."
        case rules.Rewrite(old, new):
            return f"Write {_formula(old)} as {_formula(new)}, which settles the function around it."
        case rules.Reflect():
            return "Reverse the order of one sum."
        case rules.Swap():
            return "Exchange the order of summation."
        case rules.Align(op):
            return f"Take the end terms off the {'sums' if op == 'sum' else 'products'}, so that they share a range."
        case rules.Telescope(var, low, high, antidifference):
            gathered = f"Over {var} = {show(low)}..{show(high)}, the sums"
            if antidifference == build.ZERO:
                return f"{gathered} cancel term by term, which leaves their end terms."
            difference = f"the summand is G({var}+1) - G({var})"
            return f"{gathered} telescope: {difference}, where G({var}) = {_formula(antidifference)}."
        case induction.Recurrent(var, direction, order):
            return (
                f"As a function of {var}, D is built from recurrent sequences by operations that keep them so, and "
                f"obeys a constant-coefficient recurrence of order at most {order}. "
                f"It is enough to check {_first(step, var, direction, order)}."
            )
        case induction.Induction(var, direction, coefficients):
            values = [(c, Call("D", (build.add(Var(var), direction * i),))) for i, c in enumerate(coefficients)]
            recurrence = build.add(*(build.mul(c, value) for c, value in reversed(values) if c != build.ZERO))
            first = _first(step, var, direction, len(values) - 1)
            return f"By induction on {var}, it is enough to check {first} and to show {_formula(recurrence)} = 0."
        case induction.MatrixPower():
            return "The power has its stated form by induction on the exponent: check 0, and multiply once more."
    return None


def _first(step: Derivation, var: str, direction: int, count: int) -> str:
    walls = [form for form in step.goal.region if form.slope(var) * direction > 0]
    if len(walls) != 1 or abs(walls[0].slope(var)) != 1:
        return f"the first {count} values of {var}" if count > 1 else f"the first value of {var}"
    start = variable(var) - walls[0] * direction
    values = [show((start + direction * i).term()) for i in (range(count) if count <= 3 else (0, count - 1))]
    return f"{var} = {(', ' if count <= 3 else ', ..., ').join(values)}"


def _cancellation(step: Derivation) -> str:
    term, unknowns, relations = step.goal.term, step.ledger.unknowns, step.ledger.relations
    indices = {free_variables(part) for part in unknowns if sequence_of(part)}
    has_generation = any(isinstance(node, Call) and node.name in GENERATIONS for node in walk(term))
    laws = {
        "the recurrences of the generations" if has_generation else "the recurrences": has_generation or indices,
        "the addition formulas": len(indices) > 1,
        "x! = x*(x-1)!": any(isinstance(part, Call) and part.name == "factorial" for part in unknowns),
        "the laws of exponents": not indices and any(isinstance(part, Pow) for part in unknowns),
    }
    used = [law for law, needed in laws.items() if needed and polynomial(term).coefficients]
    names = _listed(sorted((show(part) for part in unknowns if not isinstance(part, Var)), key=len), 8)
    if not used or not names:
        return "What is left cancels when multiplied out."
    sentence = f"By {' and '.join(used)}, write everything in terms of {names}. Then it cancels"
    if norms := [relation for relation in relations if len(polynomial(relation).coefficients) > 2]:
        like = " and its like" * (len(norms) > 1)
        return f"{sentence}, by {_formula(norms[0])} = 0{like}, which holds at index 0 and survives each step."
    return f"{sentence}."


def _listed(items: list[str], most: int = MAX_LISTED) -> str:
    items = list(dict.fromkeys(items))
    return ", ".join(items[:most]) + (" and so on" if len(items) > most else "")


def _formula(term: Term) -> str:
    text = show(term)
    return text if len(text) <= MAX_FORMULA else f"{text[:MAX_FORMULA]}... (in full in the certificate)"
