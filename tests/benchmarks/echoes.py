"""What a radar's echo data costs the daemon, when it shares the group and port of the reports."""

import multiprocessing
import random
import time

import numpy as np

from benchmarks.live import Listener, processor_s, resident_mib
from radhaz_sim.devices.radars import Datagram, RaymarineRadar
from rig.broker import Mosquitto
from rig.daemon import Daemon
from rig.networks import Loopback, boat, private_group

_ECHO = b"\x03\x00\x28\x00" + bytes(1000)
_ECHOES_HZ = 500
_ROUNDS = 10
_KEY_DOWNS = 30


def _flood(group):
    with Loopback() as lan:
        began_s = time.perf_counter()
        while lan.sent < 60 * _ECHOES_HZ:
            lan.send(Datagram(_ECHO, "radar", group))
            time.sleep(max(began_s + lan.sent / _ECHOES_HZ - time.perf_counter(), 0))


def echoes(folder):
    """Quiet and flooded rounds take turns, so that both meet the same load."""
    radar, chance = RaymarineRadar(group=private_group()), random.Random(1)
    ship = boat("raymarine", url=f"udp://{radar.group}?interface=127.0.0.1")
    times_ms, spent_s = {False: [], True: []}, {False: 0.0, True: 0.0}
    with Mosquitto(folder) as broker, Daemon(folder, ship, broker) as daemon, Loopback() as lan:
        mast, pid = Listener(broker, "radhaz/+/area/mast"), daemon.process.pid

        def timed_ms(transmitting, level):
            time.sleep(chance.uniform(0.01, 0.04))
            radar.transmitting = transmitting
            datagrams, sent_s = radar.datagrams(time.monotonic()), time.perf_counter()
            for datagram in datagrams:
                lan.send(datagram)
            return (mast.wait_for(b'"level":"%s"' % level) - sent_s) * 1000

        time.sleep(1)
        timed_ms(False, b"caution")
        for is_flooded in (False, True) * _ROUNDS:
            flood = multiprocessing.Process(target=_flood, args=(radar.group,), daemon=True)
            if is_flooded:
                flood.start()
            before_s = processor_s(pid)
            for _ in range(_KEY_DOWNS):
                times_ms[is_flooded].append(timed_ms(True, b"hazard"))
                timed_ms(False, b"caution")
            spent_s[is_flooded] += processor_s(pid) - before_s
            if is_flooded:
                flood.kill()
        yield "Memory with a radar LAN", f"{resident_mib(pid):.0f} MiB"
    for is_flooded, what in ((False, "no echoes"), (True, f"{_ECHOES_HZ} echoes a second")):
        median_ms, worst_ms = np.percentile(times_ms[is_flooded], (50, 99))
        figures = (
            f"{median_ms:.2f} ms (99th percentile {worst_ms:.1f} ms), {spent_s[is_flooded]:.2f} s of CPU"
        )
        yield f"Radar report to red, {what}", figures
