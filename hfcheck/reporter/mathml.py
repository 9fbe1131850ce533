"""Formulas as MathML, which browsers typeset with no script and no network."""

import html
from collections.abc import Mapping
from difflib import SequenceMatcher
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from hfcheck.language.latex import latex
from hfcheck.language.terms import Apply, Definition, Formula, Node, Term, Var
from hfcheck.language.text import recurrence_sides, show
from hfcheck.reporter.wording import printable

MAX_LATEX_CHARACTERS = 8_000  # nobody reads a longer formula, and converting it is slow

_SCRIPTS = {"msup": 1, "msub": 1, "msubsup": 2}
_CLOSERS = (")", "]", "}", "|", "!", "⌋", "⌉", "…", "⋯")
# A document's own LaTeX can ask for links and styles; only attributes of layout get through.
_LAYOUT = frozenset(
    {"accent", "columnalign", "displaystyle", "fence", "form", "linethickness", "lspace", "mathvariant", "maxsize"}
    | {"minsize", "movablelimits", "rspace", "scriptlevel", "separator", "stretchy", "width"}
)


def formula(node: Node, symbols: Mapping[str, str] | None = None, unlike: Node | None = None) -> Markup:
    """A term, condition or statement. `symbols` is as for `latex`. What differs from `unlike` is marked."""
    return from_latex(latex(node, symbols), show(node), latex(unlike, symbols) if unlike else None)


def definition(defined: Definition) -> Markup:
    """A formula as one equation; a recurrence with its initial values."""
    if isinstance(defined, Formula):
        sides: list[tuple[Term, Term]] = [
            (Apply(defined, tuple(map(Var, defined.variables + defined.parameters))), defined.body)
        ]
    else:
        sides = recurrence_sides(defined)
    return from_latex(r",\quad ".join(f"{latex(left)} = {latex(right)}" for left, right in sides), show(defined))


def from_latex(source: str, fallback: str | None = None, unlike: str | None = None) -> Markup:
    """LaTeX from any source. What cannot be typeset is shown as code: `fallback`, or else the LaTeX itself."""
    root = _converted(source)
    if root is None:
        return Markup("<code>{}</code>").format(printable(fallback or source))
    if unlike and (other := _converted(unlike)) is not None:
        _mark_changes(root, other)
    root.set("displaystyle", "true")
    return Markup(tostring(root, encoding="unicode", short_empty_elements=False))


def _converted(source: str) -> Element | None:
    if len(source) > MAX_LATEX_CHARACTERS:
        return None
    try:
        root: Element = convert_to_element(source, display="block")  # which puts limits above and below a sum
    except Exception:  # the converter's errors share no base class
        return None
    for element in root.iter():
        element.attrib = {name: value for name, value in element.attrib.items() if name in _LAYOUT}
        element.text = element.text and html.unescape(element.text)  # the converter leaves entities in the text
    for row in list(root.iter()):
        _group_base(row)
        for before, sign in pairwise(row):
            if sign.text == "−" and before.tag == "mo" and before.text not in _CLOSERS:
                sign.set("form", "prefix")  # or the sign of (-1)^n is spaced like a subtraction
    return root


def _group_base(element: Element) -> None:
    """The converter leaves the brackets of a raised binomial or matrix loose beside the exponent."""
    parts = list(element)
    scripts = _SCRIPTS.get(element.tag)
    if scripts and len(parts) > scripts + 1:
        base = Element("mrow")
        base.extend(parts[:-scripts])
        element[:] = [base, *parts[-scripts:]]


def _mark_changes(root: Element, other: Element) -> None:
    """Mark the symbols that are new, and the neighbour of any that are gone."""
    symbols = [element for element in root.iter() if element.text]
    before, after = [element.text for element in other.iter() if element.text], [symbol.text for symbol in symbols]
    start = next((i for i, pair in enumerate(zip(before, after, strict=False)) if pair[0] != pair[1]), 0)
    for kind, _, _, low, high in SequenceMatcher(None, before[start:], after[start:], autojunk=False).get_opcodes():
        first = start + low - (kind == "delete" and start + low > 0)
        for symbol in symbols[first : max(start + high, first + 1)] if kind != "equal" else ():
            symbol.set("class", "changed")
