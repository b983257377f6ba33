import pytest

from radhaz.errors import InputError
from radhaz.ship.loading import parse_ship
from radhaz.ship.tables.urls import SerialUrl, TcpUrl, UdpUrl, parse_url


def ship_with(keys):
    return parse_ship(f'version = 1\n[ship]\nid = "s"\n[[input]]\nid = "bridge"\n{keys}')


@pytest.mark.parametrize(
    ("text", "url"),
    [
        ("serial:///dev/ttyUSB0", SerialUrl("/dev/ttyUSB0", 4800)),
        (
            "serial:///dev/serial/by-path/pci-0:1.0?baud=38400",
            SerialUrl("/dev/serial/by-path/pci-0:1.0", 38400),
        ),
        ("TCP://moxa.local:4001/", TcpUrl(("moxa.local", 4001))),
        ("tcp://[::1]:10110", TcpUrl(("::1", 10110))),
        (
            "udp://239.192.0.4:60004?also=239.192.0.3:60003&interface=172.16.0.9",
            UdpUrl(("239.192.0.4", 60004), (("239.192.0.3", 60003),), "172.16.0.9"),
        ),
    ],
)
def test_a_url_says_where_the_equipment_is(text, url):
    assert parse_url(text) == url


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("/dev/ttyUSB0", "serial:///dev/ttyUSB0"),
        ("serial://dev/ttyUSB0", "three slashes"),
        ("serial:///dev/tty%00", "three slashes"),
        ("serial:///dev/ttyUSB0?baud=fast", "whole number"),
        ("serial:///dev/ttyUSB0?baudrate=4800", "takes baud"),
        ("tcp://moxa", "a host and a port"),
        ("tcp://a..b:1", "a host and a port"),
        ("tcp://[:::]:1", "a host and a port"),
        ("udp://192.168.1.300:10110", "a host and a port"),
        ("udp://0.0.0.0:65536", "a host and a port"),
        ("udp://0.0.0.0:10110?interface=10.0.0.1", "only for a multicast group"),
        ("udp://0.0.0.0:10110?ttl=4", "only for a multicast group"),
        ("udp://239.192.0.4:60004?ttl=0", "from 1 to 255"),
        ("udp://239.192.0.4:60004?ttl=256", "from 1 to 255"),
        ("udp://239.192.0.4:60004?interface=eth0", "not an IPv4 address"),
        ("udp://239.192.0.4:60004?also=239.192.0.4:60004", "twice"),
    ],
)
def test_a_url_that_could_never_open_is_refused_with_the_file(url, cause):
    with pytest.raises(InputError, match=f'input "bridge": url: .*{cause}'):
        ship_with(f'url = "{url}"')


def test_an_input_is_nmea_unless_it_says_otherwise():
    assert ship_with('url = "udp://0.0.0.0:10110"').inputs[0].protocol == "nmea"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('protocol = "nmae"', 'did you mean "nmea"'),
        ("invert_rol = true", "did you mean invert_roll"),
        ('transmitters = { RA = "radar" }', 'transmitters: .*"radar"'),
        ('transducers = [{ name = "EL", gives = "elevation_deg", transmitter = "vsat" }]', '"vsat"'),
        ('transducers = [{ name = "EL", gives = "elevation_deg" }]', "transmitter is needed"),
        (
            'transducers = [{ name = "a", gives = "roll_deg" }, { name = "A", gives = "pitch_deg" }]',
            "same name",
        ),
    ],
)
def test_a_mistaken_key_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        ship_with(f'url = "udp://0.0.0.0:10110"\n{keys}')
