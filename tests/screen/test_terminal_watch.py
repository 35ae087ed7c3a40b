"""`watch()` in a terminal, as an independent terminal emulator sees it."""

import os
import subprocess
import sys

import pyte
import pytest

pty = pytest.importorskip("pty")

BOX = ["┌────────┐", "│{:8}│", "│        │", "└────────┘"]
PREAMBLE = "from chardisplay import Display\nlcd = Display('hd44780-8x2')\n"


def box(text):
    return [line.format(text) for line in BOX]


class Terminal:
    """A script on a pseudo-terminal of 80 by 24."""

    def __init__(self, script):
        self.screen = pyte.Screen(80, 24)
        self._stream = pyte.ByteStream(self.screen)
        self._master, slave = pty.openpty()
        self.process = subprocess.Popen(
            [sys.executable, "-X", "utf8", "-c", PREAMBLE + script],
            stdin=subprocess.PIPE,
            stdout=slave,
            stderr=slave,
            env={**os.environ, "TERM": "xterm"},
        )
        os.close(slave)

    @property
    def lines(self):
        return [line.rstrip() for line in self.screen.display]

    def read_until(self, done=lambda lines: False):
        while not done(self.lines):
            try:
                output = os.read(self._master, 4096)
            except OSError:
                output = b""
            if not output:
                return
            self._stream.feed(output)

    def finish(self):
        self.process.stdin.close()
        self.read_until()
        os.close(self._master)
        assert self.process.wait(60) == 0, self.lines
        assert self.screen.margins in (None, (0, 23))
        return "\n".join(self.lines).rstrip().split("\n")


def test_the_screen_stays_in_place_while_prints_scroll_above_it():
    terminal = Terminal("""
import select
with lcd.watch(interval=0.01):
    for number in range(50):
        print("line", number)
        lcd.show(str(number))
    select.select([0], [], [], 60)
    lcd.show("last")
print("after")
""")
    running = [*(f"line {number}" for number in range(31, 50)), "", *box("49")]
    terminal.read_until(lambda lines: lines == running)
    assert terminal.lines == running
    assert terminal.finish()[-6:] == ["line 49", *box("last"), "after"]


def test_watchers_that_are_never_stopped_give_the_terminal_back():
    script = "other = Display('hd44780-8x2'); lcd.watch(); other.watch(); lcd.show('one'); other.show('two')"
    assert Terminal(script).finish() == [*box("one"), *box("two")]
