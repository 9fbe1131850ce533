"""Every command's arguments. Nothing slow is imported here, so that `--help` is instant."""

import argparse
from typing import Any

from hfcheck.commands import audit_arguments, discover_arguments
from hfcheck.commands.argument_types import at_least, seconds

EXAMPLES = """examples:
  hfcheck check "F(n+1)*F(n-1) - F(n)^2 = (-1)^n"
  hfcheck eval "HF(8,3)"
  hfcheck discover "sum(k*HF(k,2), k=0..n)"
  hfcheck audit paper.tex

exit status: 0 if nothing is refuted, 1 if something is, 2 for bad input or usage"""

_SHARED: dict[str, dict[str, Any]] = {
    "--json": {"action": "store_true", "help": "print one JSON object a line"},
    "--seed": {"type": int, "default": 0, "help": "the seed of all random choices (default 0)"},
    "--timeout": {
        "type": seconds,
        "default": 60.0,
        "metavar": "SECONDS",
        "help": "for each claim (default %(default)g)",
    },
    "--jobs": {"type": at_least(1), "metavar": "N", "help": "worker processes (default: the cores, up to 8)"},
    "--max-r": {"type": at_least(0), "default": 24, "metavar": "R", "help": "reach of a bounded proof (default 24)"},
    "--no-repairs": {"action": "store_true", "help": "do not look for repairs of refuted claims"},
    "--out": {"metavar": "DIR", "help": "write reports into this folder"},
}
CHECKING = ("--json", "--seed", "--timeout", "--jobs", "--max-r", "--no-repairs", "--out")


def build_parser(version: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hfcheck",
        description="Fuzz, prove, repair and discover identities about linear-recurrence sequences.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"hfcheck {version}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, module: str, summary: str, *shared: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.set_defaults(module=module)
        for flag in shared:
            added.add_argument(flag, **_SHARED[flag])
        return added

    check = command("check", "check", "give a verdict for each claim", *CHECKING)
    check.add_argument("inputs", nargs="+", metavar="STATEMENT_OR_FILE", help="- reads standard input")
    check.add_argument("--explain", action="store_true", help="print each proof in a few lines")
    check.add_argument("--certificates", metavar="DIR", help="write a certificate for each proof")

    evaluate = command("eval", "evaluate", "print the exact value of an expression", "--json", "--timeout")
    evaluate.add_argument("expression", metavar="EXPRESSION", help="- reads standard input")
    evaluate.add_argument("inputs", nargs="*", default=[], metavar="NAME=INTEGER", help="values of its variables")

    discover_arguments.add(command("discover", "discover", "find closed forms and identities", *CHECKING[:5], "--out"))
    audit = command("audit", "audit", "check the formulas of a LaTeX or Markdown document", *CHECKING)
    audit.set_defaults(timeout=10.0)  # one stubborn formula must not hold up a paper for a minute
    audit_arguments.add(audit)

    verify = command("verify", "verify", "check certificates again, without search", "--json", "--timeout", "--jobs")
    verify.add_argument("inputs", nargs="+", metavar="PATH", help="a certificate, or a folder of them")

    run = command("run", "run", "check the paper and its variants, discover, and write the reports", *CHECKING)
    run.set_defaults(out="reports")
    return parser
