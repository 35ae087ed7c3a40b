"""Measure the wall time of `show()` on an adapter and a module of your own. It overwrites the screen."""

import argparse
import statistics
import sys
import time
from collections.abc import Sequence

from chardisplay import ChardisplayError, Display
from screens import PAGES, WrongResultError, check_screen


def median_show_ms(display: Display, screens: Sequence[list[str]], repeats: int, *, read_back: bool) -> float:
    """Show the screens in turn, starting with the last already up."""
    lines = screens[-1]
    display.show(lines)
    times_ns = []
    for index in range(repeats):
        lines = screens[index % len(screens)]
        start_ns = time.perf_counter_ns()
        display.show(lines)
        times_ns.append(time.perf_counter_ns() - start_ns)
    if read_back:
        check_screen(display.read_screen(), lines)
    return statistics.median(times_ns) / 1e6


def updates(rows: int, columns: int) -> dict[str, list[list[str]]]:
    """Return the screens of each kind of update, repeated or cut to the module's size."""
    first, second = ([(line * columns)[:columns] for line in page[:rows]] for page in PAGES)
    return {
        "Full redraw": [first, second],
        "One cell": [[digit + first[0][1:], *first[1:]] for digit in "01"],
    }


def parse_arguments(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--backend", required=True, help="such as ftdi://")
    parser.add_argument("--module", required=True, help="a part number, or a name such as hd44780-16x2")
    parser.add_argument("--bus", help="by default, the module's first")
    parser.add_argument("--calibrate", action="store_true", help="shorten the waits to fit the module first")
    parser.add_argument("--write-only", action="store_true", help="do not read the screen back, as R/W is grounded")
    parser.add_argument("--repeats", type=int, default=101, help="calls of each kind (default: %(default)s)")
    options = parser.parse_args(arguments)
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    if options.calibrate and options.write_only:
        parser.error("--calibrate reads the module, so it cannot go with --write-only")
    return options


def main(arguments: Sequence[str] | None = None) -> None:
    options = parse_arguments(arguments)
    try:
        with Display(options.module, options.backend, bus=options.bus) as display:
            if options.calibrate:
                display.calibrate()
            print(f"{display.module} on {display.bus}, waiting {display.waits.instruction_us:g} µs an instruction")
            for name, screens in updates(display.rows, display.columns).items():
                median_ms = median_show_ms(display, screens, options.repeats, read_back=not options.write_only)
                print(f"{name}: {median_ms:.3f} ms, the median of {options.repeats}")
    except (ChardisplayError, ValueError, WrongResultError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
