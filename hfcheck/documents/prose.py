"""The words around a formula, and what they say about it. Every look-up is bounded, so reading stays linear."""

import re
from collections.abc import Iterable, Sequence

from hfcheck.documents.flow import Part

SENTENCE_REACH = 40  # parts on each side
SCOPE_REACH = 150


def _words(alternatives: str, unspaced: str = "") -> re.Pattern[str]:
    """`unspaced` are words of scripts that do not set words apart."""
    return re.compile(rf"(?<![\w\\])(?:{alternatives})(?!\w)" + (f"|{unspaced}" if unspaced else ""), re.IGNORECASE)


DEFINING = _words(
    r"defin\w+|défini\w+|denot\w+|let|set|put|call(ed)?|writ(e|ing)|introduce|notation|consider|sea|seja|sia|soit|sei"
    r"|posons|пусть|определ\w+|обознач\w+",
    "定义|定義|设|令|记|とする|とおく|정의",
)
SUPPOSING = _words(
    r"if|iff|unless|when(ever)?|whether|suppos\w+|assum\w+|hypothes[ie]s|provided|such that|so that|satisf\w+|solv\w+"
    r"|solutions?|roots?|equations?|exists?|for some|find|seek|look(ing)? for|determine|for (which|what)|guess\w*|try"
    r"|ansatz|of the form|case|conditions?|require\w*|need|want|must|would|choose|tak(e|ing)|setting|letting|where"
    r"|constraints?|until|while|si|se|wenn|falls|sodass|angenommen|supong\w+|suponha|ta(l|is|les?) (que|che)|tels? que"
    r"|équation|ecuaci\w+|equaç\w+|equazione|\w*gleichung|если|уравнени\w+|предполож\w+|найдите|jeśli|jeżeli",
    "若|如果|假设|方程|满足|使得|ならば|仮定|満たす|만약",
)
ASSERTING = _words(
    r"then|hence|thus|therefore|so(?! that)|we (have|get|obtain|find|see|deduce|conclude|know)|it follows|gives?|yields?"
    r"|(show|prove|verify|check|note|notice|observe|recall|deduce|conclude|states?|says?|claim)( \w+){0,4}? that|prove"
    r"|identit(y|ies)|formula[es]?|holds?|the following|alors|entonces|então|allora|dann|gilt|тогда|докажите",
    "则|那么|所以|因此|证明|可得",
)
DENYING = _words(
    r"false(ly)?|wrong(ly)?|incorrect(ly)?|erroneous(ly)?|mistak\w+|errors?|typo|misprint\w*|fails?|not (true|hold|valid)"
    r"|contradict\w+|absurd|impossible|disprove|counterexample|flaw\w*|bogus|fallac\w+"
    r"|tempt\w+|conjectur\w+|which of|true or|is it true|paradox\w*|naive\w*|instead of|faux|falso|falsch|неверн\w+",
    "错误|矛盾",
)
NEGATING = _words(r"not|never|cannot|\w+n['’]t|no")
MODULAR = _words(r"mod|modul[oiu]s?|congruen\w+|remainders?|residues?|digits?|модул\w+|módulo|field|ring", "模|同余")
NUMERALS = _words(r"binary|base[- ](\d+|two|ten)|bits?|xor|nim\w*|octal|hexadecimal|concatenat\w+|words?|strings?")
NARROWING = _words(
    r"primes?|coprime|divides|divis\w+|multiples?|factors?|square|a power of|large|largest|smallest|least|minimal"
    r"|maximal|certain|period|order|rank|number of|length|premier|primo|primzahl|прост\w+",
    "素数|质数|整除",
)
APPROXIMATE = _words(
    r"approx\w*|asymptotic\w*|roughly|round\w*|nearest|closest|estimat\w+|limit\w*|tends?|integer division"
)
PARITY = _words(r"odd|even|parity|impair|pair|í?mpar|par|(un)?gerade|(не)?ч[её]тн\w+|pari|dispari", "奇|偶")
PRIMES = _words(r"primes?|premiers?|primos?|primzahl\w*|прост\w+", "素数|质数")
GCDS = _words(r"g\.?c\.?d|common (divisor|factor)|coprime|relatively prime|mcd|pgcd|ggt|mdc|нод", r"\\gcd|公约数")
# In `if $n$ is odd, ...` and `such that $n > 1$, ...` the word governs the range and not what follows.
_RANGE_CLAUSE = re.compile(r"\b(if|when(ever)?|such that|where) \$[^$=_]{1,16}\$( is (odd|even))? ?[,:]", re.IGNORECASE)


def text_of(parts: Iterable[Part]) -> str:
    return " ".join(" ".join(part.text for part in parts).split())


def words_of(parts: Iterable[Part]) -> str:
    """The prose alone."""
    return text_of(part for part in parts if part.chain is None)


class Surroundings:
    def __init__(self, parts: Sequence[Part], part: Part) -> None:
        self.parts, self.part = parts, part
        self.before = self._within(range(part.index - 1, part.index - SENTENCE_REACH, -1))[::-1]
        self.after = self._within(range(part.index + 1, part.index + SENTENCE_REACH))

    def _within(self, indices: range) -> list[Part]:
        found = []
        for index in indices:
            if not 0 <= index < len(self.parts) or self.parts[index].sentence != self.part.sentence:
                break
            found.append(self.parts[index])
        return found

    @property
    def sentence(self) -> list[Part]:
        return [*self.before, self.part, *self.after]

    def sentences(self, back: int, ahead: int) -> list[Part]:
        """The parts of this sentence and of its neighbours in the section."""
        first = max(0, self.part.index - 2 * SENTENCE_REACH)
        near = [p for p in self.parts[first : self.part.index + 2 * SENTENCE_REACH] if p.section == self.part.section]
        numbers = sorted({part.sentence for part in near})
        own = numbers.index(self.part.sentence)
        wanted = numbers[max(0, own - back) : own + ahead + 1]
        return [part for part in near if part.sentence in wanted]

    @property
    def scope(self) -> list[Part]:
        """What may have set a condition: the block or last paragraphs so far, and the theorem of a proof."""
        part, block = self.part, self.part.block
        earlier = [p for p in self.parts[max(0, part.index - SCOPE_REACH) : part.index] if p.section == part.section]
        if block is None:
            paragraphs = sorted({p.paragraph for p in earlier} | {part.paragraph})[-3:]
            return [p for p in earlier if p.paragraph in paragraphs and p.block is None] + self.after
        theorem = block.theorem
        stated = (
            self.parts[theorem.start : min(theorem.end or block.start, theorem.start + SCOPE_REACH)] if theorem else []
        )
        return [*stated, *(p for p in earlier if p.index >= block.start), *self.after]

    @property
    def role(self) -> str:
        return self.part.block.role if self.part.block else "other"

    def cue(self, pattern: re.Pattern[str], closed_by_range: bool = False) -> str | None:
        """A word before the formula that no later `then` or `we have` in the sentence has closed."""
        words = text_of(self.before) if closed_by_range else words_of(self.before)
        words = re.sub(r"\$[^$]*\$", "$", _RANGE_CLAUSE.sub("", words))
        closed = max((match.end() for match in ASSERTING.finditer(words)), default=0)
        match = pattern.search(words, closed)
        return match.group().lower() if match else None
