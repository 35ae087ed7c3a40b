"""MicroPython's `utime`. Python's own `time` gains the names that it lacks."""

from collections.abc import Sequence
from time import gmtime as _gmtime
from time import localtime as _localtime
from time import mktime as _mktime

from ._clock import to_ns
from ._computer import PICO, Computer, current

_TICKS_PERIOD = 2**30


def _pico() -> Computer:
    """Return the computer, which from now on is one that runs MicroPython."""
    computer = current()
    computer.costs, computer.runs_micropython = PICO, True
    return computer


def sleep(seconds: float) -> None:
    _pico().clock.sleep(to_ns(max(seconds, 0)) + PICO.sleep_ns)


def sleep_ms(milliseconds: int) -> None:
    sleep(milliseconds / 1e3)


def sleep_us(microseconds: int) -> None:
    sleep(microseconds / 1e6)


def _now_ns() -> int:
    return _pico().clock.poll(PICO.pin_ns)


def ticks_us() -> int:
    return _now_ns() // 1000 % _TICKS_PERIOD


def ticks_ms() -> int:
    return _now_ns() // 1_000_000 % _TICKS_PERIOD


ticks_cpu = ticks_us


def ticks_add(ticks: int, delta: int) -> int:
    if not -_TICKS_PERIOD // 2 < delta < _TICKS_PERIOD // 2:
        raise OverflowError("the interval is more than half of the ticks' period")
    return (ticks + delta) % _TICKS_PERIOD


def ticks_diff(ticks1: int, ticks2: int) -> int:
    return (ticks1 - ticks2 + _TICKS_PERIOD // 2) % _TICKS_PERIOD - _TICKS_PERIOD // 2


def time_ns() -> int:
    return _now_ns() + current().clock.wall_ns


def time() -> int:
    return time_ns() // 10**9


def localtime(secs: int | None = None) -> tuple[int, ...]:
    return tuple(_localtime(time() if secs is None else secs))[:8]


def gmtime(secs: int | None = None) -> tuple[int, ...]:
    return tuple(_gmtime(time() if secs is None else secs))[:8]


def mktime(fields: Sequence[int]) -> int:
    year, month, day, hour, minute, second = fields[:6]
    return int(_mktime((year, month, day, hour, minute, second, 0, 0, -1)))
