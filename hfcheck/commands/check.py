"""`hfcheck check`."""

import argparse
import os
import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from hfcheck.commands.options import options_from
from hfcheck.documents.statements import one_line, read_statement
from hfcheck.errors import HfcheckError
from hfcheck.files import read_stream, read_text, write_text
from hfcheck.language.claims import Claim, read_claims
from hfcheck.language.terms import Definition
from hfcheck.pipeline import check_claims
from hfcheck.reporter import json_output, terminal, wording
from hfcheck.reporter.progress import track
from hfcheck.results import Result, Verdict, exit_status

DOCUMENT_SUFFIXES = (".tex", ".ltx", ".latex", ".md", ".markdown")
MAX_FOLDER_NAME = 60  # of the part taken from a claim's name; file systems allow 255 bytes

# No statement ends in a claim file's suffix, and none lacks a relation.
_FILE_NAME = re.compile(r"[^\n]*\.hf|(?:[~.]{0,2}/[\w ./-]*|[\w ./\\:~*-]*\.[A-Za-z]\w*)", re.IGNORECASE)


def run(arguments: argparse.Namespace) -> int:
    options = options_from(arguments)
    report = None
    if arguments.out:
        from hfcheck.reporter.check_report import CheckReport

        report = CheckReport()
    counts: Counter[Verdict] = Counter()
    status = 0
    for position, result in enumerate(track(check_claims(_claims(arguments.inputs), options), "checking"), 1):
        if arguments.json:
            json_output.print_line(result.to_json())
        else:
            print(terminal.describe(result, arguments.explain), flush=True)
        if arguments.certificates:
            _write_certificate(Path(arguments.certificates), position, result)
        if report:
            report.add(result)
        counts[result.verdict] += 1
        status = max(status, exit_status([result]))
    if not counts:
        raise HfcheckError("there is no claim in the input")
    if counts.total() > 1 and not arguments.json:
        print(f"\n{wording.summary(counts)}")
    if report:
        report.write(Path(arguments.out), options.jobs)
    return status


def _claims(inputs: Sequence[str]) -> Iterator[Claim]:
    """The claims of all arguments, which share their definitions. An unreadable file is one claim in error."""
    scope: dict[str, Definition] = {}
    for argument in inputs:
        try:
            source, file = _source(argument)
        except HfcheckError as error:
            yield Claim(None, argument, str(error), file=argument)
        else:
            yield from read_claims(one_line(source), file, scope, read_statement)


def _source(argument: str) -> tuple[str, str | None]:
    """An argument's text, and the name of the file that it came from."""
    if argument == "-":
        if sys.stdin is None:
            raise HfcheckError("standard input is closed")
        return read_stream(sys.stdin.buffer, "standard input"), "<stdin>"
    if not os.path.exists(argument) and not _FILE_NAME.fullmatch(argument):
        return argument, None
    if argument.lower().endswith(DOCUMENT_SUFFIXES):
        raise HfcheckError(f"{argument} is a document, not a claim file; use `hfcheck audit {argument}`")
    return read_text(argument), argument


def _write_certificate(root: Path, position: int, result: Result) -> None:
    """The position makes a folder's name unique, so the claim's name may lose whatever is unsafe in it."""
    stem = re.sub(r"[^A-Za-z0-9_]+", "-", result.name or "")[:MAX_FOLDER_NAME].strip("-") or "claim"
    folder, files = root / f"{position:04}-{stem}", result.certificate or {}
    for name, text in files.items():
        write_text(folder / Path(name).name, text)
    for stale in folder.glob("*.smt2") if files else ():  # an earlier, longer proof would leave obligations behind
        if stale.name not in files:
            stale.unlink()
