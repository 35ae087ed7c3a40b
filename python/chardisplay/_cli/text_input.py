"""Text for the command line, in whichever encoding a shell or an editor gave it."""

import codecs
import os
import re
import sys
import warnings
from collections.abc import Iterator
from itertools import chain
from typing import Any

# Far more than any screen holds, and an end for input that has none.
MOST_BYTES = 1 << 20
_CHUNK_BYTES = 1 << 16
_UNFINISHED_ESCAPE = r"\x1b(\[[ -?]{0,64}|\][^\x00-\x1f]{0,512}|\()?\Z"

# UTF-32's mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def _marked_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of each ASCII character.
    even_zeros, odd_zeros = raw[0::2].count(0), raw[1::2].count(0)
    if len(raw) % 2 == 0 and abs(even_zeros - odd_zeros) * 8 > len(raw):
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return None


def _decoder(encoding: str, errors: str = "strict") -> codecs.IncrementalDecoder:
    try:
        "".encode(encoding)
        return codecs.getincrementaldecoder(encoding)(errors)
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}; name one such as utf-8 or cp1252") from None


def _windows_decoder() -> codecs.IncrementalDecoder:
    warnings.warn("the input is not UTF-8, so it is read as Windows-1252; --encoding names another", stacklevel=1)
    return _decoder("cp1252", "replace")


def decode(raw: bytes, encoding: str | None = None, *, is_whole: bool = True) -> str:
    """Decode with `encoding`, else as the bytes themselves suggest."""
    stated = encoding or _marked_encoding(raw)
    try:
        return _decoder(stated or "utf-8").decode(raw, final=is_whole).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        if stated:
            raise ValueError(f"byte {error.start} of the input is not {stated}; name its --encoding") from None
    return _windows_decoder().decode(raw)


def _chunks() -> Iterator[bytes]:
    """Yield standard input as soon as there is some. The first has enough to tell a byte order mark."""
    stream: Any = sys.stdin.buffer
    start = b""
    while any(mark.startswith(start) for mark, _ in _MARKS) and (more := stream.read1(_CHUNK_BYTES)):
        start += more
    yield start
    yield from iter(lambda: stream.read1(_CHUNK_BYTES), b"")


def so_far(encoding: str | None) -> Iterator[str]:
    """Yield the complete lines of standard input each time that there are more, and at its end all of it."""
    if sys.stdin is None or sys.stdin.isatty():
        raise ValueError("there is no text to show; give a line for each row, or pipe some in")
    raw = b""
    for chunk in _chunks():
        raw += chunk
        if len(raw) >= MOST_BYTES:
            break
        if b"\n" in chunk:
            yield "".join(decode(raw, encoding, is_whole=False).rpartition("\n")[:2])
    yield decode(raw, encoding, is_whole=len(raw) < MOST_BYTES)


def as_it_comes(encoding: str | None) -> Iterator[str]:
    """Return standard input in pieces that split no character and no escape sequence. Bad bytes do not end it."""
    if sys.stdin is None:
        raise ValueError("there is no standard input to follow; pipe some text in")
    _decoder(encoding or "utf-8")
    return _pieces(encoding)


def _pieces(encoding: str | None) -> Iterator[str]:
    chunks = _chunks()
    start, held = next(chunks), ""
    stated = encoding or _marked_encoding(start)
    decoder = _decoder(stated, "replace") if stated else _decoder("utf-8")
    for chunk in chain([start], chunks):
        unfinished = decoder.getstate()[0]
        try:
            text = held + decoder.decode(chunk)
        except UnicodeDecodeError:
            # Only this piece: one stray byte in a log must not garble all that follows.
            text = held + _windows_decoder().decode(unfinished + chunk)
            decoder.reset()
        escape = re.search(_UNFINISHED_ESCAPE, text)
        held = escape[0] if escape else ""
        yield text.removesuffix(held)


def from_argument(argument: str) -> str:
    """Recover the bytes that the locale could not decode, which Python keeps as surrogates."""
    escaped = os.name == "posix" and any("\udc80" <= character <= "\udcff" for character in argument)
    return decode(os.fsencode(argument)) if escaped else argument
