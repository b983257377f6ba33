"""`radhaz decode` names what it met, and its advice can be followed."""

import json
import random
import re
import tarfile
import threading
from typing import get_args

import pytest

from radhaz.cli.decoding.cures import CURES, PINS, SILENT
from radhaz.ship.checks.messages import sections_in
from radhaz.ship.tables.inputs.protocols import Input
from radhaz_sim.devices.signalk import SignalKServer
from radhaz_sim.nmea import sentence
from radhaz_sim.wires import Pty, TcpServer
from rig.command import command
from rig.programs import shared_file

NOISE = random.Random(1).randbytes(2000)
DEPTH = sentence("SDDPT,5.3,0.4,")


def advice(*arguments):
    said = command("decode", *arguments, "--json").stderr
    return " ".join(json.loads(said[said.index("{\n") :])["advice"])


def on_file(tmp_path, data, *settings):
    (tmp_path / "log").write_bytes(data)
    return advice(tmp_path / "log", *(word for each in settings for word in ("--set", each)))


def on_wire(wire, data):
    done = threading.Event()

    def talk():
        while not done.wait(0.05):
            wire.send(data)

    talker = threading.Thread(target=talk)
    talker.start()
    try:
        return advice(wire.url, "--seconds", 0.6)
    finally:
        done.set()
        talker.join()


@pytest.mark.parametrize(
    ("data", "named"),
    [
        (
            b"time,roll,pitch\n" + b"10:15:00,1.5,-0.2\n" * 9,
            'a table (CSV), mostly not in protocol nmea. It begins "time,',
        ),
        (b'<?xml version="1.0"?>\n<gpx>\n</gpx>\n', "GPX"),
        (b"SQLite format 3\0" + NOISE, "`radhaz log`"),
        (b'{"class":"VERSION","release":"3.22"}\n', "gpsd"),
        (b'{"updates":[{"values":[]}]}\n', "--set protocol=signalk"),
        (b"10:15:00.000 R 0DF11923 00 FF 7F 10 00 E8 03 FF\n", "NMEA 2000 as Yacht Devices RAW"),
        (b"!PDGY,127257,3,35,255,10.000,AP9/EADoA/8=\n", "--set protocol=nmea2000"),
        (b"s 1 1\nL 1 1\n", "--set protocol=openamip"),
        (b"\xb5\x62\x01\x07\x04\x00\xff\xfe\x80\x81\x11\x92" * 9, "u-blox"),
        (b"$HEHDT,90.0,T*17\r\n" * 9, "Bad checksums"),
        (b"", "The file is empty"),
    ],
)
def test_a_file_is_called_what_it_is_and_the_baud_rate_is_not_blamed(tmp_path, data, named):
    said = on_file(tmp_path, data)
    assert named in said
    assert "baud" not in said


@pytest.mark.parametrize(
    ("data", "named"),
    [
        (b"HTTP/1.1 400 Bad Request\r\nConnection: close\r\n\r\n", "a web server"),
        (b"10:15:00.000 R 0DF11923 00 FF 7F 10 00 E8 03 FF\r\n", "--set protocol=nmea2000"),
        (b"login: ", 'It begins "login:'),
        (NOISE, "binary data"),
    ],
)
def test_nor_is_it_for_a_tcp_port(data, named):
    with TcpServer() as wire:
        said = on_wire(wire, data)
    assert named in said
    assert "baud" not in said


def test_nor_for_a_server_that_wants_a_token():
    with SignalKServer(token="read-only") as server:
        said = advice(server.url, "--set", "protocol=signalk", "--seconds", 1.5)
    assert "token_file" in said
    assert "baud" not in said


def test_it_is_for_noise_on_a_serial_port_even_with_no_line_end(tmp_path):
    with Pty(tmp_path / "tty") as wire:
        assert "wrong baud rate?" in on_wire(wire, b"\xe6\x80\xf8\x00")


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("IIXDR,A,0.5,D,HEEL,A,-1.-3,D,TRIM", "IIXDR: field TRIM is missing or garbled in 2 of 2"),
        ("HEHDT,9x.0,T", "HEHDT: field heading is missing or garbled in 2 of 2"),
        ("PRDID,171,2,90", "PRDID: field pitch_deg is impossible in 2 of 2"),
        ("HCHDG,90.0,,,,", "heading_deg is never known: in HCHDG"),
    ],
)
def test_a_field_that_is_always_at_fault_is_named_however_rare_its_sentence(tmp_path, body, named):
    assert named in on_file(tmp_path, DEPTH * 500 + sentence(body) * 2)


def test_the_real_navicos_trim_is_named_and_its_heel_kept():
    said = command("decode", shared_file("data/nmea/navico-gofree-xdr-malformed.log"))
    assert said.values("roll_deg") == [0.5] * 141
    assert "field TRIM is missing or garbled in 141 of 141" in said.stderr


def test_a_pinned_talker_is_not_bypassed_by_a_garbled_field(tmp_path):
    (tmp_path / "log").write_bytes(sentence("IIXDR,A,0.5,D,HEEL,A,-1.-3,D,TRIM"))
    assert command("decode", tmp_path / "log", "--set", "talker=WI").lines == []


def test_rivals_on_a_signalk_input_are_pinned_with_its_own_keys(tmp_path):
    values = [
        {"path": "navigation.attitude", "value": {"roll": 0}},
        {"path": "navigation.headingTrue", "value": 1},
    ]
    deltas = json.dumps({"updates": [{"$source": name, "values": values} for name in "ab"]})
    said = on_file(tmp_path, deltas.encode(), "protocol=signalk")
    assert re.findall(r"(\w+) = ", said) == ["source", "heading_source"]


def test_an_icom_is_not_told_to_allow_missing_checksums(tmp_path):
    said = on_file(tmp_path, b"$PICOA,08,90,TRX,TX\r\n", "protocol=icom")
    assert "checksum" in said
    assert "allow_missing_checksum" not in said


def test_no_advice_names_a_key_without_asking_whether_the_input_has_it():
    def named(words):
        return re.findall(r"\b([a-z_]+) = ", words)

    sections = {
        protocol: section.model_fields
        for section in sections_in(Input)
        for protocol in get_args(section.model_fields["protocol"].annotation)
    }
    for choices in (*CURES.values(), *PINS.values()):
        for key, words in choices:
            assert named(words) == ([key] if key else [])
            assert key is None or any(key in keys for keys in sections.values())
    assert all(key in sections[protocol] for protocol, words in SILENT.items() for key in named(words))


def test_an_archive_whose_sentences_can_be_read_is_not_blamed_on_a_cable(tmp_path):
    (tmp_path / "bridge.log").write_bytes(sentence("HEHDT,12.0,T") * 20)
    with tarfile.open(tmp_path / "logs.tgz", "w:gz") as archive:
        archive.add(tmp_path / "bridge.log", "bridge.log")
    assert advice(tmp_path / "logs.tgz") == "This is an archive. Unpack it, and give the log that is inside."
