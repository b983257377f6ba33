"""The keys of an SNMP input that reads the simulated VSAT."""

from radhaz_sim.devices.snmp import Vsat

VSAT_KEYS = {
    "state": {"oid": Vsat.ACTIVE, "transmitting": [1], "standby": [0]},
    "tracking": {"oid": Vsat.STATUS, "values": [2]},
    "bearing": {"oid": Vsat.BEARING, "scale": 0.001},
    "elevation": {"oid": Vsat.ELEVATION, "scale": 0.001},
    "satellite_longitude": {"oid": Vsat.SATELLITE_LONGITUDE, "scale": 0.001},
}
