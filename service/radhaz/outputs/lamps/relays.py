"""Relays that listen on the ship's broker."""

import asyncio
import math
from collections.abc import Sequence
from typing import NoReturn

from radhaz.links.mqtt import Session, open_session
from radhaz.links.retry import keep_trying
from radhaz.monitor.events import Event
from radhaz.monitor.snapshot import Snapshot
from radhaz.outputs.lamps.lease import Lease
from radhaz.outputs.output import Control
from radhaz.outputs.supervision import Supervision
from radhaz.protocols.relays import LEASE_S, relay_for
from radhaz.ship.model import Ship
from radhaz.ship.tables.outputs import RelayOutput


class Relays:
    """They share one connection. Nothing is retained or queued, so no green outlives its assessment."""

    def __init__(self, ship: Ship, sections: Sequence[RelayOutput], control: Control) -> None:
        self._broker = ship.mqtt
        self._client_id = f"radhaz-{ship.hull.id}-relays"
        self._lease = Lease(sections, control)
        self._relays = [relay_for(section) for section in sections]
        self._supervisions = [Supervision(section.id, control) for section in sections]
        self._replied_at_s = [-math.inf] * len(sections)
        self._session: Session | None = None
        self._now_s = 0.0
        self._to_turn_on: set[int] = set()
        self._renewal_due = asyncio.Event()

    def show(self, snapshot: Snapshot, events: Sequence[Event]) -> None:
        self._now_s = now_s = snapshot.now_s
        for place in self._lease.due(snapshot):
            relay, supervision = self._relays[place], self._supervisions[place]
            if self._session is None:
                # The loss of the broker is one alert already, and no fault of each relay.
                supervision.excuse()
                continue
            if self._lease.holds(place):
                self._to_turn_on.add(place)
                self._renewal_due.set()
            else:
                for order in relay.off:
                    self._session.send(*order)
            is_silent = relay.reply_topic is not None and now_s - self._replied_at_s[place] > LEASE_S
            supervision.trouble = "the relay does not answer" if is_silent else None
            supervision.check(now_s)

    async def run(self) -> None:
        await keep_trying(self._serve, lambda _cause: None)

    async def _serve(self) -> None:
        async with open_session(self._broker, self._client_id) as session:
            self._session = session
            try:
                for topic in dict.fromkeys(filter(None, (relay.reply_topic for relay in self._relays))):
                    await session.subscribe(topic)
                async with asyncio.TaskGroup() as tasks:
                    tasks.create_task(self._renew(session))
                    tasks.create_task(self._listen(session))
            finally:
                self._session = None

    async def _renew(self, session: Session) -> NoReturn:
        while True:
            await self._renewal_due.wait()
            # Leaving a topic that we never took is a question that needs no rights and changes nothing.
            await session.unsubscribe(self._client_id)
            self._renewal_due.clear()
            places, self._to_turn_on = self._to_turn_on, set()
            for place in sorted(places):
                for order in self._relays[place].on:
                    if self._lease.holds(place):
                        session.send(*order)

    async def _listen(self, session: Session) -> NoReturn:
        while True:
            reply = await session.receive()
            for place, relay in enumerate(self._relays):
                is_its = reply.topic == relay.reply_topic and relay.reply_holds in reply.payload
                if is_its and not reply.retained:
                    self._replied_at_s[place] = self._now_s
