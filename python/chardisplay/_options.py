"""The options that describe a bench, which the command line and the pytest plugin share."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from ._core import Waits

DEFAULT_MODULE = "NHD-0420DZ-NSW-BBW"


def assignments(texts: Iterable[str]) -> dict[str, str | None]:
    """Read items such as `e=D7` and `rw=none`. One text may hold several, with commas between them."""
    found: dict[str, str | None] = {}
    for item in filter(None, (item.strip() for text in texts for item in text.split(","))):
        signal, _, value = (part.strip() for part in item.partition("="))
        if not value:
            raise ValueError(f"cannot read {item!r}; write a signal, = and its place, as in e=D7 or rw=none")
        found[signal.lower()] = None if value.lower() == "none" else value
    return found


def address(text: str) -> int:
    try:
        return int(text, 0)
    except ValueError:
        raise ValueError(f"cannot read the address {text!r}; write it as in 0x27") from None


def waits(text: str) -> Waits | str:
    if text.strip().lower() == "calibrate":
        return "calibrate"
    try:
        instruction_us, clear_us, home_us = (float(part) for part in text.split(","))
    except ValueError:
        remedy = "write calibrate, or three times in µs, as in 65,3000,3000"
        raise ValueError(f"cannot read the waits {text!r}; {remedy}") from None
    return Waits(instruction_us, clear_us, home_us)


def clock_hz(text: str) -> float:
    number = text.lower().strip().removesuffix("hz").strip()
    factor = {"k": 1e3, "m": 1e6}.get(number[-1:])
    try:
        return float(number[:-1]) * factor if factor else float(number)
    except ValueError:
        raise ValueError(f"cannot read the clock {text!r}; write it as in 50000 or 50k") from None


def backlight_active_low(text: str) -> bool:
    if text.lower() not in ("high", "low"):
        raise ValueError(f"cannot read the backlight level {text!r}; write high or low")
    return text.lower() == "low"


class Option(NamedTuple):
    """An option, and the keyword argument of `Display` that it gives."""

    name: str
    keyword: str
    metavar: str
    help: str
    parse: Callable[[Any], Any] = str

    @property
    def repeats(self) -> bool:
        return self.parse is assignments

    def add_to(self, add: Callable[..., object], flags: Iterable[str], dest: str) -> None:
        """Declare it through argparse's `add_argument` or pytest's `addoption`."""
        add(*flags, dest=dest, action="append" if self.repeats else "store", metavar=self.metavar, help=self.help)


WIRING = (
    Option(
        "bus",
        "bus",
        "BUS",
        "6800-8bit (usual default), 6800-4bit, 8080-8bit, 8080-4bit, spi, i2c, pcf8574, mcp23008, mcp23017 or 74hc595",
    ),
    Option("pin", "pins", "SIGNAL=PIN", "move a signal, as in e=D7 or rw=none; may be repeated", assignments),
    Option("address", "address", "ADDRESS", "the I2C address, as in 0x3F", address),
    Option("backpack", "backpack", "NAME", "a backpack's pin map: common, lcm1602, mjkdz, lcdxio or adafruit"),
    Option(
        "backlight-on", "backlight_active_low", "LEVEL", "what lights the backlight: high or low", backlight_active_low
    ),
)
ROM = Option("rom", "rom", "ROM", "the ROM that an LCD has, or that an OLED is to use")
DRIVING = (
    Option("supply", "supply", "VOLTS", "an ST7032's or ST7036's supply: 3.3v (default) or 5v"),
    Option(
        "waits",
        "waits",
        "US,US,US",
        "the waits after an instruction, a clear and a home, or calibrate to measure them",
        waits,
    ),
    Option("clock-hz", "clock_hz", "HZ", "an upper limit for the I2C or SPI clock, as in 50k", clock_hz),
)
ALL = (*WIRING, ROM, *DRIVING)

MODULE_HELP = "a part number, or a name such as hd44780-16x2"
BACKEND_HELP = "emulator, ftdi:// or ftdi://SERIAL (default: $CHARDISPLAY_BACKEND, else emulator)"


def keywords(options: Iterable[Option], look_up: Callable[[Option], Any]) -> dict[str, Any]:
    """Return the keyword arguments for those of `options` that `look_up` finds a text for."""
    return {option.keyword: option.parse(text) for option in options if (text := look_up(option))}
