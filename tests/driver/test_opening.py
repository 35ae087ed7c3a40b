"""Opening a display: its waits, its options and its failures."""

import pytest

from chardisplay import ChardisplayError, Display, Emulator, Waits
from rig_runner import script_on_rig
from support import SPLC780D, ST7066U, WS0010


@pytest.mark.parametrize("module", [SPLC780D, "hd44780-20x4"])
@pytest.mark.parametrize("bus", ["6800-8bit", "6800-4bit", "pcf8574", "mcp23008"])
def test_the_default_waits_suit_an_splc780d_at_its_slowest(module, bus):
    bench = Emulator(module, bus=bus, slowness=2.63, command_ns=50)
    lcd = Display(module, bench)
    lcd.clear()
    lcd.show(["0123456789" * 2] * 4)
    assert (lcd.waits, bench.violations) == (Waits(100, 4100, 4100), [])
    assert bench.screen == ["0123456789" * 2] * 4


def test_an_st7066u_keeps_its_shorter_waits():
    assert Display(ST7066U).waits == Waits(65, 3000, 3000)


@pytest.mark.parametrize("bus", ["6800-8bit", "6800-4bit", "spi"])
def test_powered_skips_the_power_on_wait_but_restore_does_not(bus):
    bench = Emulator(WS0010, bus=bus)
    bench.advance(1)
    lcd = Display(WS0010, bench, powered=True)
    assert bench.now_ns < 1_060_000_000
    lcd.show("warm")
    bench.faults.power_cycle()
    lcd.restore()
    assert (bench.screen, bench.violations) == (["warm"], [])


def test_powered_opens_a_warm_ws0010_on_the_rig():
    script = "open_display(powered=True).show('warm')"
    report = script_on_rig(WS0010, "6800-4bit", script, "--set warm=1 --set half_byte=1").report
    assert (report["lines"][0].rstrip(), report["violations"]) == ("warm", [])


@pytest.mark.parametrize("transfers", [None, 1])
def test_a_failed_opening_does_not_advise_restore(transfers):
    bench = Emulator(WS0010)
    bench.faults.unplug(transfers)
    with pytest.raises(ChardisplayError, match="try again") as failure:
        Display(WS0010, bench)
    assert "restore" not in str(failure.value)


@pytest.mark.parametrize("fault", ["unplug_after=3", "mute_after=3"])
def test_a_failed_opening_on_the_rig_does_not_advise_restore(fault):
    script = """
        with pytest.raises(ChardisplayError) as failure:
            open_display()
        assert "restore" not in str(failure.value), failure.value
    """
    script_on_rig(WS0010, "6800-4bit", script, f"--set {fault}")


def test_calibrating_on_opening():
    bench = Emulator(WS0010, slowness=0.1)
    lcd = Display(WS0010, bench, waits="calibrate")
    lcd.show("quick")
    assert 60 < lcd.waits.instruction_us < 75
    assert (bench.screen, bench.violations) == (["quick"], [])
