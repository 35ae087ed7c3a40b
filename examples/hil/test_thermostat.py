"""One suite for the emulator and for a bench whose module can be read:

pytest examples/hil
pytest examples/hil --chardisplay-backend ftdi:// --chardisplay-module NHD-0420CW-AR3 --chardisplay-bus i2c
"""

import pytest
from thermostat import Panel


@pytest.fixture
def panel(display):
    return Panel(display, target=37.0)


@pytest.mark.parametrize(
    ("temperature", "lines"),
    [
        (21.5, ["Bath  21.5 °C", "Heating"]),
        (37.0, ["Bath  37.0 °C", "Ready"]),
        (42.1, ["Bath  42.1 °C", "TOO HOT"]),
    ],
)
def test_the_state_follows_the_temperature(panel, display, temperature, lines):
    panel.update(temperature)
    assert display.read_screen() == lines


def test_a_shorter_state_leaves_nothing_behind(panel, display):
    panel.update(100.0)
    panel.update(37.5)
    assert display.read_screen() == ["Bath  37.5 °C", "Ready"]


def test_a_sound_display_is_left_alone(panel):
    panel.update(37.0)
    assert not panel.heal()


def test_a_damaged_cell_is_healed(panel, emulator):
    """Only the emulator can be given a fault, so this test skips on a bench."""
    panel.update(37.0)
    emulator.faults.corrupt_cell(0, 6)
    assert panel.heal()
    assert emulator.screen == ["Bath  37.0 °C", "Ready"]
