#!/usr/bin/env python3
"""Write licenses/crates.txt from the crates that the extension links, and check NOTICE.md against them."""

import argparse
import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
OUTPUT = ROOT / "licenses" / "crates.txt"

# One file serves every wheel that the workflow builds.
TARGETS = [
    "aarch64-apple-darwin",
    "aarch64-unknown-linux-gnu",
    "x86_64-apple-darwin",
    "x86_64-pc-windows-msvc",
    "x86_64-unknown-linux-gnu",
]

# Their manifests do not describe the C libraries inside them, so NOTICE.md does, version by version.
LIBFTDI, LIBUSB = "libftdi1-source-lgpl", "libusb1-sys"

# The licences that we accept, best first, each with the names that crates give to its text.
FILE_NAMES = {
    "MIT": ["license-mit", "license"],
    "MIT-0": ["license-mit0"],
    "Zlib": ["license-zlib", "license"],
    "BSD-3-Clause": ["license-whatwg", "license"],
    "Unicode-3.0": ["license-unicode"],
}

COPYRIGHT = re.compile(r"^ *(Copyright (?:\([cC]\)|©|\d|[A-Z])[^\[\n].*?) *$", re.MULTILINE)
HEADER = """\
The Rust crates linked into chardisplay._core, on any platform. Where a crate
offers a choice of licence, this is the one chosen. Cargo.lock has the versions.
Written by scripts/notices.py.
"""


class Crate(NamedTuple):
    name: str
    version: str
    expression: str
    authors: list[str]
    folder: Path

    def licences(self) -> list[str]:
        """Choose one licence from each term of an expression such as `(MIT OR Apache-2.0) AND Unicode-3.0`."""
        chosen = []
        for term in self.expression.split(" AND "):
            offered = re.split(" OR |/", term.strip("()"))
            accepted = [licence for licence in FILE_NAMES if licence in offered]
            if not accepted:
                sys.exit(f"{self.name} is under {term}: if wheels may include that, add it to FILE_NAMES")
            chosen.append(accepted[0])
        return chosen

    def text(self, licence: str) -> str:
        """Return the crate's own copy of a licence, or nothing if it ships none."""
        files = {path.stem.lower(): path for path in self.folder.iterdir() if path.is_file()}
        return next((files[name].read_text("utf-8") for name in FILE_NAMES[licence] if name in files), "")

    def holders(self) -> list[str]:
        """Return the copyright lines of the MIT licence, or else the authors in the manifest."""
        names = ", ".join(author.partition(" <")[0] for author in self.authors)
        return COPYRIGHT.findall(self.text("MIT")) or [f"By {names or f'the {self.name} authors'}"]


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked", "--features=python"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def linked_crates() -> list[Crate]:
    # `cargo metadata` alone would add the crates that only tests, macros or unused features need.
    tree = cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none", *(f"--target={each}" for each in TARGETS))
    linked = set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))
    return sorted(
        Crate(each["name"], each["version"], each["license"] or "", each["authors"], Path(each["manifest_path"]).parent)
        for each in json.loads(cargo("metadata", "--format-version=1"))["packages"]
        if (each["name"], each["version"]) in linked and each["name"] != "chardisplay"
    )


def section(title: str, body: str) -> str:
    return f"{'=' * 80}\n{title}\n{'=' * 80}\n\n{body.strip()}\n"


def notices(crates: list[Crate]) -> str:
    """The MIT crates share one copy of its terms. Other licences differ from crate to crate, and are given whole."""
    holders: dict[str, set[str]] = defaultdict(set)
    others: dict[str, str] = {}
    for crate in crates:
        for licence in crate.licences():
            if licence == "MIT":
                holders[crate.name].update(crate.holders())
            elif text := crate.text(licence):
                others[f"{crate.name}: {licence}"] = text
            else:
                sys.exit(f"{crate.name} ships no text of {licence} under a name in FILE_NAMES")
    listed = "".join(name + "".join(f"\n    {line}" for line in sorted(holders[name])) + "\n" for name in holders)
    ours = (ROOT / "LICENSE").read_text("utf-8")
    mit = section("MIT", f"{listed}\n{ours[ours.index('Permission') :]}")
    return "\n".join([HEADER, mit, *(section(title, text) for title, text in others.items())])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if the file is out of date")
    checking = parser.parse_args().check
    crates = linked_crates()
    for crate in crates:
        row = f"`{crate.name}` {crate.version} |"
        if crate.name in (LIBFTDI, LIBUSB) and row not in (ROOT / "NOTICE.md").read_text("utf-8"):
            sys.exit(f"NOTICE.md does not describe the C library in {crate.name} {crate.version}")
    text = notices([crate for crate in crates if crate.name != LIBFTDI])
    if not checking:
        OUTPUT.write_text(text, "utf-8")
    elif text != OUTPUT.read_text("utf-8"):
        sys.exit(f"{OUTPUT.relative_to(ROOT)} is out of date: run scripts/notices.py")


if __name__ == "__main__":
    main()
