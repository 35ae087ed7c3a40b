"""Failing a test for its violations, and keeping what explains a failure."""

import re
import warnings
import zlib
from collections.abc import Generator
from pathlib import Path
from typing import Any

import pytest

from .._core import ChardisplayError, Display, Emulator, Violation
from .choice import marker_keywords
from .fixtures import DISPLAY, EMULATOR
from .settings import ini_name, setting

_MOST_VIOLATIONS_SHOWN = 10


@pytest.hookimpl(trylast=True)
def pytest_runtest_call(item: pytest.Item) -> None:
    """Runs once the test's own code has passed."""
    if EMULATOR not in item.stash:
        return
    violations, expected = item.stash[EMULATOR].violations, marker_keywords(item).get("expect_violations", False)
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
    source = item.stash.get(EMULATOR, None) or item.stash.get(DISPLAY, None)
    if source is None or not report.failed or not (folder := setting(item.config, "artifacts")):
        return
    # Different test names can give one file name, so a checksum keeps them apart.
    name = f"{re.sub(r'[^A-Za-z0-9_-]+', '-', item.nodeid)[-100:].strip('-')}-{zlib.crc32(item.nodeid.encode()):08x}"
    config = item.config
    base = config.invocation_params.dir if config.getoption(ini_name("artifacts")) else config.rootpath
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
