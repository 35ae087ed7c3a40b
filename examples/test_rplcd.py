"""Another driver on the emulator: RPLCD from PyPI, unmodified. Run it with `pytest examples/test_rplcd.py`.

The `emulator` fixture fails a test that breaks one of the module's rules.
"""

import pytest

from chardisplay.boards import attach

DATA = [5, 6, 12, 13, 25, 24, 23, 18]
ARROW = (0x04, 0x0E, 0x1F, 0x04, 0x04, 0x04, 0x04, 0x00)


def wires(lines):
    return {"rs": 22, "rw": 27, "e": 17} | {f"db{line}": DATA[line] for line in range(8 - lines, 8)}


def on_gpio(lines):
    # RPLCD imports RPi.GPIO, so it can be imported only once the stand-ins are there.
    from RPi import GPIO
    from RPLCD.gpio import CharLCD

    return CharLCD(numbering_mode=GPIO.BCM, pin_rs=22, pin_rw=27, pin_e=17, pins_data=DATA[-lines:])


def on_i2c(expander, address):
    from RPLCD.i2c import CharLCD

    return CharLCD(expander, address)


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
def test_gpio_with_8_bits(emulator):
    with attach(emulator, gpio=wires(8)):
        draw_and_check(on_gpio(8), emulator)


@pytest.mark.chardisplay(module="hd44780-20x4", bus="6800-4bit")
def test_gpio_with_4_bits(emulator):
    with attach(emulator, gpio=wires(4)):
        draw_and_check(on_gpio(4), emulator)


@pytest.mark.chardisplay(module="hd44780-20x4", bus="pcf8574")
def test_pcf8574(emulator):
    with attach(emulator):
        draw_and_check(on_i2c("PCF8574", 0x27), emulator)


@pytest.mark.chardisplay(module="hd44780-20x4", bus="mcp23008")
def test_mcp23008(emulator):
    with attach(emulator):
        draw_and_check(on_i2c("MCP23008", 0x20), emulator)


@pytest.mark.chardisplay(module="NHD-0420DZW-AB5", expect_violations=True)
def test_a_typical_oled_keeps_up_with_it(emulator):
    with attach(emulator, gpio=wires(8)):
        on_gpio(8).write_string("Hello")
    assert emulator.screen == ["Hello"]


@pytest.mark.chardisplay(module="NHD-0420DZW-AB5", part="slowest", expect_violations=True)
def test_the_slowest_oled_does_not(emulator):
    """RPLCD waits 100 µs after a write, and the WS0010's sheet allows it 600."""
    with attach(emulator, gpio=wires(8)):
        on_gpio(8).write_string("Hello")
    assert 600_000 in [violation.limit_ns for violation in emulator.violations]
    assert emulator.screen != ["Hello"]
