"""The files that `hfcheck run` writes, and its account on the terminal. None holds a timing, so they diff cleanly."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from hfcheck import __version__
from hfcheck.files import write_text
from hfcheck.language.parser import prelude
from hfcheck.language.terms import Node
from hfcheck.language.text import show
from hfcheck.language.traverse import definitions_used
from hfcheck.reporter import discovery_report, html, json_output, markdown, terminal, wording
from hfcheck.reporter.run_results import PAPER_AUTHORS, PAPER_TITLE, Checked, Finding, RunResults, Tried
from hfcheck.results import Result, Verdict, show_point

ON_TERMINAL = 8  # survivors and discoveries shown there; the files have all
WIDTH = 52  # of a column of words on the terminal


def write(results: RunResults, folder: Path, jobs: int) -> list[Path]:
    """Every page is made before the first is written, so that a failure leaves the old set as it was."""
    files = {
        "index.html": _page(results, jobs),
        "paper.md": markdown.page("The hyperfibonacci paper, checked", *_paper(results)),
        "variants.md": markdown.page("Variants of the paper's identities", *_variants(results)),
        "discoveries.md": discovery_report.markdown_page(results.finds),
        "results.json": json_output.document(
            {name: map(json_output.encode, rows) for name, rows in records(results).items()}, hfcheck=__version__
        ),
    }
    for name, text in files.items():
        write_text(folder / name, text)
    return [folder / name for name in files]


def records(results: RunResults) -> dict[str, list[dict[str, object]]]:
    return {
        "paper": [row.to_json() for row in results.paper],
        "variants": [row.to_json() for row in results.variants],
        "discoveries": [find.to_json() for find in results.finds],
    }


def _page(results: RunResults, jobs: int) -> str:
    maps = html.failure_maps([row.result for row in results.paper], jobs)
    cards = {
        entry.claim.name: html.Card(result, html.prose(entry.title), html.prose(entry.note), drawn, entry.lines)
        for (entry, result), drawn in zip(results.paper, maps, strict=True)
    }
    return html.render(
        "run.html",
        title="The hyperfibonacci paper, checked",
        paper_title=PAPER_TITLE,
        authors=PAPER_AUTHORS,
        results=results,
        counts=results.counts,
        cards=cards,
        built_in=prelude().values(),
    )


def _paper(results: RunResults) -> Iterator[str]:
    yield f"{PAPER_AUTHORS}, *{PAPER_TITLE}*. Line numbers are those of its LaTeX source."
    yield results.paper_summary
    if results.unexpected:
        yield "## Unexpected verdicts"
        yield _claim_table(results.unexpected)
    yield "## Findings"
    for finding in results.findings:
        yield from _finding(finding)
    for section, rows in results.sections:
        yield f"## {markdown.text(section)}"
        yield _claim_table(rows)
    yield "## Definitions"
    yield _block(
        definitions_used(*(row.result.parsed for row in results.paper if row.result.parsed and not row.entry.label))
    )


def _finding(finding: Finding) -> Iterator[str]:
    (entry, result), correction = finding
    yield f"### {markdown.text(finding.claim.heading)} ({entry.lines})"
    yield markdown.text(entry.note)
    yield _claim_block(result)
    evidence = wording.counterexample(result) if result.verdict is Verdict.REFUTED else wording.evidence(result)[0]
    yield f"**{result.verdict}**, {markdown.text(evidence)}."
    if correction:
        yield f"Corrected, it is **{correction.result.verdict}**:"
        yield _claim_block(correction.result)


def _claim_block(result: Result) -> str:
    return _block([*html.own_definitions(result), *filter(None, [result.parsed])])


def _block(nodes: Iterable[Node]) -> str:
    return "\n".join(["```", *map(show, nodes), "```"])


def _claim_table(rows: list[Checked]) -> str:
    cells = [
        (
            markdown.text(row.heading),
            row.entry.lines.partition(" ")[2],
            markdown.code(row.result.statement),
            f"**{row.result.verdict}**" if row.result.verdict is Verdict.REFUTED else row.result.verdict,
            markdown.evidence(row.result),
        )
        for row in rows
    ]
    return markdown.table(("claim", "lines", "statement", "verdict", "evidence"), cells)


def _variants(results: RunResults) -> Iterator[str]:
    yield "Each identity of the paper with one change: an index, a sign, a limit, Lucas for Fibonacci, or a hypothesis."
    yield results.variant_summary
    yield "## Survivors"
    rows = [
        (markdown.text(row.entry.title), *_change(row), markdown.code(row.result.statement), row.outcome)
        for row in results.survivors
    ]
    yield markdown.table(("claim", "kind", "change", "statement", "verdict"), rows)
    yield "## Where the others first fail"
    for entry, failed in results.failures:
        yield f"### {markdown.text(entry.title)}"
        yield markdown.code(show(entry.claim.statement), in_table=False) if entry.claim.statement else ""
        cells = [(*_change(row), row.first_failure, markdown.text(wording.values(row.result))) for row in failed]
        yield markdown.table(("kind", "change", "first failure", "values"), cells)


def _change(row: Tried) -> tuple[str, str]:
    return row.kind, markdown.code(row.variant.change)


def on_terminal(results: RunResults) -> str:
    def cut(text: str) -> str:
        return text if len(text) <= WIDTH else text[: WIDTH - 3] + "..."

    claims = [(row.result.verdict, cut(row.heading), row.entry.lines, _remark(row)) for row in results.paper]
    survivors = [(row.result.verdict, cut(row.entry.title), cut(row.variant.change)) for row in results.survivors]
    blocks = [
        terminal.table(("verdict", "claim of the paper", "place", ""), claims),
        results.paper_summary,
        terminal.table(("verdict", "variant of", "change"), survivors[:ON_TERMINAL]),
        results.variant_summary,
        discovery_report.terminal_table(results.finds[:ON_TERMINAL]),
        results.discovery_summary,
    ]
    return "\n\n".join(blocks)


def _remark(row: Checked) -> str:
    if not row.is_expected:
        return f"EXPECTED {row.entry.claim.expect}"
    return f"at {show_point(row.result.counterexample)}" if row.result.counterexample else ""
