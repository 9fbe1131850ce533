import json
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt

CLAIMS = """\
def a(n) := a(n-1) + a(n-2) + n with a(0) = 0, a(1) = 1
theorem a_eq_hyper (n : Nat) : a(n) = HF(n,2)
F(2*n) = F(n)^2
Fibonaci(n) = 1
"""


class Elements(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


def test_a_refutation_on_the_terminal(cli):
    assert cli("check", "F(2n) = F(n)^2") == (
        1,
        "refuted   F(2*n) = F(n)^2\n"
        "          at n = 2: left side 3, right side 1\n"
        "          repair: F(2*n) = F(n)*L(n)\n",
        "",
    )


def test_an_error_does_not_stop_the_other_claims(cli):
    run = cli("check", "-", "missing.hf", stdin=CLAIMS.encode())
    assert run.status == 2
    assert "<stdin>:2 a_eq_hyper" in run.out and "cannot read missing.hf" in run.out
    assert run.out.endswith("4 claims: 1 proved, 1 refuted, 2 errors\n")


def test_json_has_a_line_for_each_claim_and_nothing_else(cli, tmp_path):
    (tmp_path / "claims.hf").write_text(CLAIMS)
    rows = cli("check", "--json", "claims.hf").rows
    assert [(row["line"], row["verdict"]) for row in rows] == [(2, "proved"), (3, "refuted"), (4, "error")]
    assert [path.name for path in tmp_path.iterdir()] == ["claims.hf"]


def test_explain_prints_the_proof(cli):
    claim = "F(2*n) = F(n)*L(n)"
    (row,) = cli("check", "--json", claim).rows
    assert row["proof"][0] in cli("check", "--explain", claim).out
    assert row["proof"][0] not in cli("check", claim).out


def test_latex_over_several_lines_is_one_claim(cli):
    (row,) = cli("check", "--json", "\\[ F_{2n}\n= F_n L_n \\]").rows
    assert row["verdict"] == "proved"


@pytest.mark.parametrize(
    ("argument", "message"), [("-- nothing", "no claim"), ("paper.tex", "hfcheck audit paper.tex")]
)
def test_input_without_claims_is_explained(cli, argument, message):
    run = cli("check", "-", stdin=argument.encode()) if " " in argument else cli("check", argument)
    assert run.status == 2
    assert message in run.out + run.err


def test_each_proof_gets_a_folder_that_verifies(cli, tmp_path):
    theorem = "theorem {} (n : Nat) : F(2*n) = F(n)*L(n)\n"
    claims = theorem.format("a.b'") + theorem.format("a.b'") + "F(n) = 1\n" + theorem.format("x" * 300)
    assert cli("check", "-", "--certificates", "proofs", stdin=claims.encode()).status == 1
    folders = sorted(path.name for path in (tmp_path / "proofs").iterdir())
    assert folders == ["0001-a-b", "0002-a-b", "0004-" + "x" * 60]
    assert cli("verify", "proofs").status == 0


def test_a_shorter_proof_leaves_no_old_obligation_behind(cli, tmp_path):
    folder = tmp_path / "proofs" / "0001-claim"
    folder.mkdir(parents=True)
    (folder / "9999.smt2").write_text("")
    (folder / "notes.txt").write_text("mine")
    cli("check", "F(2*n) = F(n)*L(n)", "--certificates", "proofs")
    assert not (folder / "9999.smt2").exists()
    assert (folder / "notes.txt").read_text() == "mine"


def test_users_text_stays_text_in_every_report(cli, tmp_path):
    hostile = "<img src=x onerror=alert(1)> | `[a](b)` \x1b[2J"
    (tmp_path / "<b>&.hf").write_text(f"F(n) = {hostile}\nF(n) = 1\n")
    run = cli("check", "<b>&.hf", "--out", "out")
    assert "\x1b" not in run.out
    markdown = MarkdownIt("commonmark").enable("table").render((tmp_path / "out/results.md").read_text("utf-8"))
    for page in map(Elements, (markdown, (tmp_path / "out/index.html").read_text("utf-8"))):
        assert not {"img", "a"} & set(page.tags)
        assert "<b>&.hf:2" in page.text and "<img src=x onerror=alert(1)> |" in page.text
    assert Elements(markdown).tags.count("td") == 8
    data = json.loads((tmp_path / "out/results.json").read_text())
    assert (data["version"], [row["file"] for row in data["results"]]) == (1, ["<b>&.hf"] * 2)
