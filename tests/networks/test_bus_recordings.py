"""Logs of real NMEA 2000 buses, against what canboat's analyzer and the nmea2000 package read in them."""

import math
from functools import cache

import pytest
from nmea2000.decoder import NMEA2000Decoder

from radhaz.protocols.nmea2000.discovery import BusDiscovery
from radhaz.protocols.nmea2000.logs import timed_pieces
from rig.devices import decode, device
from rig.networks import truth
from rig.nmea import readings, reasons
from rig.programs import shared_file

FORMS = {
    "actisense-ascii.log": "Actisense ASCII",
    "candump-log.log": "candump",
    "candump-screen.log": "candump",
    "csv-dirona-switch-banks.log": "canboat CSV",
    "csv-two-roll-sensors.log": "canboat CSV",
    "ikonvert.log": "iKonvert",
    "ydraw-merrimac.log": "Yacht Devices RAW",
}
NGT1 = "ngt1-ev1.bin"


def log(name):
    return shared_file(f"data/networks/n2k/{name}").read_bytes()


@cache
def messages(name):
    return decode("nmea2000", log(name) + b"\n")


def by_source(name, quantity):
    found = {}
    for each in readings(messages(name)):
        if each.quantity == quantity and each.value is not None:
            found.setdefault(each.origin.removeprefix("source "), []).append(each.value)
    return found


def outline(values):
    return {"n": len(values), "first": values[0], "min": min(values), "max": max(values)}


@pytest.mark.parametrize("name", FORMS)
def test_rolls_and_counts_are_those_that_canboat_finds(name):
    expected = truth("n2k")[name]
    assert {source: outline(rolls) for source, rolls in by_source(name, "roll_deg").items()} == {
        source: pytest.approx(figures, abs=0.0006)
        for source, figures in expected["roll_deg_by_source"].items()
    }
    counts, told = expected["messages"], [each.quantity for each in readings(messages(name))]
    assert told.count("heading_deg") == counts.get("127250", 0)
    assert told.count("latitude_deg") == counts.get("129025", 0) + counts.get("129029", 0)
    assert len(reasons(messages(name))) == (8 if name == "ikonvert.log" else 0), (
        "only that one has torn lines"
    )
    if expected["first_position"]:
        source, *position = expected["first_position"]
        first = [by_source(name, key)[str(source)][0] for key in ("latitude_deg", "longitude_deg")]
        assert first == pytest.approx(position, abs=1e-6)
    else:
        assert by_source(name, "latitude_deg") == {}


def test_an_ngt1_s_binary_frames_give_the_rolls_of_the_same_bus_s_text_log():
    ((source, rolls),) = by_source(NGT1, "roll_deg").items()
    assert (source, len(rolls), round(min(rolls), 2), round(max(rolls), 2)) == ("204", 796, -1.04, 1.31)
    assert "bad_checksum" not in reasons(messages(NGT1))


@pytest.mark.parametrize("name", [name for name in FORMS if name != "ikonvert.log"])
def test_every_roll_and_pitch_is_the_oracle_s(name):
    oracle, expected = NMEA2000Decoder(), {"roll": {}, "pitch": {}}
    for line in log(name).decode().splitlines():
        if not line.startswith("#") and any(mark in line for mark in (",127257,", "F119")):
            message = oracle.decode(line.strip())
            for field in message.fields if message and message.PGN == 127257 else ():
                if field.id in expected and field.value is not None:
                    expected[field.id].setdefault(str(message.source), []).append(math.degrees(field.value))
    assert expected["roll"]
    for key, sources in expected.items():
        assert by_source(name, f"{key}_deg") == {
            source: pytest.approx(each) for source, each in sources.items()
        }


def test_a_magnetic_heading_is_made_true_or_else_is_unknown():
    assert by_source("csv-dirona-switch-banks.log", "heading_deg")["7"][0] == pytest.approx(86.63, abs=0.01)
    # 225.31° magnetic near Boston, where the variation was about 14.7° W.
    assert by_source("candump-screen.log", "heading_deg")["128"][0] == pytest.approx(210.6, abs=0.1)
    assert by_source("candump-log.log", "heading_deg") == {}


def test_real_switch_banks_are_read_as_contacts():
    """Bank 2 sends 54 F0: from the low bits, off, on, on, on, off, off, and the rest absent."""
    contacts = [
        {"bank": 2, "line": line, "transmitter": f"set-{line}", "closed": "off"} for line in (1, 2, 7)
    ]
    told = readings(decode("nmea2000", log("csv-dirona-switch-banks.log"), contact=contacts))
    assert {(each.subject, each.value) for each in told if each.quantity == "state"} == {
        ("set-1", "transmitting"),
        ("set-2", "off"),
        ("set-7", None),
    }


def test_a_real_sensor_is_pinned_by_its_name_from_the_moment_that_it_claims_its_address():
    told = readings(decode("nmea2000", log("csv-dirona-switch-banks.log"), source="C050A003113125EF"))
    origins = [each.origin for each in told if each.quantity == "roll_deg"]
    assert set(origins) == {"source 105"}
    assert 10 < len(origins) < 26


@pytest.mark.parametrize(("name", "form"), [*FORMS.items(), (NGT1, "Actisense NGT-1")])
def test_the_form_is_recognised_and_the_table_loads(name, form):
    discovery = BusDiscovery()
    discovery.feed(log(name)[:20_000])
    ((description, table),) = discovery.found()
    assert description.split(";")[0] == f"NMEA 2000 as {form}"
    assert (device(**table).source is not None) == (len(by_source(name, "roll_deg")) > 1)


def test_a_second_program_s_stamps_do_not_set_a_log_s_clock_back():
    head = log("csv-dirona-switch-banks.log")[:100_000]
    times_s = [time_s for time_s, _ in timed_pieces([head]) if time_s is not None]
    assert times_s == sorted(times_s)
    assert times_s[0] == 1456689422.364
