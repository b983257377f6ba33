"""Faces covered with a grid of wires that stands for the plate.

Each wire is as long round as the strip of plate that it stands for is wide: the equal-area rule (Ludwig,
"Wire Grid Modeling of Surfaces"). On an uneven grid that width is the edge of the Voronoi cell which the
wire crosses. The diagonals of a square have none, so an even grid comes out square.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from radhaz.physics.boxes import Floats, Indices
from radhaz.solver.meshing.faces import SAME_M, Face

_SPLIT_OVER = 1.25
"""A cell is halved while it is this much longer than the spacing wanted."""
_MERGED_WITHIN = 0.35
"""Of the spacing. A wire that is short beside its radius carries false currents."""
_NARROWEST_STRIP = 0.2
_THINNEST, _FATTEST = 0.04, 0.25
"""A wire's radius, as a share of its length."""
_RADIUS_STEP = 2 ** (1 / 8)
"""The solver is quicker over runs of wires that have one radius."""


class Spacing(NamedTuple):
    widest_m: float
    wanted_m: Callable[[Floats], Floats]
    """At each of some points."""


class Grid(NamedTuple):
    nodes_m: Floats
    """The landings come first, exactly where they were asked for."""
    wires: Indices
    """Pairs of nodes."""
    radii_m: Floats


def plate(faces: Sequence[Face], landings_m: Floats, spacing: Spacing) -> Grid:
    """`landings_m` are where rigging and antennas meet the plate."""
    if not faces:
        return Grid(landings_m, np.zeros((0, 2), dtype=np.intp), np.zeros(0))
    anchors = [_anchor(faces, point, spacing) for point in landings_m]
    anchors_m = np.reshape([point for _, point in anchors], (-1, 3))
    corners_m = np.vstack([*(ring for face in faces for ring in face.rings()), anchors_m])
    corners_m = corners_m[np.unique(_leaders(corners_m, np.full(len(corners_m), SAME_M)))]
    nodes, ends, widths = [anchors_m, corners_m], [], []
    for number, face in enumerate(faces):
        borders = [_border(ring, corners_m, spacing) for ring in face.rings()]
        fixed_m = anchors_m[[inside == number for inside, _ in anchors]]
        points_m = np.vstack([*borders, fixed_m, _inner_nodes(face, fixed_m, spacing)])
        pairs, widths_m = _strips(face, points_m, [len(border) for border in borders])
        ends.append(pairs + sum(map(len, nodes)))
        widths.append(widths_m)
        nodes.append(points_m)
    return _joined(np.vstack(nodes), np.vstack(ends), np.concatenate(widths), landings_m, spacing)


def _anchor(faces: Sequence[Face], landing_m: Floats, spacing: Spacing) -> tuple[int | None, Floats]:
    """The node that a landing takes over, and its face; None where it is on a border."""
    on_faces = [_nearest_on(face, face.shape, landing_m) for face in faces]
    number = int(np.linalg.norm(np.array(on_faces) - landing_m, axis=1).argmin())
    on_border = _nearest_on(faces[number], faces[number].shape.boundary, landing_m)
    if math.dist(on_border, on_faces[number]) < _MERGED_WITHIN * spacing.wanted_m(landing_m[None])[0]:
        return None, on_border
    return number, on_faces[number]


def _nearest_on(face: Face, shape: shapely.Geometry, point_m: Floats) -> Floats:
    line = shapely.shortest_line(shape, shapely.Point(face.flattened(point_m)))
    return face.in_space(np.array(line.coords[0]))


def _border(ring_m: Floats, corners_m: Floats, spacing: Spacing) -> Floats:
    """Its nodes in order. They depend on the corners alone, so two faces agree on an edge that they share."""
    nodes = []
    for start, end in pairwise(ring_m):
        length_m = math.dist(start, end)
        along = (end - start) / length_m
        stations_m = (corners_m - start) @ along
        off_m = np.linalg.norm(corners_m - start - np.clip(stations_m, 0, length_m)[:, None] * along, axis=1)
        on_edge = np.flatnonzero(off_m <= SAME_M)
        for first, last in pairwise(corners_m[on_edge[np.argsort(stations_m[on_edge])]]):
            shares = _cells(first, (last - first)[None], spacing)[0]
            nodes.append(first + np.sort(shares, axis=0) * (last - first))
    return np.vstack([ring_m[:1], *nodes])[bool(nodes) :]


def _cells(origin_m: Floats, sides_m: Floats, spacing: Spacing) -> tuple[Floats, Floats]:
    """A line or a rectangle cut into cells: the low corner and the size of each, in shares of the sides."""
    lengths_m = np.linalg.norm(sides_m, axis=1)
    counts = np.maximum(np.ceil(lengths_m / spacing.widest_m - 0.05), 1).astype(int)
    lows = np.indices(counts.tolist()).reshape(len(counts), -1).T / counts
    sizes = np.ones_like(lows) / counts
    while True:
        wanted_m = spacing.wanted_m(origin_m + (lows + sizes / 2) @ sides_m)
        too_long = sizes * lengths_m > _SPLIT_OVER * wanted_m[:, None]
        if not too_long.any():
            return lows, sizes
        for axis in range(len(counts)):
            split = too_long[:, axis]
            sizes[split, axis] /= 2
            halves = lows[split]
            halves[:, axis] += sizes[split, axis]
            lows, sizes = np.vstack([lows, halves]), np.vstack([sizes, sizes[split]])
            too_long = np.vstack([too_long, too_long[split]])


def _inner_nodes(face: Face, fixed_m: Floats, spacing: Spacing) -> Floats:
    low, high = np.reshape(face.shape.bounds, (2, 2))
    lows, sizes = _cells(face.in_space(low), face.axes * (high - low)[:, None], spacing)
    corners = np.vstack([lows + sizes * corner for corner in ((0, 0), (0, 1), (1, 0), (1, 1))])
    cell_m = np.tile((sizes * (high - low)).min(axis=1), 4)
    finest_first = np.argsort(cell_m, kind="stable")
    kept = finest_first[np.unique(corners[finest_first].round(7), axis=0, return_index=True)[1]]
    flat, cell_m = low + corners[kept] * (high - low), cell_m[kept]
    taken = shapely.union_all([face.shape.boundary, *shapely.points(face.flattened(fixed_m))])
    clear = shapely.distance(taken, shapely.points(flat)) > 0.51 * cell_m
    return face.in_space(flat[clear & shapely.contains_xy(face.shape, *flat.T)])


def _strips(face: Face, points_m: Floats, border_counts: list[int]) -> tuple[Indices, Floats]:
    """The wires of one face, and the width of plate that each stands for."""
    firsts = np.cumsum([0, *border_counts])
    widths_m: dict[tuple[int, int], float] = defaultdict(float)
    for first, stop in pairwise(firsts.tolist()):
        for pair in pairwise([*range(first, stop), first]):
            widths_m[min(pair), max(pair)] = 0.0
    borders = set(widths_m)
    flat = face.flattened(points_m)
    # Far corners keep the border's own nodes, which lie in rows, off the hull of the triangulation.
    frame = flat.mean(axis=0) + (np.ptp(flat) + 1) * np.array([[-3, -3], [-3, 3], [3, -3], [3, 3]])
    triangles = Delaunay(np.vstack([flat, frame])).simplices
    triangles = triangles[(triangles < len(flat)).all(axis=1)]
    triangles = triangles[shapely.contains_xy(face.shape.buffer(-SAME_M), *flat[triangles].mean(axis=1).T)]
    for turn in range(3):
        apex, one, other = np.roll(triangles, turn, axis=1).T
        to_one, to_other = flat[one] - flat[apex], flat[other] - flat[apex]
        twice_area = np.abs(to_one[:, 0] * to_other[:, 1] - to_one[:, 1] * to_other[:, 0])
        cotangents = np.clip((to_one * to_other).sum(axis=1) / np.maximum(twice_area, 1e-12), -1, 4)
        halves_m = cotangents * np.linalg.norm(to_one - to_other, axis=1) / 2
        for a, b, half_m in zip(one.tolist(), other.tolist(), halves_m.tolist(), strict=True):
            widths_m[min(a, b), max(a, b)] += half_m
    kept = {
        (a, b): max(width_m, 0.0)
        for (a, b), width_m in widths_m.items()
        if (a, b) in borders or width_m > _NARROWEST_STRIP * math.dist(flat[a], flat[b])
    }
    return np.array(list(kept)), np.array(list(kept.values()))


def _leaders(points_m: Floats, reach_m: Floats, fixed: int = 0) -> Indices:
    """For each point, the first that is within reach of it. The first `fixed` points lead themselves."""
    leaders = np.full(len(points_m), -1)
    leaders[:fixed] = np.arange(fixed)
    above_sea = points_m[:, 2] > SAME_M
    for number, near in enumerate(KDTree(points_m).query_ball_point(points_m, reach_m)):
        if leaders[number] in (-1, number):
            # A low deck must not sink into the sea.
            free = [each for each in near if leaders[each] < 0 and above_sea[each] == above_sea[number]]
            leaders[free] = number
    return leaders


def _joined(nodes_m: Floats, wires: Indices, widths_m: Floats, landings_m: Floats, spacing: Spacing) -> Grid:
    """Nodes that crowd become one, and so do their wires: a narrow pedestal ends as one stout wire."""
    count = len(landings_m)
    same = _leaders(nodes_m, np.full(len(nodes_m), SAME_M), count)
    leaders = _leaders(nodes_m, _MERGED_WITHIN * spacing.wanted_m(nodes_m), count)[same]
    nodes_m = np.vstack([landings_m, nodes_m[count:]])
    nodes_m[nodes_m[:, 2] <= SAME_M, 2] = 0.0
    # Two landings can have one anchor. The one that did not get the wires is strapped to the other.
    stranded = np.setdiff1d(np.arange(count), leaders[wires])
    used = np.unique(leaders[wires])
    straps = np.column_stack([stranded, used[KDTree(nodes_m[used]).query(nodes_m[stranded])[1]]])
    wires = np.sort(np.vstack([leaders[wires], straps]), axis=1)
    widths_m = np.concatenate([widths_m, np.ones(len(straps))])
    real = (wires[:, 0] != wires[:, 1]) & (nodes_m[wires, 2].max(axis=1) > 0)
    wires, merged = np.unique(wires[real], axis=0, return_inverse=True)
    lengths_m = np.linalg.norm(nodes_m[wires[:, 0]] - nodes_m[wires[:, 1]], axis=1)
    radii_m = np.bincount(merged.ravel(), widths_m[real]) / math.tau
    radii_m = np.clip(radii_m, _THINNEST * lengths_m, _FATTEST * lengths_m)
    radii_m = _RADIUS_STEP ** np.round(np.log(radii_m * math.tau) / math.log(_RADIUS_STEP)) / math.tau
    order = np.argsort(radii_m, kind="stable")
    return Grid(nodes_m, wires[order], radii_m[order])
