"""SIGHUP, steps of the wall clock, systemd, and a replay of it all."""

import hashlib
import json
import re
import shutil
import signal
import socket

from radhaz.cli.demo.show import SHIP as DEMO
from radhaz.ship.solution.file import result_path
from radhaz_sim.nmea import sentence
from radhaz_sim.wires import TcpServer
from rig.bunkering import BESIDE_THE_WHIP, MOTION, RECORDING, SHIP, Bunkering, hf
from rig.daemon import Daemon, until
from rig.programs import radhaz

STEPPED_CLOCK = """
import signal, time
from radhaz.cli.app import main
true_time = time.time
signal.signal(signal.SIGUSR1, lambda *_: setattr(time, "time", lambda: true_time() + 7200))
signal.signal(signal.SIGUSR2, lambda *_: setattr(time, "time", lambda: true_time() - 7200))
main()
"""


def test_a_reload_keeps_readings_and_connections_and_a_bad_file_keeps_the_old_one(tmp_path, broker, mqtt):
    with TcpServer() as wire, TcpServer() as other_wire:
        ship = SHIP.replace("udp://127.0.0.1:10110", wire.url)
        with Daemon(tmp_path, ship + BESIDE_THE_WHIP, broker) as daemon:
            wire.wait_for_peer()
            wire.send(hf("O") + hf("S")[:10])
            mqtt.wait_for("light/bunker", "green")
            since = mqtt.mark()

            daemon.reload(ship.replace("power_w", "power"))
            assert "power" in mqtt.wait_for("alert/reload", priority="caution").json["description"]
            assert daemon.metrics()["radhaz_reload_successful"] == 0
            daemon.reload(ship + '[journal]\npath = "another.db"\n')
            until(lambda: "needs a restart" in daemon.state()["alerts"]["reload"]["description"])
            assert "mast" in daemon.state()["areas"]

            daemon.reload(ship + BESIDE_THE_WHIP.replace("mast", "platform"))
            sha256 = hashlib.sha256(daemon.ship_path.read_bytes()).hexdigest()
            mqtt.wait_for("event", event="reload", sha256=sha256)
            mqtt.wait_for("area/platform", level="clear")
            mqtt.wait_for("area/mast", "")
            mqtt.wait_for("alert/reload", state="normal")
            mqtt.wait_for("heartbeat", since=mqtt.mark())
            assert {heard.text for heard in mqtt.on("light/bunker", since=since)} == {"green"}
            assert not mqtt.on("status", since=since)
            wire.send(hf("S")[10:])
            mqtt.wait_for("light/bunker", "amber", since=since)

            daemon.reload(ship.replace(wire.url, other_wire.url))
            other_wire.wait_for_peer()
            until(lambda: not (wire.receive() or wire.connected))
            other_wire.send(hf("T"))
            mqtt.wait_for("transmitter/hf", state="transmitting")


def test_a_step_of_the_wall_clock_is_journalled_and_ends_no_hold_silence_or_reading(tmp_path, broker, mqtt):
    daemon = Bunkering(tmp_path, broker, program=("-c", STEPPED_CLOCK))
    daemon.write_ship(daemon.ship_text.replace("hold_s = 0", "hold_s = 600"))
    with daemon:
        daemon.set_hf("T")
        daemon.command("activate", area="bunker")
        daemon.command("silence", alert="area-bunker")
        daemon.set_hf("O")
        for steps, number in enumerate((signal.SIGUSR1, signal.SIGUSR2), start=1):
            daemon.signal(number)
            until(lambda steps=steps: len(mqtt.on("event", event="clock")) >= steps)
            mqtt.wait_for("heartbeat", since=mqtt.mark())
            state = daemon.state()
            assert state["transmitters"]["hf"]["state"] == "off"
            assert state["areas"]["bunker"]["level"] == "hazard"
            assert state["alerts"]["area-bunker"]["state"] == "silenced"
    assert [round(heard.json["step_s"], -1) for heard in mqtt.on("event", event="clock")] == [7200, -14400]


def test_systemd_hears_of_readiness_reloads_and_the_end_and_only_assessments_feed_its_watchdog(tmp_path):
    program = """
import signal
from radhaz.cli.app import main
from radhaz.daemon.engine import Engine
signal.signal(signal.SIGUSR1, lambda *_: setattr(Engine, "_tick_by", lambda *_: None))
main()
"""
    name = f"radhaz-test-{hash(tmp_path)}"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(f"\0{name}")
        systemd.setblocking(False)
        told = []

        def listen():
            try:
                while True:
                    told.extend(systemd.recv(4096).decode().split("\n"))
            except BlockingIOError:
                return told

        env = {"NOTIFY_SOCKET": f"@{name}", "WATCHDOG_USEC": "1000000"}
        with Bunkering(tmp_path, env=env, program=("-c", program)) as daemon:
            until(lambda: listen().count("WATCHDOG=1") >= 2)
            assert told.index("READY=1") < told.index("WATCHDOG=1")
            daemon.signal(signal.SIGHUP)
            until(lambda: listen().count("READY=1") == 2)
            assert told[told.index("RELOADING=1") + 1].startswith("MONOTONIC_USEC=")

            daemon.signal(signal.SIGUSR1)
            until(lambda: listen() and json.loads(daemon.request("/healthz")[1])["age_s"] > 1)
            listen().clear()
            until(lambda: daemon.request("/healthz")[0] == 503)
            assert daemon.stop() == 0
            assert listen() == ["STOPPING=1"]


def test_a_replay_gives_the_live_events_with_commands_reloads_faults_and_restored_state(tmp_path):
    daemon = Bunkering(tmp_path, more=BESIDE_THE_WHIP + MOTION + RECORDING, program=("-c", STEPPED_CLOCK))
    text = daemon.ship_text.replace("hold_s = 0", "hold_s = 0.3").replace("after_s = 60", "after_s = 1")
    daemon.write_ship(text)
    with daemon:
        daemon.set_hf("S")
        daemon.command("activate", area="bunker")
        daemon.send(sentence("PRDID,1.0,-4.0,90.0") + hf("T") + b"\xfe\x00noise\r\n" + hf("S"))
        daemon.command("secure", transmitter="hf", by="Ηλεκτρολόγος")
        daemon.signal(signal.SIGUSR1)
        daemon.reload("not TOML")
        until(lambda: "reload" in daemon.state()["alerts"])
        daemon.reload(text.replace("mast", "platform"))
        until(lambda: "platform" in daemon.state()["areas"])
        until(lambda: "input-bridge" in daemon.state()["alerts"])
        daemon.stop()
        daemon.start()
        daemon.set_hf("T")
        daemon.command("acknowledge", alert="area-bunker")
        daemon.stop()
    live = json.loads(radhaz("log", daemon.ship_path, "--json").stdout)
    replayed = radhaz("replay", daemon.ship_path, tmp_path / "recording.jsonl")
    for entry in live:
        del entry["seq"], entry["boot_id"]
    assert [json.loads(line) for line in replayed.stdout.splitlines()] == live
    kinds = {"start", "stop", "reload", "clock", "command", "area", "transmitter", "alert", "input"}
    assert {entry["event"] for entry in live} == kinds
    assert "--what-if" in replayed.stderr


def test_a_reload_takes_up_a_solved_model_though_the_ship_file_is_the_same(tmp_path, broker, mqtt):
    demo = DEMO.read_text()
    ship = demo[: demo.index("[alarms]")] + demo[demo.index("[[structure]]") :]
    ship = re.sub(r"state_from = .*", 'assume = "transmitting"', ship)
    with Daemon(tmp_path, ship, broker) as daemon:
        assert "It is missing" in mqtt.wait_for("alert/unsolved", priority="caution").json["description"]
        assert daemon.state()["gaps"]["hose-crane"]["assumed"]
        shutil.copy(result_path(DEMO), result_path(daemon.ship_path))
        daemon.signal(signal.SIGHUP)
        mqtt.wait_for("alert/unsolved", state="normal")
        assert 6 < daemon.state()["gaps"]["hose-crane"]["extractable_w"] < 75
