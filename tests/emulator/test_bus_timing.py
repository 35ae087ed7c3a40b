"""Each bus timing figure is legal at its limit, and reported one nanosecond short of it."""

import pytest

from bitbang import PAUSE_NS, Parallel, bits_of, initialised, play, rules_of, us2066_frame, ws0010_frame
from support import SPLC780D, ST7066U, US2066, WS0010, WS0010_16X2

HD44780 = "hd44780-16x2"


def assert_limit(run, rule, limit_ns):
    """`run` takes the time to try, and returns the emulator."""
    assert run(limit_ns).violations == []
    found = {(each.rule, each.seen_ns, each.limit_ns) for each in run(limit_ns - 1).violations}
    assert found == {(rule, limit_ns - 1, limit_ns)}


def write_width(host, ns):
    return [(0, host.for_write(1, 0x40)), (PAUSE_NS, host.begin_write), (ns, host.end_write)]


def read_width(host, ns):
    return [(0, host.for_read(0)), (PAUSE_NS, host.begin_read), (ns, host.end_read)]


def cycle(host, ns):
    return [*write_width(host, ns * 3 // 5), (ns - ns * 3 // 5, host.begin_write)]


def write_gap(host, ns):
    return [*write_width(host, 2000), (ns, host.begin_write)]


def read_gap(host, ns):
    return [*read_width(host, 2000), (ns, host.begin_read)]


def address_setup(host, ns):
    return [(0, host.for_write(1, 0x40)), (ns, host.begin_write)]


def address_hold(host, ns):
    return [*write_width(host, 2000), (ns, {"rs": 0})]


def data_setup(host, ns):
    return [(0, host.for_write(1, 0x40)), (PAUSE_NS, host.begin_write), (2000, {"db4": 1}), (ns, host.end_write)]


def data_hold(host, ns):
    return [*write_width(host, 2000), (ns, {"db4": 1})]


def access(host, ns):
    return [(0, host.for_read(0)), (PAUSE_NS, host.begin_read), (ns, None)]


def release(host, ns):
    return [*read_width(host, 2000), (ns, {"db4": 0})]


WAVEFORMS = {
    cycle: "strobe-cycle",
    write_width: "strobe-width",
    read_width: "strobe-width",
    address_setup: "address-setup",
    address_hold: "address-hold",
    data_setup: "data-setup",
    data_hold: "data-hold",
    access: "read-access",
    write_gap: "strobe-gap",
    read_gap: "strobe-gap",
    release: "bus-release",
}
# In the order above, from the module sheets. The ST7066U's are those for 2.7 V, as its module runs at 3.3 V.
PARALLEL_NS = {
    (HD44780, "6800"): (1000, 450, 450, 60, 20, 195, 10, 360),
    (SPLC780D, "6800"): (1000, 450, 450, 60, 20, 195, 10, 360),
    (ST7066U, "6800"): (1200, 460, 480, 0, 10, 80, 10, 320),
    (WS0010, "6800"): (500, 250, 250, 20, 0, 40, 20, 180),
    (WS0010, "8080"): (500, 250, 250, 20, 0, 40, 20, 180),
    (US2066, "6800"): (400, 50, 250, 13, 17, 35, 18, 125, 55, 155, 90),
    (US2066, "8080"): (400, 50, 250, 13, 17, 35, 18, 125, 55, 155, 70),
}
PARALLEL_CASES = [
    (module, f"{kind}-{width}", waveform, limit_ns)
    for (module, kind), figures in PARALLEL_NS.items()
    for waveform, limit_ns in zip(WAVEFORMS, figures, strict=False)
    for width in ("8bit", "4bit")
    if limit_ns
]


@pytest.mark.parametrize(("module", "bus", "waveform", "limit_ns"), PARALLEL_CASES)
def test_parallel(module, bus, waveform, limit_ns):
    def run(ns):
        emulator = initialised(module, bus)
        play(emulator, waveform(Parallel(emulator), ns))
        return emulator

    assert_limit(run, WAVEFORMS[waveform], limit_ns)


def test_a_figure_of_zero_lets_two_lines_change_together():
    lcd, oled = initialised(ST7066U), initialised(WS0010)
    play(lcd, [(0, {"rs": 1, "db6": 1, "e": 1}), (2000, {"e": 0})])
    play(oled, [(0, {"rs": 1, "db6": 1}), (2000, {"e": 1}), (2000, {"e": 0, "rs": 0})])
    assert (lcd.screen, lcd.violations) == (["@"], [])
    assert (oled.screen, oled.violations) == (["@"], [])


@pytest.mark.parametrize(("bus", "expected"), [("6800-8bit", ["data-setup"]), ("6800-4bit", [])])
def test_the_low_data_lines_count_only_on_an_8_bit_bus(bus, expected):
    emulator = initialised(SPLC780D, bus)
    play(emulator, [(0, {"rs": 1, "db0": 0}), (2000, {"e": 1}), (2000, {"db0": 1}), (1, {"e": 0})])
    assert rules_of(emulator) == expected


def test_the_us2066_is_strobed_by_cs_too():
    def run(ns):
        emulator = initialised(US2066)
        play(emulator, [(0, {"cs": 1, "rs": 1, "db6": 1}), (2000, {"e": 1}), (2000, {"cs": 0}), (ns, {"cs": 1})])
        assert emulator.screen.codes[0][0] == 0x40
        return emulator

    assert_limit(run, "strobe-width", 50)


def test_an_8080_read_is_judged_when_wr_was_never_set():
    emulator = initialised(WS0010, "8080-8bit")
    play(emulator, [(0, {"rd": 0}), (100, {"rd": 1})])
    assert rules_of(emulator) == ["strobe-width"]


def spi_frame(bits, high=5000, low=5000, setup=None, hold=None, select=5000, deselect=5000, sample=None):
    """Mode 3. MOSI changes halfway through the low clock, or `setup` before a rise, or `hold` after one."""
    first_rise = 20_000
    events = [(0, {"cs": 1, "sck": 1}), (first_rise - select, {"cs": 0})]
    for index, bit in enumerate(bits):
        rise = first_rise + index * (high + low)
        lead = setup or (high + low - hold if hold else max(low // 2, 200))
        events += [(rise - low, {"sck": 0}), (rise - lead, {"mosi": bit}), (rise, {"sck": 1})]
        events += [(rise - low + sample, None)] if sample else []
    events = sorted([*events, (rise + deselect, {"cs": 1})], key=lambda event: event[0])
    return [(time - before, pins) for (before, _), (time, pins) in zip([(0, None), *events], events, strict=False)]


# The rule, what sets it in a frame, and the limits of the WS0010 and the US2066.
SPI_CASES = [
    ("clock-cycle", lambda ns: {"high": ns * 9 // 20, "low": ns - ns * 9 // 20, "setup": ns // 2}, 300, 1000),
    ("clock-high", lambda ns: {"high": ns}, 100, 400),
    ("clock-low", lambda ns: {"low": ns}, 100, 400),
    ("select-setup", lambda ns: {"select": ns}, 150, 60),
    ("select-hold", lambda ns: {"deselect": ns}, 150, 20),
    ("data-setup", lambda ns: {"setup": ns}, 100, 200),
    # The US2066 sheets leave this figure and the next open. They are the SSD1311's.
    ("data-hold", lambda ns: {"hold": ns}, 100, 20),
    ("read-access", lambda ns: {"sample": ns}, 80, 200),
]


@pytest.mark.parametrize("module", [WS0010, WS0010_16X2, US2066])
@pytest.mark.parametrize(("rule", "shape", "ws0010_ns", "us2066_ns"), SPI_CASES, ids=[case[0] for case in SPI_CASES])
def test_spi(module, rule, shape, ws0010_ns, us2066_ns):
    write = (us2066_frame if module == US2066 else ws0010_frame)(1, b"U")
    status = [*bits_of(0xFC), *[0] * 8] if module == US2066 else [0, 1, *[0] * 16]

    def run(ns):
        emulator = initialised(module, "spi")
        play(emulator, spi_frame(status if rule == "read-access" else write, **shape(ns)))
        assert emulator.screen == ([] if rule == "read-access" else ["U"])
        return emulator

    assert_limit(run, rule, us2066_ns if module == US2066 else ws0010_ns)


def i2c_probes(address, high=20_000, low=20_000, hold=None, setup=None, **conditions):
    """START, the address, a repeated START, the address, STOP and START."""
    start_hold, start_setup, stop_setup, idle = (
        conditions.get(name, 20_000) for name in ("start_hold", "start_setup", "stop_setup", "idle")
    )
    hold = hold or low - (setup or low // 2)

    def rise(level):
        return [(hold, {"sda": level}), (low - hold, {"scl": 1})]

    clocks = [step for bit in [*bits_of(address << 1), 1] for step in (*rise(bit), (high, {"scl": 0}))]
    header = [(start_hold, {"scl": 0}), *clocks]
    again = [*rise(1), (start_setup, {"sda": 0}), *header]
    return [(0, {"sda": 0}), *header, *again, *rise(0), (stop_setup, {"sda": 1}), (idle, {"sda": 0})]


# The rule, what sets it, and the limits of standard and fast mode in the I²C specification.
I2C_CASES = [
    ("clock-cycle", lambda ns: {"high": ns * 9 // 20, "low": ns - ns * 9 // 20}, 10_000, 2500),
    ("clock-high", lambda ns: {"high": ns}, 4000, 600),
    ("clock-low", lambda ns: {"low": ns}, 4700, 1300),
    ("data-setup", lambda ns: {"setup": ns}, 250, 100),
    ("start-hold", lambda ns: {"start_hold": ns}, 4000, 600),
    ("start-setup", lambda ns: {"start_setup": ns}, 4700, 600),
    ("stop-setup", lambda ns: {"stop_setup": ns}, 4000, 600),
    ("bus-idle", lambda ns: {"idle": ns}, 4700, 1300),
]
I2C_DEVICES = [(US2066, "i2c", 0x3C), (SPLC780D, "pcf8574", 0x27), (SPLC780D, "mcp23008", 0x20)]


def probed(module, bus, address, **shape):
    emulator = initialised(module, bus)
    play(emulator, i2c_probes(address, **shape))
    return emulator


@pytest.mark.parametrize(("module", "bus", "address"), I2C_DEVICES)
@pytest.mark.parametrize(("rule", "shape", "standard_ns", "fast_ns"), I2C_CASES, ids=[case[0] for case in I2C_CASES])
def test_i2c(module, bus, address, rule, shape, standard_ns, fast_ns):
    limit_ns = standard_ns if bus == "pcf8574" else fast_ns
    assert_limit(lambda ns: probed(module, bus, address, **shape(ns)), rule, limit_ns)


def test_only_the_us2066_needs_an_i2c_data_hold():
    assert_limit(lambda ns: probed(US2066, "i2c", 0x3C, hold=ns), "data-hold", 300)
    assert probed(SPLC780D, "pcf8574", 0x27, hold=1).violations == []


def test_reset_width():
    def run(ns):
        emulator = initialised(US2066)
        play(emulator, [(0, {"res": 0}), (ns, {"res": 1})])
        assert not emulator.screen.on
        return emulator

    assert_limit(run, "reset-width", 3000)
