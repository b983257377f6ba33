"""One solve of a ship, from its mesh to the arrays of the result file."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from radhaz.errors import InputError
from radhaz.physics.boxes import Floats
from radhaz.physics.moments.bins import DETUNING, field_bins, gap_bins
from radhaz.physics.moments.currents import Currents
from radhaz.physics.moments.ports import Ports
from radhaz.physics.moments.radiation import Phasors, Radiator
from radhaz.physics.span import Span
from radhaz.ship.model import Ship
from radhaz.ship.solution.file import FORMAT_VERSION, Bounds, Header, Maps, Quality
from radhaz.ship.solution.stand_off import off_plating, off_wires, point_samples, wires_of
from radhaz.ship.solution.subject import antennas_of, area_digest, gaps_of, solved_band_mhz, steel_digest
from radhaz.solver.cost import GIB, Cost, most_segments, needed_bytes
from radhaz.solver.engine import solve_at
from radhaz.solver.meshing.model import TooLargeError, WireModel, model_of
from radhaz.solver.places import BETWEEN_SAMPLES_DB, map_points, samples_of
from radhaz.solver.sampling import Fit, Observation, first_frequencies_mhz
from radhaz.solver.trust import MOST_IMBALANCE, imbalance
from radhaz.solver.workers import Map

SETTLED_DB = 0.4
_PROBES = 60
_MOST_WATCHED = 120
"""Places on the rigging whose current is watched for resonances."""
_POINTS_A_TASK = 1024

Progress = Callable[[str, int, int], None]
"""Is told the stage, how much of it is done, and of how much."""


class Result(NamedTuple):
    header: Header
    arrays: dict[str, NDArray[Any]]


class _Solved(NamedTuple):
    observation: Observation
    currents_a: Phasors
    imbalance: float


class Job:
    def __init__(self, ship: Ship, free_bytes: float = math.inf) -> None:
        """Meshes the ship. Raises InputError if no sound mesh fits in memory."""
        self._ship = ship
        antennas = antennas_of(ship)
        ends_mhz = [mhz for antenna in antennas for mhz in solved_band_mhz(antenna) or ()]
        self.band_mhz = Span(min(ends_mhz) / DETUNING, max(ends_mhz) * DETUNING)
        losses_ohm = [each.loss_ohm for each in (*antennas, *gaps_of(ship))]
        self._ports = Ports(np.pad(losses_ohm, (0, len(losses_ohm) - len(antennas))), len(antennas))
        try:
            self.model = model_of(ship, self.band_mhz.high, most_segments(free_bytes))
        except TooLargeError as error:
            needed_gib, free_gib = needed_bytes(error.segments) / GIB, free_bytes / GIB
            raise InputError(
                f"needs at least {error.segments} segments and {needed_gib:.1f} GiB, and {free_gib:.1f} GiB "
                "is free. Use a machine with more memory: the result can be copied on board"
            ) from None
        self.cost = Cost.of(self.model, self.band_mhz)

    def run(self, each: Map = map, at_once: int = 2, progress: Progress = lambda *_: None) -> Result:
        """Raises InputError for a result that cannot be trusted."""
        ship = self._ship
        areas = {area_digest(ship, area): samples_of(ship, area) for area in ship.areas}
        step_m, decks = map_points(ship)
        map_m = np.vstack([np.zeros((0, 3)), *decks.values()])
        sampled_m = np.vstack([*(area.points_m for area in areas.values()), *point_samples(ship, map_m)])
        solved, fit, change_db = self._swept(self._probes(sampled_m), each, max(at_once, 2), progress)
        currents = Currents(
            *self.model.segments,
            fit.solved_mhz,
            np.array([one.currents_a for one in solved]),
            np.array([one.observation.admittances_s for one in solved]),
            np.array([sweep.weights for sweep in fit.sweeps]),
            self._ports.losses_ohm,
            fit.peaks_mhz,
        )
        *by_area, by_map = np.split(
            self._densities(currents, sampled_m, each, progress),
            np.cumsum([len(area.points_m) for area in areas.values()], dtype=int),
            axis=-1,
        )
        by_tile = [
            densities[..., inside].max(axis=-1, keepdims=True) * 10 ** (BETWEEN_SAMPLES_DB / 10)
            for densities, area in zip(by_area, areas.values(), strict=True)
            for inside in area.in_tile
        ]
        bins = gap_bins(self.band_mhz)
        frequencies_mhz = np.union1d(bins.edges_mhz(), fit.peaks_mhz)
        bounds = Bounds(
            np.vstack([np.zeros((0, 2, 3)), *(area.tiles_m for area in areas.values())]),
            np.concatenate([by_map[..., :0], *by_tile], axis=-1),
            bins.worst(frequencies_mhz, fit.at_gaps(frequencies_mhz)).swapaxes(0, 1),
        )
        # Half precision rounds by up to 0.03 dB.
        map_db = 10 * np.log10(np.maximum(*np.split(by_map, 2, axis=-1))) + 0.03
        maps = Maps(map_m, map_db.astype(np.float16))
        header = Header(
            version=FORMAT_VERSION,
            steel=steel_digest(ship),
            band_mhz=self.band_mhz,
            antennas=self._ports.antennas,
            gaps=self._ports.gaps,
            areas=dict(zip(areas, _runs([len(area.tiles_m) for area in areas.values()]), strict=True)),
            decks=tuple(
                (block, *run) for block, run in zip(decks, _runs(list(map(len, decks.values()))), strict=True)
            ),
            map_step_m=step_m,
            quality=Quality(
                segments=self.cost.segments,
                frequencies=len(solved),
                balance=max(one.imbalance for one in solved),
                interpolation_db=change_db,
            ),
        )
        arrays = bounds._asdict() | maps._asdict() | currents._asdict()
        if not all(np.isfinite(array).all() for array in arrays.values()):
            raise InputError("the result cannot be trusted: some of its figures are not numbers")
        return Result(header, arrays)

    def _probes(self, sampled_m: Floats) -> Floats:
        """Where the band's fit is judged: in the areas, over the decks, and round the rigging."""
        random = np.random.default_rng(0)
        wires_m = random.choice(self.model.segments.starts_m[: self.model.rigged], _PROBES // 3)
        around_m = off_plating(self._ship, wires_m + random.uniform(-2, 2, wires_m.shape))
        around_m = off_wires(wires_of(self._ship), around_m + np.array([0, 0, 0.5]))
        return np.vstack([random.permutation(sampled_m)[: _PROBES - len(around_m)], around_m])

    def _swept(
        self, probes_m: Floats, each: Map, at_once: int, progress: Progress
    ) -> tuple[list[_Solved], Fit, float]:
        """Solves wherever the last few frequencies changed the picture most, until they no longer do."""
        expected = self.cost.frequencies
        wanted_mhz = first_frequencies_mhz(self.band_mhz, at_once * math.ceil(0.6 * expected / at_once))
        solved: list[_Solved] = []
        earlier = None
        progress("Solving frequencies", 0, expected)
        while len(solved) < 3 * expected + 10:
            for one in each(partial(_solve, self.model, self._ports, probes_m), wanted_mhz):
                if not one.imbalance <= MOST_IMBALANCE:
                    raise InputError(
                        f"the result cannot be trusted: at {one.observation.frequency_mhz:.3g} MHz the power "
                        f"balance is out by {min(one.imbalance, 9.99):.0%}. Look for wires that lie along "
                        "each other or along a wall, thick wires that should be blocks, and a loss_ohm of 0"
                    )
                solved.append(one)
                progress("Solving frequencies", len(solved), max(expected, len(solved) + 1))
            observations = [one.observation for one in solved]
            fit = Fit(observations, self._ports, self.band_mhz)
            change_db, wanted_mhz = fit.against(
                earlier or Fit(observations[::2], self._ports, self.band_mhz), at_once
            )
            if change_db <= SETTLED_DB:
                progress("Solving frequencies", len(solved), len(solved))
                return solved, fit, change_db
            earlier = fit
        raise InputError(
            f"the result cannot be trusted: after {len(solved)} frequencies it still changes by "
            f"{change_db:.1f} dB near {wanted_mhz[0]:.3g} MHz. Give stays and rails a loss_ohm of 1 or 2"
        )

    def _densities(self, currents: Currents, points_m: Floats, each: Map, progress: Progress) -> Floats:
        bins, antennas = field_bins(self.band_mhz), self._ports.antennas
        points_m, asked = np.unique(points_m, axis=0, return_inverse=True)
        densities = np.zeros((antennas, bins.size, 2, len(points_m)), dtype=np.float32)
        firsts = range(0, len(points_m), _POINTS_A_TASK)
        tasks = (points_m[first : first + _POINTS_A_TASK] for first in firsts)
        work = partial(currents.densities_per_watt, antennas=antennas, bins=bins)
        for done, (first, part) in enumerate(zip(firsts, each(work, tasks), strict=True), 1):
            densities[..., first : first + _POINTS_A_TASK] = part
            progress("Fields over areas and decks", done, len(firsts))
        floored: Floats = np.maximum(densities[..., asked.ravel()], 1e-20)
        return floored


def _solve(model: WireModel, ports: Ports, probes_m: Floats, frequency_mhz: float) -> _Solved:
    sample = solve_at(model, frequency_mhz)
    segments, ends, arrangements, count = sample.currents_a.shape
    radiator = Radiator(
        model.segments, np.array([frequency_mhz]), sample.currents_a.reshape(1, segments, ends, -1)
    )
    fields = radiator.fields(probes_m).reshape(2 * len(probes_m), 3, arrangements, count)
    watched = sample.currents_a[: model.rigged : max(math.ceil(model.rigged / _MOST_WATCHED), 2)].mean(axis=1)
    observation = Observation(
        frequency_mhz, sample.admittances_s, np.moveaxis(fields, 2, 0), watched.swapaxes(0, 1)
    )
    taken_w = radiator.radiated_w(0)[:count, :count] + sample.loads_w
    return _Solved(observation, sample.currents_a, imbalance(ports, sample.admittances_s[0], taken_w))


def _runs(counts: list[int]) -> list[tuple[int, int]]:
    stops = np.cumsum(counts, dtype=int).tolist()
    return [(stop - count, stop) for stop, count in zip(stops, counts, strict=True)]
