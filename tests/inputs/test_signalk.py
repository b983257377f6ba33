"""A simulated Signal K server: its deltas and its Radar API."""

import pytest

from radhaz_sim.devices.signalk import Radar, SignalKServer
from radhaz_sim.wires import TcpServer
from rig.daemon import until
from rig.devices import Reader
from rig.nmea import readings, reasons
from rig.programs import free_port

BOTH = ["signalk", "signalk-radar"]


@pytest.fixture
def server():
    with SignalKServer() as running:
        yield running


def radar_input(server, **keys):
    return Reader("signalk-radar", url=server.url, poll_s=0.02, **keys)


def test_deltas_give_motion_heading_and_position(server):
    with Reader("signalk", url=server.url) as ship:
        ship.hears(roll_deg=pytest.approx(4), pitch_deg=pytest.approx(-1.5), heading_deg=90)
        ship.hears(latitude_deg=52, longitude_deg=4)


def test_a_source_that_the_server_does_not_prefer_is_heard_too(server):
    server.other_headings_deg = {"radar": 96}
    with Reader("signalk", url=server.url) as ship:
        until(lambda: len(set(ship.values("heading_deg"))) == 2)
    headings = {each.origin: each.value for each in readings(ship.messages) if each.quantity == "heading_deg"}
    assert headings == {"can0.35": 90, "radar": pytest.approx(96)}


def test_a_frozen_gateway_shows_in_its_stamps(server):
    def stamps():
        return [each.stamp for each in readings(ship.messages) if each.quantity == "roll_deg"]

    with Reader("signalk", url=server.url) as ship:
        until(lambda: len(set(stamps())) >= 2)
        server.frozen = True
        until(lambda: stamps().count(stamps()[-1]) >= 3)


def test_what_the_server_remembers_of_a_dead_sensor_is_not_fresh(server):
    server.sensors_alive = False
    with Reader("signalk", url=server.url, stale_after_s=0.2) as ship:
        until(lambda: reasons(ship.messages).count("cached") >= 6, "two connections")
    assert readings(ship.messages) == []


@pytest.mark.parametrize("protocol", BOTH)
def test_a_server_that_restarts_is_found_again(protocol):
    port = free_port()
    with Reader(protocol, url=f"http://127.0.0.1:{port}") as reader:
        for _ in range(2):
            reader.loses("refused")
            reader.messages.clear()
            with SignalKServer(port):
                until(lambda: readings(reader.messages))


@pytest.mark.parametrize("protocol", BOTH)
def test_a_server_that_wants_a_token_gets_it_from_a_file(tmp_path, protocol):
    token = tmp_path / "token"
    with (
        SignalKServer(token="read-only") as server,
        Reader(protocol, url=server.url, token_file=str(token)) as reader,
    ):
        reader.loses(str(token))
        token.write_text("expired\n")
        reader.loses("refuses the token")
        token.write_text("read-only\n")
        until(lambda: readings(reader.messages))


@pytest.mark.parametrize("protocol", BOTH)
def test_a_missing_token_is_named_with_where_to_put_it(protocol):
    with (
        SignalKServer(token="read-only") as server,
        Reader(protocol, url=server.url, stale_after_s=1) as reader,
    ):
        reader.loses("wants a token")
    assert "token_file" in reader.causes[-1]
    assert readings(reader.messages) == []


@pytest.mark.parametrize("protocol", BOTH)
def test_a_redirect_is_not_followed(protocol):
    with TcpServer() as server, Reader(protocol, url=f"http://127.0.0.1:{server.port}") as reader:
        assert server.receive(30).startswith(b"GET /signalk/")
        server.send(b"HTTP/1.1 302 Found\r\nLocation: /spokes\r\nContent-Length: 0\r\n\r\n")
        assert "redirects" in until(lambda: reader.causes)[0]
        assert b"spokes" not in server.receive(30)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (b"", "no answer"),
        (b"HTTP/1.1 200 OK\r\nContent-Length: 6\r\n\r\n<html>", "not version 3"),
        (b"HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n{}", "lists no radar"),
        (b'HTTP/1.1 200 OK\r\nContent-Length: 16\r\n\r\n{"a/spokes?":{}}', "not version 3"),
        (b'HTTP/1.1 200 OK\r\nContent-Length: 20\r\n\r\n[{"id":"a/spokes?"}]', "not version 3"),
        (b"HTTP/1.1 200 OK\r\nContent-Length: 900000\r\n\r\n" + b" " * 300_000, "longer than"),
        (b"$GPGGA,,,\r\n\r\n", "Bad status line"),
    ],
    ids=["silence", "web page", "no radar", "path in an id", "the same in an array", "endless", "no HTTP"],
)
def test_what_is_no_radar_api_is_named_and_tells_nothing(answer, cause):
    with TcpServer() as server:
        url = f"http://127.0.0.1:{server.port}"
        with Reader("signalk-radar", url=url, poll_s=0.1, stale_after_s=5 if answer else 0.2) as radar:
            server.receive(30)
            server.send(answer)
            assert cause in until(lambda: radar.causes)[0]
    assert radar.messages == []


@pytest.mark.parametrize("as_array", [False, True])
def test_a_dual_range_antenna_transmits_when_either_of_its_radars_does(server, as_array):
    server.lists_radars_as_array = as_array
    with radar_input(server) as radar:
        radar.hears(state="standby", range_nm=1.5)
        server.radars["nav1034B"] = Radar(power=2, range_m=22_224)
        radar.hears(state="transmitting", range_nm=None)


def test_a_radar_that_the_server_calls_off_may_only_have_lost_its_cable(server):
    server.radars = {"furuno": Radar(power=2)}
    with radar_input(server) as radar:
        radar.hears(state="transmitting", range_nm=1.5)
        server.radars["furuno"].power = 0
        radar.hears(state=None, range_nm=None)


def test_a_named_radar_is_kept_apart_from_others_and_is_lost_when_it_vanishes(server):
    server.radars["nav1034B"].power = 2
    with radar_input(server, radars=["nav1034A"]) as radar:
        radar.hears(state="standby")
        del server.radars["nav1034A"]
        radar.loses("404")


def test_a_radar_that_leaves_the_list_is_not_spoken_for_by_the_one_that_stays(server):
    server.radars = {"ours": Radar(power=2), "other": Radar(power=1)}
    with radar_input(server) as radar:
        radar.hears(state="transmitting", range_nm=1.5)
        del server.radars["ours"]
        radar.hears(state=None, range_nm=None)
    assert "radar_missing" in reasons(radar.messages)
