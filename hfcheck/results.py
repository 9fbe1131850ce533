"""Verdicts with their evidence. Every report reads these and nothing else."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from flint import fmpz

from hfcheck.language.latex import latex
from hfcheck.language.terms import Statement, Var


class Verdict(StrEnum):
    PROVED = "proved"
    BOUNDED = "bounded"
    SURVIVED = "survived"
    REFUTED = "refuted"
    UNKNOWN = "unknown"
    SKIPPED = "skipped"
    ERROR = "error"

    def __repr__(self) -> str:
        return repr(self.value)


@dataclass(frozen=True, repr=False)
class Result:
    """The verdict on one claim. docs/python.md names the public fields."""

    statement: str
    verdict: Verdict
    method: str = ""
    name: str | None = None
    seconds: float = field(default=0.0, compare=False)
    counterexample: dict[str, int] | None = None
    lhs: str | None = None
    rhs: str | None = None
    repairs: list[str] = field(default_factory=list)
    file: str | None = None
    line: int | None = None
    end_line: int | None = None
    reason: str | None = None  # why there is no stronger verdict
    least: bool | None = None  # whether every smaller point was seen to pass
    entry: tuple[int, int] | None = None  # where two matrices differ
    link: str | None = None  # the comparison of a chain that fails
    points: int = 0
    bound: int | None = None
    undefined: list[dict[str, int]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    proof: list[str] = field(default_factory=list)

    # For hfcheck's own reports.
    parsed: Statement | None = None
    parsed_repairs: tuple[Statement, ...] = ()
    entry_values: tuple[str, str] | None = None
    bounded_variable: str = "r"
    over_limit: bool = False
    certificate: dict[str, str] | None = None  # file name -> text

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        data = {name: getattr(self, name) for name in _JSON_FIELDS}
        return data | {"verdict": self.verdict.value, "seconds": round(self.seconds, 4)}

    def __repr__(self) -> str:
        where = f" at {show_point(self.counterexample)}" if self.counterexample else ""
        return f"<{self.verdict}{where}: {self.statement}>"

    def _repr_latex_(self) -> str | None:
        """Jupyter's hook for showing mathematics."""
        if self.parsed is None:
            return None
        where = r"\text{ at }" + latex_point(self.counterexample) if self.counterexample else ""
        rows = [rf"\textbf{{{self.verdict}}}{where}\text{{:}}\quad & {latex(self.parsed)}"]
        rows += [rf"\text{{repair:}}\quad & {latex(repair)}" for repair in self.parsed_repairs]
        return r"$$\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}$$"


_JSON_FIELDS = (
    *("name", "statement", "verdict", "method", "seconds", "counterexample", "lhs", "rhs", "repairs"),
    *("file", "line", "end_line", "reason", "least", "entry", "link", "points", "bound", "undefined", "notes", "proof"),
)


def show_point(point: dict[str, int]) -> str:
    return ", ".join(f"{name} = {fmpz(value)}" for name, value in point.items())


def latex_point(point: dict[str, int]) -> str:
    return r",\ ".join(f"{latex(Var(name))} = {fmpz(value)}" for name, value in point.items())


def exit_status(results: Iterable[Result]) -> int:
    """2 for bad input or a refused size, else 1 if something is refuted, else 0."""
    statuses = (2 if r.verdict is Verdict.ERROR or r.over_limit else r.verdict is Verdict.REFUTED for r in results)
    return int(max(statuses, default=0))
