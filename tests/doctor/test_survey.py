"""`doctor --survey` gives the answers that the manual states for the emulator, and shows where a bench differs."""

import re
import subprocess
import sys

import pytest

from chardisplay import Display, Emulator, doctor
from support import SPLC780D, US2066, WS0010


def rows_of(report):
    """Return the mark, the bench's answer and the emulator's for each question."""
    lines = [line for line in report.survey.splitlines() if re.match(r"[! ] \S.{29}\S", line) and "Bench" not in line]
    return {line[2:32].strip(): (line[0].strip(), line[32:46].strip(), line[46:60].strip()) for line in lines}


# From "Where the datasheets are silent".
COMMON = {"Memory at power-on*": "20 20 00 00", "Text across line modes": "20 42"}
STATED = {
    (SPLC780D, "6800-4bit"): COMMON
    | {"A read with no address set": "58 43 03", "Half a byte while busy": "00", "Instruction 00": "85 05"},
    (SPLC780D, "pcf8574"): COMMON | {"An undefined address": "40 41 41", "Half a byte while busy": "00"},
    (WS0010, "6800-4bit"): COMMON
    | {
        "Direction at power-on*": "0F",
        "What Clear resets": "10 0F",
        "The end of a line": "28 40 00",
        "Graphic and text memory": "41",
    },
    (WS0010, "spi"): {"Two instructions in one /CS": "0A", "Part of a byte in one /CS": "05"},
    (US2066, "8080-4bit"): COMMON | {"/CS between two halves": "08", "Memory after /RES": "20 00"},
    (US2066, "spi"): {"A 50 µs SPI clock": "41", "Padding that is not zero": "41", "Another ROM without Clear": "41"},
    (US2066, "i2c"): {
        "The end of 3-line mode": "00",
        "The dummy read": "43 41 01",
        "Status reads": "05 21 05 06",
        "An instruction for 72's data": "0B",
    },
}


@pytest.mark.parametrize(("module", "bus"), STATED)
def test_the_emulator_answers_as_the_manual_says_and_is_left_working(module, bus):
    emulator = Emulator(module, bus=bus)
    report = doctor(module, emulator, survey=True)
    rows = rows_of(report)
    assert {question: rows[question][2] for question in STATED[module, bus]} == STATED[module, bus]
    assert [question for question, (mark, _, _) in rows.items() if mark] == []
    assert (report.verdict, emulator.screen) == ("passed", report.test_card)
    assert emulator.registers == Display(module, bus=bus).emulator.registers | {"AC": emulator.registers["AC"]}
    assert report.survey in str(report)


def test_a_sixth_zero_half_leaves_the_emulator_out_of_step():
    assert rows_of(doctor(WS0010, bus="6800-4bit", survey=True))["Six zero halves"][2] != "08"


def test_a_difference_is_marked_and_is_no_fault():
    emulator = Emulator(SPLC780D, slowness=1.5)
    Display(SPLC780D, emulator).show("Hi")
    report = doctor(SPLC780D, emulator, survey=True)
    rows = rows_of(report)
    assert rows["Memory at power-on*"] == ("!", "48 69 00 00", "20 20 00 00")
    assert (report.verdict, "1 of 5 answers differ" in str(report)) == ("passed", True)
    bench_ms, emulator_ms = (float(time.removesuffix(" ms")) for time in rows["Clear"][1:])
    assert (bench_ms, emulator_ms) == pytest.approx((1.5 * 1.52, 1.52), rel=0.1)
    assert "Not tried: Half a byte while busy, which needs a 4-bit bus." in report.survey


def test_there_is_no_survey_of_a_faulty_or_write_only_bench():
    emulator = Emulator(SPLC780D, bus="6800-4bit")
    emulator.faults.stuck_line("db5", 0)
    faulty, write_only = doctor(SPLC780D, emulator, survey=True), doctor(SPLC780D, pins={"rw": None}, survey=True)
    assert (faulty.survey, faulty.verdict, "DB5" in str(faulty)) == (None, "failed", True)
    assert (write_only.survey, "survey          could not check: R/W" in str(write_only)) == (None, True)
    assert doctor(SPLC780D).survey is None


def test_the_command():
    command = [sys.executable, "-X", "utf8", "-m", "chardisplay", "doctor", "--survey", "-m", "1602"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)
    assert (done.returncode, "A read with no address set" in done.stdout) == (0, True)
