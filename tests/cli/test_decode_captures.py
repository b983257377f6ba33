"""Captures through `decode` and `replay`: real radars, and what the real tcpdump wrote."""

import json
import struct
from collections import defaultdict
from datetime import datetime
from itertools import groupby

import pytest

from rig.bunkering import RADAR, SHIP, hf
from rig.captures import pcap, tcp, udp
from rig.command import command
from rig.programs import ROOT, shared_file

# By the makers' codes in the truth file. Spin-up counts as transmitting.
TRANSMITTING = {"navico": {2, 5}, "garmin": {4, 5, 10}, "raymarine": {1}}
RADARS = [
    "navico-br24-power-on",
    "navico-3g-on-off",
    "navico-4g-ranges",
    "navico-halo-sector",
    "garmin-xhd-on-off",
    "raymarine-quantum-power-up",
    "raymarine-e120-on-off",
    "raymarine-e120-ranges",
]
BUSES = [
    "actisense-ascii.log",
    "candump-log.log",
    "candump-screen.log",
    "csv-dirona-switch-banks.log",
    "csv-two-roll-sensors.log",
    "ikonvert.log",
    "ydraw-merrimac.log",
    "ngt1-ev1.bin",
]
NGT1 = {"ngt1-ev1.bin": {"roll_deg_by_source": {"204": {"n": 796, "min": -1.04, "max": 1.31}}}}
"""From canboat's text log of the same traffic."""
HEAD = 'version = 1\n[ship]\nid = "a"\n'


def changes(pairs):
    return [next(same) for _, same in groupby(pairs, key=lambda pair: pair[1])]


def timeline(lines, key, capture):
    seconds, microseconds = struct.unpack_from("<II", capture.read_bytes(), 24)
    start_s = seconds + microseconds / 1e6
    return changes(
        (datetime.fromisoformat(each["time"]).timestamp() - start_s, each[key])
        for each in lines
        if key in each
    )


def at(story, time_s):
    return [value for since_s, value in story if since_s <= time_s][-1]


def pasted(said):
    return said.stderr[said.stderr.index("\n# ") :]


@pytest.mark.parametrize("name", RADARS)
def test_a_real_radar_is_recognised_and_the_input_that_is_printed_follows_the_truth(name, tmp_path):
    capture, protocol = shared_file(f"data/networks/radar/{name}.pcap"), name.partition("-")[0]
    truth = json.loads(shared_file("data/networks/radar/truth.json").read_text())[capture.name]
    lines = command("decode", capture, "--set", f"protocol={protocol}", "--json").lines
    states, ranges = timeline(lines, "state", capture), timeline(lines, "range_nm", capture)

    codes, expected = {}, []
    for time_s, group, field, value in truth["reports"]:
        if field == "state":
            codes[group] = value
            expected.append(
                (time_s, "transmitting" if TRANSMITTING[protocol] & {*codes.values()} else "standby")
            )
        elif group == truth["reports"][0][1] and name != "navico-halo-sector" and time_s > 1:
            assert at(ranges, time_s + 0.01) == pytest.approx(value / 1852 if field == "range_m" else value)
    # A dual-range radar has no state until both ranges have told theirs.
    assert states == [(pytest.approx(time_s, abs=0.03), state) for time_s, state in changes(expected)]
    for start_s, end_s in truth["spokes_s"]:
        assert at(states, max(start_s, states[0][0])) == "transmitting"
        assert not [time_s for time_s, _ in states[1:] if start_s < time_s < end_s - 0.01]

    radar = RADAR.replace('settings_from = ["bridge"]', f'state_from = "{protocol}"')
    (tmp_path / "ship.toml").write_text(HEAD + radar + pasted(command("decode", capture)))
    events = [
        each for each in command("replay", tmp_path / "ship.toml", capture).lines if each["id"] == "radar"
    ]
    replayed = [each for each in timeline(events, "state", capture) if each[1] != "unknown"]
    assert replayed == [(pytest.approx(time_s, abs=0.002), state) for time_s, state in states]


@pytest.mark.parametrize("name", BUSES)
def test_a_real_bus_is_recognised_and_its_rolls_follow_the_truth(name):
    log = shared_file(f"data/networks/n2k/{name}")
    truth = json.loads(shared_file("data/networks/n2k/truth.json").read_text()) | NGT1
    rolls = defaultdict(list)
    for line in command("decode", log, "--set", "protocol=nmea2000", "--json").lines:
        if "roll_deg" in line:
            rolls[line["origin"].split()[-1]].append(line["roll_deg"])
    assert rolls.keys() == truth[name]["roll_deg_by_source"].keys()
    for source, each in truth[name]["roll_deg_by_source"].items():
        ours = len(rolls[source]), min(rolls[source]), max(rolls[source])
        assert ours == pytest.approx((each["n"], each["min"], each["max"]), abs=0.005)
    named = json.loads(command("decode", log, "--json").stderr)
    assert [each["input"]["protocol"] for each in named["recognised"]] == ["nmea2000"]
    assert len(named["advice"]) == 1


@pytest.mark.parametrize("name", ["any.pcap.gz", "two-interfaces.pcapng.xz"])
def test_what_tcpdump_and_mergecap_wrote_is_read_and_recognised(name, tmp_path):
    """Made with tcpdump 4.99.3 on a loopback with an MTU of 1280, and joined by mergecap 4.0.17.

    Each second there is a fragmented datagram over IPv4 and one over IPv6, half a sentence and then the
    rest over TCP, and a datagram of something else. The second file has every packet on both interfaces.
    """
    capture = ROOT / "tests/data/captures" / name
    said = command("decode", capture)
    assert (said.values("roll_deg"), said.values("heading_deg")) == ([1.5, 2.5, 3.5], [90, 91, 92])
    assert said.values("state") == ["standby", "transmitting", "standby"]
    assert "429 accepted, 0 rejected\n\n#" in said.stderr

    (ship := tmp_path / "ship.toml").write_text(HEAD + pasted(said))
    alone = [
        command("decode", capture, "--ship", ship, "--input", each) for each in ("nmea", "nmea-2", "nmea-3")
    ]
    assert [each.values("origin") for each in alone] == [
        ["127.0.0.1/IIXDR"] * 3,
        ["::1/PRHZ"] * 3,
        ["HEHDT"] * 3,
    ]


def test_a_gateways_bus_is_found_among_other_traffic_and_read_on_the_packets_clock(tmp_path):
    line = b"00:29:58.627 R 0DF11923 00 FF 7F 10 00 E8 03 FF\r\n"
    packets = [*udp(hf("T")), tcp(line[:20], 0, "10.0.0.3:1457"), tcp(line[20:], 20, "10.0.0.3:1457")]
    (capture := tmp_path / "lan.pcap").write_bytes(pcap((1.7e9, each) for each in packets))
    assert 'protocol = "nmea2000"\nurl = "tcp://10.0.0.3:1457"' in command("decode", capture).stderr
    (told,) = command("decode", capture, "--set", "protocol=nmea2000").lines
    assert (told["time"], told["roll_deg"]) == ("2023-11-14T22:13:20.000Z", pytest.approx(5.7296, abs=1e-4))


def test_what_went_to_another_port_is_not_replayed_as_the_inputs_and_the_user_is_told(tmp_path):
    packets = [*udp(hf("T")), *udp(hf("O"), destination="239.192.0.6:60006")]
    (capture := tmp_path / "lan.pcap").write_bytes(pcap((1.7e9, each) for each in packets))
    (ship := tmp_path / "ship.toml").write_text(SHIP.replace("127.0.0.1", "0.0.0.0"))
    said = command("replay", ship, capture)
    assert [each["state"] for each in said.lines if each["id"] == "hf"] == ["unknown", "transmitting"]
    assert "no input takes NMEA 0183 (PRHZ) at udp://239.192.0.6:60006" in said.stderr

    missed = command("decode", capture, "--set", "url=udp://0.0.0.0:2000")
    assert (missed.lines, "nothing came to this input" in missed.stderr) == ([], True)
