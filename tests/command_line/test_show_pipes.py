"""`chardisplay show` on a pipe that stays open, and on a display that it shares."""

import codecs
import io
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

from chardisplay import Display, Emulator
from chardisplay._cli import main, show

MODULE = "hd44780-20x4"
PATIENCE_S = 60


@pytest.fixture
def bench(monkeypatch):
    """An emulator that outlives each run of the command, as a real module does."""
    emulator = Emulator(MODULE)
    monkeypatch.setattr(show, "Display", lambda module, _, **options: Display(module, emulator, **options))
    return emulator


def run(*arguments):
    return main(["show", "-m", MODULE, "--backend", "emulator", *arguments])


@pytest.fixture
def live(monkeypatch):
    """Return a context manager that runs the command, and gives a function that writes to its pipe."""

    @contextmanager
    def live(*arguments):
        reading, writing = os.pipe()
        with open(reading) as stdin, ThreadPoolExecutor() as pool, open(writing, "wb", buffering=0) as pipe:
            monkeypatch.setattr(sys, "stdin", stdin)
            command = pool.submit(run, *arguments)
            yield pipe.write
        assert command.result() == 0

    return live


def test_lines_are_drawn_while_the_pipe_is_open(bench, live):
    with live() as send:
        send(b"Bath\n21")
        bench.wait_for(["Bath"], PATIENCE_S)
        send(b".5\nc\nd\ne\nf")
        bench.wait_for(["Bath", "21.5", "c", "d"], PATIENCE_S)


def test_follow_is_a_terminal(bench, live):
    with live("--follow") as send:
        for piece, shown in [
            (b"one\ntwo", ["one", "two"]),
            (b"\nthree\nfour\nrunning\n", ["two", "three", "four", "running"]),
            (b"\fworking\r50%\x1b[K", ["50%"]),
            (b"\fnew\f", ["new"]),
            (b"\x1b[H\x1b[2Jcleared", ["cleared"]),
        ]:
            send(piece)
            bench.wait_for(shown, PATIENCE_S)


def test_follow_rides_out_an_unplug(bench, live):
    with live("--follow") as send:
        send(b"one\n")
        bench.wait_for("one", PATIENCE_S)
        bench.faults.unplug()
        send(b"two\n")
        with pytest.raises(AssertionError):
            bench.wait_for("two", 0.1)
        bench.faults.repair()
        bench.wait_for(["one", "two"], PATIENCE_S)


@pytest.mark.parametrize(
    ("raw", "options"),
    [
        ("\x1b[1;31m21 °C\x1b[0m\r\n3 µL".encode(), []),
        ("21 °C\r\n3 µL".encode("utf-16"), []),
        (codecs.BOM_UTF8 + "21 °C\n3 µL".encode(), []),
        ("21 °C\n3 µL".encode("cp437"), ["--encoding", "cp437"]),
        ("21 °C\n".encode("cp1252") + "3 µL".encode(), []),
    ],
)
def test_follow_takes_its_input_a_byte_at_a_time(bench, monkeypatch, raw, options):
    source = io.BytesIO(raw)
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=SimpleNamespace(read1=lambda _: source.read(1))))
    assert run("--follow", *options) == 0
    assert bench.screen == ["21 °C", "3 µL"]


def test_rows_that_other_runs_drew_are_kept(bench, live):
    assert run("zero", "one", "two", "three") == run("--row", "2", "--align", "right", "II") == 0
    assert bench.screen == ["zero", "one", "II".rjust(20), "three"]
    assert run("--keep", "0") == 0
    with live("--follow", "--row", "1") as send:
        send(b"first\nlatest\n")
    assert bench.screen == ["0", "latest", "II".rjust(20), "three"]
    assert run("alone") == 0
    assert bench.screen == ["alone"]


@pytest.mark.parametrize(
    "arguments", ["--row 4 x", "--follow x", "--follow --align right", "--follow --encoding no", "--output C0 x"]
)
def test_a_bad_option_leaves_the_display_alone(bench, arguments):
    assert (run("before"), run(*arguments.split())) == (0, 2)
    assert bench.screen == ["before"]


def test_the_backlight_and_spare_pins_can_be_held(monkeypatch):
    bench = Emulator(MODULE, bus="pcf8574")
    monkeypatch.setattr(show, "Display", lambda module, _, **options: Display(module, bench, **options))
    assert run("--keep", "--no-backlight", "--output", "C0=0", "--output", "C7=1", "x") == 0
    assert (bench.screen.backlight, bench.adapter_pin("C0"), bench.adapter_pin("C7")) == (False, False, True)


def test_a_cut_number_is_warned_of_or_marked(bench, capsys):
    run("Vacuum gauge 1.25e-10")
    assert "--overflow mark" in capsys.readouterr().err
    run("--overflow", "mark", "Vacuum gauge 1.25e-10")
    assert bench.screen == ["Vacuum gauge #######"]


def test_follow_prints_the_last_screen_of_a_long_input():
    command = [sys.executable, "-X", "utf8", "-m", "chardisplay", "show", "-m", "hd44780-8x2", "--follow"]
    lines = "".join(f"{number}\n" for number in range(100_000))
    done = subprocess.run(command, input=lines, capture_output=True, encoding="utf-8", timeout=PATIENCE_S)
    assert (done.returncode, done.stdout) == (0, "┌────────┐\n│99998   │\n│99999   │\n└────────┘\n")
