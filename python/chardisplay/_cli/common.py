"""What the commands share: exit codes, arguments and ways to print."""

import argparse
import os
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from .. import _options, _terms
from .._core import Emulator

OK, FOUND_FAULTS, BAD_USAGE, UNCHECKED, FAILED, INTERRUPTED = 0, 1, 2, 3, 4, 130

EXIT_CODES = """exit codes:
  0  all is well
  1  the doctor found a fault, or the emulator a violation
  2  a bad argument
  3  the doctor found no fault, but could not check everything
  4  the adapter, the module, a file or a script failed
"""


def keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    return _options.keywords(_options.ALL, lambda option: getattr(arguments, option.keyword, None))


def flags_of(parser: argparse.ArgumentParser) -> dict[str, _terms.Flag]:
    """Return a command's options by keyword, and all of the bench's: advice may be about the next command."""
    flags = {option.keyword: _terms.Flag(f"--{option.name}") for option in _options.ALL}
    for action in parser._actions:
        if action.option_strings:
            means = repr(action.const) if action.nargs == 0 else None
            flags[action.dest] = _terms.Flag(action.option_strings[-1], means)
    return flags


def advice(arguments: argparse.Namespace, message: object) -> str:
    """Return a message of the library's in the command's own terms."""
    if isinstance(message, OSError) and message.filename:
        return f"{message.filename}: {message.strerror}"
    return _terms.without_python(str(message), arguments.flags)


def note(message: object) -> None:
    print(f"chardisplay: {message}", file=sys.stderr)


def note_default_backend(arguments: argparse.Namespace) -> None:
    if not arguments.backend and not os.environ.get("CHARDISPLAY_BACKEND"):
        note("this is the emulator; add --backend ftdi:// for a real module")


def print_verdict(arguments: argparse.Namespace, emulator: Emulator, remark: str = "") -> int:
    """Save the picture, print the violations, and return the exit code."""
    if arguments.picture:
        emulator.screen.save(arguments.picture)
    if count := emulator.violation_count:
        print(advice(arguments, emulator.describe_violations()))
    print(f"{count or 'No'} violation{'s' * (count != 1)} on the {emulator.bus} bus{remark}.")
    return FOUND_FAULTS if count else OK


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def _picture_path(text: str) -> str:
    if not text.lower().endswith((".png", ".svg")):
        raise argparse.ArgumentTypeError(f"end the name {text!r} in .png or .svg")
    return text


def add_picture(parser: argparse.ArgumentParser) -> None:
    explanation = "save a .png or .svg picture of the screen"
    parser.add_argument("--png", "--picture", dest="picture", type=_picture_path, metavar="FILE", help=explanation)


def add_bench(
    parser: argparse.ArgumentParser, options: Iterable[_options.Option] = _options.ALL, module: str | None = None
) -> None:
    """Add --module and these options. With all of them comes --backend."""
    bench = parser.add_argument_group("the bench")
    bench.add_argument("-m", "--module", default=module, help=_options.MODULE_HELP)
    if options is _options.ALL:
        bench.add_argument("--backend", help=_options.BACKEND_HELP)
    for option in options:
        option.add_to(bench.add_argument, [f"--{option.name}"], option.keyword)
