"""A navigation radar: a fan beam, pulsed and turning."""

import numpy as np

from radhaz.hazard.emitters.antennas.antenna import Antenna, Geometry, Method
from radhaz.hazard.emitters.operating_point import OperatingPoint
from radhaz.hazard.mesh.sight_lines import SightLines
from radhaz.hazard.rules import Basis, Rule
from radhaz.physics.boxes import Floats
from radhaz.physics.far_field import inverse_square
from radhaz.physics.radar import BLANKED, blanking, spill, vertical_pattern
from radhaz.physics.sky import clockwise
from radhaz.ship.model import Ship
from radhaz.ship.tables.transmitters import Radar

_ALL_ROUND, _WHERE_LIT = 1, 2


class RadarAntenna(Antenna):
    """After its three rows comes one for each blanked sector: the main lobe there, if it is lit after all."""

    rows = 3
    beam_row = _WHERE_LIT
    is_directional = True

    def __init__(self, radar: Radar, ship: Ship, method: Method) -> None:
        super().__init__(radar, ship, method)
        self.radar = radar
        self._blanked_deg = [clockwise(sector.bearing_deg) for sector in radar.blanked]

    def reach(self, sight_lines: SightLines, geometry: Geometry) -> Floats:
        offsets = sight_lines.in_ship_frame(geometry.attitude)
        per_m2 = inverse_square(offsets.nearest_squared_m2())
        all_round = per_m2 * vertical_pattern(offsets, self.radar.vertical_beam_deg)
        if not self._blanked_deg:
            return np.array([per_m2, all_round, all_round])
        spill_rad = spill(offsets, self.radar.length_m, self.radar.horizontal_beam_deg)
        shares = np.array([blanking(offsets, [sector], spill_rad) for sector in self._blanked_deg])
        return np.array([per_m2, all_round, all_round * shares.min(axis=0), *(all_round * (shares < 1))])

    def weights(self, settings: OperatingPoint, rule: Rule) -> Floats:
        weights = super().weights(settings, rule)
        is_lit = [sector in settings.unblanked_deg for sector in self._blanked_deg]
        return np.vstack([weights, np.outer(is_lit, weights[_WHERE_LIT])])

    def _shares(self, settings: OperatingPoint, basis: Basis) -> list[tuple[int, float]]:
        if basis is Basis.PEAK:
            return [(_WHERE_LIT, self.reflection)]
        duty = settings.mean_to_peak * (self.reflection if basis is Basis.SPOT_MEAN else 1.0)
        # Sidelobes light a blanked sector all the way round, so blanking and rotation do not multiply.
        return [
            (_WHERE_LIT, duty * settings.dwell_share),
            (_ALL_ROUND, duty * min(settings.dwell_share, BLANKED)),
        ]

    def _keep_out_m(self, settings: OperatingPoint, rule: Rule) -> float:
        return self.radar.length_m / 2
