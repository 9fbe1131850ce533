"""Reading a document without proving its formulas, which keeps these tests quick."""

import shutil
from pathlib import Path

import pytest

from hfcheck.documents import trials
from hfcheck.documents.audit import findings
from hfcheck.documents.formulas import Document
from hfcheck.language.text import show
from hfcheck.results import Result, Verdict


def _tested(claims):
    for claim in claims:
        verdict = Verdict.REFUTED if trials.fails(claim.statement) else Verdict.SURVIVED
        yield Result(show(claim.statement), verdict, parsed=claim.statement)


class Read(list):
    """Findings, without the ranges."""

    def _with(self, verdict):
        return [finding.statement for finding in self if finding.verdict == verdict]

    @property
    def confirmed(self):
        return self._with("survived")

    @property
    def refuted(self):
        return self._with("refuted")

    @property
    def reasons(self):
        return [finding.reason for finding in self if finding.verdict == "skipped"]


@pytest.fixture(scope="session")
def read():
    def read(source, file="note.tex", assume=()):
        return Read(found for found in findings(Document(source, str(file), assume), _tested) if not found.is_range)

    return read


@pytest.fixture
def note(tmp_path):
    """A small paper with one broken step, in the folder where commands run."""
    shutil.copytree(Path(__file__).with_name("fixtures"), tmp_path, dirs_exist_ok=True)
    return tmp_path / "note.tex"
