import json
from dataclasses import replace
from pathlib import Path

import pytest

from hfcheck import catalogue
from hfcheck.language.text import show

FILES = ["discoveries.md", "index.html", "paper.md", "results.json", "variants.md"]
COMMITTED = Path(__file__).parents[2] / "reports"


def test_a_second_run_writes_the_same_bytes_and_prints_tables(reports, run_small, tmp_path, capsys):
    assert run_small(tmp_path, "--jobs", "1") == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == FILES
    for name in FILES:
        assert (tmp_path / name).read_bytes() == (reports / name).read_bytes()
    out = capsys.readouterr().out
    assert "Misprint 2" in out and "at i = 1, n = 1, r = 1" in out and "The paper has 1 misprint." in out


def test_results_json(reports):
    data = json.loads((reports / "results.json").read_text())
    assert data["version"] == 1
    rows = {row["name"]: row for row in data["paper"]}
    assert rows["theorem_1"]["verdict"] == "proved" and rows["theorem_1"]["proof"]
    assert rows["column_r1_as_printed"]["repairs"][0] == rows["column_r1"]["statement"]
    assert "seconds" not in rows["cassini"]
    assert {"of": "theorem_1", "change": "without r >= 1", "verdict": "proved"}.items() <= next(
        row for row in data["variants"] if row["change"] == "without r >= 1"
    ).items()
    assert [row["every_r"] for row in data["discoveries"]] == [True]


def test_findings_and_survivors_come_first(reports):
    paper, variants = ((reports / name).read_text(encoding="utf-8") for name in ("paper.md", "variants.md"))
    assert paper.index("### Misprint 2") < paper.index("Cassini")
    assert variants.index("| Theorem 1 | weaker hypothesis | `without r >= 1`") < variants.index("| Cassini")
    assert "| shifted index | `F(n+2*r) → F(n+2*r+1)` | n = 0, r = 1 | 0 against 1 |" in variants


def test_an_unexpected_verdict_fails_the_run_and_is_reported(run_small, tmp_path, capsys):
    def expect_refuted(entry):
        return replace(entry, claim=replace(entry.claim, expect="refuted"))

    assert run_small(tmp_path, "--json", "--no-repairs", change=expect_refuted) == 1
    rows = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert {row["part"] for row in rows} == {"paper", "discoveries"}
    assert "4 claims did not get the expected verdict" in (tmp_path / "paper.md").read_text(encoding="utf-8")


def test_a_folder_that_cannot_be_made_is_refused_before_the_work(cli, tmp_path):
    (tmp_path / "taken").write_text("mine")
    run = cli("run", "--out", "taken")
    assert (run.status, run.out) == (2, "")
    assert "taken" in run.err
    assert (tmp_path / "taken").read_text() == "mine"


@pytest.mark.skipif(not COMMITTED.exists(), reason="not run from a checkout")
def test_the_committed_reports_are_of_the_present_catalogue():
    rows = json.loads((COMMITTED / "results.json").read_text())["paper"]
    claims = catalogue.load("paper")
    assert [row["statement"] for row in rows] == [show(claim.statement) for claim in claims]
    assert all(claim.is_met_by(row["verdict"]) for claim, row in zip(claims, rows, strict=True))
