"""What each area for people puts into an adult who stands earthed at its worst spot."""

import math

from radhaz.hazard.assessment import BodyLoad
from radhaz.hazard.emitters.transmitter import Emitter
from radhaz.hazard.mesh.footprint import Footprint
from radhaz.hazard.mesh.layout import Layout, Superposition
from radhaz.hazard.rules import BODY_TYPES
from radhaz.physics.frames import Attitude


class BodyLoads:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._sources = Superposition(layout, Footprint.on_body, len(BODY_TYPES))
        self._has_people = [place.area.kind.is_people for place in layout.places]

    def by_area(self, emitters: tuple[Emitter | None, ...], attitude: Attitude) -> list[BodyLoad | None]:
        """In the layout's order. Sources add in power, since their frequencies differ."""
        self._sources.update(emitters, attitude)
        sars_w_kg, feet_ma2 = self._layout.worst_patches(self._sources.ratios.sum(axis=0)).tolist()
        return [
            BodyLoad(math.sqrt(foot_ma2), sar_w_kg) if has_people else None
            for has_people, sar_w_kg, foot_ma2 in zip(self._has_people, sars_w_kg, feet_ma2, strict=True)
        ]
