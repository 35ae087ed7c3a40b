"""RPLCD and Adafruit's CharLCD, unmodified and at their fastest settings, on the simulated adapter.

Both look for their hardware as they are imported, so the imports wait until it is there.
"""

import os
import sys
import time
from types import SimpleNamespace
from typing import Any

from pyftdi.usbtools import UsbTools

from bridges import Gpio, SmBus
from chardisplay import Emulator
from costs import Result, is_parallel, measure
from screens import COLUMNS, ROWS
from usb_backend import SimulatedUsb

ADDRESSES = {"pcf8574": 0x27, "mcp23008": 0x20}
# The fastest that the emulator's rules allow each expander.
CLOCKS_HZ = {"pcf8574": 100_000, "mcp23008": 400_000}


class Rplcd:
    name = "RPLCD"
    buses = ("6800-8bit", "6800-4bit", "pcf8574", "mcp23008")

    def __init__(self, bus: str) -> None:
        self._lcd = self._open_parallel(bus) if is_parallel(bus) else self._open_backpack(bus)

    @staticmethod
    def _open_parallel(bus: str) -> Any:
        rs, e, data = 4, 6, list(range(8 if bus == "6800-8bit" else 12, 16))
        gpio = Gpio([rs, e, *data])
        _provide_module("RPi", SimpleNamespace(GPIO=gpio))
        _provide_module("RPi.GPIO", gpio)
        from RPLCD.gpio import CharLCD

        return CharLCD(gpio.BCM, pin_rs=rs, pin_e=e, pins_data=data, cols=COLUMNS, rows=ROWS, compat_mode=False)

    @staticmethod
    def _open_backpack(bus: str) -> Any:
        _provide_module("smbus", SimpleNamespace(SMBus=lambda _port: SmBus(CLOCKS_HZ[bus])))
        from RPLCD.i2c import CharLCD

        return CharLCD(bus.upper(), ADDRESSES[bus], cols=COLUMNS, rows=ROWS)

    def show(self, lines: list[str]) -> None:
        # Full rows wrap by themselves, and the last wraps to the top, where the next screen starts.
        if self._lcd.cursor_pos != (0, 0):
            self._lcd.cursor_pos = (0, 0)
        self._lcd.write_string("".join(lines))

    def write_at(self, row: int, column: int, text: str) -> None:
        self._lcd.cursor_pos = (row, column)
        self._lcd.write_string(text)


class Adafruit:
    name = "Adafruit CharLCD"
    buses = ("6800-4bit", "pcf8574", "mcp23008")

    def __init__(self, bus: str) -> None:
        os.environ["BLINKA_FT232H"] = "1"
        import board
        from adafruit_character_lcd.character_lcd import Character_LCD_Mono
        from adafruit_character_lcd.character_lcd_i2c import Character_LCD_I2C
        from adafruit_pcf8574 import PCF8574
        from busio import I2C
        from digitalio import DigitalInOut

        if is_parallel(bus):
            pins = (board.D4, board.D6, board.C4, board.C5, board.C6, board.C7)
            self._lcd = Character_LCD_Mono(*map(DigitalInOut, pins), COLUMNS, ROWS)
            return
        i2c = I2C(board.SCL, board.SDA, frequency=CLOCKS_HZ[bus])
        if bus == "mcp23008":
            self._lcd = Character_LCD_I2C(i2c, COLUMNS, ROWS, ADDRESSES[bus])
        else:
            expander = PCF8574(i2c, ADDRESSES[bus])
            self._lcd = Character_LCD_Mono(*map(expander.get_pin, (0, 2, 4, 5, 6, 7)), COLUMNS, ROWS)

    def show(self, lines: list[str]) -> None:
        self._lcd.message = "\n".join(lines)

    def write_at(self, row: int, column: int, text: str) -> None:
        # `cursor_position()` would send the address, and `message` would then send it again.
        self._lcd.row, self._lcd.column = row, column
        self._lcd.message = text


PEERS = (Rplcd, Adafruit)


def _provide_module(name: str, stand_in: Any) -> None:
    sys.modules[name] = stand_in


def measure_peer(peer: type[Rplcd | Adafruit], module: str, bus: str) -> Result:
    """Needs a process of its own: it replaces `time.sleep`, and pyftdi and Blinka keep the first adapter they see."""
    # Neither library reads the module, so R/W is grounded.
    emulator = Emulator(module, bus=bus, pins={"rw": None} if is_parallel(bus) else None, address=ADDRESSES.get(bus))
    usb = SimulatedUsb(emulator)
    _provide_module("simulated_usb", SimpleNamespace(get_backend=lambda: usb))
    UsbTools.BACKENDS = ("simulated_usb",)
    time.sleep = emulator.advance
    # The module has long been powered by the time that a program starts.
    emulator.advance(1.0)
    return measure(peer.name, peer(bus), emulator, usb.spent)
