"""The `command` and `answer` topics."""

import asyncio
import logging
from typing import NoReturn

from radhaz.links.mqtt import Session, open_session
from radhaz.links.retry import keep_trying
from radhaz.outputs.command_handler import CommandHandler, Result
from radhaz.outputs.mqtt.root import root_topic
from radhaz.ship.model import Ship

_AT_ONCE = 64
"""Commands that wait for the journal together."""

_log = logging.getLogger(__name__)


class CommandListener:
    """It has a connection of its own, so that a flood of commands holds up no acknowledgement of a lease."""

    def __init__(self, ship: Ship, handler: CommandHandler) -> None:
        self.listening = asyncio.Event()
        self._ship = ship
        self._root = root_topic(ship)
        self._handler = handler
        self._failure: str | None = None

    async def run(self) -> NoReturn:
        await keep_trying(self._connect, self._lost)

    def _lost(self, cause: str) -> None:
        self.listening.clear()
        if cause != self._failure:
            self._failure = cause
            _log.warning("commands from %s: %s", self._ship.mqtt.url, cause)

    async def _connect(self) -> None:
        async with open_session(self._ship.mqtt, f"radhaz-{self._ship.hull.id}-commands") as session:
            await session.subscribe(f"{self._root}/command", retain_as_published=True)
            self._failure = None
            self.listening.set()
            await self._listen(session)

    async def _listen(self, session: Session) -> None:
        room = asyncio.Semaphore(_AT_ONCE)
        answers = f"{self._root}/answer"

        async def obey(payload: bytes) -> None:
            session.send(answers, (await self._handler.handle(payload, "mqtt")).json)
            room.release()

        async with asyncio.TaskGroup() as tasks:
            while True:
                heard = await session.receive()
                if heard.retained:
                    reply = self._handler.turn_away(Result.RETAINED, "A retained command is ignored.")
                    session.send(answers, reply.json)
                else:
                    await room.acquire()
                    tasks.create_task(obey(heard.payload))
