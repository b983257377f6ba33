"""Capture files, written from the formats' descriptions and not with the library that reads them."""

import struct
from ipaddress import IPv4Address

ETHERNET, RAW_IP, COOKED, SOCKETCAN = 1, 101, 113, 227
LINK_HEADERS = {
    "ethernet": (ETHERNET, bytes(12) + b"\x08\x00"),
    "vlan": (ETHERNET, bytes(12) + b"\x81\x00\x00\x07\x08\x00"),
    "cooked": (COOKED, bytes(14) + b"\x08\x00"),
    "cooked vlan": (COOKED, bytes(14) + b"\x81\x00\x00\x07\x08\x00"),
    "bsd loopback": (0, b"\x02\x00\x00\x00"),
    "raw": (RAW_IP, b""),
}


def _ip(protocol, source, destination, body, ident=0, fragment=0):
    hosts = (IPv4Address(each.partition(":")[0]).packed for each in (source, destination))
    return struct.pack(">BxHHHBBxx4s4s", 0x45, 20 + len(body), ident, fragment, 1, protocol, *hosts) + body


def _ports(*ends):
    return (int(each.partition(":")[2]) for each in ends)


def udp(payload, source="10.0.0.2:4000", destination="10.0.0.255:10110", ident=1, size=1480):
    """The IP packets of one datagram, each with at most `size` bytes of it."""
    head = struct.pack(">HHH", *_ports(source, destination), 8 + len(payload))
    summed = _ip(17, source, destination, b"")[12:] + b"\0\x11" + head[4:] + head + payload
    # RFC 1071: the ones' complement sum of the words is the whole number modulo 0xFFFF.
    body = head + (0xFFFF - int.from_bytes(summed + bytes(len(summed) % 2)) % 0xFFFF).to_bytes(2) + payload
    return [
        _ip(17, source, destination, body[at : at + size], ident, at // 8 | 0x2000 * (at + size < len(body)))
        for at in range(0, len(body), size)
    ]


def tcp(payload, sequence, source="10.0.0.3:4001", destination="10.0.0.9:50000", flags=0x10):
    head = struct.pack(">HHI4xBB6x", *_ports(source, destination), sequence % 2**32, 0x50, flags)
    return _ip(6, source, destination, head + payload)


def pcap(packets, link_type=RAW_IP, order="<", ticks=10**6):
    """`packets` are (time, bytes)."""
    head = struct.pack(
        f"{order}IHH8xII", 0xA1B2C3D4 if ticks == 10**6 else 0xA1B23C4D, 2, 4, 65535, link_type
    )
    return head + b"".join(
        struct.pack(f"{order}4I", int(at_s), round(at_s % 1 * ticks), len(data), len(data)) + data
        for at_s, data in packets
    )


def pcapng(packets, link_type=RAW_IP, order="<", resolution=9):
    """The packets are on a second interface, whose link type and clock differ from the first's."""

    def block(kind, body):
        body += bytes(-len(body) % 4)
        length = struct.pack(f"{order}I", len(body) + 12)
        return struct.pack(f"{order}I", kind) + length + body + length

    ticks = 2 ** (resolution - 0x80) if resolution & 0x80 else 10**resolution
    blocks = [
        block(0x0A0D0D0A, struct.pack(f"{order}IHHq", 0x1A2B3C4D, 1, 0, -1)),
        block(1, struct.pack(f"{order}HxxI", 105, 0)),
        block(1, struct.pack(f"{order}HxxIHHB7x", link_type, 0, 9, 1, resolution)),
    ]
    for at_s, data in packets:
        time = divmod(round(at_s * ticks), 2**32)
        blocks.append(block(6, struct.pack(f"{order}5I", 1, *time, len(data), len(data)) + data))
    return b"".join(blocks)
