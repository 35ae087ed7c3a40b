"""`chardisplay wiring`."""

from argparse import ArgumentParser, Namespace

from .. import _options
from .._core import describe_wiring
from .common import OK, add_bench, advice, keywords


def add_arguments(parser: ArgumentParser) -> None:
    add_bench(parser, _options.WIRING)


def run(arguments: Namespace) -> int:
    print(advice(arguments, describe_wiring(arguments.module, **keywords(arguments))), end="")
    return OK
