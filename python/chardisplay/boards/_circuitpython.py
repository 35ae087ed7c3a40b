"""What CircuitPython's classes have in common."""

from typing import TypeVar

from ._computer import Computer, StandIn, current

_Self = TypeVar("_Self")


class Peripheral(StandIn):
    _ended = False

    def _computer(self) -> Computer:
        if self._ended:
            raise ValueError(f"this {type(self).__name__} has been deinitialised; make a new one")
        return current()

    def deinit(self) -> None:
        self._ended = True

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.deinit()
