"""The doctor on benches that are not what it was told, or that another program has used."""

import itertools

import pytest

from chardisplay import Display, Emulator, doctor
from support import SPLC780D, US2066, WS0010

SMALL = "hd44780-16x2"
PIN_MAPS = ["common", "mjkdz", "lcdxio"]


def fault_in(report):
    [detail] = [check.detail for check in report.checks if check.verdict == "failed"]
    return detail


@pytest.mark.parametrize("warm", [False, True])
@pytest.mark.parametrize(("real", "told"), list(itertools.permutations(PIN_MAPS, 2)))
@pytest.mark.parametrize("module", [SMALL, WS0010])
def test_another_pin_map_is_named(module, real, told, warm):
    emulator = Emulator(module, bus="pcf8574", backpack=real)
    if warm:
        Display(module, emulator).show("Hello")
    assert f'give `backpack="{real}"`' in fault_in(doctor(module, emulator, bus="pcf8574", backpack=told))
    assert doctor(module, emulator, bus="pcf8574", backpack=real).verdict == "passed"


@pytest.mark.parametrize("warm", [False, True])
@pytest.mark.parametrize(("real", "told"), list(itertools.permutations(["pcf8574", "mcp23008"])))
def test_the_wrong_expander_is_named(real, told, warm):
    emulator = Emulator(SMALL, bus=real, address=0x27)
    if warm:
        Display(SMALL, emulator).show("Hello")
    detail = fault_in(doctor(SMALL, emulator, bus=told, address=0x27))
    assert real.upper() in detail
    assert f'give `bus="{real}"`' in detail


def test_an_mcp23008_is_none_the_worse_for_being_asked():
    emulator = Emulator(SMALL, bus="mcp23008")
    report = doctor(SMALL, emulator)
    assert (report.verdict, emulator.screen, emulator.violations) == ("unchecked", report.test_card, [])


def test_the_other_chips_usual_address_is_a_hint():
    assert '`bus="pcf8574"`' in fault_in(doctor(SMALL, Emulator(SMALL, bus="pcf8574"), bus="mcp23008"))


@pytest.mark.parametrize("bus", ["6800-4bit", "6800-8bit", "pcf8574"])
@pytest.mark.parametrize(("low", "high"), list(itertools.combinations(range(4, 8), 2)))
def test_swapped_lines_on_a_module_that_was_left_typing_backwards(bus, low, high):
    emulator = Emulator(SPLC780D, bus=bus)
    Display(SPLC780D, emulator).show(["#" * 20] * 4)
    for byte in [0x40, *[None] * 64, 0x0F, 0x05, 0x1C, 0xC5]:
        emulator.data([0x15]) if byte is None else emulator.command(byte)
    emulator.faults.swapped_lines(f"db{low}", f"db{high}")
    detail = fault_in(doctor(SPLC780D, emulator))
    assert detail.startswith(f"DB{low} and DB{high} look swapped")
    assert "nearest" not in detail


@pytest.mark.parametrize(
    ("pins", "fault", "blamed"),
    [
        ({}, lambda faults: faults.stuck_line("db7", 1), True),
        ({}, lambda faults: faults.stuck_busy_flag(1), True),
        ({}, lambda faults: faults.stuck_line("db7", 0), False),
        ({}, lambda faults: faults.stuck_line("db6", 1), False),
        ({"db7": "D1"}, lambda faults: faults.stuck_line("db7", 1), False),
    ],
)
def test_c7_is_suspected_when_its_line_reads_high(pins, fault, blamed):
    emulator = Emulator(US2066, pins=pins)
    fault(emulator.faults)
    assert ("C7 idles high on Adafruit's breakout" in fault_in(doctor(US2066, emulator))) == blamed
