"""The rules about waits and instructions, how violations are worded, and the log."""

import pytest

from bitbang import Parallel, bits_of, initialised, packed, play, powered, rules_of, us2066_frame, ws0010_frame
from chardisplay import Display, Emulator
from support import FAMILIES, SPLC780D, ST7066U, US2066, WS0010, log_of


def figures(emulator):
    return [(each.rule, each.seen_ns, each.limit_ns) for each in emulator.violations]


@pytest.mark.parametrize(
    ("module", "limit_ms"), [(SPLC780D, 15), (ST7066U, 40), ("hd44780-16x2", 40), (WS0010, 500), (US2066, 1)]
)
@pytest.mark.parametrize("power_cycled", [False, True])
def test_power_on_wait(module, limit_ms, power_cycled):
    limit_ns = limit_ms * 1_000_000
    for ns, expected in [(limit_ns, []), (limit_ns - 1, [("power-on-wait", limit_ns - 1, limit_ns)])]:
        emulator = initialised(module) if power_cycled else Emulator(module)
        if power_cycled:
            emulator.faults.power_cycle()
        emulator.advance(ns / 1e9)
        emulator.command(0x0C)
        assert figures(emulator) == expected


@pytest.mark.parametrize(("ns", "expected"), [(100_000, []), (99_999, [("power-on-wait", 99_999, 100_000)])])
def test_the_wait_after_a_reset_is_the_shortest_that_drivers_use(ns, expected):
    emulator = powered(US2066)
    play(emulator, [(0, {"res": 0}), (3000, {"res": 1})])
    emulator.advance(ns / 1e9)
    emulator.command(0x0C)
    assert figures(emulator) == expected


def test_an_early_start_is_reported_once_and_works():
    emulator = Emulator(SPLC780D)
    Parallel(emulator).write(1, b"early")
    assert (emulator.screen.lines[0].rstrip(), rules_of(emulator)) == ("early", ["power-on-wait"])


# Microseconds for an ordinary instruction, a clear and a home. The US2066 has no published times: 22 µs lets a
# 400 kHz I²C stream through, as in working drivers.
EXECUTION_US = {
    "hd44780-16x2": (37, 1520, 1520),
    SPLC780D: (38, 1520, 1520),
    ST7066U: (37, 1520, 1520),
    WS0010: (600, 6200, 600),
    US2066: (22, 1520, 1520),
}
EXECUTIONS = [
    (module, byte, us * 1000)
    for module, times in EXECUTION_US.items()
    for byte, us in zip((0x80, 0x01, 0x02), times, strict=True)
]


def after(module, byte, ns):
    emulator = initialised(module)
    emulator.command(byte)
    emulator.advance(ns / 1e9)
    return emulator


@pytest.mark.parametrize(("module", "byte", "limit_ns"), EXECUTIONS)
def test_a_write_while_busy_is_reported_and_lost(module, byte, limit_ns):
    on_time, early = after(module, byte, limit_ns), after(module, byte, limit_ns - 1)
    on_time.data(b"A")
    early.data(b"A")
    assert (on_time.screen, on_time.violations) == (["A"], [])
    assert (early.screen, figures(early)) == ([], [("write-while-busy", limit_ns - 1, limit_ns)])
    assert log_of(early)[-1] == "Write 0x41 'A' to DDRAM 0x00 (lost)"


@pytest.mark.parametrize(("module", "byte", "limit_ns"), EXECUTIONS)
def test_the_busy_flag_falls_at_the_limit_and_may_be_read_before(module, byte, limit_ns):
    early = after(module, byte, limit_ns - 1)
    assert (early.read_status(), after(module, byte, limit_ns).read_status()) == (0x80, 0x00)
    assert early.violations == []


@pytest.mark.parametrize("module", EXECUTION_US)
def test_read_while_busy(module):
    limit_ns = EXECUTION_US[module][0] * 1000
    for ns, expected in [(limit_ns, []), (limit_ns - 1, [("read-while-busy", limit_ns - 1, limit_ns)])]:
        emulator = after(module, 0x80, ns)
        emulator.read_data(1)
        assert figures(emulator) == expected


def test_a_byte_whose_first_half_comes_while_busy_is_lost_and_the_bus_stays_in_step():
    emulator = initialised(SPLC780D, "6800-4bit")
    host = Parallel(emulator)
    emulator.command(0x80)
    host.strobe(1, 0x40)
    emulator.advance(0.001)
    host.strobe(1, 0x10)
    host.write(1, b"B")
    assert (emulator.screen, rules_of(emulator)) == (["B"], ["write-while-busy"])


def test_six_dot_width_slows_the_us2066_by_a_fifth():
    emulator = initialised(US2066)
    for byte in (0x2A, 0x0D, 0x28):
        emulator.command(byte)
    emulator.advance(0)
    emulator.command(0x80)
    assert figures(emulator) == [("write-while-busy", 0, 26_400)]


@pytest.mark.parametrize(("line", "during"), [("rs", 1), ("rw", 1)])
def test_address_change(line, during):
    emulator = initialised(SPLC780D)
    play(emulator, [(0, {"db7": 1}), (2000, {"e": 1}), (2000, {line: during}), (2000, {"e": 0})])
    assert rules_of(emulator) == ["address-change"]


@pytest.mark.parametrize("bus", ["6800-8bit", "6800-4bit", "8080-8bit", "8080-4bit"])
@pytest.mark.parametrize(("level", "expected"), [(None, []), (0, ["bus-contention"]), (1, ["bus-contention"])])
def test_driving_a_data_line_during_a_read_is_contention(bus, level, expected):
    emulator = initialised(WS0010, bus)
    host = Parallel(emulator)
    for pins in (host.for_read(0), host.begin_read, {"db7": level}, host.end_read):
        emulator.set_pins(**pins)
    assert rules_of(emulator) == expected


@pytest.mark.parametrize(("data_pins", "expected"), [(0xF0, []), (0x70, ["bus-contention"])])
def test_a_pcf8574_must_write_ones_to_read(data_pins, expected):
    emulator = initialised(SPLC780D, "pcf8574")
    emulator.i2c_write(0x27, [data_pins | control for control in (0x02, 0x06, 0x02)])
    assert rules_of(emulator) == expected


@pytest.mark.parametrize(
    ("module", "setup", "defined"),
    [
        (SPLC780D, [0x38], [*range(0x28), *range(0x40, 0x68)]),
        (SPLC780D, [0x30], range(0x50)),
        (WS0010, [0x38], range(0x80)),
        (US2066, [0x2A, 0x09, 0x28], [start + cell for start in (0, 0x20, 0x40, 0x60) for cell in range(20)]),
        (US2066, [0x22, 0x09, 0x20], [start + cell for start in (0, 0x20, 0x40) for cell in range(20)]),
        (US2066, [0x2A, 0x08, 0x28], [*range(0x28), *range(0x40, 0x68)]),
        (US2066, [0x22, 0x08, 0x20], range(0x50)),
    ],
)
def test_exactly_the_addresses_outside_the_lines_are_undefined(module, setup, defined):
    emulator = powered(module)
    for byte in [*setup, *range(0x80, 0x100)]:
        emulator.command(byte)
    expected = [("undefined-address", f"Set DDRAM address 0x{each:02X}") for each in range(0x80) if each not in defined]
    assert [(each.rule, each.instruction) for each in emulator.violations] == expected


@pytest.mark.parametrize(
    ("module", "before", "defined", "undefined"),
    [
        (SPLC780D, [], 0x03, 0x00),
        pytest.param(WS0010, [], 0x02, 0x03, id="home with the test bit"),
        pytest.param(WS0010, [], 0x14, 0x15, id="shift with a low bit"),
        pytest.param(WS0010, [], 0x2A, 0x29, id="font table 1 on 4 bits"),
        pytest.param(US2066, [0x2A], 0x79, 0x70, id="extended set"),
        pytest.param(US2066, [0x2A, 0x79], 0x78, 0x28, id="function set in the OLED set"),
        pytest.param(US2066, [0x29], 0x80, 0x40, id="CGRAM address with IS set"),
        pytest.param(US2066, [0x22, 0x08], 0x2C, 0x24, id="double height on one line"),
        pytest.param(US2066, [0x2A, 0x79, 0xDB], 0x40, 0x50, id="VCOMH level"),
        pytest.param(US2066, [0x2A, 0x79, 0xD9], 0x11, 0x01, id="phase 2 of no length"),
    ],
)
def test_undefined_instruction(module, before, defined, undefined):
    for last, expected in [(defined, []), (undefined, ["undefined-instruction"])]:
        emulator = initialised(module)
        for byte in [*before, last]:
            emulator.command(byte)
        assert rules_of(emulator) == expected


@pytest.mark.parametrize("module", FAMILIES)
@pytest.mark.parametrize(
    ("commands", "expected"), [([0x80], []), ([0x40], []), ([0x10], []), ([], ["read-without-address"])]
)
def test_a_read_after_a_write_needs_an_address_or_a_cursor_shift(module, commands, expected):
    emulator = initialised(module)
    emulator.data(b"AB")
    for byte in commands:
        emulator.command(byte)
    emulator.read_data(3)
    assert rules_of(emulator) == expected


@pytest.mark.parametrize(("second_rs", "expected"), [(1, []), (0, ["split-byte"])])
def test_split_byte(second_rs, expected):
    emulator = initialised(SPLC780D, "6800-4bit")
    Parallel(emulator).strobe(1, 0x40)
    Parallel(emulator).strobe(second_rs, 0x10)
    assert rules_of(emulator) == expected


@pytest.mark.parametrize(
    ("module", "bits", "text", "expected"),
    [
        pytest.param(WS0010, ws0010_frame(1, b"A"), "A", [], id="whole"),
        pytest.param(WS0010, ws0010_frame(1, b"A")[:-1], "", ["serial-framing"], id="a bit short"),
        pytest.param(WS0010, ws0010_frame(1, b"A") + [0] * 6, "A", ["serial-framing"], id="padded to 16"),
        pytest.param(US2066, us2066_frame(1, b"A"), "A", [], id="whole"),
        pytest.param(US2066, us2066_frame(1, b"A")[:-1], "", ["serial-framing"], id="a bit short"),
        pytest.param(US2066, [*us2066_frame(1, b"A")[:-1], 1], "A", ["serial-framing"], id="a one as padding"),
        pytest.param(US2066, bits_of(0xFB) + us2066_frame(1, b"A")[8:], "A", ["serial-framing"], id="start byte"),
    ],
)
def test_serial_framing(module, bits, text, expected):
    emulator = initialised(module, "spi")
    emulator.spi_transfer(*packed(bits))
    assert (emulator.screen, rules_of(emulator)) == ([text], expected)


def test_a_message_says_what_when_by_how_much_and_on_which_instruction():
    emulator = powered(SPLC780D)
    play(emulator, [(0, {"db7": 1, "db6": 1}), (100_000, {"e": 1}), (300, {"e": 0})])
    [violation] = emulator.violations
    assert (violation.time_ns, violation.instruction) == (500_100_300, "Set DDRAM address 0x40")
    assert str(violation) == violation.message
    assert violation.message == (
        'At 500.1003 ms, on "Set DDRAM address 0x40": the strobe lasted 300 ns, 150 ns short of the 450 ns needed. '
        "Hold it longer."
    )


def test_a_rule_that_is_not_about_time_has_no_figures():
    emulator = after(SPLC780D, 0xA8, 0)
    assert figures(emulator) == [("undefined-address", None, None)]
    assert emulator.violations[0].message.startswith('At 501.076 ms, on "Set DDRAM address 0x28": the address is')


@pytest.mark.parametrize("bus", ["6800-8bit", "6800-4bit"])
def test_a_hold_belongs_to_the_byte_before_and_a_setup_to_the_byte_after(bus):
    emulator = initialised(SPLC780D, bus)
    Parallel(emulator, pause_ns=1).write(1, b"A")
    emulator.set_pins(rs=0)
    play(emulator, [(100_000, {"rs": 1}), (1, {"e": 1})])
    Parallel(emulator).write(1, b"B")
    found = [(each.rule, each.instruction.split("'")[1]) for each in emulator.violations]
    assert found == [("address-hold", "A"), ("address-setup", "B")]


def test_a_short_reset_blames_no_instruction():
    emulator = initialised(US2066)
    play(emulator, [(0, {"res": 0}), (100, {"res": 1})])
    emulator.command(0x0C)
    assert [(each.rule, each.instruction) for each in emulator.violations] == [("reset-width", None)]


def test_the_log_words_each_transfer():
    emulator = powered(SPLC780D)
    for byte in (0x38, 0x0E, 0x01, 0x02, 0x07, 0x14, 0x18, 0x48):
        emulator.command(byte)
    emulator.data([0x1F])
    emulator.command(0xC0)
    emulator.data(b"A")
    emulator.read_status()
    emulator.command(0xC0)
    emulator.read_data(1)
    assert log_of(emulator) == [
        "Function set: 8-bit, 2 lines, 5x8",
        "Display on, cursor on, blink off",
        "Clear display",
        "Return home",
        "Entry mode: increment, shift on",
        "Shift cursor right",
        "Shift display left",
        "Set CGRAM address 0x08",
        "Write 0x1F to CGRAM 0x08",
        "Set DDRAM address 0x40",
        "Write 0x41 'A' to DDRAM 0x40",
        "Read status: busy, 0x41",
        "Set DDRAM address 0x40",
        "Read 0x41 'A' from DDRAM 0x40",
    ]
    assert [entry.time_ns for entry in emulator.log[:2]] == [500_000_000, 500_038_000]


@pytest.mark.parametrize(("options", "kept"), [({}, 4096), ({"log_limit": 3}, 3), ({"log_limit": 0}, 0)])
def test_the_log_keeps_the_latest_entries(options, kept):
    emulator = initialised(SPLC780D, **options)
    emulator.data(b"-" * 5000)
    emulator.command(0x01)
    assert len(emulator.log) == kept
    assert log_of(emulator)[-1:] == ["Clear display"][:kept]


def test_the_first_violations_are_kept_and_all_are_counted():
    emulator = initialised(SPLC780D, log_limit=0)
    for byte in [0xA8] + [0x00] * 1500:
        emulator.command(byte)
    assert (len(emulator.violations), emulator.violation_count) == (1000, 1501)
    assert emulator.violations[0].instruction == "Set DDRAM address 0x28"
    emulator.clear_history()
    emulator.command(0x00)
    assert (rules_of(emulator), emulator.violation_count) == (["undefined-instruction"], 1)


@pytest.mark.parametrize(("options", "limit"), [({}, 90_000), ({"trace_limit": 500}, 500), ({"trace_limit": 0}, 0)])
def test_the_trace_keeps_the_latest_changes_and_says_so(options, limit, tmp_path):
    emulator = Emulator(SPLC780D, **options)
    with Display(SPLC780D, emulator) as display:
        for count in range(20_000):
            display[0] = f"{count}{count}"
    with pytest.warns(UserWarning, match="trace_limit"):
        emulator.save_vcd(tmp_path / "trace.vcd")
    times = [int(line[1:]) for line in (tmp_path / "trace.vcd").read_text().splitlines() if line.startswith("#")]
    # The first state and the end have timestamps too.
    assert limit * 0.9 <= len(times) <= limit + 2
    assert times[-1] >= emulator.now_ns
