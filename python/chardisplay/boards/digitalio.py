"""CircuitPython's `digitalio`."""

import enum

from ._circuitpython import Peripheral
from ._computer import Computer
from .microcontroller import Pin, _claim

Direction = enum.Enum("Direction", "INPUT OUTPUT")
DriveMode = enum.Enum("DriveMode", "PUSH_PULL OPEN_DRAIN")
Pull = enum.Enum("Pull", "UP DOWN")

_PULLS = {None: None, Pull.UP: True, Pull.DOWN: False}


class DigitalInOut(Peripheral):
    def __init__(self, pin: Pin) -> None:
        self._pin = _claim(pin)
        self.switch_to_input()

    def deinit(self) -> None:
        if Computer.attached and not self._ended:
            self.switch_to_input()
        super().deinit()

    def switch_to_output(self, value: object = False, drive_mode: DriveMode = DriveMode.PUSH_PULL) -> None:
        self._computer().call()
        self._pin.make_output(bool(value), open_drain=drive_mode is DriveMode.OPEN_DRAIN)

    def switch_to_input(self, pull: Pull | None = None) -> None:
        if pull not in _PULLS:
            raise AttributeError(f"the pull must be Pull.UP, Pull.DOWN or None, not {pull!r}")
        self._computer().call()
        self._pin.make_input(_PULLS[pull])

    def _require(self, direction: Direction) -> None:
        if self.direction is not direction:
            raise AttributeError(f"the pin is not an {direction.name.lower()}")

    @property
    def direction(self) -> Direction:
        return Direction.OUTPUT if self._pin.is_output else Direction.INPUT

    @direction.setter
    def direction(self, direction: Direction) -> None:
        if not isinstance(direction, Direction):
            raise AttributeError(f"the direction must be Direction.INPUT or Direction.OUTPUT, not {direction!r}")
        (self.switch_to_output if direction is Direction.OUTPUT else self.switch_to_input)()

    @property
    def value(self) -> bool:
        return self._computer().read(self._pin)

    @value.setter
    def value(self, value: object) -> None:
        computer = self._computer()
        if not self._pin.is_output:
            self._require(Direction.OUTPUT)
        computer.write(self._pin, value)

    @property
    def pull(self) -> Pull | None:
        self._require(Direction.INPUT)
        return next(pull for pull, level in _PULLS.items() if level is self._pin.pull)

    @pull.setter
    def pull(self, pull: Pull | None) -> None:
        self._require(Direction.INPUT)
        self.switch_to_input(pull)

    @property
    def drive_mode(self) -> DriveMode:
        self._require(Direction.OUTPUT)
        return DriveMode.OPEN_DRAIN if self._pin.open_drain else DriveMode.PUSH_PULL

    @drive_mode.setter
    def drive_mode(self, drive_mode: DriveMode) -> None:
        self._require(Direction.OUTPUT)
        self.switch_to_output(self._pin.latch, drive_mode)
