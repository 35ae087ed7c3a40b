"""The WS0010's graphic mode, in the driver and in the emulator."""

import random

import pytest

from chardisplay import Display, Emulator, UnsupportedError
from support import PARALLEL, SPLC780D, US2066, WS0010, WS0010_16X2, cell_dots, log_of

BUSES = [*PARALLEL, "spi", "pcf8574"]
BELL = [0x04, 0x0E, 0x0E, 0x0E, 0x1F, 0x00, 0x04, 0x00]


def noise(seed, width=80):
    generator = random.Random(seed)
    return [[generator.randrange(2) for _ in range(width)] for _ in range(16)]


def dark():
    return [[0] * 80 for _ in range(16)]


def glass(owner):
    return [list(row) for row in getattr(owner, "emulator", owner).screen.pixels]


def in_graphic_mode(module=WS0010_16X2):
    emulator = Emulator(module)
    for byte in (0x38, 0x06, 0x1F, 0x0C):
        emulator.command(byte)
    return emulator


def test_a_byte_is_a_column_with_bit_0_on_top():
    emulator, expected = in_graphic_mode(), dark()
    emulator.command(0x80 | 4)
    emulator.command(0x41)
    emulator.data([0x01, 0x82])
    expected[8][4] = expected[9][5] = expected[15][5] = 1
    assert (glass(emulator), emulator.screen.on, emulator.violations) == (expected, True, [])
    assert str(emulator.screen).splitlines()[5].startswith("│    ▀▄ ")


def test_columns_beyond_the_glass_do_not_show():
    emulator = in_graphic_mode()
    emulator.command(0x80 | 79)
    emulator.data(b"\xff" * 21)
    assert sum(map(sum, glass(emulator))) == 8


@pytest.mark.parametrize("address", [0x80 | 100, 0x42])
def test_an_address_beyond_the_memory_is_reported(address):
    emulator = in_graphic_mode()
    emulator.command(address)
    assert emulator.violation_counts == {"undefined-address": 1}


@pytest.mark.parametrize("bus", BUSES)
def test_draws_restores_and_returns_to_text(bus):
    oled = Display(WS0010_16X2, bus=bus)
    oled.define_glyph("¶", BELL)
    oled.show(["kept ¶"])
    oled.shift(1)
    oled.cursor_style = "both"
    oled.draw(noise(1))
    assert glass(oled) == noise(1)
    assert oled.screen == oled.emulator.screen
    oled.emulator.faults.power_cycle()
    oled.restore()
    assert glass(oled) == noise(1)
    oled[1] = "back"
    assert oled.emulator.screen == oled.read_screen() == [" kept ¶", "back"]
    assert (cell_dots(oled.emulator.screen, 0, 6), oled.emulator.violations) == (BELL, [])


def test_only_changed_columns_are_sent():
    oled, picture = Display(WS0010_16X2), dark()
    oled.draw(picture)
    oled.emulator.clear_history()
    oled.draw(picture)
    picture[8][10] = picture[10][11] = picture[15][79] = 1
    oled.draw(picture)
    assert [text.split()[-1] for text in log_of(oled.emulator)] == ["0x8A", "0x41", "0x01", "0x04", "0xCF", "0x80"]


def test_twenty_columns_take_all_100():
    oled = Display("ws0010-20x2")
    oled.draw(noise(2, 100))
    assert (glass(oled), oled.emulator.violations) == (noise(2, 100), [])


def test_the_dots_of_text_read_as_that_text():
    oled = Display(WS0010_16X2)
    oled.show("Bath 21.5")
    pixels = oled.screen.pixels
    oled.clear()
    oled.draw(pixels)
    assert (oled.emulator.registers["G/C"], oled.emulator.screen.text) == (1, "Bath 21.5\n")


def test_takes_drawn_rows_and_arrays():
    numpy, oled = pytest.importorskip("numpy"), Display(WS0010_16X2)
    forms = [
        lambda rows: ["".join(".#"[dot] for dot in row) for row in rows],
        lambda rows: numpy.array(rows, dtype=bool),
        lambda rows: numpy.array(rows, dtype=float),
        lambda rows: numpy.array(rows, dtype=numpy.uint8) * 255,
    ]
    for seed, form in enumerate(forms):
        oled.draw(form(noise(seed)))
        assert glass(oled) == noise(seed)


@pytest.mark.parametrize(("module", "width"), [(WS0010_16X2, 80), ("ws0010-20x2", 100)])
def test_takes_a_one_bit_image(module, width):
    pillow, oled = pytest.importorskip("PIL.Image"), Display(module)
    image = pillow.new("1", (width, 16))
    image.putdata([dot for row in noise(3, width) for dot in row])
    oled.draw(image)
    assert glass(oled) == noise(3, width)
    with pytest.raises(ValueError, match=r'convert\("1"\)'):
        oled.draw(image.convert("L"))
    with pytest.raises(ValueError, match=f"is 16x{width}; give one of {width}x16"):
        oled.draw(image.rotate(90, expand=True))


@pytest.mark.parametrize(
    ("pixels", "error", "message"),
    [
        ([], ValueError, "has 0 rows; give 16 rows of 80"),
        ([*dark(), [0] * 80], ValueError, "has 17 rows"),
        ([*dark()[1:], [0] * 79], ValueError, "row 15 of the picture has 79 dots"),
        ([[0.5] * 80] * 16, ValueError, "a dot cannot be 0.5"),
        (["text"] * 16, ValueError, "write # or ."),
        ([[None] * 80] * 16, TypeError, "a dot must be"),
        ([1] * 16, TypeError, "each row"),
        ("text", TypeError, "pixels must be"),
        (None, TypeError, "pixels must be"),
    ],
)
def test_a_bad_picture_moves_no_pin(pixels, error, message):
    oled = Display(WS0010_16X2)
    transfers = oled.emulator.usb_transfers
    with pytest.raises(error, match=message):
        oled.draw(pixels)
    assert oled.emulator.usb_transfers == transfers


@pytest.mark.parametrize(
    ("module", "reason"),
    [
        (WS0010, "only 100x16 of the 100x32 dots of four rows"),
        ("ws0010-40x2", "only 100 of its 200 columns"),
        ("ws0010-16x1", "one row"),
        (SPLC780D, "has no graphic mode"),
        (US2066, "has no graphic mode"),
    ],
)
def test_other_modules_are_refused_with_the_reason(module, reason):
    lcd = Display(module)
    with pytest.raises(UnsupportedError, match=reason):
        lcd.draw(lcd.screen.pixels)


@pytest.mark.parametrize(
    "call",
    [
        lambda oled: oled.show("old"),
        lambda oled: oled.write_at(0, 0, "o"),
        lambda oled: oled.write("o"),
        lambda oled: oled.region(1).clear(),
        lambda oled: oled.home(),
    ],
)
def test_a_text_call_that_changes_no_text_still_returns_to_it(call):
    oled = Display(WS0010_16X2)
    oled.show("old")
    oled.draw(noise(4))
    call(oled)
    assert (oled.emulator.registers["G/C"], oled.emulator.screen) == (0, ["old"])


def test_other_calls_keep_the_picture():
    oled = Display(WS0010_16X2)
    oled.draw(noise(5))
    oled.on = False
    assert glass(oled) == dark()
    oled.on = True
    oled.rom = "western-1"
    oled.define_glyph("¶", BELL)
    oled.command(0x17)
    oled.calibrate()
    assert (glass(oled), oled.emulator.violations) == (noise(5), [])


@pytest.mark.parametrize("read", [Display.read_screen, Display.verify, lambda oled: oled.read_data(1)])
def test_a_picture_cannot_be_read_back(read):
    oled = Display(WS0010_16X2)
    oled.draw(noise(6))
    with pytest.raises(UnsupportedError, match="graphic mode"):
        read(oled)
    assert glass(oled) == noise(6)


def test_a_batch_sends_only_its_last_picture():
    oled = Display(WS0010_16X2)
    oled.emulator.clear_history()
    with oled.batch():
        oled.draw(noise(7))
        oled.show("never seen")
        oled.draw(noise(8))
    assert glass(oled) == noise(8)
    assert sum(text.startswith("Write") for text in log_of(oled.emulator)) == 160


def test_the_background_draws_and_mends_a_picture():
    oled = Display(WS0010_16X2)
    with oled.background(check_every_s=0.02) as sender:
        oled.show("a row that is too long to stand still", overflow="scroll")
        oled.draw(noise(9))
        sender.flush(30)
        assert glass(oled) == noise(9)
        oled.emulator.faults.power_cycle()
        oled.emulator.wait_for(lambda screen: [list(row) for row in screen.pixels] == noise(9), 30)
        assert sender.error is None


def test_history_has_each_picture():
    oled = Display(WS0010_16X2)
    for seed in (1, 2):
        oled.draw(noise(seed))
        oled.emulator.advance(0.05)
    assert [[list(row) for row in screen.pixels] for _, screen in oled.emulator.history[-2:]] == [noise(1), noise(2)]
