"""What the test files share: the modules and buses, and the material that lives outside the repository."""

import importlib.metadata
import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"

SPLC780D = "NHD-0420DZ-NSW-BBW"
ST7066U = "NHD-0420H1Z-FSW-GBW-33V3"
WS0010 = "NHD-0420DZW-AB5"
WS0010_16X2 = "NHD-0216KZW-AG5"
US2066 = "NHD-0420CW-AR3"
MODULES = [SPLC780D, ST7066U, WS0010, WS0010_16X2, US2066]
CIZ = "NHD-C0216CiZ-FSW-FBW-3V3"
I2C_LCDS = [CIZ, "NHD-C0220BiZ-FSW-FBW-3V3M", "st7032-8x1", "st7036-16x3", "aip31068-20x4", "grove-rgb", "grove-rgb-v5"]
# One module for each instruction set.
FAMILIES = [SPLC780D, WS0010, US2066]

PARALLEL = ["6800-8bit", "6800-4bit", "8080-8bit", "8080-4bit"]
# The 22 pairs of the design.
PAIRS = [
    *((module, bus) for module in (SPLC780D, ST7066U) for bus in (*PARALLEL[:2], "pcf8574")),
    *((module, bus) for module in (WS0010, WS0010_16X2) for bus in (*PARALLEL, "spi")),
    *((US2066, bus) for bus in (*PARALLEL, "spi", "i2c")),
]
READABLE_PAIRS = [*PAIRS, (WS0010, "pcf8574"), (SPLC780D, "mcp23017")]
ALL_PAIRS = [*READABLE_PAIRS, *((module, bus) for module in (SPLC780D, WS0010) for bus in ("mcp23008", "74hc595"))]


def _missing(reason):
    """Skip, unless this run has promised to have everything."""
    if os.environ.get("CHARDISPLAY_REQUIRE_SHARED"):
        pytest.fail(f"{reason}, and CHARDISPLAY_REQUIRE_SHARED is set")
    pytest.skip(reason)


def shared(relative):
    """Return a path in the folder of reference material beside the repository."""
    if not (SHARED / relative).exists():
        _missing(f"../shared/{relative} is absent")
    return SHARED / relative


def program(name):
    return shutil.which(name) or _missing(f"{name} is not installed")


def package(name):
    """Require a package from PyPI without importing it."""
    try:
        importlib.metadata.version(name)
    except importlib.metadata.PackageNotFoundError:
        _missing(f"{name} is not installed")


def log_of(emulator):
    return [entry.text for entry in emulator.log]


def cell_dots(screen, row, column, height=8):
    """Return the rows of one cell of the glass, each as an integer whose top bit is the leftmost dot."""
    lines = screen.pixels[row * 8 : row * 8 + height]
    return [int("".join(map(str, line[column * 5 : column * 5 + 5])), 2) for line in lines]


def levels_of(emulator, signal, folder):
    """Return each level that a signal has had, from the emulator's trace."""
    emulator.save_vcd(folder / "levels.vcd")
    text = (folder / "levels.vcd").read_text()
    code = next(line.split()[3] for line in text.splitlines() if line.startswith("$var") and f" {signal} " in line)
    return [int(word[0]) for word in text.split() if word in (f"0{code}", f"1{code}")]
