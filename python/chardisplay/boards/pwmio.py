"""CircuitPython's `pwmio`, with which programs dim a backlight."""

from ._circuitpython import Peripheral
from .microcontroller import Pin, _claim


class PWMOut(Peripheral):
    def __init__(
        self, pin: Pin, *, duty_cycle: int = 0, frequency: int = 500, variable_frequency: bool = False
    ) -> None:
        self._pin, self.frequency = _claim(pin), frequency
        self.duty_cycle = duty_cycle

    @property
    def duty_cycle(self) -> int:
        return self._duty_cycle

    @duty_cycle.setter
    def duty_cycle(self, duty_cycle: int) -> None:
        if not 0 <= duty_cycle <= 0xFFFF:
            raise ValueError("the duty cycle must be from 0 to 65535")
        self._computer().call()
        self._duty_cycle = duty_cycle
        self._pin.pulse(duty_cycle)
