"""Where one controller differs from its kin: dots, fades, the inverted cursor and forbidden settings."""

import pytest

from bitbang import initialised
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
