"""A matrix that is defined by some of its entries, `with all remaining entries zero`."""

import re

from hfcheck.documents.flow import Part
from hfcheck.documents.prose import Surroundings, words_of
from hfcheck.documents.ranges import Ranges
from hfcheck.language import build
from hfcheck.language.terms import And, Condition, Entry, If, Mul, Tabulated, Term, Var
from hfcheck.language.traverse import free_variables, substitute

_REST_IS_ZERO = re.compile(r"(remaining|other) (entries|elements)[^.]{0,25}(zero|\b0\b)|zeros? (elsewhere|otherwise)")
ROW, COLUMN = "i", "j"


def matrix_rule(around: Surroundings, ranges: Ranges) -> tuple[Term, Term, list[Part]] | None:
    """The matrix's name, its rule, and the formulas that give it."""
    parts, part = around.parts, around.part
    first = part.sides[0].term
    if not isinstance(first, Entry) or set(part.ops) != {"="}:
        return None
    is_closed = _REST_IS_ZERO.search(" ".join(other.text.strip("$") for other in around.after))
    size = _size(around, first.matrix)
    if not is_closed or size is None or free_variables(first.matrix) & {ROW, COLUMN}:
        return None
    rule: Term = build.ZERO
    sources = [p for p in (part, *around.after) if p.ops and isinstance(p.sides[0].term, Entry)]
    for source in sources[::-1]:
        *entries, value = (side.term for side in source.sides)
        limits = [item.condition for item in ranges.stated(Surroundings(parts, source)) if item.condition]
        for entry in entries:
            if not (isinstance(entry, Entry) and entry.matrix == first.matrix and value):
                return None
            running = free_variables(entry) - free_variables(first.matrix)
            if running and (not isinstance(entry.row, Var) or running != {entry.row.name}):
                return None
            tests: list[Condition] = [build.compare(Var(COLUMN), "=", entry.column)]
            renamed = dict.fromkeys(running, Var(ROW))
            tests += [limit for limit in limits if free_variables(limit) & running]
            tests += [] if running else [build.compare(Var(ROW), "=", entry.row)]
            condition = And(tuple(tests)) if len(tests) > 1 else tests[0]
            rule = If(substitute(condition, renamed), substitute(value, renamed), rule)
    matrix = Tabulated(rule, ROW, COLUMN, *size)
    return (first.matrix, matrix, sources) if free_variables(matrix) <= free_variables(first.matrix) else None


def _size(around: Surroundings, name: Term) -> tuple[Term, Term] | None:
    """From `let $A$ be an $m \\times n$ matrix`, shortly before."""
    nearby = around.sentences(3, 0)
    for part in nearby:
        size = part.sides[0].term if part.chain and not part.ops and "\\cdot" in part.text else None
        sentence = [other for other in nearby if other.sentence == part.sentence]
        is_named = any(other.chain and other.sides[0].term == name for other in sentence)
        if isinstance(size, Mul) and len(size.factors) == 2 and is_named and "matrix" in words_of(sentence):
            return size.factors[0], size.factors[1]
    return None
