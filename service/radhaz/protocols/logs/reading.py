"""A log of any kind, cut into entries on its own clock."""

import re
from collections.abc import Iterable, Iterator

from radhaz.protocols.decoder import Rejected
from radhaz.protocols.logs.entry import LogEntry, Remarks, peek
from radhaz.protocols.logs.formats import is_capture
from radhaz.protocols.logs.lines import log_lines
from radhaz.protocols.logs.loggers import OwnVessel, without_wrapping
from radhaz.protocols.logs.sentence_clock import SentenceClock
from radhaz.protocols.logs.stamps import split_stamp
from radhaz.protocols.nmea2000.forms import read_entry
from radhaz.protocols.nmea2000.logs import line_time, timed_pieces
from radhaz.protocols.soundness import UnsoundError

MAX_LINES_ON_A_STAMP = 1000
"""After so many lines without one, the sentences' own time takes over."""

_HEAD_BYTES = 12
_NGT1_FRAME = b"\x10\x02\x93"
_PROTOCOL = re.compile(
    rb"(?P<nmea2000>[$!](?:PCDIN|MXPGN|PDGY),)"
    rb"|(?P<nmea>[$!\\])"
    rb'|(?P<signalk>\{(?=.*"(?:updates|self)"))',
    re.DOTALL,
)


def read_log(
    chunks: Iterable[bytes], remarks: Remarks, has_lines: bool = True
) -> Iterator[LogEntry | Rejected]:
    """`chunks` are unpacked. Without `has_lines` they are passed on whole, unless they are stamped."""
    head, chunks = peek(chunks, _HEAD_BYTES)
    if is_capture(head):
        from radhaz.protocols.logs.capture import capture_entries  # dpkt is slow to load

        yield from capture_entries(chunks, remarks)
    elif head.startswith(_NGT1_FRAME) or head.count(_NGT1_FRAME) > 1:
        yield from (LogEntry(time_s, frame, "nmea2000") for time_s, frame in timed_pieces(chunks))
    elif has_lines or split_stamp(head).time_s is not None:
        yield from _by_line(chunks, remarks)
    else:
        yield from (LogEntry(None, chunk) for chunk in chunks)
        yield LogEntry(None, b"\n")


def _by_line(chunks: Iterable[bytes], remarks: Remarks) -> Iterator[LogEntry | Rejected]:
    clock, vessel = SentenceClock(), OwnVessel()
    unstamped = MAX_LINES_ON_A_STAMP
    for line in log_lines(chunks):
        if isinstance(line, Rejected):
            yield line
            continue
        time_s, message, protocol = _read_line(line)
        unstamped = unstamped + 1 if time_s is None else 0
        if unstamped > MAX_LINES_ON_A_STAMP:
            clock.hear(message)
            if (time_s := clock.time_s) is not None:
                remarks["lines have no time stamp, and took the time of the last RMC or ZDA"] += 1
        if protocol == "signalk":
            if (own := vessel.own(message)) is None:
                remarks["Signal K deltas may be about other vessels, and were skipped"] += 1
                continue
            message = own
        yield LogEntry(time_s, message + b"\r\n", protocol)


def _read_line(line: bytes) -> tuple[float | None, bytes, str | None]:
    time_s, rest = split_stamp(line)
    message, protocol = without_wrapping(rest, time_s)
    if protocol in (None, "nmea") and (shown := _PROTOCOL.match(message)):
        protocol = shown.lastgroup
    # Most forms of NMEA 2000 have a stamp of their own, which the decoder needs to know them by.
    if protocol is None and _is_from_the_bus(line):
        message, protocol = line, "nmea2000"
    elif protocol is None and time_s is not None and _is_from_the_bus(message):
        protocol = "nmea2000"
    if protocol == "nmea2000" and (time_s is None or message == line):
        own_s = line_time(message)
        time_s = time_s if own_s is None else own_s
    return time_s, message, protocol


def _is_from_the_bus(line: bytes) -> bool:
    try:
        return read_entry(line) is not None
    except UnsoundError:
        return False
