"""`chardisplay show`."""

import re
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from itertools import chain

from .. import _terminal
from .._core import Display, Module
from . import text_input
from .common import FOUND_FAULTS, OK, add_bench, add_picture, advice, keywords, note, note_default_backend

# A form feed, or what `clear` prints.
_NEW_SCREEN = "\f|\x1b\\[2J"
_SECONDS_THAT_MAKE_A_PIPE_LIVE = 2


def add_arguments(parser: ArgumentParser) -> None:
    add_bench(parser)
    lines_help = "one for each row, after -- if one starts with - (default: standard input)"
    parser.add_argument("lines", nargs="*", metavar="LINE", help=lines_help)
    parser.add_argument("--align", choices=["left", "center", "right"], help="of every row (default: left)")
    parser.add_argument(
        "--overflow", choices=["clip", "mark", "wrap", "error"], help="for text that does not fit (default: clip)"
    )
    follow_help = "draw standard input as it comes, as a terminal does; a form feed starts a new screen"
    parser.add_argument("--follow", action="store_true", help=follow_help)
    keep_help = "leave what is showing, but for the rows that the text takes"
    parser.add_argument("--keep", dest="clear", action="store_false", help=keep_help)
    row_help = "start at this row, counting from 0, and keep the others; with --follow, use only this row"
    parser.add_argument("--row", type=int, metavar="N", help=row_help)
    parser.add_argument("--no-backlight", dest="backlight", action="store_false", help="have the backlight off")
    output_help = "hold a spare pin of the adapter at a level, as in C0=0; may be repeated"
    parser.add_argument("--output", dest="outputs", action="append", default=[], metavar="PIN=LEVEL", help=output_help)
    parser.add_argument("--encoding", help="of standard input (default: UTF-8, UTF-16 or UTF-32, else Windows-1252)")
    add_picture(parser)


def _levels(outputs: list[str]) -> dict[str, bool]:
    for output in outputs:
        if not output.endswith(("=0", "=1")):
            raise ValueError(f"cannot read the output {output!r}; write a pin, = and 0 or 1, as in C0=0")
    return {output[:-2]: output.endswith("1") for output in outputs}


def _texts(arguments: Namespace) -> Iterator[str]:
    """Return the pieces to follow, or else each fuller version of the text."""
    has_lines = arguments.lines and arguments.lines != ["-"]
    if arguments.follow:
        if has_lines or arguments.align or arguments.overflow:
            raise ValueError("--follow draws standard input as a terminal does; give no LINE, --align or --overflow")
        return text_input.as_it_comes(arguments.encoding)
    if has_lines:
        return iter(["\n".join(map(text_input.from_argument, arguments.lines))])
    versions = text_input.so_far(arguments.encoding)
    if arguments.overflow == "error":
        # Nothing may change unless all of it fits.
        *_, whole = versions
        return iter([whole])
    # Input that cannot be read is refused before the display is cleared.
    return chain([next(versions)], versions)


def _show(lcd: Display, versions: Iterable[str], arguments: Namespace) -> None:
    first_row, hint_due = arguments.row or 0, time.monotonic() + _SECONDS_THAT_MAKE_A_PIPE_LIVE
    for text in versions:
        lines, rows = len(text.splitlines()), lcd.rows - first_row
        region = lcd.region(first_row, rows if arguments.clear else min(max(lines, 1), rows))
        region.show(text, align=arguments.align or "left", overflow=arguments.overflow or "clip")
        if lines > rows and time.monotonic() > hint_due:
            note("the screen is full; add --follow to see the latest lines")
            hint_due = float("inf")


def _follow(lcd: Display, pieces: Iterable[str], row: int | None) -> None:
    region = lcd.region(0, lcd.rows) if row is None else lcd.region(row)
    is_watched = lcd.emulator and _terminal.find() is sys.stdout
    with lcd.background() as sender, lcd.watch() if is_watched else nullcontext():
        # A new screen waits for its text, so that the glass does not blink between the two.
        screen_has_ended = False
        for piece in pieces:
            with lcd.batch():
                for index, text in enumerate(re.split(_NEW_SCREEN, piece)):
                    screen_has_ended |= index > 0
                    if text and screen_has_ended:
                        region.clear()
                        screen_has_ended = False
                    region.write(text)
        sender.flush()
    if not is_watched:
        print(lcd)


def run(arguments: Namespace) -> int:
    if arguments.row is not None:
        arguments.clear, rows = False, Module(arguments.module).rows
        if not 0 <= arguments.row < rows:
            raise ValueError(f"row {arguments.row} is off the screen; use 0 to {rows - 1}")
    texts = _texts(arguments)
    opening = {"clear": arguments.clear, "backlight": arguments.backlight, "outputs": _levels(arguments.outputs)}
    with Display(arguments.module, arguments.backend, **opening, **keywords(arguments)) as lcd:
        if arguments.follow:
            _follow(lcd, texts, arguments.row)
        else:
            _show(lcd, texts, arguments)
            print(lcd)
    if arguments.picture:
        (lcd.emulator or lcd).screen.save(arguments.picture)
    note_default_backend(arguments)
    if not lcd.emulator:
        note("this is what was sent, not what was seen; `chardisplay doctor` checks that the module gets it")
    violations = lcd.emulator.violations if lcd.emulator else []
    for violation in violations[:3]:
        note(advice(arguments, violation))
    return FOUND_FAULTS if violations else OK
