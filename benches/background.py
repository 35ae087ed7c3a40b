"""What `show()` costs its caller while a background sender keeps the bus busy.

`make bench` runs this on the emulator, and on the rig if that is beside the repository. With a display plugged in:
`python benches/background.py MODULE ftdi://`.
"""

import itertools
import json
import logging
import random
import statistics
import string
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from chardisplay import Display, Emulator
from host import peak_memory_bytes
from screens import COLUMNS, ROWS, check_screen

RIG = Path(__file__).resolve().parents[2] / "shared" / "rig" / "rig.py"
# Any two differ in every cell, so that whichever frames are dropped, each one that is sent is a full redraw.
FRAMES = [[(string.ascii_letters * 3)[start + row :][:COLUMNS] for row in range(ROWS)] for start in range(52)]


class CallTimes(NamedTuple):
    median_us: float
    percentile_99_us: float
    blocking_us: float


def _times_us(display: Display, calls: int) -> list[float]:
    times_us = []
    for frame in itertools.islice(itertools.cycle(FRAMES), calls):
        start_ns = time.perf_counter_ns()
        display.show(frame)
        times_us.append((time.perf_counter_ns() - start_ns) / 1000)
    return times_us


def call_times(module: str, backend: str) -> CallTimes:
    with Display(module, backend) as display:
        blocking_us = statistics.median(_times_us(display, 9))
        with display.background():
            times_us = _times_us(display, 2000 * len(FRAMES))
        check_screen(display.read_screen(), FRAMES[-1])
    return CallTimes(statistics.median(times_us), statistics.quantiles(times_us, n=100)[98], blocking_us)


def call_times_on_the_rig(module: str) -> CallTimes:
    command = [sys.executable, RIG, module, "6800-8bit", "--json", "--", sys.executable, __file__, module, "ftdi://"]
    return CallTimes(**json.loads(subprocess.check_output(command, text=True).splitlines()[0]))


def redraws_behind(module: str) -> float:
    """Return the most bus time, in redraws, from the end of a burst of frames until the glass has the last."""
    emulator, frames, most_ns = Emulator(module), itertools.cycle(FRAMES), 0
    with Display(module, emulator) as display:
        display.show(next(frames))
        start_ns = emulator.now_ns
        display.show(next(frames))
        redraw_ns = emulator.now_ns - start_ns
        with display.background() as sender:
            for _ in range(500):
                for frame in itertools.islice(frames, 51):
                    display.show(frame)
                start_ns = emulator.now_ns
                sender.flush()
                most_ns = max(most_ns, emulator.now_ns - start_ns)
                check_screen(emulator.screen, frame)
    return most_ns / redraw_ns


def idle_cpu_percent(module: str) -> float:
    with Display(module, "emulator") as display, display.background() as sender:
        sender.flush()
        start_s, idle_s = time.process_time(), 3
        time.sleep(idle_s)
        return 100 * (time.process_time() - start_s) / idle_s


def soak_growth_bytes(module: str, updates: int) -> int:
    """Return the growth of peak memory over `updates` from four threads with faults, after a tenth as many."""
    logging.getLogger("chardisplay").setLevel(logging.ERROR)
    emulator = Emulator(module, bus="6800-4bit", log_limit=100, trace_limit=100)
    faults = emulator.faults
    troubles = [faults.stray_strobe, faults.power_cycle, faults.unplug, *[faults.repair] * 3]

    def work(row: int, count: int) -> None:
        generator = random.Random(row)
        for number in range(1, count + 1):
            display[row] = str(number)
            if generator.random() < 0.002:
                generator.choice(troubles)()

    with Display(module, emulator) as display, display.background(check_every_s=0.01), ThreadPoolExecutor(ROWS) as pool:
        peaks_bytes = []
        for count in (updates // ROWS // 10, updates // ROWS):
            list(pool.map(work, range(ROWS), [count] * ROWS))
            peaks_bytes.append(peak_memory_bytes())
    return peaks_bytes[1] - peaks_bytes[0]


if __name__ == "__main__":
    print(json.dumps(call_times(*sys.argv[1:])._asdict()))
