import re

import pytest

from radhaz.ship.loading import review_ship
from rig.programs import ROOT

COASTER = (ROOT / "config/coaster.toml").read_text()
RADAR = COASTER[COASTER.index('[[transmitter]]\nid = "radar"') : COASTER.index('[[transmitter]]\nid = "ses"')]
AFT_DECK = "outline_m = [[1, -4.5], [10, -4.5], [10, -2], [1, -2]]\nz_m = [3, 5]"


def listening(protocol, *keys, own=""):
    """An input, and a VHF set with each of these keys."""
    vhf = 'kind = "omni"\nposition_m = [22, 2, 12]\nfrequency_mhz = 156.8\neirp_dbw = 17'
    sets = "".join(f'[[transmitter]]\nid = "vhf{number}"\n{vhf}\n{key}\n' for number, key in enumerate(keys))
    scheme = {"signalk": "http", "signalk-radar": "http", "snmp": "udp"}.get(protocol, "tcp")
    return (
        f'[[input]]\nid = "device"\nprotocol = "{protocol}"\nurl = "{scheme}://127.0.0.1:4532"\n{own}\n{sets}'
    )


BEARING = 'bearing = {oid = "1.3.6.1.1.0"}'
TRACKING = 'tracking = {oid = "1.3.6.1.2.0", values = [1]}'
SECOND_RADAR = RADAR.replace('id = "radar"', 'id = "radar-2"').replace('"bridge"', '"device"')
UNWIRED_RADAR = re.sub(r"(?m)^(state|settings)_from.*", "", RADAR)

SHORT_DISH = """[[transmitter]]
id = "ku"
kind = "dish"
position_m = [10, 0, 14]
frequency_mhz = 14250
diameter_m = 1
eirp_dbw = 52
maker_distance_m = 47
"""
DOUBTS = [
    ("commands = false", "", "commands: is on and the broker asks for no login"),
    (AFT_DECK, "outline_m = [[12, 0], [16, 0], [16, 4], [12, 4]]\nz_m = [7, 9]", 'holds the antenna of "hf"'),
    (
        "loss_ohm = 2",
        'second_antenna = {kind = "wire", points_m = [[14, -3, 8], [5, -3, 4.5]]}',
        'holds the antenna of "hf"',
    ),
    ("z_m = [3, 5]", "z_m = [3, 3]", "too low for a standing person"),
    ('"public"', '"ordnance_1"', "uses the example ordnance table"),
    ('[motion]\ninput = "bridge"', "", "there is no [motion], so a roll of 25° is always assumed"),
    (
        "[motion]",
        '[[input]]\nid = "spare"\nprotocol = "nmea"\nurl = "udp://127.0.0.1:10111"\n[motion]',
        'input "spare": nothing names it',
    ),
    (RADAR, RADAR + RADAR.replace('id = "radar"', 'id = "radar-2"'), "RSD does not say which radar"),
    (RADAR, listening("signalk", 'state_from = "device"'), "signalk never tells a state"),
    (
        RADAR,
        listening("rigctld", 'state_from = "device"', 'state_from = "device"'),
        "vhf0 and vhf1 listen to it",
    ),
    ("length_m = 6\n", "length_m = 15\n", "length_m: a whip of 15 m is outside the 4 to 12 m"),
    (
        "loss_ohm = 2",
        'second_antenna = {kind = "whip", position_m = [3, 3, 9], length_m = 2.5}',
        "second_antenna: a whip of 2.5 m is outside",
    ),
    (RADAR, listening("snmp", 'state_from = "device"', own=f"{BEARING}\n{TRACKING}"), "snmp never tells"),
    (RADAR, UNWIRED_RADAR + listening("signalk-radar") + SECOND_RADAR, "name this antenna's ids"),
    ("power_w = 20000", "power_w = 20", "is it in kW?"),
    ("gain_dbi = 32.35", "gain_dbi = 3.235", "is far below the 32 dBi"),
    ("[motion]", f"{SHORT_DISH}[motion]", "is beyond the 35.5 m"),
    ('assume = "standby"', 'assume = "off"', "nothing would show if it were switched on"),
    ("loss_ohm = 2", 'assume = "standby"', "assume: is not used"),
    ("[22, -2, 10]", "[-2, 22, 10]", "position_m: is off the ship"),
    ("[mqtt]", '[[activity]]\nid = "party"\nareas = ["aft-deck"]\n[mqtt]', '"aft-deck" is not on_demand'),
    (COASTER[COASTER.index("[[area]]") :], "", "no hazard can be raised"),
]


@pytest.mark.parametrize(("old", "new", "expected"), DOUBTS, ids=[expected for *_, expected in DOUBTS])
def test_what_is_probably_not_meant_gets_one_warning(tmp_path, old, new, expected):
    assert old in COASTER
    (tmp_path / "ship.toml").write_text(COASTER.replace(old, new, 1))
    _, (warning,) = review_ship(tmp_path / "ship.toml")
    assert expected in warning


def test_a_guessed_code_page_is_owned_up_to(tmp_path):
    (tmp_path / "ship.toml").write_bytes(COASTER.encode("cp1250"))
    _, (warning,) = review_ship(tmp_path / "ship.toml")
    assert "read as Western European (Windows-1252)" in warning


def test_commands_behind_a_login_get_no_warning(tmp_path):
    (tmp_path / "ship.toml").write_text(COASTER.replace("commands = false", 'username = "radhaz"'))
    assert review_ship(tmp_path / "ship.toml")[1] == []
