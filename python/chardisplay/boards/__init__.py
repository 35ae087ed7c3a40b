"""Run code that was written for a Raspberry Pi, a Pico or pyftdi against an emulator, unchanged.

>>> with attach(Emulator("hd44780-16x2", bus="pcf8574")):
...     from RPLCD.i2c import CharLCD
...     CharLCD("PCF8574", 0x27).write_string("Hello")

Each file here without an underscore stands in for the module of that name. The rest are the computer behind them.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from .._core import Emulator
from ._clock import to_ns
from ._computer import Computer
from ._installation import installed
from ._pins import PinName

__all__ = ["Board", "attach"]


class Board:
    """The outside of the board: its buttons, lamps and other pins. They go by the numbers that the program uses."""

    def __init__(self, computer: Computer) -> None:
        self._computer = computer

    def set_pin(self, pin: PinName, level: bool | int | None, *, after_s: float = 0) -> None:
        """Hold an input at a level, or for None let it go: now, or after that much of the emulator's time."""
        chosen, held = self._computer.pin(pin), None if level is None else bool(level)
        if chosen.signal:
            raise ValueError(f"pin {pin} is the display's {chosen.signal}; choose a spare one")
        if delay_ns := to_ns(after_s):
            self._computer.clock.call_after(delay_ns, lambda: chosen.hold(held))
        else:
            chosen.hold(held)

    def get_pin(self, pin: PinName) -> bool:
        """Return the level that the program, `set_pin` or a pull resistor gives a pin."""
        return self._computer.pin(pin).level


@contextmanager
def attach(
    emulator: Emulator, gpio: Mapping[str, PinName | None] | None = None, *, seconds: float | None = None
) -> Iterator[Board]:
    """Put stand-ins for the boards' modules in place, and let sleeps and clocks follow the emulator, for a block.

    Args:
        gpio: The board's pin for each of the display's signals, as in {"rs": 22, "e": 17}. I²C and SPI need none.
        seconds: End the block, without an error, after this much of the emulator's time.
    """
    with installed(emulator, gpio or {}, seconds) as computer:
        yield Board(computer)
        computer.warn_of_loose_ends(stacklevel=4)
