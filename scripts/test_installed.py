"""What an installed chardisplay must do. Copy this out of the checkout and run it there, as check-install does."""

import json
import os
import re
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

import pytest

from chardisplay import AdapterNotFoundError, Display, _core, adapters

SITE_PACKAGES = Path(sysconfig.get_path("platlib"))
C_RUNTIME = re.compile(r"(ld-linux[\w-]*|lib(c|dl|gcc_s|m|pthread|rt))\.so\.\d+")

SCRIPT = """
from chardisplay import Display

with Display("NHD-0420DZ-NSW-BBW", "ftdi://") as lcd:
    lcd.show(["Installed", "and", "on the", "rig"])
"""


def output(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8", timeout=300).stdout


def test_the_extension_is_the_installed_one():
    assert Path(_core.__file__).parent.samefile(SITE_PACKAGES / "chardisplay")


def test_one_wheel_serves_python_3_10_and_later():
    wheel = metadata.distribution("chardisplay").read_text("WHEEL")
    assert set(re.findall(r"^Tag: (\w+-\w+)-", wheel, re.MULTILINE)) == {"cp310-abi3"}
    assert metadata.metadata("chardisplay")["Requires-Python"] == ">=3.10"


@pytest.mark.parametrize("name", ["py.typed", "_core.pyi"])
def test_types_are_shipped(name):
    assert (SITE_PACKAGES / "chardisplay" / name).is_file()


@pytest.mark.parametrize(
    "name", ["LICENSE", "NOTICE.md", "docs/building.md", "licenses/LGPL-2.1.txt", "licenses/crates.txt"]
)
def test_notices_are_shipped(name):
    assert metadata.distribution("chardisplay").read_text(f"licenses/{name}")


@pytest.mark.skipif(sys.platform != "linux", reason="it reads an ELF file")
def test_the_extension_links_only_the_c_runtime():
    needed = re.findall(r"\(NEEDED\).*\[(.+)\]", output("readelf", "--dynamic", _core.__file__))
    assert "libc.so.6" in needed
    assert [library for library in needed if not C_RUNTIME.fullmatch(library)] == []


def test_the_usb_libraries_start():
    assert [adapter for adapter in adapters() if not adapter.url.startswith("ftdi://")] == []
    with pytest.raises(AdapterNotFoundError):
        Display("hd44780-16x2", "ftdi://NOSUCHSERIAL")


def test_the_demo_runs(monkeypatch):
    monkeypatch.setenv("PYTHONUTF8", "1")
    printed = output(Path(sysconfig.get_path("scripts"), "chardisplay"), "demo")
    assert "Flow  3.2" in printed
    assert printed.splitlines()[-1].startswith("0 violations")


def test_the_plugin_provides_a_display(display):
    display.show(["Bath  21.5 °C"])
    assert display.read_screen() == ["Bath  21.5 °C"]


def test_a_script_drives_the_rig():
    rig = Path(os.environ.get("CHARDISPLAY_RIG", ""))
    if not rig.is_file():
        stop = pytest.fail if os.environ.get("CHARDISPLAY_REQUIRE_SHARED") else pytest.skip
        stop("../shared/rig, the simulated USB adapter, is not beside the checkout")
    on_rig = [sys.executable, rig, "NHD-0420DZ-NSW-BBW", "6800-8bit", "--json", "--"]
    report = json.loads(output(*on_rig, sys.executable, "-c", SCRIPT).splitlines()[-1])
    assert [line.rstrip() for line in report["lines"]] == ["Installed", "and", "on the", "rig"]
    assert report["on"]
    assert not report["violations"]
