"""The files that `audit --out` writes."""

from collections.abc import Sequence
from pathlib import Path

from hfcheck.documents.audit import Finding
from hfcheck.files import write_text
from hfcheck.reporter import audit_terminal, html, json_output, wording


def write_report(
    folder: Path, files: Sequence[str], found: Sequence[Finding], warnings: Sequence[str], jobs: int
) -> None:
    records = (json_output.encode(finding.to_json()) for finding in found)
    write_text(folder / "results.json", json_output.document({"results": records}, warnings=list(warnings)))
    maps = html.failure_maps(found, jobs)
    page = html.render(
        "audit.html",
        title="Audit of " + ", ".join(Path(file).name for file in files),
        summary=audit_terminal.summary(found) + ".",
        counts=wording.tally(found),
        assumptions=audit_terminal.assumptions(found),
        warnings=warnings,
        cards=[html.Card(finding, map=drawn) for finding, drawn in zip(found, maps, strict=True)],
    )
    write_text(folder / "index.html", page)
