"""Coils of a Modbus TCP module.

A coil keeps its last state, so the lease is the module's to enforce: by its own watchdog on our writes, or by
one on the heartbeat coil. Nothing is written but after an assessment.
"""

import asyncio
from collections.abc import Sequence

from pymodbus.pdu import ModbusPDU
from pymodbus.pdu.bit_message import ReadCoilsRequest, WriteSingleCoilRequest

from radhaz.links.modbus import Master
from radhaz.links.opening import open_link
from radhaz.links.retry import keep_trying
from radhaz.monitor.events import Event
from radhaz.monitor.snapshot import Snapshot
from radhaz.outputs.lamps.lease import Lease
from radhaz.outputs.output import Control
from radhaz.outputs.supervision import Supervision
from radhaz.ship.tables.outputs import ModbusOutput

_ANSWER_S = 1.0


class Coils:
    def __init__(self, section: ModbusOutput, control: Control) -> None:
        self._section = section
        self._lease = Lease(section.coils, control)
        self._supervision = Supervision(section.id, control)
        self._is_due = asyncio.Event()
        self._heartbeat = False

    def show(self, snapshot: Snapshot, events: Sequence[Event]) -> None:
        if self._lease.due(snapshot):
            self._is_due.set()
        self._supervision.check(snapshot.now_s)

    async def run(self) -> None:
        await keep_trying(self._serve, self._supervision.failed)

    async def _serve(self) -> None:
        async with open_link(self._section.url) as link:
            master = Master(link, self._section.unit)
            # What became due while the link was down is no longer news.
            self._is_due.clear()
            while True:
                await self._is_due.wait()
                self._is_due.clear()
                await self._write_all(master)
                self._supervision.trouble = None

    async def _write_all(self, master: Master) -> None:
        """Those that go off come first. The heartbeat comes last, so it vouches for all of them."""
        coils = self._section.coils
        places = range(len(coils))
        if all(map(self._lease.holds, places)):
            # With no coil to turn off, nothing else would show that the module answers.
            await _ask(master, ReadCoilsRequest(address=coils[0].address, count=1))
        for place in sorted(places, key=self._lease.holds):
            await _write(master, coils[place].address, self._lease.holds(place))
        if self._section.heartbeat_coil is not None:
            self._heartbeat = not self._heartbeat
            await _write(master, self._section.heartbeat_coil, self._heartbeat)


async def _write(master: Master, address: int, on: bool) -> None:
    await _ask(master, WriteSingleCoilRequest(address=address, bits=[on]))


async def _ask(master: Master, request: ModbusPDU) -> None:
    async with asyncio.timeout(_ANSWER_S):
        await master.ask(request)
