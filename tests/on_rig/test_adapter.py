"""Opening and sharing the real adapter, and awkward hosts and wires."""

import os
import sys

import pytest

from rig_runner import on_rig, script_on_rig
from support import ROOT, SPLC780D, US2066, WS0010


@pytest.mark.parametrize(
    ("module", "bus", "conditions"),
    [
        (US2066, "i2c", "--set rise=800 --set gpio=50"),
        (SPLC780D, "pcf8574", "--set rise=800 --set gpio=50"),
        (SPLC780D, "mcp23008", "--set rise=800 --set gpio=50"),
        (US2066, "spi", "--set exclusive=1"),
        (US2066, "i2c", "--adapter ft2232h --set warm=1 --set gpio=50"),
        (SPLC780D, "6800-4bit", "--adapter ft2232h --set warm=1"),
        (SPLC780D, "6800-8bit", "--slow 2.63"),
        (SPLC780D, "pcf8574", "--slow 2.63 --set exclusive=1"),
    ],
)
def test_the_hardware_suite_on_an_awkward_bench(module, bus, conditions):
    options = ["--chardisplay-backend", "ftdi://FTRIG001", "--chardisplay-module", module, "--chardisplay-bus", bus]
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "tests/hardware", *options]
    run = on_rig(module, bus, command, conditions, cwd=ROOT)
    assert (run.code, run.report["violations"]) == (0, []), run.output


def test_a_lower_clock_serves_lines_that_rise_very_slowly():
    script = "lcd = open_display({}); lcd.show('slow'); assert lcd.verify() == []"
    assert script_on_rig(US2066, "i2c", script.format(""), "--set rise=5000").report["violations"]
    assert not script_on_rig(US2066, "i2c", script.format("clock_hz=50e3"), "--set rise=5000").report["violations"]


def test_a_device_that_opens_only_once():
    script = """
        first = Display("hd44780-20x4", "ftdi://FTRIG001")
        assert [(each.serial, each.accessible) for each in adapters()] == [("FTRIG001", True)]
        second = Display("hd44780-20x4", "ftdi://FTRIG001")
        rig.unplug_in(0)
        with pytest.raises(DisconnectedError):
            second.show("lost")
        rig.unplug_in(-1)
        second.restore()
        second.close()
        assert doctor("hd44780-20x4", "ftdi://FTRIG001").verdict == "passed"
    """
    script_on_rig(SPLC780D, "6800-8bit", script, "--set exclusive=1")


def test_listing_in_one_thread_never_keeps_another_from_opening():
    script = """
        from concurrent.futures import ThreadPoolExecutor
        with ThreadPoolExecutor() as pool:
            serials = pool.submit(lambda: {adapters()[0].serial for _ in range(100)})
            for _ in range(10):
                open_display().close()
        assert serials.result() == {"FTRIG001"}
    """
    script_on_rig(US2066, "spi", script, "--set exclusive=1")


def test_libusb_is_started_once_for_all_listings():
    script = """
        import os
        before = set(os.listdir("/proc/self/task"))
        adapters()
        started = set(os.listdir("/proc/self/task"))
        open_display().close()
        adapters()
        # libusb's hotplug thread lives as long as its first context.
        assert before < started == set(os.listdir("/proc/self/task"))
    """
    script_on_rig(US2066, "spi", script)


def test_libusb_cannot_start():
    script = """
        import os, resource
        held = os.open("/dev/null", os.O_RDONLY)
        os.close(held)
        usual = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (held + 1, usual[1]))
        for call in (open_display, adapters):
            with pytest.raises(AdapterAccessError, match="USB access could not start: .*Too many open files"):
                call()
        resource.setrlimit(resource.RLIMIT_NOFILE, usual)
        open_display().show("started")
    """
    assert script_on_rig(US2066, "spi", script).report["lines"][0].rstrip() == "started"


def test_the_udev_rule_survives_a_missing_group():
    script = """
        held = open("/dev/bus/usb/001/002", "rb")  # The rig then refuses a second open, as it would a stranger.
        with pytest.raises(AdapterAccessError) as caught:
            open_display()
        rules = [line for line in str(caught.value).splitlines() if line.startswith("SUBSYSTEM")]
        assert [("uaccess" in rule, "plugdev" in rule) for rule in rules] == [(True, False), (False, True)]
        assert all(rule in open(WIRING_PAGE, encoding="utf-8").read() for rule in rules)
    """.replace("WIRING_PAGE", repr(os.fspath(ROOT / "docs/wiring.md")))
    script_on_rig(US2066, "spi", script, "--set exclusive=1")


def test_a_forked_child_neither_writes_nor_gives_up_the_parents_claim():
    script = """
        import os
        lcd = open_display()
        lcd.show("parent")
        if (pid := os.fork()) == 0:
            before = rig.state()
            with pytest.raises(ChardisplayError, match="fork"):
                lcd.show("child")
            lcd.close()
            del lcd
            assert rig.state()["usb_writes"] == before["usb_writes"]
            # The child has a copy of the rig, in which the interface must still be claimed.
            with pytest.raises(AdapterAccessError, match="in use"):
                open_display()
            os._exit(0)
        assert os.waitpid(pid, 0)[1] == 0
        lcd[1] = "goes on"
    """
    report = script_on_rig(WS0010, "spi", script).report
    assert ([line.rstrip() for line in report["lines"][:2]], report["violations"]) == (["parent", "goes on"], [])


def test_a_child_opens_an_adapter_that_its_parent_has_let_go():
    script = """
        import os
        open_display().close()
        if (pid := os.fork()) == 0:
            open_display().show("child")
            os._exit(rig.state()["lines"][0].rstrip() != "child")
        assert os.waitpid(pid, 0)[1] == 0
    """
    script_on_rig(US2066, "spi", script)


@pytest.mark.parametrize("adapter", ["ft232h", "ft2232h"])
def test_a_scan_keeps_the_hold_time_of_the_chips_that_it_is_not_addressing(adapter):
    script = f"assert doctor({US2066!r}, 'ftdi://', bus='i2c').verdict == 'passed'"
    assert script_on_rig(US2066, "i2c", script, f"--adapter {adapter} --set gpio=50").report["violations"] == []


def test_an_ft2232h_has_two_channels():
    script = """
        urls = ["ftdi://ftdi:2232h:FTRIG001/1", "ftdi://ftdi:2232h:FTRIG001/2"]
        assert [(each.chip, each.url) for each in adapters()] == [("FT2232H", url) for url in urls]
        for url in ["ftdi://", "ftdi://FTRIG001", "ftdi://ftdi:2232h/1", urls[0]]:
            lcd = Display("hd44780-20x4", url)
            assert urls[0] in repr(lcd)
        # The rig has one claim for both channels. The second must ask for its own, and not take over the first.
        with pytest.raises(AdapterAccessError, match="FT2232H ftdi://ftdi:2232h:FTRIG001/2"):
            Display("hd44780-20x4", "ftdi://ftdi:2232h/2")
        lcd.show("first")
    """
    report = script_on_rig(SPLC780D, "6800-8bit", script, "--adapter ft2232h").report
    assert (report["lines"][0].rstrip(), report["violations"]) == ("first", [])
