"""The `chardisplay` command. Each subcommand is a file with `add_arguments` and `run`."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence

from .._core import ChardisplayError, __version__
from . import adapters, demo, doctor, listen, modules, replay, run, show, wiring
from .common import BAD_USAGE, EXIT_CODES, FAILED, INTERRUPTED, advice, flags_of, note

_COMMANDS = {
    demo: "draw a module in the terminal, showing a small lab screen",
    show: "put text on a display",
    modules: "list the modules, with their buses and ROMs",
    adapters: "list the FTDI adapters that are plugged in",
    wiring: "print how to wire a module to the adapter",
    doctor: "check a bench, and name the wire that is wrong",
    replay: "decode a logic-analyser recording, and check it",
    listen: "follow a live bus through a logic analyser, and check it",
    run: "run a script for a Raspberry Pi or a Pico against the emulator, and check it",
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="chardisplay",
        description="Drive character LCDs and OLEDs through an FT232H, or emulate them.",
        epilog=EXIT_CODES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"chardisplay {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command, summary in _COMMANDS.items():
        name = command.__name__.rpartition(".")[2]
        own = commands.add_parser(
            name, help=summary, description=summary, epilog=EXIT_CODES, formatter_class=parser.formatter_class
        )
        if hasattr(command, "add_arguments"):
            command.add_arguments(own)
        own.set_defaults(run=command.run, flags=flags_of(own))
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # An encoding without the box has few of a screen's characters either, and would print "?" for them.
            has_box = "┌".encode(stream.encoding, errors="ignore")
            stream.reconfigure(encoding=stream.encoding if has_box else "utf-8", errors="replace")
    arguments = _parser().parse_args(argv)
    if getattr(arguments, "module", "") is None:
        note("error: name the module with --module; `chardisplay modules` lists them")
        return BAD_USAGE
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default")
            warnings.showwarning = lambda message, *_, **__: note(f"warning: {advice(arguments, message)}")
            code: int = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has all that it wants. Python would report the pipe again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except (ValueError, ChardisplayError, OSError) as error:
        note(f"error: {advice(arguments, error)}")
        return BAD_USAGE if isinstance(error, ValueError) else FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    return code
