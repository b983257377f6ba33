"""(ship, state) -> assessment."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from radhaz.hazard.advice.advisor import Advice, Advisor
from radhaz.hazard.assessment import AreaAssessment, Assessment, Heating, Level, PointAssessment
from radhaz.hazard.attitudes import expected_attitude, present_attitude
from radhaz.hazard.dose.heating import HeatingSorter
from radhaz.hazard.emitters.antennas.antenna import Method
from radhaz.hazard.emitters.transmitter import Emitter, TransmitterModel
from radhaz.hazard.mesh.footprint import ratios_at
from radhaz.hazard.mesh.layout import Layout, Superposition
from radhaz.hazard.rules import MEAN_DENSITY, PEAK_DENSITY, LimitType, Rule, worst_limit_type
from radhaz.hazard.state import Operation, ShipState
from radhaz.physics.boxes import Boxes
from radhaz.physics.frames import Attitude
from radhaz.ship.model import Ship
from radhaz.ship.tables.areas import AreaKind

_POINT_RULES = (MEAN_DENSITY, PEAK_DENSITY, Rule(AreaKind.CREW), Rule(AreaKind.PUBLIC))


class _Present(NamedTuple):
    """An area under what is transmitting, as the ship lies now."""

    ratio: float
    peak_ratio: float
    heating: Heating


class _Outlook(NamedTuple):
    """An area with every standby set keyed, over all the roll and pitch to be expected."""

    ratio: float
    sources: tuple[str, ...]
    advice: Advice


class Assessor:
    """The result depends on the state alone; what it keeps between calls only saves work."""

    def __init__(self, ship: Ship, method: Method = Method.FULL) -> None:
        self.ship = ship
        self.sources = {each.id: TransmitterModel(each, ship, method) for each in ship.transmitters}
        self.layout = Layout(ship, list(self.sources.values()))
        self._now, self._ahead = Superposition(self.layout), Superposition(self.layout)
        self._heating = HeatingSorter(ship.limits, self.layout)
        self._advisor = Advisor(self.layout.source_ids)
        self._outlooks = lru_cache(maxsize=64)(self._outlooks_of)
        self._stabilised = {name for name, source in self.sources.items() if source.antenna.is_stabilised}
        self._presents = [_Present(0.0, 0.0, Heating())] * len(ship.areas)
        self._areas: dict[str, AreaAssessment] = {}
        self._areas_from: object = None

    def assess(self, state: ShipState) -> Assessment:
        statuses = [source.status(state) for source in self.sources.values()]
        transmitters = {name: status.entry for name, status in zip(self.sources, statuses, strict=True)}
        emitters = tuple([status.present for status in statuses])
        if self._now.update(emitters, present_attitude(self.ship, state)):
            self._presents, self._areas_from = self._presents_of(emitters), None
        outlooks = self._outlooks(
            tuple([status.possible for status in statuses]),
            tuple([entry.state is Operation.UNKNOWN for entry in transmitters.values()]),
            expected_attitude(self.ship, state),
        )
        assumed = {name for name, entry in transmitters.items() if entry.assumed}
        attitude_unknown = state.roll_deg is None or state.pitch_deg is None
        areas_from = (outlooks, assumed, attitude_unknown, state.active)
        if areas_from != self._areas_from:
            self._areas, self._areas_from = self._entries(*areas_from), areas_from
        return Assessment(transmitters, self._areas)

    def points(self, state: ShipState, positions_m: Sequence[Sequence[float]]) -> list[PointAssessment]:
        """The fields at points of the ship's frame, from what is transmitting or unknown."""
        if not len(positions_m):
            return []
        points, attitude = Boxes.at(positions_m), present_attitude(self.ship, state)
        summed = np.zeros((len(_POINT_RULES), len(LimitType), len(positions_m)))
        for source in self.sources.values():
            if emitter := source.status(state).present:
                summed += [
                    ratios_at(source.antenna, emitter, attitude, points, rule) for rule in _POINT_RULES
                ]
        densities = [summed[0, LimitType.WHOLE_BODY], summed[1, LimitType.PEAK]]
        columns = np.vstack(
            [points.centre, densities, worst_limit_type(summed[2]), worst_limit_type(summed[3])]
        )
        return [PointAssessment((x, y, z), *values) for x, y, z, *values in columns.T.tolist()]

    def _presents_of(self, emitters: tuple[Emitter | None, ...]) -> list[_Present]:
        ratios = self._now.by_limit_type()
        peaks = np.maximum(ratios[LimitType.PEAK], ratios[LimitType.STIMULATION])
        heating = self._heating.by_area(self._now.ratios, emitters)
        return list(map(_Present, ratios.max(axis=0).tolist(), peaks.tolist(), heating))

    def _outlooks_of(
        self, emitters: tuple[Emitter | None, ...], unknown: tuple[bool, ...], attitude: Attitude
    ) -> list[_Outlook]:
        ahead = self._ahead
        ahead.update(emitters, attitude)
        outlooks = []
        for place, ratio in zip(self.layout.places, ahead.by_limit_type().max(axis=0).tolist(), strict=True):
            advice = Advice()
            if ratio > 1:
                advice = self._advisor.advise(
                    place, ahead.ratios[:, :, place.patches], emitters, unknown, attitude
                )
            outlooks.append(_Outlook(ratio, ahead.sources(place, ratio), advice))
        return outlooks

    def _entries(
        self,
        outlooks: list[_Outlook],
        assumed: set[str],
        attitude_unknown: bool,
        active: frozenset[str] | None,
    ) -> dict[str, AreaAssessment]:
        if attitude_unknown:
            assumed = assumed | self._stabilised
        entries = {}
        for place, (ratio, peak_ratio, heating), (potential, sources, advice) in zip(
            self.layout.places, self._presents, outlooks, strict=True
        ):
            area = place.area
            # Written so that a ratio that is not a number would be a hazard.
            if not ratio <= 1:
                level, sources = Level.HAZARD, self._now.sources(place, ratio)
            else:
                level = Level.CLEAR if potential <= 1 else Level.CAUTION
            moves_unseen = attitude_unknown and area.frame == "level" and bool(sources)
            entry = AreaAssessment(
                level,
                not area.on_demand or active is None or area.id in active,
                moves_unseen or not assumed.isdisjoint(sources),
                ratio,
                max(potential, ratio),
                sources,
                advice.text,
                peak_ratio,
                heating,
                advice.to_secure,
            )
            before = self._areas.get(area.id)
            entries[area.id] = before if before == entry else entry
        return {area.id: entries[area.id] for area in self.ship.areas}
