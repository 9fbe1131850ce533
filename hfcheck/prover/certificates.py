"""Proofs as files: `proof.json` has the statement and the steps, and each obligation is an SMT-LIB script.

Reading one replays the steps from the statement. The scripts must be exactly those that the replay produces.
"""

import json
from collections.abc import Mapping
from dataclasses import fields
from typing import Any, get_type_hints

from hfcheck.errors import HfcheckError
from hfcheck.language.claims import read_claims
from hfcheck.language.parser import parse_expression
from hfcheck.language.terms import Statement, Term
from hfcheck.language.text import show, show_with_definitions
from hfcheck.language.traverse import free_variables
from hfcheck.prover import induction, kernel, rules
from hfcheck.prover.context import Stuck
from hfcheck.prover.kernel import Derivation, Proof, Theorem

VERSION = 1
FORMAT = "hfcheck certificate"
MAIN_FILE = "proof.json"

# These names are stored in certificates, so they never change.
RULES: dict[str, type[rules.Rule]] = {
    "simplify": rules.Simplify,
    "split": rules.Split,
    "cases": rules.Cases,
    "residues": rules.Residues,
    "divide": rules.Divide,
    "evaluate": rules.Evaluate,
    "normalise": rules.Normalise,
    "clear_denominators": rules.ClearDenominators,
    "multiple": rules.Multiple,
    "remainder": rules.Remainder,
    "rewrite": rules.Rewrite,
    "align": rules.Align,
    "telescope": rules.Telescope,
    "reflect": rules.Reflect,
    "swap": rules.Swap,
    "recurrent": induction.Recurrent,
    "induction": induction.Induction,
    "matrix_power": induction.MatrixPower,
}
_NAMES = {rule: name for name, rule in RULES.items()}


class BadCertificate(HfcheckError):
    """A certificate does not prove its statement."""


class NewerCertificate(HfcheckError):
    """A certificate is in a format that this release cannot read."""


def write(theorem: Theorem) -> dict[str, str]:
    """File names and their texts. The steps are read back and checked first, so what is written will verify."""
    return _files(_replay(json.loads(_files(theorem)[MAIN_FILE])))


def verify(files: Mapping[str, str]) -> Theorem:
    try:
        data = json.loads(files[MAIN_FILE])
    except (ValueError, RecursionError) as error:
        raise BadCertificate(f"{MAIN_FILE} is not valid JSON: {error}") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT or type(data.get("version")) is not int:
        raise BadCertificate(f"{MAIN_FILE} is not an hfcheck certificate")
    if data["version"] > VERSION:
        raise NewerCertificate(f"{MAIN_FILE} has format version {data['version']}; upgrade hfcheck to read it")
    theorem = _replay(data)
    expected = _files(theorem)
    for key, value in json.loads(expected.pop(MAIN_FILE)).items():
        if data.get(key) != value:
            raise BadCertificate(f"the field `{key}` of {MAIN_FILE} is not what its statement and rules give")
    for name in sorted({*expected, *files} - {MAIN_FILE}):
        if name not in files:
            raise BadCertificate(f"the obligation {name} is missing")
        if files[name].split() != expected.get(name, "").split():
            raise BadCertificate(f"{name} is not an obligation of this proof")
    return theorem


def _files(theorem: Theorem) -> dict[str, str]:
    scripts = {f"obligation-{i:03}.smt2": script for i, script in enumerate(theorem.obligations, 1)}
    steps: list[dict[str, Any]] = []
    for derivation in theorem.derivations:
        _record(derivation, 0, steps)
    *definitions, statement = show_with_definitions(theorem.statement).split("\n")
    header = {"format": FORMAT, "version": VERSION, "definitions": definitions, "statement": statement}
    header |= {"bounds": theorem.bounds, "obligations": list(scripts)}
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in header.items()]
    lines.append('"steps": [\n' + ",\n".join(map(json.dumps, steps)) + "\n]")
    return {MAIN_FILE: "{\n" + ",\n".join(lines) + "\n}\n", **scripts}


def _record(derivation: Derivation, depth: int, steps: list[dict[str, Any]]) -> None:
    """Each step is followed by the steps for the goals that it leaves, one deeper."""
    rule = derivation.rule
    step = {"depth": depth, "goal": str(derivation.goal), "rule": _NAMES[type(rule)]}
    terms: list[Term] = []
    for field in fields(rule):
        value = getattr(rule, field.name)
        terms += value if isinstance(value, tuple) else [value] if isinstance(value, Term) else []
        step[field.name] = [*map(show, value)] if isinstance(value, tuple) else show(value) if value in terms else value
    if names := sorted(frozenset().union(*map(free_variables, terms))):
        step["variables"] = names
    steps.append(step)
    for part in derivation.parts:
        _record(part, depth + 1, steps)


def _replay(data: dict[str, Any]) -> Theorem:
    try:
        statement = _statement("\n".join([*data["definitions"], data["statement"]]))
        bounds = {name: _typed(bound, int, ()) for name, bound in data["bounds"].items()}
        return kernel.check(statement, bounds, _proofs(list(reversed(data["steps"])), 0))
    except BadCertificate:
        raise
    except (Stuck, HfcheckError) as error:
        raise BadCertificate(f"a step fails: {error}") from None
    except (KeyError, TypeError, AttributeError, RecursionError) as error:
        raise BadCertificate(f"{MAIN_FILE} is malformed ({type(error).__name__}: {error})") from None


def _statement(source: str) -> Statement:
    claims = list(read_claims(source))
    if len(claims) != 1 or claims[0].statement is None:
        raise BadCertificate(next((claim.error for claim in claims if claim.error), "there must be one statement"))
    return claims[0].statement


def _proofs(pending: list[dict[str, Any]], depth: int) -> tuple[Proof, ...]:
    proofs = []
    while pending and pending[-1]["depth"] == depth:
        step = pending.pop()
        rule, names = RULES[step["rule"]], tuple(step.get("variables", ()))
        arguments = {name: _typed(step[name], kind, names) for name, kind in get_type_hints(rule).items()}
        proofs.append(Proof(rule(**arguments), _proofs(pending, depth + 1)))
    return tuple(proofs)


def _typed(value: object, kind: Any, names: tuple[str, ...]) -> Any:
    if kind is Term and isinstance(value, str):
        return parse_expression(value, variables=names)
    if kind == tuple[Term, ...] and isinstance(value, list):
        return tuple(_typed(part, Term, names) for part in value)
    if (kind is int and type(value) is int) or (kind is str and isinstance(value, str) and value.isidentifier()):
        return value
    if value in getattr(kind, "__args__", ()):
        return value
    raise BadCertificate(f"{json.dumps(value)[:80]} is not a valid argument of a rule")
