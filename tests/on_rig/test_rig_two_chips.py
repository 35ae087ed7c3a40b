"""A 40x4 on the rig, which has one chip: each run gives it one of the two E lines, and so one half of the glass."""

import sys

import pytest

from rig_runner import on_rig, script_on_rig
from support import ROOT, SPLC780D

LARGE = "hd44780-40x4"
ENABLES = ["D6", "D7"]
WARM = "--set warm=1 --set half_byte=1"


def as_chip(chip):
    return f"--set columns=40 --set rows=2 --pin e={ENABLES[chip]}"


def hardware_suite(module, bus, pin, conditions):
    options = ["--chardisplay-backend=ftdi://", f"--chardisplay-module={module}", f"--chardisplay-bus={bus}"]
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "tests/hardware", *options]
    run = on_rig(SPLC780D, bus, [*command, f"--chardisplay-pin={pin}"], conditions, cwd=ROOT)
    assert (run.code, run.report["violations"]) == (0, []), run.output
    return run


@pytest.mark.parametrize("chip", [0, 1])
@pytest.mark.parametrize(("bus", "conditions"), [("6800-8bit", ""), ("6800-4bit", WARM)])
def test_the_hardware_suite_for_each_chip(chip, bus, conditions):
    # The suite reads all four rows, so as a 40x4 with one chip missing it can only draw.
    assert hardware_suite(LARGE, bus, "rw=none", f"{as_chip(chip)} --pin rw=none {conditions}").report["writes"]
    run = hardware_suite("hd44780-40x2", bus, f"e={ENABLES[chip]}", f"{as_chip(chip)} {conditions}")
    assert "11 passed" in run.output


SHOW_AND_READ = """
    lcd = Display("hd44780-40x4", "ftdi://", bus={bus!r})
    own = slice(2 * {chip}, 2 * {chip} + 2)
    assert rig.state()["lines"] == [" " * 40] * 2
    lcd.define_glyph("¶", range(1, 9))
    lcd.cursor_style = "both"
    for first in (0, 1):
        lines = [f"{{row}}¶" + ("abcdefghijklmnopqrstuvwxyz" * 2)[first + row :][:38] for row in range(4)]
        lcd.show(lines)
        lcd.cursor = (3 * first, 7)
        assert rig.state()["lines"] == [line.replace("¶", "?") for line in lines[own]]
    assert rig.state()["cgram"][:8] == [*range(1, 9)]
    lcd.cursor = (2 * {chip} + 1, 2)
    assert lcd.read_data(38).decode() == lines[own][1][2:]
    with pytest.raises(NoResponseError, match="does not reply"):
        lcd.read_screen()
"""


@pytest.mark.parametrize("chip", [0, 1])
@pytest.mark.parametrize("bus", ["6800-8bit", "6800-4bit"])
@pytest.mark.parametrize("conditions", ["--set gpio=50 --slow 2.63", f"--set gpio=650 {WARM}"])
def test_each_chip_gets_its_rows_and_the_glyphs(chip, bus, conditions):
    run = script_on_rig(SPLC780D, bus, SHOW_AND_READ.format(bus=bus, chip=chip), f"{as_chip(chip)} {conditions}")
    assert run.report["violations"] == []
