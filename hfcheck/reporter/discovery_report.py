"""Finds as terminal text, as Markdown and as stored JSON."""

from collections.abc import Sequence
from pathlib import Path

from hfcheck.discovery.finds import GUESS, Find, Finds
from hfcheck.files import write_text
from hfcheck.language.text import show
from hfcheck.reporter import json_output, terminal
from hfcheck.results import Verdict


def terminal_table(finds: Sequence[Find]) -> str:
    """Each statement beside its verdict, as `check` prints them, after the definitions that a guess makes."""
    lines = list(dict.fromkeys(text for find in finds if find.verdict == GUESS for text in find.definitions))
    for find in finds:
        verdict = (
            GUESS.ljust(terminal.MARGIN)
            if find.verdict == GUESS
            else terminal.coloured(Verdict(find.verdict), terminal.MARGIN)
        )
        notes = [f"{find.family}; {find.remark}" if find.family else find.remark]
        notes += [f"special case: {show(case)}" for case in find.special_cases]
        lines += [verdict + terminal.one_line(find.statement), *terminal.indented(filter(None, notes))]
    return "\n".join(lines)


def summary(finds: Sequence[Find]) -> str:
    every_r, outside = sum(find.every_r for find in finds), sum(not find.catalogue for find in finds)
    noun = "identity" if len(finds) == 1 else "identities"
    return f"{len(finds)} proved {noun}: {every_r} for every r, {outside} not in the catalogue."


def closing(finds: Finds) -> str:
    """What there is to say after the list, or in place of it."""
    lines = [f"The search stopped early: {finds.stopped}."] if finds.stopped else []
    if not finds:
        return "\n".join(
            [*lines, "Nothing was found. Searched:", *(f"  - {terminal.one_line(kind)}" for kind in finds.searched)]
        )
    if finds[0].family:
        lines.insert(0, f"\n{summary(finds)} Searched {terminal.one_line(finds.searched[0])}.")
    if finds[0].verdict == GUESS:
        lines.append(f"These are guesses, {finds[0].method}: nothing is known of the terms that follow.")
    return "\n".join(lines)


def markdown_page(finds: Sequence[Find]) -> str:
    from hfcheck.reporter import markdown

    def identity(find: Find) -> str:
        cases = [f"special case: {markdown.code(show(case))}" for case in find.special_cases]
        return "<br>".join([markdown.code(find.statement), *cases])

    definitions = dict.fromkeys(text for find in finds for text in find.definitions)
    is_free_search = any(find.family for find in finds)
    rows = [
        (str(rank), identity(find), markdown.text(find.family or find.verdict), markdown.text(find.remark))
        for rank, find in enumerate(finds, 1)
    ]
    return markdown.page(
        "Discoveries",
        f"{summary(finds)} The shortest and most general come first." if is_free_search else "",
        *(markdown.code(text, in_table=False) for text in definitions),
        markdown.table(("rank", "identity", "family" if is_free_search else "verdict", "remark"), rows),
    )


def write(finds: Sequence[Find], folder: Path) -> None:
    records = (json_output.encode(find.to_json()) for find in finds)
    write_text(folder / "discoveries.json", json_output.document({"discoveries": records}))
    write_text(folder / "discoveries.md", markdown_page(finds))
