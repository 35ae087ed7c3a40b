"""A lab script: show a water bath's temperature and its history, and keep the display healthy.

python examples/bath_monitor.py                               # on the emulator
CHARDISPLAY_BACKEND=ftdi:// python examples/bath_monitor.py   # on the bench
"""

import math
import time
from collections import deque

from chardisplay import Display
from chardisplay.widgets import bar, sparkline

TARGET_CELSIUS = 37.0
READINGS = 40
SECONDS_BETWEEN_READINGS = 0.05


def read_thermometer(step: int) -> float:
    """Stands in for your instrument: a bath that warms up and overshoots a little."""
    return TARGET_CELSIUS - 15 * math.exp(-step / 9) * math.cos(step / 7)


def main() -> None:
    with Display("NHD-0420DZ-NSW-BBW") as lcd:
        history: deque[float] = deque(maxlen=lcd.columns)
        for step in range(1, READINGS + 1):
            history.append(read_thermometer(step))
            lcd.show(
                [
                    f"Bath   {history[-1]:5.1f} °C",
                    f"Error  {history[-1] - TARGET_CELSIUS:+5.1f} K",
                    sparkline(history, lcd.columns, levels=6),
                    bar(step / READINGS, lcd.columns),
                ]
            )
            # A heater's relay can upset a display, so read it back now and then.
            if step % 10 == 0 and lcd.verify():
                lcd.restore()
            time.sleep(SECONDS_BETWEEN_READINGS)
        print(lcd.screen)


if __name__ == "__main__":
    main()
