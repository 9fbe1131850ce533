"""Slips of the pen, made on the text of true statements so that they share nothing with the code that repairs them.

As a script it measures how often a repair gives the original back:

    python tests/repairs/slips.py [FILE.hf] [SLIPS_OF_EACH_KIND_PER_STATEMENT] [SEED]
"""

import random
import re
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path

from hfcheck import catalogue
from hfcheck.checker import Options, check_statement
from hfcheck.discovery.edits_content import content
from hfcheck.discovery.repairs import repairs
from hfcheck.errors import InputError
from hfcheck.language.claims import read_claims
from hfcheck.language.parser import parse_statement
from hfcheck.language.text import show
from hfcheck.language.traverse import definitions_used, free_variables

INDEX = r"(?:[\w+*-]*[a-z][\w+*-]*)"
FACTOR = r"(?:\(-1\)|\w+\([\w+*,-]+\)|\([\w +-]+\)|\w+)(?:\^(?:\w+|\([\w+*-]+\)))?"


def plus(index, amount):
    head, constant = re.fullmatch(r"(.*?)((?:^|[+-])\d+)?", index).groups()
    total = int(constant or 0) + amount
    return str(total) if not head else head + (f"{total:+}" if total else "")


def rewrites(pattern, text, *changes):
    """The text with group 1 of one match changed, in every way."""
    for match in re.finditer(pattern, text):
        for change in changes:
            yield text[: match.start(1)] + change(match[1]) + text[match.end(1) :]


def slips(text):
    """For each kind, the misprinted forms of a statement in canonical text."""
    formula, _, domain = text.partition(" for ")
    shifts = [lambda index, by=by: plus(index, by) for by in (1, -1, 1, -1, 2, -2)]
    raised = [lambda index, by=by: f"({plus(index.strip('()'), by)})" for by in (1, -1)]
    numbers = [lambda digits, by=by: str(max(1, int(digits) + by)) for by in (1, -1, 2, 5)]
    kinds = {
        "index": [
            *rewrites(rf"(?<=\w\()({INDEX})(?=[,)])", formula, *shifts),
            *rewrites(rf"(?<=,)({INDEX}|\d+)(?=\))", formula, *shifts),
            *rewrites(r"\^(\([\w+*-]+\)|\w+)", formula, *raised),
        ],
        "sign": [
            *rewrites(r"(?<=[\w)\] ])([+-])(?=[ a-zA-Z(\d])", formula, lambda sign: "+-"[sign == "+"]),
            *rewrites(r"= (-)", formula, lambda _: ""),
            *rewrites(r"(= )[^-]", formula, lambda _: "= -"),
        ],
        "coefficient": [
            *rewrites(r"(?<![\w^])(\d+)(?=\*)", formula, *numbers),
            *rewrites(r"(?:/| )(\d+)\b(?![*^])", formula, *numbers),
            *rewrites(r"(?<![\w^/])(\d+\*)", formula, lambda _: ""),
            *rewrites(r"[=+-]( )[A-Za-z]", formula, lambda _: " 2*", lambda _: " 3*"),
        ],
        "limit": [
            *rewrites(r"\w=([\w+*-]+)\.\.", formula, *shifts),
            *rewrites(r"\.\.([\w+*-]+)\)", formula, *shifts),
        ],
        "factor": [
            *rewrites(rf"(?:^|(?<=[ (*]))(?!\d+\*)({FACTOR}\*)", formula, lambda _: ""),
            *rewrites(rf"(\*{FACTOR})(?=$|[ ,/]|\)(?:$|[ /]))", formula, lambda _: ""),
        ],
        "sequence": [*rewrites(r"\bH?([FL])\(", formula, lambda name: "FL"[name == "F"])],
        "entry": [
            *rewrites(r"[\[,]([^\[\],()]+(?:\([^()]*\))?)(?=[\],])", formula, *(_entries if "[[" in formula else ()))
        ],
    }
    found = {kind: [each + (f" for {domain}" if domain else "") for each in forms] for kind, forms in kinds.items()}
    conditions = domain.split(", ") if domain else []
    shorter = [", ".join(conditions[:i] + conditions[i + 1 :]) for i in range(len(conditions))]
    found["condition"] = [formula + (f" for {rest}" if rest else "") for rest in shorter]
    found["condition"] += [f"{formula} for {rest}" for rest in rewrites(r">= (\d+)", domain, lambda n: str(int(n) - 1))]
    return found


_entries = (lambda entry: f"-{entry}", lambda _: "0", lambda _: "1", lambda _: "7", lambda entry: f"{entry}+1")


def trials(statements, each, seed):
    """The kind, the original, the false statement, and the repairs that it gets with their CPU time."""
    generator, quick = random.Random(seed), Options(quick=True, max_r=-1)
    for original in statements:
        scope = {definition.name: definition for definition in definitions_used(original)}
        for kind, texts in slips(show(original)).items():
            for text in generator.sample(sorted(set(texts)), min(each, len(set(texts)))):
                try:
                    slipped = parse_statement(text, scope)
                except InputError:
                    continue
                result = check_statement(slipped, quick)
                if result.verdict == "refuted" and free_variables(slipped) == free_variables(original):
                    start = time.process_time()
                    found = repairs(slipped, quick, result.counterexample)
                    yield kind, original, slipped, found, time.process_time() - start


def place(original, found):
    """Where the original stands among the repairs, from 1, or 0. Order and spelling do not count."""
    return next((number for number, repair in enumerate(found, 1) if content(repair) == content(original)), 0)


def main(file=None, each="1", seed="0"):
    claims = read_claims(Path(file).read_text()) if file and file != "-" else catalogue.load("classics")
    counts, times = defaultdict(Counter), []
    for kind, original, slipped, found, seconds in trials([c.statement for c in claims], int(each), int(seed)):
        number = place(original, found)
        times.append(seconds)
        for name in (kind, "all"):
            counts[name].update(slips=1, first=number == 1, listed=number > 0, repaired=bool(found))
        if number != 1 or seconds > 1:
            lines = [f"{kind}, place {number}, {seconds:.2f} s: {show(slipped)}", f"meant {show(original)}"]
            print("\n    ".join(lines + [f"got   {show(repair)}" for repair in found]), file=sys.stderr)
    for kind, count in sorted(counts.items()):
        shares = (f"{name} {count[name] / count['slips']:.0%}" for name in ("first", "listed", "repaired"))
        print(f"{kind:12}{count['slips']:5} slips: " + ", ".join(shares))
    print(f"CPU seconds: median {sorted(times)[len(times) // 2]:.2f}, most {max(times):.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
