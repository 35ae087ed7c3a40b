"""Published drivers for the rarer hardware, unchanged under `chardisplay run`, as a second opinion on the emulator."""

import pytest
from PIL import Image

from board_scripts import GPIO, ON_GPIO, run_script
from chardisplay import Emulator
from chardisplay.boards import attach
from support import WS0010_16X2, package

ADAFRUIT = "import board, digitalio\nfrom adafruit_character_lcd import character_lcd_rgb_i2c, character_lcd_spi\n"
MESSAGE = "\nlcd.message = 'Gone'; lcd.clear(); lcd.message = 'Bath 21.5 C\\nPump on'"


@pytest.mark.parametrize(
    ("options", "opening"),
    [
        ("--bus mcp23017", "character_lcd_rgb_i2c.Character_LCD_RGB_I2C(board.I2C(), 16, 2); lcd.color = [100, 0, 0]"),
        *(
            (
                f"--bus 74hc595 {latch}",
                "character_lcd_spi.Character_LCD_SPI(board.SPI(), digitalio.DigitalInOut(board.D5), 16, 2)",
            )
            for latch in ("--gpio cs=5", "")
        ),
    ],
    ids=["RGB plate", "SPI backpack", "SPI backpack with no map"],
)
def test_adafruit(tmp_path, options, opening):
    package("adafruit-circuitpython-charlcd")
    outcome = run_script(tmp_path, f"{ADAFRUIT}lcd = {opening}{MESSAGE}", options)
    assert (outcome.rows, outcome.errors) == (["Bath 21.5 C", "Pump on"], ""), outcome


def test_rplcd_on_both_chips_of_a_40x4(tmp_path):
    # RPLCD 1.4.0 takes `pin_e2` but never strobes it, so each chip gets a display of its own.
    source = """
        import pigpio
        from RPLCD.pigpio import CharLCD
        pi, shared = pigpio.pi(), dict(pin_rs=22, pins_data=[25, 24, 23, 18], cols=40, rows=2)
        upper, lower = CharLCD(pi, pin_e=17, pin_e2=27, **shared), CharLCD(pi, pin_e=27, pin_e2=17, **shared)
        upper.write_string("1" * 40 + "two")
        lower.write_string("three\\r\\n" + "4" * 40)
        """
    outcome = run_script(tmp_path, source, f"-m hd44780-40x4 {ON_GPIO},e2=27")
    assert (outcome.rows, outcome.errors) == (["1" * 40, "two", "three", "4" * 40], ""), outcome


LUMA = """
from luma.core.interface.parallel import bitbang_6800
from luma.oled.device import winstar_weh, ws0010
from PIL import Image, ImageDraw
interface = bitbang_6800(PINS={pins})
{drawing}
"""
TEXT = """
device = winstar_weh(interface, 16, 2)
device.text = "Bath 21.5 C\\nPump on"
"""
SHAPES = """
device = ws0010(interface, 80, 16)
picture = Image.new("1", (80, 16))
ImageDraw.Draw(picture).ellipse((2, 1, 30, 14), outline=1)
device.display(picture)
ImageDraw.Draw(picture).line((40, 15, 79, 0), fill=1)
device.display(picture)
"""
EIGHT_LINES = GPIO | {"db0": 5, "db1": 6, "db2": 12, "db3": 13}


def luma_source(drawing, wires):
    return LUMA.format(pins=[wires[name] for name in sorted(wires) if name.startswith("db")], drawing=drawing)


def dots_of(picture):
    return tuple(tuple(int(bool(picture.getpixel((x, y)))) for x in range(80)) for y in range(16))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("drawing", [TEXT, SHAPES], ids=["winstar_weh", "ws0010"])
@pytest.mark.parametrize(("bus", "wires"), [("6800-4bit", GPIO), ("6800-8bit", EIGHT_LINES)], ids=["4", "8"])
def test_luma_oled_lights_the_dots_that_it_drew(tmp_path, drawing, bus, wires):
    package("luma.oled")
    source, emulator = luma_source(drawing, wires), Emulator(WS0010_16X2, bus=bus)
    with attach(emulator, wires):
        exec(source, names := {})
    drawn = dots_of(names["device"].framebuffer.prev_image)
    assert (emulator.screen.pixels, sum(map(sum, drawn)) > 80) == (drawn, True)

    gpio = ",".join(f"{signal}={pin}" for signal, pin in wires.items())
    run_script(tmp_path, source, f"-m {WS0010_16X2} --bus {bus} --gpio {gpio} --picture run.png")
    emulator.screen.save(tmp_path / "attached.png")
    assert Image.open(tmp_path / "run.png").tobytes() == Image.open(tmp_path / "attached.png").tobytes()
