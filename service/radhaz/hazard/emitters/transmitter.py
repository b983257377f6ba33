"""One transmitter: from what is told of it to its settings, radii and exposure."""

from functools import lru_cache
from typing import NamedTuple

from radhaz.hazard.assessment import Radii, TransmitterAssessment
from radhaz.hazard.emitters.antennas.antenna import Antenna, Method
from radhaz.hazard.emitters.antennas.dish import DishAntenna, PanelAntenna
from radhaz.hazard.emitters.antennas.omni import OmniAntenna
from radhaz.hazard.emitters.antennas.radar import RadarAntenna
from radhaz.hazard.emitters.antennas.whip import WhipAntenna
from radhaz.hazard.emitters.operating_point import OperatingPoint, resolve
from radhaz.hazard.emitters.pointing import pointing
from radhaz.hazard.rules import LimitType, Rule
from radhaz.hazard.state import Operation, ShipState, TransmitterState
from radhaz.physics.sky import Aim
from radhaz.ship.model import Ship
from radhaz.ship.tables.areas import AreaKind
from radhaz.ship.tables.transmitters import Dish, Omni, Radar, Transmitter, Whip

_UNKNOWN = TransmitterState()


def antenna_for(transmitter: Transmitter, ship: Ship, method: Method) -> Antenna:
    match transmitter:
        case Omni():
            return OmniAntenna(transmitter, ship, method)
        case Whip():
            return WhipAntenna(transmitter, ship, method)
        case Radar():
            return RadarAntenna(transmitter, ship, method)
        case Dish():
            return (DishAntenna if transmitter.scan_deg is None else PanelAntenna)(transmitter, ship, method)


class Emitter(NamedTuple):
    """A transmitter as it radiates, or would if it were keyed."""

    settings: OperatingPoint
    aims: tuple[Aim, ...] = ()
    """For a stabilised dish."""


class Radiation(NamedTuple):
    entry: TransmitterAssessment
    keyed: Emitter | None
    """What keying it would give; None while it is off, or muted by a no-transmit zone."""
    possible: Emitter | None
    """The same, allowing for yaw."""

    @property
    def present(self) -> Emitter | None:
        return self.keyed if self.entry.state.radiates else None


class TransmitterModel:
    def __init__(self, transmitter: Transmitter, ship: Ship, method: Method) -> None:
        self.id = transmitter.id
        self.antenna = antenna_for(transmitter, ship, method)
        self._dish = transmitter if self.antenna.is_stabilised and isinstance(transmitter, Dish) else None
        self._limits_mhz = ship.limits.standard.range_mhz
        self._unpointed = lru_cache(maxsize=32)(self._unpointed_status)
        self._radii = lru_cache(maxsize=32)(self._radii_at)
        self._last: tuple[object, Radiation] | None = None

    def status(self, state: ShipState) -> Radiation:
        told = state.transmitters.get(self.id, _UNKNOWN)
        basis = (
            told if self._dish is None else (told, state.heading_deg, state.latitude_deg, state.longitude_deg)
        )
        if self._last is None or self._last[0] != basis:
            self._last = basis, self._status(told, state)
        return self._last[1]

    def _status(self, told: TransmitterState, state: ShipState) -> Radiation:
        if self._dish is None:
            return self._unpointed(told)
        unpointed = told._replace(elevation_deg=None, bearing_deg=None)
        entry, keyed, _ = status = self._unpointed(unpointed)
        if keyed is None:
            return status
        aims, nearby, assumed, defies_zone = pointing(self._dish, told, state)
        if assumed or defies_zone:
            beyond_file = entry.beyond_file + ("no_transmit",) * defies_zone
            entry = entry._replace(assumed=entry.assumed or assumed, beyond_file=beyond_file)
        settings = keyed.settings
        return Radiation(
            entry, Emitter(settings, aims) if aims else None, Emitter(settings, nearby) if nearby else None
        )

    def _unpointed_status(self, told: TransmitterState) -> Radiation:
        settings, assumed, beyond_file = resolve(self.antenna.transmitter, told, self._limits_mhz)
        if told.state is Operation.OFF:
            return Radiation(TransmitterAssessment(told.state, assumed, Radii()), None, None)
        emitter = Emitter(settings)
        return Radiation(
            TransmitterAssessment(told.state, assumed, self._radii(settings), beyond_file), emitter, emitter
        )

    def _radii_at(self, settings: OperatingPoint) -> Radii:
        radii_m = {}
        for kind in set(AreaKind) - {AreaKind.CUSTOM}:
            limit_types = self.antenna.main_beam_m(settings, Rule(kind)).tolist()
            radii_m[kind.value] = max(limit_types)
            if kind.is_people:
                floor_m = limit_types[LimitType.KEEP_OUT]
                radii_m[f"{kind}_mean"] = max(
                    limit_types[LimitType.WHOLE_BODY], limit_types[LimitType.LOCAL], floor_m
                )
                radii_m[f"{kind}_peak"] = max(
                    limit_types[LimitType.PEAK], limit_types[LimitType.STIMULATION], floor_m
                )
        return Radii(**radii_m)
