"""Types and documentation of the Rust core."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from os import PathLike
from re import Pattern
from types import EllipsisType
from typing import Any, Literal, Protocol, TypeAlias, final, overload, type_check_only

from typing_extensions import Self, disjoint_base

from ._watch import Watcher

__all__ = [
    "Adapter",
    "AdapterAccessError",
    "AdapterHold",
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
    "Host",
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
    "__version__",
    "_redirect_displays",
    "_wait_for",
    "adapters",
    "describe_wiring",
    "doctor",
    "listen",
    "modules",
    "replay",
]

__version__: str

_Path: TypeAlias = str | PathLike[str]
_Pins: TypeAlias = Mapping[str, str | None]
_Bytes: TypeAlias = bytes | bytearray | Sequence[int]
_CursorStyle: TypeAlias = Literal["none", "underline", "blink", "both"]
_Align: TypeAlias = Literal["left", "center", "right"]
_Overflow: TypeAlias = Literal["clip", "mark", "wrap", "scroll", "error"]
_Row: TypeAlias = str | Pattern[str] | EllipsisType
_Expected: TypeAlias = str | Pattern[str] | Sequence[_Row] | Screen | Callable[[Screen], object]
_Bundle: TypeAlias = tuple[dict[str, Any], dict[str, Any]]
_Verdict: TypeAlias = Literal["passed", "unchecked", "failed"]

class _Image(Protocol):
    """A Pillow image."""

    def getpixel(self, xy: tuple[int, int], /) -> Any: ...

class _Readings(Protocol):
    def items(self) -> Iterable[tuple[object, object]]: ...

class ChardisplayError(Exception):
    """The base of every error but a bad argument, which is a ValueError or a TypeError."""

class AdapterNotFoundError(ChardisplayError):
    """No adapter, or no single one, matches the backend."""

class AdapterAccessError(ChardisplayError):
    """The adapter is there, but forbidden or in use."""

class DisconnectedError(ChardisplayError):
    """The adapter went away. Once it is back, `Display.restore()` carries on."""

class NoResponseError(ChardisplayError):
    """The adapter or the module does not answer."""

class UnsupportedError(ChardisplayError):
    """The controller or the wiring lacks the feature."""

class CaptureError(ChardisplayError):
    """A recording cannot be read."""

class ScreenTimeoutError(ChardisplayError, AssertionError):
    """The screen that `wait_for` waited for did not come. The message shows the last one."""

class GlyphWarning(UserWarning):
    """Some characters show as a plainer form, or as `?`."""

class ClipWarning(UserWarning):
    """`overflow="clip"` cut through a number, which reads as another."""

@disjoint_base
class Display:
    """A character display, on an FT232H or on the emulator. Rows and columns count from 0, row first.

    Opening brings the module from any state to a blank screen, switched on.

    Args:
        module: A part number, or a generic name such as "hd44780-16x2".
        backend: "emulator", an Emulator, or an "ftdi://" URL. None means $CHARDISPLAY_BACKEND, else the emulator.
        bus: "6800-8bit" (the default), "6800-4bit", "8080-8bit", "8080-4bit", "spi", "i2c", or a backpack:
            "pcf8574", "mcp23008", "mcp23017" or "74hc595".
        pins: Signals to move, as in {"e": "D7", "rw": None}. None means not wired.
        address: The 7-bit I²C address.
        rom: The ROM that an LCD has, or that an OLED is to use.
        backpack: A backpack's pin map: "common", "lcm1602", "mjkdz", "lcdxio" or "adafruit".
        backlight_active_low: Whether a low level lights the backlight.
        supply: "3.3v" or "5v". The driver sends the same at either.
        waits: Other waits than the controller's defaults, such as `calibrate()` returns. "calibrate" measures them.
        strict: Raise ValueError for a character that cannot be shown as it is, instead of warning.
        powered: The module has had power for a while, so skip the power-on wait.
        clock_hz: An upper limit for the I²C or SPI clock, for long wires or weak pull-ups. At least 10,000.
        clear: With False, keep what is showing. Cells that are never written stay as they are.
        backlight: Whether the backlight is on, from the adapter's first command.
        outputs: Levels for spare pins, as in {"C0": False}, which hold from the adapter's first command.
    """

    def __new__(
        cls,
        module: str,
        backend: str | Emulator | None = None,
        *,
        bus: str | None = None,
        pins: _Pins | None = None,
        address: int | None = None,
        rom: str | None = None,
        backpack: str | None = None,
        backlight_active_low: bool | None = None,
        supply: str = "3.3v",
        waits: Waits | Literal["calibrate"] | None = None,
        strict: bool = False,
        powered: bool = False,
        clock_hz: float | None = None,
        clear: bool = True,
        backlight: bool = True,
        outputs: Mapping[str, bool | int] | None = None,
    ) -> Self: ...
    def close(self) -> None:
        """Let go of the adapter. The text stays showing."""

    def __enter__(self) -> Self: ...
    def __exit__(self, *_exception: object) -> None: ...
    @property
    def closed(self) -> bool:
        """Whether it was closed, or a newer Display took over its adapter."""

    @property
    def module(self) -> str: ...
    @property
    def bus(self) -> str: ...
    @property
    def rows(self) -> int:
        """The rows that text can go to. Double height and one-line mode leave fewer than the module has."""

    @property
    def columns(self) -> int: ...
    @property
    def emulator(self) -> Emulator | None:
        """The emulator behind it, or None on a bench."""

    def show(
        self,
        text_or_lines: str | Iterable[str] | _Readings,
        *,
        align: _Align | Iterable[_Align] = "left",
        overflow: _Overflow = "clip",
    ) -> None:
        """Make the whole screen this text, these lines, or a row for each item of a mapping. The cursor stays.

        Args:
            text_or_lines: A mapping's values are text, numbers, `(number, unit)` or pint quantities. Its numbers are
                rounded to fit, and never cut. None, NaN and `pd.NA` show as `---`.
            align: For all rows, or a list with one for each of the first rows.
            overflow: "mark" shows a cut number as `#`s, and ends other cut text in `→`. "scroll" needs `background()`.
        """

    def __getitem__(self, row: int, /) -> str: ...
    def __setitem__(self, row: int, line: str, /) -> None: ...
    def write_at(self, row: int, column: int, text: str, *, overflow: _Overflow = "clip") -> None:
        """Change some cells of a row, up to its end. The cursor stays."""

    def region(self, row: int, rows: int = 1, *, column: int = 0, columns: int | None = None) -> Region:
        """Return the rectangle of `rows` by `columns` from a cell on. By default it reaches the right edge."""

    def write(self, text: str) -> int:
        """Write at the cursor as a terminal does, and return the length of the text."""

    def flush(self) -> None:
        """Do nothing. Files have this method, but only a batch holds anything back."""

    @property
    def encoding(self) -> str:
        """Always "utf-8", which tells writers such as tqdm that any character will do."""

    def clear(self) -> None:
        """Blank the screen, undo any shift and put the cursor at the top left."""

    def home(self) -> None:
        """Undo any shift and put the cursor at the top left."""

    def shift(self, cells: int) -> None:
        """Shift the text and the cursor. Positive is to the right."""

    def move_cursor(self, cells: int) -> None:
        """Move the cursor through the controller's memory. Positive is to the right."""

    cursor: tuple[int, int]
    """Row and column; the nearest cell's while a shift hides the cursor."""
    cursor_style: _CursorStyle
    on: bool
    backlight: bool
    """Setting it needs a backpack, or a "backlight" pin."""
    @property
    def color(self) -> tuple[int, int, int]:
        """An RGB backlight's (red, green, blue), each from 0 to 255. It shows while `backlight` is True."""

    @color.setter
    def color(self, color: Iterable[int]) -> None: ...
    @property
    def buttons(self) -> set[str]:
        """The buttons of Adafruit's RGB plate that are held: "select", "right", "down", "up" and "left"."""

    rom: str
    """Setting it switches an OLED's ROM, and encodes what is showing again."""
    contrast: int
    """A US2066's brightness, 0 to 255."""

    @property
    def settings(self) -> Settings:
        """The controller's rarer features."""

    def draw(self, pixels: Iterable[Iterable[float]] | Iterable[str] | _Image) -> None:
        """Show rows of dots, a 2-D array or a 1-bit Pillow image, on a WS0010 with two rows.

        Only changed columns are sent. The next text call returns to text.
        """

    def define_glyph(
        self,
        character: str,
        pattern: str | Iterable[int] | Iterable[str] | Iterable[Iterable[float]],
        *,
        blink: bool = False,
    ) -> None:
        """Give a character these dots, also where it is showing already: 8 integers, or rows of `#` and `.`.

        A 2-D array of 0 and 1 serves too. With `blink`, it blinks on a US2066 while `settings.glyph_blink` is on.
        """

    def background(self, *, check_every_s: float | None = None, sleep_after_s: float | None = None) -> Sender:
        """Start a thread that sends the latest state, so that drawing calls return at once and outlive an unplug.

        Args:
            check_every_s: Verify and repair this often. On a write-only bus, rewrite everything without a flicker.
            sleep_after_s: Switch the display off after this long with no change, and on again with the next.
        """

    def batch(self) -> AbstractContextManager[Display, None]:
        """Return a context manager inside which all changes go out together. Other threads wait for its end."""

    @property
    def screen(self) -> Screen:
        """What the driver believes is showing."""

    def wait_for(self, expected: _Expected, timeout_s: float = 2.0) -> Screen:
        """Wait for text or a pattern to be in the screen, a list to equal it, or a function to accept it.

        Returns that screen, or raises ScreenTimeoutError. It looks at an emulator's glass, and on a bench at `screen`.
        """

    def read_screen(self) -> Screen:
        """Read what the module's own memory holds."""

    def verify(self) -> list[tuple[int, int]]:
        """Return the row and column of each cell whose code or glyph is not in the module as it was sent."""

    def restore(self) -> None:
        """Initialise the module again and put everything back, reopening the adapter if need be."""

    def calibrate(self) -> Waits:
        """Measure the module, shorten the waits to fit it, and return them. The screen blinks once."""

    @property
    def waits(self) -> Waits:
        """The waits in use."""

    def command(self, byte: int) -> None:
        """Send an instruction as it is. Later high-level calls are still right."""

    def data(self, bytes: _Bytes) -> None:
        """Write bytes to RAM at the address counter, as they are."""

    def read_status(self) -> int:
        """Read the busy flag (bit 7) and the address counter."""

    def read_data(self, count: int) -> bytes:
        """Read RAM from the address counter on. The US2066's dummy byte is left out."""

    def read_part_id(self) -> int:
        """Read a US2066's part ID, which is 0x21."""

    def write_pin(self, pin: str, level: bool | int | None) -> None:
        """Drive a spare pin of the adapter, such as "D1", or for None make it an input again."""

    def read_pin(self, pin: str) -> bool:
        """Read a spare pin of the adapter. An input has a weak pull-up, except C7."""

    def watch(self, *, interval: float = 0.1) -> Watcher:
        """Show the display in the notebook or the terminal, and bring it up to date every `interval` seconds."""

    def _repr_png_(self) -> bytes: ...
    def _repr_mimebundle_(self, **_filters: object) -> _Bundle: ...

@final
class Region:
    """A rectangle of a display with its own cursor. It is a text stream, for logging, print and tqdm."""

    @property
    def rows(self) -> int: ...
    @property
    def columns(self) -> int: ...
    def show(
        self,
        text_or_lines: str | Iterable[str] | _Readings,
        *,
        align: _Align | Iterable[_Align] = "left",
        overflow: _Overflow = "clip",
    ) -> None:
        """As `Display.show`, within the region. What is written next goes below it."""

    def write(self, text: str) -> int:
        """Write at the region's cursor, and return the length of the text. A last newline waits for the next text.

        A region of one row does not wrap. It shows the start of its latest line, as `overflow="mark"` does.
        """

    def writelines(self, lines: Iterable[str]) -> None: ...
    def clear(self) -> None:
        """Blank the region, and put its cursor at its top left."""

    def flush(self) -> None:
        """Do nothing, as a region holds nothing back."""

    def isatty(self) -> bool: ...
    def writable(self) -> bool: ...
    @property
    def closed(self) -> bool: ...
    @property
    def encoding(self) -> str: ...

@final
class Sender:
    """What `Display.background()` returns. Leaving its `with` block stops it."""

    def flush(self, timeout_s: float | None = None) -> None:
        """Wait until the glass is current, or raise the reason why it is not.

        During an outage it waits up to `timeout_s` for the module to come back. With None it raises after one attempt.
        """

    def stop(self) -> None:
        """Send the last frame if that is possible, and end the thread. Drawing calls then block again."""

    @property
    def connected(self) -> bool:
        """Whether the last attempt to reach the module succeeded."""

    @property
    def error(self) -> ChardisplayError | None:
        """Why the module cannot be reached, until it can again."""

    @property
    def repairs(self) -> int:
        """How many checks have found the screen wrong and repaired it."""

    def __enter__(self) -> Self: ...
    def __exit__(self, *_exception: object) -> None: ...

@final
class Settings:
    """The rarer features of a display's controller. Setting one sends it at once.

    One that the controller lacks raises UnsupportedError.
    """

    direction: Literal["right", "left"]
    """Entry mode: which way `write` and `data` move the cursor."""
    auto_shift: bool
    """Entry mode: whether they shift the display, so that the cursor seems to stand still."""
    one_line: bool
    """LCD: drive only the first line of the glass."""
    tall_font: bool
    """LCD: the 5x10 font, which implies one line and leaves four glyph slots."""
    internal_power: bool
    """WS0010: the converter that lights the panel."""
    contrast: int
    """US2066, like all that follow: the brightness, 0 to 255."""
    fade: Literal["off", "out", "blink"]
    fade_frames: int
    """Frames in each step of a fade: 8, 16 and so on to 128."""
    double_height: Literal["off", "top", "middle", "bottom", "both"]
    font_width: Literal[5, 6]
    invert_cursor: bool
    reverse: bool
    orientation: Literal["normal", "mirrored", "flipped", "rotated"]
    shift_rows: Sequence[int]
    """The rows that `shift` moves, while `scroll_dots` is 0."""
    scroll_rows: Sequence[int]
    """The rows that `scroll_dots` moves."""
    scroll_dots: int
    """Move the picture left by 0 to 48 dots."""
    glyph_blink: bool
    glyph_slots: Literal[0, 6, 8]
    """CGRAM slots. The codes given up show the ROM."""
    clock_divider: int
    """1 to 16."""
    oscillator: int
    """0 to 15. Higher is faster."""
    phase1: int
    """0 to 15."""
    phase2: int
    """1 to 15."""
    vcomh: int
    """0 to 4, for 0.65, 0.71, 0.77, 0.83 or 1 times VCC."""
    segment_alternate: bool
    segment_remap: bool
    external_vsl: bool
    gpio: Literal["off", "input", "low", "high"]

@final
class Screen:
    """What a module shows at one moment. Immutable.

    It equals a list of rows, or the lines of a string, when its text looks as they would, trailing blanks and blank
    rows aside. A row may be a compiled pattern, which must match all of it, or `...` for any one row. It equals
    another Screen when the two look the same.
    """

    @property
    def lines(self) -> list[str]:
        """The text of each row at full width, even while the display is off. An unknown shape is U+FFFD."""

    @property
    def text(self) -> str:
        """All rows with newlines between them, each without its trailing blanks."""

    @property
    def color(self) -> tuple[int, int, int] | None:
        """The (red, green, blue) that the backlight gives, or None where it has no colours."""

    @property
    def backlight(self) -> bool | None:
        """Whether the backlight is on, or None where nothing switches it."""

    def __contains__(self, wanted: str | Pattern[str], /) -> bool:
        """Whether some row holds the text or the pattern."""

    def __len__(self) -> int: ...
    @overload
    def __getitem__(self, row: int, /) -> str:
        """A row without its trailing blanks."""

    @overload
    def __getitem__(self, row: slice, /) -> list[str]: ...
    @property
    def codes(self) -> list[bytes]:
        """The character codes of each row."""

    @property
    def pixels(self) -> tuple[tuple[int, ...], ...]:
        """The dot matrix as rows of 0 and 1, without gaps: 8 rows of 5 for each cell."""

    @property
    def on(self) -> bool: ...
    @property
    def cursor(self) -> tuple[int, int] | None:
        """Row and column, or None while the cursor is off the glass."""

    @property
    def cursor_style(self) -> _CursorStyle: ...
    def mismatches(self, lines: str | Pattern[str] | Iterable[_Row]) -> list[tuple[int, int]]:
        """Return the row and column of each cell that does not look as these lines would."""

    def save(self, path: _Path) -> None:
        """Write a picture to a .png or .svg file."""

    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
    def __copy__(self) -> Self: ...
    def __deepcopy__(self, _memo: object) -> Self: ...
    def _repr_png_(self) -> bytes: ...
    def _repr_mimebundle_(self, **_filters: object) -> _Bundle: ...

@final
class Waits:
    """How long the module is left alone after each kind of instruction, from 1 µs to 1 s.

    With `check_busy`, a parallel bus that can be read samples the busy flag before each write.
    """

    def __new__(cls, instruction_us: float, clear_us: float, home_us: float, check_busy: bool = False) -> Self: ...
    @property
    def instruction_us(self) -> float: ...
    @property
    def clear_us(self) -> float: ...
    @property
    def home_us(self) -> float: ...
    @property
    def check_busy(self) -> bool: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
    def __getnewargs__(self) -> tuple[float, float, float, bool]: ...

@final
class Emulator:
    """A module on a simulated FT232H, powered on at time 0 of a virtual clock.

    The wiring arguments are those of Display.

    Args:
        slowness: What the typical execution times are multiplied by.
        adapter: "ft232h", or "ft2232h" for one channel of that chip, which has no open-drain outputs.
        command_ns: How long the adapter takes over each MPSSE command; 150 by default.
        log_limit: How many of the latest log entries are kept; 4,096 by default.
        trace_limit: How many of the latest pin changes are kept for `save_vcd`; 90,000 by default.
        beside: Another emulator, whose adapter, clock and I²C bus this one shares.
        part: "slowest" loses every write that comes while it is busy. With "typical", an OLED reports such a write
            and takes it. By default the slowest, and under the stand-ins of `chardisplay.boards` a typical one.
        powered: The module has had power for a while, so no power-on wait is left.
        clock_hz: The clock of `i2c_write`, `i2c_read` and `spi_transfer`, legal or not; by default the fastest legal.
    """

    def __new__(
        cls,
        module: str,
        *,
        bus: str | None = None,
        pins: _Pins | None = None,
        address: int | None = None,
        slowness: float = 1.0,
        rom: str | None = None,
        backpack: str | None = None,
        backlight_active_low: bool | None = None,
        command_ns: int | None = None,
        log_limit: int | None = None,
        trace_limit: int | None = None,
        beside: Emulator | None = None,
        part: Literal["slowest", "typical"] | None = None,
        powered: bool = False,
        clock_hz: float | None = None,
        adapter: str = "ft232h",
    ) -> Self: ...
    @property
    def module(self) -> str: ...
    @property
    def bus(self) -> str: ...
    @property
    def screen(self) -> Screen:
        """What the glass shows now."""

    def wait_for(self, expected: _Expected, timeout_s: float = 2.0) -> Screen:
        """As `Display.wait_for`. The timeout is in real time, and screens that join `history` meanwhile count too."""

    @property
    def history(self) -> list[tuple[int, Screen]]:
        """Each screen that stood for 20 ms or is showing now, after the `time_ns` when it appeared. The last 1,000."""

    @property
    def violations(self) -> list[Violation]:
        """The first 1,000 broken rules, and beyond those the first ten of every rule."""

    @property
    def violation_counts(self) -> dict[str, int]:
        """How often each rule has been broken, in the order in which they first were."""

    def describe_violations(self) -> str:
        """Return each rule that was broken, with its count and its first few violations. Empty if there are none."""

    @property
    def violation_count(self) -> int:
        """How many there have been, kept or not."""

    @property
    def log(self) -> list[LogEntry]:
        """The latest transfers, decoded."""

    def clear_history(self) -> None:
        """Forget the log, the violations and the screens so far."""

    @property
    def registers(self) -> dict[str, int]:
        """The controller's registers by their datasheet names, those that no picture shows included."""

    @property
    def now_ns(self) -> int: ...
    def advance(self, seconds: float) -> None:
        """Let time pass, and fix the moment of the next call that sets or reads pins or sends an instruction."""

    slowness: float
    part: Literal["slowest", "typical"]
    clock_hz: float | None
    @property
    def usb_transfers(self) -> int: ...
    @property
    def faults(self) -> Faults: ...
    def save_vcd(self, path: _Path) -> None:
        """Write the latest changes on the wires to a VCD file."""

    def set_pins(self, **levels: bool | int | None) -> None:
        """Change the module's input lines, all at one instant, as in `rs=1, db4=0`. None lets a line float."""

    def get_pins(self) -> dict[str, int]:
        """Return the level of each line, with the module's replies."""

    def i2c_write(self, address: int, data: _Bytes, *, stop: bool = True) -> None:
        """Make one I²C write, to this emulator or one beside it. A missing acknowledge raises NoResponseError.

        Without `stop`, the next transfer begins with a repeated START.
        """

    def i2c_read(self, address: int, count: int, *, stop: bool = True) -> bytes:
        """Make one I²C read, in the same way."""

    def spi_transfer(self, data: _Bytes, bits: int | None = None, *, mode: int = 3, select: bool = True) -> bytes:
        """Send one SPI frame of the first `bits` bits of `data`, top bit first, and return the module's bits.

        Without `select`, /CS stays as it is.
        """

    def mpsse_transfer(self, commands: _Bytes) -> bytes:
        """Run MPSSE commands on the simulated adapter, and return their replies."""

    def chip(self, index: int) -> Emulator:
        """Return this emulator with whole instructions, registers, slowness and faults going to one chip of a 40x4."""

    def command(self, byte: int) -> None:
        """Hand the controller an instruction, past the bus, as soon as it is ready."""

    def data(self, bytes: _Bytes) -> None:
        """Hand the controller data, past the bus, as fast as it takes them."""

    def read_status(self) -> int:
        """Read the busy flag (bit 7) and the address counter, past the bus."""

    def read_data(self, count: int) -> bytes:
        """Read RAM past the bus. The US2066's dummy byte is included."""

    def adapter_pin(self, pin: str) -> bool:
        """Return the level on a pin of the simulated adapter."""

    @property
    def buttons(self) -> set[str]:
        """The buttons of the RGB plate that are held. Set it to hold others."""

    @buttons.setter
    def buttons(self, names: Iterable[str]) -> None: ...
    def ground_adapter_pin(self, pin: str, grounded: bool = True) -> None:
        """Pull an input of the simulated adapter to ground, as a button would, or let it go."""

    def _repr_png_(self) -> bytes: ...
    def _repr_mimebundle_(self, **_filters: object) -> _Bundle: ...

@final
class Host:
    """The pins and the clock behind `chardisplay.boards`. Not public.

    Once there is one, the modules have had power for a while. Until it is closed, an unchosen part is typical.
    """

    def __new__(cls, emulator: Emulator) -> Self: ...
    def close(self) -> None: ...
    @property
    def lines(self) -> dict[str, int]:
        """The number of each signal at the connector."""

    def line(self, name: str, /) -> int:
        """Return the number of a signal, by any of its names."""

    def drive(self, line: int, level: object, cost_ns: int, /) -> None:
        """After `cost_ns`, make a pin an output, which it stays during reads, or for None an input."""

    def sense(self, line: int, cost_ns: int, /) -> bool: ...
    def wait(self, duration_ns: int, /) -> None: ...
    @property
    def now_ns(self) -> int: ...

@final
class Faults:
    """The faults that an emulator can be given. Those that last do so until `repair()`."""

    def stray_strobe(self) -> None:
        """Let a glitch write whatever is on the lines. On a 4-bit bus, that puts the halves out of step."""

    def corrupt_cell(self, row: int, column: int, code: int | None = None) -> None:
        """Change the code in a cell, by default to any other."""

    def power_cycle(self) -> None:
        """Cut the power of the module, and of its backpack, for a moment."""

    def stuck_busy_flag(self, level: bool | int) -> None:
        """Make the busy flag always read as this level."""

    def stuck_line(self, signal: str, level: bool | int) -> None:
        """Short a line to the supply (1) or to ground (0)."""

    def open_line(self, signal: str) -> None:
        """Take a wire away."""

    def swapped_lines(self, first: str, second: str) -> None:
        """Cross two wires."""

    def no_acknowledge(self) -> None:
        """Make the I²C device ignore its address."""

    def slow_rise(self, seconds: float) -> None:
        """Make SCL take this long to rise, as long wires do. A byte whose clock is quicker is not acknowledged."""

    def no_module(self) -> None:
        """Take the module away. A backpack stays."""

    def unplug(self, after_transfers: int | None = None) -> None:
        """Unplug the adapter, now or after some more USB transfers."""

    def repair(self) -> None:
        """Mend the wires, free the busy flag and plug the adapter back in. What a fault did to the module stays."""

@final
class Violation:
    """A broken rule. Its `str()` is its message."""

    @property
    def rule(self) -> str: ...
    @property
    def time_ns(self) -> int: ...
    @property
    def seen_ns(self) -> int | None:
        """The time seen, for a rule about time."""

    @property
    def limit_ns(self) -> int | None:
        """The least time allowed, for a rule about time."""

    @property
    def instruction(self) -> str | None:
        """The instruction that was on the bus, as the log words it."""

    @property
    def message(self) -> str:
        """What happened, when, by how much, and what to do."""

    def __eq__(self, other: object, /) -> bool: ...

@final
class LogEntry:
    """One transfer between the host and the controller."""

    @property
    def time_ns(self) -> int: ...
    @property
    def text(self) -> str:
        """What it did, as in "Set DDRAM address 0x40"."""

@final
class Check:
    """One step of the doctor's report."""

    @property
    def name(self) -> str: ...
    @property
    def verdict(self) -> _Verdict: ...
    @property
    def detail(self) -> str: ...

@final
class Report:
    """What the doctor found. Its `str()` is what the command prints."""

    @property
    def verdict(self) -> _Verdict:
        """The worst of the checks' verdicts."""

    @property
    def checks(self) -> list[Check]: ...
    @property
    def test_card(self) -> Screen | None: ...
    @property
    def survey(self) -> str | None:
        """The survey's table, if one was asked for and the bench allowed it."""

@final
class Adapter:
    """An FTDI chip on the USB."""

    @property
    def url(self) -> str:
        """A backend that selects this adapter and no other."""

    @property
    def chip(self) -> str: ...
    @property
    def serial(self) -> str | None: ...
    @property
    def location(self) -> str:
        """The socket that it is plugged into, as bus and hub ports."""

    @property
    def accessible(self) -> bool: ...

@final
class Module:
    """The facts of a module, by part number or generic name. The default bus and ROM come first."""

    def __new__(cls, name: str) -> Self: ...
    @property
    def name(self) -> str: ...
    @property
    def controller(self) -> str: ...
    @property
    def columns(self) -> int: ...
    @property
    def rows(self) -> int: ...
    @property
    def buses(self) -> list[str]: ...
    @property
    def roms(self) -> list[str]: ...

@final
class AdapterHold:
    """Keeps an adapter open while displays come and go on it. For the pytest plugin."""

    def __new__(cls, url: str) -> Self: ...
    def close(self) -> None: ...

def modules() -> list[Module]:
    """Return the modules that are known by part number."""

def adapters() -> list[Adapter]:
    """Return the FTDI adapters that are plugged in. Raise AdapterAccessError if USB access cannot start."""

def describe_wiring(
    module: str,
    *,
    bus: str | None = None,
    pins: _Pins | None = None,
    address: int | None = None,
    backpack: str | None = None,
    backlight_active_low: bool | None = None,
) -> str:
    """Return a table from adapter pin to module pin, with notes on supply, straps and levels."""

def doctor(
    module: str,
    backend: str | Emulator | None = None,
    *,
    bus: str | None = None,
    pins: _Pins | None = None,
    address: int | None = None,
    rom: str | None = None,
    backpack: str | None = None,
    backlight_active_low: bool | None = None,
    supply: str = "3.3v",
    waits: Waits | None = None,
    clock_hz: float | None = None,
    survey: bool = False,
) -> Report:
    """Check a bench step by step, and leave a test card showing. A fault is in the report, not raised.

    With `survey`, also ask the module and the emulator what the datasheets leave open.
    """

def replay(
    path: _Path | _BinaryStream,
    module: str | None = None,
    *,
    bus: str | None = None,
    channels: Mapping[str, str | int | None] | None = None,
    pins: _Pins | None = None,
    address: int | None = None,
    rom: str | None = None,
    backpack: str | None = None,
    backlight_active_low: bool | None = None,
    slowness: float = 1.0,
    sample_rate: float | str | None = None,
    timing: bool = True,
    _report: Callable[[list[LogEntry], list[tuple[int, Screen]]], object] | None = None,
) -> Emulator:
    """Decode a sigrok .sr, VCD or CSV recording into an Emulator, which has the screen, the log and the violations.

    Args:
        path: A file, or a binary stream of VCD or CSV.
        module: May be left out for a VCD that chardisplay saved.
        channels: From signal to channel name or number, where the names are unusual. `db` takes a vector's name.
        pins: A backpack's pin map, where `backpack` has no name for it.
        sample_rate: In hertz or as in "24MHz", for a recording that states none.
        timing: False judges no times, as a simulation with shortened delays needs.
    """

def listen(
    source: _Path | _BinaryStream,
    module: str,
    *,
    bus: str | None = None,
    channels: Mapping[str, str | int | None] | None = None,
    pins: _Pins | None = None,
    address: int | None = None,
    rom: str | None = None,
    backpack: str | None = None,
    backlight_active_low: bool | None = None,
    slowness: float = 1.0,
    sample_rate: float | str | None = None,
    timing: bool = True,
) -> Listener:
    """Follow a live bus from a thread. The options are those of `replay`.

    Args:
        source: `"sigrok://DRIVER?samplerate=24M"`, which runs sigrok-cli, a binary stream of VCD or CSV, or a path.
    """

@type_check_only
class _BinaryStream(Protocol):
    def read(self, size: int, /) -> bytes | None: ...

@final
class Listener:
    """Follows a live bus until it is closed. `listen` makes one."""

    @property
    def screen(self) -> Screen:
        """What the display shows now. Raises `error` once the source has failed."""
    @property
    def history(self) -> list[tuple[int, Screen]]:
        """The time in nanoseconds of each screen that stood for 20 ms or is showing now; the last 1,000."""
    @property
    def violations(self) -> list[Violation]: ...
    @property
    def ended(self) -> bool:
        """Whether nothing more will come: the source has ended or failed, or the listener is closed."""
    @property
    def error(self) -> Exception | None:
        """Why the source failed, if it has."""
    def wait_for(self, expected: _Expected, timeout_s: float = 2.0) -> Screen:
        """Wait for a screen, as `Display.wait_for` does. Raises CaptureError at once if the source ends first.

        In a file or a seekable stream, each wait goes on from the screen that the last one returned.
        """
    def close(self) -> None:
        """Stop following, and end sigrok-cli. A stream is left open, and what was seen stays."""
    def __enter__(self) -> Listener: ...
    def __exit__(self, *_details: object) -> None: ...
    @property
    def _emulator(self) -> Emulator: ...
    @property
    def _doubt(self) -> str | None: ...
    def _history_since(self, time_ns: int) -> list[tuple[int, Screen]]: ...

def _redirect_displays(
    redirection: Callable[[str, dict[str, Any]], tuple[str, str | Emulator, dict[str, Any]]] | None,
) -> None:
    """Let a function choose the module, backend and keywords of each new Display. For the pytest plugin."""

def _wait_for(expected: _Expected, timeout_s: float, look: Callable[[], Iterable[Screen]]) -> Screen:
    """Wait as `Display.wait_for` does, judging the screens that each call of `look` returns."""
