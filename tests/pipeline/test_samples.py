"""A journal and a recording in the first format of each, which every later version must go on reading.

Both are of the same two runs. Add a pair for a new format, and never make these again.
"""

import csv
import json
import os
import pty
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path

import pytest

from faults.launcher import CLOCK_VARIABLE
from rig.bunkering import BESIDE_THE_WHIP, SHIP, Bunkering
from rig.programs import ROOT, radhaz

SAMPLES = Path(__file__).parent / "samples"
RECORDING = SAMPLES / "recording-1.jsonl"


@pytest.fixture
def ship(tmp_path):
    shutil.copy(SAMPLES / "journal-1.sqlite", tmp_path / "journal.db")
    (path := tmp_path / "ship.toml").write_text(SHIP)
    return path


def test_the_sample_recording_replays_to_the_events_of_the_sample_journal(ship):
    def gist(events):
        return [
            [event.get(key) for key in ("time", "event", "id", "level", "state", "by")] for event in events
        ]

    journal = json.loads(radhaz("log", ship, "--json").stdout)
    replayed = map(json.loads, radhaz("replay", ship, RECORDING).stdout.splitlines())
    assert len(journal) == 32
    assert gist(replayed) == gist(journal)
    assert {each.name for each in ship.parent.iterdir()} == {"journal.db", "ship.toml"}


@pytest.mark.parametrize(("later_h", "state_of_hf"), [(1, "off"), (13, "unknown")])
def test_a_daemon_takes_up_the_state_and_the_numbers_of_the_sample_journal(ship, later_h, state_of_hf):
    """Its tag-out is dated by its event. Once overdue it counts for nothing, unless an input confirms it."""
    with closing(sqlite3.connect(ship.with_name("journal.db"))) as database, database:
        # As on a computer that cannot tell one boot from another, so that this one's uptime plays no part.
        unnamed = "json_set(json, '$.machine_boot_id', '')"
        database.execute(f"UPDATE state SET json = {unnamed} WHERE key = 'checkpoint'")
    set_at = "2026-12-20T02:13:20.358Z"
    now_s = datetime.fromisoformat(set_at).timestamp() + 3600 * later_h
    (clock := ship.with_name("clock")).write_text(str(now_s - time.time()))
    env = {CLOCK_VARIABLE: str(clock), "PYTHONPATH": str(ROOT / "tests")}
    with Bunkering(ship.parent, more=BESIDE_THE_WHIP, env=env, program=("-m", "faults.launcher")) as daemon:
        state = daemon.state()
        daemon.command("release", transmitter="hf")
    hf = state["transmitters"]["hf"]
    assert (hf["tag_out"]["set_at"], hf["state"]) == (set_at, state_of_hf)
    assert hf["tag_out"]["ends_at"].startswith("2026-12-20T14:13")
    assert state["activities"] == {"bunker": "chief officer"}
    assert state["transmitters"]["hf"]["secured_by"] == "=electrician"
    starts = json.loads(radhaz("log", ship, "--json", "--event", "start").stdout)
    assert [entry["seq"] for entry in starts] == [1, 22, 33]


def test_the_log_is_filtered_by_kind_id_time_and_count(ship):
    by_id = radhaz("log", ship.with_name("journal.db"), "--csv", "--id", "hf", "--last", 2).stdout
    assert [(row["seq"], row["state"], row["by"]) for row in csv.DictReader(by_id.splitlines())] == [
        ("27", "off", ""),
        ("30", "", "'=electrician"),
    ]
    hours = "--since", "2026-12-20T04:13:16.870+02:00", "--until", "2026-12-20 02:13:20"
    table = radhaz("log", ship, "--event", "command", "--event", "stop", *hours).stdout
    assert [line.split()[0] for line in table.splitlines() if "2026-" in line] == ["16", "21"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("log", "ship.toml", "--since", "yesterday"), "is not a time"),
        (("log", "cut.db"), "cut.db: cannot be read as a journal"),
        (("replay", "ship.toml", "absent.log"), "absent.log: cannot be read"),
        (("replay", "ship.toml", "journal.db"), "journal.db: This is a database"),
    ],
)
def test_bad_input_is_named_without_a_traceback(ship, arguments, cause):
    ship.with_name("cut.db").write_bytes(ship.with_name("journal.db").read_bytes()[:5000])
    result = radhaz(*arguments, cwd=ship.parent)
    assert (result.returncode, cause in result.stderr, "Traceback" in result.stderr) == (2, True, False)


def test_a_terminal_sees_a_progress_bar_while_a_pipe_gets_only_events(ship):
    terminal, line = pty.openpty()
    command = [sys.executable, "-m", "radhaz", "replay", ship, RECORDING]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=line, env=os.environ | {"TERM": "xterm"}
    ) as run:
        os.close(line)
        shown = b""
        with suppress(OSError):
            while data := os.read(terminal, 4096):
                shown += data
        os.close(terminal)
        assert len([json.loads(event) for event in run.stdout]) == 32
    assert b"100%" in shown
