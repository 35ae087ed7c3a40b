"""`chardisplay run`, on scripts of our own."""

import os
import subprocess
import time

import pytest
from PIL import Image

from board_scripts import ON_GPIO, command_for, run_script
from support import ROOT, WS0010_16X2

PICO_CLOCK = (ROOT / "examples/pico_clock.py").read_text(encoding="utf-8")
LCD = "from RPLCD.i2c import CharLCD\nlcd = CharLCD('PCF8574', 0x27, cols=16, rows=2)\n"
ON_GPIO_LCD = """
from RPLCD.gpio import CharLCD
CharLCD(11, pin_rs=22, pin_e=17, pins_data=[25, 24, 23, 18], cols=16, rows=2).write_string("Hello")
"""


@pytest.fixture
def run(tmp_path):
    return lambda source, options="", *arguments: run_script(tmp_path, source, f"--bus pcf8574 {options}", *arguments)


def test_a_micropython_script_runs_for_minutes(run, tmp_path):
    outcome = run(PICO_CLOCK, "--seconds 754.5 --picture a.png")
    assert (outcome.code, outcome.rows, outcome.errors) == (0, ["Stopwatch", "00:12:34"], "")
    assert Image.open(tmp_path / "a.png").format == "PNG"


def test_the_script_gets_its_arguments_its_neighbours_and_its_name(run, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/screen.py").write_text(LCD)
    (tmp_path / "words.py").write_text("GREETING = 'Hi'")
    source = "import screen, sys, words\nscreen.lcd.write_string(f'{words.GREETING} {sys.argv[1:]}\\r\\n{__name__}')"
    assert run(source, "", "-m", "x").rows == ["Hi ['-m', 'x']", "__main__"]


@pytest.mark.parametrize(
    "ending",
    [
        "while True: time.sleep(0.1)",
        "while time.time(): pass",
        "try:\n    time.sleep(1e9)\nfinally:\n    lcd.clear()",
        "while True:\n    try: time.sleep(1)\n    except: pass",
        "threading.Event().wait()",
        "signal.pause()" if os.name == "posix" else "time.sleep(1e9)",
        "threading.Thread(target=time.sleep, args=[1e9]).start()",
        "held = threading.Lock(); held.acquire(); threading.Thread(target=held.acquire).start()",
        "asyncio.run(asyncio.sleep(1e9))",
    ],
)
def test_seconds_ends_a_script_that_never_would(run, ending):
    outcome = run(f"import asyncio, signal, threading, time\n{LCD}lcd.write_string('Kept')\n{ending}", "--seconds 100")
    assert (outcome.code, outcome.rows, outcome.output.count("┌")) == (0, ["Kept", ""], 1), outcome


@pytest.mark.parametrize("ending", ["", "while True: pass"])
def test_timers_run_on_beside_an_idle_script(run, ending):
    source = f"{LCD}import machine\nmachine.Timer(period=400, callback=lambda _: lcd.write_string('x'))\n{ending}"
    assert run(source, "--seconds 1.5").rows == ["xxx", ""]


def test_an_empty_loop_does_not_make_seconds_real(run):
    timer = "machine.Timer(period=1_000_000, callback=lambda _: lcd.write_string('x'))"
    outcome = run(f"{LCD}import machine\n{timer}\nwhile True:\n    pass", "--seconds 3600")
    assert (outcome.code, outcome.rows) == (0, ["xxx", ""])


def test_a_loop_that_computes_is_not_taken_for_an_empty_one(run):
    source = f"{LCD}n = 0\nwhile True:\n    n += 1\n    if n > 3e6: break\nlcd.write_string('Done')"
    assert run(source, "--seconds 3600").rows == ["Done", ""]


@pytest.mark.parametrize(
    ("source", "code", "words"),
    [
        ("threading.Thread(target=lambda: 1 / 0).start()", 4, "ZeroDivisionError"),
        ("threading.Thread(target=sys.exit).start()", 0, ""),
        ("machine.Timer(period=200, callback=lambda _: 1 / 0)\nwhile True: pass", 4, "ZeroDivisionError"),
        ("machine.Timer(period=200, callback=lambda _: 1 / 0)\nwhile sys: pass", 4, "ZeroDivisionError"),
        ("machine.Timer(period=200, callback=lambda _: machine.reset())\nwhile True: pass", 0, ""),
    ],
)
def test_a_failure_in_a_thread_or_a_timer_fails_the_run(run, source, code, words):
    outcome = run(f"import machine, sys, threading\n{LCD}lcd.write_string('Kept')\n{source}", "--seconds 3600")
    assert (outcome.code, outcome.rows[0], words in outcome.errors) == (code, "Kept", True), outcome


def test_exit_handlers_run_after_the_screen_is_printed(run):
    outcome = run(f"{LCD}import atexit\natexit.register(lambda: print(lcd.clear(), 'bye'))\nlcd.write_string('Kept')")
    assert (outcome.rows[0], outcome.output.splitlines()[-1], outcome.errors) == ("Kept", "None bye", "")


def test_a_screen_that_the_script_cleared_is_shown_too(run):
    outcome = run(f"{LCD}import time\nlcd.write_string('Goodbye')\ntime.sleep(1)\nlcd.clear()")
    assert (outcome.rows, "│Goodbye" in outcome.output) == (["", ""], True)


def test_an_exception_shows_the_scripts_own_frames_and_then_the_screen(run):
    outcome = run(f"{LCD}lcd.write_string('So far')\n1 / 0")
    assert (outcome.code, outcome.rows[0], outcome.errors.count("File ")) == (4, "So far", 1)
    assert "ZeroDivisionError" in outcome.errors


def test_an_option_after_the_script_is_pointed_out(run):
    assert "--seconds comes after the script" in run("", "", "--seconds", "5").errors


def test_logging_works_and_has_the_emulators_time(run):
    source = """
        import logging, machine, time
        logging.basicConfig(format="%(asctime)s %(message)s")
        machine.RTC().datetime((2024, 1, 2, 1, 3, 4, 5, 0))
        time.sleep(60)
        logging.warning("late")
        """
    assert run(source).errors.splitlines()[0] == "2024-01-02 03:05:05,000 late"


def test_the_map_implies_four_lines_and_a_backlight(tmp_path):
    wires = ON_GPIO.removeprefix("--bus 6800-4bit")
    for lit in (True, False):
        source = ON_GPIO_LCD.replace(
            "rows=2", f"rows=2, pin_backlight=4, backlight_mode='active_high', backlight_enabled={lit}"
        )
        outcome = run_script(tmp_path, source, f"{wires},backlight=4 --picture {lit}.svg")
        assert (outcome.code, outcome.rows[0], "6800-4bit" in outcome.output) == (0, "Hello", True), outcome
    assert (tmp_path / "True.svg").read_bytes() != (tmp_path / "False.svg").read_bytes()


def test_an_oled_takes_early_writes_unless_it_is_the_slowest(tmp_path):
    typical, slowest = (
        run_script(tmp_path, ON_GPIO_LCD, f"-m {WS0010_16X2} {ON_GPIO} {part}") for part in ("", "--part slowest")
    )
    assert (typical.code, typical.rows[0], "write-while-busy" in typical.output) == (1, "Hello", True)
    assert (slowest.code, slowest.rows[0] == "Hello", "--part typical" in slowest.output) == (1, False, True)


@pytest.mark.parametrize(
    ("source", "options", "code", "words"),
    [
        (ON_GPIO_LCD, "--bus 6800-4bit", 0, "drove pins 22, 17, 25, 24, 23, 18, "),
        (ON_GPIO_LCD, "--bus 6800-4bit --gpio rs=22,e=5", 0, "--gpio rs=22,e=N,db4=N"),
        (ON_GPIO_LCD, "--bus pcf8574", 0, "give its --bus and --gpio"),
        (LCD, "", 4, "tried I²C address 0x27, where nothing answered; the display is on the 6800-8bit bus"),
        ("import machine; machine.UART(0)", "", 4, "do not cover machine.UART"),
        ("import sys; sys.exit(0)", "", 0, "no instruction reached the display"),
        ("import machine; machine.I2C(0).writeto(0x27, b'a')", "--bus pcf8574", 1, "the bus ran at 400 kHz"),
        ("import sys; sys.exit('no sensor')", "", 4, "no sensor"),
        ("def", "", 4, "SyntaxError"),
        ("raise KeyboardInterrupt", "", 130, ""),
        ("", "--gpio rs=1,e=1", 2, "pin 1 is given twice"),
        ("", "--gpio clock=1", 2, "clock"),
        (LCD, "--bus pcf8574 --clock-hz 50k", 0, ""),
        (LCD, "--bus pcf8574 --clock-hz 400k", 1, ""),
        ("", "--clock-hz nan", 2, "--clock-hz 100000"),
        ("", "--seconds -1", 2, "give 0 or more"),
        ("", "--seconds nan", 2, "give 0 or more"),
    ],
)
def test_exit_codes_and_advice(tmp_path, source, options, code, words):
    outcome = run_script(tmp_path, source, options)
    assert (outcome.code, words in outcome.errors) == (code, True), outcome


def test_live_runs_at_real_speed_and_redraws_in_place(tmp_path):
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    command = command_for(tmp_path, PICO_CLOCK, "--bus pcf8574 --live --seconds 2.5")
    began_s, printed = time.monotonic(), b""
    # The terminal outlives the process, which may still have a line end to print.
    with (
        open(ours, "rb", 0) as terminal,
        subprocess.Popen(command, stdout=theirs, env=os.environ | {"TERM": "xterm"}) as process,
    ):
        os.close(theirs)
        while b"violations" not in printed:
            printed += terminal.read(4096)
    assert (process.returncode, time.monotonic() - began_s > 2.4) == (0, True)
    # Each frame goes to the same row of the terminal.
    frames = [line for line in printed.decode().split("\x1b7") if "00:00:0" in line and "\x1b[2K" in line]
    assert len({frame.partition("H")[0] for frame in frames}) == 1
    assert len({frame.partition("│")[2][:8] for frame in frames}) > 1
