"""sigrok-cli reads our VCD files, and its decoders find the bytes that the datasheets ask for."""

import subprocess
from itertools import pairwise

import pytest

from bitbang import packed, us2066_frame
from chardisplay import Display, Emulator, replay
from support import SPLC780D, US2066, WS0010, program


def sigrok(vcd, *arguments, shorten="compress=2000"):
    """At a sample for each nanosecond, sigrok needs the long pauses shortened."""
    command = [program("sigrok-cli"), "--input-file", vcd, "--input-format", f"vcd:{shorten}", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True).stdout


def decoded(vcd, decoder, annotation):
    lines = sigrok(vcd, "-P", decoder, "-A", f"{decoder.partition(':')[0]}={annotation}").splitlines()
    return [int(line.split()[-1], 16) for line in lines if line.split()[-1] not in ("Write", "Read")]


@pytest.fixture
def trace(tmp_path):
    """Return a function that writes Hi at the top left, and returns the VCD's path."""

    def record(module, bus, then=lambda display: None):
        with Display(module, Emulator(module, bus=bus)) as display:
            display.write("Hi")
            then(display)
            display.emulator.save_vcd(tmp_path / "trace.vcd")
        return tmp_path / "trace.vcd"

    return record


def test_the_channels_have_the_signals_names(trace):
    shown = sigrok(trace(WS0010, "8080-4bit"), "--show")
    names = [line[2:].partition(":")[0] for line in shown.splitlines() if line.startswith("- ")]
    assert names == ["db4", "db5", "db6", "db7", "rs", "wr", "rd"]


def test_us2066_i2c(trace):
    vcd = trace(US2066, "i2c")
    assert set(decoded(vcd, "i2c:scl=scl:sda=sda", "address-write")) == {0x3C}
    assert decoded(vcd, "i2c:scl=scl:sda=sda", "data-write")[-3:] == [0x40, *b"Hi"]
    assert sigrok(vcd, "-P", "i2c:scl=scl:sda=sda", "-A", "i2c=nack:warnings") == ""


def test_us2066_i2c_reply(trace):
    vcd = trace(US2066, "i2c", lambda display: (display.command(0x80), display.read_data(2)))
    assert decoded(vcd, "i2c:scl=scl:sda=sda", "data-read")[-2:] == list(b"Hi")


def test_pcf8574(trace):
    port = decoded(trace(SPLC780D, "pcf8574"), "i2c:scl=scl:sda=sda", "data-write")
    # What the pins hold as E, on P2, falls: a half of the byte, the backlight and RS.
    taken = [byte & ~4 for byte, following in pairwise(port) if byte & 4 and not following & 4]
    assert taken[-4:] == [0x49, 0x89, 0x69, 0x99]


SPI = "spi:clk=sck:mosi=mosi:miso=miso:cs=cs:cpol=1:cpha=1"


def test_us2066_spi(trace):
    expected, _ = packed(us2066_frame(1, b"H") + us2066_frame(1, b"i"))
    assert bytes(decoded(trace(US2066, "spi"), SPI, "mosi-data")).endswith(expected)


def test_us2066_spi_reply(trace):
    vcd = trace(US2066, "spi", lambda display: (display.command(0x80), display.read_data(2)))
    assert bytes(decoded(vcd, SPI + ":bitorder=lsb-first", "miso-data")).rstrip(b"\xff").endswith(b"Hi")


def test_ws0010_spi(trace):
    vcd = trace(WS0010, "spi", lambda display: display.command(0xC5))
    # A frame's first ten bits are RS, R/W and a byte.
    assert decoded(vcd, SPI + ":wordsize=10", "mosi-data")[-3:] == [0x200 | ord("H"), 0x200 | ord("i"), 0xC5]


@pytest.mark.parametrize("output_format", ["srzip", "vcd", "csv"])
def test_what_sigrok_saves_replays(trace, tmp_path, output_format):
    saved = tmp_path / "saved"
    sigrok(trace(SPLC780D, "pcf8574"), "-O", output_format, "-o", saved, shorten="downsample=1000")
    emulator = replay(saved, SPLC780D)
    assert (emulator.screen, emulator.violations) == (["Hi"], [])
