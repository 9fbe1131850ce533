"""`hfcheck discover`."""

import argparse
import sys
from pathlib import Path

from hfcheck.commands.options import options_from
from hfcheck.discovery.finds import INTERRUPTED
from hfcheck.discovery.requests import Request, answer
from hfcheck.errors import InputError
from hfcheck.files import read_stream, read_text
from hfcheck.reporter import discovery_report, json_output
from hfcheck.reporter.progress import track


def run(arguments: argparse.Namespace) -> int:
    out = Path(arguments.out) if arguments.out else None
    request = Request(
        "\n".join(map(_source, arguments.inputs)),
        arguments.template,
        arguments.sequences,
        arguments.families,
        arguments.budget,
        arguments.limit,
        arguments.start,
        out,
    )
    finds = answer(request, options_from(arguments), track)
    if out:
        discovery_report.write(finds, out)
    if arguments.json:
        for find in finds:
            json_output.print_line(find.to_json())
    elif finds:
        print(discovery_report.terminal_table(finds))
    if closing := discovery_report.closing(finds):
        print(closing, file=sys.stderr if arguments.json else sys.stdout, flush=True)
    if finds.stopped == INTERRUPTED:
        raise KeyboardInterrupt
    return 0


def _source(argument: str) -> str:
    if argument == "-" and sys.stdin is not None:
        return read_stream(sys.stdin.buffer, "standard input")
    if not argument.strip():
        raise InputError("the expression is empty", hint="leave it out for a free search")
    is_file = argument.lower().endswith((".hf", ".txt")) and "\n" not in argument
    return read_text(argument) if is_file else argument.strip()
