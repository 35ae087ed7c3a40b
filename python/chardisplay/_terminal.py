"""Screens pinned to the foot of a terminal, while whatever the program prints scrolls above them."""

import os
import sys
import threading
from contextlib import suppress
from typing import TextIO

_SAVE_CURSOR, _RESTORE_CURSOR, _DOWN_OR_SCROLL = "\x1b7", "\x1b8", "\x1bD"
_ERASE_LINE, _ERASE_BELOW = "\x1b[2K", "\x1b[J"
# A terminal can scroll no fewer rows than this.
_LEAST_FREE_ROWS = 2


def find() -> TextIO | None:
    """Return standard output or standard error, if it is a terminal that can move its cursor."""
    if os.environ.get("TERM") == "dumb":
        return None
    terminal = next((stream for stream in (sys.stdout, sys.stderr) if stream and stream.isatty()), None)
    if terminal and sys.platform == "win32":
        os.system("")  # Leaves the console obeying escape sequences.
    return terminal


def _scroll_only(rows: int | None) -> str:
    # Choosing the rows also sends the cursor home.
    return f"{_SAVE_CURSOR}\x1b[{f'1;{rows}' if rows else ''}r{_RESTORE_CURSOR}"


class _Footer:
    """The last rows of the terminal, which all outputs share."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.screens: dict[Output, str] = {}
        self._reserved: tuple[int, int] | None = None

    def draw(self, stream: TextIO, leaving: str = "") -> None:
        """Bring the rows up to date, after printing `leaving` as ordinary text."""
        try:
            columns, rows = os.get_terminal_size(stream.fileno())
        except (OSError, ValueError):
            columns = rows = 0
        columns, rows = columns or 80, rows or 24
        lines = [line for screen in self.screens.values() for line in screen.split("\n")]
        lines = lines[: max(rows - _LEAST_FREE_ROWS, 0)]
        needed, text = (len(lines), rows) if lines else None, ""
        if leaving or needed != self._reserved:
            text = (_scroll_only(None) + _ERASE_BELOW if self._reserved else "") + leaving
            if lines:
                text += f"{_DOWN_OR_SCROLL * len(lines)}\x1b[{len(lines)}A{_scroll_only(rows - len(lines))}"
            self._reserved = needed
        for row, line in enumerate(lines, start=rows - len(lines) + 1):
            text += f"{_SAVE_CURSOR}\x1b[{row};1H{_ERASE_LINE}{line[:columns]}{_RESTORE_CURSOR}"
        encoding = stream.encoding or "utf-8"
        # A terminal that has gone away is no reason to stop the experiment.
        with suppress(OSError, ValueError):
            stream.write(text.encode(encoding, "replace").decode(encoding))
            stream.flush()


_footer = _Footer()


class Output:
    """One boxed screen in the footer."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def erases(self, other: object) -> bool:
        """Whether this takes the place of `other`: one terminal needs one picture of a display."""
        return isinstance(other, Output)

    @staticmethod
    def render(display: object) -> str:
        return str(display)

    def update(self, screen: str) -> None:
        with _footer.lock:
            _footer.screens[self] = screen
            _footer.draw(self._stream)

    def close(self) -> None:
        """Give the rows back, and leave the last screen among the printed text."""
        with _footer.lock:
            if screen := _footer.screens.pop(self, None):
                _footer.draw(self._stream, leaving=f"{screen}\n")
