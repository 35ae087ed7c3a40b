"""A forked child leaves its parent's displays alone, and no lock that a thread held at the fork stops it."""

import os
import subprocess
import sys
import textwrap

import pytest

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system has no fork()")

# Each script runs in a process of its own, so that pytest itself is never forked.
PREAMBLE = """
import itertools, os, signal, threading, traceback, pytest
from chardisplay import *

def in_child(work):
    pid = os.fork()
    if pid == 0:
        signal.alarm(30)
        try:
            work()
        except BaseException:
            traceback.print_exc()
            os._exit(1)
        os._exit(0)
    assert os.waitpid(pid, 0)[1] == 0

def keep_doing(work):
    threading.Thread(target=lambda: any(work(n) for n in itertools.count()), daemon=True).start()
"""


def run(script):
    source = PREAMBLE + textwrap.dedent(script) + "os._exit(0)"
    done = subprocess.run([sys.executable, "-c", source], capture_output=True, encoding="utf-8", timeout=120)
    assert done.returncode == 0, done.stderr


def test_an_inherited_display_raises_while_a_thread_draws():
    run("""
        lcd = Display("hd44780-20x4", bus="pcf8574")
        keep_doing(lambda n: lcd.show([str(n % 10) * 20] * 4))

        def child():
            for call in (lambda: lcd.show("child"), lcd.read_screen, lcd.restore, lcd.batch().__enter__):
                with pytest.raises(ChardisplayError, match="fork"):
                    call()
            assert lcd.closed and "parent" in repr(lcd)
            lcd.close()

        for _ in range(10):
            in_child(child)
        assert not lcd.closed
    """)


def test_an_inherited_emulator_is_a_whole_copy_that_the_child_can_use():
    run("""
        bench = Emulator("hd44780-20x4", bus="pcf8574")
        lcd = Display("hd44780-20x4", bench)
        keep_doing(lambda n: lcd.show([str(n % 10) * 20] * 4))
        keep_doing(lambda n: Display("hd44780-16x2").close())

        def child():
            assert len(set("".join(bench.screen.lines))) == 1
            Display("hd44780-20x4", bench).show("child")
            assert (bench.screen.lines[0].rstrip(), bench.violations) == ("child", [])

        for _ in range(10):
            in_child(child)
    """)


def test_a_child_leaves_an_open_batch_to_the_parent():
    run("""
        lcd = Display("hd44780-16x2")
        batch = lcd.batch()
        with batch:
            lcd.show("held back")

            def child():
                batch.__exit__(None, None, None)
                assert lcd.emulator.screen == []

            in_child(child)
        assert lcd.emulator.screen == ["held back"]
    """)
