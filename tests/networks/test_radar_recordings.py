"""Captures of real radars, against the echo data that flowed and the reports listed beside them."""

from itertools import groupby, pairwise

import pytest

from radhaz.protocols.catalogue import decoder_for
from radhaz.protocols.radars.discovery import RadarDiscovery
from radhaz.protocols.radars.groups import MAKES
from rig.devices import device
from rig.networks import captured, truth
from rig.nmea import readings, reasons

CAPTURES = [
    "garmin-xhd-on-off.pcap",
    "navico-3g-on-off.pcap",
    "navico-4g-ranges.pcap",
    "navico-br24-power-on.pcap",
    "navico-halo-sector.pcap",
    "raymarine-e120-on-off.pcap",
    "raymarine-e120-ranges.pcap",
    "raymarine-quantum-power-up.pcap",
]
TRANSMIT_CODES = {"navico": {2, 5}, "garmin": {10, 4, 5}, "raymarine": {1}}
BEACONS = {"navico": "236.6.7.5:6878", "garmin": "239.254.2.0:50100", "raymarine": "224.0.0.1:5800"}
ROUNDING_S = 0.03


def make_of(name):
    return name.partition("-")[0]


def heard(name, quantity, **keys):
    """Each reading of one quantity, with its time."""
    decoder = decoder_for(
        device(**{"protocol": make_of(name), "url": f"udp://{BEACONS[make_of(name)]}"} | keys)
    )
    timed = [(time_s, decoder.feed(each.payload, each.route)) for time_s, each in captured(name)]
    assert [reason for _, messages in timed for reason in reasons(messages)] == []
    return [
        (time_s, each)
        for time_s, messages in timed
        for each in readings(messages)
        if each.quantity == quantity
    ]


def changes(timed):
    return [next(run) for _, run in groupby(timed, key=lambda pair: pair[1])]


@pytest.mark.parametrize("name", [name for name in CAPTURES if "br24" not in name])
def test_the_radar_is_transmitting_for_as_long_as_echoes_flowed(name):
    states = heard(name, "state")
    ((first_s, last_s),) = truth("radar")[name]["spokes_s"]
    before = [reading for time_s, reading in states if time_s <= first_s][-1:]
    during = [(time_s, reading) for time_s, reading in states if first_s < time_s < last_s - 0.1]
    assert {reading.value for reading in (*before, *(reading for _, reading in during))} == {"transmitting"}
    times_s = [first_s, *(time_s for time_s, _ in during), last_s]
    assert max(b - a for a, b in pairwise(times_s)) < 8, "and never stale"


@pytest.mark.parametrize("name", CAPTURES)
def test_the_state_changes_when_the_radar_says_so(name):
    codes, expected = {}, []
    for time_s, group, field, code in truth("radar")[name]["reports"]:
        if field == "state":
            codes[group] = code
            is_on = not TRANSMIT_CODES[make_of(name)].isdisjoint(codes.values())
            expected.append((pytest.approx(time_s, abs=ROUNDING_S), "transmitting" if is_on else "standby"))
    assert changes((time_s, each.value) for time_s, each in heard(name, "state")) == changes(expected)


@pytest.mark.parametrize("name", CAPTURES)
def test_each_range_follows_the_radar(name):
    expected = [
        (group, time_s, value / 1852 if field == "range_m" else value)
        for time_s, group, field, value in truth("radar")[name]["reports"]
        if field != "state"
    ]
    told = [(each.origin, time_s, each.value) for time_s, each in heard(name, "range_nm") if each.value]
    assert {each[0] for each in told} == {each[0] for each in expected}
    for group in {each[0] for each in expected}:
        assert changes(each[1:] for each in told if each[0] == group) == [
            (pytest.approx(time_s, abs=ROUNDING_S), pytest.approx(range_nm))
            for where, time_s, range_nm in expected
            if where == group
        ]


@pytest.mark.parametrize(
    ("name", "sectors"),
    [
        ("navico-halo-sector.pcap", {((258, 282),)}),
        ("garmin-xhd-on-off.pcap", {((170, 190),)}),
        ("raymarine-quantum-power-up.pcap", {()}),
        ("navico-4g-ranges.pcap", set()),
        ("raymarine-e120-ranges.pcap", set()),
    ],
)
def test_the_sectors_are_those_in_which_the_echoes_stopped(name, sectors):
    read = MAKES[make_of(name)].new_reader()
    reports = [read(each.payload) for _, each in captured(name)]
    assert {report.blanked for report in reports if report and report.blanked is not None} == sectors


def test_both_ranges_of_a_real_radar_relayed_to_one_port_never_read_as_standby_while_one_transmits():
    decoder = decoder_for(device("navico", url="udp://127.0.0.1:6000"))
    states = [
        (time_s, reading.value)
        for time_s, each in captured("navico-4g-ranges.pcap")
        for reading in readings(decoder.feed(each.payload, "127.0.0.1:5000>127.0.0.1:6000"))
        if reading.quantity == "state"
    ]
    assert [(round(time_s), state) for time_s, state in changes(states)] == [
        (0, "standby"),
        (32, "transmitting"),
    ]


def test_every_radar_of_all_the_captures_together_is_found_and_read_as_if_it_were_alone():
    names = [name for name in CAPTURES if name != "raymarine-e120-ranges.pcap"]  # The same radar again.
    lan = sorted(pair for name in names for pair in captured(name))
    discovery = RadarDiscovery()
    for _, each in lan:
        discovery.feed(each.payload, each.route)
    alone = [[each.value for _, each in heard(name, "state")] for name in names]
    together = []
    for found in discovery.found():
        decoder = decoder_for(device(**found.table))
        messages = [message for _, each in lan for message in decoder.feed(each.payload, each.route)]
        together.append([each.value for each in readings(messages) if each.quantity == "state"])
    assert sorted(together) == sorted(alone)
