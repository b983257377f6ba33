"""Having the kernel drop unwanted datagrams, before they can fill a socket's buffer or wake the daemon."""

import socket
import struct
import sys
from array import array
from collections.abc import Sequence
from contextlib import suppress

_SO_ATTACH_FILTER = 26
_IP_MULTICAST_ALL = 49
_UDP_HEADER_BYTES = 8

# Classic BPF, as in linux/filter.h: operation, jump if true, jump if false, operand.
_INSTRUCTION = struct.Struct("HBBI")
_LOAD = {2: 0x28, 4: 0x20}
_JUMP_IF_EQUAL = 0x15
_RETURN = 0x06
"""Its operand is how many bytes of the datagram to keep."""


def keep_only(listener: socket.socket, prefixes: Sequence[bytes]) -> None:
    """Each prefix has two or four bytes. Only Linux can do this, so the reader must still check."""
    if sys.platform != "linux":
        return
    steps = []
    for prefix in sorted(prefixes, key=len):  # To load past a datagram's end drops it.
        steps += [
            (_LOAD[len(prefix)], 0, 0, _UDP_HEADER_BYTES),
            (_JUMP_IF_EQUAL, 0, 1, int.from_bytes(prefix, "big")),
            (_RETURN, 0, 0, 0xFFFFFFFF),
        ]
    steps.append((_RETURN, 0, 0, 0))
    program = array("B", b"".join(_INSTRUCTION.pack(*step) for step in steps))
    address, _ = program.buffer_info()
    with suppress(OSError):
        listener.setsockopt(socket.SOL_SOCKET, _SO_ATTACH_FILTER, struct.pack("HP", len(steps), address))


def keep_to_own_interface(listener: socket.socket) -> None:
    """Linux otherwise delivers a group from every interface on which any socket has joined it."""
    if sys.platform == "linux":
        listener.setsockopt(socket.IPPROTO_IP, _IP_MULTICAST_ALL, 0)
