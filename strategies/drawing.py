"""A repeatable list of examples from a strategy, for use outside a test."""

import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import hypothesis
from hypothesis import configuration
from hypothesis.errors import Unsatisfiable
from hypothesis.internal.conjecture import providers
from hypothesis.strategies import SearchStrategy

T = TypeVar("T")


def draw_examples(strategy: SearchStrategy[T], count: int, seed: int = 0) -> list[T]:
    """Up to `count` examples. The same seed gives the same list, for one version of Hypothesis."""
    drawn: list[T] = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=count,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(strategy)
    def collect(example: T) -> None:
        drawn.append(example)

    # In a thread of its own, because Hypothesis refuses to run inside a caller's @given test.
    with _isolated(), ThreadPoolExecutor(1) as thread, suppress(Unsatisfiable):
        thread.submit(collect).result()
    return drawn


@contextmanager
def _isolated() -> Iterator[None]:
    """Keep Hypothesis out of the user's folder, and its draws independent of which modules are loaded.

    It mixes the literals of loaded source files into its draws, and has no setting to turn that off.
    """
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="hfcheck-"))
        stack.enter_context(_replaced(configuration, "__hypothesis_home_directory", Path(folder)))
        if vars(providers).keys() >= {"_get_local_constants", "Constants", "CONSTANTS_CACHE"}:
            stack.enter_context(_replaced(providers, "_get_local_constants", vars(providers)["Constants"]))
            vars(providers)["CONSTANTS_CACHE"].cache.clear()
            stack.callback(vars(providers)["CONSTANTS_CACHE"].cache.clear)
        yield


@contextmanager
def _replaced(module: Any, name: str, value: object) -> Iterator[None]:
    previous = getattr(module, name, None)
    setattr(module, name, value)
    try:
        yield
    finally:
        setattr(module, name, previous)
