"""The example suites pass as a user would run them: on the emulator, and unchanged on the rig."""

import sys

import pytest

from rig_runner import on_rig
from support import ROOT, SPLC780D, US2066, WS0010_16X2

BENCHES = [(SPLC780D, "6800-4bit"), (WS0010_16X2, "spi"), (US2066, "i2c")]


def arguments(module, bus):
    return [ROOT / "examples/hil", "-p", "no:cacheprovider", "--chardisplay-module", module, "--chardisplay-bus", bus]


def test_rplcd(pytester):
    pytester.runpytest(ROOT / "examples/test_rplcd.py", "-p", "no:cacheprovider").assert_outcomes(passed=6)


@pytest.mark.parametrize(("module", "bus"), BENCHES)
def test_hil_on_the_emulator(pytester, module, bus):
    pytester.runpytest(*arguments(module, bus)).assert_outcomes(passed=6)


@pytest.mark.parametrize(("module", "bus"), BENCHES)
def test_hil_on_the_rig(module, bus):
    run = on_rig(
        module, bus, [sys.executable, "-m", "pytest", *arguments(module, bus), "--chardisplay-backend=ftdi://"]
    )
    assert run.code == 0, run.output
    assert "5 passed, 1 skipped" in run.output
    assert (run.report["lines"][1].rstrip(), run.report["violations"]) == ("Ready", [])
