"""The screens that stood for 20 ms."""

import random

import pytest

from bitbang import initialised
from chardisplay import Display, Emulator
from support import FAMILIES, SPLC780D, US2066


def texts(emulator):
    return [screen.text.rstrip() for _, screen in emulator.history]


@pytest.mark.parametrize(("stands_ns", "expected"), [(20_000_000, ["A", "AB"]), (19_999_999, ["AB"])])
def test_a_screen_counts_once_it_has_stood_for_20_ms(stands_ns, expected):
    emulator = initialised(SPLC780D)
    emulator.data(b"A")
    first_ns = emulator.now_ns
    emulator.advance(stands_ns / 1e9)
    emulator.data(b"B")
    assert texts(emulator) == expected
    assert [time_ns for time_ns, _ in emulator.history] == [first_ns, emulator.now_ns][-len(expected) :]


def test_the_steps_of_a_redraw_are_no_screens_and_glyphs_keep_their_names():
    emulator = Emulator(SPLC780D, bus="pcf8574")
    with Display(SPLC780D, emulator, bus="pcf8574") as lcd:
        emulator.clear_history()
        for text in ("Heating\nЖ 20", "Ready\n€ 37"):
            lcd.show(text)
            emulator.advance(1)
        lcd.backlight = False
    shown = [(screen.text.rstrip(), screen.backlight) for _, screen in emulator.history]
    assert shown == [("Heating\nЖ 20", True), ("Ready\n€ 37", True), ("Ready\n€ 37", False)]


@pytest.mark.parametrize("busywork", [[0x80, b"A"], [0x0C, 0x06], [0xA0, None], [0x40, None]], ids=str)
def test_writes_that_change_nothing_on_the_glass_do_not_end_a_screen(busywork):
    emulator = initialised("hd44780-16x2")
    emulator.data(b"A")
    appeared_ns = emulator.now_ns
    for count in range(30):
        emulator.advance(0.001)
        for item in busywork:
            emulator.command(item) if isinstance(item, int) else emulator.data(item or [count])
    emulator.command(0x01)
    assert [(time_ns, screen.text.rstrip()) for time_ns, screen in emulator.history][:-1] == [(appeared_ns, "A")]


def test_a_screen_that_is_cleared_and_drawn_again_stays_one_entry():
    emulator = initialised(SPLC780D)
    for _ in range(3):
        emulator.command(0x01)
        emulator.data(b"same")
        emulator.advance(1)
    assert texts(emulator) == ["same"]


@pytest.mark.parametrize(("fault", "last"), [("power_cycle", ""), ("corrupt_cell", "?")])
def test_a_fault_ends_a_screen(fault, last):
    emulator = initialised(SPLC780D)
    emulator.data(b"A")
    emulator.advance(1)
    getattr(emulator.faults, fault)(*([0, 0, ord(last)] if last else []))
    assert (texts(emulator), emulator.history[-1][0]) == (["A", last], emulator.now_ns)


@pytest.mark.parametrize("stands_s", [0, 1])
def test_the_last_thousand_are_kept(stands_s):
    emulator = initialised(US2066)
    for count in range(1200):
        emulator.advance(1)
        emulator.command(0x80)
        emulator.data(b"%d" % count)
    emulator.advance(stands_s)
    emulator.command(0x80)
    assert texts(emulator) == [str(count) for count in range(200, 1200)]


@pytest.mark.parametrize("module", FAMILIES)
def test_the_history_agrees_with_looking_after_every_byte(module):
    emulator, choose = initialised(module), random.Random(13)
    seen = [(emulator.now_ns, emulator.screen)]
    for _ in range(3000):
        emulator.advance(choose.choice([0.007, 0.007, 0.021]))
        kind = choose.choice(["text", "text", "text", "address", "control", "read"])
        if kind == "text":
            emulator.data(choose.choice([b"A", b"B", b"\x00"]))
        elif kind == "read":
            emulator.read_data(1)
        else:
            commands = [0x80, 0x85, 0xC0, 0x9F, 0x40] if kind == "address" else [1, 6, 8, 0x0C, 0x0C, 0x0E, 0x14]
            emulator.command(choose.choice(commands))
        if emulator.screen != seen[-1][1]:
            seen.append((emulator.now_ns, emulator.screen))
    ends_ns = [time_ns for time_ns, _ in seen[1:]] + [float("inf")]
    stood = [entry for entry, end_ns in zip(seen, ends_ns, strict=True) if end_ns - entry[0] >= 20_000_000]
    expected = [
        entry for before, entry in zip([None, *stood], stood, strict=False) if not before or before[1] != entry[1]
    ]
    assert len(expected) > 500
    assert emulator.history[-500:] == expected[-500:]


def test_waiting_sees_a_screen_that_came_and_went_but_none_from_before():
    emulator = initialised(SPLC780D)
    judged = []

    def flash(text):
        emulator.data(text)
        emulator.advance(1)
        emulator.command(0x01)

    def is_alarm(screen):
        if not judged:
            flash(b"ALARM")
        judged.append(screen.text.rstrip())
        return "ALARM" in screen

    flash(b"old")
    assert (emulator.wait_for(is_alarm, 30)[0], judged) == ("ALARM", ["", "ALARM"])
