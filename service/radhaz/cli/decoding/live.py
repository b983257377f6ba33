"""Decoding an input as it talks."""

import asyncio
import signal
import sys
import time
from contextlib import suppress

from radhaz.cli.decoding.transcript import Transcript
from radhaz.errors import InputError
from radhaz.inputs.reading import read_input
from radhaz.protocols.decoder import NOISE
from radhaz.protocols.logs.entry import LogEntry
from radhaz.protocols.logs.formats import is_text
from radhaz.protocols.logs.recognition import SAMPLE_BYTES
from radhaz.text import printable


async def decode_live(transcript: Transcript, seconds: float | None) -> None:
    """Until the time is up, a signal comes, or whatever reads our output has gone."""
    section, sink = transcript.section, _LiveSink(transcript)
    reading = asyncio.create_task(read_input(section, sink))
    reading.add_done_callback(lambda _: sink.finished.set())
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, sink.finished.set)
    with suppress(TimeoutError):
        await asyncio.wait_for(sink.finished.wait(), seconds)
    reading.cancel()
    with suppress(asyncio.CancelledError):
        await reading
    if sink.cause and not transcript.head:
        raise InputError(printable(f"{section.url}: nothing was read: {sink.cause}"))
    # Noise at a wrong baud rate may hold no line end, and must not pass for silence.
    is_serial = section.url.lower().startswith("serial:")
    if is_serial and transcript.head and not transcript.summary.total and not is_text(transcript.head):
        transcript.summary.add(NOISE, None)


class _LiveSink:
    def __init__(self, transcript: Transcript) -> None:
        self.finished = asyncio.Event()
        self.cause = ""
        self._transcript = transcript

    def received(self, data: bytes, sender: str = "") -> None:
        transcript, self.cause = self._transcript, ""
        transcript.head += data[: SAMPLE_BYTES - len(transcript.head)]
        transcript.recogniser.hear(LogEntry(None, data))
        try:
            transcript.write(transcript.decoder.feed(data, sender), time.time())
            sys.stdout.flush()
        except BrokenPipeError:
            self.finished.set()

    def lost(self, cause: str) -> None:
        self._transcript.decoder.reset()
        if cause != self.cause:
            print(printable(f"{self._transcript.section.url}: {cause}; trying again"), file=sys.stderr)
        self.cause = cause
