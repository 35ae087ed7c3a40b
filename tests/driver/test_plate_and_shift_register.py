"""Adafruit's RGB plate (MCP23017) and its backpack in SPI mode (74HC595), against their schematics."""

import pytest

from chardisplay import Display, Emulator, UnsupportedError, describe_wiring, doctor, replay
from support import SPLC780D, WS0010

SMALL = "hd44780-16x2"
TEXT = ["Pump 7", "21.5 °C é"]
BUTTONS = ["select", "right", "down", "up", "left"]
# The MCP23017's registers at power-on.
IODIRA, IOCON, GPPUA, GPIOA, GPIOB, OLATA = 0x00, 0x0A, 0x0C, 0x12, 0x13, 0x14


def plate(**options):
    return Display(SMALL, bus="mcp23017", **options)


def registers(emulator, first, count=1):
    emulator.i2c_write(0x20, [first])
    return list(emulator.i2c_read(0x20, count))


def leds(emulator):
    """Red is GPA6, green GPA7 and blue GPB0, each lit when low."""
    a, b = registers(emulator, GPIOA, 2)
    return (not a & 0x40, not a & 0x80, not b & 0x01)


def reversed_half(half):
    return int(f"{half:04b}"[::-1], 2)


def hello(set_pins, rs, e, data_shift):
    """Start an HD44780 and write to it, as its datasheet says. Both boards have DB4 on their highest data pin."""
    halves = [(0, half) for half in (3, 3, 3, 2, 2, 8, 0, 0xC, 0, 1)]
    halves += [(rs, half) for byte in b"Hello" for half in divmod(byte, 16)]
    for select, half in halves:
        for strobe in (0, e, 0):
            set_pins(select | strobe | reversed_half(half) << data_shift)


def test_the_emulated_plate_has_the_schematics_pins():
    emulator = Emulator(SMALL, bus="mcp23017", powered=True)
    emulator.i2c_write(0x20, [IODIRA, 0x3F, 0x00])
    hello(lambda levels: (emulator.i2c_write(0x20, [GPIOB, levels | 1]), emulator.advance(0.005)), 0x80, 0x20, 1)
    assert (emulator.screen, emulator.screen.color, emulator.violations) == (["Hello"], (255, 255, 0), [])


def test_the_emulated_shift_register_has_the_schematics_pins():
    emulator = Emulator(SMALL, bus="74hc595", powered=True)
    hello(lambda levels: (emulator.spi_transfer([levels | 0x80], mode=0), emulator.advance(0.005)), 0x02, 0x04, 3)
    assert (emulator.screen, emulator.screen.backlight, emulator.violations) == (["Hello"], True, [])


def test_a_shift_register_that_is_clocked_too_fast():
    emulator = Emulator(SMALL, bus="74hc595", powered=True, clock_hz=20_000_000)
    emulator.spi_transfer([0xA8], mode=0)
    assert {"clock-cycle", "clock-high", "clock-low", "data-setup", "select-hold"} <= {*emulator.violation_counts}


@pytest.mark.parametrize(
    ("iocon", "first", "latches"),
    [
        pytest.param(0x00, OLATA, [1, 2], id="moves on, and wraps"),
        pytest.param(0x20, OLATA, [3, 2], id="goes back and forth"),
        pytest.param(0xA0, 0x1A, [0, 3], id="stays, in two banks"),
    ],
)
def test_the_mcp23017s_pointer(iocon, first, latches):
    emulator = Emulator(SMALL, bus="mcp23017")
    emulator.i2c_write(0x20, [IOCON, iocon])
    emulator.i2c_write(0x20, [first, 1, 2, 3])
    emulator.i2c_write(0x20, [0x05, 0])
    emulator.i2c_write(0x20, [IOCON, 0])
    assert registers(emulator, OLATA, 2) == latches
    assert registers(emulator, IODIRA) == [3 if iocon == 0 else 0xFF]


@pytest.mark.parametrize("iocon", [0x00, 0x20, 0x80, 0xA0])
def test_a_plate_opens_from_any_layout_and_is_left_in_the_usual_one(iocon):
    emulator = Emulator(SMALL, bus="mcp23017")
    emulator.i2c_write(0x20, [0x02, 0xFF, 0xFF])  # Inverted inputs.
    emulator.i2c_write(0x20, [IOCON, iocon])
    lcd = Display(SMALL, emulator)
    lcd.show(TEXT)
    assert (lcd.read_screen(), lcd.buttons, emulator.violations) == (TEXT, set(), [])
    assert (registers(emulator, IOCON), registers(emulator, IODIRA, 2)) == ([0], [0x3F, 0x00])


@pytest.mark.parametrize(
    ("color", "lit"),
    [
        ((255, 0, 0), (1, 0, 0)),
        ((0, 255, 0), (0, 1, 0)),
        ((0, 0, 255), (0, 0, 1)),
        ((0, 0, 0), (0, 0, 0)),
        ((255, 165, 0), (1, 1, 0)),
        ((255, 20, 20), (1, 0, 0)),
        ([100, 0, 100], (1, 0, 1)),
        ((1, 1, 1), (1, 1, 1)),
    ],
)
def test_a_color_lights_its_leds_and_outlasts_drawing(color, lit):
    lcd = plate()
    assert lcd.color == lcd.emulator.screen.color == (255, 255, 255)
    lcd.color = color
    for disturb in (lambda: lcd.show(TEXT), lcd.read_screen, lambda: lcd.buttons, lcd.clear, lcd.restore):
        disturb()
        assert leds(lcd.emulator) == lit
    assert lcd.color == tuple(color)
    assert lcd.screen.color == lcd.emulator.screen.color == tuple(255 * each for each in lit)


def test_the_backlight_switch_keeps_the_color():
    lcd = plate(backlight=False)
    lcd.color = (0, 255, 0)
    assert {screen.color for _, screen in lcd.emulator.history} == {(0, 0, 0)}
    lcd.backlight = True
    assert (leds(lcd.emulator), lcd.emulator.screen.backlight) == ((0, 1, 0), True)


def test_pictures_and_history_show_the_color():
    lcd, pictures = plate(), set()
    for color in [(255, 0, 0), (0, 0, 255)]:
        lcd.color = color
        lcd.emulator.advance(0.1)
        pictures.add(lcd.emulator.screen._repr_png_())
    assert len(pictures) == 2
    assert [screen.color for _, screen in lcd.emulator.history[-2:]] == [(255, 0, 0), (0, 0, 255)]


@pytest.mark.parametrize(("bit", "name"), list(enumerate(BUTTONS)))
def test_each_button(bit, name):
    lcd = plate()
    lcd.emulator.buttons = {name}
    lcd.emulator.faults.repair()
    assert registers(lcd.emulator, GPIOA)[0] & 0x1F == 0x1F ^ 1 << bit
    assert lcd.buttons == lcd.emulator.buttons == {name}


def test_buttons_are_true_after_a_power_cycle_and_in_the_background():
    lcd = plate()
    lcd.emulator.faults.power_cycle()
    assert (registers(lcd.emulator, GPPUA), lcd.buttons) == ([0], set())
    lcd.emulator.buttons = ["up", "left"]
    lcd.restore()
    with lcd.background() as sender:
        lcd.color = (0, 0, 255)
        assert lcd.buttons == {"up", "left"}
        sender.flush(30)
        assert lcd.emulator.screen.color == (0, 0, 255)


@pytest.mark.parametrize(
    ("color", "error"),
    [("red", TypeError), (5, TypeError), ((1, 2), ValueError), ((0, 0, 256), ValueError), ((0.5, 0, 0), TypeError)],
)
def test_a_bad_color_changes_nothing(color, error):
    lcd = plate()
    with pytest.raises(error):
        lcd.color = color
    assert lcd.color == (255, 255, 255)


@pytest.mark.parametrize("options", [{"bus": "pcf8574"}, {"bus": "74hc595"}, {"bus": "mcp23017", "backpack": "common"}])
def test_other_boards_have_neither(options):
    lcd = Display(SMALL, **options)
    assert lcd.screen.color is lcd.emulator.screen.color is None
    for call in ("lcd.color", "lcd.color = (1, 2, 3)", "lcd.buttons", "lcd.emulator.buttons = {'up'}"):
        with pytest.raises(UnsupportedError):
            exec(call)


@pytest.mark.parametrize(
    ("bus", "pins", "message"),
    [
        ("mcp23017", {"rs": "GPA5"}, "different ports"),
        ("mcp23017", {"rs": "GPB0"}, "a button or an LED"),
        ("mcp23008", {"rs": "P8"}, r"P0\.\.P7"),
        ("74hc595", {"cs": None}, "needs cs"),
        ("74hc595", {"cs": "Q0"}, "an adapter pin"),
        ("74hc595", {"miso": "D2"}, "no signal miso"),
    ],
)
def test_a_wrong_pin_is_refused(bus, pins, message):
    with pytest.raises(ValueError, match=message):
        Display(SMALL, bus=bus, pins=pins)


ON_PORT_B = {"rs": "GPB1", "rw": None, "e": "GPB2", "backlight": "GPA7"} | {
    f"db{n}": f"GPB{n - 1}" for n in range(4, 8)
}


@pytest.mark.parametrize("command_ns", [50, 650])
@pytest.mark.parametrize("module", [SPLC780D, WS0010])
@pytest.mark.parametrize(
    "options",
    [
        {"bus": "mcp23017", "backpack": "common"},
        {"bus": "mcp23017", "backpack": "common", "pins": ON_PORT_B},
        {"bus": "74hc595", "pins": {"cs": "C0"}},
        {"bus": "74hc595", "pins": {"sck": "C1", "mosi": "D0", "cs": "D5"}},
    ],
)
def test_other_wirings(module, options, command_ns):
    emulator = Emulator(module, command_ns=command_ns, **options)
    lcd = Display(module, emulator)
    lcd.backlight = False
    lcd.show(TEXT)
    assert (emulator.screen, emulator.screen.backlight, emulator.violations) == (TEXT, False, [])


@pytest.mark.parametrize("bus", ["mcp23017", "74hc595"])
def test_a_redraw_is_one_batch_and_its_trace_replays(bus, tmp_path):
    lcd, lines = Display(SPLC780D, Emulator(SPLC780D, bus=bus)), ["0123456789abcdefghij"] * 4
    before = lcd.emulator.usb_transfers
    lcd.show(lines)
    assert lcd.emulator.usb_transfers == before + 2
    lcd.emulator.save_vcd(tmp_path / "trace.vcd")
    played = replay(tmp_path / "trace.vcd", SPLC780D, bus=bus)
    assert (played.screen, played.screen.color, played.violations) == (lines, lcd.screen.color, [])


def test_the_doctor_finds_a_bad_wire_on_a_plate():
    emulator = Emulator(SMALL, bus="mcp23017")
    assert doctor(SMALL, emulator).verdict == "passed"
    emulator.faults.swapped_lines("db4", "db5")
    assert "DB4 and DB5 look swapped" in str(doctor(SMALL, emulator))


@pytest.mark.parametrize(
    ("real", "told"),
    [("mcp23017", "mcp23008"), ("mcp23017", "pcf8574"), ("mcp23008", "mcp23017"), ("pcf8574", "mcp23017")],
)
def test_the_doctor_tells_the_mcp23017_from_the_other_chips(real, told):
    assert f'`bus="{real}"`' in str(doctor(SMALL, Emulator(SMALL, bus=real, address=0x20), bus=told, address=0x20))


def test_the_wiring_advice():
    spi, rgb = (" ".join(describe_wiring(SPLC780D, bus=bus).split()) for bus in ("74hc595", "mcp23017"))
    assert "D0 CLK backpack CLK D1 DAT backpack DAT D3 LAT backpack LAT" in spi
    assert "does not shift LAT, which still needs 3.5 V" in spi
    assert "needs 4.0 V for a high" in rgb
    assert "boosts" not in rgb
