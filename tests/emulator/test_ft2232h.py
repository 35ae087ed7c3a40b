"""An adapter with no open-drain outputs."""

import pytest

from chardisplay import Display, Emulator
from support import SPLC780D, US2066


def test_it_does_not_know_the_open_drain_opcode():
    # The masks then run as opcodes of their own.
    assert Emulator(US2066, adapter="ft2232h").mpsse_transfer([0x9E, 0x87, 0xAA]) == bytes([0xFA, 0x9E, 0xFA, 0xAA])
    assert Emulator(US2066).mpsse_transfer([0x9E, 0x87, 0xAA]) == b""


def test_sda_driven_high_against_an_acknowledge_is_contention():
    emulator = Emulator(US2066, bus="i2c", adapter="ft2232h", powered=True)
    start = [0x8C, 0x86, 30, 0, 0x80, 0x83, 0x83, 0x80, 0x81, 0x83, 0x80, 0x80, 0x83]
    emulator.mpsse_transfer([*start, 0x13, 7, 0x3C << 1 | 1])
    assert "bus-contention" in emulator.violation_counts


@pytest.mark.parametrize("command_ns", [50, 650])
@pytest.mark.parametrize(
    ("module", "bus"), [(US2066, "i2c"), (US2066, "spi"), (SPLC780D, "pcf8574"), (SPLC780D, "mcp23017")]
)
def test_the_driver_only_ever_pulls_sda_low(module, bus, command_ns):
    emulator = Emulator(module, bus=bus, adapter="ft2232h", command_ns=command_ns)
    lcd = Display(module, emulator)
    for first in range(0, 256, 16):
        lcd.home()
        lcd.data(bytes(range(first, first + 16)))
        lcd.command(0x80)
        assert lcd.read_data(16) == bytes(range(first, first + 16))
    assert emulator.violations == []
