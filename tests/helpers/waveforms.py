"""Recordings made without the emulator: the traffic of common firmware, as a logic analyser would sample it."""

import bisect
import re
import zipfile

from bitbang import bits_of


class Wave:
    """Named lines over time. `states` holds pairs of a time in nanoseconds and the levels from then on."""

    def __init__(self, **levels):
        self.states, self.now_ns = [(0, levels)], 10_000

    @classmethod
    def from_vcd(cls, path):
        """Read a VCD of plain wires."""
        header, body = path.read_text().split("$enddefinitions $end")
        names = dict(re.findall(r"\$var wire 1 (\S+) (\S+)", header))
        wave = cls()
        for word in body.split():
            if word[0] == "#":
                wave.now_ns = int(word[1:])
            elif word[0] in "01":
                wave.set(0, **{names[word[1:]]: int(word[0])})
        wave.states = [state for state in dict(wave.states).items() if state[1]]
        return wave

    def set(self, then_us, **levels):
        self.states.append((self.now_ns, self.states[-1][1] | levels))
        self.wait(then_us)

    def wait(self, us):
        self.now_ns += round(us * 1000)

    def since(self, time_ns):
        """Return what an analyser that was started at this time would have."""
        first = bisect.bisect_right(self.states, time_ns, key=lambda state: state[0]) - 1
        later = Wave()
        later.states = [(max(time - time_ns, 0), levels) for time, levels in self.states[first:]]
        later.now_ns = self.now_ns - time_ns
        return later

    def save_csv(self, path, names=None):
        """Write every change at its exact time. `names` gives each line's title, and leaves the others out."""
        names = names or {name: name for name in self.states[0][1]}
        rows = [[f"{time / 1e9:.9f}", *(str(levels[name]) for name in names)] for time, levels in self.states]
        path.write_text("\n".join(map(",".join, [["Time [s]", *names.values()], *rows])), encoding="utf-8")
        return path

    def save_sr(self, path, rate_hz):
        names, samples = list(self.states[0][1]), bytearray()
        for (_, levels), (end_ns, _) in zip(self.states, [*self.states[1:], (self.now_ns + 10_000, {})], strict=True):
            sample = sum(levels[name] << bit for bit, name in enumerate(names)).to_bytes(2, "little")
            samples += sample * (-(-end_ns * rate_hz // 10**9) - len(samples) // 2)
        probes = "".join(f"probe{number}={name.upper()}\n" for number, name in enumerate(names, 1))
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("version", "2")
            archive.writestr("metadata", f"[device 1]\ncapturefile=logic-1\nsamplerate={rate_hz}\nunitsize=2\n{probes}")
            archive.writestr("logic-1-1", samples)
        return path


class Sketch:
    """A parallel LCD on a microcontroller that sets one pin at a time, `step_us` apart, and waits blindly."""

    def __init__(self, width=4, step_us=6, rest=0):
        self.lines, self.step_us = range(8 - width, 8), step_us
        self.wave = Wave(rs=rest, rw=0, e=rest, **{f"d{line}": rest for line in self.lines})

    def strobe(self, rs, byte):
        for name, level in [("rs", rs), *((f"d{line}", byte >> line & 1) for line in self.lines), ("e", 0), ("e", 1)]:
            self.wave.set(self.step_us, **{name: level})
        self.wave.set(self.step_us, e=0)

    def send(self, rs, data):
        for byte in data:
            for part in (byte, byte << 4)[: 8 // len(self.lines)]:
                self.strobe(rs, part)
                self.after_strobe()
            self.after_byte(slow=not rs and byte < 4)

    def after_strobe(self):
        self.wave.wait(100)

    def after_byte(self, slow):
        self.wave.wait(2000 * slow)

    def take_the_pins(self):
        self.wave.set(1000, rs=0, e=0)

    def begin(self):
        four_bit = len(self.lines) == 4
        self.take_the_pins()
        for byte, wait_us in [(0x30, 4500), (0x30, 150), (0x30, 150), (0x20, 150)][: 3 + four_bit]:
            self.strobe(0, byte)
            self.wave.wait(wait_us)
        self.send(0, [0x28 if four_bit else 0x38, 0x0C, 0x01, 0x06])
        return self

    def greet(self):
        self.send(1, b"hello,")
        self.send(0, [0xC0])
        self.send(1, b"world!")
        return self.wave


GREETING = ["hello,", "world!"]


class PollingSketch(Sketch):
    """It reads the busy flag of a part that takes `factor` times the typical times."""

    def __init__(self, width, factor):
        super().__init__(width, step_us=1)
        self.factor = factor

    def after_strobe(self):
        pass

    def after_byte(self, slow):
        ready_ns, busy = self.wave.now_ns + self.factor * (1_520_000 if slow else 37_000), True
        while busy:
            self.wave.set(1, rs=0, rw=1)
            busy = self.wave.now_ns < ready_ns
            # The address that the part reports is of no matter here.
            for part in (busy << 7 | 0x15, 0x50)[: 8 // len(self.lines)]:
                self.wave.set(0.2, e=1)
                self.wave.set(1.8, **{f"d{line}": part >> line & 1 for line in self.lines})
                self.wave.set(1, e=0)
        self.wave.set(1, rw=0)


def i2c_transfer(wave, address, data, reading=False, half_us=5):
    """One transaction with a device that acknowledges. SDA changes as SCL falls."""
    wave.set(half_us, sda=0)
    for index, byte in enumerate([address << 1 | reading, *data]):
        for bit in [*bits_of(byte), int(reading and index == len(data))]:
            wave.set(half_us, scl=0, sda=bit)
            wave.set(half_us, scl=1)
    for levels in ({"scl": 0, "sda": 0}, {"scl": 1}, {"sda": 1}):
        wave.set(half_us, **levels)


class BackpackSketch(Sketch):
    """It makes one transaction for each change of a PCF8574's pins, or of an MCP23008's."""

    def __init__(self, address, mcp23008=False):
        self.lines, self.wave, self.address, self.mcp23008 = range(4, 8), Wave(scl=1, sda=1), address, mcp23008

    def take_the_pins(self):
        i2c_transfer(self.wave, self.address, [0x00, 0x00] if self.mcp23008 else [0x08])

    def strobe(self, rs, byte):
        half = byte >> 4 & 0x0F
        for e in (0, 4, 0):
            data = [0x09, 0x80 | half << 3 | e | rs << 1] if self.mcp23008 else [half << 4 | 0x08 | e | rs]
            i2c_transfer(self.wave, self.address, data)


def spi_frame(wave, bits, replies=None):
    """Mode 3 at 250 kHz. `replies` are the bits on MISO."""
    wave.set(2, cs=0)
    for bit, reply in zip(bits, replies or [1] * len(bits), strict=True):
        wave.set(2, sck=0, mosi=bit, miso=reply)
        wave.set(2, sck=1)
    wave.set(2, cs=1, miso=1)
