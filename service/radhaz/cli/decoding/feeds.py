"""Running a file or a live input through its decoder, and printing what it tells."""

import asyncio
import json
import os
import signal
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain

from radhaz.errors import InputError
from radhaz.inputs.reading import read_input
from radhaz.monitor.sensing.readings import Quantity
from radhaz.protocols.catalogue import decoder_for
from radhaz.protocols.decoder import NOISE, Accepted, Message, Rejected
from radhaz.protocols.logs import log_lines
from radhaz.protocols.messages import iso_time
from radhaz.protocols.summary import Summary
from radhaz.ship.tables.inputs.nmea import NmeaInput
from radhaz.ship.tables.inputs.protocols import Input
from radhaz.text import printable

STDIN = "-"

_CHUNK_BYTES = 1 << 16
_DECIMALS = 9  # Finer than any sensor, and coarser than the noise of adding two floats.


class Feed:
    def __init__(self, section: Input) -> None:
        self.section = section
        self.decoder = decoder_for(section)
        self.summary = Summary()

    def read_file(self, name: str) -> None:
        if not isinstance(self.section, NmeaInput):
            for chunk in chain(_chunks(name), [b"\n"]):
                self.report(self.decoder.feed(chunk), None)
            return
        for line in log_lines(_chunks(name)):
            if isinstance(line, Rejected):
                self.report([line], None)
            else:
                self.report(self.decoder.feed(line.rest + b"\n"), line.time_s)

    async def read_live(self, seconds: float | None) -> None:
        """Until the time is up, a signal comes, or whatever reads our output has gone."""
        sink = _LiveSink(self)
        reading = asyncio.create_task(read_input(self.section, sink))
        reading.add_done_callback(lambda _: sink.finished.set())
        for number in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(number, sink.finished.set)
        with suppress(TimeoutError):
            await asyncio.wait_for(sink.finished.wait(), seconds)
        reading.cancel()
        with suppress(asyncio.CancelledError):
            await reading
        if sink.cause and not sink.has_received:
            raise InputError(printable(f"{self.section.url}: nothing was read: {sink.cause}"))
        # Noise at a wrong baud rate may hold no line end, and must not pass for silence.
        if sink.has_received and not self.summary.origins and not self.summary.rejected:
            self.summary.add(NOISE, None)

    def report(self, messages: Iterable[Message], time_s: float | None) -> None:
        for message in messages:
            self.summary.add(message, time_s)
            if isinstance(message, Accepted):
                for line in _json_lines(message, time_s):
                    print(line)


class _LiveSink:
    def __init__(self, feed: Feed) -> None:
        self.finished = asyncio.Event()
        self.has_received = False
        self.cause = ""
        self._feed = feed

    def received(self, data: bytes, sender: str = "") -> None:
        self.has_received, self.cause = True, ""
        try:
            self._feed.report(self._feed.decoder.feed(data, sender), time.time())
            sys.stdout.flush()
        except BrokenPipeError:
            self.finished.set()

    def lost(self, cause: str) -> None:
        self._feed.decoder.reset()
        if cause != self.cause:
            print(printable(f"{self._feed.section.url}: {cause}; trying again"), file=sys.stderr)
        self.cause = cause


def _chunks(name: str) -> Iterator[bytes]:
    """As they come, and with our output flushed before each wait, so that a pipe is decoded live."""
    try:
        # To open a port as a file would leave RTS and DTR raised, which can key a radio.
        if os.path.realpath(name).startswith("/dev/tty"):
            raise InputError(printable(f"{name}: is a serial port; write serial://{name}?baud=4800"))
        with open(0 if name == STDIN else name, "rb") as file:  # noqa: PTH123
            while chunk := file.read1(_CHUNK_BYTES):
                yield chunk
                sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(printable(f"{name}: cannot be read: {error.strerror}")) from None


def _json_lines(message: Accepted, time_s: float | None) -> Iterator[str]:
    """One line, unless the message is about several things. What is unknown is left out."""
    lines: dict[str | None, dict[str, object]] = {}
    for quantity, value, subject, *_ in message.readings:
        if value is None:
            continue
        if subject not in lines:
            lines[subject] = {"origin": message.origin}
            if time_s is not None:
                lines[subject]["time"] = iso_time(time_s)
            if subject is not None:
                lines[subject]["activity" if quantity is Quantity.ACTIVE else "transmitter"] = subject
        lines[subject][quantity] = round(value, _DECIMALS) if isinstance(value, float) else value
    return map(json.dumps, lines.values())
