"""One connection to an MQTT broker. Every failure is an OSError, as with any other link.

aiomqtt keeps the connection, but it writes only after two turns of the event loop, and leaves the socket
open when a broker does not answer. So this module, alone, reaches through it to the paho client inside.
"""

import asyncio
import contextlib
import logging
import socket
import ssl
import struct
from collections.abc import AsyncIterator, Awaitable
from pathlib import Path
from typing import Any, NamedTuple, NoReturn, TypeVar

import aiomqtt
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.subscribeoptions import SubscribeOptions

from radhaz.errors import InputError
from radhaz.links.secrets import read_secret
from radhaz.ship.tables.services import Broker

PASSWORD_VARIABLE = "RADHAZ_MQTT_PASSWORD"
ANSWER_TIMEOUT_S = 4.0
KEEPALIVE_S = 3
"""The broker publishes the will of a client that has been silent for one and a half times this."""
MAX_UNREAD = 1000
"""Messages that arrive while this many wait are dropped."""
MAX_PACKET_BYTES = 131_072
"""An MQTT 5 broker keeps larger messages from us."""
MAX_UNSENT = 10_000
"""A broker that leaves this many messages untaken is given up."""

T = TypeVar("T")

_CONNECT_TIMEOUT_S = 2.0
_UNSUPPORTED_VERSION = 0x84
_RESET_ON_CLOSE = struct.pack("ii", 1, 0)

# The library would write a line for each message of a flood. Its failures reach us as exceptions.
_MUTE = logging.getLogger(__name__)
_MUTE.disabled = True


class Message(NamedTuple):
    topic: str
    payload: bytes
    retained: bool = False


class Credentials(NamedTuple):
    password: str | None
    tls: ssl.SSLContext | None


def read_credentials(broker: Broker) -> Credentials:
    """Read the files that the section names, from the ship file's folder, where the daemon runs.

    Raises InputError.
    """
    password_file = Path(broker.password_file) if broker.password_file else None
    password = read_secret(password_file, PASSWORD_VARIABLE) if broker.username else None
    if not broker.uses_tls:
        return Credentials(password, None)
    reading = broker.ca_file
    try:
        tls = ssl.create_default_context(cafile=broker.ca_file)
        if reading := broker.cert_file:
            # An empty password makes an encrypted key an error instead of a prompt.
            tls.load_cert_chain(broker.cert_file, broker.key_file, password="")
    except OSError as error:
        raise InputError(f"{reading}: cannot be used for TLS: {error.strerror or error}") from None
    return Credentials(password, tls)


class _VersionRefused(ConnectionError):
    """The broker said that it has no MQTT 5, or hung up at the sight of it."""


class Session:
    """Nothing outlives it: what was not sent when it ends is never sent."""

    def __init__(self, client: aiomqtt.Client) -> None:
        self._client = client
        self._paho = client._client
        self._loop = asyncio.get_running_loop()
        self._ended = client._disconnected
        self._ended.add_done_callback(_disregard)
        self._refusal: str | None = None

    def send(self, topic: str, payload: bytes | str, *, retain: bool = False) -> None:
        """Publish at QoS 0, before returning. It never blocks or raises: a failure ends the session."""
        paho = self._paho
        # For a callback that nobody awaits, paho would build objects that cost more than the write itself.
        on_publish, paho.on_publish = paho.on_publish, None
        paho.publish(topic, payload, retain=retain)
        paho.on_publish = on_publish
        self._finish_writing()

    async def deliver(self, topic: str, payload: bytes | str, *, retain: bool = False) -> None:
        """Publish at QoS 1, and return once the broker has it."""
        await self._ask(self._client.publish(topic, payload, qos=1, retain=retain))
        refusal, self._refusal = self._refusal, None
        if refusal is not None:
            raise PermissionError(f"the broker refuses a message to {topic}: {refusal}")

    async def subscribe(self, topic_filter: str, *, retain_as_published: bool = False) -> None:
        """A message is marked as retained when it comes from the broker's store. With `retain_as_published`
        an MQTT 5 broker also marks a live one that its sender asked it to store."""
        # At QoS 1, Mosquitto 2.0.11 stops delivering for good after it has withheld 20 oversized messages.
        # A session that keeps nothing between connections loses nothing by QoS 0.
        if self._paho.protocol == aiomqtt.ProtocolVersion.V5.value:
            options = SubscribeOptions(qos=0, noLocal=True, retainAsPublished=retain_as_published)
            request = self._client.subscribe(topic_filter, options=options)
        else:
            request = self._client.subscribe(topic_filter, qos=0)
        (granted,) = await self._ask(request)
        if getattr(granted, "is_failure", False):
            raise PermissionError(f"the broker refuses a subscription to {topic_filter}")

    async def unsubscribe(self, topic_filter: str) -> None:
        await self._ask(self._client.unsubscribe(topic_filter))

    async def receive(self) -> Message:
        """The next message of any subscription."""
        # A backlog must not keep the event loop from everything else.
        await asyncio.sleep(0)
        waiting = self._client._queue
        message = await self._ask(waiting.get()) if waiting.empty() else waiting.get_nowait()
        return Message(message.topic.value, message.payload, message.retain)

    async def ended(self) -> NoReturn:
        """Raise when the connection is lost: for a task that otherwise only sends."""
        await asyncio.wait([self._ended])
        raise ConnectionError("the connection to the broker was lost")

    def close(self) -> None:
        """Say goodbye, so that the broker discards the will."""
        self._paho.disconnect()

    async def _ask(self, request: Awaitable[T]) -> T:
        """Await the library, but not beyond the end of the connection."""
        answer: asyncio.Future[T] = asyncio.ensure_future(request)
        either: list[asyncio.Future[Any]] = [answer, self._ended]
        self._loop.call_soon(self._finish_writing)
        try:
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
            if not answer.done():
                await self.ended()
            return answer.result()
        except aiomqtt.MqttError as error:
            raise ConnectionError(f"the broker does not answer: {error}") from None
        finally:
            answer.cancel()
            answer.add_done_callback(_disregard)

    async def _connect(self) -> None:
        self._paho.connect_timeout = _CONNECT_TIMEOUT_S
        self._paho.on_disconnect = self._on_hang_up
        self._paho.on_socket_register_write = self._on_something_to_write
        self._paho.on_publish = self._on_acknowledgement
        # It happens in a thread, which cannot be cancelled, so the socket is closed once that is done.
        opening = asyncio.ensure_future(self._client.__aenter__())
        opening.add_done_callback(_disregard)
        try:
            await asyncio.shield(opening)
        except BaseException as error:
            opening.add_done_callback(lambda _: self._drop())
            if isinstance(error, aiomqtt.MqttCodeError) and error.rc == _UNSUPPORTED_VERSION:
                raise _VersionRefused(str(error)) from None
            if isinstance(error, aiomqtt.MqttError):
                raise ConnectionError(str(error)) from None
            raise
        # Without this callback paho writes as it is called, and leaves only a full socket to us.
        self._paho.on_socket_register_write = None

    def _on_something_to_write(self, *_: Any) -> None:
        """aiomqtt would pass a descriptor on from its thread, which a hang-up can close before it is used."""
        self._loop.call_soon_threadsafe(self._finish_writing)

    def _on_hang_up(self, *details: Any) -> None:
        """aiomqtt would go on waiting for the greeting of a broker that has already hung up."""
        greeting = self._client._connected
        if not greeting.done():
            greeting.set_exception(_VersionRefused("the broker hung up; does it expect TLS?"))
            greeting.add_done_callback(_disregard)
        self._client._on_disconnect(*details)

    def _on_acknowledgement(self, *details: Any) -> None:
        """aiomqtt would take an MQTT 5 broker's refusal for a receipt."""
        *_, reason, _properties = details
        if reason.is_failure:
            self._refusal = str(reason)
        self._client._on_publish(*details)

    def _finish_writing(self) -> None:
        if not self._paho.want_write() or (sock := self._paho.socket()) is None:
            return
        if len(self._paho._out_packet) > MAX_UNSENT:
            self._drop()
        else:
            # paho has marked itself as waiting to write, so it removes this writer when it is done.
            self._loop.add_writer(sock.fileno(), self._paho.loop_write)

    def _drop(self) -> None:
        """Close without a goodbye, so that the will is published, and discard what the kernel still holds."""
        if isinstance(sock := self._paho.socket(), socket.socket):
            with contextlib.suppress(OSError):
                sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _RESET_ON_CLOSE)
            self._paho._sock_close()
        if not self._ended.done():
            self._ended.set_result(None)


def _disregard(outcome: asyncio.Future[Any]) -> None:
    """Keep asyncio from reporting a failure that is noticed in another way."""
    if not outcome.cancelled():
        outcome.exception()


@contextlib.asynccontextmanager
async def open_session(broker: Broker, client_id: str, will: Message | None = None) -> AsyncIterator[Session]:
    """Connect once. The broker publishes `will` unless the block ends without an exception.

    A fixed `client_id` makes the broker end our previous session before it starts this one.
    """
    try:
        credentials = await asyncio.to_thread(read_credentials, broker)
    except InputError as error:
        raise OSError(str(error)) from None

    async def connect(version: aiomqtt.ProtocolVersion) -> Session:
        limits = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
        limits.MaximumPacketSize = MAX_PACKET_BYTES
        client = aiomqtt.Client(
            *broker.endpoint,
            identifier=client_id,
            username=broker.username,
            password=credentials.password,
            tls_context=credentials.tls,
            protocol=version,
            properties=limits if version == aiomqtt.ProtocolVersion.V5 else None,
            will=will and aiomqtt.Will(will.topic, will.payload, qos=1, retain=will.retained),
            keepalive=KEEPALIVE_S,
            timeout=ANSWER_TIMEOUT_S,
            max_queued_incoming_messages=MAX_UNREAD,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
            logger=_MUTE,
        )
        session = Session(client)
        await session._connect()
        return session

    try:
        session = await connect(aiomqtt.ProtocolVersion.V5)
    except _VersionRefused:
        session = await connect(aiomqtt.ProtocolVersion.V311)
    try:
        yield session
        session.close()
    finally:
        session._drop()
