"""Terms and statements as LaTeX that an author could paste."""

import re
from collections.abc import Mapping

from hfcheck.language.names import GENERATIONS
from hfcheck.language.terms import (
    Add,
    And,
    Apply,
    Big,
    Call,
    Condition,
    Const,
    Div,
    Entry,
    If,
    Limit,
    Matrix,
    Mul,
    Neg,
    Node,
    Not,
    Num,
    Or,
    Pow,
    Relation,
    Statement,
    Tabulated,
    Term,
    Var,
)
from hfcheck.language.text import ATOM, LOOSE, POWER, PRODUCT, SIGNED, SUM, binding, show, visible_args

_SYMBOLS = {
    "phi": r"\varphi",
    "psi": r"\psi",
    "F": "F",
    "L": "L",
    "pell": "P",
    "pell_lucas": "Q",
    "jacobsthal": "J",
    "jacobsthal_lucas": "j",
    "tribonacci": "T",
    "perrin": r"\mathrm{Per}",
    "identity": "I",
    "hyper_A": "A",
    "hyper_P": "P",
    "hyper_J": "J",
    "hyper_Pinv": "P^{-1}",
}
_GREEK = re.compile(
    "alpha|beta|epsilon|zeta|eta|iota|kappa|mu|nu|rho|tau|chi"
    "|[Gg]amma|[Dd]elta|[Tt]heta|[Ll]ambda|[Xx]i|[Ss]igma|Phi|Psi|[Oo]mega"
)
_FENCES = {
    "floor": (r"\left\lfloor ", r"\right\rfloor"),
    "ceil": (r"\left\lceil ", r"\right\rceil"),
    "abs": (r"\left|", r"\right|"),
    "sqrt": (r"\sqrt{", "}"),
}
_OPS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne"}
_CONGRUENCES = {"=": r"\equiv", "!=": r"\not\equiv"}


def latex(node: Node, symbols: Mapping[str, str] | None = None) -> str:
    """`symbols` gives a document's own LaTeX for names, such as {"F": "f", "phi": "\\alpha"}."""
    printer = _Printer({**_SYMBOLS, **(symbols or {})})
    if isinstance(node, Term):
        return printer.term(node)
    if isinstance(node, Condition):
        return printer.condition(node)
    assert isinstance(node, Statement)
    domain = [rf"{printer.name(name)} \in \mathbb{{Z}}" for name in sorted(node.integers)]
    domain += map(printer.condition, node.conditions)
    return printer.condition(node.relation) + (r" \quad (" + r",\ ".join(domain) + ")" if domain else "")


def _bracket(text: str) -> str:
    tall = any(command in text for command in (r"\frac", r"\sum", r"\prod", r"\binom", r"\begin"))
    return rf"\left({text}\right)" if tall else f"({text})"


def _ends_in_big(term: Term) -> bool:
    return isinstance(term, Big | Limit) or (isinstance(term, Mul) and _ends_in_big(term.factors[-1]))


class _Printer:
    def __init__(self, symbols: Mapping[str, str]) -> None:
        self.symbols = symbols

    def name(self, name: str) -> str:
        if name in self.symbols:
            return self.symbols[name]
        if _GREEK.fullmatch(name):
            return "\\" + name
        if numbered := re.fullmatch(r"([^\W\d_])_?([0-9]+)", name):
            return f"{numbered[1]}_{{{numbered[2]}}}"
        return name if len(name.rstrip("'")) == 1 else r"\mathrm{" + name.replace("_", r"\_") + "}"

    def term(self, term: Term, place: int = LOOSE) -> str:
        text = self.bare(term)
        enclosed = isinstance(term, Div) and place < ATOM
        opens_right = _ends_in_big(term) and place >= POWER
        return text if (binding(term) >= place or enclosed) and not opens_right else _bracket(text)

    def bare(self, term: Term) -> str:
        match term:
            case Num():
                return show(term)
            case Var(name) | Const(name):
                return self.name(name)
            case Neg(operand):
                return "-" + self.term(operand, PRODUCT)
            case Add((first, *rest)):
                return self.term(first, SIGNED) + "".join(
                    " - " + self.term(part.operand, PRODUCT)
                    if isinstance(part, Neg)
                    else " + " + self.term(part, PRODUCT)
                    for part in rest
                )
            case Mul(factors):
                return self.product(factors)
            case Div(numerator, denominator):
                return rf"\frac{{{self.term(numerator)}}}{{{self.term(denominator)}}}"
            case Pow(base, exponent):
                text = self.term(base, ATOM)
                raised = isinstance(base, Call) and base.name in (*GENERATIONS, "transpose", "factorial")
                raised |= isinstance(base, Apply) and "^" in self.name(base.definition.name)
                return f"{_bracket(text) if raised else text}^{{{self.term(exponent)}}}"
            case Call(name, args):
                return self.call(name, args)
            case Apply(definition):
                name, indices = self.name(definition.name), ",".join(map(self.term, visible_args(term)))
                return f"{f'{{{name}}}' if '_' in name else name}_{{{indices}}}" if indices else name
            case Big(op, body, var, low, high):
                return rf"\{op}_{{{self.name(var)}={self.term(low)}}}^{{{self.term(high)}}} {self.term(body, PRODUCT)}"
            case Limit(body, var):
                return rf"\lim_{{{self.name(var)} \to \infty}} {self.term(body, PRODUCT)}"
            case If():
                return self.cases(term)
            case Matrix(rows):
                body_text = r" \\ ".join(" & ".join(map(self.term, row)) for row in rows)
                return rf"\begin{{bmatrix}} {body_text} \end{{bmatrix}}"
            case Tabulated(entry, row, column, height, width):
                ranges = rf"{self.name(row)} \le {self.term(height)},\ {self.name(column)} \le {self.term(width)}"
                return rf"\left[{self.term(entry)}\right]_{{{ranges}}}"
            case Entry(matrix, row, column):
                return f"{_bracket(self.term(matrix))}_{{{self.term(row)},{self.term(column)}}}"
        raise TypeError(term)

    def product(self, factors: tuple[Term, ...]) -> str:
        text = ""
        for position, factor in enumerate(factors, 1):
            last_big = position == len(factors) and isinstance(factor, Big)
            piece = self.term(factor, PRODUCT if last_big else POWER)
            reads_as_number = piece[0].isdigit() or piece.startswith(r"\frac")
            text += (r" \cdot " if reads_as_number else " ") + piece if text else piece
        return text

    def call(self, name: str, args: tuple[Term, ...]) -> str:
        parts = list(map(self.term, args))
        if name in GENERATIONS:
            return f"{self.name(GENERATIONS[name])}_{{{parts[0]}}}^{{({parts[1]})}}"
        if name in _SYMBOLS:
            return f"{self.name(name)}_{{{parts[0]}}}"
        if name in _FENCES:
            return parts[0].join(_FENCES[name])
        match name:
            case "binomial":
                return rf"\binom{{{parts[0]}}}{{{parts[1]}}}"
            case "factorial":
                return self.term(args[0], ATOM) + "!"
            case "transpose":
                return self.term(args[0], ATOM) + r"^{\top}"
            case "mod":
                return _bracket(rf"{self.term(args[0], PRODUCT)} \bmod {self.term(args[1], POWER)}")
        operator = f"\\{name}" if name in ("min", "max", "gcd", "det") else self.name(name)
        return operator + (parts[0] if isinstance(args[0], Matrix) and name == "det" else _bracket(", ".join(parts)))

    def cases(self, term: Term) -> str:
        rows = []
        while isinstance(term, If):
            rows.append(f"{self.term(term.then)} & {self.condition(term.condition)}")
            term = term.otherwise
        rows.append(rf"{self.term(term)} & \text{{otherwise}}")
        return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"

    def condition(self, condition: Condition, nested: bool = False) -> str:
        match condition:
            case Relation(sides, ops, modulus):
                spelling = _OPS if modulus is None else _CONGRUENCES
                text = self.term(sides[0], SUM)
                for op, side in zip(ops, sides[1:], strict=True):
                    text += f" {spelling.get(op, op)} {self.term(side, SUM)}"
                return text if modulus is None else rf"{text} \pmod{{{self.term(modulus)}}}"
            case Not(operand):
                return r"\neg " + _bracket(self.condition(operand))
            case And(parts) | Or(parts):
                word = r" \text{ and } " if isinstance(condition, And) else r" \text{ or } "
                text = word.join(self.condition(part, True) for part in parts)
                return _bracket(text) if nested else text
        raise TypeError(condition)
