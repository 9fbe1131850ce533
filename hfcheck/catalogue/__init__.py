"""The paper's claims and the classic identities, as claim files."""

from importlib import resources

from hfcheck.language.claims import Claim, read_claims


def load(name: str) -> list[Claim]:
    """The claims of `name`.hf in this folder."""
    file = f"{name}.hf"
    return list(read_claims(resources.files(__name__).joinpath(file).read_text(encoding="utf-8"), file))
