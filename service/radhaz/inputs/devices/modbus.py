"""Contacts on a Modbus TCP module. Only functions 2 and 4 are sent, and neither can write."""

from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from functools import partial

from pymodbus.pdu.bit_message import ReadDiscreteInputsRequest
from pymodbus.pdu.register_message import ReadInputRegistersRequest

from radhaz.inputs.devices.contacts import Sampler
from radhaz.links.modbus import Master
from radhaz.links.opening import open_link
from radhaz.protocols.devices.contacts import Sample
from radhaz.ship.tables.inputs.contacts import ModbusContacts


@asynccontextmanager
async def open_modbus(section: ModbusContacts) -> AsyncIterator[Sampler]:
    async with open_link(section.url) as link:
        yield partial(_sample, section, Master(link, section.unit))


async def _sample(section: ModbusContacts, master: Master) -> Sample:
    contacts, inputs, counters = section.contacts, section.inputs, section.counters
    bits = (await master.ask(ReadDiscreteInputsRequest(address=inputs.start, count=len(inputs)))).bits
    counts: Sequence[int] = []
    if counters:
        request = ReadInputRegistersRequest(address=counters.start, count=len(counters))
        counts = (await master.ask(request)).registers
    if len(bits) < len(inputs) or len(counts) < len(counters):
        raise OSError("the module's answer holds fewer values than were asked for")
    return Sample(
        {each.line: bits[inputs.index(each.line)] for each in contacts},
        {each.line: counts[counters.index(each.counter)] for each in contacts if each.counter is not None},
    )
