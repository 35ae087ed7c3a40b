"""What the library costs the host, in wall time and memory. Each time is a best of several, as noise only adds."""

import os
import resource
import subprocess
import sys
import time
import timeit
from dataclasses import dataclass
from pathlib import Path

from chardisplay import Display, Emulator
from screens import PAGES, WrongResultError, check_rules, check_screen

IMPORT_PROGRAM = "import time; start = time.perf_counter(); import chardisplay; print(time.perf_counter() - start)"


@dataclass(frozen=True)
class LongWrite:
    cpu_s: float
    growth_bytes: int
    sent_bytes: int


def peak_memory_bytes() -> int:
    unit_bytes = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit_bytes


def _check(emulator: Emulator, lines: list[str]) -> None:
    check_screen(emulator.screen, lines)
    check_rules(emulator)


def redraws_per_s(module: str, bus: str) -> float:
    emulator = Emulator(module, bus=bus)
    with Display(module, emulator, bus=bus) as display:

        def show_pages() -> None:
            for page in PAGES:
                display.show(page)

        # Short rounds, so that some escape the scheduler on a busy machine.
        calls = 10
        best_s = min(timeit.repeat(show_pages, number=calls, repeat=60))
    _check(emulator, PAGES[-1])
    return calls * len(PAGES) / best_s


def opening_s(module: str, bus: str) -> float:
    return min(timeit.repeat(lambda: Display(module, "emulator", bus=bus), number=1, repeat=30))


def import_s() -> float:
    # An installed package has its bytecode.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-c", IMPORT_PROGRAM]
    return min(float(subprocess.check_output(command, env=environment)) for _ in range(15))


def hour_of_a_clock_s() -> float:
    """`chardisplay run` over an hour of a script that updates the screen each second."""
    script = Path(__file__).parent.parent / "examples/pico_clock.py"
    options = ["-m", "hd44780-16x2", "--bus", "pcf8574", "--seconds", "3600.5"]
    start_s = time.perf_counter()
    if b"01:00:00" not in (
        printed := subprocess.check_output([sys.executable, "-m", "chardisplay", "run", *options, script])
    ):
        raise WrongResultError(f"after an hour, the stopwatch shows\n{printed.decode()}")
    return time.perf_counter() - start_s


def growth_bytes(module: str, updates: int) -> int:
    """Growth of peak memory while a counter runs, the filling of the emulator's log and trace included."""
    emulator = Emulator(module)
    with Display(module, emulator) as display:
        display.show("Count")
        before_bytes = peak_memory_bytes()
        for count in range(1, updates + 1):
            display.show(f"Count {count}")
        grown_bytes = peak_memory_bytes() - before_bytes
    _check(emulator, [f"Count {updates}"])
    return grown_bytes


def long_write(module: str, text_bytes: int) -> LongWrite:
    """Write lines of the first page over and over, and then the second page."""
    block = "".join(f"{line}\n" for line in PAGES[0]) * 100
    # Joined in one step, as a temporary copy would raise the peak and hide one made by `write`.
    text = "".join([block] * (text_bytes // len(block)) + ["\n".join(PAGES[1])])
    times_s = []
    emulator = Emulator(module)
    with Display(module, emulator) as display:
        display.write(block)
        before_bytes = peak_memory_bytes()
        for _ in range(7):
            display.clear()
            emulator.clear_history()
            # In wall time a busy machine would interrupt every long write, and spare some short ones.
            times_s.append(timeit.timeit(lambda: display.write(text), timer=time.process_time, number=1))
            _check(emulator, PAGES[1])
        grown_bytes = peak_memory_bytes() - before_bytes
        return LongWrite(min(times_s), grown_bytes, sent_bytes=len(emulator.log))
