"""Drivers from PyPI, unchanged, under `chardisplay run`. That they work on hardware makes them a second opinion."""

import pytest

from board_scripts import ON_GPIO, run_script
from support import package

TEXT = ["Bath 21.5 C", "Pump on"]
RPLCD_PINS = "pin_rs=22, pin_e=17, pins_data=[25, 24, 23, 18], cols=16, rows=2"
RPLCD_WRITE = "lcd.write_string('Gone'); lcd.clear(); lcd.write_string('Bath 21.5 C\\r\\nPump on'); lcd.close()"
ADAFRUIT_WRITE = "lcd.message = 'Gone'; lcd.clear(); lcd.message = 'Bath 21.5 C\\nPump on'"
LUMA_WRITE = "from luma.lcd.device import hd44780; hd44780(interface, gpio_LIGHT=4).text = 'Bath 21.5 C\\nPump on'"

SCRIPTS = {
    "RPLCD on GPIO": (
        "RPLCD",
        ON_GPIO,
        f"""
        from RPi import GPIO
        from RPLCD.gpio import CharLCD
        lcd = CharLCD(numbering_mode=GPIO.BCM, {RPLCD_PINS}, compat_mode=True)
        {RPLCD_WRITE}
        """,
    ),
    "RPLCD on 8 lines, by header numbers": (
        "RPLCD",
        "--gpio rs=15,rw=18,e=16,db0=29,db1=31,db2=32,db3=33,db4=21,db5=22,db6=23,db7=24",
        f"""
        import RPi.GPIO as GPIO
        from RPLCD.gpio import CharLCD
        data = [29, 31, 32, 33, 21, 22, 23, 24]
        lcd = CharLCD(GPIO.BOARD, pin_rs=15, pin_rw=18, pin_e=16, pins_data=data, cols=16, rows=2)
        {RPLCD_WRITE}
        """,
    ),
    "RPLCD on pigpio": (
        "RPLCD",
        ON_GPIO,
        f"""
        import pigpio
        from RPLCD.pigpio import CharLCD
        lcd = CharLCD(pigpio.pi(), {RPLCD_PINS}, pin_backlight=12, backlight_pwm=True, pin_contrast=13)
        {RPLCD_WRITE}
        """,
    ),
    **{
        f"RPLCD on {chip}": (
            "RPLCD",
            f"--bus {chip.lower()}",
            f"from RPLCD.i2c import CharLCD; lcd = CharLCD({chip!r}, {address}, cols=16, rows=2); {RPLCD_WRITE}",
        )
        for chip, address in [("PCF8574", 0x27), ("MCP23008", 0x20)]
    },
    "Adafruit on GPIO": (
        "adafruit-circuitpython-charlcd",
        ON_GPIO,
        f"""
        import board, digitalio
        from adafruit_character_lcd.character_lcd import Character_LCD_Mono
        pins = [board.D22, board.D17, board.D25, board.D24, board.D23, board.D18]
        lcd = Character_LCD_Mono(*map(digitalio.DigitalInOut, pins), 16, 2, digitalio.DigitalInOut(board.D4))
        {ADAFRUIT_WRITE}
        """,
    ),
    "Adafruit on I2C": (
        "adafruit-circuitpython-charlcd",
        "--bus mcp23008",
        f"""
        import board
        from adafruit_character_lcd.character_lcd_i2c import Character_LCD_I2C
        lcd = Character_LCD_I2C(board.I2C(), 16, 2)
        {ADAFRUIT_WRITE}
        """,
    ),
    "luma.lcd on GPIO": (
        "luma.lcd",
        ON_GPIO,
        f"from luma.core.interface.parallel import bitbang_6800; interface = bitbang_6800(); {LUMA_WRITE}",
    ),
    "luma.lcd on PCF8574": (
        "luma.lcd",
        "--bus pcf8574",
        f"from luma.core.interface.serial import pcf8574; interface = pcf8574(address=0x27); {LUMA_WRITE}",
    ),
    "rpi-lcd": (
        "rpi-lcd",
        "--bus pcf8574",
        "from rpi_lcd import LCD; lcd = LCD(width=16, rows=2); lcd.text('Bath 21.5 C', 1); lcd.text('Pump on', 2)",
    ),
    "pyftdi": (
        "pyftdi",
        "-m us2066-16x2 --bus i2c --pin res=none",
        """
        import time
        from pyftdi.i2c import I2cController
        controller = I2cController()
        controller.configure("ftdi://ftdi:232h/1")
        port = controller.get_port(0x3C)
        for instruction in (0x2A, 0x08, 0x05, 0x28, 0x01, 0x0C):
            port.write([0x00, instruction])
            time.sleep(0.002)
        port.write(b"\\x40Bath 21.5 C")
        port.write(b"\\x80\\xC0\\x40Pump on")
        controller.close()
        """,
    ),
}
# These send 0x33 as one byte, with no room for the 4.1 ms that the sheet wants between its halves.
FAULTS = dict.fromkeys(["Adafruit on GPIO", "Adafruit on I2C", "rpi-lcd"], "reset-wait, once")


@pytest.mark.parametrize("name", SCRIPTS)
def test_the_right_text_shows(name, tmp_path):
    needs, options, source = SCRIPTS[name]
    package(needs)
    outcome = run_script(tmp_path, source, options)
    assert outcome.rows == TEXT, outcome
    assert "chardisplay:" not in outcome.errors
    assert (outcome.code, FAULTS.get(name, "No violations") in outcome.output) == (name in FAULTS, True), outcome.output


def test_luma_finds_its_errno_where_nothing_answers(tmp_path):
    needs, _, source = SCRIPTS["luma.lcd on PCF8574"]
    package(needs)
    outcome = run_script(tmp_path, source, "--bus pcf8574 --address 0x3F")
    assert (outcome.code, "DeviceNotFoundError: I2C device not found on address: 0x27" in outcome.errors) == (4, True)
    assert "--address" in outcome.errors
