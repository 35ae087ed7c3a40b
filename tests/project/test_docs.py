"""Every Python example in the manual runs, and so do the files in examples/."""

import base64
import io
import re
import subprocess
import sys
import textwrap

import nbclient
import nbformat
import pytest
from PIL import Image

from chardisplay import Display, UnsupportedError, widgets
from support import ROOT, US2066

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
# A shell, so that the examples for notebooks have somewhere to show their pictures.
PREAMBLE = """
import warnings, chardisplay, IPython
warnings.simplefilter("error", chardisplay.GlyphWarning)
IPython.InteractiveShell.instance()
"""


def examples(page):
    """Return a page's Python blocks, with the emulator in place of the bench."""
    blocks = re.findall(r"^ *```python\n(.*?)^ *```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    return [textwrap.dedent(block).replace('"ftdi://"', '"emulator"') for block in blocks]


def run_python(*arguments, cwd):
    done = subprocess.run([sys.executable, "-X", "utf8", *arguments], cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_the_examples_on_a_page_run(page, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    suites = [block for block in examples(page) if "def test_" in block]
    script = [block for block in examples(page) if block not in suites]
    run_python("-c", "\n".join([PREAMBLE, *script]), cwd=tmp_path)
    for number, suite in enumerate(suites):
        (tmp_path / f"test_{number}.py").write_text(suite, encoding="utf-8")
    if suites:
        assert " passed" in run_python("-m", "pytest", cwd=tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def same_picture(first, second):
    return (
        Image.open(io.BytesIO(first)).convert("RGB").tobytes()
        == Image.open(io.BytesIO(second)).convert("RGB").tobytes()
    )


def test_the_readme_picture_is_what_the_product_draws(tmp_path):
    lcd = Display("hd44780-20x4")
    lcd.show(["Bath  21.5 °C", "Flow  3.2 µL/s", "", "68% " + widgets.bar(0.68, 16)])
    lcd.screen.save(tmp_path / "screen.png")
    assert same_picture((ROOT / "docs" / "screen.png").read_bytes(), lcd._repr_png_()), (
        f"copy {tmp_path}/screen.png to docs"
    )


def test_the_lab_script(tmp_path):
    assert "│Bath         36.9 °C│" in run_python(ROOT / "examples" / "bath_monitor.py", cwd=tmp_path)


def pictures_of_each_cell(notebook):
    nbclient.NotebookClient(notebook, timeout=120).execute()
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return [
        [base64.b64decode(out.data["image/png"]) for out in cell.outputs if "image/png" in out.get("data", ())]
        for cell in cells
    ]


def test_the_notebook_runs_and_shows_pictures():
    pictures = pictures_of_each_cell(nbformat.read(ROOT / "examples" / "bench.ipynb", as_version=4))
    assert [len(each) for each in pictures] == [0, 0, 1, 1, 1, 0]


def test_watch_keeps_one_output_up_to_date():
    sources = [
        f"from chardisplay import *\nlcd = Display({US2066!r})\nlcd.watch()",
        "lcd.show('first watcher')",
        "lcd.watch(interval=60)\nfor n in range(5000): lcd.show(str(n))",
        "lcd.emulator",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    [first], [], [second], [emulated] = pictures_of_each_cell(notebook)
    expected = Display(US2066)
    for text, picture in [("4999", first), ("4999", second), ("4999", emulated)]:
        expected.show(text)
        assert same_picture(picture, expected._repr_png_()), text


def test_watch_outside_a_notebook_says_what_to_do():
    with pytest.raises(UnsupportedError, match="needs a notebook"):
        Display(US2066).watch()
