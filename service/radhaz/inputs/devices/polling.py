"""The one loop that asks equipment questions. It can send nothing but a dialogue's queries."""

import asyncio
from contextlib import suppress

from radhaz.inputs.sink import Sink
from radhaz.links.link import Link
from radhaz.links.opening import open_link
from radhaz.protocols.devices.dialogue import Dialogue, Query
from radhaz.ship.tables.inputs.polled import PolledInput

_KEPT_BYTES = 1 << 16
"""Of an answer. The longest is rigctld's list of what its driver can do, at about 18 kB."""


async def poll(section: PolledInput, dialogue: Dialogue, sink: Sink) -> None:
    """One connection, until it fails with OSError, which may come in a group."""
    async with open_link(section.url) as link:
        asker = _Asker(link, dialogue, sink)
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(link.forward(asker.hear, section.patience_s))
            tasks.create_task(asker.ask_for_ever(section.poll_s))


class _Asker:
    def __init__(self, link: Link, dialogue: Dialogue, sink: Sink) -> None:
        self._link = link
        self._dialogue = dialogue
        self._sink = sink
        self._answer = b""
        self._arrived = asyncio.Event()

    def hear(self, data: bytes, sender: str) -> None:
        self._sink.received(data, sender)
        self._answer = self._answer[-_KEPT_BYTES:] + data
        self._arrived.set()

    async def ask_for_ever(self, pause_s: float) -> None:
        opening = b"".join([await self._ask(query) for query in self._dialogue.opening])
        opening += b"".join([await self._ask(query) for query in self._dialogue.follow_up(opening)])
        queries = self._dialogue.round(opening)
        while True:
            for query in queries:
                await self._ask(query)
            await asyncio.sleep(pause_s)

    async def _ask(self, query: Query) -> bytes:
        self._answer = b""
        with suppress(TimeoutError):
            async with asyncio.timeout(self._dialogue.patience_s):
                await self._link.send(query.request)
                while not query.answered.search(self._answer):
                    self._arrived.clear()
                    await self._arrived.wait()
                return self._answer
        if self._dialogue.must_answer:
            raise TimeoutError(f"connected, but no answer in {self._dialogue.patience_s:g} s")
        return b""
