"""Hard timeouts, and workers that die."""

import ctypes
import multiprocessing
import os
import signal
import sys
import time

import pytest
from flint import fmpz

from hfcheck.errors import LimitError
from hfcheck.workers import run_tasks


def task(item):
    yield "first"
    match item:
        case "stuck in GMP":
            fmpz.fac_ui(10**8)
        case "killed":
            os.kill(os.getpid(), signal.SIGKILL)
        case "greedy":
            bytes(5_000_000_000)
        case "refused":
            raise LimitError("too large")
        case "buggy":
            raise KeyError("oops")
        case "noisy":
            ctypes.CDLL(None).write(1, b"noise", 5)
        case float(seconds):
            time.sleep(seconds)
    yield item


@pytest.mark.parametrize("jobs", [1, 3])
def test_outcomes_come_in_the_order_of_the_items(jobs):
    items = [0.05, 0.0, 0.02, *range(600)]
    assert [outcome.answer for outcome in run_tasks(task, items, jobs)] == items


@pytest.mark.parametrize(
    ("item", "problem"),
    [
        ("stuck in GMP", "the time limit of 0.5 s was reached"),
        ("killed", "the worker process died (exit status -9)"),
        ("refused", "too large"),
        ("buggy", "a bug in hfcheck: KeyError: 'oops'"),
        pytest.param(
            "greedy",
            "the memory limit was reached",
            marks=pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps a worker's memory"),
        ),
    ],
)
def test_a_failing_task_costs_one_item_and_keeps_its_last_answer(item, problem):
    failed, after = run_tasks(task, [item, "next"], timeout=0.5 if item == "stuck in GMP" else None)
    assert (failed.answer, failed.problem, failed.timed_out) == ("first", problem, item == "stuck in GMP")
    assert (after.answer, after.problem) == ("next", None)


@pytest.mark.parametrize("fatal", ["stuck in GMP", "killed"])
def test_an_item_sent_ahead_outlives_the_worker_that_held_it(fatal):
    items = [*range(20), fatal, *range(20), fatal, "x" * 500_000, *range(20)]
    outcomes = list(run_tasks(task, items, jobs=2, timeout=1))
    assert [outcome.answer for outcome in outcomes] == ["first" if item == fatal else item for item in items]
    assert [outcome.item for outcome in outcomes if outcome.problem] == [fatal, fatal]


def test_no_worker_outlives_an_abandoned_run():
    outcomes = run_tasks(task, [0.0, 100.0, 100.0], jobs=2)
    next(outcomes)
    assert multiprocessing.active_children()
    outcomes.close()
    assert not multiprocessing.active_children()


def test_what_a_library_prints_stays_out_of_the_results(capfd):
    list(run_tasks(task, ["noisy"]))
    assert capfd.readouterr() == ("", "noise")
