"""Asking what a screen shows, and waiting until it does."""

import _thread
import pickle
import re
import threading

import pytest

from chardisplay import ChardisplayError, Display, Emulator, ScreenTimeoutError
from support import SPLC780D, US2066


@pytest.fixture
def lcd():
    lcd = Display(SPLC780D)
    lcd.show(["Bath  21.5 °C", "", "  3 µL  ERROR 7"])
    return lcd


@pytest.mark.parametrize(
    "wanted", ["ERROR", "5 °C", "3 \N{GREEK SMALL LETTER MU}L", "ERROR 7 ", "", "°C\n\n  3", re.compile(r"OR \d$")]
)
def test_in_finds(lcd, wanted):
    assert wanted in lcd.emulator.screen


@pytest.mark.parametrize("wanted", ["error", "7" + " " * 6, "°C\n  3", "x" * 21, re.compile(r"C\s+3"), "\ud800"])
def test_in_does_not_find(lcd, wanted):
    assert wanted not in lcd.emulator.screen


@pytest.mark.parametrize("wanted", [7, b"ERROR", ["ERROR"], None, re.compile(b"ERROR")])
def test_in_refuses_what_could_never_be_found(lcd, wanted):
    with pytest.raises(TypeError):
        assert wanted not in lcd.screen


def test_rows_and_text(lcd):
    screen, rows = lcd.screen, ["Bath  21.5 °C", "", "  3 µL  ERROR 7", ""]
    assert (screen[0], screen[-2], screen[1:3], len(screen), list(screen)) == (rows[0], rows[2], rows[1:3], 4, rows)
    assert screen.text == "\n".join(rows)
    for row in (4, -5):
        with pytest.raises(IndexError, match="use 0 to 3"):
            screen[row]


@pytest.mark.parametrize(
    ("expected", "equal"),
    [
        ("Bath  21.5 °C\n\n  3 µL  ERROR 7", True),
        ("Bath  21.5 °C\r\n\r\n  3 µL  ERROR 7\r\n", True),
        ("ERROR", False),
        ("", False),
        ([re.compile(r"Bath +[\d.]+ °C"), "", ...], True),
        ((..., ..., re.compile(".*ERROR.*"), re.compile("")), True),
        ([..., re.compile(" {20}"), ...], True),
        ([re.compile("Bath"), ..., ...], False),
        ([..., ...], False),
        ([..., ..., ..., ..., re.compile(".+")], False),
        ([..., "x", ...], False),
        (re.compile("Bath.*"), False),
        ([1, 2], False),
    ],
)
def test_equality_and_its_opposite(lcd, expected, equal):
    screen = lcd.screen
    assert (screen == expected, expected == screen, screen != expected) == (equal, equal, not equal)


def test_a_screen_is_not_unequal_to_its_own_text(lcd):
    lcd.show("ERROR")
    assert (lcd.screen != "ERROR", lcd.screen != re.compile("ERR.."), lcd.screen != lcd.screen.text) == (False,) * 3


@pytest.mark.parametrize(
    "wiring", [{"bus": "pcf8574"}, {"bus": "pcf8574", "backpack": "mjkdz"}, {"pins": {"backlight": "D1"}}]
)
def test_a_switched_backlight(wiring):
    lcd = Display(SPLC780D, **wiring)
    for on in (True, False):
        lcd.backlight = on
        assert lcd.screen.backlight is lcd.emulator.screen.backlight is on


@pytest.mark.parametrize("module", [SPLC780D, US2066])
def test_a_backlight_that_nothing_switches(module):
    lcd = Display(module)
    assert lcd.screen.backlight is lcd.emulator.screen.backlight is None


@pytest.mark.parametrize("through", [lambda lcd: lcd, lambda lcd: lcd.emulator], ids=["display", "emulator"])
@pytest.mark.parametrize(
    "expected", ["ready", re.compile("r.+y"), [..., "ready"], lambda screen: screen[1]], ids=lambda e: type(e).__name__
)
def test_wait_for_returns_the_screen_that_another_thread_draws(lcd, through, expected):
    drawing = threading.Timer(0.02, lcd.show, [["Pump", "ready"]])
    drawing.start()
    assert through(lcd).wait_for(expected, timeout_s=60) == ["Pump", "ready"]
    drawing.join()


def test_a_screen_counts_if_it_stood_during_the_wait_and_not_before(lcd):
    def flash(text):
        lcd.show(text)
        lcd.emulator.advance(0.05)
        lcd.show("idle")

    def accept(screen):
        if screen != "during":
            flash("during")
        return screen == "during"

    flash("before")
    with pytest.raises(ScreenTimeoutError):
        lcd.wait_for("before", 0.02)
    assert lcd.wait_for(accept, 60) == "during"
    assert lcd.screen == "idle"


def test_a_timeout_shows_the_last_screen(lcd):
    with pytest.raises(ScreenTimeoutError, match=r"waited 0.02 s for 'ready'(.|\n)*│Bath  21.5 °C") as caught:
        lcd.wait_for("ready", 0.02)
    assert isinstance(caught.value, AssertionError)
    assert isinstance(caught.value, ChardisplayError)
    assert type(pickle.loads(pickle.dumps(caught.value))) is ScreenTimeoutError


def test_a_timeout_of_zero_looks_once(lcd):
    assert lcd.wait_for("ERROR", 0) == lcd.screen


def test_wait_for_judges_the_glass(lcd):
    lcd.emulator.faults.corrupt_cell(0, 0, ord("M"))
    assert lcd.wait_for("Math", 0)[0] == "Math  21.5 °C"


@pytest.mark.parametrize(
    ("arguments", "error"),
    [((7,), TypeError), (([7],), TypeError), (("x", -1), ValueError), (("x", float("nan")), ValueError)],
)
def test_bad_arguments_raise_at_once(lcd, arguments, error):
    with pytest.raises(error):
        lcd.wait_for(*arguments)


def test_the_error_of_a_function_ends_the_wait(lcd):
    with pytest.raises(ZeroDivisionError):
        lcd.wait_for(lambda _: 1 / 0, 60)


def test_ctrl_c_ends_the_wait():
    def wait():
        threading.Timer(0.05, _thread.interrupt_main).start()
        Emulator(SPLC780D).wait_for("never", 60)

    with pytest.raises(KeyboardInterrupt):
        wait()


def test_pytest_explains_each_form(pytester):
    pytester.makepyfile("""
        import re, pytest
        @pytest.fixture
        def screen(display):
            display.show(["Pump ERROR", "", "x"])
            return display.screen
        def test_in(screen): assert "ready" in screen
        def test_not_in(screen): assert "ERROR" not in screen
        def test_part(screen): assert screen == "ERROR"
        def test_pattern(screen): assert screen == [re.compile("Fan.*"), ..., "x"]
        def test_dots(screen): assert screen == ["Pump ERROR", ...]
        def test_unequal(screen): assert screen != [..., "", "x"]
        def test_number(screen): assert screen == 7
    """)
    result = pytester.runpytest()
    result.assert_outcomes(failed=7)
    result.stdout.fnmatch_lines(
        [
            "E*no row of the screen holds 'ready'",
            "E*│Pump ERROR *",
            "E*the screen holds 'ERROR'",
            "E*`in` looks for part of a screen",
            "E*│Pump ERROR *│ │/Fan.*/ *│ │^^^^^^^^^^*",
            "E*each ... stands for one row",
            "E*the screen is the same as*",
            "E*never a int such as 7",
        ]
    )
