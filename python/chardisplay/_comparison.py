"""Two screens side by side, for a failed assertion. Few lines, because pytest cuts a longer explanation."""

import unicodedata

from ._core import Screen

_WIDEST_BOX = 60


def _box(title: str, lines: list[str], height: int, width: int) -> list[str]:
    rows = [f"│{line[:width]:{width}}│" for line in lines + [""] * (height - len(lines))]
    return [f"┌{title[:width]:─<{width}}┐", *rows, f"└{'─' * width}┘"]


def _printable(line: str) -> str:
    return "".join(
        "\ufffd" if unicodedata.category(each) in ("Cc", "Cs") else each for each in unicodedata.normalize("NFC", line)
    )


def _other_differences(screen: Screen, other: Screen) -> str:
    names = ["on", "cursor_style"] + ["cursor"] * (screen.cursor_style != "none")
    pairs = ((name, getattr(screen, name), getattr(other, name)) for name in names)
    differing = [f"{name} is {ours!r}, not {theirs!r}" for name, ours, theirs in pairs if ours != theirs]
    return ", ".join(differing) or "the text is the same, but the dots differ"


def explain(screen: Screen, other: object) -> list[str] | None:
    """Return the lines that show how `screen` differs from a list of strings or from another screen."""
    expected = other.lines if isinstance(other, Screen) else other
    if not isinstance(expected, list | tuple) or not all(isinstance(line, str) for line in expected):
        return [
            f"a Screen equals a list of str, one for each row, and never a {type(other).__name__} such as {other!r:.60}"
        ]
    cells = screen.mismatches(expected)
    if cells:
        row, column = cells[0]
        summary = (
            f"the screen differs in {len(cells)} cell{'s' * (len(cells) > 1)}, first at row {row}, column {column}"
        )
    else:
        summary = f"the screens differ: {_other_differences(screen, other) if isinstance(other, Screen) else ''}"
    actual, wanted = ([_printable(line).rstrip(" ") for line in lines] for lines in (screen.lines, expected))
    height, width = max(len(actual), len(wanted)), min(max(map(len, screen.lines + wanted)), _WIDEST_BOX)
    marked = set(cells)
    marks = ["".join("^" if (row, column) in marked else " " for column in range(width)) for row in range(height)]
    boxes = [
        _box(title, lines, height, width)
        for title, lines in [("actual", actual), ("expected", wanted), ("differs", marks)]
    ]
    return [summary, *(" ".join(parts) for parts in zip(*boxes, strict=True))]
