"""The background sender, on the emulator."""

import gc
import itertools
import logging
import math
import random
import sys
import threading
import time

import pytest

from chardisplay import ChardisplayError, DisconnectedError, Display, Emulator, GlyphWarning, NoResponseError
from support import ALL_PAIRS, READABLE_PAIRS, SPLC780D, US2066, WS0010, log_of

TEXT = ["Bath 21.5 °C", "Größe ▂▅"]
WRITE_ONLY = [
    *((module, bus, {"rw": None}) for module in (SPLC780D, WS0010) for bus in ("6800-8bit", "6800-4bit")),
    (SPLC780D, "mcp23008", None),
    (WS0010, "spi", {"miso": None}),
    (US2066, "spi", {"miso": None}),
]


def until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def shows(lcd, lines):
    screen = lcd.emulator.screen
    return screen == lines and screen.on


@pytest.mark.parametrize(("module", "bus"), ALL_PAIRS)
def test_the_last_frame_arrives(module, bus):
    lcd = Display(module, bus=bus)
    with lcd.background() as sender:
        for count in range(300):
            lcd.show([f"frame {count}", "▁▂▃▄▅▆"[count % 6]])
        assert lcd.screen == ["frame 299", "▆"]
        sender.flush()
        assert lcd.emulator.screen == ["frame 299", "▆"]
        assert (sender.connected, sender.error, sender.repairs) == (True, None, 0)
        lcd.show(TEXT)
    assert (lcd.emulator.screen, lcd.emulator.violations) == (TEXT, [])


@pytest.mark.parametrize("ending", ["sender.stop()", "lcd.close()", "lcd.background()", "del lcd, sender"])
def test_each_way_of_ending_sends_the_last_frame(ending):
    bench = Emulator(WS0010)
    names = {"lcd": Display(WS0010, bench)}
    exec(f"sender = lcd.background(); lcd.show('last'); {ending}", names)
    gc.collect()
    assert bench.screen == ["last"]


def test_a_drawing_call_does_not_give_the_gil_to_a_busy_thread():
    lcd, interval_s, spins, done = Display(SPLC780D), sys.getswitchinterval(), [0], threading.Event()
    messages = lcd.region(3)

    def spin():
        while not done.is_set():
            spins[0] += 1
            time.sleep(0)

    with lcd.background():
        # The first calls import and set things up, which lets go of the GIL.
        lcd.show({"Count": 0})
        messages.write("text\n")
        # With so long an interval, the other thread runs only when this one lets go.
        sys.setswitchinterval(60)
        try:
            threading.Thread(target=spin).start()
            before = spins[0]
            for count in range(5000):
                lcd.show({"Count": count})
                messages.write("text\n")
            assert spins[0] == before
        finally:
            done.set()
            sys.setswitchinterval(interval_s)


def test_calls_block_and_raise_again_after_a_stop():
    lcd = Display(SPLC780D)
    sender = lcd.background()
    sender.stop()
    sender.stop()
    lcd.show("at once")
    assert (lcd.emulator.screen, repr(sender)) == (["at once"], "<Sender, stopped>")
    lcd.emulator.faults.unplug()
    with pytest.raises(DisconnectedError):
        lcd.show("never")


def test_no_batch_or_mapping_is_shown_in_part():
    lcd = Display(SPLC780D)
    with lcd.background(check_every_s=0.001) as sender:
        for count in range(1500):
            if count % 2:
                lcd.show(dict.fromkeys("abcd", count))
            else:
                with lcd.batch():
                    for row in range(4):
                        lcd[row] = f"x {count}"
                        time.sleep(0.002 if count % 100 == 0 else 0)
            assert len({line[1:] for line in lcd.emulator.screen.lines}) == 1
        assert sender.repairs == 0


def test_a_batch_with_raw_calls_is_held_back_whole():
    lcd = Display(SPLC780D)
    with lcd.background(check_every_s=0.001) as sender:
        with lcd.batch():
            lcd[1] = "drawn"
            lcd.data(b"raw")
            lcd[2] = "after"
            time.sleep(0.05)
            sender.flush()
            assert lcd.emulator.screen == []
        lcd[3] = "later"
        sender.flush()
        assert lcd.emulator.screen == ["raw", "drawn", "after", "later"]


@pytest.mark.parametrize(("module", "bus"), READABLE_PAIRS)
def test_reads_and_raw_calls_come_after_what_was_drawn(module, bus):
    lcd = Display(module, bus=bus)
    with lcd.background(check_every_s=0.0001) as sender:
        for count in range(20):
            lcd.show(f"n={count}")
            lcd.cursor = (1, 0)
            lcd.data(b"raw")
            assert lcd.read_screen() == [f"n={count}", "raw"]
        assert (lcd.cursor, sender.repairs) == ((1, 3), 0)
    assert lcd.emulator.violations == []


def test_bad_arguments_and_warnings_come_at_once():
    strict = Display(SPLC780D, strict=True)
    with strict.background():
        for call in (lambda: strict.show("😀"), lambda: strict.write_at(9, 0, "x")):
            with pytest.raises(ValueError, match=r"U\+1F600|off the screen"):
                call()
    lcd = Display(SPLC780D)
    with lcd.background(), pytest.warns(GlyphWarning, match="U\\+1F600"):
        lcd.show("😀")
    lcd.show("😀 is told of once")


@pytest.mark.parametrize("name", ["check_every_s", "sleep_after_s"])
@pytest.mark.parametrize(
    ("value", "error"), [(0, ValueError), (-1, ValueError), (math.nan, ValueError), ("5", TypeError)]
)
def test_a_bad_time_is_refused(name, value, error):
    with pytest.raises(error, match=name):
        Display(SPLC780D).background(**{name: value})


def test_times_that_never_come():
    lcd = Display(SPLC780D)
    with lcd.background(check_every_s=math.inf, sleep_after_s=1e18) as sender:
        lcd.show(TEXT)
        sender.flush(math.inf)
        assert shows(lcd, TEXT)


def test_an_outage_gives_one_warning_and_no_exception(caplog):
    lcd = Display(SPLC780D)
    with lcd.background() as sender:
        lcd.emulator.faults.unplug()
        for timeout_s in (None, 0.6):
            lcd.show(f"lost {timeout_s}")
            with pytest.raises(DisconnectedError, match="unplugged"):
                sender.flush(timeout_s)
        assert (sender.connected, type(sender.error)) == (False, DisconnectedError)
        lcd.show(TEXT)
        lcd.emulator.faults.power_cycle()
        lcd.emulator.faults.repair()
        until(lambda: sender.connected)
        assert (shows(lcd, TEXT), sender.error) == (True, None)
    until(lambda: caplog.records)
    assert [(record.name, record.levelname) for record in caplog.records] == [("chardisplay", "WARNING")]
    assert "restore" not in caplog.text


def test_flush_with_a_timeout_waits_for_the_replug_and_stop_never_raises():
    lcd = Display(US2066, bus="i2c")
    with lcd.background() as sender:
        lcd.emulator.faults.no_acknowledge()
        lcd.show(TEXT)
        threading.Timer(0.3, lcd.emulator.faults.repair).start()
        sender.flush(30)
        assert shows(lcd, TEXT)
        lcd.emulator.faults.unplug()
        lcd.show("lost")
    assert isinstance(sender.error, DisconnectedError)


def test_a_replug_while_idle_is_noticed():
    lcd = Display(SPLC780D)
    with lcd.background() as sender:
        lcd.show(TEXT)
        sender.flush()
        faults = lcd.emulator.faults
        for fault in (faults.unplug, faults.power_cycle, faults.repair):
            fault()
        until(lambda: shows(lcd, TEXT))


def test_the_warning_may_be_logged_to_the_display_itself():
    lcd = Display(SPLC780D)
    handler = logging.StreamHandler(lcd.region(3))
    logging.getLogger("chardisplay").addHandler(handler)
    try:
        with lcd.background() as sender:
            lcd.emulator.faults.unplug()
            lcd.show("lost")
            # This holds the display while it waits for the thread.
            with pytest.raises(DisconnectedError):
                lcd.verify()
            until(lambda: lcd[3].strip())
            lcd.emulator.faults.repair()
            sender.flush(30)
            assert lcd.emulator.screen.lines[3].strip()
    finally:
        logging.getLogger("chardisplay").removeHandler(handler)


def test_a_sender_ends_when_its_adapter_is_taken_over(caplog):
    older = Display(SPLC780D)
    sender = older.background(check_every_s=0.01)
    Display(SPLC780D, older.emulator).show("newer")
    until(lambda: "stopped" in repr(sender))
    with pytest.raises(ChardisplayError, match="took over"):
        older.show("older")
    assert (older.emulator.screen, caplog.records) == (["newer"], [])


def test_nothing_is_sent_while_nothing_changes():
    lcd = Display(SPLC780D)
    with lcd.background() as sender:
        lcd.show(TEXT)
        sender.flush()
        transfers = lcd.emulator.usb_transfers
        lcd.show(TEXT)
        time.sleep(1.2)
        assert lcd.emulator.usb_transfers == transfers


@pytest.mark.parametrize(("module", "bus"), READABLE_PAIRS)
def test_checks_repair_and_count(module, bus):
    lcd = Display(module, bus=bus)
    with lcd.background(check_every_s=0.005) as sender:
        lcd.show(TEXT)
        sender.flush()
        lcd.emulator.faults.corrupt_cell(0, 1, ord("x"))
        until(lambda: sender.repairs == 1)
        assert shows(lcd, TEXT)
        lcd.emulator.faults.power_cycle()
        until(lambda: shows(lcd, TEXT))


def test_a_check_lights_a_module_whose_text_is_right():
    lcd = Display(SPLC780D)
    lcd.show(TEXT)
    lcd.emulator.command(0x08)
    with lcd.background(check_every_s=0.005):
        until(lambda: shows(lcd, TEXT))


def test_a_module_that_cannot_be_repaired_is_one_outage(caplog):
    lcd = Display(SPLC780D)
    with lcd.background(check_every_s=0.005) as sender:
        lcd.emulator.faults.no_module()
        until(lambda: not sender.connected)
        with pytest.raises(NoResponseError):
            sender.flush(0.1)
        lcd.emulator.faults.repair()
        sender.flush(30)
    until(lambda: caplog.records)
    assert len(caplog.records) == 1


@pytest.mark.parametrize(("module", "bus", "pins"), WRITE_ONLY)
def test_a_write_only_bus_is_rewritten_without_a_flicker(module, bus, pins):
    lcd = Display(module, bus=bus, pins=pins)
    bench = lcd.emulator
    lcd.show(TEXT)
    bench.clear_history()
    with lcd.background(check_every_s=0.005):
        bench.faults.corrupt_cell(1, 6, ord("x"))
        bench.faults.corrupt_cell(3, 0, ord("x"))
        until(lambda: shows(lcd, TEXT))
        assert not [text for text in log_of(bench) if text.startswith(("Clear", "Display off", "Read"))]
        assert bench.violations == []
        for fault in (bench.faults.stray_strobe, bench.faults.power_cycle):
            fault()
            bench.faults.corrupt_cell(0, 0, ord("x"))
            until(lambda: shows(lcd, TEXT))


def test_checks_leave_kept_text_alone():
    bench = Emulator(US2066)
    Display(US2066, bench).show("theirs")
    lcd = Display(US2066, bench, clear=False)
    lcd[1] = "ours"
    bench.faults.corrupt_cell(1, 0)
    with lcd.background(check_every_s=0.005) as sender:
        until(lambda: sender.repairs == 1)
    assert bench.screen == ["theirs", "ours"]


def test_an_idle_display_sleeps_until_the_next_change():
    lcd = Display(WS0010)

    def is_asleep_although_redrawn():
        lcd.show("same")
        return not lcd.emulator.screen.on

    with lcd.background(sleep_after_s=0.05, check_every_s=0.02) as sender:
        until(is_asleep_although_redrawn)
        assert (lcd.verify(), lcd.on, lcd.screen.on, lcd.emulator.screen.on) == ([], True, False, False)
        lcd.emulator.clear_history()
        lcd.show("new")
        sender.flush()
        assert any(text.startswith("Display on") for text in log_of(lcd.emulator))
        until(lambda: not lcd.emulator.screen.on)
    assert shows(lcd, ["new"])


def test_a_long_row_scrolls_however_often_it_is_shown():
    lcd, text = Display("hd44780-16x2"), "abcdefghijklmnopqrstuvwxyz"
    counts = itertools.count()

    def has_moved():
        with lcd.batch():
            lcd.show([text, str(next(counts))], overflow="scroll")
        return lcd.emulator.screen.lines[0][0] not in " ab"

    with lcd.background():
        until(has_moved)
    assert lcd.emulator.screen.lines[0] == lcd[0] == "abcdefghijklmno→"


def test_soak_of_100_000_updates_from_four_threads_with_faults():
    lcd = Display(SPLC780D, bus="6800-4bit")
    faults, failures = lcd.emulator.faults, []
    troubles = [faults.stray_strobe, faults.power_cycle, faults.unplug, faults.repair, faults.repair, faults.repair]

    def work(row):
        generator = random.Random(row)
        try:
            for count in range(25_000):
                lcd[row] = f"{row}: {count} {'▁▂▃▄▅▆'[count % 6]}"
                if generator.random() < 0.002:
                    generator.choice(troubles)()
        except Exception as failure:
            failures.append(failure)

    with lcd.background(check_every_s=0.01) as sender:
        threads = [threading.Thread(target=work, args=(row,)) for row in range(4)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        faults.repair()
        sender.flush(30)
        until(lambda: shows(lcd, [f"{row}: 24999 ▄" for row in range(4)]))
    assert failures == []
