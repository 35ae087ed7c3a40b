"""What a notebook shows: pictures, preformatted text, and an output that can be replaced."""

import sys

# Importing `typing` would double the time of a short command.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Bundle = tuple[dict[str, Any], dict[str, Any]]


class Preformatted(str):
    """A str that a notebook shows as `print` would, and not as one quoted line."""

    __slots__ = ()

    def _repr_pretty_(self, printer: "Any", _cycle: bool) -> None:
        printer.text(self.rstrip("\n"))


def picture(png: bytes, description: str, caption: str | None) -> "Bundle":
    """Return the data and metadata of a picture. Only some front ends read alt text from metadata, hence the HTML."""
    from binascii import b2a_base64
    from html import escape

    encoded = b2a_base64(png, newline=False).decode()
    html = f'<img src="data:image/png;base64,{encoded}" alt="{escape(description)}">'
    if caption:
        html += f"<div><em>{escape(caption)}</em></div>"
    return {"image/png": encoded, "text/html": html}, {"image/png": {"alt": description}}


def shell() -> "Any":
    """Return the IPython shell that this runs in, or None."""
    ipython = sys.modules.get("IPython")
    return ipython and ipython.get_ipython()


class Output:
    """A picture under the running cell, which later ones replace."""

    def __init__(self) -> None:
        from IPython.display import DisplayHandle

        self._handle = DisplayHandle()  # type: ignore[no-untyped-call]
        self._publish: Any = self._handle.display
        request = getattr(shell(), "parent_header", None) or {}
        self._cell = request.get("metadata", {}).get("cellId")
        self._run = request.get("header", {}).get("msg_id")

    def erases(self, other: object) -> bool:
        """Whether `other` came from an earlier run of the same cell, and so is gone from the page."""
        return isinstance(other, Output) and bool(self._cell) and self._cell == other._cell and self._run != other._run

    @staticmethod
    def render(display: "Any") -> "Bundle":
        data, metadata = display._repr_mimebundle_()
        return {**data, "text/plain": str(display)}, metadata

    def update(self, bundle: "Bundle") -> None:
        self._publish(bundle[0], metadata=bundle[1], raw=True)
        self._publish = self._handle.update

    def close(self) -> None:
        """Leave the last picture where it is."""
