"""What each device's answers prove. Hamlib's are as its version 4.5.4 gave them."""

import json

import pytest

from radhaz.protocols.catalogue import decoder_for
from radhaz_sim.nmea import sentence
from rig.devices import PTT, decode, device, values
from rig.nmea import readings, reasons, told


@pytest.mark.parametrize(
    ("answer", "state"),
    [
        (b"get_ptt:\nPTT: 0\nRPRT 0\n", "standby"),
        (b"get_ptt:\nPTT: 1\nRPRT 0\n", "transmitting"),
        (b"get_ptt:\nPTT: 2\nRPRT 0\n", "transmitting"),
        (b"get_ptt: currVFO\nPTT: 3\nRPRT 0\n", "transmitting"),
        (b"get_ptt:\nRPRT 0\n", None),
        (b"get_ptt:\nRPRT -11\n", None),
        (b"get_ptt:\nPTT: 0\nRPRT -5\n", None),
        (b"get_ptt:\nPTT: 7\nRPRT 0\n", None),
        (b"get_ptt:\nPTT: 0\nget_ptt:\nRPRT 0\n", None),
    ],
)
def test_only_a_whole_successful_answer_shows_that_ptt_is_released(answer, state):
    assert told(decode("rigctld", answer)) == {"state": state}


@pytest.mark.parametrize("answer", [b"0\n", b"PTT: 0\nRPRT 0\n", b"get_rit:\nRIT: 0\nRPRT 0\n"])
def test_an_answer_that_does_not_name_one_of_our_questions_tells_nothing(answer):
    assert readings(decode("rigctld", answer)) == []


@pytest.mark.parametrize(
    "before",
    [
        b"",
        b"get_split_vfo:\nSplit: 1\nTX VFO: VFOB\nRPRT 0\n",
        b"get_split_vfo:\nSplit: 0\nRPRT 0\nget_split_vfo:\nRPRT -5\n",
        b"get_vfo:\nVFO: MEM\nRPRT 0\nget_split_vfo:\nSplit: 0\nRPRT 0\n",
        b"get_vfo:\nRPRT -11\nget_split_vfo:\nSplit: 0\nRPRT 0\n",
    ],
    ids=["nothing", "split", "split no longer told", "a memory", "no VFO told"],
)
def test_the_dial_is_the_transmit_frequency_only_once_split_is_known_to_be_off(before):
    assert told(decode("rigctld", before + b"get_freq:\nFrequency: 8779000\nRPRT 0\n")) == {
        "frequency_mhz": None
    }


def test_an_idle_vfo_in_a_recording_is_not_replayed_as_the_transmit_frequency():
    caps = b"dump_caps:\nCaps dump for model: 3073\nRPRT 0\n"
    messages = decode("rigctld", caps + b"get_split_freq:\nTX Frequency: 14300000\nRPRT 0\n")
    assert told(messages) == {"frequency_mhz": None}


def test_a_backend_that_cannot_read_ptt_is_not_believed():
    caps = b"dump_caps:\nCaps dump for model: 14004\nCan set PTT:\tY\nCan get PTT:\tN\nRPRT 0\n"
    messages = decode("rigctld", caps + b"get_ptt:\nPTT: 0\nRPRT 0\n")
    assert (told(messages), reasons(messages)) == ({"state": None}, ["blind_ptt"])


@pytest.mark.parametrize(
    ("level", "power_w"), [(0, 20), (0.333333, 60), (0.4, 150), (0.666667, 150), (1, None)]
)
def test_a_power_level_takes_the_watts_of_the_step_at_or_above_it(level, power_w):
    steps = [{"level": 0, "power_w": 20}, {"level": 0.33, "power_w": 60}, {"level": 0.67, "power_w": 150}]
    answer = f"get_level: RFPOWER\n{level:f}\nRPRT 0\n".encode()
    assert told(decode("rigctld", answer, power_steps=steps)) == {"power_w": power_w}
    assert told(decode("rigctld", answer)) == {"power_w": None}


@pytest.mark.parametrize(
    ("mode", "emission"),
    [("LSB", "ssb"), ("J3E", "ssb"), ("AM", "am"), ("CW", "carrier"), ("PKTUSB", "fsk"), ("D-STAR", None)],
)
def test_only_speech_on_a_sideband_earns_the_lower_mean_power(mode, emission):
    answer = f"get_mode:\nMode: {mode}\nPassband: 2400\nRPRT 0\n".encode()
    assert told(decode("rigctld", answer)) == {"emission": emission}


@pytest.mark.parametrize(
    ("protocol", "answer", "expected"),
    [
        ("rigctld", b"get_split_freq:\nTX Frequency: 0\nRPRT 0\n", {"frequency_mhz": None}),
        ("icom", sentence("PICOA,08,90,TXF,"), {"frequency_mhz": None}),
        ("icom", sentence("PICOA,08,90,TRX,"), {"state": None}),
        ("rotctld", b"get_pos:\nAzimuth: 13.46\nRPRT 0\n", {"elevation_deg": None, "bearing_deg": None}),
        ("signalk-radar", b'{"radars":{"a":{}}}\n', {"state": None, "range_nm": None}),
        ("signalk-radar", b'{"radars":{"a":{"power":{"value":2},"range":{"value":0}}}}\n',
         {"state": "transmitting", "range_nm": None}),
        ("mqtt", b'live {"transmitters":{"hf":{"power_w":0}}}\n', {}),
    ],
)  # fmt: skip
def test_a_value_that_is_absent_or_left_at_0_is_unknown(protocol, answer, expected):
    assert told(decode(protocol, answer)) == expected


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (b"$PICOA,08,90,TRX,TX*07\r\n", {"state": "transmitting"}),
        (b"$PICOA,08,90,TXP,3*3A\r\n", {"power_w": None}),
        (sentence("PICOA,08,90,RXF,8.779000"), {}),
        (sentence("PICOA,90,08,TRX,RX"), {}),
        (sentence("PICOA,20,90,TRX,RX"), {}),
        (b"$PICOA,90,08,TRX*27\r\n", {}),
        (b"$PICOA,08,90,TRX,RX*07\r\n", {}),
        (b"$PICOA,08,90,TRX,RX\r\n", {}),
    ],
    ids=["keyed", "a step", "receiver", "a command", "other radio", "our echo", "damaged", "no checksum"],
)
def test_only_this_icoms_own_sound_answers_are_its_state(line, expected):
    assert told(decode("icom", line)) == expected


@pytest.mark.parametrize(
    ("azimuth", "elevation", "expected"),
    [(400, 30, (30, 40)), (-90, 0, (0, 270)), (90, 170, (10, 270))],
)
def test_a_mount_may_turn_past_north_and_tip_past_the_zenith(azimuth, elevation, expected):
    answer = f"get_pos:\nAzimuth: {azimuth}.00\nElevation: {elevation}.00\nRPRT 0\n".encode()
    assert tuple(told(decode("rotctld", answer)).values()) == expected


def sea_tel(flags=b"H@@@", position=b"E0345A1800C0000", relative=b"R0900H0900S1234"):
    return decode("seatel", b"S%sL1650 RL\r\n>%s\r\n>%s\r\n>" % (flags, position, relative))


def test_a_sea_tels_bearing_is_its_relative_azimuth_not_its_compass_one():
    assert told(sea_tel()) == {"state": "transmitting", "elevation_deg": 34.5, "bearing_deg": 90}


def test_a_muted_sea_tel_is_in_standby():
    assert told(sea_tel(b"HD@@"))["state"] == "standby"


@pytest.mark.parametrize("flags", [b"L@@@", b"HA@@", b"HB@@", b"HP@@", b"H`@@", b"H@H@", b"H@@D"])
def test_a_sea_tel_that_unwraps_searches_slews_or_has_a_fault_may_point_anywhere(flags):
    assert told(sea_tel(flags)) == {"state": "transmitting", "elevation_deg": None, "bearing_deg": None}


@pytest.mark.parametrize(
    "damage", [{"flags": b"H@@"}, {"position": b"E345A1800C0000"}, {"relative": b"R900H0900"}]
)
def test_a_sea_tel_round_that_lost_a_character_gives_no_pointing(damage):
    messages = sea_tel(**damage)
    assert (values(messages, "elevation_deg"), reasons(messages)) == ([], ["malformed"])


def test_a_sea_tel_elevation_in_an_unknown_encoding_is_unknown():
    assert told(sea_tel(position=b"E3550A1800C0000"))["elevation_deg"] is None


@pytest.mark.parametrize(
    ("stream", "states"),
    [
        (b"s 1 1\nL 1 1\n", ["transmitting"] * 2),
        (b"s 1 0 0 0 extra=1 # blocked\n", ["standby"]),
        (b"L 1 0\ns 1 1\ns 1 1\nL 1 0\n", ["standby"] * 2),
        (b"L 1 0\ns 1 0\ns 1 1\n", ["standby", "standby", "transmitting"]),
        (b"s 0\nL 0\ns 1 x\nw 1 45.453 -73.7308 0\nA 15\n", []),
    ],
    ids=["permitted", "muted", "one side mutes", "an old mute", "nothing said"],
)
def test_an_openamip_mute_is_renewed_only_by_the_side_that_imposes_it(stream, states):
    assert values(decode("openamip", stream), "state") == states


@pytest.mark.parametrize(
    ("then", "longitude_deg"),
    [(b"", -15), (b"S 64.2\n", 64.2), (b"S 6x\n", None), (b"S 25 4.5 0\n", None), (b"N\n", None)],
    ids=["kept", "another", "garbled", "inclined orbit", "parked"],
)
def test_the_satellite_holds_until_the_modem_says_otherwise(then, longitude_deg):
    stream = b"S -15.000000 0.000000 0.000000\n" + then + b"s 1 1\n"
    assert decode("openamip", stream)[-1].readings[-1][:2] == ("satellite_longitude_deg", longitude_deg)


def test_the_satellite_is_forgotten_when_the_mirror_is_lost():
    decoder = decoder_for(device("openamip"))
    decoder.feed(b"S -15 0 0\n")
    decoder.reset()
    assert told(decoder.feed(b"s 1 1\n"))["satellite_longitude_deg"] is None


def test_a_satellite_that_was_never_named_is_not_withdrawn():
    decoder = decoder_for(device("openamip"))
    decoder.reset()
    assert told(decoder.feed(b"F\ns 1 1\n")) == {"state": "transmitting"}


@pytest.mark.parametrize(
    ("stream", "states"),
    [
        (b"s 1 0\nN\ns 1 0\nL 0 0\nS 64\ns 1 1\n", ["standby", *[None] * 5]),
        (b"N\nL 0 0\nF\ns 1 1\ns 1 0\n", [None, None, "transmitting", "standby"]),
        (b"s 1 0 0 1\nL 0 0\ns 1 0 0 0\n", [None, None, "standby"]),
    ],
    ids=["ordered", "ended", "begun before we listened"],
)
def test_no_mute_is_believed_while_a_transmitter_test_may_be_on(stream, states):
    assert values(decode("openamip", stream), "state") == states


def test_a_lost_mirror_does_not_end_a_transmitter_test():
    decoder = decoder_for(device("openamip"))
    decoder.feed(b"N\n")
    decoder.reset()
    assert told(decoder.feed(b"s 1 0\n"))["state"] is None


def test_one_terminals_mute_does_not_pass_for_anothers_on_the_same_port():
    decoder = decoder_for(device("openamip"))
    heard = [(b"L 1 1\n", "10.0.0.1:1"), (b"s 1 1\n", "10.0.0.2:1"), (b"s 1 0\n", "10.0.0.3:1")]
    messages = [each for line, sender in heard for each in decoder.feed(line, sender)]
    assert values(messages, "state") == ["transmitting", "transmitting", None]
    assert reasons(messages) == ["ambiguous_talker"]


@pytest.mark.parametrize(
    ("record", "state"),
    [
        (b"0=closed 1=closed 2=closed\n", "off"),
        (b"0=closed 1=closed 2=open\n", "standby"),
        (b"0=closed 1=open 2=open\n", "transmitting"),
        (b"0=open 1=closed 2=closed\n", "transmitting"),
    ],
)
def test_two_handsets_and_a_supply_contact_prove_what_all_of_them_allow(record, state):
    contacts = [PTT | {"line": 0}, PTT | {"line": 1}, PTT | {"line": 2, "closed": "off"}]
    assert values(decode("modbus", record, contact=contacts), "state", "vhf") == [state]


def test_a_supply_contact_alone_says_off_or_transmitting():
    messages = decode("modbus", b"0=closed\n0=open\n1=closed\n", contact=[PTT | {"line": 0, "closed": "off"}])
    assert (values(messages, "state", "vhf"), reasons(messages)) == (["off", "transmitting"], ["malformed"])


@pytest.mark.parametrize(
    ("powers", "state"),
    [
        ([1], "standby"),
        ([3], "standby"),
        ([0], None),
        ([9], None),
        ([1, 0], None),
        ([0, 2], "transmitting"),
        ([], None),
    ],
)
def test_a_radar_is_never_off_and_standby_can_end_with_nobody_acting(powers, state):
    radars = {f"r{index}": {"power": {"value": power}} for index, power in enumerate(powers)}
    assert told(decode("signalk-radar", json.dumps({"radars": radars}).encode() + b"\n"))["state"] == state


def delta(value, path="navigation.attitude", source="can0.35", **keys):
    update = {"$source": source, "values": [{"path": path, "value": value}]}
    return json.dumps({"updates": [update]} | keys).encode() + b"\n"


def test_a_signal_k_list_to_starboard_is_a_positive_roll_in_degrees():
    expected = {"roll_deg": pytest.approx(4, abs=0.01), "pitch_deg": pytest.approx(-5.73, abs=0.01)}
    assert told(decode("signalk", delta({"roll": 0.0698, "pitch": -0.1, "yaw": 2}))) == expected


def test_a_signal_k_sensor_can_be_pinned_inverted_and_offset():
    data = delta({"roll": 0.0698}) + delta({"roll": 0.5}, source="phone")
    messages = decode("signalk", data, source="can0.35", invert_roll=True, roll_offset_deg=1)
    assert told(messages) == {"roll_deg": pytest.approx(-3, abs=0.01)}


def test_signal_k_heading_and_position_are_each_pinned_by_their_own_key():
    data = b"".join(
        delta(number, "navigation.headingTrue", name)
        + delta({"latitude": number}, "navigation.position", name)
        for name, number in (("gyro", 0), ("gps", 1), ("radar", 2))
    )
    messages = decode("signalk", data, source="mru", heading_source="gyro", position_source="gps")
    assert [each[:2] for each in readings(messages)] == [("heading_deg", 0), ("latitude_deg", 1)]
    assert len(values(decode("signalk", data, source="gyro"), "heading_deg")) == 3


def test_a_signal_k_null_withdraws_the_value():
    assert told(decode("signalk", delta(None))) == {"roll_deg": None, "pitch_deg": None}


@pytest.mark.parametrize("roll", [12, True, "0.1", [0.1], float("nan"), float("inf"), 10**400])
def test_a_signal_k_roll_that_is_no_angle_in_radians_is_rejected(roll):
    messages = decode("signalk", delta({"roll": roll}))
    assert (readings(messages), len(reasons(messages))) == ([], 1)


def test_another_vessels_position_is_not_ours():
    ours, theirs = (
        delta({"latitude": latitude}, "navigation.position", context=f"vessels.urn:mrn:imo:mmsi:{mmsi}")
        for latitude, mmsi in ((52, 1), (10, 2))
    )
    hello = b'{"version":"2.23.0","self":"vessels.urn:mrn:imo:mmsi:1"}\n'
    assert values(decode("signalk", hello + 2 * (ours + theirs)), "latitude_deg") == [52]


@pytest.mark.parametrize(
    ("message", "active"),
    [(b'{"active":["bunkering","aloft"]}', True), (b'{"active":["aloft"]}', False), (b"{}", True)],
)
def test_mqtt_switches_only_its_own_activities_and_unknown_is_on(message, active):
    messages = decode("mqtt", b"live %s\n" % message, activities=["bunkering"])
    assert [reading[:3] for reading in readings(messages)] == [("active", active, "bunkering")]


def test_a_transmitter_left_out_of_the_next_mqtt_message_is_unknown():
    messages = decode("mqtt", b'live {"transmitters":{"hf":{"state":"off"}}}\nlive {}\n')
    assert values(messages, "state", "hf") == ["off", None]


def test_an_mqtt_message_that_cannot_be_read_ends_the_off_before_it():
    off = b'live {"transmitters":{"hf":{"state":"off"}}}\n'
    keyed = b'live {"transmitters":{"hf":{"state":"transmitting","emission":"USB"}}}\n'
    messages = decode("mqtt", off + keyed)
    assert (values(messages, "state", "hf"), reasons(messages)) == (["off", None], ["malformed"])


def test_an_mqtt_message_that_is_too_long_ends_the_off_before_it():
    off = b'live {"transmitters":{"hf":{"state":"off"}}}\n'
    keyed = b'live {"transmitters":{"hf":{"state":"transmitting"}}%s}\n' % (b" " * 2_000_000)
    messages = decode("mqtt", off + keyed)
    assert (values(messages, "state", "hf"), reasons(messages)) == (["off", None], ["too_long"])


@pytest.mark.parametrize("protocol", ["signalk", "signalk-radar", "mqtt"])
@pytest.mark.parametrize(("depth", "reason"), [(100_000, "malformed"), (2_000_000, "too_long")])
def test_endless_json_is_refused(protocol, depth, reason):
    start = b"live " if protocol == "mqtt" else b""
    assert reasons(decode(protocol, start + b'{"updates":' + b"[" * depth + b"\n")) == [reason]
