"""JSON for programs: one object a line on standard output, and stored files with a version."""

import json
import sys
from collections.abc import Iterable, Mapping
from typing import Any

VERSION = 1  # of the layout of stored files


def encode(data: object) -> str:
    """One line of ASCII. A counterexample may have more digits than Python prints by default."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        return json.dumps(data)
    finally:
        sys.set_int_max_str_digits(limit)


def print_line(data: Mapping[str, Any]) -> None:
    print(encode(data), flush=True)


def document(lists: Mapping[str, Iterable[str]], **fields: object) -> str:
    """A file with the version, `fields`, and lists of objects from `encode`, one a line so that it diffs well."""
    members = [f"{encode(name)}: {encode(value)}" for name, value in {"version": VERSION, **fields}.items()]
    members += [f"{encode(name)}: [\n" + ",\n".join(lines) + "\n]" for name, lines in lists.items()]
    return "{\n" + ",\n".join(members) + "\n}\n"
