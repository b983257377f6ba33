"""The campaign's ship, simple enough that her hazards follow by hand, and the times that she is held to.

Three radios stand 60 m apart. Each has a fuel area within 5 m of it, where 15 m are needed: a hazard while
that set is keyed, and clear while it is off.

A Ku-band dish on the centreline, 8 m up, always transmits to starboard at 10° of elevation, with 53 W/m² in
its beam (4P/A) where the public may have 10. A public deck lies 10 to 14 m from it, and 1 to 3 m lower.
Upright, the beam passes 2.7 m over people's heads. Heeled 20° to port, it points 10° below the deck plane,
and crosses the deck 1.8 to 2.5 m lower than the dish: at the height of a body.
"""

from enum import StrEnum
from typing import NamedTuple

ROOT_TOPIC = "radhaz/target"
HEEL_DEG = -20.0
DECK = "deck"
SPARE_SET = "spare"
"""No input speaks for it and it endangers nothing, so an officer can tag it out at will."""

STALE_AFTER_S = 2.0
LEASE_S = 3.0
READ_BACK_S = 3.0
"""From the first "off" to a lamp that is stuck until the alert."""
_TICK_S = 0.25
TRANSIT_S = 1.0
"""From the detection of a hazard to its lamp."""
BUSY_TRANSIT_S = 2.0
"""The same among other tests, which may starve the daemon."""


class Part(StrEnum):
    """What a fault can take away from between a hazard and its lamp."""

    SERIAL = "serial"
    TCP = "tcp"
    UDP = "udp"
    DAEMON = "daemon"
    BROKER = "broker"
    COIL_LINK = "coil link"

    @property
    def detection_s(self):
        """From the loss of this part until the lamps behind it have left green."""
        return STALE_AFTER_S + _TICK_S if self in LINES else LEASE_S


LINES = (Part.SERIAL, Part.TCP, Part.UDP)
MOTION_LINE = Part.TCP
DISH_LINE = Part.UDP


class Radio(NamedTuple):
    id: str
    line: Part
    area: str
    x_m: float


RADIOS = (
    Radio("vhf1", Part.SERIAL, "bunker", 60),
    Radio("vhf2", Part.TCP, "manifold", 120),
    Radio("vhf3", Part.UDP, "vent", 180),
)
LINES_OF_AREA = {radio.area: {radio.line} for radio in RADIOS} | {DECK: {MOTION_LINE, DISH_LINE}}
RELAYS = {"bunker": "tasmota", "manifold": "shelly", "vent": "tasmota", DECK: "shelly"}
COIL_AREA = "bunker"

_FIXED = f"""
version = 1

[ship]
id = "target"
max_roll_deg = 25

[alarms]
hold_s = 0.5

[journal]
path = "disk/journal.db"

[recording]
path = "disk/recording.jsonl"
max_mb = 1

[motion]
input = "{MOTION_LINE}"

[[transmitter]]
id = "vsat"
kind = "dish"
position_m = [10, 0, 8]
frequency_mhz = 14250
power_w = 10.5
gain_dbi = 41.6
diameter_m = 1.0
state_from = "{DISH_LINE}"

[[area]]
id = "{DECK}"
kind = "public"
outline_m = [[8, -14], [12, -14], [12, -10], [8, -10]]
z_m = [5, 7]
"""


def _vhf(name, x_m):
    return f"""
[[transmitter]]
id = "{name}"
kind = "omni"
position_m = [{x_m}, 0, 6]
gain_dbi = 3
frequency_mhz = 156.8
power_w = 25
emission = "fm"
"""


def _radio_and_its_area(radio):
    x_m = radio.x_m
    return f"""{_vhf(radio.id, x_m)}state_from = "{radio.line}"

[[area]]
id = "{radio.area}"
kind = "fuel"
outline_m = [[{x_m}, 3], [{x_m + 2}, 3], [{x_m + 2}, 5], [{x_m}, 5]]
z_m = [3, 4]
on_demand = true
"""


def ship_text(line_urls, panel_url, coil_url):
    inputs = (
        f'[[input]]\nid = "{line}"\nprotocol = "nmea"\nurl = "{url}"\nstale_after_s = {STALE_AFTER_S}\n'
        for line, url in line_urls.items()
    )
    relays = (
        f'[[output]]\nid = "{area}-lamp"\nprotocol = "{make}"\ntopic = "{area}"\nareas = ["{area}"]\n'
        for area, make in RELAYS.items()
    )
    panel = f'[[output]]\nid = "panel"\nprotocol = "bam"\nurl = "{panel_url}"\n'
    coil = (
        f'[[output]]\nid = "coil"\nprotocol = "modbus"\nurl = "{coil_url}"\nmodule_watchdog = true\n'
        f'coil = [{{ address = 0, areas = ["{COIL_AREA}"] }}]\n'
    )
    radios = map(_radio_and_its_area, RADIOS)
    return "\n".join([_FIXED, _vhf(SPARE_SET, 240), *radios, *inputs, *relays, panel, coil])
