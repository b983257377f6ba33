"""(ship, state) -> assessment."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from radhaz.hazard.advice.advisor import Advice, Advisor
from radhaz.hazard.assessment import AreaAssessment, Assessment, BodyLoad, Heating, Level, PointAssessment
from radhaz.hazard.attitudes import expected_attitude, present_attitude
from radhaz.hazard.dose.body import BodyLoads
from radhaz.hazard.dose.heating import HeatingSorter
from radhaz.hazard.emitters.antennas.antenna import Method
from radhaz.hazard.emitters.gaps import NO_GAP, GapOver
from radhaz.hazard.emitters.transmitter import Emitter, Radiation, TransmitterModel
from radhaz.hazard.mesh.footprint import ratios_at
from radhaz.hazard.mesh.layout import Layout, Superposition
from radhaz.hazard.reliance import Emitters, Reliance
from radhaz.hazard.rules import MEAN_DENSITY, PEAK_DENSITY, LimitType, Rule, worst_limit_type
from radhaz.hazard.state import Operation, ShipState
from radhaz.physics.boxes import Boxes
from radhaz.physics.frames import UPRIGHT, Attitude
from radhaz.ship.model import Ship
from radhaz.ship.tables.areas import AreaKind

_POINT_RULES = (MEAN_DENSITY, PEAK_DENSITY, Rule(AreaKind.CREW), Rule(AreaKind.PUBLIC))
_NOT_AVERAGED = np.array([LimitType.PEAK, LimitType.STIMULATION, LimitType.GAP])


class _Present(NamedTuple):
    """An area under what is transmitting, as the ship lies now."""

    ratio: float
    peak_ratio: float
    heating: Heating
    body: BodyLoad | None
    gap: GapOver = NO_GAP


class _Outlook(NamedTuple):
    """An area with every standby set keyed, over all the roll and pitch to be expected."""

    ratio: float
    sources: tuple[str, ...]
    advice: Advice
    gap: GapOver


class _Restraints(NamedTuple):
    """For each area, what it owes to sets that are off or turned down."""

    keeping_clear: Sequence[tuple[str, ...]]
    keeping_from_hazard: Sequence[tuple[str, ...]]
    needs: Sequence[tuple[str, ...]]
    unconfirmed: frozenset[str]


class Assessor:
    """The result depends on the state alone; what it keeps between calls only saves work."""

    def __init__(self, ship: Ship, method: Method = Method.FULL) -> None:
        self.ship = ship
        self.sources = {each.id: TransmitterModel(each, ship, method) for each in ship.transmitters}
        self.layout = Layout(ship, list(self.sources.values()))
        self._now, self._ahead = Superposition(self.layout), Superposition(self.layout)
        self._heating = HeatingSorter(ship.limits, self.layout)
        self._bodies = BodyLoads(self.layout)
        self._advisor = Advisor(self.layout.source_ids)
        self._outlooks = lru_cache(maxsize=64)(self._outlooks_of)
        self._reliance_ahead = lru_cache(maxsize=16)(Reliance(self.layout).by_area)
        self._reliance_now = lru_cache(maxsize=4)(Reliance(self.layout).by_area)
        self._none: Sequence[tuple[str, ...]] = [()] * len(ship.areas)
        self._stabilised = {name for name, source in self.sources.items() if source.antenna.is_stabilised}
        self._presents = [
            _Present(0.0, 0.0, Heating(), body)
            for body in self._bodies.by_area((None,) * len(self.sources), UPRIGHT)
        ]
        self._areas: dict[str, AreaAssessment] = {}
        self._areas_from: object = None

    def assess(self, state: ShipState) -> Assessment:
        statuses = [source.status(state) for source in self.sources.values()]
        transmitters = {name: status.entry for name, status in zip(self.sources, statuses, strict=True)}
        emitters = _present(statuses)
        attitude, expected = present_attitude(self.ship, state), expected_attitude(self.ship, state)
        if self._now.update(emitters, attitude):
            self._presents, self._areas_from = self._presents_of(emitters, attitude), None
        outlooks = self._outlooks(
            _possible(statuses),
            tuple([entry.state is Operation.UNKNOWN for entry in transmitters.values()]),
            expected,
        )
        restraints = self._restraints(state, statuses, outlooks, attitude, expected)
        assumed = {name for name, entry in transmitters.items() if entry.assumed}
        attitude_unknown = state.roll_deg is None or state.pitch_deg is None
        areas_from = (outlooks, restraints, assumed, attitude_unknown, state.active)
        if areas_from != self._areas_from:
            self._areas, self._areas_from = self._entries(*areas_from), areas_from
        return Assessment(transmitters, self._areas, self.layout.gaps.figures(emitters))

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

    def _presents_of(self, emitters: tuple[Emitter | None, ...], attitude: Attitude) -> list[_Present]:
        ratios = self._now.by_limit_type()
        peaks = ratios[_NOT_AVERAGED].max(axis=0)
        heating = self._heating.by_area(self._now.ratios, emitters)
        bodies = self._bodies.by_area(emitters, attitude)
        gaps = self._gaps_over(emitters)
        return list(map(_Present, ratios.max(axis=0).tolist(), peaks.tolist(), heating, bodies, gaps))

    def _gaps_over(self, emitters: Emitters) -> list[GapOver]:
        return self.layout.gaps.over([place.area for place in self.layout.places], emitters)

    def _outlooks_of(
        self, emitters: tuple[Emitter | None, ...], unknown: tuple[bool, ...], attitude: Attitude
    ) -> list[_Outlook]:
        ahead = self._ahead
        ahead.update(emitters, attitude)
        outlooks = []
        ratios = ahead.by_limit_type().max(axis=0).tolist()
        for place, ratio, gap in zip(self.layout.places, ratios, self._gaps_over(emitters), strict=True):
            advice = Advice()
            if ratio > 1:
                advice = self._advisor.advise(
                    place, ahead.ratios[:, :, place.patches], emitters, unknown, attitude
                )
            outlooks.append(_Outlook(ratio, ahead.sources(place, ratio), advice, gap))
        return outlooks

    def _restraints(
        self,
        state: ShipState,
        statuses: list[Radiation],
        outlooks: list[_Outlook],
        attitude: Attitude,
        expected: Attitude,
    ) -> _Restraints:
        on_trust, all_on, unconfirmed = list(statuses), list(statuses), set()
        for number, (name, source) in enumerate(self.sources.items()):
            if (told := state.transmitters.get(name)) is None:
                continue
            is_off = told.state is Operation.OFF
            is_proven_off = is_off and not (told.on_trust or told.assumed)
            if (state.active or not is_proven_off) and (otherwise := source.unrestrained(state)):
                all_on[number] = otherwise
                if not is_proven_off:
                    on_trust[number] = otherwise
                    if is_off or told.power_w is None or "power_w" in told.lost:
                        unconfirmed.add(name)
        keeping_clear = keeping_from_hazard = needs = self._none
        if on_trust != statuses:
            keeping_clear = self._reliance_ahead(_possible(statuses), _possible(on_trust), expected)
            if any(now.ratio <= 1 < ahead.ratio for now, ahead in zip(self._presents, outlooks, strict=True)):
                keeping_from_hazard = self._reliance_now(_present(statuses), _present(on_trust), attitude)
        if state.active:
            # Sets of unknown state get no advice but to secure them, which is all that is wanted here.
            unrestrained = self._outlooks(_possible(all_on), (True,) * len(all_on), expected)
            needs = [outlook.advice.to_secure for outlook in unrestrained]
        return _Restraints(keeping_clear, keeping_from_hazard, needs, frozenset(unconfirmed))

    def _entries(
        self,
        outlooks: list[_Outlook],
        restraints: _Restraints,
        assumed: set[str],
        attitude_unknown: bool,
        active: frozenset[str] | None,
    ) -> dict[str, AreaAssessment]:
        if attitude_unknown:
            assumed = assumed | self._stabilised
        entries = {}
        for number, place in enumerate(self.layout.places):
            ratio, peak_ratio, heating, body, present_gap = self._presents[number]
            potential, sources, advice, gap = outlooks[number]
            area = place.area
            # Written so that a ratio that is not a number would be a hazard.
            if not ratio <= 1:
                level, sources, gap = Level.HAZARD, self._now.sources(place, ratio), present_gap
                rests_on: tuple[str, ...] = ()
            elif potential <= 1:
                level, rests_on = Level.CLEAR, restraints.keeping_clear[number]
            else:
                level, rests_on = Level.CAUTION, restraints.keeping_from_hazard[number]
            moves_unseen = attitude_unknown and area.frame == "level" and bool(sources)
            entry = AreaAssessment(
                level,
                not area.on_demand or active is None or area.id in active,
                moves_unseen
                or gap.assumed
                or not assumed.isdisjoint(sources)
                or not restraints.unconfirmed.isdisjoint(rests_on),
                ratio,
                max(potential, ratio),
                sources,
                advice.text,
                peak_ratio,
                heating,
                advice.to_secure,
                rests_on,
                restraints.needs[number] if active and area.id in active else (),
                body,
                gap.id,
            )
            before = self._areas.get(area.id)
            entries[area.id] = before if before == entry else entry
        return {area.id: entries[area.id] for area in self.ship.areas}


def _present(statuses: list[Radiation]) -> Emitters:
    return tuple([status.present for status in statuses])


def _possible(statuses: list[Radiation]) -> Emitters:
    return tuple([status.possible for status in statuses])
