"""The ways in for other drivers: pins, I²C, SPI and whole instructions."""

import random

import pytest

from bitbang import Parallel, bits_of, initialised, packed, powered, rules_of, us2066_frame, ws0010_frame
from chardisplay import Display, Emulator, NoResponseError, UnsupportedError
from support import FAMILIES, PAIRS, PARALLEL, SPLC780D, US2066, WS0010, log_of

PARALLEL_PAIRS = [(module, bus) for module, bus in PAIRS if bus in PARALLEL]


@pytest.mark.parametrize(
    ("module", "bus", "high"),
    [
        (SPLC780D, "6800-8bit", set()),
        (WS0010, "8080-4bit", {"rw", "e"}),
        (US2066, "6800-8bit", {"res"}),
        (US2066, "spi", {"res"}),
        (SPLC780D, "pcf8574", {"scl", "sda"}),
    ],
)
def test_pins_start_low_but_for_those_that_rest_high(module, bus, high):
    assert {name for name, level in Emulator(module, bus=bus).get_pins().items() if level} == high


@pytest.mark.parametrize(("module", "bus"), PARALLEL_PAIRS)
def test_untimed_writes_and_reads_are_legal(module, bus):
    emulator = initialised(module, bus)
    host = Parallel(emulator)
    host.write(1, b"Hi")
    assert host.read(0) == 0x02
    host.write(0, [0x80])
    read = []
    for _ in range(2 + (module == US2066)):
        read.append(host.read(1))
        assert host.wait_until_ready() > 0
    host.write(1, b"!")
    assert (bytes(read[-2:]), emulator.screen, emulator.violations) == (b"Hi", ["Hi!"], [])


@pytest.mark.parametrize(("module", "bus"), [*PAIRS, (SPLC780D, "mcp23008")])
def test_no_order_of_untimed_pin_changes_breaks_a_bus_timing(module, bus):
    emulator, choose = initialised(module, bus), random.Random(4)
    inputs = sorted(set(emulator.get_pins()) - {"miso"})
    for _ in range(1500):
        emulator.set_pins(**{choose.choice(inputs): choose.choice([0, 1, 0, 1, None])})
        if choose.random() < 0.2:
            emulator.get_pins()
    timed = {each.rule for each in emulator.violations if each.limit_ns}
    assert emulator.violation_count < 1000
    assert timed <= {"write-while-busy", "read-while-busy", "power-on-wait"}


def test_an_untimed_call_takes_the_least_legal_time():
    emulator, times = initialised(SPLC780D), []
    for pins in [{"rs": 1}, {"e": 1}, {"e": 0}, {"db0": 1}, {"e": 1}]:
        emulator.set_pins(**pins)
        times.append(emulator.now_ns)
    # Address setup, pulse width, data hold and cycle time.
    assert [time - times[0] for time in times] == [0, 60, 60 + 450, 60 + 450 + 10, 60 + 1000]


def test_pins_in_one_call_change_together():
    emulator = initialised(SPLC780D)
    emulator.set_pins(rs=1)
    emulator.set_pins(rs=0, e=1)
    assert [(each.rule, each.seen_ns) for each in emulator.violations] == [("address-setup", 0)]


def test_pins_do_not_wait_for_the_controller():
    emulator = initialised(SPLC780D)
    host = Parallel(emulator)
    host.strobe(1, ord("A"))
    host.strobe(1, ord("B"))
    assert (emulator.screen, rules_of(emulator)) == (["A"], ["write-while-busy"])


def test_advances_add_up_and_time_only_the_next_call():
    emulator = Emulator(SPLC780D)
    emulator.advance(0.25)
    emulator.advance(3e-9)
    emulator.set_pins(e=1)
    assert emulator.now_ns == 250_000_003
    emulator.set_pins(e=0)
    assert emulator.now_ns == 250_000_453


def test_the_clock_stops_before_it_overflows():
    emulator = initialised(SPLC780D)
    emulator.advance(1e18)
    Parallel(emulator).strobe(1, ord("A"))
    emulator.advance(1e18)
    assert (emulator.screen, emulator.violations) == (["A"], [])
    assert emulator.now_ns > 100 * 365 * 86_400 * 10**9


@pytest.mark.parametrize("module", FAMILIES)
def test_whole_instructions_wait_for_the_controller(module):
    emulator = Emulator(module)
    for byte in (0x38, 0x01, 0x06, 0x0C):
        emulator.command(byte)
    emulator.data(b"abc")
    assert emulator.read_status() == 0x83
    emulator.command(0x81)
    assert emulator.read_data(3 if module == US2066 else 2)[-2:] == b"bc"
    assert (emulator.screen, emulator.violations) == (["abc"], [])


def test_us2066_i2c_control_bytes():
    emulator = powered(US2066, "i2c", address=0x3D)
    emulator.i2c_write(0x3D, [0x00, 0x0C, 0xA0])
    emulator.i2c_write(0x3D, b"\x40ab")
    emulator.i2c_write(0x3D, b"\xc0c\x80\xc0\x40de")
    assert (emulator.screen, emulator.violations) == (["", "abc", "de"], [])


def test_us2066_i2c_reads():
    emulator = initialised(US2066, "i2c")
    emulator.data(b"xyz")
    emulator.i2c_write(0x3C, [0x00, 0x81])
    assert emulator.i2c_read(0x3C, 2) == bytes([0x01, 0x21])
    emulator.i2c_write(0x3C, [0x40])
    assert emulator.i2c_read(0x3C, 3)[1:] == b"yz"
    assert emulator.violations == []


def test_a_pcf8574_writes_and_reads():
    emulator = powered(SPLC780D, "pcf8574")
    # RS on P0, R/W on P1, E on P2, the backlight on P3. All start high.
    emulator.i2c_write(0x27, [0x28, 0x2C, 0x28])
    emulator.i2c_write(0x27, [0x49, 0x4D, 0x49, 0x19, 0x1D, 0x19])
    halves = []
    for _ in range(2):
        emulator.i2c_write(0x27, [0xFA, 0xFE])
        halves.append(emulator.i2c_read(0x27, 1)[0] >> 4)
    assert (emulator.screen, halves, emulator.violations) == (["A"], [0, 1], [])


def test_an_mcp23008_steps_through_its_registers_unless_told_not_to():
    emulator = initialised(SPLC780D, "mcp23008")
    emulator.i2c_write(0x20, [0x00, 0x00, 0x12])
    emulator.i2c_write(0x20, [0x00])
    assert emulator.i2c_read(0x20, 2) == bytes([0x00, 0x12])
    emulator.i2c_write(0x20, [0x05, 0x20])
    # RS on GP1, E on GP2, the data on GP3 to GP6.
    emulator.i2c_write(0x20, [0x09, *(half << 3 | 0x02 | e for half in (4, 1) for e in (0, 4, 0))])
    assert (emulator.screen, emulator.violations) == (["A"], [])


def test_another_i2c_address_is_not_acknowledged_and_the_bus_stays_usable():
    emulator = initialised(US2066, "i2c")
    with pytest.raises(NoResponseError, match=r"0x3D.*0x3C"):
        emulator.i2c_write(0x3D, b"\x40A")
    with pytest.raises(NoResponseError):
        emulator.i2c_read(0x3D, 1)
    emulator.i2c_write(0x3C, b"\x40B")
    assert (emulator.screen, emulator.violations) == (["B"], [])


def test_us2066_spi():
    emulator = initialised(US2066, "spi")
    # The start byte for data, then 0x41 as two halves with the low bit first.
    emulator.spi_transfer([0xFA, 0x80, 0x20])
    emulator.spi_transfer(*packed(us2066_frame(0, [0x80])))
    emulator.advance(0.001)
    dummy = emulator.spi_transfer([0xFE, 0x00])
    emulator.advance(0.001)
    assert bits_of(emulator.spi_transfer([0xFE, 0x00])[1])[::-1] == bits_of(0x41)
    assert (len(dummy), emulator.screen, emulator.violations) == (2, ["A"], [])


def test_ws0010_spi():
    emulator = initialised(WS0010, "spi")
    emulator.spi_transfer(*packed(ws0010_frame(0, [0xC5])))
    reply = emulator.spi_transfer(*packed([0, 1] + [0] * 16))
    assert [bit for byte in reply for bit in bits_of(byte)][10:18] == bits_of(0x80 | 0x45)
    assert log_of(emulator) == ["Set DDRAM address 0x45", "Read status: busy, 0x45"]
    assert emulator.violations == []


def test_a_display_can_take_over_from_another_driver():
    emulator = initialised(SPLC780D, "6800-4bit")
    Parallel(emulator).strobe(1, 0x40)
    emulator.advance(0.001)
    with Display(SPLC780D, emulator) as display:
        display.show("ours")
    assert emulator.screen == ["ours"]


@pytest.mark.parametrize(
    ("bus", "call", "error", "words"),
    [
        ("6800-8bit", lambda it: it.set_pins(e=1, enable=1), ValueError, "enable"),
        ("6800-8bit", lambda it: it.set_pins(e=1, sck=1), ValueError, "no input sck"),
        ("6800-8bit", lambda it: it.set_pins(e=2), ValueError, "level"),
        ("6800-8bit", lambda it: it.set_pins(e="1"), TypeError, "level"),
        ("spi", lambda it: it.set_pins(miso=1), ValueError, "no input miso"),
        ("spi", lambda it: it.spi_transfer(b"A", 9), ValueError, "9 bits"),
        ("spi", lambda it: it.spi_transfer("A"), TypeError, "data"),
        ("spi", lambda it: it.i2c_write(0x3C, b""), UnsupportedError, "spi bus"),
        ("i2c", lambda it: it.spi_transfer(b"A"), UnsupportedError, "i2c bus"),
        ("i2c", lambda it: it.i2c_write(0x80, b""), ValueError, "7 bits"),
        ("i2c", lambda it: it.i2c_write(0x3C, [0x40, 256]), ValueError, "256"),
        ("i2c", lambda it: it.i2c_read(0x3C, 0), ValueError, "at least one"),
        ("i2c", lambda it: it.i2c_read(0x3C, 2**40), ValueError, "count"),
        ("i2c", lambda it: it.command(256), ValueError, "256"),
        ("i2c", lambda it: it.data("text"), TypeError, "data"),
        ("i2c", lambda it: it.read_data(-1), ValueError, "count"),
        ("i2c", lambda it: it.advance(-1), ValueError, "-1"),
        ("i2c", lambda it: it.advance(float("nan")), ValueError, "NaN"),
        ("i2c", lambda it: it.advance(float("inf")), ValueError, "inf"),
        ("i2c", lambda it: setattr(it, "slowness", 0), ValueError, "slowness"),
    ],
)
def test_a_bad_call_moves_no_pin(bus, call, error, words):
    emulator = Emulator(US2066, bus=bus)
    with pytest.raises(error, match=words):
        call(emulator)
    assert (emulator.now_ns, emulator.log) == (0, [])


@pytest.mark.parametrize(
    "options",
    [{"slowness": float("nan")}, {"command_ns": 0}, {"log_limit": -1}, {"trace_limit": -1}, {"bus": "spi"}],
    ids=str,
)
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        Emulator(SPLC780D, **options)


def test_a_vcd_that_cannot_be_written_is_an_os_error(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        Emulator(SPLC780D).save_vcd(tmp_path / "absent" / "trace.vcd")
