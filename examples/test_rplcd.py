"""Another driver on the emulator: RPLCD from PyPI, unmodified. Run it with `pytest examples/test_rplcd.py`.

The `emulator` fixture fails a test that breaks one of the module's rules.
"""

import importlib
import sys
import time
from types import SimpleNamespace

import pytest

DATA = [f"db{line}" for line in range(8)]
ARROW = (0x04, 0x0E, 0x1F, 0x04, 0x04, 0x04, 0x04, 0x00)


@pytest.fixture
def rplcd(emulator, monkeypatch):
    """Import RPLCD afresh, with stand-ins that lead to the emulator. A GPIO pin is known by its signal's name."""
    bus = SimpleNamespace(
        write_byte=lambda address, byte: emulator.i2c_write(address, [byte]),
        write_byte_data=lambda address, register, byte: emulator.i2c_write(address, [register, byte]),
    )
    gpio = SimpleNamespace(
        BCM=11,
        BOARD=10,
        OUT=0,
        setmode=lambda mode: None,
        setup=lambda pin, direction: None,
        output=lambda pin, level: emulator.set_pins(**{pin: level}),
    )
    stand_ins = {"smbus": SimpleNamespace(SMBus=lambda port: bus), "RPi": SimpleNamespace(GPIO=gpio), "RPi.GPIO": gpio}
    for name, stand_in in stand_ins.items():
        monkeypatch.setitem(sys.modules, name, stand_in)
    monkeypatch.setattr(time, "sleep", emulator.advance)
    yield SimpleNamespace(i2c=importlib.import_module("RPLCD.i2c"), gpio=importlib.import_module("RPLCD.gpio"))
    del sys.modules["RPLCD.i2c"], sys.modules["RPLCD.gpio"]


def on_gpio(rplcd, data):
    return rplcd.gpio.CharLCD(numbering_mode=11, pin_rs="rs", pin_rw="rw", pin_e="e", pins_data=data)


def draw_and_check(lcd, emulator):
    lcd.write_string("Gone")
    lcd.clear()
    lcd.create_char(0, ARROW)
    lcd.write_string("\x00 Bath 21.5 C\r\nA line that is too long")
    lcd.cursor_pos = (3, 16)
    lcd.write_string("end")
    lcd.cursor_mode = "blink"
    screen = emulator.screen
    assert screen.lines[0][1:].rstrip() == " Bath 21.5 C"
    assert [line.strip() for line in screen.lines[1:]] == ["A line that is too l", "ong", "end"]
    assert tuple(int("".join(map(str, dots[:5])), 2) for dots in screen.pixels[:8]) == ARROW
    assert (screen.on, screen.cursor, screen.cursor_style) == (True, (3, 19), "blink")


@pytest.mark.chardisplay(module="hd44780-20x4", bus="6800-8bit")
def test_gpio_with_8_bits(rplcd, emulator):
    draw_and_check(on_gpio(rplcd, DATA), emulator)


@pytest.mark.chardisplay(module="hd44780-20x4", bus="6800-4bit")
def test_gpio_with_4_bits(rplcd, emulator):
    draw_and_check(on_gpio(rplcd, DATA[4:]), emulator)


@pytest.mark.chardisplay(module="hd44780-20x4", bus="pcf8574")
def test_pcf8574(rplcd, emulator):
    draw_and_check(rplcd.i2c.CharLCD("PCF8574", 0x27), emulator)


@pytest.mark.chardisplay(module="hd44780-20x4", bus="mcp23008")
def test_mcp23008(rplcd, emulator):
    # RPLCD has no power-on wait in this mode. A Raspberry Pi takes longer than that to boot.
    emulator.advance(0.04)
    draw_and_check(rplcd.i2c.CharLCD("MCP23008", 0x20), emulator)


@pytest.mark.chardisplay(module="hd44780-20x4", bus="mcp23008", expect_violations="power-on-wait")
def test_mcp23008_straight_after_power_on(rplcd, emulator):
    rplcd.i2c.CharLCD("MCP23008", 0x20)
    assert emulator.violations[0].seen_ns < 1_000_000


@pytest.mark.chardisplay(module="NHD-0420DZW-AB5", bus="6800-8bit", expect_violations="write-while-busy")
def test_an_oled_is_too_slow_for_it(rplcd, emulator):
    """RPLCD waits 100 µs after a write, and the WS0010's sheet allows it 600."""
    emulator.advance(0.5)
    on_gpio(rplcd, DATA).write_string("Hello")
    assert emulator.violations[0].limit_ns == 600_000
    assert emulator.screen != ["Hello"]
