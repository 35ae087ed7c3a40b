"""A 40x4 is one display on two chips, each with two rows, a cursor and glyphs of its own."""

import pytest

from chardisplay import (
    ChardisplayError,
    Display,
    Emulator,
    Module,
    NoResponseError,
    UnsupportedError,
    doctor,
    listen,
    replay,
)
from chardisplay._core import describe_wiring
from support import cell_dots, log_of

LARGE = "hd44780-40x4"
PARALLEL = ["6800-8bit", "6800-4bit"]
BELL = [0x04, 0x0E, 0x0E, 0x0E, 0x1F, 0x00, 0x04, 0x00]


def page(first, columns=40):
    letters = "0123456789abcdefghijklmnopqrstuvwxyz!" * 6
    return [letters[first + row * columns :][:columns] for row in range(4)]


def memory(emulator, chip, address, count):
    emulator.chip(chip).command(address)
    return emulator.chip(chip).read_data(count)


@pytest.mark.parametrize("name", [LARGE, "st7066u-40x4", "NHD-0440WH", "NHD-0440WH-ATFH-JT", "nhd-0440wh-atmi-jt#"])
def test_names(name):
    assert (Module(name).columns, Module(name).rows) == (40, 4)


@pytest.mark.parametrize("bus", [*PARALLEL, "pcf8574", "mcp23008", "mcp23017", "74hc595"])
def test_each_chip_holds_two_rows(bus):
    lcd = Display(LARGE, bus=bus)
    lcd.show(page(0))
    assert (lcd.emulator.screen.lines, lcd.emulator.violations) == (page(0), [])
    held = [memory(lcd.emulator, chip, address, 40).decode() for chip in (0, 1) for address in (0x80, 0xC0)]
    assert held == page(0)


@pytest.mark.parametrize(
    ("options", "pins"),
    [
        ({"bus": "6800-4bit"}, {"e": "D6", "e2": "D7", "rw": "D5"}),
        ({"bus": "6800-8bit", "pins": {"e2": "D3"}}, {"e": "D6", "e2": "D3", "rw": "D5"}),
        ({"bus": "pcf8574"}, {"e": "P2", "e2": "P1", "rw": None}),
        ({"bus": "pcf8574", "backpack": "mjkdz"}, {"e": "P4", "e2": "P5", "rw": None}),
        ({"bus": "mcp23008"}, {"e": "P2", "e2": "P0", "rw": None}),
    ],
)
def test_where_the_enables_are(options, pins):
    lcd = Display(LARGE, Emulator(LARGE, **(options | {"pins": pins})), **options)
    lcd.show(page(1))
    assert (lcd.emulator.screen.lines, lcd.emulator.violations) == (page(1), [])


def test_a_backpack_reads_only_if_it_gives_up_its_backlight():
    with pytest.raises(UnsupportedError, match="E2 takes the pin of R/W"):
        Display(LARGE, bus="pcf8574").read_screen()
    lcd = Display(LARGE, bus="pcf8574", pins={"e2": "P3", "rw": "P1", "backlight": None})
    lcd.show(page(2))
    assert (lcd.read_screen().lines, lcd.emulator.violations) == (page(2), [])


@pytest.mark.parametrize(
    ("module", "options", "message"),
    [
        (LARGE, {"pins": {"e2": None}}, "needs e2"),
        (LARGE, {"pins": {"e2": "D6"}}, "D6 is used twice"),
        (LARGE, {"bus": "pcf8574", "pins": {"rw": "P1"}}, "P1 is used twice"),
        (LARGE, {"bus": "pcf8574", "pins": {"e2": "D7"}}, "give it a backpack pin"),
        ("hd44780-40x2", {"pins": {"e2": "D7"}}, "has no signal e2"),
        ("ws0010-40x4", {}, "cannot drive 40x4"),
        ("hd44780-39x4", {}, "two drive a 40x4"),
    ],
)
def test_wrong_pins_and_sizes_are_refused(module, options, message):
    with pytest.raises(ValueError, match=message):
        Display(module, **options)


@pytest.mark.parametrize("setting", ["one_line", "tall_font"])
def test_one_line_modes_are_refused(setting):
    with pytest.raises(UnsupportedError, match="two chips"):
        setattr(Display(LARGE).settings, setting, True)


def test_only_the_chip_with_the_cursor_shows_one():
    lcd = Display(LARGE)
    lcd.cursor_style = "underline"
    for row, underlines in [(0, [1, 0]), (2, [0, 1]), (3, [0, 1]), (1, [1, 0])]:
        lcd.cursor = (row, 39)
        assert [lcd.emulator.chip(chip).registers["C"] for chip in (0, 1)] == underlines
        assert lcd.emulator.screen.cursor == (row, 39)
        assert sum(map(sum, lcd.emulator.screen.pixels)) == 5


def test_the_terminal_runs_from_the_second_row_into_the_third_and_scrolls():
    lcd = Display(LARGE)
    lcd.write("".join(page(0)) + "more")
    assert lcd.emulator.screen == [*page(0)[1:], "more"]


def test_glyphs_reach_both_chips_and_verify_looks_at_each():
    lcd = Display(LARGE)
    lcd.define_glyph("¶", BELL)
    lcd.show(["¶", "", "", " ¶"])
    assert cell_dots(lcd.emulator.screen, 0, 0) == cell_dots(lcd.emulator.screen, 3, 1) == BELL
    lcd.emulator.chip(1).command(0x40 | lcd.screen.codes[0][0] * 8)
    lcd.emulator.chip(1).data(b"\x1f")
    lcd.emulator.faults.corrupt_cell(1, 39)
    lcd.emulator.faults.corrupt_cell(2, 5)
    lcd.emulator.advance(0.001)
    assert lcd.verify() == [(1, 39), (2, 5), (3, 1)]
    lcd.restore()
    assert (lcd.verify(), lcd.emulator.violations) == ([], [])


@pytest.mark.parametrize("bus", PARALLEL)
def test_one_chip_is_written_while_the_other_is_busy(bus):
    def redraw_ns(module):
        lcd = Display(module, bus=bus)
        lcd.show(page(0, lcd.columns))
        start_ns = lcd.emulator.now_ns
        lcd.show(page(1, lcd.columns))
        return lcd.emulator.now_ns - start_ns

    assert redraw_ns(LARGE) <= 1.15 * redraw_ns("hd44780-20x4")


def test_raw_addresses_and_data_go_to_the_chip_with_the_cursor():
    lcd = Display(LARGE)
    lcd.cursor = (2, 0)
    lcd.command(0xC0 | 38)
    lcd.data(b"abc")
    assert lcd.emulator.screen == lcd.screen == ["", "", "c", " " * 38 + "ab"]
    assert (lcd.cursor, lcd.read_status()) == ((2, 1), 1)
    lcd.command(0x80)
    assert lcd.read_data(1) == b"c"
    lcd.command(0x01)
    lcd.data(b"top")
    assert (lcd.emulator.screen, lcd.emulator.violations) == (["top"], [])


def test_raw_data_that_shifts_moves_all_four_rows():
    lcd = Display(LARGE)
    lcd.show([" a", " b", " c", " d"])
    lcd.cursor = (3, 2)
    lcd.command(0x07)
    lcd.data(b"e")
    assert lcd.emulator.screen == ["a", "b", "c", "de"]


@pytest.mark.parametrize("slow", [0, 1])
@pytest.mark.parametrize("bus", PARALLEL)
def test_calibration_suits_the_slower_chip_and_follows_it(bus, slow):
    lcd = Display(LARGE, bus=bus)
    lcd.emulator.chip(slow).slowness = 1.6
    assert 37 * 1.6 < lcd.calibrate().instruction_us < 80
    lcd.show(page(3))
    assert (lcd.emulator.screen.lines, lcd.emulator.violations) == (page(3), [])
    lcd.emulator.chip(slow).slowness = 2.5
    lcd.show(page(4))
    assert lcd.emulator.screen.lines == page(4)
    assert "bus-contention" not in lcd.emulator.violation_counts


@pytest.mark.parametrize("chip", [0, 1])
def test_restore_brings_either_chip_back_into_step(chip):
    lcd = Display(LARGE, bus="6800-4bit")
    lcd.show(page(0))
    lcd.emulator.chip(chip).faults.stray_strobe()
    lcd.restore()
    assert (lcd.read_screen().lines, lcd.emulator.violations) == (page(0), [])


@pytest.mark.parametrize("bus", [*PARALLEL, "pcf8574"])
def test_keeping_the_screen_changes_only_what_is_written(bus):
    first = Display(LARGE, bus=bus)
    first.show(page(0))
    first.close()
    lcd = Display(LARGE, first.emulator, clear=False)
    lcd[2] = "third"
    lcd.write_at(1, 38, "é")
    expected = [page(0)[0], page(0)[1][:38] + "é" + page(0)[1][39], "third", page(0)[3]]
    assert (lcd.emulator.screen, lcd.emulator.violations) == (expected, [])


@pytest.mark.parametrize("bus", ["6800-4bit", "pcf8574"])
def test_regions_and_readings_in_the_background_are_repaired(bus):
    lcd = Display(LARGE, bus=bus)
    expected = ["", " Bath 21.5 °C", " Pump      on", "started"]
    with lcd.background(check_every_s=0.02) as sender:
        lcd.region(1, 2, column=1, columns=12).show({"Bath": (21.5, "°C"), "Pump": "on"})
        lcd.region(3).write("started\n")
        sender.flush(30)
        assert lcd.emulator.screen == expected
        for row in (0, 3):
            lcd.emulator.faults.corrupt_cell(row, 30)
            lcd.emulator.wait_for(expected, 30)
    assert lcd.emulator.violations == []


def strobe(emulator, **enables):
    emulator.set_pins(**enables)
    emulator.set_pins(e=0, e2=0)


def test_the_emulator_takes_writes_to_both_and_reports_a_read_of_both():
    emulator = Emulator(LARGE, bus="6800-8bit", powered=True)
    emulator.set_pins(rs=0, rw=0, e=0, e2=0, **{f"db{bit}": 0x38 >> bit & 1 for bit in range(8)})
    strobe(emulator, e=1, e2=1)
    assert log_of(emulator) == [f"{chip}: Function set: 8-bit, 2 lines, 5x8" for chip in ("E1", "E2")]
    emulator.set_pins(rw=1)
    strobe(emulator, e=1)
    strobe(emulator, e2=1)
    assert (emulator.violations, emulator.get_pins()["e2"]) == ([], 0)
    strobe(emulator, e=1, e2=1)
    assert emulator.violation_counts == {"bus-contention": 1}
    assert "both chips were read at once" in str(emulator.violations[0])


def test_the_emulator_shows_what_a_careless_driver_leaves():
    emulator = Emulator(LARGE)
    for chip in (emulator.chip(0), emulator.chip(1)):
        chip.command(0x38)
        chip.command(0x0E)
        chip.data(b" x")
    assert [cell_dots(emulator.screen, row, 2)[7] for row in range(4)] == [0x1F, 0, 0x1F, 0]
    emulator.chip(0).command(0x08)
    assert (emulator.screen, emulator.screen.cursor) == (["", "", " x"], (2, 2))


@pytest.mark.parametrize(("module", "index"), [(LARGE, 2), ("hd44780-40x2", 1)])
def test_a_chip_that_is_not_there(module, index):
    with pytest.raises(ValueError, match="chip"):
        Emulator(module).chip(index)


def test_history_follows_both_halves():
    lcd = Display(LARGE)
    for row in (3, 0):
        lcd[row] = "x"
        lcd.emulator.advance(0.05)
    assert [screen for _, screen in lcd.emulator.history[-2:]] == [["", "", "", "x"], ["x", "", "", "x"]]


def test_e2_takes_faults():
    lcd = Display(LARGE)
    lcd.emulator.faults.open_line("e2")
    lcd.show("a\nb\nc\nd")
    assert lcd.emulator.screen == ["a", "b"]
    with pytest.raises(NoResponseError, match="second chip, on e2, does not reply"):
        lcd.read_screen()
    lcd.emulator.faults.repair()
    lcd.emulator.faults.swapped_lines("e", "e2")
    lcd.restore()
    assert lcd.emulator.screen == ["c", "d", "a", "b"]


def test_the_doctor_checks_both_chips():
    report = doctor(LARGE, Emulator(LARGE, bus="6800-4bit"))
    assert report.verdict == "passed"
    assert "288 bytes hold their values" in str(report)


@pytest.mark.parametrize(("line", "named"), [("e", "E1 (D6"), ("e2", "E2 (D7")])
def test_the_doctor_names_an_open_enable(line, named):
    emulator = Emulator(LARGE, bus="6800-4bit")
    emulator.faults.open_line(line)
    report = doctor(LARGE, emulator)
    assert report.verdict == "failed"
    assert f"{named}) has no effect" in str(report)


def test_wiring_advice_follows_the_header_of_18_pins():
    rows = [line.split() for line in describe_wiring("NHD-0440WH-ATMI-JT").splitlines()]
    for pin, label, number in [("D6", "E1", 9), ("D7", "E2", 15), ("C7", "DB7", 1), ("supply", "VDD", 14)]:
        assert [pin, label, "module", "pin", str(number)] in rows
    assert "1 to pin 13 (VSS), 2 to pin 14 (VDD)" in describe_wiring("NHD-0440WH", bus="pcf8574")


def traced(tmp_path, **options):
    lcd = Display(LARGE, Emulator(LARGE, **options))
    lcd.show([*page(0)[:3], "Ж"])
    lcd.emulator.save_vcd(tmp_path / "trace.vcd")
    return tmp_path / "trace.vcd"


@pytest.mark.parametrize("bus", [*PARALLEL, "pcf8574"])
def test_a_trace_replays_and_is_listened_to(bus, tmp_path):
    trace = traced(tmp_path, bus=bus)
    played = replay(trace)
    assert (played.screen, played.violations) == ([*page(0)[:3], "Ж"], [])
    with trace.open("rb") as stream, listen(stream, LARGE) as listener:
        listener.wait_for([*page(0)[:3], "Ж"], 30)


def test_the_enables_of_a_recording_go_by_name_or_are_mapped(tmp_path):
    trace = traced(tmp_path, bus="6800-4bit")
    text = trace.read_text()
    trace.write_text(text.replace(" e ", " LCD_E1 ").replace(" e2 ", " LCD_EN2 "))
    assert replay(trace).screen.lines[:3] == page(0)[:3]
    trace.write_text(text.replace(" e2 ", " lower "))
    with pytest.raises(ChardisplayError, match="no channel is named like e2"):
        replay(trace)
    assert replay(trace, channels={"e2": "lower"}).screen.lines[:3] == page(0)[:3]
    assert replay(trace, "hd44780-40x2", channels={"e": "lower"}).screen == [page(0)[2], "Ж"]
