"""The outputs for the ship file's [[output]] tables."""

from radhaz.outputs.lamps.relays import Relays
from radhaz.outputs.output import Control, Output
from radhaz.outputs.panel import Panel
from radhaz.ship.model import Ship
from radhaz.ship.tables.outputs import ModbusOutput, PanelOutput, RelayOutput


def equipment_outputs(ship: Ship, control: Control) -> list[Output]:
    outputs: list[Output] = []
    relays: list[RelayOutput] = []
    for section in ship.outputs:
        if isinstance(section, PanelOutput):
            outputs.append(Panel(section, control))
        elif isinstance(section, ModbusOutput):
            from radhaz.outputs.lamps.coils import Coils  # pymodbus is slow to import, and seldom needed

            outputs.append(Coils(section, control))
        else:
            relays.append(section)
    if relays:
        outputs.append(Relays(ship, relays, control))
    return outputs
