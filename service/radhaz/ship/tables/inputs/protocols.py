"""The [[input]] tables, told apart by their protocol."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from radhaz.ship.tables.inputs.devices import DeviceInput
from radhaz.ship.tables.inputs.networks import NetworkInput
from radhaz.ship.tables.inputs.nmea import NmeaInput
from radhaz.ship.tables.inputs.snmp import SnmpInput


def _nmea_by_default(table: object) -> object:
    return {"protocol": "nmea"} | table if isinstance(table, dict) else table


Input = Annotated[
    NmeaInput | DeviceInput | NetworkInput | SnmpInput,
    Field(discriminator="protocol"),
    BeforeValidator(_nmea_by_default),
]
