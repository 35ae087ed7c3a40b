"""Advice in the terms of whoever reads it.

Messages are written once, for Python, with each argument in backticks: give `clock_hz=50000`. Here an argument becomes
its option, and a clause that only Python could follow is left out.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

# Text in double quotes is the user's own, and stays as it is.
_QUOTED = r'"[^"\n]*"'
_ARGUMENT = re.compile(rf"{_QUOTED}|`(?P<keyword>[a-z_]+)(?:=(?P<value>[^`\n]+))?`")
_CALL = re.compile(rf"{_QUOTED}|(?P<call>\b[Cc]all `?[\w.]+\(\))")
_CLAUSE_START = re.compile(rf"{_QUOTED}|`[^`\n]*`|(?P<start>[;.]\s|, or |,? (?:and|then) (?=(?:then )?call )|\n|\.$)")
_ITEM = re.compile(r'"([^"]*)": ("[^"]*"|\w+)')
_OTHER_WORDS = {("backlight_active_low", "True"): "low", ("backlight_active_low", "False"): "high"}


class Flag(NamedTuple):
    """An option's name, and for one that takes no value, the Python value that it stands for."""

    name: str
    means: str | None = None


def _word(value: str) -> str:
    return "none" if value == "None" else value.strip('"')


def _spelled(flag: Flag, keyword: str, value: str | None) -> str:
    if value is None or value == flag.means:
        return flag.name
    if flag.means:
        return f"no {flag.name}"
    if items := _ITEM.findall(value):
        value = ",".join(f"{name}={_word(item)}" for name, item in items)
    elif call := re.fullmatch(r"\w+\((.*)\)", value):
        value = call[1].replace(" ", "")
    return f"{flag.name} {_OTHER_WORDS.get((keyword, value)) or _word(value)}"


def with_options(text: str, flags: Mapping[str, Flag]) -> str:
    """Put each argument that has one of `flags`, which go by keyword, as that option."""

    def option(found: re.Match[str]) -> str:
        flag = flags.get(found["keyword"])
        return _spelled(flag, found["keyword"], found["value"]) if flag else found[0]

    return _ARGUMENT.sub(option, text)


def _needs_python(clause: str) -> bool:
    return any(found["call"] for found in _CALL.finditer(clause)) or any(
        found["value"] for found in _ARGUMENT.finditer(clause)
    )


def without_python(text: str, flags: Mapping[str, Flag]) -> str:
    """As `with_options`, and leave out each clause but the first that still asks for an argument or a call."""
    text = with_options(text, flags)
    starts = [found.start() for found in _CLAUSE_START.finditer(text) if found["start"]]
    first, *rest = (text[start:end] for start, end in zip([0, *starts], [*starts, None], strict=True))
    kept, opening = [first], None
    for clause in rest:
        if _needs_python(clause):
            opening = opening or (clause[:2] if clause.startswith("; ") else None)
        else:
            # What was the second of two remedies is now the first.
            kept.append(opening + clause[5:] if opening and clause.startswith(", or ") else clause)
            opening = None
    return "".join(kept)
