"""The longest that an alarm waits, in a rising sea and while the daemon has other heavy work."""

import math
import multiprocessing
import random
import signal
import socket
import threading
import time
import urllib.request
from contextlib import contextmanager, suppress

import numpy as np

from benchmarks import fleet
from benchmarks.live import Listener
from radhaz_sim.nmea import sentence
from rig.broker import Mosquitto
from rig.daemon import Daemon
from rig.programs import free_port

_CALM_S, _RISE_S, _DISTURBED_S = 62, 45, 12
"""The calm outlasts the first minute, in which the worst roll counts and so the outlook never changes."""


def _bridge(size, udp_port, hf_words):
    """No dish tells its pointing. She rolls every 9 s, from 1° up to 25°."""
    sets = [(table["id"], table["kind"]) for table, _ in fleet.outfit(size[0]) if table["id"] != fleet.KEYED]
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        began_s = time.monotonic()
        for tenth in range(10 * (_CALM_S + _RISE_S + 10 * _DISTURBED_S)):
            time.sleep(max(began_s + tenth / 10 - time.monotonic(), 0))
            amplitude_deg = np.interp(tenth / 10, [_CALM_S, _CALM_S + _RISE_S], [1, 25])
            roll_deg = amplitude_deg * math.sin(2 * math.pi * tenth / 90)
            bodies = [f"PRDID,{roll_deg / 5:.2f},{roll_deg:.2f},90.0"]
            for name, kind in sets[tenth % 10 :: 10]:
                usual = "T,," if kind in ("dish", "radar") else "S,,"
                bodies.append(f"PRHZ,{name},{hf_words.value.decode() if name == 'hf-0' else usual},,,,,")
            for body in bodies:
                sender.sendto(sentence(body), ("127.0.0.1", udp_port))


@contextmanager
def _keyer(folder, size):
    """Gives the daemon, what the MF/HF set says, and a function that keys a radio for so many seconds."""
    udp_port, chance = free_port(socket.SOCK_DGRAM), random.Random(1)
    down, up = (sentence(f"PRHZ,{fleet.KEYED},{state},156.8,25,,,,,") for state in "TS")
    hf_words = multiprocessing.Array("c", 32)
    hf_words.value = b"S,8.291,"
    bridge = multiprocessing.Process(target=_bridge, args=(size, udp_port, hf_words))
    with (
        Mosquitto(folder) as broker,
        Daemon(folder, f"{fleet.ship_text(size, udp_port)}[alarms]\nhold_s = 0\n", broker) as daemon,
        socket.socket(type=socket.SOCK_DGRAM) as sender,
    ):
        alerts = Listener(broker, f"radhaz/+/alert/area-{fleet.WATCHED}")

        def timed_ms(data, words):
            time.sleep(chance.uniform(0.02, 0.07))
            sent_s = time.perf_counter()
            sender.sendto(data, ("127.0.0.1", udp_port))
            return (alerts.wait_for(words) - sent_s) * 1000

        def key_for(seconds):
            until_s, times_ms = time.monotonic() + seconds, []
            while time.monotonic() < until_s:
                times_ms.append((timed_ms(down, b'"alarm"'), timed_ms(up, b'"warning"')))
            return np.array(times_ms).T

        bridge.start()
        try:
            key_for(_CALM_S)
            yield daemon, hf_words, key_for
        finally:
            bridge.kill()


def _read(url, seconds):
    with suppress(TimeoutError), urllib.request.urlopen(url, timeout=seconds) as response:
        until_s = time.monotonic() + seconds
        while time.monotonic() < until_s and response.read1():
            pass


def _lose_the_whip(hf_words):
    hf_words.value = b"T,45,"
    time.sleep(3)
    hf_words.value = b",,"
    time.sleep(5)
    hf_words.value = b"S,8.291,"


def _stalls(folder, size):
    name = "{} x {}".format(*size)
    with _keyer(folder, size) as (daemon, hf_words, key_for):
        downs_ms, ups_ms = key_for(_RISE_S)
        (median_ms, p99_ms), most_ms = np.percentile(downs_ms, [50, 99]), max(*downs_ms, *ups_ms)
        yield (
            f"{name}, rising sea: median, 99th percentile, longest",
            f"{median_ms:.1f} ms, {p99_ms:.1f} ms ({p99_ms / median_ms:.1f}x), {most_ms:.0f} ms",
        )
        for what, disturb in {
            "a lost whip": lambda: _lose_the_whip(hf_words),
            "a reload": lambda: daemon.signal(signal.SIGHUP),
            "a history query": lambda: _read(f"{daemon.url}/api/history?since=24h&step=5", 10),
            "a new browser": lambda: _read(f"{daemon.url}/page/events", 10),
        }.items():
            thread = threading.Timer(1, disturb)
            thread.start()
            yield f"{name}, longest with {what}", f"{key_for(_DISTURBED_S).max():.0f} ms"
            thread.join()


def stalls(folder):
    yield from _stalls(folder, fleet.USUAL)


def large_stalls(folder):
    yield from _stalls(folder, (40, 80))
