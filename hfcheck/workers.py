"""Work in child processes, which can be stopped even inside Z3 or GMP, and can die without ending the run."""

import multiprocessing
import os
import pickle
import signal
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, NamedTuple, TypeVar

from hfcheck.errors import HfcheckError, describe_bug
from hfcheck.limits import MAX_WORKER_BYTES

Item = TypeVar("Item")
Answer = TypeVar("Answer")

LOOKAHEAD = 256  # finished items held back while an earlier one is still running
ORPHAN_GRACE = 5  # seconds past the timeout at which a worker ends itself, in case its parent is gone
QUICK_SECONDS = 0.2
MAX_BYTES_AHEAD = 4096  # fits any pipe, so that sending never blocks the parent while a timeout runs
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
    waiting: deque[_Job] = deque()  # taken from the queue, and with no worker
    workers: list[_Worker] = []
    finished: dict[int, Outcome[Item, Answer]] = {}
    due = 0
    try:
        while True:
            while len(finished) < LOOKAHEAD or waiting:
                # A single job keeps to one core, so the parent prepares nothing while it runs.
                takers = [worker for worker in workers if not worker.jobs or (jobs > 1 and worker.wants_one_ahead())]
                if not takers and len(workers) >= jobs:
                    break
                if not waiting:
                    if (entry := next(queue, None)) is None:
                        break
                    waiting.append(_Job(entry[0], Outcome(entry[1]), pickle.dumps(entry[1])))
                if len(workers) < jobs and all(worker.jobs for worker in workers):
                    workers.append(_Worker(task, timeout, [worker.pipe for worker in workers]))
                    takers = workers[-1:]
                taker = min(takers, key=lambda worker: len(worker.jobs))
                if taker.jobs and len(waiting[0].pickled) > MAX_BYTES_AHEAD:
                    break
                taker.give(waiting.popleft())
            busy = [worker for worker in workers if worker.jobs]
            if not busy and not finished:
                return
            while due in finished:
                yield finished.pop(due)
                due += 1
            if busy:
                wait([worker.pipe for worker in busy], min(worker.time_left() for worker in busy))
            for worker in busy:
                finished.update((job.number, job.outcome) for job in worker.poll())
                if worker.pipe.closed:
                    waiting.extendleft(reversed(worker.jobs))
                    workers.remove(worker)
    finally:
        for worker in workers:
            worker.stop()


class _Job(NamedTuple):
    number: int
    outcome: Outcome[Any, Any]
    pickled: bytes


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
        self.jobs: deque[_Job] = deque()  # the first is running
        self.started = 0.0
        self.is_quick = False

    def wants_one_ahead(self) -> bool:
        """Quick items are sent one ahead, or waking the parent and then the worker would take as long as the work."""
        return len(self.jobs) == 1 and self.is_quick

    def give(self, job: _Job) -> None:
        if not self.jobs:
            self.started = time.monotonic()
        self.jobs.append(job)
        try:
            self.pipe.send_bytes(job.pickled)
        except OSError:
            self.process.kill()  # poll() then reports the death

    def time_left(self) -> float:
        return min(MAX_WAIT, max(0.0, self.started + (self.timeout or float("inf")) - time.monotonic()))

    def poll(self) -> Iterator[_Job]:
        """Takes in what has arrived, and yields the jobs that are over."""
        try:
            while self.jobs and self.pipe.poll():
                kind, content = self.pipe.recv()
                if kind == "answer":
                    self.jobs[0].outcome.answer = content
                else:
                    yield self._end(content)
        except (EOFError, OSError):
            self.stop()
            yield self._end(f"the worker process died (exit status {self.process.exitcode})")
            return
        if self.jobs and self.time_left() == 0:
            self.stop()
            yield self._end(f"the time limit of {self.timeout:g} s was reached", timed_out=True)

    def _end(self, problem: str | None, timed_out: bool = False) -> _Job:
        job, now = self.jobs.popleft(), time.monotonic()
        job.outcome.problem, job.outcome.timed_out, job.outcome.seconds = problem, timed_out, now - self.started
        self.started, self.is_quick = now, job.outcome.seconds < QUICK_SECONDS
        return job

    def stop(self) -> None:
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
