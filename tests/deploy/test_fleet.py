"""Three simulated ships, each with its daemon, broker and bridge, report over TLS to one broker ashore."""

import socket
import ssl
import subprocess
import sys
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from rig.daemon import DEADLINE_S, Daemon, until
from rig.deployment import (
    PASSWORD,
    SatelliteLink,
    log_in,
    make_certificate,
    ship_broker,
    shore_broker,
    uplink,
)
from rig.programs import ROOT, free_port

SHIPS = ("alpha", "bravo", "charlie")


def sail(stack, folder, ship_id, shore, certificate):
    folder.mkdir()
    link = stack.enter_context(SatelliteLink(shore.port))
    broker = stack.enter_context(ship_broker(folder))
    bridge = stack.enter_context(uplink(folder, ship_id, broker, link.port, certificate))
    aboard = stack.enter_context(log_in(broker, "dashboard"))
    feed = f"udp://127.0.0.1:{free_port(socket.SOCK_DGRAM)}"
    simulator = [sys.executable, "-m", "radhaz_sim", "play", "coaster", "--url", feed, "--seconds", "600"]
    process = stack.enter_context(subprocess.Popen(simulator, stdout=subprocess.DEVNULL))
    stack.callback(process.kill)
    text = (ROOT / "config/coaster.toml").read_text().replace('id = "coaster"', f'id = "{ship_id}"')
    text = text.replace("commands = false", "commands = true")
    text = text.replace("udp://127.0.0.1:10110", feed).replace("[mqtt]", '[mqtt]\nusername = "radhaz"')
    daemon = stack.enter_context(Daemon(folder, text, broker, env={"RADHAZ_MQTT_PASSWORD": PASSWORD}))
    root = f"radhaz/{ship_id}"
    return SimpleNamespace(root=root, link=link, broker=broker, bridge=bridge, aboard=aboard, daemon=daemon)


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fleet")
    certificate = make_certificate(folder)
    with ExitStack() as stack:
        shore = stack.enter_context(shore_broker(folder, SHIPS))
        office = stack.enter_context(log_in(shore, "office", certificate))
        ships = {name: sail(stack, folder / name, name, shore, certificate) for name in SHIPS}
        for ship in ships.values():
            office.wait_for(f"{ship.root}/status", "online")
        yield SimpleNamespace(office=office, log_in=lambda user: log_in(shore, user, certificate), **ships)


def last(subscriber, topic):
    return subscriber.on(topic)[-1]


def numbers(subscriber, ship):
    """Of the events heard, in order, without repeats."""
    return list(dict.fromkeys(each.json["seq"] for each in subscriber.on(f"{ship.root}/event")))


def carry_out(ship, action, **target):
    """The number of the command's event."""
    mark = ship.aboard.mark()
    assert ship.daemon.command(action, **target)["accepted"]
    return ship.aboard.wait_for("event", since=mark, event="command", action=action).json["seq"]


def cut(fleet, ship):
    mark = fleet.office.mark()
    ship.link.is_cut = True
    fleet.office.wait_for(f"{ship.root}/link", "0", since=mark)
    return fleet.office.mark()


def test_the_office_has_each_ships_state_and_none_of_what_repeats_each_second(fleet):
    for ship in (fleet.alpha, fleet.bravo, fleet.charlie):
        ship.aboard.wait_for("heartbeat")
        ship.aboard.wait_for("light/bunker")
        fleet.office.wait_for(f"{ship.root}/transmitter/radar", state="transmitting")
        fleet.office.wait_for(f"{ship.root}/event", seq=carry_out(ship, "activate", area="barge"))
    kinds = {each.topic.split("/")[2] for each in fleet.office.heard}
    assert kinds - {"alert"} == {"link", "status", "area", "transmitter", "event"}
    with fleet.log_in("office") as latecomer:
        for name in SHIPS:
            assert latecomer.wait_for(f"radhaz/{name}/area/barge", active=True).retained


def test_after_a_cut_link_the_office_has_the_present_state_and_every_event(fleet):
    ship, office = fleet.alpha, fleet.office
    before = carry_out(ship, "secure", transmitter="vhf")
    office.wait_for(f"{ship.root}/event", seq=before)
    mark = cut(fleet, ship)
    for action in ["activate", "deactivate"] * 15 + ["activate"]:
        newest = carry_out(ship, action, area="bunker")
    office.wait_for(f"{fleet.bravo.root}/event", seq=carry_out(fleet.bravo, "activate", area="bunker"))
    assert not office.on(f"{ship.root}/#", since=mark)

    ship.link.is_cut = False
    office.wait_for(f"{ship.root}/event", seq=newest)
    office.wait_for(f"{ship.root}/area/bunker", since=mark, active=True)
    assert [seq for seq in numbers(office, ship) if before <= seq <= newest] == list(
        range(before, newest + 1)
    )
    assert not office.on(f"{ship.root}/area/bunker", since=mark, active=False), "stale state was sent"
    assert last(office, f"{ship.root}/link").text == "1"


def test_events_that_a_power_cut_takes_from_the_queue_show_as_a_gap_in_the_numbers(fleet):
    ship, office = fleet.bravo, fleet.office
    mark = cut(fleet, ship)
    lost = carry_out(ship, "secure", transmitter="vhf")
    # By the time of a later event, the first has left the ship's broker for the uplink's queue.
    carry_out(ship, "secure", transmitter="radar")
    ship.bridge.kill()
    ship.link.is_cut = False
    ship.bridge.start()
    office.wait_for(f"{ship.root}/transmitter/vhf", since=mark, secured_by="chief officer")
    office.wait_for(f"{ship.root}/event", seq=carry_out(ship, "release", transmitter="vhf"))
    heard = numbers(office, ship)
    assert min(heard) < lost < max(heard)
    assert lost not in heard


def test_one_ship_cannot_speak_for_another_or_listen_to_it(fleet):
    mark = fleet.office.mark()
    with fleet.log_in("alpha") as alpha:
        fleet.office.publish("radhaz/bravo/area/barge", "forged")
        alpha.publish("radhaz/bravo/area/barge", "forged")
        alpha.publish("radhaz/alpha/end", "end")
        fleet.office.wait_for("radhaz/alpha/end")
        assert not alpha.heard
    assert not fleet.office.on("#", "forged", since=mark)


def test_a_command_published_ashore_does_not_reach_the_ship(fleet):
    ship, command = fleet.charlie, {"action": "secure", "transmitter": "hf", "by": "superintendent"}
    # With the ship's own login, so that it is the bridge that keeps them out and not the shore's ACL.
    with fleet.log_in("charlie") as ashore:
        ashore.publish(f"{ship.root}/command", command)
        ashore.publish(f"{ship.root}/area/barge", "forged", retain=True)
    fleet.office.wait_for(f"{ship.root}/command")
    fleet.office.wait_for(f"{ship.root}/event", seq=carry_out(ship, "activate", area="bunker"))
    assert not ship.aboard.on("command")
    assert not ship.aboard.on("#", "forged")
    assert ship.daemon.state()["transmitters"]["hf"]["secured_by"] is None


def test_a_ship_whose_broker_dies_with_its_daemon_is_not_left_online(fleet):
    ship, status = fleet.charlie, f"{fleet.charlie.root}/status"
    mark = fleet.office.mark()
    ship.broker.kill()
    ship.daemon.kill()
    fleet.office.wait_for(status, "0", since=mark)
    ship.broker.start()
    fleet.office.wait_for(status, "1", since=mark)
    ship.daemon.start()
    until(lambda: last(fleet.office, status).text == "online")


def publish_packet(topic, payload, packet_id=b""):
    """MQTT 3.1.1, section 3.3; at QoS 1 if it has a packet id."""
    body = len(topic).to_bytes(2) + topic.encode() + packet_id + payload
    return bytes([0x32 if packet_id else 0x30, len(body)]) + body


def test_a_shore_broker_that_sends_what_was_never_asked_for_gets_no_further_than_the_uplink(tmp_path):
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(make_certificate(tmp_path), tmp_path / "shore.key")
    with (
        tls.wrap_socket(socket.create_server(("127.0.0.1", 0)), server_side=True) as listener,
        ship_broker(tmp_path) as broker,
        log_in(broker, "radhaz") as aboard,
        uplink(tmp_path, "alpha", broker, listener.getsockname()[1], tmp_path / "shore.crt"),
    ):
        aboard.publish("radhaz/alpha/status", "online", retain=True)
        listener.settimeout(DEADLINE_S)
        with listener.accept()[0] as shore:
            shore.settimeout(DEADLINE_S)

            def expect(wanted):
                received = b""
                while wanted not in received:
                    received += (chunk := shore.recv(4096))
                    assert chunk, "the uplink hung up"

            expect(b"MQTT")
            shore.sendall(b"\x20\x02\x00\x00")
            expect(b"online")
            for topic in ("command", "light/bunker", "area/bunker"):
                shore.sendall(publish_packet(f"radhaz/alpha/{topic}", b"green"))
            shore.sendall(publish_packet("radhaz/alpha/event", b"green", packet_id=b"\x00\x07"))
            expect(b"\x40\x02\x00\x07")
            aboard.publish("radhaz/alpha/area/barge", "end")
            expect(b"end")
        aboard.wait_for("#", "end")
        assert not aboard.on("#", "green")
