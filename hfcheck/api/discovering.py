"""Closed forms, guesses and identities."""

import os
from collections.abc import Iterable
from numbers import Rational
from pathlib import Path

from flint import fmpq

from hfcheck.checker import Options
from hfcheck.discovery.finds import Finds
from hfcheck.discovery.requests import Request, answer
from hfcheck.errors import InputError


def discover(
    expression: str | Iterable[int | Rational] | None = None,
    *,
    template: str | None = None,
    sequences: Iterable[str] | None = None,
    families: Iterable[str] | None = None,
    budget: float | None = None,
    limit: int | None = None,
    start: int = 0,
    seed: int = 0,
    jobs: int = 1,
    timeout: float | None = None,
    out: str | os.PathLike[str] | None = None,
) -> Finds:
    """Closed forms of an expression, guesses from a list of terms, the fillings of a template, or a free search.

    Text may begin with lines of definitions. The result is a list, best first. `out` is the folder in which a free
    search is stored and from which it is resumed.
    """
    for name, value in (("budget", budget), ("limit", limit), ("jobs", jobs), ("timeout", timeout)):
        if value is not None and not value > 0:
            raise InputError(f"{name} must be positive, not {value}")
    text = expression or "" if expression is None or isinstance(expression, str) else _as_text(expression)
    folder = None if out is None else Path(out)
    request = Request(text, template, _names(sequences), _names(families), budget, limit, start, folder)
    return answer(request, Options(seed=seed, timeout=timeout, jobs=jobs))


def _as_text(terms: Iterable[int | Rational]) -> str:
    values = list(terms)
    if len(values) < 2 or not all(isinstance(value, Rational) for value in values):
        raise InputError("a list of terms must hold several integers or fractions")
    return ", ".join(str(fmpq(int(value.numerator), int(value.denominator))) for value in values)


def _names(names: Iterable[str] | None) -> list[str] | None:
    if names is None:
        return None
    return names.replace(",", " ").split() if isinstance(names, str) else list(names)
