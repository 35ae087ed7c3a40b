"""What `display_probe` is: the same members over an emulator, a bench, a live bus or a recording."""

import threading
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from .._core import (
    ChardisplayError,
    Display,
    Emulator,
    Listener,
    Screen,
    ScreenTimeoutError,
    UnsupportedError,
    Violation,
    _wait_for,
)

if TYPE_CHECKING:
    from ..boards import Board

# A failure is shown at the test's own line.
__tracebackhide__ = True

History = list[tuple[int, Screen]]

# As an emulator's history has them.
_LEAST_SHOWN_NS, _MOST_SCREENS = 20_000_000, 1000
_TICK_S = 0.005


class Probe:
    """Watches the display that the code under test drives."""

    def __init__(self, source: Any) -> None:
        self._source = source

    @property
    def screen(self) -> Screen:
        """What is showing."""
        return self._source.screen  # type: ignore[no-any-return]

    @property
    def history(self) -> History:
        """The time in ns and the screen, for each that stood for 20 ms or is showing."""
        return self._source.history  # type: ignore[no-any-return]

    @property
    def violations(self) -> list[Violation]:
        """The rules that were broken during this test. A bench cannot tell."""
        return self._source.violations  # type: ignore[no-any-return]

    @property
    def board(self) -> "Board":
        """The spare pins of the stand-ins."""
        raise UnsupportedError("this test has no stand-ins; mark it with `board=True`, and run it on the emulator")

    def wait_for(self, expected: Any, timeout_s: float = 2) -> Screen:
        """Wait for text or a pattern to be in the screen, a list to equal it or a function to accept it."""
        earlier = [screen for _, screen in self.history]
        try:
            return self._wait(expected, timeout_s)
        except ScreenTimeoutError as error:
            # A function may have effects, or fail on a screen that it was never meant to see.
            if not callable(expected) and earlier:
                with suppress(ScreenTimeoutError):
                    _wait_for(expected, 0, lambda: earlier)
                    error.args = (f"{error}\nIt came and went before this wait began; look for it in `history`.",)
            raise

    def _wait(self, expected: Any, timeout_s: float) -> Screen:
        return _wait_for(expected, timeout_s, self._follower())

    def _follower(self) -> Callable[[], list[Screen]]:
        """Return a function that gives the screens that came and went since its last call, and the present one."""
        seen_ns = max((time_ns for time_ns, _ in self.history), default=-1)

        def look() -> list[Screen]:
            nonlocal seen_ns
            passed = [entry for entry in self.history[:-1] if entry[0] > seen_ns]
            seen_ns = passed[-1][0] if passed else seen_ns
            return [*(screen for _, screen in passed), self.screen]

        return look

    def close(self) -> None:
        """Stop watching. The fixture does this after the test."""

    def __enter__(self) -> "Probe":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()


class _TickingProbe(Probe, ABC):
    def __init__(self, source: Any) -> None:
        super().__init__(source)
        self._closing = threading.Event()
        self._ticker = threading.Thread(target=self._keep_ticking, name="chardisplay probe", daemon=True)

    def _keep_ticking(self) -> None:
        last_s = time.monotonic()
        while not self._closing.wait(_TICK_S):
            before_s, last_s = last_s, time.monotonic()
            self._tick(last_s - before_s)

    @abstractmethod
    def _tick(self, elapsed_s: float) -> None:
        """Catch up with the real time that has passed."""

    def close(self) -> None:
        self._closing.set()


class EmulatorProbe(_TickingProbe):
    def follow(self, emulator: Emulator) -> None:
        """From here on, real time passes on the emulator too, so that the history is the one that a bench gives."""
        self._source = emulator
        if not self._ticker.is_alive() and not self._closing.is_set():
            self._ticker.start()

    def _tick(self, elapsed_s: float) -> None:
        self._source.advance(elapsed_s)


class BoardProbe(Probe):
    """Under the stand-ins, a wait is in the emulator's time, in which the program's threads and timers run."""

    def __init__(self, emulator: Emulator, board: "Board") -> None:
        super().__init__(emulator)
        self._board = board

    @property
    def board(self) -> "Board":
        return self._board

    def _wait(self, expected: Any, timeout_s: float) -> Screen:
        if not timeout_s >= 0:
            return super()._wait(expected, timeout_s)
        clock, look = self._board._computer.clock, self._follower()
        end_ns = clock.now_ns + timeout_s * 1e9
        while True:
            try:
                return _wait_for(expected, 0, look)
            except ScreenTimeoutError as error:
                if clock.now_ns >= end_ns:
                    raise ScreenTimeoutError(str(error).replace("0 s", f"{timeout_s:g} s", 1)) from None
            clock.sleep_patiently(int(min(end_ns - clock.now_ns + 1, _LEAST_SHOWN_NS)))


class BenchProbe(_TickingProbe):
    """The screen is read from the module where that can be done. The history is what the driver believed."""

    def __init__(self, display: Display, find_newest: Callable[[], Display | None]) -> None:
        super().__init__(display)
        self._find_newest = find_newest
        self.openings = self._followed = 0
        self._lock, self._start_ns = threading.Lock(), time.monotonic_ns()
        self._history = deque([(0, display.screen)], _MOST_SCREENS)
        self._left: Screen | None = None
        self._ticker.start()

    def follow(self, display: Display) -> None:
        self._source, self._left, self._followed = display, None, self.openings

    def _display(self) -> Display:
        if self._followed != self.openings and (newest := self._find_newest()) not in (None, self._source):
            self.follow(newest)
        return self._source  # type: ignore[no-any-return]

    def before_closing(self, display: Display) -> None:
        """The module keeps its text, but cannot be read once its display is closed."""
        if display is self._display() and not display.closed:
            with suppress(ChardisplayError):
                self._left = self.screen

    def _tick(self, elapsed_s: float) -> None:
        screen = self._display().screen
        with self._lock:
            now_ns = time.monotonic_ns() - self._start_ns
            if screen != self._history[-1][1]:
                if now_ns - self._history[-1][0] < _LEAST_SHOWN_NS:
                    self._history.pop()
                if not self._history or screen != self._history[-1][1]:
                    self._history.append((now_ns, screen))

    @property
    def screen(self) -> Screen:
        display = self._display()
        try:
            return display.read_screen()
        except ChardisplayError as error:
            if not isinstance(error, UnsupportedError) and not display.closed:
                raise
        return display.screen if self._left is None else self._left

    @property
    def history(self) -> History:
        self._tick(0)
        with self._lock:
            return list(self._history)

    @property
    def violations(self) -> list[Violation]:
        return []


class ListeningProbe(Probe):
    def wait_for(self, expected: Any, timeout_s: float = 2) -> Screen:
        return self._source.wait_for(expected, timeout_s)  # type: ignore[no-any-return]


class JoiningProbe(ListeningProbe):
    """For a listener that has served earlier tests, whose screens and violations are none of this one's."""

    def __init__(self, listener: Listener) -> None:
        super().__init__(listener)
        self._start_ns = max((time_ns for time_ns, _ in listener.history), default=0)
        self._earlier = {(each.rule, each.time_ns) for each in listener.violations}

    @property
    def history(self) -> History:
        return [entry for entry in super().history if entry[0] >= self._start_ns]

    @property
    def violations(self) -> list[Violation]:
        return [each for each in super().violations if (each.rule, each.time_ns) not in self._earlier]
