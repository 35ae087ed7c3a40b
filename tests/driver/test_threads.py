"""Calls from several threads, and Ctrl-C."""

import signal
import sys
import threading

import pytest

from chardisplay import Display, UnsupportedError
from support import SPLC780D

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs interval timers")


def test_calls_and_batches_from_threads_never_interleave():
    lcd, mixed = Display(SPLC780D, bus="6800-4bit"), []

    def draw(letter):
        for _ in range(150):
            lcd.show([letter * 20] * 4)
            with lcd.batch():
                for row in range(4):
                    lcd[row] = letter * 20
            if len(set("".join(lcd.read_screen().lines))) != 1:
                mixed.append(letter)

    threads = [threading.Thread(target=draw, args=(letter,)) for letter in "abcd"]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (mixed, lcd.emulator.violations) == ([], [])


@pytest.fixture
def alarm():
    """Calls a handler from a signal, soon."""
    before = signal.getsignal(signal.SIGALRM)

    def start(handler):
        signal.signal(signal.SIGALRM, handler)
        signal.setitimer(signal.ITIMER_REAL, 0.05)

    yield start
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, before)


@posix_only
def test_ctrl_c_ends_a_long_call_and_the_next_one_is_right(alarm):
    lcd = Display(SPLC780D, bus="pcf8574")
    alarm(signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        lcd.data(b"x" * 5_000_000)
    # All of it would take 2,000 s of the emulator's time.
    assert lcd.emulator.now_ns < 1000e9
    lcd.show("after")
    assert lcd.emulator.screen == ["after"]


@posix_only
def test_ctrl_c_ends_a_wait_for_another_threads_batch(alarm):
    lcd, entered, done = Display(SPLC780D), threading.Event(), threading.Event()

    def hold():
        with lcd.batch():
            entered.set()
            done.wait()

    thread = threading.Thread(target=hold)
    thread.start()
    entered.wait()
    alarm(signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        lcd.show("never")
    done.set()
    thread.join()
    assert lcd.screen == []


@posix_only
def test_a_signal_handler_that_uses_the_display_gets_an_error_and_no_deadlock(alarm):
    lcd = Display(SPLC780D, bus="pcf8574")
    alarm(lambda *_: lcd.clear())
    with pytest.raises(UnsupportedError, match="signal handler"):
        lcd.data(b"x" * 5_000_000)


def test_a_call_that_follows_another_threads_batch_is_sent():
    lcd, done, missing = Display(SPLC780D), threading.Event(), []

    def keep_batching():
        while not done.is_set():
            with lcd.batch():
                lcd[0] = "batch"

    thread = threading.Thread(target=keep_batching)
    thread.start()
    for number in range(1000):
        lcd[1] = str(number)
        if lcd.emulator.screen.lines[1].rstrip() != str(number):
            missing.append(number)
    done.set()
    thread.join()
    assert missing == []
