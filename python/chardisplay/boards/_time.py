"""Python's ways to tell the time and to wait, turned to the emulator's clock.

Only the program's own threads see it. For others, and once the program has ended, each acts as the original does.
"""

import _thread
import datetime
import gc
import queue
import selectors
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from types import ModuleType, SimpleNamespace
from typing import Any

from . import utime
from ._clock import TimeUp, to_ns
from ._computer import Computer

_real = SimpleNamespace(**vars(time))
_real_start, _real_collect = threading.Thread.start, gc.collect
_LONGEST_SELECT_S = 0.1
_MICROPYTHON_NAMES = ("sleep_ms", "sleep_us", "ticks_ms", "ticks_us", "ticks_cpu", "ticks_add", "ticks_diff")


def _own_computer() -> Computer | None:
    computer = Computer.attached
    if computer and (computer.owner_id == _thread.get_ident() or threading.current_thread() in computer.clock.threads):
        return computer
    return None


def _sleep(seconds: float, /) -> None:
    if computer := _own_computer():
        computer.clock.sleep(to_ns(seconds) + computer.costs.sleep_ns)
    else:
        _real.sleep(seconds)


def _clock(name: str) -> Callable[[], float]:
    real, whole = getattr(_real, name), name.endswith("_ns")
    is_wall = name.startswith("time")
    # The two have no common zero on every system.
    lead_ns = _real.perf_counter_ns() - _real.monotonic_ns() if name.startswith("perf_counter") else 0

    def read() -> float:
        if not (computer := _own_computer()):
            return real()  # type: ignore[no-any-return]
        clock = computer.clock
        now_ns = clock.poll(computer.costs.pin_ns) + (clock.wall_ns if is_wall else clock.monotonic_ns + lead_ns)
        return now_ns if whole else now_ns / 1e9

    return read


_CLOCKS = {name + unit: _clock(name + unit) for name in ("time", "monotonic", "perf_counter") for unit in ("", "_ns")}
_now = _CLOCKS["time"]


def _calendar(name: str) -> Callable[..., Any]:
    def convert(seconds: float | None = None, /) -> Any:
        fields = getattr(_real, name)(_now() if seconds is None else seconds)
        computer = _own_computer()
        # MicroPython's has eight fields, which programs unpack. Python's own library needs all nine.
        if computer and computer.runs_micropython and name != "ctime":
            caller = sys._getframe(1).f_globals.get("__name__", "")
            if caller == "__main__" or caller.partition(".")[0] not in sys.stdlib_module_names:
                return tuple(fields)[:8]
        return fields

    return convert


def _mktime(fields: tuple[int, ...], /) -> float:
    """It must take what `localtime` gave."""
    return utime.mktime(fields) if len(fields) == 8 and _own_computer() else _real.mktime(fields)


def _clock_by_id(unit: str) -> Callable[[int], float]:
    real = getattr(_real, "clock_gettime" + unit)
    steady = [getattr(_real, f"CLOCK_{name}", None) for name in ("MONOTONIC", "MONOTONIC_RAW", "BOOTTIME")]
    names = dict.fromkeys(steady, "monotonic") | {_real.CLOCK_REALTIME: "time"}

    def read(clock_id: int, /) -> float:
        is_ours = clock_id in names and _own_computer()
        return _CLOCKS[names[clock_id] + unit]() if is_ours else real(clock_id)

    return read


def _with_default_now(real: Callable[..., str], own_arguments: int) -> Callable[..., str]:
    def format_time(*arguments: Any) -> str:
        given = arguments[own_arguments:] or (_real.localtime(_now()),)
        return real(*arguments[:own_arguments], *given)

    return format_time


class _AsDatetime(type):
    def __instancecheck__(cls, instance: object) -> bool:
        return isinstance(instance, datetime.datetime) if cls is _Datetime else super().__instancecheck__(instance)

    def __subclasscheck__(cls, subclass: type) -> bool:
        return issubclass(subclass, datetime.datetime) if cls is _Datetime else super().__subclasscheck__(subclass)


class _Datetime(datetime.datetime, metaclass=_AsDatetime):
    """The real `now()` asks the system, past `time.time`. This class makes only real datetimes."""

    def __new__(cls, *arguments: Any, **keywords: Any) -> Any:
        return datetime.datetime.__new__(datetime.datetime if cls is _Datetime else cls, *arguments, **keywords)

    @classmethod
    def now(cls, tz: datetime.tzinfo | None = None) -> Any:
        return cls.fromtimestamp(_now(), tz)

    @classmethod
    def utcnow(cls) -> Any:
        return cls.now(datetime.timezone.utc).replace(tzinfo=None)


# Compiled packages subclass the real one, so only the program's own imports get this module.
DATETIME = ModuleType("datetime")
vars(DATETIME).update(vars(datetime), datetime=_Datetime)


class _Waiter:
    """The lock on which a `threading.Condition` waits, and so every Event, Queue, Semaphore and Timer."""

    def __init__(self) -> None:
        self._lock = _thread.allocate_lock()
        self.release = self._lock.release

    def acquire(self, blocking: bool = True, timeout: float = -1) -> bool:
        if (computer := _own_computer()) and blocking and self._lock.locked():
            computer.clock.wait(to_ns(timeout) if timeout >= 0 else None, lambda: not self._lock.locked())
            blocking, timeout = (True, timeout) if computer.clock.closed else (False, -1)
        return self._lock.acquire(blocking, timeout)


def _start(thread: threading.Thread) -> None:
    if (computer := _own_computer()) and thread.ident is None:
        run = thread.run

        def run_until_time_is_up() -> None:
            with suppress(TimeUp):
                run()

        thread.run = run_until_time_is_up  # type: ignore[method-assign]
        computer.clock.threads.add(thread)
        computer.started.add(thread)
    _real_start(thread)


def _start_new_thread(function: Callable[..., object], arguments: tuple[object, ...], keywords: Any = None) -> Any:
    thread = threading.Thread(target=function, args=arguments, kwargs=keywords, daemon=True)
    thread.start()
    return thread.ident


def _select(real: Callable[..., list[Any]]) -> Callable[..., list[Any]]:
    """asyncio waits here for its next timer."""

    def select(selector: object, timeout: float | None = None) -> list[Any]:
        if not timeout or timeout < 0 or not (computer := _own_computer()):
            return real(selector, timeout)
        if not (events := real(selector, 0)):
            computer.clock.sleep(to_ns(min(timeout, _LONGEST_SELECT_S)) + computer.costs.sleep_ns)
        return events

    return select


def _collect(generation: int = 2) -> int:
    """MicroPython's drivers collect after every byte, which here would take most of a run's real time."""
    computer = _own_computer()
    return 0 if computer and computer.runs_micropython else _real_collect(generation)


def _pause() -> None:
    if computer := _own_computer():
        computer.clock.wait(None, lambda: False)
    else:
        _real_pause()


_real_pause: Any = getattr(signal, "pause", None)
_SELECTORS: list[Any] = [selectors.DefaultSelector]
if sys.platform == "win32":
    from asyncio.windows_events import IocpProactor

    _SELECTORS.append(IocpProactor)

_FUNCTIONS = {
    **_CLOCKS,
    **{name: _calendar(name) for name in ("localtime", "gmtime", "ctime")},
    **{name: getattr(utime, name) for name in _MICROPYTHON_NAMES},
    **{"clock_gettime" + unit: _clock_by_id(unit) for unit in ("", "_ns") if hasattr(_real, "clock_gettime")},
    "sleep": _sleep,
    "mktime": _mktime,
    "strftime": _with_default_now(_real.strftime, 1),
    "asctime": _with_default_now(_real.asctime, 0),
}
# A built-in function does not become a method when a class keeps it, as `logging.Formatter` does.
_TIME = {name: staticmethod(function) for name, function in _FUNCTIONS.items()}


def patches() -> Iterator[tuple[object, str, object]]:
    """Yield each owner, name and replacement."""
    yield from ((time, name, replacement) for name, replacement in _TIME.items())
    yield from ((selector, "select", _select(selector.select)) for selector in _SELECTORS)
    yield threading.Thread, "start", _start
    yield threading, "_allocate_lock", _Waiter
    yield threading, "_time", _CLOCKS["monotonic"]
    yield queue, "time", _CLOCKS["monotonic"]
    yield _thread, "start_new_thread", _start_new_thread
    yield gc, "collect", _collect
    yield signal, "pause", _pause


def replacements() -> Iterator[tuple[object, object]]:
    """Yield what a module may have imported by name, each with what it is to have instead."""
    yield from ((getattr(_real, name), new) for name, new in _TIME.items() if hasattr(_real, name))
    yield datetime, DATETIME
    yield datetime.datetime, _Datetime
