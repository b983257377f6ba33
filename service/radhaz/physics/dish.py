"""The pencil beam of a circular aperture, from its face to the far field."""

import math
from dataclasses import dataclass

import numpy as np

from radhaz.physics.boxes import Floats
from radhaz.physics.far_field import density_at_one_metre_w_m2, inverse_square

_FIRST_SIDELOBE = 10 ** (-17 / 10)
_SIDELOBES_FALL_FROM = 1.5
_BACK_LOBE_GAIN = 0.1


@dataclass(frozen=True, slots=True)
class Aperture:
    diameter_m: float
    wavelength_m: float
    gain: float

    @property
    def area_m2(self) -> float:
        return math.pi * self.diameter_m**2 / 4

    @property
    def beamwidth_rad(self) -> float:
        return math.radians(70 * self.wavelength_m / self.diameter_m)

    @property
    def ceiling_per_m2(self) -> float:
        """The 1/r² at which the far field would pass 4P/A, the most that the beam holds anywhere."""
        return 4 / self.area_m2 / density_at_one_metre_w_m2(self.gain)

    def spread_per_m2(self, distance_squared_m2: Floats, haversine: Floats) -> Floats:
        """Density over EIRP/4π at a distance and an angle θ off the axis, given as sin²(θ/2).

        It never rises with either. The pattern's angle is taken from the rim, since close in the beam is
        as wide as the dish.
        """
        per_m2 = inverse_square(distance_squared_m2)
        along = 1 - 2 * haversine
        across = 2 * np.sqrt(np.abs(haversine * (1 - haversine)))
        rim = self.diameter_m / 2 * np.sqrt(per_m2)
        from_rim = np.arctan2(np.maximum(across - rim * (along > 0), 0.0), along)
        # The dish itself turns through the space within its radius.
        u = from_rim * (rim < 1) / self.beamwidth_rad
        spread: Floats = np.minimum(per_m2 * self._pattern(u), self.ceiling_per_m2)
        return spread

    def _pattern(self, u: Floats) -> Floats:
        """Relative gain at u beamwidths: a -12u² dB main lobe, then the u^-2.5 envelope of ITU-R S.465."""
        main_lobe = np.exp(-1.2 * math.log(10) * np.minimum(u, 5.0) ** 2)
        fall = _SIDELOBES_FALL_FROM / np.maximum(u, _SIDELOBES_FALL_FROM)
        sidelobes = np.maximum(_FIRST_SIDELOBE * fall**2 * np.sqrt(fall), _BACK_LOBE_GAIN / self.gain)
        pattern: Floats = np.maximum(main_lobe, sidelobes)
        return pattern


@dataclass(frozen=True, slots=True)
class Oet65:
    """The regions of an aperture's beam, after FCC OET Bulletin 65 (Šarolić and Modlic, eqs. 12 to 16)."""

    near_field_m: float
    far_field_m: float
    surface_w_m2: float
    near_field_w_m2: float
    far_field_w_m2: float

    @classmethod
    def of(cls, aperture: Aperture, efficiency: float, power_w: float) -> "Oet65":
        far_field_m = 0.6 * aperture.diameter_m**2 / aperture.wavelength_m
        return cls(
            near_field_m=aperture.diameter_m**2 / (4 * aperture.wavelength_m),
            far_field_m=far_field_m,
            surface_w_m2=4 * power_w / aperture.area_m2,
            near_field_w_m2=16 * efficiency * power_w / (math.pi * aperture.diameter_m**2),
            far_field_w_m2=density_at_one_metre_w_m2(power_w * aperture.gain) / far_field_m**2,
        )
