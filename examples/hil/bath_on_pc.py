"""The application as a lab PC runs it. It opens its own display."""

import time

from thermostat import Panel

from chardisplay import Display


def main() -> None:
    with Display("hd44780-16x2", "ftdi://") as display:
        panel = Panel(display, target=37.0)
        for temperature in (35.0, 36.0, 37.0):
            panel.update(temperature)
            time.sleep(0.3)
