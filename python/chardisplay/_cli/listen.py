"""`chardisplay listen`."""

import math
import time
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from .._core import CaptureError, Listener, Screen, listen
from . import decoding
from .common import advice, note

BETWEEN_LOOKS_S = 0.02
# A display that never rests is still shown this often.
LONGEST_SILENCE_S = 0.5


def add_arguments(parser: ArgumentParser) -> None:
    decoding.add_arguments(parser)
    source_help = "sigrok://DRIVER?samplerate=24M, a named pipe, or - for VCD or CSV on standard input"
    parser.add_argument("source", metavar="SOURCE", help=source_help)
    parser.add_argument("--seconds", type=float, default=math.inf, help="stop after this long (default: at Ctrl-C)")


class _Printer:
    """Prints each screen once, and the first violation of each rule."""

    def __init__(self, listener: Listener, arguments: Namespace) -> None:
        self._listener, self._arguments = listener, arguments
        self._printed: tuple[int, Screen | None] = (0, None)
        self._printed_at = time.monotonic()
        self._showing: tuple[int, Screen] | None = None
        self._rules: set[str] = set()

    def look(self, is_last: bool = False) -> None:
        *past, showing = self._listener._history_since(self._printed[0])
        # The screen that is showing may be half drawn, until a second look finds it too.
        is_due = is_last or showing == self._showing or time.monotonic() - self._printed_at > LONGEST_SILENCE_S
        self._showing = showing
        for time_ns, screen in [*past, showing] if is_due else past:
            if screen != self._printed[1]:
                print(decoding.timed(time_ns, screen), end="", flush=True)
                self._printed_at = time.monotonic()
            self._printed = (time_ns, screen)
        for violation in self._listener.violations:
            if violation.rule not in self._rules and not is_last:
                self._rules.add(violation.rule)
                note(f"{violation.rule}: {advice(self._arguments, violation)}")


def run(arguments: Namespace) -> int:
    if not arguments.seconds >= 0:
        raise ValueError(f"--seconds cannot be {arguments.seconds}; give a time from 0 up")
    with listen(decoding.source(arguments.source), arguments.module, **decoding.options(arguments)) as listener:
        printer, deadline = _Printer(listener, arguments), time.monotonic() + arguments.seconds
        has_ended, failure = False, None
        # Ctrl-C is the usual way to stop. It reaches sigrok-cli too, whose end is then no failure.
        with suppress(KeyboardInterrupt):
            while not has_ended and time.monotonic() < deadline:
                if not listener._doubt:
                    printer.look()
                time.sleep(BETWEEN_LOOKS_S)
                has_ended, failure = listener.ended, listener.error
        doubt = listener._doubt
    if not doubt:
        printer.look(is_last=True)
    if failure:
        raise failure
    if doubt:
        raise CaptureError(doubt)
    if has_ended:
        note("the stream has ended")
    return decoding.conclude(arguments, listener._emulator)
