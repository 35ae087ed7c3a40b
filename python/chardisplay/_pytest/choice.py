"""Which display a test gets, from its markers and the settings."""

from collections.abc import Collection
from typing import Any

import pytest

from .. import _options
from .._core import Module, describe_wiring
from .settings import BENCH, MARKER, WIRING, only

FOR_DISPLAY = {option.keyword for option in _options.ALL} | {"strict"}
FOR_EMULATOR = WIRING | {"rom", "part", "slowness", "command_ns", "log_limit", "trace_limit"}
_FOR_PLUGIN = {"module", "emulator", "expect_violations", "gpio", "board"}
NEEDS_EMULATOR = "the test needs the emulator, and this run is on the bench"


def marker_keywords(item: pytest.Item) -> dict[str, Any]:
    """Return the keywords of the test's markers, where the nearest counts most."""
    marked: dict[str, Any] = {}
    for marker in reversed(list(item.iter_markers("chardisplay"))):
        unknown = sorted(set(marker.kwargs) - _FOR_PLUGIN - FOR_DISPLAY - FOR_EMULATOR)
        if unknown or len(marker.args) > 1:
            wrong = ", ".join(unknown) or "more than one positional argument"
            pytest.fail(f"the chardisplay marker cannot take {wrong}; write {MARKER}", pytrace=False)
        marked |= dict(zip(["module"], marker.args, strict=False)) | dict(marker.kwargs)
    return {name: value for name, value in marked.items() if value is not None}


def choice_for(item: pytest.Item) -> tuple[str, dict[str, Any]]:
    """Return the module and the keywords for a test. Options about another module or bus do not apply to it."""
    bench, marked = item.config.stash[BENCH], marker_keywords(item)
    module = Module(marked.get("module", bench.module)).name
    inherited = bench.keywords if module == bench.module else {}
    if "bus" in marked and marked["bus"].lower() != bus_of(module, inherited):
        inherited = {name: value for name, value in inherited.items() if name not in WIRING}
    return module, inherited | marked


def bus_of(module: str, keywords: dict[str, Any]) -> str:
    return str(keywords.get("bus", Module(module).buses[0])).lower()


def why_not_listening(item: pytest.Item, fixtures: Collection[str]) -> str | None:
    bench, (module, keywords) = item.config.stash[BENCH], choice_for(item)
    if keywords.get("emulator") or "emulator" in fixtures:
        return "the test needs the emulator, and this run listens to a device"
    if bench.names_module and module != bench.module:
        return f"the test needs {module}, and the device has {bench.module}"
    if "bus" in bench.keywords and bus_of(module, keywords) != bus_of(module, bench.keywords):
        return f"the test needs {bus_of(module, keywords)}, and the device is on {bench.keywords['bus']}"
    return None


def why_not_on_bench(item: pytest.Item) -> str | None:
    bench, (module, keywords) = item.config.stash[BENCH], choice_for(item)
    wanted, present = (
        f"{module} on {bus_of(module, keywords)}",
        f"{bench.module} on {bus_of(bench.module, bench.keywords)}",
    )
    if keywords.get("emulator") or keywords.get("expect_violations") or only(keywords, FOR_EMULATOR - FOR_DISPLAY):
        return NEEDS_EMULATOR
    if wanted != present:
        return f"the test needs {wanted}, and the bench has {present}"
    if describe_wiring(module, **only(keywords, WIRING)) != describe_wiring(module, **only(bench.keywords, WIRING)):
        return "the test needs another wiring than the bench has"
    return None
