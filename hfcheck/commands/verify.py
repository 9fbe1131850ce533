"""`hfcheck verify`."""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from hfcheck.commands.options import jobs_from
from hfcheck.errors import HfcheckError
from hfcheck.files import read_text
from hfcheck.language.text import show
from hfcheck.prover import certificates
from hfcheck.prover.certificates import MAIN_FILE
from hfcheck.reporter import json_output, terminal, wording
from hfcheck.reporter.progress import track
from hfcheck.workers import run_tasks

_STATUS = {"verified": 0, "failed": 1, "error": 2}


def run(arguments: argparse.Namespace) -> int:
    folders = list(_folders(arguments.inputs))
    outcomes = []
    for outcome in track(run_tasks(_verify, folders, jobs_from(arguments), arguments.timeout), "verifying"):
        row = outcome.answer or _row(outcome.item, "failed", reason=outcome.problem)
        outcomes.append(row["outcome"])
        if arguments.json:
            json_output.print_line(row)
            continue
        bounds = [f"for each {name} up to {bound}" for name, bound in row["bounds"].items()]
        details = filter(None, (row["statement"], *bounds, row["reason"]))
        print(
            row["outcome"].ljust(terminal.MARGIN) + terminal.one_line(row["path"]),
            *terminal.indented(details),
            sep="\n",
        )
    if not arguments.json and len(outcomes) > 1:
        print(f"\n{outcomes.count('verified'):,} of {wording.counted(len(outcomes), 'certificate')} verified")
    return max(map(_STATUS.__getitem__, outcomes))


def _folders(inputs: Sequence[str]) -> Iterator[Path]:
    """A certificate is a folder, which any of its files also names. Scripts without their proof are a broken one."""
    for path in map(Path, inputs):
        if not path.exists():
            raise HfcheckError(f"{path} does not exist")
        files = [*path.rglob(MAIN_FILE), *path.rglob("obligation-*.smt2")] if path.is_dir() else [path]
        if not files or (files[0].name != MAIN_FILE and files[0].suffix != ".smt2"):
            raise HfcheckError(f"{path} holds no certificate; `hfcheck check --certificates DIR` writes them")
        yield from sorted({file.parent for file in files})


def _verify(folder: Path) -> Iterator[dict[str, Any]]:
    try:
        if not (folder / MAIN_FILE).exists():
            raise certificates.BadCertificate(f"{MAIN_FILE} is missing")
        theorem = certificates.verify(
            {file.name: read_text(file) for file in (folder / MAIN_FILE, *folder.glob("*.smt2"))}
        )
    except HfcheckError as error:
        yield _row(folder, "error" if isinstance(error, certificates.NewerCertificate) else "failed", reason=str(error))
    else:
        yield _row(folder, "verified", show(theorem.statement)) | {"bounds": theorem.bounds}


def _row(folder: Path, outcome: str, statement: str | None = None, reason: str | None = None) -> dict[str, Any]:
    return {"path": str(folder), "outcome": outcome, "statement": statement, "bounds": {}, "reason": reason}
