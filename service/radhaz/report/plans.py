"""The report's drawings: the whole ship for each kind of limit, and each area that has something to mark."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from radhaz.hazard.advice.checklist import worst_state
from radhaz.hazard.advice.zones import Outline, Zone, zone, zone_kinds
from radhaz.hazard.assessor import Assessor
from radhaz.physics.span import Span
from radhaz.report.drawing import Frame, Tag, View, antenna_outline, area_outline, rectangle
from radhaz.report.worst_case import Exposure
from radhaz.ship.model import Ship
from radhaz.ship.tables.areas import AreaKind

_PAGE_WIDTH = 700
_HEIGHTS = {"plan": 350, "side": 450}
_DETAIL_WIDTH, _DETAIL_HEIGHT = 340, 280
_SPARE_M = 7.0
_DRAUGHT_M = 1.0
"""Only for the picture: the ship file has no hull form."""


class Drawing(NamedTuple):
    view: View
    frame: Frame
    hull: Outline
    areas: Sequence[tuple[Exposure, Outline]]
    zones: Sequence[tuple[str, Outline]]
    """Each with the kind of its antenna."""
    antennas: Sequence[Outline]
    tags: Sequence[Tag]


class Sheet(NamedTuple):
    kind: AreaKind
    plan: Drawing
    side: Drawing


def sheets(assessor: Assessor, exposures: Sequence[Exposure]) -> Iterator[Sheet]:
    ship = assessor.ship
    for kind in zone_kinds(ship):
        found = [(each.kind, zone(assessor, worst_state(ship), each.id, kind)) for each in ship.transmitters]
        zones = [(antenna, shape) for antenna, shape in found if shape]
        shown = [each for each in exposures if each.area.kind is kind]
        yield Sheet(kind, _overview(ship, shown, zones, "plan"), _overview(ship, shown, zones, "side"))


def detail(ship: Ship, exposure: Exposure) -> Drawing:
    frame = Frame.around(exposure.area.outline_m, 1.0, _DETAIL_WIDTH, _DETAIL_HEIGHT)
    return _drawing(ship, frame, [exposure], [], "plan")


def _overview(
    ship: Ship, exposures: Sequence[Exposure], zones: Sequence[tuple[str, Zone]], view: View
) -> Drawing:
    """The plan holds the whole ship. The side view closes in on the antennas, which crowd one mast."""
    outlines = [area_outline(each.area, view) for each in exposures]
    outlines += [antenna_outline(each, view) for each in ship.transmitters]
    if view == "plan" or not outlines:
        outlines.append(_hull(ship, view))
    points = [point for outline in outlines for point in outline] or [(0.0, 0.0)]
    frame = Frame.around(points, _SPARE_M, _PAGE_WIDTH, _HEIGHTS[view])
    return _drawing(ship, frame, exposures, [(kind, shape.outline(view)) for kind, shape in zones], view)


def _drawing(
    ship: Ship, frame: Frame, exposures: Sequence[Exposure], zones: Sequence[tuple[str, Outline]], view: View
) -> Drawing:
    antennas = [antenna_outline(each, view) for each in ship.transmitters]
    areas = [(each, area_outline(each.area, view)) for each in exposures]
    subjects = [(str(number), outline[0]) for number, outline in enumerate(antennas, 1)]
    subjects += [
        (area_letter(ship, each.area.id), max(outline, key=lambda corner: corner[::-1]))
        for each, outline in areas
    ]
    return Drawing(view, frame, _hull(ship, view), areas, zones, antennas, frame.tags(subjects))


def area_letter(ship: Ship, area_id: str) -> str:
    """A to Z, then AA: antennas have the numbers."""
    first, last = divmod([area.id for area in ship.areas].index(area_id), 26)
    return (chr(ord("A") + first - 1) if first else "") + chr(ord("A") + last)


def _hull(ship: Ship, view: View) -> Outline:
    outline = ship.hull.outline_m
    if view == "plan" or not outline:
        return outline
    lengthwise = [x for x, _ in outline]
    deck_m = min((area.z_m[0] for area in ship.areas if area.frame == "ship"), default=_DRAUGHT_M)
    return rectangle(Span(min(lengthwise), max(lengthwise)), Span(-_DRAUGHT_M, max(deck_m, 0.0)))
