"""`chardisplay doctor`."""

from argparse import ArgumentParser, Namespace

from .._core import doctor
from .common import FOUND_FAULTS, OK, UNCHECKED, add_bench, advice, keywords, note_default_backend


def add_arguments(parser: ArgumentParser) -> None:
    add_bench(parser)


def run(arguments: Namespace) -> int:
    note_default_backend(arguments)
    report = doctor(arguments.module, arguments.backend, **keywords(arguments))
    print(advice(arguments, report))
    return {"passed": OK, "unchecked": UNCHECKED, "failed": FOUND_FAULTS}[report.verdict]
