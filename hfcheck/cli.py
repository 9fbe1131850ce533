"""The command line: arguments, dispatch and exit statuses. A command's imports wait until it is chosen."""

import argparse
import atexit
import gc
import io
import os
import re
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import TextIO

from hfcheck import __version__
from hfcheck.commands.arguments import build_parser
from hfcheck.errors import HfcheckError, describe_bug

INTERRUPTED, PIPE_CLOSED, TERMINATED = 130, 141, 143  # what a shell reports for SIGINT, SIGPIPE and SIGTERM
_SHIELD = "\0"  # cannot occur in a real argument


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. With HFCHECK_DEBUG set, a bug keeps its traceback."""
    try:
        _prepare_streams()
        if argv is None:
            _own_process()
        try:
            arguments = _parse(sys.argv[1:] if argv is None else argv)
            return int(import_module(f"hfcheck.commands.{arguments.module}").run(arguments))
        finally:
            sys.stdout.flush()
    except HfcheckError as error:
        return _fail(str(error))
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    except BrokenPipeError:
        _drain(sys.stdout)
        _drain(sys.stderr)
        return PIPE_CLOSED
    except OSError as error:
        _drain(sys.stdout)
        return _fail(f"{error.filename or 'cannot write the output'}: {error.strerror or error}")
    except MemoryError:
        return _fail("the memory limit was reached")
    except RecursionError:
        return _fail("the nesting limit was reached")
    except Exception as error:
        if os.environ.get("HFCHECK_DEBUG"):
            raise
        return _fail(f"{describe_bug(error)}; set HFCHECK_DEBUG=1 to see where")


def _own_process() -> None:
    # Unwinding stops the workers and removes half-written files.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(TERMINATED))
    # Terms hold no cycles, and frequent collections would take a tenth of a cold start.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def _prepare_streams() -> None:
    """Text that the terminal cannot encode is escaped, and a closed stream is stood in for."""
    if sys.stdin is None:
        os.open(os.devnull, os.O_RDONLY)  # or a worker's pipe would get a standard stream's number
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    """Parse, letting a statement such as -F(n) = F(-n) through as an argument and not an option."""

    def is_formula(word: str) -> bool:
        return word.startswith("-") and not re.fullmatch(r"--.*|-[0-9]*|-[a-zA-Z]", word, re.DOTALL)

    def restore(value: object) -> object:
        if isinstance(value, list):
            return [*map(restore, value)]
        return value.removeprefix(_SHIELD) if isinstance(value, str) else value

    parser = build_parser(__version__)
    if not argv:
        parser.print_help(sys.stderr)
        parser.exit(2)
    arguments, extra = parser.parse_known_args([_SHIELD + word if is_formula(word) else word for word in argv])
    # argparse stops filling a list at the first option; what follows it still belongs to the list.
    if extra and (not hasattr(arguments, "inputs") or any(re.match("-[^0-9]", word) for word in extra)):
        parser.error(f"unrecognized arguments: {' '.join(extra).replace(_SHIELD, '')}")
    if extra:
        arguments.inputs = [*arguments.inputs, *extra]
    return argparse.Namespace(**{name: restore(value) for name, value in vars(arguments).items()})


def _fail(message: str, status: int = 2) -> int:
    shown = "".join(char if char.isprintable() or char == "\n" else ascii(char)[1:-1] for char in message)
    with suppress(OSError):
        print(f"hfcheck: {shown}", file=sys.stderr)
    _drain(sys.stderr)
    return status


def _drain(stream: TextIO) -> None:
    """Drop what cannot be written, or Python would fail again while flushing it at exit."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
