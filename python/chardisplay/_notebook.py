"""A notebook picture that follows a display."""

import itertools
import threading
import weakref

from ._core import Display, UnsupportedError

# One watcher for each display, so that running a cell again does not pile them up.
_watchers: "weakref.WeakKeyDictionary[Display, Watcher]" = weakref.WeakKeyDictionary()


class Watcher:
    """Keeps one notebook output up to date until `stop()`, the end of its `with` block, or the display's closing.

    A thread looks at the display now and then, so the loop that draws on it does not wait for pictures.
    """

    def __init__(self, display: Display, interval: float) -> None:
        if not 0.01 <= interval <= 3600:
            raise ValueError(f"an interval of {interval} s is impractical; give 0.01 to 3600")
        try:
            from IPython.core.getipython import get_ipython
            from IPython.display import DisplayHandle

            self._shell = get_ipython()  # type: ignore[no-untyped-call, unused-ignore]
        except ImportError:
            self._shell = None
        if self._shell is None:
            raise UnsupportedError("watch() needs a notebook; anywhere else, print the display's screen")
        if previous := _watchers.get(display):
            previous.stop()
        _watchers[display] = self
        self._display = weakref.ref(display)
        self._stopped = threading.Event()
        self._publishing = threading.Lock()
        self._looks, self._latest_look = itertools.count(1), 0
        self._output = DisplayHandle()  # type: ignore[no-untyped-call]
        self._picture = display.screen._repr_png_()
        self._output.display(display.screen)  # type: ignore[no-untyped-call]
        # The thread alone could leave the last change until after the cell has ended.
        self._shell.events.register("post_execute", self._refresh)
        threading.Thread(target=self._follow, args=(interval,), name="chardisplay-watch", daemon=True).start()

    def _follow(self, interval: float) -> None:
        while not self._stopped.wait(interval):
            self._refresh()

    def _refresh(self) -> None:
        display = self._display()
        if display is None or display.closed:
            self._end()
        if display is not None:
            self._publish(display)

    def _publish(self, display: Display) -> None:
        # Reading the screen waits for an open batch, so it cannot be done under the lock. Numbering the looks keeps
        # an older one from being published over a newer.
        look = next(self._looks)
        screen = display.screen
        picture = screen._repr_png_()
        with self._publishing:
            is_latest, self._latest_look = look > self._latest_look, max(look, self._latest_look)
            if is_latest and picture != self._picture:
                self._picture = picture
                self._output.update(screen)  # type: ignore[no-untyped-call]

    def _end(self) -> None:
        with self._publishing:
            if not self._stopped.is_set() and self._shell is not None:
                self._shell.events.unregister("post_execute", self._refresh)
            self._stopped.set()

    def stop(self) -> None:
        """Bring the picture up to date once more, and leave it."""
        if not self._stopped.is_set():
            self._end()
            self._refresh()

    def __enter__(self) -> "Watcher":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.stop()

    def _ipython_display_(self) -> None:
        """Show nothing as a cell's result: the picture is there already."""
