"""The fixtures."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from typing import Any

import pytest

from .. import _options
from .._core import ChardisplayError, Display, Emulator, __version__
from . import watching
from .bench import HeldBench
from .choice import FOR_DISPLAY, FOR_EMULATOR, NEEDS_EMULATOR, bus_of, choice_for, why_not_listening, why_not_on_bench
from .probes import Probe
from .settings import BENCH, advice, only, setting

DISPLAY = pytest.StashKey[Display]()
EMULATOR = pytest.StashKey[Emulator]()
PROBE = pytest.StashKey[Probe]()


@contextmanager
def _blamed_on(what: str) -> Iterator[None]:
    try:
        yield
    except (ChardisplayError, ValueError, OSError) as error:
        message = f"chardisplay cannot {what}: {type(error).__name__}: {advice(error)}"
        raise pytest.fail.Exception(message, pytrace=False) from None


@contextmanager
def _stashed(item: pytest.Item, key: pytest.StashKey[Any], value: object) -> Iterator[None]:
    """Keep it where the hooks that judge and report the test find it."""
    item.stash[key] = value
    yield
    del item.stash[key]


@pytest.fixture(scope="session")
def _chardisplay_details(pytestconfig: pytest.Config, record_testsuite_property: Callable[[str, object], None]) -> None:
    """Put what the tests ran on into the JUnit report."""
    bench = pytestconfig.stash[BENCH]
    details = {"version": __version__, "backend": bench.backend or "emulator", "listen": bench.listen}
    details |= {"module": bench.module, **bench.keywords, "bus": bus_of(bench.module, bench.keywords)}
    for name, value in details.items():
        if value is not None:
            record_testsuite_property(f"chardisplay_{name}", f"{value:#04x}" if name == "address" else value)


@pytest.fixture(scope="session")
def _chardisplay_adapter(
    pytestconfig: pytest.Config, record_testsuite_property: Callable[[str, object], None], _chardisplay_details: None
) -> Iterator[HeldBench]:
    backend = str(pytestconfig.stash[BENCH].backend)
    with _blamed_on(f"open the bench at {backend}"):
        bench = HeldBench(backend)
    with closing(bench):
        for name, value in bench.adapter_details().items():
            record_testsuite_property(f"chardisplay_adapter_{name}", value)
        yield bench


@pytest.fixture(scope="session")
def _chardisplay_analyser(pytestconfig: pytest.Config, _chardisplay_details: None) -> Iterator[watching.Analyser]:
    bench = pytestconfig.stash[BENCH]
    with _blamed_on(f"listen to {bench.listen}"):
        analyser = watching.Analyser(str(bench.listen), _options.assignments(setting(pytestconfig, "channels")))
    with closing(analyser):
        yield analyser


@pytest.fixture
def _chardisplay_emulator(request: pytest.FixtureRequest, _chardisplay_details: None) -> Iterator[Emulator]:
    module, keywords = choice_for(request.node)
    made = Emulator(module, **only(keywords, FOR_EMULATOR))
    with _stashed(request.node, EMULATOR, made):
        yield made


@pytest.fixture
def emulator(request: pytest.FixtureRequest) -> Emulator:
    """A freshly powered chardisplay.Emulator: the one behind `display`, if the test has both. It skips on a bench."""
    if request.config.stash[BENCH].backend:
        pytest.skip(NEEDS_EMULATOR)
    made: Emulator = request.getfixturevalue("_chardisplay_emulator")
    return made


@pytest.fixture
def _chardisplay_display(request: pytest.FixtureRequest) -> Iterator[Display]:
    module, keywords = choice_for(request.node)
    if backend := request.config.stash[BENCH].backend:
        bench = request.getfixturevalue("_chardisplay_adapter")
        if reason := NEEDS_EMULATOR if "emulator" in request.fixturenames else why_not_on_bench(request.node):
            pytest.skip(reason)
        with _blamed_on(f"open the display at {backend}"):
            opened = bench.open(module, only(keywords, FOR_DISPLAY))
    else:
        opened = Display(module, request.getfixturevalue("_chardisplay_emulator"), **only(keywords, FOR_DISPLAY))
    with opened, _stashed(request.node, DISPLAY, opened):
        yield opened


@pytest.fixture
def display(_chardisplay_display: Display) -> Display:
    """A blank chardisplay.Display, on the emulator or on the bench that --chardisplay-backend names."""
    return _chardisplay_display


def _watch(request: pytest.FixtureRequest) -> AbstractContextManager[Probe]:
    item, bench = request.node, request.config.stash[BENCH]
    module, keywords = choice_for(item)
    has_board = keywords.get("board", "gpio" in keywords)
    if bench.listen:
        if reason := why_not_listening(item, request.fixturenames):
            pytest.skip(reason)
        analyser: watching.Analyser = request.getfixturevalue("_chardisplay_analyser")
        with _blamed_on(f"listen to {bench.listen}"):
            return analyser.probe(module, keywords)
    if bench.backend:
        blank = request.getfixturevalue("_chardisplay_display")
        return watching.on_bench(blank, bench.backend, keywords, has_board=has_board)
    made = request.getfixturevalue("_chardisplay_emulator")
    if has_board:
        return watching.on_board(made, keywords)
    return watching.on_emulator(
        made,
        keywords,
        is_open=not {"emulator", "_chardisplay_display"} & set(request.fixturenames),
        names_module=bench.names_module or "module" in keywords,
        replaced=lambda emulator: item.stash.__setitem__(EMULATOR, emulator),
    )


@pytest.fixture
def display_probe(request: pytest.FixtureRequest) -> Iterator[Probe]:
    """Watches the display that the code under test drives: `screen`, `wait_for`, `history` and `violations`."""
    with _watch(request) as probe, _stashed(request.node, PROBE, probe):
        yield probe
