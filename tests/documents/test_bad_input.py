"""Encodings, limits, other files, and damaged documents."""

import codecs
import random
import re
from contextlib import suppress
from pathlib import Path

import pytest

from hfcheck.documents import macros
from hfcheck.documents.formulas import Document
from hfcheck.documents.statements import read_statement
from hfcheck.errors import HfcheckError, LimitError
from hfcheck.language.claims import read_claims
from hfcheck.language.text import show_with_definitions

TEXT = "Les nombres de Fibonacci vérifient\n% é\n\\[ F_4 = 3 \\]\n\net $F_5 = 6$.\n"


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + TEXT.encode(),
        TEXT.encode("utf-16"),
        TEXT.encode("latin-1"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
    ],
    ids=["bom", "utf-16", "latin-1", "crlf", "cr"],
)
def test_encodings_make_no_difference(tmp_path, data):
    (tmp_path / "a.tex").write_bytes(data)
    found = Document.open(str(tmp_path / "a.tex")).formulas()
    assert [(formula.line, formula.source) for formula in found] == [(3, "F_4 = 3"), (5, "F_5 = 6")]


def test_pasted_unicode(read):
    assert read("$F_{n+1}×F_{n−1} − F_n² = (−1)^n$ for $n ≥ 1$, $φ² = φ + 1$, Fibonacci").confirmed == [
        "F(n+1)*F(n-1) - F(n)^2 = (-1)^n for n >= 1",
        "phi^2 = phi + 1",
    ]


def test_input_stays_inside_the_folder(tmp_path):
    (tmp_path / "paper").mkdir()
    (tmp_path / "outside.tex").write_text("$F_9 = 34$")
    (tmp_path / "paper/link.tex").symlink_to(tmp_path / "outside.tex")
    (tmp_path / "paper/part.tex").write_text("\n$F_3 = 2$ \\input{main}")
    names = ["part", "../outside", "link", str(tmp_path / "outside"), "missing"]
    (tmp_path / "paper/main.tex").write_text("".join(f"\\input{{{name}}}" for name in names))
    document = Document.open(str(tmp_path / "paper/main.tex"))
    assert [(Path(formula.file).name, formula.line) for formula in document.formulas()] == [("part.tex", 2)]
    assert [warning.rpartition(": ")[2] for warning in document.warnings] == [
        "it inputs itself",
        *["it is outside the document's folder"] * 3,
        "there is no such file",
    ]


def test_a_chapter_takes_the_macros_of_its_root(read, tmp_path):
    (tmp_path / "book.tex").write_text(r"\def\f{F} \begin{document} $F_2 = 1$ \input{one}")
    assert read("% !TeX root = book.tex\n$\\f_3 = 2$", tmp_path / "one.tex").confirmed == ["F(3) = 2"]


def test_a_runaway_macro_costs_one_formula():
    document = Document(r"\def\a{\a\a} $\a = 1$ $F_3 = 2$", "a.tex")
    assert [formula.reason for formula in document.formulas()] == ["unknown macro `\\a`", None]
    assert "macro expansion limit" in document.warnings[0]


def test_limits_are_named(monkeypatch):
    monkeypatch.setattr(macros, "MAX_EXPANSION", 1000)
    with pytest.raises(LimitError, match="expansion limit of 1,000 tokens"):
        Document(r"\def\a{1+1+1+1+1+1+1+1+1}" + r"\a" * 200, "a.tex")
    with pytest.raises(LimitError, match="document size limit"):
        Document("a" * (macros.MAX_CHARACTERS + 1), "a.tex")


@pytest.mark.parametrize(
    "formula", ["{" * 9000 + "1" + "}" * 9000, "(" * 900 + "1" + ")" * 900, "2^" * 9000 + "2", "x^" + r"\frac" * 9000]
)
def test_deep_nesting_is_skipped(read, formula):
    (reason,) = read(f"${formula} = 1$").reasons
    assert "nesting limit" in reason


def test_damaged_documents_raise_only_our_errors(read):
    """And whatever is read from them is a statement that reads back."""
    source = Path(__file__).with_name("fixtures").joinpath("note.tex").read_text().replace("\\fib", "F_")
    tokens = re.findall(r"\\[A-Za-z]+|\\.|.", source, re.DOTALL)
    extras = ["\\dots", "\\infty", "\\sum", "\\def", "#", "²", "٣", "|", "\\pmod", "\\frac", "\\end", "\\over", "`"]
    generator, statements = random.Random(0), 0
    for _ in range(400):
        start = generator.randrange(len(tokens))
        damaged = tokens[start : start + 150]
        for _ in range(generator.choice((1, 3, 10))):
            place = generator.randrange(len(damaged) + 1)
            damaged[place : place + generator.randrange(2)] = generator.choices(tokens + extras * 20, k=1)
        text = "".join(damaged)
        with suppress(HfcheckError):
            read_statement(text.replace("\n", " ") + "\\,", {})
        for finding in read(text, generator.choice(("a.tex", "a.md"))):
            if finding.verdict != "skipped":
                statements += 1
                assert [claim.error for claim in read_claims(show_with_definitions(finding.parsed))] == [None]
    assert statements > 50
