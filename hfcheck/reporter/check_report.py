"""The files that `check --out` writes."""

from collections import Counter
from pathlib import Path

from hfcheck.files import write_text
from hfcheck.reporter import html, json_output, markdown, wording
from hfcheck.results import Result, Verdict

MAX_SHOWN = 1_000  # results of each verdict on the pages, which keeps them readable and memory small
TITLE = "Checked claims"


class CheckReport:
    """Results are added as they come. All go into results.json, and the first of each verdict onto the pages."""

    def __init__(self) -> None:
        self.counts: Counter[Verdict] = Counter()
        self.records: list[str] = []
        self.shown: list[Result] = []

    def add(self, result: Result) -> None:
        self.counts[result.verdict] += 1
        self.records.append(json_output.encode(result.to_json()))
        if self.counts[result.verdict] <= MAX_SHOWN:
            self.shown.append(result)

    def write(self, folder: Path, jobs: int) -> None:
        summary = wording.summary(self.counts) + "."
        if len(self.shown) < len(self.records):
            summary += f" The first {MAX_SHOWN:,} of each verdict are shown; results.json has all."
        write_text(folder / "results.json", json_output.document({"results": self.records}))
        write_text(folder / "results.md", markdown.page(TITLE, summary, self._table()))
        cards = [
            html.Card(result, result.name, map=drawn)
            for result, drawn in zip(self.shown, html.failure_maps(self.shown, jobs), strict=True)
        ]
        page = html.render("check.html", title=TITLE, summary=summary, counts=wording.tally(self.shown), cards=cards)
        write_text(folder / "index.html", page)

    def _table(self) -> str:
        rows = [
            (
                markdown.text(" ".join(filter(None, (wording.place(result), result.name)))),
                markdown.code(result.statement),
                result.verdict,
                markdown.evidence(result),
            )
            for result in self.shown
        ]
        return markdown.table(("claim", "statement", "verdict", "evidence"), rows)
