"""The checker's options from a command's arguments."""

import argparse

from hfcheck.checker import Options
from hfcheck.workers import available_cores

MAX_DEFAULT_JOBS = 8  # each worker holds its own Z3, and few runs have work for more


def jobs_from(arguments: argparse.Namespace) -> int:
    return int(arguments.jobs or min(available_cores(), MAX_DEFAULT_JOBS))


def options_from(arguments: argparse.Namespace) -> Options:
    return Options(
        seed=arguments.seed,
        max_r=arguments.max_r,
        timeout=arguments.timeout,
        jobs=jobs_from(arguments),
        repairs=not getattr(arguments, "no_repairs", False),
        certificates=bool(getattr(arguments, "certificates", None)),
    )
