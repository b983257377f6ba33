"""A Signal K server: the stream of deltas, and the Radar API."""

import math
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from fnmatch import fnmatch

from aiohttp import WSMsgType, web

from radhaz_sim.devices.background import BackgroundServer
from radhaz_sim.wires import LOOPBACK

_SELF = "vessels.urn:mrn:signalk:uuid:5f0c1a52-7d3e-4b8a-9c41-2e6b0d9a7f13"
_STREAM = "/signalk/v1/stream"
_RADARS = "/signalk/v2/api/vessels/self/radars"
_DELTA_S = 0.1


@dataclass
class Radar:
    power: int = 1
    """0 off or not heard, 1 standby, 2 transmit, 3 preparing."""
    range_m: float = 2778


class SignalKServer(BackgroundServer):
    def __init__(self, port: int = 0, token: str | None = None) -> None:
        super().__init__(port)
        self.roll_deg = 4.0
        self.pitch_deg = -1.5
        self.heading_deg = 90.0
        self.position_deg = (52.0, 4.0)
        self.sensors_alive = True
        """Dead ones still leave their last values in the cache, which each subscriber gets."""
        self.radars = {"nav1034A": Radar(), "nav1034B": Radar()}
        self.lists_radars_as_array = False
        """As signalk-server does before 2.31."""
        self.other_headings_deg: dict[str, float] = {}
        """By source. They are passed on only to a client that asks for all sources."""
        self.frozen = False
        """A gateway repeats its last update, time stamp and all."""
        self._timestamp = ""
        self._token = token

    @property
    def url(self) -> str:
        return f"http://{LOOPBACK}:{self.port}"

    async def _start(self) -> None:
        @web.middleware
        async def guard(
            request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
        ) -> web.StreamResponse:
            # A client with no token at all may open the stream, to log in over it.
            may_log_in = request.path == _STREAM and "Authorization" not in request.headers
            if not (self._may_read(request) or may_log_in):
                raise web.HTTPUnauthorized
            return await handler(request)

        app = web.Application(middlewares=[guard])
        app.router.add_get(_STREAM, self._stream)
        app.router.add_get(_RADARS, self._list)
        app.router.add_get(_RADARS + "/{id}/controls", self._controls)
        self._runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.05)
        await self._runner.setup()
        await web.TCPSite(self._runner, LOOPBACK, self.port).start()
        self.port = self._runner.addresses[0][1]

    async def _stop(self) -> None:
        await self._runner.cleanup()

    def _may_read(self, request: web.Request) -> bool:
        return not self._token or request.headers.get("Authorization") == f"Bearer {self._token}"

    async def _list(self, _: web.Request) -> web.Response:
        if self.lists_radars_as_array:
            return web.json_response([{"id": radar_id, "name": "HALO"} for radar_id in self.radars])
        radars = {radar_id: {"brand": "Navico", "model": "HALO"} for radar_id in self.radars}
        return web.json_response({"version": "3.4.0", "radars": radars})

    async def _controls(self, request: web.Request) -> web.Response:
        radar = self.radars.get(request.match_info["id"])
        if radar is None:
            raise web.HTTPNotFound
        values = {"power": radar.power, "range": radar.range_m, "gain": 58, "modelName": "HALO"}
        return web.json_response({name: {"value": value} for name, value in values.items()})

    async def _stream(self, request: web.Request) -> web.WebSocketResponse:
        socket = web.WebSocketResponse()
        await socket.prepare(request)
        patterns = [] if request.query.get("subscribe") == "none" else ["*"]
        with suppress(ConnectionError):
            await socket.send_json(
                {"name": "radhaz-sim", "version": "2.0.0", "self": _SELF, "roles": ["main"]}
            )
            while not socket.closed:
                try:
                    message = await socket.receive(_DELTA_S)
                except TimeoutError:
                    await self._send(request, socket, patterns if self.sensors_alive else [])
                    continue
                if message.type is WSMsgType.TEXT:
                    patterns += [row["path"] for row in message.json().get("subscribe", ())]
                    await self._send(request, socket, patterns)
        return socket

    async def _send(self, request: web.Request, socket: web.WebSocketResponse, patterns: list[str]) -> None:
        if not self._may_read(request):
            return
        if not (self.frozen and self._timestamp):
            self._timestamp = datetime.now(UTC).isoformat()
        attitude = {"roll": math.radians(self.roll_deg), "pitch": math.radians(self.pitch_deg), "yaw": None}
        values = {
            "navigation.attitude": attitude,
            "navigation.headingTrue": math.radians(self.heading_deg),
            "navigation.position": dict(zip(("latitude", "longitude"), self.position_deg, strict=True)),
        }
        updates = [("can0.35", path, value) for path, value in values.items()]
        if request.query.get("sourcePolicy") == "all":
            others = self.other_headings_deg.items()
            updates += [(name, "navigation.headingTrue", math.radians(angle)) for name, angle in others]
        for source, path, value in updates:
            if any(fnmatch(path, pattern) for pattern in patterns):
                update = {
                    "$source": source,
                    "timestamp": self._timestamp,
                    "values": [{"path": path, "value": value}],
                }
                await socket.send_json({"context": _SELF, "updates": [update]})
