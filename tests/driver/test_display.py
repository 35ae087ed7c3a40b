"""The everyday calls, on the emulator."""

import pytest

from chardisplay import ChardisplayError, Display, Emulator, UnsupportedError
from support import ALL_PAIRS, FAMILIES, MODULES, READABLE_PAIRS, SPLC780D, US2066, WS0010, levels_of, log_of

ASCII = "".join(map(chr, range(0x20, 0x7F)))


@pytest.fixture(params=FAMILIES)
def lcd(request):
    display = Display(request.param)
    yield display
    assert display.emulator.violations == []
    assert display.screen == display.emulator.screen


def shown(display):
    return [line.rstrip() for line in display.emulator.screen.lines]


def sent_by(display, call):
    display.emulator.clear_history()
    call()
    return log_of(display.emulator)


@pytest.mark.parametrize("command_ns", [50, 150, 650])
@pytest.mark.parametrize(("module", "bus"), ALL_PAIRS)
def test_text_arrives_on_every_bus_at_any_adapter_speed(module, bus, command_ns):
    slowest = 1 if module.endswith(("AB5", "AG5")) else 1.6
    emulator = Emulator(module, bus=bus, command_ns=command_ns, slowness=slowest)
    lcd = Display(module, emulator)
    lines = [f"{row}: abcdefghijklmnopq"[: lcd.columns] for row in range(lcd.rows)]
    lcd.show("to be cleared")
    lcd.clear()
    lcd.show(lines)
    assert emulator.screen.lines == lcd.screen.lines == lines
    assert emulator.screen.on
    if (module, bus) in READABLE_PAIRS:
        assert lcd.read_screen().lines == lines
    assert emulator.violations == []


@pytest.mark.parametrize("module", MODULES)
def test_ascii_is_right_in_the_default_rom(module):
    lcd = Display(module)
    for start in range(0, len(ASCII), 16):
        lcd.show(ASCII[start : start + 16])
        assert lcd.read_screen().lines[0].rstrip() == ASCII[start : start + 16]


def test_rom_a_moves_some_of_ascii():
    lcd = Display(US2066)
    lcd.show("$@[]_")
    assert lcd.emulator.screen.codes[0][:5] == bytes([0xA2, 0xA0, 0xFA, 0xFC, 0xC4])


@pytest.mark.parametrize(
    ("module", "row_starts"),
    [
        ("hd44780-8x1", [0x00]),
        ("hd44780-8x2", [0x00, 0x40]),
        ("hd44780-16x1-linear", [0x00]),
        ("hd44780-16x2", [0x00, 0x40]),
        ("hd44780-16x4", [0x00, 0x40, 0x10, 0x50]),
        ("st7066u-20x2", [0x00, 0x40]),
        ("splc780d-20x4", [0x00, 0x40, 0x14, 0x54]),
        ("hd44780-24x2", [0x00, 0x40]),
        ("hd44780-40x2", [0x00, 0x40]),
        ("ws0010-16x1", [0x00]),
        ("WS0010-20x2", [0x00, 0x40]),
        ("ws0010-20x4", [0x00, 0x40, 0x14, 0x54]),
        ("us2066-20x1", [0x00]),
        ("us2066-16x2", [0x00, 0x40]),
        ("us2066-20x3", [0x00, 0x20, 0x40]),
        ("us2066-20x4", [0x00, 0x20, 0x40, 0x60]),
    ],
)
def test_generic_sizes_use_their_datasheet_addresses(module, row_starts):
    lcd = Display(module)
    lines = [(chr(ord("a") + row) + "0123456789" * 4)[: lcd.columns] for row in range(len(row_starts))]
    lcd.show(lines)
    assert lcd.emulator.screen.lines == lcd.read_screen().lines == lines
    for start, line in zip(row_starts, lines, strict=True):
        lcd.command(0x80 | start)
        assert lcd.read_data(lcd.columns) == line.encode()
    assert lcd.emulator.violations == []


@pytest.mark.parametrize("module", ["hd44780-16x1", "hd44780-16x1-split"])
def test_a_split_row_continues_at_0x40(module):
    lcd = Display(module)
    lcd.write("0123456789abcdef")
    assert shown(lcd) == ["0123456789abcdef"]
    lcd.command(0xC0)
    assert lcd.read_data(8) == b"89abcdef"


def test_only_changed_cells_are_sent(lcd):
    lcd.show(["Bath 21.5", "Flow 3.2"])
    assert sent_by(lcd, lambda: lcd.show(["Bath 21.6", "Flow 3.2"])) == [
        "Set DDRAM address 0x08",
        "Write 0x36 '6' to DDRAM 0x08",
    ]
    transfers = lcd.emulator.usb_transfers
    lcd.show(["Bath 21.6", "Flow 3.2"])
    assert lcd.emulator.usb_transfers == transfers


@pytest.mark.parametrize(("module", "instructions"), [(SPLC780D, 81), (WS0010, 82), (US2066, 81)])
def test_a_full_redraw_lets_the_address_counter_run_on(module, instructions):
    lcd = Display(module)
    lcd.show(["a" * 20] * 4)
    transfers = lcd.emulator.usb_transfers
    assert len(sent_by(lcd, lambda: lcd.show(["b" * 20] * 4))) == instructions
    assert lcd.emulator.usb_transfers == transfers + 2


@pytest.mark.parametrize(("module", "bus"), ALL_PAIRS)
def test_writing_never_reads(module, bus):
    lcd = Display(module, bus=bus)
    lcd.write("é\n")
    lcd.clear()
    assert [text for text in log_of(lcd.emulator) if "Read" in text and "stray" not in text] == []


@pytest.mark.parametrize(
    ("text", "options", "lines"),
    [
        ("one\ntwo\r\nthree\rfour", {}, ["one", "two", "three", "four"]),
        (["one\n", "two\r\n"], {}, ["one", "two"]),
        (["a", "", "b\nc", "dropped"], {}, ["a", "", "b", "c"]),
        ([], {}, []),
        ("x" * 25, {}, ["x" * 20]),
        ("mid", {"align": "center"}, [" " * 8 + "mid"]),
        ("end", {"align": "right"}, [" " * 17 + "end"]),
        ("x" * 25, {"overflow": "wrap"}, ["x" * 20, "x" * 5]),
        ("The quick brown fox jumps over it", {"overflow": "wrap"}, ["The quick brown fox", "jumps over it"]),
        ("Pump two is overheating now", {"overflow": "wrap"}, ["Pump two is", "overheating now"]),
        ("1234567890 234567890   next", {"overflow": "wrap"}, ["1234567890 234567890", "next"]),
        ("x" * 20 + "\ny", {"overflow": "wrap"}, ["x" * 20, "y"]),
        ("x" * 100, {"overflow": "wrap"}, ["x" * 20] * 4),
        ("a\nb\nc\n" + "d" * 20 + "  \n\n", {"overflow": "error"}, ["a", "b", "c", "d" * 20]),
    ],
)
def test_show_lays_text_out(lcd, text, options, lines):
    lcd.show(["#" * 20] * 4)
    lcd.show(text, **options)
    assert shown(lcd) == lines + [""] * (4 - len(lines))


@pytest.mark.parametrize(("text", "cause"), [("x" * 21, "row 0 is too long"), ("a\nb\nc\nd\ne", "too many rows")])
def test_overflow_as_an_error_changes_nothing(lcd, text, cause):
    lcd.show("kept")
    with pytest.raises(ValueError, match=cause):
        lcd.show(text, overflow="error")
    lcd.restore()
    assert lcd.emulator.screen == ["kept"]


def test_rows_and_cells_are_clipped_and_leave_the_cursor(lcd):
    lcd.show(["#" * 20] * 4)
    lcd.cursor = (3, 3)
    lcd[1] = "whole row"
    lcd.write_at(0, 17, "abcdef")
    lcd.write_at(2, 1, "a\nb")
    assert shown(lcd) == ["#" * 17 + "abc", "whole row", "#a b" + "#" * 16, "#" * 20]
    assert lcd[1] == "whole row".ljust(20)
    assert lcd.cursor == (3, 3)


@pytest.mark.parametrize(
    ("pieces", "lines", "cursor"),
    [
        (["ab", "cd"], ["abcd"], (0, 4)),
        (["x" * 25], ["x" * 20, "x" * 5], (1, 5)),
        (["x" * 20, "\n", "y"], ["x" * 20, "y"], (1, 1)),
        (["x" * 20, "", "y"], ["x" * 20, "y"], (1, 1)),
        (["x" * 20, "\ry"], ["y" + "x" * 19], (0, 1)),
        (["a\r", "\nb"], ["a", "b"], (1, 1)),
        (["a\tb\tc"], ["a   b   c"], (0, 9)),
        (["1\n2\n3\n4\n5"], ["2", "3", "4", "5"], (3, 1)),
        (["x" * 80], ["x" * 20] * 4, (3, 19)),
        (["x" * 80, "y"], ["x" * 20] * 3 + ["y"], (3, 1)),
    ],
)
def test_write_is_a_terminal(lcd, pieces, lines, cursor):
    assert [lcd.write(piece) for piece in pieces] == [len(piece) for piece in pieces]
    assert shown(lcd) == lines + [""] * (4 - len(lines))
    assert lcd.cursor == cursor


def test_print_works(lcd):
    print("pH", 7.01, file=lcd, flush=True)
    print("ok", file=lcd)
    assert lcd.emulator.screen == ["pH 7.01", "ok"]


def test_a_long_write_sends_only_what_ends_up_visible(lcd):
    assert len(sent_by(lcd, lambda: lcd.write("".join(f"line {n}\n" for n in range(50_000))))) < 40
    assert shown(lcd) == ["line 49997", "line 49998", "line 49999", ""]


def test_clear_has_the_same_result_everywhere(lcd):
    lcd.write("some text")
    lcd.shift(3)
    lcd.clear()
    assert lcd.cursor == lcd.emulator.screen.cursor == (0, 0)
    lcd.data(b"A")
    assert shown(lcd) == ["A", "", "", ""]


def test_shift_moves_text_and_cursor_and_home_undoes_it(lcd):
    lcd.write("abc")
    lcd.shift(2)
    assert (shown(lcd)[0], lcd.cursor) == ("  abc", (0, 5))
    lcd.write_at(0, 0, ">")
    assert shown(lcd)[0] == "> abc"
    lcd.shift(-3)
    assert shown(lcd)[0][:4].rstrip() == "bc"
    lcd.home()
    assert (shown(lcd)[0][:4].rstrip(), lcd.cursor) == ("abc", (0, 0))


def test_show_means_the_glass_after_a_shift(lcd):
    lcd.shift(-7)
    lines = [f"{row}bcdefghijklmnopqrs{row}" for row in range(4)]
    lcd.show(lines)
    assert shown(lcd) == lcd.read_screen().lines == lines


def test_a_huge_shift_is_quick_and_right(lcd):
    lcd.show("abc")
    # A whole number of turns for lines of 20, 40 and 64 cells.
    assert len(sent_by(lcd, lambda: lcd.shift(320 * 10**12 + 1))) == 1
    assert shown(lcd)[0] == " abc"


def test_off_keeps_the_text(lcd):
    lcd.show("kept")
    lcd.on = False
    screen = lcd.emulator.screen
    assert (lcd.on, screen.on, screen.lines[0].rstrip(), any(map(any, screen.pixels))) == (False, False, "kept", False)


def test_a_visible_cursor_stays_put_while_text_changes(lcd):
    lcd.cursor, lcd.cursor_style = (2, 7), "underline"
    lcd.show("elsewhere")
    assert (lcd.emulator.screen.cursor, lcd.emulator.screen.cursor_style) == ((2, 7), "underline")


def test_a_batch_goes_out_together(lcd):
    transfers = lcd.emulator.usb_transfers
    with lcd.batch():
        lcd.clear()
        lcd[0] = "one"
        with lcd.batch():
            lcd.command(0x85)
            lcd.data(b"raw")
        lcd[1] = "two"
        assert lcd.emulator.screen == []
    assert lcd.emulator.screen == ["one  raw", "two"]
    assert lcd.emulator.usb_transfers == transfers + 2


def test_a_batch_that_raises_still_sends_what_it_had(lcd):
    def fail():
        with lcd.batch():
            lcd[0] = "kept"
            lcd[9] = "refused"

    with pytest.raises(ValueError, match="off the screen"):
        fail()
    assert lcd.emulator.screen == ["kept"]


def test_a_read_inside_a_batch_sees_what_came_before(lcd):
    with lcd.batch():
        lcd[0] = "early"
        assert lcd.read_screen() == ["early"]


@pytest.mark.parametrize(("module", "bus"), READABLE_PAIRS)
def test_raw_instructions_read_and_write(module, bus):
    lcd = Display(module, bus=bus)
    lcd.command(0x83)
    lcd.data(b"raw")
    assert [lcd.read_status(), lcd.read_status()] == [0x06, 0x06]
    lcd.command(0x83)
    assert [lcd.read_data(2), lcd.read_data(1), lcd.read_data(0)] == [b"ra", b"w", b""]
    lcd.write("!")
    assert lcd.screen == lcd.emulator.screen == ["   raw!"]
    assert lcd.emulator.violations == []


@pytest.mark.parametrize(("module", "bus"), READABLE_PAIRS)
def test_high_level_calls_are_right_after_any_instruction(module, bus):
    lcd = Display(module, bus=bus)
    for byte in range(256):
        lcd.command(byte)
        lcd.data(b"z")
        lcd.on, lcd.cursor_style = True, "none"
        lcd.show([f"after {byte}", "é"])
        assert lcd.emulator.screen == lcd.screen == [f"after {byte}", "é"], hex(byte)


def test_a_raw_glyph_keeps_its_slot(lcd):
    lcd.command(0x40)
    lcd.data(bytes([1, 2, 3, 4, 5, 6, 7, 8]))
    lcd.command(0x80)
    lcd.data(b"\x00")
    lcd[1] = "ĀāĒēĪīŌ"
    lcd.restore()
    lcd.command(0x40)
    assert lcd.read_data(8) == bytes([1, 2, 3, 4, 5, 6, 7, 8])
    assert lcd.emulator.screen.codes[0][0] == 0


def test_a_raw_contrast_lasts_until_the_setting_is_assigned():
    lcd = Display(US2066)
    for byte in (0x2A, 0x79, 0x81, 0x10, 0x78, 0x28):
        lcd.command(byte)
    lcd.show("dim")
    assert lcd.emulator.registers["contrast"] == 0x10
    lcd.contrast = 0x7F
    assert (lcd.emulator.registers["contrast"], lcd.emulator.screen) == (0x7F, ["dim"])


def test_close_leaves_the_text_and_ends_the_display():
    with Display(SPLC780D) as lcd:
        lcd.show("stays")
    lcd.close()
    assert lcd.closed
    assert lcd.emulator.screen == lcd.screen == ["stays"]
    for call in (lcd.clear, lcd.restore, lcd.read_screen, lcd.calibrate, lambda: lcd.data(b""), lcd.batch().__enter__):
        with pytest.raises(ChardisplayError, match="closed"):
            call()


@pytest.mark.parametrize("supply", [{}, {"supply": "3.3v"}, {"supply": "5V"}])
def test_the_us2066_regulator_is_on_at_either_supply(supply):
    assert Display(US2066, **supply).emulator.registers["regulator"] == 0x5C


def test_the_environment_names_the_default_backend(monkeypatch):
    monkeypatch.setenv("CHARDISPLAY_BACKEND", "nonsense")
    with pytest.raises(ValueError, match="CHARDISPLAY_BACKEND"):
        Display(SPLC780D)
    assert Display(SPLC780D, "emulator").emulator is not None


@pytest.mark.parametrize(
    ("module", "bus", "signal"),
    [(SPLC780D, "6800-8bit", "rw"), (SPLC780D, "pcf8574", "rw"), (WS0010, "8080-4bit", "e"), (US2066, "spi", "miso")],
)
def test_reading_needs_its_wire(module, bus, signal):
    lcd = Display(module, bus=bus, pins={signal: None})
    lcd.show("write only")
    assert (lcd.emulator.screen, lcd.emulator.violations) == (["write only"], [])
    for call in (lcd.read_screen, lcd.read_status, lambda: lcd.read_data(1), lcd.verify, lcd.calibrate):
        with pytest.raises(UnsupportedError, match=f"give {signal} a pin"):
            call()


def test_high_level_calls_are_right_after_raw_halves_made_a_slow_instruction():
    lcd = Display(SPLC780D)
    for byte in (0x28, 0x01, 0x38):
        lcd.command(byte)
    lcd.show(list("abcd"))
    assert lcd.emulator.screen == list("abcd")


def test_an_spi_read_of_a_line_is_one_frame(tmp_path):
    lcd = Display(WS0010, bus="spi")
    before = len(levels_of(lcd.emulator, "cs", tmp_path))
    lcd.read_screen()
    # An address and a run of reads for each of the two lines, then the address as it was.
    assert levels_of(lcd.emulator, "cs", tmp_path)[before:] == [0, 1] * 5
