"""A free search in a file, so that a later run can go on with it."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from hfcheck.checker import Options
from hfcheck.discovery.closed_forms import sifting
from hfcheck.discovery.finds import Find
from hfcheck.discovery.free_search import Search
from hfcheck.discovery.shape_search import Candidate, checked
from hfcheck.discovery.subject import Subject
from hfcheck.errors import HfcheckError, InputError
from hfcheck.files import read_text, write_text
from hfcheck.language.parser import parse_statement
from hfcheck.language.text import show
from hfcheck.workers import run_tasks

VERSION = 1
FILE_NAME = "search.json"


def store(search: Search, folder: Path) -> None:
    finds = [
        {"statement": find.statement, "family": find.family, "special_cases": [*map(show, find.special_cases)]}
        for find in search.finds
    ]
    data = {
        "version": VERSION,
        "definitions": _definitions(search.subject),
        "done": sorted(search.done),
        "finds": finds,
    }
    write_text(folder / FILE_NAME, json.dumps(data, indent=1) + "\n")


def resumed(subject: Subject, folder: Path, options: Options) -> Search:
    """The stored search, or a new one. A file may have been edited, so whatever it holds is proved again."""
    path = folder / FILE_NAME
    if not path.exists():
        return Search(subject)
    try:
        data = json.loads(read_text(path))
        if data["version"] != VERSION:
            raise HfcheckError(f"{path} has version {data['version']!r}, and this hfcheck reads version {VERSION}")
        if data["definitions"] != _definitions(subject):
            raise HfcheckError(f"{path} holds a search with other definitions; give the same ones, or another --out")
        done, stored = {str(text) for text in data["done"]}, [_read(find, subject) for find in data["finds"]]
    except (ValueError, KeyError, TypeError, InputError) as error:
        cause = error.cause if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise HfcheckError(f"{path} is not a stored search ({cause}); move it away, or give another --out") from None
    task = partial(_proved_again, sifting(options))
    outcomes = run_tasks(task, stored, options.jobs, options.timeout)
    return Search(subject, done, [outcome.answer for outcome in outcomes if outcome.answer])


def _definitions(subject: Subject) -> list[str]:
    return [*map(show, subject.scope.values())]


def _read(find: Any, subject: Subject) -> tuple[Candidate, str]:
    statement, *cases = (
        parse_statement(str(text), subject.scope) for text in (find["statement"], *find["special_cases"])
    )
    return Candidate(statement, tuple(cases)), str(find["family"])


def _proved_again(options: Options, stored: tuple[Candidate, str]) -> Iterator[Find]:
    yield from (find for find in checked(stored[0], options, stored[1]) if find.parsed == stored[0].statement)
