"""`chardisplay replay`."""

import shutil
import sys
import tempfile
from argparse import ArgumentParser, Namespace

from .._core import LogEntry, Screen, replay
from . import decoding
from .common import note

# More early writes than a slip in one delay would explain.
MANY_EARLY_WRITES = 10


def add_arguments(parser: ArgumentParser) -> None:
    # A trace that chardisplay saved names its module.
    decoding.add_arguments(parser, module="")
    parser.add_argument("file", metavar="FILE", help="a sigrok .sr, VCD or CSV file, or - for standard input")
    parser.add_argument("--history", action="store_true", help="print each screen that stood for 20 ms, with its time")
    parser.add_argument("-q", "--quiet", action="store_true", help="leave out the decoded log")


def run(arguments: Namespace) -> int:
    # The screens wait for the end of the log, in a file if they are many.
    with tempfile.SpooledTemporaryFile(1 << 20, "w+", encoding="utf-8") as later:

        def report(log: list[LogEntry], screens: list[tuple[int, Screen]]) -> None:
            if not arguments.quiet:
                sys.stdout.write("".join(f"{entry}\n" for entry in log))
            if arguments.history:
                (sys.stdout if arguments.quiet else later).write("".join(decoding.timed(*each) for each in screens))
            sys.stdout.flush()

        emulator = replay(
            decoding.source(arguments.file),
            arguments.module or None,
            **decoding.options(arguments),
            _report=report if arguments.history or not arguments.quiet else None,
        )
        if not arguments.quiet:
            print()
        later.seek(0)
        shutil.copyfileobj(later, sys.stdout)
    if not arguments.history:
        print(emulator.screen)
    if arguments.file.endswith(".vcd") and emulator.violation_counts.get("write-while-busy", 0) >= MANY_EARLY_WRITES:
        note("if this is a simulation with shortened delays, add --no-timing")
    return decoding.conclude(arguments, emulator)
