"""Which multicast groups an input listens to. The sockets and the decoder follow the same rule."""

from radhaz.protocols.radars.garmin import GARMIN
from radhaz.protocols.radars.navico import NAVICO
from radhaz.protocols.radars.raymarine import RAYMARINE
from radhaz.protocols.radars.reports import Beacon
from radhaz.ship.tables.inputs.networks import RadarInput

MAKES = {"navico": NAVICO, "garmin": GARMIN, "raymarine": RAYMARINE}

MAX_LEARNT = 16
"""Past it, the group that was announced longest ago is left."""


class Groups:
    def __init__(self, section: RadarInput) -> None:
        self._make = make = MAKES[section.protocol]
        self._radar = section.radar
        self._named = section.groups
        self._learnt: dict[str, None] = {}
        lan = section.lan
        places = (lan.endpoint, *lan.also)
        self._ports = {str(each.port) for each in places if not each.is_multicast}
        self._fixed = [f"[{host}]:{port}" if ":" in host else f"{host}:{port}" for host, port in places]
        self._joins = any(each.is_multicast for each in places)
        if self._joins:
            # Naming range A alone must not leave range B unheard.
            is_usual = not self._named or not set(self._named).isdisjoint(make.usual_groups)
            self._fixed += filter(None, (make.beacon_group, *(make.usual_groups if is_usual else ())))

    @property
    def places(self) -> list[str]:
        """Where to listen, each as `address:port`."""
        return list(dict.fromkeys((*self._fixed, *self._learnt)))

    def learn(self, beacon: Beacon) -> bool:
        """Follow a beacon, unless the ship file names another radar's groups. Returns whether it did."""
        is_named = self._radar in (beacon.host, beacon.serial)
        if self._named and not is_named and set(beacon.groups).isdisjoint(self._fixed):
            return False
        for group in beacon.groups if self._joins else ():
            self._learnt.pop(group, None)
            self._learnt[group] = None
            if len(self._learnt) > MAX_LEARNT:
                del self._learnt[next(iter(self._learnt))]
        return True

    def carries_reports(self, destination: str) -> bool:
        """A capture holds more than the sockets would have let in."""
        port = destination.rpartition(":")[2]
        if not destination or destination in self._fixed or destination in self._learnt:
            return True
        return port in self._ports or (not self._named and port != str(self._make.command_port))
