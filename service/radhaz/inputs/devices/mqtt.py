"""The state JSON from an MQTT topic. This session publishes nothing."""

import asyncio
import secrets

from radhaz.inputs.sink import Sink
from radhaz.links.mqtt import open_session
from radhaz.protocols.devices.mqtt import record
from radhaz.ship.tables.inputs.devices import MqttInput


async def subscribe(section: MqttInput, sink: Sink) -> None:
    """One connection, until it fails with OSError."""
    # Of two clients with one id, a broker throws out the first: `radhaz decode` would displace the daemon.
    async with open_session(section, f"radhaz-in-{secrets.token_hex(6)}") as session:
        await session.subscribe(section.topic)
        while True:
            message = await session.receive()
            sink.received(record(message.payload, retained=message.retained))
            # Messages that are already queued come without a turn of the loop.
            await asyncio.sleep(0)
