"""What is really so on the simulated ship, at any time and in any order, whatever its lines carry.

Time is counted in whole milliseconds inside, so that a step falls on the same instant in every round.
"""

import heapq
import math
import random
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any, Generic, NamedTuple, TypeVar

from radhaz_sim.satellite import look
from radhaz_sim.scenario import Condition, Overs, Scenario, Settings, Step, Transmitter
from radhaz_sim.sea import Oscillation, wave_height_m

_MAX_ROLL_DEG = 45.0
_MAX_PITCH_DEG = 20.0
_YAW_DEG_PER_M = 0.3
_YAW_PERIOD_S = 20.0

T = TypeVar("T")


def milliseconds(time_s: float) -> int:
    return round(time_s * 1000)


class Motion(NamedTuple):
    roll_deg: float
    """Positive starboard down."""
    pitch_deg: float
    """Positive bow up."""
    heading_deg: float


class TransmitterTruth(NamedTuple):
    state: str
    frequency_mhz: float | None
    power_w: float | None
    emission: str | None
    range_nm: float | None
    rotating: bool | None
    elevation_deg: float | None
    bearing_deg: float | None


@dataclass(frozen=True, slots=True)
class Truth:
    motion: Motion
    active: frozenset[str]
    transmitters: Mapping[str, TransmitterTruth]
    lines: Mapping[str, Condition]

    def document(self) -> dict[str, Any]:
        """The state JSON that `radhaz assess` reads."""
        return {
            "roll_deg": self.motion.roll_deg,
            "pitch_deg": self.motion.pitch_deg,
            "active": sorted(self.active),
            "transmitters": {
                name: {key: value for key, value in truth._asdict().items() if value is not None}
                for name, truth in self.transmitters.items()
            },
        }


class _Timeline(Generic[T]):
    """A value that holds from one change to the next."""

    def __init__(self, first: T) -> None:
        self.times_ms = [0]
        self._values = [first]

    def change(self, at_ms: int, value: T) -> None:
        self.times_ms.append(at_ms)
        self._values.append(value)

    def at(self, time_ms: int) -> T:
        return self._values[bisect_right(self.times_ms, time_ms) - 1]


class _Ramp(NamedTuple):
    first: float
    last: float
    start_ms: int = 0
    length_ms: int = 0

    def at(self, time_ms: int) -> float:
        done = min(1.0, (time_ms - self.start_ms) / self.length_ms) if self.length_ms else 1.0
        return self.first + (self.last - self.first) * done


class Voyage:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        hull, length_s = scenario.hull, scenario.length_s
        self._length_ms = milliseconds(length_s)
        self._roll = Oscillation(hull.roll_period_s, length_s, f"{scenario.seed}/roll")
        self._pitch = Oscillation(hull.pitch_period_s, length_s, f"{scenario.seed}/pitch")
        self._yaw = Oscillation(_YAW_PERIOD_S, length_s, f"{scenario.seed}/yaw")
        height_m = wave_height_m(hull.sea_state)
        self._height_m = _Timeline(_Ramp(height_m, height_m))
        self._course_deg = _Timeline(_Ramp(hull.heading_deg, hull.heading_deg))
        self._active = _Timeline(frozenset[str]())
        self._lines = {line.id: _Timeline(Condition.SOUND) for line in scenario.lines}
        self._transmitters = {each.id: _Timeline(each) for each in scenario.transmitters}
        for step in scenario.steps:
            self._take(step)

    def truth(self, time_s: float) -> Truth:
        return Truth(
            self.motion(time_s),
            self._active.at(self._in_round_ms(time_s)),
            {name: self.transmitter(name, time_s) for name in self._transmitters},
            {name: self.condition(name, time_s) for name in self._lines},
        )

    def motion(self, time_s: float) -> Motion:
        hull, time_ms = self.scenario.hull, self._in_round_ms(time_s)
        height_m = self._height_m.at(time_ms).at(time_ms)
        return Motion(
            _damped(hull.roll_deg_per_m * height_m * self._roll.at(time_s), _MAX_ROLL_DEG),
            _damped(hull.pitch_deg_per_m * height_m * self._pitch.at(time_s), _MAX_PITCH_DEG),
            (self._course_deg.at(time_ms).at(time_ms) + _YAW_DEG_PER_M * height_m * self._yaw.at(time_s))
            % 360,
        )

    def condition(self, line_id: str, time_s: float) -> Condition:
        return self._lines[line_id].at(self._in_round_ms(time_s))

    def transmitter(self, transmitter_id: str, time_s: float) -> TransmitterTruth:
        time_ms = self._in_round_ms(time_s)
        now = self._transmitters[transmitter_id].at(time_ms)
        state = now.state
        if state == "standby" and now.overs is not None:
            down_ms, up_ms = self._over_ms(now.id, now.overs, time_ms // milliseconds(now.overs.every_s))
            if down_ms <= time_ms < up_ms:
                state = "transmitting"
        return TransmitterTruth(
            state,
            now.frequency_mhz,
            now.power_w,
            now.emission,
            now.range_nm,
            now.rotating,
            *self._pointing_deg(now, time_s),
        )

    def steps(self) -> Iterator[tuple[float, Step]]:
        """The story with its times, round after round."""
        for round_ms in count(0, self._length_ms) if self.scenario.steps else ():
            for step in self.scenario.steps:
                yield (round_ms + milliseconds(step.at_s)) / 1000, step

    def changes_ms(self, transmitter: Transmitter, start_ms: int) -> Iterator[int]:
        """The instants from `start_ms` on at which a transmitter may be keyed, released or set, for ever."""
        steps_ms = self._transmitters[transmitter.id].times_ms
        for round_ms in count(start_ms - start_ms % self._length_ms, self._length_ms):
            overs_ms = self._overs_ms(transmitter, max(0, start_ms - round_ms))
            for time_ms in heapq.merge(steps_ms, overs_ms):
                if time_ms < self._length_ms and round_ms + time_ms >= start_ms:
                    yield round_ms + time_ms

    def _take(self, step: Step) -> None:
        at_ms, ramp_ms = milliseconds(step.at_s), milliseconds(step.over_s)
        if step.sea_state is not None:
            height_m = self._height_m.at(at_ms).at(at_ms)
            self._height_m.change(at_ms, _Ramp(height_m, wave_height_m(step.sea_state), at_ms, ramp_ms))
        if step.heading_deg is not None:
            course_deg = self._course_deg.at(at_ms).at(at_ms)
            turn_deg = math.remainder(step.heading_deg - course_deg, 360)
            self._course_deg.change(at_ms, _Ramp(course_deg, course_deg + turn_deg, at_ms, ramp_ms))
        if step.active is not None:
            self._active.change(at_ms, step.active)
        for name, condition in step.line.items():
            self._lines[name].change(at_ms, condition)
        for name, settings in step.transmitter.items():
            timeline = self._transmitters[name]
            changed = settings.model_dump(exclude_unset=True)
            timeline.change(at_ms, timeline.at(at_ms).model_copy(update=changed))

    def _in_round_ms(self, time_s: float) -> int:
        return milliseconds(time_s) % self._length_ms

    def _overs_ms(self, transmitter: Transmitter, start_ms: int) -> Iterator[int]:
        if (overs := transmitter.overs) is not None:
            every_ms = milliseconds(overs.every_s)
            for number in range(start_ms // every_ms, math.ceil(self._length_ms / every_ms)):
                yield from self._over_ms(transmitter.id, overs, number)

    def _over_ms(self, transmitter_id: str, overs: Overs, number: int) -> tuple[int, int]:
        """Each over has a seed of its own, so none depends on those before it."""
        chance = random.Random(f"{self.scenario.seed}/{transmitter_id}/{number}")
        every_ms = milliseconds(overs.every_s)
        talk_ms = milliseconds(overs.talk_s * chance.uniform(0.3, 1.7))
        down_ms = number * every_ms + chance.randrange(every_ms - talk_ms)
        return down_ms, down_ms + talk_ms

    def _pointing_deg(self, settings: Settings, time_s: float) -> tuple[float, float] | tuple[None, None]:
        if settings.satellite_longitude_deg is None:
            return None, None
        hull = self.scenario.hull
        aim = look(hull.latitude_deg, hull.longitude_deg, settings.satellite_longitude_deg)
        return aim.elevation_deg, (aim.azimuth_deg - self.motion(time_s).heading_deg) % 360


def _damped(angle_deg: float, most_deg: float) -> float:
    """Damping grows with the angle, so that even the highest sea does not capsize the ship."""
    return most_deg * math.tanh(angle_deg / most_deg)
