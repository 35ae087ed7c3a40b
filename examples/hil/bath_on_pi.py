"""The same application for a Raspberry Pi, with RPLCD and an I²C backpack."""

import time

from RPLCD.i2c import CharLCD


def main() -> None:
    lcd = CharLCD("PCF8574", 0x27, cols=16, rows=2, charmap="A00")
    for temperature in (35.0, 36.0, 37.0):
        lcd.home()
        lcd.write_string(f"Bath {temperature:5.1f} °C\r\n{'Heating' if temperature < 37.0 else 'Ready':7}")
        time.sleep(0.3)
