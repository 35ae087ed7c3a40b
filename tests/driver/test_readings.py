"""Mappings, and text that does not fit: no number may read as another."""

import random
import re
import struct
import warnings
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from math import inf, isfinite, nan
from types import MappingProxyType

import numpy as np
import pandas as pd
import pint
import pytest

from chardisplay import ClipWarning, Display, GlyphWarning, widgets
from support import SPLC780D

pytestmark = pytest.mark.filterwarnings("error::chardisplay.ClipWarning")

WIDE = "hd44780-40x2"


@pytest.fixture
def lcd():
    return Display(SPLC780D)


@pytest.fixture(scope="module")
def row():
    """Return a function that shows something in one row of any width, and returns that row of the glass."""
    lcd = Display(WIDE)

    def row(content, width, **options):
        lcd.region(0, columns=width).show(content, **options)
        return lcd.emulator.screen.lines[0][:width]

    return row


def test_a_row_for_each_item(lcd):
    lcd.show(["old"] * 4)
    lcd.show({"Bath": (21.5, "°C"), "Vacuum": 1.25e-10, "Pump": "on"})
    assert lcd.emulator.screen == ["Bath         21.5 °C", "Vacuum      1.25e-10", "Pump              on"]


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        ("21.50", "21.50"),
        (("21.50", "°C"), "21.50 °C"),
        ([3, "V"], "3 V"),
        ((3, None), "3"),
        (1 / 3, "0.333333"),
        (1234567.8, "1.23457e+06"),
        (6.02e23, "6.02e+23"),
        (123456789012, "123456789012"),
        (1234567.0, "1234567"),
        (-(10**30) - 1, "-1000000000000000000000000000001"),
        pytest.param(-(10**5000), "-1e+5000", id="huge"),
        (0, "0"),
        (-inf, "-inf"),
        (True, "True"),
        (Fraction(1, 8), "0.125"),
        (Fraction(0), "0"),
        (Decimal("1.25e-400"), "1.25e-400"),
        (Decimal("0.00"), "0"),
        (Decimal("Infinity"), "inf"),
        (np.float32(21.3), "21.3"),
        (np.float32(0), "0"),
        (np.uint64(2**64 - 1), "18446744073709551615"),
        (np.array(2.5), "2.5"),
        (np.bool_(False), "False"),
        *((missing, "---") for missing in (None, nan, pd.NA, pd.NaT, np.float32(nan), np.ma.masked, Decimal("NaN"))),
        ((None, "mbar"), "--- mbar"),
    ],
)
def test_kinds_of_value(row, value, shown):
    assert row({"x": value}, 40) == "x" + shown.rjust(39)


def test_quantities_show_their_symbols(lcd):
    units = pint.UnitRegistry()
    flow = np.float32(3.2) * units.microliter / units.second
    lcd.show({"Bath": units.Quantity(21.5, "degC"), "Flow": flow, "Gain": units.Quantity(2), "U": (5, units.volt)})
    assert lcd.screen == [re.compile(each) for each in ("Bath +21.5 °C", "Flow +3.2 .l/s", "Gain +2", "U +5 V")]
    with pytest.raises(TypeError, match='the value of "Flow"'):
        lcd.show({"Flow": (flow, "mL/s")})


@pytest.mark.parametrize("kind", [MappingProxyType, pd.Series, lambda items: pd.Series(items, dtype="Float64")])
def test_anything_with_items_is_a_mapping(lcd, kind):
    lcd.show(kind({"a": 1.5, 2: None}))
    assert lcd.screen == ["a                1.5", "2                ---"]


@pytest.mark.parametrize("value", [1 + 2j, np.complex64(1j), b"1", [1, 2, 3], (1, 2), np.arange(3), {}, object()])
def test_a_wrong_value_names_its_label_and_changes_nothing(lcd, value):
    lcd.show("before")
    with pytest.raises(TypeError, match='of "Bath" must be'):
        lcd.show({"Pump": "on", "Bath": value})
    assert lcd.screen == "before"


def test_the_order_in_which_a_row_gives_way(row):
    rows = [
        "Vacuum 1.23456 mbar",
        "Vacuum 1.2346 mbar",
        "Vacuum 1.235 mbar",
        "Vacuum 1.23 mbar",
        "Vacuu 1.23 mbar",
        "V 1.23 mbar",
        " 1.23 mbar",
        "1.23 mbar",
        "1.2 mbar",
        " 1 mbar",
        "1 mbar",
        "#####",
    ]
    assert [row({"Vacuum": (1.23456, "mbar")}, len(each)) for each in rows] == rows


@pytest.mark.parametrize(
    ("items", "shown"),
    [
        ({"Count": 123456789}, "Cou 1.23e+08"),
        ({"Count": 123456}, "Cou 123456"),
        ({"T": (-1.5e-10, "Pa")}, "#### Pa"),
        ({"Sensor 12": 21.5}, "Sensor   21.5"),
        ({"Vacuum": "1.25e-10"}, "Va 1.25e-10"),
        ({"Vacuum": "1.25e-10"}, "Vac ###"),
        ({"State": "waiting for the pump"}, "State waiting f→"),
        ({"A long label": ""}, "A long"),
        ({"x": None}, "##"),
    ],
)
def test_short_rows(row, items, shown):
    assert row(items, len(shown)) == shown


def test_a_mapping_that_does_not_fit_can_be_an_error(lcd):
    lcd.show({"Vacuum gauge": 1.23456789}, overflow="error")
    for items in ({"Vacuum gauge": 1.25e-10}, {"x": "y" * 21}, dict.fromkeys("abcde")):
        with pytest.raises(ValueError, match=r"too long|too many rows"):
            lcd.show(items, overflow="error")
    assert lcd.screen == "Vacuum gauge 1.23457"


def random_number(generator):
    digits = generator.choice([1, 2, 3, 4, 7, 17])
    mantissa = generator.choice([generator.randrange(10**digits), 10**digits - 1, 10**digits - 5])
    mantissa *= generator.choice([1, -1])
    return generator.choice(
        [
            struct.unpack("d", generator.randbytes(8))[0],
            float(f"{mantissa}e{generator.randint(-20, 12)}"),
            float(f"{mantissa}e{generator.randint(-8, 0)}"),
            mantissa * 10 ** generator.randint(0, 30),
            mantissa,
            Decimal(f"{mantissa}e{generator.randint(-500, 500)}"),
        ]
    )


def test_no_value_reads_as_a_number_other_than_its_own_rounding():
    generator, lcd, legible = random.Random(11), Display(WIDE), 0
    regions = [lcd.region(0, columns=width) for width in range(1, 41)]
    for _ in range(8000):
        number, region = random_number(generator), generator.choice(regions)
        label, unit = "Temperature of the bath"[: generator.randrange(24)], generator.choice(["", "V", "mbar"])
        as_text = generator.random() < 0.2
        if isinstance(number, float) and not isfinite(number):
            continue
        region.show({label: (str(number) if as_text else number, unit)})
        shown = lcd[0][: region.columns]
        words = [word for word in shown.split() if re.search(r"\d", word)]
        if not words:
            # The longest form with one digit is as long as -1e-500.
            assert "#" in shown or "→" in shown, (number, shown)
            assert as_text or region.columns < len(f"-1e-500 {unit}"), (number, shown)
            continue
        [word], legible = words, legible + 1
        if as_text:
            assert word.removesuffix("→") == str(number), shown
            continue
        # Trailing zeros count where they stand before the point: 1200 claims four digits, and 1.2e+03 two.
        digits = len(Decimal(word).as_tuple().digits)
        assert Decimal(word) == Context(digits, ROUND_HALF_EVEN).plus(Decimal(number)), (number, shown)
        assert shown.endswith(f"{word} {unit}".strip()), shown
        if shown[0].isalpha():
            assert abs(Decimal(word) - Decimal(number)) <= abs(Decimal(number)) / 200, (number, shown)
    assert legible > 6000


def test_with_room_a_float_is_as_python_formats_it():
    generator, lcd = random.Random(12), Display(WIDE)
    for _ in range(3000):
        number = random_number(generator)
        if isinstance(number, float) and isfinite(number) and not (number.is_integer() and abs(number) < 1e15):
            lcd.show({"": number})
            assert lcd[0].strip() == format(number, "g")


CUT_NUMBERS = [
    ("gauge 1.25e-10", "gauge #######"),
    ("gauge 1.25e-10", "gauge #####"),
    ("gauge 1.25e-10", "gauge ####"),
    ("T=-12.5", "T=#"),
    ("p .25", "p ##"),
    ("1,234,567", "#####"),
    ("A-1234", "A-##"),
    ("12:34:56", "12:34:#"),
    ("2×10⁻³ M", "####"),
    ("id 0x1F", "id ###"),
]
CUT_TEXT = [
    ("Pump is ready", "Pump is r→"),
    ("at 123 mbar", "at 123→"),
    ("at 123 mbar", "at ##→"),
    ("at 123", "at→"),
    ("step 12. Next", "step 12→"),
    ("ab", "→"),
]


@pytest.mark.parametrize(("text", "marked"), CUT_NUMBERS + CUT_TEXT)
def test_mark(row, text, marked):
    assert row(text, len(marked), overflow="mark") == marked


@pytest.mark.parametrize(("text", "marked"), CUT_NUMBERS)
def test_clip_warns_of_a_cut_number_and_shows_what_it_did(lcd, text, marked):
    with pytest.warns(ClipWarning, match="row 2") as caught:
        lcd.write_at(2, 20 - len(marked), text)
    assert (lcd.screen[2].strip(), caught[0].filename) == (text[: len(marked)], __file__)


@pytest.mark.parametrize(("text", "marked"), [*CUT_TEXT, ("123   ", "123")])
def test_clip_is_silent_about_other_text(row, text, marked):
    assert row(text, len(marked)) == text[: len(marked)]


@pytest.mark.parametrize(
    "call",
    [
        lambda lcd: lcd.show("Vacuum gauge 1.25e-10"),
        lambda lcd: lcd.__setitem__(-1, "Vacuum gauge 1.25e-10"),
        lambda lcd: lcd.region(1).show("Vacuum gauge 1.25e-10"),
        lambda lcd: lcd.show("\n\n\nVacuum_gauge=1.25e-10", overflow="wrap"),
    ],
)
def test_each_way_of_clipping_warns(lcd, call):
    with pytest.warns(ClipWarning):
        call(lcd)
    assert re.compile(r"1\.25e-1$") in lcd.screen


@pytest.mark.parametrize("rows", [2, 3, 4])
def test_big_digits_are_a_number_and_a_chart_is_none(lcd, rows):
    with pytest.warns(ClipWarning):
        lcd.show(widgets.big_digits("1013.25", rows=rows))
    lcd.show(widgets.big_digits("1013.25", rows=rows), overflow="mark")
    assert re.fullmatch(" ?#{19,20}", lcd.screen[1])
    lcd.show([widgets.bar(0.9, 30), widgets.sparkline([1, 3, 7] * 10, 30, low=0)])


def test_a_changing_number_warns_once_for_its_line_of_code(lcd):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for number in range(1000, 1010):
            lcd.write_at(0, 18, str(number))
    assert len(caught) == 1


def test_write_at_takes_overflow(lcd):
    lcd.show(["." * 20] * 4)
    lcd.write_at(0, 18, "1234.5", overflow="mark")
    lcd.write_at(1, 14, "one two three", overflow="wrap")
    with pytest.raises(ValueError, match="row 0 is too long"):
        lcd.write_at(0, 18, "abc", overflow="error")
    assert lcd.screen == ["." * 18 + "##", "." * 14 + "one...", "." * 14 + "two...", "." * 14 + "three."]


def test_negative_rows_count_from_the_bottom(lcd):
    lcd[-1], lcd[-4] = "last", "first"
    assert (lcd.emulator.screen, lcd[-1]) == (["first", "", "", "last"], "last".ljust(20))
    with pytest.raises(ValueError, match="use -4 to 3"):
        lcd[-5] = "x"


def test_an_alignment_for_each_row(lcd):
    lcd.show(["ab"] * 4, align=["center", "right", "left"])
    assert lcd.screen == [" " * 9 + "ab", " " * 18 + "ab", "ab", "ab"]
    with pytest.raises(ValueError, match="middle"):
        lcd.show("x", align=["left", "middle"])


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("\r50%\x1b[K", "50%"),
        ("\rab\x1b[0K!", "ab!"),
        ("\rab\x1b[1K", "   running"),
        ("\x1b[2Kx", " " * 10 + "x"),
        ("\r" + "x" * 20 + "\x1b[K", "x" * 20),
    ],
)
def test_write_obeys_erase_in_line(lcd, text, shown):
    lcd[1] = "below"
    lcd.write("is running")
    lcd.write(text)
    assert lcd.emulator.screen == [shown, "below"]


def test_a_block_without_a_slot_shows_as_the_nearest_one(lcd):
    with pytest.warns(GlyphWarning, match="'▃' .* as '▂'"):
        lcd.show(["ÀÁÂÃÈÉ", "▂▅", "▁▂▃▄▅▆▇█", widgets.bar(0.9, 2) + widgets.bar(0.2, 1)])
    assert lcd.emulator.screen[2:] == ["▂▂▂▅▅▅██", "██"]


def test_each_character_is_warned_of_once(lcd):
    generator = random.Random(1)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for _ in range(100):
            lcd.show(["ÀÁÂÃÈÉ", "".join(generator.sample("▁▂▃▄▅▆▇語", 4))])
    named = [character for each in caught for character in re.findall(r"'(.)' \(U", str(each.message))]
    assert "語" in named
    assert len(named) == len(set(named)) > 4


@pytest.mark.parametrize(
    ("value", "shown"),
    [(Decimal("1234567.000"), "1234567"), (Decimal("1.234567E+8"), "123456700"), (Decimal("sNaN"), "---"), (-0.0, "0")],
)
def test_other_ways_to_write_a_whole_or_a_missing_number(lcd, value, shown):
    lcd.show({"N": value})
    assert lcd.screen[0].split() == ["N", shown]


def test_what_would_lose_its_meaning_as_a_bare_number_is_refused(lcd):
    scaled_unit = pint.Quantity(1000, "mV")
    for value in [np.timedelta64(5, "ns"), np.datetime64(5, "ns"), (5, scaled_unit), (5, b"V"), (5, ["V"])]:
        with pytest.raises(TypeError, match='of "N" must be'):
            lcd.show({"N": value})


@pytest.mark.parametrize("text", ["at 1.e-10", "at 1_000_000", "at 1'000'000"])
def test_a_cut_at_any_place_in_a_number_is_marked(row, text):
    for width in range(4, len(text)):
        assert row(text, width, overflow="mark") == "at " + "#" * (width - 3)
