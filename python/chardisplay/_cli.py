"""The `chardisplay` command."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from . import _demo, _input, _options
from ._core import ChardisplayError, Display, __version__, adapters, describe_wiring, doctor, modules, replay

OK, FOUND_FAULTS, BAD_USAGE, UNCHECKED, FAILED, INTERRUPTED = 0, 1, 2, 3, 4, 130

EXIT_CODES = """exit codes:
  0  all is well
  1  the doctor found a fault, or the emulator a violation
  2  a bad argument
  3  the doctor found no fault, but could not check everything
  4  the adapter, the module or a file failed
"""


def _keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    return _options.keywords(_options.ALL, lambda option: getattr(arguments, option.keyword, None))


def _note(message: object) -> None:
    print(f"chardisplay: {message}", file=sys.stderr)


def _note_default_backend(arguments: argparse.Namespace) -> None:
    if not arguments.backend and not os.environ.get("CHARDISPLAY_BACKEND"):
        _note("this is the emulator; add --backend ftdi:// for a real module")


def _print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def _run_demo(arguments: argparse.Namespace) -> int:
    with Display(arguments.module, arguments.backend, **_keywords(arguments)) as lcd:
        _demo.run(lcd)
    return OK


def _run_show(arguments: argparse.Namespace) -> int:
    if arguments.lines and arguments.lines != ["-"]:
        text = "\n".join(map(_input.from_argument, arguments.lines))
    else:
        text = _input.from_standard_input(arguments.encoding)
    with Display(arguments.module, arguments.backend, **_keywords(arguments)) as lcd:
        lcd.show(text, align=arguments.align, overflow=arguments.overflow)
    screen = (lcd.emulator or lcd).screen
    print(screen)
    if arguments.picture:
        screen.save(arguments.picture)
    _note_default_backend(arguments)
    violations = lcd.emulator.violations if lcd.emulator else []
    for violation in violations[:3]:
        _note(violation)
    return FOUND_FAULTS if violations else OK


def _run_modules(_: argparse.Namespace) -> int:
    rows = [
        (each.name, each.controller, f"{each.columns}x{each.rows}", " ".join(each.buses), " ".join(each.roms))
        for each in modules()
    ]
    _print_table([("Module", "Controller", "Size", "Buses", "ROMs"), *rows])
    print("\nAny other module goes by its controller and size: hd44780-16x2, ws0010-20x2, us2066-16x2 and so on.")
    print("An hd44780-16x1 is the split kind; hd44780-16x1-linear is the other.")
    return OK


def _run_adapters(_: argparse.Namespace) -> int:
    rows = []
    for each in adapters():
        state = "not supported" if each.chip != "FT232H" else "ok" if each.accessible else "no permission"
        rows.append((each.url, each.chip, each.serial or "-", each.location, state))
    if rows:
        _print_table([("Backend", "Chip", "Serial", "USB port", "State"), *rows])
    else:
        print("No FTDI adapter was found.")
    return OK


def _run_wiring(arguments: argparse.Namespace) -> int:
    print(describe_wiring(arguments.module, **_keywords(arguments)), end="")
    return OK


def _run_doctor(arguments: argparse.Namespace) -> int:
    _note_default_backend(arguments)
    report = doctor(arguments.module, arguments.backend, **_keywords(arguments))
    print(report)
    return {"passed": OK, "unchecked": UNCHECKED, "failed": FOUND_FAULTS}[report.verdict]


def _run_replay(arguments: argparse.Namespace) -> int:
    emulator = replay(
        arguments.file,
        arguments.module,
        channels=_options.assignments(arguments.channel),
        slowness=arguments.slowness,
        sample_rate=arguments.sample_rate,
        **_keywords(arguments),
    )
    if arguments.picture:
        emulator.screen.save(arguments.picture)
    if not arguments.quiet:
        print(*emulator.log, "", sep="\n")
    print(emulator.screen)
    violations, count = emulator.violations, emulator.violation_count
    for violation in violations:
        print(f"{violation.rule}: {violation}")
    shown = f", of which the first {len(violations)} are shown" if count > len(violations) else ""
    print(f"{count or 'No'} violation{'s' * (count != 1)} on the {emulator.bus} bus{shown}.")
    return FOUND_FAULTS if count else OK


def _picture_path(text: str) -> str:
    if not text.lower().endswith((".png", ".svg")):
        raise argparse.ArgumentTypeError(f"end the name {text!r} in .png or .svg")
    return text


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="chardisplay",
        description="Drive character LCDs and OLEDs through an FT232H, or emulate them.",
        epilog=EXIT_CODES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"chardisplay {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add(
        name: str,
        run: Callable[[argparse.Namespace], int],
        summary: str,
        options: Iterable[_options.Option] = (),
        default_module: str | None = None,
    ) -> argparse.ArgumentParser:
        command = commands.add_parser(
            name, help=summary, description=summary, epilog=EXIT_CODES, formatter_class=parser.formatter_class
        )
        command.set_defaults(run=run)
        if not options:
            return command
        bench = command.add_argument_group("the bench")
        bench.add_argument("-m", "--module", default=default_module, help=_options.MODULE_HELP)
        if options is _options.ALL:
            bench.add_argument("--backend", help=_options.BACKEND_HELP)
        for option in options:
            action = "append" if option.repeats else "store"
            bench.add_argument(
                f"--{option.name}", dest=option.keyword, action=action, metavar=option.metavar, help=option.help
            )
        return command

    def add_picture(command: argparse.ArgumentParser) -> None:
        command.add_argument(
            "--png",
            "--picture",
            dest="picture",
            type=_picture_path,
            metavar="FILE",
            help="save a .png or .svg picture of the screen",
        )

    add(
        "demo",
        _run_demo,
        "draw a module in the terminal, showing a small lab screen",
        _options.ALL,
        _options.DEFAULT_MODULE,
    )

    show = add("show", _run_show, "put text on a display", _options.ALL)
    show.add_argument(
        "lines",
        nargs="*",
        metavar="LINE",
        help="one for each row, after -- if one starts with - (default: standard input)",
    )
    show.add_argument("--align", choices=["left", "center", "right"], default="left")
    show.add_argument("--overflow", choices=["clip", "wrap", "error"], default="clip")
    show.add_argument("--encoding", help="of standard input (default: UTF-8, UTF-16 or UTF-32, else Windows-1252)")
    add_picture(show)

    add("modules", _run_modules, "list the modules, with their buses and ROMs")
    add("adapters", _run_adapters, "list the FTDI adapters that are plugged in")
    add("wiring", _run_wiring, "print how to wire a module to the adapter", _options.WIRING)
    add("doctor", _run_doctor, "check a bench, and name the wire that is wrong", _options.ALL)

    play = add(
        "replay", _run_replay, "decode a logic-analyser recording, and check it", (*_options.WIRING, _options.ROM)
    )
    play.add_argument("file", metavar="FILE", help="a sigrok .sr, VCD or CSV file")
    play.add_argument(
        "--channel",
        action="append",
        default=[],
        metavar="SIGNAL=NAME",
        help="say which channel is a signal, as in rs=D0; may be repeated",
    )
    play.add_argument("--sample-rate", type=float, metavar="HZ", help="for a file that states none")
    play.add_argument("--slowness", type=float, default=1.0, metavar="FACTOR", help="multiplies the execution times")
    play.add_argument("-q", "--quiet", action="store_true", help="leave out the decoded log")
    add_picture(play)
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
        _note("error: name the module with --module; `chardisplay modules` lists them")
        return BAD_USAGE
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default")
            warnings.showwarning = lambda message, *_, **__: _note(f"warning: {message}")
            code: int = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has all that it wants. Python would report the pipe again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except (ValueError, ChardisplayError, OSError) as error:
        _note(f"error: {error}")
        return BAD_USAGE if isinstance(error, ValueError) else FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    return code
