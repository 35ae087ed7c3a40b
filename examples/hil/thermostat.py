"""The application under test: a water bath's front panel."""

from chardisplay import Display

ALARM_MARGIN = 5.0


class Panel:
    def __init__(self, display: Display, target: float) -> None:
        self.display, self.target = display, target

    def update(self, temperature: float) -> None:
        if temperature > self.target + ALARM_MARGIN:
            state = "TOO HOT"
        else:
            state = "Heating" if temperature < self.target else "Ready"
        self.display.show([f"Bath {temperature:5.1f} °C", state])

    def heal(self) -> bool:
        """Redraw if the module no longer holds what it was sent, and say whether that was needed."""
        damaged = bool(self.display.verify())
        if damaged:
            self.display.restore()
        return damaged
