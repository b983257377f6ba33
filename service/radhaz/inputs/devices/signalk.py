"""Signal K servers: the stream of deltas, and the Radar API."""

import asyncio
import ssl
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from http import HTTPStatus
from itertools import count
from pathlib import Path

import aiohttp

from radhaz.errors import InputError
from radhaz.inputs.sink import Sink
from radhaz.links.secrets import read_secret
from radhaz.protocols.devices import signalk, signalk_radar
from radhaz.protocols.devices.decoding import json_line
from radhaz.protocols.devices.documents import MAX_DOCUMENT_BYTES
from radhaz.protocols.soundness import MalformedError
from radhaz.ship.tables.inputs.devices import MAX_RADARS, SignalKInput, SignalKRadarInput, SignalKServer

TOKEN_VARIABLE = "RADHAZ_SIGNALK_TOKEN"
_GIVE_A_TOKEN = f"give a read-only one in token_file or {TOKEN_VARIABLE}"


async def stream(section: SignalKInput, sink: Sink) -> None:
    """One connection, until it ends or fails with OSError."""
    url = section.url + signalk.STREAM_PATH
    async with (
        _session(section) as session,
        session.ws_connect(url, max_msg_size=MAX_DOCUMENT_BYTES) as socket,
    ):
        await socket.send_str(signalk.SUBSCRIPTION)
        for received in count():
            try:
                async with asyncio.timeout(section.patience_s):
                    message = await socket.receive()
            except TimeoutError:
                if received != 1:
                    raise
                raise OSError(_only_greeted(session)) from None
            if message.type is not aiohttp.WSMsgType.TEXT:
                raise ConnectionError("the server closed the stream, or sent what is no delta")
            sink.received(json_line(message.data.encode()))
            # Messages that are already buffered come without a turn of the loop.
            await asyncio.sleep(0)


async def poll_radar(section: SignalKRadarInput, sink: Sink) -> None:
    """Until a request fails with OSError."""
    async with _session(section) as session:
        while True:
            try:
                sink.received(await _radar_record(section, session))
            except MalformedError:
                raise OSError(f"not version 3 of the Radar API, or more than {MAX_RADARS} radars") from None
            await asyncio.sleep(section.poll_s)


async def _radar_record(section: SignalKRadarInput, session: aiohttp.ClientSession) -> bytes:
    async def get(path: str) -> bytes:
        async with session.get(section.url + path) as response:
            if response.status != HTTPStatus.OK:
                raise OSError(_refusal(session, response.status, f"to {path}"))
            try:
                await response.content.readexactly(MAX_DOCUMENT_BYTES + 1)
            except asyncio.IncompleteReadError as end:
                return end.partial
            raise OSError(f"the answer to {path} is longer than {MAX_DOCUMENT_BYTES} bytes")

    ids = section.radars or signalk_radar.radar_ids(await get(signalk_radar.RADARS_PATH))
    if not ids:
        raise OSError("the server lists no radar")
    return signalk_radar.record({each: await get(signalk_radar.controls_path(each)) for each in ids})


@asynccontextmanager
async def _session(section: SignalKServer) -> AsyncIterator[aiohttp.ClientSession]:
    """Its failures are OSErrors, as with any other link."""
    tracing = aiohttp.TraceConfig()
    tracing.on_request_redirect.append(_refuse_redirect)
    try:
        token_file = Path(section.token_file) if section.token_file else None
        token = await asyncio.to_thread(read_secret, token_file, TOKEN_VARIABLE)
        if token and not (token.isascii() and token.isprintable()):
            raise OSError("the Signal K token holds characters that no token has")
        tls = await asyncio.to_thread(_tls) if section.url.startswith("https:") else True
        async with aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(ssl=tls),
            headers={"Authorization": f"Bearer {token}"} if token else {},
            timeout=aiohttp.ClientTimeout(total=section.stale_after_s),
            cookie_jar=aiohttp.DummyCookieJar(),
            trace_configs=[tracing],
        ) as session:
            try:
                yield session
            except aiohttp.WSServerHandshakeError as error:
                raise OSError(_refusal(session, error.status, "instead of opening the stream")) from None
    except aiohttp.ClientSSLError as error:
        raise OSError(f"TLS failed: {error.__cause__}") from None
    except OSError:
        raise
    except (InputError, aiohttp.ClientError) as error:
        raise OSError(str(error)[:200]) from None


@cache
def _tls() -> ssl.SSLContext:
    """The system's root certificates. In the daemon, aiohttp's own context has none."""
    context = ssl.create_default_context()
    context.set_alpn_protocols(["http/1.1"])
    return context


def _refusal(session: aiohttp.ClientSession, status: int, occasion: str) -> str:
    if status not in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        return f"the server answers {status} {occasion}"
    if "Authorization" in session.headers:
        return f"the server refuses the token ({status}): it may have expired, or been revoked"
    return f"the server wants a token ({status}): {_GIVE_A_TOKEN}"


def _only_greeted(session: aiohttp.ClientSession) -> str:
    """A secured server lets in a client that has no token, and then tells it nothing."""
    cause = "the server greets but sends no attitude, heading or position"
    return cause if "Authorization" in session.headers else f"{cause}; if it wants a token, {_GIVE_A_TOKEN}"


async def _refuse_redirect(*_: object) -> None:
    """It would lead off the allow-list."""
    raise OSError("the server redirects elsewhere; give that address as the url")
