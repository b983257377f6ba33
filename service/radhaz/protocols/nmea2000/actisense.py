"""The binary frames of an Actisense NGT-1: DLE STX, a body with each DLE doubled, DLE ETX."""

import re
import struct

from radhaz.protocols.nmea2000.frames import Packet
from radhaz.protocols.soundness import ChecksumError, MalformedError

END = b"\x10\x03"

_RECEIVED = 0x93
_HEADER = struct.Struct("<BBx3sxBIB")
"""Type, length, (priority,) PGN, (destination,) source, milliseconds, length of the data."""
_ESCAPE = re.compile(rb"\x10(.)", re.DOTALL)


def read_frame(frame: bytes) -> tuple[Packet, float] | None:
    """The message and the gateway's seconds, or None for the gateway's own status. Raises UnsoundError."""
    # Where a frame was cut short, the next one starts within it.
    starts = [escape.end() for escape in _ESCAPE.finditer(frame) if escape[1] == b"\x02"]
    if not starts:
        raise MalformedError
    body = frame[starts[-1] : -len(END)].replace(b"\x10\x10", b"\x10")
    if len(body) < 3 or body[1] != len(body) - 3:
        raise MalformedError
    if sum(body) % 256:
        raise ChecksumError
    if body[0] != _RECEIVED:
        return None
    if len(body) <= _HEADER.size:
        raise MalformedError
    _, _, pgn, source, milliseconds, length = _HEADER.unpack_from(body)
    data = body[_HEADER.size : -1]
    if len(data) != length:
        raise MalformedError
    return Packet(int.from_bytes(pgn, "little"), source, data), milliseconds / 1000
