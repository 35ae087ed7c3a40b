"""What `attach` changes and puts back, and the time that a program sees."""

import _thread
import asyncio
import builtins
import queue
import selectors
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from datetime import datetime, timedelta
from time import sleep

import pytest

from board_scripts import GPIO
from chardisplay import ChardisplayError, Emulator
from chardisplay.boards import attach
from support import WS0010

SECOND_NS = 10**9


@pytest.fixture
def bench():
    return Emulator("hd44780-16x2", bus="pcf8574")


def snapshot():
    owners = [time, builtins, signal, threading, threading.Thread, queue, _thread, selectors.DefaultSelector]
    return [dict(vars(owner)) for owner in owners], dict(sys.modules), list(sys.meta_path), sleep, datetime


@pytest.mark.parametrize("ending", [None, ZeroDivisionError, KeyboardInterrupt])
def test_everything_is_put_back(bench, ending, monkeypatch):
    monkeypatch.setitem(sys.modules, "spidev", real_spidev := type(sys)("spidev"))
    before = snapshot()
    with suppress(ZeroDivisionError, KeyboardInterrupt), attach(bench):
        import spidev
        from RPLCD.i2c import CharLCD

        CharLCD("PCF8574", 0x27).write_string("Hello")
        assert spidev is not real_spidev
        if ending:
            raise ending
    assert snapshot() == before
    assert (bench.screen, bench.violations, bench.part, bench.clock_hz) == (["Hello"], [], "slowest", None)


def test_nothing_is_imported_or_patched_until_it_is_asked_for():
    source = """if True:
        import sys, time
        real = time.sleep
        import chardisplay, chardisplay._cli, chardisplay.pytest_plugin
        assert "chardisplay.boards" not in sys.modules
        chardisplay.boards.attach
        assert time.sleep is real and not {"smbus", "RPi", "board", "machine", "usb"} & set(sys.modules)
        """
    subprocess.run([sys.executable, "-c", source], check=True)


@pytest.mark.parametrize(("chosen", "inside"), [(None, "typical"), ("slowest", "slowest")])
def test_the_part_is_typical_unless_one_was_chosen(chosen, inside):
    emulator = Emulator(WS0010, part=chosen)
    with attach(emulator):
        assert emulator.part == inside


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"gpio": {"sck": 1}}, ValueError, "rs"),
        ({"gpio": {"rs": 1, "e": "GP1"}}, ValueError, "twice"),
        ({"gpio": {"rs": 1.5}}, TypeError, "a pin is a number"),
        ({"seconds": -1}, ValueError, "0 or more"),
    ],
)
def test_bad_arguments_leave_nothing_behind(arguments, error, words):
    before = snapshot()
    with pytest.raises(error, match=words), attach(Emulator(WS0010), **arguments):
        pass
    assert snapshot() == before


def test_one_program_at_a_time(bench):
    with attach(bench):
        with pytest.raises(ChardisplayError, match="attached already"), attach(bench):
            pass
        import smbus

        bus = smbus.SMBus(1)
    with pytest.raises(ChardisplayError, match="use it inside"):
        bus.write_byte(0x27, 0)


def elapsed_ns(emulator, call):
    before_ns = emulator.now_ns
    call()
    return emulator.now_ns - before_ns


def test_calls_cost_what_they_do_on_a_pi_and_on_a_pico():
    emulator = Emulator("hd44780-16x2", bus="6800-4bit")
    with attach(emulator, GPIO):
        import machine
        from RPi import GPIO as gpio

        gpio.setmode(gpio.BCM)
        gpio.setup(22, gpio.OUT)
        assert elapsed_ns(emulator, lambda: gpio.output(22, 1)) == 500
        assert elapsed_ns(emulator, lambda: time.sleep(1e-7)) == 60_100
        pin = machine.Pin(25, machine.Pin.OUT)
        assert elapsed_ns(emulator, pin.on) == 6_000
        assert elapsed_ns(emulator, lambda: time.sleep_us(1)) == 6_000


def test_i2c_takes_its_call_and_its_clocks(bench):
    # Two bytes of nine bits, and at most three clocks' worth for START and STOP.
    with attach(bench):
        import machine
        import smbus

        assert 0 <= elapsed_ns(bench, lambda: smbus.SMBus(1).write_byte(0x27, 0)) - 30_000 - 18 * 10_000 <= 30_000
        slow = machine.I2C(0, freq=10_000)
        assert 0 <= elapsed_ns(bench, lambda: slow.writeto(0x27, b"\0")) - 40_000 - 18 * 100_000 <= 300_000


def test_every_clock_follows_the_emulator(bench):
    def readings():
        import datetime as imported_here

        clocks = [
            time.time(),
            time.monotonic(),
            time.perf_counter(),
            time.time_ns() / 1e9,
            time.mktime(time.localtime()),
        ]
        dates = [datetime.now(), imported_here.datetime.now(), datetime.today(), datetime.strptime(time.ctime(), "%c")]
        return clocks + [each.timestamp() for each in dates] + [time.mktime(time.strptime(time.strftime("%c")))]

    real_s = time.time()
    with attach(bench):
        before = readings()
        sleep(600)
        after = readings()
        now = datetime.now()
        assert isinstance(now - timedelta(1), datetime)
    assert before[0] == pytest.approx(real_s, abs=60)
    assert [late - early for early, late in zip(before, after, strict=True)] == pytest.approx([600] * 10, abs=1.1)
    assert type(now) is datetime


def test_a_loop_that_spins_on_a_clock_ends_on_time(bench):
    with attach(bench):
        end, turns = time.monotonic() + 10, 0
        while time.monotonic() < end:
            turns += 1
        assert time.monotonic() - end < 0.011
    assert turns < 10_000


def test_seconds_ends_the_block(bench):
    with attach(bench, seconds=5):
        start_ns = bench.now_ns
        while True:
            with suppress(Exception):
                time.sleep(0.3)
    assert bench.now_ns - start_ns == 5 * SECOND_NS


def test_threads_sleep_side_by_side(bench):
    woken = queue.Queue()

    def tick(name, period_s, count):
        for _ in range(count):
            time.sleep(period_s)
            woken.put((name, round(time.monotonic() - start)))

    with attach(bench):
        start = time.monotonic()
        threads = [threading.Thread(target=tick, args=each) for each in [("slow", 50, 2), ("quick", 30, 3)]]
        for thread in threads:
            thread.start()
        order = [woken.get(timeout=1000) for _ in range(5)]
        with pytest.raises(queue.Empty):
            woken.get(timeout=1000)
        assert round(time.monotonic() - start) == 1100
    assert order == [("quick", 30), ("slow", 50), ("quick", 60), ("quick", 90), ("slow", 100)]


def test_asyncio_keeps_the_emulators_time(bench):
    async def both():
        import uasyncio

        await asyncio.gather(asyncio.sleep(100), uasyncio.sleep_ms(60_000))

    with attach(bench):
        assert elapsed_ns(bench, lambda: asyncio.run(both())) == pytest.approx(100 * SECOND_NS, rel=1e-3)


def test_a_thread_from_before_keeps_real_time(bench):
    begin, slept = threading.Event(), []

    def outsider():
        begin.wait()
        start = time.monotonic()
        time.sleep(0.05)
        slept.append(time.monotonic() - start)

    thread = threading.Thread(target=outsider)
    thread.start()
    with attach(bench):
        begin.set()
        assert elapsed_ns(bench, thread.join) == 0
    assert slept[0] >= 0.04


def test_a_thread_that_is_left_running_never_reaches_the_next_display(bench):
    def forever():
        while True:
            bus.write_byte(0x27, 0)
            time.sleep(0.01)

    with attach(bench):
        import smbus

        bus, thread = smbus.SMBus(1), threading.Thread(target=forever, daemon=True)
        thread.start()
        time.sleep(1)
    other = Emulator("hd44780-16x2", bus="pcf8574")
    with attach(other):
        assert elapsed_ns(other, lambda: thread.join(30)) == 0
    assert not thread.is_alive()


def test_pins_that_lead_nowhere_are_named():
    with pytest.warns(UserWarning, match=r'pins 5, 6, .*gpio=\{"rs": N'), attach(Emulator("hd44780-16x2")):  # noqa: PT031
        import machine

        machine.Pin(5, machine.Pin.OUT)
        machine.Pin(6, machine.Pin.OUT)


def test_mktime_takes_what_micropythons_localtime_gives(bench):
    with attach(bench):
        import machine

        machine.Pin(1)
        fields = time.localtime(1_700_000_000)
        assert (len(fields), time.mktime(fields)) == (8, 1_700_000_000)


@pytest.mark.skipif(not hasattr(time, "clock_gettime"), reason="this system has no clock_gettime")
def test_the_systems_clocks_follow_the_emulator(bench):
    with attach(bench):
        began_s, began_ns = time.clock_gettime(time.CLOCK_MONOTONIC), time.clock_gettime_ns(time.CLOCK_REALTIME)
        time.sleep(3600)
        assert round(time.clock_gettime(time.CLOCK_MONOTONIC) - began_s) == 3600
        assert (time.clock_gettime_ns(time.CLOCK_REALTIME) - began_ns) // SECOND_NS == 3600


@pytest.mark.parametrize("name", ["asyncio", "uasyncio"])
def test_asyncio_counts_in_milliseconds_as_micropythons_does(bench, name):
    with attach(bench):
        program = {"__name__": "program"}
        exec(f"import {name} as tasks", program)
        tasks, began_s = program["tasks"], time.monotonic()
        with pytest.raises(asyncio.TimeoutError):
            tasks.run(tasks.wait_for_ms(tasks.sleep_ms(9000), 5000))
        assert round(time.monotonic() - began_s) == 5
    assert not hasattr(asyncio, "sleep_ms")


def test_a_thread_that_is_left_behind_and_catches_everything_does_not_spin(bench):
    refusals = []

    def program(bus):
        while len(refusals) < 20:
            try:
                bus.write_byte(0x27, 0)
                time.sleep(1)
            except BaseException:
                refusals.append(None)

    with attach(bench):
        import smbus

        (thread := threading.Thread(target=program, args=[smbus.SMBus(1)], daemon=True)).start()
        time.sleep(0.5)
    while not refusals:
        time.sleep(0.001)
    began_s, seen = time.monotonic(), len(refusals)
    thread.join(60)
    assert time.monotonic() - began_s >= (19 - seen) * 0.005


def test_a_hasty_start_is_reported_once(bench):
    with attach(bench):
        import machine

        machine.I2C(0, freq=400_000).writeto(0x27, b"\xff")
    assert bench.violation_counts["start-hold"] == 1
