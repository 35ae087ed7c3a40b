"""Text for the command line, in whichever encoding a shell or an editor gave it."""

import codecs
import os
import sys
import warnings

# Far more than any screen holds, and an end for input that has none.
MOST_BYTES = 1 << 20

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


def _decode(raw: bytes, encoding: str) -> str:
    try:
        "".encode(encoding)
        decoder = codecs.getincrementaldecoder(encoding)()
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}; name one such as utf-8 or cp1252") from None
    return decoder.decode(raw, final=len(raw) < MOST_BYTES).removeprefix("\ufeff")


def decode(raw: bytes, encoding: str | None = None) -> str:
    """Decode with `encoding`, else as the bytes themselves suggest."""
    stated = encoding or _marked_encoding(raw)
    try:
        return _decode(raw, stated or "utf-8")
    except UnicodeDecodeError as error:
        if stated:
            raise ValueError(f"byte {error.start} of the input is not {stated}; name its --encoding") from None
    warnings.warn("the input is not UTF-8, so it is read as Windows-1252; --encoding names another", stacklevel=2)
    return raw.decode("cp1252", errors="replace")


def from_standard_input(encoding: str | None) -> str:
    if sys.stdin is None or sys.stdin.isatty():
        raise ValueError("there is no text to show; give a line for each row, or pipe some in")
    return decode(sys.stdin.buffer.read(MOST_BYTES), encoding)


def from_argument(argument: str) -> str:
    """Recover the bytes that the locale could not decode, which Python keeps as surrogates."""
    escaped = os.name == "posix" and any("\udc80" <= character <= "\udcff" for character in argument)
    return decode(os.fsencode(argument)) if escaped else argument
