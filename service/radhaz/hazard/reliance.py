"""Which sets an area's level rests on: those that would raise it, were they not off or turned down."""

import numpy as np

from radhaz.hazard.emitters.transmitter import Emitter
from radhaz.hazard.mesh.layout import Layout, Superposition
from radhaz.hazard.rules import worst_limit_type
from radhaz.physics.boxes import Floats
from radhaz.physics.frames import Attitude

_WORTH_NAMING = 0.01
"""Of several sets that would pass the limit only together, the least that one has to add to the ratio."""

Emitters = tuple[Emitter | None, ...]


class Reliance:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._as_it_is, self._otherwise = Superposition(layout), Superposition(layout)

    def by_area(self, as_it_is: Emitters, otherwise: Emitters, attitude: Attitude) -> list[tuple[str, ...]]:
        """In the layout's order. It means something only for an area that is within its limit as it is."""
        layout = self._layout
        numbers = [number for number, emitter in enumerate(otherwise) if emitter != as_it_is[number]]
        if not numbers or not layout.places:
            return [()] * len(layout.places)
        self._as_it_is.update(as_it_is, attitude)
        self._otherwise.update(otherwise, attitude)
        summed = self._as_it_is.ratios.sum(axis=0)
        added = np.maximum(self._otherwise.ratios[numbers] - self._as_it_is.ratios[numbers], 0.0)
        names = np.array(layout.source_ids)[numbers]
        rests_on = []
        for place, ratio in zip(layout.places, self._ratios(summed + added.sum(axis=0)), strict=True):
            is_named = [] if ratio <= 1 else _culprits(summed[:, place.patches], added[:, :, place.patches])
            rests_on.append(tuple(names[is_named].tolist()))
        return rests_on

    def _ratios(self, summed: Floats) -> list[float]:
        ratios: list[float] = worst_limit_type(self._layout.worst_patches(summed)).tolist()
        return ratios


def _culprits(summed: Floats, added: Floats) -> list[bool]:
    """Each set that is enough alone, and the others if they are enough together."""
    alone = worst_limit_type((summed + added).swapaxes(0, 1)).max(axis=1)
    is_named = alone > 1
    if worst_limit_type(summed + added[~is_named].sum(axis=0)).max() > 1:
        own = worst_limit_type(added.swapaxes(0, 1)).max(axis=1)
        is_named |= own >= min(_WORTH_NAMING, own[~is_named].max(initial=0.0))
    named: list[bool] = is_named.tolist()
    return named
