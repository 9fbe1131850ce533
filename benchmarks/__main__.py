"""Print the table of docs/benchmarks.md."""

import argparse
import platform
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

from tabulate import tabulate

from benchmarks.timing import Row
from hfcheck.workers import available_cores


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--corpus", type=Path, help="a tab-separated table with the columns `truth` and `statement`")
    parser.add_argument("--only", action="append", choices=["start", "growth", "corpus", "values", "proofs"])
    arguments = parser.parse_args()
    if arguments.corpus and not arguments.corpus.is_file():
        parser.error(f"there is no file {arguments.corpus}")
    rows: list[Row] = []
    for name, measure in _groups(arguments.corpus):
        if name in (arguments.only or [name]):
            for row in measure():
                print(f"{row.what}: {row.measured}", file=sys.stderr)
                rows.append(row)
    cells = [(*row[:-1], {True: "yes", False: "**no**", None: ""}[row.met]) for row in rows]
    print(f"Measured on {_processor()}, {available_cores()} cores, Python {platform.python_version()}.\n")
    print(tabulate(cells, ["what", "hfcheck", "against", "target", "met"], "github", disable_numparse=bool(cells)))


def _groups(corpus: Path | None) -> Iterable[tuple[str, Callable[[], Iterable[Row]]]]:
    """Commands go first, while this process is small: a child's peak memory starts from its parent's."""
    from benchmarks import commands

    yield "start", commands.start_rows
    yield "growth", commands.growth_rows
    yield "corpus", lambda: commands.corpus_rows(corpus) if corpus else []
    from benchmarks import proofs, values

    yield "values", values.rows
    yield "proofs", proofs.rows


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((line.partition(": ")[2] for line in lines if line.startswith("model name")), platform.machine())


if __name__ == "__main__":
    main()
