"""What the kernel does with packets: IP fragments joined, TCP segments put in order."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from radhaz.protocols.logs.entry import Flow, LogEntry, Remarks

MAX_UNFINISHED_DATAGRAMS = 64
MAX_CONNECTIONS = 256
MAX_EARLY_SEGMENTS = 32
PATIENCE_S = 2.0
"""How long a missing piece is waited for. On a ship's LAN it comes sooner, or the capture has missed it."""

_MAX_DATAGRAM_BYTES = 65_535
_SEQUENCE_NUMBERS = 1 << 32
_GAP = b"\0\n"
"""It spoils the line that was begun, which must not be finished with the end of another."""


@dataclass(slots=True)
class _Unfinished:
    since_s: float
    pieces: dict[int, bytes] = field(default_factory=dict)
    held_bytes: int = 0
    length: int | None = None


class Fragments:
    """RFC 791, section 3.2, except that fragments which overlap never make a datagram."""

    def __init__(self, remarks: Remarks) -> None:
        self._remarks = remarks
        self._unfinished: dict[Hashable, _Unfinished] = {}
        self._finishing: tuple[Hashable, int, bytes] | None = None
        """The piece that last finished a datagram. `tcpdump -i any` sees a packet on each interface."""

    def add(self, key: Hashable, time_s: float, offset: int, data: bytes, is_last: bool) -> bytes | None:
        """The whole, once this piece completes it."""
        held = self._unfinished.get(key)
        if held is None and self._finishing == (key, offset, data):
            return None
        # Small devices use an id again at once, and an old piece must not fill a hole in the new datagram.
        if held and (abs(time_s - held.since_s) > PATIENCE_S or held.pieces.get(offset, data) != data):
            self._give_up(key)
        if key not in self._unfinished and len(self._unfinished) >= MAX_UNFINISHED_DATAGRAMS:
            self._give_up(next(iter(self._unfinished)))
        held = self._unfinished.setdefault(key, _Unfinished(time_s))
        if offset not in held.pieces:
            held.pieces[offset] = data
            held.held_bytes += len(data)
        if is_last:
            held.length = offset + len(data)
        if held.held_bytes < (held.length or _MAX_DATAGRAM_BYTES):
            return None
        whole = bytearray()
        for start, piece in sorted(held.pieces.items()):
            if start == len(whole):
                whole += piece
        if not len(whole) == held.length == held.held_bytes:
            self._give_up(key)
            return None
        del self._unfinished[key]
        self._finishing = key, offset, data
        return bytes(whole)

    def finish(self) -> None:
        for key in list(self._unfinished):
            self._give_up(key)

    def _give_up(self, key: Hashable) -> None:
        del self._unfinished[key]
        self._remarks["datagrams lack a fragment, and were skipped; a filter by port drops them"] += 1


@dataclass(slots=True)
class _Connection:
    expected: int
    """The sequence number of the next byte."""
    early: dict[int, bytes] = field(default_factory=dict)
    waiting_since_s: float = 0.0

    def ahead(self, sequence: int) -> int:
        half = _SEQUENCE_NUMBERS // 2
        return (sequence - self.expected + half) % _SEQUENCE_NUMBERS - half


class Streams:
    """Each direction of each TCP connection, with every byte once and in order."""

    def __init__(self, remarks: Remarks) -> None:
        self._remarks = remarks
        self._connections: dict[Flow, _Connection] = {}

    def add(self, flow: Flow, time_s: float, sequence: int, data: bytes, opens: bool) -> Iterator[LogEntry]:
        connection = self._connections.pop(flow, None)
        if opens:
            sequence += 1
        if opens or connection is None:
            connection = _Connection(sequence)
        if len(self._connections) >= MAX_CONNECTIONS:
            del self._connections[next(iter(self._connections))]
        self._connections[flow] = connection
        if not connection.early:
            connection.waiting_since_s = time_s
        if len(data) > len(connection.early.get(sequence, b"")):
            connection.early[sequence] = data
        waits = time_s - connection.waiting_since_s < PATIENCE_S
        yield from self._in_order(flow, time_s, waits and len(connection.early) <= MAX_EARLY_SEGMENTS)

    def finish(self, time_s: float) -> Iterator[LogEntry]:
        for flow in self._connections:
            yield from self._in_order(flow, time_s, waits=False)

    def _in_order(self, flow: Flow, time_s: float, waits: bool) -> Iterator[LogEntry]:
        connection = self._connections[flow]
        for sequence in sorted(connection.early, key=connection.ahead):
            if connection.ahead(sequence) > 0:
                if waits:
                    return
                self._remarks["gaps are in a TCP stream: the capture missed packets"] += 1
                connection.expected = sequence
                yield LogEntry(time_s, _GAP, flow=flow)
            if new := connection.early.pop(sequence)[-connection.ahead(sequence) :]:
                yield LogEntry(time_s, new, flow=flow)
                connection.expected += len(new)
