"""One area over time: its held level, its alert and the transmitters that it needs silent."""

import math
from collections.abc import Container, Mapping, Sequence

from radhaz.alerts.alert import Condition, Priority
from radhaz.hazard.assessment import AreaAssessment, Level, TransmitterAssessment
from radhaz.hazard.state import Operation
from radhaz.monitor.alarms import texts
from radhaz.monitor.alarms.holds import Hold, Severity
from radhaz.ship.tables.areas import Area
from radhaz.ship.tables.transmitters import Dish, Transmitter

_SEVERITIES = {Level.CLEAR: Severity.CLEAR, Level.CAUTION: Severity.CAUTION, Level.HAZARD: Severity.HAZARD}
_LEVELS = (Level.CLEAR, Level.CAUTION, Level.HAZARD, Level.HAZARD)

# By severity. People can walk away and have minutes to; a spark gives no time at all.
_PEOPLE = (None, Priority.CAUTION, Priority.WARNING, Priority.ALARM)
_IGNITION = (None, Priority.WARNING, Priority.ALARM, Priority.ALARM)


class AreaAlarm:
    def __init__(self, area: Area, instance: int) -> None:
        self.worst_case: AreaAssessment | None = None
        self.last_heard: AreaAssessment | None = None
        """With `worst_case`: what it was last given."""
        self.held = AreaAssessment(Level.CLEAR, False, False, 0.0, 0.0, (), "")
        """`worst_case`, at the held level."""
        self.condition: Condition | None = None
        """Its own alert: for what would be so even if no input were silent."""
        self.clouded: Priority | None = None
        """The priority that it has beyond that, for a silent input's alert to carry."""
        self.inhibits: tuple[str, ...] = ()
        self.awaits_a_set = False
        """Whether it inhibits a set only for as long as that stays off."""
        self.due_s = math.inf
        """When a hold runs out."""
        self._shown_hold, self._known_hold = Hold(), Hold()
        self._peak = self.held
        """The latest entry that had the held level."""
        self._to_secure: tuple[str, ...] = ()
        self._gist: object = None
        self._is_newly_clouded = False
        self._faltered: str | None = None
        self.reload(area, instance, ())

    @property
    def is_worse_than_known(self) -> bool:
        """Now, and not only by a hold."""
        return self._shown_hold.live > self._known_hold.live

    def lay_to(self, input_id: str | None, talking: Container[str]) -> str | None:
        """The input whose alert carries `clouded`, given the one that is in doubt now, if any.

        One that falters for a moment but goes on talking keeps it through the hold, or each slip would sound.
        """
        if self._is_newly_clouded:
            self._is_newly_clouded, self._faltered = False, input_id
        if self._faltered not in talking:
            self._faltered = None
        return input_id or self._faltered

    def reload(self, area: Area, instance: int, transmitters: Sequence[Transmitter]) -> None:
        transmitter_ids = {each.id for each in transmitters}
        self._dishes = {each.id for each in transmitters if isinstance(each, Dish)}

        def remaining(names: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(name for name in names if name in transmitter_ids)

        peak = self._peak
        self._peak = peak._replace(sources=remaining(peak.sources), to_secure=remaining(peak.to_secure))
        self.inhibits, self._to_secure = remaining(self.inhibits), remaining(self._to_secure)
        self.area, self._instance = area, instance
        self._can_ignite = texts.can_ignite(area)
        self.worst_case = self.last_heard = self._gist = None

    def update(
        self,
        worst_case: AreaAssessment,
        last_heard: AreaAssessment,
        transmitters: Mapping[str, TransmitterAssessment],
        *,
        overdosed: bool,
        first_word: bool,
        now_s: float,
        hold_s: float,
        rolled_at_s: float,
    ) -> None:
        """`last_heard` is the area but for silent inputs. After a `first_word`, only that is held."""
        self.worst_case, self.last_heard = worst_case, last_heard
        severity = self._severity(worst_case, overdosed)
        known_severity = (
            severity if last_heard is worst_case else min(severity, self._severity(last_heard, overdosed))
        )
        shown_hold, known_hold = self._shown_hold, self._known_hold
        if severity is not shown_hold.live or known_severity is not known_hold.live or now_s >= self.due_s:
            if not self._came_with_a_roll(transmitters):
                rolled_at_s = -math.inf
            shown_hold.update(severity, now_s, hold_s, rolled_at_s)
            known_hold.update(known_severity, now_s, hold_s, rolled_at_s)
        if first_word:
            shown_hold.cut_short(known_hold)
        self.due_s = min(shown_hold.due_s, known_hold.due_s)
        level = _LEVELS[shown_hold.held]
        if level is worst_case.level:
            self.held = self._peak = worst_case
        else:
            self.held = self._held(worst_case, level)
        # With the roll the ratios change all the time, but what follows from them seldom does.
        gist = (
            shown_hold.held,
            known_hold.held,
            worst_case.active,
            last_heard.active,
            worst_case.to_secure,
            last_heard.to_secure,
        )
        is_news, self._gist = gist != self._gist, gist
        if is_news:
            self._judge(worst_case, last_heard, transmitters)
        if is_news or self.awaits_a_set:
            self._inhibit(transmitters)

    def _came_with_a_roll(self, transmitters: Mapping[str, TransmitterAssessment]) -> bool:
        """Whether it holds a real hazard whose main source still radiates, and moves against the area."""
        if self._known_hold.held < Severity.HAZARD or not self._peak.sources:
            return False
        source = self._peak.sources[0]
        return transmitters[source].state.radiates and (self.area.frame == "level" or source in self._dishes)

    def _severity(self, entry: AreaAssessment, overdosed: bool) -> Severity:
        if entry.level is Level.HAZARD and not self._can_ignite and (overdosed or entry.peak_ratio > 1):
            return Severity.OVEREXPOSURE
        return _SEVERITIES[entry.level]

    def _held(self, worst_case: AreaAssessment, level: Level) -> AreaAssessment:
        """The ratios stay live. The sources that raised the level are still named."""
        sources = tuple(dict.fromkeys(self._peak.sources + worst_case.sources))
        return worst_case._replace(
            level=level, sources=sources, advice=worst_case.advice or texts.HELD_ADVICE
        )

    def _judge(
        self,
        worst_case: AreaAssessment,
        last_heard: AreaAssessment,
        transmitters: Mapping[str, TransmitterAssessment],
    ) -> None:
        priorities = _IGNITION if self._can_ignite else _PEOPLE
        severity = self._known_hold.held
        own = priorities[severity] if last_heard.active else None
        held = priorities[self._shown_hold.held] if worst_case.active else None
        self._is_newly_clouded = self.clouded is None
        self.clouded = held if held is not None and (own is None or held.rank > own.rank) else None
        if severity is Severity.CLEAR:
            self._to_secure = ()
        elif last_heard.to_secure:
            # Names are added but not swapped, so that the text does not change with every roll or over.
            self._to_secure = tuple(
                name
                for name, entry in transmitters.items()
                if name in last_heard.to_secure
                or (name in self._to_secure and entry.state is not Operation.OFF)
            )
        self.condition = (
            None if own is None else texts.area(self.area, self._instance, own, severity, self._to_secure)
        )

    def _inhibit(self, transmitters: Mapping[str, TransmitterAssessment]) -> None:
        held = self.held
        needed = {*self.area.must_be_off, *held.to_secure, *self._peak.to_secure} if held.active else set()
        # An interlock that cuts the power clears the area. To stop asking would then undo that.
        kept = self.inhibits if held.active and self.area.on_demand else ()
        switched_off = [
            name for name in kept if name not in needed and transmitters[name].state is Operation.OFF
        ]
        self.awaits_a_set = bool(switched_off)
        self.inhibits = tuple(sorted(needed.union(switched_off)))
