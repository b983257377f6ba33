"""The ship's state as the inputs give it, and as it would be but for the inputs that are silent.

A level that the first state has and the second lacks rests on a silent input alone. The crew is then told of
that input, once, rather than of each area.
"""

from collections.abc import Mapping
from typing import NamedTuple

from radhaz.hazard.state import Operation, ShipState, TransmitterState
from radhaz.monitor.permits.activities import Permits
from radhaz.monitor.sensing.inputs import InputMonitor, Key
from radhaz.monitor.sensing.readings import Quantity
from radhaz.monitor.sensing.routing import FIX, Changes, ReadingRouter
from radhaz.monitor.sensing.transmitters import View
from radhaz.physics.span import Span
from radhaz.ship.model import Ship


class _Attitude(NamedTuple):
    angle_deg: float | None = None
    swing_deg: Span | None = None


class Situation:
    def __init__(self, ship: Ship, router: ReadingRouter, permits: Permits) -> None:
        self.state = ShipState()
        self.remembered: ShipState | None = None
        """None while no input is silent."""
        self.activities: Mapping[str, str] = {}
        self._motion = ship.motion
        self._dishes = [each.id for each in ship.transmitters if each.kind == "dish"]
        self._router = router
        self._permits = permits
        self._views: dict[str, View] = {}
        self._transmitters: dict[str, TransmitterState] = {}
        self._transmitter_doubts: dict[str, str] = {}
        self._motion_doubt: str | None = None
        self._active: frozenset[str] = frozenset()
        self._area_doubts: dict[str, str] = {}
        self._surely_active: frozenset[str] = frozenset()

    def update(self, changes: Changes) -> None:
        router = self._router
        if changes.transmitters:
            for name in changes.transmitters:
                self._views[name] = router.tracks[name].view(secured=name in self._permits.secured)
            views = [(name, self._views[name]) for name in router.tracks]
            self._transmitters = {name: view.state for name, view in views}
            self._transmitter_doubts = {name: view.doubt for name, view in views if view.doubt}
        if changes.switches:
            self._read_switches()
        roll, pitch = self._attitude(Quantity.ROLL), self._attitude(Quantity.PITCH)
        fix = [fact.value for fact in router.fix.values()]
        self.state = _ship_state(roll, pitch, fix, self._active, self._transmitters)
        self.remembered = self._remember(roll, pitch, fix)

    def doubt_behind(self, area_id: str, sources: tuple[str, ...]) -> str | None:
        """The silent input that best explains an area's level."""
        doubts = (self._area_doubts.get(area_id), *map(self._transmitter_doubts.get, sources))
        return next(filter(None, doubts), None) or self._dish_doubt(sources) or self._motion_doubt

    @property
    def any_doubt(self) -> str | None:
        """For an area that is tipped over its limit by a source too small to be named."""
        return next(iter(self._transmitter_doubts.values()), None)

    def missing_from(self, feed: InputMonitor) -> list[Key]:
        """Of the values that a talking input no longer gives, those that anything depends on."""
        return [key for key in feed.missing if self._matters(key)]

    def _matters(self, key: Key) -> bool:
        subject, quantity = key
        tracks = self._router.tracks
        if quantity in FIX:
            return any(track.points_by_position for track in tracks.values())
        if subject is None or quantity is Quantity.ACTIVE:
            return True
        if subject in self._permits.secured:
            return False
        return quantity is Quantity.STATE or not tracks[subject].is_idle

    def _attitude(self, quantity: Quantity) -> _Attitude:
        axis = self._router.axes.get(quantity)
        return _Attitude() if axis is None else _Attitude(axis.angle_deg, axis.last_swing_deg)

    def _read_switches(self) -> None:
        switched_on: dict[str, str] = {}
        unsure: dict[str, str] = {}
        for (input_id, subject), switch in self._router.switches.items():
            if switch.last:
                switched_on[subject] = f"key switch on {input_id}"
            elif switch.value is None:
                unsure |= dict.fromkeys(self._permits.areas_of(subject), input_id)
        self.activities = {**switched_on, **self._permits.activities}
        self._surely_active = frozenset(
            area for name in self.activities for area in self._permits.areas_of(name)
        )
        self._area_doubts = {
            area: input_id
            for area, input_id in unsure.items()
            if area not in self._surely_active and area in self._permits.on_demand
        }
        self._active = self._surely_active.union(self._area_doubts)

    def _remember(self, roll: _Attitude, pitch: _Attitude, fix: list[float | None]) -> ShipState | None:
        self._motion_doubt = None
        if roll.angle_deg is None:
            roll = self._recall(Quantity.ROLL)
        if pitch.angle_deg is None and self._is_pitch_owed():
            pitch = self._recall(Quantity.PITCH)
        unaimed = self._unaimed_dishes() if None in fix else []
        if not (self._motion_doubt or self._transmitter_doubts or self._area_doubts or unaimed):
            return None
        fix = [fact.last for fact in self._router.fix.values()]
        transmitters = {name: self._views[name].remembered for name in self._transmitters}
        if None in fix:
            transmitters |= dict.fromkeys(unaimed, TransmitterState(Operation.OFF))
        return _ship_state(roll, pitch, fix, self._surely_active, transmitters)

    def _recall(self, quantity: Quantity) -> _Attitude:
        if self._motion is None:
            return _Attitude()
        axis = self._router.axes[quantity]
        self._motion_doubt = self._motion_doubt or axis.last_input or self._motion.input
        return _Attitude(axis.last_angle_deg, axis.last_swing_deg)

    def _is_pitch_owed(self) -> bool:
        """A sensor that has had its time and gives only roll is not silent: it has no pitch to give."""
        if self._motion is None:
            return False
        axes = self._router.axes
        roll_input = axes[Quantity.ROLL].last_input
        return (
            roll_input is None
            or self._router.feeds[roll_input].quiet
            or bool(axes[Quantity.PITCH].last_input)
        )

    def _unaimed_dishes(self) -> list[str]:
        """Those whose aim waits on a position or heading that is lost, or that may yet come."""
        router = self._router
        dishes = [name for name in self._dishes if router.tracks[name].points_by_position]
        if not dishes:
            return []
        if any(fact.last is None for fact in router.fix.values()):
            return dishes if any(feed.quiet for feed in router.feeds.values()) else []
        return dishes

    def _dish_doubt(self, sources: tuple[str, ...]) -> str | None:
        if not any(self._router.tracks[name].points_by_position for name in sources):
            return None
        return next((fact.last_input for fact in self._router.fix.values() if fact.is_lost), None)


def _ship_state(
    roll: _Attitude,
    pitch: _Attitude,
    fix: list[float | None],
    active: frozenset[str],
    transmitters: Mapping[str, TransmitterState],
) -> ShipState:
    heading_deg, latitude_deg, longitude_deg = fix
    return ShipState(
        roll_deg=roll.angle_deg,
        pitch_deg=pitch.angle_deg,
        roll_swing_deg=roll.swing_deg,
        pitch_swing_deg=pitch.swing_deg,
        heading_deg=heading_deg,
        latitude_deg=latitude_deg,
        longitude_deg=longitude_deg,
        active=active,
        transmitters=transmitters,
    )
