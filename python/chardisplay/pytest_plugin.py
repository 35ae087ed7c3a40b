"""The pytest plugin: a `display` fixture that is the emulator by default and the bench on request."""

# ruff: noqa: F401 (pytest finds hooks and fixtures by their names in this module)
from ._pytest.comparison import pytest_assertrepr_compare
from ._pytest.failures import pytest_runtest_call, pytest_runtest_makereport
from ._pytest.fixtures import (
    _chardisplay_adapter,
    _chardisplay_analyser,
    _chardisplay_details,
    _chardisplay_display,
    _chardisplay_emulator,
    display,
    display_probe,
    emulator,
)
from ._pytest.settings import pytest_addoption, pytest_configure, pytest_report_header
