"""What each alert says: where, what to do, and why.

A panel shows only the first 40 characters or so, hence that order. No text holds a live number, since each
change of text is a new revision for the panel to fetch.
"""

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from radhaz.alerts.alert import Condition, Kind, Priority
from radhaz.monitor.alarms.holds import Severity
from radhaz.monitor.faults import Fault
from radhaz.monitor.sensing.inputs import InputMonitor, Key
from radhaz.monitor.sensing.readings import Quantity
from radhaz.ship.tables.areas import Area, AreaKind

HELD_ADVICE = "Wait: it is within limits now, and clears if it stays so"

_MAX_CAUSE_CHARACTERS = 500


class _Danger(NamedTuple):
    caution_title: str
    hazard_title: str
    harm: str


_ORDNANCE = _Danger("RF ordnance risk", "RF on ordnance", "fire ordnance")
_DANGERS = {
    AreaKind.CREW: _Danger("RF risk", "RF hazard", "exceed the limit for crew"),
    AreaKind.PUBLIC: _Danger("RF risk", "RF hazard", "exceed the limit for the public"),
    AreaKind.FUEL: _Danger("RF fuel risk", "RF fuel hazard", "ignite fuel"),
    AreaKind.ORDNANCE_1: _ORDNANCE,
    AreaKind.ORDNANCE_2: _ORDNANCE,
    AreaKind.CUSTOM: _Danger("RF risk", "RF hazard", "exceed this area's limit"),
}

_ESSENTIALS = (Quantity.STATE, Quantity.ROLL, Quantity.PITCH, Quantity.ACTIVE)

_FAULTS = {
    Fault.JOURNAL: Condition(
        Kind.JOURNAL,
        Priority.WARNING,
        "RF journal fault",
        "Journal: check the disk. Monitoring goes on, but the record may have a gap: {cause}",
    ),
    Fault.RECORDING: Condition(
        Kind.RECORDING,
        Priority.CAUTION,
        "RF not recording",
        "Recording: check the disk. It has stopped: {cause}",
    ),
    Fault.RELOAD: Condition(
        Kind.RELOAD,
        Priority.CAUTION,
        "RF reload failed",
        "Ship file: correct it and reload. The old one is still in use: {cause}",
    ),
    Fault.OUTPUT: Condition(
        Kind.OUTPUT,
        Priority.WARNING,
        "RF output lost",
        "Output {subject}: check its cable and power. Do not rely on what it shows: {cause}",
    ),
    Fault.BROKER: Condition(
        Kind.BROKER,
        Priority.WARNING,
        "RF broker lost",
        "MQTT broker: check that it runs. Lights and displays that use it are not updated: {cause}",
    ),
}


def can_ignite(place: Area) -> bool:
    return place.kind in (AreaKind.FUEL, AreaKind.ORDNANCE_1, AreaKind.ORDNANCE_2)


def listed(names: Sequence[str]) -> str:
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last


def area(
    place: Area, instance: int, priority: Priority, severity: Severity, to_secure: Sequence[str]
) -> Condition:
    danger = _DANGERS[place.kind]
    secure = f"secure {listed(to_secure) if to_secure else 'the transmitters'}"
    can_leave = place.kind.is_people
    if severity is Severity.CAUTION:
        title = danger.caution_title
        action = f"{secure} before work here" if can_leave else secure
        why = f"Keying or a roll could {danger.harm}"
    elif severity is Severity.OVEREXPOSURE:
        title = "RF overexposure"
        action = f"leave now, or {secure}" if can_leave else secure
        why = "The peak limit or the dose is exceeded"
    else:
        title = danger.hazard_title
        action = f"keep out, or {secure}" if can_leave else f"{secure} or stop work"
        why = f"RF is strong enough to {danger.harm}"
    return Condition(Kind.AREA, priority, title, f"{place.label}: {action}. {why}.", instance)


def secured_alive(transmitter_id: str, instance: int, by: str, *, transmitting: bool) -> Condition:
    description = (
        f"{transmitter_id}: switch it off and clear the work site. It was secured by {by}, but is live."
    )
    troubles = frozenset(["transmitting"] if transmitting else [])
    return Condition(Kind.SECURED, Priority.ALARM, "RF tag-out live", description, instance, troubles)


def beyond_file(transmitter_id: str, instance: int, keys: Sequence[str]) -> Condition:
    description = (
        f"{transmitter_id}: correct {listed(keys)} in the ship file. It reports more than the file allows,"
        " so the worst case is too low."
    )
    return Condition(Kind.SHIP_FILE, Priority.CAUTION, "RF file is wrong", description, instance)


def motion_disputed(inputs: Sequence[str]) -> Condition:
    description = (
        f"Motion from {listed(inputs)}: check signs and offsets."
        " Two sensors disagree, so the swings of both are allowed for."
    )
    return Condition(Kind.MOTION, Priority.CAUTION, "RF motion doubt", description)


def silent_input(
    feed: InputMonitor, instance: int, missing: Sequence[Key], clouded: Sequence[tuple[Area, Priority]]
) -> Condition | None:
    """`clouded` are the active areas that its silence makes worse. None if there is nothing to tell."""
    is_down = feed.up is False
    priorities = [priority for _, priority in clouded]
    if is_down or any(quantity in _ESSENTIALS for _, quantity in missing):
        priorities.append(Priority.WARNING)
    priority = max(priorities, key=attrgetter("rank"), default=Priority.CAUTION)
    if priority is Priority.CAUTION and not missing:
        return None
    names = [_value_name(key) for key in missing]
    if is_down or not missing:
        why = "Its link is down" if feed.link_failed else "Its readings have stopped or are invalid"
        what = f"check its cable and equipment. {why}"
    else:
        what = f"no {listed(names)}. Check the equipment. Other readings still come"
    description = (
        f"Input {feed.id}: {what}. What no other input gives counts as the worst case."
        " Keep out of areas that show red."
    )
    # Areas for people are not named: their doses reach 1 one after another, and each would sound anew.
    ignitable = [place for place, each in clouded if each is Priority.ALARM and can_ignite(place)]
    if ignitable:
        description = f"{listed([place.label for place in ignitable])}: stop work, RF unknown. {description}"
    troubles = frozenset(
        [*names, *(f"area {place.id}" for place in ignitable), *(["link"] if is_down else [])]
    )
    return Condition(Kind.INPUT, priority, "RF input lost", description, instance, troubles)


def fault(kind: Fault, subject: str, instance: int, cause: str) -> Condition:
    template = _FAULTS[kind]
    description = template.description.format(subject=subject, cause=cause[:_MAX_CAUSE_CHARACTERS])
    return template._replace(description=description, instance=instance)


def _value_name(key: Key) -> str:
    subject, quantity = key
    word = "key switch" if quantity is Quantity.ACTIVE else quantity.name.lower().replace("_", " ")
    return word if subject is None else f"{subject} {word}"
