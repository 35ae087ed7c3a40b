"""A bad argument is refused with its cause and a remedy, before any pin moves."""

import itertools

import pytest

from chardisplay import Display, Emulator, UnsupportedError, Waits
from support import SPLC780D, US2066, WS0010


@pytest.mark.parametrize(
    ("module", "options", "message"),
    [
        ("NHD0420CW-AB3", {}, "nearest names are NHD-0420CW-AR3"),
        ("hd4478-16x2", {}, "nearest names are hd44780-16x2"),
        ("20x4", {}, "nearest names are hd44780-20x4"),
        ("", {}, "unknown module"),
        ("hd44780-24x4", {}, "two drive a 40x4"),
        ("hd44780-0x2", {}, "cannot drive 0x2"),
        ("us2066-40x2", {}, "up to 20"),
        (SPLC780D, {"bus": "spi"}, "has no spi bus; choose from 6800-8bit"),
        (SPLC780D, {"bus": "i2c"}, "on the back of a module is pcf8574"),
        (US2066, {"bus": "pcf8574"}, "has no pcf8574 bus"),
        (SPLC780D, {"bus": "parallel"}, "unknown bus"),
        (SPLC780D, {"pins": {"e": "D4"}}, "D4 is used twice"),
        (SPLC780D, {"pins": {"e": "AC7"}}, "C7 is used twice"),
        (SPLC780D, {"pins": {"e": "C8"}}, "unknown pin"),
        (SPLC780D, {"pins": {"e": None}}, "needs e"),
        (SPLC780D, {"pins": {"enable": "D1"}}, "unknown signal"),
        (SPLC780D, {"pins": {"sck": "D1"}}, "has no signal sck"),
        (SPLC780D, {"pins": {"e": "P1"}}, "give it an adapter pin"),
        (SPLC780D, {"bus": "pcf8574", "pins": {"e": "D5"}}, "give it a backpack pin"),
        (WS0010, {"bus": "8080-8bit", "pins": {"rw": None}}, "needs rw"),
        (WS0010, {"bus": "spi", "pins": {"cs": None}}, "needs cs"),
        (US2066, {"bus": "i2c", "pins": {"scl": "D4"}}, "only with scl on D0"),
        (US2066, {"bus": "i2c", "pins": {"res": "D2"}}, "joins to D1"),
        (US2066, {"bus": "i2c", "address": 0x78}, "give 7 bits"),
        (US2066, {"bus": "i2c", "address": -1}, "0x08 to 0x77"),
        (US2066, {"address": 0x3C}, "has no address"),
        (SPLC780D, {"backpack": "mjkdz"}, "has no backpack"),
        (SPLC780D, {"rom": "b"}, "choose from a00, a02"),
        (WS0010, {"bus": "6800-4bit", "rom": "western-1"}, "forbids the western-1 table on a 4-bit bus"),
        (WS0010, {"bus": "pcf8574", "rom": "western-2"}, "forbids"),
        (US2066, {"supply": "12v"}, "choose from 3.3v, 5v"),
    ],
)
def test_opening_checks_arguments_before_it_looks_for_an_adapter(module, options, message):
    with pytest.raises(ValueError, match=message):
        Display(module, "ftdi://NO-SUCH-ADAPTER", **options)


@pytest.mark.parametrize("options", [{"module": 1}, {"backend": 1}, {"pins": ["e"]}, {"pins": {"e": 7}}, {"waits": 65}])
def test_opening_checks_types(options):
    with pytest.raises(TypeError):
        Display(**{"module": SPLC780D} | options)


def test_an_emulator_of_another_module_is_refused():
    with pytest.raises(ValueError, match="name the same module"):
        Display(SPLC780D, Emulator(US2066))


@pytest.mark.parametrize(
    ("statement", "error", "message"),
    [
        ("lcd[4] = 'x'", ValueError, "rows 0 to 3"),
        ("lcd[-5] = 'x'", ValueError, "use -4 to 3"),
        ("lcd[4]", ValueError, "off the screen"),
        ("lcd[0] = 5", TypeError, "must be a str"),
        ("lcd[0:2] = 'x'", TypeError, "must be an int"),
        ("lcd.write_at(0, 20, 'x')", ValueError, "columns 0 to 19"),
        ("lcd.write_at(0, 10**30, 'x')", ValueError, "too large"),
        ("lcd.write_at(0.0, 0, 'x')", TypeError, "must be an int"),
        ("lcd.write(b'x')", TypeError, "must be a str"),
        ("lcd.show(b'x')", TypeError, "a str or a list of str"),
        ("lcd.show(None)", TypeError, "a str or a list of str"),
        ("lcd.show(['x', 21.5])", TypeError, "each line must be a str, not float"),
        ("lcd.show('x', align='middle')", ValueError, "left, center, right"),
        ("lcd.show('x', overflow='hide')", ValueError, "clip, wrap, error"),
        ("lcd.show('x', overflow='scroll')", ValueError, "only in the background"),
        ("lcd.cursor = (0, 20)", ValueError, "off the screen"),
        ("lcd.cursor = (0,)", ValueError, "two numbers"),
        ("lcd.cursor = 3", TypeError, "row, column"),
        ("lcd.cursor_style = 'block'", ValueError, "none, underline, blink, both"),
        ("lcd.on = 'off'", TypeError, "True or False"),
        ("lcd.shift(1.5)", TypeError, "must be an int"),
        ("lcd.shift(10**30)", ValueError, "too large"),
        ("lcd.command(256)", ValueError, "0 to 255"),
        ("lcd.data('x')", TypeError, "must be bytes"),
        ("lcd.data(5)", TypeError, "must be bytes"),
        ("lcd.data([65, 300])", ValueError, "0 to 255"),
        ("lcd.read_data(-1)", ValueError, "from 0 up"),
        ("lcd.read_data(10**9)", ValueError, "at most 4096"),
        ("lcd.define_glyph('ab', [0] * 8)", ValueError, "give one character"),
        ("lcd.define_glyph('\\n', [0] * 8)", ValueError, "give one character"),
        ("lcd.define_glyph('a', [0] * 7)", ValueError, "has 7 rows"),
        ("lcd.define_glyph('a', [32] * 8)", ValueError, "give 0 to 31"),
        ("lcd.define_glyph('a', [-1] * 8)", ValueError, "give 0 to 31"),
        ("lcd.define_glyph('a', ['..x..'] * 8)", ValueError, "each # or ."),
        ("lcd.define_glyph('a', ['######'] * 8)", ValueError, "wider than 5"),
        ("lcd.define_glyph('a', 5)", TypeError, "8 ints"),
        ("lcd.contrast = 256", ValueError, "0 to 255"),
        ("lcd.rom = 'a00'", ValueError, "choose from a, b, c"),
        ("lcd.settings.scroll_dots = 49", ValueError, "0 to 48"),
        ("lcd.settings.fade_frames = 12", ValueError, "8, 16"),
        ("lcd.settings.clock_divider = 0", ValueError, "1 to 16"),
        ("lcd.settings.shift_rows = [4]", ValueError, "0 to 3"),
        ("lcd.settings.revrese = True", AttributeError, "no setting"),
        ("lcd.settings.tall_font = True", UnsupportedError, "US2066 has no tall_font"),
        ("lcd.backlight = False", UnsupportedError, "no backlight"),
        ("lcd.write_pin('D4', True)", ValueError, "spare pins are D0, D1, D2$"),
        ("lcd.read_pin('P0')", ValueError, "not on the adapter"),
    ],
)
def test_a_bad_call_changes_nothing(statement, error, message):
    lcd = Display(US2066)
    lcd.show("kept")
    transfers = lcd.emulator.usb_transfers
    with pytest.raises(error, match=message):
        exec(statement)
    assert lcd.emulator.usb_transfers == transfers
    lcd.restore()
    assert lcd.emulator.screen == ["kept"]


@pytest.mark.parametrize(
    "statement",
    [
        "lcd.contrast",
        "lcd.contrast = 1",
        "lcd.rom = 'a02'",
        "lcd.read_part_id()",
        "lcd.settings.fade",
        "lcd.backlight = 0",
    ],
)
def test_an_lcd_lacks_the_oleds_features(statement):
    with pytest.raises(UnsupportedError):
        exec(statement, {"lcd": Display(SPLC780D)})


@pytest.mark.parametrize("wait_us", [0, -1, float("nan"), float("inf"), 2e6])
def test_impossible_waits(wait_us):
    with pytest.raises(ValueError, match="1 µs to 1 s"):
        Waits(wait_us, 3000, 3000)


def test_endless_lines_do_not_hang():
    lcd = Display(SPLC780D)
    lcd.show(map(str, itertools.count()))
    assert lcd.screen == ["0", "1", "2", "3"]


def test_hasattr_tells_which_features_there_are():
    lcd, oled = Display(SPLC780D), Display(US2066)
    assert [hasattr(each, "contrast") for each in (lcd, lcd.settings, oled, oled.settings)] == [
        False,
        False,
        True,
        True,
    ]
