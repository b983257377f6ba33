"""Devices on an NMEA 2000 bus, and the gateways that write it out. Nothing here does any I/O."""

import math
import struct
from base64 import b64encode
from collections import Counter
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import NamedTuple

from radhaz_sim.nmea import sentence

FORMS = (
    "yacht-devices",
    "actisense",
    "ngt1",
    "ikonvert",
    "csv",
    "candump",
    "candump-screen",
    "pcdin",
    "mxpgn",
)

_EVERYONE = 255


class BusMessage(NamedTuple):
    pgn: int
    source: int
    data: bytes
    priority: int = 3


def _radians(angle_deg: float | None, absent: int = 0x7FFF) -> int:
    return absent if angle_deg is None else round(math.radians(angle_deg) * 1e4)


def attitude(source: int, roll_deg: float | None, pitch_deg: float | None = None) -> BusMessage:
    """Here and below, None is sent as "not available"."""
    data = struct.pack("<BhhhB", 0xFF, 0x7FFF, _radians(pitch_deg), _radians(roll_deg), 0xFF)
    return BusMessage(127257, source, data)


def heading(
    source: int,
    heading_deg: float | None,
    *,
    magnetic: bool = False,
    deviation_deg: float | None = None,
    variation_deg: float | None = None,
) -> BusMessage:
    angles = _radians(heading_deg, 0xFFFF), _radians(deviation_deg), _radians(variation_deg)
    return BusMessage(127250, source, struct.pack("<BHhhB", 0xFF, *angles, 0xFC | magnetic), 2)


def variation(source: int, variation_deg: float | None) -> BusMessage:
    return BusMessage(
        127258, source, struct.pack("<BBHhH", 0xFF, 0xF1, 0xFFFF, _radians(variation_deg), 0xFFFF)
    )


def position(source: int, latitude_deg: float | None, longitude_deg: float | None) -> BusMessage:
    numbers = (0x7FFFFFFF if each is None else round(each * 1e7) for each in (latitude_deg, longitude_deg))
    return BusMessage(129025, source, struct.pack("<ii", *numbers), 2)


def gnss(source: int, latitude_deg: float, longitude_deg: float, method: int = 1) -> BusMessage:
    """`method` is 0 without a fix, when a receiver may go on sending its last position."""
    place = struct.pack("<qqq", round(latitude_deg * 1e16), round(longitude_deg * 1e16), 12_000_000)
    quality = struct.pack("<BBBhhiB", method << 4, 0xFC, 9, 90, 150, 4000, 0)
    return BusMessage(129029, source, struct.pack("<BHI", 1, 20_000, 360_000_000) + place + quality)


def switches(source: int, bank: int, on: Mapping[int, bool]) -> BusMessage:
    """Switches are counted from 1. Those that are left out are absent."""
    bits = sum(int(on.get(number, 3)) << 2 * (number - 1) for number in range(1, 29))
    return BusMessage(127501, source, bytes([bank]) + bits.to_bytes(7, "little"))


def radio(
    source: int, frequency_mhz: float | None, power_w: int | None, duplex_mhz: float = 0.0
) -> BusMessage:
    """It receives `duplex_mhz` above where it transmits."""
    transmit = 0xFFFFFFFF if frequency_mhz is None else round(frequency_mhz * 1e5)
    receive = min(transmit + round(duplex_mhz * 1e5), 0xFFFFFFFF)
    watts = 0xFFFF if power_w is None else power_w
    return BusMessage(129799, source, struct.pack("<II6sHBH", receive, transmit, b"16", watts, 0, 0))


def address_claim(source: int, name: int) -> BusMessage:
    return BusMessage(60928, source, name.to_bytes(8, "little"), 6)


def _sentence(body: str) -> str:
    return sentence(body).decode().rstrip()


class Gateway:
    def __init__(self, form: str = "yacht-devices") -> None:
        if form not in FORMS:
            raise ValueError(f"a gateway's form is one of {', '.join(FORMS)}")
        self.form = form
        self._sent: Counter[tuple[int, int]] = Counter()

    def write(self, message: BusMessage, now_s: float = 0.0) -> bytes:
        if self.form == "ngt1":
            return self._ngt1(message, now_s)
        if line := self._whole(message, now_s):
            return f"{line}\r\n".encode()
        return "".join(f"{self._frame(message, data, now_s)}\r\n" for data in self._frames(message)).encode()

    def _whole(self, message: BusMessage, now_s: float) -> str | None:
        pgn, source, data, priority = message
        time = datetime.fromtimestamp(now_s, UTC)
        match self.form:
            case "actisense":
                clock = f"{time:%H%M%S.%f}"[:-3]
                return f"A{clock} {source:02X}{_EVERYONE:02X}{priority} {pgn:05X} {data.hex().upper()}"
            case "ikonvert":
                uptime = f"{now_s % 1e6:.3f}"
                return f"!PDGY,{pgn},{priority},{source},{_EVERYONE},{uptime},{b64encode(data).decode()}"
            case "csv":
                stamp = f"{time:%Y-%m-%dT%H:%M:%S.%f}"[:-3]
                return f"{stamp}Z,{priority},{pgn},{source},{_EVERYONE},{len(data)},{data.hex(',')}"
            case "pcdin":
                return _sentence(f"PCDIN,{pgn:06X},{int(now_s):08X},{source:02X},{data.hex().upper()}")
        return None

    def _frames(self, message: BusMessage) -> list[bytes]:
        if len(message.data) <= 8:
            return [message.data]
        sequence = self._sent[message.source, message.pgn] % 8
        self._sent[message.source, message.pgn] += 1
        body = bytes([len(message.data)]) + message.data
        return [
            bytes([sequence << 5 | at // 7]) + body[at : at + 7].ljust(7, b"\xff")
            for at in range(0, len(body), 7)
        ]

    def _frame(self, message: BusMessage, data: bytes, now_s: float) -> str:
        pgn, source, _, priority = message
        is_addressed = pgn >> 8 & 0xFF < 240
        can_id = priority << 26 | (pgn | _EVERYONE * is_addressed) << 8 | source
        match self.form:
            case "yacht-devices":
                clock = f"{datetime.fromtimestamp(now_s, UTC):%H:%M:%S.%f}"[:-3]
                return f"{clock} R {can_id:08X} {data.hex(' ').upper()}"
            case "candump":
                return f"({now_s:.6f}) can0 {can_id:08X}#{data.hex().upper()}"
            case "candump-screen":
                return f"  can0  {can_id:08X}   [{len(data)}]  {data.hex(' ').upper()}"
        return _sentence(f"MXPGN,{pgn:06X},{priority}{len(data)}{source:02X},{data[::-1].hex().upper()}")

    def _ngt1(self, message: BusMessage, now_s: float) -> bytes:
        pgn, source, data, priority = message
        head = bytes([priority]) + pgn.to_bytes(3, "little") + bytes([_EVERYONE, source])
        payload = head + struct.pack("<IB", round(now_s * 1000) % 2**32, len(data)) + data
        body = bytes([0x93, len(payload)]) + payload
        body += bytes([-sum(body) % 256])
        return b"\x10\x02" + body.replace(b"\x10", b"\x10\x10") + b"\x10\x03"
