"""Everything that `hfcheck run` found, arranged as its reports tell it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

from hfcheck.catalogue import Entry
from hfcheck.discovery.finds import Find
from hfcheck.discovery.variants import KINDS, Variant
from hfcheck.language.claims import CONFIRMING
from hfcheck.reporter import wording
from hfcheck.results import Result, Verdict, show_point

PAPER_TITLE = "Computing Hyperfibonacci Numbers by Means of Matrix Transformations and Jordan Forms"
PAPER_AUTHORS = "P. M. De Micheli Vitturi and N. Jakovčević Stor"
_MAIN_RESULTS = ("Theorem", "Corollary", "Proposition")


class Checked(NamedTuple):
    entry: Entry
    result: Result

    @property
    def is_expected(self) -> bool:
        return self.entry.claim.is_met_by(self.result.verdict)

    @property
    def heading(self) -> str:
        return f"{self.entry.label}: {self.entry.title}" if self.entry.label else self.entry.title

    def to_json(self) -> dict[str, Any]:
        """Without the timing, so that the stored file repeats."""
        data = {name: value for name, value in self.result.to_json().items() if name != "seconds"}
        return data | {"title": self.heading, "paper_lines": self.entry.lines, "expected": self.entry.claim.expect}


class Finding(NamedTuple):
    claim: Checked
    correction: Checked | None


class Tried(NamedTuple):
    """A variant of one of the paper's claims."""

    entry: Entry
    variant: Variant
    result: Result

    @property
    def kind(self) -> str:
        return KINDS[self.variant.kind]

    @property
    def outcome(self) -> str:
        bound = self.result.bound
        return self.result.verdict + ("" if bound is None else f" (to {self.result.bounded_variable} = {bound})")

    @property
    def first_failure(self) -> str:
        """Where a refuted variant fails, or else why nothing is known of it."""
        if self.result.verdict is Verdict.REFUTED:
            return show_point(self.result.counterexample or {}) or "everywhere"
        return f"{self.result.verdict}: {self.result.reason}"

    def to_json(self) -> dict[str, Any]:
        data = self.result.to_json()
        own = {"of": self.entry.claim.name, "kind": self.variant.kind, "change": self.variant.change}
        return own | {name: data[name] for name in ("statement", "verdict", "counterexample", "lhs", "rhs", "bound")}


@dataclass(frozen=True)
class RunResults:
    paper: Sequence[Checked]
    variants: Sequence[Tried]
    finds: Sequence[Find]

    @property
    def counts(self) -> Counter[Verdict]:
        return wording.tally(row.result for row in self.paper)

    @property
    def unexpected(self) -> list[Checked]:
        return [row for row in self.paper if not row.is_expected]

    @property
    def findings(self) -> list[Finding]:
        """The labelled claims, misprints first. The claim after a refuted one is its correction."""
        found = [
            Finding(row, after if row.entry.claim.expect == Verdict.REFUTED else None)
            for row, after in zip_longest(self.paper, self.paper[1:])
            if row.entry.label
        ]
        return sorted(found, key=lambda finding: (not _is_misprint(label := finding.claim.entry.label), label))

    @property
    def sections(self) -> Iterator[tuple[str, list[Checked]]]:
        return ((name, list(rows)) for name, rows in groupby(self.paper, lambda row: row.entry.section))

    @property
    def survivors(self) -> list[Tried]:
        """Those of the paper's main results come first, and the last result before the ones that lead up to it."""

        def rank(row: Tried) -> tuple[int, int]:
            ranks = (rank for rank, word in enumerate(_MAIN_RESULTS) if row.entry.title.startswith(word))
            return next(ranks, len(_MAIN_RESULTS)), list(KINDS).index(row.variant.kind)

        return sorted((row for row in self.variants if row.result.verdict in CONFIRMING), key=rank)

    @property
    def failures(self) -> Iterator[tuple[Entry, list[Tried]]]:
        failed = (row for row in self.variants if row.result.verdict not in CONFIRMING)
        return ((entry, list(rows)) for entry, rows in groupby(failed, lambda row: row.entry))

    @property
    def paper_summary(self) -> str:
        labels = {row.entry.label for row in self.paper if row.result.verdict is Verdict.REFUTED}
        misprints = wording.counted(sum(map(_is_misprint, labels)), "misprint")
        if self.unexpected:
            outcome = f"{wording.counted(len(self.unexpected), 'claim')} did not get the expected verdict."
        else:
            outcome = f"The paper has {misprints}. Each refuted claim holds once it is corrected."
        return f"{wording.summary(self.counts)}. {outcome}"

    @property
    def variant_summary(self) -> str:
        return wording.summary(wording.tally(row.result for row in self.variants), "variant") + "."

    @property
    def discovery_summary(self) -> str:
        general = sum(find.every_r for find in self.finds)
        outside = sum(find.catalogue is None for find in self.finds)
        found = wording.counted(len(self.finds), "identity", "identities")
        return f"{found} found and proved: {general:,} for every r, {outside:,} not in the catalogue."


def _is_misprint(label: str) -> bool:
    return label.startswith("Misprint")
