"""What a search returns. docs/discovery.md names the public fields."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from hfcheck.discovery.forms.vocabulary import is_generation
from hfcheck.language.claims import CONFIRMING
from hfcheck.language.latex import latex
from hfcheck.language.terms import Statement
from hfcheck.language.text import show
from hfcheck.language.traverse import definitions_used, free_variables, walk
from hfcheck.results import Result

GUESS = "guess"  # the verdict on what was fitted to a finite list of terms
INTERRUPTED = "it was interrupted"


@dataclass(frozen=True, repr=False)
class Find:
    """An identity, with the checker's verdict on it."""

    parsed: Statement
    verdict: str
    method: str = ""
    family: str | None = None  # only the free search has families and consults the catalogue
    catalogue: str | None = None
    special_cases: tuple[Statement, ...] = ()
    reason: str | None = None  # why there is no proof

    @property
    def statement(self) -> str:
        return show(self.parsed)

    @property
    def definitions(self) -> list[str]:
        return [*map(show, definitions_used(self.parsed))]

    @property
    def every_r(self) -> bool:
        """Whether it is about a generation that is a variable."""
        return any(free_variables(part.args[1]) for part in walk(self.parsed) if is_generation(part))

    @property
    def remark(self) -> str:
        if self.family is None:
            return self.reason or ""
        return f"follows from {self.catalogue}" if self.catalogue else "not in the catalogue"

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints. It has the main keys of a checked claim, so one script reads both."""
        return {
            "name": None,
            "statement": self.statement,
            "verdict": self.verdict,
            "method": self.method,
            **dict.fromkeys(("seconds", "counterexample", "lhs", "rhs")),
            "repairs": [],
            **dict.fromkeys(("file", "line", "end_line")),
            "reason": self.reason,
            "definitions": self.definitions,
            "family": self.family,
            "every_r": self.every_r,
            "catalogue": self.catalogue,
            "special_cases": [*map(show, self.special_cases)],
        }

    def __repr__(self) -> str:
        return f"<{self.verdict}: {self.statement}>"

    def latex_row(self) -> str:
        return rf"\textbf{{{self.verdict}}}\text{{:}}\quad & {latex(self.parsed)}"

    def _repr_latex_(self) -> str:
        """Jupyter's hook for showing mathematics."""
        return Finds([self])._repr_latex_()


class Finds(list[Find]):
    """A list, best first, that also tells what was `searched`, and why the search `stopped` if it did not finish."""

    def __init__(self, finds: Iterable[Find] = (), searched: Iterable[str] = (), stopped: str | None = None) -> None:
        super().__init__(finds)
        self.searched, self.stopped = list(searched), stopped

    def _repr_latex_(self) -> str:
        rows = r" \\ ".join(find.latex_row() for find in self) or r"\text{nothing was found}"
        return rf"$$\begin{{aligned}}{rows}\end{{aligned}}$$"


def accepted(result: Result, family: str | None = None) -> Find | None:
    if result.parsed is None or result.verdict not in CONFIRMING:
        return None
    return Find(result.parsed, result.verdict.value, result.method, family, reason=result.reason)
