"""Choosing among a symbol's possible meanings by all the formulas of a stretch of text, never by one alone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from hfcheck.documents import prose, trials
from hfcheck.documents.flow import Part
from hfcheck.documents.glossary import Glossary, Stretch
from hfcheck.documents.meanings import Basis, Meaning, keys_in, letter_of
from hfcheck.documents.prose import Surroundings
from hfcheck.errors import InputError
from hfcheck.language import build
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Relation, Statement, Term, Var
from hfcheck.language.traverse import free_variables

SAMPLE = 40  # steps of a stretch that take part in its vote
CLOSE_SENTENCES = 3
Step = tuple[Part, Relation]


@dataclass
class Tally:
    """Numbers of chains. `margins` has, for each rival meaning, those true only without it and only with it."""

    true: int = 0
    false: int = 0
    margins: dict[Term | None, tuple[int, int]] = field(default_factory=dict)


def _is_open(meaning: Meaning) -> bool:
    """Whether the formulas may overrule a meaning."""
    return meaning.basis is not Basis.TOLD and (meaning.basis > Basis.TENTATIVE or "#" in meaning.key)


class Evidence:
    def __init__(self, parts: Sequence[Part], glossary: Glossary) -> None:
        self.parts, self.glossary = parts, glossary
        self.tallies: dict[Stretch, Tally] = defaultdict(Tally)
        steps: dict[Stretch, list[Step]] = defaultdict(list)
        for part, relation in self._steps():
            for key in dict.fromkeys(keys_in(relation)):
                if (meaning := glossary.lookup(key, part)) and _is_open(meaning):
                    stretch = glossary.stretch(key, part)
                    steps[key, stretch[1], None].append((part, relation))
                    steps[stretch].append((part, relation))
        for stretch in sorted(steps, key=lambda stretch: stretch[2] is not None):  # the whole before its sections
            self._vote(stretch, steps[stretch][:: 1 + len(steps[stretch]) // SAMPLE])

    def _steps(self) -> Iterator[Step]:
        for part in self.parts:
            for index, op in enumerate(part.ops if part.chain and not part.chain.modulus else ()):
                left, right = part.sides[index].term, part.sides[index + 1].term
                if op == "=" and left and right and (index or part.index not in self.glossary.definers):
                    yield part, build.compare(left, "=", right)

    def _outcomes(self, steps: list[Step], meaning: Meaning) -> list[bool | None]:
        outcomes: list[bool | None] = []
        for part, relation in steps:
            try:
                resolved = self.glossary.resolver(part, rival=meaning).resolve(relation)
            except InputError:
                outcomes.append(None)
                continue
            is_setting = any(isinstance(side, Var) for side in resolved.sides) or len(set(resolved.sides)) == 1
            holds = not is_setting and trials.holds_mostly(Statement(resolved))
            has_unknowns = free_variables(resolved) - trials.counters(resolved) - trials.parameters(resolved)
            outcomes.append(holds if holds or not (is_setting or has_unknowns) else None)
        return outcomes

    def _vote(self, stretch: Stretch, steps: list[Step]) -> None:
        first = steps[0][0]
        meaning = self.glossary.lookup(stretch[0], first)
        assert meaning is not None
        own = self._outcomes(steps, meaning)

        def chains(chosen: Iterator[bool]) -> int:
            return len({part for (part, _), is_chosen in zip(steps, chosen, strict=True) if is_chosen})

        tally = self.tallies[stretch] = Tally(chains(outcome is True for outcome in own))
        cues = (
            outcome is False and not Surroundings(self.parts, part).cue(prose.SUPPOSING)
            for (part, _), outcome in zip(steps, own, strict=True)
        )
        tally.false = chains(cues)
        if all(own) or (meaning.body and False not in own):
            return
        rivals = self.glossary.rivals(meaning, first)
        for rival in rivals:
            pairs = list(zip(own, self._outcomes(steps, rival), strict=True))
            tally.margins[rival.body] = (
                chains(bool(a and not b) for a, b in pairs),
                chains(bool(b and not a) for a, b in pairs),
            )
        best = max(rivals, key=lambda rival: tally.margins[rival.body][1] - tally.margins[rival.body][0], default=None)
        if best is None:
            return
        lost, won = tally.margins[best.body]
        # A start that is stated here stands, and formulas that assume another are the ones at fault.
        is_stated = meaning.basis >= Basis.DEFINED and stretch[2] in (None, meaning.section)
        if won >= 2 and won > 2 * lost and not (is_stated and (lost or self._is_shift(meaning, best))):
            origin = f"{best.origin}, which fits {won} more formulas from line {first.line} on"
            self.glossary.chosen[stretch] = replace(best, basis=min(best.basis, Basis.GUESSED), origin=origin)
            self.tallies[stretch] = Tally(
                tally.true + won - lost, max(0, tally.false + lost - won), {meaning.body: (won, lost)}
            )

    def _is_shift(self, meaning: Meaning, rival: Meaning) -> bool:
        family = self.glossary.family_of(meaning)
        return family is not None and family == self.glossary.family_of(rival)

    def _has_lapsed(self, meaning: Meaning, part: Part, tally: Tally) -> bool:
        """A letter such as a_n serves one example after another, often without a word."""
        family, origin = self.glossary.family_of(meaning), meaning.place
        if origin is None or "#" not in meaning.key or (meaning.body and shape(meaning.body)):
            return False
        if family and letter_of(meaning.key) in family.letters:
            return False
        is_close = origin.paragraph == part.paragraph and abs(part.sentence - origin.sentence) <= CLOSE_SENTENCES
        is_inside = part.block is not None and origin.block in (part.block, part.block.theorem or part.block)
        is_kept = not self.glossary.is_reused(meaning.key) and (
            tally.true > tally.false - 1 or part.paragraph - origin.paragraph <= 2
        )
        return not (is_close or (is_inside and part.sentence - origin.sentence <= 3 * CLOSE_SENTENCES) or is_kept)

    def doubt(self, meaning: Meaning, part: Part, relation: Relation) -> str | None:
        """Why a formula that fails may only be using a symbol in another sense."""
        if meaning.basis is Basis.TOLD:
            return None
        stretch = self.glossary.stretch(meaning.key, part)
        near, whole = self.tallies[stretch], self.tallies[(*stretch[:2], None)]
        is_stated = meaning.is_stated_in(part.section)
        family = self.glossary.family_of(meaning)
        sections = {*self.glossary.named_in.get(family, ()), meaning.section} if family else {meaning.section}
        is_present = near.true or any(
            section in sections or self.tallies[(*stretch[:2], section)].true
            for section in (part.section, part.section - 1)
        )
        if meaning.basis is Basis.GUESSED:
            is_present = (near.true or (whole.true > 1 and is_present)) and near.true >= near.false - 1
        is_outvoted = near.false >= 3 and near.false > 2 * near.true and not is_stated
        if meaning.basis is Basis.TENTATIVE or not is_present or is_outvoted or self._has_lapsed(meaning, part, near):
            return f"it is not clear what `{meaning.symbol}` means here"
        for rival in self.glossary.rivals(meaning, part):
            if self._outcomes([(part, relation)], rival) != [True]:
                continue
            lost, won = near.margins.get(rival.body, (0, 1))
            is_pinned = meaning.basis >= Basis.DEFINED or whole.margins.get(rival.body, (0, 0))[0]
            if not self._is_shift(meaning, rival) or not (is_stated or lost >= won or (won == 1 and is_pinned)):
                return f"it holds if `{meaning.symbol}` is {rival.origin if '#' in rival.key else 'another constant'}"
        return None
