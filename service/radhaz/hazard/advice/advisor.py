"""The least that clears an area: as few transmitters as will do, each held back as little as will do."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from radhaz.hazard.advice.sectors import STEP_DEG, dish_zone
from radhaz.hazard.emitters.operating_point import can_reduce_power
from radhaz.hazard.emitters.pointing import outside
from radhaz.hazard.emitters.transmitter import Emitter
from radhaz.hazard.mesh.footprint import Footprint
from radhaz.hazard.mesh.layout import Place
from radhaz.hazard.rules import as_power_ratios, worst_ratio
from radhaz.physics.boxes import Floats
from radhaz.physics.frames import Attitude
from radhaz.physics.sky import clockwise
from radhaz.ship.tables.transmitters import NoTransmitZone, Whip

_POWER_STEPS_W = (1000, 500, 200, 100, 50, 20, 10, 5, 2, 1)
_LOWEST_WHIP_SHARE = 0.1
"""An MF/HF set's lowest power step is about a tenth of its rating."""
_WIDENINGS = 4


class Advice(NamedTuple):
    text: str = ""
    to_secure: tuple[str, ...] = ()


class _Measure(NamedTuple):
    text: str
    emitter: Emitter | None
    """What is left of the transmitter afterwards."""


def zone_in_words(zone: NoTransmitZone) -> str:
    first, last = zone.bearing_deg
    bearings = "on any bearing" if last - first == 360 else f"on bearings {first:03.0f}-{last:03.0f}"
    return bearings if zone.below_deg >= 90 else f"{bearings} below {zone.below_deg:.0f}°"


def widenings(zone: NoTransmitZone) -> Iterator[NoTransmitZone]:
    """The zone, then larger ones, in case the bound on an area is looser than the zone's own geometry."""
    first, last = clockwise(zone.bearing_deg)
    for count in range(_WIDENINGS):
        margin_deg, below_deg = count * STEP_DEG, min(zone.below_deg + 2 * count, 90)
        if last - first + 2 * margin_deg < 360:
            bearing_deg = ((first - margin_deg) % 360, (last + margin_deg) % 360 or 360)
            yield NoTransmitZone(bearing_deg=bearing_deg, below_deg=below_deg)
        elif below_deg < 90:
            yield NoTransmitZone(bearing_deg=(0, 360), below_deg=below_deg)


class Advisor:
    def __init__(self, source_ids: Sequence[str]) -> None:
        self._source_ids = source_ids
        self._dish_zone = lru_cache(maxsize=256)(dish_zone)

    def advise(
        self,
        place: Place,
        ratios: Floats,
        emitters: Sequence[Emitter | None],
        unknown: Sequence[bool],
        attitude: Attitude,
    ) -> Advice:
        """`ratios` has the shape (sources, limit types, the area's patches)."""
        culprits = _fewest_to_silence(ratios)
        rest = np.delete(ratios, culprits, axis=0).sum(axis=0)
        texts = []
        for done, number in enumerate(culprits):
            name, emitter, sharing = self._source_ids[number], emitters[number], len(culprits) - done
            text = f"Secure {name}"
            # While its state is unknown a set counts at its worst, whatever it is turned down to.
            if emitter is not None and not unknown[number]:
                footprint = place.frame.footprints[number]
                allowed_ratio = (1 - worst_ratio(rest)) / sharing
                for measure in self._measures(footprint, place, emitter, attitude, allowed_ratio):
                    left = (
                        place.part_of(footprint.ratios(measure.emitter, attitude)) if measure.emitter else 0.0
                    )
                    if worst_ratio(rest + sharing * left) <= 1:
                        text, rest = measure.text, rest + left
                        break
            texts.append(text)
        return Advice("; ".join(texts), tuple(self._source_ids[number] for number in culprits))

    def _measures(
        self, footprint: Footprint, place: Place, emitter: Emitter, attitude: Attitude, allowed_ratio: float
    ) -> Iterator[_Measure]:
        """What can be done short of securing the transmitter, mildest first."""
        transmitter, settings = footprint.antenna.transmitter, emitter.settings
        if transmitter.id in place.area.must_be_off:
            return
        if can_reduce_power(transmitter):
            lowest_w = transmitter.rated_power_w * _LOWEST_WHIP_SHARE if isinstance(transmitter, Whip) else 0
            for watts in _POWER_STEPS_W:
                if lowest_w <= watts < settings.pep_w:
                    reduced = Emitter(settings._replace(pep_w=watts))
                    yield _Measure(f"Reduce {transmitter.id} to {watts} W", reduced)
        elif footprint.antenna.is_stabilised:
            # In coarse steps, so that the zone is seldom worked out again.
            allowed_ratio = math.floor(allowed_ratio * 10) / 10
            zone = self._dish_zone(footprint, place.number_in_frame, settings, attitude, allowed_ratio)
            for wider in widenings(zone) if zone else ():
                aims = outside(emitter.aims, [wider])
                text = f"Keep {transmitter.id} from transmitting {zone_in_words(wider)}"
                yield _Measure(text, Emitter(settings, aims) if aims else None)


def _fewest_to_silence(ratios: Floats) -> list[int]:
    """Take away the strongest source at the worst spot until the area is clear; put back any not needed."""
    keyed = np.ones(len(ratios), dtype=bool)
    silenced = []
    while (summed := as_power_ratios(ratios[keyed].sum(axis=0))).max() > 1:
        limit_type, patch = divmod(int(summed.argmax()), summed.shape[1])
        silenced.append(int((ratios[:, limit_type, patch] * keyed).argmax()))
        keyed[silenced[-1]] = False
    for number in silenced[-2::-1]:
        keyed[number] = True
        keyed[number] = worst_ratio(ratios[keyed].sum(axis=0)) <= 1
    return [number for number in silenced if not keyed[number]]
