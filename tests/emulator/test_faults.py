"""Each fault that can be injected shows its effect, and what `repair` does about it."""

import pytest

from bitbang import Parallel, initialised, rules_of
from chardisplay import DisconnectedError, Display, Emulator, NoResponseError
from support import FAMILIES, SPLC780D, US2066, WS0010, log_of


def opened(module, bus=None):
    return Display(module, Emulator(module, bus=bus))


def test_a_slow_module_loses_writes_that_a_typical_one_takes():
    emulator = initialised(SPLC780D)
    host = Parallel(emulator, pause_ns=50_000)
    host.write(1, b"ab")
    emulator.slowness = 2
    host.write(1, b"cdef")
    assert emulator.screen == ["abce"]
    assert [(each.rule, each.limit_ns) for each in emulator.violations] == [("write-while-busy", 76_000)] * 2


def test_a_stray_strobe_repeats_the_byte_on_an_8_bit_bus():
    emulator = initialised(SPLC780D)
    Parallel(emulator, pause_ns=0).write(1, b"A")
    emulator.faults.stray_strobe()
    assert (emulator.screen, emulator.violations) == (["AA"], [])
    assert log_of(emulator)[-1].endswith("(stray strobe)")


@pytest.mark.parametrize(("module", "bus"), [(SPLC780D, "6800-4bit"), (WS0010, "8080-4bit"), (US2066, "6800-4bit")])
def test_a_stray_strobe_puts_a_4_bit_bus_out_of_step(module, bus):
    emulator = initialised(module, bus)
    host = Parallel(emulator)
    host.write(1, [0x45])
    emulator.faults.stray_strobe()
    host.write(1, [0x67])
    assert emulator.screen.codes[0][:3] == bytes([0x45, 0x56, 0x20])


@pytest.mark.parametrize(("module", "bus"), [(SPLC780D, "pcf8574"), (WS0010, "spi"), (US2066, "i2c")])
def test_a_stray_strobe_disturbs_the_serial_buses_until_a_restore(module, bus):
    with opened(module, bus) as display:
        display.show("one")
        display.emulator.faults.stray_strobe()
        display.show("two")
        assert display.emulator.screen != ["two"]
        display.restore()
        assert display.emulator.screen == ["two"]


@pytest.mark.parametrize("module", FAMILIES)
def test_a_corrupted_cell_is_the_one_that_shows_there(module):
    emulator = initialised(module)
    emulator.command(0x18)
    emulator.faults.corrupt_cell(3, 5, ord("X"))
    assert emulator.screen == ["", "", "", "     X"]
    emulator.faults.corrupt_cell(0, 19)
    assert emulator.screen.mismatches(["", "", "", "     X"]) == [(0, 19)]


@pytest.mark.parametrize("module", FAMILIES)
def test_a_power_cycle_forgets_everything(module):
    emulator = initialised(module, "6800-4bit")
    emulator.data(b"text")
    emulator.faults.power_cycle()
    assert (emulator.screen, emulator.screen.on) == ([], False)
    assert emulator.registers == Emulator(module, bus="6800-4bit").registers


def test_a_power_cycle_takes_the_backpack_too():
    emulator = initialised(SPLC780D, "mcp23008")
    emulator.i2c_write(0x20, [0x00, 0x00])
    emulator.faults.power_cycle()
    # Every pin is an input again.
    assert emulator.i2c_read(0x20, 1) == b"\xff"


def test_a_busy_flag_stuck_high_hangs_a_polling_driver():
    emulator = initialised(SPLC780D)
    emulator.faults.stuck_busy_flag(1)
    with pytest.raises(TimeoutError):
        Parallel(emulator).wait_until_ready()
    emulator.faults.repair()
    assert Parallel(emulator).wait_until_ready() == 0


def test_a_busy_flag_stuck_low_makes_a_polling_driver_lose_writes():
    emulator = initialised(SPLC780D)
    emulator.faults.stuck_busy_flag(0)
    host = Parallel(emulator)
    for byte in b"AB":
        host.wait_until_ready()
        host.strobe(1, byte)
    assert (emulator.screen, rules_of(emulator)) == (["A"], ["write-while-busy"])


@pytest.mark.parametrize(
    ("module", "damage", "stored", "read"),
    [
        (SPLC780D, lambda faults: faults.stuck_line("db1", 1), 0x43, 0x43),
        (SPLC780D, lambda faults: faults.stuck_line("db0", 0), 0x40, 0x40),
        # The LCDs pull their data lines up, and so does the adapter.
        (SPLC780D, lambda faults: faults.open_line("db1"), 0x43, 0x43),
        (WS0010, lambda faults: faults.open_line("db0"), 0x40, 0x41),
        # Crossed wires undo themselves on the way back.
        (SPLC780D, lambda faults: faults.swapped_lines("db0", "db2"), 0x44, 0x41),
    ],
)
def test_a_damaged_data_line_changes_both_directions_until_repaired(module, damage, stored, read):
    emulator = initialised(module)
    host = Parallel(emulator)
    damage(emulator.faults)
    host.write(1, [0x41])
    emulator.command(0x80)
    emulator.advance(0.001)
    assert host.read(1) == read
    emulator.faults.repair()
    emulator.advance(0.001)
    host.write(1, [0x41])
    assert emulator.screen.codes[0][:2] == bytes([stored, 0x41])


@pytest.mark.parametrize("bus", ["6800-4bit", "pcf8574", "mcp23008"])
def test_a_stuck_line_spoils_both_halves(bus):
    with opened(SPLC780D, bus) as display:
        display.emulator.faults.stuck_line("db4", 1)
        display.write("B")
        assert display.emulator.screen == ["S"]


@pytest.mark.parametrize(
    ("module", "bus", "line"), [(SPLC780D, "6800-8bit", "e"), (WS0010, "spi", "sck"), (SPLC780D, "pcf8574", "e")]
)
def test_nothing_arrives_without_the_strobe_or_clock(module, bus, line):
    with opened(module, bus) as display:
        display.emulator.clear_history()
        display.emulator.faults.open_line(line)
        display.show("lost")
        assert (display.emulator.screen, display.emulator.log) == ([], [])


@pytest.mark.parametrize(("module", "bus"), [(US2066, "i2c"), (SPLC780D, "pcf8574"), (SPLC780D, "mcp23008")])
def test_a_missing_acknowledge(module, bus):
    with opened(module, bus) as display:
        display.emulator.faults.no_acknowledge()
        with pytest.raises(NoResponseError):
            display.show("text")
        assert display.emulator.screen == []
        display.emulator.faults.repair()
        display.restore()
        assert display.emulator.screen == ["text"]


def test_an_absent_module_takes_nothing_and_its_lines_float():
    with opened(SPLC780D) as display:
        display.emulator.faults.no_module()
        display.show("text")
        assert (display.emulator.screen, display.read_status()) == ([], 0xFF)


def test_only_a_backpack_answers_for_an_absent_module():
    backpack, oled = initialised(SPLC780D, "pcf8574"), initialised(US2066, "i2c")
    backpack.faults.no_module()
    oled.faults.no_module()
    backpack.i2c_write(0x27, [0xFA, 0xFE])
    # The backlight's transistor holds P3 low.
    assert backpack.i2c_read(0x27, 1) == b"\xf6"
    with pytest.raises(NoResponseError):
        oled.i2c_write(0x3C, b"")


def test_an_unplugged_adapter():
    with opened(SPLC780D) as display:
        display.show("before")
        display.emulator.faults.unplug()
        with pytest.raises(DisconnectedError):
            display.show("after")
        assert display.emulator.screen == ["before"]
        display.emulator.faults.repair()
        display.restore()
        assert display.emulator.screen == ["after"]


def test_an_adapter_unplugged_between_a_write_and_its_confirmation():
    with opened(SPLC780D) as display:
        transfers = display.emulator.usb_transfers
        display.emulator.faults.unplug(after_transfers=1)
        with pytest.raises(DisconnectedError):
            display.show("sent")
        assert (display.emulator.screen, display.emulator.usb_transfers) == (["sent"], transfers + 1)


@pytest.mark.parametrize(
    ("inject", "error", "words"),
    [
        (lambda faults: faults.corrupt_cell(4, 0), ValueError, "row 4"),
        (lambda faults: faults.corrupt_cell(0, 20), ValueError, "column 20"),
        (lambda faults: faults.corrupt_cell(-1, 0), ValueError, "row"),
        (lambda faults: faults.corrupt_cell(0, 0, 256), ValueError, "256"),
        (lambda faults: faults.stuck_line("db0", 1), ValueError, "no line db0"),
        (lambda faults: faults.stuck_line("db4", 2), ValueError, "level"),
        (lambda faults: faults.open_line(4), TypeError, "signal"),
        (lambda faults: faults.swapped_lines("db4", "DB4"), ValueError, "twice"),
        (lambda faults: faults.swapped_lines("db4", "sck"), ValueError, "no line sck"),
        (lambda faults: faults.no_acknowledge(), ValueError, "I²C"),
        (lambda faults: faults.unplug(-1), ValueError, "after_transfers"),
    ],
)
def test_a_bad_argument_injects_nothing(inject, error, words):
    with opened(SPLC780D, "6800-4bit") as display:
        with pytest.raises(error, match=words):
            inject(display.emulator.faults)
        display.show("sound")
        assert display.emulator.screen == ["sound"]
