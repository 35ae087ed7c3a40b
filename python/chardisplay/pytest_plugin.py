"""The pytest plugin: a `display` fixture that is the emulator by default and the bench on request."""

import os
import re
import warnings
import zlib
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any, Literal, NamedTuple

import pytest

from . import _comparison, _options
from ._core import AdapterHold, ChardisplayError, Display, Emulator, Module, Screen, Violation, describe_wiring

_WIRING = {option.keyword for option in _options.WIRING}
_FOR_DISPLAY = {option.keyword for option in _options.ALL} | {"strict"}
_FOR_EMULATOR = _WIRING | {"rom", "slowness", "command_ns", "log_limit", "trace_limit"}
_FOR_PLUGIN = {"module", "emulator", "expect_violations"}
_MOST_VIOLATIONS_SHOWN = 10
_NEEDS_EMULATOR = "the test needs the emulator, and this run is on the bench"

_MARKER = (
    "chardisplay(module=None, bus=None, emulator=False, expect_violations=False, ...): choose the display for a test. "
    "emulator=True skips it on a bench; expect_violations takes True or rule names; other keywords go to Display "
    "and Emulator."
)


class _Bench(NamedTuple):
    """What the options say. `backend` is None for the emulator."""

    backend: str | None
    module: str
    keywords: dict[str, Any]


_BENCH = pytest.StashKey[_Bench]()
_DISPLAY = pytest.StashKey[Display]()
_EMULATOR = pytest.StashKey[Emulator]()


def _ini_name(name: str) -> str:
    return "chardisplay_" + name.replace("-", "_")


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("chardisplay", "character displays")
    own = [
        _options.Option("backend", "backend", "BACKEND", _options.BACKEND_HELP),
        _options.Option("module", "module", "MODULE", f"{_options.MODULE_HELP} (default: {_options.DEFAULT_MODULE})"),
        _options.Option("artifacts", "artifacts", "FOLDER", "save a PNG and a VCD of each failed test here"),
    ]
    for option in (*own, *_options.ALL):
        # The plural is there for pins, which the Python argument is called too.
        names = dict.fromkeys([option.name, option.keyword] if option.repeats else [option.name])
        name = _ini_name(option.keyword if option.repeats else option.name)
        flags = [f"--chardisplay-{each}" for each in names]
        action = "append" if option.repeats else "store"
        group.addoption(*flags, dest=name, action=action, metavar=option.metavar, help=option.help)
        kind: Literal["args", "string"] = "args" if option.repeats else "string"
        parser.addini(name, option.help, type=kind)


def _setting(config: pytest.Config, name: str) -> Any:
    return config.getoption(_ini_name(name)) or config.getini(_ini_name(name))


def _only(keywords: dict[str, Any], names: set[str]) -> dict[str, Any]:
    return {name: value for name, value in keywords.items() if name in names}


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", _MARKER)
    backend = (
        config.getoption("chardisplay_backend") or os.environ.get("CHARDISPLAY_BACKEND") or _setting(config, "backend")
    )
    try:
        module = Module(_setting(config, "module") or _options.DEFAULT_MODULE).name
        keywords = _options.keywords(
            _options.ALL, lambda option: _setting(config, option.keyword if option.repeats else option.name)
        )
        describe_wiring(module, **_only(keywords, _WIRING))
    except ValueError as error:
        raise pytest.UsageError(f"chardisplay: {error}") from None
    on_bench = backend.strip().lower() not in ("", "emulator")
    config.stash[_BENCH] = _Bench(backend if on_bench else None, module, keywords)
    if on_bench and getattr(config.option, "dist", "no") != "no":
        # One process holds the bench, so pytest-xdist starts no workers.
        config.option.dist, config.option.tx = "no", []


def pytest_report_header(config: pytest.Config) -> list[str]:
    bench = config.stash[_BENCH]
    return [f"chardisplay: {bench.module} on the bench at {bench.backend}, in one process"] if bench.backend else []


def _marked(item: pytest.Item) -> dict[str, Any]:
    """Return the keywords of the test's markers, where the nearest counts most."""
    marked: dict[str, Any] = {}
    for marker in reversed(list(item.iter_markers("chardisplay"))):
        unknown = sorted(set(marker.kwargs) - _FOR_PLUGIN - _FOR_DISPLAY - _FOR_EMULATOR)
        if unknown or len(marker.args) > 1:
            wrong = ", ".join(unknown) or "more than one positional argument"
            pytest.fail(f"the chardisplay marker cannot take {wrong}; write {_MARKER}", pytrace=False)
        marked |= dict(zip(["module"], marker.args, strict=False)) | dict(marker.kwargs)
    return {name: value for name, value in marked.items() if value is not None}


def _chosen(item: pytest.Item) -> tuple[str, dict[str, Any]]:
    """Return the module and the keywords for a test. Options about another module or bus do not apply to it."""
    bench, marked = item.config.stash[_BENCH], _marked(item)
    module = Module(marked.get("module", bench.module)).name
    inherited = bench.keywords if module == bench.module else {}
    if "bus" in marked and marked["bus"].lower() != _bus(module, inherited):
        inherited = {name: value for name, value in inherited.items() if name not in _WIRING}
    return module, inherited | marked


def _bus(module: str, keywords: dict[str, Any]) -> str:
    return str(keywords.get("bus", Module(module).buses[0])).lower()


def _why_not_on_bench(item: pytest.Item) -> str | None:
    bench, (module, keywords) = item.config.stash[_BENCH], _chosen(item)
    wanted, present = f"{module} on {_bus(module, keywords)}", f"{bench.module} on {_bus(bench.module, bench.keywords)}"
    if keywords.get("emulator") or keywords.get("expect_violations") or _only(keywords, _FOR_EMULATOR - _FOR_DISPLAY):
        return _NEEDS_EMULATOR
    if wanted != present:
        return f"the test needs {wanted}, and the bench has {present}"
    if describe_wiring(module, **_only(keywords, _WIRING)) != describe_wiring(module, **_only(bench.keywords, _WIRING)):
        return "the test needs another wiring than the bench has"
    return None


@pytest.fixture(scope="session")
def _chardisplay_adapter(pytestconfig: pytest.Config) -> Iterator[AdapterHold]:
    backend = str(pytestconfig.stash[_BENCH].backend)
    try:
        hold = AdapterHold(backend)
    except (ChardisplayError, ValueError) as error:
        message = f"chardisplay cannot open the bench at {backend}: {type(error).__name__}: {error}"
        raise pytest.fail.Exception(message, pytrace=False) from None
    yield hold
    hold.close()


@pytest.fixture
def _chardisplay_emulator(request: pytest.FixtureRequest) -> Iterator[Emulator]:
    module, keywords = _chosen(request.node)
    request.node.stash[_EMULATOR] = Emulator(module, **_only(keywords, _FOR_EMULATOR))
    yield request.node.stash[_EMULATOR]
    del request.node.stash[_EMULATOR]


@pytest.fixture
def emulator(request: pytest.FixtureRequest) -> Emulator:
    """A freshly powered chardisplay.Emulator: the one behind `display`, if the test has both. It skips on a bench."""
    if request.config.stash[_BENCH].backend:
        pytest.skip(_NEEDS_EMULATOR)
    made: Emulator = request.getfixturevalue("_chardisplay_emulator")
    return made


@pytest.fixture
def display(request: pytest.FixtureRequest) -> Iterator[Display]:
    """A blank chardisplay.Display, on the emulator or on the bench that --chardisplay-backend names."""
    module, keywords = _chosen(request.node)
    backend = request.config.stash[_BENCH].backend
    if backend:
        request.getfixturevalue("_chardisplay_adapter")
        if reason := _NEEDS_EMULATOR if "emulator" in request.fixturenames else _why_not_on_bench(request.node):
            pytest.skip(reason)
    chosen = backend or request.getfixturevalue("_chardisplay_emulator")
    with Display(module, chosen, **_only(keywords, _FOR_DISPLAY)) as opened:
        request.node.stash[_DISPLAY] = opened
        yield opened
        del request.node.stash[_DISPLAY]


@pytest.hookimpl(trylast=True)
def pytest_runtest_call(item: pytest.Item) -> None:
    """Runs once the test's own code has passed."""
    if _EMULATOR not in item.stash:
        return
    violations, expected = item.stash[_EMULATOR].violations, _marked(item).get("expect_violations", False)
    seen = {violation.rule for violation in violations}
    rules = seen if expected is True else {expected} if isinstance(expected, str) else set(expected or ())
    if unexpected := [violation for violation in violations if violation.rule not in rules]:
        pytest.fail(_account(unexpected), pytrace=False)
    if expected and (not seen or rules - seen):
        missing = ", ".join(sorted(rules - seen)) or "any"
        pytest.fail(f"The test expects violations that did not occur: {missing}", pytrace=False)


def _account(violations: list[Violation]) -> str:
    lines = [f"  {violation.rule}: {violation}" for violation in violations[:_MOST_VIOLATIONS_SHOWN]]
    if len(violations) > len(lines):
        lines.append(f"  and {len(violations) - len(lines)} more")
    rules = sorted({violation.rule for violation in violations})
    remedy = f"If that is meant, mark the test with @pytest.mark.chardisplay(expect_violations={rules})."
    return "\n".join(["The test broke the module's rules:", *lines, remedy])


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    report: pytest.TestReport = (yield).get_result()
    source = item.stash.get(_EMULATOR, None) or item.stash.get(_DISPLAY, None)
    if source is None or not report.failed or not (folder := _setting(item.config, "artifacts")):
        return
    # Different test names can give one file name, so a checksum keeps them apart.
    name = f"{re.sub(r'[^A-Za-z0-9_-]+', '-', item.nodeid)[-100:].strip('-')}-{zlib.crc32(item.nodeid.encode()):08x}"
    config = item.config
    base = config.invocation_params.dir if config.getoption(_ini_name("artifacts")) else config.rootpath
    try:
        saved = "\n".join(map(str, _save(source, base / folder / name)))
    except (OSError, ChardisplayError) as error:
        saved = f"could not be saved: {error}"
    report.sections.append(("chardisplay artifacts", saved))


def _save(source: Emulator | Display, stem: Path) -> list[Path]:
    """A bench has no trace, and its picture is what the driver believes."""
    picture, trace = stem.with_suffix(".png"), stem.with_suffix(".vcd")
    stem.parent.mkdir(parents=True, exist_ok=True)
    source.screen.save(picture)
    if isinstance(source, Display):
        return [picture]
    with warnings.catch_warnings():
        # The latest changes are the ones that explain a failure.
        warnings.simplefilter("ignore")
        source.save_vcd(trace)
    return [picture, trace]


def pytest_assertrepr_compare(op: str, left: object, right: object) -> list[str] | None:
    screen, other = (left, right) if isinstance(left, Screen) else (right, left)
    return _comparison.explain(screen, other) if op == "==" and isinstance(screen, Screen) else None
