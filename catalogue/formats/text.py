"""From bytes to lines, however an editor or spreadsheet saved them."""

import codecs
import io
import unicodedata
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from catalogue import limits
from catalogue.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Byte-order marks (`cat` leaves them mid-file), zero-width spaces, and DOS's end of file.
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))
_COMMENT_STARTS = ("#", "//", "%")


class Line(NamedTuple):
    number: int
    text: str


def content_lines(stream: BinaryIO) -> Iterator[Line]:
    """The lines that are neither blank nor comments."""
    buffered = io.BufferedReader(stream)  # type: ignore[type-var]
    # A byte that does not decode is harmless in a comment. In a graph, `require_plain` finds it.
    text = io.TextIOWrapper(buffered, _encoding(buffered.peek(4)[:4]), errors="replace")
    number = size = 0
    try:
        while line := text.readline(limits.FILE_BYTES + 1):
            number += 1
            size += len(line)
            limits.enforce(size, limits.FILE_BYTES, "the input has at least", "bytes")
            line = normalised(line)
            if line.strip(",; \t") and not line.lstrip('"').startswith(_COMMENT_STARTS):
                yield Line(number, line)
    finally:
        # The stream is the caller's to close.
        if not stream.closed:
            text.detach().detach()


def normalised(text: str) -> str:
    """Text in which what looks the same is the same. Tabs stay: they delimit cells."""
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip(" \r\n")


def require_plain(text: str) -> None:
    if "\ufffd" in text or "\0" in text:
        raise InputError("this is not UTF-8 or UTF-16 text: save the file as UTF-8")
    if curly := next((quote for quote in "“”„‘’" if quote in text), None):
        raise InputError(f'{curly} is a typographic quote: replace it with a plain "')


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return "utf-8"
