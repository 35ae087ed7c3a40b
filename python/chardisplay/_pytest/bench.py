"""A bench's adapter, held for the whole run, and the displays that come and go on it."""

from contextlib import suppress
from typing import Any

from .._core import AdapterHold, Display, Emulator, NoResponseError, UnsupportedError, Waits, adapters

# The last address of the first line. Where the counter goes from there shows the line mode.
_SET_LAST_ADDRESS = 0x80 | 0x27


class HeldBench:
    def __init__(self, backend: str) -> None:
        self.backend, self._hold, self._has_power = backend, AdapterHold(backend), False
        self._measured: Waits | None = None

    def open(self, module: str, keywords: dict[str, Any]) -> Display:
        """Only the first display waits for the module to power up, and only the first that asks is calibrated."""
        if (measures := keywords.get("waits") == "calibrate") and self._measured:
            keywords = keywords | {"waits": self._measured}
        has_power, self._has_power = self._has_power, False
        display = (reopen if has_power else Display)(module, self.backend, **keywords)
        self._has_power = True
        if measures:
            self._measured = display.waits
        return display

    def adapter_details(self) -> dict[str, str]:
        """Return the chip, the serial number and the USB port, where it is clear which adapter this is."""
        found = adapters()
        named = [each for each in found if each.url == self.backend or (each.serial and each.serial in self.backend)]
        if len(candidates := named or found) != 1:
            return {}
        return {name: value for name in ("chip", "serial", "location") if (value := getattr(candidates[0], name))}

    def close(self) -> None:
        self._hold.close()


def reopen(module: str, backend: str | Emulator, **keywords: Any) -> Display:
    """Open without the power-on wait, and again with it if the module has missed the initialisation."""
    with suppress(NoResponseError):
        display = Display(module, backend, powered=True, **keywords)
        if _is_initialised(display):
            return display
        display.close()
    return Display(module, backend, powered=False, **keywords)


def _is_initialised(display: Display) -> bool:
    """Say whether it answers as a sound module does. One that cannot be read is taken on trust."""
    try:
        display.read_status()
    except UnsupportedError:
        return True
    with Display(display.module, "emulator", bus=display.bus) as sound:
        return _status_past_the_first_line(display) == _status_past_the_first_line(sound)


def _status_past_the_first_line(display: Display) -> int:
    display.command(_SET_LAST_ADDRESS)
    display.data(b" ")
    status = display.read_status()
    display.home()
    return status
