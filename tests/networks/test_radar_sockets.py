"""Radars heard through real sockets, and by the real daemon."""

import json
import os
import subprocess
import sys
import threading
from itertools import count

import pytest

from radhaz_sim.devices.radars import Datagram, NavicoRadar, RaymarineRadar
from rig.daemon import Daemon, until
from rig.devices import Reader
from rig.networks import Loopback, boat, private_group
from rig.programs import ROOT, need, radhaz, shared_file

LOOPBACK = "interface=127.0.0.1"
ECHO = b"\x03\x00\x28\x00" + bytes(500)


def own_radar(radar_type):
    """On groups of its own. Its beacons go to the usual place, where every other test can hear them."""
    groups = private_group(), private_group()
    radar = NavicoRadar(groups=groups) if radar_type is NavicoRadar else RaymarineRadar(group=groups[0])
    return radar, f"udp://{groups[0]}?{LOOPBACK}"


def play_until(condition, radar, lan, clock=count(0, 3), keep=lambda datagram: True):  # noqa: B008
    def turn():
        for datagram in filter(keep, radar.datagrams(next(clock))):
            lan.send(datagram)
        return condition()

    return until(turn)


def test_a_group_that_a_beacon_announces_is_joined_and_joined_again_after_a_silence():
    radar, url = own_radar(NavicoRadar)
    radar.b_transmitting = True
    with Loopback() as lan, Reader("navico", url=url, stale_after_s=0.25) as reader:
        play_until(lambda: "transmitting" in reader.values("state"), radar, lan)
        reader.loses("nothing from the radar's network")
        reader.messages.clear()
        radar.has_display = False
        play_until(lambda: "transmitting" in reader.values("state"), radar, lan)


def test_a_flood_of_echoes_while_the_daemon_is_busy_does_not_push_out_the_report():
    radar, url = own_radar(RaymarineRadar)
    with Loopback() as lan, Reader("raymarine", url=url, stale_after_s=60) as reader:
        play_until(lambda: reader.values("state"), radar, lan)
        is_busy, may_go_on = threading.Event(), threading.Event()
        reader._loop.call_soon_threadsafe(lambda: (is_busy.set(), may_go_on.wait(30)))
        assert is_busy.wait(30)
        radar.transmitting = True
        for datagram in [Datagram(ECHO, radar.address, radar.group)] * 10_000 + radar.datagrams(0):
            lan.send(datagram)
        may_go_on.set()
        reader.hears(state="transmitting")
    assert ECHO not in reader.chunks


def test_where_the_kernel_cannot_drop_echoes_the_input_does(monkeypatch):
    monkeypatch.setattr("radhaz.links.udp.keep_only", lambda *_: None)
    radar, url = own_radar(RaymarineRadar)
    radar.transmitting, radar.echoes_hz = True, 5
    with Loopback() as lan, Reader("raymarine", url=url) as reader:
        play_until(lambda: len(reader.values("state")) > 2, radar, lan)
    assert {chunk[:4] for chunk in reader.chunks} <= {b"\x02\x00\x28\x00", bytes(4)}


def test_two_radars_on_one_group_are_kept_apart_in_the_daemon_and_in_its_recording(tmp_path):
    ours, url = own_radar(RaymarineRadar)
    other = RaymarineRadar("198.18.4.118", ours.group)
    other.transmitting, other.echoes_hz, ours.echoes_hz = True, 20, 20
    with Loopback() as lan:
        ship = boat("raymarine", url=url, radar=lan.address_of(ours.address), stale_after_s=60)
        with Daemon(tmp_path, f'{ship}[recording]\npath = "recording.jsonl"\n') as daemon:
            for ours.transmitting, level in ((False, "caution"), (True, "hazard"), (False, "caution")):
                play_until(lambda: True, other, lan)
                play_until(lambda level=level: daemon.state()["areas"]["mast"]["level"] == level, ours, lan)
                play_until(lambda: True, other, lan)
            assert daemon.stop() == 0
    recording = tmp_path / "recording.jsonl"
    assert "\\u0003\\u0000(\\u0000" not in recording.read_text(), "echo data"
    events = map(json.loads, radhaz("replay", daemon.ship_path, recording, "--json").stdout.splitlines())
    states = [event["state"] for event in events if event["event"] == "transmitter"]
    assert [state for state in states if state != "unknown"] == ["standby", "transmitting", "standby"]


def test_captures_turn_the_mast_from_amber_to_red_and_the_daemon_sends_nothing(tmp_path):
    """They hold real transmit commands, so they are played where there is no network but loopback."""
    shared_file("data/networks/radar")
    isolated = [need("unshare"), "--map-root-user", "--net"]
    if subprocess.run([*isolated, "true"], capture_output=True).returncode:
        pytest.skip("this user may not make a network namespace")
    command = [*isolated, sys.executable, "-m", "networks.isolated", tmp_path, need("ip")]
    env = os.environ | {"PYTHONPATH": str(ROOT / "tests")}
    done = subprocess.run(command, capture_output=True, text=True, timeout=150, env=env)
    assert done.returncode == 0, done.stdout + done.stderr
    outcome = json.loads(done.stdout)
    assert outcome["levels"] == {name: ["caution", "hazard"] for name in outcome["levels"]}
    assert len(outcome["levels"]) == 4
    assert outcome["datagrams_sent"] == outcome["datagrams_played"] > 1000
    assert outcome["unroutable"] == 0, "nor did it try to reach a radar"
