"""What published drivers rely on in real parts, and the ways in that stand-ins need."""

import pytest

from bitbang import Parallel, initialised, packed, powered, rules_of, us2066_frame, ws0010_frame
from chardisplay import Emulator, NoResponseError
from chardisplay._core import Host
from support import PARALLEL, SPLC780D, ST7066U, US2066, WS0010, levels_of, log_of

LCDS = ["hd44780-16x2", SPLC780D, ST7066U]
# From power-on: the change to four bits, then the two halves of "A".
PCF8574_A = [0x28, 0x2C, 0x28, 0x49, 0x4D, 0x49, 0x19, 0x1D, 0x19]


def figures(emulator):
    return [(each.rule, each.seen_ns, each.limit_ns) for each in emulator.violations]


def strobes(emulator, *steps):
    """Take pairs of a byte for one strobe and the microseconds from its end to that of the next."""
    host = Parallel(emulator)
    for byte, wait_us in steps:
        emulator.set_pins(e=1, **host.for_write(0, byte))
        emulator.advance(1e-6)
        emulator.set_pins(e=0)
        emulator.advance((wait_us - 1) / 1e6)


def hurried(module, bus, **options):
    """Write 15 µs apart, and at once after a Clear."""
    emulator = initialised(module, bus, **options)
    host = Parallel(emulator, pause_ns=15_000)
    host.write(0, [0x01, 0x80])
    host.write(1, b"Hello")
    return emulator


@pytest.mark.parametrize("module", [WS0010, US2066])
@pytest.mark.parametrize("bus", PARALLEL)
def test_a_typical_oled_takes_the_writes_that_the_slowest_loses_and_reports_the_same(module, bus):
    slowest, typical = hurried(module, bus), hurried(module, bus, part="typical")
    assert (slowest.part, slowest.screen, typical.part, typical.screen) == ("slowest", [], "typical", ["Hello"])
    assert figures(typical) == figures(slowest)
    assert rules_of(typical) == ["write-while-busy"] * 6
    assert all('part="typical"' in each.message for each in slowest.violations)
    assert not any("lost" in each.message for each in typical.violations)


def test_a_typical_lcd_still_loses_them_so_its_message_names_no_option():
    emulator = hurried(SPLC780D, "6800-8bit", part="typical")
    assert (emulator.screen, emulator.violation_count) == ([], 6)
    assert "part=" not in emulator.describe_violations()


def test_a_typical_us2066_is_on_after_newhavens_start_at_100_khz():
    emulator = Emulator(US2066, bus="i2c", part="typical", powered=True, clock_hz=100_000)
    for message in (b"\x00\x01", b"\x00\x80", b"\x00\x0c"):
        emulator.i2c_write(0x3C, message)
    assert (emulator.screen.on, emulator.violation_counts) == (True, {"write-while-busy": 2})


@pytest.mark.parametrize(("module", "is_assumed"), [(SPLC780D, False), (WS0010, False), (US2066, True)])
def test_a_limit_that_is_our_assumption_says_so(module, is_assumed):
    assert {"our assumption" in each.message for each in hurried(module, None).violations} == {is_assumed}


def test_the_wait_after_a_reset_is_our_assumption_but_that_after_power_is_not():
    emulator = Emulator(US2066)
    emulator.advance(0)
    emulator.command(0x0C)
    emulator.set_pins(res=0)
    emulator.set_pins(res=1)
    emulator.advance(0)
    emulator.command(0x0C)
    assert [(each.rule, "assumption" in each.message) for each in emulator.violations] == [
        ("power-on-wait", False),
        ("power-on-wait", True),
    ]


@pytest.mark.parametrize(("module", "bus"), [(SPLC780D, "6800-8bit"), *((WS0010, bus) for bus in PARALLEL)])
def test_db7_follows_the_busy_flag_while_the_strobe_lasts(module, bus, tmp_path):
    emulator = initialised(module, bus)
    host = Parallel(emulator)
    emulator.command(0x85)
    began_ns = emulator.now_ns
    emulator.set_pins(**host.for_read(0))
    emulator.set_pins(**host.begin_read)
    while emulator.get_pins()["db7"] and emulator.now_ns < began_ns + 700_000:
        emulator.advance(1e-6)
    assert 0 <= emulator.now_ns - began_ns - (38_000 if module == SPLC780D else 600_000) < 1000
    assert (log_of(emulator)[-1], emulator.violations) == ("Read status: ready, 0x05", [])
    assert levels_of(emulator, "db7", tmp_path)[-2:] == [1, 0]


def test_db7_follows_the_busy_flag_through_a_backpack():
    emulator = powered(SPLC780D, "pcf8574")
    emulator.i2c_write(0x27, PCF8574_A)
    emulator.command(0x01)
    emulator.i2c_write(0x27, [0xFA, 0xFE])
    first = emulator.i2c_read(0x27, 1)[0] >> 7
    emulator.advance(0.002)
    assert (first, emulator.i2c_read(0x27, 1)[0] >> 7) == (1, 0)


def test_the_second_half_of_a_status_does_not_follow_the_flag():
    emulator = initialised(SPLC780D, "6800-4bit")
    emulator.command(0x88)
    Parallel(emulator).read_once(0)
    emulator.set_pins(e=1)
    emulator.advance(0.001)
    assert emulator.get_pins()["db7"] == 1


@pytest.mark.parametrize("before", [[0xC, 1], [0xC, 0], [0], [8, 0, 0], [0] * 4, [0] * 5, [0] * 300], ids=len)
def test_five_zeros_bring_a_ws0010_into_step_after_other_zeros(before):
    emulator = initialised(WS0010, "6800-4bit")
    strobes(emulator, *((half << 4, 1000) for half in [*before, 0, 0, 0, 0, 0, 2, 2, 8, 0, 0xC]))
    Parallel(emulator).write(1, b"Hello")
    assert (emulator.screen, emulator.violations) == (["Hello"], [])


@pytest.mark.parametrize(
    ("writes", "expected"),
    [
        pytest.param([], 0x00, id="no pull-ups"),
        pytest.param([[0x06, 0x7F]], 0x7F, id="pull-ups"),
        pytest.param([[0x06, 0xFF]], 0x7F, id="the backlight's transistor wins"),
        pytest.param([[0x06, 0x0B], [0x00, 0x7D], [0x09, 0x80]], 0x89, id="outputs have none"),
        pytest.param([[0x06, 0x09], [0x01, 0x03]], 0x0A, id="inverted inputs"),
    ],
)
def test_an_mcp23008_reads_its_pull_ups(writes, expected):
    emulator = powered(SPLC780D, "mcp23008")
    for message in [*writes, [0x09]]:
        emulator.i2c_write(0x20, message)
    assert emulator.i2c_read(0x20, 1)[0] == expected


@pytest.mark.parametrize(("backpack", "pin", "reads"), [("common", 3, 0), ("lcm1602", 3, 1), ("mjkdz", 7, 1)])
def test_a_pcf8574s_backlight_pin_reads_low_where_it_feeds_an_npn_transistor(backpack, pin, reads):
    emulator = powered(SPLC780D, "pcf8574", backpack=backpack)
    assert (emulator.i2c_read(0x27, 1)[0] >> pin & 1, emulator.screen.backlight) == (reads, not reads)
    emulator.i2c_write(0x27, [0xFF ^ 1 << pin])
    assert emulator.i2c_read(0x27, 1)[0] >> pin & 1 == 0


@pytest.mark.parametrize("module", LCDS)
@pytest.mark.parametrize("bus", ["6800-8bit", "6800-4bit"])
@pytest.mark.parametrize(
    ("waits_us", "limits_ns"), [((4100, 100), []), ((4099, 100), [4_100_000]), ((4100, 99), [100_000])]
)
def test_reset_by_instruction_has_its_waits(module, bus, waits_us, limits_ns):
    emulator = powered(module, bus)
    strobes(emulator, *((0x30, wait_us) for wait_us in (*waits_us, 100)))
    assert figures(emulator) == [("reset-wait", limit_ns - 1000, limit_ns) for limit_ns in limits_ns]
    assert not any("lost" in text for text in log_of(emulator))


@pytest.mark.parametrize(
    ("module", "program"), [(ST7066U, [0x38, 0x38, 0x0C]), (SPLC780D, [0x0C, 0x38, 0x38, 0x38]), (WS0010, [0x38] * 3)]
)
def test_other_runs_of_function_sets_are_no_reset_by_instruction(module, program):
    emulator = powered(module)
    strobes(emulator, *((byte, 700) for byte in program))
    assert emulator.violations == []


def test_whole_instructions_wait_within_a_reset_by_instruction():
    emulator = Emulator(SPLC780D, powered=True)
    for _ in range(3):
        emulator.command(0x30)
    assert ([entry.time_ns for entry in emulator.log], emulator.violations) == ([1000, 4_101_000, 4_201_000], [])


def test_a_noisy_rule_hides_no_other():
    emulator = initialised(SPLC780D)
    for byte in [0x00] * 1200 + [0xA8] * 15:
        emulator.command(byte)
    emulator.read_data(1)
    emulator.data(b"A")
    emulator.read_data(1)
    assert rules_of(emulator)[999:] == ["undefined-instruction", *["undefined-address"] * 10, "read-without-address"]
    counts = [("undefined-instruction", 1200), ("undefined-address", 15), ("read-without-address", 1)]
    assert list(emulator.violation_counts.items()) == counts
    messages = [f"  {each}" for each in emulator.violations]
    assert emulator.describe_violations().splitlines() == [
        *("undefined-instruction, 1200 times:", *messages[:3], "  and 1197 more"),
        *("undefined-address, 15 times:", *messages[1000:1003], "  and 12 more"),
        *("read-without-address, once:", messages[-1]),
    ]
    emulator.clear_history()
    assert (emulator.violation_counts, emulator.describe_violations()) == ({}, "")


@pytest.mark.parametrize(
    ("module", "bus", "clock_hz"),
    [
        (US2066, "i2c", 400_000),
        (US2066, "i2c", 10_000),
        (SPLC780D, "pcf8574", 100_000),
        (SPLC780D, "mcp23008", 400_000),
    ],
)
def test_the_i2c_clock_sets_the_time_of_a_byte(module, bus, clock_hz):
    emulator, times_ns = initialised(module, bus, address=0x3C, clock_hz=clock_hz), []
    for count in (1, 1, 2):
        emulator.i2c_write(0x3C, bytes(count))
        times_ns.append(emulator.now_ns)
    emulator.i2c_write(0x3C, b"", stop=False)
    emulator.i2c_read(0x3C, 2)
    assert (times_ns[2] - times_ns[1]) - (times_ns[1] - times_ns[0]) == 9 * 10**9 // clock_hz
    assert emulator.violations == []


def test_a_clock_beyond_the_limit_is_reported_and_works():
    emulator = powered(SPLC780D, "pcf8574")
    emulator.clock_hz = 400e3
    emulator.i2c_write(0x27, PCF8574_A)
    assert emulator.screen == ["A"]
    assert ("clock-cycle", 2500, 10_000) in figures(emulator)


@pytest.mark.parametrize("mode", [0, 3])
@pytest.mark.parametrize("clock_hz", [None, 500_000])
@pytest.mark.parametrize(("module", "frame"), [(WS0010, ws0010_frame), (US2066, us2066_frame)])
def test_both_oleds_take_spi_modes_0_and_3(module, frame, clock_hz, mode):
    emulator = initialised(module, "spi", clock_hz=clock_hz)
    began_ns, bits = emulator.now_ns, frame(1, b"A")
    emulator.spi_transfer(*packed(bits), mode=mode)
    assert (emulator.screen, emulator.violations) == (["A"], [])
    assert not clock_hz or emulator.now_ns - began_ns == (len(bits) + 1) * 2000


@pytest.mark.parametrize(("mode", "clock_hz", "rule"), [(3, 2_000_000, "clock-cycle"), (1, 500_000, "data-hold")])
def test_a_wrong_spi_clock_or_mode_is_reported(mode, clock_hz, rule):
    emulator = initialised(US2066, "spi", clock_hz=clock_hz)
    emulator.spi_transfer(*packed(us2066_frame(1, b"A")), mode=mode)
    assert rule in rules_of(emulator)


def test_a_frame_may_take_several_transfers_under_a_select_of_ones_own():
    emulator = initialised(WS0010, "spi")
    emulator.set_pins(cs=1, sck=1)
    emulator.set_pins(cs=0)
    emulator.spi_transfer(b"\x80", 2, select=False)
    emulator.spi_transfer(b"A", select=False)
    emulator.set_pins(cs=1)
    assert (emulator.screen, emulator.violations) == (["A"], [])


@pytest.mark.parametrize("stop", [True, False])
def test_a_repeated_start_sends_no_stop(stop, tmp_path):
    emulator = powered(SPLC780D, "mcp23008")
    emulator.i2c_write(0x20, [0x00], stop=stop)
    assert emulator.get_pins()["scl"] == stop
    assert (emulator.i2c_read(0x20, 1), emulator.violations) == (b"\xff", [])
    # Four bytes of nine clocks, and one more rise of SCL before each STOP or repeated START.
    assert levels_of(emulator, "scl", tmp_path).count(0) == 4 * 9 + 2
    assert emulator.get_pins() == {"scl": 1, "sda": 1}


def test_emulators_on_one_bus_answer_at_their_own_addresses_through_either():
    oled = initialised(US2066, "i2c")
    lcd = powered(SPLC780D, "pcf8574", beside=oled)
    lcd.i2c_write(0x3C, b"\x40OLED")
    oled.i2c_write(0x27, PCF8574_A)
    assert oled.i2c_read(0x27, 1) == b"\x11"
    with pytest.raises(NoResponseError, match="0x20; the modules are at 0x3C, 0x27"):
        oled.i2c_write(0x20, b"")
    assert (oled.screen, lcd.screen, oled.violations, lcd.violations) == (["OLED"], ["A"], [], [])


def test_a_powered_module_needs_no_wait_until_its_power_is_cut():
    emulator = Emulator(WS0010, powered=True)
    Parallel(emulator).write(0, [0x38])
    emulator.faults.power_cycle()
    assert emulator.violations == []
    Parallel(emulator).write(0, [0x38])
    assert rules_of(emulator) == ["power-on-wait"]


@pytest.mark.parametrize(("options", "during"), [({}, "typical"), ({"part": "slowest"}, "slowest")])
def test_under_stand_ins_a_part_that_was_not_chosen_is_typical(options, during):
    emulator = Emulator(WS0010, **options)
    host = Host(emulator)
    Parallel(emulator).write(0, [0x38])
    assert (emulator.part, emulator.violations) == (during, [])
    host.close()
    assert emulator.part == "slowest"


@pytest.mark.parametrize(("db4", "expected"), [(1, ["bus-contention"]), (None, [])])
def test_a_pin_that_stays_an_output_fights_a_read(db4, expected):
    emulator = Emulator(SPLC780D)
    host = Host(emulator)
    for name, level in [("db4", 1), ("db4", db4), ("rw", 1), ("e", 1)]:
        host.drive(host.line(name), level, 500)
    assert (host.sense(host.lines["db7"], 500), host.now_ns, rules_of(emulator)) == (False, 2500, expected)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda it: setattr(it, "part", "fast"), "slowest, typical"),
        (lambda it: setattr(it, "clock_hz", 0), "clock_hz"),
        (lambda it: setattr(it, "clock_hz", -1), "clock_hz"),
        (lambda it: Emulator(US2066, clock_hz=10**9, beside=it), "clock_hz"),
        (lambda it: it.spi_transfer(b"A", mode=4), "mode 4"),
        (lambda it: Host(it).line("sda"), "no line sda"),
    ],
)
def test_a_bad_setting_is_named_and_changes_nothing(call, words):
    emulator = Emulator(US2066, bus="spi", part="slowest")
    with pytest.raises(ValueError, match=words):
        call(emulator)
    assert (emulator.part, emulator.clock_hz, emulator.now_ns) == ("slowest", None, 0)
