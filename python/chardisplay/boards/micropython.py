"""`micropython`: hints to the compiler, which Python can do without."""

from collections.abc import Callable
from typing import TypeVar

from ._computer import current

_T = TypeVar("_T")


def const(value: _T) -> _T:
    return value


native = viper = const


def schedule(function: Callable[[_T], object], argument: _T) -> None:
    current().clock.call_after(0, lambda: function(argument))


def opt_level(level: int | None = None) -> int | None:
    return 0 if level is None else None


def _do_nothing(*_arguments: object) -> None:
    pass


alloc_emergency_exception_buf = heap_lock = heap_unlock = kbd_intr = mem_info = qstr_info = _do_nothing
