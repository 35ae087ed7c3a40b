"""The command line gives advice in its own terms."""

import re
import sys

import pytest

from chardisplay._cli import main
from chardisplay._terms import Flag, without_python
from rig_runner import on_rig
from support import ALL_PAIRS, SPLC780D

PYTHON = re.compile(r'\w\(\)|\w=("|\{|None|True|False|Waits)|`[a-z_]+[=`]|Errno|sample_rate|clock_hz')
FLAGS = {
    "address": Flag("--address"),
    "backlight_active_low": Flag("--backlight-on"),
    "pins": Flag("--pin"),
    "supply": Flag("--supply"),
    "timing": Flag("--no-timing", "False"),
    "waits": Flag("--waits"),
}


@pytest.mark.parametrize(
    ("python", "shell"),
    [
        ("leave `address` out", "leave --address out"),
        ('give `address=0x3F`, or `supply="3.3v"`.', "give --address 0x3F, or --supply 3.3v."),
        ('give `pins={"rw": None, "e": "D7", ...}`', "give --pin rw=none,e=D7"),
        ("give `waits=Waits(90, 4000, 4000)`", "give --waits 90,4000,4000"),
        ("give `backlight_active_low=True`", "give --backlight-on low"),
        ("give `timing=False`", "give --no-timing"),
        ("it is unplugged; plug it in and call restore()", "it is unplugged; plug it in"),
        ("it would erase; call clear() first, or give `waits`", "it would erase; give --waits"),
        ("it was lost; call restore()", "it was lost"),
        ("no such dots; choose others, or give `strict=False`", "no such dots; choose others"),
        ('It took 1.5 ms. Give `part="typical"` to allow that. Or wait.', "It took 1.5 ms. Or wait."),
        ('Too soon. Wait, or give `part="typical"`.\nNext', "Too soon. Wait.\nNext"),
        ("run `chardisplay doctor`; the data were `x`", "run `chardisplay doctor`; the data were `x`"),
        ('cannot show "`address`; call me()"; shorten it', 'cannot show "`address`; call me()"; shorten it'),
    ],
)
def test_rewording(python, shell):
    assert without_python(python, FLAGS) == shell


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (f"show -m {SPLC780D} --address 0x27 x", "leave --address out"),
        (f"wiring -m {SPLC780D} --backpack mjkdz", "leave --backpack out"),
        (f"show -m {SPLC780D} --png absent/a.png x", "absent/a.png: "),
        *((f"wiring -m {module} --bus {bus}", bus) for module, bus in ALL_PAIRS),
    ],
)
def test_no_advice_is_in_pythons_terms(arguments, words, capsys):
    main(arguments.split())
    printed = "".join(capsys.readouterr())
    assert words in printed
    assert not PYTHON.search(printed)


def show_on_rig(options):
    command = [sys.executable, "-m", "chardisplay", "show", "-m", SPLC780D, "--backend", "ftdi://", "Hello"]
    return on_rig(SPLC780D, "6800-8bit", command, options)


def test_show_says_that_the_text_was_only_sent():
    run = show_on_rig("--no-module")
    assert (run.code, "sent, not what was seen" in run.output) == (0, True)


def test_an_unplugged_adapter_asks_for_no_call():
    run = show_on_rig("--set unplug_after=3")
    assert (run.code, "plug it back in" in run.output, PYTHON.search(run.output)) == (4, True, None)


def test_the_plugin_names_its_own_options(pytester):
    assert "leave --chardisplay-address out" in pytester.runpytest("--chardisplay-address=0x27").stderr.str()
