"""What officers have started and tagged out, and the answers to their commands."""

from collections.abc import Mapping

from radhaz.hazard.assessment import Assessment, Level
from radhaz.hazard.state import Operation
from radhaz.monitor.alarms.texts import listed
from radhaz.monitor.commands import Answer
from radhaz.ship.model import Ship


class Permits:
    """`activities` and `secured` say who did it. Each is replaced on a change, so a snapshot can keep it."""

    def __init__(self, ship: Ship, activities: Mapping[str, str], secured: Mapping[str, str]) -> None:
        """What the ship file no longer has is dropped."""
        self._areas_of = {area.id: (area.id,) for area in ship.areas} | {
            activity.id: activity.areas for activity in ship.activities
        }
        self._transmitters = [transmitter.id for transmitter in ship.transmitters]
        self.on_demand = frozenset(area.id for area in ship.areas if area.on_demand)
        self.activities: Mapping[str, str] = {
            name: by for name, by in activities.items() if name in self._areas_of
        }
        self.secured: Mapping[str, str] = {
            name: by for name, by in secured.items() if name in self._transmitters
        }

    def areas_of(self, name: str) -> tuple[str, ...]:
        """Of an activity, or of an area by itself."""
        return self._areas_of[name]

    def activate(self, name: str, by: str, assessment: Assessment) -> Answer:
        """Never refused for a hazard: the work may go ahead regardless, and must then be watched."""
        if name not in self._areas_of:
            return _no_such("area or activity", name)
        self.activities = {name: by, **self.activities}
        areas = [assessment.areas[area] for area in self._areas_of[name]]
        first = tuple(each for each in self._transmitters if any(each in area.to_secure for area in areas))
        if first:
            return Answer(True, f"{name} is on. Secure {listed(first)} first.", first)
        if any(area.level is not Level.CLEAR for area in areas):
            return Answer(True, f"{name} is on. Wait for the green light.")
        return Answer(True, f"{name} is on. Nothing needs securing.")

    def deactivate(self, name: str, running: Mapping[str, str]) -> Answer:
        """`running` is all that is on, by key switch too."""
        if name not in self._areas_of:
            return _no_such("area or activity", name)
        if name in self.activities:
            self.activities = {other: by for other, by in self.activities.items() if other != name}
            return Answer(True, f"{name} has ended.")
        if name in running:
            return Answer(False, f"{name} is held on by the {running[name]}.")
        if covering := [other for other in running if name in self._areas_of[other]]:
            return Answer(False, f"{name} is part of {listed(covering)}. End that instead.")
        if self._areas_of[name] == (name,) and name not in self.on_demand:
            return Answer(False, f"{name} is always watched, since it is not on_demand.")
        return Answer(True, f"{name} was not on.")

    def secure(self, name: str, by: str, reported: Operation | None) -> Answer:
        if name not in self._transmitters:
            return _no_such("transmitter", name)
        self.secured = {name: by, **self.secured}
        if reported in (None, Operation.OFF):
            return Answer(True, f"{name} is secured.")
        return Answer(True, f"{name} is tagged out, but still shows {reported}. Switch it off.")

    def release(self, name: str) -> Answer:
        if name not in self._transmitters:
            return _no_such("transmitter", name)
        if name not in self.secured:
            return Answer(True, f"{name} was not secured.")
        self.secured = {other: by for other, by in self.secured.items() if other != name}
        return Answer(True, f"{name} is released.")


def _no_such(kind: str, name: str) -> Answer:
    return Answer(False, f"There is no {kind} {name!r}.")
