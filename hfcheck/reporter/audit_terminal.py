"""An audit as terminal text. Each result starts with `file:line:`, which editors can jump to."""

from collections.abc import Sequence

from hfcheck.documents.audit import Finding
from hfcheck.reporter import terminal, wording
from hfcheck.results import Verdict

MARGIN = 4
MAX_QUOTED = 100  # characters of a formula that was not refuted
MAX_LISTED_PLACES = 20


def _cut(text: str) -> str:
    return text if len(text) <= MAX_QUOTED else text[: MAX_QUOTED - 3] + "..."


def describe(finding: Finding) -> str:
    """A proved or skipped formula takes one line, and a refuted one what it needs."""
    head = f"{terminal.one_line(wording.place(finding))}: {terminal.coloured(finding.verdict)}: "
    if finding.verdict is Verdict.SKIPPED:
        return head + terminal.one_line(f"{_cut(finding.source)}  ({finding.reason})")
    lines = finding.notes if finding.verdict is Verdict.PROVED else wording.evidence(finding)
    lines = [*lines, *(f"repair: {repair}" for repair in finding.latex_repairs)]
    return "\n".join([head + terminal.one_line(finding.statement), *terminal.indented(lines, MARGIN)])


def assumptions(found: Sequence[Finding]) -> list[str]:
    """What the verdicts rest on, each once."""
    is_one_file = len({finding.file for finding in found}) == 1
    used = (finding for finding in found if finding.verdict is not Verdict.SKIPPED)
    return list(dict.fromkeys(text if is_one_file else f"{f.file}: {text}" for f in used for text in f.assumed))


def summary(found: Sequence[Finding]) -> str:
    """Such as `9 formulas: 7 proved, 0 refuted, 2 skipped`."""
    counts = wording.tally(found)
    always = (Verdict.PROVED, Verdict.REFUTED, Verdict.SKIPPED)
    parts = [f"{counts[verdict]:,} {verdict}" for verdict in Verdict if counts[verdict] or verdict in always]
    return f"{wording.counted(len(found), 'formula')}: {', '.join(parts)}"


def conclusion(found: Sequence[Finding]) -> str:
    lines = [""] if found else []
    if assumed := assumptions(found):
        lines += ["Assumed (correct it with --assume or a `% hfcheck:` comment):", *terminal.indented(assumed, MARGIN)]
    if ranges := sum(finding.is_range for finding in found):
        lines.append(f"Skipped but not listed: {wording.counted(ranges, 'range')} such as n >= 1; see --json.")
    if places := list(dict.fromkeys(wording.place(f) for f in found if f.verdict is Verdict.REFUTED)):
        more = " and more" if len(places) > MAX_LISTED_PLACES else ""
        lines.append(terminal.one_line(f"Refuted at {', '.join(places[:MAX_LISTED_PLACES])}{more}"))
    return "\n".join([*lines, summary(found)])
