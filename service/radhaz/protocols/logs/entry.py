"""What every kind of log is cut into."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Literal, NamedTuple

from radhaz.ship.tables.urls import Endpoint

Remarks = Counter[str]
"""What the user should know about how a log was read, and how often it came up."""


class Flow(NamedTuple):
    transport: Literal["udp", "tcp"]
    source: Endpoint
    destination: Endpoint


class LogEntry(NamedTuple):
    time_s: float | None
    """Unix time, if the log tells it here."""
    data: bytes
    """As a decoder takes it: a line with its end, a datagram, or the next bytes of a stream."""
    protocol: str | None = None
    """Which input protocol it is in, where the log or the line itself shows that."""
    flow: Flow | None = None
    """In a capture."""


def peek(chunks: Iterable[bytes], size: int) -> tuple[bytes, Iterator[bytes]]:
    """At least the first `size` bytes, if there are so many, and all the chunks again."""
    rest, head = iter(chunks), b""
    while len(head) < size and (chunk := next(rest, None)) is not None:
        head += chunk
    return head, chain([head], rest)
