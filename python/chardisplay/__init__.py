"""Drive character LCDs and OLEDs through an FT232H, or emulate them down to the pins.

>>> with Display("NHD-0420DZ-NSW-BBW", "emulator") as lcd:  # or "ftdi://"
...     lcd.show(["Bath  21.5 °C", "Flow  3.2 µL/s"])
...     lcd.read_screen() == ["Bath  21.5 °C", "Flow  3.2 µL/s"]
True
"""

from . import _attributes
from ._core import (
    Adapter,
    AdapterAccessError,
    AdapterNotFoundError,
    CaptureError,
    ChardisplayError,
    Check,
    ClipWarning,
    DisconnectedError,
    Display,
    Emulator,
    Faults,
    GlyphWarning,
    Listener,
    LogEntry,
    Module,
    NoResponseError,
    Region,
    Report,
    Screen,
    ScreenTimeoutError,
    Sender,
    Settings,
    UnsupportedError,
    Violation,
    Waits,
    adapters,
    describe_wiring,
    doctor,
    listen,
    modules,
    replay,
)
from ._core import __version__ as __version__

__all__ = [
    "Adapter",
    "AdapterAccessError",
    "AdapterNotFoundError",
    "CaptureError",
    "ChardisplayError",
    "Check",
    "ClipWarning",
    "DisconnectedError",
    "Display",
    "Emulator",
    "Faults",
    "GlyphWarning",
    "Listener",
    "LogEntry",
    "Module",
    "NoResponseError",
    "Region",
    "Report",
    "Screen",
    "ScreenTimeoutError",
    "Sender",
    "Settings",
    "UnsupportedError",
    "Violation",
    "Waits",
    "adapters",
    "describe_wiring",
    "doctor",
    "listen",
    "modules",
    "replay",
    "widgets",
]

_attributes.refuse_unknown_attributes()

# Importing `typing` would take longer than all of the above, so the modules that need it load on first use.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import boards as boards
    from . import widgets
else:

    def __getattr__(name: str) -> object:
        if name not in ("boards", "widgets"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib import import_module

        return import_module(f".{name}", __name__)


del TYPE_CHECKING
