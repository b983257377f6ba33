"""Commands over MQTT, HTTP and the command line."""

import json
import os
from datetime import datetime

from rig.bunkering import SHIP, Bunkering, hf
from rig.daemon import until
from rig.programs import radhaz

COMMAND = "radhaz/coaster/command"
ACTIVATE = {"action": "activate", "area": "bunker", "by": "chief officer"}


def test_retained_malformed_and_oversized_commands_change_nothing(tmp_path, broker, mqtt):
    mqtt.publish(COMMAND, ACTIVATE, retain=True)
    with Bunkering(tmp_path, broker) as daemon:
        mqtt.wait_for("status", "online")
        mqtt.publish(COMMAND, ACTIVATE, retain=True)
        for payload in (b"\xff", json.dumps(ACTIVATE) + " " * 5000, json.dumps(ACTIVATE) + " " * 1_000_000):
            mqtt.publish(COMMAND, payload)
        mqtt.publish(COMMAND, ACTIVATE | {"area": "nowhere", "request_id": "last"})
        assert "nowhere" in mqtt.wait_for("answer", request_id="last", accepted=False).json["message"]
        assert daemon.state()["activities"] == {}
        expected = {"retained": 2, "malformed": 2, "refused": 1, "accepted": 0}

        def counts():
            return {name: daemon.metrics()[f'radhaz_commands_total{{result="{name}"}}'] for name in expected}

        until(lambda: counts() == expected)


def test_a_flood_of_commands_is_throttled_and_shuts_out_neither_an_alarm_nor_http(tmp_path, broker, mqtt):
    with Bunkering(tmp_path, broker) as daemon:
        daemon.set_hf("S")
        mqtt.wait_for("status", "online")
        mqtt.flood(COMMAND, {"action": "release", "transmitter": "hf", "by": "a script"}, 1000)
        until(lambda: daemon.metrics()['radhaz_commands_total{result="throttled"}'])
        assert daemon.command("activate", area="bunker")["accepted"]
        daemon.send(hf("T"))
        mqtt.wait_for("alert/area-bunker", priority="alarm")


def test_without_a_token_and_with_commands_off_nothing_can_be_changed(tmp_path, broker, mqtt):
    with Bunkering(tmp_path, broker, "[mqtt]\ncommands = false\n", token=None) as daemon:
        mqtt.wait_for("status", "online")
        mqtt.publish(COMMAND, ACTIVATE)
        status, text = daemon.request("/api/command", ACTIVATE, "anything")
        assert (status, json.loads(text)["accepted"]) == (403, False)
        mqtt.wait_for("heartbeat", since=mqtt.mark())
        assert daemon.state()["activities"] == {}
        assert not mqtt.on("answer")


def test_http_takes_a_command_only_with_the_token_from_its_file(tmp_path):
    (tmp_path / "token").write_text("from-the-file\r\n", "utf-8-sig")
    with Bunkering(tmp_path, more='[http]\ntoken_file = "token"\n') as daemon:
        for body, token, status in (
            (ACTIVATE, None, 401),
            (ACTIVATE, daemon.token, 401),
            (ACTIVATE, "from-the-fil\xe9", 401),
            (b"{", "from-the-file", 400),
            (json.dumps(ACTIVATE).encode() + b" " * 5000, "from-the-file", 413),
            (ACTIVATE | {"area": "nowhere"}, "from-the-file", 409),
        ):
            assert daemon.request("/api/command", body, token)[0] == status
        assert daemon.state()["activities"] == {}
        assert daemon.request("/api/command", ACTIVATE, "from-the-file")[0] == 200
        assert daemon.state()["areas"]["bunker"]["active"]


def test_an_officer_starts_bunkering_from_the_command_line(tmp_path):
    with Bunkering(tmp_path) as daemon:
        daemon.set_hf("S")
        started = radhaz("activate", daemon.ship_path, "bunker", "--by", "[red]master", env=daemon.env)
        assert (started.returncode, "Secure hf" in started.stdout) == (0, True)
        shown = radhaz("status", daemon.ship_path).stdout
        assert "area-bunker" in shown
        assert ["bridge", "up"] in [line.split()[:2] for line in shown.splitlines()]
        assert "[red]master" in shown
        refused = radhaz("secure", daemon.ship_path, "vhf", "--by", "master", "--json", env=daemon.env)
        assert (refused.returncode, json.loads(refused.stdout)["accepted"]) == (2, False)
    unheard = radhaz("deactivate", daemon.ship_path, "bunker", "--by", "master", env=daemon.env)
    assert unheard.returncode == 1
    assert "radhaz run" in unheard.stderr


def test_a_restriction_is_given_in_all_three_ways_and_is_not_lost_to_a_renaming_unsaid(
    tmp_path, broker, mqtt
):
    with Bunkering(tmp_path, broker) as daemon:
        mqtt.wait_for("status", "online")
        restrict = {"action": "restrict", "transmitter": "hf", "power_w": 50, "by": "master"}
        until(lambda: mqtt.publish(COMMAND, restrict) or daemon.state()["transmitters"]["hf"]["tag_out"])
        assert mqtt.wait_for("event", action="restrict").json["power_w"] == 50
        assert "20 W" in daemon.command("restrict", transmitter="hf", power_w=20)["message"]
        given = radhaz("restrict", daemon.ship_path, "hf", 0.5, "--hours", 2, "--by", "bosun", env=daemon.env)
        assert (given.returncode, given.stdout) == (0, "hf is restricted to 0.5 W.\n")
        record = daemon.state()["transmitters"]["hf"]["tag_out"]
        set_at, ends_at = (datetime.fromisoformat(record[key]) for key in ("set_at", "ends_at"))
        assert (record["by"], round((ends_at - set_at).total_seconds())) == ("bosun", 7200)
        assert (
            "0.5 W, by bosun"
            in radhaz("status", daemon.ship_path, env=os.environ | {"COLUMNS": "200"}).stdout
        )
        daemon.reload(SHIP.replace('"hf"', '"mf"'))
        assert "drop the tag-out of hf" in mqtt.wait_for("alert/reload").json["description"]
        assert daemon.state()["transmitters"]["hf"]["tag_out"] == record
        daemon.kill()
        daemon.start()
        assert "the tag-out of hf" in daemon.state()["alerts"]["dropped"]["description"]
