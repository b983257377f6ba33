"""From the solved currents to the bounds over each area's tiles, and the decks' maps."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from radhaz.physics.boxes import Flags, Floats
from radhaz.physics.moments.bins import Bins
from radhaz.physics.moments.currents import Currents
from radhaz.solver.places import BETWEEN_SAMPLES_DB, Samples
from radhaz.solver.workers import Map, Progress

_POINTS_A_TASK = 768
_LEAST_W_M2 = 1e-20
_HALF_PRECISION_DB = 0.03
"""Added to the maps, for what storing them as 16-bit floats can round away."""


class _Task(NamedTuple):
    points_m: Floats
    in_group: Flags
    """Of shape (groups, points). Only each group's worst comes back, so memory does not grow with an area."""
    first_group: int


def densities(
    currents: Currents,
    antennas: int,
    bins: Bins,
    areas: Iterable[Samples],
    map_samples_m: tuple[Floats, Floats],
    map_tasks: Map,
    progress: Progress,
) -> tuple[Floats, Floats]:
    """Over the tiles in W/m², and at the map's points in decibels: of shape (antennas, bins, 2, those)."""
    tasks, tiles = [], 0
    for area in areas:
        tasks += [
            _Task(area.points_m[some], area.in_tile[:, some], tiles) for some in _batches(area.points_m)
        ]
        tiles += len(area.tiles_m)
    near_m, far_m = map_samples_m
    for some in _batches(near_m):
        own = np.eye(len(near_m[some]), dtype=bool)
        tasks.append(_Task(np.vstack([near_m[some], far_m[some]]), np.hstack([own, own]), tiles + some.start))
    worst: NDArray[Any] = np.full(
        (antennas, bins.size, 2, tiles + len(near_m)), _LEAST_W_M2, dtype=np.float32
    )
    for done, (task, part) in enumerate(
        zip(tasks, map_tasks(partial(_worst, currents, antennas, bins), tasks), strict=True), 1
    ):
        groups = worst[..., task.first_group : task.first_group + len(task.in_group)]
        np.maximum(groups, part, out=groups)
        progress("Fields over areas and decks", done, len(tasks))
    map_db = 10 * np.log10(worst[..., tiles:]) + _HALF_PRECISION_DB
    return worst[..., :tiles] * 10 ** (BETWEEN_SAMPLES_DB / 10), map_db.astype(np.float16)


def _batches(points_m: Floats) -> Iterator[slice]:
    return (slice(first, first + _POINTS_A_TASK) for first in range(0, len(points_m), _POINTS_A_TASK))


def _worst(currents: Currents, antennas: int, bins: Bins, task: _Task) -> Floats:
    at_points = currents.densities_per_watt(task.points_m, antennas, bins)
    return np.stack([at_points[..., group].max(axis=-1, initial=0.0) for group in task.in_group], axis=-1)
