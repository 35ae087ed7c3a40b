"""A bench's module has power from its first test on, unless it shows otherwise."""

import sys

import pytest

from chardisplay import Display, Emulator
from chardisplay._pytest.bench import reopen
from rig_runner import on_rig
from support import READABLE_PAIRS, WS0010

WS0010_POWER_ON_NS = 500_000_000


@pytest.mark.parametrize(("module", "bus"), READABLE_PAIRS)
def test_a_sound_module_is_left_blank_and_breaks_no_rule(module, bus):
    emulator = Emulator(module, bus=bus)
    Display(module, emulator, bus=bus).show("used")
    before_ns = emulator.now_ns
    display = reopen(module, emulator, bus=bus)
    assert emulator.now_ns - before_ns < WS0010_POWER_ON_NS / 4
    display.write("x")
    assert (emulator.screen, emulator.violations) == (["x"], [])


@pytest.mark.parametrize("powered_for_s", [0, 0.47, 0.48, 0.49, 0.495, 0.499])
@pytest.mark.parametrize("bus", ["6800-8bit", "6800-4bit", "spi", "pcf8574"])
def test_a_module_that_has_just_got_power_is_opened_again_in_full(bus, powered_for_s):
    emulator = Emulator(WS0010, bus=bus)
    emulator.advance(powered_for_s)
    reopen(WS0010, emulator, bus=bus).show(["one", "two", "three"])
    assert (emulator.screen, emulator.screen.on) == (["one", "two", "three"], True)


def test_a_module_that_cannot_be_read_is_taken_on_trust():
    emulator = Emulator(WS0010, pins={"rw": None})
    reopen(WS0010, emulator, pins={"rw": None})
    assert emulator.now_ns < WS0010_POWER_ON_NS


def test_only_a_benchs_first_test_waits(pytester):
    pytester.makepyfile(
        """
        import pytest
        from chardisplay._pytest import bench

        real, powered = bench.Display, []
        def spy(module, backend, **keywords):
            powered.extend([keywords.get("powered", False)] * (backend != "emulator"))
            return real(module, backend, **keywords)
        bench.Display = spy

        @pytest.mark.parametrize("turn", range(3))
        def test(display, turn):
            display.show(f"turn {turn}")
            assert powered == [False] + [True] * turn
        """
    )
    options = ["--chardisplay-backend=ftdi://", f"--chardisplay-module={WS0010}"]
    run = on_rig(WS0010, "6800-8bit", [sys.executable, "-m", "pytest", *options], cwd=pytester.path)
    assert "3 passed" in run.output
    assert (run.report["lines"][0].rstrip(), run.report["violations"]) == ("turn 2", [])
