"""`chardisplay adapters`."""

from argparse import Namespace

from .._core import adapters
from .common import OK, print_table


def run(_: Namespace) -> int:
    rows = []
    for each in adapters():
        state = "not supported" if each.chip != "FT232H" else "ok" if each.accessible else "no permission"
        rows.append((each.url, each.chip, each.serial or "-", each.location, state))
    if rows:
        print_table([("Backend", "Chip", "Serial", "USB port", "State"), *rows])
    else:
        print("No FTDI adapter was found.")
    return OK
