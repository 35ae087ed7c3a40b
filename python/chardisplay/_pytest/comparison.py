"""Two screens side by side, for a failed assertion."""

import unicodedata
from typing import Any

from .._core import Screen

# Unless it is verbose, pytest cuts an explanation after about 8 lines or 640 characters.
_MOST_LINES = 8
_MOST_CHARACTERS = 600


def _box(title: str, lines: list[str], height: int, width: int) -> list[str]:
    clipped = [line if len(line) <= width else line[: width - 1] + "…" for line in lines[:height]]
    rows = [f"│{line:{width}}│" for line in clipped + [""] * (height - len(clipped))]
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


def _as_text(row: object) -> str:
    return row if isinstance(row, str) else "..." if row is ... else f"/{getattr(row, 'pattern', row)}/"


def _explain(screen: Screen, other: Any) -> list[str]:
    rows = other.lines if isinstance(other, Screen) else other.splitlines() if isinstance(other, str) else other
    rows = rows if isinstance(rows, list | tuple) else [rows]
    try:
        cells = screen.mismatches(rows)
    except TypeError:
        forms = "a str, or a list with a str, a compiled pattern or ... for each row"
        return [f"a Screen equals {forms}, and never a {type(other).__name__} such as {other!r:.60}"]
    expected = [_as_text(row) for row in rows]
    if cells:
        row, column = cells[0]
        summary = (
            f"the screen differs in {len(cells)} cell{'s' * (len(cells) > 1)}, first at row {row}, column {column}"
        )
        if row >= len(rows) > 0 and rows[-1] is ...:
            summary += "; each ... stands for one row"
        elif not isinstance(other, list | tuple | Screen) and other in screen:
            summary += "; `in` looks for part of a screen"
    else:
        summary = f"the screens differ: {_other_differences(screen, other) if isinstance(other, Screen) else ''}"
    actual, wanted = ([_printable(line).rstrip(" ") for line in lines] for lines in (screen.lines, expected))
    columns = len(screen.lines[0])
    tallest = min(_MOST_LINES, _MOST_CHARACTERS // (3 * (columns + 3))) - 2
    height = max(len(actual), min(len(wanted), tallest))
    widest = _MOST_CHARACTERS // (3 * (height + 2)) - 3
    width = max(columns, min(max(map(len, wanted), default=0), widest))
    marked = set(cells)
    marks = ["".join("^" if (row, column) in marked else " " for column in range(width)) for row in range(height)]
    boxes = [
        _box(title, lines, height, width)
        for title, lines in [("actual", actual), ("expected", wanted), ("differs", marks)]
    ]
    return [summary, *(" ".join(parts) for parts in zip(*boxes, strict=True))]


def pytest_assertrepr_compare(op: str, left: object, right: object) -> list[str] | None:
    screen, other = (left, right) if isinstance(left, Screen) else (right, left)
    if not isinstance(screen, Screen):
        return None
    if op == "==":
        return _explain(screen, other)
    shown = f"{_printable(_as_text(other))!r:.80}" if op != "!=" else ""
    summaries = {
        "in": f"no row of the screen holds {shown}",
        "not in": f"the screen holds {shown}",
        "!=": "the screen is the same as the one that it should differ from",
    }
    applies = op == "!=" or (op in summaries and screen is right and not isinstance(left, Screen))
    return [summaries[op], *str(screen).split("\n")] if applies else None
