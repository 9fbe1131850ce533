"""What a result says, as plain sentences that the terminal, Markdown and HTML all share."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from hfcheck.results import Result, Verdict, show_point

MAX_VALUE_CHARACTERS = 120  # a longer value is shortened for people; the JSON always has all of it
KEPT_CHARACTERS = 30

MEANINGS = {
    Verdict.PROVED: "holds on its whole domain, wherever both sides are defined",
    Verdict.BOUNDED: "proved for each r up to a bound, and all values of the other variables",
    Verdict.SURVIVED: "only tested: no counterexample was found",
    Verdict.REFUTED: "has a counterexample, computed exactly",
    Verdict.UNKNOWN: "nothing could be tested",
    Verdict.SKIPPED: "not read as a claim",
    Verdict.ERROR: "not a well-formed statement",
}


def printable(text: str) -> str:
    """Text in which control characters, which could steer a terminal or reorder a line, are spelled out."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() or char == "\n" else _spelled(char) for char in text)


def _spelled(char: str) -> str:
    return " " if char.isspace() else char.encode("unicode_escape").decode()


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def tally(results: Iterable[Result]) -> Counter[Verdict]:
    return Counter(result.verdict for result in results)


def summary(counts: Mapping[Verdict, int], noun: str = "claim", plural: str | None = None) -> str:
    """Such as `3 claims: 2 proved, 1 refuted`."""
    parts = [
        counted(counts[verdict], verdict, None if verdict is Verdict.ERROR else verdict)
        for verdict in Verdict
        if counts.get(verdict)
    ]
    return counted(sum(counts.values()), noun, plural) + (": " if parts else "") + ", ".join(parts)


def place(result: Result) -> str:
    return "" if result.file is None else result.file + ("" if result.line is None else f":{result.line}")


def shorten(value: str) -> str:
    if len(value) <= MAX_VALUE_CHARACTERS:
        return value
    size = f"{len(value.lstrip('-')):,} digits" if re.fullmatch(r"-?\d+", value) else f"{len(value):,} characters"
    return f"{value[:KEPT_CHARACTERS]}...{value[-KEPT_CHARACTERS:]} ({size})"


def counterexample(result: Result) -> str:
    """Where a refuted claim fails, and the two values there."""
    where = [f"at {shorten(show_point(result.counterexample))}"] if result.counterexample else []
    where += [f"in the step {result.link}"] if result.link else []
    where += [f"in entry {result.entry}"] if result.entry and result.entry_values else []
    left, right = _sides(result)
    return (", ".join(where) + ": " if where else "") + f"left side {left}, right side {right}"


def values(result: Result) -> str:
    """The two values of a refutation, for a narrow column."""
    if result.verdict is not Verdict.REFUTED:
        return ""
    return " against ".join(_sides(result)) + (f" in entry {result.entry}" if result.entry_values else "")


def _sides(result: Result) -> list[str]:
    return [shorten(side or "") for side in result.entry_values or (result.lhs, result.rhs)]


def evidence(result: Result) -> list[str]:
    """What stands behind a verdict, one fact a line. Repairs and the proof are left to the caller."""
    lines = []
    match result.verdict:
        case Verdict.REFUTED:
            lines.append(counterexample(result))
            if result.least is False and result.counterexample:
                lines.append("a smaller counterexample may exist")
        case Verdict.PROVED if result.method:
            lines.append(f"method: {result.method}")
        case Verdict.BOUNDED:
            lines.append(f"proved for each {result.bounded_variable or 'r'} up to {result.bound}")
        case Verdict.SURVIVED:
            lines.append(f"no counterexample among {counted(result.points, 'point')}")
    if result.reason:
        lead = {Verdict.BOUNDED: "no proof beyond that: ", Verdict.SURVIVED: "no proof: "}.get(result.verdict, "")
        lines.append(lead + result.reason)
    if undefined := [show_point(point) for point in result.undefined if point]:
        lines.append("undefined at " + "; ".join(undefined))
    return lines + result.notes
