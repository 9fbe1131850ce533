"""The meanings that a document gives its symbols: by name, by recurrence, by formula and by entry rule."""

import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from hfcheck.documents import conventions, prose, trials
from hfcheck.documents.flow import Part
from hfcheck.documents.glossary import Glossary
from hfcheck.documents.matrix_rules import matrix_rule
from hfcheck.documents.meanings import Basis, Meaning, instance_key, keys_in, letter_of
from hfcheck.documents.prose import Surroundings, text_of, words_of
from hfcheck.documents.ranges import Ranges, is_range
from hfcheck.documents.recurrences import Recurrences
from hfcheck.errors import HfcheckError, InputError
from hfcheck.exact.evaluator import evaluate
from hfcheck.exact.numbers import Surd
from hfcheck.language import build
from hfcheck.language.polynomials import polynomial
from hfcheck.language.shapes import ShapeError, shape
from hfcheck.language.terms import Big, Call, Statement, Term, Var
from hfcheck.language.traverse import free_variables, substitute, walk

_INTRODUCED = re.compile(
    r"\W*(be|denotes?|counts?|is (defined|the number)|represents?|stands? for|表示)\b", re.IGNORECASE
)
_LINKED_AFTER = re.compile(r"[^$.;]{0,45}(\$[^$]{1,16}\$[^$.;]{0,12})?")
_LINKED_BEFORE = re.compile(r"[^$.;]{0,40}")
_LINK_WORDS = re.compile(
    r"\b(be|is|are|denotes?|for|the|de[rn]?|la|le|el|est|es|ist|sei)\b|[^\x00-\x7f]|^\W*$", re.IGNORECASE
)
_ROOTS = re.compile(r"\b(roots?|zeros|solutions|racines|raíces|raízes|корн\w+)\b|根", re.IGNORECASE)


def learn(parts: Sequence[Part], glossary: Glossary, ranges: Ranges) -> None:
    learner = _Learner(parts, glossary, ranges)
    formulas = [part for part in parts if part.chain]
    for part in formulas:  # constants are often defined after their use
        learner.attempt(learner.rule, part)
        learner.attempt(learner.constant, part)
    for part in formulas:
        for step in (learner.name, learner.recurrences.learn, learner.formula, learner.roots):
            learner.attempt(step, part)


def mentioned(part: Part) -> Call | None:
    """The general term in `F_n`, `\\{F_n\\}` or `(F_n)_{n \\ge 0}`."""
    assert part.chain is not None
    tokens = part.chain.sides[0]
    if tokens and tokens[0].text in ("(", "\\{", "\\langle"):
        tokens = tokens[
            1 : next((i for i, token in enumerate(tokens) if token.text in (")", "\\}", "\\rangle", ":", "|")), 0)
        ]
    term = part.read(tokens).term if len(tokens) < 12 else None
    is_general = isinstance(term, Call) and "#" in term.name and all(isinstance(arg, Var) for arg in term.args)
    return term if isinstance(term, Call) and is_general else None


class _Learner:
    def __init__(self, parts: Sequence[Part], glossary: Glossary, ranges: Ranges) -> None:
        self.parts, self.glossary, self.ranges = parts, glossary, ranges
        self.recurrences = Recurrences(parts, glossary, ranges)

    def attempt(self, step: Callable[[Part], None], part: Part) -> None:
        if part.index not in self.glossary.definers:
            try:
                step(part)
            except HfcheckError:
                return  # the formula is then read as a claim, and skipped with the cause

    def name(self, part: Part) -> None:
        """`the Lucas numbers $u_n$`, and `let $f_n$ be the number of ...`, which ends any earlier meaning."""
        term = None if part.ops else mentioned(part)
        if term is None:
            return
        around, variables = Surroundings(self.parts, part), tuple(free_variables(arg) for arg in term.args)
        before, after = text_of(around.before[-4:]), text_of(around.after[:6])
        families = [f for f, _, end in conventions.families_in(before) if _LINKED_BEFORE.fullmatch(before[end:])][-1:]
        following = [
            (f, start) for f, start, _ in conventions.families_in(after) if _LINKED_AFTER.fullmatch(after[:start])
        ]
        if following and _LINK_WORDS.search(after[: following[0][1]]) and not re.match(r"\W*and\b", after):
            families = [following[0][0]]
        current = self.glossary.lookup(term.name, part)
        is_qualified = conventions.QUALIFIED.search(before[-50:] + " " + after[:60])
        letter = letter_of(term.name)
        if families and len(variables) == 1 and not is_qualified:
            is_taken = any(letter == other.letters[0] for other in self.glossary.families if other not in families)
            is_known = (
                current
                and current.basis >= Basis.NAMED
                and current.body
                and self.glossary.family_of(current) == families[0]
            )
            if not is_known and (letter in families[0].letters or not is_taken):
                basis = Basis.NAMED if letter in families[0].letters else Basis.GUESSED
                origin = f"the {families[0].title}, as named on line {part.line}"
                self.glossary.add(Meaning(term.name, ("n",), families[0].term, basis, origin), part)
        elif _INTRODUCED.match(after) and current and not conventions.HYPER.search(before + after):
            origin = f"which line {part.line} introduces in words"
            self.glossary.add(Meaning(term.name, current.variables, None, Basis.NAMED, origin), part)

    def constant(self, part: Part) -> None:
        """A name for an irrational number or a matrix, written out in full."""
        left, right = _equation(part)
        if left and right and not any(keys_in(right)) and (isinstance(left, Var) or shape(right)):
            self.formula(part)

    def formula(self, part: Part) -> None:
        left, right = _equation(part)
        key, variables = _head(left, right)
        if (
            key is None
            or key in list("ijkmnr")
            or (is_range(part) and len(key) == 1 and key.islower())
            or (right and key in keys_in(right))
        ):
            return
        around, current = Surroundings(self.parts, part), self.glossary.lookup(key, part)
        is_cued = part.ops[0] == ":=" or around.role == "definition" or bool(around.cue(prose.DEFINING))
        if part.chain and (
            part.chain.row < 0
            or part.chain.modulus
            or any(r.variable in variables and r.value for r in self.ranges.stated(around))
        ):
            return
        try:
            body = self._body(part, right, variables)
        except InputError:
            if is_cued and current and variables and not conventions.families_in(text_of(around.sentence)):
                self.glossary.add(Meaning(key, variables, None, Basis.NAMED, f"as line {part.line} defines it"), part)
            return
        assert left is not None and right is not None
        is_closed = not variables and not any(keys_in(right))
        if self._agrees(part, left, right) and not (is_closed and current and current.basis < Basis.DEFINED):
            return
        basis = self._basis(part, key, body, is_cued, is_closed) if variables or not _is_rounded(part) else None
        if basis is None or (
            current and current.body and current.basis > Basis.TENTATIVE and not (is_cued or is_closed)
        ):
            return
        if (
            not is_cued
            and not is_closed
            and self.glossary.lookup(getattr(left, "name", key), part)
            and key != getattr(left, "name", key)
        ):
            return
        meaning = self.glossary.named(key, variables, body, basis, f"defined on line {part.line}")
        self.glossary.add(meaning, part, [part])

    def _body(self, part: Part, right: Term | None, variables: tuple[str, ...]) -> Term:
        if right is None:
            raise InputError("it cannot be read")
        return self.glossary.resolver(part, frozenset(variables)).resolve(right)

    def _agrees(self, part: Part, left: Term, right: Term) -> bool:
        """Whether an equation is true of what its symbols already mean, and so a claim."""
        try:
            return trials.holds_mostly(Statement(self.glossary.resolver(part).resolve(build.compare(left, "=", right))))
        except InputError:
            return False

    def _basis(self, part: Part, key: str, body: Term, is_cued: bool, is_closed: bool) -> Basis | None:
        """How firmly an equation defines its left side, if it does."""
        if shape(body):
            return Basis.DEFINED if is_cued or is_closed else Basis.TENTATIVE
        if "#" in key:
            is_explicit = (
                any(isinstance(term, Big) for term in walk(body)) and Surroundings(self.parts, part).role != "theorem"
            )
            return Basis.DEFINED if is_cued else Basis.TENTATIVE if is_explicit else None
        if "_{" in key and is_closed and not isinstance(evaluate(body, limits=trials.SMALL), Surd):
            return None
        if is_closed and key.startswith("\\") and key != "\\lambda" and "_{" not in key:
            return Basis.DEFINED if isinstance(evaluate(body, limits=trials.SMALL), Surd) else Basis.TENTATIVE
        return Basis.TENTATIVE

    def rule(self, part: Part) -> None:
        if found := matrix_rule(self.parts, part, self.ranges):
            head, body, sources = found
            key, variables = _head(head, body)
            if key:
                meaning = self.glossary.named(key, variables, body, Basis.DEFINED, f"defined on line {part.line}")
                self.glossary.add(meaning, part, sources)

    def roots(self, part: Part) -> None:
        """`where $\\alpha$ and $\\beta$ are the roots of $x^2 = x + 1$`: the first named is the greater."""
        left, right = _equation(part)
        if not left or not right or any("#" in key for side in (left, right) for key in keys_in(side)):
            return
        sentence = Surroundings(self.parts, part).sentence
        names = [
            name for name in dict.fromkeys(_greek_letters(sentence)) if name not in (*keys_in(left), *keys_in(right))
        ]
        if len(names) != 2 or not _ROOTS.search(words_of(sentence)):
            return
        known = self.glossary.lookup(names[0], part)
        if known and known.basis >= Basis.DEFINED and known.section == part.section:
            return
        form = polynomial(left) - polynomial(right)
        unknown = next((Var(name) for name in ("x", "t", "z", "r", "\\lambda", "X") if name in form.variables), None)
        if unknown is None or max(monomial.count(unknown) for monomial in form.coefficients) != 2:
            return
        at = [polynomial(substitute(form.term(), {unknown.name: build.num(value)})) for value in (-1, 0, 1)]
        lead = (at[0] + at[2]) * Fraction(1, 2) - at[1]
        if lead.is_constant and lead.constant:
            total, product = (at[0] - at[2]) * Fraction(1, 2 * lead.constant), at[1] * Fraction(1, lead.constant)
            root = build.call("sqrt", (total * total - product * 4).term())
            for name, signed in zip(names, (root, build.neg(root)), strict=True):
                body = self.glossary.resolver(part).resolve(build.div(build.add(total.term(), signed), 2))
                origin = f"a root of the equation on line {part.line}"
                self.glossary.add(self.glossary.named(name, (), body, Basis.GUESSED, origin), sentence[0])


def _greek_letters(parts: Sequence[Part]) -> Iterator[str]:
    for part in parts:
        if part.chain and part.ops in ([], [">"]):
            yield from (s.term.name for s in part.sides if isinstance(s.term, Var) and s.term.name.startswith("\\"))


def _equation(part: Part) -> tuple[Term | None, Term | None]:
    if part.ops[:1] not in (["="], [":="]):
        return None, None
    return part.sides[0].term, part.sides[1].term


def _is_rounded(part: Part) -> bool:
    return any("decimal" in doubt for doubt in part.sides[1].doubts)


def _head(left: Term | None, right: Term | None) -> tuple[str | None, tuple[str, ...]]:
    """The key that a left side would define, and its variables."""
    if isinstance(left, Var):
        return left.name, ()
    if not isinstance(left, Call) or "#" not in left.name:
        return None, ()
    names = tuple(arg.name for arg in left.args if isinstance(arg, Var) and len(arg.name) == 1)
    if len(set(names)) == len(left.args):
        return left.name, names
    is_own_name = right is not None and (left.name.startswith("\\") or _is_matrix(right) or _has_root(right))
    return (instance_key(left) if is_own_name and letter_of(left.name) not in "FLf" else None), ()


def _has_root(term: Term) -> bool:
    return any(isinstance(part, Call) and part.name == "sqrt" for part in walk(term))


def _is_matrix(term: Term) -> bool:
    try:
        return bool(shape(term))
    except ShapeError:
        return False
