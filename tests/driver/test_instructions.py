"""Each datasheet instruction, through its member, as the emulator shows it. A test for each row of the docs."""

import re
from pathlib import Path

import pytest

from chardisplay import Display, Emulator
from support import FAMILIES, ROOT, SPLC780D, US2066, WS0010, cell_dots, log_of

# The letter F, which no mirroring leaves alone, as the HD44780's and the US2066's font figures draw it.
F = [0x1F, 0x10, 0x10, 0x1E, 0x10, 0x10, 0x10, 0x00]
BLANK, BLOCK = [0] * 8, [0x1F] * 8
BLINK_SECONDS = 0.4096

every_family = pytest.mark.parametrize("lcd", FAMILIES, indirect=True)


@pytest.fixture
def lcd(request):
    """A US2066 unless the test says otherwise, showing an F."""
    display = Display(getattr(request, "param", US2066))
    display.show("F")
    display.emulator.clear_history()
    yield display
    assert display.emulator.violations == []
    assert display.screen == display.emulator.screen


def dots(lcd, row=0, column=0, height=8):
    return cell_dots(lcd.emulator.screen, row, column, height)


def both_blink_phases(lcd):
    first = dots(lcd)
    lcd.emulator.advance(BLINK_SECONDS)
    return sorted([first, dots(lcd)])


def test_every_setting_is_in_the_docs_and_is_set_by_a_test_here():
    table = (ROOT / "docs" / "instructions.md").read_text(encoding="utf-8")
    tests = Path(__file__).read_text(encoding="utf-8")
    settings = re.findall(r"(\w+)=", "".join(repr(Display(module).settings) for module in FAMILIES))
    assert [name for name in settings if f"{name}`" not in table or not re.search(rf"\.{name}\b", tests)] == []


@every_family
def test_clear(lcd):
    lcd.clear()
    assert (log_of(lcd.emulator)[0], dots(lcd)) == ("Clear display", BLANK)


@every_family
def test_home(lcd):
    lcd.shift(1)
    lcd.home()
    assert (log_of(lcd.emulator)[-1], dots(lcd)) == ("Return home", F)


@every_family
@pytest.mark.parametrize("raw", [False, True])
def test_entry_mode(lcd, raw):
    def type_at_column_4(direction, auto_shift):
        lcd.clear()
        lcd.settings.direction, lcd.settings.auto_shift, lcd.cursor = direction, auto_shift, (0, 4)
        lcd.data(b"AB") if raw else lcd.write("AB")
        return lcd.emulator.screen.lines[0].rstrip(), lcd.cursor[1]

    assert type_at_column_4("right", False) == ("    AB", 6)
    assert type_at_column_4("left", False) == ("   BA", 2)
    assert type_at_column_4("right", True) == ("  AB", 4)
    assert type_at_column_4("left", True) == ("     BA", 4)


@every_family
def test_display_on(lcd):
    lcd.on = False
    assert dots(lcd) == BLANK
    lcd.on = True
    assert dots(lcd) == F


@every_family
def test_cursor_style(lcd):
    underlined = [*F[:7], 0x1F]
    styles = {"underline": [underlined] * 2, "blink": [F, BLOCK], "both": [underlined, BLOCK], "none": [F] * 2}
    for style, phases in styles.items():
        lcd.cursor_style = style
        assert both_blink_phases(lcd) == phases


@every_family
def test_cursor_shift(lcd):
    lcd.cursor, lcd.cursor_style = (1, 5), "underline"
    lcd.move_cursor(-1)
    assert (log_of(lcd.emulator)[-1], dots(lcd, 1, 4)) == ("Shift cursor left", [0] * 7 + [0x1F])


@every_family
def test_display_shift(lcd):
    lcd.shift(2)
    assert (log_of(lcd.emulator), dots(lcd, 0, 2)) == (["Shift display right"] * 2, F)


@pytest.mark.parametrize("module", [SPLC780D, WS0010])
def test_bus_width(module):
    assert [Display(module, bus=f"6800-{bits}bit").emulator.registers["DL"] for bits in (8, 4)] == [1, 0]


@every_family
def test_cgram(lcd):
    lcd.define_glyph("F", F[::-1])
    assert ("Set CGRAM address 0x00" in log_of(lcd.emulator), dots(lcd)) == (True, F[::-1])


@every_family
def test_ddram(lcd):
    lcd.cursor = (0, 9)
    lcd.write("F")
    assert (log_of(lcd.emulator), dots(lcd, 0, 9)) == (["Set DDRAM address 0x09", "Write 0x46 'F' to DDRAM 0x09"], F)


@every_family
def test_reads(lcd):
    lcd.cursor = (0, 0)
    assert (lcd.read_data(1), lcd.read_status()) == (b"F", 0x01)


@pytest.mark.parametrize("lcd", ["hd44780-16x2"], indirect=True)
def test_one_line(lcd):
    lcd[1] = "F"
    lcd.settings.one_line = True
    assert (lcd.rows, lcd.emulator.registers["lines"], dots(lcd), dots(lcd, 1)) == (1, 1, F, BLANK)
    lcd.shift(-40)
    assert dots(lcd) == BLANK


@pytest.mark.parametrize("lcd", ["hd44780-8x1", "hd44780-16x2"], indirect=True)
def test_tall_font(lcd):
    lcd.settings.tall_font, lcd.cursor_style = True, "underline"
    lcd.define_glyph("!", range(1, 11))
    lcd.show("Fµ!")
    assert dots(lcd, height=11) == [*F, 0, 0, 0x1F]
    assert dots(lcd, 0, 1, 11)[7:] == [0x10, 0x10, 0x10, 0]
    assert dots(lcd, 0, 2, 11) == [*range(1, 11), 0]


@pytest.mark.parametrize("lcd", [WS0010], indirect=True)
def test_font_table(lcd):
    for table, rom in enumerate(["english-japanese", "western-1", "english-russian", "western-2"]):
        lcd.rom, lcd.cursor = rom, (0, 0)
        lcd.data(b"\xe0\xb2")
        assert (lcd.emulator.registers["FT"], lcd.emulator.screen) == (table, [["αｲ", "αĳ", "Дб", "β°"][table]])


@pytest.mark.parametrize("lcd", [WS0010], indirect=True)
def test_internal_power(lcd):
    lcd.settings.internal_power = False
    assert dots(lcd) == BLANK
    lcd.settings.internal_power = True
    assert dots(lcd) == F


def test_line_count():
    assert [Display(f"us2066-20x{rows}").emulator.registers["lines"] for rows in (1, 2, 3, 4)] == [1, 2, 3, 4]


def test_regulator():
    assert Display(US2066, supply="5v").emulator.registers["regulator"] == 0x5C


def test_character_rom(lcd):
    for value, rom in enumerate("abc"):
        lcd.rom, lcd.cursor = rom, (0, 0)
        lcd.data(b"\x5c")
        assert (lcd.emulator.registers["character set"] >> 2, lcd.emulator.screen) == (value, ["Ö\\¥"[value]])


def test_cgram_split(lcd):
    lcd.rom = "c"
    for slots, opr, from_rom in [(8, 1, [False, False]), (6, 2, [True, False]), (0, 3, [True, True])]:
        lcd.settings.glyph_slots = slots
        lcd.show("↓∞" if slots else "↓∞ ")
        codes = lcd.emulator.screen.codes[0]
        assert (lcd.emulator.registers["character set"] & 3, [code >= slots for code in codes[:2]]) == (opr, from_rom)
        assert lcd.emulator.screen == ["↓∞"]
    assert codes[:2] == b"\x06\x02"


def test_part_id(lcd):
    assert [lcd.read_part_id(), lcd.read_part_id()] == [0x21, 0x21]


def test_contrast(lcd):
    picture = lcd.emulator._repr_png_()
    lcd.contrast = 0x20
    assert (lcd.contrast, lcd.emulator.registers["contrast"], dots(lcd)) == (0x20, 0x20, F)
    assert lcd.emulator._repr_png_() == lcd.screen._repr_png_() != picture


def test_fade(lcd):
    def lit_over_time():
        lit = []
        for _ in range(200):
            lcd.emulator.advance(0.05)
            lit.append(dots(lcd) == F)
        return [now for before, now in zip([None, *lit], lit, strict=False) if now != before]

    lcd.settings.fade_frames, lcd.settings.fade = 16, "out"
    assert (lcd.emulator.registers["fade"], lit_over_time()) == (0x21, [True, False])
    lcd.settings.fade = "blink"
    assert (lcd.emulator.registers["fade"], lit_over_time()[:4]) == (0x31, [True, False, True, False])
    lcd.settings.fade = "off"
    assert lit_over_time() == [True]


@pytest.mark.parametrize(
    ("layout", "heights"), [("top", [2, 1, 1]), ("middle", [1, 2, 1]), ("bottom", [1, 1, 2]), ("both", [2, 2])]
)
def test_double_height(lcd, layout, heights):
    lcd.settings.double_height = layout
    lcd.show(["F"] * 4)
    assert lcd.rows == len(heights)
    assert dots(lcd, height=32) == [bits for height in heights for bits in F for _ in range(height)]


def test_six_dot_width(lcd):
    lcd.settings.font_width = 6
    lcd.define_glyph("#", ["#....#"] * 8)
    lcd.show("F#" + "." * 30)
    assert (lcd.columns, lcd.read_screen()) == (16, ["F#" + "." * 14])
    assert lcd.emulator.screen.pixels[0][:12] == (0, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 1)


def test_six_dot_width_is_slower():
    lcd = Display(US2066, Emulator(US2066, slowness=1.8))
    lcd.settings.font_width = 6
    lcd.show("in time")
    assert (lcd.emulator.screen, lcd.emulator.violations) == (["in time"], [])


def test_inverted_cursor(lcd):
    lcd.settings.invert_cursor, lcd.cursor_style = True, "underline"
    assert dots(lcd) == [bits ^ 0x1F for bits in F]


def test_reverse(lcd):
    lcd.settings.reverse = True
    assert (dots(lcd), dots(lcd, 3, 19)) == ([bits ^ 0x1F for bits in F], BLOCK)


def test_orientation(lcd):
    upright = lcd.emulator.screen.pixels
    mirrored = tuple(line[::-1] for line in upright)
    for name, pixels in {
        "mirrored": mirrored,
        "flipped": upright[::-1],
        "rotated": mirrored[::-1],
        "normal": upright,
    }.items():
        lcd.settings.orientation = name
        assert lcd.emulator.screen.pixels == pixels
    assert "Set direction: BDC=0, BDS=1" in log_of(lcd.emulator)


def test_shift_by_line(lcd):
    lcd.show(["F"] * 4)
    lcd.settings.shift_rows = [1, 3]
    lcd.shift(2)
    assert (lcd.settings.shift_rows, lcd.emulator.screen) == ((1, 3), ["F", "  F", "F", "  F"])
    lcd.restore()
    assert lcd.emulator.screen == ["F", "  F", "F", "  F"]


def test_dot_scroll(lcd):
    lcd.show([" F"] * 2)
    lcd.settings.scroll_rows, lcd.settings.scroll_dots = [1], 3
    assert (dots(lcd, 0, 1), dots(lcd, 1, 0)) == (F, [bits >> 2 for bits in F])


def test_glyph_blink(lcd):
    lcd.define_glyph("F", F, blink=True)
    assert both_blink_phases(lcd) == [F, F]
    lcd.settings.glyph_blink = True
    assert both_blink_phases(lcd) == [BLANK, F]


def test_clock(lcd):
    lcd.settings.oscillator, lcd.settings.clock_divider = 9, 3
    assert lcd.emulator.registers["clock"] == 0x92


def test_phase(lcd):
    lcd.settings.phase1, lcd.settings.phase2 = 8, 7
    assert lcd.emulator.registers["phase"] == 0x78


def test_vcomh(lcd):
    picture = lcd.emulator._repr_png_()
    lcd.settings.vcomh = 2
    assert (lcd.emulator.registers["VCOMH"], lcd.emulator._repr_png_() != picture) == (0x20, True)


def test_segments(lcd):
    lcd.settings.segment_remap = True
    assert (lcd.emulator.registers["segments"], lcd.emulator.screen.pixels[1][:4]) == (0x30, (0, 1, 0, 0))
    lcd.settings.segment_remap, lcd.settings.segment_alternate = False, False
    assert (lcd.emulator.registers["segments"], lcd.emulator.screen.pixels[0][:10]) == (0x00, (1, 0) * 5)


def test_vsl_and_gpio(lcd):
    lcd.settings.external_vsl = True
    for bits, mode in enumerate(["off", "input", "low", "high"]):
        lcd.settings.gpio = mode
        assert lcd.emulator.registers["VSL and GPIO"] == 0x80 | bits
