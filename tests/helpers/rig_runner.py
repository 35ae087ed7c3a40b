"""Runs programs on the rig: a simulated FT232H and module behind the real USB stack, which shares no code with us."""

import json
import os
import subprocess
import sys
import textwrap
from typing import NamedTuple

from support import program, shared


class Run(NamedTuple):
    code: int
    output: str
    # The rig's own account of the module at the end: lines, codes, violations, writes and so on.
    report: dict


def on_rig(module, bus, command, options="", cwd=None):
    """Run `command` with the rig plugged in. `options` are the rig's, as in "--set gpio=50"."""
    rig = shared("rig/rig.py")
    program("umockdev-run")
    arguments = [sys.executable, rig, module, bus, *options.split(), "--json", "--", *map(str, command)]
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(arguments, capture_output=True, encoding="utf-8", timeout=300, cwd=cwd, env=environment)
    output, _, report = done.stdout.rstrip("\n").rpartition("\n")
    return Run(done.returncode, output + done.stderr, json.loads(report or "{}"))


def script_on_rig(module, bus, script, options=""):
    """Run Python source on the rig, and fail if it does. It gets `rig`, `pytest`, our names and `open_display()`."""
    preamble = f"""
        import functools, time, pytest, rig
        from chardisplay import *
        open_display = functools.partial(Display, {module!r}, "ftdi://", bus={bus!r})
        """
    source = textwrap.dedent(preamble) + textwrap.dedent(script)
    run = on_rig(module, bus, [sys.executable, "-c", source], options)
    assert run.code == 0, run.output
    return run
