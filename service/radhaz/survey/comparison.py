"""Each measurement, at rated power, beside the limits and the prediction."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from radhaz.hazard.assessment import PointAssessment
from radhaz.hazard.assessor import Assessor
from radhaz.hazard.emitters.operating_point import resolve
from radhaz.hazard.rules import telling_frequencies_mhz
from radhaz.physics.limits.criteria import Criterion, Effect, Tier
from radhaz.ship.model import Ship
from radhaz.ship.tables.transmitters import Whip
from radhaz.survey.measurements import Detector, Measurement


@dataclass(frozen=True, slots=True)
class Comparison:
    """Densities are equivalent plane-wave ones: peak or mean, as the measurement is."""

    measurement: Measurement
    rated_w_m2: float
    predicted_w_m2: float
    limits_w_m2: Mapping[Tier, float | None]
    """None where the standard has no limit on the peak."""
    ratios: Mapping[Tier, float]
    """Against the worst of all limits, since a peak reading also tells the mean, and a mean one the peak."""
    too_low: bool

    @property
    def margin_db(self) -> float | None:
        """How far the prediction lies above the measurement. None where either is zero."""
        if not (self.rated_w_m2 and self.predicted_w_m2):
            return None
        return 10 * (math.log10(self.predicted_w_m2) - math.log10(self.rated_w_m2))

    def document(self) -> dict[str, Any]:
        measurement, in_unit = self.measurement, self.measurement.probe.in_unit
        return {
            "point": measurement.point,
            "transmitter": measurement.transmitter.id,
            "position_m": measurement.position_m,
            "detector": measurement.detector,
            "unit": measurement.probe,
            "measured": in_unit(measurement.w_m2),
            "at_rated_power": in_unit(self.rated_w_m2),
            "predicted": in_unit(self.predicted_w_m2),
            "limits": {tier: w_m2 and in_unit(w_m2) for tier, w_m2 in self.limits_w_m2.items()},
            "ratios": dict(self.ratios),
            "margin_db": self.margin_db,
            "too_low": self.too_low,
        }


def compare(ship: Ship, measurements: Iterable[Measurement]) -> list[Comparison]:
    assessor = Assessor(ship.model_copy(update={"areas": ()}))
    return [_compare(assessor, each) for each in measurements]


def _compare(assessor: Assessor, measurement: Measurement) -> Comparison:
    limits, transmitter = assessor.ship.limits, measurement.transmitter
    told = measurement.state.transmitters[transmitter.id]
    settings = resolve(transmitter, told, limits.standard.range_mhz).settings
    (predicted,) = assessor.points(measurement.state, [measurement.position_m])
    is_mean = measurement.detector is Detector.MEAN

    # A density goes with the power, so a field goes with its root.
    rated_w_m2 = measurement.w_m2 * settings.pep_w / measurement.power_w
    mean_to_peak = settings.mean_to_peak * settings.dwell_share
    peak_w_m2 = rated_w_m2 / mean_to_peak if is_mean else rated_w_m2

    frequencies_mhz = telling_frequencies_mhz(limits, settings.band_mhz)
    limits_w_m2, ratios = {}, {}
    for tier in Tier:
        criteria = limits.standard.criteria_among(tier, frequencies_mhz, settings.pulses)
        allowed = _strictest_w_m2(criteria, measurement)
        alike = [w_m2 for effect, w_m2 in allowed.items() if effect.is_averaged == is_mean]
        limits_w_m2[tier] = min(alike, default=None)
        ratios[tier] = max(
            peak_w_m2 * (mean_to_peak if effect.is_averaged else 1) / w_m2 for effect, w_m2 in allowed.items()
        )

    predicted_w_m2 = predicted.s_w_m2 if is_mean else predicted.peak_s_w_m2
    too_low = rated_w_m2 > predicted_w_m2 or (isinstance(transmitter, Whip) and _exceeds(ratios, predicted))
    return Comparison(measurement, rated_w_m2, predicted_w_m2, limits_w_m2, ratios, too_low)


def _strictest_w_m2(criteria: Iterable[Criterion], measurement: Measurement) -> dict[Effect, float]:
    strictest: dict[Effect, float] = {}
    for each in criteria:
        w_m2 = measurement.probe.limit_w_m2(each)
        strictest[each.effect] = min(w_m2, strictest.get(each.effect, w_m2))
    return strictest


def _exceeds(ratios: Mapping[Tier, float], predicted: PointAssessment) -> bool:
    """A whip's predicted density is the larger of E and H, which can hide a shortfall in the other."""
    return ratios[Tier.CREW] > predicted.crew_ratio or ratios[Tier.PUBLIC] > predicted.public_ratio
