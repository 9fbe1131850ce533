"""A progress bar on standard error, shown only on a terminal and only once the work has proved long."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from hfcheck.reporter.terminal import one_line

T = TypeVar("T")

PATIENCE = 1.0  # seconds of work before a bar appears
REDRAW_INTERVAL = 0.1
_ERASE_LINE = "\r\x1b[K"


def track(items: Iterable[T], label: str, total: int | None = None, patience: float = PATIENCE) -> Iterator[T]:
    """The items as they come. The bar is erased while the caller holds one, so the caller may print.

    No thread redraws it, because workers are forked while it is up.
    """
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield from items
        return
    due, line, render = time.monotonic() + patience, "", None

    def draw(done: int) -> None:
        nonlocal due, line, render
        if time.monotonic() >= due:
            render = render or _renderer(label, total)
            due, line = time.monotonic() + REDRAW_INTERVAL, render(done)
        _write(line)

    try:
        draw(0)
        for done, item in enumerate(items, 1):
            _write(_ERASE_LINE if line else "")
            yield item
            sys.stdout.flush()
            draw(done)
    finally:
        _write(_ERASE_LINE if line else "")


def _write(text: str) -> None:
    print(text, end="", file=sys.stderr, flush=True)


def _renderer(label: str, total: int | None) -> Callable[[int], str]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    console = Console(stderr=True)
    bar = Progress(TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), console=console)
    task = bar.add_task(one_line(label), total=total)

    def render(done: int) -> str:
        bar.update(task, completed=done)
        with console.capture() as capture:
            console.print(bar.get_renderable(), width=console.width - 1)
        return capture.get().split("\n")[0]

    return render
