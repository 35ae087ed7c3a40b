"""The doctor tries the clock in use, and advises a slower one only where that helps."""

import re

import pytest

from chardisplay import Display, Emulator, NoResponseError, doctor
from support import SPLC780D, US2066


@pytest.mark.parametrize(
    ("module", "bus", "rise_s", "advised_hz"),
    [
        # SCL is let go for a third of a cycle, which has to outlast the rise.
        (US2066, "i2c", 2e-6, 100_000),
        (SPLC780D, "mcp23008", 2e-6, 100_000),
        (SPLC780D, "mcp23017", 6e-6, 50_000),
        (SPLC780D, "pcf8574", 8e-6, 20_000),
    ],
)
def test_slow_lines_get_a_clock_that_works(module, bus, rise_s, advised_hz):
    bench = Emulator(module, bus=bus)
    bench.faults.slow_rise(rise_s)
    with pytest.raises(NoResponseError):
        Display(module, bench)
    report = doctor(module, bench)
    assert (report.verdict, re.findall(r"`clock_hz=(\d+)`", str(report))) == ("failed", [str(advised_hz)])
    assert doctor(module, bench, clock_hz=advised_hz).verdict != "failed"
    Display(module, bench, clock_hz=advised_hz).show("works")
    assert bench.screen == ["works"]


@pytest.mark.parametrize(
    ("module", "bus", "fault"),
    [
        (US2066, "i2c", "no_acknowledge()"),
        (US2066, "i2c", "slow_rise(1e-3)"),
        (US2066, "spi", "open_line('miso')"),
        (SPLC780D, "pcf8574", "stuck_line('db5', 0)"),
    ],
)
def test_other_faults_are_not_blamed_on_the_clock(module, bus, fault):
    bench = Emulator(module, bus=bus)
    exec(f"bench.faults.{fault}")
    report = doctor(module, bench)
    assert (report.verdict, "clock_hz" in str(report)) == ("failed", False)


def test_only_i2c_lines_have_to_rise():
    with pytest.raises(ValueError, match="use an I²C bus"):
        Emulator(US2066, bus="spi").faults.slow_rise(1e-6)
    with pytest.raises(ValueError, match="from 0 up"):
        Emulator(US2066, bus="i2c").faults.slow_rise(-1)


def test_a_clock_too_slow_to_see_the_busy_flag_keeps_the_waits():
    lcd = Display(SPLC780D, bus="pcf8574", clock_hz=10_000)
    assert lcd.waits == lcd.calibrate()
