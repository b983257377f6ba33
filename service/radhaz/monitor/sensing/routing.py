"""Takes each reading to the value that it is about, if its input has a say in that, and lets it go stale."""

import math
from collections.abc import Iterator

from radhaz.hazard.state import Operation
from radhaz.monitor.sensing.agreement import rule_for
from radhaz.monitor.sensing.inputs import InputMonitor, Key
from radhaz.monitor.sensing.motion import MotionMonitor
from radhaz.monitor.sensing.readings import Quantity, Reading
from radhaz.monitor.sensing.transmitters import TransmitterMonitor
from radhaz.monitor.sensing.values import ReportedValue, Source
from radhaz.ship.model import Ship

FIX = (Quantity.HEADING, Quantity.LATITUDE, Quantity.LONGITUDE)
"""Any input may give these."""


class Changes:
    """What has changed since the monitor last looked."""

    __slots__ = ("first_word", "health", "ship", "states", "switches", "transmitters")

    def __init__(self, *, everything: bool = False) -> None:
        self.ship = self.health = self.switches = everything
        self.transmitters: set[str] = set()
        self.states: set[str] = set()
        """The transmitters whose reported state is among the changes."""
        self.first_word = False
        """Something that had been assumed since the start is now known."""


class ReadingRouter:
    def __init__(self, ship: Ship, now_s: float, old: "ReadingRouter | None" = None) -> None:
        """`old` hands over all that still applies after a reload."""
        self.feeds: dict[str, InputMonitor] = {}
        for section in ship.inputs:
            feed = (old and old.feeds.get(section.id)) or InputMonitor(
                section.id, section.stale_after_s, now_s
            )
            feed.stale_after_s = section.stale_after_s
            self.feeds[section.id] = feed
        self.tracks = {each.id: TransmitterMonitor(each, self.feeds, now_s) for each in ship.transmitters}
        self.fix = {quantity: ReportedValue(None, quantity, rule_for(quantity)) for quantity in FIX}
        self.axes: dict[Quantity, MotionMonitor] = {}
        self.switches: dict[tuple[str, str], ReportedValue] = {}
        """By input, and area or activity."""
        self.changes = Changes(everything=True)
        self.changes.transmitters.update(self.tracks)
        self._routes: dict[str, dict[Key, ReportedValue | MotionMonitor]] = {}
        self._due_s = -math.inf
        if ship.motion is not None:
            self.axes = (old and old.axes) or {
                axis: MotionMonitor(ship.motion) for axis in (Quantity.ROLL, Quantity.PITCH)
            }
            for axis in self.axes.values():
                axis.reload(ship.motion, now_s)
        self._wire(ship, now_s)
        if old is not None:
            self._take_over(old)

    def would_hide(self, feed: InputMonitor, reading: Reading) -> bool:
        """Whether this reading would overwrite a change of state that has not been assessed yet."""
        if reading.quantity is not Quantity.STATE or not self.changes.states:
            return False
        fact = self._routes[feed.id].get((reading.subject, Quantity.STATE))
        return (
            isinstance(fact, ReportedValue)
            and fact.subject in self.changes.states
            and fact.value is not reading.value
        )

    def take(self, feed: InputMonitor, reading: Reading, now_s: float) -> None:
        target = self._routes[feed.id].get((reading.subject, reading.quantity))
        if isinstance(target, ReportedValue):
            self._take_fact(feed, target, reading, now_s)
        elif target is not None:
            self._take_angle(feed, target, reading, now_s)

    def spoke(self, feed: InputMonitor, now_s: float) -> None:
        self.changes.health |= feed.spoke(now_s)
        self._due_s = min(self._due_s, now_s + feed.stale_after_s)

    def expire(self, now_s: float) -> None:
        if now_s <= self._due_s:
            return
        changes = self.changes
        facts = list(self._facts())
        for fact in facts:
            if now_s > fact.fresh_until_s and fact.expire(now_s):
                self._note(fact)
        for axis in self.axes.values():
            changes.ship |= axis.expire(now_s)
        for feed in self.feeds.values():
            changes.health |= feed.expire(now_s)
        changes.transmitters.update(name for name, track in self.tracks.items() if track.expire(now_s))
        self._due_s = min(
            *(fact.fresh_until_s for fact in facts),
            *(axis.fresh_until_s for axis in self.axes.values()),
            *(feed.due_s for feed in self.feeds.values()),
            *(track.due_s for track in self.tracks.values()),
        )

    def _take_fact(self, feed: InputMonitor, fact: ReportedValue, reading: Reading, now_s: float) -> None:
        changes = self.changes
        source, key = Source(feed.id, reading.origin), (fact.subject, fact.quantity)
        value = None if reading.value is Operation.UNKNOWN else reading.value
        track = self.tracks.get(fact.subject or "")
        is_setting = track is not None and fact is track.settings.get(fact.quantity)
        if (
            track is not None
            and is_setting
            and track.told_setting(feed.id, fact.quantity, known=value is not None)
        ):
            changes.transmitters.add(track.transmitter.id)
        if value is not None:
            changes.first_word |= fact.last_input is None
            changes.health |= feed.said(key, now_s)
            if fact.tell(source, value, now_s, feed.stale_after_s):
                self._note(fact)
        elif fact.withdraw(source, forget=is_setting):
            self._note(fact)
            if is_setting:
                changes.health |= feed.excuse(key)

    def _take_angle(self, feed: InputMonitor, axis: MotionMonitor, reading: Reading, now_s: float) -> None:
        changes = self.changes
        source = Source(feed.id, reading.origin)
        if isinstance(reading.value, float | int):
            changes.first_word |= axis.last_input is None
            changes.health |= feed.said((None, reading.quantity), now_s)
            changes.ship |= axis.tell(source, reading.value, now_s, feed.stale_after_s)
        else:
            changes.ship |= axis.withdraw(source, now_s)

    def _note(self, fact: ReportedValue) -> None:
        if fact.subject is None:
            self.changes.ship = True
        elif fact.quantity is Quantity.ACTIVE:
            self.changes.switches = True
        else:
            self.changes.transmitters.add(fact.subject)
            if fact.quantity is Quantity.STATE:
                self.changes.states.add(fact.subject)

    def _facts(self) -> Iterator[ReportedValue]:
        yield from self.fix.values()
        yield from self.switches.values()
        for track in self.tracks.values():
            yield track.state
            yield from track.settings.values()

    def _wire(self, ship: Ship, now_s: float) -> None:
        for section in ship.inputs:
            routes = self._routes[section.id] = self._transmitter_routes(section.id)
            required = [key for key in routes if key[0] is not None and key[1] is Quantity.STATE]
            routes |= {(None, quantity): fact for quantity, fact in self.fix.items()}
            if ship.motion is not None and section.id in ship.motion.inputs:
                routes |= {(None, quantity): axis for quantity, axis in self.axes.items()}
                # Pitch is not required, since many inclinometers give only roll.
                required.append((None, Quantity.ROLL))
            for reference in section.references():
                if reference.kind == "activity":
                    switch = ReportedValue(reference.id, Quantity.ACTIVE, rule_for(Quantity.ACTIVE))
                    self.switches[section.id, reference.id] = routes[reference.id, Quantity.ACTIVE] = switch
                    required.append((reference.id, Quantity.ACTIVE))
            self.feeds[section.id].expect(required, set(routes), now_s)

    def _transmitter_routes(self, input_id: str) -> dict[Key, ReportedValue | MotionMonitor]:
        routes: dict[Key, ReportedValue | MotionMonitor] = {}
        takers: dict[Quantity, list[ReportedValue]] = {}
        for name, track in self.tracks.items():
            if input_id not in track.inputs:
                continue
            states = [track.state] if track.transmitter.state_from == input_id else []
            routes |= {(name, fact.quantity): fact for fact in (*states, *track.settings.values())}
            for fact in states + [track.settings[quantity] for quantity in track.own_settings]:
                takers.setdefault(fact.quantity, []).append(fact)
        return routes | {(None, quantity): facts[0] for quantity, facts in takers.items() if len(facts) == 1}

    def _take_over(self, old: "ReadingRouter") -> None:
        for name, track in self.tracks.items():
            if name in old.tracks:
                track.take_over(old.tracks[name])
        for quantity, fact in self.fix.items():
            fact.take_over(old.fix[quantity], set(self.feeds))
        for (input_id, subject), switch in self.switches.items():
            if (input_id, subject) in old.switches:
                switch.take_over(old.switches[input_id, subject], {input_id})
