"""`make bench`: every controller and bus beside other libraries, and then the targets.

A wrong screen ends the run with an error. A missed target does not.
"""

from collections.abc import Iterator

import targets
from chardisplay import Module
from costs import Result, is_parallel, measure_ours
from fresh_process import in_fresh_process
from peers import PEERS, measure_peer
from tables import LEGEND, results_table, targets_table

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
    simulated = [
        *targets.against_the_limit(results),
        *targets.against_one_chip(),
        *targets.on_i2c_lcds(),
        *targets.against_the_peers(results),
    ]
    print("\nTargets in simulated time. A lead is the fastest peer's total time over ours.\n")
    print(targets_table(simulated), flush=True)
    on_the_host = [
        *targets.speed_on_the_host(SETUPS),
        *targets.scaling_on_the_host(LCD),
        *targets.in_the_background(OLED),
    ]
    print("\nTargets in this machine's time and memory.\n")
    print(targets_table(on_the_host))


if __name__ == "__main__":
    main()
