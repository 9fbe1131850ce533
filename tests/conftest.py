"""What every test shares: repeatable Hypothesis draws, and the command line run in this process."""

import io
import json
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from hfcheck.cli import main

pytest_plugins = ["pytester"]

settings.register_profile(
    "repeatable", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
# For a long hunt: pytest --hypothesis-profile=thorough
settings.register_profile("thorough", settings.get_profile("repeatable"), derandomize=False, max_examples=5000)
settings.load_profile("repeatable")


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        """The objects that `--json` printed."""
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """cli("check", "F(1) = 1", stdin=b"...") runs a command in an empty folder, and returns a `Run`."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=b""):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run
