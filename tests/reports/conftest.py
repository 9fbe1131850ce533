"""One small run of the main job, shared by the tests of its reports."""

import pytest

from hfcheck import catalogue
from hfcheck.discovery.finds import Find
from hfcheck.language.parser import parse_statement

SOME_CLAIMS = ("cassini", "column_r1_as_printed", "column_r1", "table_1", "theorem_1")


@pytest.fixture(scope="session")
def run_small():
    """`hfcheck run` on a few of the paper's claims, with one given find in place of the long search."""
    from hfcheck.cli import main

    def run(folder, *flags, change=lambda entry: entry):
        entries = [change(entry) for entry in catalogue.entries("paper") if entry.claim.name in SOME_CLAIMS]
        general, case = map(parse_statement, ("HF(n+1,r+1) = HF(n,r+1) + HF(n+1,r)", "F(n+1) = HF(n+1,1) - HF(n,1)"))
        find = Find(general, "proved", family="linear", special_cases=(case,))
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("hfcheck.catalogue.entries", lambda _name: entries)
            patch.setattr("hfcheck.commands.run.search_fixed", lambda _options, _progress: [find])
            return main(["run", "--out", str(folder), "--max-r", "3", *flags])

    return run


@pytest.fixture(scope="session")
def reports(run_small, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    assert run_small(folder, "--jobs", "2") == 0
    return folder
