"""The targets that are set against the last release."""

from collections.abc import Iterator, Sequence

import host
import reading
from chardisplay import Module
from costs import OURS, OURS_CALIBRATED, Result, measure_ours
from release import in_release, in_turns
from targets import Target, at_least, at_most, kind_of

LCD = "NHD-0420DZ-NSW-BBW"
I2C_BUSES = ("i2c", "pcf8574", "mcp23008")
NEW_BUSES = ("mcp23017", "74hc595")
UPDATES = ("redraw", "digit", "placed_digit")
# Two runs of one build differ by about this much.
NOISE = 0.05


def _measure_again(setups: Sequence[tuple[str, str, str]]) -> list[Result]:
    return [measure_ours(module, bus, calibrated=library == OURS_CALIBRATED) for library, module, bus in setups]


def _offered(setups: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    """The release lacks some buses, so its slowest setup is the slowest of fewer."""
    return [(module, bus) for module, bus in setups if bus in Module(module).buses]


def _rates(setups: Sequence[tuple[str, str]]) -> list[float]:
    return [host.redraws_per_s(*setup) for setup in _offered(setups)]


def _slowest_at_its_best(rounds: list[list[float]]) -> float:
    return min(map(max, zip(*rounds, strict=True)))


def _slowest_opening_s(setups: Sequence[tuple[str, str]]) -> float:
    return max(host.opening_s(*setup) for setup in _offered(setups))


def _long_write_s() -> float:
    return host.long_write(LCD, 10_000_000).cpu_s


def _in_simulated_time(ours: Sequence[Result]) -> Iterator[Target]:
    released = in_release(_measure_again, [(result.library, result.module, result.bus) for result in ours])
    ratio, setup = max(
        (getattr(new, update).total_ns / getattr(old, update).total_ns, f"{new.controller} {new.bus}")
        for new, old in zip(ours, released, strict=True)
        for update in UPDATES
        # These are slower on purpose: the SPLC780D's default waits are longer, and I²C lines get time to rise.
        if (new.controller, new.library) != ("SPLC780D", OURS) and new.bus not in I2C_BUSES
    )
    yield at_most(f"Simulated time of an update (worst: {setup})", ratio, 1, "x", 3)


def against_the_release(results: Sequence[Result]) -> Iterator[Target]:
    """Each figure is ours over the release's."""
    ours = [result for result in results if result.library.startswith(OURS)]
    yield from _in_simulated_time([result for result in ours if result.bus not in NEW_BUSES])
    setups = [(result.module, result.bus) for result in ours if result.library == OURS]
    for kind, factor in (("backpack", 2), ("serial", 1 - NOISE), ("parallel", 1 - NOISE)):
        chosen = [setup for setup in setups if kind_of(setup[1]) == kind]
        new, old = map(_slowest_at_its_best, in_turns(_rates, chosen))
        yield at_least(f"Emulated redraws, slowest {kind} ({new:,.0f} and {old:,.0f}/s)", new / old, factor, "x", 2)
    for kind in ("vcd", "csv"):
        new, old = map(max, in_turns(reading.changes_per_s, kind))
        measure = f"Reading a {kind.upper()} ({new / 1e6:.1f} and {old / 1e6:.1f} million changes/s)"
        yield at_least(measure, new / old, 3, "x", 2)
    for name, *call in (
        ("Making a Display", _slowest_opening_s, setups),
        ("import chardisplay", host.import_s),
        ("write() of 10 MB", _long_write_s),
    ):
        new, old = map(min, in_turns(*call))
        yield at_most(f"{name} ({new * 1000:.3g} and {old * 1000:.3g} ms)", new / old, 1 + NOISE, "x", 2)
