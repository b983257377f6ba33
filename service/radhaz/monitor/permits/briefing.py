"""The answer to an officer who starts work: what to do first, and what its green light will rest on."""

from collections.abc import Iterable, Mapping

from radhaz.hazard.assessment import Assessment, Level
from radhaz.monitor.alarms.texts import listed
from radhaz.monitor.commands import Answer
from radhaz.monitor.permits.tag_outs import TagOut
from radhaz.times import iso_time


def briefing(
    name: str, area_ids: Iterable[str], assessment: Assessment, tag_outs: Mapping[str, TagOut]
) -> Answer:
    areas = [assessment.areas[area_id] for area_id in area_ids]
    first = tuple(each for each in assessment.transmitters if any(each in area.to_secure for area in areas))
    relied_on = {each for area in areas for each in (*area.needs, *area.rests_on)}.difference(first)
    on_trust = {
        each: record
        for each in assessment.transmitters
        if each in relied_on and (record := tag_outs.get(each)) and not (record.confirmed or record.breached)
    }
    if first:
        message = f"{name} is on. Secure {listed(first)} first."
    elif any(area.level is not Level.CLEAR for area in areas):
        message = f"{name} is on. Wait for the green light."
    else:
        message = f"{name} is on. Nothing{' more' if on_trust else ''} needs securing."
    if on_trust:
        tags = [f"{each} ({record.by}, {_minute(record.set_at_s)})" for each, record in on_trust.items()]
        message += f" Check the tag-out of {listed(tags)}, which no input confirms."
    return Answer(True, message, first, tuple(on_trust))


def _minute(time_s: float) -> str:
    return f"{iso_time(time_s)[:16].replace('T', ' ')} UTC"
