"""One test of what the application shows, in four ways.

With chardisplay on the emulator, and with RPLCD through the stand-ins:
    pytest examples/hil
With chardisplay on a bench:
    pytest examples/hil --chardisplay-backend ftdi:// --chardisplay-module NHD-0420CW-AR3 --chardisplay-bus i2c
As firmware. This is a recording; for a real board, give a logic analyser such as sigrok://fx2lafw?samplerate=24M.
    pytest examples/hil --chardisplay-module hd44780-16x2 --chardisplay-listen examples/hil/bath_on_pico.vcd
"""

import importlib
import re
import threading

import pytest

ON_A_PI = pytest.mark.chardisplay("hd44780-16x2", bus="pcf8574", board=True)


@pytest.fixture(params=["bath_on_pc", pytest.param("bath_on_pi", marks=ON_A_PI)])
def bath(request, display_probe):
    """Start the application, once the probe is in place. Firmware runs by itself."""
    if request.config.getoption("chardisplay_listen"):
        if request.param != "bath_on_pc":
            pytest.skip("there is one device to listen to")
        yield
        return
    application = threading.Thread(target=importlib.import_module(request.param).main)
    application.start()
    yield
    application.join()


def test_the_bath_heats_until_it_is_ready(bath, display_probe):
    display_probe.wait_for(["Bath  37.0 °C", "Ready"], timeout_s=10)
    screens = [screen for _, screen in display_probe.history]
    assert [re.compile(r"Bath  3[56]\.0 °C"), "Heating"] in screens
    assert not any("TOO HOT" in screen for screen in screens)
