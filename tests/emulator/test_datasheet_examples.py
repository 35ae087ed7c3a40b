"""The module sheets' worked examples and sample programs, sent straight to the emulator."""

import pytest

from bitbang import Parallel, initialised, powered, rules_of
from chardisplay import Emulator
from support import SPLC780D, ST7066U, US2066, WS0010, WS0010_16X2, cell_dots

WIDTHS = ["6800-8bit", "6800-4bit"]
OLEDS = [WS0010, WS0010_16X2]


def typed_with_shift(module, first_column, entry_mode):
    """Show 1234, then return the top row and the cursor's column after each of A, B, C and D."""
    emulator = initialised(module)
    emulator.command(0x80 | first_column)
    emulator.data(b"1234")
    emulator.command(entry_mode)
    steps = []
    for letter in b"ABCD":
        emulator.data([letter])
        steps.append((emulator.screen.lines[0].rstrip(), emulator.screen.cursor[1]))
    return steps


@pytest.mark.parametrize("module", OLEDS)
def test_entry_mode_increment_with_shift(module):
    assert typed_with_shift(module, 2, 0x07) == [(" 1234A", 6), ("1234AB", 6), ("234ABC", 6), ("34ABCD", 6)]


@pytest.mark.parametrize("module", OLEDS)
def test_entry_mode_decrement_with_shift(module):
    # The sheet's table is seven cells wide.
    steps = [(text[:7], column) for text, column in typed_with_shift(module, 0, 0x05)]
    assert steps == [(" 1234A", 4), ("  123BA", 4), ("   12CB", 4), ("    1DC", 4)]


PATTERNS = {
    0: [0x1E, 0x11, 0x11, 0x1E, 0x14, 0x12, 0x11, 0x00],
    1: [0x11, 0x0A, 0x1F, 0x04, 0x1F, 0x04, 0x04, 0x00],
    7: [0x00, 0x0A, 0x00, 0x00, 0x11, 0x0E, 0x04, 0x00],
}


@pytest.mark.parametrize("module", OLEDS)
@pytest.mark.parametrize(("slot", "rows"), PATTERNS.items())
def test_cgram_patterns(module, slot, rows):
    emulator = initialised(module)
    emulator.command(0x40 | slot << 3)
    # The top three bits are unused.
    emulator.data([0xE0 | row for row in rows])
    emulator.command(0x80)
    # The sheets count up to code 8, but there are eight glyphs and then they repeat.
    emulator.data([slot, slot + 8])
    assert [cell_dots(emulator.screen, 0, column) for column in (0, 1)] == [rows, rows]
    emulator.command(0x80)
    emulator.command(0x0E)
    assert cell_dots(emulator.screen, 0, 0) == [*rows[:7], 0x1F]


@pytest.mark.parametrize("module", OLEDS)
def test_a_ws0010_clear_keeps_the_address(module):
    emulator = initialised(module)
    emulator.data(b"abc")
    emulator.command(0x01)
    emulator.data(b"d")
    assert emulator.screen == ["   d"]


def test_a_new_font_table_changes_what_is_showing():
    emulator = initialised(WS0010)
    emulator.data([0xB1])
    before = emulator.screen
    emulator.command(0x3A)
    assert before.lines[0][0] in "アｱ"
    assert (emulator.screen.codes, emulator.screen.pixels != before.pixels) == (before.codes, True)


@pytest.mark.parametrize(
    ("module", "starts"),
    [(module, (0x00, 0x40, 0x14, 0x54)) for module in (SPLC780D, ST7066U, WS0010)] + [(US2066, (0, 0x20, 0x40, 0x60))],
)
def test_address_tables(module, starts):
    # One sheet misprints columns 16 to 18 of the third row. They run on like all the others.
    emulator, expected = initialised(module), [bytes(range(start, start + 20)) for start in starts]
    for address in b"".join(expected):
        emulator.command(0x80 | address)
        emulator.data([address])
    assert emulator.screen.codes == expected


def run_ws0010_start(emulator):
    """The sheets' flow chart, which polls the busy flag after each step."""
    host = Parallel(emulator, pause_ns=0)
    if host.four_bit:
        host.strobe(0, 0x20)
        # The chart shows no wait here, although the table allows each instruction 600 µs.
        emulator.advance(600e-6)
    for byte in (0x28 if host.four_bit else 0x38, 0x08, 0x01, 0x06, 0x02, 0x0C):
        host.write(0, [byte])
        host.wait_until_ready()


@pytest.mark.parametrize("module", OLEDS)
@pytest.mark.parametrize("bus", [*WIDTHS, "8080-8bit", "8080-4bit"])
@pytest.mark.parametrize(("wait", "expected"), [(0.001, ["power-on-wait"]), (0.5, [])])
def test_ws0010_start_needs_500_ms_and_not_the_sheets_1(module, bus, wait, expected):
    emulator = Emulator(module, bus=bus)
    emulator.advance(wait)
    run_ws0010_start(emulator)
    Parallel(emulator).write(1, b"OLED")
    assert (emulator.screen, emulator.screen.on, rules_of(emulator)) == (["OLED"], True, expected)


def test_ws0010_clear_outlasts_the_sheets_2_ms():
    emulator = initialised(WS0010)
    Parallel(emulator, pause_ns=2_000_000).write(0, [0x01, 0x02])
    assert [(each.rule, each.limit_ns) for each in emulator.violations] == [("write-while-busy", 6_200_000)]


def test_ws0010_4_bit_start_works_only_from_power_on():
    emulator = initialised(WS0010, "6800-4bit")
    host = Parallel(emulator)
    for half in (2, 2, 8, 0, 8, 0, 6, 0, 2, 0, 0xC):
        host.strobe(0, half << 4)
        emulator.advance(0.007)
    host.write(1, b"A")
    assert "split-byte" in rules_of(emulator)
    assert emulator.screen != ["A"]


@pytest.mark.parametrize("stale_halves", [None, 0, 1])
def test_five_zero_halves_bring_a_ws0010_into_step_from_any_state(stale_halves):
    emulator = (powered if stale_halves is None else initialised)(WS0010, "6800-4bit")
    host = Parallel(emulator, pause_ns=7_000_000)
    for half in [8] * (stale_halves or 0) + [0, 0, 0, 0, 0, 2, 2, 8]:
        host.strobe(0, half << 4)
        emulator.advance(0.001)
    host.write(0, [0x08, 0x17, 0x01, 0x02, 0x06, 0x0C])
    host.write(1, b"A")
    assert (emulator.screen, emulator.violations) == (["A"], [])


def sample_strobe(host, rs, byte, pulse):
    """The sample programs wait only while E is high."""
    host.emulator.set_pins(**host.for_write(rs, byte))
    host.emulator.set_pins(e=1)
    host.emulator.advance(pulse)
    host.emulator.set_pins(e=0)


def run_lcd_start(module, bus, pulse):
    emulator = Emulator(module, bus=bus)
    host = Parallel(emulator)
    emulator.advance(0.1)
    for wait in (0.03, 0.01, 0.01):
        sample_strobe(host, 0, 0x30, pulse)
        emulator.advance(wait)
    # High half first, whatever one sheet's comments say.
    four_bit = [half << 4 for half in (2, 2, 8, 1, 0, 0, 0xF, 0, 6)]
    for byte in four_bit if host.four_bit else [0x38, 0x10, 0x0C, 0x06]:
        sample_strobe(host, 0, byte, pulse)
    emulator.advance(0.001)
    return emulator


@pytest.mark.parametrize("module", [SPLC780D, ST7066U])
@pytest.mark.parametrize("bus", WIDTHS)
def test_the_lcd_sample_leaves_the_cursor_in_the_last_cell(module, bus):
    emulator = run_lcd_start(module, bus, pulse=0.001)
    # 0x10 moves the cursor left of address 0, and 0x0C turns it off, whatever the comments say.
    assert (emulator.read_status(), emulator.screen.cursor) == (0x67, (3, 19))
    assert emulator.screen.cursor_style == ("both" if bus == "6800-4bit" else "none")
    Parallel(emulator).write(1, b"Hello")
    assert (emulator.screen, emulator.violations) == (["ello", "", "", " " * 19 + "H"], [])


@pytest.mark.parametrize(("module", "width_ns"), [(SPLC780D, 450), (ST7066U, 460)])
@pytest.mark.parametrize("bus", WIDTHS)
def test_the_lcd_sample_fails_with_the_300_ns_pulse_that_it_asks_for(module, bus, width_ns):
    emulator = run_lcd_start(module, bus, pulse=300e-9)
    assert {each.limit_ns for each in emulator.violations if each.rule == "strobe-width"} == {width_ns}
    # It has no wait after an instruction either.
    assert set(rules_of(emulator)) == {"strobe-width", "write-while-busy"}
    assert not emulator.screen.on


# Instructions, with the two parameters that go as data in lists.
US2066_START = [
    *(0x2A, 0x71, [0x00], 0x28, 0x08),
    *(0x2A, 0x79, 0xD5, 0x70, 0x78, 0x09, 0x06, 0x72, [0x00]),
    *(0x2A, 0x79, 0xDA, 0x10, 0xDC, 0x00, 0x81, 0x7F, 0xD9, 0xF1, 0xDB, 0x40, 0x78),
    *(0x28, 0x01, 0x80, 0x0C),
]


def run_us2066(emulator, program, pulse):
    host = Parallel(emulator)
    for item in program:
        rs, data = (1, item) if isinstance(item, list) else (0, [item])
        for byte in data:
            for part in (byte, byte << 4) if host.four_bit else (byte,):
                sample_strobe(host, rs, part, pulse)
    emulator.advance(0.1)


@pytest.mark.parametrize("bus", WIDTHS)
def test_the_us2066_sample_fills_the_screen(bus):
    emulator, row = powered(US2066, bus), [0x1F] * 20
    run_us2066(emulator, [*US2066_START, 0x01, 0x02, row, 0xA0, row, 0xC0, row, 0xE0, row], pulse=0.002)
    assert (emulator.screen.codes, emulator.screen.on, emulator.violations) == ([bytes(row)] * 4, True, [])
    assert all(all(dots) for dots in emulator.screen.pixels)
    expected = {"regulator": 0x00, "clock": 0x70, "segments": 0x10, "contrast": 0x7F, "phase": 0xF1, "VCOMH": 0x40}
    assert emulator.registers.items() >= (expected | {"RE": 0, "SD": 0, "lines": 4}).items()


def test_the_us2066_sample_does_not_wait_after_its_clear():
    emulator = powered(US2066)
    run_us2066(emulator, US2066_START, pulse=0.001)
    found = [(each.rule, each.instruction) for each in emulator.violations]
    assert found == [("write-while-busy", "Set DDRAM address 0x00 (lost)")]


def test_the_us2066_sample_omits_home_so_a_shift_outlives_it():
    emulator = initialised(US2066)
    run_us2066(emulator, [0x1C, *US2066_START, list(b"A")], pulse=0.002)
    assert emulator.screen == [" A"]


@pytest.mark.parametrize(("prefix", "regulator"), [([], 0x5C), ([0x00, 0x78, 0x28], 0x00)])
def test_the_us2066_sample_assumes_that_the_oled_set_is_off(prefix, regulator):
    emulator = powered(US2066)
    run_us2066(emulator, [0x2A, 0x79, *prefix, *US2066_START], pulse=0.002)
    assert emulator.registers["regulator"] == regulator
    assert set(rules_of(emulator)) == (set() if prefix else {"undefined-instruction"})
