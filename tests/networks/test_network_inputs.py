"""The [[input]] tables of radar LANs and NMEA 2000: their mistakes, and their cost where unused."""

import subprocess
import sys
from contextlib import nullcontext

import pytest

from radhaz.errors import InputError
from radhaz.ship.checks.warnings import warnings_about
from radhaz.ship.loading import parse_ship
from rig.networks import BOAT, boat

BUS = "udp://0.0.0.0:1457"
PTT = '[[input.contact]]\ntransmitter = "radar"\nclosed = "standby"\n'


@pytest.mark.parametrize(
    ("protocol", "keys", "more", "words"),
    [
        ("navico", {"url": "tcp://127.0.0.1:6679"}, "", "url.*like udp://"),
        ("navico", {"radar": "10.56.0"}, "", "radar.*IPv4 address"),
        ("garmin", {"radar": "1047300043"}, "", "radar.*only a Navico"),
        ("nmea2000", {"url": "can://"}, "", "url.*can://can0"),
        ("nmea2000", {"url": "serial:///dev/ttyUSB0"}, "", "url.*115200"),
        ("nmea2000", {"url": BUS, "source": 254}, "", "source.*0 to 253"),
        ("nmea2000", {"url": BUS, "source": True}, "", "source.*0 to 253"),
        ("nmea2000", {"url": BUS, "heading_source": "c03282"}, "", "heading_source.*16 hexadecimal"),
        ("nmea2000", {"url": BUS}, f"{PTT}bank = 1\nline = 0", "line"),
        ("nmea2000", {"url": BUS}, f"{PTT}bank = 1\nline = 1\n{PTT}bank = 2\nline = 1", "radar.*same bank"),
        ("nmea2000", {"url": BUS}, '[[input.radio]]\ntransmitter = "vhf"\nsource = 1', "no transmitter.*vhf"),
        ("nmea2000", {"url": BUS}, '[[input.radio]]\ntransmitter = "radar"\nsource = 1\n' * 2, "twice"),
    ],
)
def test_a_mistake_is_refused_with_its_cause(protocol, keys, more, words):
    with pytest.raises(InputError, match=words):
        parse_ship(boat(protocol, **keys) + more)


HALO, USUAL = "udp://236.6.9.51:7061", "udp://236.6.7.9:6679"


@pytest.mark.parametrize(
    ("one", "other", "is_refused"),
    [
        ("", "", True),
        ('radar = "10.0.0.1"', "", True),
        ('radar = "10.0.0.1"', 'radar = "10.0.0.1"', True),
        ('radar = "10.0.0.1"', 'radar = "10.0.0.2"', False),
        (f'url = "{HALO}"', "", True),
        (f'url = "{HALO}"', f'url = "{USUAL}"', False),
        ('url = "udp://236.6.7.15:6659"', f'url = "{USUAL}"', True),
        (f'url = "{USUAL}?interface=10.0.0.9"', f'url = "{USUAL}"', True),
        (f'url = "{USUAL}?interface=10.0.0.9"', f'url = "{USUAL}?interface=10.1.0.9"', False),
        ('url = "udp://127.0.0.1:6001"', 'url = "udp://127.0.0.1:6002"', False),
    ],
)
def test_two_inputs_that_could_hear_one_radar_are_refused(one, other, is_refused):
    text = f'{boat("navico")}{one}\n[[input]]\nid = "second"\nprotocol = "navico"\n{other}\n'
    with pytest.raises(InputError, match="could hear the same radar") if is_refused else nullcontext():
        parse_ship(text)


SECOND_RADAR = BOAT[BOAT.index("[[transmitter]]") : BOAT.index("[[area]]")].replace(
    'id = "radar"', 'id = "aft"'
)
UNWIRED_RADAR = SECOND_RADAR.replace('state_from = "lan"', "")


ON_ITS_OWN_LAN = (
    SECOND_RADAR.replace('"lan"', '"other"') + '[[input]]\nid = "other"\nprotocol = "raymarine"\n'
)


@pytest.mark.parametrize(
    ("text", "is_refused"),
    [
        (boat("garmin") + UNWIRED_RADAR, True),
        (boat("raymarine") + UNWIRED_RADAR, True),
        (boat("navico", url=f"{USUAL}?interface=10.0.0.9") + UNWIRED_RADAR, True),
        (boat("navico", radar="1047300001") + UNWIRED_RADAR, False),
        (boat("navico", url=HALO) + UNWIRED_RADAR, False),
        (boat("navico", url="udp://127.0.0.1:6001") + UNWIRED_RADAR, False),
        (boat("garmin") + UNWIRED_RADAR.replace("9410", "3050"), False),
        (boat("garmin") + ON_ITS_OWN_LAN, False),
    ],
    ids=range(8),
)
def test_an_input_must_name_its_radar_where_another_on_board_could_pass_for_it(text, is_refused):
    with pytest.raises(InputError, match=r'radar: is needed.*"aft"') if is_refused else nullcontext():
        parse_ship(text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (boat("garmin"), None),
        (boat("navico", url=USUAL), None),
        (boat("navico", url=HALO), "name its group too"),
        (boat("garmin", radar="172.16.2.0") + UNWIRED_RADAR, None),
        (boat("garmin", radar="172.16.2.0") + SECOND_RADAR, "radar and aft listen to it"),
        (boat("nmea2000", url=BUS), "only a contact tells a state"),
        (boat("nmea2000", url=BUS) + f"{PTT}bank = 1\nline = 1", None),
    ],
    ids=range(7),
)
def test_what_is_probably_not_meant_gets_a_warning(text, words):
    causes = [each.cause for each in warnings_about(parse_ship(text)) if each.place[0] == "input"]
    assert [words in cause for cause in causes] == ([True] if words else [])


LOADED = """
import sys
import radhaz.daemon.service
from radhaz.inputs.reading import _driver_for
from radhaz.protocols.catalogue import decoder_for
from radhaz.ship.loading import parse_ship

for text in sys.argv[1:]:
    (section,) = parse_ship(text).inputs
    decoder_for(section), _driver_for(section)
    print(*(name for name in ("radars", "nmea2000") if f"radhaz.protocols.{name}" in sys.modules))
"""


def test_a_decoder_is_loaded_only_on_a_ship_that_uses_it():
    ships = boat("nmea", url=BUS), boat("garmin"), boat("nmea2000", url=BUS)
    done = subprocess.run([sys.executable, "-c", LOADED, *ships], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == ["", "radars", "radars nmea2000"]
