"""`display_probe`, and what a failure shows, from outside."""

import os
import sys
import textwrap
import threading
from xml.etree import ElementTree

import pytest

from rig_runner import on_rig
from support import ROOT, SPLC780D, US2066, WS0010

RECORDING = ROOT / "examples/hil/bath_on_pico.vcd"
LISTENING = ["--chardisplay-module=hd44780-16x2", f"--chardisplay-listen={RECORDING}"]
PREAMBLE = """
import re, threading, time, pytest
from chardisplay import *
mark = pytest.mark.chardisplay
def application(*screens, module="hd44780-16x2", backend="ftdi://ELSEWHERE", **keywords):
    with Display(module, backend, **keywords) as lcd:
        for screen in screens:
            lcd.show(screen)
            time.sleep(0.15)
    return lcd
"""


@pytest.fixture
def suite(pytester):
    return lambda source: pytester.makepyfile(test_suite=PREAMBLE + textwrap.dedent(source))


@pytest.fixture
def run(pytester, suite):
    return lambda source, *options: suite(source) and pytester.runpytest(*options)


@pytest.fixture
def run_on_rig(pytester, suite):
    def run_suite(source, module, bus, *options, rig_options=""):
        suite(source)
        bench = ["--chardisplay-backend=ftdi://", f"--chardisplay-module={module}", f"--chardisplay-bus={bus}"]
        return on_rig(
            module, bus, [sys.executable, "-m", "pytest", "-rs", *bench, *options], rig_options, pytester.path
        )

    return run_suite


ANYWHERE = """
    @pytest.mark.parametrize("backend", ["ftdi://ELSEWHERE", "emulator", None])
    def test_after_it_has_closed(display_probe, backend):
        assert display_probe.screen == []
        application("one", "two", ["three", "é"], backend=backend)
        assert display_probe.screen == ["three", "é"]
        assert [screen[0] for _, screen in display_probe.history if screen[0] in ("one", "two")] == ["one", "two"]

    def test_in_a_thread(display_probe):
        thread = threading.Timer(0.1, application, ["Busy", "Done 42"])
        thread.start()
        assert display_probe.wait_for(re.compile(r"Done \\d+"), timeout_s=60) == "Done 42"
        thread.join()
        with pytest.raises(ScreenTimeoutError, match="│Done 42"):
            display_probe.wait_for("Busy", timeout_s=0.05)

    def test_a_subclass(display_probe):
        class Panel(Display):
            def __init__(self, *arguments): self.show("mine")
        panel = Panel("hd44780-16x2")
        assert (display_probe.screen, display_probe.violations) == (["mine"], [])

    def test_beside_the_fixture(display_probe, display):
        display.show("fixture")
        assert display_probe.screen == ["fixture"]

    def test_afterwards_a_display_is_its_own():
        with pytest.raises(AdapterNotFoundError):
            application()
    """


def test_on_the_emulator(run):
    run(ANYWHERE).assert_outcomes(passed=7)


@pytest.mark.parametrize(("bus", "unwired"), [("6800-4bit", False), ("6800-8bit", True)])
def test_on_a_bench_that_can_be_read_and_one_that_cannot(run_on_rig, bus, unwired):
    options = ["--chardisplay-pin=rw=none"] * unwired
    done = run_on_rig(ANYWHERE, SPLC780D, bus, *options, rig_options="--pin rw=none" * unwired)
    assert "7 passed" in done.output, done.output
    assert (done.report["lines"][0].rstrip(), done.report["violations"]) == ("fixture", [])


def test_on_a_bench_it_sees_the_module_and_not_the_drivers_belief(run_on_rig):
    source = """
        def test(display_probe):
            assert application("Hello").screen == ["Hello"] != display_probe.screen
        """
    assert "1 passed" in run_on_rig(source, SPLC780D, "6800-8bit", rig_options="--pin db0=none").output


@pytest.mark.parametrize(
    ("marker", "options", "fixtures", "expected"),
    [
        ("", [], "", ("hd44780-16x2", "pcf8574")),
        ("'hd44780-16x2'", [], "", ("hd44780-16x2", "pcf8574")),
        ("bus='6800-4bit'", [], "", ("hd44780-16x2", "6800-4bit")),
        (f"{WS0010!r}", [], "", (WS0010, "6800-8bit")),
        ("", [f"--chardisplay-module={US2066}", "--chardisplay-bus=spi"], "", (US2066, "spi")),
        ("", [], ", emulator", (SPLC780D, "6800-8bit")),
    ],
)
def test_the_run_chooses_and_the_application_fills_in(run, marker, options, fixtures, expected):
    source = f"""
        @mark({marker})
        def test(display_probe{fixtures}):
            lcd = application("Hi", bus="pcf8574", address=0x3F, backpack="mjkdz", waits=Waits(100, 4100, 4100))
            assert ((lcd.module, lcd.bus), display_probe.screen) == ({expected!r}, ["Hi"])
        """
    run(source, *options).assert_outcomes(passed=1)


WITH_STAND_INS = """
    pytestmark = mark(gpio=dict(rs=22, e=17, db4=25, db5=24, db6=23, db7=18), bus="6800-4bit")

    def menu():
        from RPi import GPIO
        from RPLCD.gpio import CharLCD
        lcd = CharLCD(GPIO.BCM, pin_rs=22, pin_e=17, pins_data=[25, 24, 23, 18])
        GPIO.setup(5, GPIO.IN, GPIO.PUD_UP)
        return GPIO, lcd

    @pytest.mark.parametrize("turn", range(2))
    def test_rplcd(display_probe, turn):
        GPIO, lcd = menu()
        def forever():
            while True:
                lcd.home()
                lcd.write_string("Idle" if GPIO.input(5) else "Held")
                time.sleep(1)
        threading.Thread(target=forever, daemon=True).start()
        display_probe.board.set_pin(5, False, after_s=40)
        display_probe.wait_for("Idle", timeout_s=30)
        with pytest.raises(ScreenTimeoutError, match="waited 3 s"):
            display_probe.wait_for("Held", timeout_s=3)
        display_probe.wait_for("Held", timeout_s=200)

    def test_chardisplay(display_probe):
        application("Hello")
        assert display_probe.screen == ["Hello"]
    """


def test_with_the_stand_ins(run):
    run(WITH_STAND_INS, "-W", "error").assert_outcomes(passed=3)


def test_on_a_bench_only_a_use_of_the_stand_ins_skips(run_on_rig):
    output = run_on_rig(WITH_STAND_INS, SPLC780D, "6800-4bit").output
    assert ("1 passed, 2 skipped" in output, "the stand-ins need the emulator" in output) == (True, True), output


def test_a_recording_is_searched_in_order(run):
    source = """
        @pytest.mark.parametrize("turn", range(2))
        def test(display_probe, turn):
            assert display_probe.wait_for("36.0")[1] == "Heating"
            with pytest.raises(ChardisplayError, match="│Ready"):
                display_probe.wait_for("35.0")
            assert display_probe.wait_for("Ready") == display_probe.screen
        @mark("hd44780-20x4")
        def test_another(display_probe): pass
        def test_faults(display_probe, emulator): pass
        """
    run(source, *LISTENING).assert_outcomes(passed=2, skipped=2)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_a_live_stream_serves_test_after_test(run, pytester):
    os.mkfifo(pipe := pytester.path / "bus")
    finished = threading.Event()

    def stream():
        with pipe.open("wb", buffering=0) as writer:
            writer.write(RECORDING.read_bytes())
            finished.wait(120)

    threading.Thread(target=stream, daemon=True).start()
    source = """
        def test_first(display_probe): display_probe.wait_for(["Bath  37.0 °C", "Ready"], timeout_s=60)
        def test_second(display_probe): assert [screen[1] for _, screen in display_probe.history] == ["Ready"]
        """
    result = run(source, "--chardisplay-module=hd44780-16x2", "--chardisplay-listen=bus")
    finished.set()
    result.assert_outcomes(passed=2)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--chardisplay-listen=absent.vcd"], "cannot listen to"),
        ([*LISTENING, "--chardisplay-channel=rs"], "cannot read 'rs'"),
        ([*LISTENING, "--chardisplay-channel=rs=nothing"], "nothing"),
    ],
)
def test_a_source_that_cannot_be_heard_is_an_error(run, options, words):
    result = run("def test(display_probe): pass\ndef test_other(display): pass", *options)
    result.assert_outcomes(errors=1, passed=1)
    assert words in result.stdout.str()


def test_a_failure_shows_the_last_screens_and_the_violations_also_in_junit(run, pytester):
    source = """
        def test(display, emulator):
            for number in range(6):
                display.show(f"step {number}")
                emulator.advance(1)
            for _ in range(2000):
                emulator.command(0)
            emulator.command(0xA8)
            assert display.rows == 0
        """
    result = run(source, "--junitxml=report.xml", "--show-capture=no")
    for text in (result.stdout.str(), ElementTree.parse(pytester.path / "report.xml").find(".//failure").text):
        assert [number for number in range(6) if f"│step {number}" in text] == [2, 3, 4, 5]
        assert "undefined-address: At" in text
        assert "1995 more of undefined-instruction" in text


def test_a_benchs_details_go_into_the_junit_report(run_on_rig, pytester):
    run_on_rig("def test(display): pass", US2066, "i2c", "--junitxml=report.xml", "--chardisplay-address=0x3C")
    found = {
        each.get("name"): each.get("value") for each in ElementTree.parse(pytester.path / "report.xml").iter("property")
    }
    expected = {"backend": "ftdi://", "module": US2066, "bus": "i2c", "address": "0x3c", "adapter_serial": "FTRIG001"}
    assert {name: found[f"chardisplay_{name}"] for name in expected} == expected


def test_a_bench_is_calibrated_once(run_on_rig):
    source = """
        import rig
        counts = []
        @pytest.mark.parametrize("turn", range(2))
        def test(display, turn):
            counts.append(len(rig.state()["writes"]) - sum(counts))
            assert display.waits != Display(display.module).waits
            assert not turn or counts[1] < counts[0] / 2
        """
    done = run_on_rig(source, SPLC780D, "6800-8bit", "--chardisplay-waits=calibrate")
    assert "2 passed" in done.output, done.output


def test_a_wait_that_began_too_late_says_so(run):
    source = """
        @pytest.mark.parametrize(("text", "was_shown"), [("Busy", True), ("Error", False)])
        def test(display_probe, text, was_shown):
            application("Busy", "Done")
            with pytest.raises(ScreenTimeoutError, match="waited 0 s") as caught:
                display_probe.wait_for(text, timeout_s=0)
            assert ("before this wait began" in str(caught.value)) == was_shown
        """
    run(source).assert_outcomes(passed=2)
