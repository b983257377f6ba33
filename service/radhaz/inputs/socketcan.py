"""Reading a Linux CAN interface. Frames are handed on as candump writes them, so a recording can be read."""

import socket
import struct

from radhaz.inputs.sink import Sink
from radhaz.links.link import Link
from radhaz.ship.tables.inputs.nmea2000 import CAN_SCHEME, Nmea2000Input

_FRAME = struct.Struct("=IB3x8s")
_ID_BITS = 29
_EXTENDED_DATA_FRAME = 0b100
"""The three bits above the id: extended, remote request, error."""


class _CanLink(Link):
    def __init__(self, bus: socket.socket, interface: str) -> None:
        super().__init__(bus.fileno(), writable=bus.fileno())
        self._bus = bus
        self._interface = interface

    def _read(self, descriptor: int) -> tuple[bytes, str]:
        frame = self._bus.recv(_FRAME.size)
        if len(frame) != _FRAME.size:
            raise OSError("the CAN interface gave something other than a frame")
        word, length, data = _FRAME.unpack(frame)
        flags, can_id = divmod(word, 1 << _ID_BITS)
        if flags != _EXTENDED_DATA_FRAME:
            raise BlockingIOError
        return f"{self._interface} {can_id:08X}#{data[:length].hex().upper()}\n".encode(), ""

    def _write(self, data: bytes) -> int:
        raise OSError("nothing is sent on the bus")

    def _after_silence(self, silence_s: float) -> None:
        """A USB adapter that was plugged in again is another interface."""
        raise TimeoutError(f"nothing from the bus for {silence_s:g} s")


def open_bus(interface: str) -> socket.socket:
    bus = socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW)
    try:
        bus.bind((interface,))
    except OSError:
        bus.close()
        raise
    return bus


async def listen_to_can(section: Nmea2000Input, sink: Sink) -> None:
    interface = section.url.removeprefix(CAN_SCHEME)
    with open_bus(interface) as bus:
        bus.setblocking(False)
        await _CanLink(bus, interface).forward(sink.received, section.patience_s)
