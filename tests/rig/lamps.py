"""Lamps' tables, and their outputs on real links but simulated time."""

import asyncio
from contextlib import asynccontextmanager

from radhaz.outputs.equipment import equipment_outputs
from radhaz.outputs.lamps.roster import Roster
from rig.timeline import BRIDGE, BUNKER, HF, HULL, under_way


def relay(protocol, topic, more=""):
    head = f'[[output]]\nid = "{protocol}"\nprotocol = "{protocol}"\n'
    return head + f'topic = "{topic}"\nareas = ["bunker"]\n{more}\n'


def module(name, url, guard):
    coils = '[{ address = 0, areas = ["bunker"] }, { address = 1, areas = ["bunker"], on_up_to = "caution" }]'
    return f'[[output]]\nid = "{name}"\nprotocol = "modbus"\nurl = "{url}"\n{guard}\ncoil = {coils}\n'


class Deck:
    """The daemon's side of the outputs. The bunker station is clear until `ship` says that `hf` is keyed."""

    age_s = 0.0

    def __init__(self, output_tables, broker_url, saved):
        mqtt = f'[alarms]\nhold_s = 0\n[mqtt]\nurl = "{broker_url}"\n'
        self.ship = under_way(HULL + mqtt + BRIDGE + HF + BUNKER + output_tables)
        self.faults = {}
        self.fault = self.faults.__setitem__
        self.roster = Roster(self.ship.ship, saved)
        self.outputs = equipment_outputs(self.ship.ship, self, self.roster)

    async def show_until(self, condition):
        async with asyncio.timeout(30):
            while not condition():
                self.ship.wait(0.25)
                for output in self.outputs:
                    output.show(self.ship.snapshot, [])
                await asyncio.sleep(0.02)

    async def show_for(self, seconds):
        until_s = self.ship.now_s + seconds
        await self.show_until(lambda: self.ship.now_s >= until_s)


@asynccontextmanager
async def decks():
    tasks = []

    def run(output_tables, broker_url="mqtt://127.0.0.1:1", saved=None):
        deck = Deck(output_tables, broker_url, saved)
        tasks.extend(asyncio.create_task(output.run()) for output in deck.outputs)
        return deck

    yield run
    while running := [task for task in tasks if task.cancel()]:
        await asyncio.wait(running, timeout=1)
    assert all(task.cancelled() for task in tasks), [
        task.exception() for task in tasks if not task.cancelled()
    ]
