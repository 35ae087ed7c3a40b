"""Imports point down the table in docs/architecture.md, and no files import each other in a circle."""

import ast
import graphlib
import re
from pathlib import PurePosixPath

import pytest

from support import ROOT

# From the top down. The last entry is the few files beside lib.rs, which every folder may use.
FOLDERS = [
    "python",
    "doctor",
    "replay",
    "driver",
    "driver/link",
    "driver/plan",
    "driver/page",
    "emulator",
    "bus",
    "adapter",
    "waveform",
    "screen",
    "module",
    "font",
    ".",
]
# Imports that would point down, and are still wrong.
KEPT_APART = {
    "emulator": {"bus", "adapter"},  # It is a second opinion on them.
    "waveform": {"screen", "module", "font"},  # It knows no display.
    "driver/page": {"emulator", "bus", "adapter"},
    "driver/plan": {"emulator", "adapter"},  # It does no I/O.
    "bus": {"adapter"},
}
# The locks that survive a fork. They know no USB, and stand there only because all `unsafe` code does.
FOR_EVERYONE = "adapter/process.rs"
# These only give the crate's public names.
FACADES = {"lib.rs", "capture.rs"}
# Comments, visibilities and literals may name a path without using it.
NO_USE = re.compile(r"""//[^\n]*|\(in [\w:]+\)|r(#+)".*?"\1|'(?:\\.|[^'\\])'|"(?:\\.|[^"\\])*\"""", re.DOTALL)


def expand(tree):
    """Return (name, path) for each import in a `use` tree such as `a::{b, c::{self, d as e}}`."""
    tree = re.sub(r"\s+", "", re.sub(r"\s+as\s+", "@", tree))
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        members = ",".join(group[1] + member for member in group[2].split(",") if member)
        tree = tree[: group.start()] + members + tree[group.end() :]
    paths = [item.replace("::self", "").partition("@") for item in tree.split(",") if item]
    return [(alias or path.split("::")[-1], path.split("::")) for path, _, alias in paths]


class Crate:
    """Which of a crate's files use which, through any re-exports. Unit tests do not count."""

    def __init__(self, sources):
        self.code = {
            name: re.split(r"#\[cfg\(test\)\]\s*mod \w+ \{", NO_USE.sub("", text))[0]
            for name, text in sources.items()
            if PurePosixPath(name).stem not in ("tests", "testing")
        }
        self.files = {self.module_of(name): name for name in self.code}
        self.names = {
            name: dict(pair for tree in re.findall(r"\buse ([^;]+);", code) for pair in expand(tree))
            for name, code in self.code.items()
        }

    @staticmethod
    def module_of(name):
        return tuple(part for part in PurePosixPath(name).with_suffix("").parts if part not in ("lib", "mod"))

    def home(self, module, path):
        """Return the module that defines `path`, as it is written in `module`."""
        if not path:
            return module
        first, *rest = path
        if first in ("crate", "super", "self"):
            return self.home({"crate": (), "super": module[:-1], "self": module}[first], rest)
        if (*module, first) in self.files:
            return self.home((*module, first), rest)
        source = self.names[self.files[module]].get(first, [first])
        return module if source[0] == first else self.home(module, source + rest)

    def imports(self):
        found = {}
        for module, name in self.files.items():
            paths = [path.split("::") for path in re.findall(r"\b\w+(?:::\w+)+\b(?!::)", self.code[name])]
            homes = {self.files[self.home(module, path)] for path in [*paths, *self.names[name].values()]}
            found[name] = set() if name in FACADES else homes - {name} - FACADES
        return found


def wrong_way(imports):
    def folder(name):
        return next(str(parent) for parent in PurePosixPath(name).parents if str(parent) in FOLDERS)

    def is_wrong(user, used):
        return FOLDERS.index(used) < FOLDERS.index(user) or used in KEPT_APART.get(user, ())

    pairs = ((user, used) for user in imports for used in imports[user] if used != FOR_EVERYONE)
    return sorted((user, used) for user, used in pairs if is_wrong(folder(user), folder(used)))


def circle(imports):
    try:
        graphlib.TopologicalSorter(imports).prepare()
    except graphlib.CycleError as error:
        return sorted(set(error.args[1]))
    return []


@pytest.fixture(scope="module")
def rust_imports():
    source = ROOT / "src"
    texts = {path.relative_to(source).as_posix(): path.read_text(encoding="utf-8") for path in source.rglob("*.rs")}
    return Crate(texts).imports()


def python_imports():
    """Return the modules of the package that each of them imports as it loads."""
    source = ROOT / "python"
    files = [path.relative_to(source) for pattern in ("*.py", "*.pyi") for path in source.rglob(pattern)]
    modules = {tuple(part for part in file.with_suffix("").parts if part != "__init__"): file for file in files}

    def named_in(file, node):
        base = (*file.parts[: -node.level], *(node.module.split(".") if node.module else ()))
        return {(*base, alias.name) if (*base, alias.name) in modules else base for alias in node.names}

    return {
        module: {
            used
            for node in ast.parse((source / file).read_text(encoding="utf-8")).body
            if file.suffix == ".py" and isinstance(node, ast.ImportFrom) and node.level
            for used in named_in(file, node)
        }
        for module, file in modules.items()
    }


def test_rust_imports_point_down(rust_imports):
    assert wrong_way(rust_imports) == []


def test_no_rust_files_import_each_other_in_a_circle(rust_imports):
    assert circle(rust_imports) == []


def test_no_python_files_import_each_other_in_a_circle():
    imports = python_imports()
    assert ("chardisplay", "_core") in imports["chardisplay",]
    assert circle(imports) == []


def test_every_folder_has_its_place_and_says_what_it_holds():
    source = ROOT / "src"
    assert {path.name for path in source.iterdir() if path.is_dir()} <= set(FOLDERS)
    assert [
        str(path) for path in source.rglob("mod.rs") if not path.read_text(encoding="utf-8").startswith("//! ")
    ] == []


def test_the_checks_see_through_re_exports():
    imports = Crate(
        {
            "lib.rs": "mod bus; mod driver; pub use driver::{Display, Waits as Delays};",
            "driver/mod.rs": "mod display; mod waits; pub use display::Display; pub use waits::Waits;",
            "driver/display.rs": "use super::Waits; // crate::bus::Op",
            "driver/waits.rs": "use crate::{bus::{self, Op}, Display};",
            "bus/mod.rs": 'fn wait(_: crate::Delays) { "crate::Display"; }',
        }
    ).imports()
    assert imports["driver/display.rs"] == {"driver/waits.rs"}
    assert wrong_way(imports) == [("bus/mod.rs", "driver/waits.rs")]
    assert {"driver/waits.rs"} < set(circle(imports))
