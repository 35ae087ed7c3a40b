"""RPLCD and luma are written for a Raspberry Pi. These carry their two ways to the pins over an FT232H."""

from pyftdi.gpio import GpioMpsseController
from pyftdi.i2c import I2cController

URL = "ftdi://ftdi:232h/1"


class Gpio:
    """`RPi.GPIO` over pyftdi. Pins 0 to 7 are D0 to D7, and 8 to 15 are C0 to C7."""

    BCM, BOARD, OUT = "bcm", "board", "out"
    LOW, HIGH = 0, 1

    def __init__(self, outputs: list[int]) -> None:
        self._levels = 0
        self._port = GpioMpsseController()
        self._port.configure(URL, direction=sum(1 << pin for pin in outputs), initial=self._levels, frequency=6e6)

    def setmode(self, _numbering: str) -> None:
        pass

    def setwarnings(self, _state: bool) -> None:
        pass

    def setup(self, _pin: int, _direction: str) -> None:
        pass

    def output(self, pin: int, level: int) -> None:
        # About half of a driver's calls leave the pin as it is, and a good bridge spends no transfer on those.
        if (self._levels >> pin & 1) != level:
            self._levels ^= 1 << pin
            self._port.write(self._levels)


class SmBus:
    """`smbus.SMBus` over pyftdi. Each call is one transaction, from START to STOP."""

    def __init__(self, clock_hz: int) -> None:
        self._controller = I2cController()
        self._controller.configure(URL, frequency=clock_hz)

    def write_byte(self, address: int, value: int) -> None:
        self._controller.write(address, [value])

    def write_byte_data(self, address: int, register: int, value: int) -> None:
        self._controller.write(address, [register, value])
