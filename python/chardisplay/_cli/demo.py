"""`chardisplay demo`: a small lab screen, drawn dot by dot in the terminal."""

import math
import os
import shutil
import sys
import time
from argparse import ArgumentParser, Namespace

from .. import _options, _terminal, widgets
from .._core import Display, Module, Screen
from .common import OK, add_bench, keywords

FRAMES = 40
FRAME_SECONDS = 0.06

# ANSI colours: white on blue for an LCD, and green on black for an OLED.
_LCD_COLOURS = "\x1b[97;44m"
_OLED_COLOURS = "\x1b[92;40m"
_PLAIN = "\x1b[0m"


def _spaced(screen: Screen) -> list[list[int]]:
    """Return the dots with a gap around each cell, as on the glass."""
    rows = []
    for y, line in enumerate(screen.pixels):
        row = [0, 0]
        for x in range(0, len(line), 5):
            row += [*line[x : x + 5], 0]
        row += [0, 0]
        rows += [[0] * len(row)] * (2 if y % 8 == 0 else 0) + [row]
    return rows + [[0] * len(rows[0])] * (2 + -(len(rows) + 2) % 4)


def _half_blocks(dots: list[list[int]]) -> list[str]:
    pairs = zip(dots[0::2], dots[1::2], strict=True)
    return ["".join(" ▀▄█"[top + 2 * bottom] for top, bottom in zip(*pair, strict=True)) for pair in pairs]


def _braille(dots: list[list[int]]) -> list[str]:
    # Row and column of each of a braille character's dots, in the order of its bits.
    places = [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1), (3, 0), (3, 1)]

    def character(y: int, x: int) -> str:
        return chr(0x2800 + sum(dots[y + down][x + across] << bit for bit, (down, across) in enumerate(places)))

    return ["".join(character(y, x) for x in range(0, len(dots[0]), 2)) for y in range(0, len(dots), 4)]


def _drawing(screen: Screen, colours: str) -> list[str]:
    dots = _spaced(screen)
    lines = _half_blocks(dots) if len(dots[0]) <= shutil.get_terminal_size().columns else _braille(dots)
    return [f"{colours}{line}{_PLAIN}" if colours else line for line in lines]


def _frame(step: int, columns: int) -> list[str]:
    history = [21.5 + 0.4 * math.sin((step - FRAMES - age) / 2.5) for age in reversed(range(columns))]
    done = 0.7 * step / FRAMES
    readings = [f"Bath  {history[-1]:.1f} °C", "Flow  3.2 µL/s"]
    return [
        *(readings if columns >= max(map(len, readings)) else ["Bath  21", "Flow   3"]),
        widgets.sparkline(history, columns, levels=5),
        f"{done:3.0%} {widgets.bar(done, max(columns - 4, 0))}",
    ]


def _animate(lcd: Display) -> None:
    """Animate the screen on a terminal. Anywhere else, print only its last frame."""
    animated = _terminal.find() is sys.stdout
    is_oled = Module(lcd.module).controller in ("WS0010", "US2066")
    colours = (_OLED_COLOURS if is_oled else _LCD_COLOURS) if animated and not os.environ.get("NO_COLOR") else ""
    print(f"{lcd.module} on {lcd.bus}, {'emulated' if lcd.emulator else 'as sent to the adapter'}\n")
    for step in range(1, FRAMES + 1) if animated else [FRAMES]:
        lcd.show(_frame(step, lcd.columns))
        lines = _drawing(lcd.emulator.screen if lcd.emulator else lcd.screen, colours)
        print(*lines, sep="\n", flush=True)
        if step < FRAMES:
            time.sleep(FRAME_SECONDS)
            print(f"\x1b[{len(lines)}A", end="")
    print(f"\n{lcd.screen}")
    if lcd.emulator:
        print(f"{lcd.emulator.violation_count} violations of the datasheet's rules")


def add_arguments(parser: ArgumentParser) -> None:
    add_bench(parser, module=_options.DEFAULT_MODULE)


def run(arguments: Namespace) -> int:
    with Display(arguments.module, arguments.backend, **keywords(arguments)) as lcd:
        _animate(lcd)
    return OK
