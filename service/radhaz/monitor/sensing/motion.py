"""Roll or pitch: which sensor to follow, how far the ship swings, and whether the sensors agree."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from radhaz.monitor.sensing.roll_envelope import RollEnvelope
from radhaz.monitor.sensing.values import MAX_SOURCES, Source
from radhaz.physics.span import Span
from radhaz.ship.tables.alarms import Motion

_AVERAGING_S = 10.0
"""About one period of roll: a sensor that is wired backwards is right twice in each."""
_LONGEST_COMPARISON_S = 2.0
"""The most that one comparison stands for."""


class Sample(NamedTuple):
    angle_deg: float
    at_s: float


@dataclass(slots=True)
class _Sensor:
    swing: RollEnvelope
    latest: Sample
    fresh_until_s: float


class MotionMonitor:
    def __init__(self, motion: Motion) -> None:
        self.angle_deg: float | None = None
        self.swing_deg: Span | None = None
        self.last_angle_deg = 0.0
        self.last_swing_deg: Span | None = None
        """With `last_angle_deg`: as it was when the sensors fell silent; level until one has spoken."""
        self.last_input: str | None = None
        self.disputed = False
        self._motion = motion
        self._sensors: dict[Source, _Sensor] = {}
        self._fresh: dict[Source, _Sensor] = {}
        self._difference_deg = 0.0
        self._compared_at_s = -math.inf

    @property
    def fresh_until_s(self) -> float:
        return min((sensor.fresh_until_s for sensor in self._fresh.values()), default=math.inf)

    def tell(self, source: Source, angle_deg: float, now_s: float, stale_after_s: float) -> bool:
        """Like the methods below, it returns whether that changed anything."""
        sample = Sample(angle_deg, now_s)
        sensor = self._sensors.get(source) or self._add_sensor(source, sample)
        if self._fresh.pop(source, None) is not None and self._fresh:
            self._compare(sensor.latest, sample)
        sensor.latest, sensor.fresh_until_s = sample, now_s + stale_after_s
        sensor.swing.add(angle_deg, now_s)
        self._fresh[source] = sensor
        return self._settle(now_s)

    def withdraw(self, source: Source, now_s: float) -> bool:
        return self._fresh.pop(source, None) is not None and self._settle(now_s)

    def expire(self, now_s: float) -> bool:
        stale = [source for source, sensor in self._fresh.items() if now_s > sensor.fresh_until_s]
        for source in stale:
            del self._fresh[source]
        return bool(stale) and self._settle(now_s)

    def reload(self, motion: Motion, now_s: float) -> None:
        self._motion = motion
        for source in [source for source in self._sensors if source.input_id not in motion.inputs]:
            self._forget(source)
        if self.last_input not in motion.inputs:
            self.last_input = None
        self._settle(now_s)

    def _add_sensor(self, source: Source, sample: Sample) -> _Sensor:
        if len(self._sensors) >= MAX_SOURCES:
            self._forget(min(self._sensors, key=lambda known: self._sensors[known].latest.at_s))
        sensor = self._sensors[source] = _Sensor(RollEnvelope(), sample, sample.at_s)
        return sensor

    def _forget(self, source: Source) -> None:
        del self._sensors[source]
        self._fresh.pop(source, None)

    def _compare(self, before: Sample, after: Sample) -> None:
        """Sensors speak at different moments, so interpolate this one to where another last spoke."""
        others = [sensor.latest for sensor in self._fresh.values() if sensor.latest.at_s >= before.at_s]
        if not others or after.at_s == before.at_s:
            return
        rate_deg_s = (after.angle_deg - before.angle_deg) / (after.at_s - before.at_s)
        difference_deg = max(
            abs(before.angle_deg + rate_deg_s * (other.at_s - before.at_s) - other.angle_deg)
            for other in others
        )
        weight = min(after.at_s - self._compared_at_s, _LONGEST_COMPARISON_S) / _AVERAGING_S
        self._difference_deg += weight * (difference_deg - self._difference_deg)
        self._compared_at_s = after.at_s

    def _settle(self, now_s: float) -> bool:
        before = self.angle_deg, self.swing_deg, self.disputed
        if len(self._fresh) < 2:
            self._difference_deg = 0.0
        # Once raised, the dispute lasts until the difference has halved, so that it does not flap.
        self.disputed = self._difference_deg > self._motion.disagree_deg / (2 if self.disputed else 1)
        self.angle_deg = self.swing_deg = None
        main = self._motion.input
        for source, sensor in self._fresh.items():  # The one that spoke last comes last.
            if self.angle_deg is None or source.input_id == main or self.last_input != main:
                self.angle_deg, self.last_input = sensor.latest.angle_deg, source.input_id
            # Nobody knows which of two sensors is right, so the ship may swing as far as either says.
            if (span := sensor.swing.span(now_s)) is not None:
                span = span.widened(self._motion.margin_deg)
                self.swing_deg = span if self.swing_deg is None else span.joined(self.swing_deg)
        if self.angle_deg is not None:
            self.last_angle_deg, self.last_swing_deg = self.angle_deg, self.swing_deg
        return (self.angle_deg, self.swing_deg, self.disputed) != before
