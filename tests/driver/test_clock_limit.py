"""`clock_hz`, and the time that I²C lines get to rise, measured on the emulator's trace."""

from itertools import pairwise

import pytest

from chardisplay import Display, Emulator, doctor
from chardisplay._options import clock_hz
from support import SPLC780D, US2066, WS0010

CLOCKED = [(US2066, "i2c"), (US2066, "spi"), (WS0010, "spi"), (SPLC780D, "pcf8574"), (SPLC780D, "mcp23008")]


def clock_edges(emulator, folder):
    """Return (time in ns, level) for each change of SCL or SCK."""
    emulator.save_vcd(folder / "clock.vcd")
    header, body = (folder / "clock.vcd").read_text().split("$enddefinitions")
    code = next(line.split()[3] for line in header.splitlines() if " scl " in line or " sck " in line)
    edges, now = [], 0
    for word in body.split():
        if word[0] == "#":
            now = int(word[1:])
        elif word in (f"0{code}", f"1{code}"):
            edges.append((now, int(word[0])))
    return edges[1:]


def shortest_cycle_ns(edges):
    return min(later - earlier for earlier, later in pairwise(time for time, level in edges if level))


def exercise(module, bus, **options):
    bench = Emulator(module, bus=bus, command_ns=50, trace_limit=10**6)
    lcd = Display(module, bench, **options)
    lcd.show(["long wires", "slow clock"])
    if bus != "mcp23008":
        assert lcd.verify() == []
    assert (bench.screen, bench.violations) == (["long wires", "slow clock"], [])
    return bench


@pytest.mark.parametrize("hz", [10_000, 47e3])
@pytest.mark.parametrize(("module", "bus"), CLOCKED)
def test_no_clock_cycle_is_shorter_than_the_limit(module, bus, hz, tmp_path):
    assert 1e9 / hz <= shortest_cycle_ns(clock_edges(exercise(module, bus, clock_hz=hz), tmp_path)) < 1.02e9 / hz


@pytest.mark.parametrize(("module", "bus"), CLOCKED)
def test_a_limit_above_the_chips_own_changes_nothing(module, bus):
    assert exercise(module, bus, clock_hz=30e6).now_ns == exercise(module, bus).now_ns


@pytest.mark.parametrize(
    ("module", "bus", "high_ns"), [(US2066, "i2c", 600), (SPLC780D, "mcp23008", 600), (SPLC780D, "pcf8574", 4000)]
)
def test_scl_is_let_go_for_its_high_time_and_a_slow_rise(module, bus, high_ns, tmp_path):
    edges = clock_edges(exercise(module, bus), tmp_path)
    assert min(fell - rose for (rose, level), (fell, _) in pairwise(edges) if level) >= high_ns + 800


def test_the_limit_holds_for_every_display_on_the_wires_and_ends_with_them(tmp_path):
    first = Emulator(US2066, bus="i2c")
    second = Emulator(US2066, bus="i2c", address=0x3D, beside=first)
    slow, other = Display(US2066, first, clock_hz=20_000), Display(US2066, second)
    other.show("neighbour")
    assert shortest_cycle_ns(clock_edges(first, tmp_path)) >= 50_000
    slow.close(), other.close()
    Display(US2066, first)
    assert shortest_cycle_ns(clock_edges(first, tmp_path)) < 5000


@pytest.mark.parametrize("opener", [Display, doctor])
@pytest.mark.parametrize(
    ("bus", "hz", "error", "message"),
    [
        ("6800-4bit", 100_000, ValueError, "has no clock"),
        ("i2c", 100, ValueError, "from 10000 up"),
        ("spi", 0, ValueError, "from 10000 up"),
        ("i2c", -1, ValueError, "impossible"),
        ("i2c", float("nan"), ValueError, "impossible"),
        ("i2c", "50k", TypeError, "a number"),
    ],
)
def test_a_bad_limit_is_refused_before_any_pin_moves(opener, bus, hz, error, message):
    bench = Emulator(US2066, bus=bus)
    with pytest.raises(error, match=message):
        opener(US2066, bench, clock_hz=hz)
    assert bench.usb_transfers == 0


def test_the_option_takes_units():
    assert [clock_hz(text) for text in ("50000", "50k", "50 kHz", "5e4", "0.05MHz")] == [50_000] * 5
    with pytest.raises(ValueError, match="as in 50000 or 50k"):
        clock_hz("slow")
