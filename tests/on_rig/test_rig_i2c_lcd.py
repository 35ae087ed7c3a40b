"""The ST7032i on the rig, which has its own model of the second instruction table."""

import sys

import pytest

from rig_runner import on_rig, script_on_rig
from support import CIZ, ROOT

SCRIPT = """
    lcd = open_display({options})
    assert rig.state()["lines"] == [" " * 16] * 2
    lcd.write("to be cleared")
    lcd.shift(2)
    lcd.clear()
    lcd.contrast = 128
    lcd.show(["0 abcdefghijklmn", "1 abcdefghijklmn"])
    lcd.define_glyph("a", range(1, 9))
    lcd.close()
"""


@pytest.mark.parametrize(
    ("conditions", "options"),
    [
        ("", ""),
        ("--set gpio=50 --slow 1.09", ""),
        ("--set gpio=650", ""),
        ("--set rise=800", ""),
        ("--set warm=1", ""),
        ("--set warm=1 --pin res=none", "pins={'res': None}"),
    ],
)
def test_text_glyphs_and_contrast(conditions, options):
    report = script_on_rig(CIZ, "i2c", SCRIPT.format(options=options), conditions).report
    assert (report["lines"], report["cgram"][:8]) == (["0 ?bcdefghijklmn", "1 ?bcdefghijklmn"], [*range(1, 9)])
    # Half of the 24 in Newhaven's start.
    assert (report["on"], report["contrast"], report["violations"]) == (1, 12, [])


@pytest.mark.parametrize("conditions", ["", "--set warm=1"])
def test_the_hardware_suite(conditions):
    options = ["--chardisplay-backend", "ftdi://", "--chardisplay-module", CIZ]
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "tests/hardware", *options]
    run = on_rig(CIZ, "i2c", command, conditions, cwd=ROOT)
    assert (run.code, run.report["on"], run.report["violations"]) == (0, 1, []), run.output


def test_the_doctor():
    run = on_rig(CIZ, "i2c", [sys.executable, "-m", "chardisplay", "doctor", "-m", CIZ, "--backend", "ftdi://"])
    assert (run.code, "0x3E answered" in run.output, run.report["violations"]) == (3, True, [])
    assert run.report["lines"][1] == "1234567890123456"
