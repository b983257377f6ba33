"""The fields of currents on straight segments over a perfectly conducting sea.

The mixed-potential form, with time as exp(jωt): a current varies linearly along its segment, and its
slope is the segment's charge. Currents are RMS, and so are the fields.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from radhaz.physics.boxes import Floats
from radhaz.physics.far_field import wavelength_m
from radhaz.physics.limits.criteria import Z0_OHM

Phasors = NDArray[np.complexfloating]

_MIRROR = np.array([1.0, 1.0, -1.0])
_NEAR_LENGTHS = 2.0
"""Within this many of its lengths, a segment is integrated finely."""
_COARSE, _FINE = 2, 16
"""Places on a segment."""
_NEAREST_M = 0.02
_FREQUENCIES_AT_ONCE = 8
_PAIRS_AT_ONCE = 200_000
"""Of points and sources. So many stay in the processor's cache."""


class Segments(NamedTuple):
    starts_m: Floats
    ends_m: Floats


@cache
def _gauss(count: int) -> tuple[Floats, Floats]:
    """Places along a segment, from 0 to 1, and their weights."""
    places, weights = np.polynomial.legendre.leggauss(count)
    return (places + 1) / 2, weights / 2


class Radiator:
    """Segments with their images, and their currents in some states at each of some frequencies."""

    def __init__(self, segments: Segments, frequencies_mhz: Floats, currents_a: Phasors) -> None:
        """`currents_a` has the shape (frequencies, segments, the two ends, states)."""
        self._starts = np.vstack([segments.starts_m, segments.starts_m * _MIRROR])
        self._spans = np.vstack([segments.ends_m, segments.ends_m * _MIRROR]) - self._starts
        self._currents = np.concatenate([currents_a, -currents_a], axis=1)
        self._wavenumbers = [math.tau / wavelength_m(mhz) for mhz in frequencies_mhz.tolist()]
        self._centre = self._starts.mean(axis=0)
        shares, _ = _gauss(_COARSE)
        self._places = (self._starts[:, None] + shares[:, None] * self._spans[:, None]).reshape(-1, 3)
        self._places -= self._centre

    def fields(self, points_m: Floats) -> Phasors:
        """E, then H times Z₀, in V/m: of shape (points, 6, frequencies, states)."""
        fields = np.zeros((len(points_m), 6, len(self._currents), self._currents.shape[-1]), np.complex64)
        step = max(_PAIRS_AT_ONCE // len(self._places), 1)
        chunks = [slice(first, first + step) for first in range(0, len(points_m), step)]
        for chunk in chunks:
            fields[chunk] = self._near(points_m[chunk])
        for first in range(0, len(self._wavenumbers), _FREQUENCIES_AT_ONCE):
            numbers = range(len(self._wavenumbers))[first : first + _FREQUENCIES_AT_ONCE]
            sources = {self._wavenumbers[number]: self._sources(number) for number in numbers}
            for chunk in chunks:
                fields[chunk, :, first : numbers.stop] += self._summed(
                    points_m[chunk] - self._centre, sources
                )
        return fields

    def radiated_w(self, number: int) -> Phasors:
        """At one of the frequencies, the matrix M for which a mix v of the states radiates v* M v."""
        k = self._wavenumbers[number]
        moments, _ = self._elements(number)
        order = math.ceil(k * np.linalg.norm(self._places, axis=1).max()) + 6
        bearings = np.linspace(0, math.tau, 2 * order, endpoint=False)
        sines, weights = np.polynomial.legendre.leggauss(2 * math.ceil(order / 2))
        flat = moments.reshape(len(moments), -1).astype(np.complex64)
        power: Phasors = np.zeros((moments.shape[-1],) * 2, dtype=complex)
        for sine, weight in zip(sines[sines > 0], weights[sines > 0], strict=True):
            level = math.sqrt(1 - sine**2)
            rays = np.column_stack([level * np.cos(bearings), level * np.sin(bearings), 0 * bearings + sine])
            phases = (k * rays @ self._places.T).astype(np.float32)
            summed = _times(np.cos(phases), np.sin(phases), flat).reshape(len(rays), 3, -1)
            across = np.cross(rays[:, :, None], summed, axis=1).reshape(3 * len(rays), -1)
            power += weight * math.tau / len(rays) * across.conj().T @ across
        power *= Z0_OHM * (k / (4 * math.pi)) ** 2
        return power

    def _elements(self, number: int) -> tuple[Phasors, Phasors]:
        """The moment I dl at each place, and jω times its charge."""
        first, last = self._currents[number].astype(complex).transpose(1, 0, 2)
        shares, weights = (each[:, None] for each in _gauss(_COARSE))
        currents = weights * (first[:, None] * (1 - shares) + last[:, None] * shares)
        moments = self._spans[:, None, :, None] * currents[:, :, None]
        charges = weights * (first - last)[:, None]
        return moments.reshape(len(self._places), 3, -1), charges.reshape(len(self._places), 1, -1)

    def _sources(self, number: int) -> tuple[Phasors, Phasors]:
        """What multiplies the Green's function, and what multiplies its gradient over the distance."""
        moments, charges = self._elements(number)
        places = self._places[:, :, None]
        steep = np.hstack([charges, charges * places, moments, np.cross(moments, places, axis=1)])
        return (
            moments.reshape(len(places), -1).astype(np.complex64),
            steep.reshape(len(places), -1).astype(np.complex64),
        )

    def _summed(self, points: Floats, sources: dict[float, tuple[Phasors, Phasors]]) -> Phasors:
        """The sums over r - r' are split into r times a sum, less a sum over r', to be matrix products."""
        squares = (
            (points**2).sum(axis=1)[:, None] + (self._places**2).sum(axis=1) - 2 * points @ self._places.T
        )
        distances = np.sqrt(np.maximum(squares, _NEAREST_M**2), dtype=np.float32)
        inverse = 1 / distances
        inverse_squared, at = inverse * inverse, points[:, :, None]
        fields = []
        for k, (gentle, steep) in sources.items():
            phases = -k * distances
            real, imaginary = np.cos(phases) * inverse, np.sin(phases) * inverse
            potential = _times(real, imaginary, gentle).reshape(len(points), 3, -1)
            sums = _times(
                (real + phases * imaginary) * inverse_squared,
                (imaginary - phases * real) * inverse_squared,
                steep,
            ).reshape(len(points), 10, -1)
            electric = -1j * k * potential + (at * sums[:, :1] - sums[:, 1:4]) / (1j * k)
            fields.append(np.hstack([electric, np.cross(sums[:, 4:7], at, axis=1) - sums[:, 7:]]))
        summed: Phasors = Z0_OHM / (4 * math.pi) * np.stack(fields, axis=2)
        return summed

    def _near(self, points_m: Floats) -> Phasors:
        """What a fine integral of the static field adds to the coarse one, for the segments close by."""
        apart_m = np.linalg.norm(points_m[:, None] - (self._starts + self._spans / 2), axis=2)
        point, segment = np.nonzero(apart_m < _NEAR_LENGTHS * np.linalg.norm(self._spans, axis=1))
        fine, coarse = _gauss(_FINE), _gauss(_COARSE)
        shares, weights = np.concatenate([fine[0], coarse[0]]), np.concatenate([fine[1], -coarse[1]])
        spans = self._spans[segment, None]
        offsets = (points_m[point] - self._starts[segment])[:, None] - shares[:, None] * spans
        pulls = offsets * (weights / np.maximum(np.linalg.norm(offsets, axis=2), _NEAREST_M) ** 3)[..., None]
        near, column = np.unique(segment, return_inverse=True)
        factors = np.zeros((len(points_m), 6, len(near), 2))
        for end, (sign, share) in enumerate(((1, 1 - shares), (-1, shares))):
            factors[point, :3, column, end] = sign * pulls.sum(axis=1)
            factors[point, 3:, column, end] = np.cross(spans[:, 0], (pulls * share[:, None]).sum(axis=1))
        added: Phasors = np.tensordot(factors, self._currents[:, near], axes=([2, 3], [1, 2]))
        added[:, :3] /= 1j * np.array(self._wavenumbers)[:, None]
        return Z0_OHM / (4 * math.pi) * added


def _times(real: NDArray[np.floating], imaginary: NDArray[np.floating], columns: Phasors) -> Phasors:
    """A complex matrix that is held in two parts, times columns of single precision."""
    pairs = columns.view(np.float32)
    product: Phasors = (real @ pairs).view(np.complex64) + 1j * (imaginary @ pairs).view(np.complex64)
    return product
