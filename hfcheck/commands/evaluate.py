"""`hfcheck eval`."""

import argparse
import json
import sys
from collections.abc import Iterator

from hfcheck.errors import HfcheckError
from hfcheck.exact.evaluator import Evaluator, evaluate, show_value
from hfcheck.files import read_stream
from hfcheck.language.claims import read_expression
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Term
from hfcheck.language.text import show
from hfcheck.language.traverse import free_variables
from hfcheck.workers import run_tasks


def run(arguments: argparse.Namespace) -> int:
    values = dict(map(_assignment, arguments.inputs))
    from_stdin = arguments.expression == "-" and sys.stdin is not None
    source = read_stream(sys.stdin.buffer, "standard input") if from_stdin else arguments.expression
    term = read_expression(source, tuple(values))
    (outcome,) = run_tasks(_value, [(term, values)], timeout=arguments.timeout)
    if outcome.problem:
        raise HfcheckError(outcome.problem)
    print(json.dumps({"expression": show(term), "value": outcome.answer}) if arguments.json else outcome.answer)
    return 0


def _assignment(text: str) -> tuple[str, Term]:
    name, equals, source = map(str.strip, text.partition("="))
    value = read_expression(source) if name and equals else None
    if value is None or free_variables(value) or shape(value):
        raise HfcheckError(f"expected NAME=INTEGER, not {text!r}; put an expression with spaces in quotes")
    return name, value


def _value(request: tuple[Term, dict[str, Term]]) -> Iterator[str]:
    term, values = request
    point = {name: Evaluator(fast=True).index(value, f"the value of {name}")({}) for name, value in values.items()}
    yield show_value(evaluate(term, point, fast=True))
