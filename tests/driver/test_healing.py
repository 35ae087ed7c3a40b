"""verify(), restore(), calibrate(), and what follows a failure."""

import pickle
import random

import pytest

from chardisplay import DisconnectedError, Display, Emulator, GlyphWarning, NoResponseError, Waits, doctor
from support import ALL_PAIRS, PARALLEL, READABLE_PAIRS, SPLC780D, US2066, WS0010

TEXT = ["Bath 21.5 °C", "Größe Ж €"]
FULL = [letter * 20 for letter in "abcd"]


@pytest.mark.parametrize(("module", "bus"), READABLE_PAIRS)
def test_verify_finds_cells_and_glyphs_and_restore_mends_them(module, bus):
    lcd = Display(module, bus=bus)
    lcd.show(TEXT)
    assert lcd.verify() == []
    lcd.emulator.faults.corrupt_cell(0, 2)
    lcd.emulator.command(0x40 | lcd.screen.codes[1][8] * 8)
    lcd.emulator.data(b"\x15")
    lcd.emulator.advance(0.001)
    assert lcd.verify() == lcd.verify() == [(0, 2), (1, 8)]
    lcd.restore()
    assert (lcd.verify(), lcd.emulator.screen) == ([], TEXT)


def test_restore_puts_back_cursor_shift_and_settings():
    lcd = Display(US2066, bus="spi", supply="5v")
    lcd.rom, lcd.contrast, lcd.settings.double_height, lcd.cursor_style = "b", 9, "top", "underline"
    lcd.show(TEXT)
    lcd.shift(2)
    lcd.cursor = (1, 4)
    before, registers = lcd.emulator.screen, lcd.emulator.registers
    lcd.emulator.faults.power_cycle()
    assert lcd.emulator.screen != before
    lcd.restore()
    assert (lcd.emulator.screen, lcd.emulator.registers, lcd.emulator.violations) == (before, registers, [])


def test_soak_of_10_000_updates_with_faults():
    generator, updates = random.Random(5), 0
    for module, bus in ALL_PAIRS:
        lcd = Display(module, bus=bus)
        faults = lcd.emulator.faults
        for _ in range(400):
            lines = ["".join(generator.choices("abc 123é€Ж", k=generator.randrange(17))) for _ in range(lcd.rows)]
            if generator.random() < 0.3:
                generator.choice([faults.stray_strobe, faults.power_cycle, lambda: faults.corrupt_cell(0, 3)])()  # noqa: B023
            lcd.show(lines)
            updates += 1
            if generator.random() < 0.3:
                lcd.restore()
                assert lcd.emulator.screen == lcd.screen == lines, (module, bus, updates)
    assert updates >= 10_000


@pytest.mark.parametrize("transfers", [0, 1])
@pytest.mark.parametrize(("module", "bus"), ALL_PAIRS)
def test_an_unplug_raises_until_the_adapter_is_back(module, bus, transfers):
    lcd = Display(module, bus=bus)
    lcd.emulator.faults.unplug(after_transfers=transfers)
    for call in (lambda: lcd.show(TEXT), lambda: lcd.show(TEXT), lcd.restore):
        with pytest.raises(DisconnectedError, match="restore"):
            call()
    lcd.emulator.faults.repair()
    lcd.restore()
    assert lcd.emulator.screen == TEXT


def test_restore_copes_with_a_replug_that_nobody_noticed():
    lcd = Display(SPLC780D, bus="6800-4bit")
    lcd.show(TEXT)
    lcd.write_pin("D1", False)
    lcd.emulator.faults.unplug()
    lcd.emulator.faults.repair()
    lcd.restore()
    assert (lcd.read_screen(), lcd.emulator.adapter_pin("D1")) == (TEXT, False)


def test_after_a_failed_write_the_same_text_is_sent_again():
    lcd = Display(US2066, bus="i2c")
    lcd.emulator.faults.no_acknowledge()
    with pytest.raises(NoResponseError):
        lcd.show(TEXT)
    lcd.emulator.faults.repair()
    lcd.show(TEXT)
    assert lcd.emulator.screen == TEXT


@pytest.mark.parametrize("bus", ["6800-8bit", "6800-4bit", "pcf8574"])
def test_reading_an_absent_module_is_an_error_and_a_screen_of_blocks_is_not(bus):
    lcd = Display(SPLC780D, bus=bus)
    lcd.show(["█" * 20] * 4)
    assert lcd.read_screen() == ["█" * 20] * 4
    lcd.emulator.faults.no_module()
    with pytest.raises(NoResponseError, match="does not reply"):
        lcd.read_screen()


@pytest.mark.parametrize("command_ns", [50, 650])
@pytest.mark.parametrize("bus", PARALLEL[:2])
@pytest.mark.parametrize(
    ("module", "slowness", "instruction_us", "clear_us"),
    [(SPLC780D, 1, 38, 1520), (WS0010, 0.08, 48, 496), (US2066, 1, 22, 1520)],
)
def test_calibration_finds_the_real_times(module, slowness, instruction_us, clear_us, bus, command_ns):
    lcd = Display(module, Emulator(module, bus=bus, slowness=slowness, command_ns=command_ns))
    lcd.show(TEXT)
    waits = lcd.calibrate()
    assert instruction_us * 1.05 < waits.instruction_us < instruction_us * 1.1 + 6
    assert clear_us * 1.05 < waits.clear_us < clear_us * 1.1 + 6
    assert (lcd.waits, waits.check_busy, lcd.emulator.screen) == (waits, True, TEXT)
    transfers = lcd.emulator.usb_transfers
    lcd.show(FULL)
    assert (lcd.emulator.usb_transfers, lcd.emulator.screen, lcd.emulator.violations) == (transfers + 2, FULL, [])


@pytest.mark.parametrize(("module", "bus"), READABLE_PAIRS)
def test_calibration_never_lengthens_waits_that_hold(module, bus):
    lcd = Display(module, bus=bus)
    before, after = lcd.waits, lcd.calibrate()
    assert after.instruction_us <= before.instruction_us
    assert after.clear_us <= before.clear_us
    lcd.show(TEXT)
    assert (lcd.read_screen(), lcd.emulator.violations) == (TEXT, [])


def test_calibration_with_e_on_d0_stays_safe():
    lcd = Display(SPLC780D, Emulator(SPLC780D, pins={"e": "D0"}, command_ns=650))
    assert lcd.calibrate().instruction_us >= 38


@pytest.mark.parametrize("bus", PARALLEL)
@pytest.mark.parametrize(("module", "slowness"), [(WS0010, 0.08), (US2066, 1)])
@pytest.mark.parametrize("slowdown", [2, 5])
def test_a_module_that_slows_is_noticed_and_repaired(module, slowness, bus, slowdown):
    lcd = Display(module, Emulator(module, bus=bus, slowness=slowness))
    fast = lcd.calibrate()
    lcd.emulator.slowness *= slowdown
    lcd.show(FULL)
    assert lcd.emulator.screen == FULL
    assert lcd.waits.instruction_us > fast.instruction_us * slowdown / 1.3
    lcd.emulator.clear_history()
    lcd.show(TEXT)
    assert (lcd.read_screen(), lcd.emulator.violations) == (TEXT, [])


@pytest.mark.parametrize("bus", PARALLEL[:2])
@pytest.mark.parametrize(
    ("calls", "text"),
    [
        ("lcd.write_at(0, 1, 'y')", "xy"),
        ("lcd.clear(); lcd.write('y')", "y"),
        ("assert lcd.read_screen() == ['x']", "x"),
    ],
)
def test_an_lcd_that_slows_to_half_speed_is_right_when_the_call_returns(bus, calls, text):
    lcd = Display(SPLC780D, bus=bus)
    lcd.calibrate()
    lcd.show("x")
    lcd.emulator.slowness = 2
    exec(calls)
    assert lcd.emulator.screen == lcd.read_screen() == [text]


@pytest.mark.parametrize(("level", "word"), [(1, "high"), (0, "low")])
@pytest.mark.parametrize("bus", ["6800-4bit", "spi"])
def test_a_stuck_flag_leaves_the_waits_and_the_screen(bus, level, word):
    lcd = Display(WS0010, bus=bus)
    lcd.show(TEXT)
    before = lcd.waits
    lcd.emulator.faults.stuck_busy_flag(level)
    with pytest.raises(NoResponseError, match=f"stuck {word}"):
        lcd.calibrate()
    assert (lcd.waits, lcd.emulator.screen) == (before, TEXT)


def test_a_flag_that_sticks_later_brings_the_default_waits_back():
    lcd = Display(SPLC780D)
    lcd.calibrate()
    lcd.emulator.faults.stuck_busy_flag(1)
    with pytest.raises(NoResponseError, match="stays set"):
        lcd.show(TEXT)
    lcd.show(TEXT)
    assert (lcd.waits, lcd.emulator.screen) == (Waits(100, 4100, 4100), TEXT)


def test_waits_carry_over_to_a_later_display():
    emulator = Emulator(WS0010, slowness=0.08)
    waits = Display(WS0010, emulator).calibrate()
    assert eval(repr(waits)) == pickle.loads(pickle.dumps(waits)) == waits
    lcd = Display(WS0010, emulator, waits=waits)
    before_ns = emulator.now_ns
    lcd.show(FULL)
    assert emulator.now_ns - before_ns < 6_000_000
    assert (emulator.screen, emulator.violations) == (FULL, [])


@pytest.mark.parametrize(("module", "bus"), READABLE_PAIRS)
def test_longer_waits_serve_a_slow_part(module, bus):
    usual = Display(module, bus=bus).waits
    waits = Waits(10 * usual.instruction_us, 10 * usual.clear_us, 10 * usual.home_us)
    lcd = Display(module, Emulator(module, bus=bus, slowness=10), waits=waits)
    lcd.show(TEXT)
    assert (lcd.read_screen(), lcd.emulator.violations) == (TEXT, [])


@pytest.mark.parametrize("module", [SPLC780D, US2066])
def test_stray_strobes_leave_calibrated_waits_alone(module):
    lcd = Display(module, bus="6800-4bit")
    waits = lcd.calibrate()
    for number in range(10):
        lcd.emulator.faults.stray_strobe()
        lcd.show([str(number) * 20] * 4)
        lcd.restore()
    assert (lcd.waits, lcd.emulator.screen) == (waits, ["9" * 20] * 4)


def test_a_change_of_mode_waits_for_a_module_that_has_slowed():
    lcd = Display(SPLC780D, bus="6800-4bit")
    lcd.calibrate()
    lcd.emulator.slowness = 2
    lcd.home()
    lcd.settings.one_line = True
    lcd.show("hello")
    assert lcd.emulator.screen == ["hello"]


def test_a_raw_sequence_that_a_repair_undoes_is_reported():
    lcd = Display(US2066)
    lcd.calibrate()
    lcd.show(TEXT)
    lcd.command(0x2A)
    lcd.emulator.slowness = 2
    lcd.command(0x79)
    with pytest.raises(NoResponseError, match="send the raw sequence again"):
        lcd.command(0x81)
    assert lcd.emulator.screen == TEXT


def test_spare_pins_work_while_the_module_does_not_answer():
    lcd = Display(SPLC780D, bus="pcf8574")
    lcd.write_pin("C0", True)
    lcd.emulator.faults.no_acknowledge()
    with pytest.raises(NoResponseError):
        lcd.show(TEXT)
    lcd.write_pin("C0", False)
    assert (lcd.emulator.adapter_pin("C0"), lcd.read_pin("C0")) == (False, False)


def test_a_warning_left_by_a_failed_call_does_not_break_a_batch():
    lcd = Display(SPLC780D)
    lcd.emulator.faults.unplug()
    with pytest.raises(DisconnectedError):
        lcd.show("😀")
    lcd.emulator.faults.repair()
    with pytest.warns(GlyphWarning), lcd.batch():
        lcd[1] = "in a batch"
    lcd.show("after")
    assert lcd.emulator.screen == ["after"]


@pytest.mark.parametrize("bus", PARALLEL[:2])
def test_an_absent_module_is_noticed_although_c7_has_a_pull_down(bus):
    lcd = Display(SPLC780D, bus=bus)
    lcd.emulator.ground_adapter_pin("C7")
    lcd.emulator.faults.no_module()
    with pytest.raises(NoResponseError, match="does not reply"):
        lcd.read_screen()
    assert "no reply" in str(doctor(SPLC780D, lcd.emulator))


def test_calibration_keeps_a_longer_wait_that_the_bus_cannot_time():
    lcd = Display(US2066, Emulator(US2066, bus="i2c", slowness=2.5), waits=Waits(100, 6000, 6000))
    assert 55 < lcd.calibrate().instruction_us <= 100
