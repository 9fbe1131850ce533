"""Work in child processes, which can be stopped even inside Z3 or GMP, and can die without ending the run."""

import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, TypeVar

from hfcheck.errors import HfcheckError, describe_bug
from hfcheck.limits import MAX_WORKER_BYTES

Item = TypeVar("Item")
Answer = TypeVar("Answer")

LOOKAHEAD = 256  # finished items held back while an earlier one is still running
ORPHAN_GRACE = 5  # seconds past the timeout at which a worker ends itself, in case its parent is gone
MAX_WAIT = 86_400  # the system's timers overflow on very long waits


@dataclass
class Outcome(Generic[Item, Answer]):
    """The last answer that a task yielded, and why it stopped if it did not finish."""

    item: Item
    answer: Answer | None = None
    problem: str | None = None
    timed_out: bool = False
    seconds: float = 0.0


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_tasks(
    task: Callable[[Item], Iterable[Answer]], items: Iterable[Item], jobs: int = 1, timeout: float | None = None
) -> Iterator[Outcome[Item, Answer]]:
    """An outcome for each item, in order. A task yields ever better answers, so a timeout keeps the last one."""
    queue = enumerate(items)
    workers: list[_Worker] = []
    finished: dict[int, Outcome[Item, Answer]] = {}
    due = 0
    try:
        while True:
            while len(finished) < LOOKAHEAD and sum(worker.busy for worker in workers) < jobs:
                entry = next(queue, None)
                if entry is None:
                    break
                if all(worker.busy for worker in workers):
                    workers.append(_Worker(task, timeout, [worker.pipe for worker in workers]))
                next(worker for worker in workers if not worker.busy).start(*entry)
            while due in finished:
                yield finished.pop(due)
                due += 1
            busy = [worker for worker in workers if worker.busy]
            if not busy and entry is None:
                return
            if busy:
                wait([worker.pipe for worker in busy], min(worker.time_left() for worker in busy))
            for worker in busy:
                if worker.poll():
                    finished[worker.number] = worker.outcome
            workers = [worker for worker in workers if not worker.pipe.closed]
    finally:
        for worker in workers:
            worker.stop()


class _Worker:
    def __init__(self, task: Callable[[Any], Iterable[Any]], timeout: float | None, others: list[Connection]) -> None:
        forks = sys.platform == "linux"
        context: Any = multiprocessing.get_context("fork" if forks else "spawn")
        self.pipe, child = context.Pipe()
        inherited = [self.pipe, *others] if forks else []
        self.process = context.Process(target=_serve, args=(task, child, inherited, timeout), daemon=True)
        with _interrupts_held():
            self.process.start()
        child.close()
        self.timeout = timeout
        self.busy = False

    def start(self, number: int, item: Any) -> None:
        self.number, self.busy, self.started = number, True, time.monotonic()
        self.outcome: Outcome[Any, Any] = Outcome(item)
        try:
            self.pipe.send(item)
        except OSError:
            self.process.kill()  # poll() then reports the death

    def time_left(self) -> float:
        return min(MAX_WAIT, max(0.0, self.started + (self.timeout or float("inf")) - time.monotonic()))

    def poll(self) -> bool:
        """Take in what has arrived, and tell whether the item is over."""
        try:
            while self.busy and self.pipe.poll():
                kind, content = self.pipe.recv()
                if kind == "answer":
                    self.outcome.answer = content
                else:
                    self.outcome.problem, self.busy = content, False
        except (EOFError, OSError):
            self.stop()
            self.outcome.problem = f"the worker process died (exit status {self.process.exitcode})"
        if self.busy and self.time_left() == 0:
            self.stop()
            self.outcome.problem, self.outcome.timed_out = f"the time limit of {self.timeout:g} s was reached", True
        self.outcome.seconds = time.monotonic() - self.started
        return not self.busy

    def stop(self) -> None:
        self.busy = False
        self.process.kill()
        self.process.join()
        self.pipe.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A Ctrl-C that reached a new worker before it could ignore it would print a traceback."""
    mask = getattr(signal, "pthread_sigmask", None)
    previous = mask(signal.SIG_BLOCK, {signal.SIGINT}) if mask else None
    try:
        yield
    finally:
        if mask:
            mask(signal.SIG_SETMASK, previous)


def _cap_memory() -> None:
    """Where an estimate falls short, the worker runs out of memory before the user's machine does."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        with open("/proc/self/statm") as sizes:
            cap = int(sizes.read().split()[0]) * resource.getpagesize() + MAX_WORKER_BYTES
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or cap < soft:
            resource.setrlimit(resource.RLIMIT_AS, (cap, hard))


def _serve(
    task: Callable[[Any], Iterable[Any]], pipe: Connection, inherited: list[Connection], timeout: float | None
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    _cap_memory()
    for other in inherited:
        other.close()
    os.dup2(2, 1)  # FLINT reports a failed allocation on standard output, which belongs to the results
    alarm = getattr(signal, "alarm", lambda _seconds: 0)
    if hasattr(signal, "SIGALRM"):
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
    try:
        while True:
            item = pipe.recv()
            alarm(int(timeout) + ORPHAN_GRACE if timeout and timeout < MAX_WAIT else 0)
            pipe.send(("end", _attempt(task, item, pipe)))
            alarm(0)
    except (EOFError, OSError):
        os._exit(0)


def _attempt(task: Callable[[Any], Iterable[Any]], item: Any, pipe: Connection) -> str | None:
    try:
        for answer in task(item):
            pipe.send(("answer", answer))
    except HfcheckError as error:
        return str(error)
    except MemoryError:
        return "the memory limit was reached"
    except RecursionError:
        return "the nesting limit was reached"
    except Exception as error:
        if os.environ.get("HFCHECK_DEBUG"):
            sys.excepthook(type(error), error, error.__traceback__)
        return describe_bug(error)
    return None
