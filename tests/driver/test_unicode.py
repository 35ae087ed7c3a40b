"""Any text: from the ROM, drawn into CGRAM, or in a plainer form with a warning."""

import csv
import random
import unicodedata
import warnings

import pytest

from chardisplay import Display, GlyphWarning
from support import MODULES, SPLC780D, US2066, WS0010, cell_dots, log_of, shared

ROMS = {
    "hd44780": ("hd44780-20x4", ["a00", "a02"]),
    "ws0010": (WS0010, ["english-japanese", "western-1", "english-russian", "western-2"]),
    "us2066": (US2066, ["a", "b", "c"]),
}
EVERY_ROM = [(family, module, rom) for family, (module, roms) in ROMS.items() for rom in roms]
NOT_IN_A00 = "ĀāĒēĪīŌōŪūЖжЩщЮюЯя€¿"
BELL = [0x04, 0x0E, 0x0E, 0x0E, 0x1F, 0x00, 0x04, 0x00]


def reference_table(name):
    lines = shared(f"reference/roms/{name}.tsv").read_text(encoding="utf-8").splitlines()
    return list(
        csv.DictReader((line for line in lines if not line.startswith("#")), delimiter="\t", quoting=csv.QUOTE_NONE)
    )


def reference_rom(family, rom):
    """Return the preferred code and the dots of each character, from the reference tables."""
    dots = {row["code"]: [int(row[f"r{y}"], 16) for y in range(8)] for row in reference_table(f"{family}-{rom}.dots")}
    rows = [
        row for row in reference_table(f"{family}-{rom}") if row["char"] and not row["note"].startswith("duplicate")
    ]
    return {row["char"]: (int(row["code"], 16), dots[row["code"]]) for row in rows}


def dots_alone(character, module=SPLC780D):
    lcd = Display(module)
    lcd.show(character)
    return cell_dots(lcd.emulator.screen, 0, 0)


@pytest.mark.parametrize("module", MODULES)
def test_lab_text_reads_back_on_every_module(module):
    lines = ["21.5 °C 3µL 10kΩ", "Größe ±2 C:\\tmp~"]
    lcd = Display(module)
    lcd.show(lines)
    for screen in (lcd.screen, lcd.read_screen(), lcd.emulator.screen):
        assert screen == lines
        assert [line.rstrip() for line in screen.lines[:2]] == lines


@pytest.mark.parametrize(("family", "module", "rom"), EVERY_ROM)
def test_each_rom_character_has_its_own_code_and_dots(family, module, rom):
    lcd = Display(module, rom=rom)
    for character, (code, dots) in reference_rom(family, rom).items():
        if module == US2066:
            # ROM C's first eight codes show only when CGRAM gives them up.
            lcd.clear()
            lcd.settings.glyph_slots = 8 if code >= 8 else 0
        lcd.show(character)
        screen = lcd.emulator.screen
        assert (screen.codes[0][0], cell_dots(screen, 0, 0), screen.lines[0][0]) == (code, dots, character)
    assert [text for text in log_of(lcd.emulator) if "to CGRAM" in text] == []


@pytest.mark.parametrize(
    ("characters", "code"), [("µμ", 0xE4), ("Ω\u2126", 0xF4), ("AАΑ", 0x41), ("°", 0xDF), ("ßβ", 0xE2), ("-–−", 0x2D)]
)
def test_characters_that_look_the_same_share_a_code(characters, code):
    lcd = Display(SPLC780D)
    lcd.show(characters)
    assert lcd.emulator.screen.codes[0].rstrip() == bytes([code] * len(characters))
    assert lcd.emulator.screen == [characters[::-1]]


def test_a_screen_does_not_equal_text_that_looks_different():
    lcd = Display(SPLC780D)
    lcd.show(["Café", "", "x"])
    for other in (
        ["Cafe", "", "x"],
        ["Café", "x"],
        ["Café"],
        [" Café", "", "x"],
        ["Café", "", "x", "", "y"],
        "Café",
        [1],
    ):
        assert lcd.screen != other
    assert lcd.screen == ("Cafe\u0301   ", "", "x", "", " ")


@pytest.mark.parametrize(("family", "module", "rom"), EVERY_ROM)
def test_the_promised_ranges_show_without_a_warning(family, module, rom):
    ranges = [(0xA1, 0xAC), (0xAE, 0x17F), (0x391, 0x3A1), (0x3A3, 0x3CE), (0x400, 0x45F), (0x2580, 0x259F)]
    characters = [chr(point) for first, last in ranges for point in range(first, last + 1)]
    lcd = Display(module, rom=rom)
    for character in [*characters, *"\\~€←↑→↓↔⁰¹²³⁴⁵⁶⁷⁸⁹⁻≤≥≠≈±×÷√∞∑"]:
        lcd.show(character)
        assert (lcd.emulator.screen.lines[0][0], any(cell_dots(lcd.emulator.screen, 0, 0))) == (character, True)


@pytest.mark.parametrize(("family", "module", "rom"), EVERY_ROM)
def test_random_screens_show_each_character_or_its_fallback(family, module, rom):
    generator, held = random.Random(rom), reference_rom(family, rom)
    plain = {letter: unicodedata.normalize("NFD", letter)[0] for letter in "ĀāĒēĪīŌōŪūŴŵŶŷĈĉĜĝĤĥ"}
    plain |= dict.fromkeys("漢😀", "?")
    own = {character: held[character][1] for character in held if held[character][0] >= 8}
    pool, lcd = list(own) + list(plain) * 3, Display(module, rom=rom)
    drawn = {letter: dots_alone(letter) for letter in plain if plain[letter] != "?"}
    for _ in range(60):
        lines = ["".join(generator.choices(pool, k=generator.randrange(21))) for _ in range(4)]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", GlyphWarning)
            lcd.show(lines)
        screen, got_a_slot = lcd.emulator.screen, set()
        for row, line in enumerate(lines):
            for column, character in enumerate(line):
                dots = cell_dots(screen, row, column)
                if dots == drawn.get(character):
                    got_a_slot.add(character)
                else:
                    assert dots == own[plain.get(character, character)], (lines, row, column)
        assert len(got_a_slot) == min(8, len(set("".join(lines)) & set(drawn)))


def test_twenty_drawn_characters_in_turn_are_each_right():
    lcd = Display(SPLC780D)
    for column, character in enumerate(NOT_IN_A00):
        lcd.show(" " * column + character)
        assert cell_dots(lcd.emulator.screen, 0, column) == dots_alone(character)
        assert lcd.read_screen() == [" " * column + character]
    assert len({tuple(dots_alone(character)) for character in NOT_IN_A00}) == 20


def test_nine_at_once_warn_once_and_leave_eight_right():
    lcd = Display(SPLC780D)
    with pytest.warns(GlyphWarning, match="'é' .* as 'e': only 8 characters") as caught:
        lcd.show(NOT_IN_A00[:8] + "éé")
    assert (len(caught), caught[0].filename) == (1, __file__)
    assert lcd.emulator.screen == [NOT_IN_A00[:8] + "ee"]
    lcd[1] = "no second warning"
    lcd.write_at(0, 0, "A")
    assert lcd.emulator.screen.lines[0].rstrip() == "A" + NOT_IN_A00[1:8] + "éé"


def test_what_is_showing_keeps_its_slot():
    lcd = Display(SPLC780D)
    lcd[3] = NOT_IN_A00[:8]
    with pytest.warns(GlyphWarning, match="é"):
        lcd[0] = "é"
    assert lcd.emulator.screen == ["e", "", "", NOT_IN_A00[:8]]


def test_no_cell_flashes_another_glyph_while_slots_change_hands():
    lcd = Display(SPLC780D)
    lcd.show(NOT_IN_A00[:8])
    lcd.emulator.clear_history()
    lcd.show(["", NOT_IN_A00[8:16]])
    targets = ["CGRAM" if "CGRAM" in text else text[-4:] for text in log_of(lcd.emulator) if text.startswith("Write")]
    assert targets == [f"0x{n:02X}" for n in range(8)] + ["CGRAM"] * 64 + [f"0x{0x40 + n:02X}" for n in range(8)]


def test_equal_patterns_share_a_slot_and_idle_ones_are_kept():
    lcd = Display(SPLC780D)
    for character in "abcdefghijkl":
        lcd.define_glyph(character, BELL)
    lcd.show("abcdefghijkl")
    assert len(set(lcd.emulator.screen.codes[0][:12])) == 1
    lcd.show("é")
    lcd.emulator.clear_history()
    lcd.show("a")
    assert [text for text in log_of(lcd.emulator) if "CGRAM" in text] == []


@pytest.mark.parametrize(("text", "cause"), [(NOT_IN_A00[:9], "only 8 characters"), ("😀", "define_glyph")])
def test_strict_refuses_and_changes_nothing(text, cause):
    lcd = Display(SPLC780D, strict=True)
    lcd.show("kept é")
    for call in (lcd.show, lcd.write, lambda text: lcd.write_at(1, 0, text)):
        with pytest.raises(ValueError, match=cause):
            call(text)
    lcd.restore()
    assert (lcd.emulator.screen, lcd.cursor) == (["kept é"], (0, 0))


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("Gro\u0308ße e\u0301", "Größe é"),
        ("カタカナ ガ", "ｶﾀｶﾅ ｶﾞ"),
        ("ＡＢ１", "AB1"),
        ("a\tb", "a   b"),
        ("a\x00\x01\x07\x08\x7f\x9fb", "ab"),
        ("\x1b[31mred\x1b[0m", "red"),
        ("a\u200b\ufeff\u00adb", "ab"),
        ("q\u0301", "q"),
    ],
)
def test_stated_results_of_unusual_text(text, cells):
    lcd = Display(SPLC780D)
    lcd.show(text)
    assert lcd.emulator.screen.lines[0].rstrip() == cells


@pytest.mark.parametrize("text", ["😀", "👩‍👩‍👧", "🇩🇪", "\ud800", "漢"])
def test_what_has_no_dots_is_one_question_mark(text):
    lcd = Display(SPLC780D)
    with pytest.warns(GlyphWarning, match="no dots are known"):
        lcd.show(f"<{text}>")
    assert lcd.emulator.screen == ["<?>"]


@pytest.mark.filterwarnings("ignore::chardisplay.GlyphWarning")
@pytest.mark.parametrize("module", [SPLC780D, WS0010, US2066])
def test_no_character_becomes_an_instruction(module):
    lcd, generator = Display(module), random.Random(6)
    for _ in range(200):
        lcd.emulator.clear_history()
        limit = generator.choice([0x20, 0x100, 0x3100, 0x110000])
        generator.choice([lcd.show, lcd.write])("".join(chr(generator.randrange(limit)) for _ in range(40)))
        assert all(text.startswith(("Write", "Set", "Shift cursor")) for text in log_of(lcd.emulator))
        assert lcd.emulator.screen == lcd.screen


@pytest.mark.parametrize(
    "pattern",
    [
        BELL,
        bytes(BELL),
        ["..#..", ".###.", ".###.", ".###.", "#####", ".....", "..#..", "....."],
        "\n  ..#..\n  .###.\n  .###.\n  .###.\n  #####\n  .....\n  ..#..\n  .....\n",
    ],
)
@pytest.mark.parametrize("name", ["🔔", "A", "\x00", "ガ"])
def test_define_glyph(pattern, name):
    lcd = Display(SPLC780D)
    lcd.define_glyph(name, pattern)
    lcd.show(f"{name}!")
    for screen in (lcd.screen, lcd.read_screen(), lcd.emulator.screen):
        assert (cell_dots(screen, 0, 0), screen.lines[0].rstrip()) == (BELL, f"{name}!")


def test_a_glyph_changes_cells_that_are_showing_and_leaves_the_cursor():
    lcd = Display(SPLC780D)
    lcd.write("AxA")
    for pattern in (BELL, BELL[::-1]):
        lcd.define_glyph("A", pattern)
        assert cell_dots(lcd.emulator.screen, 0, 0) == cell_dots(lcd.emulator.screen, 0, 2) == pattern
    lcd.data(b"!")
    assert (lcd.emulator.screen, lcd.cursor) == (["AxA!"], (0, 4))


def test_any_number_of_characters_can_have_glyphs():
    lcd = Display(SPLC780D)
    for number in range(500):
        lcd.define_glyph(chr(0xE000 + number), [number % 32, number // 32, 0, 0, 0, 0, 0, 31])
    lcd.show(chr(0xE000 + 499))
    assert cell_dots(lcd.emulator.screen, 0, 0) == [19, 15, 0, 0, 0, 0, 0, 31]


@pytest.mark.parametrize(("module", "rom", "codes"), [(US2066, "b", b"$\x86"), (WS0010, "english-russian", b"$\xa3")])
def test_switching_the_rom_encodes_the_text_again(module, rom, codes):
    lcd = Display(module)
    lcd.show("$Ж")
    lcd.rom = rom
    assert (lcd.rom, lcd.emulator.screen, lcd.emulator.screen.codes[0][:2]) == (rom, ["$Ж"], codes)
    assert lcd.emulator.screen.on


def test_a_forbidden_table_is_refused_when_assigned_too():
    lcd = Display(WS0010, bus="8080-4bit")
    with pytest.raises(ValueError, match="4-bit bus"):
        lcd.rom = "western-2"
    assert lcd.rom == "english-japanese"


def test_text_outranks_graphs_and_no_fallback_changes_a_number():
    lcd = Display(SPLC780D)
    with pytest.warns(GlyphWarning):
        lcd.show(["▁▂▃▄▅▆▇▍", "10⁶ cells"])
    assert lcd.emulator.screen.lines[1].rstrip() == "10⁶ cells"
    lcd.clear()
    with pytest.warns(GlyphWarning):
        lcd.show([NOT_IN_A00[:8], "10⁶⁷ m²"])
    assert lcd.emulator.screen.lines[1].rstrip() == "10?? m2"
