"""Seeded random calls keep the driver's belief, the module's memory and the emulated glass equal."""

import contextlib
import random
import warnings

import pytest

from chardisplay import Display, Emulator, GlyphWarning, Module, UnsupportedError
from support import I2C_LCDS, READABLE_PAIRS, SPLC780D, US2066, WS0010, WS0010_16X2

# Random text is cut anywhere.
pytestmark = pytest.mark.filterwarnings("ignore::chardisplay.ClipWarning")

LETTERS = "abcXYZ019 .,$@[]_\\~éß°µЖĀ€▁▄█"
SETTINGS = {
    "direction": ["right", "right", "left"],
    "auto_shift": [False, False, True],
    "one_line": [False, True],
    "tall_font": [False, True],
    "internal_power": [True, False],
    "contrast": [0, 200],
    "double_height": ["off", "top", "middle", "bottom", "both"],
    "font_width": [5, 6],
    "invert_cursor": [False, True],
    "reverse": [False, True],
    "orientation": ["normal", "mirrored", "flipped", "rotated"],
    "shift_rows": [(0, 1, 2, 3), (1,), (0, 2), ()],
    "scroll_rows": [(0, 1, 2, 3), (0,)],
    "scroll_dots": [0, 0, 3, 48],
    "glyph_slots": [8, 6, 0],
    "segment_remap": [False, True],
}
GENERIC = [
    (name, "6800-4bit") for name in ("hd44780-16x1", "hd44780-8x1", "hd44780-40x2", "us2066-16x2", "us2066-20x3")
]
GENERIC += [("hd44780-40x4", "6800-8bit"), ("NHD-0440WH", "6800-4bit")]


def text(generator, extra=""):
    return "".join(generator.choices(LETTERS + extra, k=generator.randrange(24)))


def everyday_call(lcd, generator):
    row, column = generator.randrange(lcd.rows), generator.randrange(lcd.columns)
    calls = [
        lambda: lcd.show([text(generator) for _ in range(generator.randrange(6))]),
        lambda: lcd.write(text(generator, "\n\r\t")),
        lambda: lcd.write_at(row, column, text(generator)),
        lambda: lcd.__setitem__(row, text(generator)),
        lambda: lcd.shift(generator.randrange(-45, 45)),
        lambda: lcd.move_cursor(generator.randrange(-3, 4)),
        lambda: setattr(lcd, "cursor", (row, column)),
        lambda: setattr(lcd, "cursor_style", generator.choice(["none", "underline", "blink", "both"])),
        lambda: setattr(lcd, "on", generator.random() < 0.8),
        lambda: lcd.define_glyph(generator.choice(LETTERS), [generator.randrange(32) for _ in range(8)]),
        lcd.clear,
        lcd.home,
    ]
    generator.choice(calls)()


def raw_call(lcd, generator):
    kind = generator.randrange(5)
    if kind == 0:
        lcd.command(generator.choice([0x01, 0x02, *range(0x04, 0x10), 0x10, 0x14, 0x18, 0x1C]))
    elif kind == 1:
        lcd.command(generator.choice([0x80, 0x40]) | generator.randrange(20))
    elif kind == 2:
        lcd.read_data(generator.randrange(4))
    else:
        lcd.data(generator.choices(b"\x00\x01abc\xff", k=generator.randrange(25)))


def write_only_call(lcd, generator):
    with contextlib.suppress(UnsupportedError):
        if generator.random() < 0.8:
            return raw_call(lcd, generator)
        lcd.color = [generator.randrange(256) for _ in range(3)]


def draw_call(lcd, generator):
    pixels = [list(row) for row in lcd.screen.pixels]
    for _ in range(generator.choice([0, 3, 300])):
        pixels[generator.randrange(16)][generator.randrange(80)] ^= 1
    lcd.draw(pixels)


def feature_call(lcd, generator):
    if generator.random() < 0.1:
        return lcd.restore()
    # A few do not fit the size or the bus. Those are refused, which must change nothing either.
    with contextlib.suppress(ValueError):
        if generator.random() < 0.2 and Module(lcd.module).controller in ("WS0010", "US2066"):
            lcd.rom = generator.choice(Module(lcd.module).roms)
        else:
            name = generator.choice([name for name in SETTINGS if f"{name}=" in repr(lcd.settings)])
            setattr(lcd.settings, name, generator.choice(SETTINGS[name]))


def exercise(lcd, kinds, seed, steps, reads=True):
    generator = random.Random(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", GlyphWarning)
        for step in range(steps):
            with lcd.batch() if generator.random() < 0.2 else contextlib.nullcontext():
                for _ in range(generator.randrange(1, 4)):
                    generator.choice(kinds)(lcd, generator)
            glass = lcd.emulator.screen
            assert (lcd.screen, lcd.screen.codes, lcd.screen.lines) == (glass, glass.codes, glass.lines), step
            if generator.random() < 0.3 and reads:
                assert lcd.read_screen() == glass == lcd.emulator.screen, step
            assert lcd.emulator.violations == [], step


@pytest.mark.parametrize(("module", "bus"), READABLE_PAIRS + GENERIC)
def test_everyday_calls(module, bus):
    exercise(Display(module, bus=bus), [everyday_call], seed=1, steps=300)


@pytest.mark.parametrize(("module", "bus"), READABLE_PAIRS + GENERIC)
def test_with_raw_instructions_and_features(module, bus):
    exercise(
        Display(module, bus=bus),
        [everyday_call, everyday_call, raw_call, feature_call],
        seed=f"{module}{bus}",
        steps=400,
    )


@pytest.mark.parametrize("bus", ["pcf8574", "mcp23008"])
def test_two_chips_behind_a_backpack(bus):
    exercise(Display("hd44780-40x4", bus=bus), [everyday_call, feature_call], seed=bus, steps=100, reads=False)


@pytest.mark.parametrize("module", I2C_LCDS)
def test_i2c_lcds(module):
    lcd = Display(module)
    exercise(lcd, [everyday_call, everyday_call, write_only_call, feature_call], seed=module, steps=200, reads=False)
    assert lcd.screen.color == lcd.emulator.screen.color


@pytest.mark.parametrize("bus", ["6800-8bit", "8080-4bit", "spi", "pcf8574"])
def test_pictures_among_text(bus):
    kinds = [everyday_call, draw_call, draw_call, feature_call]
    exercise(Display(WS0010_16X2, bus=bus), kinds, seed=bus, steps=100, reads=False)


@pytest.mark.parametrize("module", [SPLC780D, WS0010, US2066, "hd44780-40x4"])
@pytest.mark.parametrize("bus", ["6800-8bit", "6800-4bit"])
def test_once_calibrated(module, bus):
    lcd = Display(module, bus=bus)
    lcd.calibrate()
    exercise(lcd, [everyday_call, raw_call, feature_call], seed=3, steps=200)


@pytest.mark.parametrize("module", [SPLC780D, WS0010, US2066, "hd44780-16x1", "hd44780-16x4", "hd44780-40x4"])
def test_text_calls_match_a_plain_grid(module):
    lcd, generator = Display(module), random.Random(4)
    grid = [[" "] * lcd.columns for _ in range(lcd.rows)]
    for _ in range(300):
        row, column = generator.randrange(lcd.rows), generator.randrange(lcd.columns)
        piece = "".join(generator.choices("abcdef ", k=generator.randrange(25)))
        if generator.random() < 0.5:
            lcd.write_at(row, column, piece)
            grid[row][column : column + len(piece)] = piece
            del grid[row][lcd.columns :]
        else:
            lcd[row] = piece
            grid[row] = list(piece.ljust(lcd.columns)[: lcd.columns])
        assert lcd.emulator.screen.lines == ["".join(cells) for cells in grid]


def light_call(lcd, generator):
    lcd.backlight = generator.random() < 0.7
    if lcd.bus == "mcp23017":
        lcd.color = generator.choices([0, 90, 255], k=3)
        lcd.emulator.buttons = held = set(generator.sample(["select", "right", "down", "up", "left"], 2))
        assert (lcd.buttons, lcd.screen.color) == (held, lcd.emulator.screen.color)


@pytest.mark.parametrize("adapter", ["ft232h", "ft2232h"])
@pytest.mark.parametrize("bus", ["mcp23008", "mcp23017", "74hc595"])
@pytest.mark.parametrize(("module", "command_ns"), [(SPLC780D, 50), (WS0010, 650)])
def test_adafruits_boards_on_either_adapter(module, command_ns, bus, adapter):
    lcd = Display(module, Emulator(module, bus=bus, adapter=adapter, command_ns=command_ns))
    exercise(lcd, [everyday_call, everyday_call, light_call], seed=f"{bus}{adapter}", steps=100, reads=False)
