"""The text that the widgets return."""

import doctest
import random
from collections.abc import Callable
from fractions import Fraction
from math import inf, nan
from typing import Any

import pandas as pd
import pytest

from chardisplay import widgets
from chardisplay.widgets import bar, big_digits, marquee, sparkline

LIT_COLUMNS = {" ": 0, "▎": 1, "▍": 2, "▌": 3, "▊": 4, "█": 5}


def test_docstring_examples() -> None:
    assert doctest.testmod(widgets) == (0, 4)


@pytest.mark.parametrize("width", [1, 7, 20])
def test_bar_reaches_every_dot(width: int) -> None:
    for dots in range(5 * width + 1):
        lit = [LIT_COLUMNS[cell] for cell in bar(dots / (5 * width), width)]
        assert (len(lit), sum(lit)) == (width, dots)
        assert lit == sorted(lit, reverse=True)


@pytest.mark.parametrize(
    ("fraction", "expected"),
    [(nan, "  "), (-1, "  "), (-inf, "  "), (1.5, "██"), (inf, "██"), (Fraction(1, 2), "█ "), (0.04, "  ")],
)
def test_bar_takes_any_number(fraction: float, expected: str) -> None:
    assert bar(fraction, 2) == expected


def test_integers_beyond_a_float_are_out_of_range() -> None:
    assert (bar(10**400, 1), bar(-(10**400), 1)) == ("█", " ")


def test_zero_width_is_empty() -> None:
    assert bar(0.5, 0) == sparkline([1, 2], 0) == marquee("text", 0, 1) == ""


@pytest.mark.parametrize(
    ("values", "options", "expected"),
    [
        ([], {}, "    "),
        ([1000, 0, 1, 2, 7], {}, "▁▂▃█"),
        ([3, 3], {}, "  ▅▅"),
        ([nan, nan], {}, "    "),
        ([0, nan, 7], {}, " ▁ █"),
        ([-inf, 0, 7, inf], {}, "▁▁██"),
        ([-inf, inf], {}, "  ▁█"),
        ([-1e308, 0, 1e308], {}, " ▁▅█"),
        ([0, 5e-324], {}, "  ▁█"),
        ([-5, 1, 6, 99], {"low": 0, "high": 7}, "▁▂▇█"),
        ([1, 2], {"low": 5}, "  ▁▁"),
        ([1, 2], {"high": 0}, "  ██"),
        ([0, 1, 2, 3], {"levels": 2}, "▁▁██"),
    ],
)
def test_sparkline(values: list[float], options: dict[str, Any], expected: str) -> None:
    assert sparkline(iter(values), 4, **options) == expected


@pytest.mark.parametrize("levels", range(2, 9))
def test_sparkline_keeps_order_within_its_levels(levels: int) -> None:
    generator = random.Random(levels)
    chart = sparkline(sorted(generator.random() for _ in range(200)), 200, levels=levels)
    assert list(chart) == sorted(chart)
    assert (chart[0], chart[-1], len(set(chart))) == ("▁", "█", levels)


def test_numpy_values_are_numbers() -> None:
    numpy = pytest.importorskip("numpy")
    assert sparkline(numpy.arange(8, dtype=numpy.uint8), numpy.int64(8)) == "▁▂▃▄▅▆▇█"
    assert bar(numpy.float32(0.5), 2) == "█ "


@pytest.mark.parametrize(("rows", "slots"), [(2, 4), (3, 3), (4, 3)])
def test_big_characters_differ_and_need_few_slots(rows: int, slots: int) -> None:
    characters = "0123456789 -.:+°"
    assert len({tuple(big_digits(character, rows=rows)) for character in characters}) == len(characters)
    lines = big_digits(characters, rows=rows)
    assert len(lines) == rows
    assert len({len(line) for line in lines}) == 1
    assert len({cell for line in lines for cell in line if not cell.isascii()}) == slots


def test_a_two_row_clock_fits_sixteen_columns() -> None:
    assert big_digits("10:47") == [
        "🮂█  █🮂█.█▂█ 🮂🮂█",
        "▂█▂ █▂█.  █   █",
    ]


def test_four_row_digits() -> None:
    assert big_digits("-2.5", rows=4) == [
        "    ▄▄▄   ▄▄▄",
        "      █   █  ",
        "▀▀▀ █▀▀   ▀▀█",
        "    █▄▄ ▄ ▄▄█",
    ]


def test_big_digits_without_a_number() -> None:
    assert big_digits("", rows=3) == ["", "", ""]
    for value in (nan, inf, -inf):
        assert big_digits(f"{value:.1f}") == ["▂▂▂ ▂▂▂ ▂▂▂", "           "]


@pytest.mark.parametrize("missing", [None, pd.NA])
def test_a_missing_value_is_as_nan(missing: None) -> None:
    assert (bar(missing, 2), sparkline([0, missing, 7], 3)) == ("  ", "▁ █")
    assert sparkline(pd.Series([0, missing, 7], dtype="Int64"), 3) == "▁ █"


@pytest.mark.parametrize(
    ("text", "width", "fitted"),
    [
        ("1013.25", 23, "1013.25"),
        ("1013.25", 20, "1013.2"),
        ("1013.75", 16, "1014"),
        ("1.449", 7, "1.4"),
        ("99.96", 14, "100"),
        ("+21.57°", 20, "+21.6°"),
        ("-0.00000001234", 40, "-0.00000001"),
        ("   1.25", 15, " 1.25"),
        ("  1.26 ", 7, "1.3"),
    ],
)
def test_big_digits_fit_by_rounding(text: str, width: int, fitted: str) -> None:
    assert big_digits(text, width=width) == big_digits(fitted)


@pytest.mark.parametrize("text", ["12345", "999.9", "12:34:56", "1.2.3.4.5"])
def test_big_digits_are_never_cut(text: str) -> None:
    assert big_digits(text, rows=3, width=14) == ["#" * 14] * 3


def test_a_big_plus_and_degree() -> None:
    assert big_digits("+1°", rows=3) == [
        "    ▄▄  ▄▄▄",
        "▄█▄  █  █▄█",
        " ▀  ▄█▄    ",
    ]


def test_marquee_loops_in_both_directions() -> None:
    frames = ["abc", "bcd", "cd ", "d a", " ab"]
    assert [marquee("abcd", 3, step, gap=1) for step in range(-5, 10)] == frames * 3
    assert marquee("abcd", 3, 3, gap=0) == "dab"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "    "),
        ("ab", "ab  "),
        ("cafe\u0301", "café"),
        ("a\r\nb\t", "a b "),
        ("\x1b[31mx\u0304\u200b\0", "x   "),
        ("👩🏽\u200d🔬🇩🇪", "👩🏳  "),
        ("ガス", "カ\uff9eス "),
    ],
)
def test_marquee_counts_cells_and_holds_short_text_still(text: str, expected: str) -> None:
    assert marquee(text, 4, 1) == expected


@pytest.mark.parametrize(
    ("function", "arguments", "options", "error", "message"),
    [
        (bar, (0.5, -1), {}, ValueError, "width is -1.*0 or more"),
        (bar, (0.5, 2.0), {}, TypeError, "width must be an integer, not float"),
        (bar, ("0.5", 2), {}, TypeError, "fraction must be a number, not str"),
        (sparkline, (3, 2), {}, TypeError, "iterable of numbers"),
        (sparkline, (["1"], 2), {}, TypeError, "use None"),
        (sparkline, ([], 2), {"levels": 9}, ValueError, "8 or less"),
        (sparkline, ([], 2), {"levels": 1}, ValueError, "2 or more"),
        (sparkline, ([], 2), {"low": 2, "high": 1}, ValueError, "swap them"),
        (sparkline, ([], 2), {"high": nan}, ValueError, "high must be finite"),
        (big_digits, ("1°C",), {}, ValueError, "cannot draw 'C'"),
        (big_digits, ("1",), {"width": -1}, ValueError, "width is -1"),
        (big_digits, ("1|2",), {}, ValueError, "cannot draw"),
        (big_digits, (12,), {}, TypeError, "format it first"),
        (big_digits, ("1",), {"rows": 5}, ValueError, "4 or less"),
        (marquee, ("a", 2, 0.5), {}, TypeError, "step must be an integer"),
        (marquee, ("a", 2, 0), {"gap": -1}, ValueError, "gap is -1"),
    ],
)
def test_bad_arguments_name_the_cause(
    function: Callable[..., object],
    arguments: tuple[object, ...],
    options: dict[str, object],
    error: type[Exception],
    message: str,
) -> None:
    with pytest.raises(error, match=message):
        function(*arguments, **options)
