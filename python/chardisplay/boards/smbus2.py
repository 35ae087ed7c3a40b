"""`smbus2`: Linux's I²C and SMBus calls."""

import ctypes
import enum
import errno
import os
from collections.abc import Iterable, Iterator

from ._computer import StandIn, current

I2C_M_RD = 1
I2C_SMBUS_BLOCK_MAX = 32


class I2cFunc(enum.IntFlag):
    """The bits of Linux's `I2C_FUNC_*`."""

    I2C = 0x0000_0001
    ADDR_10BIT = 0x0000_0002
    PROTOCOL_MANGLING = 0x0000_0004
    SMBUS_PEC = 0x0000_0008
    NOSTART = 0x0000_0010
    SLAVE = 0x0000_0020
    SMBUS_BLOCK_PROC_CALL = 0x0000_8000
    SMBUS_QUICK = 0x0001_0000
    SMBUS_READ_BYTE = 0x0002_0000
    SMBUS_WRITE_BYTE = 0x0004_0000
    SMBUS_READ_BYTE_DATA = 0x0008_0000
    SMBUS_WRITE_BYTE_DATA = 0x0010_0000
    SMBUS_READ_WORD_DATA = 0x0020_0000
    SMBUS_WRITE_WORD_DATA = 0x0040_0000
    SMBUS_PROC_CALL = 0x0080_0000
    SMBUS_READ_BLOCK_DATA = 0x0100_0000
    SMBUS_WRITE_BLOCK_DATA = 0x0200_0000
    SMBUS_READ_I2C_BLOCK = 0x0400_0000
    SMBUS_WRITE_I2C_BLOCK = 0x0800_0000
    SMBUS_HOST_NOTIFY = 0x1000_0000
    SMBUS_BYTE = SMBUS_READ_BYTE | SMBUS_WRITE_BYTE
    SMBUS_BYTE_DATA = SMBUS_READ_BYTE_DATA | SMBUS_WRITE_BYTE_DATA
    SMBUS_WORD_DATA = SMBUS_READ_WORD_DATA | SMBUS_WRITE_WORD_DATA
    SMBUS_BLOCK_DATA = SMBUS_READ_BLOCK_DATA | SMBUS_WRITE_BLOCK_DATA
    SMBUS_I2C_BLOCK = SMBUS_READ_I2C_BLOCK | SMBUS_WRITE_I2C_BLOCK
    SMBUS_EMUL = 0x0EFF_0008


class i2c_msg(StandIn):
    """One part of a combined transaction."""

    def __init__(self, addr: int, flags: int, buf: bytes) -> None:
        self.addr, self.flags, self.len = addr, flags, len(buf)
        # Programs expect each item of it to be a `bytes`.
        self.buf = ctypes.create_string_buffer(buf, len(buf))

    @staticmethod
    def read(address: int, length: int) -> "i2c_msg":
        return i2c_msg(address, I2C_M_RD, bytes(length))

    @staticmethod
    def write(address: int, buf: str | Iterable[int]) -> "i2c_msg":
        return i2c_msg(address, 0, buf.encode("latin-1") if isinstance(buf, str) else bytes(buf))

    def __iter__(self) -> Iterator[int]:
        return iter(bytes(self))

    def __len__(self) -> int:
        return self.len

    def __bytes__(self) -> bytes:
        return self.buf.raw[: self.len]

    def __str__(self) -> str:
        return bytes(self).decode(errors="ignore")


def _low_bytes(*values: int) -> bytes:
    return bytes([value & 0xFF for value in values])


class SMBus(StandIn):
    """Every bus number leads to the display."""

    funcs = I2cFunc.I2C | I2cFunc.SMBUS_EMUL
    _too_long: type[Exception] = ValueError

    def __init__(self, bus: int | str | None = None, force: bool = False) -> None:
        self.fd: int | None = None
        self.force = force
        if bus is not None:
            self.open(bus)

    def open(self, bus: int | str) -> None:
        if not isinstance(bus, int | str):
            raise TypeError(f"a bus is a number or a path, not {type(bus).__name__}")
        # No real file has this number.
        self.fd = -1

    def close(self) -> None:
        self.fd = None

    def __enter__(self) -> "SMBus":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    @property
    def pec(self) -> int:
        return 0

    @pec.setter
    def pec(self, enable: bool) -> None:
        self.enable_pec(enable)

    def enable_pec(self, enable: bool = True) -> None:
        if enable:
            self.__getattr__("pec")

    def _run(self, *messages: tuple[int, bytes | int]) -> list[bytes]:
        if self.fd is None:
            raise OSError(errno.EBADF, os.strerror(errno.EBADF))
        return current().i2c(messages)

    def _ask(self, address: int, count: int, *values: int) -> bytes:
        return self._run((address, _low_bytes(*values)), (address, count))[1]

    def _check_block(self, length: int) -> None:
        if length > I2C_SMBUS_BLOCK_MAX:
            raise self._too_long(f"a block holds at most {I2C_SMBUS_BLOCK_MAX} bytes, not {length}")

    def _ask_counted(self, address: int, *values: int) -> list[int]:
        count, *block = self._ask(address, 1 + I2C_SMBUS_BLOCK_MAX, *values)
        if count > I2C_SMBUS_BLOCK_MAX:
            raise OSError(errno.EPROTO, os.strerror(errno.EPROTO))
        return block[:count]

    def write_quick(self, i2c_addr: int, force: bool | None = None) -> None:
        self._run((i2c_addr, b""))

    def read_byte(self, i2c_addr: int, force: bool | None = None) -> int:
        return self._run((i2c_addr, 1))[0][0]

    def write_byte(self, i2c_addr: int, value: int, force: bool | None = None) -> None:
        self._run((i2c_addr, bytes((value & 0xFF,))))

    def read_byte_data(self, i2c_addr: int, register: int, force: bool | None = None) -> int:
        return self._ask(i2c_addr, 1, register)[0]

    def write_byte_data(self, i2c_addr: int, register: int, value: int, force: bool | None = None) -> None:
        self._run((i2c_addr, _low_bytes(register, value)))

    def read_word_data(self, i2c_addr: int, register: int, force: bool | None = None) -> int:
        return int.from_bytes(self._ask(i2c_addr, 2, register), "little")

    def write_word_data(self, i2c_addr: int, register: int, value: int, force: bool | None = None) -> None:
        self._run((i2c_addr, _low_bytes(register, value, value >> 8)))

    def process_call(self, i2c_addr: int, register: int, value: int, force: bool | None = None) -> int:
        return int.from_bytes(self._ask(i2c_addr, 2, register, value, value >> 8), "little")

    def read_block_data(self, i2c_addr: int, register: int, force: bool | None = None) -> list[int]:
        return self._ask_counted(i2c_addr, register)

    def write_block_data(self, i2c_addr: int, register: int, data: list[int], force: bool | None = None) -> None:
        self._check_block(len(data))
        self._run((i2c_addr, _low_bytes(register, len(data), *data)))

    def block_process_call(self, i2c_addr: int, register: int, data: list[int], force: bool | None = None) -> list[int]:
        self._check_block(len(data))
        return self._ask_counted(i2c_addr, register, len(data), *data)

    def read_i2c_block_data(self, i2c_addr: int, register: int, length: int, force: bool | None = None) -> list[int]:
        self._check_block(length)
        return list(self._ask(i2c_addr, length, register))

    def write_i2c_block_data(self, i2c_addr: int, register: int, data: list[int], force: bool | None = None) -> None:
        self._check_block(len(data))
        self._run((i2c_addr, _low_bytes(register, *data)))

    def i2c_rdwr(self, *i2c_msgs: i2c_msg) -> None:
        replies = self._run(*((each.addr, each.len if each.flags & I2C_M_RD else bytes(each)) for each in i2c_msgs))
        for message, reply in zip(i2c_msgs, replies, strict=True):
            if message.flags & I2C_M_RD:
                message.buf.raw = reply
