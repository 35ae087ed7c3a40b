"""`pigpio`: its pins, its plain I²C calls, and stored scripts that write pins and wait."""

import sys
from collections.abc import Callable, Sequence
from typing import Any

from ._computer import NotCoveredError, StandIn, current

exceptions = True
OFF = LOW = CLEAR = 0
ON = HIGH = SET = 1
INPUT, OUTPUT = 0, 1
PUD_OFF, PUD_DOWN, PUD_UP = 0, 1, 2
PI_SCRIPT_INITING, PI_SCRIPT_HALTED, PI_SCRIPT_RUNNING, PI_SCRIPT_WAITING, PI_SCRIPT_FAILED = range(5)
PI_BAD_GPIO, PI_BAD_MODE, PI_BAD_LEVEL, PI_BAD_PUD, PI_BAD_DUTYCYCLE, PI_BAD_HANDLE = -3, -4, -5, -6, -8, -25
PI_BAD_SCRIPT, PI_BAD_SCRIPT_ID, PI_TOO_MANY_PARAM, PI_SCRIPT_NOT_READY = -47, -48, -61, -62
PI_I2C_WRITE_FAILED, PI_I2C_READ_FAILED = -82, -83

_TEXTS = {
    PI_BAD_GPIO: "a GPIO is 0 to 53",
    PI_BAD_MODE: "a mode is 0 to 7",
    PI_BAD_LEVEL: "a level is 0 or 1",
    PI_BAD_PUD: "a pull is 0 to 2",
    PI_BAD_DUTYCYCLE: "the duty cycle is outside its range",
    PI_BAD_HANDLE: "unknown handle",
    PI_BAD_SCRIPT: "invalid script",
    PI_BAD_SCRIPT_ID: "unknown script id",
    PI_TOO_MANY_PARAM: "a script has at most 10 parameters",
    PI_I2C_WRITE_FAILED: "I2C write failed",
    PI_I2C_READ_FAILED: "I2C read failed",
}
_GPIOS = range(54)
_PARAMETERS = 10


class error(Exception):
    pass


def error_text(errnum: int) -> str:
    return _TEXTS.get(errnum, f"unknown error ({errnum})")


def _failure(code: int) -> int:
    # Programs set this on the module that they imported.
    if getattr(sys.modules.get("pigpio"), "exceptions", True):
        raise error(error_text(code))
    return code


def tickDiff(t1: int, t2: int) -> int:
    return (t2 - t1) % 2**32


class pi(StandIn):
    """Whichever host it names, it is the emulated one, and no connection is made."""

    def __init__(self, host: str = "localhost", port: int = 8888, show_errors: bool = True) -> None:
        self.connected = True
        self._scripts: list[list[tuple[Callable[..., object], list[str]]] | None] = []
        self._parameters: dict[int, list[int]] = {}
        self._addresses: list[int | None] = []
        self._ranges: dict[int, int] = {}

    def stop(self) -> None:
        self.connected = False

    def get_current_tick(self) -> int:
        return current().clock.poll(current().costs.pin_ns) // 1000 % 2**32

    def set_mode(self, gpio: int, mode: int) -> int:
        if gpio not in _GPIOS or mode not in range(8):
            return _failure(PI_BAD_MODE if gpio in _GPIOS else PI_BAD_GPIO)
        current().call()
        pin = current().pin(gpio)
        if mode == OUTPUT:
            pin.make_output()
        else:
            pin.make_input(pin.pull)
        return 0

    def get_mode(self, gpio: int) -> int:
        return int(current().pin(gpio).is_output) if gpio in _GPIOS else _failure(PI_BAD_GPIO)

    def set_pull_up_down(self, gpio: int, pud: int) -> int:
        if gpio not in _GPIOS or pud not in range(3):
            return _failure(PI_BAD_PUD if gpio in _GPIOS else PI_BAD_GPIO)
        current().pin(gpio).pull = (None, False, True)[pud]
        return 0

    def read(self, gpio: int) -> int:
        return int(current().read(current().pin(gpio))) if gpio in _GPIOS else _failure(PI_BAD_GPIO)

    def write(self, gpio: int, level: int) -> int:
        if gpio not in _GPIOS or level not in (0, 1):
            return _failure(PI_BAD_LEVEL if gpio in _GPIOS else PI_BAD_GPIO)
        computer = current()
        computer.call()
        computer.pin(gpio).make_output(level)
        return 0

    def gpio_trigger(self, user_gpio: int, pulse_len: int = 10, level: int = 1) -> int:
        failure = self.write(user_gpio, level)
        current().clock.spend(pulse_len * 1000)
        return failure or self.write(user_gpio, 1 - level)

    def set_PWM_frequency(self, user_gpio: int, frequency: int) -> int:
        return frequency

    def set_PWM_range(self, user_gpio: int, range_: int) -> int:
        self._ranges[user_gpio] = range_
        return 0

    def set_PWM_dutycycle(self, user_gpio: int, dutycycle: float) -> int:
        if not 0 <= dutycycle <= self._ranges.get(user_gpio, 255):
            return _failure(PI_BAD_DUTYCYCLE)
        return self.write(user_gpio, dutycycle > 0)

    def store_script(self, script: bytes | str) -> int:
        clock = current().clock
        commands: dict[str, tuple[Callable[..., object], int]] = {
            "write": (self.write, 2),
            "w": (self.write, 2),
            "trig": (self.gpio_trigger, 3),
            "mics": (lambda microseconds: clock.spend(microseconds * 1000), 1),
            "mils": (lambda milliseconds: clock.spend(milliseconds * 1_000_000), 1),
        }
        words, steps = (script if isinstance(script, str) else script.decode()).lower().split(), []
        while words:
            if words[0] not in commands:
                raise NotCoveredError(f"the command {words[0]!r} of pigpio's scripts")
            action, count = commands[words[0]]
            operands, words = words[1 : 1 + count], words[1 + count :]
            if (
                sum(
                    each.isdecimal() or (len(each) == 2 and each[0] == "p" and each[1].isdecimal()) for each in operands
                )
                < count
            ):
                return _failure(PI_BAD_SCRIPT)
            steps.append((action, operands))
        self._scripts.append(steps)
        self._parameters[len(self._scripts) - 1] = [0] * _PARAMETERS
        return len(self._scripts) - 1

    def run_script(self, script_id: int, params: Sequence[int] | None = None) -> int:
        """The script has ended when this returns."""
        if script_id not in self._parameters:
            return _failure(PI_BAD_SCRIPT_ID)
        if len(params := params or ()) > _PARAMETERS:
            return _failure(PI_TOO_MANY_PARAM)
        values = self._parameters[script_id]
        values[: len(params)] = params
        for action, operands in self._scripts[script_id] or ():
            action(*(values[int(each[1])] if each[0] == "p" else int(each) for each in operands))
        return 0

    def script_status(self, script_id: int) -> tuple[int, tuple[int, ...]]:
        if script_id not in self._parameters:
            return _failure(PI_BAD_SCRIPT_ID), ()
        return PI_SCRIPT_HALTED, tuple(self._parameters[script_id])

    def stop_script(self, script_id: int) -> int:
        return 0 if script_id in self._parameters else _failure(PI_BAD_SCRIPT_ID)

    def delete_script(self, script_id: int) -> int:
        return 0 if self._parameters.pop(script_id, None) else _failure(PI_BAD_SCRIPT_ID)

    def i2c_open(self, i2c_bus: int, i2c_address: int, i2c_flags: int = 0) -> int:
        self._addresses.append(i2c_address)
        return len(self._addresses) - 1

    def i2c_close(self, handle: int) -> int:
        if self._address(handle) is None:
            return _failure(PI_BAD_HANDLE)
        self._addresses[handle] = None
        return 0

    def _address(self, handle: int) -> int | None:
        return self._addresses[handle] if handle in range(len(self._addresses)) else None

    def _i2c(self, handle: int, *payloads: bytes | int) -> int:
        """Return the byte that was read, or 0 after a write."""
        if (address := self._address(handle)) is None:
            return _failure(PI_BAD_HANDLE)
        try:
            return int.from_bytes(current().i2c((address, payload) for payload in payloads)[-1], "little")
        except OSError:
            return _failure(PI_I2C_READ_FAILED if isinstance(payloads[-1], int) else PI_I2C_WRITE_FAILED)

    def i2c_write_device(self, handle: int, data: Any) -> int:
        return self._i2c(handle, data.encode("latin-1") if isinstance(data, str) else bytes(data))

    def i2c_write_byte(self, handle: int, byte_val: int) -> int:
        return self._i2c(handle, bytes([byte_val]))

    def i2c_write_byte_data(self, handle: int, reg: int, byte_val: int) -> int:
        return self._i2c(handle, bytes([reg, byte_val]))

    def i2c_read_byte(self, handle: int) -> int:
        return self._i2c(handle, 1)

    def i2c_read_byte_data(self, handle: int, reg: int) -> int:
        return self._i2c(handle, bytes([reg]), 1)
