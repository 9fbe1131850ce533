"""Certificates verify, convince a second solver, and fail when anything in them is changed."""

import json
import re
from pathlib import Path

import cvc5
import pytest

from hfcheck.checker import Options, check_statement
from hfcheck.language.claims import read_claims
from hfcheck.prover import certificates, search

CLAIMS = """
def a(n) := a(n-1) + a(n-2) + n with a(0) = 0, a(1) = 1
theorem cassini (n : Int) : F(n+1)*F(n-1) - F(n)^2 = (-1)^n
theorem partial_sums (n : Nat) : sum(F(k), k=0..n) = F(n+2) - 1
theorem convolution (n : Nat) : sum(F(k)*F(n-k), k=0..n) = (n*L(n) - F(n))/5
theorem explicit (n r : Nat) (h : r >= 1) : HF(n,r) = F(n+2*r) - sum(binomial(n+r-1,k)*F(r-k+1), k=0..r-1)
theorem own (n : Nat) : a(n) = HF(n,2)
theorem tribonacci_determinant (n : Nat) : det(matrix(tribonacci(n+i+j), i=1..3, j=1..3)) = -1
mod(F(3*n),2) = 0
mod(F(n),2) = mod(n^2,3)
floor(α/100) = floor((α + 100)/100) - 1
F(n) = round(phi^n/sqrt(5))
prod(L(2^k), k=0..n) = F(2^(n+1))
sum(sqrt(k), k=0..n) = sum(sqrt(n-k), k=0..n)
sum(k*F(k)*F(n-k), k=0..n)/sum(F(k)*F(n-k), k=0..n) = n/2
matrix(if j = i+1 then 1 else 0, i=1..r+1, j=1..r+1)^n = matrix(if j = i+n then 1 else 0, i=1..r+1, j=1..r+1)
theorem hankel (n r : Nat) : det(matrix(HF(n+i+j,r), i=1..r+2, j=1..r+2))^2 = 1
"""
STORED = Path(__file__).with_name("certificates")


@pytest.fixture(scope="module")
def written():
    options = Options(max_r=2, certificates=True)
    results = {claim.name or claim.source: check_statement(claim.statement, options) for claim in read_claims(CLAIMS)}
    assert [(name, result.notes) for name, result in results.items() if not result.certificate] == []
    return {name: result.certificate for name, result in results.items()}


def cvc5_answer(script):
    solver = cvc5.Solver()
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "obligation")
    answers = []
    while not (command := parser.nextCommand()).isNull():
        answers.append(command.invoke(solver, parser.getSymbolManager()))
    return "".join(answers).strip()


def test_every_certificate_verifies_without_search(written, monkeypatch):
    monkeypatch.delattr(search, "_Search")
    assert [certificates.verify(files).bounds for files in written.values()] == [{}] * 14 + [{"r": 2}]


def test_cvc5_agrees_with_every_obligation(written):
    scripts = {text for files in written.values() for name, text in files.items() if name.endswith(".smt2")}
    assert len(scripts) > 40
    assert set(map(cvc5_answer, scripts)) == {"unsat"}


def test_cvc5_can_disagree(written):
    script = written["cassini"]["obligation-002.smt2"]
    assert cvc5_answer(script.replace("(- |[(-1)^n]|)", "|[(-1)^n]|")) == "sat"


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("cassini", "= (-1)^n for", "= (-1)^(n+1) for"),
        ("partial_sums", '"statement": "sum(F(k), k=0..n) = F(n+2) - 1"', '"statement": "F(n) = F(n)"'),
        ("partial_sums", '["-1", "1"]', '["-2", "1"]'),
        ("partial_sums", '["-1", "1"]', '["0", "0"]'),
        ("partial_sums", '"low": 0, "high": 0', '"low": 1, "high": 1'),
        ("partial_sums", '"rule": "evaluate"', '"rule": "simplify"'),
        ("partial_sums", '"rule": "evaluate"', '"rule": "believe"'),
        ("partial_sums", '"direction": 1', '"direction": true'),
        ("partial_sums", '"depth": 3', '"depth": 9'),
        ("partial_sums", '"antidifference": "0"', '"antidifference": "[[1]]"'),
        ("convolution", '"order": 4', '"order": 1'),
        ("explicit", 'r >= 1",\n', 'r >= 2",\n'),
        ("explicit", '"antidifference": "', '"antidifference": "k + '),
        ("own", "a(1) = 1", "a(1) = 2"),
        ("hankel", '{"r": 2}', "{}"),
        ("hankel", '{"r": 2}', '{"r": 3}'),
        ("cassini", '"steps": [', '"steps": [], "other": ['),
        ("cassini", '"steps": [', '"steps": 7, "other": ['),
        ("cassini", "{", "["),
    ],
)
def test_changed_proof_fails(written, name, old, new):
    files = written[name]
    assert old in files["proof.json"]
    with pytest.raises(certificates.BadCertificate):
        certificates.verify(files | {"proof.json": files["proof.json"].replace(old, new, 1)})


def test_statement_changed_in_every_file_fails(written):
    with pytest.raises(certificates.BadCertificate, match="a step fails"):
        certificates.verify({name: text.replace("n+2", "n+3") for name, text in written["partial_sums"].items()})


def test_changed_missing_or_foreign_obligation_fails(written):
    files = written["convolution"]
    for name in sorted(files.keys() - {"proof.json"}):
        changed = re.sub(r"(?<=[ (])\d+", lambda number: str(int(number[0]) + 1), files[name])
        for altered in (files | {name: changed}, {key: text for key, text in files.items() if key != name}):
            with pytest.raises(certificates.BadCertificate, match=name):
                certificates.verify(altered)
    with pytest.raises(certificates.BadCertificate, match="extra"):
        certificates.verify(files | {"extra.smt2": "(assert false)(check-sat)"})


def test_stored_certificates_of_version_1_still_verify(cli):
    """They use every rule. Never write them again: users hold such files too."""
    run = cli("verify", STORED, "--json", "--jobs", 1)
    assert (run.status, {row["outcome"] for row in run.rows}) == (0, {"verified"})
    steps = [step for file in STORED.rglob("proof.json") for step in json.loads(file.read_text())["steps"]]
    assert {step["rule"] for step in steps} == certificates.RULES.keys()


def test_command_reports_each_certificate(cli):
    assert cli("check", "F(2*n) = F(n)*L(n)", "F(n+2) = F(n+1) + F(n)", "--certificates", "out").status == 0
    first, second = sorted(Path("out").iterdir())
    assert cli("verify", "out").out.endswith("2 of 2 certificates verified\n")
    for file in first.iterdir():  # as an editor on Windows would save them
        file.write_bytes(file.read_text().replace("\n", "\r\n").encode("utf-8-sig"))
    assert cli("verify", first / "proof.json").status == 0
    (second / "proof.json").unlink()
    run = cli("verify", "out", "--json")
    assert (run.status, [row["reason"] for row in run.rows]) == (1, [None, "proof.json is missing"])


def test_command_refuses_what_is_no_certificate(cli):
    Path("empty").mkdir()
    Path("newer").mkdir()
    Path("newer/proof.json").write_text('{"format": "hfcheck certificate", "version": 2}')
    assert "holds no certificate" in cli("verify", "empty").err
    assert "does not exist" in cli("verify", "missing").err
    assert "upgrade hfcheck" in cli("verify", "newer").out
    assert {cli("verify", name).status for name in ("empty", "missing", "newer")} == {2}
