"""The one loop that looks at contacts, whatever they are wired to."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import AbstractAsyncContextManager

from radhaz.inputs.sink import Sink
from radhaz.protocols.devices.contacts import ContactWriter, Sample
from radhaz.ship.tables.inputs.contacts import ContactInput

Sampler = Callable[[], Awaitable[Sample]]
Opener = Callable[[], AbstractAsyncContextManager[Sampler]]


async def watch(section: ContactInput, open_lines: Opener, sink: Sink) -> None:
    """One connection, until it fails with OSError."""
    loop = asyncio.get_running_loop()
    writer = ContactWriter(section)
    async with open_lines() as take_sample:
        while True:
            async with asyncio.timeout(section.stale_after_s):
                sample = await take_sample()
            # One call for each, so that a keying which is already over is assessed and journalled.
            for record in writer.records(sample, loop.time()):
                sink.received(record)
            await asyncio.sleep(section.poll_s)
