"""Bytes in any ordinary encoding, to UTF-8 with plain line ends."""

import codecs
import io
import re
from typing import BinaryIO

import numpy as np

from ...errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1254", "cp1253", "cp850", "mac_roman", "gb18030", "cp932")
# What wind files hold beyond ASCII. The code page that shows most of it is taken.
_TELLTALES = re.compile(
    r"°|m[²³]|ción|ção|ssão|érature|idité|idità|ocità|é[dt]|höhe|öjd|øjde|prędk|ciśn|wysok|směr|hız|yön|"
    r"скорост|направл|темпер|дата|время|ταχ[υύ]τ|θερμο|风速|风向|时间|風速|風向"
)
_NO_CONTROLS = bytes([*range(0x09, 0x0E), 0x1A, 0x1B, *range(0x20, 0x100)])
_LONE_RETURN = re.compile(rb"\r(?!\r?\n)")
_SAMPLE_BYTES = 65_536
_BLOCK_BYTES = 100_000


def is_binary(data: bytes) -> bool:
    """Whether the start of a file is something other than text."""
    start = data[:2048].rstrip(b"\0")
    controls = start.replace(b"\0" * 8, b"").translate(None, _NO_CONTROLS)
    return len(controls) > 0.03 * len(start) and _wide_encoding(data) is None


def to_utf8(data: bytes, name: str, encoding: str | None = None) -> tuple[bytes, str | None]:
    """The text as UTF-8 with \\n line ends and no mark, and the legacy code page if one had to be guessed."""
    guessed = None
    marked = data.startswith(codecs.BOM_UTF8)
    if marked:
        data = _plain_line_ends(data, len(codecs.BOM_UTF8))
    plain = data.isascii()
    encoding = _wide_encoding(data) or ((None if plain else "utf-8") if marked else encoding)
    if encoding is None and not plain and not _is_utf8(data):
        encoding = guessed = _code_page(data)
    try:
        if encoding or not plain:
            data = _plain(data.decode(encoding or "utf-8", "replace").encode())
    except (LookupError, UnicodeError) as error:
        raise InputError(f"{name}: cannot be decoded as {encoding}.\nCorrect or remove the key encoding.") from error
    return _plain_line_ends(data).rstrip(b"\0\x1a"), guessed


def read_plain(file: BinaryIO) -> bytes | None:
    """ASCII with Windows' line ends, as most loggers write, made plain as it is read so that it is never held twice.

    None for any other file.
    """
    start = file.read(_SAMPLE_BYTES)
    if b"\r\n" not in start or start.translate(None, _NO_CONTROLS):
        return None
    file.seek(len(codecs.BOM_UTF8) * start.startswith(codecs.BOM_UTF8))
    return _without_returns(file, only_ascii=True)


def _plain_line_ends(data: bytes, start: int = 0) -> bytes:
    """From `start` on."""
    if b"\r" not in data:
        return data[start:]
    (file := io.BytesIO(data)).seek(start)
    return _without_returns(file) or _odd_line_ends(data[start:])


def _without_returns(file: BinaryIO, only_ascii: bool = False) -> bytes | None:
    """By blocks, so that a long file is copied only once. None if a return stands anywhere but before a line feed."""
    plain = io.BytesIO()
    while block := file.read(_BLOCK_BYTES):
        block += file.read(block.endswith(b"\r"))  # a line end may straddle two blocks
        codes = np.frombuffer(block, np.uint8)
        odd = block.endswith(b"\r") or ((codes[:-1] == ord("\r")) & (codes[1:] != ord("\n"))).any()
        if odd or (only_ascii and not block.isascii()):
            return None
        plain.write(block.replace(b"\r", b""))
    return plain.getvalue()


def _odd_line_ends(data: bytes) -> bytes:
    if not _LONE_RETURN.search(data):  # Windows' line ends, converted twice over
        return data.replace(b"\r", b"")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _plain(data: bytes) -> bytes:
    """Without byte-order marks (joined files hold several), and with typographic blanks and minus signs in ASCII."""
    for fancy, plain in (("\ufeff", b""), ("\u200b", b""), ("\xa0", b" "), ("\u202f", b" "), ("\u2212", b"-")):
        data = data.replace(fancy.encode(), plain) if fancy.encode()[:1] in data else data
    return data


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.35 * len(start) > 0 and min(even, odd) < 0.02 * len(start):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(data: bytes) -> bool:
    """True too for UTF-8 with a few damaged bytes."""
    text = _sample(data).decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    return len(re.findall(r"[^\x00-\x7f\ufffd]", text)) >= damaged


def _code_page(data: bytes) -> str:
    sample = _sample(data)
    return max(_CODE_PAGES, key=lambda page: len(_TELLTALES.findall(sample.decode(page, "replace").lower())))


def _sample(data: bytes) -> bytes:
    return data if len(data) <= 2 * _SAMPLE_BYTES else data[:_SAMPLE_BYTES] + b"\n" + data[-_SAMPLE_BYTES:]
