"""The words around a formula, and what they say about it. Every look-up is bounded, so reading stays linear."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from hfcheck.documents.flow import Part

SENTENCE_REACH = 40  # parts on each side
SCOPE_REACH = 150


def _words(alternatives: str, unspaced: str = "") -> re.Pattern[str]:
    """`unspaced` are words of scripts that do not set words apart."""
    return re.compile(rf"(?<![\w\\])(?:{alternatives})(?!\w)" + (f"|{unspaced}" if unspaced else ""), re.IGNORECASE)


_LETTING = r"let(?! us|['’]s)|set|put|sea|seja|sia|poniamo|soit|sei|posons|пусть|положим|niech"
_ASSUMING = (
    rf"{_LETTING}|suppos\w+|assum\w+|such that|(?<!base )(?<!special )case|choose|fix|tak(e|ing)|setting|letting|sodass"
    r"|angenommen|supong\w+|suponha|ta(l|is|les?) (que|che)|tels? que|предполож\w+"
)
DEFINING = _words(
    rf"{_LETTING}|consider|defin(?!ition|itely)\w+|défini(?!tion)\w*|denot\w+|call(ed)?|introduce|notation"
    r"|определ(им|ена|яет\w+)|обознач\w+",
    "定义|定義|设|令|记|とする|とおく|정의",
)
# What these introduce stays in force beyond their sentence.
ASSUMING = _words(_ASSUMING, "假设|设|令|仮定")
SUPPOSING = _words(
    rf"{_ASSUMING}|if|iff|unless|when(ever)?|whether|provided|so that|satisf\w+|solv\w+|solutions?|roots?|exists?"
    r"|for some|(?<!we )(?<!can )find|seek|look(ing)? for|determine|for (which|what)|guess\w*|try|ansatz|diophantine"
    r"|would|until|consider|(?<=\$ )(with|where)|si|se|wenn|falls|если|найдите|jeśli|jeżeli",
    "若|如果|假设|设|令|满足|使得|ならば|仮定|満たす|만약",
)
# These also stand before identities, so they count only against a formula that does not look like one.
HINTING = _words(
    r"equations?|form|conditions?|require\w*|need|want|must|where|given|with|constraints?|while|homogeneous"
    r"|characteristic|équation|ecuaci\w+|equaç\w+|equazione|\w*gleichung|уравнени\w+",
    "方程",
)
# After a formula, these make it a condition.
QUALIFYING = _words(
    r"iff|if and only if|only (if|when|for)|for some|has (no|a|only)|solutions?|such that|implies|or", r"\?"
)
ASSERTING = _words(
    r"then|hence|thus|therefore|so(?! that)|we (have|get|obtain|find|see|deduce|conclude|know)|it follows|gives?"
    r"|(show|prove|verify|check|note|notice|observe|recall|deduce|conclude|states?|says?|claim)( \w+){0,4}? that"
    r"|yields?|prove|alors|entonces|então|allora|dann|gilt|тогда|докажите",
    "则|那么|所以|因此|证明|可得|得到",
)
# These end a `let` or a `such that`, but not an order such as `solve the following`.
PRESENTING = _words(
    r"(numbers|sequences?|polynomials|they)( \$)?( also)? satisf(y|ies)|given by|identit(y|ies)|formula[es]?|holds?"
    r"|the following"
)
ORDERING = _words(r"solv\w+|find|determine|for (which|what)|whether|guess\w*|suppos\w+|assum\w+|seek|try|if")
DENYING = _words(
    r"false(ly)?|wrong(ly)?|incorrect(ly)?|erroneous(ly)?|mistak\w+|errors?|typo|misprint\w*|fails?|contradict\w+"
    r"|not (true|hold|valid)|absurd|impossible|disprove|counterexample|flaw\w*|bogus|fallac\w+|tempt\w+|conjectur\w+"
    r"|decide|student|trouble|off by|which (of (the|these)|(ones )?are (true|correct|valid|right))|true or|is it true"
    r"|paradox\w*|naive\w*|instead of|faux|falso|falsch|неверн\w+",
    "错误|矛盾",
)
NEGATING = _words(r"not|never|cannot|\w+n['’]t|no")
MODULAR = _words(
    r"mod|modul[oiu]s?|congruen\w+|remainders?|residues?|digits?|модул\w+|módulo|field|ring|period\w*", "模|同余|周期"
)
NUMERALS = _words(r"binary|base[- ](\d+|two|ten)|bits?|xor|nim\w*|octal|hexadecimal|concatenat\w+|words?|strings?")
OTHER_BINOMIALS = _words(r"(fibo|lucas?)nomials?|gaussian|q-binomials?|stirling|eulerian|multichoose")
NARROWING = _words(
    r"primes?|coprime|divides|divis\w+|multiples?|factors?|square|a power of|large|largest|smallest|least|minimal"
    r"|maximal|certain|period|order|rank|number of|length|premier|primo|primzahl|прост\w+",
    "素数|质数|整除",
)
APPROXIMATE = _words(
    r"approx\w*|asymptotic\w*|roughly|round\w*|nearest|closest|estimat\w+|limit\w*|tends?|integer division"
    r"|grows|large|leading|practical\w*|nearly|almost|infinity"
)
PARITY = _words(r"odd|even|parity|impair|pair|í?mpar|par|(un)?gerade|(не)?ч[её]тн\w+|pari|dispari", "奇|偶")
INDUCTION = _words(r"induct\w+|r[ée]curren(ce|za) su[r]?|indu[cçk]\w+|индукци\w+", "归纳|帰納")
ENGLISH = _words(r"the|that|and|for|we|with|is")
# What these say of a variable holds for the rest of the document.
STANDING = _words(
    r"throughout|henceforth|hereafter|from (now|here) on|in (what follows|the sequel)|always"
    r"|(this|the rest of the) ((sub)?section|chapter)|rest of th(e|is) (paper|note|article)"
)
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

    @cached_property
    def before(self) -> list[Part]:
        return self._within(range(self.part.index - 1, self.part.index - SENTENCE_REACH, -1))[::-1]

    @cached_property
    def after(self) -> list[Part]:
        return self._within(range(self.part.index + 1, self.part.index + SENTENCE_REACH))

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

    @cached_property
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
    def opening(self) -> list[Part]:
        """The first sentence of the block, which may give the order for a list of formulas."""
        start = self.part.block.start if self.part.block else self.part.index
        return Surroundings(self.parts, self.parts[min(start, self.part.index)]).sentence

    @property
    def role(self) -> str:
        return self.part.block.role if self.part.block else "other"

    @property
    def is_defining(self) -> bool:
        return self.part.ops[:1] == [":="] or self.role == "definition" or self.cue(DEFINING) is not None

    def cue(self, pattern: re.Pattern[str]) -> str | None:
        """A word before the formula that no later `then` or `we have` in the sentence has closed."""
        own = (part for part in self.before if part.chain or part.span in (None, self.part.span))
        words = re.sub(r"\$[^$]*\$", "$", _RANGE_CLAUSE.sub("", text_of(own)))
        words = words[_end_of_last(ASSERTING, words) :]
        presented = _end_of_last(PRESENTING, words)
        matches = (m for m in pattern.finditer(words) if m.start() >= presented or ORDERING.fullmatch(m.group()))
        return next((match.group().lower() for match in matches), None)


def _end_of_last(pattern: re.Pattern[str], text: str) -> int:
    return max((match.end() for match in pattern.finditer(text)), default=0)
