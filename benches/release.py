"""Runs a measure against the last release too, so that a comparison never spans two machines or two moments."""

import functools
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

RELEASE = "de3f550"
ROUNDS = 5
BENCHES = Path(__file__).resolve().parent
BUILD = BENCHES.parent / "target" / f"release-{RELEASE}"
CALLER = """
import pickle, sys
function, arguments = pickle.load(sys.stdin.buffer)
pickle.dump(function(*arguments), sys.stdout.buffer)
"""


class NoReleaseError(Exception):
    pass


@functools.cache
def _package_folder() -> Path:
    """Build the release from this repository's history, the first time only."""
    if not (BUILD / "chardisplay").is_dir():
        if subprocess.run(["git", "cat-file", "-e", RELEASE], cwd=BENCHES, capture_output=True).returncode:
            raise NoReleaseError(f"this checkout's history lacks {RELEASE}; use a full clone to compare with it")
        print(f"Building release {RELEASE}, once.", file=sys.stderr)
        source = f"git+{BENCHES.parent.as_uri()}@{RELEASE}"
        subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--target", BUILD, source], check=True)
    return BUILD


def _call(folders: list[Path], function: Callable[..., T], arguments: tuple[object, ...]) -> T:
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, folders))}
    request = pickle.dumps((function, arguments))
    reply = subprocess.run(
        [sys.executable, "-c", CALLER], input=request, stdout=subprocess.PIPE, env=environment, check=True
    )
    result: T = pickle.loads(reply.stdout)
    return result


def in_release(function: Callable[..., T], *arguments: object) -> T:
    return _call([_package_folder(), BENCHES], function, arguments)


def in_turns(function: Callable[..., T], *arguments: object) -> tuple[list[T], list[T]]:
    """Return our results and the release's from several rounds. They take turns, so that a busy spell slows both."""
    rounds = [(_call([BENCHES], function, arguments), in_release(function, *arguments)) for _ in range(ROUNDS)]
    return [ours for ours, _ in rounds], [released for _, released in rounds]
