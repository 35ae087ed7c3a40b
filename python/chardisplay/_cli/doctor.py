"""`chardisplay doctor`."""

from argparse import ArgumentParser, Namespace

from .._core import doctor
from .common import FOUND_FAULTS, OK, UNCHECKED, add_bench, advice, keywords, note_default_backend


def add_arguments(parser: ArgumentParser) -> None:
    add_bench(parser)
    explanation = "also ask the module and the emulator what the datasheets leave open, for a bug report"
    parser.add_argument("--survey", action="store_true", help=explanation)


def run(arguments: Namespace) -> int:
    note_default_backend(arguments)
    report = doctor(arguments.module, arguments.backend, survey=arguments.survey, **keywords(arguments))
    print(advice(arguments, report))
    return {"passed": OK, "unchecked": UNCHECKED, "failed": FOUND_FAULTS}[report.verdict]
