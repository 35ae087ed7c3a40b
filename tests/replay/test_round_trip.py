"""What the emulator or the rig recorded replays to the same screen, whole or cut."""

import random

import pytest

from bitbang import Parallel, initialised, powered
from chardisplay import Display, Emulator, replay
from rig_runner import script_on_rig
from support import ALL_PAIRS, READABLE_PAIRS, SPLC780D, US2066, WS0010, WS0010_16X2, log_of
from waveforms import Wave

BELL = [0x04, 0x0E, 0x0E, 0x0E, 0x1F, 0x00, 0x04, 0x00]
# The 16x2 has the 20x4's buses.
DISTINCT_PAIRS = [pair for pair in ALL_PAIRS if pair[0] != WS0010_16X2]


@pytest.fixture
def vcd(tmp_path):
    return tmp_path / "trace.vcd"


def filled(display, letter):
    return [(f"{letter}{row}" * 10)[row : row + display.columns - 3] for row in range(display.rows)]


def assert_same(replayed, emulator):
    ours, theirs = replayed.screen, emulator.screen
    assert (ours.codes, ours.pixels, ours.on, ours.cursor) == (theirs.codes, theirs.pixels, theirs.on, theirs.cursor)
    assert (replayed.bus, replayed.violations) == (emulator.bus, [])


@pytest.mark.parametrize(("module", "bus"), ALL_PAIRS)
@pytest.mark.parametrize("how", ["bus given", "bus in the file", "bus from the channels"])
def test_a_session_replays(module, bus, how, vcd):
    emulator = Emulator(module, bus=bus, trace_limit=10**6)
    with Display(module, emulator) as display:
        display.define_glyph("🔔", BELL)
        display.show(["🔔 21.5 °C", "second row"])
        display.cursor_style = "underline"
        if (module, bus) in READABLE_PAIRS:
            assert display.verify() == []
        display.write("x")
    emulator.save_vcd(vcd)
    if how == "bus from the channels":
        vcd.write_text(vcd.read_text().replace("bus=", "once "))
    replayed = replay(vcd, module, bus=bus if how == "bus given" else None)
    assert_same(replayed, emulator)
    meant = [text for text in log_of(emulator) if "stray" not in text]
    assert log_of(replayed)[-len(meant) :] == meant


@pytest.mark.parametrize(("module", "bus"), DISTINCT_PAIRS)
def test_an_overflowed_trace_replays_what_it_still_holds(module, bus, vcd):
    emulator = Emulator(module, bus=bus, trace_limit=30_000)
    with Display(module, emulator) as display:
        for turn in range(5 if bus in ("spi", "i2c", "pcf8574", "mcp23008") else 100):
            for letter in "abcd":
                display.show([f"{line}{turn}" for line in filled(display, letter)])
                display.clear()
        display.show(filled(display, "z"))
    with pytest.warns(UserWarning, match="trace_limit"):
        emulator.save_vcd(vcd)
    assert_same(replay(vcd, module), emulator)


@pytest.mark.parametrize(("module", "bus"), DISTINCT_PAIRS)
def test_a_recording_may_begin_at_any_moment_after_the_initialisation(module, bus, vcd, tmp_path):
    emulator = Emulator(module, bus=bus, trace_limit=10**6)
    with Display(module, emulator) as display:
        first_ns = emulator.now_ns
        display.write_at(1, 2, "Cut me")
        if (module, bus) in READABLE_PAIRS:
            display.command(0x80)
            display.read_data(2)
            display.read_status()
        last_ns = emulator.now_ns
        display.clear()
        display.show(["whole", "again"])
    emulator.save_vcd(vcd)
    wave = Wave.from_vcd(vcd).since(first_ns)
    moments = [time for time, _ in wave.states if time <= last_ns - first_ns]
    for time_ns in random.Random(4).sample(moments, min(len(moments), 25)):
        cut = wave.since(time_ns).save_csv(tmp_path / f"{time_ns}.csv")
        assert_same(replay(cut, module, bus=bus, sample_rate=1e9), emulator)


def test_violations_replay_too(vcd):
    emulator = powered(SPLC780D)
    Parallel(emulator).write(0, [0x38, 0x0C, 0xA8])
    Parallel(emulator, pause_ns=36_000).write(1, b"abc")
    emulator.set_pins(rs=0, e=1)
    emulator.save_vcd(vcd)
    replayed = replay(vcd, SPLC780D)
    assert {each.rule for each in emulator.violations} == {"undefined-address", "write-while-busy", "address-setup"}
    assert (replayed.screen, replayed.violations) == (["", "ac"], emulator.violations)


def test_a_slow_modules_replies_replay_as_recorded(vcd):
    emulator = initialised(SPLC780D, slowness=3)
    host = Parallel(emulator, pause_ns=0)
    host.write(1, b"A")
    host.wait_until_ready()
    emulator.save_vcd(vcd)
    assert log_of(replay(vcd, SPLC780D)) == log_of(emulator)


@pytest.mark.parametrize(
    ("module", "bus", "options"),
    [
        (US2066, "i2c", {"address": 0x3D}),
        (SPLC780D, "pcf8574", {"address": 0x3F}),
        (SPLC780D, "mcp23008", {"address": 0x24}),
        (SPLC780D, "6800-4bit", {"pins": {"rw": None}}),
        (US2066, "spi", {"pins": {"miso": None, "res": None}}),
        (WS0010, "8080-4bit", {"pins": {"rd": None}}),
    ],
    ids=str,
)
def test_other_addresses_and_missing_wires_are_found(module, bus, options, vcd):
    emulator = Emulator(module, bus=bus, **options)
    with Display(module, emulator) as display:
        display.show("first")
        display.restore()
        display.show("second")
    emulator.save_vcd(vcd)
    assert_same(replay(vcd, module), emulator)


def test_another_backpack_must_be_named(vcd):
    emulator = Emulator(SPLC780D, bus="pcf8574", backpack="mjkdz")
    with Display(SPLC780D, emulator) as display:
        display.show("mjkdz")
    emulator.save_vcd(vcd)
    assert_same(replay(vcd, SPLC780D, backpack="mjkdz"), emulator)


def test_a_us2066_setting_is_no_initialisation(vcd, tmp_path):
    emulator = Emulator("us2066-16x2", bus="i2c")
    with Display("us2066-16x2", emulator) as display:
        first_ns = emulator.now_ns
        display.contrast = 10
        display.clear()
        display.show(["two", "lines"])
    emulator.save_vcd(vcd)
    cut = Wave.from_vcd(vcd).since(first_ns).save_csv(tmp_path / "cut.csv")
    assert_same(replay(cut, "us2066-16x2"), emulator)


CONTROL = {"rs": "D4", "rw": "D5", "e": "D6"}
HIGH_HALF = {f"db{line}": f"C{line}" for line in range(4, 8)}
LOW_HALF = {f"db{line}": f"C{line}" for line in range(4)}
SPI = {"sck": "D0", "mosi": "D1", "miso": "D2", "cs": "D3"}
I2C = {"scl": "D0", "sda": "D1"}


@pytest.mark.parametrize(
    ("module", "bus", "channels"),
    [
        (SPLC780D, "6800-8bit", CONTROL | HIGH_HALF | LOW_HALF),
        (SPLC780D, "6800-4bit", CONTROL | HIGH_HALF),
        (SPLC780D, "pcf8574", I2C),
        (WS0010, "spi", SPI),
        (US2066, "8080-4bit", CONTROL | HIGH_HALF | {"cs": "D3", "res": "D7"}),
        (US2066, "spi", SPI | {"res": "D7"}),
        (US2066, "i2c", I2C | {"res": "D7"}),
    ],
)
def test_the_rigs_recording_replays(module, bus, channels, vcd):
    script = 'with open_display() as display: display.show(["on the", "rig"]); display.read_status()'
    run = script_on_rig(module, bus, script, f"--set vcd={vcd}")
    # The adapter's pin names do not tell an 8080 bus from a 6800 bus.
    replayed = replay(vcd, module, channels=channels, bus=bus if "8080" in bus else None)
    assert [line.rstrip() for line in run.report["lines"]] == ["on the", "rig", "", ""]
    assert (replayed.screen, replayed.bus, replayed.violations) == (["on the", "rig"], bus, [])
