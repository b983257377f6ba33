"""The dose in each area where people can be."""

import math
from collections.abc import Callable, Mapping
from functools import partial

from radhaz.hazard.assessment import Heating
from radhaz.hazard.dose.meter import DoseMeter, Trace
from radhaz.monitor.snapshot import Dose
from radhaz.physics.limits.criteria import Tier
from radhaz.physics.span import Span
from radhaz.ship.model import Ship
from radhaz.ship.tables.alarms import ALERTING_DOSE


class Doses:
    def __init__(self, ship: Ship, meters: Mapping[str, DoseMeter], now_s: float) -> None:
        """`meters` are from before. A new area may be an old one renamed, so it takes the worst orphan."""
        areas = [area for area in ship.areas if area.kind.is_people]
        orphans = [meters[name] for name in sorted(meters.keys() - {area.id for area in areas})]
        worst = max(orphans, key=lambda meter: meter.dose(now_s)[0], default=DoseMeter())
        self._meters = {area.id: meters.get(area.id, worst).copy() for area in areas}
        self._limits_w_kg = {
            area.id: ship.limits.standard.whole_body_sar_w_kg(Tier(area.kind.value)) for area in areas
        }
        self._unmetered: list[tuple[str, Heating, float]] = []
        self.latest: Mapping[str, Dose] = {}
        self.overdosed: frozenset[str] = frozenset()
        self.half_dosed: frozenset[str] = frozenset()
        self.read_at_s = -math.inf

    def expose(self, area_id: str, heating: Heating, now_s: float) -> None:
        """Only noted for now, since an alarm may be waiting."""
        if area_id in self._meters:
            self._unmetered.append((area_id, heating, now_s))

    def expose_for_downtime(self, area_id: str, heating: Heating, now_s: float, down_s: Span) -> None:
        """At a start: its history ended some time within `down_s` ago, and `heating` has held since."""
        if area_id in self._meters:
            history = self._meters[area_id].history(now_s)
            stopped_s = now_s - _worst_downtime_s(history, heating, down_s)
            self._meters[area_id] = DoseMeter(history, stopped_s)
            self.expose(area_id, heating, stopped_s)

    def read(self, now_s: float) -> None:
        self.catch_up()
        latest = {}
        for area_id, meter in self._meters.items():
            share, seconds_left = meter.dose(now_s)
            limit_w_kg = self._limits_w_kg[area_id]
            latest[area_id] = Dose(share, seconds_left, None if limit_w_kg is None else share * limit_w_kg)
        self.latest, self.read_at_s = latest, now_s
        self.overdosed = frozenset(area_id for area_id, dose in latest.items() if dose.share >= 1)
        self.half_dosed = frozenset(
            area_id for area_id, dose in latest.items() if dose.share >= ALERTING_DOSE
        )

    def meters(self) -> Mapping[str, DoseMeter]:
        self.catch_up()
        return self._meters

    def histories(self, now_s: float) -> dict[str, Callable[[], tuple[Trace, ...]]]:
        """Together they are slow to write out, so each is left to whichever thread asks for it."""
        return {area_id: partial(meter.copy().history, now_s) for area_id, meter in self.meters().items()}

    def catch_up(self) -> None:
        """Meter what has been noted."""
        for area_id, heating, at_s in self._unmetered:
            self._meters[area_id].expose(heating, at_s)
        self._unmetered.clear()


def _worst_downtime_s(history: tuple[Trace, ...], heating: Heating, down_s: Span) -> float:
    """A longer one adds more of `heating`, but lets more of the history pass out of the mean."""
    if down_s.low == down_s.high:
        return down_s.high
    turns_s = {trace.averaging_s - ago_s for trace in history for ago_s, _ in trace.knots}
    meter = DoseMeter(history)
    meter.expose(heating, 0.0)
    times_s = sorted({down_s.low, down_s.high, *filter(down_s.holds, turns_s)})
    return max(times_s, key=lambda time_s: meter.dose(time_s)[0])
