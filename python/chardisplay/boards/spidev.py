"""`spidev`: Linux's SPI devices."""

import errno
import os
from collections.abc import Iterable

from ._computer import NotCoveredError, StandIn, current

_BUFFER_BYTES = 4096
# What Raspberry Pi OS starts with. No display follows it.
_DEFAULT_HZ = 125_000_000


class SpiDev(StandIn):
    """Every bus and device number leads to the display."""

    def __init__(self, bus: int | None = None, device: int | None = None) -> None:
        self.max_speed_hz, self.bits_per_word, self._mode = _DEFAULT_HZ, 8, 0
        self.cshigh = self.loop = self.lsbfirst = self.no_cs = self.threewire = self.read0 = False
        self._is_open = bus is not None and device is not None

    def open(self, bus: int, device: int) -> None:
        self._is_open = True

    def open_path(self, path: str) -> None:
        self._is_open = True

    def close(self) -> None:
        self._is_open = False

    def fileno(self) -> int:
        return -1

    def __enter__(self) -> "SpiDev":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    @property
    def mode(self) -> int:
        return self._mode

    @mode.setter
    def mode(self, mode: int) -> None:
        if mode not in range(4):
            raise TypeError(f"the mode is 0 to 3, not {mode!r}")
        self._mode = mode

    def xfer3(
        self, values: Iterable[int], speed_hz: int = 0, delay_usecs: int = 0, bits_per_word: int = 0
    ) -> tuple[int, ...]:
        if not self._is_open:
            raise OSError(errno.EBADF, os.strerror(errno.EBADF))
        if (bits_per_word or self.bits_per_word) != 8:
            raise OSError(errno.EINVAL, "a Raspberry Pi sends only words of 8 bits")
        for name in ("cshigh", "loop", "threewire"):
            if getattr(self, name):
                raise NotCoveredError(f"spidev.SpiDev.{name}")
        computer, data = current(), bytes([value & 0xFF for value in values])
        reply = computer.spi(data, int(speed_hz or self.max_speed_hz), self._mode, lsb_first=self.lsbfirst)
        computer.clock.spend(delay_usecs * 1000)
        return tuple(reply)

    def xfer2(
        self, values: Iterable[int], speed_hz: int = 0, delay_usecs: int = 0, bits_per_word: int = 0
    ) -> list[int]:
        values = list(values)
        if not values:
            raise TypeError("there is nothing to send")
        if len(values) > _BUFFER_BYTES:
            raise OverflowError(f"a transfer holds at most {_BUFFER_BYTES} bytes, not {len(values)}")
        return list(self.xfer3(values, speed_hz, delay_usecs, bits_per_word))

    xfer = xfer2

    def writebytes(self, values: Iterable[int]) -> None:
        self.xfer2(values)

    def writebytes2(self, values: Iterable[int]) -> None:
        self.xfer3(values)

    def readbytes(self, count: int) -> list[int]:
        return self.xfer2(bytes(min(max(count, 1), _BUFFER_BYTES)))
