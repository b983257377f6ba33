"""Mistakes in the [[input]] table of a device are refused with their key and cause."""

import pytest

from radhaz.errors import InputError
from radhaz.ship.loading import parse_ship

SHIP = 'version = 1\nship.id = "coaster"\n[[input]]\nid = "device"\nprotocol = "{}"\nurl = "{}"\n{}'
TCP = "tcp://127.0.0.1:4532"
UDP = "udp://127.0.0.1:161"
BEARING = 'bearing = {oid="1.3.6.1.0"}'
HTTP = "http://127.0.0.1:3000"


def test_rigctld_needs_only_an_id_and_a_url():
    assert parse_ship(SHIP.format("rigctld", TCP, "")).inputs[0].url == TCP


@pytest.mark.parametrize(
    ("protocol", "url", "keys", "words"),
    [
        ("rigctld", "serial:///dev/ttyUSB0", "", "url.*like tcp://"),
        ("rigctld", TCP, "poll_s = 3", "stale_after_s.*twice poll_s"),
        ("rigctld", TCP, "power_steps = [{level=1, power_w=9}, {level=0, power_w=1}]", "power_steps.*rise"),
        ("icom", "udp://127.0.0.1:1", "", "url.*like serial://"),
        ("icom", TCP, "power_steps_w = [150, 60, 20]", "power_steps_w.*lowest"),
        ("rotctld", TCP, 'elevation_from = "horizon"', "azimuth_from"),
        ("rotctld", TCP, 'azimuth_from = "bow"\nelevation_from = "deck"', "elevation_from.*roll"),
        ("signalk", "ws://127.0.0.1:3000", "", "url.*like http://"),
        ("signalk", f"{HTTP}/signalk/v1/stream", "", "url"),
        ("signalk-radar", HTTP, 'radars = ["a/spokes"]', "radars"),
        ("mqtt", "mqtt://127.0.0.1", 'topic = "plc/#"', "topic"),
        ("mqtt", "mqtt://127.0.0.1", 'topic = "a"\nactivities = ["aloft"]', "no activity.*aloft"),
        ("snmp", TCP, BEARING, "url.*like udp://"),
        ("snmp", "udp://239.192.0.1:161", BEARING, "url.*agent's own address"),
        ("snmp", UDP, "", "needs a state, bearing"),
        ("snmp", UDP, 'elevation = {oid="1.3.6.1.0"}', "elevation.*needs `tracking`"),
        ("snmp", UDP, f'community = "public"\n{BEARING}', "community.*community_file"),
        ("snmp", UDP, f'username = "a"\ncommunity_file = "c"\n{BEARING}', "community_file.*give one"),
        (
            "snmp",
            UDP,
            f'username = "a"\npriv_protocol = "aes"\n{BEARING}',
            "priv_protocol.*needs auth_protocol",
        ),
        ("snmp", UDP, 'bearing = {oid="SNMPv2-MIB::sysName.0"}', "oid.*in numbers"),
        ("snmp", UDP, 'bearing = {oid="1.3.6.1.0", scale=0}', "scale.*cannot be 0"),
        ("snmp", UDP, 'state = {oid="1.3.6.1.0"}', "needs the values"),
        ("snmp", UDP, 'state = {oid="1.3.6.1.0", standby=[true]}', "standby"),
        ("snmp", UDP, 'state = {oid="1.3.6.1.0", standby=[1], transmitting=["1"]}', "two meanings"),
        ("gpio", "/dev/gpiochip0", 'contact = [{line=1, activity="a"}]', "url.*like gpio://"),
        ("modbus", TCP, "", "contact"),
        ("modbus", TCP, "contact = [{line=1}]", "either a transmitter or an activity"),
        ("modbus", TCP, 'contact = [{line=1, transmitter="hf"}]', "what a closed contact proves"),
        ("modbus", TCP, 'contact = [{line=1, transmitter="hf", closed="transmitting"}]', "closed"),
        ("modbus", TCP, 'contact = [{line=1, transmitter="hf", closed="off"}]', "no transmitter.*hf"),
        ("modbus", TCP, 'contact = [{line=1, activity="a", closed="off"}]', "only for a transmitter"),
        ("modbus", TCP, 'contact = [{line=1, activity="aloft"}]', "no activity.*aloft"),
        ("modbus", TCP, 'contact = [{line=1, activity="a"}, {line=10001, activity="a"}]', "span more than"),
        ("serial-contacts", "serial:///dev/ttyUSB0", 'contact = [{line="rts", activity="a"}]', "line.*cts"),
    ],
)
def test_a_mistake_is_refused_with_its_cause(protocol, url, keys, words):
    with pytest.raises(InputError, match=words):
        parse_ship(SHIP.format(protocol, url, keys))
