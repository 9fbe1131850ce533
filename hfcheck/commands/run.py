"""`hfcheck run`: the paper, its variants and a discovery run of fixed size."""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from hfcheck import catalogue
from hfcheck.catalogue import Entry
from hfcheck.checker import Options
from hfcheck.commands.options import options_from
from hfcheck.discovery.free_search import search_fixed
from hfcheck.discovery.variants import Variant, variants
from hfcheck.errors import HfcheckError
from hfcheck.language.terms import Statement
from hfcheck.language.traverse import free_variables
from hfcheck.pipeline import check_claims
from hfcheck.reporter import json_output, run_report
from hfcheck.reporter.progress import track
from hfcheck.reporter.run_results import Checked, RunResults, Tried
from hfcheck.results import Verdict
from hfcheck.workers import run_tasks

VARIANT_MAX_R = 3  # variants get the small proof budget, which reaches this far; `check` takes one further


def run(arguments: argparse.Namespace) -> int:
    options, folder = options_from(arguments), Path(arguments.out)
    folder.mkdir(parents=True, exist_ok=True)  # a bad folder is reported now, and not after the work
    entries = catalogue.entries("paper")
    paper = check_paper(entries, options)
    results = RunResults(paper, check_variants(entries, options), search_fixed(options, track))
    written = run_report.write(results, folder, options.jobs)
    if arguments.json:
        for part, rows in run_report.records(results).items():
            for row in rows:
                json_output.print_line({"part": part, **row})
    else:
        print(run_report.on_terminal(results))
        print("\nWrote " + ", ".join(map(str, written)))
    return int(bool(results.unexpected))


def check_paper(entries: Sequence[Entry], options: Options) -> list[Checked]:
    results = track(check_claims((entry.claim for entry in entries), options), "the paper", len(entries))
    return [Checked(entry, result) for entry, result in zip(entries, results, strict=True)]


def check_variants(entries: Sequence[Entry], options: Options) -> list[Tried]:
    """The variants of each identity that has a variable. Findings are left out: they are variants already."""
    originals = {
        statement: entry
        for entry in reversed(entries)
        if (statement := entry.claim.statement) and free_variables(statement)
        if not entry.label and entry.claim.expect != Verdict.REFUTED
    }
    made: dict[Statement, tuple[Entry, Variant]] = {}
    for outcome in track(run_tasks(_variants, reversed(originals), options.jobs), "varying", len(originals)):
        if outcome.answer is None:
            raise HfcheckError(f"no variants of {originals[outcome.item].title} could be made: {outcome.problem}")
        for variant in outcome.answer:
            made.setdefault(variant.statement, (originals[outcome.item], variant))
    claims = (replace(entry.claim, statement=statement) for statement, (entry, _) in made.items())
    light = replace(options, repairs=False, quick=True, max_r=min(options.max_r, VARIANT_MAX_R))
    results = track(check_claims(claims, light), "variants", len(made))
    return [Tried(*pair, result) for pair, result in zip(made.values(), results, strict=True)]


def _variants(statement: Statement) -> Iterator[list[Variant]]:
    yield variants(statement)
