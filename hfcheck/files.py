"""The one place where users' files are decoded, and where results are written."""

import codecs
import os
import re
from pathlib import Path
from typing import BinaryIO

from hfcheck.errors import HfcheckError, LimitError
from hfcheck.limits import MAX_FILE_BYTES

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY = re.compile("[\udc80-\udcff]")
_WESTERN_SYMBOLS = "¹²³·×÷±½–—‘’“”…\u00a0".encode("cp1252")


def read_text(path: str | Path) -> str:
    """The text of a file in any common encoding, with plain newlines."""
    try:
        with open(path, "rb") as stream:
            return read_stream(stream, str(path))
    except OSError as error:
        raise HfcheckError(f"cannot read {path}: {error.strerror}") from None


def read_stream(stream: BinaryIO, name: str) -> str:
    data = stream.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise LimitError(f"{name} is over the file size limit of {MAX_FILE_BYTES:,} bytes")
    try:
        text = _decode(data)
    except UnicodeDecodeError as error:
        raise HfcheckError(f"{name}: byte {error.start} is not valid {error.encoding}; save it as UTF-8") from None
    if "\0" in text:
        raise HfcheckError(f"{name} is not a text file: it holds NUL bytes")
    return re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "")).rstrip("\x1a")


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if data.count(0) > len(data) // 4:
        return data.decode("utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return _decode_legacy(data)


def _decode_legacy(data: bytes) -> str:
    """UTF-8 with a few stray bytes, a script that runs of high bytes show, or else Western Windows text."""
    mixed = data.decode("utf-8", errors="surrogateescape")
    strays = len(_STRAY.findall(mixed))
    if len(mixed) - len(mixed.encode("ascii", errors="ignore")) >= 2 * strays:
        return _STRAY.sub(lambda stray: bytes([ord(stray.group()) & 0xFF]).decode("cp1252", errors="replace"), mixed)
    runs = re.findall(rb"[\x80-\xff]+", data)
    if 2 * sum(len(run) for run in runs if len(run) > 1 and run.strip(_WESTERN_SYMBOLS)) > sum(map(len, runs)):
        from charset_normalizer import from_bytes

        for match in from_bytes(data):
            if rb"\~$".decode(match.encoding, errors="replace") == r"\~$":  # some code pages have a yen sign for \
                return str(match)
    return data.decode("cp1252", errors="replace")


def write_text(path: str | Path, text: str) -> None:
    """Write a whole file or leave the old one as it was."""
    target = Path(path)
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_text(text, encoding="utf-8", errors="replace", newline="\n")
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise HfcheckError(f"cannot write {target}: {error.strerror}") from None
