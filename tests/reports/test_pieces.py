import json
import sys
from xml.etree import ElementTree

import pytest

from hfcheck.checker import check_statement
from hfcheck.language.parser import parse_expression, parse_statement
from hfcheck.reporter import html, json_output, markdown, mathml, terminal, wording
from hfcheck.reporter.failure_map import failure_map
from hfcheck.reporter.progress import track
from hfcheck.results import Verdict


def drawn(claim):
    (grid,) = failure_map(check_statement(parse_statement(claim)))
    signs = {"holds": ".", "fails": "x", "least": "X", "blank": " "}
    return grid, ["".join(map(signs.get, row)) for row in grid.cells]


def test_a_map_shows_where_a_claim_holds_fails_and_says_nothing():
    grid, rows = drawn("HF(n,r) = F(n+2*r) - r for n >= 1")
    assert (grid.across, grid.down) == ("n", "r")
    assert rows[:4] == [" ............", " ............", " Xxxxxxxxxxxx", " xxxxxxxxxxxx"]


def test_a_map_moves_to_a_late_failure():
    grid, rows = drawn("binomial(n,100) = 0")
    assert (grid.columns.start, rows) == (97, ["...Xxxxxxxxxx"])


def test_a_long_value_is_shortened_for_people_and_whole_in_json():
    assert wording.shorten("7" * 5000) == f"{'7' * 30}...{'7' * 30} (5,000 digits)"
    assert json_output.encode({"n": 10**5000}) == '{"n": 1' + "0" * 5000 + "}"


def test_a_stored_document_has_a_version():
    assert json.loads(json_output.document({"rows": ["1", "2"], "none": []})) == {
        "version": 1,
        "rows": [1, 2],
        "none": [],
    }


def test_tables_keep_long_numbers():
    digits = "1" * 30
    assert digits in markdown.table(["a"], [[digits]])
    assert terminal.table(["a", "b"], [[Verdict.PROVED, digits]]).endswith(f"proved  {digits}")


def test_latex_cannot_bring_links_or_markup_into_a_page():
    typeset = mathml.from_latex(r"\href{javascript:alert(1)}{x} + \text{<script>}")
    assert "href" not in typeset and "<script" not in typeset
    assert mathml.from_latex(r"\left( <b>") == r"<code>\left( &lt;b&gt;</code>"


@pytest.mark.parametrize("text", ["[[1,1],[1,0]]^n", "binomial(n,k)^2", "([[1,1],[1,0]]^n)[1,2]", "abs(n)^2"])
def test_an_exponent_sits_on_the_whole_of_its_base(text):
    root = ElementTree.fromstring(mathml.formula(parse_expression(text)))
    assert [len(power) for power in root.iter("msup")] == [2]
    assert root.find(".//msup/*").tag == "mrow" and len(root.find(".//msup/*")) == 3


def test_prose_gets_subscripts_and_stays_text():
    assert html.prose("A_r <b> for r >= 2") == "<i>A</i><sub>r</sub> &lt;b&gt; for r ≥ 2"


@pytest.mark.parametrize("is_terminal", [True, False])
def test_the_progress_bar_shows_only_on_a_terminal(capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setenv("TERM", "xterm")
    assert list(track("abc", "letters", 3, patience=0)) == ["a", "b", "c"]
    out, err = capsys.readouterr()
    assert (out, "letters" in err, err.endswith("\r\x1b[K")) == ("", is_terminal, is_terminal)
