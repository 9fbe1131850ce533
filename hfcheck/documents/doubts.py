"""Why a formula that fails as read may still be no mistake. A false accusation costs more than a miss."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import filterfalse

from hfcheck.documents import prose, trials
from hfcheck.documents.chains import ARROWS
from hfcheck.documents.conventions import CONSTANTS, FAMILIES, has_recurrence
from hfcheck.documents.evidence import Evidence
from hfcheck.documents.flow import Part
from hfcheck.documents.meanings import Basis, keys_in, letter_of
from hfcheck.documents.prose import Surroundings, text_of, words_of
from hfcheck.documents.ranges import Ranges, is_plain, is_range
from hfcheck.documents.readings import Reading
from hfcheck.language import build
from hfcheck.language.polynomials import polynomial
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Apply, Big, Call, Const, Div, Matrix, Node, Num, Statement, Term, Var
from hfcheck.language.traverse import free_variables, substitute, walk

LARGE = 40  # from where an inequality `for large n` should hold
FOREIGN_LENGTH = 40  # characters of prose that would hold a common English word if it were English
FAR_OFF = Fraction(12)  # a dropped digit is still a misprint
GOLDEN_SEQUENCES = ("F", "L", "pell", "pell_lucas")  # no rational expression grows as they do
FIRST_INDICES = (-1, 0, 1, 2)
SMALL_PRIMES = (2, 3, 5, 7, 11, 13)
_RESIDUES = re.compile(r"\\mathbb\{[ZF]\} ?(/|_\{?[\dpmnq])")

StepsHold = Callable[[Part], set[bool]]  # over the steps of a chain, whether they were read and hold


def doubts(reading: Reading, evidence: Evidence, ranges: Ranges, steps_hold: StepsHold) -> Iterator[str]:
    """The reasons, the most telling first."""
    part = reading.around.part
    is_step = any(steps_hold(part))
    yield from _from_wording(reading)
    yield from _from_variables(reading, is_step)
    yield from _from_form(reading, is_step)
    yield from _from_growth(reading)
    yield from reading.doubts
    yield from filter(
        None, (evidence.doubt(meaning, part, reading.written) for meaning in reading.resolver.used.values())
    )
    yield from _from_first_values(reading, steps_hold)
    yield from _from_topic(reading)
    yield from _from_conditions(reading, ranges, steps_hold)


def _is_term(node: Node) -> bool:
    return isinstance(node, Call) and "#" in node.name


def _from_wording(reading: Reading) -> Iterator[str]:
    around = reading.around
    if ":=" in around.part.ops or (
        around.is_defining and any(_is_term(s) or isinstance(s, Var) for s in reading.written.sides)
    ):
        yield "it may be a definition"
    following = prose.QUALIFYING.search(words_of(around.after))
    hint = None if _looks_like_identity(reading) else around.cue(prose.HINTING)
    if cue := around.cue(prose.SUPPOSING) or hint or (following and following.group()):
        yield f"it may be a hypothesis or an equation to solve (`{cue}`)"
    if around.role == "code" or (_is_term(left := reading.written.sides[0]) and left in walk(reading.written.sides[1])):
        yield "it may be an assignment"
    if _runs_into_prose(around):
        yield "it may go on outside mathematics"
    sentence = words_of(around.sentence)
    if match := prose.DENYING.search(words_of([*around.opening, *around.sentences(1, 1)])) or prose.NEGATING.search(
        sentence
    ):
        yield f"the text may not assert it (`{match.group()}`)"
    is_rounded = any(isinstance(node, Call) and node.name in ("floor", "round") for node in walk(reading.statement))
    if not is_rounded and (match := prose.APPROXIMATE.search(sentence)):
        yield f"it may be meant approximately (`{match.group()}`)"


def _runs_into_prose(around: Surroundings) -> bool:
    before, after = (
        words_of(part for part in near if not part.span) for near in (around.before[-1:], around.after[:1])
    )
    is_inline = around.part.span is not None and not around.part.span.is_display
    return is_inline and bool(
        re.search(r"(\d|[+×]|plus|minus|times)$", before) or re.match(r"[+×/]|(plus|minus|times)\b|-$", after)
    )


def _looks_like_identity(reading: Reading) -> bool:
    """Whether it relates several terms of well-known sequences, under their usual letters."""
    keys = [key for key in keys_in(reading.written) if "#" in key]
    usual = {letter for family in filter(has_recurrence, FAMILIES) for letter in family.letters[:2]}
    return len(keys) > 1 and usual.issuperset(map(letter_of, keys))


def _from_variables(reading: Reading, is_step: bool) -> Iterator[str]:
    relation = reading.statement.relation
    left, right = map(free_variables, relation.sides)
    counters = trials.counters(relation)
    if any(isinstance(side, Var) for side in relation.sides):
        yield "it may give a variable its value"
    if unknowns := (left | right) - counters - (trials.COUNTING_LETTERS if is_step or counters else set()):
        yield f"it may be an equation for {min(unknowns)}, or hold only for some values of it"
    if left - right and right - left:
        yield "its two sides are in different variables"
    for name in sorted(left ^ right) if relation.modulus is None else ():
        if not _repeats(relation.sides[name in right], name):
            yield f"it may be an equation to solve, since {name} stands on one side only"


def _repeats(side: Term, name: str) -> bool:
    """Whether a side takes only two values as a variable grows, so that nobody would solve for the variable."""
    return trials.holds_mostly(Statement(build.compare(side, "=", substitute(side, {name: build.add(Var(name), 2)}))))


def _from_form(reading: Reading, is_step: bool) -> Iterator[str]:
    statement, part = reading.statement, reading.around.part
    relation, names = statement.relation, free_variables(statement)
    is_matrix = bool(shape(relation.sides[0]))
    if relation.ops == ("!=",):
        yield "it may be a condition"
    has_structure = reading.resolver.used or is_matrix or any(isinstance(node, Big | Call) for node in walk(relation))
    has_sequence = any("#" in key for side in part.sides if side.term for key in keys_in(side.term))
    if not has_structure and not (is_step and (names or has_sequence)):
        yield "plain arithmetic that fails may have another meaning"
    terms = [node for node in walk(reading.written) if isinstance(node, Call) and _is_term(node)]
    is_early = terms and all(
        term in reading.written.sides and build.literal(term.args[0]) in FIRST_INDICES for term in terms
    )
    if any(isinstance(node, Div) for term in terms for node in walk(term)):
        yield "a fraction in an index may be rounded"
    lengths = (polynomial(build.sub(node.high, node.low)) for node in walk(relation) if isinstance(node, Big))
    if any(max((length.varying.coefficients or length.coefficients).values(), default=0) < 0 for length in lengths):
        yield "one of its sums runs backwards"
    left = reading.written.sides[0]
    is_recurrence = left in terms and sum(term.name == terms[0].name for term in terms) > 1
    is_told = all(meaning.basis is Basis.TOLD for meaning in reading.resolver.used.values())
    if is_recurrence and names and not (is_step or is_told or _looks_like_identity(reading)):
        yield "it may be the recurrence of another sequence"
    if is_early and not names and not is_matrix:
        yield "it may give a first value"
    if relation.ops[0] not in ("=", "!=") and names:
        far = trials.narrowed(statement, *trials.late(statement, LARGE))
        if not (reading.around.role == "theorem" or is_step) or not trials.fails(far):
            yield "an inequality may be a condition, or meant for large values"
    if not reading.is_at_edge and trials.fails(statement) and not trials.fails(trials.settled(statement)):
        yield "it fails only at the edge of its range"


def _from_growth(reading: Reading) -> Iterator[str]:
    """A misprint is a near miss. Sides that are nothing alike, or alike only in the limit, suggest another meaning."""
    relation = reading.statement.relation
    nodes = [list(walk(side)) for side in relation.sides]
    has_term = [any(isinstance(node, Call) and node.name in GOLDEN_SEQUENCES for node in side) for side in nodes]
    constants = {node.name for side in nodes for node in side if isinstance(node, Const)}
    is_rounded = any(isinstance(node, Call) and node.name in ("floor", "round") for side in nodes for node in side)
    if any(has_term) and constants == {"phi"} and not is_rounded and _is_asymptotic(reading.statement):
        yield "it may be meant in the limit"
    if sum(has_term) != 1 or relation.modulus or relation.ops != ("=",):
        return
    own, other = relation.sides if has_term[0] else relation.sides[::-1]
    is_rational = not any(
        isinstance(node, Call | Apply | Const | Matrix) or node == build.MINUS_ONE for node in walk(other)
    )
    if is_rational and free_variables(other):
        yield "it may use its letter for another sequence"
    if is_rational and not free_variables(relation) and not trials.holds(_within_factor(own, other, FAR_OFF)):
        yield "it is so far off that its letter may mean something else"


def _within_factor(left: Term, right: Term, factor: Fraction) -> Statement:
    sizes = [build.call("abs", side) for side in (left, right)]
    return Statement(build.compare(build.call("max", *sizes), "<=", build.mul(factor, build.call("min", *sizes))))


def _is_asymptotic(statement: Statement) -> bool:
    far = dict.fromkeys(free_variables(statement), build.num(LARGE))
    left, right = (substitute(side, far) for side in statement.relation.sides)
    return bool(far) and not shape(left) and trials.holds(_within_factor(left, right, Fraction(1001, 1000)))


def _from_first_values(reading: Reading, steps_hold: StepsHold) -> Iterator[str]:
    """A sequence may be given a new start without its recurrence being repeated."""
    for other in reading.around.scope:
        term, value = other.equation
        if not (isinstance(term, Call) and term.name in reading.resolver.used and isinstance(value, Num)):
            continue
        if build.literal(term.args[0]) in FIRST_INDICES and steps_hold(other) == {False}:
            yield f"line {other.line} may give its sequence another start"


def _from_topic(reading: Reading) -> Iterator[str]:
    """What the text is about may change what a formula says."""
    around, statement = reading.around, reading.statement
    names, words = free_variables(statement), words_of([*around.scope, *around.sentences(1, 1)])
    is_modular = (
        prose.MODULAR.search(words)
        or _RESIDUES.search(text_of(around.scope))
        or any(part.chain and part.chain.modulus for part in around.sentence)
    )
    if statement.relation.modulus is None and is_modular and _may_be_congruent(statement):
        yield "it may be meant modulo a number"
    has_binomial = any(isinstance(node, Call) and node.name == "binomial" for node in walk(statement))
    if has_binomial and (match := prose.OTHER_BINOMIALS.search(words)):
        yield f"its binomials may be of another kind (`{match.group()}`)"
    if not names and (match := prose.NUMERALS.search(words)):
        yield f"its numbers may not be decimal (`{match.group()}`)"
    if (
        statement.relation.modulus
        and names
        and (prose.PRIMES.search(words) or "p" in names or isinstance(statement.relation.modulus, Var))
    ):
        yield "it may be meant for primes"
    # In another language the words for odd and even may have been missed.
    is_foreign = len(words) > FOREIGN_LENGTH and not prose.ENGLISH.search(words)
    if (prose.PARITY.search(words) or is_foreign) and not reading.is_at_edge:
        for name in sorted(names):
            for residue, parity in enumerate(("even", "odd")):
                condition = build.compare(build.call("mod", Var(name), 2), "=", residue)
                if trials.holds_mostly(trials.narrowed(statement, condition)):
                    yield f"it holds for {parity} {name}, which the text may mean"


def _may_be_congruent(statement: Statement) -> bool:
    moduli = [*map(build.num, SMALL_PRIMES), *map(Var, sorted(free_variables(statement)))]
    congruences = (replace(statement, relation=replace(statement.relation, modulus=modulus)) for modulus in moduli)
    return not free_variables(statement) or any(not trials.fails(trials.settled(each)) for each in congruences)


def _from_conditions(reading: Reading, ranges: Ranges, steps_hold: StepsHold) -> Iterator[str]:
    """Whatever speaks of the same variables nearby, and was neither understood nor found true."""
    around, part = reading.around, reading.around.part
    letters = {reading.resolver.symbols.get(name, name) for name in free_variables(reading.statement)}
    if part.chain and part.chain.is_case and not reading.statement.conditions:
        yield "the condition of its case was not understood"
    letters |= {key for key in reading.resolver.used if key in CONSTANTS}
    for other in filterfalse(_is_renaming, ranges.in_scope(around)):
        if letters.isdisjoint(key for side in other.sides if side.term for key in keys_in(side.term)) and (
            not other.chain or all(side.term for side in other.sides) or letters.isdisjoint(other.plain)
        ):
            continue
        beside = Surroundings(around.parts, other)
        if is_range(other) or (not other.ops and isinstance(other.sides[0].term, Var)):
            words = [*words_of(beside.before[-3:]).split()[-3:], *words_of(beside.after[:3]).split()[:5]]
            if match := prose.NARROWING.search(" ".join(words)):
                yield f"line {other.line} may narrow its variables (`{match.group()}`)"
            if other.ops and not ranges.of(other):
                yield f"the condition on line {other.line} was not understood"
        elif other.ops and not all(steps_hold(other)) and _may_be_premise(beside, around, letters):
            yield f"it may depend on the hypothesis on line {other.line}"


def _is_renaming(part: Part) -> bool:
    """Whether it is a substitution such as `n+1 \\to n`, which sets no condition."""
    terms = [side.term for side in part.sides]
    return len(terms) == 2 and part.ops[0] in ARROWS and all(t and is_plain(t) and free_variables(t) for t in terms)


def _may_be_premise(other: Surroundings, claim: Surroundings, letters: set[str]) -> bool:
    """Whether a formula that is not known to hold may be supposed, or give a variable its value."""
    own, theirs = claim.part, other.part
    is_beside = theirs.span is own.span and bool(theirs.chain and own.chain and theirs.chain.row == own.chain.row)
    is_setting = any(isinstance(side.term, Var) and side.term.name in letters for side in theirs.sides)
    is_implied = theirs.sentence == own.sentence and re.search(r"implies|iff", words_of(claim.before))
    is_inequality = "=" not in theirs.ops
    if is_setting or is_implied or (is_beside and is_inequality):
        return True
    # An induction hypothesis is the claim itself, so a wrong claim would shield every step of its proof.
    is_balanced = len({free_variables(side.term) for side in theirs.sides if side.term}) == 1
    is_inductive = is_balanced and prose.INDUCTION.search(words_of(claim.scope))
    is_near = abs(own.sentence - theirs.sentence) <= 2
    is_supposed = other.cue(prose.ASSUMING) or (is_near and (other.cue(prose.SUPPOSING) or other.cue(prose.HINTING)))
    return bool(is_supposed) and (is_inequality or not is_inductive)
