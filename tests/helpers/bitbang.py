"""Hosts that move an emulator's pins as the datasheets draw them. They share nothing with the driver."""

from chardisplay import Emulator

# Longer than any instruction but a clear.
PAUSE_NS = 700_000


def powered(module, bus=None, **options):
    """Return an emulator whose power-on wait is over."""
    emulator = Emulator(module, bus=bus, **options)
    emulator.advance(0.5)
    return emulator


def initialised(module, bus=None, **options):
    """Return one that is also set up, past the bus, to show text. Its history is empty."""
    emulator = powered(module, bus, **options)
    eight_bit = "8bit" in emulator.bus or emulator.bus == "spi"
    for byte in (0x38 if eight_bit else 0x28, 0x06, 0x0C):
        emulator.command(byte)
    emulator.advance(0.001)
    emulator.clear_history()
    return emulator


def play(emulator, steps):
    """Take pairs of a delay in nanoseconds and the pins to set then. None samples the pins."""
    for delay_ns, pins in steps:
        emulator.advance(delay_ns / 1e9)
        if pins is None:
            emulator.get_pins()
        else:
            emulator.set_pins(**pins)


def rules_of(emulator):
    return [violation.rule for violation in emulator.violations]


def bits_of(byte):
    """From the top one."""
    return [byte >> bit & 1 for bit in range(7, -1, -1)]


def packed(bits):
    """Return the arguments of `spi_transfer` for a list of bits."""
    padded = bits + [0] * (-len(bits) % 8)
    return int("".join(map(str, padded)), 2).to_bytes(len(padded) // 8, "big"), len(bits)


def ws0010_frame(rs, data):
    return [rs, 0, *(bit for byte in data for bit in bits_of(byte))]


def us2066_frame(rs, data):
    halves = (half for byte in data for half in (byte & 0x0F, byte >> 4))
    return [1, 1, 1, 1, 1, 0, rs, 0, *(bit for half in halves for bit in bits_of(half)[::-1])]


class Parallel:
    """A 6800 or 8080 host. It leaves the bus timing to the emulator, and waits `pause_ns` after each byte."""

    def __init__(self, emulator, pause_ns=PAUSE_NS):
        self.emulator, self.pause_ns = emulator, pause_ns
        self.intel, self.four_bit = emulator.bus.startswith("8080"), emulator.bus.endswith("4bit")
        self.lines = range(4 if self.four_bit else 0, 8)
        self.begin_write, self.end_write = ({"wr": 0}, {"wr": 1}) if self.intel else ({"e": 1}, {"e": 0})
        self.begin_read, self.end_read = ({"rd": 0}, {"rd": 1}) if self.intel else ({"e": 1}, {"e": 0})

    def for_write(self, rs, byte):
        return {"rs": rs, "rw": int(self.intel)} | {f"db{line}": byte >> line & 1 for line in self.lines}

    def for_read(self, rs):
        return {"rs": rs, "rw": 1}

    def strobe(self, rs, byte):
        for pins in (self.for_write(rs, byte), self.begin_write, self.end_write):
            self.emulator.set_pins(**pins)

    def write(self, rs, data):
        for byte in data:
            for part in (byte, byte << 4) if self.four_bit else (byte,):
                self.strobe(rs, part)
            self.emulator.advance(self.pause_ns / 1e9)

    def read_once(self, rs):
        self.emulator.set_pins(**self.for_read(rs))
        self.emulator.set_pins(**self.begin_read)
        pins = self.emulator.get_pins()
        self.emulator.set_pins(**self.end_read)
        return sum(pins[f"db{line}"] << line for line in self.lines)

    def read(self, rs):
        return self.read_once(rs) | (self.read_once(rs) >> 4 if self.four_bit else 0)

    def wait_until_ready(self):
        """Poll the busy flag, and return how often it was set."""
        for polls in range(1000):
            if self.read(0) < 0x80:
                return polls
            self.emulator.advance(20e-6)
        raise TimeoutError("the busy flag stays set")
