"""Part numbers and shop names open the right chip, in the right colours."""

import io

import pytest
from PIL import Image

from chardisplay import Display, Emulator, Module, describe_wiring, doctor, modules, replay
from support import SPLC780D, US2066, WS0010


@pytest.mark.parametrize(
    ("typed", "name", "controller", "size"),
    [
        ("nhd-0420cw-ab3", "NHD-0420CW-AB3", "US2066", (20, 4)),
        ("NHD‐0420DZW‐AY5", "NHD-0420DZW-AY5", "WS0010", (20, 4)),
        ("NHD-0216KZW-AB5", "NHD-0216KZW-AB5", "WS0010", (16, 2)),
        ("NHD-0420DZ-FL-YBW", "NHD-0420DZ-FL-YBW", "SPLC780D", (20, 4)),
        ("NHD-0420DZ-FL-YBW-33V3", "NHD-0420DZ-FL-YBW-33V3", "SPLC780D", (20, 4)),
        ("NHD-0420H1Z-FL-GBW", "NHD-0420H1Z-FL-GBW", "ST7066U", (20, 4)),
        ("NHD-0216CW", "NHD-0216CW", "US2066", (16, 2)),
        ("NHD-0216CW-AG3", "NHD-0216CW-AG3", "US2066", (16, 2)),
        ("NHD-0216AW-IB3", "NHD-0216AW-IB3", "US2066", (16, 2)),
        ("NHD-0216MW", "NHD-0216MW", "US2066", (16, 2)),
        ("1602", "hd44780-16x2", "HD44780", (16, 2)),
        ("LCD2004", "hd44780-20x4", "HD44780", (20, 4)),
        ("lcd 1602A", "hd44780-16x2", "HD44780", (16, 2)),
        ("0802", "hd44780-8x2", "HD44780", (8, 2)),
    ],
)
def test_a_name_gives_its_module(typed, name, controller, size):
    module = Module(typed)
    assert (module.name, module.controller, (module.columns, module.rows)) == (name, controller, size)
    lcd = Display(typed)
    lcd.show("Hello")
    assert (lcd.emulator.screen, lcd.emulator.violations) == (["Hello"], [])


def test_every_listed_name_opens_as_itself():
    assert [Module(module.name).name for module in modules()] == [module.name for module in modules()]


@pytest.mark.parametrize(
    "name", ["NHD-0440WH-ATFH-JT-33V3", "NHD-0216KZW-AB3", "NHD-0420DZ-FL-YBW-3V", "NHD-0420H1Z-FL-GBW-3V3"]
)
def test_a_3_v_part_of_a_5_v_series_is_not_offered_5_v(name):
    assert "- Supply: 3.3 V (nominal)." in describe_wiring(name)


def hue(colour):
    """Return the channels that are strong in a colour."""
    return "".join(name for name, level in zip("rgb", colour, strict=True) if level > max(0.7 * max(colour), 100))


@pytest.mark.parametrize(
    ("module", "glass", "dots"),
    [
        ("NHD-0420CW-AR3", "", "r"),
        ("NHD-0420CW-AB3", "", "gb"),
        ("NHD-0420CW-AW3", "", "rgb"),
        ("NHD-0420DZW-AY5", "", "rg"),
        ("NHD-0420DZW-AG5", "", "g"),
        ("NHD-0420DZ-NSW-BBW", "b", "rgb"),
        ("NHD-0420DZ-FL-YBW", "rg", ""),
        ("NHD-0420DZ-FSW-FBW", "rgb", ""),
        ("NHD-0420DZ-NSR-FBW", "", "r"),
    ],
)
def test_a_variant_has_its_own_colours(module, glass, dots):
    lcd = Display(module)
    lcd.show("B")
    picture = Image.open(io.BytesIO(lcd.screen._repr_png_())).convert("RGB")
    assert (hue(picture.getpixel((16, 16))), hue(picture.getpixel((25, 25)))) == (glass, dots)


@pytest.mark.parametrize(("module", "parameter"), [("NHD-0216CW", 0x10), ("NHD-0216AW", 0x00), ("NHD-0216MW", 0x00)])
def test_each_small_oled_gets_the_segment_order_of_its_glass(module, parameter):
    lcd, plain = Display(module), Display("us2066-16x2")
    assert lcd.emulator.registers["segments"] == parameter
    for display in (lcd, plain):
        display.show("Hello")
    assert lcd.emulator.screen.pixels == lcd.screen.pixels == plain.emulator.screen.pixels
    lcd.settings.segment_alternate = not parameter
    assert lcd.emulator.screen.pixels != plain.emulator.screen.pixels


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("NHD-0420CW-AX3", "nearest name is NHD-0420CW-AR3,"),
        ("NHD-0420DZ-FL-YBW-12V", "nearest name is NHD-0420DZ-NSW-BBW,"),
        ("NHD-0216K1Z-FL-YBW", "hd44780-16x2 for most LCDs"),
        ("NHD-0220DZW-AB5", "ws0010-20x2 or us2066-20x2 for an OLED"),
        ("12864", "unknown module"),
        ("NHD-0420DZ-é-ßßß", "unknown module"),
        ("1603", "cannot drive 16x3"),
    ],
)
def test_a_hint_never_guesses_the_chip(name, hint):
    with pytest.raises(ValueError, match=hint):
        Module(name)


@pytest.mark.parametrize(
    ("module", "choices"),
    [(SPLC780D, "a00, a02"), (US2066, "a, b, c"), (WS0010, "english-japanese, western-1, english-russian, western-2")],
)
def test_an_unknown_rom_lists_only_the_chips_own(module, choices):
    calls = [
        lambda: Display(module, rom="klingon"),
        lambda: Emulator(module, rom="klingon"),
        lambda: doctor(module, "emulator", rom="klingon"),
        lambda: replay("absent.vcd", module, rom="klingon"),
        lambda: setattr(Display(module), "rom", "klingon"),
    ]
    for call in calls:
        with pytest.raises(ValueError, match=f"choose from {choices}$"):
            call()
