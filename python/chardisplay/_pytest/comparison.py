"""Two screens side by side, for a failed assertion."""

import unicodedata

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


def _explain(screen: Screen, other: object) -> list[str] | None:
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
    return _explain(screen, other) if op == "==" and isinstance(screen, Screen) else None
