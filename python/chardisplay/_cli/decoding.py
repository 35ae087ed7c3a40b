"""What `replay` and `listen` share: the options for a recording, and the verdict on it."""

import sys
from argparse import ArgumentParser, Namespace
from typing import Any, BinaryIO

from .. import _options
from .._core import Emulator, Screen
from .common import FOUND_FAULTS, OK, add_bench, add_picture, advice, keywords


def add_arguments(parser: ArgumentParser, module: str | None = None) -> None:
    add_bench(parser, (*_options.WIRING, _options.ROM), module)
    parser.add_argument(
        "--channel",
        dest="channels",
        action="append",
        default=[],
        metavar="SIGNAL=NAME",
        help="say which channel is a signal, as in rs=D0, or which vector is the data, as in db=dout; may be repeated",
    )
    parser.add_argument("--sample-rate", metavar="RATE", help="as in 24MHz, for a recording that states none")
    parser.add_argument("--slowness", type=float, default=1.0, metavar="FACTOR", help="multiplies the execution times")
    no_timing = "judge no times, as for a simulation with shortened delays"
    parser.add_argument("--no-timing", dest="timing", action="store_false", help=no_timing)
    add_picture(parser)


def options(arguments: Namespace) -> dict[str, Any]:
    own = {name: getattr(arguments, name) for name in ("slowness", "sample_rate", "timing")}
    return {"channels": _options.assignments(arguments.channels), **own, **keywords(arguments)}


def source(name: str) -> str | BinaryIO:
    if name == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise ValueError("standard input is no pipe; pipe a VCD or CSV into it, or name a file")
    return sys.stdin.buffer if name == "-" else name


def timed(time_ns: int, screen: Screen) -> str:
    return f"At {time_ns / 1e6:.4f} ms:\n{screen}\n"


def conclude(arguments: Namespace, emulator: Emulator) -> int:
    """Save the picture, print the violations, and return the exit code."""
    if arguments.picture:
        emulator.screen.save(arguments.picture)
    count = emulator.violation_count
    if count:
        print(advice(arguments, emulator.describe_violations()))
    unjudged = "" if arguments.timing else ", with no times judged"
    print(f"{count or 'No'} violation{'s' * (count != 1)} on the {emulator.bus} bus{unjudged}.")
    return FOUND_FAULTS if count else OK
