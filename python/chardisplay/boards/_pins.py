"""The board's pins. A few are wired to the display, and the rest to nothing but a test."""

import re
from collections.abc import Callable

from .._core import Host

PinName = int | str

_NUMBERED = re.compile(r"(?:GPIO|GP|BCM|D)?(\d+)")


def pin_name(pin: object) -> PinName:
    """Return 22 for 22, "22", "D22", "GP22" or "GPIO22". A name such as "LED" stays."""
    if isinstance(pin, bool) or not isinstance(pin, int | str):
        raise TypeError(f"a pin is a number, or a name such as GP2, not {pin!r}")
    text = str(pin).strip().upper()
    return int(found[1]) if (found := _NUMBERED.fullmatch(text)) else text


def resting_level(signal: str, bus: str) -> bool | None:
    """The level of a line that nothing drives, as straps and the board's pull resistors give it. None floats."""
    if signal.startswith("db") or signal in ("miso", "scl", "sda"):
        return None
    if signal in ("e", "rw"):
        return bus.startswith("8080")
    return signal == "res" or (signal == "cs" and bus[:4] not in ("6800", "8080"))


class Pin:
    def __init__(self, host: Host, signal: str = "", line: int | None = None, resting: bool | None = None) -> None:
        self._host, self._line, self._resting = host, line, resting
        self.signal = signal
        self.is_output = self.was_output = self.open_drain = self.latch = False
        self.pull: bool | None = None
        self._held: bool | None = None
        # Each is called with the new level when the outside changes it.
        self.listeners: dict[object, Callable[[bool], object]] = {}

    @property
    def _driven(self) -> bool | None:
        return self.latch if self.is_output and not (self.open_drain and self.latch) else None

    @property
    def level(self) -> bool:
        return next((level for level in (self._driven, self._held, self.pull) if level is not None), False)

    def sense(self) -> bool:
        """As `level`, with the display's replies."""
        if self._line is None or self._driven is not None:
            return self.level
        return self._host.sense(self._line, 0)

    def write(self, level: object) -> None:
        self.latch = bool(level)
        if self._line is not None:
            driven = self._driven
            self._host.drive(self._line, self._resting if driven is None else driven, 0)

    def make_output(self, level: object = None, *, open_drain: bool = False) -> None:
        self.is_output, self.was_output, self.open_drain = True, True, open_drain
        self.write(self.latch if level is None else level)

    def make_input(self, pull: bool | None = None) -> None:
        self.is_output, self.pull = False, pull
        self.write(self.latch)

    def pulse(self, duty: float) -> None:
        """Pulse-width modulation, which is all the same to a backlight unless it is 0."""
        self.make_output(duty > 0)

    def hold(self, level: bool | None) -> None:
        before, self._held = self.level, level
        if self.level != before:
            for listener in list(self.listeners.values()):
                listener(not before)
