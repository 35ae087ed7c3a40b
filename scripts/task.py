#!/usr/bin/env python3
"""Set everything up in .venv and run a task, on any system. `make TASK` does the same."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
SETTINGS = ROOT / "pyproject.toml"


def run(*command: str | Path, **variables: str) -> None:
    print("+", *command, flush=True)
    # maturin refuses to choose between two active environments.
    environment = {name: value for name, value in os.environ.items() if name != "CONDA_PREFIX"}
    environment |= {"VIRTUAL_ENV": str(VENV), **variables}
    try:
        subprocess.run(command, cwd=ROOT, env=environment, check=True)
    except FileNotFoundError:
        sys.exit(f"{command[0]} is not installed; docs/building.md lists what a build needs")
    except subprocess.CalledProcessError as error:
        sys.exit(error.returncode)


def run_unless_done(step: str, inputs: list[Path], *command: str | Path) -> None:
    stamp = VENV / step
    if not stamp.exists() or any(path.stat().st_mtime > stamp.stat().st_mtime for path in inputs):
        run(*command)
        stamp.touch()


def set_up(*groups: str) -> None:
    """Install these dependency groups, and build the package."""
    pip = (PYTHON, "-m", "pip", "install", "--quiet")
    run_unless_done("created", [], sys.executable, "-m", "venv", VENV)
    # Dependency groups need a recent pip.
    run_unless_done("has-pip", [], *pip, "pip>=25.1")
    for group in ("build", *groups):
        alone = ["--no-deps"] if group == "drivers" else []
        run_unless_done(f"has-{group}", [SETTINGS], *pip, *alone, "--group", group)
    sources = [*(ROOT / "src").rglob("*"), ROOT / "Cargo.toml", ROOT / "Cargo.lock", SETTINGS]
    run_unless_done("built", sources, PROGRAMS / "maturin", "develop", "--release", "--locked")


def demo() -> None:
    """draw an emulated module in the terminal"""
    set_up()
    run(PROGRAMS / "chardisplay", "demo")


def test() -> None:
    """run the Rust and Python tests"""
    set_up("test", "drivers")
    run("cargo", "test", "--locked")
    run(PROGRAMS / "pytest", "--numprocesses=auto", "--maxprocesses=4")


def lint() -> None:
    """check the format, the lints, the types, the notices, the stubs, the Rust docs and the workflow"""
    set_up("test", "lint")
    clippy = ("cargo", "clippy", "--locked", "--all-targets")
    run("cargo", "fmt", "--check")
    run(*clippy, "--all-features", "--", "-D", "warnings", PYO3_PYTHON=str(PYTHON))
    run(*clippy, "--", "-D", "warnings")
    run("cargo", "doc", "--locked", "--no-deps", RUSTDOCFLAGS="-D warnings")
    run(PROGRAMS / "ruff", "format", "--check")
    run(PROGRAMS / "ruff", "check")
    run(PROGRAMS / "mypy")
    run(PYTHON, "scripts/notices.py", "--check")
    run(PYTHON, "-m", "mypy.stubtest", "chardisplay._core")
    run(PROGRAMS / "check-jsonschema", "--builtin-schema", "vendor.github-workflows", ".github/workflows/wheels.yml")


def bench() -> None:
    """measure the driver and the emulator, beside other libraries and the last release"""
    set_up("bench")
    run(PYTHON, "benches/run.py")


def main() -> None:
    tasks = {task.__name__: task for task in (demo, test, lint, bench)}
    parser = argparse.ArgumentParser(description=__doc__)
    choices = parser.add_subparsers(title="tasks", dest="task", metavar="TASK", required=True)
    for name, task in tasks.items():
        choices.add_parser(name, help=task.__doc__)
    tasks[parser.parse_args().task]()


if __name__ == "__main__":
    main()
