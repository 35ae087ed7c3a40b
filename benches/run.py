"""`make bench`: every controller and bus beside other libraries, and then the targets.

A wrong screen ends the run with an error. A missed target does not.
"""

from collections.abc import Iterator

import regressions
import targets
from chardisplay import Module
from costs import Result, is_parallel, measure_ours
from fresh_process import in_fresh_process
from peers import PEERS, measure_peer
from release import RELEASE, NoReleaseError
from tables import LEGEND, leads_table, results_table, targets_table

# The peers are written for the HD44780 and its clones, so they run on this one.
LCD = "NHD-0420DZ-NSW-BBW"
# The slowest to redraw, so the one that the background sender matters most for.
OLED = "NHD-0420DZW-AB5"
# A 20x4 module for each controller.
MODULES = (LCD, "NHD-0420H1Z-FSW-GBW-33V3", OLED, "NHD-0420CW-AR3")
SETUPS = [(module, bus) for module in MODULES for bus in Module(module).buses]


def measure_setup(module: str, bus: str) -> Iterator[Result]:
    yield measure_ours(module, bus)
    if is_parallel(bus):
        yield measure_ours(module, bus, calibrated=True)
    for peer in PEERS:
        if module == LCD and bus in peer.buses:
            yield in_fresh_process(measure_peer, peer, module, bus)


def main() -> None:
    results = [result for setup in SETUPS for result in measure_setup(*setup)]
    print(LEGEND, results_table(results), sep="\n\n")
    print("\nLeads: the fastest other library's total time over ours.\n")
    print(leads_table(results))
    simulated = [
        *targets.against_the_limit(results),
        *targets.against_one_chip(),
        *targets.on_i2c_lcds(),
        *targets.against_adafruit(results),
    ]
    print("\nTargets in simulated time.\n")
    print(targets_table(simulated), flush=True)
    on_the_host = [
        *targets.speed_on_the_host(SETUPS),
        *targets.scaling_on_the_host(LCD),
        *targets.in_the_background(OLED),
        *targets.when_listening(),
    ]
    print("\nTargets in this machine's time and memory.\n")
    print(targets_table(on_the_host), flush=True)
    print(f"\nTargets against release {RELEASE}, which runs beside this build.\n")
    try:
        print(targets_table(regressions.against_the_release(results)))
    except NoReleaseError as error:
        print(f"Not measured: {error}.")


if __name__ == "__main__":
    main()
