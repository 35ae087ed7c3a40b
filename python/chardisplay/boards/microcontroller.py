"""CircuitPython's `microcontroller`."""

from ._computer import PICO, current
from ._pins import Pin as _Wire


class Pin:
    def __init__(self, id: int | str, *, on_pico: bool = False) -> None:
        self.id, self._on_pico = id, on_pico

    def __repr__(self) -> str:
        return f"board.{'GP' if self._on_pico else 'D' * isinstance(self.id, int)}{self.id}"


def _claim(pin: Pin) -> _Wire:
    """Return the computer's own pin. Its name shows which board the program is for."""
    if not isinstance(pin, Pin):
        raise TypeError(f"a pin must be one of `board`'s, not {type(pin).__name__}")
    if pin._on_pico:
        current().costs = PICO
    return current().pin(pin.id)


def delay_us(delay: int) -> None:
    current().clock.spend(current().costs.pin_ns + int(delay * 1000))


def disable_interrupts() -> None:
    pass


def enable_interrupts() -> None:
    pass
