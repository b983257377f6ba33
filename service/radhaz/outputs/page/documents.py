"""What the page is told about the ship and her state. Only the page reads these, so they may change."""

from typing import Any

from radhaz.hazard.advice.zones import zone_kinds
from radhaz.hazard.state import SETTINGS, TransmitterState
from radhaz.monitor.snapshot import Snapshot
from radhaz.ship.model import Ship

_SHAPE_KEYS = {"id", "kind", "frame", "position_m", "length_m", "outline_m", "z_m"}


def ship_document(ship: Ship, can_command: bool) -> dict[str, Any]:
    """Geometry and names only: addresses and paths are no business of whoever opens the page."""
    grouped = {area_id for activity in ship.activities for area_id in activity.areas}
    return ship.hull.model_dump(include={"outline_m", "pivot_m", "max_roll_deg"}) | {
        "name": ship.hull.name or ship.hull.id,
        "standard": ship.limits.personnel.upper(),
        "can_command": can_command,
        "kinds": zone_kinds(ship),
        "transmitters": [
            each.model_dump(include=_SHAPE_KEYS) | {"name": each.name or each.id}
            for each in ship.transmitters
        ],
        "areas": [area.model_dump(include=_SHAPE_KEYS) | {"name": area.label} for area in ship.areas],
        "activities": [
            *({"id": each.id, "name": each.name or each.id, "listed": True} for each in ship.activities),
            *(
                {"id": area.id, "name": area.label, "listed": area.id not in grouped}
                for area in ship.areas
                if area.on_demand
            ),
        ],
        "inputs": [{"id": each.id, "name": each.id} for each in ship.inputs],
    }


def state_document(snapshot: Snapshot) -> dict[str, Any]:
    state = snapshot.state
    return snapshot.document() | {
        "now_s": snapshot.now_s,
        "roll_swing_deg": state.roll_swing_deg,
        "settings": {name: _known_settings(told) for name, told in state.transmitters.items()},
    }


def _known_settings(told: TransmitterState) -> dict[str, Any]:
    """A setting that is lost still holds its last value, which the page must not show as the present one."""
    return {key: None if key in told.lost else getattr(told, key) for key in sorted(SETTINGS)}
