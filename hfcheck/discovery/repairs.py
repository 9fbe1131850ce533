"""The nearest statements to a refuted one that the checker accepts."""

from hfcheck.checker import Options
from hfcheck.language.terms import Statement


def repairs(statement: Statement, options: Options) -> list[Statement]:
    return []
