"""The ship's structure and the sea as one conductor: what touches it, and what stands clear."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from radhaz.physics.boxes import Floats, Indices
from radhaz.physics.solids import nearest_on_path, prism_clearance
from radhaz.ship.tables.structure import Block, Rigging

TOUCH_M = 0.011
"""Parts this near are bonded: a drawing is good to a centimetre."""
CLEAR_M = 0.3
"""Parts this far apart are meant to be. Anything between is taken for a slip."""
LONGEST_EARTH_M = 5.0
"""An antenna's foot may stand this far from steel, on a pedestal or bracket that is not drawn."""


class Nearest(NamedTuple):
    part: Block | Rigging | None
    """None for the sea."""
    clearance_m: float
    point_m: Floats
    """On a block, or on a wire's axis."""


def clearance_from(part: Block | Rigging | None, points: Floats) -> tuple[Floats, Floats]:
    """Each point's distance from the part's surface, negative inside it, and the part's nearest point."""
    if part is None:
        return points[:, 2], points * [1, 1, 0]
    if isinstance(part, Block):
        return prism_clearance(part.outline_m, part.z_m, points)
    on_axis = nearest_on_path(part.points_m, points)
    return np.linalg.norm(points - on_axis, axis=1) - part.diameter_m / 2, on_axis


def extent_of(part: Block | Rigging) -> Floats:
    """The lowest and the highest corner of a box round it."""
    if isinstance(part, Block):
        return np.column_stack([[np.min(part.outline_m, axis=0), np.max(part.outline_m, axis=0)], part.z_m])
    radius_m = part.diameter_m / 2
    return np.array([np.min(part.points_m, axis=0) - radius_m, np.max(part.points_m, axis=0) + radius_m])


class Steel:
    def __init__(self, parts: Iterable[Block | Rigging]) -> None:
        self.parts = tuple(parts)
        self._extents = np.array([extent_of(part) for part in self.parts]).reshape(-1, 2, 3)

    def nearest(
        self, points: ArrayLike, within_m: float, apart_from: Block | Rigging | None = None
    ) -> Nearest | None:
        """What comes nearest to any of the points, if anything comes within that distance."""
        places = np.atleast_2d(np.asarray(points, dtype=float))
        found = [
            Nearest(part, float(clearances_m.min()), on_part[clearances_m.argmin()])
            for part, near in self._candidates(places, within_m)
            if part is None or part is not apart_from
            for clearances_m, on_part in [clearance_from(part, places[near])]
        ]
        best = min(found, key=lambda each: each.clearance_m)
        return best if best.clearance_m <= within_m else None

    def clearances_m(self, points: Floats, within_m: float, sea: bool = True) -> Floats:
        """Each point's distance from the nearest steel or the sea; exact up to the distance given."""
        least_m = np.full(len(points), np.inf)
        for part, near in self._candidates(points, within_m):
            if sea or part is not None:
                least_m[near] = np.minimum(least_m[near], clearance_from(part, points[near])[0])
        return least_m

    def _candidates(
        self, points: Floats, within_m: float
    ) -> Iterable[tuple[Block | Rigging | None, Indices]]:
        lows, highs = self._extents[:, 0] - within_m, self._extents[:, 1] + within_m
        least, most = points.min(axis=0, initial=np.inf), points.max(axis=0, initial=-np.inf)
        overlapping = ((lows <= most) & (highs >= least)).all(axis=1)
        for index in np.flatnonzero(overlapping):
            if len(near := np.flatnonzero(((points >= lows[index]) & (points <= highs[index])).all(axis=1))):
                yield self.parts[index], near
        yield None, np.arange(len(points))
