"""`chardisplay show`."""

from argparse import ArgumentParser, Namespace

from .._core import Display
from . import text_input
from .common import FOUND_FAULTS, OK, add_bench, add_picture, advice, keywords, note, note_default_backend


def add_arguments(parser: ArgumentParser) -> None:
    add_bench(parser)
    lines_help = "one for each row, after -- if one starts with - (default: standard input)"
    parser.add_argument("lines", nargs="*", metavar="LINE", help=lines_help)
    parser.add_argument("--align", choices=["left", "center", "right"], default="left")
    parser.add_argument("--overflow", choices=["clip", "wrap", "error"], default="clip")
    parser.add_argument("--encoding", help="of standard input (default: UTF-8, UTF-16 or UTF-32, else Windows-1252)")
    add_picture(parser)


def run(arguments: Namespace) -> int:
    if arguments.lines and arguments.lines != ["-"]:
        text = "\n".join(map(text_input.from_argument, arguments.lines))
    else:
        text = text_input.from_standard_input(arguments.encoding)
    with Display(arguments.module, arguments.backend, **keywords(arguments)) as lcd:
        lcd.show(text, align=arguments.align, overflow=arguments.overflow)
    screen = (lcd.emulator or lcd).screen
    print(screen)
    if arguments.picture:
        screen.save(arguments.picture)
    note_default_backend(arguments)
    if not lcd.emulator:
        note("this is what was sent, not what was seen; `chardisplay doctor` checks that the module gets it")
    violations = lcd.emulator.violations if lcd.emulator else []
    for violation in violations[:3]:
        note(advice(arguments, violation))
    return FOUND_FAULTS if violations else OK
