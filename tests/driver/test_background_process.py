"""The background sender in a process of its own: on the rig, at exit, on Ctrl-C and across a fork."""

import sys

import pytest

from rig_runner import on_rig, script_on_rig
from support import SPLC780D, US2066, WS0010

# Most of the frames are overtaken, and the last is still waiting when the program ends.
DRAW = f"""
import atexit, chardisplay, rig, signal, sys, time
# This runs last. The rig itself reports nothing of a program that a signal ends.
atexit.register(lambda: print(rig.state()["lines"], rig.state()["violations"]))
lcd = chardisplay.Display({WS0010!r}, "ftdi://", powered=True)
lcd.background(check_every_s=60)
for letter in "abcdefghijklmnopqrstuvwxyz":
    lcd.show([letter * 20] * 4)
"""


@pytest.mark.parametrize(
    ("ending", "complaint"),
    [
        ("", ""),
        ("sys.exit()", ""),
        ("del lcd", ""),
        ("1 / 0", "ZeroDivisionError"),
        ("signal.signal(2, signal.default_int_handler); signal.raise_signal(2); time.sleep(60)", "KeyboardInterrupt"),
    ],
)
def test_the_last_frame_arrives_however_the_program_ends(ending, complaint):
    run = on_rig(WS0010, "6800-8bit", [sys.executable, "-c", DRAW + ending])
    assert f"{['z' * 20] * 4} []" in run.output
    assert complaint in run.output if complaint else run.code == 0


@pytest.mark.parametrize(("module", "bus"), [(SPLC780D, "6800-4bit"), (WS0010, "spi"), (US2066, "i2c")])
def test_unplug_and_replug(module, bus):
    script = """
        with open_display() as lcd, lcd.background() as sender:
            for transfers in (0, 1):
                rig.unplug_in(transfers)
                lcd.show("lost")
                with pytest.raises(DisconnectedError):
                    sender.flush()
                lcd.show(f"back {transfers}")
                rig.unplug_in(-1)
                while not sender.connected:
                    time.sleep(0.01)
                assert rig.state()["lines"][0].rstrip() == f"back {transfers}"
    """
    assert script_on_rig(module, bus, script).output.count("display not updated") == 2


def test_a_slow_redraw_times_flush_out_and_ctrl_c_ends_the_wait():
    script = """
        import signal
        with open_display(powered=True, waits=Waits(30_000, 30_000, 30_000)) as lcd, lcd.background() as sender:
            lcd.show(["x" * 20] * 4)
            with pytest.raises(NoResponseError, match="still being drawn"):
                sender.flush(0)
            signal.signal(signal.SIGALRM, signal.default_int_handler)
            for wait in (sender.flush, lcd.read_status):
                with pytest.raises(KeyboardInterrupt):
                    signal.setitimer(signal.ITIMER_REAL, 0.05)
                    wait()
            lcd.show("last")
    """
    assert script_on_rig(SPLC780D, "6800-8bit", script).report["lines"][0].rstrip() == "last"


def test_a_forked_child_neither_hangs_nor_disturbs_the_parent():
    script = """
        import os, sys
        with open_display(powered=True) as lcd, lcd.background() as sender:
            for letter in "abc":
                lcd.show([letter * 20] * 4)
                if (child := os.fork()) == 0:
                    for call in (lcd.clear, sender.flush):
                        with pytest.raises(ChardisplayError, match="fork"):
                            call()
                    assert not sender.connected
                    sys.exit()
                assert os.waitpid(child, 0)[1] == 0
            sender.flush()
            assert lcd.read_screen() == ["c" * 20] * 4
    """
    script_on_rig(WS0010, "6800-8bit", script)


def test_the_last_frame_arrives_from_a_multiprocessing_child():
    script = """
        import multiprocessing, multiprocessing.util

        def draw():
            global lcd
            # This runs last. The child has a copy of the rig, so only it can tell what arrived.
            multiprocessing.util.Finalize(None, lambda: print(rig.state()["lines"], flush=True), exitpriority=-1)
            lcd = open_display(powered=True)
            lcd.background()
            for letter in "abcdefghijklmnopqrstuvwxyz":
                lcd.show([letter * 20] * 4)

        open_display(powered=True).close()
        child = multiprocessing.get_context("fork").Process(target=draw)
        child.start()
        child.join()
    """
    assert str(["z" * 20] * 4) in script_on_rig(WS0010, "6800-8bit", script).output
