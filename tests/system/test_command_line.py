"""Arguments, exit statuses, and the ways in which a terminal or a pipe can fail."""

import os
import signal
import subprocess
import sys

import pytest
from flint import fmpz

HFCHECK = [sys.executable, "-m", "hfcheck"]
SLOW = "sum(gcd(F(k), L(k+7)), k=1..60000) = 1"


def test_eval_prints_the_value_alone(cli):
    assert cli("eval", "HF(8,3)") == (0, "309\n", "")
    assert cli("eval", "HF(n,r)/2", "n=8", "r = 3").out == "309/2\n"
    assert cli("eval", "-", "n=2^3", stdin="def a(n) := n²\r\na(n)".encode("utf-16")).out == "64\n"
    assert cli("eval", "F(n)", "--json", "n=-2").rows == [{"expression": "F(n)", "value": "-1"}]


def test_eval_prints_any_number_of_digits(cli):
    assert cli("eval", "F(10^5)").out == f"{fmpz.fib_ui(10**5)}\n"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["eval", "F(n)"], "no value is given for n"),
        (["eval", "1/0"], "division by zero"),
        (["eval", "F(1)", "+", "1"], "in quotes"),
        (["eval", "F(n)", "n=1/2"], "the value of n is not an integer"),
        (["eval", "F(1)\nF(2)"], "on one line"),
        (["check", "-j", "2", "1 = 1"], "unrecognized arguments: -j"),
        (["eval", "F(1) = 1"], "hfcheck check"),
        (["eval", "F(\udcff)"], "unexpected character"),
        (["eval", "--timeout", "0.05", SLOW[:-4]], "time limit of 0.05 s"),
        (["eval", "--timeout", "nan", "1"], "not a positive number"),
        (["check", "--jobs", "0", "1 = 1"], "less than 1"),
        (["check", "1 = 1", "--frobnicate"], "unrecognized arguments"),
        (["F(1) = 1"], "invalid choice"),
        ([], "usage"),
    ],
)
def test_bad_usage_has_status_2_and_a_cause(cli, arguments, words):
    status, out, err = cli(*arguments)
    assert (status, out) == (2, "")
    assert words in err


def test_a_formula_may_begin_with_a_minus_sign(cli):
    assert cli("eval", "-F(10)").out == "-55\n"
    assert cli("eval", "-7").out == "-7\n"
    run = cli("check", "-F(2)=F(-2)", "--json", "--seed", "-3", "-1=-1")
    assert [row["statement"] for row in run.rows] == ["-F(2) = F(-2)", "-1 = -1"]


def test_a_bug_gives_one_line_and_no_traceback(cli, monkeypatch):
    monkeypatch.delenv("HFCHECK_DEBUG", raising=False)
    monkeypatch.setattr("hfcheck.commands.evaluate.run", lambda _: 1 / 0)
    status, _, err = cli("eval", "1")
    assert (status, err.count("\n")) == (2, 1)
    assert "a bug in hfcheck: ZeroDivisionError" in err


@pytest.mark.parametrize(("arguments", "unwanted"), [(["--help"], {"flint", "lark"}), (["eval", "HF(8,3)"], set())])
def test_help_and_eval_import_nothing_heavy(arguments, unwanted):
    run = subprocess.run([sys.executable, "-X", "importtime", *HFCHECK[1:], *arguments], capture_output=True, text=True)
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "hfcheck.cli" in imported
    assert not imported & {"hypothesis", "z3", "rich", "jinja2", *unwanted}


@pytest.mark.parametrize("arguments", [["--help"], ["check", "1 = 1"]])
def test_a_closed_pipe_ends_the_run_quietly(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*HFCHECK, *arguments], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert run.stderr == b""
    assert run.returncode in (0, 141)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
def test_a_full_disk_is_reported():
    with open("/dev/full", "w") as full:
        run = subprocess.run([*HFCHECK, "eval", "1"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (run.returncode, run.stderr) == (2, "hfcheck: cannot write the output: No space left on device\n")


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize(
    ("kill", "number", "message"), [("killpg", signal.SIGINT, b"hfcheck: interrupted\n"), ("kill", signal.SIGTERM, b"")]
)
def test_an_interrupt_keeps_the_verdicts_so_far_and_leaves_no_worker(kill, number, message):
    pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*HFCHECK, "check", "--jobs", "2", "1 = 1", SLOW], start_new_session=True, **pipes) as run:
        assert b"1 = 1" in run.stdout.readline()
        getattr(os, kill)(run.pid, number)
        assert (run.communicate(timeout=20)[1], run.returncode) == (message, 128 + number)
    with pytest.raises(ProcessLookupError):
        os.killpg(run.pid, 0)
