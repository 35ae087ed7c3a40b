"""Leads the code under test to the run's display, and gives a probe on it."""

import gc
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

import pytest

from .._core import Display, Emulator, Listener, _redirect_displays, listen
from .choice import FOR_EMULATOR, bus_of
from .probes import BenchProbe, BoardProbe, EmulatorProbe, JoiningProbe, ListeningProbe, Probe
from .settings import WIRING, only

Keywords = dict[str, Any]
# The module, the backend and the keywords with which a Display is to open.
Opening = tuple[str, str | Emulator, Keywords]


@contextmanager
def _redirected(choose: Callable[[str, Keywords], Opening]) -> Iterator[None]:
    def redirection(module: str, asked: Keywords) -> Opening:
        return choose(module, {name: value for name, value in asked.items() if value not in (None, {})})

    _redirect_displays(redirection)
    try:
        yield
    finally:
        _redirect_displays(None)


def _with_own_rom(asked_module: str, asked: Keywords, module: str, keywords: Keywords) -> Keywords:
    return (only(asked, {"rom"}) if asked_module == module else {}) | keywords


@contextmanager
def on_emulator(
    emulator: Emulator, keywords: Keywords, *, is_open: bool, names_module: bool, replaced: Callable[[Emulator], None]
) -> Iterator[Probe]:
    """While the choice `is_open`, what the test and the options leave unsaid is as the first Display asks for it."""
    lock = threading.Lock()

    def choose(asked_module: str, asked: Keywords) -> Opening:
        nonlocal emulator, keywords, is_open
        with lock:
            if is_open:
                module, is_open = emulator.module if names_module else asked_module, False
                bus = bus_of(module, asked | keywords)
                if module == asked_module:
                    keywords = (asked if bus == bus_of(module, asked) else only(asked, {"rom"})) | keywords
                emulator = Emulator(module, **only(keywords, FOR_EMULATOR))
                replaced(emulator)
            probe.follow(emulator)
        return emulator.module, emulator, _with_own_rom(asked_module, asked, emulator.module, keywords)

    probe = EmulatorProbe(emulator)
    with probe, _redirected(choose):
        yield probe


@contextmanager
def on_board(emulator: Emulator, keywords: Keywords) -> Iterator[Probe]:
    from ..boards import attach

    def choose(asked_module: str, asked: Keywords) -> Opening:
        return emulator.module, emulator, _with_own_rom(asked_module, asked, emulator.module, keywords)

    with attach(emulator, keywords.get("gpio")) as board, _redirected(choose):
        yield BoardProbe(emulator, board)


def _skip_at_a_stand_in(patch: pytest.MonkeyPatch) -> None:
    """The test may yet use a Display, which a bench can serve."""
    from ..boards._installation import STAND_INS

    def skip(name: str) -> None:
        if name.startswith("__"):
            raise AttributeError(name)
        pytest.skip("the stand-ins need the emulator, and this run is on the bench")

    for name in STAND_INS:
        module = ModuleType(name)
        vars(module)["__getattr__"] = skip
        patch.setitem(sys.modules, name, module)


@contextmanager
def on_bench(blank: Display, backend: str, keywords: Keywords, *, has_board: bool) -> Iterator[Probe]:
    """`blank` is the fixture's display, from which the application's own takes over."""

    def choose(asked_module: str, asked: Keywords) -> Opening:
        probe.openings += 1
        return blank.module, backend, _with_own_rom(asked_module, asked, blank.module, keywords) | {"powered": True}

    def reading_first(close: Callable[..., None]) -> Callable[..., None]:
        def read_and_close(display: Display, *arguments: object) -> None:
            probe.before_closing(display)
            close(display, *arguments)

        return read_and_close

    def find_newest() -> Display | None:
        # A subclass need not call the `__init__` that announces a new display.
        kinds = tuple(Display.__subclasses__())
        found = (each for each in (gc.get_objects() if kinds else ()) if issubclass(type(each), kinds))
        return next(filter(_is_on_bench, found), None)

    probe = BenchProbe(blank, find_newest)
    with probe, pytest.MonkeyPatch.context() as patch, _redirected(choose):
        patch.setattr(Display, "__init__", lambda display, *_, **__: probe.follow(display))
        for name in ("close", "__exit__"):
            patch.setattr(Display, name, reading_first(getattr(Display, name)))
        if has_board:
            _skip_at_a_stand_in(patch)
        yield probe


def _is_on_bench(display: Display) -> bool:
    return display.emulator is None and not display.closed


class Analyser:
    """What --chardisplay-listen names.

    A listener knows only the cells that it has seen written, so a live one is kept from test to test.
    """

    def __init__(self, source: str, channels: Keywords) -> None:
        self._source, self._channels = source, channels
        self._choice: object = None
        self._listener: Listener | None = None

    def probe(self, module: str, keywords: Keywords) -> Probe:
        options: Keywords = only(keywords, WIRING | {"rom", "slowness"}) | {"channels": self._channels}
        is_recording = os.path.isfile(self._source)
        # A pipe cannot be opened a second time, but an analyser that has failed may start again.
        starts_again = is_recording or ("://" in self._source and self._listener and self._listener.ended)
        if self._listener and self._choice == (module, options) and not starts_again:
            return JoiningProbe(self._listener)
        self.close()
        listener = self._listener = listen(self._source, module, **options)
        self._choice = module, options
        while is_recording and not listener.ended:
            time.sleep(0.005)
        if listener.error:
            raise listener.error
        return ListeningProbe(listener)

    def close(self) -> None:
        if self._listener:
            self._listener.close()
        self._listener = None
