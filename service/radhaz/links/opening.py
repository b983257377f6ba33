"""From a URL to an open link."""

from contextlib import AbstractAsyncContextManager

from radhaz.links.link import Link
from radhaz.links.tcp import open_tcp
from radhaz.links.udp import open_udp
from radhaz.ship.tables.urls import SerialUrl, TcpUrl, UdpUrl, parse_url


def open_link(url: str, *, sending: bool = False) -> AbstractAsyncContextManager[Link]:
    """Entering raises OSError if the link cannot be opened.

    `sending` matters to UDP alone, where the URL is otherwise the place to listen. An output sets it: it
    then sends there, and receives that address's replies, the group if it is one, and what `also` names.
    """
    match parse_url(url):
        case SerialUrl() as serial:
            from radhaz.links.serial import open_serial  # serialx takes 0.1 s to import

            return open_serial(serial)
        case TcpUrl() as tcp:
            return open_tcp(tcp)
        case UdpUrl() as udp:
            return open_udp(udp, sending)
