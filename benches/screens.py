"""The screens that every library is asked to show, and the check that it did."""

from chardisplay import Emulator, Screen

COLUMNS, ROWS = 20, 4
DIGIT_ROW, DIGIT_COLUMN = 1, 14

# The two differ in every cell, and use only characters that all the ROMs have at their ASCII codes.
PAGES = (
    ["Bath temp:  21.5 deg", "Flow rate:  3.2 mL/s", "Pressure: 101.3 kPa.", "Run 17 of 40, stable"],
    ["X-axis is +14.725 mm", "Y-axis is -4.1375 um", "Lamp on at 85% (40W)", "Scan 12/90, 25% left"],
)


class WrongResultError(Exception):
    """A run left the wrong screen or broke a rule, so its time means nothing."""


def with_digit(digit: str) -> list[str]:
    """Return the first page with one cell changed."""
    lines = list(PAGES[0])
    line = lines[DIGIT_ROW]
    lines[DIGIT_ROW] = line[:DIGIT_COLUMN] + digit + line[DIGIT_COLUMN + 1 :]
    return lines


def check_screen(screen: Screen, lines: list[str]) -> None:
    # A screen that is switched off still holds its text.
    if screen != lines or not screen.on:
        raise WrongResultError(f"expected {lines}, but the module shows\n{screen}")


def check_rules(emulator: Emulator) -> None:
    if emulator.violation_count:
        raise WrongResultError(f"{emulator.violation_count} broken rules, first: {emulator.violations[0]}")
