"""A lab script: a water bath's readings, history and log, on a display that never holds it up.

python examples/bath_monitor.py                               # on the emulator
CHARDISPLAY_BACKEND=ftdi:// python examples/bath_monitor.py   # on the bench
"""

import logging
import math
import time

from chardisplay import Display
from chardisplay.widgets import sparkline

TARGET_CELSIUS = 37.0


def read_thermometer(step: int) -> float:
    """Stands in for your instrument: a bath that warms up and overshoots a little."""
    return round(TARGET_CELSIUS - 15 * math.exp(-step / 9) * math.cos(step / 7), 1)


# A heater's relay can upset a display, so the sender checks it now and then, and repairs it.
with Display("NHD-0420DZ-NSW-BBW") as lcd, lcd.background(check_every_s=1) as sender:
    readings, chart, messages = lcd.region(0, 2), lcd.region(2), lcd.region(3)
    logging.basicConfig(stream=messages, format="%(message)s", level=logging.INFO)
    history: list[float] = []
    for step in range(1, 41):
        history.append(celsius := read_thermometer(step))
        readings.show({"Bath": (celsius, "°C"), "Error": (celsius - TARGET_CELSIUS, "K")})
        chart.show(sparkline(history, chart.columns))
        logging.info("Stable" if abs(celsius - TARGET_CELSIUS) < 0.5 else "Settling")
        time.sleep(0.05)
    sender.flush()
    print(lcd)
