"""CircuitPython's `busio`, and `bitbangio` with it. Whichever pins a bus is on, it leads to the display."""

from _thread import allocate_lock
from typing import Any

from ._circuitpython import Peripheral
from ._computer import NotCoveredError
from .microcontroller import Pin, _claim


def _part(buffer: Any, start: int, end: int | None) -> bytes:
    return (buffer.encode() if isinstance(buffer, str) else bytes(buffer))[start:end]


def _length(buffer: Any, start: int, end: int | None) -> int:
    return len(range(len(buffer))[start:end])


def _fill(buffer: Any, start: int, end: int | None, data: bytes) -> None:
    for index, byte in zip(range(len(buffer))[start:end], data, strict=True):
        buffer[index] = byte


class _Bus(Peripheral):
    """Like Blinka, it does not insist on the lock."""

    def __init__(self, *pins: Pin | None) -> None:
        self._lock = allocate_lock()
        for pin in filter(None, pins):
            _claim(pin)

    def try_lock(self) -> bool:
        computer = self._computer()
        if taken := self._lock.acquire(blocking=False):
            return taken
        computer.clock.sleep(computer.costs.transfer_ns)
        return False

    def unlock(self) -> None:
        if self._lock.locked():
            self._lock.release()


class I2C(_Bus):
    def __init__(self, scl: Pin, sda: Pin, frequency: int = 100_000, *, timeout: int = 255) -> None:
        super().__init__(scl, sda)
        # On a Raspberry Pi the system sets the clock, and Blinka cannot.
        self._clock_hz = int(frequency) if scl._on_pico else None

    def scan(self) -> list[int]:
        return self._computer().scan(self._clock_hz)

    def probe(self, address: int) -> bool:
        try:
            self.writeto(address, b"")
        except OSError:
            return False
        return True

    def writeto(self, address: int, buffer: Any, *, start: int = 0, end: int | None = None, stop: bool = True) -> None:
        self._computer().i2c([(address, _part(buffer, start, end))], self._clock_hz, stop=stop)

    def readfrom_into(self, address: int, buffer: Any, *, start: int = 0, end: int | None = None) -> None:
        (reply,) = self._computer().i2c([(address, _length(buffer, start, end))], self._clock_hz)
        _fill(buffer, start, end, reply)

    def writeto_then_readfrom(
        self,
        address: int,
        out_buffer: Any,
        in_buffer: Any,
        *,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
        stop: bool = False,
    ) -> None:
        asked, count = _part(out_buffer, out_start, out_end), _length(in_buffer, in_start, in_end)
        _, reply = self._computer().i2c([(address, asked), (address, count)], self._clock_hz)
        _fill(in_buffer, in_start, in_end, reply)


class SPI(_Bus):
    def __init__(self, clock: Pin, MOSI: Pin | None = None, MISO: Pin | None = None, half_duplex: bool = False) -> None:
        super().__init__(clock, MOSI, MISO)
        if half_duplex:
            raise NotCoveredError("busio.SPI with half_duplex")
        self.configure()

    def configure(self, baudrate: int = 100_000, polarity: int = 0, phase: int = 0, bits: int = 8) -> None:
        if polarity not in (0, 1) or phase not in (0, 1):
            raise ValueError("the polarity and the phase are each 0 or 1")
        if bits != 8:
            raise NotCoveredError(f"busio.SPI with words of {bits} bits")
        self.frequency, self._mode = int(baudrate), 2 * polarity + phase

    def _exchange(self, data: bytes) -> bytes:
        return self._computer().spi(data, self.frequency, self._mode)

    def write(self, buffer: Any, start: int = 0, end: int | None = None) -> None:
        self._exchange(_part(buffer, start, end))

    def readinto(self, buffer: Any, start: int = 0, end: int | None = None, write_value: int = 0) -> None:
        _fill(buffer, start, end, self._exchange(bytes([write_value]) * _length(buffer, start, end)))

    def write_readinto(
        self,
        out_buffer: Any,
        in_buffer: Any,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
    ) -> None:
        data = _part(out_buffer, out_start, out_end)
        if len(data) != _length(in_buffer, in_start, in_end):
            raise ValueError("the two slices must be of equal length")
        _fill(in_buffer, in_start, in_end, self._exchange(data))
