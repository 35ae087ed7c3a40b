"""What Python users take for granted: patching methods, and arrays as arguments."""

import gc
import weakref
from unittest import mock

import numpy as np
import pytest

from chardisplay import Display
from support import SPLC780D, cell_dots

ARROW = [0b00100, 0b01110, 0b10101, 0b00100, 0b00100, 0b00100, 0b00110, 0b00000]
ARROW_DOTS = [[int(dot) for dot in f"{row:05b}"] for row in ARROW]


@pytest.mark.parametrize("options", [{}, {"autospec": True}])
def test_a_method_can_be_patched_on_one_display(options):
    lcd, other = Display(SPLC780D), Display(SPLC780D)
    with mock.patch.object(lcd, "show", **options) as show:
        lcd.show("patched")
        other.show("real")
    show.assert_called_once_with("patched")
    assert (lcd.screen, other.screen) == ([], ["real"])
    lcd.show("real again")
    assert lcd.screen == ["real again"]


def test_an_emulator_can_be_patched():
    lcd = Display(SPLC780D)
    with mock.patch.object(lcd.emulator, "read_status", return_value=0x55):
        assert lcd.emulator.read_status() == 0x55
    assert lcd.emulator.read_status() == 0


def test_a_display_that_monkeypatch_has_restored_is_still_collected():
    lcd = Display(SPLC780D)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lcd, "show", print)
    reference = weakref.ref(lcd)
    del lcd
    gc.collect()
    assert reference() is None


def test_a_mistyped_attribute_raises():
    lcd = Display(SPLC780D, bus="pcf8574")
    with pytest.raises(AttributeError, match="did you mean 'backlight'"):
        lcd.backlite = False
    with pytest.raises(AttributeError, match="did you mean 'slowness'"):
        lcd.emulator.slownes = 2
    with pytest.raises(AttributeError):
        lcd.rows = 3


def test_a_subclass_keeps_its_own_attributes():
    class Panel(Display):
        pass

    panel = Panel(SPLC780D)
    panel.title, panel.on = "Bath", False
    assert (panel.title, panel.emulator.screen.on) == ("Bath", False)


@pytest.mark.parametrize(
    "dots",
    [
        ARROW_DOTS,
        *(np.array(ARROW_DOTS, dtype=kind) for kind in (bool, np.uint8, int, float)),
        np.array(ARROW_DOTS) * 255,
        np.array(ARROW),
    ],
)
def test_a_glyph_from_an_array(dots):
    lcd = Display(SPLC780D)
    lcd.define_glyph("^", dots)
    lcd.show("^")
    assert cell_dots(lcd.emulator.screen, 0, 0) == ARROW


@pytest.mark.parametrize(
    ("dots", "error", "message"),
    [
        (np.array(ARROW_DOTS).T, ValueError, "has 8 dots; give 8 rows of 5"),
        (ARROW_DOTS[:7], ValueError, "has 7 rows"),
        (np.full((8, 5), 0.5), ValueError, "a dot cannot be 0.5"),
        (np.ones((8, 6)), ValueError, "wider than 5"),
        (np.ones((8, 5, 3)), TypeError, "a dot must be 0 or 1"),
    ],
)
def test_a_wrong_array_is_refused(dots, error, message):
    with pytest.raises(error, match=message):
        Display(SPLC780D).define_glyph("^", dots)
