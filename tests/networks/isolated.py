"""Plays captures into a daemon. It runs in a network namespace of its own, and refuses any other place."""

import json
import subprocess
import sys
from pathlib import Path

from rig.daemon import Daemon, until
from rig.networks import Loopback, boat, captured, truth

CAPTURES = {
    "navico-3g-on-off.pcap": "236.6.7.5:6878",
    "navico-4g-ranges.pcap": "236.6.7.9:6679",
    "garmin-xhd-on-off.pcap": "239.254.2.0:50100",
    "raymarine-quantum-power-up.pcap": "224.0.0.1:5800",
}


def counter(protocol, name):
    """The kernel's count, for all that runs in this namespace."""
    lines = Path("/proc/net/snmp").read_text().splitlines()
    names, values = (line.split() for line in lines if line.startswith(f"{protocol}:"))
    return int(values[names.index(name)])


def play(daemon, lan, name, group):
    """The mast's level before the radar is told to transmit, and as its echoes begin."""
    make, radar = name.partition("-")[0], truth("radar")[name]
    ship = boat(make, url=f"udp://{group}?interface=127.0.0.1", stale_after_s=600)
    daemon.reload(ship.replace('"lan"', f'"{name[:9]}"'))
    standby = next(report for report in radar["reports"] if report[2] == "state")
    keyed_s = min(
        time_s
        for time_s, _, field, code in radar["reports"]
        if field == "state" and code != standby[3] and time_s > standby[0] + 0.1
    )
    until(lambda: name[:9] in daemon.state()["inputs"])
    levels = []
    for first_s, last_s, state in (
        (0, keyed_s - 0.01, "standby"),
        (keyed_s - 0.01, radar["spokes_s"][0][0], "transmitting"),
    ):
        part = [datagram for time_s, datagram in captured(name) if first_s <= time_s < last_s]

        def is_heard(part=part, state=state):
            """Again and again, since a group is joined only once its beacon has come."""
            for datagram in part:
                lan.send(datagram)
            return daemon.state()["transmitters"]["radar"]["state"] == state

        until(is_heard, f"{state} from {name}")
        levels.append(daemon.state()["areas"]["mast"]["level"])
    return levels


def main(folder, ip):
    assert not subprocess.run([ip, "link", "show", "up"], capture_output=True, check=True).stdout
    subprocess.run([ip, "link", "set", "lo", "up"], check=True)
    with Daemon(Path(folder), boat("nmea", url="udp://127.0.0.1:10110")) as daemon, Loopback() as lan:
        levels = {name: play(daemon, lan, name, group) for name, group in CAPTURES.items()}
        assert daemon.stop() == 0
    sent = counter("Udp", "OutDatagrams")
    outcome = {"levels": levels, "datagrams_played": lan.sent, "datagrams_sent": sent}
    print(json.dumps(outcome | {"unroutable": counter("Ip", "OutNoRoutes")}))


if __name__ == "__main__":
    main(*sys.argv[1:])
