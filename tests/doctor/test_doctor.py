"""The doctor names each injected fault, or the few causes that fit."""

import itertools
import re

import pytest

from chardisplay import Display, Emulator, Module, Waits, doctor
from support import READABLE_PAIRS, SPLC780D, US2066, WS0010

WIRED = [
    (module, bus)
    for module, bus in READABLE_PAIRS
    if module in (SPLC780D, WS0010, US2066) and bus not in ("spi", "i2c", "mcp23017")
]


def finding(module, bus, fault, warm=False):
    emulator = Emulator(module, bus=bus)
    if warm:
        Display(module, emulator).show(["é" * 20] * 4)
    fault(emulator.faults)
    report = doctor(module, emulator)
    assert report.verdict == "failed", report
    return next(check.detail for check in report.checks if check.verdict == "failed")


def data_bits(bus):
    return range(0 if "8bit" in bus else 4, 8)


@pytest.mark.parametrize(("module", "bus"), [*READABLE_PAIRS, ("hd44780-8x1", "6800-4bit"), ("us2066-16x2", "spi")])
def test_a_healthy_bench_passes(module, bus):
    emulator = Emulator(module, bus=bus)
    report = doctor(module, emulator)
    steps = [
        "adapter",
        *["I²C scan"] * (bus in ("i2c", "pcf8574", "mcp23017")),
        "module answers",
        "data lines",
        "RAM",
        "speed",
    ]
    assert [(check.name, check.verdict) for check in report.checks] == [
        (name, "passed") for name in [*steps, "test card"]
    ]
    assert (emulator.screen, emulator.violations) == (report.test_card, [])


@pytest.mark.parametrize("warm", [False, True])
@pytest.mark.parametrize(("module", "bus"), WIRED)
def test_each_data_line_stuck_or_open(module, bus, warm):
    for bit in data_bits(bus):
        cases = [
            (lambda faults, bit=bit: faults.stuck_line(f"db{bit}", 1), "never reads low: is it stuck high"),
            (lambda faults, bit=bit: faults.stuck_line(f"db{bit}", 0), "never reads high: is it stuck low"),
            (lambda faults, bit=bit: faults.open_line(f"db{bit}"), "never reads low: is the wire open"),
        ]
        for fault, symptom in cases:
            detail = finding(module, bus, fault, warm)
            assert re.search(rf"DB{bit} \([CP]{bit}, module pin {7 + bit}\) {symptom}", detail), detail
            assert detail.startswith(f"DB{bit}"), detail
            assert detail.count("\nor ") <= 1, detail


@pytest.mark.parametrize("warm", [False, True])
@pytest.mark.parametrize(("module", "bus"), WIRED)
def test_each_neighbouring_pair_swapped(module, bus, warm):
    for low, high in itertools.pairwise(data_bits(bus)):
        detail = finding(module, bus, lambda faults: faults.swapped_lines(f"db{low}", f"db{high}"), warm)  # noqa: B023
        assert f"DB{low} and DB{high} look swapped" in detail
        assert set(re.findall(r"DB\d", detail)) == {f"DB{low}", f"DB{high}"}, detail


@pytest.mark.parametrize("warm", [False, True])
@pytest.mark.parametrize(("module", "bus"), WIRED)
def test_control_lines(module, bus, warm):
    assert re.search(
        r"RS \(\w\d, module pin 4\).* open", finding(module, bus, lambda faults: faults.open_line("rs"), warm)
    )
    assert re.search(r"module pin 6\).* open", finding(module, bus, lambda faults: faults.open_line("e"), warm))
    assert "Is the module there" in finding(module, bus, lambda faults: faults.no_module(), warm)
    if "8080" not in bus:
        assert "no reply: is R/W grounded?" in finding(module, bus, lambda faults: faults.stuck_line("rw", 0), warm)


def test_data_lines_in_reverse_order():
    emulator = Emulator(SPLC780D, pins={f"db{bit}": f"C{7 - bit}" for bit in range(8)})
    assert "reverse order" in str(doctor(SPLC780D, emulator, bus="6800-8bit"))


@pytest.mark.parametrize("module", [WS0010, US2066])
@pytest.mark.parametrize(("signal", "label"), [("miso", "SDO"), ("mosi", "SDI"), ("sck", "SCK"), ("cs", "/CS")])
def test_serial_lines(module, signal, label):
    assert label in finding(module, "spi", lambda faults: faults.stuck_line(signal, 1))


@pytest.mark.parametrize(
    ("module", "bus", "address", "message"),
    [
        (SPLC780D, "pcf8574", 0x3F, "0x3F answered, not 0x27"),
        (SPLC780D, "mcp23008", 0x21, "0x21 answered, not 0x20"),
        (US2066, "i2c", 0x3D, "0x3D answered, not 0x3C"),
    ],
)
def test_a_wrong_address(module, bus, address, message):
    report = doctor(module, Emulator(module, bus=bus, address=address), bus=bus)
    assert (report.verdict, message in str(report)) == ("failed", True)


def test_a_silent_or_shorted_i2c_bus():
    assert "no reply from any address" in finding(US2066, "i2c", lambda faults: faults.no_module())
    assert "shorted to ground" in finding(US2066, "i2c", lambda faults: faults.stuck_line("sda", 0))


def test_an_unplugged_adapter():
    assert "unplugged" in finding(SPLC780D, "6800-8bit", lambda faults: faults.unplug())


@pytest.mark.parametrize("level", [0, 1])
def test_a_stuck_busy_flag(level):
    assert "busy flag is stuck" in finding(SPLC780D, "6800-8bit", lambda faults: faults.stuck_busy_flag(level))


@pytest.mark.parametrize(
    ("module", "bus", "slowness"), [(SPLC780D, "6800-8bit", 3), (US2066, "i2c", 2.5), (WS0010, "pcf8574", 1.3)]
)
def test_a_slow_module_gets_waits_that_work(module, bus, slowness):
    emulator = Emulator(module, bus=bus, slowness=slowness)
    advice = re.search(r"Waits\(.*\)", str(doctor(module, emulator)))[0]
    assert doctor(module, emulator, waits=eval(advice, {"Waits": Waits})).verdict == "passed"


def test_a_write_only_bench_says_what_was_not_checked():
    report = doctor(SPLC780D, "emulator", pins={"rw": None})
    unchecked = [check.name for check in report.checks if "could not check: R/W is not wired" in check.detail]
    assert (report.verdict, unchecked) == ("unchecked", ["module answers", "data lines", "RAM", "speed"])
    assert report.test_card.lines[0].startswith("ROM")


@pytest.mark.parametrize("module", [SPLC780D, WS0010, US2066])
def test_the_test_card_tells_the_roms_apart(module):
    tops = []
    for rom in Module(module).roms:
        emulator = Emulator(module, rom=rom)
        report = doctor(module, emulator)
        tops.append(emulator.screen.lines[0][4:8])
        assert f"{tops[-1]} is ROM {rom}\n" in str(report)
    assert len(set(tops)) == len(tops)


@pytest.mark.parametrize("module", [SPLC780D, WS0010, US2066])
def test_a_4_bit_bench_that_is_taken_for_an_8_bit_one(module):
    report = doctor(module, Emulator(module, bus="6800-4bit"), bus="6800-8bit")
    assert "wired or strapped for the 6800-4bit bus" in str(report)
