"""Readings, commands and time go in; snapshots and events come out. The same calls give the same events.

`step` is on the path from a key-down to its alarm, so each stage runs only if what it depends on has changed.
"""

import math
from collections.abc import Iterable, Mapping
from itertools import chain

from radhaz.alerts.alert import AlertState, Condition
from radhaz.alerts.board import AlertBoard
from radhaz.hazard.assessment import Assessment
from radhaz.hazard.assessor import Assessor
from radhaz.hazard.state import ShipState
from radhaz.monitor.alarms import system
from radhaz.monitor.alarms.areas import AreaAlarm
from radhaz.monitor.commands import TRIGGERS, Action, Answer, Command
from radhaz.monitor.doses import Doses
from radhaz.monitor.events import (
    AlertChanged,
    AreaChanged,
    CommandGiven,
    Event,
    InputChanged,
    TransmitterChanged,
)
from radhaz.monitor.faults import Fault
from radhaz.monitor.permits.activities import Permits
from radhaz.monitor.saved import Saved
from radhaz.monitor.sensing.readings import Reading
from radhaz.monitor.sensing.routing import Changes, ReadingRouter
from radhaz.monitor.sensing.seaway import Seaway
from radhaz.monitor.situation import Situation
from radhaz.monitor.snapshot import InputHealth, Snapshot
from radhaz.ship.model import Ship

_DOSE_PERIOD_S = 1.0
_LONGEST_DOWNTIME_S = 86_400.0
"""No averaging time is nearly this long."""
_LEAST_PATIENCE_S = 10.0
"""For restored alerts: time for the outputs to find their faults again."""


class Monitor:
    """Every `now_s` is from one clock that never steps back."""

    def __init__(self, ship: Ship, now_s: float, saved: Saved | None = None, down_s: float = 0) -> None:
        """`saved` was taken `down_s` ago. Nothing is known of that time, so it counts as the worst case."""
        saved = saved or Saved()
        self._events: list[Event] = []
        self._faults: dict[tuple[Fault, str], str] = {}
        self._troubles: dict[str, Condition] = {}
        self._lost_panels: list[str] = []
        self._inputs_up: dict[str, bool] = {}
        self._assessment = Assessment({}, {})
        self._inhibit: Mapping[str, tuple[str, ...]] = {}
        self._alarms: dict[str, AreaAlarm] = {}
        self._seaway = Seaway()
        self._board = AlertBoard(ship.alarms.escalate_after_s)
        patience_s = max([_LEAST_PATIENCE_S, *(2 * section.stale_after_s for section in ship.inputs)])
        self._board.restore(saved.alerts, now_s, patience_s)
        self._fit(
            ship, Assessor(ship), ReadingRouter(ship, now_s), Permits(ship, saved.activities, saved.secured)
        )
        standing = {alert.id for alert in saved.alerts if alert.state is not AlertState.RECTIFIED}
        for name, track in self._router.tracks.items():
            if system.secured_alert_id(name) in standing:
                track.doubt_tag_out(now_s)

        stopped_s = now_s - min(max(down_s, 0.0), _LONGEST_DOWNTIME_S)
        self._doses = Doses(ship, saved.doses, stopped_s)
        self._assess(self._router.changes)
        for area_id, entry in self._worst_case.areas.items():
            self._doses.expose(area_id, entry.heating, stopped_s)

    def heard(self, input_id: str, readings: Iterable[Reading], now_s: float) -> None:
        """One sound message, which may tell nothing."""
        router = self._router
        if (feed := router.feeds.get(input_id)) is None:
            return
        for reading in readings:
            if router.would_hide(feed, reading):
                self._update(now_s)
            router.take(feed, reading, now_s)
        router.spoke(feed, now_s)

    def lost(self, input_id: str, now_s: float) -> None:
        """The input's link has failed. Its values stand until they go stale, as it may be back at once."""
        feed = self._router.feeds.get(input_id)
        if feed is not None and not feed.link_failed:
            feed.link_failed = self._router.changes.health = True

    def command(self, command: Command, now_s: float) -> Answer:
        self._update(now_s)
        answer = self._obey(command, now_s)
        self._events.append(CommandGiven(command, answer))
        self._update(now_s)
        return answer

    def report(self, fault: Fault, subject: str, cause: str | None) -> None:
        """A trouble of the daemon's own, or with None its end.

        A link fails in a new way at each try, so the first cause stands; only a reload's is replaced.
        """
        key = fault, subject
        before = self._faults.get(key)
        if cause is None:
            self._faults.pop(key, None)
        elif before is None or fault is Fault.RELOAD:
            self._faults[key] = cause
        self._router.changes.health |= self._faults.get(key) != before

    def panel_lost(self, output_id: str) -> None:
        """The alerts that this panel took over are ours again."""
        self._lost_panels.append(output_id)

    def step(self, now_s: float) -> tuple[Snapshot, list[Event]]:
        """The present, and every event since the last step."""
        self._update(now_s)
        events, self._events = self._events, []
        router = self._router
        snapshot = Snapshot(
            now_s=now_s,
            state=self._situation.state,
            assessment=self._assessment,
            alerts=self._board.alerts,
            doses=self._doses.latest,
            inputs={name: InputHealth(bool(feed.up), feed.heard_at_s) for name, feed in router.feeds.items()},
            heard_at_s={name: track.state.heard_at_s for name, track in router.tracks.items()},
            activities=self._situation.activities,
            secured=self._permits.secured,
            inhibit=self._inhibit,
        )
        return snapshot, events

    def reload(self, ship: Ship, now_s: float, assessor: Assessor | None = None) -> None:
        """Take up a new ship file and keep all that still applies. `assessor` may be made beforehand."""
        assessor = assessor or Assessor(ship)
        self._update(now_s)
        for area_id in [name for name in self._alarms if all(area.id != name for area in ship.areas)]:
            self._board.set(f"area-{area_id}", None, now_s)
        outputs = {output.id for output in ship.outputs}
        for output in self._ship.outputs:
            if output.id not in outputs:
                self.report(Fault.OUTPUT, output.id, None)
            if ship.outputs != self._ship.outputs:  # Their links start anew, with no heartbeat yet.
                self.panel_lost(output.id)
        self._board.escalate_after_s = ship.alarms.escalate_after_s
        self._doses = Doses(ship, self._doses.histories(now_s), now_s)
        permits = Permits(ship, self._permits.activities, self._permits.secured)
        self._fit(ship, assessor, ReadingRouter(ship, now_s, self._router), permits)
        self._update(now_s)

    def saved(self, now_s: float) -> Saved:
        return Saved.model_construct(
            activities=dict(self._permits.activities),
            secured=dict(self._permits.secured),
            alerts=tuple(self._board.alerts.values()),
            doses=self._doses.histories(now_s),
        )

    def _fit(self, ship: Ship, assessor: Assessor, router: ReadingRouter, permits: Permits) -> None:
        self._ship, self._assessor, self._router, self._permits = ship, assessor, router, permits
        self._situation = Situation(ship, router, permits)
        self._remembered: ShipState | None = None
        self._holds_due_s = -math.inf
        self._inputs_up = {name: up for name, up in self._inputs_up.items() if name in router.feeds}
        self._inhibit = {}
        alarms, self._alarms = self._alarms, {}
        for instance, area in enumerate(ship.areas, start=1):
            alarm = self._alarms[area.id] = alarms.get(area.id) or AreaAlarm(area, instance)
            alarm.reload(area, instance, ship.transmitters)

    def _obey(self, command: Command, now_s: float) -> Answer:
        name, permits, changes = command.target, self._permits, self._router.changes
        if command.action in TRIGGERS:
            return self._answer_alert(command, now_s)
        if command.action in (Action.ACTIVATE, Action.DEACTIVATE):
            changes.switches = True
            if command.action is Action.ACTIVATE:
                return permits.activate(name, command.by, self._assessment)
            return permits.deactivate(name, self._situation.activities)
        track = self._router.tracks.get(name)
        if track is not None:
            changes.transmitters.add(name)
            changes.health = True
        if command.action is Action.SECURE:
            return permits.secure(name, command.by, track.state.value if track else None)
        return permits.release(name)

    def _answer_alert(self, command: Command, now_s: float) -> Answer:
        name, board = command.target, self._board
        if (alert := board.alerts.get(name)) is None:
            return Answer(False, f"There is no open alert {name!r}.")
        panel = command.via if command.action is Action.TRANSFER else None
        if not board.apply(name, TRIGGERS[command.action], now_s, panel):
            standing = f"is {alert.state}" if alert.priority.rank else "is a caution, which needs no answer"
            return Answer(False, f"{name} {standing}.")
        return Answer(True, f"{name} is {board.alerts[name].state if name in board.alerts else 'over'}.")

    def _update(self, now_s: float) -> None:
        router = self._router
        router.expire(now_s)
        changes, router.changes = router.changes, Changes()
        if changes.health:
            self._announce_inputs()
        state_changed = bool(changes.ship or changes.transmitters or changes.switches or changes.health)
        if state_changed:
            self._assess(changes)
        overdosed = self._doses.overdosed
        # A key-down does not wait for the doses, unless keying is all that ever happens.
        if now_s - self._doses.read_at_s >= _DOSE_PERIOD_S * (2 if changes.states else 1):
            self._doses.read(now_s)
        dose_changed = self._doses.overdosed != overdosed
        if state_changed or dose_changed or now_s >= self._holds_due_s:
            self._follow(changes, now_s, everything=changes.first_word or dose_changed)
            self._raise_troubles(now_s)
        while self._lost_panels:
            self._board.take_back(self._lost_panels.pop(), now_s)
        self._events += map(AlertChanged, self._board.advance(now_s))

    def _announce_inputs(self) -> None:
        for name, feed in self._router.feeds.items():
            if feed.up is not None and feed.up != self._inputs_up.get(name):
                self._inputs_up[name] = feed.up
                self._events.append(InputChanged(name, feed.up))

    def _assess(self, changes: Changes) -> None:
        situation = self._situation
        situation.update(changes)
        self._worst_case = self._assessor.assess(situation.state)
        if situation.remembered is None:
            self._last_heard = self._worst_case
        elif situation.remembered != self._remembered:
            self._last_heard = self._assessor.assess(situation.remembered)
        self._remembered = situation.remembered

    def _follow(self, changes: Changes, now_s: float, *, everything: bool) -> None:
        """Bring the transmitters and areas up to the latest assessment, and announce what changed."""
        before, transmitters = self._assessment, self._worst_case.transmitters
        for name in sorted(changes.transmitters):
            entry, old = transmitters[name], before.transmitters.get(name)
            if old is None or (old.state, old.assumed) != (entry.state, entry.assumed):
                self._events.append(TransmitterChanged(name, entry))
        raws, knowns, doses = self._worst_case.areas, self._last_heard.areas, self._doses
        self._seaway.follow(self._situation.state, now_s)
        hold_s, rolled_at_s = self._ship.alarms.hold_s, self._seaway.rolled_at_s
        holds_due = now_s >= self._holds_due_s
        inhibits_changed = not self._inhibit
        for name, alarm in self._alarms.items():
            worst_case, last_heard = raws[name], knowns[name]
            is_due = everything or holds_due or alarm.awaits_a_set
            if worst_case is alarm.worst_case and last_heard is alarm.last_heard and not is_due:
                continue
            if alarm.worst_case is None or worst_case.heating != alarm.worst_case.heating:
                doses.expose(name, worst_case.heating, now_s)
            condition, inhibits = alarm.condition, alarm.inhibits
            alarm.update(
                worst_case,
                last_heard,
                transmitters,
                overdosed=name in doses.overdosed,
                first_word=changes.first_word,
                now_s=now_s,
                hold_s=hold_s,
                rolled_at_s=rolled_at_s,
            )
            held, was = alarm.held, before.areas.get(name)
            if was is None or was.level is not held.level or was.active != held.active:
                self._events.append(AreaChanged(name, held))
            if alarm.condition != condition:
                self._board.set(f"area-{name}", alarm.condition, now_s)
            inhibits_changed |= alarm.inhibits != inhibits
        alarms = self._alarms
        self._assessment = Assessment(transmitters, {name: alarm.held for name, alarm in alarms.items()})
        self._holds_due_s = min([alarm.due_s for alarm in alarms.values()], default=math.inf)
        if inhibits_changed:
            areas: dict[str, list[str]] = {name: [] for name in transmitters}
            for area_id, alarm in alarms.items():
                for name in alarm.inhibits:
                    areas[name].append(area_id)
            self._inhibit = {name: tuple(area_ids) for name, area_ids in areas.items()}

    def _raise_troubles(self, now_s: float) -> None:
        found = dict(
            chain(
                system.of_transmitters(self._worst_case.transmitters, self._permits.secured),
                system.of_inputs(self._router, self._situation, self._alarms.values()),
                system.of_motion(self._ship, self._router),
                system.of_daemon(self._ship, self._faults),
            )
        )
        for alert_id in {**self._troubles, **found}:
            if found.get(alert_id) != self._troubles.get(alert_id):
                self._board.set(alert_id, found.get(alert_id), now_s)
        self._troubles = found
