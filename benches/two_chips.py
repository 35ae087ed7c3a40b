"""What a 40x4's second chip adds to a redraw."""

from chardisplay import Display
from costs import TRANSFER_NS
from screens import PAGES, check_rules, check_screen


def redraw_ns(module: str, bus: str, *, calibrated: bool) -> int:
    """Return the simulated time, USB included, of a redraw that changes every cell."""
    with Display(module, "emulator", bus=bus) as display:
        emulator = display.emulator
        assert emulator is not None
        if calibrated:
            display.calibrate()
        first, second = ([(line * 2)[: display.columns] for line in page] for page in PAGES)
        display.show(first)
        start_ns = emulator.now_ns + emulator.usb_transfers * TRANSFER_NS
        display.show(second)
        check_screen(emulator.screen, second)
        check_rules(emulator)
        return emulator.now_ns + emulator.usb_transfers * TRANSFER_NS - start_ns


def ratio(controller: str, bus: str, *, calibrated: bool = False) -> float:
    large, small = (redraw_ns(f"{controller}-{size}", bus, calibrated=calibrated) for size in ("40x4", "20x4"))
    return large / small
