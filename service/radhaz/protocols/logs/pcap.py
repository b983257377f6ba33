"""The frames of a pcap or pcapng file. dpkt reads each header and block.

Its own readers are not used: they must seek, trust every length, and give all of a pcapng file the link
type and the clock of its first interface.
"""

import struct
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from dpkt import UnpackError, pcap, pcapng

from radhaz.protocols.logs.entry import Remarks

MAX_BLOCK_BYTES = 1 << 24
MAX_INTERFACES = 1000

_SECTION = struct.pack(">I", pcapng.PCAPNG_BT_SHB)
_LITTLE_ENDIAN = (pcap.PMUDPCT_MAGIC, pcap.PMUDPCT_MAGIC_NANO, pcap.PACPDOM_MAGIC)
_NANOSECONDS = (pcap.TCPDUMP_MAGIC_NANO, pcap.PMUDPCT_MAGIC_NANO)
_LINK_TYPE_BITS = 0xFFFF
_SMALLEST_BLOCK_BYTES = 12
_BLOCKS = {
    pcapng.PCAPNG_BT_IDB: {">": pcapng.InterfaceDescriptionBlock, "<": pcapng.InterfaceDescriptionBlockLE},
    pcapng.PCAPNG_BT_EPB: {">": pcapng.EnhancedPacketBlock, "<": pcapng.EnhancedPacketBlockLE},
    pcapng.PCAPNG_BT_PB: {">": pcapng.PacketBlock, "<": pcapng.PacketBlockLE},
}
_LAST_TIME_S = 2e11


class CapturedFrame(NamedTuple):
    time_s: float
    link_type: int
    data: bytes


class _Interface(NamedTuple):
    link_type: int
    ticks_per_s: int
    offset_s: int


class _Stream:
    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks = iter(chunks)
        self._held = bytearray()

    def has(self, size: int) -> bool:
        while len(self._held) < size and (chunk := next(self._chunks, None)) is not None:
            self._held += chunk
        return len(self._held) >= size

    def look(self, size: int) -> bytes:
        if size > MAX_BLOCK_BYTES:
            raise UnpackError
        if not self.has(size):
            raise EOFError
        return bytes(self._held[:size])

    def take(self, size: int) -> bytes:
        data = self.look(size)
        del self._held[:size]
        return data


def frames(chunks: Iterable[bytes], remarks: Remarks) -> Iterator[CapturedFrame]:
    """As far as the file is sound. A capture that was copied while it ran ends in the middle of a packet."""
    stream = _Stream(chunks)
    try:
        for frame in _pcapng(stream, remarks) if stream.look(4) == _SECTION else _pcap(stream):
            if 0 <= frame.time_s < _LAST_TIME_S:
                yield frame
            else:
                remarks["packets have an impossible time, and were skipped"] += 1
    except EOFError:
        remarks["capture ends in the middle of a packet, and was read up to there"] += 1
    except (UnpackError, struct.error, IndexError, UnicodeError):
        remarks["capture is damaged, and was read only up to the damage"] += 1


def _pcap(stream: _Stream) -> Iterator[CapturedFrame]:
    start = stream.take(pcap.FileHdr.__hdr_len__)
    magic = pcap.FileHdr(start).magic
    link_type = (pcap.LEFileHdr if magic in _LITTLE_ENDIAN else pcap.FileHdr)(start).linktype
    layout = pcap.MAGIC_TO_PKT_HDR[magic]
    ticks_per_s = 1e9 if magic in _NANOSECONDS else 1e6
    while stream.has(1):
        header = layout(stream.take(layout.__hdr_len__))
        time_s = header.tv_sec + header.tv_usec / ticks_per_s
        yield CapturedFrame(time_s, link_type & _LINK_TYPE_BITS, stream.take(header.caplen))


def _pcapng(stream: _Stream, remarks: Remarks) -> Iterator[CapturedFrame]:
    order = ">"
    interfaces: list[_Interface] = []
    while stream.has(1):
        start = stream.look(_SMALLEST_BLOCK_BYTES)
        if start.startswith(_SECTION):
            order, interfaces = ">" if int.from_bytes(start[8:]) == pcapng.BYTE_ORDER_MAGIC else "<", []
        kind, length = struct.unpack_from(f"{order}II", start)
        if length < _SMALLEST_BLOCK_BYTES or len(interfaces) > MAX_INTERFACES:
            raise UnpackError
        data = stream.take(length)
        if kind == pcapng.PCAPNG_BT_IDB:
            interfaces.append(_interface(_BLOCKS[kind][order](data), order))
        elif kind in _BLOCKS:
            block = _BLOCKS[kind][order](data)
            link_type, ticks_per_s, offset_s = interfaces[block.iface_id]
            ticks = block.ts_high << 32 | block.ts_low
            yield CapturedFrame(offset_s + ticks / ticks_per_s, link_type, block.pkt_data)
        elif kind == pcapng.PCAPNG_BT_SPB:
            remarks["packets have no time, and were skipped"] += 1


def _interface(block: Any, order: str) -> _Interface:
    options = {option.code: option.data for option in block.opts}
    # A negative power: of two if the top bit is set, and else of ten.
    is_binary, power = divmod(options.get(pcapng.PCAPNG_OPT_IF_TSRESOL, b"\6")[0], 0x80)
    (offset_s,) = struct.unpack(f"{order}q", options.get(pcapng.PCAPNG_OPT_IF_TSOFFSET, bytes(8)))
    return _Interface(block.linktype, (2 if is_binary else 10) ** power, offset_s)
