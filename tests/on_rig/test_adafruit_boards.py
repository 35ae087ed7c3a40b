"""The RGB plate and the backpack in SPI mode, on the rig."""

import sys

import pytest

from rig_runner import on_rig, script_on_rig
from support import ROOT, SPLC780D, ST7066U, WS0010

WARM = "--set warm=1 --set half_byte=1"


@pytest.mark.parametrize(
    ("bus", "conditions"),
    [
        ("mcp23017", f"{WARM} --set rise=800 --set gpio=50 --slow 2.63"),
        ("mcp23017", "--adapter ft2232h"),
        ("74hc595", f"{WARM} --set gpio=50 --slow 2.63"),
    ],
)
def test_the_hardware_suite(bus, conditions):
    options = ["--chardisplay-backend", "ftdi://", "--chardisplay-module", SPLC780D, "--chardisplay-bus", bus]
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "tests/hardware", *options]
    run = on_rig(SPLC780D, bus, command, conditions, cwd=ROOT)
    assert (run.code, run.report["violations"]) == (0, []), run.output


@pytest.mark.parametrize(
    ("module", "conditions"), [(ST7066U, f"{WARM} --set gpio=650"), (WS0010, f"{WARM} --adapter ft2232h")]
)
def test_the_shift_register_shows_text_and_switches_the_backlight(module, conditions):
    script = """
        lcd = open_display()
        lines = [f"{row} abcdefghijklmnopqr" for row in range(4)]
        lcd.show(lines)
        for on in (False, True):
            lcd.backlight = on
            assert (rig.state()["lines"], rig.state()["outputs"] >> 7) == (lines, on)
    """
    assert script_on_rig(module, "74hc595", script, conditions).report["violations"] == []


def test_the_plates_colours_and_buttons():
    script = """
        lcd = open_display()
        for color, dark_pins in [((255, 0, 0), 0b110), ((0, 255, 0), 0b101), ((0, 0, 255), 0b011)]:
            lcd.color = color
            lcd.show(str(color))
            assert lcd.buttons == {"select", "up"}
            assert (rig.state()["outputs"] >> 6 & 7, rig.state()["lines"][0].rstrip()) == (dark_pins, str(color))
        lcd.close()
        assert doctor(lcd.module, "ftdi://", bus="mcp23017").verdict == "passed"
    """
    assert script_on_rig(WS0010, "mcp23017", script, "--set buttons=0x09").report["violations"] == []
