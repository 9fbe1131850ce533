"""`hfcheck audit`."""

import argparse
import os
import sys
from functools import partial
from pathlib import Path

from hfcheck.commands.options import options_from
from hfcheck.documents.audit import Finding, findings
from hfcheck.documents.claim_file import claim_file
from hfcheck.documents.formulas import Document
from hfcheck.errors import HfcheckError
from hfcheck.files import write_text
from hfcheck.pipeline import check_claims
from hfcheck.reporter import audit_terminal, json_output, terminal
from hfcheck.reporter.progress import track
from hfcheck.results import exit_status


def run(arguments: argparse.Namespace) -> int:
    _check_targets(arguments)
    options = options_from(arguments)
    found: list[Finding] = []
    warnings: list[str] = []
    unread = 0
    for file in arguments.inputs:
        try:
            document = Document.open(file, arguments.assume)
        except HfcheckError as error:  # the other documents are still audited
            print(f"hfcheck: {error}", file=sys.stderr)
            unread += 1
            continue
        warnings += document.warnings
        for warning in document.warnings:
            print(f"hfcheck: {terminal.one_line(warning)}", file=sys.stderr)
        for finding in track(findings(document, partial(check_claims, options=options)), "auditing"):
            found.append(finding)
            if arguments.json:
                json_output.print_line(finding.to_json())
            elif not finding.is_range:
                print(audit_terminal.describe(finding), flush=True)
    if unread == len(arguments.inputs):
        return 2
    if not arguments.json:
        print(audit_terminal.conclusion(found))
    if arguments.emit:
        write_text(arguments.emit, claim_file(found))
    if arguments.out:
        from hfcheck.reporter.audit_report import write_report

        write_report(Path(arguments.out), arguments.inputs, found, warnings, options.jobs)
    return 2 if unread else exit_status(found)


def _check_targets(arguments: argparse.Namespace) -> None:
    """`--emit paper.tex other.tex` is an easy slip, and would replace a document."""
    if arguments.emit and not arguments.emit.endswith(".hf"):
        raise HfcheckError(f"--emit writes a claim file, so {arguments.emit} should end in .hf")
    for file in arguments.inputs:
        if os.path.splitext(file)[1].lower() in (".hf", ".pdf", ".docx", ".ipynb"):
            remedy = f"use `hfcheck check {file}`" if file.lower().endswith(".hf") else "give its source instead"
            raise HfcheckError(f"{file} is neither LaTeX nor Markdown; {remedy}")
