"""A lone module takes a run of serial bits in one step. Beside another it judges each edge, to the same end."""

import random

import pytest

from chardisplay import Display, Emulator
from support import SPLC780D, US2066

BUSES = [(US2066, "i2c", 0x3C), (SPLC780D, "pcf8574", 0x27), (SPLC780D, "mcp23008", 0x20)]


def outcomes(module, bus, act, folder, **options):
    for has_neighbour in (False, True):
        emulator = Emulator(module, bus=bus, powered=True, **options)
        if has_neighbour:
            Emulator(SPLC780D, pins={"rw": None}, beside=emulator).faults.no_module()
        result = act(emulator)
        emulator.save_vcd(folder / "trace.vcd")
        texts = [str(each) for each in (*emulator.log, *emulator.violations)]
        yield result, emulator.now_ns, emulator.violation_counts, texts, (folder / "trace.vcd").read_text()


def random_transaction(choose, address):
    """MPSSE commands for a write, with a clock near the limits and bytes that are cut into pieces."""
    commands = [0x8A, choose.choice([0x8C, 0x8D]), 0x9E, choose.choice([0, 3]), 0, 0x80, 3, 3, 0x80, 1, 3, 0x80, 0, 3]
    for byte in [address << 1, *choose.randbytes(choose.randrange(4))]:
        first = choose.choice([8, 8, 8, 6, 3, 2])
        for bits, count in [(byte, first), (byte << first & 0xFF, 8 - first + (choose.random() < 0.05))]:
            divisor = choose.choice([2, 16, 17, 18, 19, 23, 24, 25, 37, 38, 39, 99, 118, 119, 140, 141, 148, 149, 300])
            commands += [0x86, *divisor.to_bytes(2, "little")] * choose.randrange(3)
            commands += [0x80, 0, choose.choice([3] * 9 + [1])] * choose.choice([0, 1, 1, 30])
            commands += [0x13, count - 1, bits] * bool(count)
        commands += [0x80, 0, 1, 0x22, 0, 0x80, 0, 3]
    return [*commands, 0x80, 1, 3, 0x80, 3, 3]


@pytest.mark.parametrize("command_ns", [1, 150, 2000])
@pytest.mark.parametrize(("module", "bus", "address"), BUSES)
def test_any_clock_gives_the_same_replies_log_violations_and_trace(module, bus, address, command_ns, tmp_path):
    def act(emulator):
        choose = random.Random(15)
        return [emulator.mpsse_transfer(random_transaction(choose, address)) for _ in range(400)]

    alone, beside = outcomes(module, bus, act, tmp_path, command_ns=command_ns, trace_limit=10**6)
    assert alone == beside
    assert {"clock-cycle", "clock-low", "clock-high"} <= set(alone[2])


@pytest.mark.parametrize("command_ns", [1, 20, 150])
def test_the_same_holds_for_a_shift_register(command_ns, tmp_path):
    def act(emulator):
        choose = random.Random(15)
        for _ in range(3000):
            clock = [0x8A, choose.choice([0x8C, 0x8D]), 0x86, choose.choice([0, 1, 2, 3, 4, 5, 7, 30]), 0]
            latch = [0x80, choose.choice([0, 0, 2, 8]), 0x0B]
            shift = [0x13, choose.randrange(8), choose.randrange(256)]
            emulator.mpsse_transfer(clock * choose.randrange(2) + latch * choose.randrange(2) + shift)

    alone, beside = outcomes(SPLC780D, "74hc595", act, tmp_path, command_ns=command_ns, trace_limit=10**6)
    assert alone == beside
    assert "clock-high" in alone[2]


@pytest.mark.filterwarnings("ignore:the VCD file holds only")
@pytest.mark.parametrize("trace_limit", [0, 7, 1000, 10**6])
@pytest.mark.parametrize(("module", "bus", "_address"), [*BUSES, (SPLC780D, "74hc595", None)])
def test_redraws_leave_the_same_trace_however_often_it_wraps(module, bus, _address, trace_limit, tmp_path):
    def act(emulator):
        lcd = Display(module, emulator)
        for count in range(20):
            lcd.show([f"{count**7}"] * 4)
        return emulator.screen

    alone, beside = outcomes(module, bus, act, tmp_path, trace_limit=trace_limit)
    assert alone == beside
    assert alone[0] == [f"{19**7}"] * 4
