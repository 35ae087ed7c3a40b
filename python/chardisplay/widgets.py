"""Bars, sparklines, big digits and marquees, as plain text that mixes freely with other text.

A screen can show eight different characters that its ROM lacks, one for each CGRAM slot. Each function says how many
slots it needs at most. Widgets share the slots of the characters they have in common, and ``█`` is free on a ROM that
has it.
"""

import math
import operator
import re
import unicodedata
from collections import deque
from collections.abc import Iterable, Iterator
from typing import SupportsFloat, SupportsIndex

__all__ = ["bar", "big_digits", "marquee", "sparkline"]

_PART_CELLS = ("", "▎", "▍", "▌", "▊")
_DOTS_PER_CELL = len(_PART_CELLS)
_HEIGHTS = "▁▂▃▄▅▆▇█"

_BIG_CHARACTERS = "0123456789- .:+°"
# For each height, the rows of _BIG_CHARACTERS, with "|" between characters.
_BIG_FONTS = {
    2: (
        "█🮂█|🮂█ |⚌⚌█|🮂⚌█|█▂█|█⚌⚌|█⚌⚌|🮂🮂█|█⚌█|█⚌█|▂▂▂|   | |.|▂█▂|█🮂█",
        "█▂█|▂█▂|█▂▂|▂▂█|  █|▂▂█|█▂█|  █|█▂█|▂▂█|   |   |.|.| █ |🮂🮂🮂",
    ),
    3: (
        "▄▄▄|▄▄ |▄▄▄|▄▄▄|▄ ▄|▄▄▄|▄▄▄|▄▄▄|▄▄▄|▄▄▄|   |   | | |   |▄▄▄",
        "█ █| █ |▄▄█| ▄█|█▄█|█▄▄|█▄▄|  █|█▄█|█▄█|▄▄▄|   | |▀|▄█▄|█▄█",
        "█▄█|▄█▄|█▄▄|▄▄█|  █|▄▄█|█▄█|  █|█▄█|▄▄█|   |   |▄|▀| ▀ |   ",
    ),
    4: (
        "▄▄▄| ▄ |▄▄▄|▄▄▄|▄ ▄|▄▄▄|▄▄▄|▄▄▄|▄▄▄|▄▄▄|   |   | | |   |▄▄▄",
        "█ █|▀█ |  █|  █|█ █|█  |█  |  █|█ █|█ █|   |   | |▄| ▄ |█▄█",
        "█ █| █ |█▀▀| ▀█|▀▀█|▀▀█|█▀█|  █|█▀█|▀▀█|▀▀▀|   | |▄|▀█▀|   ",
        "█▄█|▄█▄|█▄▄|▄▄█|  █|▄▄█|█▄█|  █|█▄█|▄▄█|   |   |▄| |   |   ",
    ),
}

# Patterns stay strings until they are used, to keep importing cheap.
_COLOUR_CODE = "\x1b\\[[ -?]*[@-~]"
_EMOJI_MODIFIER = "\u200d[\u2190-\u2bff\U0001f300-\U0001faff]|[\U0001f3fb-\U0001f3ff]"
_FLAG = "[\U0001f1e6-\U0001f1ff]{1,2}"
_BREAK = "\r\n|[\t-\r\x85\u2028\u2029]"
_KATAKANA = "[\u30a1-\u30fa]"
_HALF_WIDTH_VOICING = {0x3099: 0xFF9E, 0x309A: 0xFF9F}
_INVISIBLE_CATEGORIES = ("Cc", "Cf", "Mn", "Mc", "Me")


def bar(fraction: SupportsFloat | None, width: SupportsIndex) -> str:
    """Return a bar of exactly `width` cells, filled from the left to the nearest dot. A cell is five dots wide.

    A `fraction` below 0 gives an empty bar, as do NaN, None and `pd.NA`, and one above 1 a full bar.
    Needs two slots: one for ``█`` and one for the tip. Any number of bars need at most five.

    >>> bar(0.65, 4)
    '██▌ '
    """
    cells = _integer("width", width, minimum=0)
    filled = _number("fraction", fraction)
    dots = 0 if math.isnan(filled) else _nearest_step(filled, cells * _DOTS_PER_CELL)
    full_cells, tip = divmod(dots, _DOTS_PER_CELL)
    return ("█" * full_cells + _PART_CELLS[tip]).ljust(cells)


def sparkline(
    values: Iterable[SupportsFloat | None],
    width: SupportsIndex,
    *,
    low: SupportsFloat | None = None,
    high: SupportsFloat | None = None,
    levels: SupportsIndex = 8,
) -> str:
    """Return a chart of the last `width` values, newest on the right, padded on the left to exactly `width` cells.

    `low` is drawn one dot high and `high` fills the cell. They default to the least and greatest finite value shown.
    Values beyond them, infinities included, are drawn at the nearer end. NaN, None and `pd.NA` leave a gap, and no
    values give a blank chart. Where `low` equals `high`, as for a constant series, that value is drawn at half height.

    Needs `levels` slots (2 to 8), one of them for ``█``. Lower it to leave slots for other characters.

    >>> sparkline([0, 1, 2, 7], 5)
    ' ▁▂▃█'
    """
    cells = _integer("width", width, minimum=0)
    steps = _integer("levels", levels, minimum=2, maximum=len(_HEIGHTS)) - 1
    try:
        series = iter(values)
    except TypeError:
        raise TypeError(f"values must be an iterable of numbers, not {type(values).__name__}; pass a list") from None
    shown = [_number("each value", value) for value in deque(series, maxlen=cells)]
    bottom, top = _scale(shown, _limit("low", low), _limit("high", high))
    heights = [_HEIGHTS[_nearest_step(step / steps, len(_HEIGHTS) - 1)] for step in range(steps + 1)]
    return "".join(
        " " if math.isnan(value) else heights[_nearest_step(_position(value, bottom, top), steps)] for value in shown
    ).rjust(cells)


def big_digits(text: str, *, rows: SupportsIndex = 2, width: SupportsIndex | None = None) -> list[str]:
    """Return `text` in figures 2, 3 or 4 rows high, as one string for each row, all of one length.

    Digits, ``+``, ``-``, ``°`` and space are three cells wide, so a padded number stays in place; ``.`` and ``:`` are
    one. One blank column separates characters, except beside the small ``.`` and ``:`` of the two-row size. Empty text
    gives empty rows. ``nan`` and ``inf``, as Python formats them, become ``---``; other characters raise `ValueError`.

    The rows are no longer than `width`: padding goes first, then decimals are rounded off, and at last it is ``#``s.

    Needs four slots with two rows, and three with more; one of them is for ``█``.

    >>> big_digits("42", rows=3)
    ['▄ ▄ ▄▄▄', '█▄█ ▄▄█', '  █ █▄▄']
    """
    height = _integer("rows", rows, minimum=min(_BIG_FONTS), maximum=max(_BIG_FONTS))
    figures = re.sub("(?i)[+-]?(nan|inf)", "---", _string(text))
    for character in figures:
        if character not in _BIG_CHARACTERS:
            raise ValueError(
                f"big_digits cannot draw {character!r}: it has only digits, space and + - . : °; "
                "add other text to the rows that it returns"
            )
    cells = math.inf if width is None else _integer("width", width, minimum=0)
    drawings = (_draw_big(form, height) for form in _shorter_forms(figures, cells))
    return next((lines for lines in drawings if len(lines[0]) <= cells), None) or ["#" * int(cells)] * height


def _shorter_forms(figures: str, most_decimals: float) -> Iterator[str]:
    """Yield `figures`, then the same value with less and less padding, and then with fewer and fewer decimals."""
    yield figures
    bare = figures.strip()
    padding = min(len(figures) - len(figures.lstrip()), int(most_decimals))
    yield from (" " * spaces + bare for spaces in range(padding, -1, -1))
    if number := re.fullmatch(r"([+-]?)(\d*\.(\d*))( *°?)", bare):
        from decimal import Context, Decimal

        sign, digits, decimals, unit = number.groups()
        # Each is rounded from the text itself: 1.449 by way of 1.45 could become 1.5.
        for count in reversed(range(min(len(decimals), int(most_decimals)))):
            yield f"{sign}{Decimal(digits).quantize(Decimal(f'1e-{count}'), context=Context(len(digits))):f}{unit}"


def _draw_big(figures: str, height: int) -> list[str]:
    spaced = "|".join(figures)
    if height == 2:
        spaced = re.sub(r"\|?([.:])\|?", r"\1", spaced)
    return [
        spaced.translate(dict(zip(map(ord, "|" + _BIG_CHARACTERS), [" ", *row.split("|")], strict=True)))
        for row in _BIG_FONTS[height]
    ]


def marquee(text: str, width: SupportsIndex, step: SupportsIndex, *, gap: SupportsIndex = 3) -> str:
    """Return exactly `width` cells of `text`, scrolled left by `step` cells and repeating after `gap` spaces.

    Text that fits, or is empty, stands still on the left. A negative `step` scrolls right. So that each character is
    one cell, the text is composed (NFC), tabs and line breaks become spaces, and characters that take no cell are
    dropped. Needs no slots beyond those of the text in view.

    >>> marquee("Pump ready", 6, 7)
    'ady   '
    """
    cells = _integer("width", width, minimum=0)
    offset = _integer("step", step)
    spaces = _integer("gap", gap, minimum=0)
    line = _one_character_per_cell(_string(text))
    if len(line) <= cells:
        return line.ljust(cells)
    loop = line + " " * spaces
    start = offset % len(loop)
    return (loop[start : start + cells] + loop[:cells])[:cells]


def _one_character_per_cell(text: str) -> str:
    if text.isascii() and text.isprintable():
        return text
    text = unicodedata.normalize("NFC", re.sub(f"{_COLOUR_CODE}|{_EMOJI_MODIFIER}", "", text))
    text = re.sub(_FLAG, "\N{WAVING WHITE FLAG}", re.sub(_BREAK, " ", text))
    # A display gives the mark of a voiced katakana a cell of its own.
    text = re.sub(_KATAKANA, lambda kana: unicodedata.normalize("NFD", kana[0]).translate(_HALF_WIDTH_VOICING), text)
    return "".join(character for character in text if unicodedata.category(character) not in _INVISIBLE_CATEGORIES)


def _scale(values: list[float], low: float | None, high: float | None) -> tuple[float, float]:
    if low is not None and high is not None and low > high:
        raise ValueError(f"low ({low}) is above high ({high}); swap them")
    # Counting the given limit among the values keeps the other limit from crossing it.
    known = [value for value in (*values, low, high) if value is not None and math.isfinite(value)] or [0.0]
    return (min(known) if low is None else low), (max(known) if high is None else high)


def _position(value: float, low: float, high: float) -> float:
    """Return where `value` lies from `low` (0) to `high` (1)."""
    if low == high:
        return 0.5 if value == low else float(value > high)
    if math.isinf(high - low):
        return _position(value / 2, low / 2, high / 2)
    return (value - low) / (high - low)


def _nearest_step(fraction: float, steps: int) -> int:
    # round() would send halves to the even step, which makes a steady rise look uneven.
    return int(min(max(fraction, 0.0), 1.0) * steps + 0.5)


def _limit(name: str, value: SupportsFloat | None) -> float | None:
    if value is None:
        return None
    limit = _number(name, value)
    if not math.isfinite(limit):
        raise ValueError(f"{name} must be finite, not {limit}; leave it out to scale to the values")
    return limit


def _number(name: str, value: SupportsFloat | None) -> float:
    # float() alone would also parse strings.
    if value is None or not hasattr(value, "__float__"):
        # Comparing pandas' missing value with anything gives that value again.
        if value is None or operator.ne(value, value) is value:
            return math.nan
        raise TypeError(f"{name} must be a number, not {type(value).__name__}; use None for a missing reading")
    try:
        return float(value)
    except OverflowError:  # An integer or fraction beyond the range of a float.
        return -math.inf if value < 0 else math.inf  # type: ignore[operator]


def _integer(name: str, value: SupportsIndex, *, minimum: int | None = None, maximum: int | None = None) -> int:
    try:
        integer = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}; convert it with int()") from None
    if minimum is not None and integer < minimum:
        raise ValueError(f"{name} is {integer}, which is too small; use {minimum} or more")
    if maximum is not None and integer > maximum:
        raise ValueError(f"{name} is {integer}, which is too large; use {maximum} or less")
    return integer


def _string(text: object) -> str:
    if not isinstance(text, str):
        raise TypeError(f"text must be a str, not {type(text).__name__}; format it first, as in f'{{value:.1f}}'")
    return text
