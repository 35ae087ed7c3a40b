"""The options and ini settings that describe the bench."""

import os
from pathlib import Path
from typing import Any, Literal, NamedTuple

import pytest

from .. import _options, _terms
from .._core import Module, describe_wiring

WIRING = {option.keyword for option in _options.WIRING}
MARKER = (
    "chardisplay(module=None, bus=None, emulator=False, expect_violations=False, ...): choose the display for a test. "
    "emulator=True skips it on a bench; expect_violations takes True or rule names; board=True or gpio={...} gives "
    "display_probe the stand-ins for a Raspberry Pi or a Pico; other keywords go to Display and Emulator."
)


class Bench(NamedTuple):
    """What the options say. `backend` is None for the emulator."""

    backend: str | None
    module: str
    keywords: dict[str, Any]
    names_module: bool
    listen: str | None


BENCH = pytest.StashKey[Bench]()


def ini_name(name: str) -> str:
    return "chardisplay_" + name.replace("-", "_")


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("chardisplay", "character displays")
    own = [
        _options.Option("backend", "backend", "BACKEND", _options.BACKEND_HELP),
        _options.Option("module", "module", "MODULE", f"{_options.MODULE_HELP} (default: {_options.DEFAULT_MODULE})"),
        _options.Option("artifacts", "artifacts", "FOLDER", "save a PNG and a VCD of each failed test here"),
        _options.Option("listen", "listen", "SOURCE", "give display_probe a device: sigrok://DRIVER, a pipe or a file"),
        _options.Option("channel", "channels", "SIGNAL=NAME", "a signal's channel, as in rs=D0", _options.assignments),
    ]
    for option in (*own, *_options.ALL):
        # The plural is there for pins, which the Python argument is called too.
        names = dict.fromkeys([option.name, option.keyword] if option.repeats else [option.name])
        name = ini_name(option.keyword if option.repeats else option.name)
        option.add_to(group.addoption, [f"--chardisplay-{each}" for each in names], name)
        kind: Literal["args", "string"] = "args" if option.repeats else "string"
        parser.addini(name, option.help, type=kind)


def setting(config: pytest.Config, name: str) -> Any:
    return config.getoption(ini_name(name)) or config.getini(ini_name(name))


def path_setting(config: pytest.Config, name: str) -> Path:
    """An option counts from the working folder, and an ini setting from pytest's root."""
    base = config.invocation_params.dir if config.getoption(ini_name(name)) else config.rootpath
    return base / str(setting(config, name))


def only(keywords: dict[str, Any], names: set[str]) -> dict[str, Any]:
    return {name: value for name, value in keywords.items() if name in names}


def advice(error: Exception) -> str:
    """Return an error about the bench in terms of the options that describe it."""
    flags = {option.keyword: _terms.Flag(f"--chardisplay-{option.name}") for option in _options.ALL}
    flags["channels"] = _terms.Flag("--chardisplay-channel")
    return _terms.without_python(str(error), flags)


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", MARKER)
    backend = (
        config.getoption("chardisplay_backend") or os.environ.get("CHARDISPLAY_BACKEND") or setting(config, "backend")
    )
    try:
        module = Module(setting(config, "module") or _options.DEFAULT_MODULE).name
        keywords = _options.keywords(
            _options.ALL, lambda option: setting(config, option.keyword if option.repeats else option.name)
        )
        describe_wiring(module, **only(keywords, WIRING))
    except ValueError as error:
        raise pytest.UsageError(f"chardisplay: {advice(error)}") from None
    on_bench = backend.strip().lower() not in ("", "emulator")
    source = setting(config, "listen") or None
    if source and "://" not in source:
        source = str(path_setting(config, "listen"))
    config.stash[BENCH] = Bench(
        backend if on_bench else None, module, keywords, bool(setting(config, "module")), source
    )
    if (on_bench or (source and not os.path.isfile(source))) and getattr(config.option, "dist", "no") != "no":
        # One process holds the bench or the analyser, so pytest-xdist starts no workers.
        config.option.dist, config.option.tx = "no", []


def pytest_report_header(config: pytest.Config) -> list[str]:
    bench = config.stash[BENCH]
    lines = [f"chardisplay: {bench.module} on the bench at {bench.backend}, in one process"] if bench.backend else []
    return lines + ([f"chardisplay: display_probe listens to {bench.listen}"] if bench.listen else [])
