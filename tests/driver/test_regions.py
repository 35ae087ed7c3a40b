"""Regions: rectangles that logging, print and tqdm can have to themselves."""

import contextlib
import logging
import random
import re
import threading
from unittest import mock

import pytest
from tqdm import tqdm

from chardisplay import ChardisplayError, DisconnectedError, Display, Region
from support import SPLC780D, US2066

DOTS = "." * 20


@pytest.fixture
def lcd():
    lcd = Display(SPLC780D)
    lcd.show([DOTS] * 4)
    return lcd


def test_size(lcd):
    regions = [lcd.region(3), lcd.region(1, 2, column=5), lcd.region(0, rows=4, column=19, columns=1)]
    assert [(type(each), each.rows, each.columns) for each in regions] == [
        (Region, 1, 20),
        (Region, 2, 15),
        (Region, 4, 1),
    ]


@pytest.mark.parametrize(
    "place", [{"row": 4}, {"row": -1}, {"rows": 0}, {"rows": 4}, {"column": 20}, {"columns": 0}, {"columns": 21}]
)
def test_a_region_must_lie_on_the_screen(lcd, place):
    with pytest.raises(ValueError, match=r"use rows|give"):
        lcd.region(**{"row": 1, **place})


def test_show_and_clear(lcd):
    region = lcd.region(1, 2, column=5, columns=8)
    region.show(["ab", "far too long", "lost"], align="right", overflow="mark")
    assert lcd.emulator.screen == [DOTS, ".....      ab.......", ".....far too→.......", DOTS]
    region.show({"T": (21.5, "K")})
    assert lcd.emulator.screen == [DOTS, ".....T 21.5 K.......", ".....        .......", DOTS]
    region.clear()
    region.write("x")
    assert lcd.emulator.screen == [DOTS, ".....x       .......", ".....        .......", DOTS]


def test_one_row_shows_the_latest_line_of_a_log(lcd):
    logger = logging.Logger("bath")
    logger.addHandler(logging.StreamHandler(lcd.region(3)))
    for message, shown in [
        ("Pump starting", "Pump starting"),
        ("ok", "ok"),
        ("Vacuum gauge 1.25e-10", "Vacuum gauge #######"),
        ("The pump has stopped again" * 50, "The pump has stoppe→"),
    ]:
        logger.warning(message)
        assert lcd.emulator.screen == [DOTS, DOTS, DOTS, shown]


def test_a_number_that_is_printed_in_pieces_is_still_marked(lcd):
    print("Vacuum gauge 1.25e-", 10, sep="", file=lcd.region(0))
    assert lcd.screen[0] == "Vacuum gauge #######"


def test_print_wraps_and_scrolls_within_the_region(lcd):
    with contextlib.redirect_stdout(lcd.region(1, 2, column=14, columns=5)):
        print("one")
        assert lcd.screen[1:3] == ["..............one  .", DOTS]
        print("12345")
        assert lcd.screen[1:3] == ["..............one  .", "..............12345."]
        print("x")
        assert lcd.screen[1:3] == ["..............12345.", "..............x    ."]
        print("abcdefg")
        assert lcd.screen[1:3] == ["..............abcde.", "..............fg   ."]
        print()
    assert lcd.emulator.screen == [DOTS, "..............fg   .", "..............     .", DOTS]
    assert lcd.cursor == (0, 0)


def test_writing_goes_on_below_what_was_shown(lcd):
    region = lcd.region(0, 3)
    region.show("Title")
    region.writelines(["a\n", "b\n"])
    assert lcd.screen == ["Title", "a", "b", DOTS]


@pytest.mark.parametrize("rows", [1, 2])
def test_carriage_return_and_erase(lcd, rows):
    region = lcd.region(0, rows, columns=10)
    assert region.write("running\r50%\x1b[K") == 14
    region.write("\n\r")
    assert lcd.screen[:2] == ["50%       ..........", DOTS]


@pytest.mark.parametrize("options", [{}, {"ncols": 20}])
def test_tqdm_keeps_to_its_row(lcd, options):
    seen = [lcd.screen for _ in tqdm(range(10), file=lcd.region(2), mininterval=0, **options)]
    assert seen[5] == [DOTS, DOTS, re.compile(r" 50%\|.+"), DOTS]
    assert lcd.emulator.screen == [DOTS, DOTS, re.compile(r"100%\|█.+"), DOTS]


def test_nothing_leaves_a_region_and_the_pieces_of_a_text_do_not_matter():
    generator, lcd = random.Random(3), Display(SPLC780D)
    for _ in range(300):
        row, column = generator.randrange(4), generator.randrange(20)
        place = {"rows": generator.randint(1, 4 - row), "column": column, "columns": generator.randint(1, 20 - column)}
        pieces = generator.choices(["a", "bc 12", "\n", "\rx", "\t", "\x1b[K", "é" * 9], k=generator.randrange(20))
        screens = []
        for writes in (pieces, ["".join(pieces)]):
            lcd.show([DOTS] * 4)
            lcd.region(row, **place).writelines(writes)
            screens.append(lcd.screen.lines)
        assert screens[0] == screens[1], (place, pieces)
        changed = lcd.screen.mismatches([DOTS] * 4)
        assert all(0 <= y - row < place["rows"] and 0 <= x - column < place["columns"] for y, x in changed)


def test_threads_each_have_a_row(lcd):
    def count(row):
        region = lcd.region(row)
        for number in range(200):
            print(row, number, file=region)

    threads = [threading.Thread(target=count, args=(row,)) for row in range(4)]
    for action in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            action(thread)
    assert lcd.emulator.screen == ["0 199", "1 199", "2 199", "3 199"]


def test_the_cursor_follows_the_page_through_errors():
    lcd = Display(SPLC780D, strict=True)
    region = lcd.region(0, 2)
    region.write("a")
    with pytest.raises(ValueError, match="cannot show"):
        region.write("\n語")
    lcd.emulator.faults.unplug()
    with pytest.raises(DisconnectedError):
        region.write("b")
    lcd.emulator.faults.repair()
    region.write("c")
    assert lcd.emulator.screen == "abc"


def test_a_region_that_the_screen_no_longer_holds():
    oled = Display(US2066)
    region = oled.region(3)
    oled.settings.double_height = "both"
    with pytest.raises(ValueError, match="off the screen"):
        region.write("x")


def test_a_region_closes_with_its_display(lcd):
    region = lcd.region(0)
    with mock.patch.object(region, "write") as write:
        print("x", end="", file=region)
    write.assert_any_call("x")
    lcd.close()
    assert region.closed
    with pytest.raises(ChardisplayError, match="closed"):
        region.write("x")


@pytest.mark.parametrize(
    ("pieces", "rows"),
    [
        (["Pressure reads 1.25e-10"], ["Pressure reads", "1.25e-10"]),
        (["Pressure reads 1.25e-10\nnext"], ["1.25e-10", "next"]),
        (["Pressure reads 1.25e", "-10 mbar"], ["Pressure reads", "1.25e-10 mbar"]),
        (["The pressure is at -5"], ["The pressure is at", "-5"]),
        (["Pressure is now 1.25 mbar"], ["Pressure is now 1.25", " mbar"]),
        (["N " + "1234567890" * 3], ["N 123456789012345678", "901234567890"]),
    ],
)
def test_wrapping_keeps_a_number_whole(lcd, pieces, rows):
    lcd.region(1, 2).writelines(pieces)
    assert lcd.emulator.screen == [DOTS, *rows, DOTS]


@pytest.mark.parametrize("in_background", [False, True])
def test_threads_log_inside_and_outside_a_batch(lcd, in_background):
    logger = logging.Logger("bath")
    logger.addHandler(logging.StreamHandler(lcd.region(1, 3)))
    other = threading.Thread(target=lambda: [logger.warning(text) for text in ("one", "two")], daemon=True)
    with lcd.background() if in_background else contextlib.nullcontext(), lcd.batch():
        with lcd.batch():
            other.start()
            other.join(30)
        # If it waited for the batch, it would hold the handler's lock, and the next line would never return.
        assert not other.is_alive()
        logger.warning("inside")
        assert lcd.emulator.screen == [DOTS] * 4
    assert lcd.emulator.screen == [DOTS, "inside", "one", "two"]


def test_what_is_refused_at_the_end_of_a_batch_is_reported_and_spoils_nothing():
    lcd = Display(SPLC780D, strict=True)
    other = threading.Thread(target=lcd.region(1).write, args=["漢"], daemon=True)
    with mock.patch("sys.unraisablehook") as hook, lcd.batch():
        other.start()
        other.join(30)
        lcd[0] = "kept"
    assert (lcd.emulator.screen, hook.call_count) == (["kept"], 1)
