"""Which model each kind of transmitter takes."""

from radhaz.hazard.emitters.antennas.antenna import Antenna, Method
from radhaz.hazard.emitters.antennas.dish import DishAntenna, PanelAntenna
from radhaz.hazard.emitters.antennas.omni import OmniAntenna
from radhaz.hazard.emitters.antennas.radar import RadarAntenna
from radhaz.hazard.emitters.antennas.whip import WhipAntenna
from radhaz.hazard.emitters.antennas.wire import WireAntenna
from radhaz.ship.model import Ship
from radhaz.ship.tables.transmitters import Dish, Omni, Radar, Transmitter, Whip, Wire


def antenna_for(transmitter: Transmitter, ship: Ship, method: Method) -> Antenna:
    match transmitter:
        case Omni():
            return OmniAntenna(transmitter, ship, method)
        case Whip():
            return WhipAntenna(transmitter, ship, method)
        case Wire():
            return WireAntenna(transmitter, ship, method)
        case Radar():
            return RadarAntenna(transmitter, ship, method)
        case Dish():
            return (DishAntenna if transmitter.scan_deg is None else PanelAntenna)(transmitter, ship, method)
