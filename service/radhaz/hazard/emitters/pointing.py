"""Where a stabilised dish points, or may point."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from radhaz.hazard.state import Operation, ShipState, TransmitterState
from radhaz.physics.satellite import look_angles_deg
from radhaz.physics.sky import Aim, clockwise
from radhaz.physics.span import Span
from radhaz.ship.tables.transmitters import Dish, NoTransmitZone

ALL_ROUND = Span(0.0, 360.0)
_ANY_ELEVATION = Span(0.0, 90.0)
_YAW_STEP_DEG = 2.0
_ELEVATION_STEP_DEG = 1.0


class Pointing(NamedTuple):
    aims: tuple[Aim, ...]
    """Empty while a no-transmit zone mutes the dish."""
    nearby: tuple[Aim, ...]
    """The same, rounded outward, so that the outlook does not change with every yaw."""
    assumed: bool
    defies_zone: bool


def pointing(dish: Dish, told: TransmitterState, ship: ShipState) -> Pointing:
    if told.state is Operation.UNKNOWN:
        return _pointing(None, None, dish.no_transmit, False)
    bearing_deg, elevation_deg = told.bearing_deg, told.elevation_deg
    if (bearing_deg is None or elevation_deg is None) and (look := _look_angles_deg(dish, told, ship)):
        if elevation_deg is None:
            elevation_deg = look[1]
        if bearing_deg is None and ship.heading_deg is not None:
            bearing_deg = look[0] - ship.heading_deg
    reported_on = told.state is Operation.TRANSMITTING and not told.assumed
    return _pointing(bearing_deg, elevation_deg, dish.no_transmit, reported_on)


def _look_angles_deg(dish: Dish, told: TransmitterState, ship: ShipState) -> tuple[float, float] | None:
    satellite_deg = told.satellite_longitude_deg
    if satellite_deg is None:
        satellite_deg = dish.satellite_longitude_deg
    if satellite_deg is None or ship.latitude_deg is None or ship.longitude_deg is None:
        return None
    azimuth_deg, elevation_deg = look_angles_deg(ship.latitude_deg, ship.longitude_deg, satellite_deg)
    # Below the horizon it is not the satellite in use, and the dish may be anywhere.
    return (azimuth_deg, elevation_deg) if elevation_deg >= 0 else None


@lru_cache(maxsize=64)
def _pointing(
    bearing_deg: float | None,
    elevation_deg: float | None,
    zones: tuple[NoTransmitZone, ...],
    reported_on: bool,
) -> Pointing:
    bearing = ALL_ROUND if bearing_deg is None else Span.of(bearing_deg % 360)
    elevation = _ANY_ELEVATION if elevation_deg is None else Span.of(elevation_deg)
    aim = Aim(bearing, elevation)
    nearby = Aim(bearing.rounded_outward(_YAW_STEP_DEG), elevation.rounded_outward(_ELEVATION_STEP_DEG))
    assumed = bearing_deg is None or elevation_deg is None
    allowed = outside((aim,), zones)
    if reported_on and not allowed:
        # The terminal says that it transmits where the ship file says that it cannot. Believe the terminal.
        return Pointing((aim,), (nearby,), assumed, True)
    return Pointing(allowed, outside((nearby,), zones), assumed, False)


def outside(aims: tuple[Aim, ...], zones: Iterable[NoTransmitZone]) -> tuple[Aim, ...]:
    """What is left of the aims once the zones are cut out of them."""
    for zone in zones:
        first, last = clockwise(zone.bearing_deg)
        for arc in (Span(first, last), Span(first - 360, last - 360), Span(first + 360, last + 360)):
            aims = tuple(rest for aim in aims for rest in _without(aim, arc, zone.below_deg))
    return aims


def _without(aim: Aim, arc: Span, below_deg: float) -> Iterator[Aim]:
    bearing, elevation = aim
    shared = Span(max(bearing.low, arc.low), min(bearing.high, arc.high))
    only_touches = shared.is_point and not bearing.is_point
    if shared.low > shared.high or only_touches or elevation.low >= below_deg:
        yield aim
        return
    if bearing.low < shared.low:
        yield Aim(Span(bearing.low, shared.low), elevation)
    if shared.high < bearing.high:
        yield Aim(Span(shared.high, bearing.high), elevation)
    if below_deg <= elevation.high and below_deg < 90:
        yield Aim(shared, Span(below_deg, elevation.high))
