"""`hfcheck eval`."""

import argparse
import json
import re
from collections.abc import Iterator

from flint import fmpz

from hfcheck.errors import HfcheckError
from hfcheck.exact.evaluator import Point, evaluate, show_value
from hfcheck.language.claims import read_expression
from hfcheck.language.terms import Term
from hfcheck.language.text import show
from hfcheck.workers import run_tasks


def run(arguments: argparse.Namespace) -> int:
    point = dict(map(_assignment, arguments.inputs))
    term = read_expression(arguments.expression, tuple(point))
    (outcome,) = run_tasks(_value, [(term, point)], timeout=arguments.timeout)
    if outcome.problem:
        raise HfcheckError(outcome.problem)
    print(json.dumps({"expression": show(term), "value": outcome.answer}) if arguments.json else outcome.answer)
    return 0


def _assignment(text: str) -> tuple[str, int]:
    match = re.fullmatch(r"\s*(\w+)\s*=\s*(-?[0-9]+)\s*", text)
    if match is None:
        raise HfcheckError(f"expected NAME=INTEGER, not {text!r}; put an expression with spaces in quotes")
    return match[1], int(fmpz(match[2]))


def _value(request: tuple[Term, Point]) -> Iterator[str]:
    yield show_value(evaluate(*request, fast=True))
