"""The order of instructions that the US2066's and SSD1311's sheets ask for."""

import pytest

from chardisplay import Display, Emulator
from support import US2066, cell_dots, log_of


def first(log, start):
    return next(index for index, text in enumerate(log) if text.startswith(start))


@pytest.mark.parametrize("change", ["oled.rom = 'b'", "oled.settings.glyph_slots = 6"])
def test_a_new_character_set_comes_between_display_off_and_clear(change):
    oled = Display(US2066)
    oled.show(["21.5 °C", "▁▂▃"])
    oled.shift(1)
    oled.emulator.clear_history()
    exec(change)
    log = log_of(oled.emulator)
    assert first(log, "Display off") < first(log, "Select character set") < first(log, "Clear")
    assert (oled.emulator.screen, oled.emulator.screen.on) == ([" 21.5 °C", " ▁▂▃"], True)
    assert oled.emulator.violations == []


def test_hiding_an_inverted_cursor_clears_its_bit():
    oled = Display(US2066)
    oled.settings.invert_cursor, oled.cursor_style = True, "underline"
    oled.emulator.clear_history()
    oled.cursor_style = "none"
    assert any("inverted cursor off" in text for text in log_of(oled.emulator))
    assert (cell_dots(oled.emulator.screen, 0, 0), oled.settings.invert_cursor) == ([0] * 8, True)
    oled.cursor_style = "underline"
    assert cell_dots(oled.emulator.screen, 0, 0) == [0x1F] * 8


@pytest.mark.parametrize(
    ("rows", "allowed"), [(1, []), (2, ["top"]), (3, ["top", "middle"]), (4, ["top", "middle", "bottom", "both"])]
)
@pytest.mark.parametrize("layout", ["top", "middle", "bottom", "both"])
def test_only_the_sheets_double_height_layouts_are_taken(rows, allowed, layout):
    oled = Display(f"us2066-20x{rows}")
    if layout in allowed:
        oled.settings.double_height = layout
    else:
        with pytest.raises(ValueError, match="rows"):
            oled.settings.double_height = layout
    assert oled.emulator.violations == []


def test_double_height_is_off_until_the_lines_are_set():
    bench = Emulator("us2066-20x3", pins={"res": None})
    oled = Display("us2066-20x3", bench)
    oled.settings.double_height = "middle"
    for byte in (0x20, 0x22, 0x08, 0x20):  # one line, which forbids double height
        bench.command(byte)
    bench.advance(0.01)
    oled.restore()
    assert bench.violations == []
