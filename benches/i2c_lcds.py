"""What a redraw costs on the LCDs that have an I²C port of their own, in virtual time."""

from chardisplay import Display
from screens import check_rules, check_screen

MODULES = ("NHD-C0216CiZ-FSW-FBW-3V3", "NHD-C0220BiZ-FSW-FBW-3V3M", "grove-rgb")
# Nine clocks at 100 kHz, the fastest standard speed at which these chips keep up with a run of bytes.
STANDARD_BYTE_NS = 90_000


def redraw(module: str) -> tuple[float, int]:
    """Return a redraw's time over that of its characters alone at 100 kHz, and its USB transfers."""
    with Display(module, "emulator") as display:
        emulator = display.emulator
        assert emulator is not None
        display.show(["a" * display.columns] * display.rows)
        start_ns, start_transfers = emulator.now_ns, emulator.usb_transfers
        lines = ["b" * display.columns] * display.rows
        display.show(lines)
        check_screen(emulator.screen, lines)
        check_rules(emulator)
        standard_ns = display.rows * display.columns * STANDARD_BYTE_NS
        return (emulator.now_ns - start_ns) / standard_ns, emulator.usb_transfers - start_transfers
