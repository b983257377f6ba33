"""Contacts on a serial port's CTS, DSR and DCD, by the ioctls of ioctl_tty(2)."""

import asyncio
import errno
import fcntl
import struct
import termios
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial

from radhaz.inputs.devices.contacts import Sampler
from radhaz.links.serial import open_port
from radhaz.protocols.devices.contacts import Line, Sample
from radhaz.ship.tables.inputs.contacts import SerialContacts
from radhaz.ship.tables.urls import SerialUrl, parse_url

_BITS: dict[Line, int] = {"cts": termios.TIOCM_CTS, "dsr": termios.TIOCM_DSR, "dcd": termios.TIOCM_CD}
_LEVELS = struct.Struct("i")
# struct serial_icounter_struct: cts, dsr, rng, dcd, and 16 counters more.
_COUNTERS = struct.Struct("ii4xi64x")
_NOT_OFFERED = (errno.ENOTTY, errno.EINVAL)


@asynccontextmanager
async def open_modem_lines(section: SerialContacts) -> AsyncIterator[Sampler]:
    url = parse_url(section.url)
    assert isinstance(url, SerialUrl)
    lines: list[Line] = [contact.line for contact in section.contacts]
    async with open_port(url) as port:
        # A USB adapter answers each of these calls over the bus, and a sick one takes seconds.
        if section.supply == "dtr":
            await asyncio.to_thread(port.set_modem_pins, dtr=True)
        yield partial(asyncio.to_thread, _sample, port.fileno(), lines)


def _sample(descriptor: int, lines: list[Line]) -> Sample:
    levels = _ask(descriptor, termios.TIOCMGET, _LEVELS)
    if levels is None:
        raise OSError("this port has no modem lines")
    counters = _ask(descriptor, termios.TIOCGICOUNT, _COUNTERS) or ()
    edges = {line: count for line, count in zip(_BITS, counters, strict=False) if line in lines}
    return Sample({line: bool(levels[0] & _BITS[line]) for line in lines}, edges)


def _ask(descriptor: int, request: int, layout: struct.Struct) -> tuple[int, ...] | None:
    """None where the port's driver does not offer it."""
    try:
        return layout.unpack(fcntl.ioctl(descriptor, request, bytes(layout.size)))
    except OSError as error:
        if error.errno in _NOT_OFFERED:
            return None
        raise
