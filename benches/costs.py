"""What each kind of update costs in virtual time, measured in the same way for every library."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from chardisplay import Display, Emulator, Module
from screens import COLUMNS, DIGIT_COLUMN, DIGIT_ROW, PAGES, ROWS, check_rules, check_screen, with_digit

# One high-speed USB microframe.
TRANSFER_NS = 125_000
# One address, and then every cell.
FEWEST_WAITS = 1 + ROWS * COLUMNS
DIGITS = "6789"
OURS = "chardisplay"
OURS_CALIBRATED = "chardisplay, calibrated"


class Driver(Protocol):
    def show(self, lines: list[str], /) -> None: ...
    def write_at(self, row: int, column: int, text: str, /) -> None: ...


@dataclass(frozen=True)
class Cost:
    """Bus time is all that is not USB: commands, clocks, waits and sleeps."""

    bus_ns: float
    transfers: float
    usb_ns: float

    @property
    def total_ns(self) -> float:
        return self.bus_ns + self.usb_ns

    def mean_since(self, start: "Cost", updates: int) -> "Cost":
        return Cost(
            (self.bus_ns - start.bus_ns) / updates,
            (self.transfers - start.transfers) / updates,
            (self.usb_ns - start.usb_ns) / updates,
        )


@dataclass(frozen=True)
class Result:
    """One library on one module and bus."""

    library: str
    module: str
    bus: str
    redraw: Cost
    digit: Cost
    placed_digit: Cost
    unchanged: Cost

    @property
    def controller(self) -> str:
        return Module(self.module).controller

    @property
    def limit_ratio(self) -> float:
        """A redraw's bus time over the least that the default waits allow."""
        with Display(self.module, "emulator") as display:
            return self.redraw.bus_ns / (FEWEST_WAITS * display.waits.instruction_us * 1000)


def is_parallel(bus: str) -> bool:
    return bus.startswith(("6800", "8080"))


def is_backpack(bus: str) -> bool:
    return bus in ("pcf8574", "mcp23008", "mcp23017", "74hc595")


def measure(library: str, driver: Driver, emulator: Emulator, spent: Callable[[], Cost]) -> Result:
    """Run every kind of update, and check the screen after each. `spent` gives the running totals."""

    def mean_cost(update: Callable[[list[str]], None], screens: Sequence[list[str]]) -> Cost:
        driver.show(PAGES[0])
        start = spent()
        for lines in screens:
            update(lines)
            check_screen(emulator.screen, lines)
        return spent().mean_since(start, len(screens))

    def place_digit(lines: list[str]) -> None:
        driver.write_at(DIGIT_ROW, DIGIT_COLUMN, lines[DIGIT_ROW][DIGIT_COLUMN])

    counting = [with_digit(digit) for digit in DIGITS]
    return Result(
        library,
        emulator.module,
        emulator.bus,
        redraw=mean_cost(driver.show, [PAGES[1], PAGES[0]]),
        digit=mean_cost(driver.show, counting),
        placed_digit=mean_cost(place_digit, counting),
        unchanged=mean_cost(driver.show, [PAGES[0]]),
    )


def measure_ours(module: str, bus: str, *, calibrated: bool = False) -> Result:
    emulator = Emulator(module, bus=bus)

    def spent() -> Cost:
        # The emulator counts transfers, but its clock does not run for them.
        return Cost(emulator.now_ns, emulator.usb_transfers, emulator.usb_transfers * TRANSFER_NS)

    with Display(module, emulator, bus=bus) as display:
        if calibrated:
            display.calibrate()
        result = measure(OURS_CALIBRATED if calibrated else OURS, display, emulator, spent)
    check_rules(emulator)
    return result
