"""The project's targets, each beside its measured figure."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import background
import host
import i2c_lcds
import reading
import two_chips
from chardisplay import Module
from costs import FEWEST_WAITS, OURS, OURS_CALIBRATED, Result, is_backpack, is_parallel
from fresh_process import in_fresh_process
from screens import COLUMNS, ROWS

MB = 1_000_000
# What the emulated LCDs take over an instruction, from their sheets.
EXECUTION_NS = {"SPLC780D": 38_000, "ST7066U": 37_000}


@dataclass(frozen=True)
class Target:
    measure: str
    goal: str
    figure: str
    met: bool


def at_most(measure: str, figure: float, limit: float, unit: str, decimals: int = 0) -> Target:
    return Target(measure, f"<= {limit:,g}{unit}", f"{figure:,.{decimals}f}{unit}", figure <= limit)


def at_least(measure: str, figure: float, limit: float, unit: str, decimals: int = 0) -> Target:
    return Target(measure, f">= {limit:,g}{unit}", f"{figure:,.{decimals}f}{unit}", figure >= limit)


def against_the_limit(results: Sequence[Result]) -> Iterator[Target]:
    ours = [result for result in results if result.library == OURS]
    lcds = [result for result in ours if result.controller not in ("WS0010", "US2066")]
    ws0010s = [result for result in ours if result.controller == "WS0010"]
    groups = {
        "parallel LCD": [result for result in lcds if is_parallel(result.bus)],
        "WS0010, direct": [result for result in ws0010s if not is_backpack(result.bus)],
        "WS0010, backpack": [result for result in ws0010s if is_backpack(result.bus)],
    }
    for name, group in groups.items():
        worst = max(group, key=lambda result: result.limit_ratio)
        yield at_most(f"Redraw over {FEWEST_WAITS} waits, {name} (worst: {worst.bus})", worst.limit_ratio, 1.06, "x", 3)
    calibrated = [each for each in results if each.library == OURS_CALIBRATED and each.controller in EXECUTION_NS]
    for bus, limit in (("6800-8bit", 1.20), ("6800-4bit", 1.28)):
        ratio, controller = max(
            (each.redraw.bus_ns / (FEWEST_WAITS * EXECUTION_NS[each.controller]), each.controller)
            for each in calibrated
            if each.bus == bus
        )
        measure = f"Calibrated redraw over {FEWEST_WAITS} executions, {bus} (worst: {controller})"
        yield at_most(measure, ratio, limit, "x", 3)


def against_one_chip() -> Iterator[Target]:
    setups = [(controller, bus) for controller in ("hd44780", "st7066u") for bus in ("6800-8bit", "6800-4bit")]
    for name, calibrated in (("default waits", False), ("calibrated", True)):
        ratio, setup = max((two_chips.ratio(*setup, calibrated=calibrated), setup) for setup in setups)
        yield at_most(f"40x4 redraw over a 20x4's, {name} (worst: {' '.join(setup)})", ratio, 1.15, "x", 3)


def on_i2c_lcds() -> Iterator[Target]:
    for module in i2c_lcds.MODULES:
        ratio, transfers = i2c_lcds.redraw(module)
        controller = Module(module).controller
        yield at_most(f"{controller} redraw over its characters at 100 kHz", ratio, 1, "x", 2)
        yield at_most(f"{controller} redraw, USB transfers", transfers, 2, "")


def against_adafruit(results: Sequence[Result]) -> Iterator[Target]:
    for bus in ("mcp23017", "74hc595"):
        ours, theirs = (
            next(result for result in results if result.bus == bus and result.library.startswith(library))
            for library in (OURS, "Adafruit")
        )
        yield at_least(
            f"Lead over Adafruit on {bus}, redraw", theirs.redraw.total_ns / ours.redraw.total_ns, 20, "x", 1
        )


def speed_on_the_host(setups: Sequence[tuple[str, str]]) -> Iterator[Target]:
    for kind, limit in (("parallel", 20_000), ("serial", 5_000), ("backpack", 5_000)):
        rate, setup = min((host.redraws_per_s(*setup), setup) for setup in setups if kind_of(setup[1]) == kind)
        yield at_least(f"Emulated redraws, {kind} (worst: {_name(*setup)})", rate, limit, "/s")
    opening_s, setup = max((host.opening_s(*setup), setup) for setup in setups)
    yield at_most(f"Making a Display (worst: {_name(*setup)})", opening_s * 1000, 1, " ms", 3)
    yield at_most("import chardisplay", host.import_s() * 1000, 20, " ms", 1)
    yield at_most("An hour of a clock script under `chardisplay run`", host.hour_of_a_clock_s(), 10, " s", 1)


def scaling_on_the_host(module: str) -> Iterator[Target]:
    growth_bytes = in_fresh_process(host.growth_bytes, module, 1_000_000)
    yield at_most("Memory growth over a million updates", growth_bytes / MB, 1, " MB", 2)
    short, long = (in_fresh_process(host.long_write, module, size_bytes) for size_bytes in (MB, 10 * MB))
    # Linear time gives 10 and quadratic 100. The margin is for noise.
    measure = f"write() of 10 MB, CPU time ({long.cpu_s * 1000:,.0f} ms) over that of 1 MB"
    yield at_most(measure, long.cpu_s / short.cpu_s, 15, "x", 1)
    yield at_most("write() of 10 MB, memory growth", long.growth_bytes / MB, 1, " MB", 2)
    # Every cell, an address for each row, and one for the cursor.
    yield at_most("write() of 10 MB, bytes sent to the module", long.sent_bytes, ROWS * COLUMNS + ROWS + 1, "")


def in_the_background(module: str) -> Iterator[Target]:
    places = {"emulator": background.call_times(module, "emulator")}
    if background.RIG.exists():
        places["rig"] = rig = background.call_times_on_the_rig(module)
        measure = f"Blocking show() ({rig.blocking_us / 1000:.1f} ms) over one in the background, rig"
        yield at_least(measure, rig.blocking_us / rig.median_us, 2000, "x")
    for place, times in places.items():
        yield at_most(f"show() in the background, median, {place}", times.median_us, 10, " µs", 1)
        yield at_most(f"show() in the background, 99th percentile, {place}", times.percentile_99_us, 200, " µs", 1)
    yield at_most("Redraws that the glass is behind, worst", background.redraws_behind(module), 2, "", 2)
    yield at_most("CPU use of an idle sender", background.idle_cpu_percent(module), 0.1, "%", 3)
    growth_bytes = in_fresh_process(background.soak_growth_bytes, module, 100_000)
    yield at_most("Memory growth over 100,000 background updates with faults", growth_bytes / MB, 1, " MB", 2)


def when_listening() -> Iterator[Target]:
    speed = reading.samples_per_s() / reading.SAMPLE_RATE_HZ
    yield at_least("listen(): raw samples a second, over 24 million", speed, 4, "x", 1)
    yield at_most("listen(): delay until a change shows", reading.latency_s() * 1000, 100, " ms")
    minute, hour = (in_fresh_process(reading.peak_bytes, seconds) for seconds in (60, 3600))
    # The margin is the allocator's noise.
    yield at_most(
        f"listen(): peak memory for an hour over a minute's {minute / MB:.1f} MB", hour / minute, 1.02, "x", 3
    )


def kind_of(bus: str) -> str:
    if is_backpack(bus):
        return "backpack"
    return "parallel" if is_parallel(bus) else "serial"


def _name(module: str, bus: str) -> str:
    return f"{Module(module).controller} {bus}"
