"""The command and the Python function: what they print, refuse, keep and resume."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings

import hfcheck
from hfcheck.checker import Options
from hfcheck.discovery import closed_forms, free_search, shape_search
from hfcheck.discovery.holes import parse_template
from hfcheck.language.parser import parse_expression
from hfcheck.language.text import show
from hfcheck.results import Verdict
from hfcheck.strategies import templates

SMALL = ("discover", "--json", "--sequences", "F", "--families", "products,hankel")


def statements(run):
    return [row["statement"] for row in run.rows]


def test_a_closed_form_reads_back_as_a_proved_statement(cli):
    (row,) = cli(
        "discover", "--json", "def a(n) := 3*a(n-1) + 1 with a(0) = 0", "sum(a(k), k=0..n)", "--limit", "1"
    ).rows
    assert row["statement"].startswith("sum(a(k), k=0..n) = ")
    assert hfcheck.check("\n".join([*row["definitions"], row["statement"]])).verdict == row["verdict"] == "proved"


def test_a_form_that_needs_a_condition_states_it_or_is_withheld():
    text = "sum(binomial(2*n,k)*F(k)^2, k=0..2*n)"
    assert hfcheck.discover(text)[0].statement.endswith("= 5^(n-1)*L(2*n) for n >= 1")
    assert closed_forms.closed_forms(parse_expression(text), options=Options(quick=True)) == []


def test_a_pattern_that_breaks_far_out_is_not_called_proved():
    assert "proved" not in [find.verdict for find in hfcheck.discover("F(n) + floor(n/1000)*F(n+1)", limit=1)]


@pytest.mark.parametrize("module", [closed_forms, shape_search])
def test_what_the_checker_refutes_is_never_shown(monkeypatch, module):
    check = module.check_statement
    monkeypatch.setattr(module, "check_statement", lambda *args: replace(check(*args), verdict=Verdict.REFUTED))
    asked = {"expression": "sum(F(k), k=0..n)"} if module is closed_forms else {"template": "HF(n,1) = F(n+2) - ?c"}
    assert hfcheck.discover(**asked) == []


def test_finding_nothing_says_what_was_searched(cli):
    run = cli("discover", "sum(1/F(k), k=1..n)")
    assert run.status == 0
    assert run.out.startswith("Nothing was found. Searched:\n  - linear recurrences")


@pytest.mark.parametrize(
    ("terms", "start", "expected"),
    [
        ([0, 1, 3, 7, 14, 26, 46], 0, "a(n) = HF(n,2)"),
        ([2, 1, 3, 4, 7, 11], 1, "a(n) = L(n-1) for n >= 1"),
        ([5, 1, 2, 4, 8, 16, 32, 64], 0, "a(n) = 2^(n-1) for n >= 1"),
        ([Fraction(1, 2**n) for n in range(5)], 0, "a(n) = 1/2^n"),
    ],
)
def test_terms_give_guesses_and_a_recurrence_that_reproduces_them(terms, start, expected):
    finds = hfcheck.discover(terms, start=start)
    assert finds[0].statement == expected
    assert {find.verdict for find in finds} == {"guess"}
    (definition,) = finds[-1].definitions
    assert [hfcheck.evaluate(f"{definition}\na(n)", n=start + place) for place in range(len(terms))] == terms


def test_terms_without_a_pattern_give_no_guess():
    assert hfcheck.discover([1, 2, 4, 8, 17, 3, 9, 100, 2, 7]) == []


@pytest.mark.parametrize(
    ("template", "expected"),
    [
        ("HF(n,3) = F(n+?a) - ?poly(n)", ["HF(n,3) = F(n+6) - (n^2 + 7*n + 16)/2"]),
        ("?S(2*n) = ?T(n)*?U(n)", ["F(2*n) = F(n)*L(n)"]),
        ("?a*F(n) + ?b*L(n) + ?c*F(n+1) = 0", ["2*F(n+1) - L(n) - F(n) = 0"]),
        ("?H(n,r+1) = ?H(n+2,r) - binomial(n+r+?b,r)", ["HF(n,r+1) = HF(n+2,r) - binomial(n+r+1,r)"]),
        ("F(n) = sum(?c(r,k)*HF(n-k,r), k=0..r)", ["F(n) = sum((-1)^k*binomial(r,k)*HF(n-k,r), k=0..r)"]),
        ("L(2*n) = L(n)^2 + ?form", ["L(2*n) = L(n)^2 - 2*(-1)^n"]),
        ("F(n) = F(n+?a)", []),
    ],
)
def test_holes_are_filled_without_repeats_or_tautologies(template, expected):
    assert [find.statement for find in hfcheck.discover(template=template, sequences="F, L, HF")] == expected


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["F(n"], "column 2: this `(` is never closed"),
        (["F(n) = 1"], "give one side alone"),
        (["F(n) for n <"], "column 13"),
        ([""], "the expression is empty"),
        (["F(10^30)"], "limit"),
        (["[[1,1],[1,0]]^n"], "choose an entry"),
        (["1, 2"], "at least 4 terms"),
        (["1, 2/0, 3, 4"], "denominator 0"),
        (["F(n)", "--template", "F(n) = ?a"], "not both"),
        (["--template", "F(n) = ?"], "column 8: a hole needs a name"),
        (["--template", "?poly(n) = Fibonaci(n)"], "column 12: unknown"),
        (["--template", "F(n) = 2*?form"], "?form stands once"),
        (["--template", "F(n) = ?c(n,m)"], "one free variable"),
        (["--template", "?A(n) = ?B(n) + ?C(n) + ?D(n) + ?E(n)"], "limit of 4,096 choices"),
        (["--families", "cubic"], "there is no family `cubic`"),
        (["--sequences", "Fibonaci"], "did you mean fibonacci?"),
    ],
)
def test_bad_input_is_explained(cli, arguments, message):
    run = cli("discover", *arguments)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_results_render_in_jupyter():
    finds = hfcheck.discover("sum(F(k), k=0..n)")
    assert r"\sum" in finds._repr_latex_()
    assert finds[0]._repr_latex_() == finds._repr_latex_()


@settings(max_examples=60)
@given(templates(wide=True))
def test_every_drawn_template_can_be_read(text):
    assert "?" in show(parse_template(text))


def test_the_free_search_is_the_same_for_any_jobs_and_seed(cli):
    one = cli(*SMALL, "--jobs", "1").rows
    assert len(one) > 5
    assert cli(*SMALL, "--jobs", "2", "--seed", "7").rows == one


def test_ctrl_c_keeps_the_finds_and_the_search_resumes(cli, monkeypatch, tmp_path):
    run_tasks, solved = free_search.run_tasks, []

    def counted(*arguments):
        for outcome in run_tasks(*arguments):
            solved.append(outcome.item)
            yield outcome
            if len(solved) == 4:
                raise KeyboardInterrupt

    monkeypatch.setattr(free_search, "run_tasks", counted)
    stored = tmp_path / "kept" / "search.json"
    stopped = cli(*SMALL, "--out", str(stored.parent))
    assert stopped.status == 130
    assert len(json.loads(stored.read_text())["done"]) == 4

    data = json.loads(stored.read_text())
    data["finds"].append({"statement": "F(2*n) = F(n)^2", "family": "products", "special_cases": []})
    stored.write_text(json.dumps(data))
    resumed = cli(*SMALL, "--out", str(stored.parent))
    assert len(solved) == len(set(solved))
    assert 0 < len(stopped.rows) < len(resumed.rows)
    assert statements(resumed) == statements(cli(*SMALL))
    assert json.loads((stored.parent / "discoveries.json").read_text()) == {"version": 1, "discoveries": resumed.rows}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"version": 2}', "reads version 1"),
        ('{"version": 1, "definitions": ["def a(n) := n"]}', "other definitions"),
        ("[1, 2", "is not a stored search"),
    ],
)
def test_a_stored_search_that_cannot_be_resumed_is_left_alone(cli, tmp_path, content, message):
    (tmp_path / "search.json").write_text(content)
    run = cli(*SMALL, "--out", str(tmp_path))
    assert run.status == 2
    assert message in run.err
    assert (tmp_path / "search.json").read_text() == content


def test_a_spent_budget_is_reported():
    finds = hfcheck.discover(sequences=["F"], families=["hankel"], budget=1e-6)
    assert (finds, finds.stopped) == ([], "its budget of 1e-06 s was spent")


def test_a_template_that_is_cut_short_is_reported():
    finds = hfcheck.discover(sequences=["HF"], families=["hankel"], timeout=1e-4)
    assert finds == []
    assert finds.stopped.startswith("1 of the templates did not finish")


def test_a_guess_agrees_with_every_term_of_a_long_list():
    terms = [hfcheck.evaluate("F(n)", n=n) for n in range(90)]
    assert hfcheck.discover(terms)[0].statement == "a(n) = F(n)"
    assert hfcheck.discover([*terms, 7]) == []
