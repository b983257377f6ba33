"""When a lamp may be told "on": real outputs, a real broker and a real Modbus server."""

import asyncio
from contextlib import ExitStack, suppress

import pytest

from radhaz.outputs.equipment import equipment_outputs
from radhaz_sim.lamp import ModbusLamp, TimerLamp
from rig.timeline import BRIDGE, BUNKER, HF, HULL, under_way

FAR_AWAY = BUNKER.replace("bunker", "forecastle").replace("[18,", "[88,").replace("[21,", "[91,")
RELAY = '[[output]]\nid = "{id}"\nprotocol = "mqtt"\ntopic = "{id}"\nareas = {areas}\n'
COIL = """[[output]]
id = "{id}"
protocol = "modbus"
url = "{url}"
module_watchdog = true
coil = [{{ address = 0, areas = {areas} }}]
"""


class Deck:
    """Lamps of one kind, and the daemon's side of their outputs."""

    def __init__(self, kind, broker, stack):
        self.age_s, self.lamps, self.tasks = 0.0, {}, []
        self._kind, self._broker, self._stack = kind, broker, stack

    def fit(self, **areas_by_lamp):
        text = HULL + f'[mqtt]\nurl = "{self._broker.url}"\n[alarms]\nhold_s = 0\n'
        for name, areas in areas_by_lamp.items():
            lamp = ModbusLamp() if self._kind is COIL else TimerLamp(self._broker.port, name, green="ON")
            self.lamps[name] = self._stack.enter_context(lamp)
            text += self._kind.format(id=name, areas=areas, url=getattr(lamp, "url", ""))
        self.ship = under_way(text + BRIDGE + HF + BUNKER + FAR_AWAY)
        self._outputs = equipment_outputs(self.ship.ship, self)
        self.tasks = [asyncio.create_task(output.run()) for output in self._outputs]

    def fault(self, output_id, cause):
        pass

    async def comes_to_show_green(self, *names):
        with suppress(TimeoutError):
            async with asyncio.timeout(20):
                while {name for name, lamp in self.lamps.items() if lamp.is_green} != set(names):
                    self.ship.wait(0.25)
                    for output in self._outputs:
                        output.show(self.ship.snapshot, [])
                    await asyncio.sleep(0.02)
                return True
        return False


@pytest.fixture(params=[RELAY, COIL], ids=["relay", "coil"])
async def deck(request, broker):
    with ExitStack() as stack:
        yield (deck := Deck(request.param, broker, stack))
        for task in deck.tasks:
            task.cancel()
        await asyncio.gather(*deck.tasks, return_exceptions=True)


async def test_a_lamp_for_several_areas_follows_the_worst_of_them(deck):
    deck.fit(first=["bunker", "forecastle"], last=["forecastle", "bunker"], far=["forecastle"])
    assert await deck.comes_to_show_green("first", "last", "far")
    deck.ship.says("bridge", hf="transmitting")
    assert await deck.comes_to_show_green("far")


async def test_a_clear_assessment_that_is_old_by_the_time_it_is_sent_renews_no_lamp(deck):
    deck.fit(lamp=["bunker"])
    assert await deck.comes_to_show_green("lamp")
    deck.age_s = 3.0
    assert await deck.comes_to_show_green()
    deck.age_s = 0.0
    assert await deck.comes_to_show_green("lamp")
