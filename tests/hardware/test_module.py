"""A suite for whichever backend is named. To run it on your own module:

    pytest tests/hardware --chardisplay-backend ftdi:// --chardisplay-module NHD-0420CW-AR3 --chardisplay-bus i2c

Every check reads the module's memory back, so on a write-only bench the tests only draw, and then skip.
"""

import pytest

from chardisplay import Module, UnsupportedError, widgets

BELL = [0x04, 0x0E, 0x0E, 0x0E, 0x1F, 0x00, 0x04, 0x00]


def read(display):
    try:
        return display.read_screen()
    except UnsupportedError as error:
        pytest.skip(str(error))


def filled(display, first):
    """Return lines in which no two neighbouring cells are alike."""
    letters = "0123456789abcdefghijklmnopqrstuvwxyz" * 6
    starts = range(first, first + display.rows * display.columns, display.columns)
    return [letters[start : start + display.columns] for start in starts]


def test_opens_blank(display):
    assert read(display) == []


def test_every_cell_holds_its_character(display):
    for first in (0, 7):
        display.show(filled(display, first))
        assert read(display).lines == filled(display, first)


def test_one_cell_changes_alone(display):
    lines = filled(display, 0)
    display.show(lines)
    display.write_at(display.rows - 1, display.columns - 1, "#")
    assert read(display) == [*lines[:-1], lines[-1][:-1] + "#"]


def test_all_of_ascii(display):
    ascii_text = "".join(map(chr, range(0x20, 0x7F)))
    for start in range(0, len(ascii_text), display.columns):
        display[0] = ascii_text[start : start + display.columns]
        assert read(display) == [ascii_text[start : start + display.columns]]


def test_symbols_from_the_rom_and_drawn_ones(display):
    display.show("°µΩ±€ßЖ" + widgets.bar(0.4, 1))
    assert read(display) == ["°µΩ±€ßЖ▍"]


def test_own_glyph_reaches_cgram(display):
    display.define_glyph("¶", BELL)
    display.show("¶")
    slot = read(display).codes[0][0]
    display.command(0x40 | slot * 8)
    assert [row & 0x1F for row in display.read_data(8)] == BELL


def test_terminal_scrolls(display):
    for number in range(6):
        display.write(f"\nline {number}")
    assert read(display) == [f"line {number}" for number in range(6 - display.rows, 6)]


def test_clear_undoes_a_shift_and_rewinds(display):
    display.write("shifted")
    display.shift(2)
    display.clear()
    display.data(b"A")
    assert read(display) == ["A"]


def test_address_counter_follows_the_cursor(display):
    read(display)
    display.cursor = (0, 5)
    assert display.read_status() == 5


def test_restore_keeps_the_screen(display):
    display.show("steady")
    read(display)
    assert display.verify() == []
    display.restore()
    assert read(display) == ["steady"]


def test_calibrated_waits_hold(display):
    read(display)
    before = display.waits
    assert display.calibrate().instruction_us <= before.instruction_us
    display.show(filled(display, 3))
    assert read(display) == filled(display, 3)


def test_us2066_gives_its_part_id(display):
    if Module(display.module).controller != "US2066":
        pytest.skip("only the US2066 has a part ID")
    read(display)
    assert display.read_part_id() == 0x21
