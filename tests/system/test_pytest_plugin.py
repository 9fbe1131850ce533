"""pytest collects claim files."""

import subprocess
import sys

import pytest

CLAIMS = """\
theorem doubling (n : Nat) : F(2*n) = F(n)*L(n)
theorem slip (n : Nat) : F(2*n) = F(n)^2
@[expect refuted] theorem slip (n : Nat) : F(n) = n
@[expect refuted] F(1) = 1
Fibonaci(n) = 1
"""


@pytest.fixture
def run_pytest(pytester):
    import hfcheck.pipeline  # noqa: F401  # pytester unloads whatever its run imports, which C extensions do not survive

    return lambda *arguments: pytester.runpytest("-p", "no:hypothesispytest", "-p", "no:xdist", *arguments)


def test_each_claim_is_an_item_and_a_failure_shows_its_counterexample(pytester, run_pytest):
    pytester.makefile(".hf", test_claims=CLAIMS, notes="1 = 2")
    result = run_pytest("-v")
    result.assert_outcomes(passed=2, failed=3)
    result.stdout.fnmatch_lines(
        [
            "test_claims.hf::doubling PASSED*",
            "test_claims.hf::slip FAILED*",
            "test_claims.hf::slip[[]2] PASSED*",
            "test_claims.hf::line_4 FAILED*",
            "test_claims.hf:2: refuted: F(2*n) = F(n)^2",
            "  counterexample: n = 2",
            "  left side: 3",
            "  right side: 1",
            "test_claims.hf:4: *, expected refuted: F(1) = 1",
            "test_claims.hf:5:1: * did you mean `Fibonacci`?",
        ]
    )


def test_any_claim_file_is_collected_when_named_and_one_claim_can_be_chosen(pytester, run_pytest):
    pytester.makefile(".hf", notes=CLAIMS)
    run_pytest("notes.hf::doubling").assert_outcomes(passed=1)


def test_a_claim_that_runs_out_of_time_fails(pytester, run_pytest):
    pytester.makefile(".hf", test_slow="sum(gcd(F(k), L(k+7)), k=1..60000) > 0")
    result = run_pytest("-o", "hfcheck_timeout=0.05")
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["*the time limit of 0.05 s was reached"])
    assert run_pytest("-o", "hfcheck_timeout=soon").ret == pytest.ExitCode.USAGE_ERROR


def test_an_unreadable_file_is_a_collection_error(pytester, run_pytest):
    (pytester.path / "test_binary.hf").write_bytes(b"%PDF-1.4 \0 and more")
    run_pytest().stdout.fnmatch_lines(["*is not a text file*"])


def test_the_plugin_loads_next_to_nothing():
    program = (
        "import sys, pytest; old = {*sys.modules}; import hfcheck.pytest_plugin; print(*sorted({*sys.modules} - old))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert loaded == ["hfcheck", "hfcheck.errors", "hfcheck.pytest_plugin"]
