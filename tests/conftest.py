from pathlib import Path

import pytest

HARDWARE = Path(__file__).parent / "hardware"


@pytest.fixture(autouse=True)
def _keep_off_the_bench(request, monkeypatch):
    """Only tests/hardware may reach a bench that the environment names."""
    if HARDWARE not in request.path.parents:
        monkeypatch.delenv("CHARDISPLAY_BACKEND", raising=False)
