"""The errors that hfcheck raises on purpose. Any other exception is a bug."""

CONTEXT_WIDTH = 70  # characters shown on each side of the caret, so that a long line stays readable
LONGEST_WORD = 200


class HfcheckError(Exception):
    """The base of every error that is meant for the user."""


class InputError(HfcheckError):
    """Text that is not well formed. `position` is an offset into `text`, which starts at `line` of `file`."""

    def __init__(self, cause: str, position: int | None = None, hint: str | None = None) -> None:
        super().__init__(cause, position, hint)
        self.cause = cause
        self.position = position
        self.hint = hint
        self.text: str | None = None
        self.file: str | None = None
        self.line = 1

    def __str__(self) -> str:
        summary = self.cause if self.hint is None else f"{self.cause}; {self.hint}"
        summary = " ".join(word if len(word) < LONGEST_WORD else f"{word[:40]}..." for word in summary.split(" "))
        if self.text is None or self.position is None:
            return summary
        before = self.text[: self.position]
        column = len(before) - before.rfind("\n") - 1
        row = before.count("\n")
        start = max(0, column - CONTEXT_WIDTH)
        excerpt = self.text.split("\n")[row][start : column + CONTEXT_WIDTH]
        shown = "".join(char if char.isprintable() else " " for char in excerpt)
        line = self.line + row
        place = f"{self.file}:{line}:{column + 1}" if self.file else f"line {line}, column {column + 1}"
        return f"{place}: {summary}\n    {shown}\n    {' ' * (column - start)}^"


class UndefinedError(HfcheckError):
    """An expression has no value at a point: a zero denominator, a fractional index, a negative generation."""


class LimitError(HfcheckError):
    """A value may exist, but is too costly to compute or lies outside the numbers that hfcheck represents."""


def describe_bug(error: Exception) -> str:
    return f"a bug in hfcheck: {type(error).__name__}: {str(error)[:300]}"
