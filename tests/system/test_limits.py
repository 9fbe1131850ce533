"""What is too costly is refused by an estimate, with the limit named, and not by running out of time."""

import pytest

import hfcheck

DIGITS, LENGTH, NESTING = "limit of 50,000,000 digits", "sum length limit", "nesting limit"
COSTLY = {
    "F(10^30)": DIGITS,
    "9^9^9^9": DIGITS,
    "HF(10^9,10^9)": "limit of",
    "sum(k, k=1..10^15)": LENGTH,
    "(" * 20_000 + "1" + ")" * 20_000: NESTING,
}
ALSO_COSTLY = {
    **dict.fromkeys(["F(F(100))", "tribonacci(-10^20)", "HL(10^30,2)", "HF(10^6,10^100)", "(10^10)!"], DIGITS),
    **dict.fromkeys(["(1/2)^(10^12)", "phi^(10^15)", "[[1,1],[1,0]]^(10^15)", "binomial(10^12,10^11)"], DIGITS),
    **dict.fromkeys(["sum(F(k), k=0..10^6)", "sum(binomial(10^6,k), k=0..10^6)", "sum(1/F(k), k=1..10^5)"], DIGITS),
    **dict.fromkeys(["prod(F(k), k=1..10^6)", "binomial(1/2,10^6)", "matrix(F(i*j), i=1..400, j=1..400)"], DIGITS),
    "sum(sum(1, j=0..10^6-k), k=0..10^6)": LENGTH,
    "sum(sum(sum(sum(a*b*c*d, a=1..99), b=1..99), c=1..99), d=1..99)": LENGTH,
    "hyper_A(10^6)": "matrix size limit",
    "det(hyper_P(70))": "matrix size limit",
    "[[0,1],[1,0]]^(10^(10^6))": "binary digits",
    "sum(sqrt(k), k=1..10^6)": "different square roots",
    "sqrt(10^10000 + 1)": "under a square root",
    "def a(n) := a(n-1) + F(n) with a(0) = 1\na(10^9)": "steps of a recurrence",
    "def a(n) := a(n-10^9) with a(0) = 1\na(5)": "recurrence order limit",
    "def f0 := 1\n" + "".join(f"def f{i + 1} := f{i} + f{i}\n" for i in range(40)) + "f40": "size limit",
    **dict.fromkeys(
        ["2^" * 1000 + "2", "0" + "-" * 1000 + "1", "1" + "/2" * 1000, "|" * 1000 + "1" + "|" * 1000], NESTING
    ),
    "1+" * 60_000 + "1": "statement length limit",
}


def label(text):
    return text[:30]


@pytest.mark.parametrize("text", COSTLY, ids=label)
def test_the_commands_refuse_with_status_2_and_name_the_limit(cli, text):
    evaluated, checked = cli("eval", text), cli("check", "--json", f"{text} = 1", "1 = 1")
    assert (evaluated.status, evaluated.out, checked.status) == (2, "", 2)
    assert COSTLY[text] in evaluated.err
    assert COSTLY[text] in checked.rows[0]["reason"]
    assert len(checked.rows) == 2


@pytest.mark.parametrize("text", ALSO_COSTLY, ids=label)
def test_other_costly_expressions_are_refused(text):
    with pytest.raises(hfcheck.HfcheckError, match=ALSO_COSTLY[text]):
        hfcheck.evaluate(text)


def test_the_python_function_has_the_same_limits():
    with pytest.raises(hfcheck.LimitError):
        hfcheck.hyperfibonacci(10**9, 10**9)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1+2*(" * 199 + "1" + ")" * 199, 2**200 - 1),
        ("+".join(["1"] * 5000), 5000),
        ("sum(1, k=1.." * 40 + "2" + ")" * 40, 2),
        ("sum(k, k=1..10^5)", 5_000_050_000),
        ("sum(k*sum(1, j=1..10^5), k=1..1000)", 50_050_000_000),
    ],
    ids=["deep", "wide", "nested limits", "long", "constant inner sum"],
)
def test_what_is_within_the_limits_is_computed(cli, text, value):
    assert cli("eval", text) == (0, f"{value}\n", "")
