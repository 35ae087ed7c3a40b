"""`chardisplay run`."""

import argparse
import atexit
import dis
import math
import os
import runpy
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from types import FrameType
from typing import TYPE_CHECKING, Any, NoReturn

from .. import _options, _terminal
from .._core import Emulator, Screen
from .common import FAILED, INTERRUPTED, add_bench, add_picture, advice, keywords, note, print_verdict

if TYPE_CHECKING:
    from ..boards._computer import Computer

# In real time. After the second without a call, the script is taken to be idling, or waiting for the outside world.
_TICK_S, _STANDSTILL_S = 0.04, 1.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_bench(parser, (*_options.WIRING, _options.ROM))
    parser.add_argument("script", metavar="SCRIPT", help="a Python file")
    parser.add_argument("script_arguments", nargs=argparse.REMAINDER, metavar="...", help="the script's own arguments")
    gpio_help = "the script's pin for each signal, as in rs=22,e=17,db4=25; may be repeated"
    parser.add_argument("--gpio", action="append", default=[], metavar="SIGNAL=PIN", help=gpio_help)
    parser.add_argument("--seconds", type=float, help="end the script after this much of the emulator's time")
    parser.add_argument("--live", action="store_true", help="run at real speed, and redraw the screen in a terminal")
    part_help = "a typical OLED takes a write that is early by its sheet, and the slowest loses it (default: typical)"
    parser.add_argument("--part", choices=["typical", "slowest"], default="typical", help=part_help)
    parser.add_argument("--slowness", type=float, default=1.0, metavar="FACTOR", help="multiplies the execution times")
    clock_help = "a Raspberry Pi's I2C clock (default: 100k)"
    parser.add_argument("--clock-hz", metavar="HZ", help=clock_help)
    parser.add_argument("--vcd", metavar="FILE", help="save the latest changes on the wires")
    add_picture(parser)


@contextmanager
def _as_main(script: Path, arguments: list[str]) -> Iterator[list[Callable[[], object]]]:
    """Give the script its own `sys.argv` and import path. Yield its exit handlers, which `atexit` does not get."""
    handlers: list[Any] = []

    def register(function: Any, /, *arguments: Any, **keywords: Any) -> Any:
        handlers.append(partial(function, *arguments, **keywords))
        return function

    def unregister(function: Any, /) -> None:
        handlers[:] = [handler for handler in handlers if handler.func != function]

    before = sys.argv, sys.path[:], atexit.register, atexit.unregister
    folder = script.resolve().parent
    sys.argv, atexit.register, atexit.unregister = [str(script), *arguments], register, unregister
    # MicroPython and CircuitPython keep a program's drivers in `lib`.
    sys.path[:] = [str(folder), *sys.path, str(folder / "lib")]
    try:
        yield handlers
    finally:
        sys.argv, sys.path[:], atexit.register, atexit.unregister = before


def _print_traceback(error: BaseException, script: Path) -> None:
    frames = error.__traceback__
    while frames and frames.tb_frame.f_code.co_filename != str(script):
        frames = frames.tb_next
    traceback.print_exception(type(error), error, frames, chain=not isinstance(error, OSError))


def _is_failure(ending: SystemExit) -> bool:
    if ending.code:
        note(f"the script exited with {ending.code!r}")
    return bool(ending.code)


def _execute(script: Path, computer: "Computer") -> int | None:
    """Run the script to its end or its time limit. Return an exit code if it did not end well."""
    from ..boards._clock import TimeUp

    try:
        with suppress(TimeUp):
            try:
                runpy.run_path(str(script), run_name="__main__")
            except SystemExit as ending:
                if _is_failure(ending):
                    return FAILED
            computer.finish()
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        _print_traceback(error, script)
        return FAILED
    return None


def _leave_no_thread(computer: "Computer", code: int) -> None:
    """Python would wait for a thread that outlives the time limit, and so never end."""
    for thread in [thread for thread in computer.started if not thread.daemon]:
        thread.join(_STANDSTILL_S)
        if thread.is_alive():
            _exit_at_once(code)


def _is_blank(screen: Screen) -> bool:
    return not screen.on or screen == []


def _hints(emulator: Emulator) -> list[str]:
    """Return the causes that the screen and the violations do not name."""
    if "clock-cycle" in emulator.violation_counts and emulator.clock_hz:
        return [
            f"the bus ran at {emulator.clock_hz / 1000:g} kHz, faster than the sheet allows, which breaks several "
            "rules at once; lower the clock where the script opens the bus, or on a Pi's I²C with --clock-hz"
        ]
    if not emulator.log:
        return ["no instruction reached the display; check the wiring, and that the script's library has a stand-in"]
    return []


def _is_in_empty_loop(frame: FrameType | None) -> bool:
    """Say whether it runs `while True: pass`, with which a script leaves the work to its timers."""
    if frame is None:
        return False
    at, idle_since = frame.f_lasti, 0
    for step in dis.get_instructions(frame.f_code):
        if step.opname in ("JUMP_BACKWARD", "JUMP_ABSOLUTE") and idle_since <= step.argval <= at <= step.offset:
            return True
        if step.opname != "NOP":
            idle_since = step.offset + 1
    return False


def _exit_at_once(code: int) -> NoReturn:
    with suppress(OSError):
        sys.stdout.flush()
    os._exit(code)


class _Supervisor(threading.Thread):
    """Draws the live screen, and keeps the time going while the script makes no call that would."""

    def __init__(self, arguments: argparse.Namespace, emulator: Emulator) -> None:
        super().__init__(daemon=True)
        self._arguments, self._emulator = arguments, emulator
        self._sleep, self._monotonic = time.sleep, time.monotonic
        self._ending, self._drawing = threading.Lock(), threading.Lock()
        terminal = _terminal.find() if arguments.live else None
        self._live = _terminal.Output(terminal) if terminal else None
        self.computer: Computer | None = None
        self._has_failed = False

    @contextmanager
    def minding_threads(self) -> Iterator[None]:
        """Python prints a thread's exception and goes on. So does this, but the run has failed."""
        before = threading.excepthook

        def hook(failure: threading.ExceptHookArgs) -> None:
            self._has_failed |= failure.exc_type is not SystemExit
            before(failure)

        threading.excepthook = hook
        try:
            yield
        finally:
            threading.excepthook = before

    def run(self) -> None:
        last_ns, moved_s = -1, self._monotonic()
        while not self._ending.locked():
            self._sleep(_TICK_S)
            if not (computer := self.computer):
                continue
            clock = computer.clock
            with self._drawing:
                if self._ending.locked():
                    return
                if self._live:
                    self._live.update(str(self._emulator.screen))
            if clock.now_ns != last_ns:
                moved_s = self._monotonic()
            elif self._has_only_timers_left(computer):
                self._pass_time(computer, int(clock.end_ns) - clock.now_ns)
                self._abandon(computer)
            elif self._monotonic() - moved_s > _STANDSTILL_S:
                if clock.now_ns >= clock.end_ns:
                    # The script catches everything, or waits where it cannot be reached.
                    self._abandon(computer)
                self._pass_time(computer, round(_TICK_S * 1e9))
            last_ns = clock.now_ns

    def _has_only_timers_left(self, computer: "Computer") -> bool:
        if self._arguments.live or computer.clock.end_ns == math.inf:
            return False
        is_alone = not any(thread.is_alive() for thread in computer.started)
        return is_alone and _is_in_empty_loop(sys._current_frames().get(computer.owner_id))

    def _pass_time(self, computer: "Computer", duration_ns: int) -> None:
        """The script's timers ring in this thread meanwhile, and may end the script."""
        from ..boards._clock import TimeUp

        try:
            computer.clock.spend(duration_ns)
        except TimeUp:
            pass
        except SystemExit as ending:
            self._has_failed |= _is_failure(ending)
            self._abandon(computer)
        except Exception as error:
            _print_traceback(error, Path(self._arguments.script))
            self._has_failed = True
            self._abandon(computer)

    def _abandon(self, computer: "Computer") -> None:
        try:
            code = self.report(computer)
            sys.stdout.flush()
        except OSError as error:
            note(f"error: {advice(self._arguments, error)}")
            code = FAILED
        if code is not None:
            _exit_at_once(code)

    def stop(self) -> bool:
        """Say whether this is the first call."""
        with self._drawing:
            if self._live:
                # The report has the last screen.
                self._live.update(" ")
                self._live.close()
                self._live = None
            return self._ending.acquire(blocking=False)

    def report(self, computer: "Computer") -> int | None:
        """Print the outcome and return its exit code, unless another thread has begun to."""
        if not self.stop():
            return None
        arguments, emulator = self._arguments, self._emulator
        earlier = [screen for _, screen in emulator.history if not _is_blank(screen)]
        if earlier and _is_blank(emulator.screen):
            print(earlier[-1], "That was showing before the script left the screen blank:", sep="\n")
        print(emulator.screen)
        code = print_verdict(arguments, emulator)
        if arguments.vcd:
            emulator.save_vcd(arguments.vcd)
        for each in computer.loose_ends() or _hints(emulator):
            note(advice(arguments, each))
        return FAILED if self._has_failed else code


def _emulator(arguments: argparse.Namespace, gpio: dict[str, str | None]) -> Emulator:
    chosen = keywords(arguments)
    if "clock_hz" in chosen:
        if not 0 < chosen["clock_hz"] < math.inf:
            raise ValueError(f"a clock of {arguments.clock_hz} is impossible; give one such as `clock_hz=100000`")
        chosen["clock_hz"] = round(chosen["clock_hz"])
    if gpio.get("db4") and not gpio.get("db0"):
        chosen.setdefault("bus", "6800-4bit")
    if gpio.get("backlight") and gpio.get("rs"):
        # The emulator switches only a backlight that its wiring has, so it gets a pin that a parallel bus leaves free.
        chosen["pins"] = {"backlight": "D1"} | chosen.get("pins", {})
    return Emulator(arguments.module, part=arguments.part, slowness=arguments.slowness, **chosen)


def run(arguments: argparse.Namespace) -> int:
    # The other commands have no use for the stand-ins.
    from ..boards._clock import TimeUp
    from ..boards._installation import installed

    script, gpio = Path(arguments.script), _options.assignments(arguments.gpio)
    script.read_bytes()
    for flag in sorted({"--gpio", "--live", "--picture", "--seconds"} & set(arguments.script_arguments)):
        note(f"{flag} comes after the script, so it is the script's own; if it is meant for `run`, put it before")
    emulator = _emulator(arguments, gpio)
    supervisor = _Supervisor(arguments, emulator)
    # It starts first, so that it is none of the script's threads.
    supervisor.start()
    with ExitStack() as stack:
        stack.callback(supervisor.stop)
        computer = stack.enter_context(installed(emulator, gpio, arguments.seconds))
        handlers = stack.enter_context(_as_main(script, arguments.script_arguments))
        stack.enter_context(supervisor.minding_threads())
        if arguments.live:
            computer.clock.run_at_real_speed()
        supervisor.computer = computer
        failure = _execute(script, computer)
        if (code := supervisor.report(computer)) is None:
            supervisor.join()
        # Drivers blank the screen in these, so they run after it has been printed.
        for handler in reversed(handlers):
            with suppress(TimeUp):
                try:
                    handler()
                except Exception:
                    traceback.print_exc()
        if arguments.seconds is not None:
            _leave_no_thread(computer, failure or code or 0)
    return failure or code or 0
