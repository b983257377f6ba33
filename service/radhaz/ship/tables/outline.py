"""Outlines in plan: simple polygons, drawn either way round."""

import math
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field

from radhaz.ship.tables.section import PlanMetres, Section

MAX_CORNERS = 200
CIRCLE_CORNERS = 24
_TOUCHING_M = 1e-6

Corners = tuple[tuple[float, float], ...]


def _simple_polygon(drawn: Corners) -> Corners:
    # Drawing programs close a ring by repeating its first corner.
    corners = tuple(
        corner for corner, following in zip(drawn, drawn[1:] + drawn[:1], strict=True) if corner != following
    )
    if len(corners) < 3:
        raise ValueError("needs at least 3 different corners")
    if (meeting := _edges_that_meet(corners)) is not None:
        first, second = (
            " to ".join(f"[{x:g}, {y:g}]" for x, y in (corners[edge], corners[(edge + 1) % len(corners)]))
            for edge in meeting
        )
        raise ValueError(
            f"crosses or touches itself: the edge {first} meets the edge {second}; "
            "list the corners in order round the outline"
        )
    return corners


Outline = Annotated[
    tuple[tuple[PlanMetres, PlanMetres], ...], Field(max_length=MAX_CORNERS), AfterValidator(_simple_polygon)
]


def _has_area(corners: Corners) -> Corners:
    (x0, y0), (x1, y1) = corners
    if min(abs(x1 - x0), abs(y1 - y0)) < 0.001:
        raise ValueError("takes two opposite corners, which differ in both x and y: [[x, y], [x, y]]")
    return corners


_Point = tuple[PlanMetres, PlanMetres]
Rectangle = Annotated[tuple[_Point, _Point], AfterValidator(_has_area)]


def rectangle_corners(opposite: Corners) -> Corners:
    (x0, y0), (x1, y1) = opposite
    return (x0, y0), (x1, y0), (x1, y1), (x0, y1)


class Circle(Section):
    """A circle in plan."""

    centre_m: _Point
    """[x, y] of its centre."""
    radius_m: float = Field(ge=0.05, le=500)
    """Its radius."""

    @property
    def corners(self) -> Corners:
        """Of the polygon drawn round it, so that no part of it is left unwatched."""
        step = math.tau / CIRCLE_CORNERS
        reach_m = self.radius_m / math.cos(step / 2)
        angles = ((count + 0.5) * step for count in range(CIRCLE_CORNERS))
        x_m, y_m = self.centre_m
        return tuple(
            (round(x_m + reach_m * math.cos(a), 6), round(y_m + reach_m * math.sin(a), 6)) for a in angles
        )


def _edges_that_meet(corners: Corners) -> tuple[int, int] | None:
    """Two edges that share more than the corner between them. Edge i runs from corner i to the next."""
    starts = np.array([complex(*corner) for corner in corners])
    edges = np.roll(starts, -1) - starts
    lengths_m = np.abs(edges)
    # seen[i, j] is corner j in the frame of edge i: real along the edge, imaginary across it.
    seen = (starts - starts[:, None]) * np.exp(-1j * np.angle(edges))[:, None]
    off_edge_m = np.abs(seen - np.clip(seen.real, 0, lengths_m[:, None]))
    own_start = np.eye(len(corners), dtype=bool)
    touches = (off_edge_m < _TOUCHING_M) & ~own_start & ~np.roll(own_start, 1, axis=1)
    side = np.sign(seen.imag) * (np.abs(seen.imag) >= _TOUCHING_M)
    straddles = side * np.roll(side, -1, axis=1) < 0
    pairs = np.argwhere(touches | (straddles & straddles.T))
    return (int(pairs[0, 0]), int(pairs[0, 1])) if len(pairs) else None
