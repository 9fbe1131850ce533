"""pytest collects test_*.hf, with one item for each claim.

Every pytest run loads this module, so it imports the rest of hfcheck only on meeting a claim file.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from hfcheck.errors import HfcheckError

if TYPE_CHECKING:
    from hfcheck.language.claims import Claim
    from hfcheck.results import Result

SHOWN_CHARACTERS = 400  # a side's value may have thousands of digits


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("hfcheck_timeout", "seconds allowed for each claim of a test_*.hf file", default="60")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> ClaimFile | None:
    if file_path.suffix == ".hf" and (file_path.name.startswith("test_") or parent.session.isinitpath(file_path)):
        return ClaimFile.from_parent(parent, path=file_path)
    return None


class ClaimFile(pytest.File):
    def collect(self) -> Iterator[ClaimItem]:
        from hfcheck.files import read_text
        from hfcheck.language.claims import read_claims

        try:
            source = read_text(self.path)
        except HfcheckError as error:
            raise self.CollectError(str(error)) from None
        seen: Counter[str] = Counter()
        for claim in read_claims(source, self.path.name):
            name = claim.name or f"line_{claim.line}"
            seen[name] += 1
            yield ClaimItem.from_parent(self, name=name if seen[name] == 1 else f"{name}[{seen[name]}]", claim=claim)


class ClaimItem(pytest.Item):
    def __init__(self, *, claim: Claim, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.claim = claim

    def runtest(self) -> None:
        from hfcheck.checker import Options
        from hfcheck.pipeline import check_claims

        options = Options(timeout=self._timeout(), repairs=self.claim.expect != "refuted")
        (result,) = check_claims([self.claim], options)
        self.user_properties.append(("verdict", result.verdict.value))
        if not self.claim.is_met_by(result.verdict):
            pytest.fail(_explanation(self.claim, result), pytrace=False)

    def _timeout(self) -> float:
        setting = str(self.config.getini("hfcheck_timeout"))
        if not setting.replace(".", "", 1).isdecimal() or not float(setting):
            pytest.exit(f"hfcheck_timeout must be a positive number of seconds, not {setting!r}", returncode=4)
        return float(setting)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, (self.claim.line or 1) - 1, self.name


def _explanation(claim: Claim, result: Result) -> str:
    from hfcheck.results import show_point

    if claim.error:
        return claim.error
    expected = f", expected {claim.expect}" if claim.expect else ""
    details = [
        ("counterexample", show_point(result.counterexample or {})),
        ("comparison", result.link),
        ("entry", result.entry),
        ("left side", _shortened(result.lhs)),
        ("right side", _shortened(result.rhs)),
        *(("repair", repair) for repair in result.repairs),
        ("reason", result.reason),
    ]
    lines = [f"  {label}: {text}" for label, text in details if text]
    return "\n".join([f"{claim.file}:{claim.line}: {result.verdict}{expected}: {result.statement}", *lines])


def _shortened(value: str | None) -> str | None:
    if value is None or len(value) <= SHOWN_CHARACTERS:
        return value
    return f"{value[:SHOWN_CHARACTERS]}... ({len(value):,} characters)"
