"""Fuzz, prove, repair and discover identities about hyperfibonacci numbers and linear recurrences.

Names are imported on first use, so that `--help` and the pytest plugin start at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hfcheck.api.auditing import audit
    from hfcheck.api.checking import check, check_file
    from hfcheck.api.discovering import discover
    from hfcheck.api.values import evaluate, hyperfibonacci
    from hfcheck.errors import HfcheckError, InputError, LimitError, UndefinedError
    from hfcheck.exact import routes
    from hfcheck.results import Result, Verdict

__version__ = "0.1.0"
__all__ = [
    "HfcheckError",
    "InputError",
    "LimitError",
    "Result",
    "UndefinedError",
    "Verdict",
    "audit",
    "check",
    "check_file",
    "discover",
    "evaluate",
    "hyperfibonacci",
    "routes",
]
_HOMES = {
    **dict.fromkeys(("HfcheckError", "InputError", "LimitError", "UndefinedError"), "errors"),
    **dict.fromkeys(("Result", "Verdict"), "results"),
    **dict.fromkeys(("check", "check_file"), "api.checking"),
    **dict.fromkeys(("evaluate", "hyperfibonacci"), "api.values"),
    "audit": "api.auditing",
    "discover": "api.discovering",
}


def __getattr__(name: str) -> Any:
    if name in ("routes", "strategies"):
        return import_module("hfcheck.exact.routes" if name == "routes" else "hfcheck.strategies")
    if name not in __all__:
        raise AttributeError(f"module 'hfcheck' has no attribute {name!r}")
    return getattr(import_module(f"hfcheck.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "strategies"]
