"""UDP ports and multicast groups."""

import asyncio
import socket
from collections.abc import AsyncIterator, Sequence
from contextlib import ExitStack, asynccontextmanager
from ipaddress import ip_address

from radhaz.links.link import Link
from radhaz.links.socket_filters import keep_only, keep_to_own_interface
from radhaz.ship.tables.urls import ANY_INTERFACE, Endpoint, UdpUrl

_DATAGRAM_BYTES = 65_535


class UdpLink(Link):
    def __init__(self, sockets: Sequence[socket.socket], has_groups: bool) -> None:
        """The first socket is the one that sends."""
        self._sockets = {each.fileno(): each for each in sockets}
        super().__init__(*self._sockets, writable=sockets[0].fileno())
        self._has_groups = has_groups
        self._own_address = sockets[0].getsockname()

    def _read(self, descriptor: int) -> tuple[bytes, str]:
        data, address = self._sockets[descriptor].recvfrom(_DATAGRAM_BYTES)
        if address == self._own_address:
            # A group echoes what we send, and our own heartbeat must not pass for the other end's.
            raise BlockingIOError
        return data, f"{address[0]}:{address[1]}"

    def _write(self, data: bytes) -> int:
        return self._sockets[self._writable].send(data)

    def _after_silence(self, silence_s: float) -> None:
        """A membership is lost without a word when its network adapter is unplugged."""
        if self._has_groups:
            raise TimeoutError(f"nothing from the multicast group for {silence_s:g} s")


@asynccontextmanager
async def open_udp(url: UdpUrl, sending: bool, prefixes: Sequence[bytes] = ()) -> AsyncIterator[Link]:
    """With `prefixes`, the kernel drops what begins with none of them, or comes on another interface."""
    listening = [url.endpoint] if url.endpoint.is_multicast or not sending else []
    listening += url.also
    with ExitStack() as stack:
        sockets = []
        if sending:
            sockets.append(await _sender(stack, url))
        sockets += [await _listener(stack, endpoint, url.interface) for endpoint in listening]
        for each in sockets if prefixes else ():
            keep_only(each, prefixes)
            if url.endpoint.is_multicast and url.interface != ANY_INTERFACE:
                keep_to_own_interface(each)
        yield UdpLink(sockets, has_groups=any(endpoint.is_multicast for endpoint in listening))


async def _sender(stack: ExitStack, url: UdpUrl) -> socket.socket:
    endpoint = url.endpoint
    sender, host = await _socket(stack, endpoint)
    sender.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
    if endpoint.is_multicast:
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(url.interface))
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, url.ttl)
    sender.connect((host, endpoint.port))
    return sender


async def _listener(stack: ExitStack, endpoint: Endpoint, interface: str) -> socket.socket:
    listener, host = await _socket(stack, endpoint)
    # Every listener gets a group's datagrams, but only one gets those sent to a plain port: to share that
    # would let `radhaz decode` take the daemon's input away.
    if endpoint.is_multicast:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        membership = socket.inet_aton(host) + socket.inet_aton(interface)
        listener.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
    listener.bind((host, endpoint.port))
    return listener


async def _socket(stack: ExitStack, endpoint: Endpoint) -> tuple[socket.socket, str]:
    """A socket of the right family, and the host as a number. A name means its IPv4 address."""
    try:
        host = str(ip_address(endpoint.host))
    except ValueError:
        addresses = await asyncio.get_running_loop().getaddrinfo(*endpoint, family=socket.AF_INET)
        host = str(addresses[0][4][0])
    opened = stack.enter_context(
        socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, socket.SOCK_DGRAM)
    )
    opened.setblocking(False)
    return opened, host
