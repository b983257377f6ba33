"""TCP connections to equipment, which is always the server."""

import asyncio
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from radhaz.links.link import READ_BYTES, Link
from radhaz.ship.tables.urls import TcpUrl

_CONNECT_TIMEOUT_S = 3

# A peer that loses power closes nothing. These make the kernel notice in about 10 s, even on a link that
# only sends. Systems other than Linux lack some of them.
_OPTIONS = {
    "TCP_NODELAY": 1,
    "TCP_KEEPIDLE": 4,
    "TCP_KEEPINTVL": 2,
    "TCP_KEEPCNT": 3,
    "TCP_USER_TIMEOUT": 10_000,
}


class TcpLink(Link):
    def __init__(self, connection: socket.socket) -> None:
        super().__init__(connection.fileno(), writable=connection.fileno())
        self._connection = connection

    def _read(self, descriptor: int) -> tuple[bytes, str]:
        data = self._connection.recv(READ_BYTES)
        if not data:
            raise ConnectionError("the other end closed the connection")
        return data, ""

    def _write(self, data: bytes) -> int:
        return self._connection.send(data)

    def _after_silence(self, silence_s: float) -> None:
        raise TimeoutError(f"connected, but silent for {silence_s:g} s")


@asynccontextmanager
async def open_tcp(url: TcpUrl) -> AsyncIterator[Link]:
    addresses = await asyncio.get_running_loop().getaddrinfo(*url.server, type=socket.SOCK_STREAM)
    failure = OSError(f"{url.server.host} has no address")
    for family, _, _, _, address in addresses:
        try:
            connection = await _connect(family, address)
        except OSError as error:
            failure = error
            continue
        with connection:
            yield TcpLink(connection)
        return
    raise failure


async def _connect(family: socket.AddressFamily, address: tuple[object, ...]) -> socket.socket:
    connection = socket.socket(family)
    try:
        connection.setblocking(False)
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in _OPTIONS.items():
            if hasattr(socket, name):
                connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
        async with asyncio.timeout(_CONNECT_TIMEOUT_S):
            await asyncio.get_running_loop().sock_connect(connection, address)
    except BaseException:
        connection.close()
        raise
    return connection
