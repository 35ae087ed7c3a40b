"""Following a stream of VCD or CSV."""

import gzip
import io
import os
import random
import re
import subprocess
import sys
import threading
import time
from itertools import pairwise

import pytest

from chardisplay import CaptureError, ChardisplayError, ScreenTimeoutError, listen, replay
from waveforms import GREETING, BackpackSketch, Sketch, i2c_transfer

LCD = "hd44780-16x2"
PATIENCE_S = 30


def as_text(kind, wave, first=0):
    """Return the states from `first` on, and the header if that is 0."""
    names = list(wave.states[0][1])
    if kind == "csv":
        header = f"Time [s],{','.join(names)}\n"
        rows = [
            f"{time_ns / 1e9:.9f},{','.join(map(str, levels.values()))}\n" for time_ns, levels in wave.states[first:]
        ]
    else:
        header = (
            "$timescale 1ns $end\n"
            + "".join(f"$var wire 1 {name} {name} $end\n" for name in names)
            + "$enddefinitions $end\n"
        )
        rows = [
            f"#{time_ns}\n" + "".join(f"{levels[name]}{name}\n" for name in names)
            for time_ns, levels in wave.states[first:]
        ]
    return (header * (first == 0) + "".join(rows)).encode()


class Wire:
    """A pipe, into which a sketch's new traffic goes at each `send`."""

    def __init__(self, kind):
        reading, writing = os.pipe()
        self.source, self.sink = open(reading, "rb"), open(writing, "wb")  # noqa: SIM115
        self.kind, self.sent = kind, 0

    def write(self, data):
        self.sink.write(data)
        self.sink.flush()

    def send(self, wave):
        self.write(as_text(self.kind, wave, self.sent))
        self.sent = len(wave.states)


@pytest.fixture(params=["vcd", "csv"])
def wire(request):
    wire = Wire(request.param)
    yield wire
    wire.source.close()
    wire.sink.close()


def until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def draw(sketch, text):
    sketch.wave.wait(30_000)
    sketch.send(0, [0x80])
    sketch.send(1, text.encode())
    return sketch.wave


@pytest.mark.parametrize(
    "make", [Sketch, lambda: Sketch(8), lambda: BackpackSketch(0x3F), lambda: BackpackSketch(0x20, True)]
)
def test_each_change_shows_although_the_bus_falls_silent(wire, make):
    sketch = make().begin()
    with listen(wire.source, LCD) as listener:
        assert listener.screen == []
        for text in ("one", "two", "six"):
            wire.send(draw(sketch, text))
            assert listener.wait_for(text, PATIENCE_S) == listener.screen == [text]
        assert [screen.text.strip() for _, screen in listener.history][-3:] == ["one", "two", "six"]
        assert (listener.violations, listener.ended, listener.error) == ([], False, None)


@pytest.mark.parametrize("halves", [0, 1])
def test_it_joins_traffic_within_a_byte(wire, halves):
    sketch = Sketch()
    sketch.send(1, b"ab")
    falls = [time for (_, before), (time, after) in pairwise(sketch.wave.states) if before["e"] > after["e"]]
    sketch.wave = sketch.wave.since([0, *falls][halves])
    with listen(wire.source, LCD) as listener:
        wire.send(sketch.wave)
        for number in range(25):
            wire.send(draw(sketch, f"Reading {number:2}"))
            listener.wait_for([f"Reading {number:2}"], PATIENCE_S)
        assert listener.violations == []


def test_a_long_wait_among_other_devices_traffic():
    sketch = BackpackSketch(0x27)
    for _ in range(1000):
        i2c_transfer(sketch.wave, 0x68, [0x55] * 15)
    assert len(sketch.wave.states) > 2**18
    with listen(io.BytesIO(as_text("csv", sketch.begin().greet())), LCD) as listener:
        listener.wait_for(GREETING, PATIENCE_S)


@pytest.mark.parametrize("kind", ["vcd", "csv"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_blocks_may_end_anywhere(kind, encoding):
    class Dribble(io.BytesIO):
        def read1(self, _):
            return self.read(choose.randint(1, 9))

    choose, text = random.Random(4), as_text(kind, Sketch().begin().greet()).decode().replace("\n", "\r\n")
    played = replay(Dribble(text.encode(encoding)), LCD)
    assert (played.screen, played.violations) == (GREETING, [])


def test_a_violation_is_found_once_finer_times_come(wire):
    sketch = Sketch(8).begin()
    with listen(wire.source, LCD) as listener:
        wire.send(sketch.greet())
        listener.wait_for(GREETING, PATIENCE_S)
        for e in (1, 0, 0, 0):
            sketch.wave.set(0.1, e=e)
        wire.send(sketch.wave)
        until(lambda: listener.violations)
        assert [each.rule for each in listener.violations] == ["strobe-width"]


def test_a_live_screen_that_has_gone_does_not_pass(wire):
    sketch = Sketch().begin()
    with listen(wire.source, LCD) as listener:
        draw(sketch, "old")
        wire.send(draw(sketch, "new"))
        until(lambda: "new" in listener.screen)
        with pytest.raises(ScreenTimeoutError, match="│new"):
            listener.wait_for("old", 0.05)


def test_a_screen_that_comes_and_goes_during_a_wait_passes(wire):
    sketch = Sketch().begin()
    draw(sketch, "brief")
    draw(sketch, "after")

    def sends_once(screen):
        if not wire.sent:
            wire.send(sketch.wave)
        return "brief" in screen

    with listen(wire.source, LCD) as listener:
        assert listener.wait_for(sends_once, PATIENCE_S) == ["brief"]


@pytest.mark.parametrize("how", ["path", "file", "bytes", "gzip"])
def test_waits_walk_through_a_recording_in_order(how, tmp_path):
    sketch, path = Sketch().begin(), tmp_path / "recording"
    for text in ("T 1", "T 2", "T 3"):
        draw(sketch, text)
    data = as_text("vcd", sketch.wave)
    path.write_bytes(gzip.compress(data) if how == "gzip" else data)
    with path.open("rb") as file:
        source = {"path": path, "file": file, "bytes": io.BytesIO(data), "gzip": gzip.GzipFile(fileobj=file)}[how]
        with listen(source, LCD) as listener:
            assert listener.wait_for(re.compile(r"T \d"), PATIENCE_S) == ["T 1"]
            assert listener.wait_for("T 3", PATIENCE_S) == ["T 3"]
            with pytest.raises(CaptureError, match=r"(?s)the stream ended.*│T 3"):
                listener.wait_for("T 2", PATIENCE_S)
            assert (listener.screen, listener.ended, listener.error) == (["T 3"], True, None)


def test_a_damaged_stream_fails_and_keeps_its_history(wire):
    with listen(wire.source, LCD) as listener:
        wire.send(Sketch().begin().greet())
        listener.wait_for(GREETING, PATIENCE_S)
        wire.write(b"?,?,?\n")
        with pytest.raises(CaptureError, match=r"the stream, line \d+"):
            listener.wait_for("never", PATIENCE_S)
        for ask in (lambda: listener.screen, lambda: listener.wait_for(GREETING)):
            with pytest.raises(CaptureError):
                ask()
        assert (listener.history[-1][1], type(listener.error)) == (GREETING, CaptureError)


def test_a_timeout_says_why_nothing_shows(wire):
    with listen(wire.source, LCD) as listener:
        with pytest.raises(ScreenTimeoutError, match="no samples have come"):
            listener.wait_for("x", 0)
        wire.send(BackpackSketch(0x50).greet())
        until(lambda: "0x50" in (listener._doubt or ""))
        with pytest.raises(ScreenTimeoutError, match="only to 0x50; give"):
            listener.wait_for("x", 0)


def test_a_streams_own_error_is_passed_on():
    class Broken:
        def read(self, _):
            raise ConnectionResetError("the peer has gone")

    with listen(Broken(), LCD) as listener, pytest.raises(CaptureError, match="the peer has gone"):
        listener.wait_for("x", PATIENCE_S)


@pytest.mark.skipif(sys.platform == "win32", reason="a Windows pipe cannot hold this much unread")
def test_what_was_read_ahead_is_not_lost(wire):
    wire.write(b"a greeting\n" + as_text(wire.kind, Sketch(8).greet()))
    wire.source.readline()
    with listen(wire.source, LCD) as listener:
        listener.wait_for(GREETING, PATIENCE_S)


def test_closing_ends_a_wait_and_the_threads(wire):
    before, listener = threading.active_count(), listen(wire.source, LCD)
    with pytest.raises(ChardisplayError, match="closed"):
        listener.wait_for(lambda _: listener.close(), PATIENCE_S)
    if sys.platform != "win32":
        until(lambda: threading.active_count() <= before)
    assert (listener.screen, listener.ended, wire.source.closed) == ([], True, False)


def test_a_silent_standard_input_does_not_hold_up_the_exit():
    script = f"import chardisplay, sys, time; kept = chardisplay.listen(sys.stdin.buffer, {LCD!r}); time.sleep(0.1)"
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        assert (child.wait(PATIENCE_S), child.stderr.read()) == (0, b"")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes")
def test_a_named_pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with listen(tmp_path / "pipe", LCD) as listener, (tmp_path / "pipe").open("wb", 0) as sink:
        sink.write(as_text("vcd", Sketch().greet()))
        listener.wait_for(GREETING, PATIENCE_S)


@pytest.mark.parametrize(
    ("source", "options", "error", "words"),
    [
        (io.StringIO(), {}, TypeError, "must be binary"),
        (7, {}, TypeError, "a path or a binary stream"),
        ("ftdi://", {}, ValueError, "sigrok://DRIVER"),
        ("absent.vcd", {}, CaptureError, "cannot be read"),
        ("sigrok://", {}, ValueError, "no driver"),
        ("sigrok://demo?samplerate=fast", {}, ValueError, "no sample rate"),
        ("sigrok://demo?channels=RS", {}, ValueError, "channels=D0=RS"),
        (io.BytesIO(), {"bus": "spi"}, ValueError, "no spi bus"),
        (io.BytesIO(), {"sample_rate": "fast"}, ValueError, "24MHz"),
    ],
)
def test_bad_arguments(source, options, error, words):
    with pytest.raises(error, match=words):
        listen(source, LCD, **options)
