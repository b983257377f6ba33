"""The assessments of the worst case and of what was last heard, and the slow work that they wait for.

A job only fills the assessor's caches. What counts changes when the monitor is told that it is done, so a
replay that is told the same gives the same events without doing any of it beforehand.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from typing import Any

from radhaz.hazard.advice.advisor import Advice
from radhaz.hazard.assessment import Assessment, Level
from radhaz.hazard.assessor import Assessor
from radhaz.hazard.emitters.transmitter import Emitter
from radhaz.hazard.scene import Load, Scene
from radhaz.monitor.assessing.lag import Caught, catch_up, still_keyed
from radhaz.monitor.assessing.states import States
from radhaz.monitor.sensing.routing import Changes

OVERDUE_S = 2.0
"""A job that takes longer leaves the motion too far behind, so ceilings stand in for that as well."""


class Lane(StrEnum):
    """Each has one job at a time, and none waits for another's."""

    PRESENT = "present"
    OUTLOOK = "outlook"
    ADVICE = "advice"


@dataclass(frozen=True, slots=True, eq=False)
class Job:
    work: Callable[[], Any]
    loads: tuple[Load, ...]
    since_s: float
    first_word: bool = False
    settled: bool = False
    """As in `Changes`: what falls when this is done was only assumed, and is not held."""
    is_behind: bool = False
    """The one before it was overdue, so what is ready is too old already."""


class Assessments:
    worst_case: Assessment
    last_heard: Assessment

    def __init__(self, assessor: Assessor, *, in_background: bool, prepared: States | None = None) -> None:
        """Unless `in_background`, everything is worked out at once and there are no jobs. So is the first
        assessment, unless the assessor has been `prepared`."""
        self.jobs: dict[Lane, Job] = {}
        self.floors: Mapping[str, Level] = {}
        """The least that each area may show, while a ceiling stands in."""
        self.is_late = False
        """Whether the present's job is overdue, so that a red from the roll would sound nothing by itself."""
        self.due_s = math.inf
        """When to `update` although the state is the same: a job is done, or becomes overdue."""
        self._assessor = assessor
        self._sources = list(assessor.sources.values())
        self._ceilings = assessor.ceilings if in_background else None
        self._prepare = {Lane.PRESENT: assessor.present.prepare, Lane.OUTLOOK: assessor.prepare_outlook}
        self._ready: dict[Lane, tuple[Load, ...]] = {}
        self._unheld = {lane: Changes() for lane in self._prepare}
        self._advice: Sequence[Advice] = [Advice()] * len(assessor.layout.places)
        self._finished: dict[Lane, Job] = {}
        self._uncounted: Sequence[Mapping[int, Emitter]] = ({}, {})
        """At the worst case and as last heard: the keyings for which only a ceiling has stood so far."""
        self._advised: object = None
        self._heard_scene: Scene | None = None
        self._prepared = prepared if in_background else None

    def finish(self, lane: Lane) -> None:
        if (job := self.jobs.pop(lane, None)) is None:
            return
        if lane is Lane.ADVICE:
            self._advice = job.work()
        else:
            self._ready[lane] = job.loads
        self._finished[lane] = job
        self.due_s = -math.inf

    def update(self, states: States, changes: Changes) -> None:
        assessor, now_s = self._assessor, states.at_s
        if self._prepared is not None:
            self._start_from(self._prepared.with_sets_of(states))
        worst, heard = states.scenes(assessor)
        if self._ceilings is None:
            self._advice = assessor.outlook.advice(worst.ahead.emitters, worst.unknown, worst.ahead.attitude)
        else:
            worst, heard = self._as_far_as_ready(worst, heard, changes, now_s)
        if heard == worst:
            self.last_heard = self.worst_case = assessor.assess_scene(worst, self._advice)
            self._heard_scene = None
            return
        if heard != self._heard_scene:
            self.last_heard, self._heard_scene = assessor.assess_scene(heard, self._advice), heard
        self.worst_case = assessor.assess_scene(worst, self._advice)

    def _start_from(self, prepared: States) -> None:
        """As if a job for those states had just ended in each lane."""
        worst, heard = prepared.scenes(self._assessor)
        self._ready = {Lane.PRESENT: (worst.now, heard.now), Lane.OUTLOOK: (worst.ahead, heard.ahead)}
        self._finished = {lane: Job(tuple, loads, prepared.at_s) for lane, loads in self._ready.items()}
        self._prepared = None

    def _as_far_as_ready(
        self, worst: Scene, heard: Scene, changes: Changes, now_s: float
    ) -> tuple[Scene, Scene]:
        now = self._follow_present((worst.now, heard.now), changes, now_s)
        ahead = self._catch_up(Lane.OUTLOOK, (worst.ahead, heard.ahead))
        self._give_job(Lane.OUTLOOK, (worst.ahead, heard.ahead), changes, now_s)
        self.floors = {
            **self._stand_in(Lane.OUTLOOK, Level.CAUTION, ahead[0], worst.ahead, worst, now_s),
            **self._stand_in(Lane.PRESENT, Level.HAZARD, now[0], worst.now, worst, now_s),
        }
        self.is_late = self._is_overdue(Lane.PRESENT, now_s) and Level.HAZARD in self.floors.values()
        while self._finished:
            _, job = self._finished.popitem()
            changes.first_word |= job.first_word
            changes.settled |= job.settled
        question = ahead[0].load.emitters, worst.unknown, ahead[0].load.attitude
        if question != self._advised and Lane.ADVICE not in self.jobs:
            self._advised = question
            self.jobs[Lane.ADVICE] = Job(partial(self._assessor.outlook.advice, *question), (), now_s)
        due_s = (job.since_s + OVERDUE_S for job in self.jobs.values() if job.loads)
        self.due_s = min((each for each in due_s if each > now_s), default=math.inf)
        return (
            worst._replace(now=now[0].load, ahead=ahead[0].load),
            heard._replace(now=now[1].load, ahead=ahead[1].load),
        )

    def _follow_present(self, live: tuple[Load, ...], changes: Changes, now_s: float) -> list[Caught]:
        """A keying lasts until it has counted once, or a short one would neither sound nor be held."""
        keyed = tuple(map(still_keyed, live, self._uncounted))
        caught = self._catch_up(Lane.PRESENT, keyed)
        self._uncounted = [
            {number: emitter for number in each.stood_in if (emitter := load.emitters[number])}
            for load, each in zip(keyed, caught, strict=True)
        ]
        self._give_job(Lane.PRESENT, tuple(map(still_keyed, live, self._uncounted)), changes, now_s)
        return caught

    def _catch_up(self, lane: Lane, live: tuple[Load, ...]) -> list[Caught]:
        """As far as is quick."""
        ready = self._ready.get(lane, live)
        catch = partial(catch_up, self._sources, is_outlook=lane is Lane.OUTLOOK)
        first = catch(ready[0], live[0])
        is_one = live[0] is live[1] and ready[0] == ready[1]
        caught = [first, first if is_one else catch(ready[1], live[1])]
        self._ready[lane] = tuple(each.load for each in caught)
        return caught

    def _give_job(self, lane: Lane, live: tuple[Load, ...], changes: Changes, now_s: float) -> None:
        """For whatever of `live` is not ready."""
        unheld = self._unheld[lane]
        if self._ready[lane] == live and lane not in self.jobs:
            unheld.first_word = unheld.settled = False
            return
        unheld.first_word |= changes.first_word
        unheld.settled |= changes.settled
        if lane not in self.jobs:
            work = partial(_each, self._prepare[lane], live)
            is_behind = lane in self._finished and now_s >= self._finished[lane].since_s + OVERDUE_S
            self.jobs[lane] = Job(work, live, now_s, unheld.first_word, unheld.settled, is_behind)
            self._unheld[lane] = Changes()

    def _is_overdue(self, lane: Lane, now_s: float) -> bool:
        job = self.jobs.get(lane)
        return job is not None and (job.is_behind or now_s >= job.since_s + OVERDUE_S)

    def _stand_in(
        self, lane: Lane, level: Level, caught: Caught, live: Load, scene: Scene, now_s: float
    ) -> dict[str, Level]:
        has_moved = self._is_overdue(lane, now_s) or live.unknown_axes > caught.load.unknown_axes
        if self._ceilings is None or not (has_moved or caught.stood_in):
            return {}
        beyond_file = [
            number for number, entry in enumerate(scene.transmitters.values()) if entry.beyond_file
        ]
        areas = self._ceilings.areas_over(
            caught.load, live, caught.stood_in, beyond_file, has_moved=has_moved
        )
        return dict.fromkeys(areas, level)


def _each(prepare: Callable[[Load], None], loads: Sequence[Load]) -> None:
    for load in loads:
        prepare(load)
