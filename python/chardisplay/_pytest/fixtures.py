"""The fixtures."""

from collections.abc import Iterator

import pytest

from .._core import ChardisplayError, Display, Emulator
from .bench import HeldBench
from .choice import FOR_DISPLAY, FOR_EMULATOR, NEEDS_EMULATOR, choice_for, why_not_on_bench
from .settings import BENCH, advice, only

DISPLAY = pytest.StashKey[Display]()
EMULATOR = pytest.StashKey[Emulator]()


@pytest.fixture(scope="session")
def _chardisplay_adapter(pytestconfig: pytest.Config) -> Iterator[HeldBench]:
    backend = str(pytestconfig.stash[BENCH].backend)
    try:
        hold = HeldBench(backend)
    except (ChardisplayError, ValueError) as error:
        message = f"chardisplay cannot open the bench at {backend}: {type(error).__name__}: {advice(error)}"
        raise pytest.fail.Exception(message, pytrace=False) from None
    yield hold
    hold.close()


@pytest.fixture
def _chardisplay_emulator(request: pytest.FixtureRequest) -> Iterator[Emulator]:
    module, keywords = choice_for(request.node)
    request.node.stash[EMULATOR] = Emulator(module, **only(keywords, FOR_EMULATOR))
    yield request.node.stash[EMULATOR]
    del request.node.stash[EMULATOR]


@pytest.fixture
def emulator(request: pytest.FixtureRequest) -> Emulator:
    """A freshly powered chardisplay.Emulator: the one behind `display`, if the test has both. It skips on a bench."""
    if request.config.stash[BENCH].backend:
        pytest.skip(NEEDS_EMULATOR)
    made: Emulator = request.getfixturevalue("_chardisplay_emulator")
    return made


@pytest.fixture
def display(request: pytest.FixtureRequest) -> Iterator[Display]:
    """A blank chardisplay.Display, on the emulator or on the bench that --chardisplay-backend names."""
    module, keywords = choice_for(request.node)
    backend = request.config.stash[BENCH].backend
    if backend:
        bench = request.getfixturevalue("_chardisplay_adapter")
        if reason := NEEDS_EMULATOR if "emulator" in request.fixturenames else why_not_on_bench(request.node):
            pytest.skip(reason)
        opened = bench.open(module, only(keywords, FOR_DISPLAY))
    else:
        opened = Display(module, request.getfixturevalue("_chardisplay_emulator"), **only(keywords, FOR_DISPLAY))
    with opened:
        request.node.stash[DISPLAY] = opened
        yield opened
        del request.node.stash[DISPLAY]
