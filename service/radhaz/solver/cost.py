"""What a solve will take, reckoned before it starts."""

import math
import os
from pathlib import Path
from typing import NamedTuple

import numpy as np

from radhaz.physics.far_field import wavelength_m
from radhaz.physics.span import Span
from radhaz.solver.meshing.model import WireModel

GIB = 1 << 30

_BYTES_A_PAIR, _BYTES_A_WORKER = 125, 350e6
_FILL_S_A_PAIR, _FACTOR_S_A_TRIPLE, _FIELD_S = 1.0e-6, 2.6e-10, 1.2e-8
"""Measured on one core of an AMD EPYC."""
_TOO_SHORT_TO_RING_M = 3.0
_MOST_WORKERS = 4
"""Each solves one frequency. More at once would be chosen blind, so further cores share a worker's matrix."""


def needed_bytes(segments: int) -> float:
    """With one worker."""
    return 2 * _BYTES_A_WORKER + _BYTES_A_PAIR * segments**2


def most_segments(free_bytes: float) -> float:
    return math.sqrt(max(free_bytes - needed_bytes(0), 0) / _BYTES_A_PAIR)


class Cost(NamedTuple):
    segments: int
    frequencies: int
    points: int
    """At which the fields are worked out."""
    ports: int
    """Counted once for each arrangement."""

    @classmethod
    def of(cls, model: WireModel, band_mhz: Span, points: int) -> "Cost":
        """A frequency for each half wave that the band adds to the ship's length and to her rigging."""
        length_m = float(np.linalg.norm(np.ptp(model.nodes_m[np.unique(model.wires)], axis=0)))
        is_rigging = np.cumsum(model.counts) <= model.rigged
        rigging_m = float(model.lengths_m[is_rigging & (model.lengths_m > _TOO_SHORT_TO_RING_M)].sum())
        waves_a_metre = 1 / wavelength_m(band_mhz.high) - 1 / wavelength_m(band_mhz.low)
        frequencies = 8 + math.ceil((2.4 * length_m + 1.6 * rigging_m) * waves_a_metre)
        return cls(int(model.counts.sum()), frequencies, points, len(model.ports) * len(model.absences))

    @property
    def worker_bytes(self) -> float:
        return _BYTES_A_WORKER + _BYTES_A_PAIR * self.segments**2

    @property
    def cpu_s(self) -> float:
        solving_s = _FILL_S_A_PAIR * self.segments**2 + _FACTOR_S_A_TRIPLE * self.segments**3
        return self.frequencies * (solving_s + _FIELD_S * self.points * self.segments * (3 + self.ports))


class Machine(NamedTuple):
    cores: int
    free_bytes: float

    @classmethod
    def this(cls) -> "Machine":
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        return cls(cores, min(_memory_limits()))

    def workers_for(self, cost: Cost) -> int:
        return max(
            min(self.cores, _MOST_WORKERS, int((self.free_bytes - _BYTES_A_WORKER) // cost.worker_bytes)), 1
        )


def _memory_limits() -> list[float]:
    """The machine's free memory, and a container's limit."""
    limits = [math.inf]
    if hasattr(os, "sysconf"):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    if (meminfo := Path("/proc/meminfo")).exists():
        rows = [row.split() for row in meminfo.read_text().splitlines()]
        limits += [1024 * int(row[1]) for row in rows if row[0] == "MemAvailable:"]
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        if (limit := Path("/sys/fs/cgroup", name)).exists() and (text := limit.read_text().strip()).isdigit():
            limits.append(int(text))
    return limits
