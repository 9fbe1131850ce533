"""The paper's claims and the classic identities, as claim files."""

import re
from dataclasses import dataclass
from importlib import resources

from hfcheck.language.claims import Claim, read_claims

_SECTION = re.compile(r"-- ## (.+)")
_DOC = re.compile(r"(?:(?P<label>[A-Z][a-z]+(?: \d+)?): )?(?P<title>.*?)(?: \((?P<lines>lines? [^)]*)\))?\.(?: |$)")


@dataclass(frozen=True)
class Entry:
    """A claim with what its file says about it. The header of paper.hf gives the conventions."""

    claim: Claim
    section: str
    title: str
    lines: str = ""  # where it stands in its source
    label: str = ""  # such as `Misprint 1`; only findings have one
    note: str = ""


def load(name: str) -> list[Claim]:
    """The claims of `name`.hf in this folder."""
    return list(read_claims(_source(name), f"{name}.hf"))


def entries(name: str) -> list[Entry]:
    lines = enumerate(_source(name).split("\n"), 1)
    headings = {number: match[1] for number, line in lines if (match := _SECTION.fullmatch(line))}

    def entry(claim: Claim) -> Entry:
        section = headings.get(max((number for number in headings if number < (claim.line or 0)), default=0), "")
        doc = _DOC.match(claim.doc or "")
        if doc is None:
            return Entry(claim, section, claim.doc or claim.name or "")
        title = doc["title"][:1].upper() + doc["title"][1:]
        return Entry(claim, section, title, doc["lines"] or "", doc["label"] or "", doc.string[doc.end() :])

    return [*map(entry, load(name))]


def _source(name: str) -> str:
    return resources.files(__name__).joinpath(f"{name}.hf").read_text(encoding="utf-8")
