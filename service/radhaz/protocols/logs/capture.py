"""The UDP datagrams, TCP streams and CAN frames in a capture. Nothing here can send them anywhere."""

import struct
from collections.abc import Iterable, Iterator
from functools import lru_cache
from ipaddress import ip_address
from typing import Any

from dpkt import Packet, UnpackError, ethernet, in_cksum, ip, ip6, loopback, sll, sll2, tcp, udp

from radhaz.protocols.logs.entry import Flow, LogEntry, Remarks
from radhaz.protocols.logs.pcap import CapturedFrame, frames
from radhaz.protocols.logs.reassembly import Fragments, Streams
from radhaz.ship.tables.urls import Endpoint

CUT_SHORT = "packets are damaged or cut short, and were skipped; capture whole ones, with tcpdump -s 0"

_TAGGED_ETHERNET = struct.pack(">12xH", ethernet.ETH_TYPE_8021Q)
_SOCKETCAN = 227
_CAN_FLAGS, _CAN_EXTENDED = 0xE000_0000, 0x8000_0000
_UDP_HEADER_BYTES = 8
_FRAGMENT_UNIT_BYTES = 8


def _bare_ip(data: bytes) -> Any:
    return (ip6.IP6 if data[0] >> 4 == 6 else ip.IP)(data)


# By tcpdump.org's list of link types. `tcpdump -i any` writes one of the two Linux "cooked" headers.
_LINKS = {
    0: loopback.Loopback,
    1: ethernet.Ethernet,
    101: _bare_ip,
    108: loopback.Loopback,
    113: sll.SLL,
    228: _bare_ip,
    229: _bare_ip,
    276: sll2.SLL2,
}


def capture_entries(chunks: Iterable[bytes], remarks: Remarks) -> Iterator[LogEntry]:
    fragments, streams = Fragments(remarks), Streams(remarks)
    time_s = 0.0
    for frame in frames(chunks, remarks):
        time_s = frame.time_s
        if frame.link_type == _SOCKETCAN:
            yield from _can_frame(frame)
        elif frame.link_type not in _LINKS:
            remarks[
                f"packets are of link type {frame.link_type}, which is not read; capture on Ethernet"
            ] += 1
        else:
            try:
                yield from _ip_packet(frame, fragments, streams)
            except UnpackError:
                remarks[CUT_SHORT] += 1
    fragments.finish()
    yield from streams.finish(time_s)


def _ip_packet(frame: CapturedFrame, fragments: Fragments, streams: Streams) -> Iterator[LogEntry]:
    """Raises UnpackError."""
    packet = _ip_layer(frame)
    if packet is None or getattr(packet, "p", None) not in (ip.IP_PROTO_UDP, ip.IP_PROTO_TCP):
        return
    segment = _segment(packet, frame.time_s, fragments)
    if segment is None:
        return
    ends = Endpoint(_host(packet.src), segment.sport), Endpoint(_host(packet.dst), segment.dport)
    if isinstance(segment, tcp.TCP):
        opens = bool(segment.flags & tcp.TH_SYN)
        yield from streams.add(Flow("tcp", *ends), frame.time_s, segment.seq, segment.data, opens)
    elif _UDP_HEADER_BYTES <= segment.ulen <= len(segment):
        yield LogEntry(
            frame.time_s, segment.data[: segment.ulen - _UDP_HEADER_BYTES], flow=Flow("udp", *ends)
        )
    else:
        raise UnpackError


def _ip_layer(frame: CapturedFrame) -> Any:
    try:
        layer = _LINKS[frame.link_type](frame.data)
        # Behind a cooked header, dpkt stops at a VLAN tag.
        if getattr(layer, "ethtype", None) == ethernet.ETH_TYPE_8021Q:
            layer = ethernet.Ethernet(_TAGGED_ETHERNET + frame.data[layer.__hdr_len__ :])
    except Exception as error:
        # dpkt goes on into every protocol that it knows, and each fails on damage in its own way.
        raise UnpackError from error
    while isinstance(layer, Packet) and not isinstance(layer, ip.IP | ip6.IP6):
        layer = getattr(layer, "data", None)
    return layer if isinstance(layer, Packet) else None


def _segment(packet: Any, time_s: float, fragments: Fragments) -> Any:
    """None while fragments are missing."""
    if isinstance(packet, ip.IP):
        if len(packet) < packet.len:
            raise UnpackError
        ident, offset, has_more = packet.id, packet.offset, packet.mf
    elif header := packet.extension_hdrs.get(ip.IP_PROTO_FRAGMENT):
        ident, offset, has_more = header.id, header.frag_off, header.m_flag
    else:
        ident = offset = has_more = 0
    data = packet.data
    if offset or has_more:
        key = packet.src, packet.dst, packet.p, ident
        data = fragments.add(key, time_s, offset * _FRAGMENT_UNIT_BYTES, bytes(data), is_last=not has_more)
        if data is not None and not _adds_up(packet, data):
            raise UnpackError
    return (udp.UDP if packet.p == ip.IP_PROTO_UDP else tcp.TCP)(data) if isinstance(data, bytes) else data


def _adds_up(packet: Any, segment: bytes) -> bool:
    """It shows fragments of two datagrams that shared an id. UDP may leave its checksum out, as 0.

    Whole packets are not tested: a network adapter fills in the sum after the sender's capture has seen them.
    """
    if packet.p == ip.IP_PROTO_UDP and segment[6:8] == bytes(2):
        return True
    return not in_cksum(packet.src + packet.dst + struct.pack(">II", packet.p, len(segment)) + segment)


@lru_cache(maxsize=1024)
def _host(address: bytes) -> str:
    return str(ip_address(address))


def _can_frame(frame: CapturedFrame) -> Iterator[LogEntry]:
    """As candump would have logged it. NMEA 2000 uses only data frames with extended ids."""
    if len(frame.data) > 8:
        ident, length = struct.unpack_from(">IB", frame.data)
        if ident & _CAN_FLAGS == _CAN_EXTENDED:
            digits = frame.data[8 : 8 + length].hex().upper()
            line = f"({frame.time_s:.6f}) can0 {ident & ~_CAN_FLAGS:08X}#{digits}\n"
            yield LogEntry(frame.time_s, line.encode(), "nmea2000")
