"""`calibrate` in place of the waits, in the plugin and on the command line."""

import sys

from rig_runner import on_rig
from support import SPLC780D, WS0010


def test_the_plugin_calibrates(pytester):
    pytester.makepyfile("def test_it(display): assert display.waits.check_busy and display.waits.instruction_us < 50")
    options = ["--chardisplay-module", SPLC780D, "--chardisplay-waits", "calibrate"]
    pytester.runpytest(*options).assert_outcomes(passed=1)


def test_the_command_line_calibrates_a_quick_ws0010():
    text = "0123456789" * 2
    command = [
        sys.executable,
        "-m",
        "chardisplay",
        "show",
        "-m",
        WS0010,
        "--backend",
        "ftdi://",
        "--waits",
        "calibrate",
    ]
    run = on_rig(WS0010, "6800-8bit", [*command, text], "--slow 0.1")
    assert (run.code, run.report["lines"][0], run.report["violations"]) == (0, text, [])
    (before_ns, *_), (last_ns, *_) = run.report["writes"][-2:]
    assert last_ns - before_ns < 100_000  # the default is 600 µs
