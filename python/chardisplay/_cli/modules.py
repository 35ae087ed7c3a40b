"""`chardisplay modules`."""

from argparse import Namespace

from .._core import modules
from .common import OK, print_table


def run(_: Namespace) -> int:
    rows = [
        (each.name, each.controller, f"{each.columns}x{each.rows}", " ".join(each.buses), " ".join(each.roms))
        for each in modules()
    ]
    print_table([("Module", "Controller", "Size", "Buses", "ROMs"), *rows])
    print("\nAny other module goes by its controller and size: hd44780-16x2, ws0010-20x2, us2066-16x2 and so on.")
    print("An hd44780-16x1 is the split kind; hd44780-16x1-linear is the other.")
    return OK
