"""pyusb's libusb backend, with one device on it: the emulator's FT232H. pyftdi reaches the display through it."""

from __future__ import annotations

from array import array
from types import SimpleNamespace

from ._computer import USB_HOST, StandIn, current

# One high-speed USB microframe.
TRANSFER_NS = 125_000
# The shortest that the chip takes. It holds whatever a library asks for, as Blinka has no setting for it.
LATENCY_TIMER_NS = 1_000_000
PACKET_BYTES = 512
# Every packet to the host starts with the modem and line status.
STATUS = b"\x32\x60"
ENDPOINTS = (0x81, 0x02)
GET_DESCRIPTOR = (0x80, 0x06)
# String 0 lists the languages: US English.
STRINGS = ("\u0409", "FT232H", "FTDI", "EMULATOR")


class Descriptor(SimpleNamespace):
    """pyusb copies every field of a descriptor, but pyftdi looks at few. The rest read as 0."""

    def __getattr__(self, _name: str) -> int:
        return 0


class SimulatedUsb(StandIn):
    """Passes bulk transfers to the emulator, and moves its clock on by what each one costs."""

    def __init__(self) -> None:
        self._computer = current()
        self._emulator = self._computer.emulator
        self._replies = bytearray()
        self._last_packet_ns = 0
        self.transfers = 0
        self.usb_ns = 0

    def _charge_transfer(self, duration_ns: int = TRANSFER_NS) -> None:
        self.transfers += 1
        self.usb_ns += duration_ns
        self._computer.clock.spend(duration_ns)

    def bulk_write(self, _handle: object, _endpoint: int, _interface: int, data: array[int], _timeout_ms: int) -> int:
        self._charge_transfer()
        self._replies += self._emulator.mpsse_transfer(data.tobytes())
        return len(data)

    def bulk_read(self, _handle: object, _endpoint: int, _interface: int, buffer: array[int], _timeout_ms: int) -> int:
        # With nothing to send, the chip answers only when its latency timer runs out.
        silence_ns = 0 if self._replies else self._last_packet_ns + LATENCY_TIMER_NS - self._emulator.now_ns
        self._charge_transfer(max(TRANSFER_NS, silence_ns))
        self._last_packet_ns = self._emulator.now_ns
        room = PACKET_BYTES - len(STATUS)
        packet = STATUS + self._replies[:room]
        del self._replies[:room]
        return _fill(buffer, packet)

    # pyusb looks these up for every transfer, though the chip has only bulk endpoints.
    intr_write = iso_write = bulk_write
    intr_read = iso_read = bulk_read

    def ctrl_transfer(
        self,
        _handle: object,
        request_type: int,
        request: int,
        value: int,
        _index: int,
        buffer: array[int],
        _timeout_ms: int,
    ) -> int:
        self._charge_transfer()
        if (request_type, request) == GET_DESCRIPTOR:
            text = STRINGS[value & 0xFF].encode("utf-16-le")
            return _fill(buffer, bytes([2 + len(text), value >> 8]) + text)
        # The rest reset the chip and choose its mode, and the emulator's is always in MPSSE mode.
        return len(buffer)

    def enumerate_devices(self) -> list[object]:
        return [self._emulator]

    def get_device_descriptor(self, _device: object) -> Descriptor:
        return Descriptor(
            idVendor=0x0403,
            idProduct=0x6014,
            bcdDevice=0x0900,
            iProduct=1,
            iManufacturer=2,
            iSerialNumber=3,
            bNumConfigurations=1,
        )

    def get_configuration_descriptor(self, _device: object, _configuration: int) -> Descriptor:
        return Descriptor(bConfigurationValue=1, bNumInterfaces=1)

    def get_interface_descriptor(self, _device: object, interface: int, alternate: int, _config: int) -> Descriptor:
        # pyusb counts them by asking for more until this is raised.
        if interface or alternate:
            raise IndexError("an FT232H has one interface, with one setting")
        return Descriptor(bNumEndpoints=len(ENDPOINTS))

    def get_endpoint_descriptor(self, _device: object, endpoint: int, *_interface: int) -> Descriptor:
        bulk = 2
        return Descriptor(bEndpointAddress=ENDPOINTS[endpoint], bmAttributes=bulk, wMaxPacketSize=PACKET_BYTES)

    def open_device(self, device: object) -> object:
        self._computer.costs = USB_HOST
        return device

    def get_configuration(self, _handle: object) -> int:
        return 1

    def _do_nothing(self, *_arguments: object) -> None:
        pass

    close_device = set_configuration = claim_interface = release_interface = _do_nothing
    set_interface_altsetting = reset_device = clear_halt = get_parent = _do_nothing
    is_kernel_driver_active = detach_kernel_driver = attach_kernel_driver = _do_nothing


def get_backend(find_library: object = None) -> SimulatedUsb:
    return current().kept(SimulatedUsb)


def _fill(buffer: array[int], data: bytes) -> int:
    count = min(len(buffer), len(data))
    buffer[:count] = array("B", data[:count])
    return count
