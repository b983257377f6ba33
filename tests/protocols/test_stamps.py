"""The time that a source gives its own values, and whose values they are."""

import json

import pytest

from radhaz.protocols.catalogue import decoder_for
from radhaz_sim.nmea import sentence
from rig import devices
from rig.nmea import decode, nmea_input, readings, reasons
from rig.programs import shared_file

PLACE = "5000.0,N,00100.0,W"


def tagged(tags, body):
    return sentence(tags, start="\\").rstrip() + b"\\" + sentence(body)


def stamps(messages):
    """One for each message that tells something."""
    told = [{each.stamp for each in readings([message])} for message in messages]
    assert all(len(stamp) < 2 for stamp in told)
    return [stamp.pop() for stamp in told if stamp]


@pytest.mark.parametrize(
    ("body", "stamp"),
    [
        (f"GPRMC,101502.40,A,{PLACE},,,010125,,,A", "101502.40"),
        (f"GPGGA,101502,{PLACE},1,09,0.9,12.0,M,47.0,M,,", "101502"),
        (f"GPGLL,{PLACE},101502,A,A", "101502"),
        ("PASHR,101502.125,090.00,T,-04.50,+01.25,0.1,0.1,0.1,0.1,1", "101502.125"),
        ("PASHR,ATT,388801.5,065.00,+001.20,+004.50,0.0021,0.0130,0", "388801.5"),
        (f"GPGLL,{PLACE}", ""),
        (f"GPGGA,,{PLACE},1,09,0.9,12.0,M,47.0,M,,", ""),
        (f"GPGGA,--:--,{PLACE},1,09,0.9,12.0,M,47.0,M,,", ""),
        ("PASHR,,090.00,T,-04.50,+01.25,0.1,0.1,0.1,0.1,1", ""),
        # Its time is that of the last reset of the peak values, which a sound inclinometer does not renew.
        ("IIHRM,4.0,12.0,4.0,4.0,A,4.0,4.0,101502,01,01", ""),
    ],
)
def test_a_sentence_is_stamped_with_its_own_time_if_it_has_one(body, stamp):
    assert stamps(decode(sentence(body))) == [stamp]


def test_a_sentence_that_repeats_takes_each_new_tag_time_and_is_read_once():
    decoder = decoder_for(nmea_input())
    lines = [tagged(f"s:IN0001,c:{time}", "PRDID,1,2,90") for time in (1406851200, 1406851201, 0)]
    messages = decoder.feed(b"".join(lines) + tagged("s:IN0001", "PRDID,1,2,90"))
    assert stamps(messages) == ["1406851200", "1406851201", "", ""]
    assert decoder._recall.cache_info().misses == 1


def test_a_gateways_clock_does_not_hide_that_the_sensors_has_stopped():
    lines = [tagged(f"c:{time}", f"GPGLL,{PLACE},101502,A,A") for time in (1406851200, 1406851201)]
    assert stamps(decode(b"".join(lines))) == ["101502", "101502"]


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        (["000000.00", "000000.00"], ["", ""]),
        (["120000", "120000"], ["", ""]),
        (["101510"] * 5 + ["101520"] * 153, [""] * 156 + ["101520"] * 2),
        (["115959", "120000", "120000"], ["115959", "120000", "120000"]),
    ],
    ids=["midnight for ever", "noon for ever", "in steps of ten seconds, until it stops", "stopped at noon"],
)
def test_a_talker_without_a_clock_is_not_taken_for_one_that_has_stopped(times, expected):
    assert stamps(decode(b"".join(sentence(f"GPGLL,{PLACE},{time},A,A") for time in times))) == expected


@pytest.mark.parametrize(
    ("name", "origin"), [("oxts-pashr", "PASHR"), ("seapath330-psxn23-nbp1406", "INGGA")]
)
def test_real_sensors_renew_their_stamp_with_every_sentence(name, origin):
    messages = decode(shared_file(f"data/nmea/{name}.log").read_bytes())
    told = stamps(each for each in messages if each.origin == origin)
    assert len(set(told)) == len(told) >= 100


def test_a_real_plotter_whose_time_moves_every_ten_seconds_is_not_stamped():
    messages = decode(shared_file("data/nmea/radar-rsd-paccup.log").read_bytes())
    assert stamps(each for each in messages if each.origin == "ECGGA") == [""] * 217


def heading(radians, context="vessels.self", **keys):
    update = {"values": [{"path": "navigation.headingTrue", "value": radians}]} | keys
    return json.dumps({"context": context, "updates": [update]}).encode() + b"\n"


@pytest.mark.parametrize(("written", "stamp"), [("2026-01-01T10:15:02.4Z",) * 2, (None, ""), (7, "")])
def test_a_signal_k_update_is_stamped_with_its_timestamp(written, stamp):
    assert stamps(devices.decode("signalk", heading(1, timestamp=written))) == [stamp]


def test_each_signal_k_source_is_an_origin_of_its_own():
    sources = [{"label": "can0", "src": "35"}, {"label": "can0", "src": 7}, {"label": "mux", "talker": "HE"}]
    data = heading(1, **{"$source": "gyro"}) + b"".join(heading(1, source=each) for each in sources)
    origins = [each.origin for each in readings(devices.decode("signalk", data))]
    assert origins == ["gyro", "can0.35", "can0.7", "mux.HE"]


def test_without_a_greeting_an_ais_targets_heading_is_not_ours():
    target = heading(1, "vessels.urn:mrn:imo:mmsi:2")
    messages = devices.decode("signalk", heading(0) + target + heading(0))
    assert (devices.values(messages, "heading_deg"), reasons(messages)) == ([0, 0], ["other_talker"])


def test_a_name_that_two_radars_answer_to_gives_neither_a_range():
    x_band, s_band = (tagged(f"s:RA000{n}", f"RARSD,,,,,,,,,,,{nm},N,H") for n, nm in ((1, 24), (2, 0.5)))
    messages = decode(x_band + s_band + x_band, transmitters={"RA": "x-band"})
    assert devices.values(messages, "range_nm", "x-band") == [24, None, None]
    assert reasons(messages) == ["ambiguous_talker"] * 2
    messages = decode(x_band + s_band + x_band, transmitters={"RA0001": "x-band", "RA": "s-band"})
    assert [each[1:3] for each in readings(messages)] == [(24, "x-band"), (0.5, "s-band"), (24, "x-band")]
