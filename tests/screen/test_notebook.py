"""What a notebook shows."""

import base64
import io
import pickle
import subprocess
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import nbclient
import nbformat
import pytest
from IPython.core.formatters import DisplayFormatter
from PIL import Image

from chardisplay import Display, describe_wiring
from support import SPLC780D, US2066

HOSTILE = "\"><script>&'"


def formats(value):
    return DisplayFormatter().format(value)


def picture(value):
    return base64.b64decode(formats(value)[0]["image/png"])


def tags(html):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(html)
    return found


def test_the_wiring_reads_as_it_prints_and_is_a_str():
    wiring = describe_wiring(SPLC780D)
    assert isinstance(wiring, str)
    assert formats(wiring)[0] == {"text/plain": wiring.rstrip("\n")}
    assert pickle.loads(pickle.dumps(wiring)) == wiring


def test_on_the_emulator_a_display_shows_the_glass():
    lcd = Display(SPLC780D)
    lcd.show("Bath")
    lcd.emulator.faults.corrupt_cell(0, 0, ord("M"))
    assert picture(lcd) == lcd._repr_png_() == picture(lcd.emulator) != picture(lcd.screen)
    assert "│Math " in str(lcd)


@pytest.mark.parametrize("ending", [Display.close, lambda lcd: Display(SPLC780D, lcd.emulator)], ids=["close", "taken"])
def test_a_closed_display_does_not_look_live(ending):
    def contrast():
        darkest, lightest = Image.open(io.BytesIO(picture(lcd))).crop((20, 20, 60, 60)).convert("L").getextrema()
        return lightest - darkest

    lcd = Display(SPLC780D)
    lcd.show("Bath")
    live = contrast()
    ending(lcd)
    data, metadata = formats(lcd)
    assert 0 < contrast() < live / 2
    assert metadata["image/png"]["alt"] == "Closed character display, showing: Bath"
    assert "The display is closed" in data["text/html"]
    assert str(lcd).endswith("┘ closed")


def test_pictures_have_alt_text_in_which_text_stays_text(tmp_path):
    lcd, alt = Display(SPLC780D), f"Character display, showing: Bath / {HOSTILE}"
    lcd.show(["Bath", "", HOSTILE])
    for value in (lcd, lcd.emulator, lcd.screen):
        data, metadata = formats(value)
        assert metadata["image/png"]["alt"] == alt
        assert tags(data["text/html"]) == [("img", {"src": f"data:image/png;base64,{data['image/png']}", "alt": alt})]
    lcd.screen.save(tmp_path / "screen.svg")
    assert ElementTree.parse(tmp_path / "screen.svg").getroot().get("aria-label") == alt
    lcd.on = False
    assert formats(lcd)[1]["image/png"]["alt"] == "Character display, switched off"


def test_each_watch_follows_until_its_own_end():
    sources = [
        f"import threading\nfrom chardisplay import *\nlcd = Display({US2066!r})\nlcd.watch()",
        "second = lcd.watch(interval=60)\nfor n in range(500): lcd.show(str(n))",
        "lcd.watch()\nsecond.stop()\nlcd.show('last')\nlcd.emulator.faults.corrupt_cell(0, 0, ord('p'))",
        "assert [thread.name for thread in threading.enumerate()].count('chardisplay-watch') == 1",
        f"with Display({US2066!r}) as other:\n    other.watch()\n    other.show('bye')",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    nbclient.NotebookClient(notebook, timeout=120).execute()
    assert [[output.metadata["image/png"]["alt"] for output in cell.outputs] for cell in notebook.cells] == [
        ["Character display, showing: past"],
        ["Character display, showing: 499"],
        ["Character display, showing: past"],
        [],
        ["Closed character display, showing: bye"],
    ]


def test_running_a_cell_again_ends_the_watcher_whose_picture_it_erased():
    script = f"""
import IPython, chardisplay
shell, lcd, watchers = IPython.InteractiveShell.instance(), chardisplay.Display({US2066!r}), []
for cell, run in ["a1", "b2", "a3", "a3"]:
    shell.parent_header = {{"metadata": {{"cellId": cell}}, "header": {{"msg_id": run}}}}
    watchers.append(lcd.watch())
assert ["running" in repr(watcher) for watcher in watchers] == [False, True, True, True]
"""
    done = subprocess.run([sys.executable, "-X", "utf8", "-c", script], capture_output=True, timeout=120)
    assert done.returncode == 0, done.stderr
