"""CircuitPython's `board`, with a Raspberry Pi's pins under Blinka (D0 to D27) and a Pico's (GP0 to GP28)."""

from . import busio
from ._computer import current
from .microcontroller import Pin

board_id = "RASPBERRY_PI_4B"
_PI = [Pin(number) for number in range(28)]
globals().update({f"D{number}": pin for number, pin in enumerate(_PI)})
globals().update({f"GP{number}": Pin(number, on_pico=True) for number in range(29)})
globals().update({f"A{number}": Pin(f"A{number}") for number in range(6)})
SDA, SCL = _PI[2:4]
CE1, CE0, MISO, MOSI, SCLK = _PI[7:12]
SCK = SCLK
TX, RX = TXD, RXD = _PI[14:16]
LED = Pin("LED")


class _Buses:
    def __init__(self) -> None:
        self.i2c, self.spi = busio.I2C(SCL, SDA), busio.SPI(SCLK, MOSI, MISO)


def I2C() -> busio.I2C:
    buses = current().kept(_Buses)
    if buses.i2c._ended:
        buses.i2c = busio.I2C(SCL, SDA)
    return buses.i2c


def SPI() -> busio.SPI:
    buses = current().kept(_Buses)
    if buses.spi._ended:
        buses.spi = busio.SPI(SCLK, MOSI, MISO)
    return buses.spi


STEMMA_I2C = I2C
