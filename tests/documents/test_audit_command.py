"""`hfcheck audit` and `hfcheck.audit`, end to end."""

import json
import re

import pytest

import hfcheck


def test_terminal(cli, note):
    run = cli("audit", "note.tex")
    assert run.status == 1
    assert "note.tex:11: proved: sum(F(2*k-1), k=1..n) = F(2*n) for n >= 1\n" in run.out
    assert (
        "note.tex:19: refuted: F(2*n+2) = F(n+1)*L(n+2) for n >= 1\n    at n = 1: left side 3, right side 4\n"
        "    repair: F_{2 n + 2} = F_{n + 1} L_{n + 1}\n"
    ) in run.out
    assert "note.tex:28: skipped: \\mystery{n} = 1  (unknown macro `\\mystery`)\n" in run.out
    assert "    L_n is L(n), the Lucas numbers, as named on line 6\n" in run.out
    assert run.out.endswith("Refuted at note.tex:19\n14 formulas: 6 proved, 1 refuted, 7 skipped\n")


def test_json_python_and_the_emitted_claims_agree(cli, note):
    rows = cli("audit", "note.tex", "--json", "--no-repairs", "--emit", "test_note.hf", "--out", "out").rows
    verdicts = [(row["line"], row["verdict"], row["statement"]) for row in rows]
    assert verdicts == [(found.line, found.verdict, found.statement) for found in hfcheck.audit(note, repairs=False)]
    stored = json.loads((note.parent / "out/results.json").read_text())
    assert (stored["version"], stored["results"]) == (1, rows)
    again = cli("check", "test_note.hf", "--json", "--no-repairs").rows
    assert [(row["name"], row["verdict"], row["statement"]) for row in again] == [
        (f"line_{line}", verdict, statement) for line, verdict, statement in verdicts if verdict != "skipped"
    ]
    assert rows[-2]["definitions"] == ["def a(n) := 2*a(n-1) + 1 with a(0) = 1"]
    page = (note.parent / "out/index.html").read_text()
    assert [int(line) for line in re.findall(r'class="place">note\.tex:(\d+)', page)] == [row["line"] for row in rows]


def test_a_repair_is_in_the_notation_of_the_document(tmp_path):
    (tmp_path / "b.md").write_text(
        "Let $g(0) = g(1) = 1$, $g(n) = g(n-1) + g(n-2)$. Then $g(n)^2 + g(n+1)^2 = g(2n+1)$."
    )
    assert hfcheck.audit(tmp_path / "b.md")[-1].latex_repairs[0] == "g(n)^{2} + g(n + 1)^{2} = g(2 n + 2)"


def test_text_from_a_document_stays_text(cli, tmp_path):
    name = "<b>\x1b[31m\n.tex"
    (tmp_path / name).write_text("$F_3 = 2$ $\\text{<script>x</script>\x1b[2J} = \\href{javascript:x}{y} <img> \\<$")
    run = cli("audit", name, "--out", "out", "--emit", "claims.hf")
    page = (tmp_path / "out/index.html").read_text()
    assert "\x1b" not in run.out + page
    assert not re.search(r"<script>x|<img|<b>\\|href=\"java", page)
    assert [row["verdict"] for row in cli("check", "claims.hf", "--json").rows] == ["proved"]


def test_an_unreadable_file_costs_only_itself(cli, tmp_path):
    (tmp_path / "a.tex").write_text("$u_3 = 3$")
    run = cli("audit", "missing.tex", "a.tex", "--assume", "u_n means F(n+1)", "--json")
    assert (run.status, [row["verdict"] for row in run.rows]) == (2, ["proved"])
    assert "cannot read missing.tex" in run.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["a.tex", "--emit", "b.tex"], "should end in .hf"), (["a.hf"], "use `hfcheck check a.hf`")],
)
def test_usage(cli, arguments, message):
    run = cli("audit", *arguments)
    assert run.status == 2
    assert message in run.err


def test_a_repair_is_written_for_the_start_that_a_hint_gives(tmp_path):
    (tmp_path / "shifted.tex").write_text(r"We have $F_{m+n} = F_mF_n + F_{m-1}F_{n-2}$.")
    (found,) = hfcheck.audit(tmp_path / "shifted.tex", assume=["F_n means F(n+1)"])
    assert found.latex_repairs[0] == "F_{m + n} = F_{m} F_{n} + F_{m - 1} F_{n - 1}"
