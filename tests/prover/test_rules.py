"""Rules refuse what a dishonest proof could ask of them, and the kernel refuses an incomplete proof."""

import pytest

from hfcheck.language.parser import parse_expression as term
from hfcheck.language.parser import parse_statement
from hfcheck.prover import kernel, obligations, rules
from hfcheck.prover.context import Stuck
from hfcheck.prover.goals import goals_of
from hfcheck.prover.induction import Induction, MatrixPower, Recurrent
from hfcheck.prover.kernel import Proof
from hfcheck.prover.normal_form import with_normal_form
from hfcheck.prover.regions import variable
from hfcheck.prover.solver import is_unsatisfiable

STEP = (term("-1"), term("1"))


def goal(text):
    return goals_of(parse_statement(text), {})[-1]


def left_by(rule, text):
    return [str(subgoal) for subgoal in kernel.apply(rule, goal(text))[0]]


@pytest.mark.parametrize(
    ("rule", "text"),
    [
        (rules.Normalise(), "F(2*n) = F(n)^2"),
        (rules.Normalise(), "binomial(n,k) = binomial(n,n-k) for n in Z"),
        (rules.Normalise(), "x^(n-1)*x = x^n"),
        (
            rules.Normalise(),
            "sum([[k],[1]]*[[1,2]], k=0..n)[1,1] = sum([[1,2]]*[[k],[1]], k=0..n)[1,1]",
        ),
        (rules.Evaluate(), "F(n) = n for n <= 2"),
        (rules.Evaluate(), "F(n) = F(n)"),
        (rules.Split(term("n^2 - 4")), "F(n) = 0"),
        (rules.Cases(term("n"), "n", 0, 1), "F(n) = n"),
        (rules.Cases(term("2*n"), "n", 0, 4), "F(n) = n for n <= 2"),
        (rules.Residues("n", 0), "F(n) = n"),
        (rules.Divide("n", -3), "F(n) = n"),
        (rules.Multiple(term("F(n)/2")), "F(n) = 0 (mod 2)"),
        (rules.Multiple(term("factorial(-1-n)")), "F(n) = 0 (mod 2)"),
        (rules.ClearDenominators(), "2/(n+1) = 0 (mod 2)"),
        (rules.Rewrite(term("F(n)"), term("1/(n-n)")), "F(n) = 1"),
        (rules.Rewrite(term("1/n"), term("0")), "(if n > 0 then 1/n else 1) = 0"),
        (rules.Align("sum", term("5"), term("n-1")), "sum(F(k), k=5..n) = 0"),
        (rules.Telescope("k", term("0"), term("n"), term("1/(k-3)")), "sum(F(k), k=0..n) = 0"),
        (rules.Telescope("n", term("0"), term("n"), term("0")), "sum(F(k), k=0..n) = 0"),
        (rules.Telescope("k", term("5"), term("n"), term("F(k+1)")), "sum(F(k), k=5..n) = F(n+2) - 8"),
        (rules.Swap(term("sum(sum(1, j=0..k), k=0..n)"), term("0"), term("n-1")), "sum(sum(1, j=0..k), k=0..n) = 0"),
        (Recurrent("n", 1, 2), "F(n) = n"),
        (Recurrent("n", 1, 9), "F(n) = n for n in Z"),
        (Recurrent("n", 0, 9), "F(n) = n"),
        (Recurrent("n", 1, 9), "0^(20-n) = 0 for n <= 20"),
        (Recurrent("n", 1, 9), "sum(1, k=20..n) = 0"),
        (Recurrent("n", 1, 9), "sum(binomial(n,k), k=0..30) = 2^n"),
        (Recurrent("n", 1, 9), "(1/2)^n*1024 = 0 (mod 1)"),
        (Recurrent("n", 1, 9), "720720 = 0 (mod n+1)"),
        (Induction("n", 1, STEP), "(n - 1)/(n - 1) = 0"),
        (Induction("n", 1, STEP), "sum(1/m, k=n..5) = 1 for n <= 6"),
        (Induction("n", 1, (term("0"), term("0"))), "F(n) = 0"),
        (Induction("n", 1, (term("0"), term("n^2 - 9"))), "F(n) = 0"),
        (Induction("n", 1, (term("1/(n-n)"), term("1"))), "F(n) = 0"),
        (Induction("n", 1, (term("1"),)), "F(n) = 0"),
        (MatrixPower(term("[[2]]"), (), "t", term("[[1/(t-t)]]")), "[[2]]^n = [[0]]"),
        (MatrixPower(term("[[2]]"), (), "n", term("[[2^n]]")), "[[2]]^n = [[0]]"),
        (MatrixPower(term("[[2]]"), (), "t", term("[[2^abs(t)]]")), "[[2]]^n = [[2^abs(n)]] for n in Z"),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
def test_rule_refuses(rule, text):
    with pytest.raises(Stuck):
        kernel.apply(rule, goal(text))


def test_induction_leaves_its_base_and_its_step():
    assert left_by(Induction("n", 1, STEP), "F(n) = 0 for n >= 2") == [
        "F(n) = 0 for n <= 2, n >= 2",
        "-F(n) + F(n+1) = 0 for n >= 2",
    ]


def test_induction_has_a_base_where_its_last_coefficient_vanishes():
    assert "F(n) = 0 for n <= 8, n >= 8" in left_by(Induction("n", 1, (term("1"), term("n - 7"))), "F(n) = 0")


def test_induction_has_a_base_along_every_wall():
    *bases, _ = left_by(Induction("n", 1, STEP), "F(n) = 0 for n >= 3, n >= m")
    assert len(bases) == 2


def test_reflection_does_not_capture_a_limit():
    (reflected,) = left_by(rules.Reflect(term("sum(F(n), n=0..n)")), "sum(F(n), n=0..n) = 0")
    assert reflected == "sum(F(n-n1), n1=0..n) = 0 for n >= 0"


def test_kernel_wants_a_proof_of_every_case():
    statement = parse_statement("abs(n) = n for n in Z")
    positive = Proof(rules.Simplify(), (Proof(rules.Normalise()),))
    with pytest.raises(Stuck, match="2 cases need a proof, and 1 have one"):
        kernel.check(statement, {}, [Proof(rules.Split(term("n")), (positive,))])


def test_only_the_kernel_makes_theorems():
    with pytest.raises(TypeError):
        kernel.Theorem(parse_statement("1 = 2"), {}, (), (), object())


@pytest.mark.parametrize(
    ("text", "is_true"),
    [
        ("F(n+1)*F(n-1) - F(n)^2 = (-1)^n", True),
        ("F(n+1)*F(n-1) - F(n)^2 = 1", False),
        ("HF(n,3) = F(n+6) - (n^2 + 7*n + 16)/2", True),
        ("HF(n,3) = F(n+6) - (n^2 + 7*n + 14)/2", False),
        ("(k+1)*binomial(n+1,k+1) = (n+1)*binomial(n,k)", True),
        ("k*binomial(n+1,k+1) = (n+1)*binomial(n,k)", False),
    ],
)
def test_z3_discharges_the_obligations_of_true_claims_only(text, is_true):
    """The obligations are written here without asking the normal form whether it is zero."""
    context = goal(text).context()
    with_normal_form(context, lambda normal: obligations.record_identity(goal(text).term, normal))
    assert all(map(is_unsatisfiable, context.ledger.scripts)) == is_true


def test_z3_checks_side_conditions():
    n = variable("n")
    assert is_unsatisfiable(obligations.empty_regions([(n * 2 - 1, n * -2 + 1)]))
    assert not is_unsatisfiable(obligations.empty_regions([(n * 2 - 1, n * -2 + 1), (n - 3, -n + 3)]))


def test_kernel_refuses_a_proof_that_z3_does_not_confirm(monkeypatch):
    monkeypatch.setattr(kernel, "is_unsatisfiable", lambda script: False)
    with pytest.raises(Stuck, match="Z3 did not discharge"):
        kernel.check(parse_statement("F(2*n) = F(n)*L(n)"), {}, [Proof(rules.Normalise())])
