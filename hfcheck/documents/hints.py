"""What the user tells the audit, in a `% hfcheck:` comment or with `--assume`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from hfcheck.documents.expressions import Parser
from hfcheck.documents.flow import Part
from hfcheck.documents.glossary import Glossary
from hfcheck.documents.meanings import Basis, Meaning, instance_key
from hfcheck.documents.ranges import is_range
from hfcheck.documents.spans import Span
from hfcheck.documents.symbols import clean
from hfcheck.documents.tex import tokenize
from hfcheck.errors import InputError
from hfcheck.language import parser
from hfcheck.language.terms import Call, Definition, Statement, Var

_USAGE = "write `SYMBOL means EXPRESSION`, `SYMBOL means nothing`, `def ...`, `for RANGE`, `skip` or `claim`"


@dataclass
class Hints:
    """The hints on single formulas. Those on symbols go into the glossary."""

    skipped: set[Span] = field(default_factory=set)
    claimed: set[Span] = field(default_factory=set)
    ranges: dict[Span, Statement] = field(default_factory=dict)
    _scope: dict[str, Definition] = field(default_factory=dict)

    def read(self, parts: Sequence[Part], glossary: Glossary, assumptions: Iterable[str]) -> None:
        """Raises InputError for a hint that cannot be followed, since the audit would not be the one asked for."""
        for text in assumptions:
            self._follow(text.strip(), glossary, None, None)
        waiting: list[Part] = []
        latest: Part | None = None
        for part in parts:
            if part.hint is not None and latest and (latest.file, latest.line) == (part.file, part.line):
                self._follow(part.hint, glossary, part, latest)
            elif part.hint is not None:
                waiting.append(part)
            elif part.span and (part.table or (part.chain and (part.span.is_display or _is_claim(part)))):
                for hint in waiting:
                    self._follow(hint.hint or "", glossary, hint, part)
                waiting, latest = [], part
        for hint in waiting:
            self._follow(hint.hint or "", glossary, hint, hint)

    def _follow(self, text: str, glossary: Glossary, place: Part | None, target: Part | None) -> None:
        span = target.span if target else None
        try:
            if text.startswith("def "):
                definition = parser.parse_definition(text, self._scope)
                self._scope[definition.name] = definition
                glossary.symbols.setdefault(definition.name, definition.name)
            elif " means " in text:
                glossary.tell(
                    self._meaning(text, glossary, place), min(place.index, target.index) if place and target else 0
                )
            elif text not in ("skip", "claim") and not text.startswith("for "):
                raise InputError("cannot read this hint", hint=_USAGE)
            elif span is None:
                raise InputError("this hint belongs in a comment before a formula")
            elif text.startswith("for "):
                self.ranges[span] = parser.parse_domain(text[4:])
            else:
                (self.skipped if text == "skip" else self.claimed).add(span)
        except InputError as error:
            error.text, error.position = error.text or text, error.position or 0
            error.file, error.line = (place.file, place.line) if place else ("--assume", 1)
            raise

    def _meaning(self, text: str, glossary: Glossary, place: Part | None) -> Meaning:
        symbol, _, expression = text.partition(" means ")
        head = Parser(()).parse(clean(tokenize(symbol.strip("$ "))))
        variables = tuple(arg.name for arg in getattr(head, "args", ()) if isinstance(arg, Var))
        key = instance_key(head) or head.name if isinstance(head, Call) else getattr(head, "name", None)
        if key is None or key.count("#") != len(set(variables)) or (isinstance(head, Call) and "#" not in head.name):
            raise InputError("only a symbol and its indices stand before `means`", hint="write `u_n means F(n+1)`")
        origin = f"as told on line {place.line}" if place else "as told"
        if expression.strip() == "nothing":
            return Meaning(key, variables, None, Basis.TOLD, origin)
        return glossary.named(
            key, variables, parser.parse_expression(expression, self._scope, variables), Basis.TOLD, origin
        )


def _is_claim(part: Part) -> bool:
    return bool(part.ops) and not is_range(part)
