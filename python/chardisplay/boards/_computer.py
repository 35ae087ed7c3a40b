"""What every stand-in works on: pins, an I²C bus, an SPI bus and a clock, with an emulator wired to them."""

import math
import threading
import warnings
import weakref
from _thread import get_ident
from collections.abc import Iterable, Mapping
from time import sleep
from typing import Any, ClassVar, Literal, NamedTuple, TypeVar

from .._core import ChardisplayError, Emulator, Host, NoResponseError, UnsupportedError
from ._clock import Clock, TimeUp
from ._pins import Pin, PinName, pin_name, resting_level

_T = TypeVar("_T")


class Costs(NamedTuple):
    """Estimates of what a call takes, besides its time on the bus."""

    pin_ns: int
    transfer_ns: int
    sleep_ns: int


PI = Costs(pin_ns=500, transfer_ns=30_000, sleep_ns=60_000)
PICO = Costs(pin_ns=6_000, transfer_ns=40_000, sleep_ns=5_000)
# Over USB the transfers take the time, and `pyusb` charges for those.
USB_HOST = Costs(pin_ns=500, transfer_ns=0, sleep_ns=0)
PI_I2C_HZ = 100_000
# Linux's errno for a missing acknowledge. Python has no name for it on other systems.
EREMOTEIO = 121
_FINISH_POLL_NS = 100_000_000
_LEFT_BEHIND_NAP_S = 0.01
_ERROR_TEXTS = {5: "Input/output error", 19: "No such device", EREMOTEIO: "Remote I/O error"}
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


class NotCoveredError(UnsupportedError, AttributeError):
    """It is an AttributeError too, so that `hasattr` can ask."""

    def __init__(self, name: str) -> None:
        super().__init__(f"chardisplay's stand-ins do not cover {name}; give the program a mock for it")


class StandIn:
    """The base of each stand-in's classes, which names what they lack."""

    def __getattr__(self, name: str) -> Any:
        raise NotCoveredError(f"{type(self).__module__.rpartition('.')[2]}.{type(self).__name__}.{name}")


class Computer:
    attached: ClassVar["Computer | None"] = None
    # Threads that an earlier program started and left running. They must not draw on a later one's display.
    left_behind: ClassVar[weakref.WeakSet[threading.Thread]] = weakref.WeakSet()

    def __init__(
        self, emulator: Emulator, host: Host, gpio: Mapping[str, PinName | None], seconds: float | None
    ) -> None:
        self.emulator, self._host = emulator, host
        self.clock = Clock(host, seconds)
        self.costs = PI
        self.runs_micropython = False
        self.owner_id = get_ident()
        self.started: weakref.WeakSet[threading.Thread] = weakref.WeakSet()
        self.pi_i2c_hz = self._clock_hz = emulator.clock_hz
        self._pins: dict[PinName, Pin] = {}
        self._kept: dict[type, Any] = {}
        self._unanswered: dict[str, None] = {}
        self._reached = False
        self._wire(gpio)

    def _wire(self, gpio: Mapping[str, PinName | None]) -> None:
        bus, signals = self.emulator.bus, {line: signal for signal, line in self._host.lines.items()}
        for alias, pin in gpio.items():
            if pin is None:
                continue
            line, name = self._host.line(alias), pin_name(pin)
            if name in self._pins:
                raise ValueError(f"pin {name} is given twice, for {self._pins[name].signal} and {alias}; move one")
            self._pins[name] = Pin(self._host, signals[line], line, resting_level(signals[line], bus))
        self._select = next((pin for pin in self._pins.values() if pin.signal == "cs"), None)
        # With no map the lines may be the adapter's, and are left alone.
        for line, signal in signals.items() if self._pins else ():
            self._host.drive(line, resting_level(signal, bus), 0)

    def kept(self, kind: type[_T]) -> _T:
        """Return a stand-in's own state, which starts afresh with each program."""
        if kind not in self._kept:
            self._kept[kind] = kind()
        state: _T = self._kept[kind]
        return state

    def pin(self, pin: object) -> Pin:
        name = pin_name(pin)
        return self._pins.get(name) or self._pins.setdefault(name, Pin(self._host))

    def call(self) -> None:
        """Let the time of a call that sets a pin up pass."""
        self.clock.spend(self.costs.pin_ns)

    def write(self, pin: Pin, level: object) -> None:
        (self.clock.spend if pin.signal else self.clock.poll)(self.costs.pin_ns)
        pin.write(level)

    def read(self, pin: Pin) -> bool:
        (self.clock.spend if pin.signal else self.clock.poll)(self.costs.pin_ns)
        return pin.sense()

    def finish(self) -> None:
        """Wait for the program's threads, as Python would. Under a time limit, let its timers run on too."""
        has_limit = self.clock.end_ns < math.inf
        while any(each.is_alive() and not each.daemon for each in self.started) or (
            has_limit and self.clock.has_alarms
        ):
            self.clock.sleep(_FINISH_POLL_NS)

    def _set_clock(self, clock_hz: float) -> None:
        if clock_hz != self._clock_hz:
            self.emulator.clock_hz = self._clock_hz = clock_hz

    def i2c(
        self,
        messages: Iterable[tuple[int, bytes | int]],
        clock_hz: int | None = None,
        *,
        stop: bool = True,
        errno: int = EREMOTEIO,
    ) -> list[bytes]:
        """Run messages with repeated STARTs between them, and return each one's reply.

        A message is an address, and the bytes to write or a count to read. The default clock is a Raspberry Pi's.
        """
        self.clock.spend(self.costs.transfer_ns)
        self._set_clock(clock_hz or self.pi_i2c_hz or PI_I2C_HZ)
        messages, replies = list(messages), []
        for number, (address, payload) in enumerate(messages, 1):
            last = stop and number == len(messages)
            if not 0 <= address < 0x80:
                raise OSError(22, "Invalid argument")
            try:
                if isinstance(payload, int):
                    replies.append(self.emulator.i2c_read(address, max(payload, 1), stop=last)[:payload])
                else:
                    self.emulator.i2c_write(address, payload, stop=last)
                    replies.append(b"")
            except (NoResponseError, UnsupportedError) as error:
                self._unanswered[f"I²C address 0x{address:02X}"] = None
                raise OSError(errno, _ERROR_TEXTS[errno]) from error
        self._reached = True
        return replies

    def scan(self, clock_hz: int | None) -> list[int]:
        unanswered, found = self._unanswered.copy(), []
        for address in range(0x08, 0x78):
            try:
                self.i2c([(address, b"")], clock_hz)
            except OSError:
                continue
            found.append(address)
        self._unanswered = unanswered | ({} if found else {"I²C": None})
        return found

    def spi(self, data: bytes, clock_hz: int, mode: int, *, lsb_first: bool = False) -> bytes:
        """Exchange bytes. They are one frame, unless the program drives a pin that is wired to /CS."""
        self.clock.spend(self.costs.transfer_ns)
        self._set_clock(clock_hz)
        order = _REVERSED_BITS if lsb_first else None
        select = not (self._select and self._select.is_output)
        modes: tuple[Literal[0, 1, 2, 3], ...] = (0, 1, 2, 3)
        try:
            reply = self.emulator.spi_transfer(data.translate(order), mode=modes[mode], select=select)
        except UnsupportedError:
            self._unanswered["SPI"] = None
            return bytes(len(data))
        self._reached = True
        return reply.translate(order)

    def loose_ends(self) -> list[str]:
        """Return advice on what the program drove that leads nowhere, where the display may be what it meant."""
        bus, wired = self.emulator.bus, {pin.signal: pin for pin in self._pins.values() if pin.signal}
        driven = [name for name, pin in self._pins.items() if pin.was_output and not pin.signal]
        needed = ["sck", "mosi", "cs"] if "sck" in self._host.lines else ["rs", "e", "e2"]
        needed += [f"db{bit}" for bit in range(4 if bus.endswith("4bit") else 0, 8)]
        missing = [
            name for name in needed if name in self._host.lines and not (name in wired and wired[name].was_output)
        ]
        advice = []
        if driven and missing and not self._reached:
            pins = f"pin{'s' * (len(driven) > 1)} {', '.join(map(str, driven))}"
            example = ", ".join(f'"{name}": {wired_to}' for name, wired_to in self._example(missing))
            advice.append(
                f"the program drove {pins}, which the display is not wired to; give the pin of each signal, "
                f"as in `gpio={{{example}}}`"
            )
        elif driven and not wired and not self._reached:
            advice.append(
                f"the program drove pins {', '.join(map(str, driven))}, but the display is on the {bus} bus; "
                "if they are the display's, give its `bus` and `gpio`"
            )
        if self._unanswered and not self._reached:
            advice.append(
                f"the program tried {', '.join(list(self._unanswered)[:4])}, where nothing answered; "
                f"the display is on the {bus} bus, so check `bus` and `address`"
            )
        return advice

    def _example(self, missing: list[str]) -> list[tuple[str, PinName]]:
        right = [(pin.signal, name) for name, pin in self._pins.items() if pin.signal and pin.signal not in missing]
        return right + [(signal, "N") for signal in missing]

    def warn_of_loose_ends(self, stacklevel: int) -> None:
        for advice in self.loose_ends():
            warnings.warn(advice, stacklevel=stacklevel)


def current() -> Computer:
    """Return the computer that the stand-ins work on. A thread that uses it keeps its time from then on."""
    computer = Computer.attached
    if computer is not None and computer.owner_id == get_ident():
        return computer
    thread = threading.current_thread()
    if thread in Computer.left_behind:
        # One that catches everything comes straight back, and would take a whole processor.
        sleep(_LEFT_BEHIND_NAP_S)
        raise TimeUp
    if computer is None:
        raise ChardisplayError("this stand-in has no emulator behind it; use it inside `chardisplay.boards.attach`")
    computer.clock.threads.add(thread)
    return computer
