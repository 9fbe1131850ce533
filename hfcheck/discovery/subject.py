"""What a search is about: the user's definitions, and the sequences and families that were chosen."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches

from hfcheck.discovery.forms.vocabulary import INDEX, Series, named
from hfcheck.errors import InputError
from hfcheck.language import build
from hfcheck.language.names import ALIASES, GENERATIONS, SEQUENCES
from hfcheck.language.terms import Apply, Definition, Recurrence, Var


@dataclass(frozen=True)
class Subject:
    scope: Mapping[str, Definition] = field(default_factory=dict)
    names: tuple[str, ...] = (*SEQUENCES, *GENERATIONS)
    families: tuple[str, ...] = ()  # empty for all

    @property
    def sequences(self) -> list[Series]:
        return [self._series(name) for name in self.names]

    def _series(self, name: str) -> Series:
        if name in self.scope:
            return Series(Apply(self.scope[name], (INDEX, *map(Var, self.scope[name].parameters))))
        return named(name, build.ZERO) if name in GENERATIONS else named(name)


def subject(
    scope: Mapping[str, Definition], sequences: Iterable[str] | None, families: Iterable[str] | None
) -> Subject:
    """Unless others are named, the sequences are the user's own if there are any, and else the built-in ones."""
    own = [name for name, found in scope.items() if isinstance(found, Recurrence) or len(found.variables) == 1]
    known = [*own, *Subject.names]
    names = []
    for word in sequences or own or Subject.names:
        name = word if word in known else ALIASES.get(word.lower())
        if name not in known:
            close = get_close_matches(
                word.lower(), [*known, *(alias for alias in ALIASES if ALIASES[alias] in known)], 1
            )
            hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(known)}"
            raise InputError(f"there is no sequence `{word}`", hint=hint)
        names.append(name)
    return Subject(scope, tuple(name for name in dict.fromkeys(known) if name in names), tuple(families or ()))
