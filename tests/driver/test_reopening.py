"""clear=False, backlight= and outputs=: opening a display without disturbing it."""

import pytest

from chardisplay import Display, Emulator, UnsupportedError
from rig_runner import script_on_rig
from support import ALL_PAIRS, READABLE_PAIRS, SPLC780D, US2066, WS0010, levels_of, log_of

WRITE_ONLY = [(module, "6800-4bit", {"rw": None}) for module in (SPLC780D, WS0010, US2066)]


@pytest.mark.parametrize(("module", "bus", "pins"), [*((*pair, None) for pair in ALL_PAIRS), *WRITE_ONLY])
def test_two_programs_own_a_row_each(module, bus, pins):
    bench = Emulator(module, bus=bus, pins=pins)
    with Display(module, bench) as lcd:
        lcd.show(["first ▁▂", "to be replaced"])
    bench.clear_history()
    with Display(module, bench, clear=False) as lcd:
        assert bench.screen == ["first ▁▂", "to be replaced"]
        lcd[1] = "second ▃▅"
    assert (bench.screen, bench.screen.on) == (["first ▁▂", "second ▃▅"], True)
    with Display(module, bench, clear=False) as lcd:
        lcd.write_at(0, 1, " ")
        lcd.restore()
    assert (bench.screen, bench.violations) == (["f rst ▁▂", "second ▃▅"], [])
    assert not [text for text in log_of(bench) if text.startswith(("Clear", "Display off"))]


@pytest.mark.parametrize(("module", "bus"), ALL_PAIRS)
def test_a_module_that_was_only_just_powered(module, bus):
    lcd = Display(module, bus=bus, clear=False)
    lcd[1] = "cold"
    assert (lcd.emulator.screen, lcd.emulator.screen.on, lcd.emulator.violations) == (["", "cold"], True, [])


@pytest.mark.parametrize(("module", "bus"), READABLE_PAIRS)
def test_verify_judges_only_what_this_program_wrote(module, bus):
    bench = Emulator(module, bus=bus)
    Display(module, bench).show("theirs")
    lcd = Display(module, bench, clear=False)
    lcd[1] = "ours"
    assert (lcd.verify(), lcd.read_screen(), lcd.screen) == ([], ["theirs", "ours"], ["", "ours"])
    bench.faults.corrupt_cell(1, 2)
    assert lcd.verify() == [(1, 2)]


@pytest.mark.parametrize(
    ("calls", "lines"),
    [
        ("lcd.show('')", []),
        ("lcd.clear()", []),
        ("lcd.write('O')", ["Old top", "old bottom"]),
        ("lcd.data(b'O')", ["Old top", "old bottom"]),
        ("lcd.region(1).write('new\\nnewer')", ["old top", "newer"]),
        ("lcd[0] = 'ours'; lcd.write('\\n\\n')", []),
    ],
)
def test_each_call_touches_only_its_own_cells(calls, lines):
    bench = Emulator("hd44780-16x2")
    Display("hd44780-16x2", bench).show(["old top", "old bottom"])
    lcd = Display("hd44780-16x2", bench, clear=False)
    exec(calls, {"lcd": lcd})
    assert bench.screen == lines


def test_calibration_refuses_to_erase_kept_text():
    lcd = Display(SPLC780D, clear=False)
    with pytest.raises(UnsupportedError, match="erase"):
        lcd.calibrate()
    lcd.clear()
    assert lcd.calibrate().check_busy


@pytest.mark.parametrize(("bus", "pins"), [("pcf8574", None), ("mcp23008", None), ("6800-4bit", {"backlight": "D1"})])
def test_a_backlight_that_is_off_never_lights(bus, pins, tmp_path):
    bench = Emulator(SPLC780D, bus=bus, pins=pins)
    with Display(SPLC780D, bench, backlight=False) as lcd:
        assert (lcd.backlight, bench.screen.backlight) == (False, False)
    levels = pins and levels_of(bench, "backlight", tmp_path)
    bench.clear_history()
    Display(SPLC780D, bench, backlight=False)
    assert {screen.backlight for _, screen in bench.history} == {False}
    assert levels == (pins and levels_of(bench, "backlight", tmp_path))


@pytest.mark.parametrize(("module", "bus"), [(SPLC780D, "6800-4bit"), (SPLC780D, "pcf8574"), (WS0010, "spi")])
def test_outputs_and_the_backlight_never_blink_on_the_rig(module, bus, tmp_path):
    pins = {"backlight": "D3"} if bus == "6800-4bit" else {}
    script = f"""
        for row in range(3):
            with open_display(clear=False, pins={pins}, backlight={not pins}, outputs={{"C0": False, "D7": 0}}) as lcd:
                lcd[row] = f"run {{row}}"
    """
    report = script_on_rig(module, bus, script, f"--set vcd={tmp_path / 'pins.vcd'}").report
    assert ([line.rstrip() for line in report["lines"]], report["violations"]) == (["run 0", "run 1", "run 2", ""], [])
    trace = (tmp_path / "pins.vcd").read_text()
    for pin in ("C0", "D7", *pins.values()):
        code = next(line.split()[3] for line in trace.splitlines() if line.startswith("$var") and f" {pin} " in line)
        levels = "".join(word[0] for word in trace.split() if word in (f"0{code}", f"1{code}"))
        assert set(levels.lstrip("1")) == {"0"}, pin


def test_outputs_come_back_after_a_replug():
    lcd = Display(SPLC780D, bus="pcf8574", outputs={"C0": False})
    lcd.emulator.faults.unplug()
    lcd.emulator.faults.repair()
    lcd.restore()
    assert lcd.emulator.adapter_pin("C0") is False


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"outputs": {"D6": True}}, ValueError, "in use"),
        ({"outputs": {"P0": True}}, ValueError, "P0"),
        ({"outputs": {"D1": 2}}, ValueError, "True or False"),
        ({"outputs": ["D1"]}, TypeError, "a dict"),
        ({"backlight": False}, UnsupportedError, "no pin"),
        ({"waits": "fast"}, ValueError, "calibrate"),
        ({"waits": "calibrate", "clear": False}, ValueError, "erases"),
        ({"waits": "calibrate", "pins": {"rw": None}}, UnsupportedError, "cannot be read"),
    ],
)
def test_a_bad_option_leaves_the_older_display_alone(options, error, words):
    older = Display(SPLC780D)
    transfers = older.emulator.usb_transfers
    with pytest.raises(error, match=words):
        Display(SPLC780D, older.emulator, **options)
    assert (older.closed, older.emulator.usb_transfers) == (False, transfers)


@pytest.mark.parametrize(
    ("module", "first", "row", "second"),
    [("hd44780-16x2", "▁▂▃", 0, "▆"), ("hd44780-20x4", "▁", 0, "▆"), ("hd44780-20x4", "▁▂▃", 3, "▅▆▇")],
)
def test_a_later_run_spares_the_glyphs_of_one_that_cleared(module, first, row, second):
    bench = Emulator(module)
    Display(module, bench)[1] = first
    Display(module, bench, clear=False)[row] = second
    assert (bench.screen[1], bench.screen[row]) == (first, second)
