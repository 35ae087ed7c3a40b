"""The real USB stack against the rig, whose module and timing checks are independent of ours."""

import sys

import pytest

from chardisplay import AdapterNotFoundError, Display, adapters
from rig_runner import on_rig, script_on_rig
from support import PAIRS, ROOT, SPLC780D, ST7066U, US2066, WS0010

CONDITIONS = ["", "--set gpio=50", "--set gpio=650", "--slow 1.6", "--set warm=1 --set half_byte=1"]
COMMAND = [sys.executable, "-m", "chardisplay"]

WRITE_AND_READ = """
    lcd = open_display({options})
    assert rig.state()["lines"] == [" " * lcd.columns] * lcd.rows
    lcd.write("to be cleared")
    lcd.shift(2)
    lcd.clear()
    lines = [f"{{row}} abcdefghijklmnopqr"[: lcd.columns] for row in range(lcd.rows)]
    lcd.show(lines)
    lcd.define_glyph("a", range(1, 9))
    expected = [line.replace("a", "?") for line in lines]
    assert (rig.state()["lines"], rig.state()["cgram"][:8]) == (expected, [*range(1, 9)])
    assert not {reads} or lcd.read_screen().lines == lines
    lcd.close()
    assert (rig.state()["lines"], rig.state()["on"]) == (expected, 1)
"""


def write_and_read(module, bus, conditions, options="", reads=True):
    report = script_on_rig(module, bus, WRITE_AND_READ.format(options=options, reads=reads), conditions).report
    assert report["violations"] == []


@pytest.mark.parametrize(
    ("module", "bus", "conditions"),
    [
        (*pair, each)
        for pair in PAIRS
        for each in CONDITIONS
        if not (each.startswith("--slow") and pair[0].endswith(("AB5", "AG5")))
    ],
)
def test_every_pair_in_every_condition(module, bus, conditions):
    write_and_read(module, bus, conditions)


@pytest.mark.parametrize("half", ["0x00", "0x10", "0x20", "0x30", "0xF0"])
@pytest.mark.parametrize("module", [SPLC780D, WS0010])
def test_any_latched_half_with_a_grounded_rw(module, half):
    conditions = f"--pin rw=none --set warm=1 --set half_byte=1 --set half_byte_value={half}"
    write_and_read(module, "6800-4bit", conditions, "pins={'rw': None}", reads=False)


@pytest.mark.parametrize(
    ("module", "bus", "pins"),
    [
        (ST7066U, "6800-4bit", {"e": "D0"}),
        (ST7066U, "6800-8bit", {"rs": "D0", "e": "C7", "db7": "D7"}),
        (SPLC780D, "6800-4bit", {"db4": "D0", "db5": "D1", "db6": "D2", "db7": "D3"}),
        (WS0010, "8080-4bit", {"rw": "D0"}),
        (WS0010, "spi", {"sck": "C1", "mosi": "D0", "miso": "C2", "cs": "D6"}),
        (US2066, "spi", {"cs": "D0", "sck": "D4", "res": "C0"}),
        (US2066, "6800-4bit", {"res": None}),
        (US2066, "i2c", {"res": None}),
    ],
)
def test_other_wirings(module, bus, pins):
    rewiring = " ".join(f"--pin {signal}={pin or 'none'}" for signal, pin in pins.items())
    write_and_read(module, bus, f"{rewiring} --set gpio=50 --set warm=1 --set half_byte=1", f"pins={pins}")


@pytest.mark.parametrize(
    ("module", "bus"), [(SPLC780D, "6800-4bit"), (ST7066U, "pcf8574"), (WS0010, "spi"), (US2066, "i2c")]
)
def test_the_hardware_suite(module, bus):
    options = ["--chardisplay-backend", "ftdi://", "--chardisplay-module", module, "--chardisplay-bus", bus]
    run = on_rig(
        module, bus, [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "tests/hardware", *options], cwd=ROOT
    )
    assert (run.code, run.report["violations"]) == (0, []), run.output
    assert ("12 passed" if module == US2066 else "11 passed, 1 skipped") in run.output


def test_transfers_for_one_cell_and_for_none():
    script = """
        def transfers():
            return sum(rig.state()[kind] for kind in ("usb_writes", "usb_reads", "usb_controls"))

        lcd = open_display()
        lcd.show("21.5")
        before = transfers()
        lcd.show("21.5")
        assert transfers() == before
        lcd.show("21.6")
        assert transfers() == before + 2
    """
    script_on_rig(SPLC780D, "6800-4bit", script)


def test_urls_and_listing():
    script = """
        [adapter] = adapters()
        assert (adapter.url, adapter.chip, adapter.serial) == ("ftdi://FTRIG001", "FT232H", "FTRIG001")
        for url in ["ftdi://FTRIG001", "ftdi://ftdi:232h/1", "ftdi://ftdi:232h:FTRIG001/1", "ftdi://ftdi:232h:1:2/1"]:
            with Display("hd44780-20x4", url) as lcd:
                lcd.show(url)
            assert (rig.state()["lines"][0].rstrip(), lcd.emulator) == (url[:20], None)
        with pytest.raises(AdapterNotFoundError, match="use ftdi://FTRIG001"):
            Display("hd44780-20x4", "ftdi://OTHER")
    """
    script_on_rig(SPLC780D, "6800-8bit", script)
    assert "ftdi://FTRIG001" in on_rig(SPLC780D, "6800-8bit", [*COMMAND, "adapters"]).output


def test_closing_and_reopening_leave_e_low():
    script = "open_display(pins={'rw': None}).close(); open_display(pins={'rw': None}).close()"
    report = script_on_rig(SPLC780D, "6800-8bit", script, "--pin rw=none").report
    stray, *rest = [(rs, byte) for _, rs, byte in report["writes"]]
    # E floats high before the first open, and its first fall is the one write that no driver can avoid.
    assert (stray, rest[: len(rest) // 2], report["violations"]) == ((1, 0xFF), rest[len(rest) // 2 :], [])


def test_running_a_notebook_cell_twice():
    script = """
        old = open_display()
        new = open_display()
        with pytest.raises(ChardisplayError, match="closed"):
            old.show("old")
        new.show("new")
        del old, new
        open_display().show("third")
    """
    report = script_on_rig(US2066, "spi", script).report
    assert (report["lines"][0].rstrip(), report["violations"]) == ("third", [])


@pytest.mark.parametrize(
    ("bus", "conditions", "error", "message"),
    [
        ("6800-8bit", "--set claimed=1", "AdapterAccessError", "in use by another program"),
        ("6800-8bit", "--set mute_after=0", "NoResponseError", "does not answer"),
        ("6800-8bit", "--set mute_after=9", "NoResponseError", "does not answer"),
        ("pcf8574", "--set mute_after=9", "NoResponseError", "does not answer"),
        ("6800-8bit", "--set unplug_after=0", "DisconnectedError", "unplugged"),
        ("6800-8bit", "--set unplug_after=9", "DisconnectedError", "unplugged"),
        ("pcf8574", "--set address=0x3F", "NoResponseError", "address 0x27"),
        ("pcf8574", "--no-module", "NoResponseError", "address 0x27"),
    ],
)
def test_each_failure_has_its_own_error(bus, conditions, error, message):
    script = f"""
        with pytest.raises({error}, match={message!r}):
            lcd = open_display()
            for count in range(9):
                lcd.show(str(count))
    """
    script_on_rig(SPLC780D, bus, script, conditions)


def test_no_permission_prints_the_udev_rule():
    script = """
        import os
        os.chmod("/dev/bus/usb/001/002", 0)
        if os.geteuid() == 0:
            # Root may open anything, so become a user who may use the mock but not its device.
            for path in ("", "/ioctl/_default"):
                os.chmod(os.environ["UMOCKDEV_DIR"] + path, 0o777)
            os.seteuid(65534)
        with pytest.raises(AdapterAccessError, match='ATTR{idProduct}=="6014"'):
            open_display()
        assert "udev" in str(doctor("hd44780-16x2", "ftdi://FTRIG001"))
    """
    script_on_rig(SPLC780D, "6800-8bit", script)


@pytest.mark.skipif(bool(adapters()), reason="an adapter is plugged in")
def test_no_adapter():
    with pytest.raises(AdapterNotFoundError, match="no FT232H was found"):
        Display(SPLC780D, "ftdi://")


@pytest.mark.parametrize(
    ("module", "bus"),
    [(SPLC780D, "6800-4bit"), (ST7066U, "pcf8574"), (WS0010, "6800-4bit"), (US2066, "spi"), (US2066, "i2c")],
)
def test_an_unplug_at_each_transfer_of_an_update(module, bus):
    script = """
        import itertools, os
        lcd = open_display()
        descriptors = len(os.listdir("/proc/self/fd"))
        for transfers in itertools.count():
            lines = [f"{transfers} {row} abcdefghijklmnop"[:20] for row in range(4)]
            lcd.show(["#" * 20] * 4)
            rig.unplug_in(transfers)
            try:
                lcd.show(lines)
                noticed = False
            except DisconnectedError:
                noticed = True
                with pytest.raises(DisconnectedError):
                    lcd.restore()
            rig.unplug_in(-1)
            lcd.restore()
            assert rig.state()["lines"] == lcd.read_screen().lines == lines
            if not noticed:
                break
        assert transfers >= 2
        assert len(os.listdir("/proc/self/fd")) == descriptors
    """
    assert script_on_rig(module, bus, script).report["violations"] == []


def test_the_gil_is_released_and_ctrl_c_ends_a_long_call():
    script = """
        import os, signal, threading
        lcd = open_display()

        def interrupt():
            # This thread can only see the writes pile up if the call has let go of the GIL.
            while len(rig.state()["writes"]) < 100:
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=interrupt).start()
        with pytest.raises(KeyboardInterrupt):
            lcd.data(b"x" * 50_000)
        assert len(rig.state()["writes"]) < 50_000
        lcd.show("after")
    """
    report = script_on_rig(WS0010, "6800-4bit", script).report
    assert (report["lines"][0].rstrip(), report["violations"]) == ("after", [])


@pytest.mark.parametrize("gpio_ns", [50, 650])
@pytest.mark.parametrize(
    ("module", "bus", "slow", "real_us"),
    [
        (SPLC780D, "6800-4bit", 1, 38),
        (ST7066U, "6800-8bit", 1.3, 48),
        (WS0010, "8080-8bit", 0.08, 48),
        (WS0010, "spi", 0.08, 48),
    ],
)
def test_calibration(module, bus, slow, real_us, gpio_ns):
    script = f"""
        lcd = open_display()
        assert {real_us} < lcd.calibrate().instruction_us < {real_us} * {1.25 if bus != "spi" else 2.5}
        lcd.clear()
        lcd.show(["abcde" * 4] * 4)
    """
    report = script_on_rig(module, bus, script, f"--slow {slow} --set gpio={gpio_ns}").report
    assert (report["lines"], report["violations"]) == (["abcde" * 4] * 4, [])


def doctor_on_rig(module, bus, conditions=""):
    return on_rig(
        module, bus, [*COMMAND, "doctor", "--backend", "ftdi://", "--module", module, "--bus", bus], conditions
    )


@pytest.mark.parametrize(("module", "bus"), [pair for pair in PAIRS if pair[0] in (SPLC780D, WS0010, US2066)])
def test_the_doctor_passes_a_healthy_bench(module, bus):
    run = doctor_on_rig(module, bus, "--set warm=1")
    assert (run.code, run.report["violations"], run.report["lines"][0][:3]) == (0, [], "ROM"), run.output


@pytest.mark.parametrize("bus", ["6800-8bit", "6800-4bit"])
@pytest.mark.parametrize("module", [SPLC780D, WS0010, US2066])
@pytest.mark.parametrize(
    ("conditions", "finding"),
    [
        ("--no-module", "no reply"),
        ("--pin rw=none", "is R/W grounded?"),
        ("--pin db4=C5 --pin db5=C4", "DB4 and DB5 look swapped"),
        ("--pin db6=none", "DB6 (C6, module pin 13) never reads low"),
    ],
)
def test_the_doctor_names_faults(module, bus, conditions, finding):
    run = doctor_on_rig(module, bus, conditions)
    assert (run.code, finding in run.output) == (1, True), run.output


def test_the_doctor_finds_the_right_address():
    run = doctor_on_rig(SPLC780D, "pcf8574", "--set address=0x3F")
    assert (run.code, "0x3F answered, not 0x27" in run.output) == (1, True)
