"""Feeds a Python stream to the core, from a thread that neither holds up the program's end nor locks the stream."""

import atexit
import io
import os
import select
import stat
import sys
import threading
import time
import weakref
from collections.abc import Iterator
from typing import Any

BLOCK_BYTES = 1 << 16
BETWEEN_CHECKS_S = 0.02

_listeners: "weakref.WeakSet[Any]" = weakref.WeakSet()


def close_at_exit(listener: Any) -> None:
    _listeners.add(listener)


@atexit.register
def _close_all() -> None:
    for listener in list(_listeners):
        listener.close()


def describe(stream: Any) -> tuple[str, bool]:
    """Return a stream's name for messages, and whether all of it is there already."""
    if isinstance(stream, io.TextIOBase):
        raise TypeError('the stream must be binary; open it with "rb", or give its buffer')
    if not hasattr(stream, "read"):
        raise TypeError(f"the recording must be a path or a binary stream, not {type(stream).__name__}")
    name = getattr(stream, "name", None)
    name = "standard input" if name == "<stdin>" else name if name and isinstance(name, str) else "the stream"
    return name, not _is_live_descriptor(stream) and hasattr(stream, "seekable") and stream.seekable()


def _is_live_descriptor(stream: Any) -> bool:
    """Say whether it reads straight from a pipe, a socket or a terminal. Windows calls even pipes seekable."""
    if not isinstance(getattr(stream, "raw", stream), io.RawIOBase):
        return False
    try:
        return not stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except OSError:
        return False


def pump(stream: Any, feed: Any) -> None:
    def copy() -> None:
        failure = None
        try:
            for block in _blocks(stream):
                if not feed.is_read:
                    break
                if block:
                    feed.write(bytes(block))
        except Exception as error:
            failure = f"{type(error).__name__}: {error}"
        feed.close(failure)

    threading.Thread(target=copy, name="chardisplay stream", daemon=True).start()


def _blocks(stream: Any) -> Iterator[bytes | None]:
    """Yield bytes as soon as they arrive, and None now and then while the stream is silent."""
    read, is_live = getattr(stream, "read1", stream.read), _is_live_descriptor(stream)
    if is_live:
        # A buffered stream is locked during a read, which would block its close() and abort Python's exit.
        raw = getattr(stream, "raw", stream)
        if raw is not stream:
            while sys.platform == "win32" and not _is_ready(stream):
                yield None
            yield _buffered(stream)
        read = raw.read
    while True:
        if is_live and not _is_ready(stream):
            yield None
        elif (block := read(BLOCK_BYTES)) is None:
            time.sleep(BETWEEN_CHECKS_S / 4)
            yield None
        elif block:
            yield block
        else:
            return


def _is_ready(stream: Any) -> bool:
    """Wait a moment, and say whether a read would return. On Windows, one that waits would block close() too."""
    if sys.platform != "win32":
        return bool(select.select([stream], [], [], BETWEEN_CHECKS_S)[0])
    import _winapi
    import msvcrt

    try:
        waiting_bytes = _winapi.PeekNamedPipe(msvcrt.get_osfhandle(stream.fileno()))[0]
    except OSError:
        return True  # It has ended, or is no pipe.
    if not waiting_bytes:
        time.sleep(BETWEEN_CHECKS_S / 4)
    return bool(waiting_bytes)


def _buffered(stream: Any) -> bytes:
    """Return what a buffered stream has read ahead. On Windows this blocks unless the stream is ready."""
    if sys.platform == "win32":
        return bytes(stream.read1(1 << 24))
    was_blocking = os.get_blocking(stream.fileno())
    os.set_blocking(stream.fileno(), False)
    try:
        return bytes(stream.read1(1 << 24) or b"")
    finally:
        os.set_blocking(stream.fileno(), was_blocking)
