"""The advice for every module and bus, held against the ratings in the modules' datasheets."""

import re

import pytest

from chardisplay import Module, describe_wiring, modules
from support import CIZ, SPLC780D, ST7066U, US2066, WS0010, WS0010_16X2

# Supply ranges in volts, the least high level at 5 V, and the typical and greatest current in mA.
RATINGS = {
    SPLC780D: ([(4.5, 5.5)], 2.5, (3.5, 5)),
    ST7066U: ([(3.0, 3.6)], None, (1.5, 2.5)),
    WS0010: ([(3.0, 5.3)], 4.0, (62, 72)),
    WS0010_16X2: ([(4.8, 5.3)], 4.0, (31, 46.5)),
    US2066: ([(2.4, 3.6), (4.4, 5.5)], 4.0, (70, 135)),
}
GENERIC = ["hd44780-16x2", "st7066u-20x4", "splc780d-16x1", "ws0010-16x2", "us2066-20x4", "1602"]
LOW_VOLTAGE = [ST7066U, "NHD-0420DZ-FL-YBW-33V3", "NHD-0216CW-AB3", "NHD-0216AW", CIZ, "NHD-C0220BiZ"]
BACKPACKS = ("pcf8574", "mcp23008", "mcp23017", "74hc595")


def pairs(names):
    return [(name, bus) for name in names for bus in Module(name).buses]


def advice(module, bus=None, **options):
    return " ".join(describe_wiring(module, bus=bus, **options).split())


def note(module, bus, topic, **options):
    [line] = [
        line for line in describe_wiring(module, bus=bus, **options).splitlines() if line.startswith(f"- {topic}")
    ]
    return line


def before_the_table(module, bus):
    return advice(module, bus).split("From Signal To")[0]


@pytest.mark.parametrize(("module", "bus"), pairs(RATINGS))
def test_the_supply_is_within_the_ratings(module, bus):
    ranges, _, (typical_ma, most_ma) = RATINGS[module]
    supply = note(module, bus, "Supply")
    offered = [float(volts) for volts in re.findall(r"([\d.]+) V", supply.split("(")[0])]
    assert offered == [volts for volts in (3.3, 5) if any(least <= volts <= most for least, most in ranges)]
    assert re.findall(r"([\d.]+) to ([\d.]+) V", supply) == [(str(least), str(most)) for least, most in ranges]
    assert f"{typical_ma} mA, and {most_ma} mA at most" in supply


@pytest.mark.parametrize(("module", "bus"), [pair for pair in pairs(RATINGS) if pair[1] not in BACKPACKS])
def test_a_shifter_is_advised_where_3_3_v_is_too_low(module, bus):
    ranges, high, _ = RATINGS[module]
    levels = note(module, bus, "Levels")
    assert ("shifter" in levels) == (high is not None and high > 3.3)
    assert high is None or f"needs {high} V" in levels
    assert ("Run it from 3.3 V" in levels) == (high == 4.0 and ranges[0][0] <= 3.3)


@pytest.mark.parametrize(("module", "bus"), pairs(LOW_VOLTAGE))
def test_5_v_is_only_ever_a_danger_to_a_3_3_v_module(module, bus):
    warnings, rest = advice(module, bus).split("From Signal To")
    assert not re.search(r"(?<![\d.])5(\.0)? V|shifter", rest)
    if bus not in ("pcf8574", "i2c", "spi") and not bus.startswith(("6800", "8080")):
        assert re.search(r"Warning: never fit this module to .* 5 V, and this module takes 3\.[36] V at most", warnings)


@pytest.mark.parametrize("module", [SPLC780D, WS0010_16X2])
def test_a_5_v_module_may_have_the_boosting_backpack(module):
    assert "never" not in advice(module, "mcp23008").lower()
    assert "feed that one 3.3 V" in advice(module, "mcp23008")
    assert "I²C level shifter" in note(module, "pcf8574", "Levels")


@pytest.mark.parametrize("bus", Module(ST7066U).buses)
def test_a_bare_backlight_gets_a_resistor(bus):
    assert "3.0 V and 15 mA at most, with no resistor" in note(ST7066U, bus, "Backlight")
    [ohms] = re.findall(r"(\d+) Ω", advice(ST7066U, bus))
    # The sheet's lowest forward voltage is 2.7 V.
    assert 5 <= (3.3 - 2.7) / int(ohms) * 1000 <= 15
    assert ("Ω" in before_the_table(ST7066U, bus)) == (bus in BACKPACKS)


def test_a_backlight_with_its_own_resistor():
    backlight = note(SPLC780D, "6800-8bit", "Backlight")
    assert "20 mA, and 30 mA at most. Take pin 15 (LED+) to 5 V, and pin 16 (LED-) to GND" in backlight


@pytest.mark.parametrize("miso", ["D2", None])
def test_no_output_of_a_us2066_is_grounded(miso):
    pins = {"miso": miso}
    assert note(US2066, "spi", "To GND", pins=pins) == "- To GND: pins 1, 4, 5, 6, 10, 11, 12, 13, 14, 20."
    assert ("Leave SDO (pin 9) open" in advice(US2066, "spi", pins=pins)) == (miso is None)
    assert ("Leave SDO open" in advice("us2066-16x2", "spi", pins=pins)) == (miso is None)


@pytest.mark.parametrize(
    ("bus", "grounded"),
    [("i2c", [1, 5, 6, *range(10, 16), 20]), ("6800-4bit", [1, 7, 8, 9, 10, 20]), ("8080-8bit", [1, 20])],
)
def test_the_us2066_pins_that_the_sheet_ties_low(bus, grounded):
    assert [int(pin) for pin in re.findall(r"\d+", note(US2066, bus, "To GND"))] == grounded


@pytest.mark.parametrize(("module", "bus"), pairs([WS0010, WS0010_16X2, "ws0010-16x2"]))
def test_a_ws0010_keeps_three_pins_off_a_backpack(module, bus):
    assert ("pins 3, 15 and 16 off the backpack" in before_the_table(module, bus)) == (bus in BACKPACKS)
    assert "transistor" not in advice(module, bus)


@pytest.mark.parametrize(("module", "last"), [(WS0010, 16), (WS0010_16X2, 15)])
def test_the_ws0010_pins_that_stay_open(module, last):
    assert f"pins 3, 4, 5, 6, 7, 8, 9, 10, 11, {last}." in note(module, "spi", "Leave open")


@pytest.mark.parametrize("module", [WS0010, WS0010_16X2])
@pytest.mark.parametrize("bus", BACKPACKS)
def test_the_ws0010_pins_that_stay_open_on_a_backpack(module, bus):
    assert "pins 3, 7, 8, 9, 10, 15, 16." in note(module, bus, "Leave open")


@pytest.mark.parametrize(("module", "bus"), pairs([*GENERIC, "NHD-0216CW", "NHD-0216MW-SB3"]))
def test_without_a_sheet_there_are_no_pin_numbers(module, bus):
    assert not re.search(r"pins? \d", advice(module, bus).split("From Signal To")[1])
    assert "swap pins 1 and 2" in before_the_table(module, bus)


@pytest.mark.parametrize("module", ["hd44780-16x2", "NHD-0420DZ-FL-YBW"])
def test_an_unknown_clone_may_need_3_5_v(module):
    assert "some clones need 3.5 V" in advice(module)
    assert "drives it" not in advice(module)
    assert "Some have no resistor" in advice(module)


def test_a_generic_lcd_may_be_a_3_3_v_one():
    assert "Never fit a 3.3 V module to it" in before_the_table("hd44780-16x2", "mcp23008")


def test_a_colour_variant_says_whose_sheet_it_follows():
    assert "D6 E module pin 6" in advice("NHD-0420CW-AB3")
    assert f"datasheet of {US2066}" in advice("NHD-0420CW-AB3")
    assert "Source" not in advice(US2066)


@pytest.mark.parametrize("module", [*RATINGS, *GENERIC])
def test_no_pull_down_is_advised_behind_a_shifter(module):
    text = advice(module, "6800-4bit")
    assert ("4.7 kΩ from E to GND" in text) == (module != WS0010_16X2)
    assert ("defeats a FET level shifter" in text) == ("shifter" in note(module, "6800-4bit", "Levels"))


@pytest.mark.parametrize(
    ("bus", "pins", "expected"),
    [
        ("6800-8bit", {}, 'for DB7 to read low. If reads fail, move it, and give `pins={"db7": "D7"}`'),
        ("6800-4bit", {}, '`pins={"db7": "C0"}`'),
        ("6800-4bit", {"rw": None}, None),
        ("6800-4bit", {"db7": "C0"}, None),
        ("6800-4bit", {"db7": "C0", "e": "C7", "rw": None}, "E is high until the adapter is opened"),
        ("spi", {}, None),
        ("spi", {"miso": "C7"}, "for SDO to read low"),
    ],
)
def test_c7_is_mentioned_where_it_matters(bus, pins, expected):
    text = advice(US2066, bus, pins={"res": None} | pins)
    assert "C7 idles high" in text and expected in text if expected else "idles high" not in text


def test_newhavens_glass_module():
    text = advice(CIZ)
    facts = ["D7 /RES module pin 1", "SCL module pin 2", "SDA module pin 3", "VSS module pin 4", "VDD module pin 5"]
    facts += ["(2.7 to 3.3 V)", "1 µF from pin 6 (VOUT) to pin 5 (VDD)", "about 10 kΩ", "3.0 V and 20 mA at most"]
    assert [fact for fact in facts if fact not in text] == []
    assert ("4.7 kΩ" in text, (3.3 - 2.7) / int(re.search(r"(\d+) Ω", text)[1]) <= 0.02) == (False, True)


@pytest.mark.parametrize(("module", "shifter"), [("st7032-16x2", False), ("st7036-20x2", True)])
def test_a_sitronix_lcd_at_5_v_must_have_its_booster_off(module, shifter):
    assert 'give `supply="5v"`' in before_the_table(module, "i2c")
    assert ("level shifter" in advice(module)) == shifter


def test_only_the_newer_grove_is_offered_3_3_v():
    assert note("grove-rgb", "i2c", "Supply") == "- Supply: 5 V (nominal)."
    assert note("grove-rgb-v5", "i2c", "Supply") == "- Supply: 3.3 V or 5 V (nominal)."


def test_every_listed_module_has_advice_on_each_of_its_buses():
    for module, bus in pairs(module.name for module in modules()):
        assert note(module, bus, "Supply")
        assert note(module, bus, "Levels")
