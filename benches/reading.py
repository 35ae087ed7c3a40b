"""How fast recordings are decoded and live buses followed.

The traffic is made here, without the package. `changes_per_s` uses only `replay`, so it also runs on 0.1.0.
"""

import io
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import chardisplay
from host import peak_memory_bytes

MODULE = "hd44780-16x2"
# In the order of a PCF8574's pins, so that one state serves both buses.
NAMES = ("rs", "rw", "e", "backlight", "d4", "d5", "d6", "d7")
RS, E, BACKLIGHT = 1, 4, 8
SCREENS = (["Bath 21.5 C   ok", "Flow 3.2 ul/s up"], ["Pump 7 has ended", "Press any button"])
SAMPLE_RATE_HZ = 24_000_000


def _states(screen: list[str]) -> Iterator[int]:
    """Yield the pins' states that draw a screen on a 4-bit bus."""
    for address, line in zip((0x80, 0xC0), screen, strict=True):
        for rs, byte in [(0, address), *((RS, code) for code in line.encode())]:
            for half in (byte & 0xF0, byte << 4 & 0xF0):
                yield from (half | BACKLIGHT | rs | e for e in (0, E, 0))


def _changes(count: int) -> Iterator[tuple[int, int, int]]:
    """Yield the time in nanoseconds, the state and the bits that changed. It ends on the second screen."""
    states, sample, before = [state for screen in SCREENS for state in _states(screen)], 0, None
    while count > 0:
        for state in states:
            # Some 20 µs, on the uneven grid of an analyser at 24 MHz.
            sample += 480 + sample * 7 % 13
            if state != before:
                yield round(sample * 1e9 / SAMPLE_RATE_HZ), state, 0xFF if before is None else state ^ before
                before, count = state, count - 1


def _csv_levels(state: int) -> str:
    return "".join(f",{state >> bit & 1}" for bit in range(8))


def _write(file: io.TextIOBase, kind: str, count: int) -> int:
    if kind == "vcd":
        wires = "".join(f"$var wire 1 {chr(33 + bit)} {name} $end\n" for bit, name in enumerate(NAMES))
        file.write(f"$timescale 1 ns $end\n{wires}$enddefinitions $end\n")
    else:
        file.write(f"Time [s],{','.join(NAMES)}\n")
    written = 0
    for time_ns, state, changed in _changes(count):
        if kind == "vcd":
            values = "".join(f"{state >> bit & 1}{chr(33 + bit)}\n" for bit in range(8) if changed >> bit & 1)
            file.write(f"#{time_ns}\n{values}")
        else:
            file.write(f"{time_ns / 1e9:.9f}{_csv_levels(state)}\n")
        written += 1
    return written


def changes_per_s(kind: str, count: int = 500_000) -> float:
    """Return how many changes of a "vcd" or a "csv" are replayed in a second of CPU time, at the best of three."""
    with tempfile.TemporaryDirectory() as folder:
        path, times_s = Path(folder, f"recording.{kind}"), []
        with path.open("w", encoding="ascii", newline="\n") as file:
            written = _write(file, kind, count)
        for _ in range(3):
            began_s = time.process_time()
            played = chardisplay.replay(path, MODULE)
            times_s.append(time.process_time() - began_s)
            assert (played.screen, played.violations) == (SCREENS[1], [])
    return written / min(times_s)


def _i2c_samples() -> bytes:
    """Return both screens as a PCF8574's traffic at 400 kHz without a pause, with SCL in bit 0 and SDA in bit 1."""
    samples = bytearray()
    for screen in SCREENS:
        samples += b"\3" * 60 + b"\1" * 30
        for byte in (0x27 << 1, *_states(screen)):
            for sda in [*(byte >> bit & 1 for bit in reversed(range(8))), 0]:
                samples += bytes([samples[-1] & 2] * 10 + [sda << 1] * 25 + [sda << 1 | 1] * 25)
        samples += b"\0" * 35 + b"\1" * 30
    return bytes(samples)


def samples_per_s(seconds: int = 20) -> float:
    """Return how many raw samples a listener takes in a second of CPU time. A script stands in for sigrok-cli."""
    samples = _i2c_samples()
    repeats = seconds * SAMPLE_RATE_HZ // len(samples)
    with tempfile.TemporaryDirectory() as folder:
        data, script = Path(folder, "samples"), Path(folder, "sigrok-cli")
        data.write_bytes(samples)
        loop = f"for _ in range({repeats}): sys.stdout.buffer.write(samples)"
        script.write_text(f"#!{sys.executable}\nimport sys\nsamples = open({str(data)!r}, 'rb').read()\n{loop}\n")
        script.chmod(0o755)
        began_s = time.process_time()
        with (
            mock.patch.dict(os.environ, PATH=folder),
            chardisplay.listen("sigrok://stand-in?samplerate=24M&channels=D0=SCL,D1=SDA", MODULE) as listener,
        ):
            _wait_for_end(listener)
        return repeats * len(samples) / (time.process_time() - began_s)


def _wait_for_end(listener: "chardisplay.Listener") -> None:
    while not listener.ended:
        time.sleep(0.05)
    assert listener.screen == SCREENS[1]


def _rows(screen: list[str], start_us: int) -> bytes:
    """Return CSV rows whose whole seconds are still `@`."""
    rows = (f"@.{start_us + 20 * step:06d}{_csv_levels(state)}\n" for step, state in enumerate(_states(screen)))
    return "".join(rows).encode()


class _Traffic:
    """A stream of CSV in which the whole screen changes 20 times a second."""

    def __init__(self, seconds: int) -> None:
        second = b"".join(_rows(SCREENS[turn % 2], turn * 50_000) for turn in range(20))
        self._blocks = (second.replace(b"@", b"%d" % number) for number in range(seconds))
        self._header = [f"Time [s],{','.join(NAMES)}\n".encode()]

    def read(self, _: int) -> bytes:
        return self._header.pop() if self._header else next(self._blocks, b"")


def peak_bytes(seconds: int) -> int:
    """Return the process's peak memory after following so much traffic. Run it in a fresh process."""
    with chardisplay.listen(_Traffic(seconds), MODULE) as listener:
        _wait_for_end(listener)
    return peak_memory_bytes()


def latency_s() -> float:
    """Return the median time from a screen's last row in a pipe, which then falls silent, until a wait returns."""
    reading, writing = os.pipe()
    with open(reading, "rb") as source, open(writing, "wb", 0) as sink, chardisplay.listen(source, MODULE) as listener:
        sink.write(f"Time [s],{','.join(NAMES)}\n".encode())
        times_s = []
        for turn in range(21):
            sink.write(_rows(SCREENS[turn % 2], 0).replace(b"@", b"%d" % turn))
            began_s = time.perf_counter()
            listener.wait_for(SCREENS[turn % 2], timeout_s=10)
            times_s.append(time.perf_counter() - began_s)
    return statistics.median(times_s)
