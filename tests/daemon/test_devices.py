"""Every kind of device on one real daemon process."""

import json
import re
from contextlib import ExitStack
from itertools import cycle

from radhaz_sim.devices.gateway import Gateway
from radhaz_sim.devices.hamlib import Rigctld
from radhaz_sim.devices.icom import IcomRadio
from radhaz_sim.devices.modbus import InputModule
from radhaz_sim.devices.openamip import OpenAmipMirror
from radhaz_sim.devices.seatel import SeaTel
from radhaz_sim.devices.signalk import SignalKServer
from radhaz_sim.wires import Pty, TcpServer
from rig.daemon import Daemon, Subscriber, until
from rig.devices import Hamlib, tapped
from rig.programs import radhaz

HULL = """
version = 1
ship.id = "coaster"
alarms.hold_s = 0
[[area]]
id = "bunker"
kind = "fuel"
outline_m = [[18, 3], [21, 3], [21, 4.5], [18, 4.5]]
z_m = [3, 4.5]
on_demand = true
"""
RADIO = 'kind = "omni"\nfrequency_mhz = [1.6, 160]\npower_w = 150\ngain_dbi = 0'
DISH = 'kind = "dish"\nfrequency_mhz = 1600\neirp_dbw = 36\ndiameter_m = 1.2'
RADAR = """kind = "radar"
frequency_mhz = 9400
power_w = 20000
gain_dbi = 30
length_m = 1.2
horizontal_beam_deg = 1.8
vertical_beam_deg = 20
pulses = [{ width_us = 0.25, prf_hz = 1700 }]"""

WITH_MODEM_LINES_AND_GPIO = """
import fcntl, gpiod
from radhaz.cli.app import main
from radhaz_sim.devices.gpio import GpioChip
from radhaz_sim.devices.modem_lines import ModemLines
fcntl.ioctl, gpiod.request_lines = ModemLines().ioctl, GpioChip().request_lines
main()
"""


def connected(name, protocol, url, keys="", antenna=RADIO, role='state_from = "{}"'):
    """An input, and a transmitter of the same id that listens to it."""
    table = f'[[input]]\nid = "{name}"\nprotocol = "{protocol}"\nurl = "{url}"\n{keys}\n'
    return f'{table}[[transmitter]]\nid = "{name}"\nposition_m = [14, 2, 6]\n{antenna}\n{role.format(name)}\n'


def ptt(name, line, more=""):
    return f'[[input.contact]]\nline = {line}\ntransmitter = "{name}"\nclosed = "standby"\n{more}\n'


def states(daemon):
    return {name: entry["state"] for name, entry in daemon.state()["transmitters"].items()}


def whole(pattern, connections):
    """The distinct messages that were sent. Every byte must belong to one."""
    found = [re.findall(pattern, bytes(sent), re.DOTALL) for sent in connections]
    assert [b"".join(messages) for messages in found] == [bytes(sent) for sent in connections]
    return {message for messages in found for message in messages}


def lines(*connections):
    return whole(rb"[^\n]*\n", connections)


def websocket_texts(frames):
    """RFC 6455, section 5.2, for a client's frames of under 64 KiB."""
    while frames:
        assert frames[0] == 0x81, "not a text frame"
        length, start = (int.from_bytes(frames[2:4]), 8) if frames[1] == 0xFE else (frames[1] & 0x7F, 6)
        yield bytes(a ^ b for a, b in zip(frames[start : start + length], cycle(frames[start - 4 : start])))
        frames = frames[start + length :]


def mqtt_packet_types(sent):
    while sent:
        assert sent[1] < 128, "longer than any packet that an input needs"
        yield sent[0] >> 4
        sent = sent[2 + sent[1] :]


def test_the_daemon_reads_every_device_and_sends_each_only_its_queries(tmp_path, broker):
    with ExitStack() as stack:
        run = stack.enter_context
        sent = {}

        def tap(name, server, scheme="tcp"):
            port, sent[name] = run(tapped(server.port))
            return f"{scheme}://127.0.0.1:{port}"

        rig, mount = run(Hamlib("rigctld", "-m", 1, "-P", "RIG")), run(Hamlib("rotctld", "-m", 1))
        icom, dac = run(IcomRadio(Pty(tmp_path / "icom"))), run(SeaTel(TcpServer()))
        mirror, port = run(OpenAmipMirror(TcpServer(), report_s=0.2)), run(Pty(tmp_path / "contacts"))
        module, server = run(InputModule()), run(SignalKServer())
        run(Gateway(broker.port, "plc/state", {"transmitters": {"plc": {"state": "off"}}}))
        angles = 'azimuth_from = "bow"\nelevation_from = "horizon"'
        ship = [
            HULL,
            connected("rig", "rigctld", tap("rig", rig), "power_steps = [{level = 1, power_w = 150}]"),
            connected("icom", "icom", icom.url, "power_steps_w = [20, 60, 150]"),
            connected("lines", "serial-contacts", port.url, ptt("lines", '"cts"')),
            connected("gpio", "gpio", "gpio:///simulated/gpiochip0", ptt("gpio", 17)),
            connected("module", "modbus", tap("module", module), ptt("module", 3, "counter = 3")),
            connected("radar", "signalk-radar", tap("radar", server, "http"), antenna=RADAR),
            connected("dac", "seatel", dac.url, antenna=DISH),
            connected("mirror", "openamip", mirror.url, antenna=DISH),
            connected("mount", "rotctld", tap("mount", mount), angles, DISH, 'settings_from = ["{}"]'),
            connected("plc", "mqtt", tap("plc", broker, "mqtt"), 'topic = "plc/state"'),
            f'[[input]]\nid = "sk"\nprotocol = "signalk"\nurl = "{tap("sk", server, "http")}"',
            '[motion]\ninput = "sk"',
        ]
        with Daemon(tmp_path, "\n".join(ship), broker, program=("-c", WITH_MODEM_LINES_AND_GPIO)) as daemon:
            until(lambda: all(entry["up"] for entry in daemon.state()["inputs"].values()), "every input")
            expected = dict.fromkeys(("rig", "icom", "lines", "gpio", "module", "radar"), "standby")
            expected |= dict.fromkeys(("dac", "mirror", "mount"), "transmitting") | {"plc": "off"}
            until(lambda: states(daemon) == expected, "the states at rest")
            assert round(daemon.state()["roll_deg"], 6) == 4

            # Neither a hazard nor an officer's command makes it act on any equipment.
            assert daemon.command("activate", area="bunker")["accepted"]
            assert daemon.command("secure", transmitter="icom")["accepted"]
            rig.command("T 1")
            icom.settings["TRX"], server.radars["nav1034B"].power = "TX", 2
            module.contacts.set(3, closed=False)
            dac.muted, mirror.modem_permits = True, False
            expected |= dict.fromkeys(("rig", "icom", "module", "radar"), "transmitting")
            expected |= {"dac": "standby", "mirror": "standby"}
            until(lambda: states(daemon) == expected, "the states when keyed")
            assert daemon.stop() == 0
        assert port.receive() == b""

    assert lines(*sent["rig"]) == {
        *(b"+\\get_cache\n", b"+\\chk_vfo\n", b"+\\dump_caps\n", b"+\\dump_state\n"),
        *(b"+t\n", b"+s\n", b"+f\n", b"+m\n", b"+l RFPOWER\n"),
    }
    assert lines(*sent["mount"]) == {b"+p\n"}
    assert lines(icom.heard) == {
        b"$PICOA,90,08,%s\r\n" % query for query in (b"TRX*27", b"TXF*33", b"TXP*25", b"MODE*7A")
    }
    assert lines(dac.heard) == {b"S\r\n", b"P\r\n", b"H\r\n"}
    assert mirror.heard == b""
    assert {frame[2:].hex() for frame in whole(rb".{12}", sent["module"])} == {
        "00000006010200030001",
        "00000006010400030001",
    }
    radars = b"GET /signalk/v2/api/vessels/self/radars"
    assert {request.partition(b" HTTP/")[0] for request in whole(rb".*?\r\n\r\n", sent["radar"])} == {
        radars + path for path in (b"", b"/nav1034A/controls", b"/nav1034B/controls")
    }
    paths = ("navigation.attitude", "navigation.headingTrue", "navigation.position")
    subscription = {"context": "vessels.self", "subscribe": [{"path": p, "policy": "instant"} for p in paths]}
    for request, _, frames in (bytes(each).partition(b"\r\n\r\n") for each in sent["sk"]):
        query = b"subscribe=none&sendCachedValues=false&sourcePolicy=all"
        assert request.startswith(b"GET /signalk/v1/stream?%s HTTP/" % query)
        is_goodbye = len(frames) >= 8 and frames[-8:-6] == b"\x88\x82"
        assert list(map(json.loads, websocket_texts(frames[:-8] if is_goodbye else frames))) == [subscription]
    connect, subscribe, ping, disconnect = 1, 8, 12, 14
    assert {kind for each in sent["plc"] for kind in mqtt_packet_types(each)} - {ping, disconnect} == {
        connect,
        subscribe,
    }


def test_a_keying_between_two_polls_is_journalled_and_replays(tmp_path, broker):
    with InputModule() as module, Subscriber(broker) as mqtt:
        ship = HULL + connected("vhf", "modbus", module.url, ptt("vhf", 0, "counter = 0"))
        with Daemon(tmp_path, f'{ship}[recording]\npath = "inputs.log"', broker) as daemon:
            mqtt.wait_for("event", event="transmitter", state="standby")
            since = mqtt.mark()
            module.contacts.blink(0)
            mqtt.wait_for("event", event="area", level="hazard", since=since)
            mqtt.wait_for("event", event="transmitter", state="standby", since=since)
            daemon.stop()
        live = [heard.json["state"] for heard in mqtt.on("event", event="transmitter")]
    assert live[-3:] == ["standby", "transmitting", "standby"]
    replayed = map(
        json.loads, radhaz("replay", daemon.ship_path, tmp_path / "inputs.log").stdout.splitlines()
    )
    assert [event["state"] for event in replayed if event["event"] == "transmitter"] == live


def test_a_key_switch_starts_bunkering_and_a_lost_module_leaves_it_on(tmp_path, broker):
    def is_bunkering():
        return daemon.state()["areas"]["bunker"]["active"]

    with ExitStack() as powered:
        module = powered.enter_context(InputModule())
        contacts = f'{ptt("vhf", 0)}[[input.contact]]\nline = 1\nactivity = "bunker"'
        with Daemon(tmp_path, HULL + connected("vhf", "modbus", module.url, contacts), broker) as daemon:
            until(lambda: states(daemon) == {"vhf": "standby"} and not is_bunkering(), "the switch at rest")
            module.contacts.set(1, closed=False)
            until(is_bunkering, "the key to be turned")
            module.contacts.set(1, closed=True)
            until(lambda: not is_bunkering(), "the key to be turned back")
            powered.close()
            until(lambda: states(daemon) == {"vhf": "unknown"} and is_bunkering(), "the worst case")


def test_a_dead_radio_is_unknown_and_warned_of_and_delays_no_other(tmp_path, broker):
    with Rigctld(TcpServer()) as hung, Rigctld(TcpServer()) as dead, Rigctld(TcpServer()) as live:
        hung.silent = True
        ship = HULL + connected("hung", "rigctld", hung.url, "stale_after_s = 600")
        ship += connected("dead", "rigctld", dead.url, "stale_after_s = 1") + connected(
            "live", "rigctld", live.url
        )
        with Daemon(tmp_path, ship, broker) as daemon:
            until(lambda: states(daemon) == {"hung": "unknown", "dead": "standby", "live": "standby"})
            dead.error, live.keyed = -5, True
            until(lambda: states(daemon) == {"hung": "unknown", "dead": "unknown", "live": "transmitting"})
            until(lambda: any("dead" in name for name in daemon.state()["alerts"]), "a warning")


def test_a_rigctld_with_its_cache_on_is_warned_of_in_the_log(tmp_path, broker):
    with Rigctld(TcpServer()) as rig:
        rig.version, rig.cache_ms = (4, 6), 1000
        with Daemon(tmp_path, HULL + connected("hf", "rigctld", rig.url), broker) as daemon:
            until(lambda: states(daemon) == {"hf": "standby"})
            daemon.stop()
    assert len(re.findall("input hf: .*-C poll_interval=0", daemon.output)) == 1
