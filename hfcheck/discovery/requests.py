"""From what a user asks for to the search that answers it, for the command and for Python alike."""

import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from operator import call
from pathlib import Path

from flint import fmpq

from hfcheck.checker import Options
from hfcheck.discovery import holes, stored_search, term_lists
from hfcheck.discovery.closed_forms import checked_forms
from hfcheck.discovery.finds import INTERRUPTED, Find, Finds, accepted
from hfcheck.discovery.forms import guesses
from hfcheck.discovery.forms.samples import Target
from hfcheck.discovery.free_search import Progress, Search
from hfcheck.discovery.selection import selected
from hfcheck.discovery.shape_search import describe, expansions, search_by_shape
from hfcheck.discovery.subject import Subject, subject
from hfcheck.errors import HfcheckError, InputError
from hfcheck.language import parser
from hfcheck.language.blocks import Block, blocks
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Definition, Statement
from hfcheck.workers import run_tasks

SHOWN_FORMS = 3
SHOWN_FILLINGS = 10
STORING_INTERVAL = 5.0  # seconds
PRUNING_SECONDS = 0.01  # for each find: the part of a budget that is kept for pruning


@dataclass(frozen=True)
class Request:
    """`text` holds any definitions, and then an expression, a list of terms, a template or nothing."""

    text: str = ""
    template: str | None = None
    sequences: Sequence[str] | None = None
    families: Sequence[str] | None = None
    budget: float | None = None
    limit: int | None = None
    start: int = 0
    out: Path | None = None


def answer(request: Request, options: Options, progress: Progress | None = None) -> Finds:
    scope, last = _read(request.text)
    chosen = subject(scope, request.sequences, request.families)
    if request.template is not None and last is not None:
        raise InputError("give an expression or a template, not both")
    if request.template is None and last is None:
        return _free_search(request, chosen, options, progress)
    if request.families:
        raise InputError("families are chosen only for the free search")
    text = request.template if last is None else last.text
    assert text is not None
    if request.budget is not None:
        options = replace(options, timeout=min(request.budget, options.timeout or request.budget))
    try:
        if last is None or "?" in text:
            template = holes.parse_template(text, scope)
            task = partial(search_by_shape, template, chosen.sequences, options, request.limit or SHOWN_FILLINGS)
            return _bounded(task, options, describe(template, chosen.names))
        limit = request.limit or SHOWN_FORMS
        if (terms := term_lists.read_terms(text)) is not None:
            return _bounded(partial(_guesses, terms, request.start, limit), options, term_lists.SEARCHED)
        return _bounded(partial(_forms, _target(text, scope), options, limit), options, guesses.SEARCHED)
    except InputError as error:
        error.line = last.line if last else 1
        raise


def _read(text: str) -> tuple[dict[str, Definition], Block | None]:
    """The definitions, and what follows them."""
    scope: dict[str, Definition] = {}
    rest: list[Block] = []
    for block in blocks(text):
        try:
            if block.error:
                raise block.error
            if block.keyword == "def" and not rest:
                definition = parser.parse_definition(block.text, scope)
                scope[definition.name] = definition
            else:
                rest.append(block)
        except InputError as error:
            error.text, error.line = block.text, block.line
            raise
    joined = " ".join(block.text for block in rest)
    if len(rest) > 1 and term_lists.read_terms(joined) is None:
        raise InputError(
            "expected one expression after the definitions", hint="put an expression with spaces in quotes"
        )
    return scope, replace(rest[0], text=joined) if rest else None


def _target(text: str, scope: dict[str, Definition]) -> Statement:
    """An expression, perhaps with a domain after `for`, as the left side of a statement."""
    expression, *domain = re.split(r"(?=\sfor\s)", text, maxsplit=1)
    try:
        term = parser.parse_expression(expression, scope)
    except InputError as error:
        if re.search(r"(?<![<>!:])=", re.sub(r"\w\s*=[^=]*?\.\.", "", expression)):
            error.hint = "give one side alone, or mark what to find with a hole such as ?a"
        raise
    if shape(term):
        raise InputError("closed forms are found for numbers", hint="choose an entry, as in (M^n)[1,2]")
    try:
        return parser.parse_statement(f"{expression}=0{''.join(domain)}", scope)
    except InputError as error:
        error.text, error.position = text, max((error.position or 0) - len("=0"), 0)
        raise


def _forms(statement: Statement, options: Options, limit: int) -> Iterator[list[Find]]:
    target = Target(statement.relation.sides[0], statement.conditions, statement.integers)
    target.require_values()
    finds: list[Find] = []
    for results in checked_forms(target, options, limit):
        finds = [*filter(None, map(accepted, results))]
        yield finds
    if not finds:
        yield expansions(statement, options)[:limit]


def _guesses(terms: Sequence[fmpq], start: int, limit: int) -> Iterator[list[Find]]:
    yield term_lists.guessed(terms, start, limit)


def _bounded(task: Callable[[], Iterable[list[Find]]], options: Options, searched: Sequence[str]) -> Finds:
    """The task's last list. With a timeout it runs in a child process, which keeps what it has when stopped."""
    if options.timeout is None:
        *_, found = [], *task()
        return Finds(found, searched)
    (outcome,) = run_tasks(call, [task], timeout=options.timeout)
    if outcome.problem and not outcome.timed_out:
        raise HfcheckError(outcome.problem)
    return Finds(outcome.answer or [], searched, outcome.problem)


def _free_search(request: Request, chosen: Subject, options: Options, progress: Progress | None) -> Finds:
    search = stored_search.resumed(chosen, request.out, options) if request.out else Search(chosen)
    began, next_store, stopped = time.monotonic(), 0.0, None

    def in_time() -> bool:
        nonlocal stopped
        if time.monotonic() + PRUNING_SECONDS * len(search.finds) > began + (request.budget or 0):
            stopped = f"its budget of {request.budget:g} s was spent"
        return stopped is None

    try:
        with closing(search.run(options, in_time if request.budget else None, progress)) as units:
            for _ in units:
                if request.out and time.monotonic() > next_store:
                    stored_search.store(search, request.out)
                    next_store = time.monotonic() + STORING_INTERVAL
    except KeyboardInterrupt:
        stopped = INTERRUPTED
    if request.out:
        stored_search.store(search, request.out)
    if search.unfinished and not stopped:
        template, problem = next(iter(search.unfinished.items()))
        stopped = f"{len(search.unfinished)} of the templates did not finish, the first being `{template}`: {problem}"
    searched = f"{len(search.done)} templates about {', '.join(chosen.names)}"
    return Finds(selected(search.finds)[: request.limit], [searched], stopped)
