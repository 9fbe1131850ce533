"""The command line: arguments, dispatch and exit statuses. A command's imports wait until it is chosen."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from hfcheck import __version__
from hfcheck.commands.arguments import build_parser
from hfcheck.errors import HfcheckError

INTERRUPTED, PIPE_CLOSED = 130, 141  # what a shell reports for SIGINT and SIGPIPE
_SHIELD = "\0"  # cannot occur in a real argument


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        arguments = _parse(sys.argv[1:] if argv is None else argv)
        status: int = import_module(f"hfcheck.commands.{arguments.module}").run(arguments)
        sys.stdout.flush()
        return status
    except HfcheckError as error:
        return _fail(str(error))
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    except BrokenPipeError:
        _discard_output()
        return PIPE_CLOSED
    except OSError as error:
        _discard_output()
        return _fail(f"{error.filename or 'cannot write the output'}: {error.strerror or error}")
    except MemoryError:
        return _fail("the memory limit was reached")
    except RecursionError:
        return _fail("the nesting limit was reached")


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    """Parse, letting a statement such as -F(n) = F(-n) through as an argument and not an option."""

    def is_formula(word: str) -> bool:
        return word.startswith("-") and word not in ("-", "-h") and not word.startswith("--") and not word[1:].isdigit()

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
    if extra and (not hasattr(arguments, "inputs") or any(word.startswith("--") for word in extra)):
        parser.error(f"unrecognized arguments: {' '.join(extra).replace(_SHIELD, '')}")
    if extra:
        arguments.inputs += extra
    return argparse.Namespace(**{name: restore(value) for name, value in vars(arguments).items()})


def _fail(message: str, status: int = 2) -> int:
    print(f"hfcheck: {message}", file=sys.stderr)
    return status


def _discard_output() -> None:
    """Drop what is still buffered, or Python would fail again while flushing it at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
