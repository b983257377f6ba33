"""The alerts that are not an area's own: silent inputs, live tag-outs, doubtful readings and faults."""

from collections.abc import Iterable, Iterator, Mapping

from radhaz.alerts.alert import Condition, Priority
from radhaz.hazard.assessment import TransmitterAssessment
from radhaz.hazard.state import Operation
from radhaz.monitor.alarms import texts
from radhaz.monitor.alarms.areas import AreaAlarm
from radhaz.monitor.faults import Fault
from radhaz.monitor.sensing.routing import ReadingRouter
from radhaz.monitor.situation import Situation
from radhaz.ship.model import Ship
from radhaz.ship.tables.areas import Area

Troubles = Iterator[tuple[str, Condition]]
"""Each with the id of its alert."""


def of_inputs(router: ReadingRouter, situation: Situation, alarms: Iterable[AreaAlarm]) -> Troubles:
    """Each clouded area is laid to one input, so that it is told of once."""
    clouded: dict[str | None, list[tuple[Area, Priority]]] = {}
    talking = [feed.id for feed in router.feeds.values() if feed.up and not feed.missing]
    for alarm in alarms:
        if alarm.clouded is not None:
            input_id = situation.doubt_behind(alarm.area.id, alarm.held.sources)
            if input_id is None and alarm.is_worse_than_known:
                input_id = situation.any_doubt
            input_id = alarm.lay_to(input_id, talking)
            clouded.setdefault(input_id, []).append((alarm.area, alarm.clouded))
    for instance, feed in enumerate(router.feeds.values(), start=1):
        areas = [] if feed.quiet and feed.up is not False else clouded.get(feed.id, [])
        if feed.up is False or feed.missing or areas:
            condition = texts.silent_input(feed, instance, situation.missing_from(feed), areas)
            if condition is not None:
                yield f"input-{feed.id}", condition


def of_motion(ship: Ship, router: ReadingRouter) -> Troubles:
    if ship.motion is not None and any(axis.disputed for axis in router.axes.values()):
        yield "motion", texts.motion_disputed(ship.motion.inputs)


def secured_alert_id(transmitter_id: str) -> str:
    return f"secured-{transmitter_id}"


def of_transmitters(entries: Mapping[str, TransmitterAssessment], secured: Mapping[str, str]) -> Troubles:
    for instance, (name, entry) in enumerate(entries.items(), start=1):
        if name in secured and entry.state in (Operation.STANDBY, Operation.TRANSMITTING):
            alive = texts.secured_alive(name, instance, secured[name], transmitting=entry.state.radiates)
            yield secured_alert_id(name), alive
        if entry.beyond_file:
            yield f"file-{name}", texts.beyond_file(name, instance, entry.beyond_file)


def of_daemon(ship: Ship, causes: Mapping[tuple[Fault, str], str]) -> Troubles:
    for (fault, subject), cause in causes.items():
        if fault is Fault.OUTPUT:
            places = (place for place, output in enumerate(ship.outputs, start=1) if output.id == subject)
            yield f"output-{subject}", texts.fault(fault, subject, next(places, 1), cause)
        else:
            yield fault.value, texts.fault(fault, subject, 1, cause)
