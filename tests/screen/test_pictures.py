"""Pixels, PNG, SVG and the boxed text."""

import copy
import io
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from tqdm import tqdm

from chardisplay import Display, widgets
from support import SPLC780D, ST7066U, US2066, WS0010, WS0010_16X2


def colours(source):
    """Return the picture's colours from the commonest down: the glass, unlit dots, the bezel, lit dots."""
    counts = Image.open(io.BytesIO(source._repr_png_())).convert("RGB").getcolors()
    return sorted(counts, reverse=True)


def lit_colour(source):
    return colours(source)[-1][1]


def test_numpy_takes_the_pixels():
    lcd = Display(WS0010_16X2)
    lcd.show(["", " T"])
    pixels = np.asarray(lcd.screen.pixels)
    assert (pixels.shape, pixels.sum(), pixels[8, 5:10].tolist(), pixels[9:15, 7].tolist()) == (
        (16, 80),
        11,
        [1] * 5,
        [1] * 6,
    )


@pytest.mark.parametrize(
    ("module", "looks_right"),
    [
        (SPLC780D, lambda glass, lit: glass[2] > 3 * glass[0] and min(lit) > 220),
        (ST7066U, lambda glass, lit: max(glass) - min(glass) < 20 and min(glass) > 150 and max(lit) < 80),
        (WS0010, lambda glass, lit: max(glass) < 20 and lit[2] > lit[1] > lit[0]),
        (WS0010_16X2, lambda glass, lit: max(glass) < 20 and lit[1] > 2 * max(lit[0], lit[2])),
        (US2066, lambda glass, lit: max(glass) < 20 and lit[0] > 3 * max(lit[1:])),
    ],
)
def test_each_module_has_its_colours_and_a_square_for_each_dot(module, looks_right):
    lcd = Display(module)
    lcd.show("T")
    (_, glass), *_, (lit_area, lit) = colours(lcd)
    assert looks_right(glass, lit), (glass, lit)
    assert (lit_area, (lcd.rows * lcd.columns * 40 - 11) * 16 in [area for area, _ in colours(lcd)]) == (11 * 16, True)


def test_contrast_and_backlight_show():
    oled, lcd = Display(US2066), Display(SPLC780D, bus="pcf8574")
    for display in (oled, lcd):
        display.show("T")
    bright = [sum(lit_colour(display.emulator)) for display in (oled, lcd)]
    oled.contrast, lcd.backlight = 0, False
    for display, before in zip((oled, lcd), bright, strict=True):
        assert sum(lit_colour(display.emulator)) == sum(lit_colour(display.screen)) < before


def test_text_in_an_svg_and_a_box_stays_text(tmp_path):
    lcd = Display(SPLC780D)
    lcd.define_glyph("\x1b", [1] * 8)
    lcd.show(["</title><script>&\"'", "\x1b"])
    lcd.screen.save(tmp_path / "screen.SVG")
    root = ElementTree.parse(tmp_path / "screen.SVG").getroot()
    assert [child.tag.split("}")[1] for child in root] == ["title", "rect", "rect", "path", "path"]
    assert root[0].text.splitlines()[:2] == ["</title><script>&\"' ", "␛".ljust(20)]
    assert root[4].get("d").count("M") == sum(map(sum, lcd.screen.pixels))
    assert "\x1b" not in str(lcd.screen) + repr(lcd.screen)


def test_the_boxed_text():
    lcd = Display("hd44780-8x2")
    lcd.show("Hi")
    assert str(lcd.screen) == "┌────────┐\n│Hi      │\n│        │\n└────────┘"


def test_saving(tmp_path):
    screen = Display(SPLC780D).screen
    screen.save(str(tmp_path / "screen.png"))
    assert Image.open(tmp_path / "screen.png").format == "PNG"
    with pytest.raises(ValueError, match=r"\.png or \.svg"):
        screen.save(tmp_path / "screen.jpg")
    with pytest.raises(FileNotFoundError, match="absent"):
        screen.save(tmp_path / "absent" / "screen.png")


def test_a_screen_is_an_immutable_value():
    lcd = Display(SPLC780D)
    lcd.show("one")
    before = lcd.screen
    before.lines.clear()
    lcd.show("two")
    assert (before == ["one"], before != lcd.screen, copy.deepcopy(before)) == (True, True, before)
    assert len({lcd.screen, lcd.read_screen(), lcd.emulator.screen, before}) == 2
    with pytest.raises(AttributeError):
        before.on = False


@pytest.mark.parametrize("module", [SPLC780D, WS0010, US2066])
def test_widgets_mix_on_one_screen(module):
    lcd = Display(module)
    lines = [
        widgets.sparkline(range(20), 20),
        widgets.bar(0.33, 20),
        widgets.marquee("a text that is too long to fit", 20, 3),
    ]
    lcd.show(lines)
    assert lcd.emulator.screen == lines
    assert [sum(line) for line in lcd.emulator.screen.pixels[8:16]] == [33] * 8
    lines = [*widgets.big_digits("21.5"), widgets.bar(0.57, 20), widgets.sparkline(range(9), 20, levels=4)]
    lcd.show(lines)
    assert lcd.emulator.screen == lines


@pytest.mark.parametrize("module", [SPLC780D, WS0010_16X2, US2066])
def test_tqdm_draws_on_one_row(module):
    lcd, seen = Display(module), []
    for _ in tqdm(range(50), file=lcd, ncols=lcd.columns, mininterval=0):
        seen.append(lcd.emulator.screen.lines)
    assert seen[25][0].startswith(" 50%|")
    assert all(not line.strip() for lines in seen for line in lines[1:])
    assert lcd.emulator.screen.lines[0].startswith("100%|█")
