"""Failing a test for its violations, and showing and keeping what explains a failure."""

import re
import warnings
import zlib
from collections import Counter
from collections.abc import Generator, Mapping
from pathlib import Path
from typing import Any

import pytest

from .._core import ChardisplayError, Display, Emulator, Screen, Violation
from .choice import marker_keywords
from .fixtures import DISPLAY, EMULATOR, PROBE
from .probes import Probe
from .settings import path_setting, setting

# The rules share these lines, and each gets one at least.
_MOST_VIOLATIONS_SHOWN = 10
_EARLIER_SCREENS = 3
_WIDTH = 100
_FAILED_BY_RULES = pytest.StashKey[bool]()


def _source(item: pytest.Item) -> Probe | Emulator | Display | None:
    """Return what knows best what the test's display shows."""
    return item.stash.get(PROBE, None) or item.stash.get(EMULATOR, None) or item.stash.get(DISPLAY, None)


def _counts(item: pytest.Item) -> Mapping[str, int]:
    return item.stash[EMULATOR].violation_counts if EMULATOR in item.stash else {}


@pytest.hookimpl(trylast=True)
def pytest_runtest_call(item: pytest.Item) -> None:
    """Runs once the test's own code has passed."""
    source = _source(item)
    if source is None or isinstance(source, Display):
        return
    violations, expected = source.violations, marker_keywords(item).get("expect_violations", False)
    seen = {violation.rule for violation in violations}
    rules = seen if expected is True else {expected} if isinstance(expected, str) else set(expected or ())
    if unexpected := [violation for violation in violations if violation.rule not in rules]:
        item.stash[_FAILED_BY_RULES] = True
        remedy = f"If that is meant, mark the test with @pytest.mark.chardisplay(expect_violations={sorted(seen)})."
        lines = ["The test broke the module's rules:", *_account(unexpected, _counts(item)), remedy]
        pytest.fail("\n".join(lines), pytrace=False)
    if expected and (not seen or rules - seen):
        missing = ", ".join(sorted(rules - seen)) or "any"
        pytest.fail(f"The test expects violations that did not occur: {missing}", pytrace=False)


def _account(violations: list[Violation], counts: Mapping[str, int]) -> list[str]:
    """Return the first few of each rule. `counts` includes those that the emulator did not keep."""
    kept, lines = Counter(violation.rule for violation in violations), []
    for rule, count in kept.items():
        shown = [each for each in violations if each.rule == rule][: max(_MOST_VIOLATIONS_SHOWN // len(kept), 1)]
        lines += [f"  {rule}: {violation}" for violation in shown]
        if (more := max(count, counts.get(rule, 0)) - len(shown)) > 0:
            lines.append(f"  and {more} more of {rule}")
    return lines


def _side_by_side(titled: list[tuple[str, Screen]]) -> list[str]:
    boxes = [[title, *str(screen).split("\n")] for title, screen in titled]
    width, height = max(len(line) for box in boxes for line in box) + 1, max(map(len, boxes))
    boxes, in_a_row = [box + [""] * (height - len(box)) for box in boxes], max(_WIDTH // width, 1)
    rows = (zip(*boxes[start : start + in_a_row], strict=True) for start in range(0, len(boxes), in_a_row))
    return ["".join(part.ljust(width) for part in parts).rstrip() for row in rows for parts in row]


def _evidence(item: pytest.Item, source: Probe | Emulator | Display) -> str:
    if isinstance(source, Display):
        return "\n".join(_side_by_side([("as sent", source.screen)]))
    earlier = [(f"at {time_ns / 1e9:.3f} s", screen) for time_ns, screen in source.history[-_EARLIER_SCREENS - 1 : -1]]
    try:
        lines = _side_by_side([*earlier, ("at the end", source.screen)])
    except ChardisplayError as error:
        lines = [f"The screen could not be read: {error}"]
    if (violations := source.violations) and _FAILED_BY_RULES not in item.stash:
        lines += ["Rules that were broken:", *_account(violations, _counts(item))]
    return "\n".join(lines)


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    report: pytest.TestReport = (yield).get_result()
    if (source := _source(item)) is None or not report.failed:
        return
    # As a part of the failure itself, it reaches the JUnit report too.
    if add_section := getattr(report.longrepr, "addsection", None):
        add_section("chardisplay", _evidence(item, source))
    if not setting(item.config, "artifacts"):
        return
    # Different test names can give one file name, so a checksum keeps them apart.
    name = f"{re.sub(r'[^A-Za-z0-9_-]+', '-', item.nodeid)[-100:].strip('-')}-{zlib.crc32(item.nodeid.encode()):08x}"
    try:
        stem = path_setting(item.config, "artifacts") / name
        saved = "\n".join(map(str, _save(source.screen, item.stash.get(EMULATOR, None), stem)))
    except (OSError, ChardisplayError) as error:
        saved = f"could not be saved: {error}"
    report.sections.append(("chardisplay artifacts", saved))


def _save(screen: Screen, emulator: Emulator | None, stem: Path) -> list[Path]:
    picture, trace = stem.with_suffix(".png"), stem.with_suffix(".vcd")
    stem.parent.mkdir(parents=True, exist_ok=True)
    screen.save(picture)
    if emulator is None:
        return [picture]
    with warnings.catch_warnings():
        # The latest changes are the ones that explain a failure.
        warnings.simplefilter("ignore")
        emulator.save_vcd(trace)
    return [picture, trace]
