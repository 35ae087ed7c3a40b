"""RPLCD, Adafruit's CharLCD and luma.lcd, unmodified and at their fastest settings, on the simulated adapter.

They look for their hardware as they are imported, so the imports wait until it is there.
"""

import os
import sys
from typing import Any

from bridges import Gpio, SmBus
from chardisplay import Emulator
from chardisplay.boards import attach, pyusb
from costs import Cost, Result, is_parallel, measure
from screens import COLUMNS, ROWS

ADDRESSES = {"pcf8574": 0x27, "mcp23008": 0x20, "mcp23017": 0x20}
# The fastest that the emulator's rules allow each expander.
CLOCKS_HZ = {"pcf8574": 100_000, "mcp23008": 400_000, "mcp23017": 400_000}
RS, E = 4, 6


def _data_pins(bus: str) -> list[int]:
    return list(range(8 if bus == "6800-8bit" else 12, 16))


class Rplcd:
    name = "RPLCD"
    buses = ("6800-8bit", "6800-4bit", "pcf8574", "mcp23008")

    def __init__(self, bus: str) -> None:
        self._lcd = self._open_parallel(bus) if is_parallel(bus) else self._open_backpack(bus)

    @staticmethod
    def _open_parallel(bus: str) -> Any:
        data = _data_pins(bus)
        gpio = sys.modules["RPi"].GPIO = sys.modules["RPi.GPIO"] = Gpio([RS, E, *data])
        from RPLCD.gpio import CharLCD

        return CharLCD(gpio.BCM, pin_rs=RS, pin_e=E, pins_data=data, cols=COLUMNS, rows=ROWS, compat_mode=False)

    @staticmethod
    def _open_backpack(bus: str) -> Any:
        sys.modules["smbus"].SMBus = lambda _port: SmBus(CLOCKS_HZ[bus])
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
    buses = ("6800-4bit", "pcf8574", "mcp23008", "mcp23017", "74hc595")

    def __init__(self, bus: str) -> None:
        import board
        from adafruit_character_lcd.character_lcd import Character_LCD_Mono
        from adafruit_character_lcd.character_lcd_i2c import Character_LCD_I2C
        from adafruit_character_lcd.character_lcd_rgb_i2c import Character_LCD_RGB_I2C
        from adafruit_character_lcd.character_lcd_spi import Character_LCD_SPI
        from adafruit_pcf8574 import PCF8574
        from busio import I2C, SPI
        from digitalio import DigitalInOut

        if is_parallel(bus):
            pins = (board.D4, board.D6, board.C4, board.C5, board.C6, board.C7)
            self._lcd = Character_LCD_Mono(*map(DigitalInOut, pins), COLUMNS, ROWS)
            return
        if bus == "74hc595":
            # Blinka keeps D3 for itself, so the latch is on D4.
            self._lcd = Character_LCD_SPI(SPI(board.SCK, board.MOSI), DigitalInOut(board.D4), COLUMNS, ROWS)
            return
        i2c = I2C(board.SCL, board.SDA, frequency=CLOCKS_HZ[bus])
        if bus == "mcp23008":
            self._lcd = Character_LCD_I2C(i2c, COLUMNS, ROWS, ADDRESSES[bus])
        elif bus == "mcp23017":
            self._lcd = Character_LCD_RGB_I2C(i2c, COLUMNS, ROWS)
        else:
            expander = PCF8574(i2c, ADDRESSES[bus])
            self._lcd = Character_LCD_Mono(*map(expander.get_pin, (0, 2, 4, 5, 6, 7)), COLUMNS, ROWS)

    def show(self, lines: list[str]) -> None:
        self._lcd.message = "\n".join(lines)

    def write_at(self, row: int, column: int, text: str) -> None:
        # `cursor_position()` would send the address, and `message` would then send it again.
        self._lcd.row, self._lcd.column = row, column
        self._lcd.message = text


class Luma:
    name = "luma.lcd"
    buses = ("6800-8bit", "6800-4bit", "pcf8574")

    def __init__(self, bus: str) -> None:
        from luma.core.interface.parallel import bitbang_6800
        from luma.core.interface.serial import pcf8574
        from luma.lcd.device import hd44780

        # A USB transfer is longer than any strobe needs to be.
        if is_parallel(bus):
            data = _data_pins(bus)
            interface = bitbang_6800(Gpio([RS, E, *data]), pulse_time=0, RS=RS, E=E, PINS=data)
        else:
            interface = pcf8574(pulse_time=0, bus=SmBus(CLOCKS_HZ[bus]), address=ADDRESSES[bus])
        self._lcd = hd44780(interface, COLUMNS, ROWS, backlight=lambda _on: None)

    def show(self, lines: list[str]) -> None:
        self._lcd.text = "\n".join(lines)

    def write_at(self, row: int, column: int, text: str) -> None:
        # It has no call for a part of the screen, and finds the difference itself.
        lines = str(self._lcd.text).split("\n")
        lines[row] = lines[row][:column] + text + lines[row][column + len(text) :]
        self.show(lines)


PEERS = (Rplcd, Adafruit, Luma)


def measure_peer(peer: type[Rplcd | Adafruit | Luma], module: str, bus: str) -> Result:
    # None of them reads the module, so R/W is grounded.
    pins = {"rw": None} if is_parallel(bus) else {"cs": "D4"} if bus == "74hc595" else None
    emulator = Emulator(module, bus=bus, pins=pins, address=ADDRESSES.get(bus))
    os.environ["BLINKA_FT232H"] = "1"
    with attach(emulator):
        usb = pyusb.get_backend()

        def spent() -> Cost:
            return Cost(emulator.now_ns - usb.usb_ns, usb.transfers, usb.usb_ns)

        return measure(peer.name, peer(bus), emulator, spent)
