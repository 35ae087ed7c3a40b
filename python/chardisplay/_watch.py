"""Pictures that follow a display, in a notebook or a terminal."""

import atexit
import itertools
import os
import threading
import time
import weakref
from typing import Any

from . import _notebook, _terminal
from ._core import Display, UnsupportedError

_lock = threading.RLock()
_watchers: "list[Watcher]" = []
_looks = itertools.count(1)


def _new_output() -> Any:
    shell, terminal = _notebook.shell(), _terminal.find()
    if shell and (hasattr(shell, "kernel") or not terminal):
        return _notebook.Output()
    if terminal:
        return _terminal.Output(terminal)
    raise UnsupportedError("watch() needs a notebook or a terminal; anywhere else, print the display")


class Watcher:
    """Keeps one picture up to date until `stop()`, the end of its `with` block, or the display's closing.

    A thread looks at the display now and then, so the loop that draws on it does not wait for pictures.
    """

    def __init__(self, display: Display, interval: float) -> None:
        if not 0.01 <= interval <= 3600:
            raise ValueError(f"an interval of {interval} s is impractical; give 0.01 to 3600")
        self._display = weakref.ref(display)
        self._output = _new_output()
        self._interval, self._due = interval, time.monotonic() + interval
        self._picture, self._latest_look = self._output.render(display), 0
        self._process, self._shell = os.getpid(), _notebook.shell()
        with _lock:
            others = [other for other in _watchers if other._display() is display]
            # A display has one thread, however many pictures follow it.
            self._woken: threading.Event = others[0]._woken if others else threading.Event()
            _watchers.append(self)
            for other in others:
                if self._output.erases(other._output):
                    other._end()
            self._output.update(self._picture)
        if self._shell:
            # The thread alone could leave the last change until after the cell has ended.
            self._shell.events.register("post_execute", self._refresh)
        if others:
            self._woken.set()
        else:
            threading.Thread(target=_follow, args=(self._woken,), name="chardisplay-watch", daemon=True).start()

    def _refresh(self) -> None:
        self._due = time.monotonic() + self._interval
        display = self._display()
        if display is None:
            return self._end()
        # Looking may wait for an open batch, so it cannot be done under the lock. Numbering the looks keeps an older
        # one from being published over a newer.
        look, is_last = next(_looks), display.closed
        picture = self._output.render(display)
        with _lock:
            if self in _watchers and look > self._latest_look:
                if picture != self._picture:
                    self._output.update(picture)
                self._picture, self._latest_look = picture, look
        return self._end() if is_last else None

    def _end(self) -> None:
        with _lock:
            if self not in _watchers:
                return
            _watchers.remove(self)
            self._output.close()
            if self._shell and self._refresh in self._shell.events.callbacks["post_execute"]:
                self._shell.events.unregister("post_execute", self._refresh)
        self._woken.set()

    def stop(self) -> None:
        """Bring the picture up to date once more, and leave it."""
        try:
            self._refresh()
        finally:
            self._end()

    def __enter__(self) -> "Watcher":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.stop()

    def __repr__(self) -> str:
        return f"<Watcher, {'running' if self in _watchers else 'stopped'}>"

    def _ipython_display_(self) -> None:
        """Show nothing as a cell's result: the picture is there already."""


def _follow(woken: threading.Event) -> None:
    """Refresh the watchers that share this event, until none is left."""
    while watchers := [watcher for watcher in _watchers.copy() if watcher._woken is woken]:
        first = min(watchers, key=lambda watcher: watcher._due)
        if woken.wait(first._due - time.monotonic()):
            woken.clear()
        else:
            first._refresh()


@atexit.register
def _give_the_terminal_back() -> None:
    for watcher in _watchers.copy():
        if isinstance(watcher._output, _terminal.Output) and watcher._process == os.getpid():
            watcher.stop()
