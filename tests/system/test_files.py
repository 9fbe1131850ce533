"""Reading files as they are really saved, and writing them whole or not at all."""

import errno
from pathlib import Path

import pytest

from hfcheck import files
from hfcheck.errors import HfcheckError, LimitError

UNICODE = "-- Jakovčević\nFₙ² − φ ≥ −2\n"
WESTERN = "-- déjà vu\nF(n)² – 2·F(n) × 1 >= –1\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((UNICODE, name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        (WESTERN, "cp1252"),
        ("F(n)²·L(n)²–F(n)³×2 = 1\n", "cp1252"),
        ("-- Числа Фибоначчи и их свойства, проверка тождеств\nF(1) = 1\n", "cp1251"),
    ],
)
def test_every_way_of_saving_a_file_gives_the_same_text(tmp_path, text, encoding, newline):
    (tmp_path / "a.hf").write_bytes(text.replace("\n", newline).encode(encoding))
    assert files.read_text(tmp_path / "a.hf") == text


@pytest.mark.parametrize("encoding", ["gbk", "shift_jis"])
def test_a_guessed_code_page_keeps_backslashes(tmp_path, encoding):
    (tmp_path / "a.tex").write_bytes("% 数列\n\\[ F_n \\ge 0 \\]".encode(encoding))
    assert files.read_text(tmp_path / "a.tex").endswith("\n\\[ F_n \\ge 0 \\]")


def test_a_stray_byte_does_not_garble_the_rest(tmp_path):
    (tmp_path / "a.hf").write_bytes(b"-- caf\xe9\n" + UNICODE.encode())
    assert files.read_text(tmp_path / "a.hf") == "-- café\n" + UNICODE


@pytest.mark.parametrize(
    ("content", "words"), [(b"%PDF-1.4 \0 and more", "not a text file"), (b"\xff\xfeF\0(", "save it as UTF-8")]
)
def test_what_is_not_text_is_named(tmp_path, content, words):
    (tmp_path / "a.hf").write_bytes(content)
    with pytest.raises(HfcheckError, match=words):
        files.read_text(tmp_path / "a.hf")


def test_a_folder_or_a_missing_file_is_named(tmp_path):
    for path in (tmp_path, tmp_path / "missing.hf"):
        with pytest.raises(HfcheckError, match="cannot read"):
            files.read_text(path)


def test_a_huge_file_is_refused(tmp_path):
    with open(tmp_path / "a.hf", "wb") as stream:
        stream.truncate(10**8)
    with pytest.raises(LimitError, match="file size limit"):
        files.read_text(tmp_path / "a.hf")


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "No space left"), HfcheckError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_write_that_fails_half_way_leaves_the_old_file(tmp_path, monkeypatch, failure, raised):
    def half_write(path, text, **_):
        path.write_bytes(text[:2].encode())
        raise failure

    target = tmp_path / "new" / "report.md"
    files.write_text(target, "old φ")
    monkeypatch.setattr(Path, "write_text", half_write)
    with pytest.raises(raised):
        files.write_text(target, "replacement")
    assert [(path.name, path.read_bytes()) for path in target.parent.iterdir()] == [("report.md", "old φ".encode())]
