"""One solve of a ship, from its mesh to the arrays of the result file."""

import math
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
from radhaz.solver.bounds import densities
from radhaz.solver.cost import GIB, Cost, most_segments, needed_bytes
from radhaz.solver.engine import solve_at
from radhaz.solver.meshing.model import TooLargeError, WireModel, model_of
from radhaz.solver.places import map_points, samples_of
from radhaz.solver.power_balance import MOST_IMBALANCE, imbalance
from radhaz.solver.sampling import Fit, Observation, first_frequencies_mhz
from radhaz.solver.workers import Map, Progress

SETTLED_DB = 0.4
_PROBES = 60
_MOST_WATCHED = 120
"""Places on the rigging whose current is watched for resonances."""


class SolveResult(NamedTuple):
    header: Header
    arrays: dict[str, NDArray[Any]]


class _Solved(NamedTuple):
    observation: Observation
    currents_a: Phasors
    imbalance: float


class SolveJob:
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
        self._areas = {area_digest(ship, area): samples_of(ship, area) for area in ship.areas}
        self._map_step_m, self._decks = map_points(ship)
        self._map_m = np.vstack([np.zeros((0, 3)), *self._decks.values()])
        self._sampled_m = np.vstack([*(area.points_m for area in self._areas.values()), self._map_m])
        self.cost = Cost.of(self.model, self.band_mhz, len(self._sampled_m))

    def run(
        self, map_tasks: Map = map, at_once: int = 2, progress: Progress = lambda *_: None
    ) -> SolveResult:
        """Raises InputError for a result that cannot be trusted."""
        ship, areas, decks = self._ship, self._areas, self._decks
        solved, fit, change_db = self._swept(self._probes(), map_tasks, max(at_once, 2), progress)
        currents = Currents(
            *self.model.segments,
            fit.solved_mhz,
            np.array([one.currents_a for one in solved]),
            np.array([one.observation.admittances_s for one in solved]),
            np.array([sweep.weights for sweep in fit.sweeps]),
            self._ports.losses_ohm,
            fit.peaks_mhz,
        )
        by_tile, map_db = densities(
            currents,
            self._ports.antennas,
            field_bins(self.band_mhz),
            areas.values(),
            point_samples(ship, self._map_m),
            map_tasks,
            progress,
        )
        bins = gap_bins(self.band_mhz)
        frequencies_mhz = np.union1d(bins.edges_mhz(), fit.peaks_mhz)
        bounds = Bounds(
            np.vstack([np.zeros((0, 2, 3)), *(area.tiles_m for area in areas.values())]),
            by_tile,
            bins.worst(frequencies_mhz, fit.at_gaps(frequencies_mhz)).swapaxes(0, 1),
        )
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
            map_step_m=self._map_step_m,
            quality=Quality(
                segments=self.cost.segments,
                frequencies=len(solved),
                balance=max(one.imbalance for one in solved),
                interpolation_db=change_db,
            ),
        )
        arrays = bounds._asdict() | Maps(self._map_m, map_db)._asdict() | currents._asdict()
        if not all(np.isfinite(array).all() for array in arrays.values()):
            raise InputError("the result cannot be trusted: some of its figures are not numbers")
        return SolveResult(header, arrays)

    def _probes(self) -> Floats:
        """Where the band's fit is judged: in the areas, over the decks, and round the rigging."""
        random = np.random.default_rng(0)
        wires_m = random.choice(self.model.segments.starts_m[: self.model.rigged], _PROBES // 3)
        around_m = off_plating(self._ship, wires_m + random.uniform(-2, 2, wires_m.shape))
        around_m = off_wires(wires_of(self._ship), around_m + np.array([0, 0, 0.5]))
        return np.vstack([random.permutation(self._sampled_m)[: _PROBES - len(around_m)], around_m])

    def _swept(
        self, probes_m: Floats, map_tasks: Map, at_once: int, progress: Progress
    ) -> tuple[list[_Solved], Fit, float]:
        """Solves wherever the last few frequencies changed the picture most, until they no longer do."""
        expected = self.cost.frequencies
        wanted_mhz = first_frequencies_mhz(self.band_mhz, at_once * math.ceil(0.6 * expected / at_once))
        solved: list[_Solved] = []
        earlier = None
        progress("Solving frequencies", 0, expected)
        while len(solved) < 3 * expected + 10:
            for one in map_tasks(partial(_solve, self.model, self._ports, probes_m), wanted_mhz):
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
