"""Listening through sigrok-cli: its demo driver, real captures that it streams, and scripts that stand in for it."""

import configparser
import json
import os
import subprocess
import sys
import time
import zipfile

import pytest

from chardisplay import CaptureError, listen, replay
from support import program, shared
from waveforms import GREETING, Sketch

LCD = "hd44780-16x2"
PATIENCE_S = 30
PROBES = "channels=D0=RS,D1=RW,D2=E,D3=DB4,D4=DB5,D5=DB6,D6=DB7"
CAPTURES = {"test_204": "hd44780-20x4", "scroll": LCD, "customcharacter": LCD, "reset-init-hello": LCD}


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Return a function that puts a script on the PATH as sigrok-cli. It has the greeting's `samples`, at 1 MHz."""
    if sys.platform == "win32":
        pytest.skip("a script cannot stand in for a program")
    with zipfile.ZipFile(Sketch().begin().greet().save_sr(tmp_path / "greeting.sr", 1_000_000)) as archive:
        (tmp_path / "samples").write_bytes(archive.read("logic-1-1"))

    def install(body):
        start = f"""#!{sys.executable}
import json, os, sys, time
os.chdir({str(tmp_path)!r})
with open("started", "w") as file: json.dump([os.getpid(), sys.argv[1:]], file)
wide = open("samples", "rb").read()
def send(samples=wide[::2]): sys.stdout.buffer.write(samples); sys.stdout.flush()
"""
        (tmp_path / "sigrok-cli").write_text(start + body)
        (tmp_path / "sigrok-cli").chmod(0o755)
        monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
        return lambda: json.loads((tmp_path / "started").read_text())

    return install


def until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def assert_as_from_the_file(listener, name):
    until(lambda: listener.ended)
    played = replay(shared(f"captures/hd44780-{name}.sr"), CAPTURES[name])
    assert [screen for _, screen in listener.history] == [screen for _, screen in played.history]
    assert [each.rule for each in listener.violations] == [each.rule for each in played.violations]


@pytest.mark.parametrize("output", ["vcd", "csv:label=channel:dedup=true:time=true"])
@pytest.mark.parametrize("name", CAPTURES)
def test_real_captures_streamed_as_text(name, output):
    command = [program("sigrok-cli"), "-i", shared(f"captures/hd44780-{name}.sr"), "-O", output]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child, listen(child.stdout, CAPTURES[name]) as listener:
        assert_as_from_the_file(listener, name)


@pytest.mark.parametrize("name", CAPTURES)
def test_real_captures_streamed_as_raw_samples(name, stand_in):
    path, metadata = shared(f"captures/hd44780-{name}.sr"), configparser.ConfigParser()
    with zipfile.ZipFile(path) as archive:
        metadata.read_string(archive.read("metadata").decode())
    device = metadata["device 1"]
    probes = ",".join(f"D{int(key[5:]) - 1}={value}" for key, value in device.items() if key.startswith("probe"))
    stand_in(f"os.execv({program('sigrok-cli')!r}, ['sigrok-cli', '-i', {str(path)!r}, '-O', 'binary', '-l', '4'])")
    with listen(f"sigrok://file?samplerate={device['samplerate']}&channels={probes}", CAPTURES[name]) as listener:
        assert_as_from_the_file(listener, name)


@pytest.mark.parametrize("probes", [8, 16])
def test_the_demo_driver(probes):
    program("sigrok-cli")
    url = f"sigrok://demo:logic_channels={probes}:analog_channels=0?samplerate=1M"
    with listen(url, LCD, bus="6800-4bit", channels={"rs": 0, "e": f"D{probes - 7}"}) as listener:
        # Its pattern is no display's traffic.
        until(lambda: listener.violations or listener.ended)
        assert (listener.ended, listener.error) == (False, None)


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("sigrok://nosuch", "analyser was not found.*Driver nosuch not found.*--scan"),
        ("sigrok://demo?channels=Q7", "unknown channel"),
        ("sigrok://demo:analog_channels=0?samplerate=1M", 'bus is unclear. Its channels are "D0"'),
        (f"sigrok://demo:analog_channels=0?samplerate=1M&limit_samples=1000&{PROBES}", "the stream ended"),
    ],
)
def test_what_sigrok_cannot_do_is_explained(url, words):
    program("sigrok-cli")
    with pytest.raises(CaptureError, match=words), listen(url, LCD) as listener:
        listener.wait_for("never", PATIENCE_S)


def test_a_missing_program(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(CaptureError, match="sigrok-cli cannot be started: it is not on the PATH; install it"):
        listen("sigrok://fx2lafw", LCD)


def test_the_urls_parts_are_arguments(stand_in, tmp_path):
    started = stand_in("send(); sys.stdin.read()")
    with listen(f"sigrok://fx2lafw;touch%20a?conn=1.4&samplerate=1M&note=$(touch b)&{PROBES}", LCD) as listener:
        listener.wait_for(GREETING, PATIENCE_S)
    assert started()[1][:6] == [
        *("--driver", "fx2lafw;touch a:conn=1.4"),
        *("--config", "samplerate=1M:note=$(touch b)"),
        *("--channels", PROBES.partition("=")[2]),
    ]


def test_the_log_gives_the_size_of_a_sample(stand_in):
    stand_in("""print("sr: log: loglevel 4", file=sys.stderr, flush=True); time.sleep(0.3)
print("cli: Received SR_DF_LOGIC (4096 bytes, unitsize = 2).", file=sys.stderr, flush=True)
send(wide); sys.stdin.read()""")
    with listen(f"sigrok://fx2lafw?samplerate=1M&{PROBES}", LCD) as listener:
        listener.wait_for(GREETING, PATIENCE_S)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("sys.exit('No devices found.')", "analyser was not found.*No devices found"),
        ("send(); sys.exit('sr: [00:01.0] fx2lafw: Transfer failed.')", "stream ended.*fx2lafw: Transfer failed"),
        (
            "send(); print('FIFO overrun', file=sys.stderr, flush=True); sys.stdin.read()",
            "overrun.*lower the samplerate",
        ),
        ("send()", "stream ended"),
    ],
)
def test_a_failure_ends_a_wait(stand_in, body, words):
    stand_in(body)
    with pytest.raises(CaptureError, match=words), listen(f"sigrok://fx2lafw?samplerate=1M&{PROBES}", LCD) as listener:
        listener.wait_for("never", PATIENCE_S)


@pytest.mark.parametrize("end", ["kept.close()", "del kept", "pass", "raise KeyboardInterrupt"])
def test_a_stubborn_child_does_not_outlive_its_listener(stand_in, end):
    started = stand_in("send(); time.sleep(60)")
    script = f"import chardisplay; kept = chardisplay.listen('sigrok://x?samplerate=1M&{PROBES}', {LCD!r})"
    script += f"; kept.wait_for('hello', 30); {end}" + ("; import os; os._exit(0)" if "kept" in end else "")
    subprocess.run([sys.executable, "-c", script], timeout=2 * PATIENCE_S, capture_output=True, check=False)
    with pytest.raises(ProcessLookupError):
        os.kill(started()[0], 0)


def test_a_forked_child_leaves_the_analyser_alone(stand_in):
    stand_in("send(); sys.stdin.read()")
    script = f"""import chardisplay, os, sys
kept = chardisplay.listen('sigrok://x?samplerate=1M&{PROBES}', {LCD!r})
if not os.fork():
    print(kept.error)
    sys.exit()
os.wait()
print(kept.wait_for('hello', 30)[0], kept.ended)"""
    done = subprocess.run(
        [sys.executable, "-c", script], timeout=2 * PATIENCE_S, capture_output=True, text=True, check=True
    )
    assert done.stdout.endswith("after fork()\nhello, False\n")
