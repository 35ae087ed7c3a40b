"""Where one controller differs from its kin: dots, fades, the inverted cursor and forbidden settings."""

import pytest

from bitbang import initialised, rules_of
from chardisplay import Display
from support import SPLC780D, ST7066U, US2066, cell_dots

# From the font figures of Sunplus's and Sitronix's sheets.
CLONE_DOTS = {
    0x37: "1F 01 02 04 08 08 08 00",
    0x5B: "0E 08 08 08 08 08 0E 00",
    0x77: "00 00 11 11 15 15 0A 00",
    0xAA: "00 00 00 1F 04 04 1F 00",
    0xF5: "0A 00 11 11 11 13 0D 00",
    0xFD: "00 00 04 00 1F 00 04 00",
}


def send(emulator, *program):
    """Integers are instructions, and bytes are data."""
    for item in program:
        emulator.command(item) if isinstance(item, int) else emulator.data(item)


def rom_dots(module, **options):
    emulator, dots = initialised(module, **options), {}
    for code in range(0x10, 0x100):
        send(emulator, 0x80, bytes([code]))
        dots[code] = bytes(cell_dots(emulator.screen, 0, 0)).hex(" ").upper()
    return dots


@pytest.mark.parametrize("module", [SPLC780D, ST7066U])
def test_the_clones_differ_from_the_hd44780_at_six_codes(module):
    assert dict(rom_dots(module).items() - rom_dots("hd44780-20x4").items()) == CLONE_DOTS
    assert rom_dots(module, rom="a02") == rom_dots("hd44780-20x4", rom="a02")


@pytest.mark.parametrize("module", [SPLC780D, ST7066U])
def test_the_driver_pictures_a_clone_with_its_own_dots(module):
    with Display(module) as lcd:
        lcd.show("7w[ü÷")
        assert cell_dots(lcd.screen, 0, 0) == list(bytes.fromhex(CLONE_DOTS[0x37]))
        assert lcd.screen.pixels == lcd.emulator.screen.pixels
        assert lcd.emulator.screen.lines[0].rstrip() == "7w[ü÷"


@pytest.mark.parametrize(
    ("setup", "frame_s"),
    [
        pytest.param([0x2A, 0x79], 151 * 32 / 505e3, id="as at power-on"),
        pytest.param([0x2A, 0x79, 0xD9, 0xF1], 145 * 32 / 505e3, id="Newhaven's phases"),
        pytest.param([0x2A, 0x79, 0xD5, 0x72], 3 * 151 * 32 / 505e3, id="divided by three"),
        pytest.param([0x2A, 0x08, 0x79], 151 * 16 / 505e3, id="two lines"),
    ],
)
def test_a_fade_counts_the_frames_of_the_sheet(setup, frame_s):
    emulator = initialised(US2066)
    send(emulator, b"F", *setup, 0x23, 0x20)
    # Sixteen steps of eight frames.
    emulator.advance(127.9 * frame_s)
    assert any(cell_dots(emulator.screen, 0, 0))
    emulator.advance(0.2 * frame_s)
    assert not any(cell_dots(emulator.screen, 0, 0))


@pytest.mark.parametrize("control", [0x0C, 0x0D, 0x0E, 0x0F])
def test_the_inverted_cursor_ignores_display_control(control):
    emulator = initialised(US2066)
    send(emulator, 0x2A, 0x0B, 0x28, control)
    for _ in range(2):
        assert cell_dots(emulator.screen, 0, 0) == [0x1F] * 8
        emulator.advance(0.4096)
    before = emulator.screen
    send(emulator, 0x81)
    assert emulator.screen != before


@pytest.mark.parametrize(("lines", "allowed"), [(1, []), (2, [3]), (3, [1, 3]), (4, [0, 1, 2, 3])])
@pytest.mark.parametrize("layout", range(4))
def test_forbidden_double_height_layouts(lines, allowed, layout):
    emulator, n = initialised(US2066), (lines + 1) % 2 << 3
    send(emulator, 0x22 | n, 0x08 | (lines > 2), 0x10 | layout << 2, 0x20 | n)
    assert emulator.violations == []
    send(emulator, 0x24 | n, b"text")
    assert rules_of(emulator) == ([] if layout in allowed else ["undefined-instruction"])


@pytest.mark.parametrize("change", [[0x2A, 0x14, 0x08], [0x2A, 0x08, 0x14], [0x2A, 0x10, 0x22]])
def test_a_layout_may_become_forbidden_while_double_height_is_on(change):
    emulator = initialised(US2066)
    send(emulator, 0x2C, *change[:-1])
    assert emulator.violations == []
    send(emulator, change[-1])
    assert rules_of(emulator) == ["undefined-instruction"]


@pytest.mark.parametrize("parameter", [b"\x04", b"\x02"], ids=["ROM", "slots"])
@pytest.mark.parametrize(
    ("before", "after", "is_reported"),
    [
        pytest.param([0x08], [0x01, 0x0C, b"new"], False, id="as the sheet asks"),
        pytest.param([0x08], [0x40, b"\x1f", 0x01, 0x0C], False, id="glyphs before the clear"),
        pytest.param([0x01, 0x08], [0x0C, 0x01, b"new"], False, id="a blank screen before the clear"),
        pytest.param([], [0x01, b"new"], True, id="display on"),
        pytest.param([], [b"new"], True, id="neither"),
        pytest.param([0x08], [0x0C], True, id="old text shown"),
        pytest.param([0x08], [b"new", 0x0C], True, id="new text with no clear"),
    ],
)
def test_a_new_character_set_needs_the_display_off_and_a_clear(parameter, before, after, is_reported):
    emulator = initialised(US2066)
    send(emulator, b"old", *before, 0x2A, 0x72, parameter, 0x28, *after)
    assert rules_of(emulator) == ["character-set-change"] * is_reported


def test_selecting_the_same_character_set_again_is_no_change():
    emulator = initialised(US2066)
    send(emulator, 0x2A, 0x72, b"\x00", 0x28, b"text")
    assert emulator.violations == []
