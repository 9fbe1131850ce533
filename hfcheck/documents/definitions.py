"""The meanings that a document gives its symbols by formula, and the order in which all meanings are learnt."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from hfcheck.documents import conventions, lists, namings, trials
from hfcheck.documents.flow import Part
from hfcheck.documents.glossary import Glossary
from hfcheck.documents.matrix_rules import matrix_rule
from hfcheck.documents.meanings import Basis, Meaning, instance_key, keys_in, letter_of
from hfcheck.documents.prose import Surroundings, text_of, words_of
from hfcheck.documents.ranges import Ranges, is_range
from hfcheck.documents.recurrences import Recurrences
from hfcheck.errors import HfcheckError, InputError
from hfcheck.language import build
from hfcheck.language.polynomials import polynomial
from hfcheck.language.shapes import shape
from hfcheck.language.terms import Big, Call, Const, Matrix, Node, Term, Var
from hfcheck.language.traverse import free_variables, substitute, walk

_ROOTS = re.compile(r"\b(roots?|zeros|solutions|racines|raíces|raízes|корн\w+)\b|根", re.IGNORECASE)
_UNKNOWNS = ("x", "t", "z", "r", "\\lambda", "X")


def learn(parts: Sequence[Part], glossary: Glossary, ranges: Ranges) -> None:
    """Fill the glossary. What cannot be used as a definition is later read as a claim, and skipped with the cause."""
    formulas, recurrences = _Formulas(glossary, ranges), Recurrences(glossary, ranges)
    early = (formulas.entry_rule, formulas.constant)  # these are often defined after their use
    later = (lambda around: namings.learn(around, glossary), recurrences.learn, formulas.formula, formulas.roots)
    for steps in (early, later):
        for part in parts:
            around = Surroundings(parts, part)
            for step in steps if part.chain else ():
                if part.index not in glossary.definers:
                    with suppress(HfcheckError):
                        step(around)


class _Formulas:
    def __init__(self, glossary: Glossary, ranges: Ranges) -> None:
        self.glossary, self.ranges = glossary, ranges

    def constant(self, around: Surroundings) -> None:
        """A name for an irrational number or a matrix, written out in full."""
        left, right = around.part.equation
        if left and right and not any(keys_in(right)) and _is_exotic(right):
            self.formula(around)

    def formula(self, around: Surroundings) -> None:
        part, glossary = around.part, self.glossary
        left, right = part.equation
        key, variables = _head(left, right)
        if left is None or key is None or not self._may_define(around, key, variables):
            return
        current = glossary.lookup(key, part) or glossary.lookup(getattr(left, "name", key), part)
        is_cued = around.is_defining
        try:
            body = glossary.resolver(part, frozenset(variables)).resolve(right) if right else None
        except InputError:
            body = None
        if right is None or body is None:
            is_other = not conventions.families_in(text_of(around.sentence)) and not any(lists.find(around.sentence))
            if is_cued and current and variables and is_other:
                glossary.add(Meaning(key, variables, None, Basis.NAMED, f"as line {part.line} defines it"), part)
            return
        is_closed = not variables and not any(keys_in(right)) and (_is_exotic(right) or "_{" not in key)
        if current and current.body:
            is_custom = is_closed and current.basis < Basis.DEFINED
            if glossary.is_true(part, left, right) and not is_custom:
                return
            if glossary.family_of(current) and free_variables(body) - set(variables):
                return  # a trial form with unknown constants
            if current.basis > Basis.TENTATIVE and not (is_cued or (is_closed and not isinstance(right, Var))):
                return
        if (basis := _basis(around, key, body, is_closed)) is not None:
            glossary.add(glossary.named(key, variables, body, basis, f"defined on line {part.line}"), part, [part])

    def _may_define(self, around: Surroundings, key: str, variables: tuple[str, ...]) -> bool:
        part = around.part
        right = part.sides[1]
        is_index = key in trials.COUNTING_LETTERS and not (right.term and _is_exotic(right.term))
        if is_index or (is_range(part) and len(key) == 1 and key.islower()):
            return False
        if (right.term and key in keys_in(right.term)) or any("decimal" in doubt for doubt in right.doubts):
            return False
        is_instance = any(item.variable in variables and item.value for item in self.ranges.stated(around))
        return not is_instance and not (part.chain and (part.chain.is_case or part.chain.modulus))

    def entry_rule(self, around: Surroundings) -> None:
        if found := matrix_rule(around, self.ranges):
            head, body, sources = found
            key, variables = _head(head, body)
            if key:
                meaning = self.glossary.named(
                    key, variables, body, Basis.DEFINED, f"defined on line {around.part.line}"
                )
                self.glossary.add(meaning, around.part, sources)

    def roots(self, around: Surroundings) -> None:
        """`where $\\alpha$ and $\\beta$ are the roots of $x^2 = x + 1$`: the first named is the greater."""
        part, glossary = around.part, self.glossary
        left, right = part.equation
        keys = {key for side in (left, right) if side for key in keys_in(side)}
        if not left or not right or any("#" in key for key in keys) or keys.isdisjoint(_UNKNOWNS):
            return
        names = [name for name in dict.fromkeys(_greek_letters(around.sentence)) if name not in keys]
        if len(names) != 2 or not _ROOTS.search(words_of(around.sentence)):
            return
        known = glossary.lookup(names[0], part)
        if known and known.basis >= Basis.DEFINED and known.section == part.section:
            return
        unknown = next(name for name in _UNKNOWNS if name in keys)
        for name, root in zip(names, _quadratic_roots(build.sub(left, right), unknown), strict=False):
            body, origin = glossary.resolver(part).resolve(root), f"a root of the equation on line {part.line}"
            glossary.add(glossary.named(name, (), body, Basis.GUESSED, origin), around.sentence[0])


def _basis(around: Surroundings, key: str, body: Term, is_closed: bool) -> Basis | None:
    """How firmly an equation defines its left side, if it does."""
    if shape(body):
        return Basis.DEFINED if around.is_defining or is_closed else Basis.TENTATIVE
    if "#" in key:
        is_spelled_out = around.role != "theorem" and any(isinstance(term, Big) for term in walk(body))
        return Basis.DEFINED if around.is_defining else Basis.TENTATIVE if is_spelled_out else None
    is_constant = is_closed and _is_exotic(body) and key.startswith("\\") and key != "\\lambda" and "_{" not in key
    return Basis.DEFINED if is_constant else Basis.TENTATIVE


def _quadratic_roots(term: Term, unknown: str) -> list[Term]:
    if max((monomial.count(Var(unknown)) for monomial in polynomial(term).coefficients), default=0) != 2:
        return []
    below, middle, above = (polynomial(substitute(term, {unknown: build.num(value)})) for value in (-1, 0, 1))
    lead = (below + above) * Fraction(1, 2) - middle
    if not lead.is_constant or not lead.constant:
        return []
    total, product = (below - above) * Fraction(1, 2 * lead.constant), middle * Fraction(1, lead.constant)
    root = build.call("sqrt", (total * total - product * 4).term())
    return [build.div(build.add(total.term(), signed), 2) for signed in (root, build.neg(root))]


def _greek_letters(parts: Sequence[Part]) -> Iterator[str]:
    for part in parts:
        terms = [side.term for side in part.sides] if part.ops in ([], [">"]) else []
        yield from (term.name for term in terms if isinstance(term, Var) and term.name.startswith("\\"))


def _head(left: Term | None, right: Term | None) -> tuple[str | None, tuple[str, ...]]:
    """The key that a left side would define, and its variables."""
    if isinstance(left, Var):
        return left.name, ()
    if not isinstance(left, Call) or "#" not in left.name:
        return None, ()
    names = tuple(arg.name for arg in left.args if isinstance(arg, Var) and len(arg.name) == 1)
    if len(set(names)) == len(left.args):
        return left.name, names
    is_own_name = right is not None and _is_exotic(right) and letter_of(left.name) not in "FLf"
    return (instance_key(left) if is_own_name else None), ()


def _is_exotic(term: Term) -> bool:
    """Whether a term is a matrix or irrational, so that a letter for it is no integer variable."""

    def is_mark(node: Node) -> bool:
        is_constant = isinstance(node, Var) and node.name in conventions.CONSTANTS
        return is_constant or isinstance(node, Matrix | Const) or (isinstance(node, Call) and node.name == "sqrt")

    return any(map(is_mark, walk(term)))
