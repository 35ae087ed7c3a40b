"""`chardisplay replay`."""

from argparse import ArgumentParser, Namespace

from .. import _options
from .._core import replay
from .common import FOUND_FAULTS, OK, add_bench, add_picture, keywords


def add_arguments(parser: ArgumentParser) -> None:
    add_bench(parser, (*_options.WIRING, _options.ROM))
    parser.add_argument("file", metavar="FILE", help="a sigrok .sr, VCD or CSV file")
    channel_help = "say which channel is a signal, as in rs=D0; may be repeated"
    parser.add_argument("--channel", action="append", default=[], metavar="SIGNAL=NAME", help=channel_help)
    parser.add_argument("--sample-rate", type=float, metavar="HZ", help="for a file that states none")
    parser.add_argument("--slowness", type=float, default=1.0, metavar="FACTOR", help="multiplies the execution times")
    parser.add_argument("-q", "--quiet", action="store_true", help="leave out the decoded log")
    add_picture(parser)


def run(arguments: Namespace) -> int:
    emulator = replay(
        arguments.file,
        arguments.module,
        channels=_options.assignments(arguments.channel),
        slowness=arguments.slowness,
        sample_rate=arguments.sample_rate,
        **keywords(arguments),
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
