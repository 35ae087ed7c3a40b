"""`chardisplay replay` and `chardisplay listen`."""

import re
import signal
import subprocess
import sys
import threading

import pytest

from chardisplay import Display
from waveforms import Sketch

LCD = ("-m", "hd44780-16x2")
COMMAND = (sys.executable, "-m", "chardisplay")


def run(*arguments, stdin=b""):
    done = subprocess.run([*COMMAND, *map(str, arguments)], input=stdin, capture_output=True, timeout=120, check=False)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def counting(path, screens):
    """Save a recording in which each number stands for 30 ms."""
    sketch = Sketch(8, step_us=1).begin()
    for number in range(screens):
        sketch.send(0, [0x80])
        sketch.send(1, b"%d" % number)
        sketch.wave.wait(30_000)
    return sketch.wave.save_csv(path)


def numbers(output):
    return [int(number) for number in re.findall(r"At [\d.]+ ms:\s+┌─+┐\s+│(\d+)", output)]


@pytest.mark.parametrize("piped", [False, True])
def test_all_of_a_long_log_is_printed(tmp_path, piped):
    rows = (f"{step * 50},1,{step % 2},1,0,0,0,0,0,1,0\n" for step in range(240_001))
    path = tmp_path / "long.csv"
    path.write_text("Time [us],RS,E,D0,D1,D2,D3,D4,D5,D6,D7\n" + "".join(rows))
    code, output, _ = run("replay", "-" if piped else path, *LCD, "--bus", "6800-8bit", stdin=path.read_bytes() * piped)
    assert (code, output.count("Write 0x41")) == (0, 120_000)


@pytest.mark.parametrize("quiet", [[], ["-q"]])
def test_all_of_a_long_history_is_printed(tmp_path, quiet):
    code, output, _ = run("replay", counting(tmp_path / "counting.csv", 1100), *LCD, "--history", *quiet)
    assert (code, numbers(output), "Function set" in output) == (0, list(range(1100)), not quiet)


def test_only_our_own_trace_needs_no_module(tmp_path):
    with Display("ws0010-16x2", "emulator") as display:
        display.show("Mine")
        display.emulator.save_vcd(tmp_path / "trace.vcd")
    code, output, _ = run("replay", tmp_path / "trace.vcd", "-q")
    assert (code, "│Mine" in output) == (0, True)
    code, _, errors = run("replay", counting(tmp_path / "counting.csv", 1))
    assert (code, "give --module" in errors) == (2, True)


def test_a_rate_with_a_unit_and_no_timing():
    states = (levels for _, levels in Sketch().begin().greet().states)
    table = "RS,RW,E,D4,D5,D6,D7\n" + "".join(",".join(map(str, levels.values())) + "\n" for levels in states)
    code, output, _ = run("replay", "-", *LCD, "-q", "--sample-rate", "24MHz", stdin=table.encode())
    assert (code, "strobe-width" in output) == (1, True)
    code, output, _ = run("replay", "-", *LCD, "-q", "--sample-rate", "24MHz", "--no-timing", stdin=table.encode())
    assert (code, "│world!" in output, "no times judged" in output) == (0, True, True)
    assert "give --sample-rate" in run("replay", "-", *LCD, stdin=table.encode())[2]


def test_listen_prints_each_screen_until_the_stream_ends(tmp_path):
    code, output, errors = run("listen", "-", *LCD, stdin=counting(tmp_path / "counting.csv", 5).read_bytes())
    assert (code, numbers(output), "ended" in errors) == (0, [0, 1, 2, 3, 4], True)
    assert output.endswith("No violations on the 6800-8bit bus.\n")


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
@pytest.mark.parametrize(("command", "awaited", "code"), [("listen", "│2", 0), ("replay", "Write 0x31", 130)])
def test_a_live_pipe_is_shown_as_it_comes_until_ctrl_c(tmp_path, command, awaited, code):
    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen([*COMMAND, command, "-", *LCD], **pipes, preexec_fn=hear_ctrl_c) as child:
        child.stdin.write(counting(tmp_path / "counting.csv", 3).read_text())
        child.stdin.flush()
        watchdog = threading.Timer(60, child.kill)
        watchdog.start()
        assert any(awaited in line for line in child.stdout)
        watchdog.cancel()
        child.send_signal(signal.SIGINT)
        assert child.wait(30) == code


def test_listen_fails_if_nothing_came():
    with subprocess.Popen(
        [*COMMAND, "listen", "-", *LCD, "--seconds", "0.1"], stdin=subprocess.PIPE, stderr=subprocess.PIPE
    ) as child:
        assert (child.wait(30), b"no samples have come" in child.stderr.read()) == (4, True)
