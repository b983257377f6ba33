"""Sets the stage and plays the story."""

import asyncio
import json
import os
import secrets
import shutil
import signal
import socket
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from radhaz.cli.demo.narrator import Commentary
from radhaz.cli.demo.programs import (
    PYTHON,
    DemoError,
    Programs,
    broker_program,
    claimed_port,
    free_port,
    kept_programs,
)
from radhaz.links.mqtt import Session, open_session
from radhaz.links.retry import first_of
from radhaz.links.secrets import TOKEN_VARIABLE
from radhaz.outputs.mqtt.root import root_topic
from radhaz.ship.loading import load_ship
from radhaz.ship.model import Ship
from radhaz.ship.solution.file import result_path
from radhaz_sim.player import play
from radhaz_sim.scenario import Line, Step, load_scenario
from radhaz_sim.voyage import Voyage
from radhaz_sim.wires import LOOPBACK, Pty, TcpServer, UdpSender, Wire

SHIP = Path(__file__).with_name("ship.toml")
STORY = Path(__file__).with_name("story.toml")

_FIRST_REPORTS_S = 1.2
"""Until every input has spoken the daemon assumes the worst, which is not where the story starts."""


class _Stopped(Exception):
    """Ends the other tasks of a group."""


async def run_demo(page_port: int, as_json: bool) -> None:
    """Returns when asked to stop, with nothing left running. Raises DemoError."""
    token = secrets.token_hex(6)
    stop = asyncio.Event()
    for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
        asyncio.get_running_loop().add_signal_handler(number, stop.set)

    async def until_stopped() -> None:
        await stop.wait()
        raise _Stopped

    async with kept_programs(os.environ | {TOKEN_VARIABLE: token}) as programs:
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(until_stopped())
                tasks.create_task(programs.watch())
                tasks.create_task(_stage(programs, page_port, token, as_json))
        except* (_Stopped, BrokenPipeError):
            # A reader that has gone, as in `radhaz demo | head`, is a request to stop.
            pass
        except* (DemoError, OSError) as errors:
            raise DemoError(str(first_of(errors))) from None


async def _stage(programs: Programs, page_port: int, token: str, as_json: bool) -> None:
    voyage = Voyage(load_scenario(STORY))
    lines = voyage.scenario.lines
    with ExitStack() as stack:
        wires = {line.id: stack.enter_context(_free_wire(line, programs.folder)) for line in lines}
        broker_port = free_port()
        broker = broker_program(programs.folder, broker_port)
        await programs.start(broker.name, broker.command, broker_port)

        page_port = stack.enter_context(claimed_port(page_port))
        packaged = load_ship(SHIP)
        addresses = {line.url: wires[line.id].url for line in lines} | {
            packaged.mqtt.url: f"mqtt://{LOOPBACK}:{broker_port}",
            packaged.http.listen: f"{LOOPBACK}:{page_port}",
        }
        path = _write_ship(programs.folder, addresses)
        await programs.start("The daemon", (*PYTHON, "-m", "radhaz", "run", str(path)), page_port)

        ship = load_ship(path)
        async with open_session(ship.mqtt, "radhaz-demo-narrator") as session:
            await _wait_until_online(session, ship)
            narrator = Commentary(ship, as_json)
            page = f"http://{ship.http.listen}/#name=Visitor&token={token}"
            narrator.begin(page, token, ship.mqtt.url, broker.name, _topic(ship, "#"))
            await _tell(voyage, wires, session, ship, narrator)


def _free_wire(line: Line, folder: Path) -> Wire:
    if line.url.startswith("serial:"):
        return Pty(folder / line.id)
    return TcpServer() if line.url.startswith("tcp:") else UdpSender(free_port(kind=socket.SOCK_DGRAM))


def _write_ship(folder: Path, addresses: Mapping[str, str]) -> Path:
    text = SHIP.read_text("utf-8")
    for packaged, free in addresses.items():
        text = text.replace(f'"{packaged}"', f'"{free}"')
    path = folder / SHIP.name
    path.write_text(text, "utf-8")
    shutil.copyfile(result_path(SHIP), result_path(path))
    return path


def _topic(ship: Ship, rest: str) -> str:
    return f"{root_topic(ship)}/{rest}"


async def _wait_until_online(session: Session, ship: Ship) -> None:
    await session.subscribe(_topic(ship, "status"))
    while (await session.receive()).payload != b"online":
        pass
    await session.unsubscribe(_topic(ship, "status"))


async def _tell(
    voyage: Voyage, wires: Mapping[str, Wire], session: Session, ship: Ship, narrator: Commentary
) -> None:
    under_way: frozenset[str] = frozenset()

    def command(action: str, **target: str) -> None:
        session.send(_topic(ship, "command"), json.dumps({"action": action, "by": "chief officer"} | target))

    def take(_: float, step: Step) -> None:
        nonlocal under_way
        if step.say:
            narrator.step(step.say)
        if step is voyage.scenario.steps[0]:
            # Each round starts with a clean list of alerts.
            for alert in sorted(narrator.rectified):
                command("acknowledge", alert=alert)
        if step.active is not None:
            for activity in under_way ^ step.active:
                command("activate" if activity in step.active else "deactivate", area=activity)
            under_way = step.active

    async def listen() -> None:
        await asyncio.sleep(_FIRST_REPORTS_S)
        for kind in "area", "alert":
            await session.subscribe(_topic(ship, f"{kind}/+"))
        while True:
            narrator.heard(await session.receive())

    async with asyncio.TaskGroup() as tasks:
        tasks.create_task(play(voyage, wires, on_step=take))
        tasks.create_task(listen())
