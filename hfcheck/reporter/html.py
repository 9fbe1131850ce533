"""Self-contained pages, from the templates in this package."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from hfcheck import __version__
from hfcheck.language.parser import prelude
from hfcheck.language.terms import Definition
from hfcheck.language.text import show
from hfcheck.language.traverse import definitions_used
from hfcheck.reporter import mathml, wording
from hfcheck.reporter.failure_map import FailureMap, failure_map
from hfcheck.results import Result, Verdict, show_point
from hfcheck.workers import run_tasks

MAP_SECONDS = 10.0  # a map is bounded by work; this stops one whose single values are slow
MAX_MAPS = 300  # each adds some kilobytes to the page
_SIGNS = {">=": "≥", "<=": "≤", "phi": "φ", "psi": "ψ"}


@dataclass(frozen=True)
class Card:
    """What the `card` macro of parts.html shows."""

    result: Result
    title: str | None = None
    note: str | None = None
    map: FailureMap | None = None
    place: str | None = None  # instead of the result's file and line


def failure_maps(results: Sequence[Result], jobs: int = 1) -> list[FailureMap | None]:
    """A map, or None, for each result."""
    refuted = [index for index, result in enumerate(results) if result.counterexample][:MAX_MAPS]
    outcomes = run_tasks(failure_map, (results[index] for index in refuted), jobs, MAP_SECONDS)
    maps = {index: outcome.answer for index, outcome in zip(refuted, outcomes, strict=True)}
    return [maps.get(index) for index in range(len(results))]


def render(template: str, **context: object) -> str:
    return _environment().get_template(template).render(context)


def prose(text: str) -> Markup:
    """Words in which A_r gets its subscript, and comparisons and Greek letters their signs."""
    signed = re.sub(r">=|<=|\b(?:phi|psi)\b", lambda match: _SIGNS[match[0]], wording.printable(text))
    return Markup(re.sub(r"\b([A-Z])_(\w)\b", r"<i>\1</i><sub>\2</sub>", str(escape(signed))))


def own_definitions(result: Result) -> list[Definition]:
    """Those that a reader has to be told."""
    return [found for found in definitions_used(*filter(None, [result.parsed])) if found not in prelude().values()]


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=lambda value: wording.printable(value) if type(value) is str else value,
    )
    environment.filters.update(formula=mathml.formula, from_latex=mathml.from_latex, point=show_point, show=show)
    environment.filters.update(definition=mathml.definition, prose=prose)
    environment.globals.update(wording=wording, Verdict=Verdict, definitions=own_definitions, version=__version__)
    return environment
