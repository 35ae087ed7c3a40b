"""`RPi.GPIO`. A pin goes by the number that the program gives it, in either numbering."""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

from ._computer import Computer, StandIn, current
from ._pins import Pin

VERSION = "0.7.1"
RPI_REVISION = 3
RPI_INFO = {
    "P1_REVISION": 3,
    "REVISION": "c03111",
    "TYPE": "Pi 4 Model B",
    "MANUFACTURER": "Sony UK",
    "PROCESSOR": "BCM2711",
    "RAM": "4G",
}
LOW, HIGH = 0, 1
OUT, IN = 0, 1
UNKNOWN, BOARD, BCM = -1, 10, 11
PUD_OFF, PUD_DOWN, PUD_UP = 20, 21, 22
RISING, FALLING, BOTH = 31, 32, 33
SERIAL, SPI, I2C, HARD_PWM = 40, 41, 42, 43

_PULLS = {PUD_OFF: None, PUD_DOWN: False, PUD_UP: True}
# The header's other pins are supplies, grounds and the identity EEPROM's.
_CHANNELS = {BCM: set(range(54)), BOARD: set(range(1, 41)) - {1, 2, 4, 6, 9, 14, 17, 20, 25, 27, 28, 30, 34, 39}}
# Within one call, the pins of a list follow each other this closely.
_NEXT_PIN_NS = 50
_Channels = int | Sequence[int]


class _Detector:
    def __init__(self, channel: int, edge: int, bouncetime: int | None) -> None:
        if edge not in (RISING, FALLING, BOTH):
            raise ValueError("the edge must be RISING, FALLING or BOTH")
        if bouncetime is not None and bouncetime <= 0:
            raise ValueError("the bouncetime must be more than 0")
        self._channel, self._edge, self._bounce_ns = channel, edge, (bouncetime or 0) * 1_000_000
        self._last_ns = -math.inf
        self.callbacks: list[Callable[[int], object]] = []
        self.seen = False

    def __call__(self, level: bool) -> None:
        now_ns = current().clock.now_ns
        if self._edge in (BOTH, RISING if level else FALLING) and now_ns - self._last_ns >= self._bounce_ns:
            self._last_ns, self.seen = now_ns, True
            for callback in self.callbacks:
                callback(self._channel)


class _State:
    def __init__(self) -> None:
        self.mode: int | None = None
        self.pins: dict[int, Pin] = {}
        self.detectors: dict[int, _Detector] = {}
        self.pulsed: set[int] = set()


def _state() -> _State:
    return current().kept(_State)


def _listed(channel: Any) -> list[Any]:
    return list(channel) if isinstance(channel, list | tuple) else [channel]


def _checked(channel: Any) -> int:
    if (mode := _state().mode) is None:
        raise RuntimeError("choose a pin numbering first, with GPIO.setmode(GPIO.BOARD) or GPIO.setmode(GPIO.BCM)")
    if not hasattr(channel, "__index__") or operator.index(channel) not in _CHANNELS[mode]:
        raise ValueError(f"a Raspberry Pi has no channel {channel!r} in {'BCM' if mode == BCM else 'BOARD'} numbering")
    return operator.index(channel)


def _set_up(channel: int, direction: int | None = None) -> Pin:
    pin = _state().pins.get(_checked(channel))
    if pin is None or (direction is not None and pin.is_output != (direction == OUT)):
        wanted = {OUT: " as an output", IN: " as an input", None: ""}[direction]
        raise RuntimeError(f"channel {channel} has not been set up{wanted}")
    return pin


def setmode(mode: int) -> None:
    if mode not in _CHANNELS:
        raise ValueError("the mode must be BOARD or BCM")
    if _state().mode not in (None, mode):
        raise ValueError("a different mode has been set already")
    _state().mode = mode


def getmode() -> int | None:
    return _state().mode


def setwarnings(state: bool) -> None:
    """No other program uses the pins, so there is nothing to warn of."""


def setup(channel: _Channels, direction: int, pull_up_down: int = PUD_OFF, initial: int | None = -1) -> None:
    level = None if initial == -1 else initial
    if direction not in (IN, OUT):
        raise ValueError("the direction must be IN or OUT")
    if pull_up_down not in _PULLS or (direction == OUT and pull_up_down != PUD_OFF):
        raise ValueError("pull_up_down must be PUD_OFF, or for an input PUD_UP or PUD_DOWN")
    if direction == IN and level is not None:
        raise ValueError("an input has no initial level")
    computer = current()
    for number in [_checked(each) for each in _listed(channel)]:
        pin = _state().pins[number] = computer.pin(number)
        computer.call()
        if direction == OUT:
            pin.make_output(level)
        else:
            pin.make_input(_PULLS[pull_up_down])


def output(channel: _Channels, value: int | Sequence[int]) -> None:
    computer = current()
    # Nearly every call of a display's driver is this one.
    if type(channel) is int and isinstance(value, int):
        pin = computer.kept(_State).pins.get(channel)
        if pin and pin.is_output:
            computer.write(pin, value)
            return
    pins = [_set_up(each, OUT) for each in _listed(channel)]
    levels = _listed(value) if isinstance(value, list | tuple) else [value] * len(pins)
    if len(levels) != len(pins):
        raise RuntimeError(f"there are {len(pins)} channels and {len(levels)} values")
    if not all(hasattr(level, "__index__") or hasattr(level, "dtype") for level in levels):
        raise ValueError("a value must be an integer or a boolean, or a list or tuple of them")
    computer.call()
    for pin, level in zip(pins, levels, strict=True):
        pin.write(level)
        computer.clock.spend(_NEXT_PIN_NS)


def input(channel: int) -> int:
    return int(current().read(_set_up(channel)))


def gpio_function(channel: int) -> int:
    return OUT if current().pin(_checked(channel)).is_output else IN


def cleanup(channel: _Channels | None = None) -> None:
    # Programs call this as Python exits, too.
    if Computer.attached is None:
        return
    state = _state()
    for number in list(state.pins) if channel is None else _listed(channel):
        if number in state.pins:
            remove_event_detect(number)
            current().call()
            state.pins.pop(number).make_input()
            state.pulsed.discard(number)
    if channel is None:
        state.mode = None


def add_event_detect(
    channel: int, edge: int, callback: Callable[[int], object] | None = None, bouncetime: int | None = None
) -> None:
    pin = _set_up(channel, IN)
    if channel in _state().detectors:
        raise RuntimeError(f"channel {channel} has edge detection already")
    pin.listeners[_Detector] = _state().detectors[channel] = _Detector(channel, edge, bouncetime)
    if callback is not None:
        add_event_callback(channel, callback)


def add_event_callback(channel: int, callback: Callable[[int], object]) -> None:
    if not callable(callback):
        raise TypeError("the callback must be callable")
    if _checked(channel) not in _state().detectors:
        raise RuntimeError(f"channel {channel} needs add_event_detect before a callback")
    _state().detectors[channel].callbacks.append(callback)


def remove_event_detect(channel: int) -> None:
    if _state().detectors.pop(_checked(channel), None):
        del current().pin(channel).listeners[_Detector]


def event_detected(channel: int) -> bool:
    current().clock.poll(current().costs.pin_ns)
    detector = _state().detectors.get(_checked(channel))
    if detector is None or not detector.seen:
        return False
    detector.seen = False
    return True


def wait_for_edge(channel: int, edge: int, bouncetime: int | None = None, timeout: int | None = None) -> int | None:
    if timeout is not None and timeout <= 0 and timeout != -1:
        raise ValueError("the timeout must be more than 0")
    add_event_detect(channel, edge, bouncetime=bouncetime)
    detector, timeout_ns = _state().detectors[channel], None if timeout in (None, -1) else int(timeout or 0) * 1_000_000
    try:
        return channel if current().clock.wait(timeout_ns, lambda: detector.seen) else None
    finally:
        remove_event_detect(channel)


class PWM(StandIn):
    def __init__(self, channel: int, frequency: float) -> None:
        self._channel, self._pin, self._running = channel, _set_up(channel, OUT), False
        if channel in _state().pulsed:
            raise RuntimeError(f"channel {channel} has a PWM object already")
        self.ChangeFrequency(frequency)

    def start(self, dutycycle: float) -> None:
        self._running = True
        _state().pulsed.add(self._channel)
        self.ChangeDutyCycle(dutycycle)

    def ChangeDutyCycle(self, dutycycle: float) -> None:
        if not 0 <= dutycycle <= 100:
            raise ValueError("the duty cycle must be from 0.0 to 100.0")
        current().call()
        if self._running:
            self._pin.pulse(dutycycle)

    def ChangeFrequency(self, frequency: float) -> None:
        if not frequency > 0:
            raise ValueError("the frequency must be more than 0.0")

    def stop(self) -> None:
        if Computer.attached and self._running:
            self.ChangeDutyCycle(0)
            _state().pulsed.discard(self._channel)
        self._running = False
