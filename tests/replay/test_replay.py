"""Replay of other people's recordings: real ones, and made-up ones of common firmware."""

import random
from itertools import pairwise

import pytest

from bitbang import bits_of, rules_of, ws0010_frame
from chardisplay import CaptureError, Emulator, replay
from support import ALL_PAIRS, PARALLEL, WS0010, cell_dots, log_of, shared
from waveforms import GREETING, BackpackSketch, PollingSketch, Sketch, Wave, i2c_transfer, spi_frame

LCD = "hd44780-16x2"
RATES_HZ = [200_000, 1_000_000, 24_000_000]


@pytest.fixture
def file(tmp_path):
    return tmp_path / "recording"


def assert_greets(emulator, bus):
    assert (emulator.screen, emulator.screen.on, emulator.bus, emulator.violations) == (GREETING, True, bus, [])


def real(name, module=LCD):
    return replay(shared(f"captures/hd44780-{name}.sr"), module)


def test_a_real_20x4():
    emulator = real("test_204", "hd44780-20x4")
    lines = ["0123456789!'\"$%&/()=", "abcdefghijklmnopqrst", "uvwxyzABCDEFGHIJKLMN", "OPQRSTUVWXYZ,;.:-_+*"]
    assert (emulator.screen, emulator.bus, emulator.violations) == (lines, "6800-4bit", [])
    assert log_of(emulator)[0].endswith("(stray strobe)")


def test_real_scrolling():
    emulator = real("scroll")
    assert (emulator.screen, emulator.violations) == (["d!"], [])


def test_real_glyphs():
    emulator = real("customcharacter")
    assert [row.rstrip() for row in emulator.screen.codes] == [b"I \0 Arduino! \1", b"    \3"]
    heart = cell_dots(emulator.screen, 0, 2)
    assert any(heart)
    assert heart == [int(f"{row:05b}"[::-1], 2) for row in heart]
    assert emulator.violations == []


def test_a_real_undefined_address():
    emulator = real("reset-init-hello")
    assert emulator.screen.lines[0].rstrip() == "Hello LCD"
    found = [(each.rule, each.instruction) for each in emulator.violations]
    assert found == [("undefined-address", "Set DDRAM address 0x28")] * 2


@pytest.mark.parametrize("rate_hz", RATES_HZ)
@pytest.mark.parametrize("width", [4, 8])
@pytest.mark.parametrize("rest", [0, 1])
def test_blind_firmware(file, rate_hz, width, rest):
    wave = Sketch(width, rest=rest).begin().greet()
    assert_greets(replay(wave.save_sr(file, rate_hz), LCD), f"6800-{width}bit")


@pytest.mark.parametrize("rate_hz", RATES_HZ[1:])
@pytest.mark.parametrize("width", [4, 8])
@pytest.mark.parametrize("factor", [0.2, 1.5])
def test_polling_firmware_is_judged_by_the_recorded_busy_flag(file, rate_hz, width, factor):
    emulator = replay(PollingSketch(width, factor).begin().greet().save_sr(file, rate_hz), LCD)
    assert_greets(emulator, f"6800-{width}bit")
    assert log_of(emulator)[-2:] == ["Read status: busy, 0x15", "Read status: ready, 0x15"]


@pytest.mark.parametrize("width", [4, 8])
@pytest.mark.parametrize("rw", [0, 1])
def test_lines_that_chatter_at_power_on_are_not_judged(file, width, rw):
    sketch = Sketch(width)
    high = dict.fromkeys(sketch.wave.states[0][1], 1) | {"rw": rw}
    for levels in (high, {"e": 0}, high, {"rs": 0}, high, dict.fromkeys(high, 0), high):
        sketch.wave.set(0.1, **levels)
    sketch.wave.wait(5000)
    sketch.wave.set(100, rw=0, e=0)
    assert_greets(replay(sketch.begin().greet().save_sr(file, 24_000_000), LCD), f"6800-{width}bit")


@pytest.mark.parametrize("width", [4, 8])
def test_firmware_that_restarts_during_the_recording(file, width):
    sketch = Sketch(width)
    sketch.send(1, b"old text")
    assert_greets(replay(sketch.begin().greet().save_sr(file, 1_000_000), LCD), f"6800-{width}bit")


def test_an_initialisation_that_forgets_to_switch_on_shows_nothing(file):
    sketch = Sketch(8)
    sketch.send(0, [0x38, 0x01, 0x06])
    assert not replay(sketch.greet().save_csv(file), LCD).screen.on


def test_text_alone_shows_which_half_comes_first(file):
    for halves, text in [(0, "hello, world"), (1, "ello, world")]:
        sketch = Sketch()
        sketch.send(1, b"hello, world")
        falls = [time for (_, before), (time, after) in pairwise(sketch.wave.states) if before["e"] > after["e"]]
        emulator = replay(sketch.wave.since([0, *falls][halves]).save_csv(file), LCD)
        assert (emulator.screen, emulator.violations, len(emulator.log)) == ([text], [], len(text))


def test_unconnected_probes_called_d0_to_d3_do_not_make_an_8_bit_bus(file):
    wave = Sketch().greet()
    wave.states = [(time, levels | {"d0": 1, "d1": 1, "d2": 0, "d3": 0}) for time, levels in wave.states]
    assert_greets(replay(wave.save_csv(file), LCD), "6800-4bit")


@pytest.mark.parametrize(
    ("rate_hz", "expected"), [(1_000_000, set()), (10_000_000, set()), (24_000_000, {"address-setup"})]
)
def test_only_timing_that_the_rate_resolves_is_reported(file, rate_hz, expected):
    sketch = Sketch(8).begin()
    # RS rises with E. That is 60 ns short, and a sample at 10 MHz lasts 100.
    sketch.wave.set(5, rs=1, e=1, d6=1)
    sketch.wave.set(5, e=0)
    assert set(rules_of(replay(sketch.wave.save_sr(file, rate_hz), LCD))) == expected


@pytest.mark.parametrize("rate_hz", [2_500_000, 4_000_000, 6_000_000, 16_000_000, 24_000_000])
def test_legal_timing_at_its_limits_is_never_reported(file, rate_hz):
    sketch = Sketch(8).begin()
    for index in range(40):
        for levels, then_ns in [({"rs": 1}, 60), ({"e": 1}, 255), ({"d6": 1}, 195), ({"e": 0}, 20), ({"rs": 0}, 0)]:
            sketch.wave.set(then_ns / 1000, **levels)
        sketch.wave.set(37 + index / 100, d6=0)
    emulator = replay(sketch.wave.save_sr(file, rate_hz), LCD)
    assert (len(emulator.log), emulator.violations) == (47, [])


@pytest.mark.parametrize(("wait_us", "text"), [(30, "AB"), (20, "A")])
def test_a_sampled_write_while_busy_is_lost_only_if_the_quickest_part_would_lose_it(file, wait_us, text):
    # At 350 kHz an instruction takes 28.5 µs. A strobe here takes 1.2.
    sketch = Sketch(8).begin()
    for byte in b"AB":
        sketch.wave.set(0.2, rs=1, **{f"d{line}": byte >> line & 1 for line in range(8)})
        sketch.wave.set(1, e=1)
        sketch.wave.set(wait_us, e=0)
    emulator = replay(sketch.wave.save_sr(file, 24_000_000), LCD)
    assert (emulator.screen, rules_of(emulator)) == ([text], ["write-while-busy"])


def test_a_ws0010_that_is_driven_faster_than_its_sheet_allows_still_shows_its_text(file):
    Sketch(8).greet().save_sr(file, 1_000_000)
    emulator = replay(file, WS0010)
    assert (emulator.screen, set(rules_of(emulator))) == (GREETING, {"write-while-busy"})
    assert replay(file, WS0010, slowness=0.1).violations == []


def test_polling_over_spi(file):
    wave = Wave(cs=1, sck=1, mosi=0, miso=1)
    for byte in b"quick":
        spi_frame(wave, ws0010_frame(1, [byte]))
        for status in (0x81, 0x01):
            spi_frame(wave, [0, 1] + [0] * 16, replies=[1] * 10 + bits_of(status))
    emulator = replay(wave.save_sr(file, 4_000_000), WS0010)
    assert (emulator.screen, emulator.bus, emulator.violations) == (["quick"], "spi", [])
    assert log_of(emulator)[1:3] == ["Read status: busy, 0x01", "Read status: ready, 0x01"]


@pytest.mark.parametrize("rate_hz", [400_000, 1_000_000, 24_000_000])
@pytest.mark.parametrize(("bus", "address"), [("pcf8574", 0x27), ("pcf8574", 0x3F), ("mcp23008", 0x20)])
def test_backpack_firmware(file, rate_hz, bus, address):
    wave = BackpackSketch(address, bus == "mcp23008").begin().greet()
    assert_greets(replay(wave.save_sr(file, rate_hz), LCD), bus)


@pytest.mark.parametrize(("status", "expected"), [(0x0E, set()), (0x8E, {"write-while-busy"})])
def test_polling_through_a_backpack(file, status, expected):
    sketch = BackpackSketch(0x27)
    sketch.strobe(0, 0x00)
    sketch.strobe(0, 0x10)
    for reply in (status, 0x0E):
        i2c_transfer(sketch.wave, 0x27, [0xFA, 0xFE])
        i2c_transfer(sketch.wave, 0x27, [reply], reading=True)
    i2c_transfer(sketch.wave, 0x27, [0xFA])
    # With this slowness, a clear outlasts the poll.
    assert set(rules_of(replay(sketch.greet().save_csv(file), LCD, slowness=2))) == expected


@pytest.mark.parametrize("address", [0x27, 0x3F])
def test_other_devices_on_the_bus_are_left_out(file, address):
    sketch = BackpackSketch(address)
    for other in (0x23, 0x38, 0x68):
        i2c_transfer(sketch.wave, other, [0xAC, 0x33, 0x00])
    assert_greets(replay(sketch.begin().greet().save_csv(file), LCD), "pcf8574")


def test_an_address_that_no_strap_gives_must_be_named(file):
    BackpackSketch(0x50).begin().greet().save_csv(file)
    with pytest.raises(CaptureError, match=r"no write to 0x27, only to 0x50.*address"):
        replay(file, LCD)
    with pytest.raises(CaptureError, match="no write to 0x3F"):
        replay(file, LCD, address=0x3F)
    assert_greets(replay(file, LCD, address=0x50), "pcf8574")


def test_swapped_i2c_lines_are_suggested(file):
    BackpackSketch(0x27).greet().save_csv(file, {"scl": "SDA", "sda": "SCL"})
    with pytest.raises(CaptureError, match="swapped"):
        replay(file, LCD)


@pytest.mark.parametrize(("module", "bus"), ALL_PAIRS)
def test_noise_gives_a_result_or_a_capture_error(file, module, bus):
    choose, wave = random.Random(4), Wave(**Emulator(module, bus=bus).get_pins())
    names = list(wave.states[0][1])
    for _ in range(2000):
        changed = choose.sample(names, choose.randint(1, 2))
        wave.set(choose.choice([0.001, 0.3, 5, 900]), **{name: choose.getrandbits(1) for name in changed})
    if bus in (*PARALLEL, "spi", "74hc595"):
        assert replay(wave.save_csv(file), module, bus=bus).violation_count > 0
    else:
        with pytest.raises(CaptureError, match="holds no"):
            replay(wave.save_csv(file), module, bus=bus)


def titles(rs, e, data):
    return {"rs": rs, "e": e} | {f"d{line}": data.format(line) for line in range(4, 8)}


@pytest.mark.parametrize(
    "names",
    [
        ("RS", "E", "D{}"),
        ("d/c", "en", "db{}"),
        ("LCD_RS", "LCD_EN", "LCD_D{}"),
        ("top.lcd.rs", "Enable", "Data[{}]"),
        ("RS (pin 4)", "E (pin 6)", "DB{} (data)"),
    ],
    ids=" ".join,
)
def test_usual_channel_names(file, names):
    assert_greets(replay(Sketch().begin().greet().save_csv(file, titles(*names)), LCD), "6800-4bit")


def test_channels_by_name_and_by_number(file):
    Sketch().begin().greet().save_csv(file, titles("Channel 0", "Channel 1", "Channel {}"))
    channels = {"rs": "channel 0", "e": 1} | {f"db{line}": f"Channel {line}" for line in range(4, 8)}
    assert_greets(replay(file, LCD, channels=channels), "6800-4bit")


def test_a_misleading_channel_can_be_left_out(file):
    Sketch().begin().greet().save_csv(file, titles("RS", "E", "D{}") | {"rw": "EN"})
    with pytest.raises(CaptureError, match='"E", "EN" could each be e'):
        replay(file, LCD)
    assert_greets(replay(file, LCD, channels={"e": "E", "rw": None}), "6800-4bit")


@pytest.mark.parametrize(
    ("names", "options", "words"),
    [
        (("A", "B", "C{}"), {}, 'bus is unclear. Its channels are "A", "B", "C4"'),
        (("RS", "B", "D{}"), {}, "no channel is named like e"),
        (("RS", "E", "D{}"), {"bus": "6800-8bit"}, "db0, db1, db2, db3"),
        (("RS", "E", "D{}"), {"channels": {"rs": "absent"}}, 'no channel "absent"'),
        (("RS", "E", "D{}"), {"channels": {"rs": 6}}, "no channel number 6"),
        (("RS", "E", "D{}"), {"channels": {"rs": "E", "e": "E"}}, "both rs and e"),
        (("MOSI", "SCK", "C{}"), {}, "spi bus, which hd44780-16x2 lacks"),
    ],
)
def test_unclear_channels_are_explained(file, names, options, words):
    with pytest.raises(CaptureError, match=words):
        replay(Sketch().greet().save_csv(file, titles(*names)), LCD, **options)


def test_a_recording_with_no_transfer_is_an_error(file):
    Sketch().greet().save_csv(file, {"rs": "RS", "rw": "E"} | {f"d{line}": f"D{line}" for line in range(4, 8)})
    with pytest.raises(CaptureError, match="no 6800-4bit transfer"):
        replay(file, LCD)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"bus": "spi"}, ValueError),
        ({"channels": {"enable": "E"}}, ValueError),
        ({"channels": {"e": -1}}, ValueError),
        ({"channels": ["E"]}, TypeError),
        ({"slowness": 0}, ValueError),
        ({"sample_rate": 0}, ValueError),
    ],
    ids=str,
)
def test_bad_arguments(file, options, error):
    with pytest.raises(error):
        replay(Sketch().greet().save_csv(file), LCD, **options)
