"""Rigging and antennas as a network: cut where they enter steel, and joined where they touch."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from radhaz.physics.boxes import Floats
from radhaz.physics.solids import along_path
from radhaz.ship.steel import LONGEST_EARTH_M, TOUCH_M, Steel
from radhaz.ship.tables.structure import Block, Rigging
from radhaz.ship.tables.transmitters import Whip, Wire

_WHIP_RADIUS_M, _WIRE_RADIUS_M, _PEDESTAL_RADIUS_M = 0.012, 0.003, 0.05
_SHORTEST_M = 0.06
"""Joints that are nearer together than this are one."""
_STEP_M = 0.01

Stretch = tuple[int, int]
"""Two nodes with straight wire between them, in the direction of its owner's path."""


class Network(NamedTuple):
    nodes_m: Floats
    landings: list[int]
    """The nodes that lie on a block."""
    radii_m: dict[Stretch, float]
    """Of every stretch, with its lower node first. Wires that run together share theirs."""
    of_rigging: list[list[Stretch]]
    of_antennas: list[list[Stretch]]


class _Run(NamedTuple):
    """A wire, or a part of it, that is in the open."""

    points_m: Floats
    radius_m: float
    is_antenna: bool = False


def network_of(steel: Steel, antennas: Sequence[Whip | Wire]) -> Network:
    blocks = Steel(each for each in steel.parts if isinstance(each, Block))
    owners = [
        [_Run(points_m, each.diameter_m / 2) for points_m in _in_the_open(each, blocks)]
        for each in steel.parts
        if isinstance(each, Rigging)
    ]
    rigged = len(owners)
    earthed = [_earthed(antenna, steel) for antenna in antennas]
    owners += [[radiator] for radiator, _ in earthed] + [pedestal for _, pedestal in earthed]
    runs = [run for owner in owners for run in owner]
    nodes_m, chains = _joined(runs, blocks)
    radii_m: dict[Stretch, float] = defaultdict(float)
    for run, chain in zip(runs, chains, strict=True):
        for stretch in chain:
            radii_m[min(stretch), max(stretch)] = max(radii_m[min(stretch), max(stretch)], run.radius_m)
    in_order = iter(chains)
    stretches = [[stretch for _ in owner for stretch in next(in_order)] for owner in owners]
    used = sorted({node for stretch in radii_m for node in stretch})
    landings = [node for node in used if nodes_m[node, 2] > 0 and blocks.nearest(nodes_m[node], TOUCH_M / 2)]
    return Network(
        nodes_m, landings, dict(radii_m), stretches[:rigged], stretches[rigged : rigged + len(antennas)]
    )


def _in_the_open(wire: Rigging, blocks: Steel) -> Iterator[Floats]:
    points_m, _ = along_path(wire.points_m, _STEP_M)
    is_corner = KDTree(wire.points_m).query(points_m)[0] < 1e-9
    is_open = blocks.clearances_m(points_m, TOUCH_M) > TOUCH_M
    changes = np.flatnonzero(np.diff(is_open, prepend=False, append=False))
    for first, stop in changes.reshape(-1, 2).tolist():
        ends = max(first - 1, 0), min(stop, len(points_m) - 1)
        kept = sorted({*ends, *(first + np.flatnonzero(is_corner[first:stop])).tolist()})
        run_m = points_m[kept]
        for end in (0, -1):
            if (near := blocks.nearest(run_m[end], TOUCH_M)) is not None:
                run_m[end] = near.point_m
        yield run_m


def _earthed(antenna: Whip | Wire, steel: Steel) -> tuple[_Run, list[_Run]]:
    """The antenna, and the pedestal that joins its foot to the nearest steel if it needs one."""
    path_m = np.array(antenna.path_m, dtype=float)
    near = steel.nearest(path_m[0], LONGEST_EARTH_M)
    assert near is not None, "the ship file's checks refuse this"
    pedestal = []
    if near.clearance_m > 2 * _SHORTEST_M:
        pedestal.append(_Run(np.array([near.point_m, path_m[0]]), _PEDESTAL_RADIUS_M))
    else:
        path_m[0] = near.point_m
    return _Run(path_m, _WHIP_RADIUS_M if isinstance(antenna, Whip) else _WIRE_RADIUS_M, True), pedestal


def _joined(runs: Sequence[_Run], blocks: Steel) -> tuple[Floats, list[list[Stretch]]]:
    """The nodes, and each run's stretches in order."""
    pieces = [(number, *ends) for number, run in enumerate(runs) for ends in pairwise(run.points_m)]
    run_of, starts, ends = (np.array(column) for column in zip(*pieces, strict=True))
    radii_m = np.array([runs[number].radius_m for number in run_of])
    is_antenna = np.array([runs[number].is_antenna for number in run_of])
    is_first = np.diff(run_of, prepend=-1) > 0
    # A joint is a piece and a share of its length.
    joints = DisjointSet((piece, share) for piece in range(len(pieces)) for share in (0.0, 1.0))
    for piece in range(len(pieces)):
        if not is_first[piece]:
            joints.merge((piece - 1, 1.0), (piece, 0.0))
        # An antenna is bonded at its foot alone.
        if is_antenna[piece] and not is_first[piece]:
            continue
        for own, other, share in _contacts(piece, starts, ends, radii_m):
            is_bend = run_of[other] == run_of[piece] and abs(other - piece) <= 1 and own not in (0.0, 1.0)
            follows = run_of[other] == run_of[piece] and (other - piece, own) in ((1, 1.0), (-1, 0.0))
            if other != piece and not (
                is_antenna[other] or is_bend or follows or (is_antenna[piece] and own)
            ):
                joints.add((piece, own))
                joints.add((other, share))
                joints.merge((piece, own), (other, share))
    along = sorted(joints)
    places_m = {
        (piece, share): starts[piece] + share * (ends[piece] - starts[piece]) for piece, share in along
    }
    _merge_crowded(joints, along, places_m, radii_m)

    def firmness(joint: tuple[int, float]) -> tuple[bool, float, bool]:
        on_steel = blocks.nearest(places_m[joint], TOUCH_M / 2) is not None
        return on_steel, radii_m[joint[0]], joint[1] in (0.0, 1.0)

    groups = sorted(sorted(group) for group in joints.subsets())
    node_of = {joint: node for node, group in enumerate(groups) for joint in group}
    chains: list[list[Stretch]] = [[] for _ in runs]
    for one, other in pairwise(along):
        if one[0] == other[0] and node_of[one] != node_of[other]:
            chains[run_of[one[0]]].append((node_of[one], node_of[other]))
    return np.array([places_m[max(group, key=firmness)] for group in groups]), chains


def _merge_crowded(
    joints: DisjointSet,
    along: list[tuple[int, float]],
    places_m: dict[tuple[int, float], Floats],
    radii_m: Floats,
) -> None:
    last = along[0]
    for before, joint in pairwise(along):
        continues = joint[0] == before[0] or joints.connected(before, joint)
        if continues and math.dist(places_m[last], places_m[joint]) < max(_SHORTEST_M, radii_m[joint[0]]):
            joints.merge(last, joint)
        else:
            last = joint
    for one, other in KDTree([places_m[joint] for joint in along]).query_pairs(TOUCH_M):
        joints.merge(along[one], along[other])


def _contacts(
    piece: int, starts: Floats, ends: Floats, radii_m: Floats
) -> Iterator[tuple[float, int, float]]:
    """Where this piece's ends lie on others, or it crosses one: its share, the other, and that one's."""
    spans, own = ends - starts, ends[piece] - starts[piece]
    squares = (spans**2).sum(axis=1)
    normals = np.cross(own, spans)
    sines_squared = (normals**2).sum(axis=1) / (squares * squares[piece])
    crossing = (np.cross(starts - starts[piece], spans) * normals).sum(axis=1) / np.maximum(
        (normals**2).sum(axis=1), 1e-12
    )
    within = (sines_squared > 1e-3) & (crossing > 1e-6) & (crossing < 1 - 1e-6)
    for shares in (np.zeros(len(starts)), np.ones(len(starts)), np.where(within, crossing, np.nan)):
        offsets = starts[piece] + shares[:, None] * own - starts
        theirs = np.clip((offsets * spans).sum(axis=1) / squares, 0, 1)
        apart_m = np.linalg.norm(offsets - theirs[:, None] * spans, axis=1)
        for other in np.flatnonzero(apart_m <= radii_m + radii_m[piece] + TOUCH_M).tolist():
            yield float(shares[other]), other, float(theirs[other])
