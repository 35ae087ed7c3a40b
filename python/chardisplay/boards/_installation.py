"""Puts the stand-ins and the emulator's time in place, and takes them away again."""

import builtins
import os
import sys
import types
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from typing import Any

from .._core import ChardisplayError, Emulator, Host
from . import (
    _time,
    board,
    busio,
    digitalio,
    machine,
    microcontroller,
    micropython,
    pigpio,
    pwmio,
    pyusb,
    rpi_gpio,
    smbus,
    smbus2,
    spidev,
    utime,
)
from ._clock import TimeUp
from ._computer import Computer, NotCoveredError
from ._pins import PinName

_BLINKA = {
    "bitbangio": busio,
    "board": board,
    "busio": busio,
    "digitalio": digitalio,
    "microcontroller": microcontroller,
    "pwmio": pwmio,
}
_OTHERS = {
    "RPi": types.ModuleType("RPi"),
    "RPi.GPIO": rpi_gpio,
    "machine": machine,
    "micropython": micropython,
    "pigpio": pigpio,
    "smbus": smbus,
    "smbus2": smbus2,
    "spidev": spidev,
    "utime": utime,
}
STAND_INS = _OTHERS | _BLINKA
_USB_BACKEND = "usb.backend.libusb1"
# MicroPython has these with a `u` in front as well.
_WITH_U = {"array", "asyncio", "binascii", "collections", "errno", "io", "json", "os", "random", "re", "struct", "sys"}
_ABSENT = object()


def _stand_in(name: str, source: types.ModuleType) -> types.ModuleType:
    """Return a new module, so that what one program changes in it is not there for the next."""

    def missing(attribute: str) -> Any:
        raise NotCoveredError(f"{name}.{attribute}")

    module = types.ModuleType(name, source.__doc__)
    public = {key: value for key, value in vars(source).items() if key[0] != "_" and type(value) is not type(sys)}
    vars(module).update(public, __getattr__=missing, __spec__=ModuleSpec(name, None), __path__=[])
    return module


def _in_milliseconds(asyncio: Any) -> dict[str, object]:
    """Return what MicroPython's `asyncio` has besides Python's."""
    return {
        "sleep_ms": lambda t: asyncio.sleep(t / 1000),
        "wait_for_ms": lambda awaitable, timeout: asyncio.wait_for(awaitable, timeout / 1000),
    }


class _Finder:
    """Supplies the modules that cannot be made until they are imported."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        is_ours = name == _USB_BACKEND or (name[0] == "u" and name[1:] in _WITH_U)
        return ModuleSpec(name, self) if is_ours else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> types.ModuleType:
        if spec.name == _USB_BACKEND:
            return _stand_in(spec.name, pyusb)
        module = _stand_in(spec.name, import_module(spec.name[1:]))
        if spec.name == "uasyncio":
            vars(module).update(_in_milliseconds(module))
        return module

    def exec_module(self, module: types.ModuleType) -> None:
        pass


def _package(name: str) -> str:
    return name.partition(".")[0]


def _namespace(module: object) -> dict[str, Any]:
    # A lazy module would load itself for `vars`.
    return object.__getattribute__(module, "__dict__") if issubclass(type(module), types.ModuleType) else {}


def _fixed_packages() -> set[str]:
    """Return the packages that are no part of the program. A compiled one cannot be imported a second time."""
    suffixes = tuple(EXTENSION_SUFFIXES)
    modules = sys.modules.copy().items()
    compiled = {_package(name) for name, each in modules if str(_namespace(each).get("__file__")).endswith(suffixes)}
    return (compiled | sys.stdlib_module_names | {"chardisplay", "_pytest"}) - {"__main__"}


def _put(undo: ExitStack, namespace: dict[str, Any], name: str, value: object) -> None:
    if name in namespace:
        undo.callback(namespace.__setitem__, name, namespace[name])
    else:
        undo.callback(namespace.pop, name, None)
    namespace[name] = value


def _patch(undo: ExitStack, owner: object, name: str, value: object) -> None:
    if (before := vars(owner).get(name, _ABSENT)) is _ABSENT:
        undo.callback(delattr, owner, name)
    else:
        undo.callback(setattr, owner, name, before)
    setattr(owner, name, value)


def _rebind(undo: ExitStack, stand_ins: Mapping[str, types.ModuleType]) -> None:
    """Reach the modules that were imported earlier, and hold a real `sleep` or `SMBus` under a name of their own."""
    new_for = {id(old): new for old, new in _time.replacements()}
    for name, stand_in in stand_ins.items():
        if real := sys.modules.get(name):
            new_for[id(real)] = stand_in
            shared = _namespace(real).keys() & vars(stand_in).keys()
            new_for |= {
                id(old): getattr(stand_in, key)
                for key in shared
                if callable(old := _namespace(real)[key]) and _package(getattr(old, "__module__", "")) == _package(name)
            }
    fixed = _fixed_packages() | {_package(name) for name in stand_ins}
    for name, module in sys.modules.copy().items():
        if _package(name) not in fixed:
            namespace = _namespace(module)
            for key in [key for key, value in namespace.copy().items() if id(value) in new_for]:
                _put(undo, namespace, key, new_for[id(namespace[key])])


def _forget_imports(before: Mapping[str, types.ModuleType]) -> None:
    """Drivers keep the pins and the adapter that they found, so the next program must import them afresh."""
    fixed = _fixed_packages()
    for name in [name for name in sys.modules.copy() if name not in before and _package(name) not in fixed]:
        module = sys.modules.pop(name)
        parent, _, own_name = name.rpartition(".")
        if _namespace(before.get(parent)).get(own_name) is module:
            delattr(before[parent], own_name)


def _import_for_the_program(undo: ExitStack, real_import: Any) -> Any:
    def __import__(name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0) -> Any:
        module = real_import(name, globals, locals, fromlist, level)
        if name in ("asyncio", "datetime") and not level and globals:
            importer = _package(globals.get("__name__") or "")
            if importer == "__main__" or importer not in sys.stdlib_module_names:
                if name == "datetime":
                    return _time.DATETIME
                if not hasattr(module, "sleep_ms"):
                    for key, function in _in_milliseconds(module).items():
                        _patch(undo, module, key, function)
        return module

    return __import__


def _replace_usb_backend(undo: ExitStack) -> None:
    """For a pyusb or pyftdi that was imported earlier, and may know of real adapters."""
    if real := sys.modules.get(_USB_BACKEND):
        _patch(undo, real, "get_backend", pyusb.get_backend)
    if tools := sys.modules.get("pyftdi.usbtools"):
        for cache in ("Devices", "UsbDevices"):
            _patch(undo, tools.UsbTools, cache, {})


@contextmanager
def installed(emulator: Emulator, gpio: Mapping[str, PinName | None], seconds: float | None) -> Iterator[Computer]:
    if not isinstance(emulator, Emulator):
        raise TypeError(f"the stand-ins need an Emulator, not {type(emulator).__name__}")
    if Computer.attached:
        raise ChardisplayError("the stand-ins are attached already; make a second display with `beside` instead")
    with ExitStack() as undo:
        host = Host(emulator)
        undo.callback(host.close)
        undo.callback(setattr, emulator, "clock_hz", emulator.clock_hz)
        computer = Computer(emulator, host, gpio, seconds)
        undo.callback(_forget_imports, sys.modules.copy())

        # With this set, the real Blinka drives an FT232H through pyftdi, and so reaches the emulator by itself.
        sources = _OTHERS if os.environ.get("BLINKA_FT232H") else STAND_INS
        stand_ins = {name: _stand_in(name, source) for name, source in sources.items()}
        vars(stand_ins["RPi"])["GPIO"] = stand_ins["RPi.GPIO"]
        _rebind(undo, stand_ins)
        for name, stand_in in stand_ins.items():
            _put(undo, sys.modules, name, stand_in)
        _replace_usb_backend(undo)
        sys.meta_path.insert(0, finder := _Finder())
        undo.callback(sys.meta_path.remove, finder)
        for owner, name, replacement in _time.patches():
            _patch(undo, owner, name, replacement)
        _patch(undo, builtins, "__import__", _import_for_the_program(undo, builtins.__import__))
        # MicroPython's compiler knows it without an import.
        _patch(undo, builtins, "const", micropython.const)

        Computer.attached = computer
        try:
            with suppress(TimeUp):
                yield computer
        finally:
            Computer.left_behind.update(computer.started)
            Computer.attached, computer.clock.closed = None, True
