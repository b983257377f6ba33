"""Talkers on the networks that a ship already has."""

from radhaz.protocols.devices.snmp import record
from radhaz_sim.devices import nmea2000
from radhaz_sim.devices.radars import GarminRadar, NavicoRadar, RaymarineRadar
from radhaz_sim.devices.snmp import Vsat
from voyages.talker import Talker
from voyages.world import SHIP

RADARS = {"navico": NavicoRadar, "garmin": GarminRadar, "raymarine": RaymarineRadar}
_SNMP_ANGLES = {
    "bearing_deg": Vsat.BEARING,
    "elevation_deg": Vsat.ELEVATION,
    "satellite_longitude_deg": Vsat.SATELLITE_LONGITUDE,
}
_NEIGHBOURS = {
    "navico": lambda: NavicoRadar("169.254.10.2", ("236.6.8.9:6679",), "1047300002"),
    "garmin": lambda: GarminRadar("172.16.2.1"),
    "raymarine": lambda: RaymarineRadar("198.18.4.118", "232.1.216.1:2574"),
}


class LanRadar(Talker):
    """Another of its make shares the LAN, on standby and on a short range."""

    fails_in_part = can_say_unknown = can_say_off = speaks_when_off = False

    def __init__(self, input_table, radar):
        super().__init__(input_table, radar.id, ["state", "range_nm"])
        self.stale_after_s = input_table["range_stale_after_s"]
        self._make = input_table["protocol"]
        self._steps = 0

    def speak(self, told, time_s, names):
        if self.is_new or self.was_silent:
            self._radar, self._neighbour = RADARS[self._make](), _NEIGHBOURS[self._make]()
            self._neighbour.range_nm = 0.75
        self._steps += 1
        datagrams = self._neighbour.datagrams(self._steps)
        if None in told.values():
            self._radar = RADARS[self._make]()
        else:
            self._radar.transmitting, self._radar.range_nm = told["state"] == "transmitting", told["range_nm"]
            # Beacons first, as they would have been heard long before.
            datagrams += sorted(self._radar.datagrams(self._steps), key=lambda each: len(each.payload) < 30)
        return [(each.payload, each.route) for each in datagrams]


class SnmpTerminal(Talker):
    can_say_off = speaks_when_off = False

    def __init__(self, input_table, dish):
        super().__init__(input_table, dish.id, ["state", *_SNMP_ANGLES])

    def speak(self, told, time_s, names):
        angles = {quantity: told[quantity] or 0.0 for quantity in _SNMP_ANGLES}
        is_searching = told["elevation_deg"] is None and told["bearing_deg"] is None
        objects = Vsat(**angles, muted=told["state"] == "standby", searching=is_searching).objects()
        for quantity, oid in (_SNMP_ANGLES | {"state": Vsat.ACTIVE}).items():
            if told[quantity] is None and not (is_searching and quantity != "state"):
                del objects[oid]
        yield record(objects)


class BusDevice(Talker):
    """On NMEA 2000. `message` makes what it sends from its address and what it tells."""

    def __init__(self, bus, subject, quantities, message):
        super().__init__(bus.table, subject, quantities)
        self._gateway, self._message = bus.gateway, message
        self.address = bus.addresses = bus.addresses + 1

    def speak(self, told, time_s, names):
        # Most talk ten times a second, and an attitude that has jumped is believed from its second message.
        address = self.address + 16 * (self.moves % 8) if self.subject == SHIP else self.address
        return [self._gateway.write(self._message(address, told), time_s) for _ in range(2)]


class Bus:
    def __init__(self, table, chance):
        self.table, self.gateway, self.addresses = table, nmea2000.Gateway(chance.choice(nmea2000.FORMS)), 20


def attitude(address, told):
    return nmea2000.attitude(address, told["roll_deg"], told["pitch_deg"])


def heading(address, told):
    return nmea2000.heading(address, told["heading_deg"])


def position(address, told):
    return nmea2000.position(address, told["latitude_deg"], told["longitude_deg"])


def radio(address, told):
    return nmea2000.radio(address, told["frequency_mhz"], told["power_w"])


def switch_bank(address, told):
    """Switch 1 is the PTT and switch 2 the supply."""
    state = told["state"]
    return nmea2000.switches(
        address, address, {1: state != "transmitting", 2: state == "off"} if state else {}
    )
