"""A document's claims as a claim file, for pytest or `hfcheck check` to keep checking."""

from collections import Counter
from collections.abc import Iterable, Iterator

from hfcheck.errors import InputError
from hfcheck.language.parser import parse_statement
from hfcheck.language.terms import Definition
from hfcheck.language.text import show
from hfcheck.language.traverse import definitions_used
from hfcheck.results import Result, Verdict

HEADER = "-- The claims that hfcheck audit read. A refuted one fails until it is corrected."


def claim_file(results: Iterable[Result]) -> str:
    return "\n".join([HEADER, *_lines(results)]) + "\n"


def _lines(results: Iterable[Result]) -> Iterator[str]:
    defined: dict[str, Definition] = {}
    seen: Counter[int | None] = Counter()
    for result in results:
        if result.parsed is None or result.verdict in (Verdict.SKIPPED, Verdict.UNKNOWN):
            continue
        for definition in definitions_used(result.parsed):
            if defined.get(definition.name) != definition:  # another document may use the name differently
                defined[definition.name] = definition
                yield f"\n{show(definition)}"
        seen[result.line] += 1
        name = f"line_{result.line}" + (f"_{seen[result.line]}" if seen[result.line] > 1 else "")
        place = "".join(char if char.isprintable() else "?" for char in f"{result.file}:{result.line}")
        yield f"\n-- {place}"
        try:
            parse_statement(result.statement, defined)
        except InputError as error:  # a variable here is the name of a sequence elsewhere in the file
            yield f"-- left out, since {error.cause}: {result.statement}"
        else:
            yield f"theorem {name} : {result.statement}"
