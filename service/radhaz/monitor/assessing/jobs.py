"""Slow work for other threads, and what waits for it in one lane.

A job only fills the assessor's caches. What counts changes when the monitor is told that it is done, so a
replay that is told the same gives the same events without doing any of it beforehand.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from typing import Any, NamedTuple

from radhaz.hazard.scene import Load
from radhaz.monitor.sensing.routing import Changes
from radhaz.physics.span import Span

OVERDUE_S = 2.0
"""A change that waits longer leaves the motion too far behind, so ceilings stand in for that as well."""
_LEAST_CREST_DEG = 0.1
"""Above a motion sensor's noise."""
_MOST_WAITING = 100
"""The first is overdue by then."""

Loads = tuple[Load, ...]
"""At the worst case, and as last heard."""


class Lane(StrEnum):
    """Each has one job at a time, and none waits for another's."""

    PRESENT = "present"
    OUTLOOK = "outlook"
    ADVICE = "advice"


@dataclass(frozen=True, slots=True, eq=False)
class Job:
    work: Callable[[], Any]
    loads: Loads
    since_s: float
    """When the oldest change that waits for it came."""
    first_word: bool = False
    settled: bool = False
    """As in `Changes`: what falls when this is done was only assumed, and is not held."""
    is_behind: bool = False
    """The one before it was overdue, so what is ready is too old already."""

    def is_overdue(self, now_s: float) -> bool:
        return self.is_behind or now_s >= self.since_s + OVERDUE_S


class _Waiting(NamedTuple):
    since_s: float
    loads: Loads


class Backlog:
    """The loads that came while a job was running. The next job is for the latest, unless that would pass
    over the crest of a roll or the far end of a dish's slew."""

    def __init__(self, prepare: Callable[[Load], None], *, keeps_crests: bool) -> None:
        self._prepare, self._keeps_crests = prepare, keeps_crests
        self._waiting: list[_Waiting] = []
        self._unheld = Changes()

    def next_job(
        self, ready: Loads, live: Loads, running: Job | None, changes: Changes, now_s: float
    ) -> Job | None:
        """The one that is `running`, or a new one for whatever of `live` is not `ready`."""
        waiting, unheld = self._waiting, self._unheld
        unheld.first_word |= changes.first_word
        unheld.settled |= changes.settled
        if running is not None:
            if live != (waiting[-1] if waiting else running).loads and len(waiting) < _MOST_WAITING:
                waiting.append(_Waiting(now_s, live))
            return running
        since_s, loads, self._waiting = waiting[0].since_s if waiting else now_s, live, []
        if (crest := self._crest(ready[0], waiting, live[0])) is not None:
            loads = waiting[crest].loads
            self._waiting = [_Waiting(waiting[min(crest + 1, len(waiting) - 1)].since_s, live)]
        else:
            self._unheld = Changes()
            if ready == live:
                return None
        return Job(partial(_each, self._prepare, loads), loads, since_s, unheld.first_word, unheld.settled)

    def _crest(self, ready: Load, waiting: Sequence[_Waiting], live: Load) -> int | None:
        if not self._keeps_crests:
            return None
        beyond_deg = [_beyond_deg(ready, each.loads[0], live) for each in waiting]
        most_deg = max(beyond_deg, default=0.0)
        return beyond_deg.index(most_deg) if most_deg > _LEAST_CREST_DEG else None


def _beyond_deg(before: Load, between: Load, after: Load) -> float:
    """How far she lay, or a dish was aimed, outside all that is in the other two."""
    return max(
        max(min(first.low, last.low) - own.low, own.high - max(first.high, last.high))
        for first, own, last in _angles(before, between, after)
    )


def _angles(*loads: Load) -> Iterator[tuple[Span, ...]]:
    """Each angle that all of them have."""
    yield from zip(*(load.attitude for load in loads), strict=True)
    for emitters in zip(*(load.emitters for load in loads), strict=True):
        for aims in zip(*(each.aims if each else () for each in emitters), strict=False):
            yield from zip(*aims, strict=True)


def _each(prepare: Callable[[Load], None], loads: Loads) -> None:
    for load in loads:
        prepare(load)
