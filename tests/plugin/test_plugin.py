"""The pytest plugin, from outside: small suites run on the emulator and on the rig."""

import sys

import pytest

from chardisplay import replay
from rig_runner import on_rig
from support import SPLC780D, US2066, WS0010

BENCH = ["--chardisplay-backend", "ftdi://FTRIG001"]


@pytest.fixture
def run(pytester, monkeypatch):
    """Return a function that runs a suite's source with some options."""
    # pytest shortens nothing where these are set.
    for name in ("CI", "BUILD_NUMBER"):
        monkeypatch.delenv(name, raising=False)

    def run_suite(source, *options):
        pytester.makepyfile(test_suite=source)
        return pytester.runpytest(*options)

    return run_suite


@pytest.fixture
def run_on_rig(pytester):
    def run_suite(source, *options, rig_options=""):
        pytester.makepyfile(test_suite=source)
        command = [sys.executable, "-m", "pytest", "-rs", *options]
        return on_rig(SPLC780D, "6800-8bit", command, rig_options, cwd=pytester.path)

    return run_suite


def test_each_test_gets_a_clean_display_on_the_default_module(run):
    source = f"""
        import pytest
        @pytest.mark.parametrize("turn", range(2))
        def test(display, emulator, turn):
            assert (display.module, display.bus, emulator.screen) == ({SPLC780D!r}, "6800-8bit", [])
            display.show("used")
            assert emulator.screen == ["used"]
        """
    run(source).assert_outcomes(passed=2)


def test_the_emulator_alone_is_freshly_powered(run):
    run("def test(emulator): assert (emulator.now_ns, emulator.log) == (0, [])").assert_outcomes(passed=1)


WIRED = f"""
    def test(display, emulator):
        assert (display.module, display.bus, display.rom) == ({US2066!r}, "i2c", "b")
        emulator.i2c_write(0x3D, b"")
        display.write_pin("D7", 0)
        assert not emulator.adapter_pin("D7")
    """
WIRED_SETTINGS = {"module": US2066.lower(), "bus": "i2c", "address": "0x3D", "rom": "B", "pins": "res=none"}


def ini(settings):
    return "[pytest]\n" + "".join(f"chardisplay_{name} = {value}\n" for name, value in settings.items())


def test_options(run):
    run(WIRED, *(f"--chardisplay-{name}={value}" for name, value in WIRED_SETTINGS.items())).assert_outcomes(passed=1)


def test_ini_settings_and_the_option_that_overrides_one(run, pytester):
    pytester.makeini(ini(WIRED_SETTINGS | {"address": "0x3C"}))
    run(WIRED).assert_outcomes(failed=1)
    run(WIRED, "--chardisplay-address=0x3D").assert_outcomes(passed=1)


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("module=NHD-0420", "unknown module"),
        ("bus=spi", "spi"),
        ("pin=e", "e=D7"),
        ("address=high", "0x27"),
        ("waits=1", "65,3000,3000"),
    ],
)
def test_a_bad_option_is_a_usage_error(run, option, words):
    result = run("def test(display): pass", f"--chardisplay-{option}")
    assert result.ret == pytest.ExitCode.USAGE_ERROR
    assert words in result.stderr.str()


def test_markers_choose_for_a_test_and_the_nearest_counts_most(run):
    source = f"""
        import pytest
        pytestmark = pytest.mark.chardisplay({WS0010!r}, bus="spi")

        def test_file(display):
            assert (display.module, display.bus) == ({WS0010!r}, "spi")

        @pytest.mark.chardisplay(bus="8080-4bit", slowness=0.5, strict=True)
        def test_own(display):
            assert (display.module, display.bus, display.emulator.slowness) == ({WS0010!r}, "8080-4bit", 0.5)
            with pytest.raises(ValueError):
                display.show("漢")

        @pytest.mark.parametrize("bus", [pytest.param("i2c", marks=pytest.mark.chardisplay({US2066!r}, bus="i2c"))])
        def test_parameter(display, bus):
            assert (display.module, display.bus) == ({US2066!r}, bus)
        """
    # The options describe another module, so they do not apply.
    run(source, "--strict-markers", "--chardisplay-bus=pcf8574", "--chardisplay-address=0x3F").assert_outcomes(passed=3)


@pytest.mark.parametrize(("marker", "words"), [("modul='x'", "cannot take modul"), ("'NHD'", "unknown module")])
def test_a_bad_marker_is_an_error(run, marker, words):
    result = run(f"import pytest\n@pytest.mark.chardisplay({marker})\ndef test(display): pass")
    result.assert_outcomes(errors=1)
    assert words in result.stdout.str()


@pytest.mark.parametrize(
    ("expected", "body", "words"),
    [
        (False, "emulator.command(0xA8)", 'undefined-address: At * on "Set DDRAM address 0x28"'),
        (False, "[emulator.command(0) for _ in range(12)]", "and 2 more"),
        (True, "emulator.command(0xA8)", None),
        ("undefined-address", "emulator.command(0xA8)", None),
        (["undefined-address"], "emulator.command(0xA8); emulator.command(0)", "undefined-instruction: At"),
        (True, "pass", "did not occur: any"),
        (["undefined-address", "split-byte"], "emulator.command(0xA8)", "did not occur: split-byte"),
        (False, "emulator.command(0xA8); emulator.clear_history()", None),
        (False, "emulator.command(0xA8); assert 1 == 2", "assert 1 == 2"),
    ],
)
def test_violations_fail_a_test_unless_it_expects_them(run, expected, body, words):
    marker = f"@pytest.mark.chardisplay(expect_violations={expected!r})"
    result = run(f"import pytest\n{marker}\ndef test(display, emulator): {body}")
    result.assert_outcomes(passed=int(not words), failed=int(bool(words)))
    result.stdout.fnmatch_lines([f"*{words}*"] if words else [])


def explanation(run, comparison, module="hd44780-16x2"):
    source = f"""
        def test(display):
            display.show(["Bath 21.5", "Ready"])
            before = display.screen
            display.cursor_style = "blink"
            screen = display.screen
            assert {comparison}
        """
    result = run(source, f"--chardisplay-module={module}")
    result.assert_outcomes(failed=1)
    return [line[1:].strip() for line in result.outlines if line.startswith("E ")]


@pytest.mark.parametrize("comparison", ["screen == ['Bath 22.5', 'Ready!']", "('Bath 22.5', 'Ready!') == screen"])
def test_a_failed_comparison_shows_both_screens(run, comparison):
    assert explanation(run, comparison) == [
        "assert the screen differs in 2 cells, first at row 0, column 6",
        "┌actual──────────┐ ┌expected────────┐ ┌differs─────────┐",
        "│Bath 21.5       │ │Bath 22.5       │ │      ^         │",
        "│Ready           │ │Ready!          │ │     ^          │",
        "└────────────────┘ └────────────────┘ └────────────────┘",
    ]


@pytest.mark.parametrize("module", ["hd44780-20x4", "hd44780-40x2"])
@pytest.mark.parametrize("expected", ["[]", "['x' * 200]", "['x' * 50] * 30"])
def test_pytest_never_cuts_the_boxes(run, module, expected):
    assert explanation(run, f"screen == {expected}", module)[-1].count("┘") == 3


@pytest.mark.parametrize(
    ("comparison", "words"),
    [("screen == before", "cursor_style is 'blink', not 'none'"), ("screen == 'Bath 21.5'", "`in` looks for part")],
)
def test_other_failed_comparisons_are_explained(run, comparison, words):
    assert words in explanation(run, comparison)[0]


FAILING = """
    import pytest
    @pytest.mark.parametrize("text", ["a/b", "a:b", "fine"])
    def test(display, text):
        display.show(text)
        assert text == "fine"
    """


def test_each_failed_test_leaves_a_picture_and_a_trace(run, pytester):
    result = run(FAILING, "--chardisplay-artifacts=out/put")
    result.assert_outcomes(passed=1, failed=2)
    traces, pictures = (sorted(pytester.path.glob(f"out/put/*.{kind}")) for kind in ("vcd", "png"))
    assert {replay(trace, SPLC780D).screen.lines[0].rstrip() for trace in traces} == {"a/b", "a:b"}
    assert [picture.read_bytes()[:4] for picture in pictures] == [b"\x89PNG"] * 2
    assert all(str(path) in result.stdout.str() for path in traces + pictures)


def test_a_violation_leaves_artifacts_in_the_ini_files_folder(pytester, monkeypatch):
    pytester.makeini(ini({"artifacts": "out"}))
    pytester.makepyfile(**{"inner/test_suite": "def test(emulator): emulator.command(0)"})
    monkeypatch.chdir("inner")
    pytester.runpytest().assert_outcomes(failed=1)
    assert sorted(path.suffix for path in pytester.path.glob("out/*")) == [".png", ".vcd"]


def test_a_folder_that_cannot_be_made_does_not_hide_the_failure(run):
    result = run(FAILING, "--chardisplay-artifacts=test_suite.py")
    result.assert_outcomes(passed=1, failed=2)
    assert "could not be saved" in result.stdout.str()


def test_a_suite_that_does_not_use_it_is_untouched(run):
    source = """
        import pytest
        @pytest.fixture
        def display(): return "my own"
        def test_own_fixture(display): assert display == "my own"
        def test_lists(): assert ["a"] == ["b"]
        """
    result = run(source, "--chardisplay-artifacts=out")
    result.assert_outcomes(passed=1, failed=1)
    assert "At index 0 diff" in result.stdout.str()
    assert not [line for line in result.outlines if "chardisplay" in line and not line.startswith("plugins:")]


WHICH_WORKER = """
    import os, pytest
    @pytest.mark.parametrize("turn", range(4))
    def test(display, turn):
        display.show(f"turn {turn}")
        assert display.read_screen() == [f"turn {turn}"]
        open(f"ran-in-{os.getpid()}", "w").close()
    """


def test_xdist_runs_emulator_tests_in_parallel(run, pytester):
    run(WHICH_WORKER, "-n", "2").assert_outcomes(passed=4)
    assert len(list(pytester.path.glob("ran-in-*"))) == 2


def test_xdist_never_shares_a_bench(run_on_rig, pytester):
    four = run_on_rig(WHICH_WORKER, *BENCH, "-n", "2")
    assert "4 passed" in four.output
    assert len(list(pytester.path.glob("ran-in-*"))) == 1
    assert (four.report["lines"][0].rstrip(), four.report["violations"]) == ("turn 3", [])


def test_the_adapter_is_opened_once(run_on_rig):
    def controls(source, *options):
        done = run_on_rig(source, *options)
        assert done.code == 0, done.output
        return done.report["usb_controls"]

    # Opening the adapter takes control transfers. So does each Display, but fewer than with the adapter closed.
    reopening = (
        f"import chardisplay\ndef test():\n for _ in range(4): chardisplay.Display({SPLC780D!r}, 'ftdi://').close()"
    )
    once, held, reopened = (
        controls(WHICH_WORKER, *BENCH, "-k", "0"),
        controls(WHICH_WORKER, *BENCH),
        controls(reopening),
    )
    assert held - once < (reopened - once) / 2


def test_on_a_bench_each_skip_has_its_reason_and_a_failure_its_picture(run_on_rig, pytester):
    source = f"""
        import pytest
        mark = pytest.mark.chardisplay
        @mark({SPLC780D!r}, bus="6800-8BIT")
        def test_same(display): assert display.emulator is None
        @mark({US2066!r})
        def test_module(display): pass
        @mark(bus="6800-4bit")
        def test_bus(display): pass
        @mark(pins={{"e": "D7"}})
        def test_wiring(display): pass
        @mark(emulator=True)
        def test_said(display): pass
        @mark(slowness=2)
        def test_slow(display): pass
        def test_fixture(display, emulator): pass
        def test_fails(display):
            display.close()
            assert False
        """
    done = run_on_rig(source, *BENCH, "--chardisplay-artifacts=out")
    assert "1 failed, 1 passed, 6 skipped" in done.output
    for reason in (
        f"needs {US2066} on 6800-8bit, and the bench has {SPLC780D} on 6800-8bit",
        f"needs {SPLC780D} on 6800-4bit",
        "needs another wiring",
        "needs the emulator",
    ):
        assert reason in done.output
    assert [path.suffix for path in pytester.path.glob("out/*")] == [".png"]


def test_an_absent_bench_is_an_error_for_the_tests_that_use_it(run_on_rig, monkeypatch):
    monkeypatch.setenv("CHARDISPLAY_BACKEND", "ftdi://ABSENT")
    done = run_on_rig("def test_with(display): pass\ndef test_without(): pass")
    assert (done.code, "1 passed, 1 error" in done.output) == (1, True)
    assert "cannot open the bench at ftdi://ABSENT: AdapterNotFoundError" in done.output


def test_a_backend_that_is_no_url_is_an_error_too(run):
    result = run("def test(display): pass", "--chardisplay-backend=emulater")
    result.assert_outcomes(errors=1)
    assert "cannot open the bench at emulater" in result.stdout.str()


def test_the_option_overrides_the_environment(run, monkeypatch):
    monkeypatch.setenv("CHARDISPLAY_BACKEND", "ftdi://ABSENT")
    run("def test(display): assert display.emulator", "--chardisplay-backend=emulator").assert_outcomes(passed=1)
