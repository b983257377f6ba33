"""A log of any kind, cut into entries on its own clock."""

import re
from collections.abc import Iterable, Iterator

from radhaz.protocols.decoder import Rejected
from radhaz.protocols.logs.entry import Entry, Remarks, peek
from radhaz.protocols.logs.formats import is_capture
from radhaz.protocols.logs.lines import log_lines
from radhaz.protocols.logs.loggers import OwnVessel, without_wrapping
from radhaz.protocols.logs.sentence_clock import SentenceClock
from radhaz.protocols.logs.stamps import split_stamp

MAX_LINES_ON_A_STAMP = 1000
"""After so many lines without one, the sentences' own time takes over."""

_HEAD_BYTES = 12
_PROTOCOL = re.compile(
    rb"(?P<nmea2000>[$!](?:PCDIN|MXPGN|PDGY),)"
    rb"|(?P<nmea>[$!\\])"
    rb'|(?P<signalk>\{(?=.*"(?:updates|self)"))',
    re.DOTALL,
)


def read_log(chunks: Iterable[bytes], remarks: Remarks, has_lines: bool = True) -> Iterator[Entry | Rejected]:
    """`chunks` are unpacked. Without `has_lines` they are passed on whole, unless they are stamped."""
    head, chunks = peek(chunks, _HEAD_BYTES)
    if is_capture(head):
        from radhaz.protocols.logs.capture import capture_entries  # dpkt is slow to load

        yield from capture_entries(chunks, remarks)
    elif has_lines or split_stamp(head).time_s is not None:
        yield from _by_line(chunks, remarks)
    else:
        yield from (Entry(None, chunk) for chunk in chunks)
        yield Entry(None, b"\n")


def _by_line(chunks: Iterable[bytes], remarks: Remarks) -> Iterator[Entry | Rejected]:
    clock, vessel = SentenceClock(), OwnVessel()
    unstamped = MAX_LINES_ON_A_STAMP
    for line in log_lines(chunks):
        if isinstance(line, Rejected):
            yield line
            continue
        time_s, rest = split_stamp(line)
        message, protocol = without_wrapping(rest, time_s)
        if protocol in (None, "nmea") and (shown := _PROTOCOL.match(message)):
            protocol = shown.lastgroup
        unstamped = unstamped + 1 if time_s is None else 0
        if unstamped > MAX_LINES_ON_A_STAMP:
            clock.hear(message)
            time_s = clock.time_s
        if protocol == "signalk":
            if (own := vessel.own(message)) is None:
                remarks["Signal K deltas may be about other vessels, and were skipped"] += 1
                continue
            message = own
        yield Entry(time_s, message + b"\r\n", protocol)
