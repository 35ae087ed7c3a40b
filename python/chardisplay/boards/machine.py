"""MicroPython's `machine`, as on a Pico. Whichever pins a bus is on, it leads to the display."""

import errno
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from . import utime
from ._computer import NotCoveredError, StandIn
from .utime import _pico

_KEEP: Any = -1


def _bytes(buffer: Any) -> bytes:
    return buffer.encode() if isinstance(buffer, str) else bytes(memoryview(buffer))


class Pin(StandIn):
    IN, OUT, OPEN_DRAIN, ALT = range(4)
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8
    DRIVE_0, DRIVE_1, DRIVE_2, DRIVE_3 = range(4)

    def __init__(self, id: "int | str | Pin", *arguments: Any, **keywords: Any) -> None:
        self._id: int | str = id._id if isinstance(id, Pin) else id
        if isinstance(id, int) and id < 0:
            raise ValueError(f"there is no pin {id}")
        self._pin = _pico().pin(self._id)
        self.init(*arguments, **keywords)

    def __repr__(self) -> str:
        return f"Pin({self._id!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pin) and other._pin is self._pin

    def __hash__(self) -> int:
        return id(self._pin)

    def init(
        self, mode: int | None = _KEEP, pull: int | None = _KEEP, *, value: object = None, drive: int = 0, alt: int = -1
    ) -> None:
        if mode not in (None, _KEEP, self.IN, self.OUT, self.OPEN_DRAIN, self.ALT):
            raise ValueError(f"there is no pin mode {mode!r}")
        _pico().call()
        if pull != _KEEP:
            self._pin.pull = {self.PULL_UP: True, self.PULL_DOWN: False}.get(pull or 0)
        if mode in (self.IN, self.ALT):
            self._pin.make_input(self._pin.pull)
        if mode in (self.OUT, self.OPEN_DRAIN):
            is_open = mode == self.OPEN_DRAIN
            self._pin.make_output(True if is_open and value is None else value, open_drain=is_open)
        elif value is not None:
            self._pin.write(value)

    def value(self, *level: object) -> int | None:
        if not level:
            return int(_pico().read(self._pin))
        _pico().write(self._pin, *level)
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    high, low = on, off

    def toggle(self) -> None:
        self.value(not self._pin.latch)

    def irq(
        self, handler: Callable[["Pin"], object] | None = None, trigger: int = IRQ_FALLING | IRQ_RISING, **_how: object
    ) -> None:
        def listen(level: bool) -> None:
            if handler and trigger & (self.IRQ_RISING if level else self.IRQ_FALLING):
                handler(self)

        self._pin.listeners[Pin] = listen


class Signal(StandIn):
    def __init__(self, pin: Any, *arguments: Any, invert: bool = False, **keywords: Any) -> None:
        self._pin, self._invert = Pin(pin, *arguments, **keywords), bool(invert)

    def value(self, *level: object) -> int | None:
        if level:
            return self._pin.value(bool(*level) != self._invert)
        return int(bool(self._pin.value()) != self._invert)

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)


class PWM(StandIn):
    def __init__(self, dest: Pin | int, **settings: Any) -> None:
        self._pin, self._hz, self._duty = Pin(dest)._pin, 1000, 0
        self._invert = False
        self.init(**settings)

    def init(
        self,
        *,
        freq: int | None = None,
        duty_u16: int | None = None,
        duty_ns: int | None = None,
        invert: bool | None = None,
    ) -> None:
        self._invert = self._invert if invert is None else bool(invert)
        self.freq(freq)
        self.duty_u16(duty_u16)
        self.duty_ns(duty_ns)

    def deinit(self) -> None:
        self.duty_u16(0)

    def freq(self, value: int | None = None) -> int | None:
        if value is None:
            return self._hz
        if value <= 0:
            raise ValueError("the frequency must be more than 0")
        self._hz = value
        return None

    def duty_u16(self, value: int | None = None) -> int | None:
        if value is None:
            return self._duty
        _pico().call()
        self._duty = min(value, 0xFFFF)
        self._pin.pulse(0xFFFF - self._duty if self._invert else value)
        return None

    def duty_ns(self, value: int | None = None) -> int | None:
        if value is None:
            return round(self._duty / 0xFFFF * 1e9 / self._hz)
        return self.duty_u16(round(value * self._hz / 1e9 * 0xFFFF))


class I2C(StandIn):
    _no_acknowledge = errno.EIO

    def __init__(self, id: object = 0, *_pins: Pin, **settings: Any) -> None:
        self._hz = 400_000
        self.init(**settings)

    def init(self, scl: object = None, sda: object = None, *, freq: int | None = None, timeout: int = 0) -> None:
        _pico()
        self._hz = self._hz if freq is None else int(freq)

    def deinit(self) -> None:
        pass

    def _run(self, address: int, *payloads: bytes | int, stop: bool = True) -> bytes:
        messages = [(address, payload) for payload in payloads]
        return _pico().i2c(messages, self._hz, stop=bool(stop), errno=self._no_acknowledge)[-1]

    def scan(self) -> list[int]:
        return _pico().scan(self._hz)

    def readfrom(self, addr: int, nbytes: int, stop: bool = True) -> bytes:
        return self._run(addr, nbytes, stop=stop)

    def readfrom_into(self, addr: int, buf: Any, stop: bool = True) -> None:
        buf[:] = self._run(addr, len(buf), stop=stop)

    def writeto(self, addr: int, buf: Any, stop: bool = True) -> int:
        return self.writevto(addr, [buf], stop)

    def writevto(self, addr: int, vector: Iterable[Any], stop: bool = True) -> int:
        data = b"".join(map(_bytes, vector))
        self._run(addr, data, stop=stop)
        return len(data)

    def readfrom_mem(self, addr: int, memaddr: int, nbytes: int, *, addrsize: int = 8) -> bytes:
        return self._run(addr, memaddr.to_bytes(addrsize // 8, "big"), nbytes)

    def readfrom_mem_into(self, addr: int, memaddr: int, buf: Any, *, addrsize: int = 8) -> None:
        buf[:] = self.readfrom_mem(addr, memaddr, len(buf), addrsize=addrsize)

    def writeto_mem(self, addr: int, memaddr: int, buf: Any, *, addrsize: int = 8) -> None:
        self.writevto(addr, [memaddr.to_bytes(addrsize // 8, "big"), buf])


class SoftI2C(I2C):
    """It has the primitive calls too. A write goes on the bus whole, at the STOP or the next START."""

    _no_acknowledge = errno.ENODEV

    def __init__(self, scl: object, sda: object, **settings: Any) -> None:
        super().__init__(**settings)
        self._begun = b""

    def _send_begun(self, stop: bool) -> None:
        begun, self._begun = self._begun, b""
        if begun and not begun[0] & 1:
            self._run(begun[0] >> 1, begun[1:], stop=stop)

    def start(self) -> None:
        self._send_begun(stop=False)

    def stop(self) -> None:
        self._send_begun(stop=True)

    def write(self, buf: Any) -> int:
        data = _bytes(buf)
        if data and not self._begun:
            try:
                self._run(data[0] >> 1, b"")
            except OSError:
                return 0
        self._begun += data
        return len(data)

    def readinto(self, buf: Any, nack: bool = True) -> None:
        buf[:] = self._run(self._begun[0] >> 1, len(buf)) if self._begun else b"\xff" * len(buf)


class SPI(StandIn):
    LSB, MSB = 0, 1
    CONTROLLER = 0

    def __init__(self, id: object = 0, baudrate: int = 1_000_000, **settings: Any) -> None:
        self._settings: dict[str, Any] = {"polarity": 0, "phase": 0, "bits": 8, "firstbit": self.MSB}
        self.init(baudrate, **settings)

    def init(self, baudrate: int | None = None, **settings: Any) -> None:
        _pico()
        if unknown := settings.keys() - {*self._settings, "sck", "mosi", "miso", "baudrate"}:
            raise TypeError(f"SPI has no setting {min(unknown)!r}")
        if settings.get("bits", 8) != 8:
            raise NotCoveredError(f"machine.SPI with words of {settings['bits']} bits")
        self._settings |= settings | ({"baudrate": int(baudrate)} if baudrate else {})

    def deinit(self) -> None:
        pass

    def _exchange(self, data: bytes) -> bytes:
        settings = self._settings
        mode = 2 * bool(settings["polarity"]) + bool(settings["phase"])
        return _pico().spi(data, settings["baudrate"], mode, lsb_first=settings["firstbit"] == self.LSB)

    def read(self, nbytes: int, write: int = 0) -> bytes:
        return self._exchange(bytes([write]) * nbytes)

    def readinto(self, buf: Any, write: int = 0) -> None:
        buf[:] = self.read(len(buf), write)

    def write(self, buf: Any) -> None:
        self._exchange(_bytes(buf))

    def write_readinto(self, write_buf: Any, read_buf: Any) -> None:
        if len(write_buf) != len(read_buf):
            raise ValueError("the two buffers must be of equal length")
        read_buf[:] = self._exchange(_bytes(write_buf))


class SoftSPI(SPI):
    def __init__(self, baudrate: int = 500_000, **settings: Any) -> None:
        super().__init__(0, baudrate, **settings)


class Timer(StandIn):
    ONE_SHOT, PERIODIC = 0, 1

    def __init__(self, id: int = -1, **settings: Any) -> None:
        self._ring: Callable[[], None] | None = None
        if settings:
            self.init(**settings)

    def init(
        self,
        *,
        mode: int = PERIODIC,
        freq: float = -1,
        period: float = -1,
        callback: Callable[["Timer"], object] | None = None,
        hard: bool = False,
    ) -> None:
        clock, period_ns = _pico().clock, max(round(1e9 / freq if freq > 0 else period * 1e6), 1000)

        def ring() -> None:
            if self._ring is ring and callback:
                if mode == self.PERIODIC:
                    clock.call_after(period_ns, ring)
                callback(self)

        self._ring = ring
        clock.call_after(period_ns, ring)

    def deinit(self) -> None:
        self._ring = None


class RTC(StandIn):
    def __init__(self, id: int = 0) -> None:
        _pico()

    def datetime(self, fields: Sequence[int] | None = None) -> tuple[int, ...] | None:
        if fields is None:
            year, month, day, hour, minute, second, weekday, _ = utime.localtime()
            return year, month, day, weekday, hour, minute, second, 0
        clock = _pico().clock
        clock.wall_ns = utime.mktime([*fields[:3], *fields[4:7]]) * 10**9 - clock.now_ns
        return None


def time_pulse_us(pin: Pin, pulse_level: int, timeout_us: int = 1_000_000, /) -> int:
    """Return -2 if no pulse begins in time, and -1 if it does not end in time."""
    clock, wire, level = _pico().clock, pin._pin, bool(pulse_level)
    if not clock.wait(timeout_us * 1000, lambda: wire.sense() == level):
        return -2
    began_ns = clock.now_ns
    return (clock.now_ns - began_ns) // 1000 if clock.wait(timeout_us * 1000, lambda: wire.sense() != level) else -1


def freq(hz: int | None = None) -> int | None:
    return 125_000_000 if hz is None else None


def unique_id() -> bytes:
    return b"emulator"


def idle() -> None:
    utime.sleep_ms(1)


def lightsleep(time_ms: int | None = None) -> None:
    _pico().clock.wait(None if time_ms is None else time_ms * 1_000_000, lambda: False)


def reset() -> None:
    """The program ends, and is not started again."""
    raise SystemExit


soft_reset = reset


def disable_irq() -> int:
    return 0


def enable_irq(state: int = 0) -> None:
    pass
