"""The example suites pass as a user would run them: on the emulator, and unchanged on the rig."""

import subprocess
import sys

import pytest

from chardisplay import replay
from rig_runner import on_rig
from support import ROOT, SPLC780D, US2066, WS0010_16X2, log_of

BENCHES = [(SPLC780D, "6800-4bit"), (WS0010_16X2, "spi"), (US2066, "i2c")]
HIL = ROOT / "examples/hil"


def arguments(module, bus):
    return [HIL, "-p", "no:cacheprovider", "--chardisplay-module", module, "--chardisplay-bus", bus]


def test_rplcd(pytester):
    pytester.runpytest(ROOT / "examples/test_rplcd.py", "-p", "no:cacheprovider").assert_outcomes(passed=6)


@pytest.mark.parametrize(("module", "bus"), BENCHES)
def test_hil_on_the_emulator(pytester, module, bus):
    pytester.runpytest(*arguments(module, bus)).assert_outcomes(passed=8)


@pytest.mark.parametrize(("module", "bus"), BENCHES)
def test_hil_on_the_rig(module, bus):
    run = on_rig(
        module, bus, [sys.executable, "-m", "pytest", *arguments(module, bus), "--chardisplay-backend=ftdi://"]
    )
    assert run.code == 0, run.output
    assert "6 passed, 2 skipped" in run.output
    assert (run.report["lines"][1].rstrip(), run.report["violations"]) == ("Ready", [])


def test_hil_from_a_recording(pytester):
    listening = ["--chardisplay-listen", HIL / "bath_on_pico.vcd", "-k", "warming_up"]
    pytester.runpytest(*arguments("hd44780-16x2", "6800-4bit"), *listening).assert_outcomes(passed=1, skipped=1)


def test_the_recording_is_what_the_firmware_sends(tmp_path):
    firmware = HIL / "bath_on_pico.py"
    command = firmware.read_text().partition("chardisplay run")[2].partition("--vcd")[0].split()
    ours = [sys.executable, "-m", "chardisplay", "run", *command, "--vcd", tmp_path / "new.vcd", firmware]
    subprocess.run(ours, check=True, capture_output=True)
    new, kept = (replay(path, "hd44780-16x2") for path in (tmp_path / "new.vcd", firmware.with_suffix(".vcd")))
    assert log_of(new) == log_of(kept) != []
