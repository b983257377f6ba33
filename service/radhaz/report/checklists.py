"""What to secure before each activity."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from radhaz.report.worst_case import Exposure
from radhaz.ship.model import Ship
from radhaz.ship.tables.areas import Area
from radhaz.ship.tables.transmitters import Transmitter


class Step(NamedTuple):
    transmitter: Transmitter
    measure: str
    areas: tuple[Area, ...]


class Checklist(NamedTuple):
    name: str
    command_id: str | None
    """What an officer activates; None for an area that is always in use."""
    areas: tuple[Area, ...]
    steps: tuple[Step, ...]


def checklists(ship: Ship, exposures: Sequence[Exposure]) -> Iterator[Checklist]:
    """One for each activity, each other on-demand area, and each area in constant use that needs one."""
    by_id = {each.area.id: each for each in exposures}
    for activity in ship.activities:
        yield _checklist(
            ship, activity.name or activity.id, activity.id, [by_id[id_] for id_ in activity.areas]
        )
    in_activities = {area_id for activity in ship.activities for area_id in activity.areas}
    for each in exposures:
        if each.area.on_demand and each.area.id not in in_activities:
            yield _checklist(ship, each.area.label, each.area.id, [each])
    for each in exposures:
        if each.is_over and not each.area.on_demand:
            yield _checklist(ship, each.area.label, None, [each])


def _checklist(ship: Ship, name: str, command_id: str | None, exposures: Sequence[Exposure]) -> Checklist:
    steps = tuple(step for transmitter in ship.transmitters for step in _steps(transmitter, exposures))
    return Checklist(name, command_id, tuple(each.area for each in exposures), steps)


def _steps(transmitter: Transmitter, exposures: Sequence[Exposure]) -> list[Step]:
    """Where one area needs the set secured, that does for the others too."""
    needs = [
        (each.measures[transmitter.id], each.area) for each in exposures if transmitter.id in each.measures
    ]
    measures = list(dict.fromkeys(measure for measure, _ in needs))
    if (securing := f"Secure {transmitter.id}") in measures:
        return [Step(transmitter, securing, tuple(area for _, area in needs))]
    return [
        Step(transmitter, measure, tuple(area for needed, area in needs if needed == measure))
        for measure in measures
    ]
