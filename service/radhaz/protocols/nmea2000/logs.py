"""The times in a log of the bus. Where a form has no date, they count from 1970-01-01."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from itertools import chain

from radhaz.protocols.decoder import Rejected
from radhaz.protocols.nmea2000.forms import BusFramer, read_entry

# One with a dash before the hour and no fraction is from a second program, with a clock of its own.
_DATE = re.compile(r"(\d{4}-\d\d-\d\d)(?:[T ]|-(?=.*\.))(.+)")
_TIME_OF_DAY = re.compile(r"(\d\d):?(\d\d):?(\d\d(?:\.\d+)?)")
_SECONDS = re.compile(r"\d{1,10}(?:\.\d+)?")
_MILLISECONDS = re.compile(r"\d{13}")


def line_time(line: bytes) -> float | None:
    """Unix time, if the line or NGT-1 frame is sound and has a stamp. One that names no zone is UTC."""
    with suppress(ValueError, OverflowError):
        if (entry := read_entry(line)) is None:
            return None
        stamp = entry.stamp.strip()
        if found := _DATE.fullmatch(stamp):
            time = datetime.fromisoformat(f"{found[1]}T{found[2]}")
            return (time if time.tzinfo else time.replace(tzinfo=UTC)).timestamp()
        if (":" in stamp or entry.form == "Actisense ASCII") and (found := _TIME_OF_DAY.fullmatch(stamp)):
            return 3600 * int(found[1]) + 60 * int(found[2]) + float(found[3])
        if _SECONDS.fullmatch(stamp):
            return float(stamp)
        if _MILLISECONDS.fullmatch(stamp):
            return int(stamp) / 1000
    return None


def timed_pieces(chunks: Iterable[bytes]) -> Iterator[tuple[float | None, bytes]]:
    """Each line or frame with its time, ready for the decoder. One that is too long comes as noise."""
    framer = BusFramer()
    for chunk in chain(chunks, [b"\n"]):
        for line in framer.feed(chunk):
            yield (None, b"?\n") if isinstance(line, Rejected) else (line_time(line), line + b"\n")
