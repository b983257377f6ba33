"""What release 0.1.0 (commit 1da97fe) offered is still there, and what it stored still opens.

All that is in the folder 0.1.0 came from that commit's own code. Never change it.
"""

import json
import shutil
import socket
import sqlite3
import time
import tomllib
from contextlib import closing
from datetime import datetime

import pytest

from faults.launcher import CLOCK_VARIABLE
from radhaz_sim.scenario import load_scenario
from radhaz_sim.traffic import traffic
from radhaz_sim.voyage import Voyage
from release import interface
from release.interface import RELEASE, SHIPS, run
from rig.daemon import Daemon
from rig.programs import ROOT, free_port


def missing(name, found):
    return sorted(set((RELEASE / f"{name}.txt").read_text().splitlines()) - set(found))


def stored_events():
    with closing(sqlite3.connect(f"{(RELEASE / 'journal.sqlite').as_uri()}?immutable=1", uri=True)) as file:
        return [{"seq": seq} | json.loads(text) for seq, text in file.execute("SELECT seq, json FROM events")]


def test_every_released_command_and_flag_is_still_there():
    assert missing("flags", interface.flags()) == []


def test_every_released_key_of_the_ship_file_is_still_there():
    assert missing("ship-file", interface.ship_file_keys()) == []


def test_every_released_python_name_of_the_simulators_is_still_there():
    assert missing("python", interface.python_names()) == []


def test_every_released_json_key_of_the_commands_is_still_there(tmp_path):
    assert missing("commands", interface.command_keys(tmp_path)) == []


def test_every_released_route_topic_payload_and_metric_is_still_there(tmp_path, broker):
    assert missing("daemon", interface.daemon_keys(tmp_path, broker)) == []


@pytest.mark.parametrize("path", sorted(SHIPS.iterdir()), ids=lambda path: path.stem)
def test_a_released_ship_file_opens_whole(path):
    written, found = tomllib.loads(path.read_text()), json.loads(run("check", path, "--json"))
    for table, key in [("transmitter", "transmitters"), ("area", "areas"), ("activity", "activities")]:
        assert found[key] == [each["id"] for each in written.get(table, ())]


@pytest.mark.parametrize("path", sorted((RELEASE / "scenarios").iterdir()), ids=lambda path: path.stem)
def test_a_released_scenario_plays(path):
    assert list(traffic(Voyage(load_scenario(path)), 0, 2))


def test_the_released_recording_replays_to_the_commands_and_states_of_its_journal():
    def gist(events):
        kept = [each for each in events if each["event"] not in ("alert", "area")]
        return [[each.get(key) for key in ("time", "event", "id", "state", "accepted")] for each in kept]

    replayed = run("replay", SHIPS / "watched.toml", RELEASE / "recording.jsonl").splitlines()
    assert gist(map(json.loads, replayed)) == gist(stored_events())


def test_a_daemon_takes_up_the_activity_tag_outs_alarm_and_dose_of_the_released_journal(tmp_path):
    stored = stored_events()
    shutil.copy(RELEASE / "journal.sqlite", tmp_path)
    a_minute_later_s = datetime.fromisoformat(stored[-1]["time"]).timestamp() + 60
    (clock := tmp_path / "clock").write_text(str(a_minute_later_s - time.time()))
    ship = (SHIPS / "watched.toml").read_text().replace("10110", str(free_port(socket.SOCK_DGRAM)))
    env = {CLOCK_VARIABLE: str(clock), "PYTHONPATH": str(ROOT / "tests")}
    with Daemon(tmp_path, ship, env=env, program=("-m", "faults.launcher")) as daemon:
        state = daemon.state()
        daemon.stop()
    assert state["activities"] == {"bunkering": "chief officer"}
    secured_by = {name: each["secured_by"] for name, each in state["transmitters"].items()}
    assert secured_by == {"hf": "chief officer", "vhf": "bosun"}
    assert state["alerts"]["area-bunker"]["state"] == "rectified"
    assert state["areas"]["wing"]["dose"] > 0
    journal = json.loads(run("log", daemon.ship_path, "--json"))
    assert journal[: len(stored)] == stored
    start = next(each for each in journal[len(stored) :] if each["event"] == "start")
    assert 59 < start["down_s"] < 120
