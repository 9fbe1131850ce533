"""Formulas as MathML, which browsers typeset with no script and no network."""

import html
from collections.abc import Mapping
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from hfcheck.language.latex import latex
from hfcheck.language.terms import Apply, Definition, Formula, Node, Term, Var
from hfcheck.language.text import recurrence_sides, show
from hfcheck.reporter.wording import printable

MAX_LATEX_CHARACTERS = 8_000  # nobody reads a longer formula, and converting it is slow

# A document's own LaTeX can ask for links and styles; only attributes of layout get through.
_LAYOUT = frozenset(
    {"accent", "columnalign", "displaystyle", "fence", "form", "linethickness", "lspace", "mathvariant", "maxsize"}
    | {"minsize", "movablelimits", "rspace", "scriptlevel", "separator", "stretchy", "width"}
)


def formula(node: Node, symbols: Mapping[str, str] | None = None) -> Markup:
    """A term, condition or statement. `symbols` is as for `latex`."""
    return from_latex(latex(node, symbols), show(node))


def definition(defined: Definition) -> Markup:
    """A formula as one equation; a recurrence with its initial values."""
    if isinstance(defined, Formula):
        sides: list[tuple[Term, Term]] = [
            (Apply(defined, tuple(map(Var, defined.variables + defined.parameters))), defined.body)
        ]
    else:
        sides = recurrence_sides(defined)
    return from_latex(r",\quad ".join(f"{latex(left)} = {latex(right)}" for left, right in sides), show(defined))


def from_latex(source: str, fallback: str | None = None) -> Markup:
    """LaTeX from any source. What cannot be typeset is shown as code: `fallback`, or else the LaTeX itself."""
    as_code = Markup("<code>{}</code>").format(printable(fallback or source))
    if len(source) > MAX_LATEX_CHARACTERS:
        return as_code
    try:
        root = convert_to_element(source)
    except Exception:  # the converter's errors share no base class
        return as_code
    for element in root.iter():
        element.attrib = {name: value for name, value in element.attrib.items() if name in _LAYOUT}
        element.text = element.text and html.unescape(element.text)  # the converter leaves entities in the text
    root.set("displaystyle", "true")
    return Markup(tostring(root, encoding="unicode", short_empty_elements=False))
