"""Writing the coils of a Modbus TCP module, and reading them back."""

import asyncio
from collections.abc import Iterable, Sequence

from pymodbus.pdu import ModbusPDU
from pymodbus.pdu.bit_message import ReadCoilsRequest, WriteSingleCoilRequest

from radhaz.links.link import Link
from radhaz.links.modbus import Master, Refusal
from radhaz.outputs.lamps.roster import Roster, module_of
from radhaz.ship.tables.outputs import ModbusOutput

_ANSWER_S = 1.0


class Module:
    """A method that gives a cause has had a wrong answer or an error. A failed link raises OSError."""

    def __init__(self, link: Link, section: ModbusOutput) -> None:
        self._master = Master(link, section.unit)
        self._section = section

    async def write(self, address: int, on: bool) -> str | None:
        try:
            return await self._write(address, on)
        except Refusal as refusal:
            return str(refusal)

    async def verify(self, address: int, on: bool | None) -> str | None:
        """With None, only that it answers."""
        try:
            answer = await self._ask(ReadCoilsRequest(address=address + self._section.read_offset, count=1))
        except Refusal as refusal:
            return str(refusal)
        if not answer.bits:
            return f"its answer does not give the state of coil {address}"
        if on is None or answer.bits[0] == on:
            return None
        return f"coil {address} reads {'off when told on' if on else 'on when told off'}"

    async def turn_off(self, addresses: Sequence[int]) -> dict[int, str]:
        """Those that are not seen to be off, and why. One that fails does not keep the rest on."""
        refused = {address: await self.write(address, False) for address in addresses}
        causes = {address: refused[address] or await self.verify(address, False) for address in addresses}
        return {address: cause for address, cause in causes.items() if cause}

    async def turn_off_given_up(self, roster: Roster) -> str | None:
        causes = []
        for switch in given_up_on(self._section, roster):
            address = switch.coils[0].address
            try:
                cause = await self._write(address, False) or await self.verify(address, False)
            except Refusal as refusal:
                # An address that does not exist was a slip of the pen, and has no lamp.
                cause = None if refusal.is_of_address else str(refusal)
            if cause is None:
                roster.note_off(switch)
            causes.append(cause and f"{cause}, and the ship file has given it up")
        return first_cause(causes)

    async def _write(self, address: int, on: bool) -> str | None:
        echo = await self._ask(WriteSingleCoilRequest(address=address, bits=[on]))
        return None if echo.address == address else f"it answers about coil {echo.address}, not {address}"

    async def _ask(self, request: ModbusPDU) -> ModbusPDU:
        async with asyncio.timeout(_ANSWER_S):
            return await self._master.ask(request)


def given_up_on(section: ModbusOutput, roster: Roster) -> list[ModbusOutput]:
    modules = (each for each in roster.given_up if isinstance(each, ModbusOutput))
    return [each for each in modules if module_of(each) == module_of(section)]


def first_cause(causes: Iterable[str | None]) -> str | None:
    return next(filter(None, causes), None)
