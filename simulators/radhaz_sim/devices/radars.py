"""Navico, Garmin and Raymarine radars, as their LANs sound. Nothing here does any I/O.

Set `transmitting` and `range_nm`, and ask for the `datagrams` that are due. They hold reports, beacons and
echo data, but never a command, which could start a real radar.
"""

import math
import struct
from abc import ABC, abstractmethod
from collections.abc import Iterator
from ipaddress import IPv4Address
from typing import NamedTuple

_METRES_PER_NM = 1852


class Datagram(NamedTuple):
    payload: bytes
    source: str
    destination: str

    @property
    def route(self) -> str:
        return f"{self.source}>{self.destination}"


def _packed(endpoint: str) -> tuple[bytes, int]:
    host, _, port = endpoint.partition(":")
    return IPv4Address(host).packed, int(port)


class _Radar(ABC):
    def __init__(self, address: str) -> None:
        self.address = address
        self.transmitting = False
        self.range_nm = 6.0
        self.blanked: list[tuple[float, float]] = []
        self.echoes_hz = 0.0
        """Datagrams of echo data a second while it transmits. A real one sends 130 to 500."""
        self._sent: dict[object, tuple[float, bytes]] = {}
        self._echoed_s: float | None = None
        self._keyed_s: float | None = None

    def datagrams(self, now_s: float) -> list[Datagram]:
        """Each report comes at its own pace, and at once if it has changed."""
        if not self.transmitting:
            self._keyed_s = None
        elif self._keyed_s is None:
            self._keyed_s = now_s
        due = []
        keyed_s = 0.0 if self._keyed_s is None else now_s - self._keyed_s
        for index, (period_s, payload, destination) in enumerate(self._reports(keyed_s)):
            sent_s, sent = self._sent.get(key := (index, destination), (-math.inf, b""))
            if now_s >= sent_s + period_s or payload != sent:
                self._sent[key] = now_s, payload
                due.append(self._datagram(payload, destination))
        since_s, self._echoed_s = now_s if self._echoed_s is None else self._echoed_s, now_s
        echoes = math.floor(now_s * self.echoes_hz) - math.floor(since_s * self.echoes_hz)
        return due + [self._datagram(*self._echo())] * (echoes if self.transmitting else 0)

    def _datagram(self, payload: bytes, destination: str) -> Datagram:
        return Datagram(payload, f"{self.address}:{_packed(destination)[1]}", destination)

    @abstractmethod
    def _reports(self, keyed_s: float) -> Iterator[tuple[float, bytes, str]]:
        """The period, payload and destination of each, when it has been transmitting for `keyed_s`."""

    @abstractmethod
    def _echo(self) -> tuple[bytes, str]: ...


class NavicoRadar(_Radar):
    """With a second group it is a dual-range HALO, whose range B has `b_transmitting` and `b_range_nm`."""

    def __init__(
        self,
        address: str = "169.254.10.1",
        groups: tuple[str, ...] = ("236.6.7.9:6679",),
        serial: str = "1047300001",
    ) -> None:
        super().__init__(address)
        self.groups = groups
        self.serial = serial
        self.b_transmitting = False
        self.b_range_nm = 12.0
        self.has_display = True
        """Without one to ask for them, it tells its state and nothing else."""

    def _reports(self, keyed_s: float) -> Iterator[tuple[float, bytes, str]]:
        codes = (5 if keyed_s < 1.2 else 2) if self.transmitting else 1, 2 if self.b_transmitting else 1
        for group, code in zip(self.groups, codes, strict=False):
            yield 2.1, bytes([0x01, 0xC4, code]).ljust(18, b"\0"), group
        if not self.has_display:
            return
        is_halo = len(self.groups) > 1
        for group, range_nm in zip(self.groups, (self.range_nm, self.b_range_nm), strict=False):
            decimetres = round(range_nm * _METRES_PER_NM * 10)
            yield 5.0, struct.pack("<2si93x", b"\x02\xc4", decimetres), group
            yield 5.0, struct.pack("<2sB126x", b"\x03\xc4", 0x00 if is_halo else 0x08), group
            if is_halo:
                yield 5.0, self._installation(), group
        yield 30.0, self._beacon(), "236.6.7.5:6878"

    def _installation(self) -> bytes:
        """Sectors that are off keep their angles, and the name shifts all that follows it."""
        rows = [(1, *(round(math.remainder(each, 360) * 10) for each in pair)) for pair in self.blanked]
        rows += [(0, 900, 1800)] * (4 - len(rows))
        sectors = bytes([len(rows)]) + b"".join(struct.pack("<Bhh", *row) for row in rows)
        values = {0: b"Main mast\0", 1: bytes(14), 3: sectors, 5: b"\0"}
        return b"\x06\xc4" + b"".join(
            struct.pack("<HH", tag, len(each)) + each for tag, each in values.items()
        )

    def _beacon(self) -> bytes:
        blocks = [struct.pack("<HBBHH2x4s2s", 0x12, 0x20, 1, 1, 0x12, bytes([236, 6, 7, 19]), b"\x1a\x21")]
        for number, group in enumerate(self.groups, 1):
            host, port = _packed(group)
            entries = (
                struct.pack("<H2x", role) + host + (port + offset).to_bytes(2, "big")
                for role, offset in ((0x10, -1), (0x11, 1), (0x12, 0))
            )
            blocks.append(struct.pack("<HBBH", 0x10, 0x20, number, 3) + b"".join(entries))
        own = IPv4Address(self.address).packed
        return struct.pack("<2s16s4s2xH", b"\x01\xb2", self.serial.encode(), own, len(blocks)) + b"".join(
            blocks
        )

    def _echo(self) -> tuple[bytes, str]:
        host, _, port = self.groups[0].partition(":")
        return b"\x01\x00\x00\x00\x00\x20\x00\x02".ljust(17_160, b"\0"), f"{host}:{int(port) - 1}"


class GarminRadar(_Radar):
    """An xHD, or with `is_hd` the older HD, whose echo data shares the reports' port."""

    def __init__(self, address: str = "172.16.2.0", group: str = "239.254.2.0:50100") -> None:
        super().__init__(address)
        self.group = group
        self.is_hd = False
        self.b_range_nm: float | None = None

    def _reports(self, keyed_s: float) -> Iterator[tuple[float, bytes, str]]:
        metres = round(self.range_nm * _METRES_PER_NM)
        if self.is_hd:
            code = (5 if keyed_s < 2 else 4) if self.transmitting else 3
            yield 1.0, struct.pack("<IIHHI32x", 0x02A5, 40, code, 0, metres - 1), self.group
            return
        code = (10 if keyed_s < 3.2 else 4 if keyed_s < 5.3 else 5) if self.transmitting else 3
        values = [
            (0.5, 0x091C, "B", self.b_range_nm is not None),
            (0.5, 0x091E, "I", metres),
            (0.5, 0x091F, "I", round((self.b_range_nm or 0.5) * _METRES_PER_NM)),
            (0.5, 0x0992, "B", code),
            (2.0, 0x0919, "B", self.transmitting),
            (0.5, 0x09A3, "H", 124),
        ]
        for index, first in enumerate((0x093F, 0x096A)):
            angles = self.blanked[index] if index < len(self.blanked) else (170, 190)
            start, end = (round(math.remainder(each, 360) * 32) for each in angles)
            values += [(2.0, first, "B", index < len(self.blanked)), (2.0, first + 1, "i", start)]
            values.append((2.0, first + 2, "i", end))
        for period_s, kind, size, value in values:
            yield period_s, struct.pack(f"<II{size}", kind, struct.calcsize(size), value), self.group

    def _echo(self) -> tuple[bytes, str]:
        if self.is_hd:
            return struct.pack("<II1052x", 0x02A3, 1052), self.group
        return struct.pack("<II723x", 0x0998, 723), f"{self.group.partition(':')[0]}:50102"


class RaymarineRadar(_Radar):
    """A Quantum. It takes the scale at or above `range_nm`, and its echo data shares the reports' port."""

    SCALES_NM = (
        1 / 32,
        1 / 16,
        1 / 8,
        1 / 4,
        3 / 8,
        0.5,
        0.75,
        1,
        1.5,
        2,
        3,
        4,
        6,
        8,
        12,
        16,
        24,
        32,
        48,
        64,
    )

    def __init__(self, address: str = "198.18.4.117", group: str = "232.1.215.1:2574") -> None:
        super().__init__(address)
        self.group = group

    def _reports(self, keyed_s: float) -> Iterator[tuple[float, bytes, str]]:
        own, (host, port) = IPv4Address(self.address).packed[::-1], _packed(self.group)
        for kind, group in ((0x08, bytes([226, 192, 255, 166])), (0x28, host)):  # The first is a display's.
            beacon = struct.pack("<4x4sI8x4sH2x4sI", own, kind, group[::-1], port, own, port + 1)
            yield 1.0, beacon, "224.0.0.1:5800"
        status = bytearray(260)
        struct.pack_into("<IB", status, 0, 0x00280002, self.transmitting)
        status[20] = sum(scale < self.range_nm for scale in self.SCALES_NM[:-1])
        for at, (start_deg, end_deg) in zip((132, 140), self.blanked, strict=False):
            struct.pack_into("<HHB", status, at, round(start_deg % 360 * 10), round(end_deg % 360 * 10), 1)
        struct.pack_into("<20I", status, 148, *(math.floor(scale * 1000 + 0.5) for scale in self.SCALES_NM))
        yield 1.0, bytes(status), self.group
        yield 1.0, struct.pack("<I64x", 0x00280001), self.group

    def _echo(self) -> tuple[bytes, str]:
        return struct.pack("<I500x", 0x00280003), self.group
