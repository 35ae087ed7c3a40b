"""Other wirings, backpacks, spare pins, shared adapters, and opening from any state."""

import random

import pytest

from chardisplay import ChardisplayError, Display, Emulator, NoResponseError
from support import PAIRS, PARALLEL, READABLE_PAIRS, SPLC780D, US2066, WS0010, levels_of, log_of

ADAPTER_PINS = [f"{port}{number}" for port in "DC" for number in range(8)]
TEXT = ["Any wiring", "will do é"]


def signals_of(module, bus):
    data = [f"db{bit}" for bit in range(4 if "4bit" in bus else 0, 8)]
    if module == US2066:
        return ["sck", "mosi", "miso", "cs", "res"] if bus == "spi" else ["rs", "rw", "e", "cs", "res", *data]
    return ["sck", "mosi", "miso", "cs"] if bus == "spi" else ["rs", "rw", "e", "backlight", *data]


@pytest.mark.parametrize(("module", "bus"), [pair for pair in PAIRS if pair[1] in (*PARALLEL, "spi")])
def test_each_signal_works_on_d0_with_the_rest_anywhere(module, bus):
    generator, signals = random.Random(1), signals_of(module, bus)
    for on_d0 in signals:
        pins = dict(zip(signals, generator.sample(ADAPTER_PINS[1:], len(signals)), strict=True)) | {on_d0: "AD0"}
        emulator = Emulator(module, bus=bus, pins=pins, command_ns=50)
        lcd = Display(module, emulator, bus=bus, pins=pins)
        lcd.show(TEXT)
        assert (emulator.screen, lcd.read_screen(), emulator.violations) == (TEXT, TEXT, []), pins


@pytest.mark.parametrize("bus", [*PARALLEL, "spi", "i2c"])
def test_a_us2066_works_without_select_and_reset(bus):
    lcd = Display(US2066, bus=bus, pins={"cs": None, "res": None})
    lcd.show(TEXT)
    assert (lcd.emulator.screen, lcd.read_screen(), lcd.emulator.violations) == (TEXT, TEXT, [])


# Shifted, typing backwards with auto-shift, and then whatever leaves each family least ordinary.
MESS = [0x0F, 0x05, 0x1C, 0x1C, 0x85]
ODD_MODES = {
    SPLC780D: [[0x34], [0x20]],
    WS0010: [[0x1F], [0x20], [0x3A, 0x13]],
    US2066: [[0x2F, 0x0E, 0x05, 0x90, 0x79, 0x81], [0x2D], [0x2A, 0x72], [0x2A, 0x79, 0x23, 0x20]],
}


@pytest.mark.parametrize("reset_wired", [True, False])
@pytest.mark.parametrize(("module", "bus"), [pair for pair in READABLE_PAIRS if pair[0] in ODD_MODES])
def test_opening_recovers_from_any_mode_and_any_latched_half(module, bus, reset_wired):
    pins = {} if reset_wired else {"res": None}
    fresh = Display(module, bus=bus, pins=pins)
    fresh.show(TEXT)
    for mode in ODD_MODES[module]:
        for latched in [None, *range(16)] if bus in PARALLEL else [None]:
            emulator = Emulator(module, bus=bus, pins=pins)
            Display(module, emulator).show(["#" * 20] * 4)
            for byte in MESS + mode:
                emulator.command(byte)
            emulator.advance(0.01)
            if latched is not None:
                emulator.set_pins(rs=0, **{f"db{4 + bit}": latched >> bit & 1 for bit in range(4)})
                for level in (True, False):
                    emulator.set_pins(**({"rw": not level} if "8080" in bus else {"e": level}))
            lcd = Display(module, emulator)
            assert emulator.screen == [], (mode, latched)
            lcd.show(TEXT)
            assert emulator.screen.pixels == fresh.emulator.screen.pixels, (mode, latched)
            assert emulator.screen.codes == fresh.emulator.screen.codes


@pytest.mark.parametrize("bus", ["6800-4bit", "8080-4bit"])
@pytest.mark.parametrize("zeros", range(1, 5))
def test_a_ws0010_recovers_when_zero_halves_came_last(bus, zeros):
    lcd = Display(WS0010, bus=bus)
    for _ in range(zeros):
        lcd.emulator.set_pins(rs=0, db4=0, db5=0, db6=0, db7=0)
        lcd.emulator.faults.stray_strobe()
    Display(WS0010, lcd.emulator).show(TEXT)
    assert lcd.emulator.screen == TEXT


@pytest.mark.parametrize(("module", "bus"), READABLE_PAIRS)
def test_closing_and_opening_again_make_no_stray_strobe(module, bus):
    emulator = Emulator(module, bus=bus)
    with Display(module, emulator) as lcd:
        lcd.read_screen()
        emulator.clear_history()
    assert emulator.log == []
    Display(module, emulator)
    assert [text for text in log_of(emulator) if "stray" in text or "Read" in text] == []
    assert emulator.violations == []


# The pins of RS, E and the backlight, the first data pin, and the level that lights the backlight.
BACKPACKS = {
    "common": ("pcf8574", 0, 2, 3, 4, 1),
    "lcm1602": ("pcf8574", 0, 2, 3, 4, 0),
    "mjkdz": ("pcf8574", 6, 4, 7, 0, 0),
    "lcdxio": ("pcf8574", 4, 6, 7, 0, 1),
    "adafruit": ("mcp23008", 1, 2, 7, 3, 1),
}


@pytest.mark.parametrize("module", [SPLC780D, WS0010])
@pytest.mark.parametrize("backpack", BACKPACKS)
def test_backpacks_have_their_published_pin_maps(module, backpack):
    bus, rs, e, backlight, db4, lit = BACKPACKS[backpack]
    pins = {"rs": f"P{rs}", "e": f"P{e}", "backlight": f"GP{backlight}"} | {
        f"db{4 + n}": f"P{db4 + n}" for n in range(4)
    }
    pins["rw"] = {"pcf8574": f"P{1 if rs == 0 else 5}", "mcp23008": None}[bus]
    emulator = Emulator(module, bus=bus, pins=pins, backlight_active_low=not lit)
    lcd = Display(module, emulator, bus=bus, backpack=backpack)
    lcd.show(TEXT)
    assert (emulator.screen, emulator.violations) == (TEXT, [])
    for on in (False, True):
        lcd.backlight = on
        lcd.write("x")
        port = emulator.i2c_read(0x27 if bus == "pcf8574" else 0x20, 1)[0]
        # A PCF8574 is too weak to raise its pin against an active-high board's transistor.
        reads_high = on == lit and not (bus == "pcf8574" and lit)
        assert (emulator.screen.backlight, port >> backlight & 1) == (on, reads_high)
    if bus == "pcf8574":
        assert lcd.read_screen() == emulator.screen


@pytest.mark.parametrize("active_low", [False, True])
def test_a_backlight_on_an_adapter_pin(active_low):
    lcd = Display(SPLC780D, pins={"backlight": "D1"}, backlight_active_low=active_low)
    assert lcd.emulator.adapter_pin("D1") != active_low
    lcd.backlight = False
    lcd.restore()
    assert (lcd.backlight, lcd.emulator.adapter_pin("D1")) == (False, active_low)


@pytest.mark.parametrize(
    ("module", "bus", "relay", "button"),
    [
        (SPLC780D, "6800-4bit", "C0", "D1"),
        (SPLC780D, "6800-8bit", "D0", "D7"),
        (SPLC780D, "pcf8574", "D4", "C3"),
        (WS0010, "spi", "D5", "D6"),
        (US2066, "i2c", "D3", "D4"),
    ],
)
def test_spare_pins_and_the_display_leave_each_other_alone(module, bus, relay, button):
    lcd = Display(module, bus=bus)
    emulator = lcd.emulator
    lcd.write_pin(relay, False)
    lcd.show(TEXT)
    lcd.restore()
    assert (emulator.adapter_pin(relay), lcd.read_pin(relay), lcd.read_pin(button)) == (False, False, True)
    emulator.ground_adapter_pin(button)
    assert lcd.read_pin(button) is False
    lcd.write_pin(relay, None)
    assert emulator.adapter_pin(relay) is True
    assert (lcd.read_screen(), emulator.violations) == (TEXT, [])


@pytest.mark.parametrize(("module", "bus", "relay"), [(SPLC780D, "6800-8bit", "D0"), (US2066, "i2c", "D3")])
def test_a_spare_output_never_glitches(module, bus, relay, tmp_path):
    emulator = Emulator(module, bus=bus)
    # A second module, with only its chip select on the pin, is a probe that records it.
    others = {"sck": "D1", "mosi": "D2"} if relay == "D0" else {"sck": "C0", "mosi": "C1"}
    probe = Emulator(WS0010, bus="spi", pins={"cs": relay, "miso": None} | others, beside=emulator)
    lcd = Display(module, emulator)
    lcd.write_pin(relay, False)
    lcd.show(TEXT)
    lcd.clear()
    # Unset, floating once the adapter is open, and then driven.
    assert levels_of(probe, "cs", tmp_path) == [0, 1, 0]


def test_i2c_displays_share_an_adapter():
    backpack = Emulator(SPLC780D, bus="pcf8574")
    oleds = [Emulator(US2066, bus="i2c", address=address, beside=backpack) for address in (0x3C, 0x3D)]
    displays = []
    for number, emulator in enumerate([backpack, *oleds]):
        displays.append(Display(emulator.module, emulator))
        displays[-1].show(f"display {number}")
    # The OLEDs share /RES as well, so one must not pulse it under the other.
    displays[1].restore()
    for number, display in enumerate(displays):
        assert display.read_screen() == [f"display {number}"]
    assert [emulator.violations for emulator in (backpack, oleds[0])] == [[], []]


def test_a_new_display_takes_the_adapter_over():
    emulator = Emulator(US2066, bus="i2c")
    old, new = Display(US2066, emulator), Display(US2066, emulator)
    assert (old.closed, new.closed) == (True, False)
    with pytest.raises(ChardisplayError, match="closed, because a newer one or the doctor took over"):
        old.show("old")
    old.close()
    new.show("new")
    assert emulator.screen == ["new"]


def test_a_wrong_address_is_not_acknowledged():
    emulator = Emulator(SPLC780D, bus="pcf8574", address=0x3F)
    with pytest.raises(NoResponseError, match="nothing acknowledged I²C address 0x27"):
        Display(SPLC780D, emulator, bus="pcf8574")
