"""Lets tests patch the methods of the core's objects, while a mistyped attribute still raises."""

from . import _core


def _set_known_attribute(self: object, name: str, value: object) -> None:
    kind = type(self)
    # A subclass may keep what it likes.
    if kind in _PATCHABLE and not hasattr(kind, name):
        from difflib import get_close_matches

        close = get_close_matches(name, dir(kind), n=1)
        remedy = f"did you mean {close[0]!r}?" if close else "keep your own data elsewhere"
        raise AttributeError(f"{kind.__name__} has no attribute {name!r}; {remedy}")
    object.__setattr__(self, name, value)


# The classes whose binding gives each instance a __dict__.
_PATCHABLE = [
    kind
    for kind in vars(_core).values()
    if isinstance(kind, type) and kind.__dictoffset__ and not issubclass(kind, BaseException)
]


def refuse_unknown_attributes() -> None:
    for kind in _PATCHABLE:
        kind.__setattr__ = _set_known_attribute  # type: ignore[method-assign]
