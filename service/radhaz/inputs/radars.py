"""Listening on a radar LAN. Nothing is sent, apart from the kernel's own IGMP reports."""

import asyncio
import math
from contextlib import suppress

from radhaz.inputs.sink import Sink
from radhaz.links.link import READ_BYTES
from radhaz.links.udp import open_udp
from radhaz.protocols.datagrams import ends_of, route
from radhaz.protocols.radars.groups import MAKES, Groups
from radhaz.protocols.soundness import UnsoundError
from radhaz.ship.tables.inputs.networks import RadarInput
from radhaz.ship.tables.urls import UdpUrl, parse_endpoint


class RadarListener:
    """A driver. It keeps the groups that it has learnt, since a Navico seldom repeats its beacon."""

    def __init__(self, section: RadarInput) -> None:
        self._section = section
        self._make = MAKES[section.protocol]
        self._groups = Groups(section)
        self._beacon_heard = asyncio.Event()
        self._heard_s = 0.0

    async def __call__(self, sink: Sink) -> None:
        loop, patience_s = asyncio.get_running_loop(), self._section.patience_s
        self._heard_s = loop.time()
        listening: dict[str, asyncio.Task[None]] = {}
        async with asyncio.TaskGroup() as tasks:
            while loop.time() < self._heard_s + patience_s:
                self._beacon_heard.clear()
                places = self._groups.places
                for place in listening.keys() - places:
                    listening.pop(place).cancel()
                for place in places:
                    if place not in listening:
                        listening[place] = tasks.create_task(self._listen(place, sink))
                with suppress(TimeoutError):
                    async with asyncio.timeout_at(self._heard_s + patience_s):
                        await self._beacon_heard.wait()
            # A membership is lost without a word when its network adapter is unplugged.
            raise TimeoutError(f"nothing from the radar's network for {patience_s:g} s")

    async def _listen(self, place: str, sink: Sink) -> None:
        """One socket for each group, so that a datagram's destination is known."""
        prefixes = self._make.prefixes

        def deliver(data: bytes, source: str) -> None:
            # No report is long, and the daemon would cut a long datagram into slices.
            if data.startswith(prefixes) and len(data) <= READ_BYTES:
                self._heard_s = asyncio.get_running_loop().time()
                sink.received(data, route(source, place))
                self._follow(data, source)

        url = UdpUrl(parse_endpoint(place), interface=self._section.lan.interface)
        async with open_udp(url, sending=False, prefixes=prefixes) as link:
            await link.forward(deliver, math.inf)

    def _follow(self, data: bytes, source: str) -> None:
        with suppress(UnsoundError):
            beacon = self._make.read_beacon(data, ends_of(source)[0])
            if beacon and self._groups.learn(beacon):
                self._beacon_heard.set()
