"""Runs scripts under `chardisplay run`, as a user does."""

import subprocess
import sys
import textwrap
from typing import NamedTuple

GPIO = {"rs": 22, "e": 17, "db4": 25, "db5": 24, "db6": 23, "db7": 18}
ON_GPIO = "--bus 6800-4bit --gpio " + ",".join(f"{signal}={pin}" for signal, pin in GPIO.items())


class Outcome(NamedTuple):
    code: int
    output: str
    errors: str

    @property
    def rows(self):
        """The text of the last screen that was printed."""
        box = self.output.rpartition("┌")[2].partition("└")[0]
        return [line.strip("│").rstrip() for line in box.splitlines()[1:]]


def command_for(folder, source, options, *arguments):
    (folder / "script.py").write_text(textwrap.dedent(source), encoding="utf-8")
    module = [] if "-m " in options else ["-m", "hd44780-16x2"]
    ours = [sys.executable, "-X", "utf8", "-m", "chardisplay", "run"]
    return [*ours, *module, *options.split(), str(folder / "script.py"), *arguments]


def run_script(folder, source, options, *arguments):
    command = command_for(folder, source, options, *arguments)
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=240, cwd=folder)
    return Outcome(done.returncode, done.stdout, done.stderr)
