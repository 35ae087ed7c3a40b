"""The `chardisplay` command, run as a user runs it."""

import subprocess
import sys

import pytest
from PIL import Image

from support import MODULES, SPLC780D, ST7066U, US2066, WS0010, WS0010_16X2

TEXT = "Größe 21 °C\nzwei"
BOX = "│Größe 21 °C     │\n│zwei            │"


def run(arguments, stdin=b""):
    command = [
        sys.executable,
        "-X",
        "utf8",
        "-m",
        "chardisplay",
        *(arguments.split() if isinstance(arguments, str) else arguments),
    ]
    done = subprocess.run(command, input=stdin, capture_output=True, timeout=60)
    assert b"Traceback" not in done.stderr
    return done.returncode, done.stdout.decode(), done.stderr.decode()


@pytest.mark.parametrize("command", ["", "demo", "show", "modules", "adapters", "wiring", "doctor", "replay"])
def test_help(command):
    code, output, _ = run(f"{command} --help")
    assert (code, "exit codes" in output) == (0, True)


@pytest.mark.parametrize("options", ["", f"-m {US2066} --bus i2c", "-m hd44780-8x1"])
def test_demo_draws_a_module(options):
    code, output, errors = run(f"demo {options}")
    assert (code, errors, "│Bath  21" in output, "0 violations" in output) == (0, "", True, True)


def test_show_takes_arguments_and_saves_a_picture(tmp_path):
    code, output, _ = run(["show", "--module", "hd44780-16x2", "--png", str(tmp_path / "a.png"), *TEXT.splitlines()])
    assert (code, BOX in output, Image.open(tmp_path / "a.png").format) == (0, True, "PNG")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_show_reads_any_usual_input(encoding, line_end):
    code, output, errors = run("show -m hd44780-16x2", (TEXT + "\n").replace("\n", line_end).encode(encoding))
    assert (code, BOX in output, "Windows-1252" in errors) == (0, True, encoding == "cp1252")


def test_show_takes_a_named_encoding_and_warns_plainly():
    assert "│Жук" in run("show -m hd44780-16x2 --encoding koi8-r", "Жук".encode("koi8-r"))[1]
    assert run("show -m hd44780-16x2 😀")[2].startswith("chardisplay: warning: showing '😀'")


def test_modules_lists_all_five():
    output = run("modules")[1]
    assert [module for module in MODULES if module not in output] == []


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (
            f"{SPLC780D}",
            ["D6 E module pin 6", "C5 DB5 module pin 12", "Supply: 5 V", "pin 3 (V0)", "Leave D0 unconnected"],
        ),
        (
            f"{ST7066U} --bus 6800-4bit --pin rw=none --pin e=AD7",
            ["GND R/W module pin 5", "D7 E module pin 6", "3.3 V"],
        ),
        (
            f"{WS0010} --bus spi",
            ["D0 SCK module pin 12", "D1 SDI module pin 14", "D3 /CS module pin 15", "JCS1", "too low"],
        ),
        (f"{WS0010_16X2} --bus spi", ["D3 /CS module pin 16", "JCS shorted", "too low", "level shifter"]),
        (f"{WS0010} --bus 8080-8bit", ["D5 /WR module pin 5", "D6 /RD module pin 6", "J68_J80 at J80"]),
        (
            f"{US2066} --bus i2c",
            [
                "D1 and D2 SDA module pins 8 and 9",
                "BS0 (pin 17) to GND, BS1 (pin 18) to supply, BS2 (pin 19) to GND",
                "Pull-ups",
                "too low",
            ],
        ),
        (
            f"{US2066} --bus 6800-4bit",
            ["D7 /RES module pin 16", "BS0 (pin 17) to supply, BS1 (pin 18) to GND, BS2 (pin 19) to supply"],
        ),
        (
            f"{SPLC780D} --bus pcf8574 --address 0x3f --backpack mjkdz",
            ["address 0x3F", "P4 E module pin 6", "level shifter"],
        ),
    ],
)
def test_wiring_follows_the_datasheets(options, expected):
    code, output, _ = run(f"wiring --module {options}")
    assert (code, [text for text in expected if text not in " ".join(output.split())]) == (0, [])


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (f"doctor -m {US2066} --bus spi", 0, "All is well"),
        (f"doctor -m {SPLC780D} --pin rw=none", 3, "could not check"),
        (f"doctor -m {SPLC780D} --backend ftdi://NO-SUCH-ADAPTER", 1, "FAIL  adapter"),
        (f"show -m {SPLC780D} --backend ftdi://NO-SUCH-ADAPTER x", 4, "chardisplay: error: no "),
        (f"replay absent.sr -m {SPLC780D}", 4, "absent.sr"),
        (f"show -m {SPLC780D} --png absent/a.png x", 4, "absent/a.png"),
        ("show -m NHD-0420 x", 2, "nearest names"),
        ("show x", 2, "`chardisplay modules` lists them"),
        (f"show -m {SPLC780D} x", 0, "this is the emulator"),
        (f"show -m {SPLC780D} --waits 1,1,1 x", 1, "the module was busy"),
        (f"show -m {US2066} --supply 5 -- -5", 0, "│-5"),
        (f"show -m {SPLC780D} --pin e x", 2, "as in e=D7"),
        (f"show -m {SPLC780D} --bus pcf8574 --address 3F x", 2, "as in 0x27"),
        (f"show -m {SPLC780D} --waits 65 x", 2, "three times"),
        (f"show -m {SPLC780D} --png a.jpg x", 2, ".png or .svg"),
        (f"show -m {SPLC780D} --encoding rot13", 2, "unknown encoding"),
        ("show -m hd44780-8x1 --overflow error far-too-long", 2, "too long"),
    ],
)
def test_exit_codes_and_plain_errors(arguments, code, message):
    actual, output, errors = run(arguments)
    assert (actual, message in output + errors) == (code, True), output + errors


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_output_that_cannot_hold_a_screen_becomes_utf_8(encoding, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", encoding)
    assert BOX in run("show -m hd44780-16x2", TEXT.encode())[1]
