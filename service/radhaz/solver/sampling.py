"""Which frequencies to solve next, and when the band between them is known."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from radhaz.physics.boxes import Floats
from radhaz.physics.moments.bins import DETUNING
from radhaz.physics.moments.ports import Ports
from radhaz.physics.moments.radiation import Phasors
from radhaz.physics.moments.sweep import Sweep
from radhaz.physics.span import Span

_SEARCH_STEP = 1.001
_COMPARING_STEP = 1.003
_ZOOMS = 3
_NEGLIGIBLE = np.array([1e-4, 1e-8])
"""For a watt: extractable watts, and squared contact amperes. From 1 kW, 0.1 W and 3 mA."""
_QUIET_SHARE = 0.01
"""Of the middle probe's power. A weaker one is compared with this, and not with its own null."""


class Observation(NamedTuple):
    """What one solved frequency shows, for a volt at each port of each arrangement."""

    frequency_mhz: float
    admittances_s: Phasors
    """Of shape (arrangements, ports, ports)."""
    fields: Phasors
    """At the probes: of shape (arrangements, probes and kinds of field, 3, ports)."""
    rigging_a: Phasors
    """Of shape (arrangements, places on the rigging, ports)."""


class Fit:
    """The whole band, as the frequencies solved so far show it."""

    def __init__(self, observations: Sequence[Observation], ports: Ports, band_mhz: Span) -> None:
        self._ports, self._band_mhz = ports, band_mhz
        self.solved_mhz, self._admittances_s, self._fields, self._rigging_a = (
            np.array(column) for column in zip(*observations, strict=True)
        )
        self.sweeps = [
            Sweep.fitted(self.solved_mhz, self._observed(number)) for number in range(self._fields.shape[1])
        ]
        self.peaks_mhz = _peaks_mhz(self._resonant, _grid_mhz(band_mhz, _SEARCH_STEP))

    def at_gaps(self, frequencies_mhz: Floats) -> Floats:
        """As `Ports.at_gaps`, of shape (frequencies, antennas, 2, gaps)."""
        figures = [
            [self._ports.at_gaps(admittances_s, antenna) for antenna in range(self._ports.antennas)]
            for number, sweep in enumerate(self.sweeps)
            for admittances_s in [sweep.between(self._admittances_s[:, number], frequencies_mhz)]
        ]
        worst: Floats = np.max(figures, axis=0).transpose(2, 0, 1, 3)
        return worst

    def against(self, earlier: "Fit", count: int) -> tuple[float, list[float]]:
        """The most that any figure has changed, in decibels, and where to solve next."""
        frequencies_mhz = _grid_mhz(self._band_mhz, _COMPARING_STEP)
        regular = len(frequencies_mhz)
        frequencies_mhz = np.concatenate([frequencies_mhz, self.peaks_mhz, earlier.peaks_mhz])
        new, old = self._amplitudes(frequencies_mhz), earlier._amplitudes(frequencies_mhz)
        # What counts is the worst within the detuning, so a change is measured against that.
        agreed = np.minimum(new, old)
        nearby = maximum_filter1d(agreed[:regular], round(2 * math.log(DETUNING, _COMPARING_STEP)), axis=0)
        places = np.minimum(np.searchsorted(frequencies_mhz[:regular], frequencies_mhz), regular - 1)
        changes = np.nan_to_num((np.abs(new - old) / np.maximum(nearby[places], agreed)).max(axis=1), nan=1e9)
        change_db = 20 * math.log10(1 + changes.max())
        chosen = []
        apart = np.abs(np.log(frequencies_mhz[:, None] / self.solved_mhz)).min(axis=1)
        changes[apart < 1e-5] = 0
        for _ in range(count):
            chosen.append(float(frequencies_mhz[changes.argmax()]))
            width_mhz = (self._band_mhz.high - self._band_mhz.low) / len(self.solved_mhz)
            changes *= np.minimum(np.abs(frequencies_mhz - chosen[-1]) / width_mhz, 1) ** 4
        return change_db, chosen

    def _observed(self, number: int) -> Phasors:
        """Each probe and port is given the same weight, however weak its field."""
        fields, rigging_a = self._fields[:, number], self._rigging_a[:, number]
        typical = np.sqrt((np.abs(fields) ** 2).sum(axis=2, keepdims=True).mean(axis=0))
        typical_a = np.sqrt((np.abs(rigging_a) ** 2).mean(axis=(0, 1)))
        parts = (fields / np.maximum(typical, 1e-12), rigging_a / np.maximum(2 * typical_a, 1e-15))
        return np.hstack([part.reshape(len(fields), -1) for part in parts]).astype(complex)

    def _per_watt(self, solved: Phasors, frequencies_mhz: Floats) -> Floats:
        """The squares of vectors, of shape (frequencies, antennas, vectors), in the worst state."""
        worst = np.zeros((len(frequencies_mhz), self._ports.antennas, solved.shape[2]))
        for number, sweep in enumerate(self.sweeps):
            shares = sweep.shares(frequencies_mhz)
            admittances_s = np.tensordot(shares, self._admittances_s[:, number], axes=1)
            between = np.tensordot(shares.astype(np.complex64), solved[:, number], axes=1)
            between = between.reshape(len(shares), -1, solved.shape[-1])
            for antenna in range(self._ports.antennas):
                mixed = between @ self._ports.volts_per_watt(admittances_s, antenna).astype(np.complex64)
                squares = (mixed.real**2 + mixed.imag**2).reshape(len(shares), *solved.shape[2:4], -1)
                worst[:, antenna] = np.maximum(worst[:, antenna], squares.sum(axis=2).max(axis=-1))
        return worst

    def _gap_figures(self, frequencies_mhz: Floats) -> Floats:
        figures: Floats = self.at_gaps(frequencies_mhz) + _NEGLIGIBLE[:, None]
        return figures.reshape(len(frequencies_mhz), -1)

    def _amplitudes(self, frequencies_mhz: Floats) -> Floats:
        squares = self._per_watt(self._fields, frequencies_mhz)
        squares += _QUIET_SHARE * np.median(squares, axis=2, keepdims=True)
        figures: Floats = np.hstack([squares.reshape(len(squares), -1), self._gap_figures(frequencies_mhz)])
        return np.sqrt(figures)

    def _resonant(self, frequencies_mhz: Floats) -> Floats:
        """Figures that peak wherever a wire rings."""
        currents = self._per_watt(self._rigging_a[:, :, :, None], frequencies_mhz)
        return np.hstack([currents.reshape(len(currents), -1), self._gap_figures(frequencies_mhz)])


def _grid_mhz(band_mhz: Span, step: float) -> Floats:
    return np.geomspace(*band_mhz, math.ceil(math.log(band_mhz.high / band_mhz.low, step)) + 1)


def _peaks_mhz(figures_at: Callable[[Floats], Floats], grid_mhz: Floats) -> Floats:
    """The tops of the peaks that are too sharp for the grid."""
    figures = figures_at(grid_mhz)
    before, here, after = figures[:-2], figures[1:-1], figures[2:]
    sharp = (here >= before) & (here > after) & (here > 1.002 * np.minimum(before, after))
    places, columns = np.nonzero(sharp)
    # Many figures peak with one resonance. The sharpest speaks for the rest.
    sharpest_first = np.argsort(-(here / np.maximum(np.minimum(before, after), 1e-300))[places, columns])
    places, firsts = np.unique(places[sharpest_first], return_index=True)
    columns = columns[sharpest_first][firsts]
    lows_mhz, highs_mhz, each = grid_mhz[places], grid_mhz[places + 2], np.arange(len(places))
    for _ in range(_ZOOMS if len(places) else 0):
        tried_mhz = np.linspace(lows_mhz, highs_mhz, 9, axis=1)
        values = figures_at(tried_mhz.ravel()).reshape(*tried_mhz.shape, -1)[each, :, columns]
        best = np.clip(values.argmax(axis=1), 1, 7)
        lows_mhz, highs_mhz = tried_mhz[each, best - 1], tried_mhz[each, best + 1]
    return (lows_mhz + highs_mhz) / 2


def first_frequencies_mhz(band_mhz: Span, count: int) -> list[float]:
    """Crowded toward the ends, as an interpolation needs."""
    shares = (1 - np.cos(np.linspace(0, math.pi, count))) / 2
    return list((band_mhz.low + (band_mhz.high - band_mhz.low) * shares).tolist())
