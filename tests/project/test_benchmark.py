"""The benchmark measures what it says, and refuses a wrong result. None of this needs the other libraries."""

import sys
from dataclasses import replace
from pathlib import Path

import pytest

from chardisplay import Display, Emulator

# The benchmark is a folder of scripts, not a package.
sys.path.append(str(Path(__file__).parents[2] / "benches"))

import costs
import screens
import tables
import time_show

LCD = "NHD-0420DZ-NSW-BBW"


def changed_cells(before, after):
    return sum(old != new for old, new in zip("".join(before), "".join(after), strict=True))


def test_a_redraw_changes_every_cell_and_a_digit_one():
    assert changed_cells(*screens.PAGES) == 80
    assert {changed_cells(screens.PAGES[0], screens.with_digit(digit)) for digit in costs.DIGITS} == {1}


@pytest.mark.parametrize(("rows", "columns"), [(1, 8), (2, 16), (4, 20), (2, 40)])
def test_updates_fit_any_module(rows, columns):
    updates = time_show.updates(rows, columns)
    assert changed_cells(*updates["Full redraw"]) == rows * columns
    assert changed_cells(*updates["One cell"]) == 1


@pytest.mark.parametrize(
    "spoil",
    [lambda display: display.write_at(3, 19, "#"), lambda display: setattr(display, "on", False)],
    ids=["one wrong cell", "switched off"],
)
def test_a_wrong_screen_fails_the_run(spoil):
    with Display(LCD, "emulator") as display:

        class Careless:
            write_at = display.write_at

            def show(self, lines):
                display.show(lines)
                spoil(display)

        with pytest.raises(screens.WrongResultError, match="the module shows"):
            costs.measure("careless", Careless(), display.emulator, lambda: costs.Cost(0, 0, 0))


def test_a_broken_rule_fails_the_run():
    emulator = Emulator(LCD)
    emulator.advance(1.0)
    emulator.set_pins(rs=1, rw=0, e=1)
    emulator.advance(1e-9)
    emulator.set_pins(e=0)
    with pytest.raises(screens.WrongResultError, match="broken rules"):
        screens.check_rules(emulator)


def test_our_transfers_are_charged_and_the_figures_repeat():
    result = costs.measure_ours(LCD, "6800-8bit")
    assert result.redraw.transfers > 0
    assert result.redraw.total_ns == result.redraw.bus_ns + result.redraw.transfers * costs.TRANSFER_NS
    assert result.unchanged == costs.Cost(0, 0, 0)
    assert result == costs.measure_ours(LCD, "6800-8bit")


def test_the_lead_is_over_the_fastest_peer_on_the_same_bus():
    ours = costs.measure_ours(LCD, "6800-8bit")

    def peer(factor, bus=ours.bus):
        return replace(ours, library="peer", bus=bus, redraw=costs.Cost(ours.redraw.total_ns * factor, 0, 0))

    [row] = tables.leads_table([ours, peer(100), peer(10), peer(2, bus="6800-4bit")]).splitlines()[2:]
    assert [cell.strip() for cell in row.split("|")[1:4]] == ["6800-8bit", "chardisplay", "10.0x"]


def test_time_show_runs_on_the_emulator(capsys):
    time_show.main(["--backend", "emulator", "--module", "hd44780-16x2", "--calibrate", "--repeats", "3"])
    assert [line.split(":")[0] for line in capsys.readouterr().out.splitlines()[1:]] == ["Full redraw", "One cell"]


def test_time_show_reports_a_bad_bus_without_a_traceback():
    with pytest.raises(SystemExit, match=r"error: .*spi"):
        time_show.main(["--backend", "emulator", "--module", LCD, "--bus", "spi"])
